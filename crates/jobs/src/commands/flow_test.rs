use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;
use valvefit_base::columns as column;
use valvefit_characterization::{OpeningUnit, Status};
use valvefit_hydraulics::Length;
use valvefit_hydraulics::flowtest::FlowTest;
use valvefit_io::{CsvStyle, Failure, ResultTable, TableFormat, Value, measured_curves};

use crate::error::Outcome;
use crate::request::{IDENTITY, write_pretty};
use crate::settings::keyword;
use crate::source::{check_outputs, ends_in, list};
use crate::{
    Answer, BenchSettings, CsvSettings, DocumentSettings, FileSettings, IdentitySettings, Journal, Request, Source,
};

/// Reduce bench readings to Kv and ζ
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct FlowTestRequest {
    /// Log sheets: files, folders, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<Source>,
    /// Save a table for fit (.csv, .parquet, .xlsx), the report (.html) or everything (.json); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Nominal size, where the sheet has none
    #[arg(long, value_parser = Length::from_nominal_size)]
    pub dn: Option<Length>,
    /// Unit of the openings, where the sheet does not say
    #[arg(long, value_name = "UNIT", value_parser = keyword::<OpeningUnit>(OpeningUnit::NAMES))]
    pub opening_unit: Option<OpeningUnit>,
    /// Column of valve names, by header, number or letter; "none" if no column names them
    #[arg(long, value_name = "COL")]
    pub name_column: Option<String>,
    /// Column of openings
    #[arg(long, value_name = "COL")]
    pub opening_column: Option<String>,
    /// The bench and the rules of a flow test.
    #[command(flatten)]
    pub bench: BenchSettings,
    /// Whose the valves are.
    #[command(flatten)]
    pub identity: IdentitySettings,
    /// How any file is read.
    #[command(flatten)]
    pub file: FileSettings,
    /// What heads its documents.
    #[command(flatten)]
    pub document: DocumentSettings,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

/// Reduced flow tests.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FlowTestResult {
    /// One for each valve and opening, in input order.
    pub tests: Vec<FlowTest>,
    /// The files, tests and rows that gave no result.
    pub failures: Vec<Failure>,
}

impl Request for FlowTestRequest {
    const NAME: &'static str = "flow-test";
    type Output = FlowTestResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<FlowTestResult> {
        check_outputs(&self.output, &["html", "json"])?;
        let listing = list(&self.inputs, &self.output)?;
        journal.tell(listing.diagnostics);
        journal.fail_inputs(&listing.failures);
        let mut options = self.identity.added_to(self.file.options());
        (options.dn, options.opening_unit) = (self.dn, self.opening_unit);
        (options.name_column, options.opening_column) = (self.name_column.clone(), self.opening_column.clone());
        let results = self.bench.reduce(journal, &listing.inputs, &options, &self.output)?;
        let result = FlowTestResult { tests: results.tests.clone(), failures: results.failures.clone() };
        journal.save_each(self.output.iter().filter(|_| !results.tests.is_empty()), |journal, path| {
            match TableFormat::of(path) {
                Ok(_) => self.csv.save(journal, &measured_curves(&results.tests), path),
                Err(_) if ends_in(path, "html") => journal.save(path, self.bench.report(&self.document, &results)?),
                Err(_) => journal.destination.write(path, |out| result.write_json(out)),
            }
        })?;
        Ok(result)
    }
}

impl Answer for FlowTestResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let columns = [
            column::VALVE,
            column::OPENING,
            column::KV,
            column::KV_UNCERTAINTY,
            column::CV,
            column::ZETA,
            column::ZETA_UNCERTAINTY,
            column::EXPONENT,
            column::POINTS,
            column::DROPPED,
            column::FAILED,
            column::NOT_CHECKED,
        ];
        ResultTable::of(
            columns.into_iter().chain(IDENTITY).chain([
                column::DECLARED_KV,
                column::DEVIATION_PERCENT,
                column::AGREEMENT,
            ]),
            &self.tests,
            |&test| {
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
                let declared = test.declared.map_or([const { Value::Empty }; 3], |declared| {
                    [declared.kv.into(), declared.deviation_percent.into(), declared.agreement.name().into()]
                });
                let identity = [test.maker.as_ref().into(), test.series.as_ref().into(), test.dn.into()];
                [(&test.valve).into()]
                    .into_iter()
                    .chain(figures.map(Into::into))
                    .chain(counts.map(Into::into))
                    .chain(identity)
                    .chain(declared)
                    .collect()
            },
        )
    }
}
