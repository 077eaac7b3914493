//! The warnings that a fit earns.

use valvefit_base::{Code, Value, say};

use crate::accuracy::Score;
use crate::bands::is_within_rounding;
use crate::digits::{Conversion, Digits};
use crate::guided::Outline;
use crate::model::Flaws;
use crate::screen::odd_point;
use crate::suspects::expected_for_a_jump;
use crate::table::Table;
use crate::{CoefficientUnit, Model, Trend, Warning, told_to_a_tenth_from};

/// Points named one by one; the rest are counted.
const MOST_NAMED: usize = 10;
/// A formula of fewer coefficients cannot have bent round an odd point.
const FEWEST_COEFFICIENTS_ROUND_A_POINT: usize = 6;

/// A last reading has to be this many times what the others lead to, since they scatter.
const LEAST_JUMP_OF_READINGS: f64 = 2.0;
/// A figure that is this many times the next has plainly lost its decimal point, and leaves no doubt of the next.
const SLIPPED_DECIMAL: f64 = 4.0;
/// A knee is a kink if the table's slope changes by this factor there. At a milder bend it only saves terms.
const LEAST_KINK: f64 = 3.0;

/// The code of every warning that fitting adds.
pub(crate) const CODES: [Code; 23] = [
    Code::WithinUncertainty,
    Code::CoarseValues,
    Code::EditedPoints,
    Code::ExcludedPoint,
    Code::ExcludedZero,
    Code::SuspectPoint,
    Code::Falling,
    Code::NotMonotone,
    Code::UnknownCoefficient,
    Code::StopsShort,
    Code::AssumedReadings,
    Code::Kink,
    Code::Tolerance,
    Code::BetweenPoints,
    Code::WithinRounding,
    Code::OddFigure,
    Code::SwappedSizes,
    Code::CopiedRow,
    Code::KvsOrder,
    Code::ClassDeparts,
    Code::FitReverses,
    Code::FitNegative,
    Code::FormulaDigits,
];

pub(crate) fn review(table: &Table, model: &Model, flaws: &Flaws, score: &Score) -> Vec<Warning> {
    let mut warnings = Vec::new();
    review_points(table, &mut warnings);
    warnings.extend(review_open_end(table).or_else(|| review_last_step(table)));
    review_table(table, &mut warnings);
    review_bends(table, model, &mut warnings);
    review_errors(table, model, score, &mut warnings);
    review_shape(table, flaws, &mut warnings);
    warnings
}

fn review_points(table: &Table, warnings: &mut Vec<Warning>) {
    let (at, keeps_typos) = (|i: usize| table.curve.opening_unit.at(table.x[i]), table.options.keep_outliers);
    let is_second_of_a_swap = |i: usize| i.checked_sub(1).is_some_and(|first| table.swapped.contains(&first));
    let swap = if keeps_typos { say::points_swapped_kept } else { say::points_swapped_left_out };
    warnings.extend(table.typos.iter().take(MOST_NAMED).filter(|&&i| !is_second_of_a_swap(i)).map(|&i| match () {
        _ if table.swapped.contains(&i) => swap(table.y[i], at(i), table.y[i + 1], at(i + 1)),
        _ if keeps_typos => say::typo_kept(table.y[i], at(i)),
        _ if table.span.contains(&i) => say::typo_left_out(table.y[i], at(i)),
        _ => say::typo_at_end_left_out(table.y[i], at(i)),
    }));
    if let Some(unnamed @ 1..) = table.typos.len().checked_sub(MOST_NAMED) {
        warnings.push(if keeps_typos { say::more_typos_kept(unnamed) } else { say::more_typos_left_out(unnamed) });
    }

    let last = table.x.len() - 1;
    let mut zeros =
        (0..=last).filter(|&i| table.weights[i] == 0.0 && table.y[i] == 0.0 && table.typos.binary_search(&i).is_err());
    if let Some(first) = zeros.next() {
        warnings.push(say::zeros_left_out(1 + zeros.count(), at(first)));
    }
}

fn review_open_end(table: &Table) -> Option<Warning> {
    let (x, y) = Some(table.mean_points()).filter(|(x, _)| x.len() >= 4)?;
    let (points, opening) = match table.trend {
        Trend::Rising => ([4, 3, 2, 1].map(|back| (x[x.len() - back], y[y.len() - back])), table.range().1),
        Trend::Falling => ([3, 2, 1, 0].map(|i| (x[i], y[i])), table.range().0),
        Trend::Turning => return None,
    };
    let (expected, value, before) = (expected_for_a_jump(points)?, points[3].1, points[2].1);
    let is_scatter = table.is_readings() && value < LEAST_JUMP_OF_READINGS * expected;
    (!is_scatter).then(|| say::last_value_jumps(value, table.curve.opening_unit.at(opening), value / before, expected))
}

/// A last value under the one before it may be the wrong one, even where the other was taken for the typo.
fn review_last_step(table: &Table) -> Option<Warning> {
    let (&[before, last], end) = (table.y.last_chunk()?, table.y.len() - 1);
    let is_in_doubt = (1.0 + table.options.tolerance..SLIPPED_DECIMAL).contains(&(before / last));
    let is_rated_there = table.trend == Trend::Rising && !table.typos.contains(&end) && !table.is_readings();
    (is_in_doubt && is_rated_there)
        .then(|| say::last_value_is_not_the_largest(last, table.curve.opening_unit.at(table.x[end]), before))
}

fn review_table(table: &Table, warnings: &mut Vec<Warning>) {
    let (curve, unit) = (table.curve, table.curve.opening_unit);
    match table.trend {
        Trend::Rising => {}
        Trend::Falling => warnings.push(say::table_falls()),
        Trend::Turning => warnings.push(say::table_turns()),
    }
    if curve.coefficient_unit == CoefficientUnit::Unknown {
        warnings.push(say::coefficient_not_stated());
    }
    if table.trend == Trend::Rising && table.range().1 < curve.full_travel() {
        warnings.push(say::table_stops_short(unit.at(table.range().1), unit.at(curve.full_travel())));
    }
    if let Some(full) = curve.passed_travel() {
        warnings.push(say::overtravel_in_the_model(unit.at(full), unit.at(curve.range.1)));
    }
    warnings.extend(review_uncertainties(table));
    if let Some(scatter) = table.assumed_scatter.filter(|_| table.options.is_polynomial_family()) {
        warnings.push(say::points_smoothed(100.0 * scatter));
    }
}

/// Says where the points' own uncertainties are too large for setting a valve. A first value of zero is a shut valve.
fn review_uncertainties(table: &Table) -> Option<Warning> {
    let uncertainties =
        Some(table.curve.uncertainties()).filter(|all| !all.is_empty() && table.trend == Trend::Rising)?;
    let points = (0..table.x.len()).map(|i| (table.x[i], table.y[i], uncertainties[table.index(i)]));
    let mut open = points.skip_while(|point| point.1 == 0.0 && point.0 == table.x[0]).peekable();
    let first = open.peek()?.0;
    match told_to_a_tenth_from(open) {
        Some(from) => (from > first).then(|| say::values_are_coarse_below(table.curve.opening_unit.at(from))),
        None => Some(say::values_are_coarse()),
    }
}

/// A formula that follows its table follows a wrong figure too, so what it had to bend round is named.
fn review_bends(table: &Table, model: &Model, warnings: &mut Vec<Warning>) {
    let knees = model.knees();
    let is_bent = !knees.is_empty() || model.coefficient_count() >= FEWEST_COEFFICIENTS_ROUND_A_POINT;
    if table.is_readings() || model.segments().is_empty() || !is_bent {
        return;
    }
    let ((x, y), unit) = (table.mean_points(), table.curve.opening_unit);
    let odd = odd_point(x, y, table.direction().sign()).filter(|_| table.trend != Trend::Turning);
    if let Some(i) = odd {
        return warnings.push(say::point_off_the_curve(y[i], unit.at(x[i])));
    }
    // A knee beside a closed point or a plateau is in the nature of a valve.
    let is_at_a_stop = |i: usize| y[i - 1..=i + 1].contains(&0.0) || y[i - 1] == y[i] || y[i] == y[i + 1];
    if knees.is_empty() {
        return;
    }
    let digits = Digits::of(y, Conversion::PLAIN).at_least_two();
    // The least and the greatest slope that the rounded figures allow.
    let slopes = |i: usize| {
        let (rise, rounding) = ((y[i + 1] - y[i]).abs(), 0.5 * digits.step(y[i].max(y[i + 1])));
        [rise - rounding, rise + rounding].map(|rise| rise / (x[i + 1] - x[i]))
    };
    let turns = |i: usize| (y[i + 1] - y[i]) * (y[i] - y[i - 1]) < 0.0;
    let is_sharp = |i: usize| {
        turns(i)
            || [(i, i - 1), (i - 1, i)].iter().any(|&(steep, flat)| slopes(steep)[0] >= LEAST_KINK * slopes(flat)[1])
    };
    let kinks = (1..x.len() - 1).filter(|&i| knees.contains(&x[i]) && !is_at_a_stop(i) && is_sharp(i));
    let kinks: Vec<Value> = kinks.map(|i| unit.at(x[i])).collect();
    if !kinks.is_empty() {
        warnings.push(say::table_bends_sharply(Value::all(kinks)));
    }
}

fn review_errors(table: &Table, model: &Model, score: &Score, warnings: &mut Vec<Warning>) {
    let (unit, accuracy, options) = (table.curve.opening_unit, &score.accuracy, table.options);
    let misses = !accuracy.within_tolerance() || accuracy.between_points() > options.tolerance_between();
    let is_followed = !model.segments().is_empty() && !table.is_readings();
    let rounds_to_its_table = || Outline::of_table(table).is_ok_and(|outline| is_within_rounding(&outline, model));
    let moved_end = table.open_end().filter(|&(opening, stated)| is_followed && model.at(opening) != stated);
    let is_allowed_its_rounding =
        model.as_short().is_some_and(|short| short.by_rounding) || (misses && is_followed && rounds_to_its_table());
    if is_allowed_its_rounding || (moved_end.is_some() && !misses) {
        let [at_points, between] = [accuracy.worst_point(), accuracy.between_points()].map(|share| 100.0 * share);
        let worst = unit.at(accuracy.worst_opening());
        return warnings.push(match moved_end {
            Some((opening, stated)) => say::fit_moves_a_rounded_kvs(at_points, worst, model.at(opening), stated),
            None => say::fit_is_within_rounding(at_points, worst, between),
        });
    }
    // A point with an uncertainty is missed only if the fit is outside that too.
    let is_missed =
        |&(x, y, weight): &(f64, f64, f64)| (model.at(x) - y).abs() > weight.sqrt().recip().max(options.tolerance * y);
    let is_judged_so = table.uncertain && table.is_readings() && !accuracy.within_tolerance();
    if is_judged_so && !table.points().any(|point| is_missed(&point)) {
        return warnings
            .push(say::fit_is_within_uncertainty(100.0 * accuracy.worst_point(), unit.at(accuracy.worst_opening())));
    }
    if !accuracy.within_tolerance() {
        let tolerance = 100.0 * options.tolerance;
        let miss = if accuracy.worst_point() >= score.worst {
            say::fit_misses_a_point(100.0 * score.worst, unit.at(accuracy.worst_opening()), tolerance)
        } else {
            say::fit_misses_a_zero(score.worst * table.zero_scale, tolerance)
        };
        let is_smoothed = table.noisy && options.degree.is_none() && options.is_polynomial_family();
        warnings.push(if is_smoothed { say::fit_misses_scattered_points(miss) } else { miss });
    }
    if let Some(opening) =
        accuracy.between_opening().filter(|_| accuracy.between_points() > options.tolerance_between())
    {
        let [error, tolerance] = [accuracy.between_points(), options.tolerance_between()].map(|share| 100.0 * share);
        warnings.push(say::fit_strays_between_points(error, unit.at(opening), tolerance));
    }
}

fn review_shape(table: &Table, flaws: &Flaws, warnings: &mut Vec<Warning>) {
    let unit = table.curve.opening_unit;
    if let Some((from, to)) = flaws.reversal.filter(|_| table.trend != Trend::Turning) {
        let (from, to) = (unit.at(from), unit.at(to));
        warnings.push(if table.trend == Trend::Rising { say::fit_falls(from, to) } else { say::fit_rises(from, to) });
    }
    warnings.extend(flaws.negative.map(say::fit_goes_negative));
}
