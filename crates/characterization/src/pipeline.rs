//! From curves to valves, in batches that fill the kernel's vector lanes.

use rayon::prelude::*;
use valvefit_fitting::{Kernel, Pchip};

use crate::accuracy::Score;
use crate::laws::fit_law;
use crate::review::review;
use crate::search::{FAMILIES, search};
use crate::table::Table;
use crate::{Accuracy, Characteristic, Curve, Error, FitOptions, Model, ModelKind, Rejected, Valve, Warning};

const BATCH: usize = 64;

/// All that fitting adds to a curve.
pub(crate) struct Analysis {
    pub options: FitOptions,
    pub model: Model,
    pub formula: Option<String>,
    pub characteristic: Characteristic,
    pub accuracy: Accuracy,
    /// Indices of the curve's points, ascending.
    pub excluded: Vec<usize>,
    pub warnings: Vec<Warning>,
}

/// Fits and classifies curves on all threads, keeping their order. A bad curve fails alone.
///
/// `progress` is called, from any thread, with the number of curves that have just been finished.
pub fn fit_all(
    curves: Vec<Curve>,
    options: &FitOptions,
    progress: impl Fn(usize) + Sync,
) -> Vec<Result<Valve, Rejected>> {
    // A placeholder in each slot lets the threads write their results in place.
    let blank = || Err(Rejected { name: String::new(), source: String::new(), error: Error::Malformed });
    let mut results: Vec<Result<Valve, Rejected>> = (0..curves.len()).into_par_iter().map(|_| blank()).collect();
    let batches = curves.into_par_iter().chunks(BATCH).zip(results.par_chunks_mut(BATCH));
    batches.for_each_init(
        || Fitter::new(options),
        |fitter, (batch, results)| {
            let analyses = fitter.fit(&batch, finish);
            for ((curve, analysis), result) in batch.into_iter().zip(analyses).zip(results.iter_mut()) {
                *result = match analysis {
                    Ok(analysis) => Ok(Valve::new(curve, analysis)),
                    Err(error) => Err(Rejected { source: curve.source.to_string(), name: curve.name, error }),
                };
            }
            progress(results.len());
        },
    );
    results
}

pub(crate) fn analyse(curve: &Curve, options: &FitOptions) -> Result<Analysis, Error> {
    Fitter::new(options).fit(std::slice::from_ref(curve), finish).remove(0)
}

/// One thread's kernels, one for each family.
pub(crate) struct Fitter<'a> {
    options: &'a FitOptions,
    kernels: [Kernel; 2],
}

impl<'a> Fitter<'a> {
    pub fn new(options: &'a FitOptions) -> Self {
        Self { options, kernels: [Kernel::new().through_origin(options.through_origin), Kernel::new()] }
    }

    /// Fits a model to each curve and hands it to `then`.
    pub fn fit<T>(&mut self, curves: &[Curve], then: impl Fn(&Table, Model, Score) -> T) -> Vec<Result<T, Error>> {
        if let Err(error) = self.options.validate() {
            return curves.iter().map(|_| Err(error.clone())).collect();
        }
        let tables: Vec<Table> = curves.iter().map(|curve| Table::new(curve, self.options)).collect();
        for (kernel, family) in self.kernels.iter_mut().zip(FAMILIES) {
            let samples: Vec<_> = tables.iter().map(|table| table.samples(family)).collect();
            kernel.expand(&samples, |i| tables[i].top_degree());
        }
        let fit_one = |(index, table): (usize, &Table)| {
            let (mut model, score) = self.model(index, table)?;
            if !model.sound {
                model.sound = model.reversal(table.direction().sign()).is_none() && !model.goes_negative();
            }
            Ok(then(table, model, score))
        };
        tables.iter().enumerate().map(fit_one).collect()
    }

    fn model(&self, index: usize, table: &Table) -> Result<(Model, Score), Error> {
        if table.largest == 0.0 {
            return Err(Error::AllZero);
        }
        if !(1e-70..1e70).contains(&table.largest) || table.kept != table.points().count() {
            return Err(valvefit_fitting::Error::OutOfScale.into());
        }
        let model = match self.options.model {
            None | Some(ModelKind::Polynomial | ModelKind::LogPolynomial) => {
                return search(table, self.kernels.each_ref().map(|kernel| kernel.expansion(index)));
            }
            _ if table.distinct < 2 => return Err(Error::TooFewOpenings { found: table.distinct }),
            Some(ModelKind::Pchip) => {
                let (x, y) = table.means();
                Model::interpolating(Pchip::new(&x, &y)?)
            }
            Some(law) => fit_law(law, table)?,
        };
        let score = Score::new(table, |x| model.at(x));
        Ok((model, score))
    }
}

fn finish(table: &Table, model: Model, score: Score) -> Analysis {
    let mut warnings = review(table, &model, &score);
    let formula = model.formula().map(|(text, faithful)| {
        // A curve that swings a million times beyond its points has no digits left for the points.
        let swings = || <[f64; 2]>::from(model.extremes()).iter().any(|extreme| extreme.abs() > 1e6 * table.largest);
        if !faithful || (!model.sound && swings()) {
            warnings.push(Warning::new(
                "formula-digits",
                "this model swings too far between its points to be computed or printed faithfully; use a lower degree",
            ));
        }
        text
    });
    let mut excluded: Vec<usize> =
        (0..table.x.len()).filter(|&i| table.weights[i] == 0.0).map(|i| table.index(i)).collect();
    excluded.sort_unstable();
    let characteristic = Characteristic::new(table, &model);
    Analysis { options: *table.options, model, formula, characteristic, accuracy: score.accuracy, excluded, warnings }
}
