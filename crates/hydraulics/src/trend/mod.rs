//! A valve's curve and backlash, from the log of the plant that it works in.
//!
//! The valve is taken to follow its signal with a backlash, a lag and a dead time. They are found as those that bring all rows
//! nearest to one smooth curve. The rows at which it has settled then give that curve.
//!
//! ```
//! use valvefit_hydraulics::trend::Log;
//! use valvefit_hydraulics::{FluidSpec, Installation};
//!
//! // Up and down in steps of 5 %, with flows that are those of 2 % less on the way up, and 2 % more on the way down.
//! let steps = (2..=18).map(|step| (step, -2.0)).chain((2..=17).rev().map(|step| (step, 2.0)));
//! let rows: Vec<(f64, f64)> = steps.map(|(step, slack)| (5.0 * f64::from(step), slack)).collect();
//! let seconds = (0..rows.len()).map(|row| 600.0 * row as f64).collect();
//! let (opening, flow) = rows.iter().map(|&(signal, slack)| (signal, 0.3 * (signal + slack))).unzip();
//! let trend = Log::new("FV-1", seconds, opening, flow).characterise(&FluidSpec::default(), &Installation::default())?;
//! assert!((trend.backlash_percent.unwrap() - 4.0).abs() < 0.1);
//! # Ok::<(), valvefit_hydraulics::Error>(())
//! ```

mod coefficient;
mod curve;
mod findings;
mod log;
mod motion;
mod result;
mod screen;
mod search;
mod seat;
mod smooth;
mod steady;

pub use log::Log;
pub use result::{Dropped, Fate, Glimpse, Trend, TrendPoint, ValueUnit};

/// A quantile is taken from no more values than this.
const MOST_SAMPLED: usize = 200_000;

/// The indices of an even sample of this many rows.
fn sampled(count: usize) -> impl Iterator<Item = usize> + Clone {
    // An odd stride does not fall into step with a daily or hourly round.
    (0..count).step_by((count / MOST_SAMPLED) | 1)
}

/// The value that this share of the finite ones lie under.
fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
    let place = (share * values.len().checked_sub(1)? as f64).round() as usize;
    Some(*values.select_nth_unstable_by(place, f64::total_cmp).1)
}

/// The standard deviation of normal values about zero, from their median size.
fn robust_deviation(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    const MEDIAN_SIZE: f64 = 0.6745;
    quantile(values.into_iter().map(f64::abs), 0.5).map(|size| size / MEDIAN_SIZE)
}
