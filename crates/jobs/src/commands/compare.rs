use std::io::Write;

use serde::Serialize;
use valvefit_base::{Column, Identity, columns as column};
use valvefit_characterization::{Curve, Method, MethodScore, ValveScore, compare};
use valvefit_io::{Failure, ResultTable, Value};

use crate::error::{Outcome, nothing};
use crate::journal::Subject;
use crate::request::{IDENTITY, identity_values, write_pretty};
use crate::{Answer, Journal, Request, ValveSettings};

/// The methods that matter most: the default, interpolation, and the usual trendlines.
const LEADING: [&str; 6] =
    ["default", "pchip", "monotone-spline", "linear-interpolation", "spreadsheet-trendline", "paper-quartic"];

const VALVE_COLUMNS: [Column; 9] = [
    column::VALVE,
    column::METHOD,
    column::WORST_POINT,
    column::LOO,
    column::R_SQUARED,
    column::COEFFICIENTS,
    column::FALLING,
    column::NEGATIVE,
    column::BETWEEN_POINTS,
];
const METHOD_COLUMNS: [Column; 12] = [
    column::NAME,
    column::VALVES,
    column::WORST_POINT_MEDIAN,
    column::WORST_POINT_P90,
    column::LOO_MEDIAN,
    column::LOO_P90,
    column::R_SQUARED_MEDIAN,
    column::COEFFICIENTS_MEDIAN,
    column::FALLING,
    column::NEGATIVE,
    column::BETWEEN_POINTS_MEDIAN,
    column::BETWEEN_POINTS_P90,
];

/// Accuracy of each fitting method on your tables
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct CompareRequest {
    /// A row for each valve and method, instead of each method over all valves
    #[arg(long)]
    pub each: bool,
    /// Puts the methods that matter most first. If `Some(true)`, the others are left out.
    #[arg(skip)]
    pub leading_only: Option<bool>,
    /// Compare only tables with at least this many points
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub min_points: usize,
    /// Compare only tables that never fall
    #[arg(long)]
    pub rising_only: bool,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
}

/// The scores of one valve.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ComparedValve {
    /// The valve's maker, series, size and name.
    #[serde(flatten)]
    pub identity: Identity,
    /// The valve's name.
    #[serde(skip)]
    pub name: String,
    /// Its file.
    pub source: String,
    /// One for each method.
    pub methods: Vec<ValveScore>,
}

/// The scores of the methods.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CompareResult {
    /// Of the errors.
    pub unit: &'static str,
    /// Over all valves.
    pub methods: Vec<MethodScore>,
    /// For each valve.
    pub valves: Vec<ComparedValve>,
    /// The files and valves that could not be read.
    pub failures: Vec<Failure>,
    #[serde(skip)]
    each: bool,
}

fn never_falls(curve: &Curve) -> bool {
    let mut points: Vec<(&f64, &f64)> = curve.openings().iter().zip(curve.values()).collect();
    points.sort_by(|a, b| a.0.total_cmp(b.0));
    points.is_sorted_by_key(|point| point.1)
}

fn valve_row<'a>(valve: &'a Identity, score: &'a ValveScore) -> Vec<Value<'a>> {
    let scores = [
        valve.name().into(),
        (&score.name).into(),
        score.worst_point.into(),
        score.loo.into(),
        score.r_squared.into(),
        score.coefficients.into(),
        score.falling.into(),
        score.negative.into(),
        score.between_points.into(),
    ];
    scores.into_iter().chain(identity_values(valve)).collect()
}

fn method_row(method: &MethodScore) -> Vec<Value<'_>> {
    vec![
        (&method.name).into(),
        method.valves.into(),
        method.worst_point_median.into(),
        method.worst_point_p90.into(),
        method.loo_median.into(),
        method.loo_p90.into(),
        method.r_squared_median.into(),
        method.coefficients_median.into(),
        method.falling.into(),
        method.negative.into(),
        method.between_points_median.into(),
        method.between_points_p90.into(),
    ]
}

impl Request for CompareRequest {
    const NAME: &'static str = "compare";
    type Output = CompareResult;

    fn run(&self, journal: &mut Journal) -> Outcome<CompareResult> {
        let listing = self.valves.list(journal, &[])?;
        let tables = self.valves.read(journal, &listing).unfitted();
        journal.fail_inputs(&tables.failures);
        let is_wanted =
            |curve: &&Curve| curve.values().len() >= self.min_points && (!self.rising_only || never_falls(curve));
        let curves: Vec<&Curve> = tables.curves.iter().filter(is_wanted).collect();
        if curves.is_empty() {
            return Err(nothing("there is no table to compare on"));
        }
        curves.iter().for_each(|curve| journal.warn(Subject::Valve(curve.identity()), curve.warnings()));
        let mut methods = Method::all(&self.valves.fitting.options()?);
        if let Some(leading_only) = self.leading_only {
            let place = |method: &Method| LEADING.iter().position(|name| *name == method.name());
            methods.retain(|method| !leading_only || place(method).is_some());
            methods.sort_by_key(|method| place(method).unwrap_or(LEADING.len()));
        }
        let comparison = compare(&curves, &methods);
        let compared = |(curve, methods): (&&Curve, _)| ComparedValve {
            identity: curve.identity().clone(),
            name: curve.name().to_owned(),
            source: curve.source().to_owned(),
            methods,
        };
        let valves = curves.iter().zip(comparison.valves).map(compared).collect();
        Ok(CompareResult {
            unit: "percent",
            methods: comparison.methods,
            valves,
            failures: tables.failures,
            each: self.each,
        })
    }
}

impl Answer for CompareResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        if !self.each {
            return ResultTable::of(METHOD_COLUMNS, &self.methods, |&method| method_row(method));
        }
        let rows = self.valves.iter().flat_map(|valve| valve.methods.iter().map(|score| (&valve.identity, score)));
        ResultTable::of(VALVE_COLUMNS.into_iter().chain(IDENTITY), rows, |&(valve, score)| valve_row(valve, score))
    }
}
