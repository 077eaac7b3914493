//! The accuracy of each fitting method on the same tables.

mod paired;
mod terms;
mod trials;

use rayon::prelude::*;
use serde::Serialize;
use valvefit_fitting::{MAX_DEGREE, quantile};

pub use paired::PairedDifference;
pub use terms::{TermsScore, compare_by_terms};
use trials::{Interpolation, Trials};

use crate::{Curve, FitOptions, ModelKind, Weights};

/// A named way of fitting.
#[derive(Debug, Clone, PartialEq)]
pub struct Method {
    name: String,
    way: Way,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Way {
    Fit(FitOptions),
    Interpolation(Interpolation),
}

impl Method {
    /// A method of the caller's own.
    pub fn new(name: impl Into<String>, options: FitOptions) -> Self {
        Self { name: name.into(), way: Way::Fit(options) }
    }

    /// The name in its scores.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// `default` with the given settings, then the paper's quartic, the spreadsheet trendline,
    /// exp(polynomial), the ideal laws, PCHIP, a free polynomial of each degree, straight-line
    /// interpolation and a monotone spline.
    pub fn all(default: &FitOptions) -> Vec<Self> {
        let bare = FitOptions::new().monotone(false).keep_outliers(true);
        let quartic = bare.model(ModelKind::Polynomial).degree(4).weights(Weights::Equal);
        let mut methods = vec![
            Self::new("default", *default),
            Self::new("paper-quartic", quartic.through_origin(true)),
            Self::new("spreadsheet-trendline", quartic),
        ];
        for kind in [ModelKind::LogPolynomial, ModelKind::Linear, ModelKind::EqualPercentage, ModelKind::QuickOpening] {
            methods.push(Self::new(kind.name(), FitOptions::new().tolerance(default.tolerance).model(kind)));
        }
        methods.push(Self::new("pchip", bare.model(ModelKind::Pchip)));
        methods.extend(Self::degrees());
        let rivals = [
            ("linear-interpolation", Interpolation::StraightLines),
            ("monotone-spline", Interpolation::MonotoneSpline),
        ];
        methods.extend(rivals.map(|(name, rival)| Self { name: name.to_owned(), way: Way::Interpolation(rival) }));
        methods
    }

    /// Free polynomials of degree 1 to 20 with relative weights, named `polynomial-1` and so on.
    pub fn degrees() -> Vec<Self> {
        let free = FitOptions::new().monotone(false).keep_outliers(true).model(ModelKind::Polynomial);
        (1..=MAX_DEGREE).map(|degree| Self::new(format!("polynomial-{degree}"), free.degree(degree))).collect()
    }
}

/// One method on one valve. Errors are in percent.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ValveScore {
    /// The method's name.
    pub name: String,
    /// The largest |fit/value − 1| over all values above zero in the model's range, excluded points too.
    pub worst_point: f64,
    /// The mean of the same over the interior points, each predicted by the whole procedure
    /// without it. `None` if there is no such point, or too few remain for the method.
    pub loo: Option<f64>,
    /// Unweighted R².
    pub r_squared: Option<f64>,
    /// How many numbers the model has.
    pub coefficients: usize,
    /// Whether the model runs against a monotone table anywhere.
    pub falling: bool,
    /// Whether it goes below zero.
    pub negative: bool,
    /// The [error between points](crate::Accuracy::between_points).
    pub between_points: f64,
}

impl ValveScore {
    /// The larger of the errors at the points and between them.
    pub fn larger_error(&self) -> f64 {
        self.worst_point.max(self.between_points)
    }
}

/// One method over all the valves that it can fit. Errors are in percent.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MethodScore {
    /// The method's name.
    pub name: String,
    /// How many valves it could fit.
    pub valves: usize,
    /// The median worst-point error.
    pub worst_point_median: Option<f64>,
    /// Its 90th percentile.
    pub worst_point_p90: Option<f64>,
    /// The median left-out error.
    pub loo_median: Option<f64>,
    /// Its 90th percentile.
    pub loo_p90: Option<f64>,
    /// The median R².
    pub r_squared_median: Option<f64>,
    /// The median number of coefficients.
    pub coefficients_median: Option<f64>,
    /// How many models run against their table.
    pub falling: usize,
    /// How many go below zero.
    pub negative: usize,
    /// The median error between points.
    pub between_points_median: Option<f64>,
    /// Its 90th percentile.
    pub between_points_p90: Option<f64>,
    /// Its left-out error against PCHIP's. `None` for PCHIP itself, or if that was not compared.
    pub from_pchip: Option<PairedDifference>,
}

/// The result of [`compare`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// Each method that could fit at least one valve.
    pub methods: Vec<MethodScore>,
    /// For each curve in order, the methods that could fit it.
    pub valves: Vec<Vec<ValveScore>>,
}

/// Scores each method on each curve, on all threads.
pub fn compare(curves: &[&Curve], methods: &[Method]) -> Comparison {
    let score_all = |curve: &&Curve| {
        let trials = Trials::new(curve);
        methods.par_iter().filter_map(|method| trials.score(method)).collect()
    };
    let valves: Vec<Vec<ValveScore>> = curves.par_iter().map(score_all).collect();
    let series = paired::series_numbers(curves);
    let summary = |method: &Method| {
        let scores: Vec<&ValveScore> = valves.iter().flatten().filter(|score| score.name == method.name).collect();
        let quantile = |figure: fn(&ValveScore) -> Option<f64>, share| {
            quantile(&scores.iter().filter_map(|s| figure(s)).collect::<Vec<_>>(), share)
        };
        MethodScore {
            name: method.name.clone(),
            valves: scores.len(),
            worst_point_median: quantile(|score| Some(score.worst_point), 0.5),
            worst_point_p90: quantile(|score| Some(score.worst_point), 0.9),
            loo_median: quantile(|score| score.loo, 0.5),
            loo_p90: quantile(|score| score.loo, 0.9),
            r_squared_median: quantile(|score| score.r_squared, 0.5),
            coefficients_median: quantile(|score| Some(score.coefficients as f64), 0.5),
            falling: scores.iter().filter(|score| score.falling).count(),
            negative: scores.iter().filter(|score| score.negative).count(),
            between_points_median: quantile(|score| Some(score.between_points), 0.5),
            between_points_p90: quantile(|score| Some(score.between_points), 0.9),
            from_pchip: paired::from_pchip(&method.name, &valves, &series),
        }
    };
    Comparison { methods: methods.iter().map(summary).filter(|method| method.valves > 0).collect(), valves }
}
