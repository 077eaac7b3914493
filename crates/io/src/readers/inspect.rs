//! How an input is understood, cell by cell.

use valvefit_characterization::keywords;

use super::duties::schedule;
use super::{LogOptions, Tables, XyColumns, bench, logs, pipe, valves, xy};
use crate::format::open_sheets;
use crate::notes::Notes;
use crate::table::{Account, Findings, Table, find_tables};
use crate::{Error, Failure, Input, ReadOptions};

keywords! {
    /// What a table holds.
    TableKind {
        /// Flow coefficients against opening.
        Valves = "valves",
        /// Duties, each with its tag.
        Schedule = "schedule",
        /// The readings of a flow test.
        LogSheet = "log-sheet",
        /// Head losses and flows along a pipe.
        Pipe = "pipe",
        /// Any two columns of numbers.
        Xy = "xy",
        /// A valve's opening and flow over time.
        PlantLog = "plant-log",
    }
}

/// The result of [`inspect`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// What the input was read as.
    pub kind: TableKind,
    /// How many curves, duties, tests, readings or groups it gave.
    pub count: usize,
    /// Its failures and notes, and its curves if it has valves.
    pub tables: Tables,
    /// One for each sheet.
    pub accounts: Vec<Account>,
}

/// Reads an input as one kind of table, and accounts for each of its cells.
///
/// Without a kind, it is the first that the headers bear out: valves, a schedule, a log sheet,
/// pipe readings or a plant log. For x and y, the options' columns of openings and of values name the two.
pub fn inspect(input: &Input, kind: Option<TableKind>, options: &ReadOptions) -> Inspection {
    let loaded = input.loaded();
    let input = loaded.as_ref().unwrap_or(input);
    let read = |kind| read_as(input, kind, options);
    let first = read(kind.unwrap_or(TableKind::Valves));
    if kind.is_some() || first.count > 0 || !first.tables.reports.is_empty() {
        return first;
    }
    let is_borne_out = |inspection: &Inspection| {
        let has = |role: &str| {
            inspection.accounts.iter().flat_map(|account| &account.ranges).any(|range| range.detail == role)
        };
        match inspection.kind {
            TableKind::Schedule => has("tag") && read_tags_differ(input, options),
            TableKind::Pipe => {
                (has("head loss") || has("leg of the manometer")) && read(TableKind::LogSheet).count == 0
            }
            TableKind::PlantLog => has("time"),
            _ => inspection.count > 0 || has_a_log_sheets_headers(input, options),
        }
    };
    let others = [TableKind::Schedule, TableKind::Pipe, TableKind::LogSheet, TableKind::PlantLog];
    others.into_iter().map(read).find(is_borne_out).unwrap_or(first)
}

fn has_a_log_sheets_headers(input: &Input, options: &ReadOptions) -> bool {
    let sheets = open_sheets(input, options, &mut Notes::default()).unwrap_or_default();
    sheets
        .iter()
        .any(|sheet| find_tables(sheet, options).is_ok_and(|tables| tables.iter().any(Table::has_flow_and_drop)))
}

/// A log sheet has flows and drops as a schedule has, but several rows for each valve.
fn read_tags_differ(input: &Input, options: &ReadOptions) -> bool {
    let duties = schedule::read(input, options, &mut Findings::default()).map(|kept| kept.rows).unwrap_or_default();
    let tags: foldhash::HashSet<&str> = duties.iter().flatten().map(|duty| duty.tag.as_str()).collect();
    let is_tagged = duties.iter().flatten().all(|duty| duty.tag != format!("row {}", duty.row));
    is_tagged && tags.len() == duties.iter().flatten().count()
}

/// The number of rows that were read, and the failures.
fn tally<T>(rows: Result<Vec<Result<T, Error>>, Error>) -> (usize, Vec<Failure>) {
    let (read, failed): (Vec<_>, Vec<_>) =
        rows.unwrap_or_else(|error| vec![Err(error)]).into_iter().partition(Result::is_ok);
    (read.len(), failed.into_iter().filter_map(Result::err).map(Failure::from).collect())
}

fn read_as(input: &Input, kind: TableKind, options: &ReadOptions) -> Inspection {
    let (mut findings, mut tables) = (
        Findings { accounts: Some(Vec::new()), shown: options.shown.clone(), ..Findings::default() },
        Tables::default(),
    );
    let (count, failures) = match kind {
        TableKind::Valves => {
            tables = valves::read(input, options, &mut findings).unfitted();
            (tables.curves.len(), Vec::new())
        }
        TableKind::Schedule => tally(schedule::read(input, options, &mut findings).map(|kept| kept.rows)),
        TableKind::Pipe => tally(pipe::read(input, options, &mut findings)),
        TableKind::LogSheet => {
            let sheet = bench::read(input, options, &mut findings);
            (sheet.runs.len(), sheet.failures)
        }
        TableKind::PlantLog => {
            tally(Ok(logs::read(std::slice::from_ref(input), options, &LogOptions::default(), &mut findings)))
        }
        TableKind::Xy => {
            let (x, y) = (options.opening_column.clone(), options.value_columns.first().cloned());
            let columns = XyColumns { x, y, by: options.name_column.clone(), sigma: None };
            let groups = xy::read(input, &columns, options, &mut findings);
            for group in groups.iter().flatten() {
                group.warnings.iter().for_each(|warning| findings.notes.add(input.name(), warning.clone()));
            }
            tally(groups.map(|groups| groups.into_iter().map(|group| group.error.map_or(Ok(()), Err)).collect()))
        }
    };
    tables.failures.extend(failures);
    tables.set_notes(findings.notes);
    Inspection { kind, count, tables, accounts: findings.accounts.unwrap_or_default() }
}
