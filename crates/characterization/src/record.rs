//! The saved form of a valve. Users keep these, so a key never changes its name or meaning.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use valvefit_fitting::{Pchip, Polynomial};

use crate::curve::FactorTable;
use crate::{
    Accuracy, Attributes, Characteristic, CoefficientUnit, Curve, Error, Form, Model, ModelKind, OpeningUnit, Point,
    Valve, Warning, Weights,
};

#[derive(Serialize, Deserialize)]
pub(crate) struct Record<'a> {
    name: Cow<'a, str>,
    source: Cow<'a, str>,
    attributes: Cow<'a, Attributes>,
    opening_unit: OpeningUnit,
    coefficient_unit: CoefficientUnit,
    full_travel: f64,
    points: Vec<Point>,
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    factors: Cow<'a, [FactorTable]>,
    model: ModelRecord,
    formula: Option<Cow<'a, str>>,
    characteristic: Characteristic,
    accuracy: Accuracy,
    warnings: Cow<'a, [Warning]>,
}

pub(crate) type Saved = Record<'static>;

#[derive(Serialize, Deserialize)]
struct ModelRecord {
    kind: ModelKind,
    degree: Option<usize>,
    range: (f64, f64),
    monotone: bool,
    weights: Weights,
    /// Ascending powers of x, for reading. The model is rebuilt from `polynomial`, which loses no digits.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    coefficients: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    parameters: Option<Parameters>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    polynomial: Option<Polynomial>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    knots: Option<Pchip>,
}

#[derive(Serialize, Deserialize, Default)]
struct Parameters {
    kvs: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    leakage: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rangeability: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    exponent: Option<f64>,
    /// The openings at which the valve is closed and fully open.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    travel: Option<(f64, f64)>,
}

impl ModelRecord {
    fn new(model: &Model, weights: Weights) -> Self {
        let parameters = model.law.map(|(kvs, shape)| match model.form {
            Form::Power { closed, open, .. } => {
                Parameters { kvs, exponent: Some(shape), travel: Some((closed, open)), ..Default::default() }
            }
            Form::Exponential(_) => Parameters { kvs, rangeability: Some(shape), ..Default::default() },
            _ => Parameters { kvs, leakage: Some(shape), ..Default::default() },
        });
        Self {
            kind: model.kind,
            degree: model.degree(),
            range: model.range,
            monotone: model.sound,
            weights,
            coefficients: model.polynomial().map(Polynomial::coefficients),
            parameters,
            polynomial: model.polynomial().copied(),
            knots: if let Form::Piecewise(pchip) = &model.form { Some(pchip.clone()) } else { None },
        }
    }

    fn into_model(self) -> Option<Model> {
        let law = self
            .parameters
            .as_ref()
            .and_then(|law| Some((law.kvs, law.leakage.or(law.rangeability).or(law.exponent)?)));
        let model = match self.kind {
            ModelKind::Pchip => Model::interpolating(self.knots?),
            ModelKind::QuickOpening => {
                let ((scale, exponent), (closed, open)) =
                    (law?, self.parameters?.travel.filter(|travel| travel.0 != travel.1)?);
                Model {
                    kind: self.kind,
                    form: Form::Power { scale, closed, open, exponent },
                    range: self.range,
                    sound: true,
                    law,
                }
            }
            kind => Model::fitted(kind, self.polynomial?, self.monotone),
        };
        (model.range == self.range && self.range.0 < self.range.1).then_some(Model {
            sound: self.monotone,
            law,
            ..model
        })
    }
}

impl<'a> Record<'a> {
    pub fn new(valve: &'a Valve) -> Self {
        let curve = &valve.curve;
        Self {
            name: curve.name().into(),
            source: curve.source().into(),
            attributes: Cow::Borrowed(&curve.attributes),
            opening_unit: curve.opening_unit,
            coefficient_unit: curve.coefficient_unit,
            full_travel: curve.full_travel(),
            points: valve.points().collect(),
            factors: Cow::Borrowed(&curve.factors),
            model: ModelRecord::new(&valve.model, valve.weights),
            formula: valve.formula().map(Cow::from),
            characteristic: valve.characteristic,
            accuracy: valve.accuracy,
            warnings: Cow::Borrowed(&curve.warnings),
        }
    }
}

impl TryFrom<Saved> for Valve {
    type Error = Error;

    fn try_from(saved: Saved) -> Result<Self, Error> {
        let (openings, values) = saved.points.iter().map(|point| (point.opening, point.value)).unzip();
        let mut curve = Curve::new(saved.name, openings, values)?
            .with_source(saved.source)
            .with_attributes(saved.attributes.into_owned())
            .with_units(saved.opening_unit, saved.coefficient_unit)
            .with_warnings(saved.warnings.into_owned());
        if saved.full_travel != curve.full_travel() {
            curve = curve.with_full_travel(saved.full_travel)?;
        }
        if let Some(uncertainties) = saved.points.iter().map(|point| point.uncertainty).collect() {
            curve = curve.with_uncertainties(uncertainties)?;
        }
        for table in saved.factors.into_owned() {
            curve = curve.with_factor(table.factor, table.points);
        }
        let weights = saved.model.weights;
        let inside = |model: &Model| model.range.0 >= curve.range.0 && model.range.1 <= curve.range.1;
        Ok(Self {
            model: saved.model.into_model().filter(inside).ok_or(Error::Malformed)?,
            curve,
            weights,
            formula: saved.formula.map(Cow::into_owned),
            characteristic: saved.characteristic,
            accuracy: saved.accuracy,
            excluded: (0..saved.points.len()).filter(|&index| saved.points[index].excluded).collect(),
        })
    }
}
