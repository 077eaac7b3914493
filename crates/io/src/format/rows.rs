//! Splitting a sheet into rows.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::columns::Columns;
use super::sheet::{Cell, GRID_SEPARATOR, Row, STORED_NUMBER, Span};
use crate::vocabulary::number::leading_plain_number;
use crate::{Decimal, limits};

/// A quote that is not closed within so many bytes is only a letter.
const LONGEST_QUOTED: usize = 256 << 10;

pub(crate) struct Rows<'a> {
    text: &'a str,
    /// In place of the text. A position is then the index of a row.
    columns: Option<&'a Columns>,
    delimiter: u8,
    pub(super) position: usize,
    end: usize,
    number: usize,
    /// Where each cell of the last row starts, and then the next row. It is empty if the same bytes could be split otherwise.
    cell_starts: SmallVec<[usize; 16]>,
}

#[inline]
pub(super) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] | [] => text,
        _ => text.trim_matches(|letter: char| {
            letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
        }),
    }
}

/// Names are short, and words of eight bytes compare them sooner than a call of the system's library does.
#[inline]
fn after_prefix<'a>(bytes: &'a [u8], prefix: &[u8]) -> Option<&'a [u8]> {
    let (start, rest) = bytes.split_at_checked(prefix.len())?;
    let is_same = match (start.last_chunk::<8>(), prefix.last_chunk::<8>()) {
        (Some(end), Some(other_end)) => {
            end == other_end && start.as_chunks::<8>().0.iter().zip(prefix.as_chunks::<8>().0).all(|(a, b)| a == b)
        }
        _ => start.iter().zip(prefix).all(|(a, b)| a == b),
    };
    is_same.then_some(rest)
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, delimiter: u8, span: &Span) -> Self {
        let (position, end, number) = (span.bytes.start, span.bytes.end, span.first_row);
        Self { text, columns: None, delimiter, position, end, number, cell_starts: SmallVec::new() }
    }

    pub(super) fn of_columns(columns: &'a Columns, span: &Span) -> Self {
        Self { columns: Some(columns), ..Self::new("", GRID_SEPARATOR, span) }
    }

    /// What has not been read yet.
    pub fn rest(&self) -> Span {
        Span { bytes: self.position.min(self.end)..self.end, first_row: self.number }
    }

    /// Reads the next row into `row`, reusing its memory. Of an overlong row it keeps one cell more than the limit.
    pub fn advance(&mut self, row: &mut Row<'a>) -> bool {
        self.advance_keeping_numbers(row, &mut []).is_some()
    }

    /// The same, but if the columns have types and those that are `Some` in `numbers` all hold plain numbers, these are put
    /// there and not printed. The row then has a stand-in for each. Gives whether that is so, or `None` at the end.
    pub fn advance_keeping_numbers(&mut self, row: &mut Row<'a>, numbers: &mut [Option<f64>]) -> Option<bool> {
        if self.position >= self.end {
            return None;
        }
        (row.number, row.offset) = (self.number, self.position);
        row.cells.clear();
        let mut are_kept = false;
        match self.columns {
            Some(columns) => {
                are_kept = columns.push_cells(self.position, &mut row.cells, numbers);
                self.position += 1;
            }
            None => self.split(&mut row.cells),
        }
        self.number += 1;
        while row.cells.last().is_some_and(|cell| cell.text.is_empty()) {
            row.cells.pop();
        }
        Some(are_kept)
    }

    #[inline]
    fn split(&mut self, cells: &mut Vec<Cell<'a>>) {
        let (bytes, number, mut has_an_open_quote) = (self.text.as_bytes(), self.number, false);
        self.cell_starts.clear();
        loop {
            let start = self.position;
            let quoted = matches!(bytes.get(start), Some(b'"' | b' ' | b'=')) && self.delimiter != GRID_SEPARATOR;
            let cell = quoted.then(|| self.quoted()).flatten().unwrap_or_else(|| {
                self.position += self.cell_length(&bytes[start..]);
                let text = &self.text[start..self.position];
                has_an_open_quote |= quoted && text.contains('"');
                let number = text.strip_prefix(STORED_NUMBER);
                Cell { text: Cow::Borrowed(number.unwrap_or_else(|| trim(text))), stored_number: number.is_some() }
            });
            if cells.len() <= limits::COLUMNS {
                cells.push(cell);
                self.cell_starts.push(start);
            }
            let last = bytes.get(self.position) != Some(&self.delimiter);
            self.position = (self.position + 1).min(bytes.len());
            if last {
                break;
            }
        }
        self.cell_starts.push(self.position);
        if has_an_open_quote || self.number != number || cells.len() > limits::COLUMNS {
            self.cell_starts.clear();
        }
    }

    /// Reads the rows that have plain numbers in some columns, and repeat the last row in all others, as the rows of one
    /// valve do. No cell is made for them: `take` gets each row's numbers by their columns. Gives how many there were.
    ///
    /// `numbers` has `Some` for each of those columns. `decimal` gives the sheet's mark, for a number such as `1.234`.
    #[inline]
    pub fn advance_over_repeats(
        &mut self,
        numbers: &mut [Option<f64>],
        decimal: impl Fn() -> Option<Decimal>,
        mut take: impl FnMut(&[Option<f64>]),
    ) -> usize {
        let first = self.number;
        if let Some(columns) = self.columns {
            self.position += columns.repeats(self.position..self.end, numbers, |numbers| {
                self.number += 1;
                take(numbers);
            });
            return self.number - first;
        }
        let has_every_number = numbers.iter().skip(self.cell_starts.len().saturating_sub(1)).all(Option::is_none);
        while let Some(next) = has_every_number.then(|| self.end_of_repeat(numbers, &decimal)).flatten() {
            (self.position, self.number) = (next, self.number + 1);
            take(numbers);
        }
        self.number - first
    }

    /// Where the row after the next starts, if the next is such a row.
    #[inline]
    fn end_of_repeat(&self, numbers: &mut [Option<f64>], decimal: impl Fn() -> Option<Decimal>) -> Option<usize> {
        let (bytes, count) = (self.text.as_bytes(), self.cell_starts.len().checked_sub(1)?);
        let mut rest = bytes.get(self.position..self.end)?;
        for (column, bounds) in self.cell_starts.windows(2).enumerate() {
            let Some(Some(number)) = numbers.get_mut(column) else {
                rest = after_prefix(rest, &bytes[bounds[0]..bounds[1]])?;
                continue;
            };
            let stored = rest.strip_prefix(&[STORED_NUMBER as u8]);
            let may_have_a_comma = self.delimiter != b',' && stored.is_none();
            let (value, doubt, after) = leading_plain_number(stored.unwrap_or(rest), may_have_a_comma)?;
            if doubt.is_some() && stored.is_none() && doubt != decimal() {
                return None;
            }
            *number = value;
            rest = match after {
                [b'\n', rest @ ..] if column + 1 == count => rest,
                [b'\r', b'\n', rest @ ..] if column + 1 == count && stored.is_none() => rest,
                [delimiter, rest @ ..] if column + 1 < count && *delimiter == self.delimiter => rest,
                _ => return None,
            };
        }
        Some(self.end - rest.len())
    }

    /// The bytes up to the next delimiter or line end, looking at eight at a time.
    #[inline]
    fn cell_length(&self, bytes: &[u8]) -> usize {
        const ONES: u64 = u64::from_ne_bytes([1; 8]);
        let (words, tail) = bytes.as_chunks::<8>();
        for (index, word) in words.iter().enumerate() {
            let word = u64::from_le_bytes(*word);
            let zeros = |word: u64| word.wrapping_sub(ONES) & !word & (ONES << 7);
            let found = zeros(word ^ (ONES * u64::from(self.delimiter))) | zeros(word ^ (ONES * u64::from(b'\n')));
            if found != 0 {
                return 8 * index + found.trailing_zeros() as usize / 8;
            }
        }
        8 * words.len() + tail.iter().position(|&byte| byte == self.delimiter || byte == b'\n').unwrap_or(tail.len())
    }

    /// A cell in quotes. `None`, and nothing consumed, if they do not close at the end of a cell.
    #[cold]
    fn quoted(&mut self) -> Option<Cell<'a>> {
        let rest = self.text[self.position..].trim_start_matches(' ');
        let rest = rest.strip_prefix('=').unwrap_or(rest).strip_prefix('"')?;
        let mut end = 0;
        loop {
            end += memchr::memchr(b'"', rest.as_bytes().get(end..rest.len().min(end + LONGEST_QUOTED))?)?;
            if rest.as_bytes().get(end + 1) != Some(&b'"') {
                break;
            }
            end += 2;
        }
        let after = rest[end + 1..].trim_start_matches([' ', '\r']);
        if after.bytes().next().is_some_and(|byte| byte != self.delimiter && byte != b'\n') {
            return None;
        }
        self.position = self.text.len() - after.len();
        self.number += rest[..end].matches('\n').count();
        let text = match trim(&rest[..end]) {
            text if text.contains(['"', '\n']) => {
                Cow::Owned(text.replace("\"\"", "\"").replace('\r', "").replace('\n', " "))
            }
            text => Cow::Borrowed(text),
        };
        Some(Cell { text, stored_number: false })
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        let mut row = Row::default();
        self.advance(&mut row).then_some(row)
    }
}
