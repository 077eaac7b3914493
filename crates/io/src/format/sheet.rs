//! A sheet of cells, held as text or as typed columns, and split into rows on demand.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use valvefit_base::{Diagnostic, say};

use super::columns::Columns;
use super::document::Printed;
use super::marks::Marks;
use super::rows::Rows;
use crate::notes::letters;
use crate::vocabulary::number::{Number, parse};
use crate::{Decimal, Error, Problem, limits};

/// Separates the cells of a sheet that was not delimited text to begin with.
pub(crate) const GRID_SEPARATOR: u8 = 0x1f;
/// Starts such a cell if it was stored as a number.
pub(crate) const STORED_NUMBER: char = '\u{2}';

/// The bytes that one thread reads at a time.
const PIECE: usize = 256 << 10;

pub(crate) struct Sheet {
    /// The file, with the sheet's name if there are several.
    pub source: Arc<str>,
    pub name: Option<Arc<str>>,
    /// The format in words, for `inspect`.
    pub format: String,
    /// Lines end in `\n` or `\r\n`.
    pub text: String,
    /// In place of the text, if its cells came with types.
    pub columns: Option<Columns>,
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
    /// In a sheet of typed columns, the indices of the rows.
    pub bytes: Range<usize>,
    pub first_row: usize,
}

impl Sheet {
    pub fn new(text: String, delimiter: u8, format: String) -> Self {
        let (source, decimal) = (Arc::default(), OnceLock::new());
        Self {
            source,
            name: None,
            format,
            text,
            columns: None,
            delimiter,
            decimal,
            encoding: None,
            hidden: false,
            left_out: Vec::new(),
            printed: None,
        }
    }

    pub(super) fn of_columns(columns: Columns, format: &str) -> Self {
        Self { columns: Some(columns), ..Self::new(String::new(), GRID_SEPARATOR, format.to_owned()) }
    }

    /// How many bytes of text a position of a span stands for, roughly.
    pub(super) fn bytes_a_position(&self) -> usize {
        const BYTES_A_CELL: usize = 8;
        self.columns.as_ref().map_or(1, |columns| BYTES_A_CELL * columns.width().max(1))
    }

    /// Its bytes as text, roughly.
    pub fn size(&self) -> usize {
        self.whole().bytes.end.saturating_mul(self.bytes_a_position())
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
        Span { bytes: 0..self.columns.as_ref().map_or(self.text.len(), Columns::end), first_row: 1 }
    }

    pub fn rows(&self, span: &Span) -> Rows<'_> {
        self.columns
            .as_ref()
            .map_or_else(|| Rows::new(&self.text, self.delimiter, span), |all| Rows::of_columns(all, span))
    }

    /// Reads again a row that was seen before.
    pub fn row_at(&self, offset: usize, number: usize) -> Row<'_> {
        self.row_beside_numbers(offset, number, &mut [])
    }

    /// The same, as [`Rows::advance_keeping_numbers`] reads it.
    pub fn row_beside_numbers(&self, offset: usize, number: usize, numbers: &mut [Option<f64>]) -> Row<'_> {
        let mut row = Row { cells: Vec::with_capacity(8), ..Row::default() };
        self.rows(&Span { bytes: offset..self.whole().bytes.end, first_row: number })
            .advance_keeping_numbers(&mut row, numbers);
        row
    }

    /// Where the first line after a position starts, within a span.
    pub(super) fn row_start_after(&self, position: usize, span: &Span) -> Option<usize> {
        match self.columns {
            Some(_) => Some(position + 1).filter(|&next| next < span.bytes.end),
            None => Some(position + memchr::memchr(b'\n', self.text.as_bytes().get(position..span.bytes.end)?)? + 1),
        }
    }

    pub(super) fn lines_in(&self, positions: Range<usize>) -> usize {
        match self.columns {
            Some(_) => positions.len(),
            None => memchr::memchr_iter(b'\n', &self.text.as_bytes()[positions]).count(),
        }
    }

    /// Runs `read` on pieces of a span, on all threads. `read` consumes the rows that it is given.
    pub fn in_pieces<'a, T: Send>(&'a self, span: &Span, read: impl Fn(&mut Rows<'a>) -> T + Sync) -> Vec<T> {
        let next_start = |&start: &usize| self.row_start_after(start + PIECE.div_ceil(self.bytes_a_position()), span);
        let mut starts: Vec<usize> = std::iter::successors(Some(span.bytes.start), next_start).collect();
        if starts.len() > 1 {
            starts.push(span.bytes.end);
            let lines: Vec<usize> = starts.par_windows(2).map(|pair| self.lines_in(pair[0]..pair[1])).collect();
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

    /// The decimal mark of its numbers, if they show one.
    pub fn decimal(&self) -> Option<Decimal> {
        *self.decimal.get_or_init(|| self.marks().agreed())
    }

    pub fn marks(&self) -> Marks {
        Marks::of(self.rows(&self.whole()))
    }

    /// Without quotes, a comma-separated file has no room for a decimal comma.
    pub(super) fn is_unquoted_csv(&self) -> bool {
        self.delimiter == b',' && memchr::memchr(b'"', self.text.as_bytes()).is_none()
    }
}
