use serde::{Deserialize, Serialize};

use crate::envelope::{Evaluate, Gap, worst_between};
use crate::table::Table;

/// Errors are capped here, so that their squares stay finite and can be saved.
pub(crate) const HUGE: f64 = 1e75;
/// A smaller error between points is only the rounding of the arithmetic.
pub(crate) const ROUNDING: f64 = 1e-12;

/// How close a model is to its table, at the points and between them. Errors are fractions, not percent.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Accuracy {
    worst_point: f64,
    worst_opening: f64,
    rms: f64,
    r_squared: Option<f64>,
    within_tolerance: bool,
    /// Format version 1 lacks it; it is then worked out on loading.
    #[serde(default)]
    between_points: Option<f64>,
    #[serde(default)]
    between_opening: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kvs_error: Option<f64>,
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
}

/// What a model's residuals at the points of a table add up to.
pub(crate) struct Residuals {
    /// The largest relative error at a value above zero, and its opening.
    pub worst_point: (f64, f64),
    /// The worst error, counting that at values of zero too.
    pub worst: f64,
    /// The mean square of the relative errors at values above zero.
    pub mean_square: f64,
    /// The sums of squares of the residuals, and of the values about their mean.
    pub unexplained: f64,
    pub total: f64,
}

impl Score {
    /// The score at the points, with no figures for a search.
    pub fn of(residuals: &Residuals, tolerance: f64) -> Self {
        let &Residuals { worst_point: (worst_point, worst_opening), worst, mean_square, unexplained, total } =
            residuals;
        let accuracy = Accuracy {
            worst_point,
            worst_opening,
            rms: mean_square.sqrt(),
            r_squared: (total > 0.0).then(|| 1.0 - unexplained / total),
            within_tolerance: worst <= tolerance,
            between_points: None,
            between_opening: None,
            kvs_error: None,
        };
        Self { accuracy, worst, miss: worst, squares: 0.0 }
    }

    /// Adds the largest error between points with its opening, and the model's and the table's value at the open end.
    pub fn completed(mut self, between: Option<(f64, f64)>, at_the_open_end: Option<(f64, f64)>) -> Self {
        self.accuracy.set_between(between);
        self.accuracy.kvs_error = at_the_open_end.map(|(fitted, stated)| (fitted / stated - 1.0).clamp(-HUGE, HUGE));
        self
    }

    /// The score at the points and between them.
    pub fn whole(table: &Table, model: &impl Evaluate) -> Self {
        let at = |opening: f64| model.at_each([opening])[0];
        let at_the_open_end = table.open_end().map(|(opening, stated)| (at(opening), stated));
        Self::new(table, at).completed(worst_between(table.gaps(), ROUNDING, model), at_the_open_end)
    }

    /// The score at the points alone.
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
        let (worst_point, mean_square) = ((worst_point, worst_opening), relative / f64::max(count, 1.0));
        let residuals = Residuals { worst_point, worst, mean_square, unexplained: absolute, total };
        Self { miss, squares, ..Self::of(&residuals, table.options.tolerance) }
    }

    /// Schwarz's information criterion of a model with this score; lower is better.
    pub fn criterion(&self, table: &Table, coefficients: usize) -> f64 {
        let n = table.kept as f64;
        n * self.squares.ln() + coefficients as f64 * n.ln().max(2.0)
    }
}

impl Accuracy {
    pub(crate) fn measure_between(&mut self, gaps: &[Gap], model: &impl Evaluate) {
        self.set_between(worst_between(gaps, ROUNDING, model));
    }

    fn set_between(&mut self, worst: Option<(f64, f64)>) {
        self.between_points = Some(worst.map_or(0.0, |worst| worst.0.min(HUGE)));
        self.between_opening = worst.map(|worst| worst.1);
    }

    pub(crate) fn is_measured_between(&self) -> bool {
        self.between_points.is_some()
    }

    /// How far the model goes, between the table's points, outside all of three curves through them:
    /// straight lines, PCHIP, and PCHIP of the logarithm. It is relative to the nearest of those, and
    /// taken at nine even steps inside each interval whose ends are above zero.
    pub fn between_points(&self) -> f64 {
        self.between_points.unwrap_or(0.0)
    }

    /// The opening at which that error occurs; `None` if there is no such error.
    pub fn between_opening(&self) -> Option<f64> {
        self.between_opening
    }

    /// The larger of the errors at the points and between them.
    pub fn larger_error(&self) -> f64 {
        self.worst_point.max(self.between_points())
    }

    /// Kvs over the table's own figure at its open end, less 1. `None` for a table that turns, and for a valve that
    /// was saved without it.
    pub fn kvs_error(&self) -> Option<f64> {
        self.kvs_error
    }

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

    /// Whether every point is within the tolerance that was asked for. It says nothing of [`Accuracy::between_points`].
    pub fn within_tolerance(&self) -> bool {
        self.within_tolerance
    }
}
