//! A log's times: which columns have them, what they count in, and the order that they put the rows in.

use rayon::prelude::*;

use super::LogOptions;
use super::page::{Page, Strays};
use crate::Error;
use crate::format::Stored;
use crate::table::Table;
use crate::vocabulary::number::parse;
use crate::vocabulary::time::{DAY, Stamp};
use crate::vocabulary::{Label, Word};

/// The seconds in a unit of elapsed time.
const UNITS: [(&str, f64); 7] =
    [("ms", 1e-3), ("s", 1.0), ("sec", 1.0), ("min", 60.0), ("minutes", 60.0), ("h", 3600.0), ("hours", 3600.0)];
/// Seconds since 1970 lie in this range from 2001 to 2096.
const RECENT: std::ops::Range<f64> = 1e9..4e9;
/// A spreadsheet's number for the first day of 1970.
const SPREADSHEET_1970: f64 = 25_569.0;

/// What times can be compared with.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Basis {
    Utc,
    Local,
    /// Times of day, or since some start.
    Undated,
    /// The rows have no times, and are counted.
    Rows,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct TimeColumn {
    pub column: usize,
    /// The times of day, if `column` has only dates.
    pub of_day: Option<usize>,
    first: Option<Stamp>,
}

pub(super) struct Clock {
    /// Ascending, and without the rows that have no time.
    pub seconds: Vec<f64>,
    /// The row of data of each time, unless the rows are in order and complete.
    order: Option<Vec<u32>>,
    pub basis: Basis,
    pub untimed: usize,
    pub notes: Vec<String>,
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

fn seconds_in(label: &Label) -> Option<f64> {
    UNITS.iter().find(|unit| label.words().last().is_some_and(|word| word == unit.0)).map(|unit| unit.1)
}

fn span(seconds: &[f64]) -> f64 {
    seconds.iter().copied().fold(f64::NAN, f64::max) - seconds.iter().copied().fold(f64::NAN, f64::min)
}

/// Dates such as 03/04/2026 are read both ways. The way that more of them allow wins, and else the shorter log.
fn stamped(page: &Page, column: usize, notes: &mut Vec<String>) -> Result<Vec<f64>, Error> {
    let read = |order: usize| {
        page.cells(column, |_, cell| match cell {
            Stored::Text(text) => Stamp::parse(text).and_then(|stamp| stamp.seconds(order)).unwrap_or(f64::NAN),
            Stored::Time { seconds, .. } => seconds,
            _ => f64::NAN,
        })
    };
    let starts_with_a_year = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count() == 4;
    let day_first = read(0)?;
    if page.table.sample.iter().any(|row| starts_with_a_year(row.text(column))) {
        return Ok(day_first);
    }
    let both = [day_first, read(1)?];
    let [faults, other_faults] = both.each_ref().map(|own| own.iter().filter(|own| own.is_nan()).count());
    let is_month_first = (other_faults, span(&both[1])) < (faults, span(&both[0]));
    if faults == other_faults && span(&both[0]) != span(&both[1]) {
        let first = if is_month_first { "month" } else { "day" };
        notes.push(format!("the dates are taken with the {first} first, which makes the shorter log"));
    }
    let [day_first, month_first] = both;
    Ok(if is_month_first { month_first } else { day_first })
}

/// Numbers as seconds, by their header's unit, or else by their size.
fn counted(page: &Page, column: usize, notes: &mut Vec<String>) -> Result<(Vec<f64>, Basis), Error> {
    let mut numbers = page.readings(column, &Strays::default())?;
    let first = page.table.sample.iter().find_map(|row| parse(row.text(column))).map_or(0.0, |own| own.value);
    let of_epoch = [1.0, 1e-3, 1e-6, 1e-9].into_iter().find(|unit| RECENT.contains(&(unit * first)));
    let has_fractions = numbers.iter().take(page.table.sample.len()).any(|own| own.fract() != 0.0);
    let (unit, origin, basis) = match (of_epoch, page.table.columns[column].find(seconds_in)) {
        (Some(unit), _) => (unit, 0.0, Basis::Utc),
        (None, Some(unit)) => (unit, 0.0, Basis::Undated),
        _ if has_fractions && RECENT.contains(&(DAY * (first - SPREADSHEET_1970))) => {
            (DAY, SPREADSHEET_1970, Basis::Local)
        }
        _ => {
            notes.push("the times are taken as seconds".to_owned());
            (1.0, 0.0, Basis::Undated)
        }
    };
    numbers.iter_mut().for_each(|own| *own = unit * (*own - origin));
    Ok((numbers, basis))
}

/// A time of day that jumps by more than half a day has passed midnight.
fn through_midnight(seconds: &mut [f64]) {
    let mut before = None;
    for own in seconds.iter_mut().filter(|own| own.is_finite()) {
        *own += before.map_or(0.0, |before: f64| DAY * ((before - *own) / DAY).round());
        before = Some(*own);
    }
}

impl Clock {
    pub fn read(page: &Page, time: &TimeColumn, options: &LogOptions) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let says_utc =
            page.table.columns[time.column].labels.iter().any(|own| own.words().iter().any(|word| word == "utc"));
        let (mut seconds, mut basis) = match time.first {
            None => counted(page, time.column, &mut notes)?,
            Some(first) => {
                let basis = match () {
                    _ if first.days.is_none() => Basis::Undated,
                    _ if first.offset.is_some() || says_utc => Basis::Utc,
                    _ => Basis::Local,
                };
                (stamped(page, time.column, &mut notes)?, basis)
            }
        };
        if let Some(column) = time.of_day {
            seconds
                .iter_mut()
                .zip(stamped(page, column, &mut notes)?)
                .for_each(|(date, own)| *date += own.rem_euclid(DAY));
        }
        if basis == Basis::Undated && time.first.is_some() {
            through_midnight(&mut seconds);
        }
        if let Some(zone) = options.time_zone.filter(|_| basis == Basis::Local) {
            let mut before = f64::NAN;
            for own in &mut seconds {
                *own = zone.utc(*own, before);
                before = if own.is_nan() { before } else { *own };
            }
            basis = Basis::Utc;
        }
        Ok(Self::of(seconds, basis, notes))
    }

    pub fn of(seconds: Vec<f64>, basis: Basis, mut notes: Vec<String>) -> Self {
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
        notes.extend(
            (back > 0).then(|| format!("the rows are put in the order of their times, which go back {back} time(s)")),
        );
        order.par_sort_by(|a, b| at(a).total_cmp(&at(b)));
        let untimed = seconds.len() - order.len();
        Self { seconds: order.iter().map(at).collect(), order: Some(order), basis, untimed, notes }
    }

    /// A column's cells in the order of the times.
    pub fn arrange(&self, cells: Vec<f64>) -> Vec<f64> {
        self.order.as_ref().map(|order| order.iter().map(|&row| cells[row as usize]).collect()).unwrap_or(cells)
    }
}
