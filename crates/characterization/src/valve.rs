use serde::{Deserialize, Serialize};
use valvefit_base::{Code, Identity, NominalSize};
use valvefit_fitting::{Options, fit};

use crate::pipeline::Analysis;
use crate::record::{Record, Saved};
use crate::table::Table;
use crate::{Accuracy, Characteristic, CoefficientUnit, Curve, Error, FitOptions, Model, ModelKind, Warning, Weights};

/// With fewer points than this beyond its coefficients, a fit's residuals say too little of the scatter.
const LEAST_SPARE_POINTS: usize = 4;
/// Openings that differ by this share of the range differ only by the rounding of a step.
const SAME_OPENING: f64 = 1e-9;

/// A fitted and classified valve. It serialises as an entry of the catalogue.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(try_from = "Saved")]
pub struct Valve {
    pub(crate) curve: Curve,
    pub(crate) weights: Weights,
    /// Whether the points were taken for measurements.
    pub(crate) readings: bool,
    pub(crate) model: Model,
    pub(crate) formula: Option<String>,
    pub(crate) characteristic: Characteristic,
    pub(crate) accuracy: Accuracy,
    pub(crate) excluded: Vec<usize>,
}

impl Serialize for Valve {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Record::new(self).serialize(serializer)
    }
}

/// One row of a valve's table beside its model.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// In the table's unit.
    pub opening: f64,
    /// In the table's unit.
    pub value: f64,
    /// The model's value; `None` at an excluded end, which the model does not reach.
    pub fitted: Option<f64>,
    /// Whether the point was left out of the fit.
    pub excluded: bool,
    /// The value's uncertainty, if the table gives one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub uncertainty: Option<f64>,
}

impl Valve {
    #[inline]
    pub(crate) fn new(mut curve: Curve, analysis: Analysis) -> Self {
        let Analysis { weights, model, formula, characteristic, accuracy, readings, excluded, warnings } = analysis;
        let unavailable = weights == Weights::Uncertainty && curve.uncertainties().is_empty();
        let weights = if unavailable { Weights::Relative } else { weights };
        curve.warn_of_all(warnings);
        Self { curve, weights, readings, model, formula, characteristic, accuracy, excluded }
    }

    /// The valve's name.
    #[inline]
    pub fn name(&self) -> &str {
        self.curve.name()
    }

    /// Its maker, series, size and name.
    #[inline]
    pub fn identity(&self) -> &Identity {
        self.curve.identity()
    }

    /// Gives it the maker, the series and the size that it lacks. What it has is never overridden.
    #[must_use]
    pub fn assuming_identity(mut self, maker: Option<&str>, series: Option<&str>, size: Option<NominalSize>) -> Self {
        let known = self.identity();
        let completed = known.clone().with_series(known.maker().or(maker), known.series().or(series));
        self.curve.identity = completed.with_size(known.size().or(size));
        self
    }

    /// Whether its value falls as the opening grows, so that its largest opening is not the fully open valve.
    pub fn is_falling(&self) -> bool {
        self.warnings().iter().any(|warning| warning.is(Code::Falling))
    }

    /// The table, with its source, units, attributes and factors.
    #[inline]
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The table alone, without the warnings of this fit, ready to be fitted again.
    pub fn into_curve(self) -> Curve {
        let is_rated_beyond_travel = self.curve.passed_travel().is_some();
        let curve = self.curve.without_warnings(&crate::review::CODES);
        // Fitting says that again. Where points were left out instead, the warning is the reader's, and stays.
        if is_rated_beyond_travel { curve.without_warnings(&[Code::Overtravel]) } else { curve }
    }

    /// The fitted model.
    #[inline]
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model as an expression in `x`, within 0.01 %; `None` for an interpolating model.
    #[inline]
    pub fn formula(&self) -> Option<&str> {
        self.formula.as_deref()
    }

    /// The class, Kvs and rangeability.
    #[inline]
    pub fn characteristic(&self) -> &Characteristic {
        &self.characteristic
    }

    /// How close the model is to the points.
    #[inline]
    pub fn accuracy(&self) -> &Accuracy {
        &self.accuracy
    }

    /// What reading and fitting had to say.
    #[inline]
    pub fn warnings(&self) -> &[Warning] {
        self.curve.warnings()
    }

    /// Whether it has a warning, or a class that is marginal. The note of a correction is none.
    pub fn needs_a_look(&self) -> bool {
        self.warnings().iter().any(|warning| !warning.is(Code::Corrected)) || self.characteristic().is_marginal()
    }

    /// How many points were left out of the fit.
    #[inline]
    pub fn excluded_count(&self) -> usize {
        self.excluded.len()
    }

    /// The table's rows, in their own order.
    pub fn points(&self) -> impl ExactSizeIterator<Item = Point> + Clone {
        self.curve.openings.iter().zip(&self.curve.values).enumerate().map(|(index, (&opening, &value))| Point {
            opening,
            value,
            fitted: self.model.value(opening).ok(),
            excluded: self.excluded.binary_search(&index).is_ok(),
            uncertainty: self.curve.uncertainties().get(index).copied(),
        })
    }

    /// The value to print in a table: the maker's own figure at an opening that has one, and else the model's, held
    /// between the figures on either side. For readings, and for a model that does not follow its table from end to
    /// end, it is always the model's.
    pub fn tabled_value(&self, opening: f64) -> Result<f64, Error> {
        let value = self.model.value(opening)?;
        let was_edited = self.warnings().iter().any(|warning| warning.is(Code::EditedPoints));
        if self.readings || self.model.segments().is_empty() || was_edited {
            return Ok(value);
        }
        let rounding = SAME_OPENING * (self.model.range.1 - self.model.range.0);
        let points = self.curve.openings.iter().zip(&self.curve.values).enumerate();
        let kept = points.filter(|(index, _)| self.excluded.binary_search(index).is_err()).map(|(_, point)| point);
        let below = kept.clone().filter(|point| *point.0 <= opening + rounding).max_by(|a, b| a.0.total_cmp(b.0));
        let above = kept.filter(|point| *point.0 >= opening - rounding).min_by(|a, b| a.0.total_cmp(b.0));
        Ok(below.zip(above).map_or(value, |((_, &one), (_, &other))| value.clamp(one.min(other), one.max(other))))
    }

    /// Says what the values are, if the table did not. A stated unit is never overridden.
    #[must_use]
    pub fn assuming(mut self, unit: CoefficientUnit) -> Self {
        if self.curve.coefficient_unit == CoefficientUnit::Unknown && unit != CoefficientUnit::Unknown {
            self.curve.coefficient_unit = unit;
            self.curve = self.curve.without_warnings(&[Code::UnknownCoefficient]);
        }
        self
    }

    /// The lower and upper edge of the pointwise confidence band at each opening. It is never below zero.
    ///
    /// A band measures the scatter of readings about a least-squares polynomial. It is `None` for a
    /// maker's table, for any other model, with fewer than four points to spare, and outside the range.
    pub fn confidence_band(&self, openings: &[f64], level: f64) -> Option<Vec<(f64, f64)>> {
        let is_least_squares = self.model.law.is_none() && self.model.segments().is_empty() && !self.model.is_short();
        let needed = self.excluded.len() + self.model.coefficient_count() + LEAST_SPARE_POINTS;
        let has_a_band = self.readings && is_least_squares && self.curve.values.len() >= needed;
        let (kind, polynomial) = (self.model.kind, self.model.polynomial().filter(|_| has_a_band)?);
        let options = FitOptions::new().model(kind).weights(self.weights).keep_outliers(self.excluded.is_empty());
        let table = Table::new(&self.curve, &options);
        let mut options = Options::degree(polynomial.degree()).through_origin(polynomial.is_through_origin());
        if let Some(shape) = table.shape(kind).filter(|_| self.model.sound) {
            options = options.shape(shape);
        }
        let widths = fit(table.samples(kind), &options).ok()?.confidence_band(openings, level)?;
        let edges = |(&x, width): (&f64, f64)| {
            let value = self.model.value(x).ok()?;
            Some(if kind == ModelKind::LogPolynomial {
                (value / width.exp(), value * width.exp())
            } else {
                ((value - width).max(0.0), (value + width).max(0.0))
            })
        };
        openings.iter().zip(widths).map(edges).collect()
    }
}
