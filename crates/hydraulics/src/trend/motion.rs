//! How a valve follows its signal.

use super::log::Rows;
use super::{robust_deviation, sampled};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Motion {
    /// In percent of travel.
    pub backlash: f64,
    /// The time constant, in seconds.
    pub lag: f64,
    /// The dead time, in rows. It is negative where the signal is logged later than the flow.
    pub delay: f64,
}

/// Where the valve is at one row, on the scale that lies midway between a rising and a falling signal.
#[derive(Debug, Clone, Copy)]
pub(super) struct Place {
    pub position: f64,
    /// How far it has yet to go.
    pub unsettled: f64,
    /// The width of the range that it could be anywhere in, for all that the log has shown.
    pub doubt: f64,
    pub is_rising: bool,
}

pub(super) struct Follower {
    motion: Motion,
    /// The delay as whole rows ahead, and a share of one more.
    shift: (isize, f64),
    gap: f64,
    seconds: f64,
    /// The least and the greatest place that it can be making for.
    goal: (f64, f64),
    place: Place,
    /// A time between rows, and the share of the way that is left after it.
    decay: (f64, f64),
}

impl Follower {
    /// After `gap` seconds without a signal it forgets where the valve was.
    pub fn new(motion: Motion, gap: f64) -> Self {
        let place = Place { position: f64::NAN, unsettled: 0.0, doubt: 0.0, is_rising: true };
        let shift = ((-motion.delay).floor() as isize, (-motion.delay).rem_euclid(1.0));
        Self { motion, shift, gap, seconds: f64::NEG_INFINITY, goal: (0.0, 0.0), place, decay: (f64::NAN, 0.0) }
    }

    /// The signal that the valve has at a row, which is the row's own next to a gap.
    #[inline]
    fn delayed(&self, rows: &Rows, row: usize) -> f64 {
        let (first, share) = (row.wrapping_add_signed(self.shift.0), self.shift.1);
        let reach = self.gap + 2.0 * self.motion.delay.abs() * rows.step;
        let at = |other: usize| {
            Some(*rows.signal.get(other)?).filter(|_| (rows.seconds[other] - rows.seconds[row]).abs() <= reach)
        };
        let between = at(first).zip(at(first.wrapping_add(1))).map(|(first, next)| first + share * (next - first));
        between.filter(|signal| !signal.is_nan()).unwrap_or(rows.signal[row])
    }

    /// The rows are to be given in their order.
    #[inline]
    pub fn follow(&mut self, rows: &Rows, row: usize) -> Place {
        let (seconds, signal) =
            (rows.seconds[row], if self.motion.delay == 0.0 { rows.signal[row] } else { self.delayed(rows, row) });
        if signal.is_nan() {
            return self.place;
        }
        let (step, half, before) = (seconds - self.seconds, 0.5 * self.motion.backlash, self.goal);
        let is_lost = step > self.gap;
        if is_lost {
            self.goal = (signal - half, signal + half);
        }
        let dragged = |place: f64| place.max(signal - half).min(signal + half);
        self.goal = (dragged(self.goal.0), dragged(self.goal.1));
        if step != self.decay.0 {
            self.decay = (step, if self.motion.lag > 0.0 { (-step / self.motion.lag).exp() } else { 0.0 });
        }
        let (goal, moved) = (0.5 * (self.goal.0 + self.goal.1), self.goal.0 + self.goal.1 - before.0 - before.1);
        let left = if is_lost { 0.0 } else { (self.place.position - goal) * self.decay.1 };
        // Numbers that decay for ever become slow to work with.
        let left = if left.abs() < 1e-9 { 0.0 } else { left };
        let is_rising = if is_lost { signal > 50.0 } else { moved > 0.0 || (moved == 0.0 && self.place.is_rising) };
        let unsettled = left.abs().max((signal - rows.signal[row]).abs());
        self.place = Place { position: goal + left, unsettled, doubt: self.goal.1 - self.goal.0, is_rising };
        self.seconds = seconds;
        self.place
    }
}

/// The signal with each stretch of mere noise replaced by a line. Noise would seem to move the valve, and so add to
/// its backlash.
pub(super) fn without_noise(mut signal: Vec<f64>) -> Vec<f64> {
    /// Second differences have 3 times the variance of first ones in noise, and 2 times or less in a signal that wanders.
    const NOISY: f64 = 2.6;
    /// A reading this many deviations from the mean so far starts a new stretch.
    const MOVE: f64 = 3.5;
    /// A signal that jumps by more than this many percent from row to row is moving.
    const MOST_NOISE: f64 = 1.5;
    let rows = sampled(signal.len().saturating_sub(2));
    let first = robust_deviation(rows.clone().map(|row| signal[row + 1] - signal[row])).unwrap_or(0.0);
    let second = robust_deviation(rows.map(|row| signal[row + 2] - 2.0 * signal[row + 1] + signal[row])).unwrap_or(0.0);
    let noise = first / std::f64::consts::SQRT_2;
    if noise == 0.0 || noise > MOST_NOISE || (second / first).powi(2) < NOISY {
        return signal;
    }
    let (mut start, mut mean, mut count) = (0, f64::NAN, 0.0_f64);
    for row in 0..=signal.len() {
        let is_off = |row: usize| {
            signal.get(row).is_none_or(|own| (own - mean).abs() > MOVE * noise * (1.0 + 1.0 / count).sqrt())
        };
        // One reading alone that is a little off is noise too.
        let is_far = signal.get(row).is_none_or(|own| (own - mean).abs() > 2.0 * MOVE * noise);
        if count > 0.0 && is_off(row) && (is_far || is_off(row + 1)) {
            straighten(&mut signal[start..row], mean, noise);
            (start, count) = (row, 0.0);
        }
        if let Some(own) = signal.get(row).filter(|own| !own.is_nan()) {
            count += 1.0;
            mean = if count == 1.0 { *own } else { mean + (own - mean) / count };
        }
    }
    signal
}

/// Sets a stretch to its least-squares line, or to its mean if it has no clear slope.
fn straighten(stretch: &mut [f64], mean: f64, noise: f64) {
    const CLEAR: f64 = 3.0;
    let read = || (0_u32..).map(f64::from).zip(stretch.iter()).filter(|own| !own.1.is_nan());
    let middle = read().map(|own| own.0).sum::<f64>() / read().count() as f64;
    let spread: f64 = read().map(|own| (own.0 - middle).powi(2)).sum();
    let slope = read().map(|own| (own.0 - middle) * (own.1 - mean)).sum::<f64>() / spread;
    let slope = if slope.abs() * spread.sqrt() > CLEAR * noise { slope } else { 0.0 };
    (0_u32..)
        .zip(stretch)
        .filter(|own| !own.1.is_nan())
        .for_each(|(row, own)| *own = mean + slope * (f64::from(row) - middle));
}
