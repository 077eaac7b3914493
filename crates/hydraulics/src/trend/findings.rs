//! What a log shows, and what it cannot.

use valvefit_base::{Value, say};
use valvefit_characterization::{CoefficientUnit, Curve, FitOptions, OpeningUnit, Short};

use super::curve::COVERAGE;
use super::log::Rows;
use super::search::Estimate;
use super::steady::Steady;
use super::{Fate, Glimpse, Trend, TrendPoint, ValueUnit, curve, quantile};

/// Points further apart than this many percent show nothing of the curve between them.
const WIDEST_STEP: f64 = 15.0;
/// A class needs this much of the travel.
const FOR_A_CLASS: f64 = 70.0;
/// With more scatter than this many percent, something besides the opening drives the value.
const MUCH_SCATTER: f64 = 10.0;
const MOST_GLIMPSES: usize = 1500;

fn hundredths(percent: f64) -> f64 {
    (100.0 * percent).round() / 100.0
}

pub(super) fn fill(trend: &mut Trend, rows: &Rows, estimate: &Estimate, steady: &Steady) {
    rows.fates.iter().for_each(|&fate| trend.dropped_by_reason.add(fate));
    let (points, too_few) = curve::points(rows, steady);
    (trend.curve, trend.dropped_by_reason.outlier) = (points, trend.dropped_by_reason.outlier + too_few);
    trend.used = rows.fates.iter().filter(|&&fate| fate == Fate::Used).count() - too_few;
    trend.dropped = trend.dropped_by_reason.counts().iter().map(|own| own.1).sum();
    trend.lag_s = (estimate.motion.lag > 0.0).then(|| Short(estimate.motion.lag).rounded(2));
    let glimpse = |row: usize| Glimpse {
        seconds: rows.seconds[row] - rows.seconds[0],
        opening: rows.signal[row],
        value: rows.value[row],
        fate: rows.fates[row],
        is_rising: steady.is_rising[row],
    };
    trend.glimpses = (0..rows.fates.len()).step_by(rows.fates.len().div_ceil(MOST_GLIMPSES)).map(glimpse).collect();
    if trend.value_unit == ValueUnit::Flow {
        trend.warnings.push(say::only_installed_flow());
    }
    motion(trend, rows, steady);
    let is_driven = scatter(trend);
    match estimate.backlash.and_then(|own| if is_driven { Ok(own) } else { Err("the flow scatters too much") }) {
        Ok((backlash, uncertainty)) => {
            (trend.backlash_percent, trend.backlash_uncertainty_percent) =
                (Some(hundredths(backlash)), Some(hundredths(uncertainty)));
        }
        Err(reason) => trend.warnings.push(say::backlash_not_shown(Value::term(reason))),
    }
    seat(trend, steady, 0.5 * estimate.motion.backlash);
    coverage(trend, is_driven);
}

/// Says so if the curve rests on rows of a moving valve, and what that costs.
fn motion(trend: &mut Trend, rows: &Rows, steady: &Steady) {
    let moving = steady.ways_to_go.iter().enumerate().filter(|&(row, &way)| way != 0.0 && rows.flows(row));
    trend.used_in_motion = moving.count().min(trend.used);
    let uncertainties = || trend.curve.iter().filter_map(|point| point.uncertainty_percent);
    // Without the motion, the scatter of the readings alone is left.
    let at_rest = trend.curve.iter().filter_map(|point| {
        Some(COVERAGE * point.scatter_percent?.max(100.0 * steady.deviation) / (point.rows as f64).sqrt())
    });
    if let (1.., Some(usual), Some(worst), Some(at_rest)) =
        (trend.used_in_motion, quantile(uncertainties(), 0.5), quantile(uncertainties(), 1.0), quantile(at_rest, 0.5))
    {
        trend.warnings.push(say::valve_seldom_rests(trend.used_in_motion, usual, worst, at_rest));
    }
}

/// Whether the opening is what drives the value.
fn scatter(trend: &mut Trend) -> bool {
    trend.scatter_percent = quantile(trend.curve.iter().filter_map(|point| point.scatter_percent), 0.5).unwrap_or(0.0);
    let (scatter, what) = (trend.scatter_percent, if trend.value_unit == ValueUnit::Kv { "Kv" } else { "flow" });
    if scatter > MUCH_SCATTER {
        trend.warnings.push(say::log_scatters(Value::term(what), scatter));
    }
    scatter <= MUCH_SCATTER
}

fn seat(trend: &mut Trend, steady: &Steady, half_backlash: f64) {
    let between = steady.seat.lifts_between.map(|(shut, open)| (shut.min(open), open));
    match between {
        Some((shut, open)) if open - shut <= WIDEST_STEP => {
            let slope = steady.curve.at(open + 1.0) - steady.curve.at(open);
            // A valve that lifts with a jump may do so anywhere between the two.
            let start = Some(open - steady.curve.at(open) / slope).filter(|start| (shut - 1.0..=open).contains(start));
            let start = start.map_or(0.5 * (shut + open), |start| start.max(shut));
            trend.flow_starts_percent = Some(hundredths(start + half_backlash));
        }
        Some(_) => trend.warnings.push(say::flow_start_not_shown(Value::term("the valve opens in too large a step"))),
        None => trend.warnings.push(say::flow_start_not_shown(Value::term("it does not show the shut valve opening"))),
    }
    trend.flow_starts_between_percent =
        between.map(|(shut, open)| (hundredths(shut + half_backlash), hundredths(open + half_backlash)));
    let first = trend.curve.first().map_or(0.0, |point| point.opening);
    if let Some((low, high, rows)) = steady.seat.shut.filter(|shut| first - shut.1 <= WIDEST_STEP) {
        let mut openings = vec![low.max(0.0).round(), (10.0 * high.max(0.0)).floor() / 10.0];
        openings.dedup_by(|high, low| *high - *low < 1.0);
        let shut =
            |opening: f64| TrendPoint { opening, value: 0.0, rows, scatter_percent: None, uncertainty_percent: None };
        trend.curve.splice(..0, openings.into_iter().filter(|&opening| opening < first).map(shut));
    }
}

fn coverage(trend: &mut Trend, is_driven: bool) {
    let (openings, values): (Vec<f64>, Vec<f64>) = trend.curve.iter().map(|point| (point.opening, point.value)).unzip();
    trend.travel_percent = (openings.first().copied().unwrap_or(0.0), openings.last().copied().unwrap_or(0.0));
    let steps = openings.windows(2).map(|pair| pair[1] - pair[0]);
    trend.covered_percent = hundredths(steps.filter(|&step| step <= WIDEST_STEP).fold(0.0, |sum, step| sum + step));
    if trend.covered_percent < FOR_A_CLASS {
        trend.warnings.push(say::little_travel(trend.covered_percent, FOR_A_CLASS));
    } else if trend.value_unit == ValueUnit::Kv && is_driven {
        let curve = Curve::new(&trend.name, openings, values)
            .map(|own| own.with_units(OpeningUnit::Percent, CoefficientUnit::Kv));
        trend.class =
            curve.and_then(|curve| curve.fit(&FitOptions::new())).ok().map(|valve| valve.characteristic().class());
    }
}

/// A trend that was worked out on 100 % less the signal, on the signal's own scale.
pub(super) fn reversed(mut trend: Trend) -> Trend {
    let back = |percent: f64| hundredths(100.0 - percent);
    let pair = |(low, high): (f64, f64)| (back(high), back(low));
    trend.curve.reverse();
    trend.curve.iter_mut().for_each(|point| point.opening = back(point.opening));
    trend.glimpses.iter_mut().for_each(|own| (own.opening, own.is_rising) = (back(own.opening), !own.is_rising));
    (trend.travel_percent, trend.flow_starts_percent) =
        (pair(trend.travel_percent), trend.flow_starts_percent.map(back));
    trend.flow_starts_between_percent = trend.flow_starts_between_percent.map(pair);
    trend.warnings.push(say::log_falls());
    trend
}
