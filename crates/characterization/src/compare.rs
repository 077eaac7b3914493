//! The accuracy of each fitting method on the same tables.

use rayon::prelude::*;
use serde::Serialize;
use valvefit_fitting::{MAX_DEGREE, Spline};

use crate::accuracy::Score;
use crate::fitter::Fitter;
use crate::table::Table;
use crate::{Curve, FitOptions, ModelKind, Trend, Weights};

/// A longer table has this many of its points, evenly spread, left out in turn.
const MOST_LEFT_OUT: usize = 64;
/// Fewer are, if the refits would otherwise pass over more points than this.
const MOST_REFITTED_POINTS: usize = 2_000_000;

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

/// A rival that goes through every point, and that is not among the models.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Interpolation {
    StraightLines,
    MonotoneSpline,
}

impl Interpolation {
    /// The curve, as a function of an opening inside the table.
    fn through(self, table: &Table) -> Option<Box<dyn Fn(f64) -> f64>> {
        let (x, y) = table.means();
        let spline = Spline::new(&x, &y).ok()?;
        Some(match self {
            Self::MonotoneSpline => Box::new(move |opening| spline.value(opening)),
            Self::StraightLines => Box::new(move |opening| {
                let i = x.partition_point(|&x| x <= opening).clamp(1, x.len() - 1);
                let share = (opening - x[i - 1]) / (x[i] - x[i - 1]);
                (1.0 - share) * y[i - 1] + share * y[i]
            }),
        })
    }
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
    let summary = |method: &Method| {
        let scores: Vec<&ValveScore> = valves.iter().flatten().filter(|score| score.name == method.name).collect();
        let quantile = |figure: fn(&ValveScore) -> Option<f64>, share| {
            quantile(scores.iter().filter_map(|s| figure(s)).collect(), share)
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
        }
    };
    Comparison { methods: methods.iter().map(summary).filter(|method| method.valves > 0).collect(), valves }
}

/// Linear interpolation between order statistics.
fn quantile(mut numbers: Vec<f64>, share: f64) -> Option<f64> {
    numbers.sort_by(f64::total_cmp);
    let rank = share * numbers.len().checked_sub(1)? as f64;
    let (below, above) = (numbers[rank.floor() as usize], numbers[rank.ceil() as usize]);
    Some(below + (above - below) * rank.fract())
}

/// The error at a left-out point; `None` if the fit without it does not reach that far.
type Prediction = Option<f64>;

/// A curve, and its copies that each lack one interior point.
struct Trials<'a> {
    curve: &'a Curve,
    left_out: Vec<usize>,
    reduced: Vec<Curve>,
}

impl<'a> Trials<'a> {
    fn new(curve: &'a Curve) -> Self {
        let (low, high) = curve.range;
        let interior = |&i: &usize| curve.values[i] > 0.0 && curve.openings[i] > low && curve.openings[i] < high;
        let candidates: Vec<usize> = (0..curve.values.len()).filter(interior).collect();
        let count = candidates.len().min(MOST_LEFT_OUT).min((MOST_REFITTED_POINTS / curve.values.len()).max(2));
        let left_out: Vec<usize> =
            (0..count).map(|k| candidates[(2 * k + 1) * candidates.len() / (2 * count)]).collect();
        let without = |&index: &usize| curve.without_point(index);
        Self { curve, reduced: left_out.iter().map(without).collect(), left_out }
    }

    /// In percent; `None` for a point beyond those that the fit kept.
    fn error(&self, table: &Table, model: impl Fn(f64) -> f64, index: usize) -> Option<f64> {
        let ((low, high), opening) = (table.range(), self.curve.openings[index]);
        let error = || (100.0 * (model(opening) / self.curve.values[index] - 1.0).abs()).min(f64::MAX.sqrt());
        (low..=high).contains(&opening).then(error)
    }

    /// The figures that a curve through the whole table gives by itself.
    fn score_whole(&self, method: &Method, table: &Table, model: impl Fn(f64) -> f64) -> ValveScore {
        let positive = (0..self.curve.values.len()).filter(|&i| self.curve.values[i] > 0.0);
        let accuracy = Score::whole(table, &model).accuracy;
        ValveScore {
            name: method.name.clone(),
            worst_point: positive.filter_map(|i| self.error(table, &model, i)).fold(0.0, f64::max),
            loo: None,
            r_squared: accuracy.r_squared(),
            coefficients: table.distinct,
            falling: false,
            negative: false,
            between_points: 100.0 * accuracy.between_points(),
        }
    }

    /// The score, and what the method makes of each left-out point: `None` if it fails without that point.
    fn fitted(&self, method: &Method, options: &FitOptions) -> Option<(ValveScore, Vec<Option<Prediction>>)> {
        let mut fitter = Fitter::new(options);
        let whole = fitter.fit(std::slice::from_ref(self.curve), |_, table, model| ValveScore {
            coefficients: model.coefficient_count(),
            falling: table.trend != Trend::Turning && model.flaws(table.direction().sign()).reversal.is_some(),
            negative: model.flaws(table.direction().sign()).negative.is_some(),
            ..self.score_whole(method, table, |x| model.at(x))
        });
        let score = whole.into_iter().next()?.ok()?;
        let refits =
            fitter.fit(&self.reduced, |trial, table, model| self.error(table, |x| model.at(x), self.left_out[trial]));
        Some((score, refits.into_iter().map(Result::ok).collect()))
    }

    /// The same for an interpolation.
    fn interpolated(&self, method: &Method, rival: Interpolation) -> Option<(ValveScore, Vec<Option<Prediction>>)> {
        let options = FitOptions::new().keep_outliers(true);
        let predict = |(reduced, &index): (&Curve, &usize)| {
            let table = Table::new(reduced, &options);
            Some(self.error(&table, rival.through(&table)?, index))
        };
        let table = Table::new(self.curve, &options);
        let score = self.score_whole(method, &table, rival.through(&table)?);
        Some((score, self.reduced.iter().zip(&self.left_out).map(predict).collect()))
    }

    fn score(&self, method: &Method) -> Option<ValveScore> {
        let (score, predictions) = match method.way {
            Way::Fit(options) => self.fitted(method, &options)?,
            Way::Interpolation(rival) => self.interpolated(method, rival)?,
        };
        let predictions: Option<Vec<Prediction>> = predictions.into_iter().collect();
        let errors: Vec<f64> = predictions.into_iter().flatten().flatten().collect();
        Some(ValveScore {
            loo: (!errors.is_empty()).then(|| errors.iter().sum::<f64>() / errors.len() as f64),
            ..score
        })
    }
}
