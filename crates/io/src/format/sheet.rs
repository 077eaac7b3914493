//! A sheet of cells, held as text and split into rows on demand.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use valvefit_base::{Diagnostic, say};

use super::document::Printed;
use crate::notes::letters;
use crate::vocabulary::number::{Number, evidence, parse};
use crate::{Decimal, Error, Problem, limits};

/// Separates the cells of a sheet that was not delimited text to begin with.
pub(crate) const GRID_SEPARATOR: u8 = 0x1f;
/// Starts such a cell if it was stored as a number.
pub(crate) const STORED_NUMBER: char = '\u{2}';

const PIECE: usize = 256 << 10;

pub(crate) struct Sheet {
    /// The file, with the sheet's name if there are several.
    pub source: Arc<str>,
    pub name: Option<Arc<str>>,
    /// The format in words, for `inspect`.
    pub format: String,
    /// Lines end in `\n` or `\r\n`.
    pub text: String,
    pub delimiter: u8,
    pub decimal: OnceLock<Option<Decimal>>,
    /// Of a text file.
    pub encoding: Option<&'static str>,
    /// Whether its workbook does not show it.
    pub hidden: bool,
    /// What the file has in this sheet, and `text` has not.
    pub left_out: Vec<LeftOut>,
    /// Of a table of a document.
    pub printed: Option<Box<Printed>>,
}

/// Filled cells that never reach a reader.
pub(crate) struct LeftOut {
    /// Such as `row 4, 5`.
    pub place: String,
    pub cells: usize,
    pub reason: Diagnostic,
}

impl LeftOut {
    pub fn hidden(place: String, cells: usize) -> Self {
        Self { place, cells, reason: say::is_hidden() }
    }
}

/// A trimmed cell.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Cell<'a> {
    pub text: Cow<'a, str>,
    pub stored_number: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Row<'a> {
    /// From 1, as an editor or a spreadsheet shows it.
    pub number: usize,
    pub offset: usize,
    /// Without the empty cells at the end.
    pub cells: Vec<Cell<'a>>,
}

impl<'a> Row<'a> {
    pub fn cell(&self, column: usize) -> &Cell<'a> {
        static EMPTY: Cell = Cell { text: Cow::Borrowed(""), stored_number: false };
        self.cells.get(column).unwrap_or(&EMPTY)
    }

    pub fn text(&self, column: usize) -> &str {
        &self.cell(column).text
    }

    /// The columns of the cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&column| !self.cells[column].text.is_empty())
    }

    /// Refuses a row that is past a limit.
    pub fn check_size(&self) -> Result<(), Error> {
        let refusal = |cause: Diagnostic| Error::new(Problem::TooLarge, cause).at_row(self.number);
        if self.cells.len() > limits::COLUMNS {
            return Err(refusal(say::row_too_wide(limits::COLUMNS)));
        }
        let is_too_long =
            |cell: &Cell| cell.text.len() > limits::CELL_LETTERS && cell.text.chars().count() > limits::CELL_LETTERS;
        self.cells.iter().position(is_too_long).map_or(Ok(()), |column| {
            let cause = say::cell_too_long(limits::CELL_LETTERS);
            Err(refusal(cause).in_column(letters(column)))
        })
    }

    /// The distinct texts of the row, as one line.
    pub fn line(&self) -> String {
        let mut texts: Vec<&str> = self.cells.iter().map(|cell| &*cell.text).filter(|text| !text.is_empty()).collect();
        texts.dedup();
        texts.join(" ")
    }
}

/// A run of whole rows.
#[derive(Debug, Clone)]
pub(crate) struct Span {
    pub bytes: Range<usize>,
    pub first_row: usize,
}

pub(crate) struct Rows<'a> {
    text: &'a str,
    delimiter: u8,
    position: usize,
    end: usize,
    number: usize,
}

impl Sheet {
    pub fn new(text: String, delimiter: u8, format: String) -> Self {
        let (source, decimal) = (Arc::default(), OnceLock::new());
        Self {
            source,
            name: None,
            format,
            text,
            delimiter,
            decimal,
            encoding: None,
            hidden: false,
            left_out: Vec::new(),
            printed: None,
        }
    }

    /// Why its cells cannot be trusted.
    pub fn doubt(&self) -> Option<&Diagnostic> {
        self.printed.as_ref()?.doubt.as_ref()
    }

    /// Its name, if that is its owner's, and not only its place in a document.
    pub fn given_name(&self) -> Option<&str> {
        self.name.as_deref().filter(|_| self.printed.is_none())
    }

    /// The command-line arguments that open this sheet as it was opened.
    pub fn flags(&self) -> Vec<String> {
        let delimiter = match self.delimiter {
            _ if self.encoding.is_none() => None,
            GRID_SEPARATOR => Some("space".to_owned()),
            b'\t' => Some("tab".to_owned()),
            other => Some(char::from(other).to_string()),
        };
        let flags = [
            ("--sheet", self.name.as_deref().map(str::to_owned)),
            ("--encoding", self.encoding.map(str::to_owned)),
            ("--delimiter", delimiter),
        ];
        flags.into_iter().filter_map(|(flag, value)| Some([flag.to_owned(), value?])).flatten().collect()
    }

    /// Empties a hidden sheet, and keeps a count of its cells.
    pub(super) fn leave_out_whole(&mut self) {
        let cells = self.rows(&self.whole()).map(|row| row.filled().count()).sum();
        self.left_out.extend((cells > 0).then(|| LeftOut::hidden("the whole sheet".to_owned(), cells)));
        self.text.clear();
    }

    pub fn whole(&self) -> Span {
        Span { bytes: 0..self.text.len(), first_row: 1 }
    }

    pub fn rows(&self, span: &Span) -> Rows<'_> {
        Rows::new(&self.text, self.delimiter, span)
    }

    /// Reads again a row that was seen before.
    pub fn row_at(&self, offset: usize, number: usize) -> Row<'_> {
        let mut row = Row { cells: Vec::with_capacity(16), ..Row::default() };
        self.rows(&Span { bytes: offset..self.text.len(), first_row: number }).advance(&mut row);
        row
    }

    /// Runs `read` on pieces of a span, on all threads. `read` consumes the rows that it is given.
    pub fn in_pieces<'a, T: Send>(&'a self, span: &Span, read: impl Fn(&mut Rows<'a>) -> T + Sync) -> Vec<T> {
        let bytes = &self.text.as_bytes()[..span.bytes.end];
        let next_start = |&start: &usize| Some(start + PIECE + memchr::memchr(b'\n', bytes.get(start + PIECE..)?)? + 1);
        let mut starts: Vec<usize> = std::iter::successors(Some(span.bytes.start), next_start).collect();
        if starts.len() > 1 {
            starts.push(span.bytes.end);
            let lines: Vec<usize> = starts
                .par_windows(2)
                .map(|pair| memchr::memchr_iter(b'\n', &bytes[pair[0]..pair[1]]).count())
                .collect();
            let first_rows: Vec<usize> =
                lines.iter().scan(span.first_row, |row, lines| Some(std::mem::replace(row, *row + lines))).collect();
            let piece = |(pair, first_row): (&[usize], usize)| {
                let mut rows = self.rows(&Span { bytes: pair[0]..pair[1], first_row });
                let result = read(&mut rows);
                // A row that runs past its piece had a line break inside quotes, and the cut was wrong.
                (rows.position <= pair[1]).then_some(result)
            };
            if let Some(results) = starts.par_windows(2).zip(first_rows).map(piece).collect() {
                return results;
            }
        }
        vec![read(&mut self.rows(span))]
    }

    /// The number in a cell. `1,234` stays doubtful unless other cells of the sheet show its decimal mark.
    #[inline]
    pub fn number<'c>(&self, cell: &'c Cell) -> Option<Number<'c>> {
        if cell.stored_number { Some(parse(&cell.text)?.settled(Decimal::Point)) } else { self.number_in(&cell.text) }
    }

    /// The same for a number that was written as text.
    #[inline]
    pub fn number_in<'c>(&self, text: &'c str) -> Option<Number<'c>> {
        let number = parse(text)?;
        Some(number.doubt.and_then(|_| self.decimal()).map_or(number.clone(), |decimal| number.settled(decimal)))
    }

    fn decimal(&self) -> Option<Decimal> {
        *self.decimal.get_or_init(|| {
            let mut votes = [0_usize; 2];
            let mut rows = self.rows(&self.whole());
            let mut row = Row::default();
            while votes[0] + votes[1] < 2000 && rows.advance(&mut row) {
                for decimal in
                    row.cells.iter().filter(|cell| !cell.stored_number).filter_map(|cell| evidence(&cell.text))
                {
                    votes[usize::from(decimal == Decimal::Comma)] += 1;
                }
            }
            match (votes[0], votes[1]) {
                (1.., 0) => Some(Decimal::Point),
                (0, 1..) => Some(Decimal::Comma),
                _ => None,
            }
        })
    }
}

#[inline]
fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] | [] => text,
        _ => text.trim_matches(|letter: char| {
            letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\u{1a}')
        }),
    }
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, delimiter: u8, span: &Span) -> Self {
        Self { text, delimiter, position: span.bytes.start, end: span.bytes.end, number: span.first_row }
    }

    /// What has not been read yet.
    pub fn rest(&self) -> Span {
        Span { bytes: self.position.min(self.end)..self.end, first_row: self.number }
    }

    /// Reads the next row into `row`, reusing its memory. Of an overlong row it keeps one cell more than the limit.
    pub fn advance(&mut self, row: &mut Row<'a>) -> bool {
        if self.position >= self.end {
            return false;
        }
        (row.number, row.offset) = (self.number, self.position);
        row.cells.clear();
        let bytes = self.text.as_bytes();
        loop {
            let start = self.position;
            let quoted = matches!(bytes.get(start), Some(b'"' | b' ' | b'=')) && self.delimiter != GRID_SEPARATOR;
            let cell = quoted.then(|| self.quoted()).flatten().unwrap_or_else(|| {
                self.position += self.cell_length(&bytes[start..]);
                let text = &self.text[start..self.position];
                let number = text.strip_prefix(STORED_NUMBER);
                Cell { text: Cow::Borrowed(number.unwrap_or_else(|| trim(text))), stored_number: number.is_some() }
            });
            if row.cells.len() <= limits::COLUMNS {
                row.cells.push(cell);
            }
            let last = bytes.get(self.position) != Some(&self.delimiter);
            self.position = (self.position + 1).min(bytes.len());
            if last {
                break;
            }
        }
        self.number += 1;
        while row.cells.last().is_some_and(|cell| cell.text.is_empty()) {
            row.cells.pop();
        }
        true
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
            end += memchr::memchr(b'"', rest.as_bytes().get(end..rest.len().min(end + PIECE))?)?;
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
