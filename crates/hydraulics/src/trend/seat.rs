//! Where the valve shuts. Below that, a row without flow shows the seat; above it, a shutdown.

use super::log::Rows;
use super::screen::WIDEST_SLACK;
use super::{Fate, ValueUnit};

/// The valve is open from the first percent of travel at which this share of the steady rows has a flow.
const OPEN: f64 = 0.6;

/// Positions midway between rising and falling travel.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Seat {
    /// The least and the greatest at which the valve is seen shut, below all at which it flows, and in how many rows.
    pub shut: Option<(f64, f64, usize)>,
    /// With a rising signal: the last at which it is shut, and the first at which it flows.
    pub lifts_between: Option<(f64, f64)>,
}

/// The least position that has a flow, among those of the first percent of travel that mostly has one.
fn first_flow(rows: impl Iterator<Item = (f64, bool)>) -> Option<f64> {
    let mut bands = [(0.0, 0.0, f64::INFINITY); 101];
    for (position, flows) in rows {
        let band = &mut bands[(position as usize).min(100)];
        *band = if flows { (band.0 + 1.0, band.1 + 1.0, band.2.min(position)) } else { (band.0 + 1.0, band.1, band.2) };
    }
    bands.into_iter().find(|&(all, flowing, _)| flowing > OPEN * all).map(|band| band.2)
}

impl Seat {
    /// Marks the rows without flow above the seat, and those with a flow below it.
    pub fn new(rows: &mut Rows, positions: &[f64], is_rising: &[bool], unit: ValueUnit) -> Self {
        let steady = || (0..positions.len()).filter(|&row| rows.fates[row] == Fate::Used);
        let seen = |row: usize| (positions[row], rows.flows(row));
        let Some(first) = first_flow(steady().map(seen)) else { return Self::default() };
        // A valve can stick to its seat, and lift later than it came to rest. Only a pressure drop tells that from a shutdown.
        let latest = first + if unit == ValueUnit::Kv { 2.0 * WIDEST_SLACK } else { WIDEST_SLACK };
        let lifted = first_flow(steady().filter(|&row| is_rising[row]).map(seen));
        let (mut seat, mut last_shut) = (Self::default(), None::<f64>);
        for (row, fate) in rows.fates.iter_mut().enumerate().filter(|own| *own.1 == Fate::Used) {
            let (position, flows) = (positions[row], rows.value[row] > 0.0);
            let is_stuck = is_rising[row] && lifted.is_some_and(|lifted| position < lifted.min(latest));
            match (flows, position < first) {
                (true, true) => *fate = Fate::Outlier,
                (false, true) => {
                    let (low, high, count) = seat.shut.unwrap_or((position, position, 0));
                    seat.shut = Some((low.min(position), high.max(position), count + 1));
                }
                (false, false) if !is_stuck => *fate = Fate::Shutdown,
                _ => {}
            }
            if !flows && *fate == Fate::Used {
                last_shut = Some(last_shut.map_or(position, |last| last.max(position)));
            }
        }
        Self { lifts_between: last_shut.zip(lifted), ..seat }
    }
}
