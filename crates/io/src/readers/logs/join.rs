//! Signals that have clocks of their own, brought to the clock of the flow.

use std::sync::Arc;

use valvefit_base::say;

use super::clock::{Basis, Clock};
use super::page::EMPTY;
use crate::Error;

/// A clock is regular if nine in ten of its steps are within this ratio of the usual one. Else it logs only changes.
const REGULAR: f64 = 1.5;
/// On a regular clock, a reading holds for no more than this many steps.
const LONGEST_HOLD: f64 = 20.0;

pub(super) struct Readings {
    pub clock: Arc<Clock>,
    pub values: Vec<f64>,
}

impl Readings {
    /// A sparse series keeps only the times at which its cell is filled.
    pub fn new(mut values: Vec<f64>, clock: Arc<Clock>, is_sparse: bool) -> Self {
        if !is_sparse {
            values.iter_mut().filter(|own| **own == EMPTY).for_each(|own| *own = f64::NAN);
            return Self { clock, values };
        }
        let (seconds, values) = clock.seconds.iter().zip(values).filter(|own| own.1 != EMPTY).unzip();
        let mut own = Clock::of(seconds, clock.basis, clock.notes.clone());
        own.untimed = clock.untimed;
        Self { clock: Arc::new(own), values }
    }

    fn check_basis(&self, other: &Clock) -> Result<(), Error> {
        match [self.clock.basis, other.basis] {
            [Basis::Utc, Basis::Local | Basis::Unfolded] | [Basis::Local | Basis::Unfolded, Basis::Utc] => {
                Err(Error::unclear(say::zones_are_mixed()))
            }
            [Basis::Local, Basis::Unfolded] | [Basis::Unfolded, Basis::Local] => {
                Err(Error::unclear(say::only_one_clock_is_put_back()))
            }
            [own, other] if own != other => Err(Error::unclear(say::dates_are_mixed())),
            _ => Ok(()),
        }
    }

    /// With the same signal from another page.
    pub fn continued(self, more: Self) -> Result<Self, Error> {
        self.check_basis(&more.clock)?;
        let (own, later) = (&self.clock, &more.clock);
        // Pages without dates follow each other.
        let is_dated = matches!(own.basis, Basis::Utc | Basis::Local | Basis::Unfolded);
        let shift = own
            .seconds
            .last()
            .zip(later.seconds.first())
            .filter(|_| !is_dated)
            .map_or(0.0, |(end, start)| end - start + (LONGEST_HOLD * LONGEST_HOLD) * steps(&own.seconds).0);
        let seconds = own.seconds.iter().copied().chain(later.seconds.iter().map(|own| own + shift)).collect();
        let mut clock = Clock::of(seconds, own.basis, Vec::new());
        (clock.untimed, clock.notes) = (own.untimed + later.untimed, [&own.notes[..], &later.notes].concat());
        Ok(Self { values: clock.arrange([self.values, more.values].concat()), clock: Arc::new(clock) })
    }

    /// Its values at the times of another clock. Between two readings that differ by more than `jump`, it holds the first.
    pub fn at(self, clock: &Arc<Clock>, jump: f64) -> Result<Vec<f64>, Error> {
        if Arc::ptr_eq(&self.clock, clock) || (self.clock.basis == clock.basis && self.clock.seconds == clock.seconds) {
            return Ok(self.values);
        }
        self.check_basis(clock)?;
        if matches!(clock.basis, Basis::Rows | Basis::Unread) {
            return Err(Error::unclear(say::rows_cannot_be_joined()));
        }
        let (times, (usual, long)) = (&self.clock.seconds, steps(&self.clock.seconds));
        let (hold, mut after) = (if long <= REGULAR * usual { LONGEST_HOLD * usual } else { f64::INFINITY }, 0);
        let value = |&time: &f64| {
            after += times[after..].iter().take_while(|&&own| own <= time).count();
            let Some(before) = after.checked_sub(1).filter(|&before| time - times[before] <= hold) else {
                return f64::NAN;
            };
            let rise = self.values.get(after).map(|next| next - self.values[before]);
            let rise = rise.filter(|rise| rise.abs() <= jump && times[after] - times[before] <= hold);
            self.values[before]
                + rise.map_or(0.0, |rise| rise * (time - times[before]) / (times[after] - times[before]))
        };
        let values: Vec<f64> = clock.seconds.iter().map(value).collect();
        let ends_before =
            times.last().zip(clock.seconds.first()).is_some_and(|(end, start)| times.len() > 1 && end < start);
        if ends_before || !values.iter().any(|own| own.is_finite()) {
            return Err(Error::unclear(say::times_do_not_overlap()));
        }
        Ok(values)
    }
}

/// The usual step of a clock, and a long one.
fn steps(seconds: &[f64]) -> (f64, f64) {
    const MOST_SAMPLED: usize = 100_000;
    let mut steps: Vec<f64> =
        seconds.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > 0.0).take(MOST_SAMPLED).collect();
    steps.sort_by(f64::total_cmp);
    let at = |tenths: usize| steps.get(steps.len() * tenths / 10).copied().unwrap_or(f64::INFINITY);
    (at(5), at(9))
}

/// The times, with rows that share a coarse one spread over the usual step.
pub(super) fn spread(clock: &Clock) -> Vec<f64> {
    let (mut seconds, usual) = (clock.seconds.clone(), steps(&clock.seconds).0);
    let mut start = 0;
    for run in clock.seconds.chunk_by(|a, b| a == b) {
        let room = clock.seconds.get(start + run.len()).map_or(usual, |next| usual.min(next - run[0]));
        (1..run.len())
            .filter(|_| room.is_finite())
            .for_each(|place| seconds[start + place] += room * place as f64 / run.len() as f64);
        start += run.len();
    }
    seconds
}
