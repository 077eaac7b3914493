//! The saved form of a valve. Users keep these, so a key never changes its name or meaning.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use valvefit_base::{Code, Identity, NominalSize, SizeUnit, say};
use valvefit_fitting::{Pchip, Polynomial};

use crate::curve::FactorTable;
use crate::model::Body;

use crate::segments::{Segment, Segments};
use crate::short::ShortModel;
use crate::table::Table;
use crate::{
    Accuracy, Attributes, CellBlock, Characteristic, Class, CoefficientUnit, Curve, Error, FitOptions, Form, Model,
    ModelKind, OpeningUnit, Point, Valve, Warning, Weights,
};

/// Version 1 did not save the tolerance. An error between points that is this many times the saved
/// error at the points is one that the user cannot have known of.
const HIDDEN_ERROR: f64 = 1.5;

/// Another machine works a saved number out again to within this share.
const SAME_NUMBER: f64 = 1e-6;

#[derive(Serialize, Deserialize)]
pub(crate) struct Record<'a> {
    name: Cow<'a, str>,
    #[serde(default)]
    maker: Option<Cow<'a, str>>,
    #[serde(default)]
    series: Option<Cow<'a, str>>,
    /// `None` if the key is missing, as it is in catalogues that have the size only as an attribute.
    #[serde(default, deserialize_with = "present")]
    dn: Option<Option<f64>>,
    source: Cow<'a, str>,
    /// For reading; it follows from the source and the sheet.
    #[serde(skip_deserializing)]
    file: Cow<'a, str>,
    #[serde(default)]
    sheet: Option<Cow<'a, str>>,
    #[serde(default)]
    cells: Option<CellBlock>,
    /// The source, and those of its duplicates.
    #[serde(default)]
    sources: Vec<Cow<'a, str>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    stated_class: Option<Class>,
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

fn present<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<Option<f64>>, D::Error> {
    Option::deserialize(deserializer).map(Some)
}

pub(crate) type Saved = Record<'static>;

#[derive(Serialize, Deserialize)]
struct ModelRecord {
    kind: ModelKind,
    degree: Option<usize>,
    /// For reading; it follows from the rest.
    #[serde(skip_deserializing)]
    terms: usize,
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
    /// The table's values at both ends, if `polynomial` meets them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ends: Option<(f64, f64)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    segments: Vec<Segment>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    short: Option<ShortModel>,
    /// Format version 1 lacks it.
    #[serde(default)]
    readings: Option<bool>,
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
    fn new(valve: &Valve) -> Self {
        let model = &valve.model;
        let parameters = model.law.map(|(kvs, shape)| match *model.form() {
            Form::Power { closed, open, .. } => {
                Parameters { kvs, exponent: Some(shape), travel: Some((closed, open)), ..Default::default() }
            }
            Form::Exponential(_) => Parameters { kvs, rangeability: Some(shape), ..Default::default() },
            _ => Parameters { kvs, leakage: Some(shape), ..Default::default() },
        });
        Self {
            kind: model.kind,
            degree: model.degree(),
            terms: model.coefficient_count(),
            range: model.range,
            monotone: model.sound,
            weights: valve.weights,
            coefficients: model.polynomial().map(Polynomial::coefficients),
            parameters,
            polynomial: model.polynomial().copied(),
            knots: if let Body::Plain(Form::Piecewise(pchip)) = &model.body { Some(pchip.clone()) } else { None },
            ends: if let [only] = model.segments() { Some(only.ends) } else { None },
            segments: if model.kind == ModelKind::Kneed { model.segments().to_vec() } else { Vec::new() },
            short: model.as_short().cloned(),
            readings: Some(valve.readings),
        }
    }

    fn into_model(self) -> Option<Model> {
        let law = self
            .parameters
            .as_ref()
            .and_then(|law| Some((law.kvs, law.leakage.or(law.rangeability).or(law.exponent)?)));
        let model = match self.kind {
            kind if self.short.is_some() || kind.is_only_short() => {
                Model::short(self.short.filter(|short| short.is_whole() && short.kind() == kind)?, self.monotone)
            }
            ModelKind::Pchip => Model::interpolating(self.knots?),
            ModelKind::QuickOpening => {
                let ((scale, exponent), (closed, open)) =
                    (law?, self.parameters?.travel.filter(|travel| travel.0 != travel.1)?);
                Model {
                    kind: self.kind,
                    body: Body::Plain(Form::Power { scale, closed, open, exponent }),
                    range: self.range,
                    sound: true,
                    law,
                }
            }
            ModelKind::Kneed => Model::pinned(Segments::checked(self.segments)?, self.monotone),
            kind => match (self.polynomial?, self.ends) {
                (polynomial, Some(ends)) => {
                    Model::pinned(Segments::checked(vec![Segment { kind, ends, polynomial }])?, self.monotone)
                }
                (polynomial, None) => Model::fitted(kind, polynomial, self.monotone),
            },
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
            maker: curve.identity.maker().map(Cow::from),
            series: curve.identity.series().map(Cow::from),
            dn: Some(curve.identity.dn()),
            source: curve.source().into(),
            file: curve.file().into(),
            sheet: curve.sheet().map(Cow::from),
            cells: curve.cells(),
            sources: curve.sources().map(Cow::from).collect(),
            stated_class: curve.stated_class(),
            attributes: Cow::Borrowed(&curve.attributes),
            opening_unit: curve.opening_unit,
            coefficient_unit: curve.coefficient_unit,
            full_travel: curve.full_travel(),
            points: valve.points().collect(),
            factors: Cow::Borrowed(curve.factor_tables()),
            model: ModelRecord::new(valve),
            formula: valve.formula().map(Cow::from),
            characteristic: valve.characteristic,
            accuracy: valve.accuracy,
            warnings: Cow::Borrowed(curve.warnings()),
        }
    }
}

impl TryFrom<Saved> for Valve {
    type Error = Error;

    fn try_from(saved: Saved) -> Result<Self, Error> {
        let (openings, values) = saved.points.iter().map(|point| (point.opening, point.value)).unzip();
        let mut curve = Curve::new("", openings, values)?
            .with_source(saved.source)
            .with_cells(saved.sheet.map(Into::into), saved.cells)
            .with_stated_class(saved.stated_class)
            .with_other_sources(saved.sources.into_iter().skip(1).map(Cow::into_owned).collect())
            .with_attributes(saved.attributes.into_owned())
            .with_units(saved.opening_unit, saved.coefficient_unit)
            .with_warnings(saved.warnings.into_owned());
        let saved_size = |dn: f64| NominalSize::new(dn, SizeUnit::Millimetres).map_err(|_| Error::Malformed);
        let size = match saved.dn {
            Some(dn) => dn.map(saved_size).transpose()?,
            None => migrate_size_and_travel(&mut curve, &saved.name),
        };
        let identity = Identity::new(saved.name).with_series(saved.maker.as_deref(), saved.series.as_deref());
        curve.identity = identity.with_size(size);
        let is_stated_beyond_the_usual =
            curve.passed_travel().is_some() && !curve.warnings().iter().any(|warning| warning.is(Code::Overtravel));
        if saved.full_travel != curve.full_travel() || is_stated_beyond_the_usual {
            curve = curve.with_full_travel(saved.full_travel)?;
        }
        if let Some(uncertainties) = saved.points.iter().map(|point| point.uncertainty).collect() {
            curve = curve.with_uncertainties(uncertainties)?;
        }
        for table in saved.factors.into_owned() {
            curve = curve.with_factor(table.factor, table.points);
        }
        let (weights, readings) = (saved.model.weights, saved.model.readings);
        let inside = |model: &Model| model.range.0 >= curve.range.0 && model.range.1 <= curve.range.1;
        let mut valve = Self {
            model: saved.model.into_model().filter(inside).ok_or(Error::Malformed)?,
            curve,
            weights,
            readings: readings.unwrap_or_default(),
            formula: saved.formula.map(Cow::into_owned),
            characteristic: saved.characteristic,
            accuracy: saved.accuracy,
            excluded: (0..saved.points.len()).filter(|&index| saved.points[index].excluded).collect(),
        };
        if !valve.accuracy.is_measured_between() {
            migrate_from_version_1(&mut valve);
        }
        if was_edited(&valve, &saved.points) && !valve.warnings().iter().any(|warning| warning.is(Code::EditedPoints)) {
            valve.curve.warn(say::saved_points_were_edited());
        }
        Ok(valve)
    }
}

/// Whether the points are no longer those that the model was fitted to. The saved errors and fitted values then
/// differ from what the points give.
fn was_edited(valve: &Valve, saved: &[Point]) -> bool {
    let differ = |one: f64, other: f64| (one - other).abs() > SAME_NUMBER * one.abs().max(other.abs()).max(1e-3);
    let has_moved =
        |(now, then): (Point, &Point)| now.fitted.zip(then.fitted).is_some_and(|(now, then)| differ(now, then));
    let kept = || valve.points().filter(|point| !point.excluded);
    let error = |point: Point| Some((point.fitted? / point.value - 1.0).powi(2)).filter(|_| point.value > 0.0);
    let (squares, count) =
        kept().filter_map(error).fold((0.0, 0.0), |(sum, count), square| (sum + square, count + 1.0));
    valve.points().zip(saved).any(has_moved)
        || kept().any(|point| point.fitted.is_none())
        || differ((squares / f64::max(count, 1.0)).sqrt(), valve.accuracy.rms())
}

/// The size of a valve that was saved with only the attribute `dn`. The releases that saved such valves took any
/// number for a size, and rated a valve at its last opening, so the valve is warned of where either went wrong.
fn migrate_size_and_travel(curve: &mut Curve, name: &str) -> Option<NominalSize> {
    if let Some(full) = curve.passed_travel() {
        curve.warn(say::overtravel_in_the_model(curve.opening_unit.at(full), curve.opening_unit.at(curve.range.1)));
    }
    let in_name = NominalSize::find_in(name).ok().flatten().filter(|found| !found.is_a_length).map(|found| found.size);
    let Some(text) = curve.attributes.get("dn") else { return in_name };
    let is_in_doubt = curve.warnings().iter().any(|warning| warning.is(Code::ImplausibleSize));
    let (size, warning) = match NominalSize::parse(text, Some(SizeUnit::Millimetres)) {
        _ if is_in_doubt => (None, None),
        Ok(size) => match in_name.filter(|&in_name| in_name != size) {
            Some(in_name) => (None, Some(say::saved_size_disagrees(size, in_name))),
            None => (Some(size), (!size.is_standard()).then(|| say::size_is_unusual(size))),
        },
        Err(problem) => (None, Some(say::size_not_read(text, problem.to_string()))),
    };
    warning.into_iter().for_each(|warning| curve.warn(warning));
    size
}

/// Adds what version 1 did not record. The model and every saved number stay as they are.
fn migrate_from_version_1(valve: &mut Valve) {
    let defaults = FitOptions::new();
    let options = defaults.model(valve.model.kind).weights(valve.weights).keep_outliers(valve.excluded.is_empty());
    let table = Table::new(&valve.curve, &options);
    valve.readings = table.is_readings();
    valve.accuracy.measure_between(table.gaps(), &valve.model);
    let stated = HIDDEN_ERROR * valve.accuracy.worst_point();
    let is_hidden = valve.accuracy.between_points() > stated.max(defaults.tolerance);
    if let Some(opening) = valve.accuracy.between_opening().filter(|_| is_hidden) {
        let (percent, opening) = (100.0 * valve.accuracy.between_points(), valve.curve.opening_unit.at(opening));
        valve.curve.warn(say::saved_fit_strays_between_points(percent, opening));
    }
}
