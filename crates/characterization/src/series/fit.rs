//! The choice of one form and one number of terms for all the sizes of a series.

use valvefit_base::say;

use super::{Series, SeriesForm, SeriesSize, TermsTrial, findings, scaled};
use crate::accuracy::Score;
use crate::fitter::{Fitter, short_outline};
use crate::formula::ALLOWANCE;
use crate::pipeline::finish;
use crate::search::NEARLY_AS_GOOD;
use crate::short::{FORMS, MOST_TERMS, NEGLIGIBLE, Problem, ShortModel};
use crate::table::Table;
use crate::{Class, Curve, Error, FitOptions, Model, Rejected, Terms, Valve};

/// So many further terms are tried, to show what they would buy.
const FURTHER_TERMS: usize = 3;
/// A page has room for so many columns of coefficients, and no more are taken unasked.
const MOST_PRINTABLE_TERMS: usize = 10;

/// A size that can be fitted.
struct Member<'a> {
    table: &'a Table<'a>,
    problem: Problem<'a>,
}

/// One form of so many terms on every size. A size that it does not suit has `None`.
struct Trial {
    terms: usize,
    formulas: Vec<Option<ShortModel>>,
    /// The larger error of each size that has a formula, ascending.
    errors: Vec<f64>,
}

impl Trial {
    fn worst(&self) -> f64 {
        self.errors.last().copied().unwrap_or(f64::INFINITY)
    }

    fn mean(&self) -> f64 {
        self.errors.iter().sum::<f64>() / self.errors.len() as f64
    }

    /// Whether its worst size is beyond the tolerance, and about as far as that of another trial.
    fn is_as_far_off(&self, other: &Self, tolerance: f64) -> bool {
        let (nearer, further) = (self.worst().min(other.worst()), self.worst().max(other.worst()));
        nearer > tolerance && further <= NEARLY_AS_GOOD * nearer
    }

    fn within(&self, tolerance: f64) -> usize {
        self.errors.partition_point(|&error| error <= tolerance - NEGLIGIBLE)
    }

    fn summary(&self) -> Option<TermsTrial> {
        let (kind, count) = (self.formulas.iter().flatten().next()?.kind(), self.errors.len());
        let median_error = 0.5 * (self.errors[(count - 1) / 2] + self.errors[count / 2]);
        Some(TermsTrial { terms: self.terms, kind, median_error, worst_error: self.worst() })
    }
}

/// The form that suits the most sizes; among those, the one that has the most within `enough`; and then the one whose
/// worst size is best. A size that is out of reach of both does not decide between forms that do much the same for it.
fn best_form(members: &[Member], terms: usize, enough: f64) -> Option<Trial> {
    let coefficients = terms.checked_sub(usize::from(members.iter().any(|member| member.problem.has_knee())))?;
    let mut best: Option<Trial> = None;
    for form in FORMS {
        let to_beat = best.as_ref().filter(|best| best.within(enough) == members.len()).map(Trial::worst);
        let mut trial = Trial { terms, formulas: Vec::new(), errors: Vec::new() };
        for member in members {
            let formula = member.problem.of_form(form, coefficients, to_beat.unwrap_or(1.0)).map(|found| found.0);
            if formula.is_none() && to_beat.is_some() {
                break;
            }
            let accuracy = formula.as_ref().map(|own| Score::whole(member.table, &|x| own.value(x)).accuracy);
            trial.errors.extend(accuracy.map(|own| own.larger_error()));
            trial.formulas.push(formula);
        }
        trial.errors.sort_by(f64::total_cmp);
        let counts = |own: &Trial| (own.errors.len(), own.within(enough));
        let is_better = match &best {
            Some(best) if counts(best) == counts(&trial) && trial.is_as_far_off(best, enough) => {
                trial.mean() < best.mean() - NEGLIGIBLE
            }
            Some(best) if counts(best) == counts(&trial) => trial.worst() < best.worst() - NEGLIGIBLE,
            _ => counts(&trial) > best.as_ref().map_or((0, 0), counts),
        };
        best = if is_better { Some(trial) } else { best };
    }
    best
}

/// The trial that is taken, and the summaries of those up to a few terms beyond it.
fn choose(members: &[Member], options: &FitOptions) -> Option<(Trial, Vec<TermsTrial>)> {
    let (most, enough) = match options.short_terms() {
        Some(Terms::AtMost(most)) => (most, 2.0 * NEGLIGIBLE),
        _ => (members.iter().map(|own| own.table.distinct).max()?.min(MOST_PRINTABLE_TERMS), options.tolerance),
    };
    // With a stated number of terms, only the worst size counts.
    let is_stated = matches!(options.short_terms(), Some(Terms::AtMost(_)));
    let best_form = |terms: usize| best_form(members, terms, if is_stated { f64::INFINITY } else { enough });
    let mut trials: Vec<Trial> = Vec::new();
    for terms in 1..=most {
        trials.extend(best_form(terms));
        if trials.last().is_some_and(|trial| trial.within(enough) == members.len()) {
            break;
        }
    }
    let longest = trials.last()?;
    // A size that stays out of reach is named, and costs the others no term.
    let is_as_good = |trial: &Trial| match longest.within(enough) {
        _ if trial.errors.len() < longest.errors.len() => false,
        _ if is_stated => trial.terms == longest.terms,
        0 => trial.worst() <= NEARLY_AS_GOOD * longest.worst(),
        within => trial.within(enough) >= within,
    };
    let (chosen, tried) = (trials.iter().position(is_as_good)?, longest.terms);
    let last = (trials[chosen].terms + FURTHER_TERMS).min(MOST_TERMS);
    trials.extend((tried + 1..=last).filter_map(best_form));
    let summaries = trials.iter().filter(|trial| trial.terms <= last).filter_map(Trial::summary).collect();
    Some((trials.swap_remove(chosen), summaries))
}

/// The sizes that can be fitted and that run the way most of them do.
fn members<'a>(tables: &'a [Table<'a>], reject: &mut impl FnMut(&Curve, Error)) -> Vec<Member<'a>> {
    let is_falling = |table: &Table| table.direction().sign() < 0.0;
    let most_fall = 2 * tables.iter().filter(|table| is_falling(table)).count() > tables.len();
    let member = |table: &'a Table<'a>| {
        let problem = match is_falling(table) == most_fall {
            true => short_outline(table).and_then(|outline| Problem::new(&outline, &[])),
            false => Err(Error::Options("this table runs the other way from the rest of its series")),
        };
        problem.map(|problem| Member { table, problem }).map_err(|error| reject(table.curve, error)).ok()
    };
    tables.iter().filter_map(member).collect()
}

fn commonest_class(valves: &[Valve]) -> Option<Class> {
    let classes = || valves.iter().map(|valve| valve.characteristic().class());
    let mut distinct: Vec<Class> = Vec::new();
    classes().for_each(|class| distinct.extend((!distinct.contains(&class)).then_some(class)));
    distinct.into_iter().rev().max_by_key(|&class| classes().filter(|&own| own == class).count())
}

fn size(mut valve: Valve, coefficients: Vec<(String, f64)>, class_of_series: Class) -> SeriesSize {
    let (accuracy, class) = (*valve.accuracy(), valve.characteristic().class());
    if class != class_of_series {
        valve.curve.warn(say::size_has_another_class(class.name(), class_of_series.name()));
    }
    SeriesSize {
        name: valve.name().to_owned(),
        dn: valve.identity().dn(),
        coefficients,
        range: valve.model().range(),
        kvs: valve.characteristic().kvs(),
        worst_point: accuracy.worst_point(),
        between_points: accuracy.between_points(),
        kvs_error: accuracy.kvs_error(),
        class,
        warnings: valve.warnings().to_vec(),
        valve,
    }
}

pub(super) fn series(mut curves: Vec<Curve>, options: &FitOptions) -> (Option<Series>, Vec<Rejected>) {
    let found = findings::across(&curves.iter().collect::<Vec<_>>());
    found.iter().for_each(|(position, finding)| curves[*position].warn(finding.warning.clone()));
    let (options, mut rejected) = (options.terms(options.short_terms().unwrap_or(Terms::Fewest)), Vec::new());
    let mut reject = |curve: &Curve, error: Error| {
        rejected.push(Rejected { source: curve.source().to_owned(), name: curve.name().to_owned(), error });
    };
    let series = match options.validate() {
        Ok(()) => fitted(&curves, &options, &mut reject),
        Err(error) => {
            curves.iter().for_each(|curve| reject(curve, error.clone()));
            None
        }
    };
    let completed = |mut series: Series| {
        series.not_followed.extend(rejected.iter().map(|own| own.name.clone()));
        Series { findings: found.into_iter().map(|found| found.1).collect(), ..series }
    };
    (series.map(completed), rejected)
}

fn fitted(curves: &[Curve], options: &FitOptions, reject: &mut impl FnMut(&Curve, Error)) -> Option<Series> {
    let tables = Fitter::new(options).tables(curves);
    let members = members(&tables, reject);
    let (trial, by_terms) = choose(&members, options).unzip();
    let formulas = trial.iter().flat_map(|trial| trial.formulas.iter().cloned()).chain(std::iter::repeat(None));
    let (mut valves, mut rounded) = (Vec::new(), Vec::new());
    for (Member { table, .. }, formula) in members.iter().zip(formulas) {
        let is_sound = table.is_held_monotone();
        match formula.and_then(|own| Some((own.rounded_in_powers(ALLOWANCE, is_sound)?, own))) {
            Some((in_powers, formula)) => {
                rounded.push(in_powers);
                valves.push(Valve::new(table.curve.clone(), finish(table, Model::short(formula, is_sound))));
            }
            None => reject(table.curve, Error::Options("no formula of the series' form and terms suits this table")),
        }
    }
    let (form, class) = (SeriesForm::of(rounded.first()?, &rounded), commonest_class(&valves)?);
    let sizes: Vec<SeriesSize> =
        valves.into_iter().zip(&rounded).map(|(valve, own)| size(valve, form.coefficients(own), class)).collect();
    let names = |holds: &dyn Fn(&SeriesSize) -> bool| {
        sizes.iter().filter(|size| holds(size)).map(|size| size.name.clone()).collect()
    };
    let (first, terms) = (&curves[0], trial?.terms);
    let file = valvefit_base::file_name(first.source());
    Some(Series {
        name: first.identity().series().unwrap_or(file).to_owned(),
        maker: first.identity().maker().map(str::to_owned),
        class,
        departing: names(&|size| size.class != class),
        not_followed: names(&|size| {
            size.worst_point > options.tolerance || size.between_points > options.tolerance_between()
        }),
        opening_unit: first.opening_unit,
        coefficient_unit: first.coefficient_unit,
        kind: sizes[0].valve.model().kind(),
        terms,
        formula: form.formula(),
        form,
        by_terms: by_terms?,
        scaled: scaled::shape(&tables, terms + FURTHER_TERMS).filter(|_| sizes.len() == curves.len()),
        findings: Vec::new(),
        sizes,
    })
}
