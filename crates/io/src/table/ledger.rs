//! What becomes of each cell of a table.
//!
//! A reader claims the columns that it reads, and names the rows and cells that it makes an exception
//! of. Whatever it leaves unclaimed is passed over, and told to the user without the reader's doing.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use valvefit_base::{Diagnostic, say};

use super::Table;
use super::purpose::{Purpose, TableReading};
use crate::Error;
use crate::format::{Row, Sheet, Span};
use crate::notes::{Notes, letters, listed};
use crate::vocabulary::number::excerpt;

/// One for all, since a long column of remarks asks for it on every row.
static OUTSIDE: LazyLock<Diagnostic> = LazyLock::new(say::is_outside_the_header);

/// Cells whose purpose is not their column's.
#[derive(Debug, Clone)]
pub(super) struct Exception {
    pub rows: RangeInclusive<usize>,
    /// `None` for whole rows.
    pub column: Option<usize>,
    pub purpose: Purpose,
    /// The start of its text, if a note still has to tell of it.
    excerpt_for_note: Option<String>,
}

/// The exceptions in a table's body, or in a piece of it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Exceptions {
    pub(super) list: Vec<Exception>,
    first_blank_row: Option<usize>,
    last_data_row: usize,
    has_other_rows: bool,
}

impl Exceptions {
    /// Passes a row over, with a note.
    pub fn pass_over_row(&mut self, row: &Row, reason: Diagnostic) {
        let excerpt_for_note = Some(excerpt(&row.line()).to_owned());
        self.list.push(Exception {
            rows: row.number..=row.number,
            column: None,
            purpose: Purpose::PassedOver(reason),
            excerpt_for_note,
        });
    }

    /// Passes rows or a column's cells in them over, with a note.
    pub fn pass_over(&mut self, rows: RangeInclusive<usize>, column: Option<usize>, reason: Diagnostic) {
        self.list.push(Exception {
            rows,
            column,
            purpose: Purpose::PassedOver(reason),
            excerpt_for_note: Some(String::new()),
        });
    }

    /// Records a purpose that needs no note, because it is no loss or because a warning or an error has told of it.
    pub fn record(&mut self, rows: RangeInclusive<usize>, column: Option<usize>, purpose: Purpose) {
        self.list.push(Exception { rows, column, purpose, excerpt_for_note: None });
    }

    /// Records the cells that an error has cost.
    pub fn record_failure(&mut self, rows: RangeInclusive<usize>, column: Option<usize>, error: &Error) {
        self.record(rows, column, Purpose::PassedOver(error.cause()));
    }

    pub(super) fn saw_blank(&mut self, row: usize) {
        self.first_blank_row.get_or_insert(row);
    }

    pub fn saw_other_row(&mut self) {
        self.has_other_rows = true;
    }

    #[inline]
    pub fn saw_data(&mut self, row: usize) {
        self.last_data_row = row;
    }

    /// Notes a cell beyond the header. Those of one column are counted together.
    pub(super) fn saw_outside(&mut self, row: usize, column: usize) {
        let is_above =
            |known: &&mut Exception| known.column == Some(column) && known.purpose.reason() == Some(&OUTSIDE);
        match self.list.iter_mut().rev().take(8).find(is_above).filter(|known| known.rows.end() + 1 == row) {
            Some(known) => known.rows = *known.rows.start()..=row,
            None => self.pass_over(row..=row, Some(column), OUTSIDE.clone()),
        }
    }

    /// Whether the body is rows of data and nothing else.
    pub fn is_unbroken(&self) -> bool {
        !self.has_other_rows && self.first_blank_row.is_none_or(|blank| blank > self.last_data_row)
    }

    pub fn append(&mut self, later: Self) {
        self.list.extend(later.list);
        self.first_blank_row = self.first_blank_row.or(later.first_blank_row);
        self.last_data_row = self.last_data_row.max(later.last_data_row);
        self.has_other_rows |= later.has_other_rows;
    }
}

/// The purpose of every cell from a table's first title to the end of its body.
pub(crate) struct Ledger {
    pub(super) first_row: usize,
    pub(super) body: Span,
    /// Each column's letter and header, and its purpose.
    pub(super) columns: Vec<(String, Purpose)>,
    /// The purpose of all its cells, if the table is not read.
    pub(super) refusal: Option<Purpose>,
    pub exceptions: Exceptions,
    pub reading: TableReading,
}

impl Ledger {
    /// With no column claimed.
    pub fn new(table: &Table) -> Self {
        let unclaimed = |index: usize| {
            let reason = if table.columns[index].ignored.is_some() { say::is_ignored() } else { say::is_not_needed() };
            (table.describe(index), Purpose::PassedOver(reason))
        };
        let mut exceptions = Exceptions::default();
        table.numbers_above.iter().for_each(|row| exceptions.pass_over_row(row, say::is_above_the_header()));
        Self {
            first_row: table.first_row,
            body: table.body.clone(),
            columns: (0..table.columns.len()).map(unclaimed).collect(),
            refusal: None,
            exceptions,
            reading: TableReading {
                header_rows: table.header.iter().map(|row| row.number).collect(),
                ..Default::default()
            },
        }
    }

    /// Of a table that is not read, for a reason that the user is told by the caller.
    pub fn refused(table: &Table, reason: Diagnostic) -> Self {
        Self { refusal: Some(Purpose::PassedOver(reason)), exceptions: Exceptions::default(), ..Self::new(table) }
    }

    pub fn claim(&mut self, column: usize, purpose: Purpose) {
        self.columns[column].1 = purpose;
    }

    pub fn purpose(&self, column: usize) -> &Purpose {
        &self.columns[column].1
    }

    /// The columns that are passed over and hold anything, each with its reason.
    fn lost_columns(&self, sheet: &Sheet) -> Vec<(&Diagnostic, &str)> {
        let mut unseen: Vec<usize> =
            (0..self.columns.len()).filter(|&column| self.purpose(column).reason().is_some()).collect();
        let (mut filled, mut rows, mut row) = (Vec::new(), sheet.rows(&self.body), Row::default());
        while !unseen.is_empty() && rows.advance(&mut row) {
            filled.extend(unseen.extract_if(.., |column| !row.text(*column).is_empty()));
        }
        filled.sort_unstable();
        filled
            .into_iter()
            .filter_map(|column| Some((self.purpose(column).reason()?, self.columns[column].0.as_str())))
            .collect()
    }
}

/// Groups things by their reasons, in order of first appearance.
fn by_reason<'a, T>(things: impl Iterator<Item = (&'a Diagnostic, T)>) -> Vec<(&'a Diagnostic, Vec<T>)> {
    let (mut groups, mut places) = (Vec::<(&Diagnostic, Vec<T>)>::new(), foldhash::HashMap::default());
    for (reason, thing) in things {
        let place = *places.entry(reason.message()).or_insert(groups.len());
        if place == groups.len() {
            groups.push((reason, Vec::new()));
        }
        groups[place].1.push(thing);
    }
    groups
}

/// Such as `row 4 ("Total"), 9` or `cell D2, D3`.
fn places(exceptions: &[&Exception]) -> String {
    let count = exceptions.iter().map(|exception| exception.rows.clone().count()).sum();
    let each = exceptions.iter().flat_map(|&exception| exception.rows.clone().map(move |row| (exception, row)));
    let named = each.enumerate().map(|(position, (exception, row))| {
        match (exception.column, exception.excerpt_for_note.as_deref()) {
            (Some(column), _) => format!("{}{row}", letters(column)),
            (None, Some(text)) if position == 0 && !text.is_empty() => format!("{row} (\"{text}\")"),
            _ => row.to_string(),
        }
    });
    format!("{} {}", if exceptions[0].column.is_some() { "cell" } else { "row" }, listed(named, count))
}

/// Writes one note for each reason that cells of a sheet were passed over for, unless it is told already.
pub(super) fn tell(sheet: &Sheet, ledgers: &[Ledger], notes: &mut Notes) {
    let mut note =
        |reason: &Diagnostic, place: &str| notes.add(&sheet.source, say::cells_passed_over(reason.clone(), place));
    sheet.left_out.iter().for_each(|left_out| note(&left_out.reason, &left_out.place));
    if ledgers.is_empty() && sheet.printed.is_none() && sheet.rows(&sheet.whole()).any(|row| !row.cells.is_empty()) {
        note(&say::has_no_numbers(), "the whole sheet");
    }
    let read = || ledgers.iter().filter(|ledger| ledger.refusal.is_none());
    for (reason, mut columns) in by_reason(read().flat_map(|ledger| ledger.lost_columns(sheet))) {
        columns.dedup();
        note(reason, &format!("column {}", listed(&columns, columns.len())));
    }
    let unnoted =
        read().flat_map(|ledger| &ledger.exceptions.list).filter(|exception| exception.excerpt_for_note.is_some());
    for (reason, mut exceptions) in
        by_reason(unnoted.filter_map(|exception| Some((exception.purpose.reason()?, exception))))
    {
        exceptions.sort_by_key(|exception| *exception.rows.start());
        note(reason, &places(&exceptions));
    }
}
