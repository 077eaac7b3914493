//! One method on one valve: its errors on the whole table, and at each point that is left out in turn.

use valvefit_fitting::Spline;

use super::{Method, ValveScore, Way};
use crate::accuracy::Score;
use crate::fitter::Fitter;
use crate::table::Table;
use crate::{Curve, FitOptions, Trend};

/// A longer table has this many of its points, evenly spread, left out in turn.
const MOST_LEFT_OUT: usize = 64;
/// Fewer are, if the refits would otherwise pass over more points than this.
const MOST_REFITTED_POINTS: usize = 2_000_000;

/// A rival that goes through every point, and that is not among the models.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Interpolation {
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

/// The error at a left-out point; `None` if the fit without it does not reach that far.
type Prediction = Option<f64>;

/// A curve, and its copies that each lack one interior point.
pub(super) struct Trials<'a> {
    curve: &'a Curve,
    left_out: Vec<usize>,
    reduced: Vec<Curve>,
}

impl<'a> Trials<'a> {
    pub fn new(curve: &'a Curve) -> Self {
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

    pub fn score(&self, method: &Method) -> Option<ValveScore> {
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
