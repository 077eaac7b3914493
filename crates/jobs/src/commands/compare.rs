use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;
use valvefit_base::{Column, Identity, columns as column};
use valvefit_characterization::{
    Comparison, Curve, FitOptions, Method, MethodScore, Terms, TermsScore, ValveScore, compare, compare_by_terms,
};
use valvefit_io::{CsvStyle, Failure, ResultTable, Value};
use valvefit_report::{Figure, LEADING_METHODS, comparison_latex};

use crate::error::{Outcome, nothing};
use crate::journal::Subject;
use crate::request::{IDENTITY, identity_values, write_pretty};
use crate::source::{check_outputs, ends_in};
use crate::{Answer, CsvSettings, Image, Journal, Request, ValveSettings};

/// The outputs that are made for a paper.
const FOR_A_PAPER: [&str; 4] = ["svg", "pdf", "png", "tex"];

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
const METHOD_COLUMNS: [Column; 15] = [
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
    column::LOO_LESS_PCHIP,
    column::LOO_LESS_PCHIP_LOW,
    column::LOO_LESS_PCHIP_HIGH,
];
const TERMS_COLUMNS: [Column; 8] = [
    column::NAME,
    column::TERMS,
    column::VALVES,
    column::LARGER_ERROR_MEDIAN,
    column::LARGER_ERROR_P90,
    column::LOO_MEDIAN,
    column::LOO_P90,
    column::FALLING,
];

/// Accuracy of each fitting method on your tables
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct CompareRequest {
    /// A row for each valve and method, instead of each method over all valves
    #[arg(long)]
    pub each: bool,
    /// Error against the number of terms instead, on the same valves
    #[arg(long, conflicts_with = "each")]
    pub by_terms: bool,
    /// Save figures (.svg, .pdf, .png), LaTeX tables (.tex) or the table (.csv, .xlsx); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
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
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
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
    /// Error against the number of terms. It is empty unless it, or an output for a paper, was asked for.
    pub by_terms: Vec<TermsScore>,
    #[serde(skip)]
    rows: Rows,
}

/// What the result's table has a row for.
#[derive(Debug, Clone, Copy)]
enum Rows {
    Methods,
    Valves,
    Terms,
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
        method.from_pchip.map(|paired| paired.median).into(),
        method.from_pchip.and_then(|paired| paired.low).into(),
        method.from_pchip.and_then(|paired| paired.high).into(),
    ]
}

fn terms_row(score: &TermsScore) -> Vec<Value<'_>> {
    let errors = [score.larger_error_median, score.larger_error_p90, score.loo_median, score.loo_p90].map(Value::from);
    [(&score.name).into(), score.terms.into(), score.valves.into()]
        .into_iter()
        .chain(errors)
        .chain([score.falling.into()])
        .collect()
}

fn is_for_a_paper(path: &Path) -> bool {
    FOR_A_PAPER.iter().any(|ending| ends_in(path, ending))
}

fn save_for_a_paper(
    journal: &Journal,
    path: &Path,
    comparison: &Comparison,
    by_terms: &[TermsScore],
    own: &str,
) -> Outcome {
    match Image::NAMES.iter().find(|name| ends_in(path, name)).and_then(|name| name.parse::<Image>().ok()) {
        Some(image) => journal.save(path, image.of(&Figure::of_comparison(comparison, by_terms, own))?.0),
        None => journal.save(path, comparison_latex(comparison, by_terms, own)?),
    }
}

impl Request for CompareRequest {
    const NAME: &'static str = "compare";
    type Output = CompareResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<CompareResult> {
        check_outputs(&self.output, &FOR_A_PAPER)?;
        let listing = self.valves.list(journal, &self.output)?;
        let tables = self.valves.read(journal, &listing).unfitted();
        journal.fail_inputs(&tables.failures);
        let is_wanted =
            |curve: &&Curve| curve.values().len() >= self.min_points && (!self.rising_only || never_falls(curve));
        let curves: Vec<&Curve> = tables.curves.iter().filter(is_wanted).collect();
        if curves.is_empty() {
            return Err(nothing("there is no table to compare on"));
        }
        curves.iter().for_each(|curve| journal.warn(Subject::Valve(curve.identity()), curve.warnings()));
        let fitting = self.valves.fitting()?;
        let mut methods = Method::all(&fitting.options()?);
        if let Some(leading_only) = self.leading_only {
            let place = |method: &Method| LEADING_METHODS.iter().position(|name| *name == method.name());
            methods.retain(|method| !leading_only || place(method).is_some());
            methods.sort_by_key(|method| place(method).unwrap_or(LEADING_METHODS.len()));
        }
        let comparison = compare(&curves, &methods);
        let has_a_paper = self.output.iter().any(|path| is_for_a_paper(path));
        let by_terms = if self.by_terms || has_a_paper { compare_by_terms(&curves) } else { Vec::new() };
        if self.by_terms && by_terms.is_empty() {
            return Err(nothing("no table has enough points to compare numbers of terms on"));
        }
        let own = match fitting.terms {
            Some(Terms::AtMost(terms)) => format!("valvefit, {terms} terms"),
            Some(_) => "valvefit, fewest terms".to_owned(),
            None if fitting.options()? == FitOptions::new() => "valvefit".to_owned(),
            None => "valvefit, other options".to_owned(),
        };
        let compared = |(curve, methods): (&&Curve, _)| ComparedValve {
            identity: curve.identity().clone(),
            name: curve.name().to_owned(),
            source: curve.source().to_owned(),
            methods,
        };
        let valves = curves.iter().zip(comparison.valves.clone()).map(compared).collect();
        let rows = match () {
            _ if self.by_terms => Rows::Terms,
            _ if self.each => Rows::Valves,
            _ => Rows::Methods,
        };
        let result = CompareResult {
            unit: "percent",
            methods: comparison.methods.clone(),
            valves,
            failures: tables.failures,
            by_terms,
            rows,
        };
        journal.save_each(&self.output, |journal, path| match is_for_a_paper(path) {
            true => save_for_a_paper(journal, path, &comparison, &result.by_terms, &own),
            false => self.csv.save(journal, &result.table(), path),
        })?;
        Ok(result)
    }
}

impl Answer for CompareResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let each = self.valves.iter().flat_map(|valve| valve.methods.iter().map(|score| (&valve.identity, score)));
        match self.rows {
            Rows::Methods => ResultTable::of(METHOD_COLUMNS, &self.methods, |&method| method_row(method)),
            Rows::Valves => ResultTable::of(VALVE_COLUMNS.into_iter().chain(IDENTITY), each, |&(valve, score)| {
                valve_row(valve, score)
            }),
            Rows::Terms => ResultTable::of(TERMS_COLUMNS, &self.by_terms, |&score| terms_row(score)),
        }
    }
}
