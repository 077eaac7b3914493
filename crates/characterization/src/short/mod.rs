//! The short formula: one piece, few terms, free ends, and the least of the larger error.

mod model;

use valvefit_fitting::{Band, Family, Link, MAX_DEGREE, Minimax};

pub use model::RoundedShort;
pub(crate) use model::{ShortModel, Variable};

use crate::guided::Outline;
use crate::search::NEARLY_AS_GOOD;
use crate::table::Table;
use crate::{Error, FitOptions, Model, ModelKind, Terms, bands};

pub(crate) const MOST_TERMS: usize = MAX_DEGREE + 1;
/// No term is spent on an error below that of printing the formula.
pub(crate) const NEGLIGIBLE: f64 = 1e-4;
/// A later form has to have this much less error than an earlier one, which is plainer.
const LEAST_GAIN: f64 = 2e-5;
/// A smoothed curve is known well enough from this many openings.
const MOST_SMOOTHED_POINTS: usize = 41;

/// Every form, the plainest first.
pub(crate) const FORMS: [(ModelKind, Family); 8] = [
    (ModelKind::Polynomial, Family::new(Link::Plain)),
    (ModelKind::Polynomial, Family::from_zero(Link::Plain)),
    (ModelKind::LogPolynomial, Family::new(Link::Exponential)),
    (ModelKind::PowerExponential, Family::from_zero(Link::Exponential)),
    (ModelKind::SquaredPolynomial, Family::new(Link::Square)),
    (ModelKind::SquaredPolynomial, Family::from_zero(Link::Square)),
    (ModelKind::RootPolynomial, Family::new(Link::Plain)),
    (ModelKind::RootPolynomial, Family::from_zero(Link::Plain)),
];

/// A table's bands, in the distance from the closed end and in the root of that.
pub(crate) struct Problem<'a> {
    options: &'a FitOptions,
    variable: Variable,
    is_shut: bool,
    in_distance: Minimax,
    /// `None` for a valve that passes flow at a distance of zero, where the root would be infinitely steep.
    in_root: Option<Minimax>,
}

impl<'a> Problem<'a> {
    /// `allowances` has an error for each point that is allowed there, where that is more than the outline's aim.
    pub fn new(outline: &Outline<'a>, allowances: &[f64]) -> Result<Self, Error> {
        let (variable, is_shut) = Variable::of(outline);
        if outline.table.options.through_origin && !variable.is_the_opening() {
            return Err(Error::Options(
                "a short formula through the origin needs a table that rises from opening zero",
            ));
        }
        let mut bands = bands::of(outline, allowances);
        bands.retain(|band| !is_shut || variable.distance(band.opening) > 0.0);
        bands.sort_by(|a, b| variable.distance(a.opening).total_cmp(&variable.distance(b.opening)));
        let (near, far) = variable.interval();
        let posed = |transform: fn(f64) -> f64| {
            let mut own: Vec<_> = bands.iter().map(|band| (transform(variable.distance(band.opening)), band)).collect();
            own.dedup_by_key(|own| own.0);
            let own: Vec<Band> = own.into_iter().map(|(at, band)| Band::new(at, band.low, band.high)).collect();
            Minimax::new((transform(near), transform(far)), &own)
                .map(|own| own.rising(outline.table.is_held_monotone()))
        };
        let in_root = (is_shut || near > 0.0).then(|| posed(f64::sqrt)).transpose()?;
        Ok(Self {
            options: outline.table.options,
            variable,
            is_shut,
            in_distance: posed(|distance| distance)?,
            in_root,
        })
    }

    pub fn has_knee(&self) -> bool {
        self.variable.knee().is_some()
    }

    /// The best formula of a form, with so many fitted numbers besides a knee, and its error; `None` if that is above
    /// `limit`, or the form is not wanted.
    pub fn of_form(
        &self,
        (kind, family): (ModelKind, Family),
        coefficients: usize,
        limit: f64,
    ) -> Option<(ShortModel, f64)> {
        let starts_at_zero = self.is_shut || self.options.through_origin;
        let wanted = if self.options.through_origin { Some(ModelKind::Polynomial) } else { self.options.model };
        if wanted.is_some_and(|wanted| wanted != kind) || (starts_at_zero && !family.is_from_zero()) {
            return None;
        }
        let is_root = kind == ModelKind::RootPolynomial;
        let problem = if is_root { self.in_root.as_ref()? } else { &self.in_distance };
        let (formula, error) = problem.best(family, coefficients, limit)?;
        Some((ShortModel::new(self.variable, is_root, formula), error))
    }

    /// The same for the best of all forms, and so many terms in all.
    fn best(&self, terms: usize, limit: f64) -> Option<(ShortModel, f64)> {
        let coefficients = terms.checked_sub(usize::from(self.has_knee()))?;
        FORMS.into_iter().fold(None, |best: Option<(ShortModel, f64)>, form| {
            self.of_form(form, coefficients, best.as_ref().map_or(limit, |best| best.1 - LEAST_GAIN)).or(best)
        })
    }

    /// The formula of the fewest terms whose error is at most `slack` times the least that `most` terms give.
    fn at_most(&self, most: usize, slack: f64) -> Option<ShortModel> {
        let (best, error) = (1..=most).rev().find_map(|terms| self.best(terms, 1.0))?;
        let enough = (slack * error).max(NEGLIGIBLE);
        let shorter = (1..best.terms()).filter(|_| enough > error).find_map(|terms| self.best(terms, enough));
        Some(shorter.map_or(best, |shorter| shorter.0))
    }
}

/// The fewest terms within the tolerance. The rounding of the table is allowed for only where that saves a term.
fn fewest(outline: &Outline, strict: &Problem) -> Result<Option<ShortModel>, Error> {
    let allowances = bands::rounding_allowances(outline);
    let lenient =
        allowances.iter().any(|&own| own > outline.aim).then(|| Problem::new(outline, &allowances)).transpose()?;
    let limit = bands::SHARE_OF_THE_AIM * outline.aim;
    let within = |terms: usize| {
        let Some(lenient) = &lenient else { return strict.best(terms, limit).map(|found| found.0) };
        let (by_rounding, _) = lenient.best(terms, limit)?;
        Some(strict.best(terms, limit).map_or(by_rounding.within_rounding(), |found| found.0))
    };
    let points = outline.x.len().min(MOST_TERMS);
    Ok((1..=MOST_TERMS).find_map(within).or_else(|| strict.at_most(points, NEARLY_AS_GOOD)))
}

/// The points of the smoothed curve of readings, which a short formula follows in their place.
pub(crate) fn smoothed_outline<'a>(table: &'a Table<'a>, smoothed: &Model) -> Result<Outline<'a>, Error> {
    let mut openings = table.means().0;
    if openings.len() > MOST_SMOOTHED_POINTS {
        openings = smoothed.sample_with_knees(MOST_SMOOTHED_POINTS).into_iter().map(|point| point.0).collect();
    }
    let values = openings.iter().map(|&opening| smoothed.at(opening).max(0.0)).collect();
    Outline::new(table, openings, values, table.options.tolerance)
}

pub(crate) fn fit(outline: &Outline, terms: Terms) -> Result<Model, Error> {
    let problem = Problem::new(outline, &[])?;
    let found = match terms {
        Terms::Fewest => fewest(outline, &problem)?,
        Terms::AtMost(most) => problem.at_most(most, 1.0),
    };
    let unsuitable = Error::Options("no formula of this form and so few terms suits the table");
    Ok(Model::short(found.ok_or(unsuitable)?, outline.table.is_held_monotone()))
}
