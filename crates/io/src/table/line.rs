//! The filled rows of a sheet, with the kind of each cell.

use crate::Error;
use crate::format::{Cell, Row, Sheet, Span};
use crate::vocabulary::number::{is_failed_formula, is_gap, is_number_in_words, is_numeric};

/// A table is judged by this many of its rows.
pub(super) const SAMPLE_ROWS: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Gap,
    Number,
    Text,
}

impl Kind {
    pub fn of(cell: &Cell) -> Self {
        match &*cell.text {
            text if is_numeric(text) => Self::Number,
            text if is_gap(text) => Self::Gap,
            // A failed formula stands where a number is meant, so its column is read, and refused with the cause.
            text if is_number_in_words(text) || is_failed_formula(text) => Self::Number,
            _ => Self::Text,
        }
    }
}

pub(super) struct Line<'a> {
    pub row: Row<'a>,
    pub kinds: Vec<Kind>,
    pub numbers: usize,
    pub after_blank: bool,
    /// What follows the row.
    pub rest: Span,
}

impl Line<'_> {
    pub fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Gap)
    }

    pub fn numeric_columns(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.kinds.len()).filter(|&column| self.kinds[column] == Kind::Number)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.row.filled().map(|column| self.row.text(column))
    }

    /// Whether it has different texts in different cells; a merged title does not.
    pub fn has_cells(&self) -> bool {
        self.texts().zip(self.texts().skip(1)).any(|(a, b)| a != b)
    }

    pub fn is_comment(&self) -> bool {
        self.row.text(0).starts_with("# ")
    }
}

/// The first `most` lines of a sheet. In a long run of numbers only the first lines and the last are
/// kept, since no table can start among the others.
pub(super) fn scan(sheet: &Sheet, most: usize) -> Result<Vec<Line<'_>>, Error> {
    let (mut lines, mut rows, mut row) = (Vec::<Line>::new(), sheet.rows(&sheet.whole()), Row::default());
    let (mut after_blank, mut run_start, mut last_is_kept) = (false, 0, true);
    while lines.len() < most && rows.advance(&mut row) {
        row.check_size()?;
        let kinds: Vec<Kind> = row.cells.iter().map(Kind::of).collect();
        if kinds.iter().all(|&kind| kind == Kind::Gap) {
            after_blank = true;
            continue;
        }
        let numbers = kinds.iter().filter(|&&kind| kind == Kind::Number).count();
        // A header of numbers shows itself by its first cell, which is like the one that began the run.
        let begins_like_the_run = || {
            let is_like = |line: &Line| line.row.text(0) == row.text(0);
            !lines.last().is_some_and(is_like) && lines[run_start..].iter().take(2).any(is_like)
        };
        let continues = numbers > 1 && !after_blank && !(kinds[0] == Kind::Text && begins_like_the_run());
        if !continues {
            run_start = lines.len();
        } else if !last_is_kept {
            lines.pop();
        }
        last_is_kept = lines.len() <= run_start + SAMPLE_ROWS;
        lines.push(Line { row: row.clone(), kinds, numbers, after_blank, rest: rows.rest() });
        after_blank = false;
    }
    Ok(lines)
}
