//! Builds a sheet from cells that arrive by position. Memory goes with the filled cells, not with the sheet's extent.

use std::ops::Range;

use valvefit_base::say;
use valvefit_characterization::{Exact, Short};

use super::sheet::{GRID_SEPARATOR, LeftOut, STORED_NUMBER, Sheet};
use crate::notes::{letters, listed};
use crate::{Error, Problem, limits};

/// Rows beyond any spreadsheet's last.
const MOST_ROWS: usize = 1 << 24;

#[derive(Default)]
pub(super) struct Grid {
    texts: String,
    /// Row and column, and the place of the cell's text.
    cells: Vec<((usize, usize), Range<usize>)>,
    left_out: Vec<LeftOut>,
}

/// The rows and columns that a spreadsheet program does not show.
#[derive(Default)]
pub(super) struct Hidden {
    pub rows: Vec<Range<usize>>,
    pub columns: Vec<Range<usize>>,
}

pub(super) fn too_large(what: impl std::fmt::Display) -> Error {
    Error::new(Problem::TooLarge, say::sheet_too_large(what.to_string()))
}

pub(super) fn push_text(line: &mut String, text: &str) {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return line.push_str(text);
    }
    line.extend(text.chars().map(|letter| if letter.is_control() { ' ' } else { letter }));
}

fn push_number(line: &mut String, value: f64) {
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
                        if (row, column) != self.cells[first].0 {
                            self.place((row, column), self.cells[first].1.clone())?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Takes the hidden cells out, and keeps a count of them.
    pub fn leave_out(&mut self, hidden: Hidden) {
        let rows = self.take_out(hidden.rows, |at| at.0);
        let columns = self.take_out(hidden.columns, |at| at.1);
        let as_row = |row: usize| (row + 1).to_string();
        for (mut lines, kind, name) in [(rows, "row", as_row as fn(usize) -> String), (columns, "column", letters)] {
            let cells = lines.len();
            lines.sort_unstable();
            lines.dedup();
            let place = format!("{kind} {}", listed(lines.iter().copied().map(name), lines.len()));
            self.left_out.extend((cells > 0).then(|| LeftOut::hidden(place, cells)));
        }
    }

    /// Removes the cells whose row or column is in one of the ranges, and gives that of each.
    fn take_out(&mut self, mut ranges: Vec<Range<usize>>, line: fn((usize, usize)) -> usize) -> Vec<usize> {
        ranges.sort_by_key(|range| range.start);
        let is_inside = |line: usize| {
            let after = ranges.partition_point(|range| range.start <= line);
            after > 0 && ranges[after - 1].contains(&line)
        };
        self.cells.extract_if(.., |cell| is_inside(line(cell.0))).map(|cell| line(cell.0)).collect()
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
        Ok(Sheet { left_out: self.left_out, ..Sheet::new(text, GRID_SEPARATOR, format) })
    }
}
