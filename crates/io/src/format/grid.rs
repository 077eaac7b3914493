//! Builds a sheet from cells that arrive by position. Memory goes with the filled cells, not with the sheet's extent.

use std::ops::Range;

use valvefit_characterization::{Exact, Short};

use crate::sheet::{GRID_SEPARATOR, STORED_NUMBER, Sheet};
use crate::{Error, Problem, limits};

/// Rows beyond any spreadsheet's last.
const MOST_ROWS: usize = 1 << 27;

#[derive(Default)]
pub(super) struct Grid {
    texts: String,
    /// Row and column, and the place of the cell's text.
    cells: Vec<((usize, usize), Range<usize>)>,
}

pub(super) fn too_large(what: impl std::fmt::Display) -> Error {
    Error::new(Problem::TooLarge, format!("the sheet has more than the limit of {what}; split it"))
}

pub(super) fn push_text(line: &mut String, text: &str) {
    line.extend(text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }));
}

pub(super) fn push_number(line: &mut String, value: f64) {
    line.push(STORED_NUMBER);
    Exact(value).push_to(line);
}

impl Grid {
    pub fn text(&mut self, row: usize, column: usize, text: &str) -> Result<(), Error> {
        let start = self.texts.len();
        push_text(&mut self.texts, text);
        self.place((row, column), start..self.texts.len())
    }

    /// A number in percent format is written as it is shown, such as `10%` for 0.1.
    pub fn number(&mut self, row: usize, column: usize, value: f64, percent: bool) -> Result<(), Error> {
        let start = self.texts.len();
        push_number(&mut self.texts, if percent { Short(100.0 * value).rounded(14) } else { value });
        self.texts.push_str(if percent { "%" } else { "" });
        self.place((row, column), start..self.texts.len())
    }

    fn place(&mut self, at: (usize, usize), text: Range<usize>) -> Result<(), Error> {
        match () {
            _ if text.is_empty() => {}
            _ if at.1 >= limits::COLUMNS => return Err(too_large(format!("{} columns", limits::COLUMNS))),
            _ if self.cells.len() >= limits::CELLS || at.0 >= MOST_ROWS || text.end as u64 > limits::FILE_BYTES => {
                return Err(too_large(format!("{} cells", limits::CELLS)));
            }
            _ => self.cells.push((at, text)),
        }
        Ok(())
    }

    /// Copies the first cell of each merged range, given as rows and columns, into the others.
    /// A range is cut off at the last filled row and column.
    pub fn merge(&mut self, ranges: impl IntoIterator<Item = (Range<usize>, Range<usize>)>) -> Result<(), Error> {
        self.cells.sort_by_key(|cell| cell.0);
        let filled = self.cells.len();
        let extent = self.cells.iter().fold((0, 0), |most, cell| (most.0.max(cell.0.0 + 1), most.1.max(cell.0.1 + 1)));
        for (rows, columns) in ranges {
            if let Ok(first) = self.cells[..filled].binary_search_by_key(&(rows.start, columns.start), |cell| cell.0) {
                for row in rows.start..rows.end.min(extent.0) {
                    for column in columns.start..columns.end.min(extent.1) {
                        self.place((row, column), self.cells[first].1.clone())?;
                    }
                }
            }
        }
        Ok(())
    }

    pub fn into_sheet(mut self, format: String) -> Result<Sheet, Error> {
        self.cells.sort_by_key(|cell| cell.0);
        self.cells.dedup_by_key(|cell| cell.0);
        let (mut text, mut at) = (String::with_capacity(self.texts.len() + self.cells.len()), (0, 0));
        for ((row, column), span) in self.cells {
            text.extend(std::iter::repeat_n('\n', row - at.0));
            text.extend(std::iter::repeat_n(
                char::from(GRID_SEPARATOR),
                if row > at.0 { column } else { column - at.1 },
            ));
            text.push_str(&self.texts[span]);
            at = (row, column);
            if text.len() as u64 > limits::UNPACKED_BYTES {
                return Err(too_large("1 GiB of cells"));
            }
        }
        text.push('\n');
        Ok(Sheet::new(text, GRID_SEPARATOR, format))
    }
}
