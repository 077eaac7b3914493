//! The sizes in a table: which unit its bare numbers are in, and what each cell gives.

use valvefit_base::{Diagnostic, NominalSize, SizeError, SizeUnit, say};
use valvefit_hydraulics::Length;

use crate::Error;
use crate::format::Row;
use crate::table::Table;
use crate::vocabulary::number::{UNSAVED_FORMULA, excerpt, is_gap, unmarked};
use crate::vocabulary::{Label, Word, looks_like_a_date};

/// How the bare numbers among a table's sizes are read.
#[derive(Debug, Clone, Default)]
pub(super) struct SizeScale {
    /// `None` if it is in doubt.
    unit: Option<SizeUnit>,
    /// What to tell the user, if nothing but the numbers gave the unit.
    pub assumption: Option<Diagnostic>,
}

impl SizeScale {
    /// `headers` stand over the sizes, the nearest first, and `given` is the unit that the user has given.
    ///
    /// A header outranks the user, unless the numbers are no sizes in the header's unit.
    pub fn new<'a>(
        table: &'a Table,
        headers: impl IntoIterator<Item = &'a Label>,
        cells: impl IntoIterator<Item = &'a str>,
        given: Option<SizeUnit>,
    ) -> Self {
        let by_numbers =
            SizeUnit::of_numbers(cells.into_iter().filter_map(|text| NominalSize::bare_number(unmarked(text))));
        let titles = table.titles.iter().chain(&table.footnotes).filter(|line| line.has(Word::Size));
        let stated = headers.into_iter().chain(titles).find_map(Label::size_unit);
        let unit = given.filter(|&given| by_numbers == Some(given)).or(stated).or(given);
        let assumption = by_numbers.filter(|_| unit.is_none()).map(|unit| match unit {
            SizeUnit::Inches => say::sizes_taken_as_inches(),
            _ => say::sizes_taken_as_mm(),
        });
        Self { unit: unit.or(by_numbers), assumption }
    }

    /// For a column of sizes.
    pub fn of_column(table: &Table, column: usize, given: Option<SizeUnit>) -> Self {
        Self::new(table, &table.columns[column].labels, table.sample.iter().map(|row| row.text(column)), given)
    }

    pub fn unit(&self) -> Option<SizeUnit> {
        self.unit
    }

    /// The DN in a row's cell, as a length.
    pub fn length_in(&self, table: &Table, row: &Row, column: usize) -> Result<Option<Length>, Error> {
        let size = self.read(row.text(column)).map_err(|cause| table.at(Error::data(cause), row.number, column))?;
        Ok(size.map(|size| Length::from_metres(size.dn() / 1e3)))
    }

    /// The size in a cell; `None` for a gap.
    pub fn read(&self, text: &str) -> Result<Option<NominalSize>, Diagnostic> {
        let text = unmarked(text);
        match NominalSize::parse(text, self.unit) {
            _ if text == UNSAVED_FORMULA => Err(say::size_not_calculated()),
            _ if looks_like_a_date(text) => Err(say::size_is_a_date(text)),
            // Where some numbers of a table need one unit and some the other, none is taken at its word.
            Ok(_) if self.unit.is_none() && NominalSize::bare_number(text).is_some() => {
                Err(say::size_unit_in_doubt(text))
            }
            Ok(size) => Ok(Some(size)),
            Err(_) if is_gap(text) => Ok(None),
            Err(SizeError::UnitInDoubt) => Err(say::size_unit_in_doubt(text)),
            Err(problem) => Err(not_read(text, problem)),
        }
    }
}

pub(super) fn not_read(text: &str, problem: SizeError) -> Diagnostic {
    say::size_not_read(excerpt(text), valvefit_base::Value::term(problem.words()))
}
