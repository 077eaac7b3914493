//! Which figures of two tables of one valve differ, whatever their units and steps.

use serde::Serialize;

use crate::digits::Digits;
use crate::envelope::{Gap, gaps};
use crate::screen::median;
use crate::{Curve, OpeningUnit};

/// Makers turn Kv into Cv with 1.156 or 1.16, and back with 0.865 or 0.86. Those are within this share of the true factor.
const SLACK_OF_THE_FACTOR: f64 = 0.006;
/// Whatever the digits are, a greater share than this is no rounding.
const MOST_ROUNDING: f64 = 0.05;
/// A true point may be this far outside the fair curves through a table of steps as fine as its own, and of coarser steps.
const BETWEEN_FINE_STEPS: f64 = 0.02;
const BETWEEN_COARSE_STEPS: f64 = 0.08;
/// Openings are the same if they differ by this share of the range: in one unit, and where each was rounded in its own.
const SAME_OPENING: f64 = 1e-9;
const SAME_OPENING_IN_ANOTHER_UNIT: f64 = 1e-3;
/// So many figures do not agree to this share of their rounding by chance.
const FEWEST_OF_ONE_RATIO: usize = 4;
const FAR_FINER: f64 = 0.05;
/// The rounding of the arithmetic.
const ARITHMETIC: f64 = 1e-9;

/// A figure that differs. Opening and values are in the units of the new table.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChangedPoint {
    /// Where it is.
    pub opening: f64,
    /// `None` where the old table does not reach.
    pub old: Option<f64>,
    /// `None` where the new one does not.
    pub new: Option<f64>,
    /// The new value over the old, less 100. `None` if either is missing, or the old one is zero.
    pub change_percent: Option<f64>,
    /// Whether one of the values is no figure of its table, but PCHIP between two.
    pub interpolated: bool,
}

/// How the figures of two tables compare.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct FigureChanges {
    /// Those that differ beyond the tolerance, by ascending opening.
    pub points: Vec<ChangedPoint>,
    /// Whether either table has an opening that the other lacks, or they are set in different units, such as turns and mm.
    pub steps_differ: bool,
    /// Whether only one of them says Kv or Cv, so that their numbers were compared as they stand.
    pub scales_differ: bool,
}

/// A table by ascending opening, with repeated readings by their mean, in the units of another.
struct Figures {
    x: Vec<f64>,
    y: Vec<f64>,
    /// How far each value may be from the truth by its rounding.
    rounding: Vec<f64>,
}

impl Curve {
    /// Its points in the units of another table. Openings in another unit go by their share of the travel. The values
    /// stay as they are unless both tables say Kv or Cv.
    pub fn points_in_units_of(&self, other: &Self) -> Vec<(f64, f64)> {
        let scale = self.scale_to(other);
        let mut points: Vec<(f64, f64)> =
            self.openings.iter().zip(&self.values).map(|(&x, y)| (self.opening_on(other, x), scale * y)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    }

    fn scale_to(&self, other: &Self) -> f64 {
        self.coefficient_unit.in_kv().zip(other.coefficient_unit.in_kv()).map_or(1.0, |(own, other)| own / other)
    }
}

impl Figures {
    fn new(curve: &Curve, units: &Curve, is_converted: bool) -> Self {
        let mean = |same: &[(f64, f64)]| (same[0].0, same.iter().map(|point| point.1).sum::<f64>() / same.len() as f64);
        let (x, y): (Vec<f64>, Vec<f64>) =
            curve.points_in_units_of(units).chunk_by(|a, b| a.0 == b.0).map(mean).unzip();
        let (digits, scale) =
            (is_converted.then(|| Digits::printed(&curve.values).at_least_two()), curve.scale_to(units));
        let rounding = |&value: &f64| match &digits {
            Some(digits) if value > 0.0 => {
                (0.5 * scale * digits.step(value / scale * (1.0 + ARITHMETIC))).min(MOST_ROUNDING * value)
            }
            _ => 0.0,
        };
        Self { rounding: y.iter().map(rounding).collect(), x, y }
    }

    fn position(&self, opening: f64, slack: f64) -> Option<usize> {
        Some(self.x.partition_point(|&own| own < opening - slack))
            .filter(|&i| self.x.get(i).is_some_and(|&own| own <= opening + slack))
    }

    fn open_end(&self) -> usize {
        if self.y[0] > self.y[self.y.len() - 1] { 0 } else { self.y.len() - 1 }
    }

    /// Whether it lacks a point of another table that lies beyond its ends. Tables of different steps start at different
    /// openings, so at the closed end that takes a whole step of its own.
    fn ends_short_of(&self, other: &Self, point: usize) -> bool {
        let (opening, last) = (other.x[point], self.x.len() - 1);
        let [end, next] = if opening < self.x[0] { [0, 1] } else { [last, last - 1] }.map(|own| self.x[own]);
        let is_a_step_beyond = (opening - end).abs() >= (1.0 - ARITHMETIC) * (next - end).abs() && other.y[point] > 0.0;
        !(self.x[0]..=self.x[last]).contains(&opening) && (point == other.open_end() || is_a_step_beyond)
    }

    /// Of the points `own` of another table, those that this one does not bear out, each with this one's value there.
    /// Where a valve starts to open, a table says nothing.
    fn contradicts(&self, other: &Self, own: &[usize], allowance: f64) -> Vec<(usize, Option<f64>)> {
        let gaps = if own.is_empty() { Vec::new() } else { gaps(&self.x, &self.y).unwrap_or_default() };
        let judge = |&i: &usize| {
            let (opening, value) = (other.x[i], other.y[i]);
            let gap: Option<&Gap> =
                self.x.partition_point(|&x| x < opening).checked_sub(1).and_then(|gap| gaps.get(gap));
            let Some(gap) = gap else { return self.ends_short_of(other, i).then_some((i, None)) };
            let share = (opening - gap.opening(0.0)) / gap.width();
            let (low, high) = if gap.is_open() { gap.bounds(share) } else { (0.0, gap.ends().0.max(gap.ends().1)) };
            let is_fair = (low * (1.0 - allowance) - other.rounding[i]..=high * (1.0 + allowance) + other.rounding[i])
                .contains(&value);
            (!is_fair).then(|| (i, Some(gap.pchip(share).max(0.0))))
        };
        own.iter().filter_map(judge).collect()
    }
}

/// Whether one table is the other's figures times a factor, written out in full. The other's rounding is then in both.
/// Most of the points show that by having one ratio, far more exactly than tables that were rounded apart could.
fn is_worked_out(old: &Figures, new: &Figures, shared: &[(usize, usize)]) -> bool {
    let open = || shared.iter().filter(|&&(i, j)| old.y[i] > 0.0 && new.y[j] > 0.0);
    let ratio = median(open().map(|&(i, j)| new.y[j] / old.y[i]).collect());
    let has_the_ratio = |&&(i, j): &&(usize, usize)| {
        let coarser = old.rounding[i].max(new.rounding[j]);
        (new.y[j] - ratio * old.y[i]).abs().max(old.rounding[i].min(new.rounding[j])) <= FAR_FINER * coarser
    };
    let count = open().filter(has_the_ratio).count();
    count >= FEWEST_OF_ONE_RATIO && 2 * count > open().count()
}

fn changed(opening: f64, old: Option<f64>, new: Option<f64>, interpolated: bool) -> ChangedPoint {
    let change_percent = old.filter(|&old| old > 0.0).zip(new).map(|(old, new)| 100.0 * (new / old - 1.0));
    ChangedPoint { opening, old, new, change_percent, interpolated }
}

/// The figures that differ by more than the share `tolerance`.
///
/// Between Kv and Cv, the rounding of the figures and of the factor is no change. At an opening that only one table has,
/// its figure is held against the curves through the other, with an allowance for interpolation.
pub fn changed_figures(old: &Curve, new: &Curve, tolerance: f64) -> FigureChanges {
    let units = |curve: &Curve| (curve.opening_unit, curve.coefficient_unit);
    if units(old) == units(new) && old.openings == new.openings && old.values == new.values {
        return FigureChanges::default();
    }
    let is_converted = old.scale_to(new) != 1.0;
    let (was, is) = (Figures::new(old, new, is_converted), Figures::new(new, new, is_converted));
    let slack = (new.range.1 - new.range.0)
        * if old.opening_unit == new.opening_unit { SAME_OPENING } else { SAME_OPENING_IN_ANOTHER_UNIT };
    let shared: Vec<(usize, usize)> =
        (0..is.x.len()).filter_map(|j| Some((was.position(is.x[j], slack)?, j))).collect();
    let tolerance = tolerance.max(ARITHMETIC) + if is_converted { SLACK_OF_THE_FACTOR } else { 0.0 };
    let is_within = |&(i, j): &(usize, usize), rounding: fn(f64, f64) -> f64| {
        (is.y[j] - was.y[i]).abs() <= tolerance * was.y[i] + rounding(was.rounding[i], is.rounding[j])
    };
    let rounding: fn(f64, f64) -> f64 =
        if is_worked_out(&was, &is, &shared) { f64::min } else { |one, other| one + other };
    let differing = shared.iter().filter(|pair| !is_within(pair, rounding));
    let mut points: Vec<ChangedPoint> =
        differing.map(|&(i, j)| changed(is.x[j], Some(was.y[i]), Some(is.y[j]), false)).collect();

    let only_in = |own: &Figures, other: &Figures| -> Vec<usize> {
        (0..own.x.len()).filter(|&i| other.position(own.x[i], slack).is_none()).collect()
    };
    let (mut only_old, only_new) = (only_in(&was, &is), only_in(&is, &was));
    let is_a_share = |curve: &Curve| matches!(curve.opening_unit, OpeningUnit::Percent | OpeningUnit::Fraction);
    let has_other_settings = old.opening_unit != new.opening_unit && !is_a_share(old) && !is_a_share(new);
    let steps_differ = has_other_settings || !(only_old.is_empty() && only_new.is_empty());
    let is_new_finer = is.x.len() > was.x.len();
    let allowance = if is_new_finer { BETWEEN_COARSE_STEPS } else { BETWEEN_FINE_STEPS };
    let unborne = was.contradicts(&is, &only_new, tolerance + allowance);
    points.extend(unborne.into_iter().map(|(j, old)| changed(is.x[j], old, Some(is.y[j]), old.is_some())));
    // A point that a coarser new table leaves out is no change, unless the table now ends sooner.
    only_old.retain(|&i| is_new_finer || is.ends_short_of(&was, i));
    let unborne = is.contradicts(&was, &only_old, tolerance + BETWEEN_FINE_STEPS);
    points.extend(unborne.into_iter().map(|(i, new)| changed(was.x[i], Some(was.y[i]), new, new.is_some())));
    points.sort_by(|a, b| a.opening.total_cmp(&b.opening));
    let has_a_scale = |curve: &Curve| curve.coefficient_unit.in_kv().is_some();
    FigureChanges { points, steps_differ, scales_differ: has_a_scale(old) != has_a_scale(new) }
}
