//! A log's times: which columns have them, and the order that they put the rows in.

use rayon::prelude::*;

use valvefit_base::{Diagnostic, say};

use super::LogOptions;
use crate::Error;
use crate::table::Table;
use crate::vocabulary::time::Stamp;
use crate::vocabulary::{Label, Word};

/// The seconds in a unit of elapsed time.
const UNITS: [(&str, f64); 7] =
    [("ms", 1e-3), ("s", 1.0), ("sec", 1.0), ("min", 60.0), ("minutes", 60.0), ("h", 3600.0), ("hours", 3600.0)];

/// What times can be compared with.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Basis {
    Utc,
    Local,
    /// Local, and running on through an hour that came twice.
    Unfolded,
    /// Times of day, or since some start.
    Undated,
    /// The rows have no times, and are counted.
    Rows,
    /// The same, where a column is headed as one of times and cannot be read.
    Unread,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct TimeColumn {
    pub column: usize,
    /// The times of day, if `column` has only dates.
    pub of_day: Option<usize>,
    pub first: Option<Stamp>,
}

pub(super) struct Clock {
    /// Ascending, and without the rows that have no time.
    pub seconds: Vec<f64>,
    /// The row of data of each time, unless the rows are in order and complete.
    order: Option<Vec<u32>>,
    pub basis: Basis,
    pub untimed: usize,
    pub notes: Vec<Diagnostic>,
}

pub(super) fn seconds_in(label: &Label) -> Option<f64> {
    UNITS.iter().find(|unit| label.words().last().is_some_and(|word| word == unit.0)).map(|unit| unit.1)
}

/// A typical date or time of a column, if that is what most of its cells are.
fn stamp(table: &Table, column: usize) -> Option<Stamp> {
    let stamps: Vec<Stamp> = table.sample.iter().filter_map(|row| Stamp::parse(row.text(column))).collect();
    let is_mostly = 2 * stamps.len() > table.columns[column].numbers + table.columns[column].texts;
    // A spreadsheet leaves out the time at midnight.
    stamps.iter().find(|own| own.clock.is_some()).or(stamps.first()).copied().filter(|_| is_mostly)
}

/// Whether a column of numbers is named for time, and runs one way.
fn counts_time(table: &Table, column: usize) -> bool {
    let is_named =
        |label: &Label| label.has(Word::Time) || (label.is(Word::TemperatureSymbol) && seconds_in(label).is_some());
    let runs_on = table.sampled(column).is_sorted() || table.sampled(column).map(|own| -own).is_sorted();
    table.columns[column].labels.iter().any(is_named) && table.varies(column) && runs_on
}

impl TimeColumn {
    /// From left to right. Numbers count as times only where no column has dates or times of day.
    pub fn all_of(table: &Table, options: &LogOptions) -> Result<Vec<Self>, Error> {
        let filled = || (0..table.columns.len()).filter(|&column| table.columns[column].is_filled());
        let mut all: Vec<Self> = Vec::new();
        for (column, first) in filled().filter_map(|column| Some((column, stamp(table, column)?))) {
            let is_a_date =
                |own: &&mut Self| own.column + 1 == column && own.first.is_some_and(|own| own.clock.is_none());
            match all.last_mut().filter(is_a_date).filter(|_| first.clock.is_some()) {
                Some(date) => date.of_day = Some(column),
                None => all.push(Self { column, of_day: None, first: Some(first) }),
            }
        }
        let numeric = |column| Self { column, of_day: None, first: None };
        let Some(stated) = table.stated_column(&options.time_column)? else {
            let counting = filled().filter(|&column| counts_time(table, column));
            return Ok(if all.is_empty() { counting.map(numeric).collect() } else { all });
        };
        Ok(vec![all.into_iter().find(|own| own.has(stated)).unwrap_or(numeric(stated))])
    }

    pub fn has(&self, column: usize) -> bool {
        self.column == column || self.of_day == Some(column)
    }
}

impl Clock {
    pub fn of(seconds: Vec<f64>, basis: Basis, mut notes: Vec<Diagnostic>) -> Self {
        if seconds.is_sorted() && seconds.iter().all(|own| own.is_finite()) {
            return Self { seconds, order: None, basis, untimed: 0, notes };
        }
        let mut order: Vec<u32> = (0..).zip(&seconds).filter(|own| own.1.is_finite()).map(|own| own.0).collect();
        let at = |row: &u32| seconds[*row as usize];
        let steps = |is_counted: fn(f64) -> bool| {
            order.windows(2).filter(|pair| is_counted(at(&pair[1]) - at(&pair[0]))).count()
        };
        let (back, on) = (steps(|step| step < 0.0), steps(|step| step > 0.0));
        // Rows of one time keep their order, which in a log that starts with the newest is backwards.
        if back > on {
            order.reverse();
        }
        notes.extend((back > 0).then(|| say::rows_sorted_by_time(back)));
        order.par_sort_by(|a, b| at(a).total_cmp(&at(b)));
        let untimed = seconds.len() - order.len();
        Self { seconds: order.iter().map(at).collect(), order: Some(order), basis, untimed, notes }
    }

    /// A column's cells in the order of the times.
    pub fn arrange(&self, cells: Vec<f64>) -> Vec<f64> {
        self.order.as_ref().map(|order| order.iter().map(|&row| cells[row as usize]).collect()).unwrap_or(cells)
    }
}
