//! What looks wrong in a size only beside the other sizes of its series. It is named, and never changed.

use rayon::prelude::*;
use serde::Serialize;
use valvefit_base::say;

use super::{groups, odd_figure};
use crate::{Curve, Short, Warning};

/// With fewer sizes, nothing tells which of them is wrong.
const FEWEST_SIZES: usize = 3;
/// A figure is judged in a row of so many open points. A longer one is of readings, or of a drawing.
const POINTS: std::ops::RangeInclusive<usize> = 5..=60;
/// A size is held against at most so many on either side.
const NEAREST_SIZES: usize = 8;
/// Where more than one step in so many does not grow, the series shares its trims among sizes, and none is named.
const STEPS_PER_FAULT: usize = 4;
/// Two sizes look swapped only if the smaller has this many times the Kvs. Closer ones may well share a trim.
const LEAST_STEP: f64 = 1.1;
/// An expected figure is good to a few percent.
const EXPECTED_DIGITS: usize = 3;

/// A figure or a row that does not suit the other sizes.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// That of the warning.
    pub code: String,
    /// The size's name.
    pub name: String,
    /// Where the figure is. For a whole row, its last opening.
    pub opening: f64,
    /// The table's figure there.
    pub value: f64,
    /// The figure to expect, if the other sizes show one.
    pub expected: Option<f64>,
    /// The same in words.
    #[serde(skip)]
    pub warning: Warning,
}

/// The open points of a table that never falls.
struct Row<'a> {
    position: usize,
    curve: &'a Curve,
    x: Vec<f64>,
    y: Vec<f64>,
    logs: Vec<f64>,
}

impl<'a> Row<'a> {
    fn new(position: usize, curve: &'a Curve) -> Option<Self> {
        let points = curve.openings.iter().copied().zip(curve.values.iter().copied());
        let mut open: Vec<(f64, f64)> = points.filter(|point| point.1 > 0.0).collect();
        open.sort_by(|a, b| a.0.total_cmp(&b.0));
        let rises = open.is_sorted_by(|a, b| a.0 < b.0 && a.1 <= b.1) && open.first()?.1 < open.last()?.1;
        let (x, y): (Vec<f64>, Vec<f64>) = open.into_iter().unzip();
        rises.then(|| Self { position, curve, x, logs: y.iter().map(|y| y.ln()).collect(), y })
    }

    fn kvs(&self) -> f64 {
        self.y[self.y.len() - 1]
    }

    /// Its logarithms at another row's openings, if it has all of those in a run.
    fn logs_at(&self, x: &[f64]) -> Option<&[f64]> {
        let start = self.x.iter().position(|&own| own == x[0])?;
        self.x[start..].starts_with(x).then(|| &self.logs[start..start + x.len()])
    }

    fn finding(&self, point: usize, expected: Option<f64>, warning: Warning) -> (usize, Finding) {
        let (code, name) = (warning.code().to_owned(), self.curve.name().to_owned());
        (self.position, Finding { code, name, opening: self.x[point], value: self.y[point], expected, warning })
    }

    fn finding_of_kvs(&self, expected: Option<f64>, warning: Warning) -> (usize, Finding) {
        self.finding(self.x.len() - 1, expected, warning)
    }
}

fn odd_figure(rows: &[Row], place: usize) -> Option<(usize, Finding)> {
    let row = Some(&rows[place]).filter(|row| POINTS.contains(&row.x.len()))?;
    let near = &rows[place.saturating_sub(NEAREST_SIZES)..rows.len().min(place + NEAREST_SIZES + 1)];
    let others: Vec<&[f64]> =
        near.iter().filter(|own| own.position != row.position).filter_map(|own| own.logs_at(&row.x)).collect();
    let (point, log) = (others.len() + 1 >= FEWEST_SIZES).then(|| odd_figure::find(&row.x, &row.logs, &others))??;
    let (expected, opening) = (Short(log.exp()).rounded(EXPECTED_DIGITS), row.curve.opening_unit.at(row.x[point]));
    Some(row.finding(point, Some(expected), say::figure_is_unlike_other_sizes(row.y[point], opening, expected)))
}

/// The two sizes whose exchange puts every Kvs in order, if the smaller has the larger figures at most openings.
fn swapped<'a>(rows: &'a [Row<'a>]) -> Option<[&'a Row<'a>; 2]> {
    let mut sorted: Vec<f64> = rows.iter().map(Row::kvs).collect();
    sorted.sort_by(f64::total_cmp);
    let misplaced: Vec<&Row> =
        rows.iter().zip(&sorted).filter(|(row, kvs)| row.kvs() != **kvs).map(|own| own.0).collect();
    let [smaller, larger] = misplaced[..] else { return None };
    let pairs = smaller.y.iter().rev().zip(larger.y.iter().rev());
    let is_mostly_above = 2 * pairs.clone().filter(|pair| pair.0 > pair.1).count() > pairs.count();
    (is_mostly_above && smaller.kvs() > LEAST_STEP * larger.kvs()).then_some([smaller, larger])
}

/// `rows` are by strictly ascending size.
fn out_of_order(rows: &[Row]) -> Vec<(usize, Finding)> {
    if let Some([smaller, larger]) = swapped(rows) {
        let beside = |own: &Row, other: &Row| {
            own.finding_of_kvs(Some(other.kvs()), say::sizes_look_swapped(own.kvs(), other.curve.name(), other.kvs()))
        };
        return vec![beside(smaller, larger), beside(larger, smaller)];
    }
    let faults: Vec<&[Row]> = rows.windows(2).filter(|pair| pair[1].kvs() <= pair[0].kvs()).collect();
    let finding = |pair: &&[Row]| {
        let (before, row) = (&pair[0], &pair[1]);
        let warning = match (&row.x, &row.y) == (&before.x, &before.y) {
            true => say::row_repeats_a_size(before.curve.name()),
            false => say::kvs_does_not_grow(row.kvs(), before.curve.name(), before.kvs()),
        };
        row.finding_of_kvs(None, warning)
    };
    let is_the_rule = faults.len() > ((rows.len() - 1) / STEPS_PER_FAULT).max(1);
    faults.iter().filter(|_| !is_the_rule).map(finding).collect()
}

/// The findings among the curves of one series, each with the position of its curve.
pub(super) fn across(curves: &[&Curve]) -> Vec<(usize, Finding)> {
    let has_one_of_each_size =
        curves.is_sorted_by(|a, b| a.identity().dn().zip(b.identity().dn()).is_some_and(|(a, b)| a < b));
    // The valves of a file are taken for one series only on that evidence.
    if curves.len() < FEWEST_SIZES || !(has_one_of_each_size || curves[0].identity().series().is_some()) {
        return Vec::new();
    }
    let rows: Vec<Row> = curves.iter().enumerate().filter_map(|(position, curve)| Row::new(position, curve)).collect();
    let mut found: Vec<_> = (0..rows.len()).filter_map(|place| odd_figure(&rows, place)).collect();
    if has_one_of_each_size && rows.len() >= FEWEST_SIZES {
        found.extend(out_of_order(&rows));
    }
    found
}

/// Adds a warning to each curve for what looks wrong in it beside the other sizes of its series.
pub fn warn_across_sizes(curves: &mut [Curve]) {
    let of_group = |group: Vec<usize>| {
        let found = across(&group.iter().map(|&position| &curves[position]).collect::<Vec<_>>());
        found.into_iter().map(move |(place, finding)| (group[place], finding.warning))
    };
    let warnings: Vec<(usize, Warning)> = groups(curves).into_par_iter().flat_map_iter(of_group).collect();
    warnings.into_iter().for_each(|(position, warning)| curves[position].warn(warning));
}
