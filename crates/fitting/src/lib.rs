//! Least squares in polynomials that are orthogonal over the data, up to degree 20.
//!
//! There are three ways in, all on one kernel:
//!
//! - [`fit`] and [`fit_each`] work in 32-digit arithmetic and return a [`Fit`] with its statistics.
//! - [`fit_batch`] works in `f64` and returns only the polynomials, for very many curves.
//! - [`Kernel`] gives every degree of each curve from one pass, for callers that choose a model.
//!   [`Pinned`] poses it the problem of a fit that meets both ends exactly.
//!
//! [`Minimax`] gives instead the formula of a few terms whose largest relative error is least.
//!
//! ```
//! use valvefit_fitting::{Options, Samples, fit};
//!
//! let line = fit(Samples::new(&[0.0, 50.0, 100.0], &[0.0, 20.0, 40.0]), &Options::degree(1))?;
//! assert!((line.coefficients()[1] - 0.4).abs() < 1e-15);
//! # Ok::<(), valvefit_fitting::Error>(())
//! ```

mod band_scan;
mod batch;
mod bernstein;
mod elementary;
mod error;
mod expansion;
mod fit;
mod intake;
mod kernel;
mod lanes;
mod limit;
mod linked;
mod median;
mod minimax;
mod monotone;
mod nearest;
mod options;
mod pchip;
mod pinned;
mod polynomial;
mod recurrence;
mod roots;
mod rounding;
mod samples;
mod series;
mod simplex;
mod spline;

pub use batch::{Batch, Powers, fit_batch, fit_powers};
pub use error::Error;
pub use expansion::Expansion;
pub use fit::{Fit, fit, fit_each};
pub use kernel::Kernel;
pub use limit::Limits;
pub use linked::{Link, Linked};
pub use median::{median_interval, quantile};
pub use minimax::{Band, Family, Minimax};
pub use monotone::{Direction, Monotone};
pub use options::Options;
pub use pchip::Pchip;
pub use pinned::Pinned;
pub use polynomial::Polynomial;
pub use roots::crossings;
pub use rounding::{Allowance, Rounded};
pub use samples::Samples;
pub use spline::Spline;
// For the other crates of valvefit, which judge fits in vector lanes.
#[doc(hidden)]
pub use {
    elementary::{exponentiate, take_logarithms},
    lanes::{MOST_LANES, Plain as Lanes},
};

/// The highest degree that can be fitted.
pub const MAX_DEGREE: usize = 20;

const MAX_TERMS: usize = MAX_DEGREE + 1;
