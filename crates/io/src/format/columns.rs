//! Cells that come with their types, as from Parquet or a frame. Their numbers stay numbers.

use std::borrow::Cow;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use chrono::DateTime;
use valvefit_base::Exact;

use super::grid::push_text;
use super::rows::trim;
use super::sheet::Cell;

/// A larger number gets the closer look that a cell of text gets.
const LARGEST_PLAIN: f64 = 1e15;
/// Stands in a row for a number that is handed over as it is.
const SOME_NUMBER: &str = "0";

/// A cell as its file stores it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stored<'a> {
    Empty,
    Number(f64),
    Single(f32),
    Whole(i128),
    Text(&'a str),
    /// Seconds since 1970.
    Time {
        seconds: f64,
        is_utc: bool,
    },
}

impl Stored<'_> {
    /// NaN for an empty cell or a text.
    pub fn number(self) -> f64 {
        match self {
            Self::Number(number) | Self::Time { seconds: number, .. } => number,
            Self::Single(number) => number.into(),
            // Converting 128 bits is a library call.
            Self::Whole(number) => i64::try_from(number).map_or_else(|_| number as f64, |own| own as f64),
            Self::Empty | Self::Text(_) => f64::NAN,
        }
    }

    /// The number as it was typed, if it is one that `f64` holds.
    #[inline]
    fn as_typed(self) -> Option<f64> {
        match self {
            Self::Whole(number) if number.unsigned_abs() >= 1 << f64::MANTISSA_DIGITS => None,
            Self::Number(_) | Self::Whole(_) => Some(self.number()),
            // Its shortest decimal is what was typed; widening the bits would add false digits.
            Self::Single(number) => number.to_string().parse().ok(),
            Self::Empty | Self::Text(_) | Self::Time { .. } => None,
        }
    }
}

impl<'a> From<Stored<'a>> for Cell<'a> {
    fn from(stored: Stored<'a>) -> Self {
        let text = match (stored.as_typed(), stored) {
            (Some(number), _) => {
                let mut text = String::with_capacity(24);
                Exact(number).push_to(&mut text);
                return Self { text: text.into(), stored_number: true };
            }
            (_, Stored::Text(text)) if !text.contains(char::is_control) => Cow::Borrowed(trim(text)),
            (_, Stored::Text(text)) => {
                let mut on_one_line = String::new();
                push_text(&mut on_one_line, text);
                trim(&on_one_line).to_owned().into()
            }
            (_, Stored::Whole(number)) => number.to_string().into(),
            (_, Stored::Time { seconds, is_utc }) => {
                let time = DateTime::from_timestamp_micros((1e6 * seconds).round() as i64);
                time.map(|time| format!("{}{}", time.naive_utc(), if is_utc { "Z" } else { "" }))
                    .unwrap_or_default()
                    .into()
            }
            _ => Cow::Borrowed(""),
        };
        Self { text, stored_number: false }
    }
}

/// One column of a block.
pub(crate) trait TypedColumn: Send + Sync {
    fn cell(&self, row: usize) -> Stored<'_>;

    /// The number in a cell, unless it needs the closer look that a cell of text gets.
    fn plain_number(&self, row: usize) -> Option<f64> {
        // A negative zero is read as zero.
        self.cell(row).as_typed().filter(|value| (0.0..LARGEST_PLAIN).contains(value)).map(f64::abs)
    }

    /// How many of these rows, from their first, repeat the row above them.
    fn repeats(&self, rows: Range<usize>) -> usize {
        let above = self.cell(rows.start - 1);
        rows.take_while(|&row| self.cell(row) == above).count()
    }
}

/// The same text in every row.
impl TypedColumn for String {
    fn cell(&self, _: usize) -> Stored<'_> {
        Stored::Text(self)
    }
}

/// Some rows of every column.
#[derive(Clone)]
struct Block {
    positions: Range<usize>,
    columns: Vec<Arc<dyn TypedColumn>>,
}

impl Block {
    /// Fills each `Some` of `numbers` from its column. Gives whether they are all plain numbers.
    #[inline]
    fn read_numbers(&self, row: usize, numbers: &mut [Option<f64>]) -> bool {
        let mut wanted = numbers.iter_mut().enumerate().filter_map(|(column, number)| Some((column, number.as_mut()?)));
        wanted.all(|(column, number)| {
            self.columns.get(column).and_then(|cells| cells.plain_number(row)).map(|read| *number = read).is_some()
        })
    }
}

/// The rows of a sheet. That of the headers is at position 0.
#[derive(Clone)]
pub(crate) struct Columns {
    blocks: Vec<Block>,
}

// Their cells are never changed, so no panic can leave them half changed.
impl RefUnwindSafe for Columns {}

impl std::fmt::Debug for Columns {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} columns of {} rows", self.width(), self.end())
    }
}

impl Columns {
    pub fn new<'a>(headers: impl IntoIterator<Item = &'a str>) -> Self {
        let columns = headers.into_iter().map(|header| Arc::new(header.to_owned()) as _).collect();
        Self { blocks: vec![Block { positions: 0..1, columns }] }
    }

    /// Adds so many rows.
    pub fn push(&mut self, height: usize, columns: Vec<Arc<dyn TypedColumn>>) {
        self.blocks.push(Block { positions: self.end()..self.end() + height, columns });
    }

    pub fn width(&self) -> usize {
        self.blocks.first().map_or(0, |block| block.columns.len())
    }

    /// The position after its last row.
    pub fn end(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.positions.end)
    }

    /// With only the blocks that hold these rows, or that end where they start.
    pub fn around(&self, positions: &Range<usize>) -> Self {
        let touches = |block: &&Block| block.positions.end >= positions.start && block.positions.start <= positions.end;
        Self { blocks: self.blocks.iter().filter(touches).cloned().collect() }
    }

    fn block_at(&self, position: usize) -> Option<(&Block, usize)> {
        let block = self.blocks.get(self.blocks.partition_point(|block| block.positions.end <= position))?;
        Some((block, position.checked_sub(block.positions.start)?))
    }

    /// Gives what [`Rows::advance_keeping_numbers`](super::Rows::advance_keeping_numbers) does.
    pub(super) fn push_cells<'a>(
        &'a self,
        position: usize,
        cells: &mut Vec<Cell<'a>>,
        numbers: &mut [Option<f64>],
    ) -> bool {
        let Some((block, row)) = self.block_at(position) else { return false };
        let are_kept = !numbers.is_empty() && block.read_numbers(row, numbers);
        cells.extend(block.columns.iter().enumerate().map(|(index, column)| match numbers.get(index) {
            Some(Some(_)) if are_kept => Cell { text: Cow::Borrowed(SOME_NUMBER), stored_number: true },
            _ => Cell::from(column.cell(row)),
        }));
        are_kept
    }

    /// [`Rows::advance_over_repeats`](super::Rows::advance_over_repeats) from the first of these positions, within its block.
    #[inline]
    pub(super) fn repeats(
        &self,
        positions: Range<usize>,
        numbers: &mut [Option<f64>],
        mut take: impl FnMut(&[Option<f64>]),
    ) -> usize {
        /// A column that seldom changes is followed only so far beyond the end of a valve.
        const ROWS_AT_ONCE: usize = 16;
        let Some((block, first @ 1..)) = self.block_at(positions.start) else { return 0 };
        let (end, mut row) = (block.positions.len().min(first + positions.len()), first);
        while row < end {
            let wanted = end.min(row + ROWS_AT_ONCE);
            let others =
                block.columns.iter().enumerate().filter(|(index, _)| !matches!(numbers.get(*index), Some(Some(_))));
            let alike = others.fold(wanted, |alike, (_, column)| row + column.repeats(row..alike));
            while row < alike && block.read_numbers(row, numbers) {
                take(numbers);
                row += 1;
            }
            if row < wanted {
                break;
            }
        }
        row - first
    }
}
