use std::io::Write;
use std::path::PathBuf;

use serde_json::json;
use valvefit_characterization::{OpeningUnit, Short, Status};
use valvefit_hydraulics::Length;
use valvefit_hydraulics::flowtest::FlowTest;
use valvefit_io::{ResultTable, TableFormat, list_inputs, measured_curves, write_atomically};

use crate::args::{BenchArgs, FileArgs, FormatArg, ends_in, keyword, protect};
use crate::console::{Console, write_json};
use crate::outcome::{Outcome, usage};

/// More tests than this are printed as a summary alone.
const MOST_IN_FULL: usize = 3;

#[derive(clap::Args)]
pub struct Args {
    /// Log sheets: files, folders, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Save a table for fit (.csv, .parquet, .xlsx), the report (.html) or everything (.json); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Nominal size, where the sheet has none
    #[arg(long, value_parser = Length::from_nominal_size)]
    dn: Option<Length>,
    /// Unit of the openings, where the sheet does not say
    #[arg(long, value_name = "UNIT", value_parser = keyword::<OpeningUnit>(OpeningUnit::NAMES))]
    opening_unit: Option<OpeningUnit>,
    /// Print the points, checks and budget of every test, however many there are
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    bench: BenchArgs,
    #[command(flatten)]
    file: FileArgs,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        let listing = list_inputs(&self.inputs, &self.output);
        for path in &self.output {
            protect(&listing.inputs, path)?;
            if !ends_in(path, "html") && !ends_in(path, "json") && TableFormat::of(path).is_err() {
                return Err(usage(format!("{}: the output is .csv, .parquet, .xlsx, .html or .json", path.display())));
            }
        }
        console.notes(&listing.notes);
        console.fail(&listing.failures);
        let mut options = self.file.options();
        (options.dn, options.opening_unit) = (self.dn, self.opening_unit);
        let results = self.bench.reduce(console, &listing.inputs, &options, &self.output)?;
        let json = json!({ "tests": results.tests, "failures": results.failures });
        for path in self.output.iter().filter(|_| !results.tests.is_empty()) {
            match TableFormat::of(path) {
                Ok(format) => measured_curves(&results.tests).save(path, format)?,
                Err(_) if ends_in(path, "html") => self.bench.save_report(&results, path)?,
                Err(_) => write_atomically(path, |out| write_json(out, &json))?,
            }
        }
        let columns = [
            "valve",
            "opening",
            "kv",
            "kv_uncertainty",
            "cv",
            "zeta",
            "zeta_uncertainty",
            "exponent",
            "points",
            "dropped",
            "failed",
            "not_checked",
        ];
        let table = ResultTable::new(&columns, &results.tests, |&test| {
            let figures = [
                test.opening,
                Some(test.kv),
                Some(test.kv_uncertainty),
                Some(test.cv),
                test.zeta,
                test.zeta_uncertainty,
                test.exponent,
            ];
            let count = |status| test.checks.iter().filter(|check| check.status == status).count();
            let counts = [
                test.points.len(),
                test.points.iter().filter(|point| point.dropped).count(),
                count(Status::Fail),
                count(Status::NotChecked),
            ];
            [(&test.valve).into()].into_iter().chain(figures.map(Into::into)).chain(counts.map(Into::into)).collect()
        });
        self.format.format.print(&json, table, |out, table| {
            results
                .tests
                .iter()
                .filter(|_| self.full || results.tests.len() <= MOST_IN_FULL)
                .try_for_each(|test| write_in_full(out, test))?;
            table.write_text(out)
        })
    }
}

fn write_in_full(out: &mut dyn Write, test: &FlowTest) -> std::io::Result<()> {
    writeln!(
        out,
        "{}, by {}: Kv {} ± {:.2} (k = 2)\n",
        test.title().replace(char::is_control, " "),
        test.standard,
        Short(test.kv),
        Short(test.kv_uncertainty)
    )?;
    let points = ResultTable::new(
        &["row", "flow_m3h", "dp_kpa", "velocity_ms", "reynolds", "kv", "cv", "zeta", "dropped"],
        &test.points,
        |&point| {
            let figures = [
                Some(point.flow_m3h),
                Some(point.dp_kpa),
                point.velocity_ms,
                point.reynolds,
                Some(point.kv),
                Some(point.cv),
                point.zeta,
            ];
            [point.rows[0].into()]
                .into_iter()
                .chain(figures.map(Into::into))
                .chain([point.dropped.then_some(true).into()])
                .collect()
        },
    );
    let checks = ResultTable::new(&["clause", "status", "value", "limit", "rule"], &test.checks, |&check| {
        vec![
            check.clause.into(),
            check.status.name().into(),
            check.value.into(),
            format!("{} {}", check.limit, check.unit).into(),
            check.description.into(),
        ]
    });
    let budget = ResultTable::new(
        &["uncertainty of Kv", "stated_percent", "divisor", "sensitivity", "contribution_percent"],
        &test.kv_budget,
        |&line| {
            vec![
                line.source.into(),
                line.stated_percent.into(),
                line.divisor.into(),
                line.sensitivity.into(),
                line.contribution_percent.into(),
            ]
        },
    );
    [points, checks, budget].iter().try_for_each(|table| table.write_text(out).and_then(|()| writeln!(out)))
}
