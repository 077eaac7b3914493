//! One table of a log, whose columns are read whole and one at a time.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

use valvefit_base::say;

use super::LogOptions;
use super::clock::{Clock, TimeColumn};
use crate::Error;
use crate::format::{Parquet, Row, Stored};
use crate::table::{Exceptions, Ledger, Table};
use crate::vocabulary::number::{doubtful, excerpt, is_gap, parse};

/// Stands for an empty cell, where NaN is one that holds no reading, such as `Bad`.
pub(super) const EMPTY: f64 = f64::NEG_INFINITY;
/// A column of tags or of qualities has no more different texts than this.
const MOST_TEXTS: usize = 2000;

type ClockOnceRead = OnceLock<Result<Arc<Clock>, Error>>;

pub(super) struct Page<'a> {
    pub table: Table<'a>,
    /// The whole of a file too large to be made text of. The table then has only its first rows.
    whole: Option<&'a Parquet>,
    /// The position of its input, and its own.
    pub input: usize,
    pub number: usize,
    pub times: Vec<(TimeColumn, ClockOnceRead)>,
}

/// The cells of a column that hold a text where a number belongs.
#[derive(Default)]
pub(super) struct Strays {
    count: AtomicUsize,
    first: Mutex<Option<(usize, String)>>,
}

impl Strays {
    pub fn add(&self, row: usize, text: &str) -> f64 {
        self.count.fetch_add(1, Ordering::Relaxed);
        let mut first = self.first.lock().unwrap_or_else(PoisonError::into_inner);
        if first.as_ref().is_none_or(|first| row < first.0) {
            *first = Some((row, excerpt(text).to_owned()));
        }
        f64::NAN
    }

    /// Their number, and the row and the text of the first.
    pub fn found(self) -> Option<(usize, usize, String)> {
        let (row, text) = self.first.into_inner().unwrap_or_else(PoisonError::into_inner)?;
        Some((self.count.into_inner(), row, text))
    }
}

impl<'a> Page<'a> {
    pub fn new(
        table: Table<'a>,
        whole: Option<&'a Parquet>,
        (input, number): (usize, usize),
        options: &LogOptions,
    ) -> Result<Self, Error> {
        let times = TimeColumn::all_of(&table, options)?.into_iter().map(|own| (own, OnceLock::new())).collect();
        Ok(Self { table, whole, input, number, times })
    }

    fn admits(&self, row: &Row, exceptions: &mut Exceptions) -> bool {
        self.table.admits(row, exceptions, || !self.table.is_header(row) && !row.text(0).starts_with("# "))
    }

    /// With the rows that are no data, and no column claimed.
    pub fn ledger(&self) -> Ledger {
        let mut ledger = Ledger::new(&self.table);
        let pieces = self.table.sheet.in_pieces(&self.table.body, |rows| {
            let (mut exceptions, mut row) = (Exceptions::default(), Row::default());
            while rows.advance(&mut row) {
                self.admits(&row, &mut exceptions);
            }
            exceptions
        });
        pieces.into_iter().for_each(|piece| ledger.exceptions.append(piece));
        ledger
    }

    /// A number for each row of data, from its number and its cell. A number that is written as text stays a text.
    pub fn cells(&self, column: usize, read: impl Fn(usize, Stored) -> f64 + Sync) -> Result<Vec<f64>, Error> {
        if let Some(whole) = self.whole {
            return whole.numbers(column, |index, cell| read(index + 2, cell));
        }
        let pieces = self.table.sheet.in_pieces(&self.table.body, |rows| {
            let (mut numbers, mut row) = (Vec::new(), Row::default());
            while rows.advance(&mut row) {
                if self.admits(&row, &mut Exceptions::default()) {
                    let cell = row.cell(column);
                    let stored = cell.stored_number.then(|| cell.text.parse().ok()).flatten().map(Stored::Number);
                    let text = if cell.text.is_empty() { Stored::Empty } else { Stored::Text(&cell.text) };
                    numbers.push(read(row.number, stored.unwrap_or(text)));
                }
            }
            numbers
        });
        Ok(pieces.concat())
    }

    /// The unit that the first cells of a column have after their numbers.
    pub fn unit_in_cells(&self, column: usize) -> Option<String> {
        let mut numbers = self.table.sample.iter().filter_map(|row| parse(row.text(column)));
        numbers.next().map(|number| number.unit.into_owned()).filter(|unit| !unit.is_empty())
    }

    /// The readings of a column. A cell with another unit than the first is none.
    pub fn readings(&self, column: usize, strays: &Strays) -> Result<Vec<f64>, Error> {
        let (unit, doubts) = (self.unit_in_cells(column).unwrap_or_default(), Strays::default());
        let readings = self.cells(column, |row, cell| match cell {
            Stored::Empty => EMPTY,
            Stored::Text(text) => match self.table.sheet.number_in(text) {
                Some(number) if number.doubt.is_some_and(|mark| !self.table.presumes(mark)) => doubts.add(row, text),
                Some(number) if number.unit.is_empty() || number.unit == unit => number.value,
                None if is_gap(text) => f64::NAN,
                _ => strays.add(row, text),
            },
            number => Some(number.number()).filter(|own| own.is_finite()).unwrap_or(f64::NAN),
        })?;
        doubts.found().map_or(Ok(readings), |(_, row, text)| Err(self.table.at(doubtful(&text), row, column)))
    }

    /// The different texts of a column, and for each row the position of its own among them.
    pub fn texts(&self, column: usize) -> Result<(Vec<String>, Vec<f64>), Error> {
        let known = RwLock::new(foldhash::HashMap::<String, usize>::default());
        let place = |text: &str| {
            let found = known.read().unwrap_or_else(PoisonError::into_inner).get(text).copied();
            found.unwrap_or_else(|| {
                let mut known = known.write().unwrap_or_else(PoisonError::into_inner);
                let next = known.len();
                if next > MOST_TEXTS { next } else { *known.entry(text.to_owned()).or_insert(next) }
            })
        };
        let places = self.cells(column, |_, cell| match cell {
            Stored::Empty => place("") as f64,
            Stored::Text(text) => place(text) as f64,
            number => place(&number.number().to_string()) as f64,
        })?;
        let mut texts: Vec<(String, usize)> =
            known.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().collect();
        if texts.len() > MOST_TEXTS {
            let cause = say::too_many_texts(MOST_TEXTS);
            return Err(self.table.at(Error::unclear(cause), self.table.heading_row(), column));
        }
        texts.sort_by_key(|own| own.1);
        Ok((texts.into_iter().map(|own| own.0).collect(), places))
    }
}
