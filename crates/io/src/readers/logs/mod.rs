//! Plant logs: from columns on any number of sheets and clocks to one set of signals for each valve.

mod channel;
mod choice;
mod clock;
mod join;
mod options;
mod page;
mod repeated_hour;
mod signals;
mod times;

use valvefit_base::say;
use valvefit_hydraulics::trend::Log;

pub use options::{LogOptions, TimeZone};

use crate::format::{Parquet, Sheet, open_log};
use crate::notes::Notes;
use crate::table::{Findings, Ledger, Table, table_to_the_end};
use crate::vocabulary::{Fit, Signal};
use crate::{Error, Input, ReadOptions};
use channel::Channel;
use page::Page;

/// The logs of some inputs, each or the reason for its failure. `notes` gets what was assumed or passed over.
///
/// A file or a sheet that has both an opening and a flow is a log of its own. If at most one does, or the options
/// name the valve, all are joined by their times.
pub fn read_logs(
    inputs: &[Input],
    options: &ReadOptions,
    of_logs: &LogOptions,
    notes: &mut Vec<String>,
) -> Vec<Result<Log, Error>> {
    super::list::with_notes(notes, |findings| read(inputs, options, of_logs, findings))
}

/// The table of a sheet. Loggers put lines of their own above the header and under it, so where the header that is
/// found does not name an opening and a flow, another of the first rows that does is taken.
fn table_of<'a>(sheet: &'a Sheet, options: &ReadOptions, notes: &mut Notes) -> Result<Option<Table<'a>>, Error> {
    const FIRST_ROWS: usize = 12;
    let names_both = |table: &Table| {
        let labels = || table.columns.iter().filter_map(|column| column.label());
        [Signal::Opening, Signal::Flow]
            .iter()
            .all(|&signal| labels().any(|label| label.fit(signal) > Some(Fit::Possible)))
    };
    let found = table_to_the_end(sheet, options)?;
    let is_told = options.header_row.is_some() || options.opening_column.is_some() || options.flow_column.is_some();
    if is_told || found.as_ref().is_none_or(names_both) {
        return Ok(found);
    }
    let headed_by = |row: usize| {
        table_to_the_end(sheet, &ReadOptions { header_row: Some(row), ..options.clone() }).ok()?.filter(names_both)
    };
    let other = (1..=FIRST_ROWS).find_map(headed_by);
    other.iter().for_each(|table| notes.add(&sheet.source, say::header_row_assumed(table.heading_row())));
    Ok(other.or(found))
}

/// Whether the channels have a candidate for both signals that a log needs.
fn is_whole(channels: &[&Channel], stated: &choice::Stated) -> bool {
    [Signal::Opening, Signal::Flow].into_iter().all(|signal| match stated.column(signal) {
        Some(name) => channels.iter().any(|channel| channel.is_called(name)),
        None => channels.iter().any(|channel| channel.fit(signal) > Some(Fit::Possible)),
    })
}

/// Splits channels by `key` if more than one of the parts is a whole log.
fn split<'a, 'p>(
    channels: Vec<&'a Channel<'p>>,
    stated: &choice::Stated,
    key: fn(&Channel) -> usize,
) -> Vec<Vec<&'a Channel<'p>>> {
    let parts: Vec<Vec<&Channel>> = channels.chunk_by(|a, b| key(a) == key(b)).map(<[_]>::to_vec).collect();
    let are_apart = stated.of_logs.name.is_none() && parts.iter().filter(|part| is_whole(part, stated)).count() > 1;
    if are_apart { parts } else { vec![channels] }
}

pub(super) fn read(
    inputs: &[Input],
    options: &ReadOptions,
    of_logs: &LogOptions,
    findings: &mut Findings,
) -> Vec<Result<Log, Error>> {
    let (mut results, mut sheets) = (Vec::new(), Vec::<(usize, Sheet, Option<Parquet>)>::new());
    for (number, input) in inputs.iter().enumerate() {
        match open_log(input, options, &mut findings.notes) {
            Ok(own) => sheets.extend(own.into_iter().map(|(sheet, rest)| (number, sheet, rest))),
            Err(error) => results.push(Err(error)),
        }
    }
    let mut pages = Vec::new();
    for (input, sheet, rest) in &sheets {
        match table_of(sheet, options, &mut findings.notes).and_then(|table| {
            table.map(|table| Page::new(table, rest.as_ref(), (*input, pages.len()), of_logs)).transpose()
        }) {
            Ok(Some(page)) => pages.push(page),
            Ok(None) => findings.close(sheet, Vec::new()),
            Err(error) => results.push(Err(error.in_file(&sheet.source))),
        }
    }
    let mut channels = Vec::new();
    for page in &pages {
        match Channel::all_of(page, pages.len() > 1) {
            Ok(own) => channels.extend(own),
            Err(error) => results.push(Err(error.in_file(&page.table.sheet.source))),
        }
    }
    let (stated, mut ledgers) =
        (choice::Stated { options, of_logs }, pages.iter().map(Page::ledger).collect::<Vec<Ledger>>());
    let by_input = split(channels.iter().collect(), &stated, |channel| channel.page.input);
    let has_several = by_input.len() > 1;
    for group in by_input.into_iter().flat_map(|own| split(own, &stated, |channel| channel.page.number)) {
        let Some(first) = group.first() else { continue };
        let is_one_of_its_input = group.iter().all(|own| own.page.number == first.page.number) && !has_several;
        let input = &inputs[first.page.input];
        let name = match (&of_logs.name, is_one_of_its_input || has_several) {
            (Some(name), _) => name.clone(),
            (None, true) => first.page.table.fallback_name(1, input),
            (None, false) => {
                std::path::Path::new(input.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned()
            }
        };
        let log = signals::log(name, &group, &stated, &mut ledgers, &mut findings.notes);
        if let Err(error) = &log {
            group.iter().for_each(|own| ledgers[own.page.number] = Ledger::refused(&own.page.table, error.cause()));
        }
        results.push(log.map_err(|error| error.in_file(&first.page.table.sheet.source)));
    }
    pages.iter().zip(ledgers).for_each(|(page, ledger)| findings.close(page.table.sheet, vec![ledger]));
    if results.is_empty() {
        results.extend(inputs.iter().map(|input| Err(crate::table::no_table().in_file(input.name()))));
    }
    results
}
