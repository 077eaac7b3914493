use serde::Serialize;
use valvefit_base::say;
use valvefit_characterization::Warning;
use valvefit_fitting::Fit;

/// A plain least-squares fit as it is reported.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PolyfitReport {
    /// The group's name.
    pub name: String,
    /// The degree.
    pub degree: usize,
    /// Ascending powers of the user's x, from x⁰.
    pub coefficients: Vec<f64>,
    /// One for each coefficient; `None` when no point is to spare.
    pub standard_errors: Vec<Option<f64>>,
    /// At each point, in row order.
    pub fitted: Vec<f64>,
    /// On n − p degrees of freedom.
    pub residual_sd: Option<f64>,
    /// About the mean or, through the origin, about zero.
    pub r_squared: Option<f64>,
    /// The root mean square of the leave-one-out errors.
    pub loo_rms: Option<f64>,
    /// Cautions.
    pub warnings: Vec<Warning>,
}

impl PolyfitReport {
    /// Describes the fit to these points.
    pub fn new(name: impl Into<String>, x: &[f64], y: &[f64], fit: &Fit) -> Self {
        let count = fit.coefficients().len();
        let squares: Option<f64> = fit.leave_one_out().into_iter().map(|error| Some(error?.powi(2))).sum();
        let constrained = fit.is_constrained().then(say::constraint_binds);
        Self {
            name: name.into(),
            degree: fit.degree(),
            coefficients: fit.coefficients().to_vec(),
            standard_errors: fit
                .standard_errors()
                .map_or(vec![None; count], |errors| errors.into_iter().map(Some).collect()),
            fitted: fit.fitted().to_vec(),
            residual_sd: fit.residual_sd(),
            r_squared: fit.r_squared(),
            loo_rms: squares.map(|sum| (sum / fit.fitted().len() as f64).sqrt()),
            warnings: [constrained, reversal(x, y, fit), cancellation(x, fit)].into_iter().flatten().collect(),
        }
    }
}

/// Warns of a fit that turns although the data does not.
fn reversal(x: &[f64], y: &[f64], fit: &Fit) -> Option<Warning> {
    let mut points: Vec<(f64, f64)> = x.iter().copied().zip(y.iter().copied()).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let sign = [1.0, -1.0].into_iter().find(|sign| points.is_sorted_by(|a, b| sign * (b.1 - a.1) >= 0.0))?;
    let scale = y.iter().fold(0.0, |most, y| y.abs().max(most));
    let breaks = fit.polynomial().breaks();
    let against = breaks.windows(2).find(|pair| sign * (fit.value(pair[1]) - fit.value(pair[0])) < -1e-9 * scale)?;
    Some(if sign > 0.0 {
        say::polynomial_falls(against[0], against[1])
    } else {
        say::polynomial_rises(against[0], against[1])
    })
}

/// Warns when the coefficients, evaluated in double precision, no longer give the fitted values.
fn cancellation(x: &[f64], fit: &Fit) -> Option<Warning> {
    let horner = |x: f64| fit.coefficients().iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient);
    let error = x.iter().zip(fit.fitted()).fold(0.0, |most, (&x, fitted)| (horner(x) - fitted).abs().max(most));
    let scale = fit.fitted().iter().fold(0.0, |most, fitted| fitted.abs().max(most));
    (error > 1e-8 * scale).then(|| say::powers_cancel(error))
}
