//! The sizes of a series: one form of formula for all, and what shows only across them.

mod findings;
mod fit;
mod form;
mod odd_figure;
mod scaled;

use std::collections::HashMap;

use rayon::prelude::*;
use serde::{Serialize, Serializer};

pub use findings::{Finding, warn_across_sizes};
pub use form::SeriesForm;
pub use scaled::{ScaledShape, ScaledSize};

use crate::{Class, CoefficientUnit, Curve, FitOptions, ModelKind, OpeningUnit, Rejected, Valve, Warning};

/// A series with one formula, and coefficients for each size. Errors are fractions, not percent.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Series {
    /// Its name, or else that of its file.
    pub name: String,
    /// Its maker.
    pub maker: Option<String>,
    /// The class of most of its sizes.
    pub class: Class,
    /// The names of the sizes of another class.
    pub departing: Vec<String>,
    /// That of x.
    pub opening_unit: OpeningUnit,
    /// That of the formula's value.
    pub coefficient_unit: CoefficientUnit,
    /// The kind of the formula.
    pub kind: ModelKind,
    /// How many coefficients each size has.
    pub terms: usize,
    /// An expression in `x` and the coefficients' names.
    pub formula: String,
    /// The same, for code that writes it in another way.
    #[serde(skip)]
    pub form: SeriesForm,
    /// From the smallest to the largest, or as they were read if a size is not known.
    pub sizes: Vec<SeriesSize>,
    /// The names of the sizes that are beyond the tolerance, or that have no formula of this form at all.
    pub not_followed: Vec<String>,
    /// What fewer and more terms would give.
    pub by_terms: Vec<TermsTrial>,
    /// One shape and a factor for each size, if that is within the tolerance for all of them.
    pub scaled: Option<ScaledShape>,
    /// What looks wrong beside the other sizes.
    pub findings: Vec<Finding>,
}

/// One row of a series' table of coefficients.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SeriesSize {
    /// The valve's name.
    pub name: String,
    /// Its nominal size.
    pub dn: Option<f64>,
    /// Short decimals by name, in the order of [`SeriesForm::names`]. They are within 0.01 % of the valve's model.
    #[serde(serialize_with = "by_name")]
    pub coefficients: Vec<(String, f64)>,
    /// The openings over which they hold.
    pub range: (f64, f64),
    /// The formula's value at the open end.
    pub kvs: f64,
    /// As [`Accuracy::worst_point`](crate::Accuracy::worst_point).
    pub worst_point: f64,
    /// As [`Accuracy::between_points`](crate::Accuracy::between_points).
    pub between_points: f64,
    /// As [`Accuracy::kvs_error`](crate::Accuracy::kvs_error).
    pub kvs_error: Option<f64>,
    /// Its own class.
    pub class: Class,
    /// Those of the valve.
    pub warnings: Vec<Warning>,
    /// The valve, with this formula as its model.
    #[serde(skip)]
    pub valve: Valve,
}

/// The best form of one number of terms, by the larger error of each size.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct TermsTrial {
    /// How many coefficients each size has.
    pub terms: usize,
    /// The kind of the formula.
    pub kind: ModelKind,
    /// The error of the median size.
    pub median_error: f64,
    /// That of the worst.
    pub worst_error: f64,
}

fn by_name<S: Serializer>(coefficients: &[(String, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(coefficients.iter().map(|(name, value)| (name, value)))
}

/// What the curves of one series have in common. Curves that name no series go by their file. One formula cannot serve two
/// units, so those part a series too.
pub fn series_key(curve: &Curve) -> impl std::hash::Hash + Eq {
    let (identity, units) = (curve.identity(), (curve.opening_unit.name(), curve.coefficient_unit.name()));
    (identity.maker(), identity.series().ok_or(curve.source()), units)
}

/// The positions of the curves of each series, by ascending size if all have one.
fn groups(curves: &[Curve]) -> Vec<Vec<usize>> {
    let key = |position: usize| series_key(&curves[position]);
    let (mut places, mut groups, mut place) = (HashMap::new(), Vec::<Vec<usize>>::new(), 0);
    for position in 0..curves.len() {
        if position == 0 || key(position) != key(position - 1) {
            place = *places.entry(key(position)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
        }
        groups[place].push(position);
    }
    let dn = |position: &usize| curves[*position].identity().dn();
    for group in groups.iter_mut().filter(|group| group.iter().all(|position| dn(position).is_some())) {
        group.sort_by(|a, b| dn(a).unwrap_or_default().total_cmp(&dn(b).unwrap_or_default()));
    }
    groups
}

/// Gives each series among these curves the one form of short formula whose worst size is best, with the
/// [terms](FitOptions::terms) that are asked for or else the fewest. A bad curve fails alone.
pub fn fit_series(curves: &[Curve], options: &FitOptions) -> (Vec<Series>, Vec<Rejected>) {
    let of_group =
        |group: Vec<usize>| fit::series(group.iter().map(|&position| curves[position].clone()).collect(), options);
    let (series, rejected): (Vec<_>, Vec<_>) = groups(curves).into_par_iter().map(of_group).unzip();
    (series.into_iter().flatten().collect(), rejected.into_iter().flatten().collect())
}
