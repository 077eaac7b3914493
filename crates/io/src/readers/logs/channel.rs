//! One signal of a page: a column, or the rows of one tag in a table that lists tag, time and value.

use std::sync::Arc;

use valvefit_base::{Diagnostic, Value, say};

use super::LogOptions;
use super::clock::{Basis, Clock};
use super::join::Readings;
use super::page::{EMPTY, Page, Strays};
use crate::Error;
use crate::notes::Notes;
use crate::table::{Ledger, Purpose};
use crate::vocabulary::{Fit, Label, Signal, Word, says};

/// A column with more empty cells than this share is logged on a clock of its own.
const SPARSE: f64 = 0.3;

/// The column of tags, each row's tag by its number, and the number of one tag.
struct Tagged(usize, Arc<Vec<f64>>, f64);

pub(super) struct Channel<'a> {
    pub page: &'a Page<'a>,
    pub column: usize,
    /// Its tag, or its sheet's name if its header says too little.
    alias: Option<String>,
    pub label: Label,
    tagged: Option<Tagged>,
    quality: Option<usize>,
}

/// The filled columns that are not of times.
fn columns(page: &Page) -> impl Iterator<Item = usize> {
    let is_of_times = |own: usize| page.times.iter().any(|time| time.0.has(own));
    (0..page.table.columns.len()).filter(move |&own| page.table.columns[own].is_filled() && !is_of_times(own))
}

fn headed(page: &Page, word: Word) -> Option<usize> {
    columns(page).find(|&own| page.table.columns[own].label().is_some_and(|label| label.is(word)))
}

fn is_quality(page: &Page, column: usize) -> bool {
    let column = page.table.columns.get(column);
    column.is_some_and(|own| own.has(Word::Quality) || own.label().is_some_and(|own| own.is(Word::Status)))
}

/// The name of its sheet if the file has several, and else of the file.
fn name_of(page: &Page) -> Option<String> {
    let sheet = page.table.sheet;
    let stem = || Some(std::path::Path::new(&*sheet.source).file_stem()?.to_string_lossy().into_owned());
    sheet.name.as_deref().map(str::to_owned).filter(|_| sheet.source.ends_with(']')).or_else(stem)
}

impl<'a> Channel<'a> {
    /// `has_company` says whether there are other pages, from which it has to be told apart.
    pub fn all_of(page: &'a Page<'a>, has_company: bool) -> Result<Vec<Self>, Error> {
        let tags = columns(page).find(|&own| {
            let column = &page.table.columns[own];
            column.has(Word::Tag | Word::Name | Word::Signal) && !column.is_numeric()
        });
        if let Some((tags, values)) = tags.zip(headed(page, Word::ValueSymbol)) {
            return Self::of_tags(page, tags, values);
        }
        let values: Vec<usize> = columns(page).filter(|&own| !is_quality(page, own)).collect();
        let alias = name_of(page).filter(|_| has_company && values.len() == 1);
        Ok(values.into_iter().map(|column| Self::of_column(page, column, alias.clone())).collect())
    }

    fn of_tags(page: &'a Page<'a>, tags: usize, values: usize) -> Result<Vec<Self>, Error> {
        let (names, of_rows) = page.texts(tags)?;
        let (units, of_rows) = (headed(page, Word::Unit).map(|own| page.texts(own)).transpose()?, Arc::new(of_rows));
        let quality = columns(page).find(|&own| is_quality(page, own));
        let channel = |(number, name): (usize, String)| {
            let first = of_rows.iter().position(|&own| own == number as f64);
            let unit = units.as_ref().zip(first).map_or("", |((units, of_rows), row)| &units[of_rows[row] as usize]);
            let label = Label::new(format!("{name} {unit}").trim());
            let tagged = Some(Tagged(tags, of_rows.clone(), number as f64));
            Self { page, column: values, alias: Some(name), label, tagged, quality }
        };
        let mut all: Vec<Self> = names.into_iter().enumerate().map(channel).collect();
        all.sort_by(|a, b| a.alias.cmp(&b.alias));
        Ok(all)
    }

    fn of_column(page: &'a Page<'a>, column: usize, alias: Option<String>) -> Self {
        let header: Vec<&str> =
            page.table.columns[column].labels.iter().rev().map(|label| label.text.as_str()).collect();
        let own = format!("{} {}", header.join(" "), page.unit_in_cells(column).unwrap_or_default());
        let label = Label::new(own.trim());
        let says_enough = Signal::ALL.iter().any(|&signal| label.fit(signal) == Some(Fit::Named));
        let label = match &alias {
            Some(alias) if !says_enough => Label::new(format!("{alias} {own}").trim()),
            _ => label,
        };
        Self {
            page,
            column,
            alias,
            label,
            tagged: None,
            quality: Some(column + 1).filter(|&next| is_quality(page, next)),
        }
    }

    pub fn fit(&self, signal: Signal) -> Option<Fit> {
        self.label.fit(signal)
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.alias.as_ref().is_some_and(|alias| alias.eq_ignore_ascii_case(name))
            || (self.tagged.is_none() && self.page.table.column(name) == Ok(self.column))
    }

    pub fn describe(&self) -> String {
        self.alias.as_ref().map_or_else(|| self.page.table.describe(self.column), |alias| format!("\"{alias}\""))
    }

    pub fn fault(&self, cause: Diagnostic) -> Error {
        let cause = if self.tagged.is_some() { cause.about(&self.describe()) } else { cause };
        self.page.table.at(Error::unclear(cause), self.page.table.heading_row(), self.column)
    }

    /// Sets the readings whose quality is not good to NaN. Where no quality says that it is good, the commonest is.
    fn drop_the_doubtful(&self, readings: &mut [f64], column: usize) -> Result<usize, Error> {
        let (qualities, of_rows) = self.page.texts(column)?;
        let mut is_good: Vec<bool> = qualities.iter().map(|own| own.is_empty() || says(own, Word::Good)).collect();
        let count = |&number: &usize| (of_rows.iter().filter(|&&own| own == number as f64).count(), &qualities[number]);
        if let Some(commonest) = (0..qualities.len()).max_by_key(count).filter(|_| !is_good.contains(&true)) {
            is_good[commonest] = true;
        }
        let doubtful =
            readings.iter_mut().zip(of_rows).filter(|(own, quality)| own.is_finite() && !is_good[*quality as usize]);
        Ok(doubtful.map(|(own, _)| *own = f64::NAN).count())
    }

    fn clock(&self, rows: usize, options: &LogOptions, ledger: &mut Ledger) -> Result<Arc<Clock>, Error> {
        let times = &self.page.times;
        let Some((time, clock)) = times.iter().rfind(|own| own.0.column < self.column).or(times.first()) else {
            let has_unread_times =
                self.page.table.columns.iter().any(|column| column.has(Word::Time) && column.texts > 0);
            return Ok(Arc::new(Clock::of(
                (0..rows).map(|row| row as f64).collect(),
                if has_unread_times { Basis::Unread } else { Basis::Rows },
                vec![say::even_steps_assumed()],
            )));
        };
        [time.column].into_iter().chain(time.of_day).for_each(|column| ledger.claim(column, Purpose::used("time")));
        clock.get_or_init(|| Clock::read(self.page, time, options).map(Arc::new)).clone()
    }

    /// Its readings in the order of their times.
    pub fn read(
        &self,
        signal: Signal,
        options: &LogOptions,
        ledger: &mut Ledger,
        notes: &mut Notes,
    ) -> Result<Readings, Error> {
        let (strays, source) = (Strays::default(), &self.page.table.sheet.source);
        let mut readings = self.page.readings(self.column, &strays)?;
        ledger.claim(self.column, Purpose::used(if self.tagged.is_some() { "values" } else { signal.name() }));
        if let Some(Tagged(column, of_rows, number)) = &self.tagged {
            ledger.claim(*column, Purpose::label("tag"));
            readings.iter_mut().zip(of_rows.iter()).filter(|own| own.1 != number).for_each(|own| *own.0 = EMPTY);
        }
        if let Some(column) = self.quality {
            ledger.claim(column, Purpose::label("quality"));
            let count = self.drop_the_doubtful(&mut readings, column)?;
            (count > 0).then(|| notes.add(source, say::readings_of_bad_quality(count, Value::term(signal.name()))));
        }
        if let Some((count, row, text)) = strays.found() {
            let column = self.page.table.describe(self.column);
            notes.add(source, say::cells_without_reading(count, column, text, row));
        }
        if !readings.iter().any(|own| own.is_finite()) {
            return Err(self.fault(say::column_has_no_reading()));
        }
        let clock = self.clock(readings.len(), options, ledger)?;
        let empty = readings.iter().filter(|&&own| own == EMPTY).count();
        let is_sparse = self.tagged.is_some() || empty as f64 > SPARSE * readings.len() as f64;
        Ok(Readings::new(clock.arrange(readings), clock, is_sparse))
    }
}
