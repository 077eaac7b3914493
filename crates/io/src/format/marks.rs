//! The decimal marks that the numbers of a sheet show.

use super::{Row, Rows};
use crate::Decimal;
use crate::vocabulary::number::evidence;

/// Which of the two marks some number proves.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Marks {
    pub point: bool,
    pub comma: bool,
}

impl Marks {
    /// Every row has a say, since a long table may be two lists joined.
    pub fn of(mut rows: Rows) -> Self {
        let (mut marks, mut row) = (Self::default(), Row::default());
        while !(marks.point && marks.comma) && rows.advance(&mut row) {
            for mark in row.cells.iter().filter(|cell| !cell.stored_number).filter_map(|cell| evidence(&cell.text)) {
                marks.point |= mark == Decimal::Point;
                marks.comma |= mark == Decimal::Comma;
            }
        }
        marks
    }

    pub fn and(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma }
    }

    /// The mark, if there is just one.
    pub fn agreed(self) -> Option<Decimal> {
        (self.point != self.comma).then_some(if self.point { Decimal::Point } else { Decimal::Comma })
    }
}
