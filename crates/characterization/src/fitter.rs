//! Which way each curve of a batch is fitted: followed, smoothed, or as the options name.

use valvefit_fitting::{Expansion, Kernel, Pchip};

use crate::guided::{Outline, follow_all};
use crate::laws::fit_law;
use crate::model::Flaws;
use crate::scatter::{degree_to_judge, scatter};
use crate::search::{FAMILIES, search};
use crate::smooth::{expanded, followed_if_drawn, open_part, smooth};
use crate::table::Table;
use crate::{Curve, Error, FitOptions, Model, ModelKind, short};

/// A model, and what keeps it from being sound.
pub(crate) struct Fitted {
    pub model: Model,
    pub flaws: Flaws,
}

fn is_followed(table: &Table) -> bool {
    table.options.allows_guides() && table.options.short_terms().is_none() && !table.is_readings()
}

/// One thread's kernels.
pub(crate) struct Fitter<'a> {
    options: &'a FitOptions,
    /// For the points alone, one for each family.
    plain: [Kernel; 2],
    /// For the points and their guides, as [`follow_all`] uses them.
    guided: [Kernel; 2],
}

impl<'a> Fitter<'a> {
    pub fn new(options: &'a FitOptions) -> Self {
        let plain = [Kernel::new().through_origin(options.through_origin), Kernel::new()];
        Self { options, plain, guided: Default::default() }
    }

    /// Fits a model to each curve and hands it to `then`, with the curve's index.
    pub fn fit<T>(&mut self, curves: &[Curve], then: impl Fn(usize, &Table, Model) -> T) -> Vec<Result<T, Error>> {
        let (tables, models) = self.tables_and_models(curves);
        let hand_over =
            |(index, fitted): (usize, Result<Fitted, Error>)| Ok(then(index, &tables[index], fitted?.model));
        models.into_iter().enumerate().map(hand_over).collect()
    }

    /// There are no tables if the options are at fault.
    pub fn tables_and_models<'c>(&mut self, curves: &'c [Curve]) -> (Vec<Table<'c>>, Vec<Result<Fitted, Error>>)
    where
        'a: 'c,
    {
        if let Err(error) = self.options.validate() {
            return (Vec::new(), curves.iter().map(|_| Err(error.clone())).collect());
        }
        let tables = self.tables(curves);
        let outline = |table| check(table).and_then(|()| Outline::of_table(table));
        let outlines: Vec<_> = tables.iter().filter(|table| is_followed(table)).map(outline).collect();
        let mut followed = follow_all(&mut self.guided, &outlines).into_iter();
        let fit_one = |(index, table): (usize, &Table)| {
            let mut model = match is_followed(table).then(|| followed.next()).flatten() {
                Some(model) => model?,
                None => unguided(table, self.plain.each_ref().map(|kernel| kernel.expansion(index)))?,
            };
            Ok(Fitted { flaws: model.prove_sound(table.direction()), model })
        };
        let models = tables.iter().enumerate().map(fit_one).collect();
        drop(outlines);
        (tables, models)
    }

    /// Prepares the curves, expands their points, and tells readings from tables.
    pub fn tables<'c>(&mut self, curves: &'c [Curve]) -> Vec<Table<'c>>
    where
        'a: 'c,
    {
        let mut tables: Vec<Table> = curves.iter().map(|curve| Table::new(curve, self.options)).collect();
        let is_open_to_doubt = self.options.treat_as.is_none() && self.options.degree.is_none();
        // A table that is followed needs its points' own fits only to tell that it does not scatter.
        self.expand(&tables, |table| if is_followed(table) { degree_to_judge(table) } else { table.top_degree() });
        for (index, table) in tables.iter_mut().enumerate().filter(|(_, table)| is_open_to_doubt && !table.noisy) {
            let of_all = scatter(table, &self.plain.each_ref().map(|kernel| kernel.expansion(index).ok()));
            table.assumed_scatter = of_all.filter(|_| open_points_scatter(table));
            table.noisy = table.assumed_scatter.is_some();
        }
        if tables.iter().any(|table| table.assumed_scatter.is_some()) {
            self.expand(&tables, |table| if is_followed(table) { 1 } else { table.top_degree() });
        }
        tables
    }

    fn expand(&mut self, tables: &[Table], degree: impl Fn(&Table) -> usize) {
        for (kernel, family) in self.plain.iter_mut().zip(FAMILIES) {
            let samples: Vec<_> = tables.iter().map(|table| table.samples(family)).collect();
            kernel.expand(&samples, |index| degree(&tables[index]));
        }
    }
}

/// A closed row that is off the law of the other points makes them all seem to scatter, so they are judged alone too.
fn open_points_scatter(table: &Table) -> bool {
    let Some(part) = open_part(table).map(|open| table.part(open)) else { return true };
    let kernels = expanded(&part, false);
    scatter(&part, &kernels.each_ref().map(|kernel| kernel.expansion(0).ok())).is_some()
}

/// Refuses a table that no model can be fitted to.
fn check(table: &Table) -> Result<(), Error> {
    if table.largest == 0.0 {
        Err(Error::AllZero)
    } else if !(1e-70..1e70).contains(&table.largest) || table.kept != table.points().count() {
        Err(valvefit_fitting::Error::OutOfScale.into())
    } else if table.distinct < 2 {
        Err(Error::TooFewOpenings { found: table.distinct })
    } else if !table.is_of_ordinary_scale() && table.gaps().is_empty() {
        Err(valvefit_fitting::Error::OutOfScale.into())
    } else {
        Ok(())
    }
}

/// What a short formula is to follow. Readings are smoothed first, since their worst point is only their worst luck.
pub(crate) fn short_outline<'a>(table: &'a Table<'a>) -> Result<Outline<'a>, Error> {
    check(table)?;
    if !table.is_readings() {
        return Outline::of_table(table);
    }
    let options = table.options.for_smoothing();
    let smoothed = Fitter::new(&options).fit(std::slice::from_ref(table.curve), |_, _, model| model).remove(0)?;
    short::smoothed_outline(table, &smoothed)
}

/// The model of readings, or the one that the options ask for by name.
fn unguided(table: &Table, expansions: [Result<Expansion, valvefit_fitting::Error>; 2]) -> Result<Model, Error> {
    if let Some(terms) = table.options.short_terms() {
        return short::fit(&short_outline(table)?, terms);
    }
    check(table)?;
    match table.options.model {
        _ if table.options.allows_guides() => Ok(followed_if_drawn(table, smooth(table, expansions)?)),
        Some(ModelKind::Pchip) => {
            let (x, y) = table.means();
            Ok(Model::interpolating(Pchip::new(&x, &y)?))
        }
        Some(law) if !table.options.is_polynomial_family() => fit_law(law, table),
        _ => search(table, expansions),
    }
}
