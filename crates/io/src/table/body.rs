//! The rows of a table's body: which of them are data, and the numbers in their cells.

use valvefit_base::say;

use super::{Exceptions, Purpose, Table};
use crate::format::{GRID_SEPARATOR, Row};
use crate::vocabulary::number::{
    doubtful, is_failed_formula, is_gap, is_limit, is_number_in_words, is_numeric, not_a_number,
};
use crate::vocabulary::{Word, says};
use crate::{Decimal, Error};

/// Whether a row's first cell marks it as a comment or a sum, whatever numbers it holds.
#[inline]
pub(crate) fn is_set_aside(first: &str) -> bool {
    first.starts_with("# ") || says(first, Word::Sum)
}

/// Whether a row starts as a footnote does.
pub(crate) fn is_remark(row: &Row) -> bool {
    let first = row.filled().next().map_or("", |column| row.text(column));
    let first_word = first.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
    (first.starts_with(['#', '*']) && !is_failed_formula(first))
        || first.starts_with("//")
        || says(first_word, Word::Footnote)
}

impl Table<'_> {
    /// Whether a row of the body is data. Every row goes through here, so that one that is not, or a
    /// cell beyond the header, is accounted for.
    #[inline]
    pub fn admits(&self, row: &Row, exceptions: &mut Exceptions, is_data: impl FnOnce() -> bool) -> bool {
        if row.cells.is_empty() {
            exceptions.saw_blank(row.number);
            return false;
        }
        if row.check_size().is_err() || !is_data() {
            exceptions.saw_other_row();
            if self.is_header(row) {
                exceptions.record(row.number..=row.number, None, Purpose::label("header"));
            } else {
                exceptions.pass_over_row(row, say::is_not_data());
            }
            return false;
        }
        exceptions.saw_data(row.number);
        if row.cells.len() > self.columns.len() {
            let outside = row.filled().filter(|&column| column >= self.columns.len());
            outside.for_each(|column| exceptions.saw_outside(row.number, column));
        }
        true
    }

    /// Whether a row is a remark, a sum or a repeated header, given the columns where numbers belong.
    pub fn is_aside(&self, row: &Row, numeric: impl IntoIterator<Item = usize>) -> bool {
        let stands_for_a_number =
            |text: &str| is_numeric(text) || is_limit(text) || is_failed_formula(text) || is_number_in_words(text);
        let (mut count, mut numbers) = (0, 0);
        for column in numeric {
            (count, numbers) = (count + 1, numbers + usize::from(stands_for_a_number(row.text(column))));
        }
        let first = row.filled().next().map_or("", |column| row.text(column));
        numbers == 0 || (numbers < count && is_remark(row)) || is_set_aside(first) || self.is_header(row)
    }

    pub fn is_header(&self, row: &Row) -> bool {
        self.header.iter().any(|header| header.cells == row.cells)
    }

    /// Refuses a delimited row whose numbers run past the header, as an unquoted `1,47` makes them.
    pub fn check_width(&self, row: &Row) -> Result<(), Error> {
        let is_text_file = self.sheet.delimiter != GRID_SEPARATOR || self.sheet.name.is_none();
        if is_text_file && is_numeric(row.text(self.columns.len())) {
            return Err(self.at(Error::data(say::row_longer_than_header()), row.number, self.columns.len()));
        }
        Ok(())
    }

    /// The number in a cell and the unit after it; `None` for a gap.
    pub fn quantity(&self, row: &Row, column: usize) -> Result<Option<(f64, String)>, Error> {
        let cell = row.cell(column);
        match self.sheet.number(cell) {
            Some(number) if number.doubt.is_some_and(|mark| !self.presumes(mark)) => Err(doubtful(&cell.text)),
            Some(number) => Ok(Some((number.value, number.unit.into_owned()))),
            None if is_gap(&cell.text) => Ok(None),
            None => Err(not_a_number(&cell.text)),
        }
        .map_err(|error| self.at(error, row.number, column))
    }

    /// Whether a doubtful mark is taken as decimal when nothing else speaks. Semicolons go with
    /// decimal commas, so beside them even a point is doubtful. A document has no delimiter to tell by.
    pub fn presumes(&self, mark: Decimal) -> bool {
        (mark == Decimal::Comma) == (self.sheet.delimiter == b';') && self.sheet.printed.is_none()
    }
}
