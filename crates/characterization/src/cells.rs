//! Where on its sheet a valve's figures stand.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use valvefit_base::{Exact, push_column_letters};

/// A block of cells, which displays and serialises as `B4:K4`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CellBlock {
    rows: [u32; 2],
    columns: [u16; 2],
}

impl CellBlock {
    /// Rows are counted from 1, and columns from 0. `None` beyond what any sheet has.
    pub fn new(rows: RangeInclusive<usize>, columns: RangeInclusive<usize>) -> Option<Self> {
        let ((top, bottom), (left, right)) = (rows.into_inner(), columns.into_inner());
        Some(Self {
            rows: [top.try_into().ok()?, bottom.try_into().ok()?],
            columns: [left.try_into().ok()?, right.try_into().ok()?],
        })
    }

    /// Counted from 1.
    pub fn rows(self) -> RangeInclusive<usize> {
        self.rows[0] as usize..=self.rows[1] as usize
    }

    /// Counted from 0.
    pub fn columns(self) -> RangeInclusive<usize> {
        self.columns[0].into()..=self.columns[1].into()
    }

    /// What it displays as, faster than formatting gives it.
    pub fn text(self) -> String {
        let mut text = String::with_capacity(24);
        for (corner, (row, column)) in self.rows.into_iter().zip(self.columns).enumerate() {
            text.push_str(if corner == 0 { "" } else { ":" });
            push_column_letters(&mut text, column.into());
            Exact(row.into()).push_to(&mut text);
        }
        text
    }

    fn parse(text: &str) -> Option<Self> {
        let corner = |text: &str| {
            let (letters, row) = text.split_at(text.find(|letter: char| !letter.is_ascii_uppercase())?);
            let add = |sum: usize, letter: u8| sum.checked_mul(26)?.checked_add(usize::from(letter - b'A') + 1);
            Some((row.parse().ok()?, letters.bytes().try_fold(0, add)?.checked_sub(1)?))
        };
        let (first, last) = text.split_once(':')?;
        let ((top, left), (bottom, right)) = (corner(first)?, corner(last)?);
        Self::new(top..=bottom, left..=right)
    }
}

impl fmt::Display for CellBlock {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text())
    }
}

impl Serialize for CellBlock {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for CellBlock {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom("cells are written like B4:K4"))
    }
}
