//! What the readers of one list share: finding its table, and going through its rows.

use valvefit_base::say;

use crate::format::{Row, open_sheets};
use crate::table::{Exceptions, Findings, Ledger, Table, find_tables, no_table};
use crate::{Error, Input, ReadOptions};

/// Runs a reader for a caller that wants only its notes.
pub(super) fn with_notes<T>(notes: &mut Vec<String>, read: impl FnOnce(&mut Findings) -> T) -> T {
    let mut findings = Findings::default();
    let result = read(&mut findings);
    notes.extend(crate::notes::lines(&findings.notes.into_vec()));
    result
}

/// Reads the first table of an input on which `read` succeeds. Every other table is passed over with a note.
pub(super) fn read_first<T>(
    input: &Input,
    options: &ReadOptions,
    findings: &mut Findings,
    read: impl Fn(&Table) -> Result<(T, Ledger), Error>,
) -> Result<T, Error> {
    let (mut result, mut first_error, mut others) = (None, None, Vec::new());
    for sheet in open_sheets(input, options, &mut findings.notes)? {
        let mut ledgers = Vec::new();
        for table in find_tables(&sheet, options)? {
            let reason = match result.is_none().then(|| read(&table)) {
                Some(Ok((list, ledger))) => {
                    result = Some(list);
                    ledgers.push(ledger);
                    continue;
                }
                Some(Err(error)) => {
                    let reason = error.cause();
                    first_error.get_or_insert(error.in_file(&sheet.source));
                    reason
                }
                None => say::is_not_the_first_table(),
            };
            ledgers.push(Ledger::refused(&table, reason.clone()));
            others.push((sheet.source.clone(), table.heading_row(), reason));
        }
        findings.close(&sheet, ledgers);
    }
    let result = result.ok_or_else(|| first_error.unwrap_or_else(|| no_table().in_file(input.name())))?;
    others.into_iter().for_each(|(source, row, reason)| findings.notes.pass_over_table(&source, row, reason));
    Ok(result)
}

/// Runs `read` on each row of data. A row that fails does so alone.
pub(super) fn each_row<T>(
    table: &Table,
    exceptions: &mut Exceptions,
    is_data: impl Fn(&Row) -> bool,
    mut read: impl FnMut(&Row) -> Result<T, Error>,
) -> Vec<Result<T, Error>> {
    let (mut results, mut rows, mut row) = (Vec::new(), table.sheet.rows(&table.body), Row::default());
    while rows.advance(&mut row) {
        if table.admits(&row, exceptions, || is_data(&row)) {
            results
                .push(read(&row).inspect_err(|error| exceptions.record_failure(row.number..=row.number, None, error)));
        }
    }
    results
}
