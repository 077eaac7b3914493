//! A series whose sizes are scaled copies of one shape.

use serde::Serialize;

use crate::accuracy::Score;
use crate::number::extremes;
use crate::short::{MOST_TERMS, NEGLIGIBLE};
use crate::table::Table;
use crate::{Curve, FitOptions, Model, Provenance, Short, Terms};

/// A factor has so many digits, which leave it within 0.005 %.
const DIGITS: usize = 5;

/// One shape for all sizes.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ScaledShape {
    /// An expression in `x` and each size's factor `k`.
    pub formula: String,
    /// In the order of the series' sizes.
    pub sizes: Vec<ScaledSize>,
}

/// One size as a multiple of the shape. Errors are fractions.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ScaledSize {
    /// The valve's name.
    pub name: String,
    /// Its factor, which is near its Kvs.
    pub k: f64,
    /// At its points.
    pub worst_point: f64,
    /// Between them.
    pub between_points: f64,
}

fn multiple(table: &Table, shape: &Model) -> Option<ScaledSize> {
    let (under, over) = extremes(table.points().filter(|point| point.1 > 0.0).map(|(x, y, _)| shape.at(x) / y));
    let k = Short(2.0 / (under + over)).rounded(DIGITS);
    let accuracy = Score::whole(table, &|x| k * shape.at(x)).accuracy;
    let (worst_point, between_points) = (accuracy.worst_point(), accuracy.between_points());
    let is_within = worst_point.max(between_points) <= table.options.tolerance - NEGLIGIBLE;
    is_within.then(|| ScaledSize { name: table.curve.name().to_owned(), k, worst_point, between_points })
}

/// The shortest formula of the tables' mean shape, of at most so many terms, that has each within the tolerance.
pub(super) fn shape(tables: &[Table], most_terms: usize) -> Option<ScaledShape> {
    let means: Vec<_> = tables.iter().map(Table::means).collect();
    let (openings, first) = means.first().filter(|_| means.len() > 1)?;
    let is_alike = |own: &(Vec<f64>, Vec<f64>)| {
        own.0 == *openings && own.1.iter().zip(first).all(|(a, b)| (*a > 0.0) == (*b > 0.0))
    };
    if !means.iter().all(is_alike) {
        return None;
    }
    let mean = |point: usize| (means.iter().map(|own| own.1[point].ln()).sum::<f64>() / means.len() as f64).exp();
    let largest = extremes((0..openings.len()).map(mean)).1;
    let values: Vec<f64> = (0..openings.len()).map(|point| mean(point) / largest).collect();
    let is_a_copy = |own: &(Vec<f64>, Vec<f64>)| {
        let (under, over) =
            extremes(values.iter().zip(&own.1).filter(|pair| *pair.1 > 0.0).map(|(shape, own)| shape / own));
        (over - under) / (over + under) <= tables[0].options.tolerance
    };
    if !means.iter().all(is_a_copy) {
        return None;
    }
    let of_terms = |terms: usize| {
        let options = FitOptions::new().terms(Terms::AtMost(terms)).treat_as(Provenance::Table);
        let shape = Curve::new("", openings.clone(), values.clone()).ok()?.fit(&options).ok()?;
        let covers_the_range = shape.model().range() == tables[0].range();
        let sizes = tables
            .iter()
            .map(|table| multiple(table, shape.model()).filter(|_| covers_the_range))
            .collect::<Option<_>>()?;
        Some(ScaledShape { formula: format!("k*({})", shape.formula()?), sizes })
    };
    (1..=most_terms.min(MOST_TERMS)).find_map(of_terms)
}
