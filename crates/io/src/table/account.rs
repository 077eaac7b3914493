//! The account of a sheet: every filled cell, with its use.

use std::ops::{Range, RangeInclusive};

use serde::Serialize;
use valvefit_base::say;
use valvefit_pages::Area;

use super::ledger::{Exception, Ledger, tell};
use super::purpose::{CellUse, Purpose, TableReading};
use crate::format::{Row, Sheet};
use crate::notes::{Notes, letters};
use crate::vocabulary::number::is_gap;

/// A block of cells that had the same use.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CellRange {
    /// Such as `B2:C9`. For cells that were left out before the sheet was read, their place in words.
    pub cells: String,
    /// How many of them are filled.
    pub count: usize,
    /// Their use.
    #[serde(rename = "use")]
    pub cell_use: CellUse,
    /// The role that they had, or the reason that they had none.
    pub detail: String,
}

/// Every filled cell of one sheet, with its use.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Account {
    /// The file, and the sheet if there are several.
    pub source: String,
    /// The format, delimiter and encoding.
    pub format: String,
    /// The number of filled cells. A merged cell counts in each place that it covers.
    pub filled: usize,
    /// By first row, then by column.
    pub ranges: Vec<CellRange>,
    /// The tables that were read.
    pub tables: Vec<TableReading>,
    /// The name that `--sheet` takes, if it has one.
    #[serde(skip)]
    pub sheet: Option<String>,
    /// Its last filled row, from 1, and its last filled column, from 0.
    #[serde(skip)]
    pub last_cell: (usize, usize),
    /// The filled cells of its first 200 rows and 60 columns, or of the [part](ShownPart) that was asked for, row by row.
    #[serde(skip)]
    pub first_cells: Vec<ShownCell>,
    /// All its cells, if it is a table of a PDF.
    #[serde(skip)]
    pub printed: Vec<PrintedCell>,
    #[serde(skip)]
    pub(crate) is_in_doubt: bool,
}

/// One cell, for marking it on its page.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PrintedCell {
    /// From 1.
    pub row: usize,
    /// From 0.
    pub column: usize,
    /// From 1.
    pub page: usize,
    /// Around its text, in points.
    pub area: Area,
    /// Its use.
    pub cell_use: CellUse,
}

/// One cell, for showing a sheet.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ShownCell {
    /// From 1.
    pub row: usize,
    /// From 0.
    pub column: usize,
    /// The column as a spreadsheet names it.
    pub letter: String,
    /// The start of its text.
    pub text: String,
    /// Its use.
    #[serde(rename = "use")]
    pub cell_use: CellUse,
    /// The role that it had, or the reason that it had none.
    pub detail: String,
    /// The number that it holds.
    #[serde(skip)]
    pub number: Option<f64>,
}

/// The part of each sheet whose cells are kept for showing. The header above it is kept too.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ShownPart {
    rows: Range<usize>,
    columns: Range<usize>,
}

impl ShownPart {
    /// Rows are counted from 1, and columns from 0.
    pub fn new(rows: Range<usize>, columns: Range<usize>) -> Self {
        Self { rows, columns }
    }
}

/// The filled rows, the columns and the characters of a cell that are shown.
const SHOWN_ROWS: usize = 200;
const SHOWN_COLUMNS: usize = 60;
const SHOWN_LETTERS: usize = 200;

impl Account {
    /// How many cells had this use.
    pub fn count(&self, cell_use: CellUse) -> usize {
        self.ranges.iter().filter(|range| range.cell_use == cell_use).map(|range| range.count).sum()
    }
}

/// What reading an input has to tell.
#[derive(Default)]
pub(crate) struct Findings {
    pub notes: Notes,
    /// `None` unless they are asked for, since they take another pass over the cells.
    pub accounts: Option<Vec<Account>>,
    pub shown: Option<ShownPart>,
}

impl Findings {
    /// Closes the account of a sheet, given the ledger of each of its tables from the top.
    pub fn close(&mut self, sheet: &Sheet, ledgers: Vec<Ledger>) {
        tell(sheet, &ledgers, &mut self.notes);
        if let Some(accounts) = &mut self.accounts {
            accounts.push(account(sheet, ledgers, self.shown.as_ref()));
        }
    }
}

struct Run {
    columns: RangeInclusive<usize>,
    rows: RangeInclusive<usize>,
    count: usize,
    purpose: Purpose,
}

impl Run {
    /// Takes in the run on its right, if that has the same rows and purpose.
    fn absorb(&mut self, next: &Self) -> bool {
        let is_beside = self.columns.end() + 1 == *next.columns.start() && self.rows == next.rows;
        let absorbs = is_beside && self.purpose == next.purpose;
        if absorbs {
            (self.columns, self.count) = (*self.columns.start()..=*next.columns.end(), self.count + next.count);
        }
        absorbs
    }

    fn into_range(self) -> CellRange {
        let first = format!("{}{}", letters(*self.columns.start()), self.rows.start());
        let last = format!("{}{}", letters(*self.columns.end()), self.rows.end());
        let cells = if first == last { first } else { format!("{first}:{last}") };
        CellRange {
            cells,
            count: self.count,
            cell_use: self.purpose.cell_use(),
            detail: self.purpose.detail().to_owned(),
        }
    }
}

/// `exceptions` are those of this row. One for the cell outranks one for the row.
fn purpose(ledger: &Ledger, exceptions: &[&Exception], row: &Row, column: usize) -> Purpose {
    let applies = exceptions.iter().filter(|exception| exception.column.is_none_or(|only| only == column));
    let exception =
        applies.min_by_key(|exception| (exception.column.is_none(), exception.rows.end() - exception.rows.start()));
    if let Some(purpose) = ledger.refusal.as_ref().or(exception.map(|exception| &exception.purpose)) {
        return purpose.clone();
    }
    match ledger.columns.get(column) {
        _ if ledger.reading.header_rows.contains(&row.number) => Purpose::label("header"),
        _ if row.number < ledger.body.first_row => Purpose::label("title"),
        Some((_, Purpose::Used(_))) if is_gap(row.text(column)) => Purpose::label("no value"),
        Some((_, purpose)) => purpose.clone(),
        None => Purpose::PassedOver(say::is_outside_the_header()),
    }
}

fn account(sheet: &Sheet, ledgers: Vec<Ledger>, shown: Option<&ShownPart>) -> Account {
    let mut waiting: Vec<&Exception> = ledgers.iter().flat_map(|ledger| &ledger.exceptions.list).collect();
    waiting.sort_by_key(|exception| std::cmp::Reverse(*exception.rows.start()));
    let (mut exceptions, mut runs, mut filled) = (Vec::<&Exception>::new(), Vec::<Run>::new(), 0);
    let mut latest_in_column = foldhash::HashMap::<usize, usize>::default();
    let no_table = Purpose::PassedOver(sheet.doubt().cloned().unwrap_or_else(say::has_no_numbers));
    let (mut first_cells, mut printed_uses) = (Vec::new(), foldhash::HashMap::default());
    let mut last_cell = (0, 0);
    for (place, row) in sheet.rows(&sheet.whole()).filter(|row| !row.cells.is_empty()).enumerate() {
        exceptions.extend(std::iter::from_fn(|| waiting.pop_if(|exception| *exception.rows.start() <= row.number)));
        exceptions.retain(|exception| exception.rows.contains(&row.number));
        let ledger = ledgers[..ledgers.partition_point(|ledger| ledger.first_row <= row.number)].last();
        let is_a_header = ledger.is_some_and(|ledger| ledger.reading.header_rows.contains(&row.number));
        let is_shown = |column: usize| match shown {
            Some(ShownPart { rows, columns }) => {
                (rows.contains(&row.number) || is_a_header && row.number < rows.start) && columns.contains(&column)
            }
            None => place < SHOWN_ROWS && column < SHOWN_COLUMNS,
        };
        for column in row.filled() {
            last_cell = (row.number, column.max(last_cell.1));
            let purpose = ledger.map_or_else(|| no_table.clone(), |ledger| purpose(ledger, &exceptions, &row, column));
            filled += 1;
            printed_uses.extend(sheet.printed.is_some().then(|| ((row.number, column), purpose.cell_use())));
            first_cells.extend(is_shown(column).then(|| ShownCell {
                row: row.number,
                column,
                letter: letters(column),
                text: row.text(column).chars().take(SHOWN_LETTERS).collect(),
                cell_use: purpose.cell_use(),
                detail: purpose.detail().to_owned(),
                number: sheet.number(row.cell(column)).map(|number| number.value),
            }));
            match latest_in_column.get(&column).map(|&latest| &mut runs[latest]).filter(|run| run.purpose == purpose) {
                Some(run) => (run.rows, run.count) = (*run.rows.start()..=row.number, run.count + 1),
                None => {
                    latest_in_column.insert(column, runs.len());
                    runs.push(Run { columns: column..=column, rows: row.number..=row.number, count: 1, purpose });
                }
            }
        }
    }
    runs.dedup_by(|next, run| run.absorb(next));
    let left_out = sheet.left_out.iter().map(|left_out| CellRange {
        cells: left_out.place.clone(),
        count: left_out.cells,
        cell_use: CellUse::PassedOver,
        detail: left_out.reason.for_a_reader().to_owned(),
    });
    let reading =
        |ledger: Ledger| TableReading { flags: [sheet.flags(), ledger.reading.flags].concat(), ..ledger.reading };
    let printed = sheet.printed.iter().flat_map(|printed| &printed.places).filter_map(|place| {
        let cell_use = *printed_uses.get(&(place.row, place.column))?;
        Some(PrintedCell { row: place.row, column: place.column, page: place.page, area: place.area, cell_use })
    });
    Account {
        printed: printed.collect(),
        is_in_doubt: sheet.doubt().is_some(),
        source: sheet.source.to_string(),
        format: sheet.format.clone(),
        filled: filled + sheet.left_out.iter().map(|left_out| left_out.cells).sum::<usize>(),
        ranges: runs.into_iter().map(Run::into_range).chain(left_out).collect(),
        tables: ledgers.into_iter().filter(|ledger| ledger.refusal.is_none()).map(reading).collect(),
        first_cells,
        sheet: sheet.name.as_deref().map(str::to_owned),
        last_cell,
    }
}
