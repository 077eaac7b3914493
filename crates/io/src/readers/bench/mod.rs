//! The log sheets of flow tests.

mod columns;
mod declared;
mod drops;
mod flow_tests;
mod runs;

use valvefit_base::Diagnostic;
use valvefit_hydraulics::flowtest::Run;

pub use flow_tests::{FlowTests, read_pipe_loss, reduce_sheets, reduce_sheets_against};

use crate::format::open_sheets;
use crate::table::{Findings, Ledger, find_tables, no_table};
use crate::{Error, Failure, Input, ReadOptions};
use columns::Columns;

/// What a log sheet holds.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct BenchSheet {
    /// One for each valve and opening, in order of first appearance.
    pub runs: Vec<Run>,
    /// The tables and rows that could not be read.
    pub failures: Vec<Failure>,
    /// What was assumed or passed over.
    pub notes: Vec<String>,
    /// The same as diagnostics.
    pub diagnostics: Vec<Diagnostic>,
}

/// Reads every table of an input as bench readings. A bad row fails alone.
pub fn read_bench(input: &Input, options: &ReadOptions) -> BenchSheet {
    let mut findings = Findings::default();
    let sheet = read(input, options, &mut findings);
    let diagnostics = findings.notes.into_vec();
    BenchSheet { notes: crate::notes::lines(&diagnostics), diagnostics, ..sheet }
}

/// The same, with the notes going to `findings`.
pub(super) fn read(input: &Input, options: &ReadOptions, findings: &mut Findings) -> BenchSheet {
    let mut result = BenchSheet::default();
    if let Err(error) = read_into(&mut result, input, options, findings) {
        result.failures.push(error.into());
    }
    if result.runs.is_empty() && result.failures.is_empty() {
        result.failures.push(no_table().in_file(input.name()).into());
    }
    result
}

fn read_into(
    result: &mut BenchSheet,
    input: &Input,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<(), Error> {
    // Tables with neither a flow nor a drop, such as a cover sheet. They are a fault only in a file that has no other.
    let mut foreign = Vec::new();
    for sheet in open_sheets(input, options, &mut findings.notes)? {
        let (tables, mut ledgers) = (find_tables(&sheet, options)?, Vec::new());
        for table in &tables {
            match Columns::new(table, options) {
                Ok((columns, mut ledger)) => {
                    runs::read(
                        &columns,
                        options,
                        &table.fallback_name(tables.len(), input),
                        &mut ledger,
                        result,
                        &mut findings.notes,
                    );
                    ledgers.push(ledger);
                }
                Err(error) => {
                    ledgers.push(Ledger::refused(table, error.cause()));
                    let has_readings =
                        table.columns.iter().flat_map(|column| &column.labels).any(|label| label.is_of_a_measurement());
                    let error = error.in_file(&sheet.source);
                    if has_readings {
                        result.failures.push(error.into())
                    } else {
                        foreign.push((table.heading_row(), error))
                    }
                }
            }
        }
        findings.close(&sheet, ledgers);
    }
    for (row, error) in foreign {
        if result.runs.is_empty() {
            result.failures.push(error.into());
        } else {
            findings.notes.pass_over_table(error.file(), row, error.cause());
        }
    }
    Ok(())
}
