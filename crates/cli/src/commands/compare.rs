use serde_json::json;
use valvefit_characterization::{Curve, Method, MethodScore, ValveScore, compare};
use valvefit_io::{ResultTable, Value};

use crate::args::{FormatArg, ValveArgs};
use crate::console::{Console, Format};
use crate::outcome::{Outcome, failed};

/// The methods that the table for people leads with: the default, interpolation, and the usual trendlines.
const LEADING: [&str; 6] =
    ["default", "pchip", "monotone-spline", "linear-interpolation", "spreadsheet-trendline", "paper-quartic"];

const VALVE_COLUMNS: [&str; 9] =
    ["valve", "method", "worst_point", "loo", "r_squared", "coefficients", "falling", "negative", "between_points"];
const METHOD_COLUMNS: [&str; 12] = [
    "name",
    "valves",
    "worst_point_median",
    "worst_point_p90",
    "loo_median",
    "loo_p90",
    "r_squared_median",
    "coefficients_median",
    "falling",
    "negative",
    "between_points_median",
    "between_points_p90",
];
/// For people, the three errors stand together.
const SHOWN_FOR_A_VALVE: [&str; 9] =
    ["valve", "method", "worst_point", "between_points", "loo", "r_squared", "coefficients", "falling", "negative"];
const SHOWN_FOR_A_METHOD: [&str; 10] = [
    "name",
    "valves",
    "worst_point_median",
    "worst_point_p90",
    "between_points_p90",
    "loo_median",
    "loo_p90",
    "coefficients_median",
    "falling",
    "negative",
];

#[derive(clap::Args)]
pub struct Args {
    /// A row for each valve and method, instead of each method over all valves
    #[arg(long)]
    each: bool,
    /// Show every method in the table; JSON and CSV always have them all
    #[arg(long)]
    all: bool,
    /// Compare only tables with at least this many points
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    min_points: usize,
    /// Compare only tables that never fall
    #[arg(long)]
    rising_only: bool,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    valves: ValveArgs,
}

fn never_falls(curve: &Curve) -> bool {
    let mut points: Vec<(&f64, &f64)> = curve.openings().iter().zip(curve.values()).collect();
    points.sort_by(|a, b| a.0.total_cmp(b.0));
    points.is_sorted_by_key(|point| point.1)
}

fn valve_row<'a>(name: &'a str, score: &'a ValveScore) -> Vec<Value<'a>> {
    vec![
        name.into(),
        (&score.name).into(),
        score.worst_point.into(),
        score.loo.into(),
        score.r_squared.into(),
        score.coefficients.into(),
        score.falling.into(),
        score.negative.into(),
        score.between_points.into(),
    ]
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

impl Args {
    /// For programs, all methods in their released order. For people, the leading ones first, and the rest on request.
    fn methods(&self) -> Outcome<Vec<Method>> {
        let mut methods = Method::all(&self.valves.fit_options()?);
        if self.format.format == Format::Table {
            let place = |method: &Method| LEADING.iter().position(|name| *name == method.name());
            methods.retain(|method| self.all || place(method).is_some());
            methods.sort_by_key(|method| place(method).unwrap_or(LEADING.len()));
        }
        Ok(methods)
    }

    pub fn run(self, console: &mut Console) -> Outcome {
        let tables = self.valves.read(console, &[])?.unfitted();
        console.fail_inputs(&tables.failures);
        let curves: Vec<&Curve> = tables
            .curves
            .iter()
            .filter(|curve| curve.values().len() >= self.min_points && (!self.rising_only || never_falls(curve)))
            .collect();
        if curves.is_empty() {
            return Err(failed("there is no table to compare on"));
        }
        curves.iter().for_each(|curve| console.warn(curve.name(), curve.warnings()));
        let comparison = compare(&curves, &self.methods()?);
        let scored = || curves.iter().zip(&comparison.valves);
        let valves: Vec<_> = scored()
            .map(|(curve, scores)| json!({ "name": curve.name(), "source": curve.source(), "methods": scores }))
            .collect();
        let result =
            json!({ "unit": "percent", "methods": comparison.methods, "valves": valves, "failures": tables.failures });
        let table = if self.each {
            let rows = scored().flat_map(|(curve, scores)| scores.iter().map(move |score| (curve.name(), score)));
            ResultTable::new(&VALVE_COLUMNS, rows, |&(name, score)| valve_row(name, score))
        } else {
            ResultTable::new(&METHOD_COLUMNS, &comparison.methods, |&method| method_row(method))
        };
        self.format.format.print(&result, table, |out, table| {
            let shown: &[&str] = if self.each { &SHOWN_FOR_A_VALVE } else { &SHOWN_FOR_A_METHOD };
            table.select(shown).write_text(out)?;
            let more = if self.all { "" } else { " --all shows the other methods." };
            writeln!(out, "Errors are in percent; loo is the left-out error.{more}")
        })
    }
}
