//! Bench readings reduced to Kv and ζ by GB/T 30832-2014 or ISO 9644 (GB/T 18688).
//!
//! ```
//! use valvefit_hydraulics::flowtest::{Bench, Reading, Run, Standard};
//!
//! let readings = [(41.44, 25.4, 4.2), (36.36, 19.4, 3.2), (28.99, 12.2, 2.1)].map(|(flow, bench, pipe)| {
//!     let mut reading = Reading::new(flow, bench);
//!     reading.pipe_dp_kpa = Some(pipe);
//!     reading
//! });
//! let test = Bench::new(Standard::Gbt30832).reduce(&Run::new("gate", readings.to_vec()))?;
//! assert!((test.kv - 90.5).abs() < 0.1);
//! # Ok::<(), valvefit_hydraulics::Error>(())
//! ```

mod declared;
mod input;
mod limit;
mod points;
mod reduce;
mod rig;
mod rules;
mod uncertainty;

pub use declared::{Agreement, Declared};
pub use input::{Bench, PipeLoss, Reading, Run, Standard, Sweep};
pub use limit::RuleCheck;
pub use points::FlowPoint;
pub use reduce::{FlowTest, RowError};
pub use rig::Rig;
pub use uncertainty::{Accuracies, Contribution};

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// The least and the greatest.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values.into_iter().map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The sample standard deviation; zero for a single value.
fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len().max(2) - 1) as f64).sqrt()
}

/// c and n of the least-squares power law y = c·xⁿ, on logarithms.
fn power_law(points: impl Iterator<Item = (f64, f64)>) -> Result<(f64, f64), crate::Error> {
    use valvefit_fitting::{Options, Samples, fit};
    let (x, y): (Vec<f64>, Vec<f64>) = points.map(|(x, y)| (x.ln(), y.ln())).unzip();
    let line = fit(Samples::new(&x, &y), &Options::degree(1)).map_err(valvefit_characterization::Error::from)?;
    Ok((line.coefficients()[0].exp(), line.coefficients()[1]))
}
