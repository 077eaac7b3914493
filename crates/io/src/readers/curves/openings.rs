//! The openings of a curve: their unit, their direction, and those that are given in words.

use valvefit_base::say;
use valvefit_characterization::{OpeningUnit, Short, Warning};

use super::named_openings::{CLOSED, FULLY_OPEN, LAST_SETTING, RATED, name_of};
use super::plan::{Plan, Units};
use super::points::Points;
use crate::format::Row;
use crate::table::{Exceptions, Purpose};
use crate::vocabulary::{Label, opening_unit_word};
use crate::{CountedFrom, Error};

/// Openings without a unit that stay under this are the numbers of a dial.
const LARGEST_DIAL: f64 = 20.0;

/// Where a valve is fully open, if that can be told from its last numbered opening and their unit.
pub(super) fn fully_open(last: f64, unit: OpeningUnit, plan: &Plan) -> Option<f64> {
    let stated = plan.options.full_travel.map(|travel| travel.parts().0);
    let is_a_dial = unit == OpeningUnit::Setting || (unit == OpeningUnit::Unknown && last < LARGEST_DIAL);
    stated.or(unit.full_travel()).or(is_a_dial.then(|| last.floor() + 1.0)).filter(|&full| full >= last)
}

/// How the openings that the cells of one valve give become those of its curve.
pub(super) struct Scale {
    pub unit: OpeningUnit,
    /// 100 for fractions under a header that says percent.
    stretch: f64,
    /// The full travel, if the table counts from there towards the closed valve.
    counted_from: Option<f64>,
    last_setting: f64,
    fully_open: Option<f64>,
    /// `None` if the valve's Kvs adds no point to its curve.
    rated: Option<f64>,
}

/// The unit that a valve's row or its header gives its openings.
fn unit_beside_the_cells(plan: &Plan, row: &Row, units: Units) -> Option<OpeningUnit> {
    let named =
        |text: &str| opening_unit_word(text).or_else(|| text.parse().ok()).or_else(|| Label::new(text).opening_unit());
    plan.opening_unit.and_then(|column| named(row.text(column))).or(units.opening)
}

/// The warning for cells in one unit where the table states another.
fn unit_conflict(plan: &Plan, row: &Row, units: Units, in_cells: Option<OpeningUnit>) -> Option<Warning> {
    let in_cells = in_cells.filter(|_| plan.options.opening_unit.is_none())?;
    // A setting may be counted in anything.
    let other = unit_beside_the_cells(plan, row, units)
        .filter(|&unit| ![in_cells, OpeningUnit::Setting, OpeningUnit::Unknown].contains(&unit))?;
    Some(say::opening_units_disagree(in_cells.name(), other.name()))
}

/// The unit of the openings, and what they have to be multiplied by to be in it.
fn unit(plan: &Plan, row: &Row, units: Units, in_cells: Option<OpeningUnit>, largest: f64) -> (OpeningUnit, f64) {
    let options = plan.options;
    let given = options.full_travel.map(|travel| travel.parts().1).filter(|&unit| unit != OpeningUnit::Unknown);
    let only_a_header_says_so = in_cells.is_none() && options.opening_unit.is_none();
    match options.opening_unit.or(in_cells).or_else(|| unit_beside_the_cells(plan, row, units)).or(given) {
        Some(OpeningUnit::Percent) if largest <= 1.0 && only_a_header_says_so => (OpeningUnit::Percent, 100.0),
        Some(unit) => (unit, 1.0),
        None if options.full_travel.is_some() => (OpeningUnit::Unknown, 1.0),
        None if largest == 100.0 => (OpeningUnit::Percent, 1.0),
        // Only a quarter-turn valve is shut at 90.
        None if largest == 90.0 && units.closing => (OpeningUnit::Degrees, 1.0),
        None if largest == 1.0 => (OpeningUnit::Fraction, 1.0),
        None => (OpeningUnit::Unknown, 1.0),
    }
}

impl Scale {
    /// `points` are the valve's values, and `row` has the cells that describe it.
    pub fn new(
        plan: &Plan,
        row: &Row,
        units: Units,
        points: &Points,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let pairs = || points.x.iter().copied().zip(points.y.iter().copied());
        let numbered = || pairs().filter(|point| name_of(point.0).is_none());
        let last = numbered().fold((f64::NEG_INFINITY, 0.0), |last, point| if point.0 > last.0 { point } else { last });
        let (unit, stretch) = unit(plan, row, units, points.opening_unit(), last.0);
        warnings.extend(unit_conflict(plan, row, units, points.opening_unit()));
        if stretch != 1.0 {
            warnings.push(say::percent_taken_as_fractions());
        }
        let falls = || numbered().min_by(|a, b| a.0.total_cmp(&b.0)).is_some_and(|first| first.1 > last.1);
        let may_count_from_open = plan.options.counted_from.map_or(units.closing, |end| end == CountedFrom::Open);
        let counted_from = (may_count_from_open && !unit.is_signal() && falls())
            .then(|| counted_from(plan, unit, stretch * last.0, warnings))
            .transpose()?;

        let (reached, next) = (stretch * last.0.max(0.0), last.0.max(0.0).floor() + 1.0);
        let fully_open = counted_from.or_else(|| fully_open(reached, unit, plan));
        let last_setting = unit.full_travel().filter(|&full| full >= reached).unwrap_or(next);
        let has_words = points.remarks.is_some();
        let has = |opening: f64| has_words && points.x.contains(&opening);
        let is_rated_higher = has_words && pairs().any(|point| point.0 == RATED && point.1 > last.1);
        let adds_a_point = is_rated_higher && !has(LAST_SETTING) && !has(FULLY_OPEN);
        let rated = fully_open.filter(|&full| adds_a_point && full > reached);
        let is_numbered_next = (has(LAST_SETTING) && last_setting == next)
            || (fully_open == Some(next) && (has(FULLY_OPEN) || rated.is_some()));
        if is_numbered_next && unit.full_travel().is_none() {
            warnings.push(say::last_setting_numbered(next));
        }
        if has(FULLY_OPEN) && fully_open.is_none() {
            warnings.push(say::fully_open_left_out(unit.at(reached)));
        }
        Ok(Self { unit, stretch, counted_from, last_setting, fully_open, rated })
    }

    fn position(&self, opening: f64) -> Option<f64> {
        const LIVE_ZERO_MA: f64 = 4.0;
        let rounded = |number: f64| Short(number).rounded(14);
        match opening {
            CLOSED => Some(if self.unit == OpeningUnit::Milliamperes { LIVE_ZERO_MA } else { 0.0 }),
            LAST_SETTING => Some(self.last_setting),
            FULLY_OPEN => self.fully_open,
            RATED => self.rated,
            _ if self.stretch == 1.0 && self.counted_from.is_none() => Some(opening),
            _ => Some(rounded(self.counted_from.map_or(self.stretch * opening, |full| full - self.stretch * opening))),
        }
    }

    /// Puts points on this scale. A point that has no place on it is left out.
    pub fn place(&self, points: &mut Points, exceptions: &mut Exceptions) {
        let mut cells = points.named_cells().into_iter();
        if cells.len() == 0 && self.stretch == 1.0 && self.counted_from.is_none() {
            return;
        }
        let pairs: Vec<(f64, f64)> = points.x.drain(..).zip(points.y.drain(..)).collect();
        for &(opening, value) in &pairs {
            match (self.position(opening), name_of(opening).and_then(|_| cells.next())) {
                (Some(position), _) => {
                    points.x.push(position);
                    points.y.push(value);
                }
                (None, Some((row, column))) if opening == FULLY_OPEN => {
                    exceptions.record(row..=row, Some(column), Purpose::PassedOver(say::has_no_opening()));
                }
                (None, Some((row, column))) if pairs.iter().any(|other| other.0 != RATED && other.1 == value) => {
                    exceptions.record(row..=row, Some(column), Purpose::label("Kvs, as in the curve"));
                }
                (None, Some((row, column))) => {
                    exceptions.pass_over(row..=row, Some(column), say::is_a_kvs_without_opening())
                }
                (None, None) => {}
            }
        }
    }
}

/// The full travel of a table that counts towards the closed valve, up to the figure `last`.
fn counted_from(plan: &Plan, unit: OpeningUnit, last: f64, warnings: &mut Vec<Warning>) -> Result<f64, Error> {
    let full = plan.options.full_travel.map(|travel| travel.parts().0).or(unit.full_travel());

    let full = full.filter(|&full| full >= last);
    let full = full.ok_or_else(|| Error::unclear(say::closing_needs_full_travel()))?;
    warnings.push(say::openings_turned_round(unit.at(last), unit.at(full - last)));
    Ok(full)
}
