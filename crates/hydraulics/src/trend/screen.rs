//! The rows that are no use whatever the valve's backlash: gaps, frozen sensors and shutdowns.

use std::ops::Range;

use super::log::Rows;
use super::{Fate, Log, quantile, sampled};
use crate::flowtest::extent;

/// A signal may overrun its travel by this many percent.
const OVERRUN: f64 = 10.0;
/// A flow under this share of the log's high flows is none.
const NO_FLOW: f64 = 0.005;
/// With a drop and a flow under these shares of their high values, the pump is off.
const NO_DROP: f64 = 0.02;
const LITTLE_FLOW: f64 = 0.05;
/// A reading is frozen if it lasts this many rows, and this many times as long as most of its sensor's readings.
const FROZEN_FOR: usize = 10;
/// A sensor that rests like that for more than this share of the log is quiet, and not frozen.
const QUIET: f64 = 0.4;
/// No flow stays exactly the same while the signal travels this far.
const MOVED: f64 = 25.0;
/// An open valve with under this share of its usual value is shut down.
const STARVED: f64 = 0.1;
/// What is usual is taken this much lower in the travel, which allows for backlash.
pub(super) const WIDEST_SLACK: f64 = 15.0;

/// The runs of one reading other than zero.
fn runs(values: &[f64]) -> impl Iterator<Item = Range<usize>> + Clone {
    let spans =
        values.chunk_by(|a, b| a == b).scan(0, |start, run| Some(std::mem::replace(start, *start + run.len())..*start));
    spans.filter(|run| values[run.start].is_finite() && values[run.start] != 0.0)
}

fn frozen(values: &[f64]) -> Vec<Range<usize>> {
    let lengths = runs(values).take(super::MOST_SAMPLED).map(|run| run.len() as f64);
    let longest = FROZEN_FOR * quantile(lengths, 0.9).map_or(1, |usual| usual as usize);
    let (live, rests) = runs(values).fold((0, Vec::new()), |(live, mut rests), run| {
        rests.extend((run.len() >= longest).then(|| run.clone()));
        (live + run.len(), rests)
    });
    let is_quiet = rests.iter().map(Range::len).sum::<usize>() as f64 > QUIET * live as f64;
    if is_quiet { Vec::new() } else { rests }
}

fn high(values: &[f64]) -> f64 {
    quantile(sampled(values.len()).map(|row| values[row]).filter(|&value| value > 0.0), 0.99).unwrap_or(0.0)
}

/// The greatest reading that is only the noise of a flow meter at rest, as far as its readings below zero show that.
fn zero_noise(flow: &[f64]) -> f64 {
    const MARGIN: f64 = 2.0;
    let below = sampled(flow.len()).map(|row| -flow[row]).filter(|&size| size > 0.0);
    (MARGIN * quantile(below, 0.9).unwrap_or(0.0)).clamp(NO_FLOW * high(flow), LITTLE_FLOW * high(flow))
}

/// The fate of each row so far. A flow that is only noise is set to zero.
pub(super) fn rows(log: &mut Log) -> Vec<Fate> {
    log.opening.iter_mut().filter(|own| !(-OVERRUN..=100.0 + OVERRUN).contains(*own)).for_each(|own| *own = f64::NAN);
    let (no_flow, little_flow) = (zero_noise(&log.flow), LITTLE_FLOW * high(&log.flow));
    log.flow.iter_mut().filter(|flow| flow.abs() <= no_flow).for_each(|flow| *flow = 0.0);
    let no_drop = log.dp_kpa.as_deref().map_or(0.0, |drops| NO_DROP * high(drops));
    let fate = |row: usize| {
        let (flow, drop) = (log.flow[row], log.dp_kpa.as_ref().map_or(f64::INFINITY, |drops| drops[row]));
        match () {
            _ if [&log.opening, &log.flow].into_iter().chain(log.conditions()).any(|own| !own[row].is_finite()) => {
                Fate::Missing
            }
            _ if flow < 0.0 || drop <= 0.0 || (drop < no_drop && flow < little_flow) => Fate::Shutdown,
            _ => Fate::Used,
        }
    };
    let mut fates: Vec<Fate> = (0..log.flow.len()).map(fate).collect();
    let has_moved = |run: &Range<usize>| {
        let travelled = || extent(log.opening[run.clone()].iter().copied().filter(|own| own.is_finite()));
        run.len() >= FROZEN_FOR && log.flow[run.start] > little_flow && travelled().is_some_and(|(a, b)| b - a > MOVED)
    };
    let of_drop = log.dp_kpa.as_deref().map(frozen).unwrap_or_default();
    for run in frozen(&log.flow).into_iter().chain(runs(&log.flow).filter(has_moved)).chain(of_drop) {
        // The first reading of a run is a true one.
        fates[run].iter_mut().skip(1).filter(|fate| **fate == Fate::Used).for_each(|fate| *fate = Fate::Frozen);
    }
    fates
}

/// Marks the rows that have a flow, but far less than lower openings usually have.
pub(super) fn starved(rows: &mut Rows) {
    const BAND: f64 = 2.0;
    let band = |signal: f64| (signal.clamp(0.0, 100.0) / BAND) as usize;
    let mut bands = vec![Vec::new(); band(100.0) + 1];
    let used = sampled(rows.value.len()).filter(|&row| rows.fates[row] == Fate::Used);
    used.for_each(|row| bands[band(rows.signal[row])].push(rows.value[row]));
    let usual = bands.into_iter().scan(0.0_f64, |most, values| {
        *most = most.max(quantile(values, 0.5).unwrap_or(0.0));
        Some(*most)
    });
    let usual: Vec<f64> = usual.collect();
    for row in 0..rows.value.len() {
        let lower = rows.signal[row] - WIDEST_SLACK;
        if rows.flows(row) && lower > 0.0 && rows.value[row] < STARVED * usual[band(lower)] {
            rows.fates[row] = Fate::Shutdown;
        }
    }
}
