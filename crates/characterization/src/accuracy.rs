use serde::{Deserialize, Serialize};

use crate::table::Table;

/// Errors are capped here, so that their squares stay finite and can be saved.
const HUGE: f64 = 1e75;

/// How close a model is to the points that it was fitted to. Errors are fractions, not percent.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Accuracy {
    worst_point: f64,
    worst_opening: f64,
    rms: f64,
    r_squared: Option<f64>,
    within_tolerance: bool,
}

/// An accuracy, and the figure by which the search compares models.
#[derive(Clone, Copy)]
pub(crate) struct Score {
    pub accuracy: Accuracy,
    /// The worst error, counting that at values of zero too.
    pub worst: f64,
    /// What the search holds against the tolerance. Where points have uncertainties, a residual
    /// equal to its point's uncertainty counts as just on the tolerance.
    pub miss: f64,
    /// Σ w·r², on one scale for all families.
    pub squares: f64,
    /// Whether the degree was held down so as not to follow noise.
    pub limited: bool,
}

impl Score {
    pub fn new(table: &Table, model: impl Fn(f64) -> f64) -> Self {
        let (mut worst_point, mut worst_opening, mut worst, mut miss) = (0.0, table.x[0], 0.0_f64, 0.0_f64);
        let (mut relative, mut count, mut absolute, mut squares) = (0.0, 0.0, 0.0, 0.0);
        let mean = table.points().map(|point| point.1).sum::<f64>() / table.kept as f64;
        let mut total = 0.0;
        for (x, y, weight) in table.points() {
            let residual = (model(x) - y).abs().min(HUGE);
            let error = (residual / if y > 0.0 { y } else { table.zero_scale }).min(HUGE);
            if y > 0.0 {
                if error > worst_point {
                    (worst_point, worst_opening) = (error, x);
                }
                relative += error * error;
                count += 1.0;
            }
            worst = worst.max(error);
            miss = miss.max(if table.uncertain { table.options.tolerance * residual * weight.sqrt() } else { error });
            absolute += residual * residual;
            squares += weight * residual * residual;
            total += (y - mean) * (y - mean);
        }
        let accuracy = Accuracy {
            worst_point,
            worst_opening,
            rms: (relative / f64::max(count, 1.0)).sqrt(),
            r_squared: (total > 0.0).then(|| 1.0 - absolute / total),
            within_tolerance: worst <= table.options.tolerance,
        };
        Self { accuracy, worst, miss, squares, limited: false }
    }
}

impl Accuracy {
    /// The largest |fit/value − 1| over the values above zero that were not excluded.
    pub fn worst_point(&self) -> f64 {
        self.worst_point
    }

    /// The opening at which that error occurs.
    pub fn worst_opening(&self) -> f64 {
        self.worst_opening
    }

    /// The root mean square of the same errors.
    pub fn rms(&self) -> f64 {
        self.rms
    }

    /// Unweighted R² about the mean; `None` if all values are equal.
    pub fn r_squared(&self) -> Option<f64> {
        self.r_squared
    }

    /// Whether every point is within the tolerance that was asked for.
    pub fn within_tolerance(&self) -> bool {
        self.within_tolerance
    }
}
