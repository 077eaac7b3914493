//! How one sheet of a file was read, cell by cell.

use std::ops::Range;
use std::sync::{Arc, PoisonError};

use serde::Deserialize;
use serde_json::{Value, json};
use valvefit_jobs::Journal;
use valvefit_jobs::base::{Diagnostic, column_letters};
use valvefit_jobs::characterization::{Curve, Valve};
use valvefit_jobs::io::{
    Account, Failure, Project, ProjectPart, ReadOptions, ShownCell, ShownPart, TableKind, TableReport, inspect,
};

use super::cells::{Cells, Place};
use super::valve::{point_to_correct, units_to_correct};
use crate::blocks::Block;
use crate::changes::{is_in_file, table_entry};
use crate::fitted::{Concern, Fitted, key_of};
use crate::forms::{READING, voice_of_valves};
use crate::refusal::Outcome;
use crate::workspace::Snapshot;

/// The page shows so many rows and columns at a time.
const SHOWN_ROWS: usize = 100;
const SHOWN_COLUMNS: usize = 60;
/// A file is read again for cells that are not among so many around those that were shown last.
const KEPT_ROWS: usize = 20 * SHOWN_ROWS;
const KEPT_COLUMNS: usize = 5 * SHOWN_COLUMNS;
/// A valve's cell is looked for in so many rows of its block.
const MOST_ROWS_SEARCHED: usize = 100_000;
/// So many rows are shown above a cell that is asked for.
const ROWS_ABOVE: usize = 5;
const MOST_NAMED: usize = 12;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct CheckQuery {
    file: String,
    /// The source that the sheet's valves have.
    sheet: Option<String>,
    /// The first that is shown, from 1 and from 0.
    row: Option<usize>,
    column: Option<usize>,
    /// The key of a valve whose cells are to be shown, and the opening of one of them.
    valve: Option<String>,
    opening: Option<f64>,
}

/// A file as it was read, before any correction.
#[derive(Default)]
pub(crate) struct Inspected {
    file: String,
    rows: Range<usize>,
    columns: Range<usize>,
    accounts: Vec<Account>,
    curves: Vec<Curve>,
    reports: Vec<TableReport>,
    notes: Vec<Diagnostic>,
}

fn in_whole_steps(range: &Range<usize>, step: usize) -> Range<usize> {
    range.start - range.start % step..range.end.next_multiple_of(step)
}

fn inspected(fitted: &Fitted, file: &str, rows: Range<usize>, columns: Range<usize>) -> Arc<Inspected> {
    let mut last = fitted.inspected.lock().unwrap_or_else(PoisonError::into_inner);
    let holds = |outer: &Range<usize>, inner: &Range<usize>| outer.start <= inner.start && inner.end <= outer.end;
    if let Some(known) =
        last.as_ref().filter(|known| known.file == file && holds(&known.rows, &rows) && holds(&known.columns, &columns))
    {
        return known.clone();
    }
    let (rows, columns) = (in_whole_steps(&rows, KEPT_ROWS), in_whole_steps(&columns, KEPT_COLUMNS));
    let mut options = ReadOptions::default();
    options.shown = Some(ShownPart::new(rows.clone(), columns.clone()));
    let mut all = Inspected { file: file.to_owned(), rows, columns, ..Inspected::default() };
    for input in fitted.inputs.iter().filter(|input| input.name() == file && !input.is_read_as_a_chart()) {
        let inspection = inspect(input, Some(TableKind::Valves), &options);
        all.accounts.extend(inspection.accounts);
        all.curves.extend(inspection.tables.curves);
        all.reports.extend(inspection.tables.reports);
        all.notes.extend(inspection.tables.diagnostics);
    }
    last.insert(Arc::new(all)).clone()
}

/// The source and the name of each sheet. One whose own options keep it from being read is among them too.
fn sheets(project: &Project, snapshot: &Snapshot, read: &Inspected) -> Outcome<Vec<(String, Option<String>)>> {
    let mut sheets: Vec<_> =
        read.accounts.iter().map(|account| (account.source.clone(), account.sheet.clone())).collect();
    let (listing, entries) = (&snapshot.file(&read.file)?.entries, project.tables(ProjectPart::Input).enumerate());
    for name in entries.filter(|(place, _)| listing.contains(place)).filter_map(|(_, entry)| entry.get("sheet")) {
        let is_read =
            sheets.iter().flat_map(|(_, known)| known).any(|known| known.to_lowercase() == name.to_lowercase());
        sheets.extend(
            (!is_read && name.parse::<usize>().is_err())
                .then(|| (format!("{} [{name}]", read.file), Some(name.to_owned()))),
        );
    }
    // A sheet with options of its own is read after the others, but is to keep its place in the list.
    let in_natural_order = |source: &str| -> Vec<(usize, String)> {
        source.split([' ', ',', ']']).map(|word| (word.parse().unwrap_or(usize::MAX), word.to_lowercase())).collect()
    };
    sheets.sort_by_cached_key(|(source, _)| in_natural_order(source));
    Ok(sheets)
}

/// What reading found for the options that it can find, in the sources that are meant: one word for each that occurs.
fn found(read: &Inspected, is_meant: impl Fn(&str) -> bool) -> Value {
    let distinct = |words: &mut dyn Iterator<Item = &'static str>| words.collect::<std::collections::BTreeSet<_>>();
    let curves = || read.curves.iter().filter(|curve| is_meant(curve.source()));
    json!({
        "layout": distinct(&mut read.reports.iter().filter(|table| is_meant(&table.source)).map(|table| table.layout.name())),
        "coefficient": distinct(&mut curves().map(|curve| curve.coefficient_unit().name())),
        "opening-unit": distinct(&mut curves().map(|curve| curve.opening_unit().name())),
    })
}

fn messages(fitted: &Fitted, read: &Inspected, source: &str, valves: &[&Valve]) -> Vec<Block> {
    let is_here =
        |said: &Diagnostic| said.place().source.as_deref().is_some_and(|place| place == source || place == read.file);
    let mut journal = Journal::new().with_voice(voice_of_valves());
    journal.tell(
        read.notes.iter().cloned().chain(fitted.catalogue.failures().iter().map(Failure::diagnostic)).filter(is_here),
    );
    journal.warn_of(valves.iter().copied());
    Block::of_journal(&journal)
}

fn in_rows<'a>(cells: &'a [ShownCell], rows: &Range<usize>) -> &'a [ShownCell] {
    &cells[cells.partition_point(|cell| cell.row < rows.start)..cells.partition_point(|cell| cell.row < rows.end)]
}

/// The cell of a valve's point.
fn cell_of(account: &Account, curves: &[&Curve], key: &str, opening: f64) -> Option<Place> {
    let curve = *curves.iter().find(|curve| key_of(curve) == key)?;
    let points = Cells::new(&account.first_cells, &account.first_cells).points(&[curve]).into_iter();
    let places: Vec<Place> =
        points.filter(|&(_, (_, point))| curve.openings()[point] == opening).map(|(place, _)| place).collect();
    // Among the rows of other valves, it may seem to have their cells too.
    let is_its = |&(row, column): &Place| {
        let claims = Cells::new(in_rows(&account.first_cells, &(row..row + 1)), &account.first_cells).points(curves);
        claims.get(&(row, column)).is_some_and(|&(position, _)| std::ptr::eq(curves[position], curve))
    };
    places.into_iter().take(SHOWN_ROWS).filter(is_its).min()
}

fn cells(
    fitted: &Fitted,
    account: &Account,
    curves: &[&Curve],
    rows: &Range<usize>,
    columns: &Range<usize>,
) -> Vec<Value> {
    let shown = in_rows(&account.first_cells, rows);
    let points = Cells::new(shown, &account.first_cells).points(curves);
    let headers = account
        .tables
        .iter()
        .map(|table| &table.header_rows)
        .rfind(|header| header.first().is_some_and(|&row| row < rows.start));
    let above = in_rows(&account.first_cells, &(0..rows.start))
        .iter()
        .filter(|cell| headers.is_some_and(|rows| rows.contains(&cell.row)));
    let described = |cell: &ShownCell| {
        let point = points.get(&(cell.row, cell.column)).and_then(|&(position, point)| {
            let (key, opening) = (key_of(curves[position]), curves[position].openings()[point]);
            let valve = fitted.valve(&key).ok()?;
            // Of several readings at one opening, it is the cell's own; of a corrected point, it is the new figure.
            let values = valve.points().filter(|other| other.opening == opening).map(|other| other.value);
            let value = values.max_by_key(|&value| value == curves[position].values()[point]);
            let point = point_to_correct(valve, opening, value);
            Some(json!({ "key": key, "name": valve.name(), "units": units_to_correct(valve), "point": point }))
        });
        let mut json = json!(cell);
        json["of"] = json!(point);
        json
    };
    above.chain(shown).filter(|cell| columns.contains(&cell.column)).map(described).collect()
}

pub(crate) fn check(snapshot: &Snapshot, fitted: &Fitted, query: &CheckQuery) -> Outcome<Value> {
    let (project, file) = (&snapshot.project, snapshot.file(&query.file)?.input.name());
    let focus = query
        .valve
        .as_ref()
        .and_then(|key| fitted.valve(key).ok())
        .map(Valve::curve)
        .filter(|curve| is_in_file(curve.source(), file));
    let block = focus.and_then(Curve::cells);
    let window = |start: usize, length: usize| start.min(u32::MAX as usize)..start.min(u32::MAX as usize) + length;
    let (mut rows, mut columns) =
        (window(query.row.unwrap_or(1).max(1), SHOWN_ROWS), window(query.column.unwrap_or(0), SHOWN_COLUMNS));
    let read = match block.filter(|_| query.row.is_none()) {
        Some(block) => {
            let (top, bottom) = block.rows().into_inner();
            let rows = top.saturating_sub(SHOWN_ROWS)..bottom.min(top + MOST_ROWS_SEARCHED) + SHOWN_ROWS;
            inspected(fitted, file, rows, 0..block.columns().end() + SHOWN_COLUMNS)
        }
        None => inspected(fitted, file, rows.clone(), columns.clone()),
    };
    let sheets = sheets(project, snapshot, &read)?;
    let wanted = query.sheet.as_deref().or(focus.map(Curve::source)).or(read.curves.first().map(Curve::source));
    let (source, sheet) = sheets
        .iter()
        .find(|(source, _)| Some(&**source) == wanted)
        .or(sheets.first())
        .cloned()
        .unwrap_or((file.to_owned(), None));
    // A file's only sheet needs no options of its own.
    let sheet = sheet.filter(|name| sheets.len() > 1 || table_entry(project, file, Some(name)).is_some());
    let account = read.accounts.iter().find(|account| account.source == source);
    let curves: Vec<&Curve> = read.curves.iter().filter(|curve| curve.source() == source).collect();
    let valves: Vec<&Valve> =
        fitted.valves().iter().filter(|valve| valve.curve().sources().any(|known| known == source)).collect();

    let of_the_point = || cell_of(account?, &curves, query.valve.as_ref()?, query.opening?);
    let focused = of_the_point().or(block.map(|block| (*block.rows().start(), *block.columns().start())));
    if let Some((row, column)) = focused.filter(|_| query.row.is_none()) {
        rows = if rows.contains(&row) { rows } else { window(row - ROWS_ABOVE, SHOWN_ROWS) };
        columns = window(column - column % SHOWN_COLUMNS, SHOWN_COLUMNS);
    }
    let form = |sheet: Option<&str>| READING.filled_from(table_entry(project, file, sheet).map(|(_, entry)| entry));
    let link = |valve: &&Valve| json!({ "key": key_of(valve.curve()), "name": valve.name() });
    let wrong_figures = valves.iter().flat_map(|valve| {
        let findings = valve.warnings().iter().filter(|warning| Concern::of(warning) == Concern::WrongFigure);
        let mut openings: Vec<f64> =
            findings.filter_map(|warning| crate::fitted::figure_in(warning, "opening")).collect();
        openings.dedup();
        let at = |opening| valve.curve().opening_unit().describe(opening);
        openings.into_iter().map(move |opening| json!({ "valve": link(valve), "opening": opening, "at": at(opening) }))
    });
    let printed = account.iter().flat_map(|account| &account.printed).map(|cell| {
        json!({ "row": cell.row, "column": cell.column, "page": cell.page, "edges": cell.area.edges(), "use": cell.cell_use })
    });
    let (last_row, last_column) = account.map_or((0, 0), |account| account.last_cell);
    Ok(json!({
        "sheets": sheets.iter().map(|(source, name)| [source, name.as_ref().unwrap_or(source)]).collect::<Vec<_>>(),
        "source": source,
        "sheet": sheet,
        "format": account.map(|account| &account.format),
        "of_the_file": { "form": form(None), "found": found(&read, |_| true) },
        "of_the_sheet": { "form": form(sheet.as_deref()), "found": found(&read, |known| known == source) },
        "of_each_sheet": sheets.iter().filter_map(|(_, name)| Some((name.as_ref()?, form(name.as_deref())))).collect::<Vec<_>>(),
        "count": valves.len(),
        "valves": valves.iter().take(MOST_NAMED).map(link).collect::<Vec<_>>(),
        "wrong_figures": wrong_figures.take(SHOWN_ROWS).collect::<Vec<_>>(),
        "messages": messages(fitted, &read, &source, &valves),
        "rows": { "first": rows.start, "step": SHOWN_ROWS, "last": last_row },
        "columns": { "first": columns.start, "step": SHOWN_COLUMNS, "last": last_column, "last_letter": column_letters(last_column) },
        "cells": account.map(|account| cells(fitted, account, &curves, &rows, &columns)).unwrap_or_default(),
        "focused": focused,
        "printed": printed.collect::<Vec<_>>(),
    }))
}
