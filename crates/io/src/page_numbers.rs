//! Some of the pages of a document.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// Pages as a print dialogue takes them, such as `3,5-7`. They are counted from 1, whatever is printed on them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Pages(Vec<RangeInclusive<usize>>);

/// A text that is no list of pages.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("write the pages like 3,5-7, counted from 1")]
#[non_exhaustive]
pub struct PagesError;

impl Pages {
    /// `pages` ascend.
    pub(crate) fn of(pages: &[usize]) -> Self {
        Self(pages.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..=run[run.len() - 1]).collect())
    }

    /// Whether a page is among them.
    pub fn contains(&self, page: usize) -> bool {
        self.0.iter().any(|range| range.contains(&page))
    }

    pub(crate) fn last(&self) -> usize {
        self.0.iter().map(|range| *range.end()).max().unwrap_or(0)
    }
}

impl FromStr for Pages {
    type Err = PagesError;

    fn from_str(text: &str) -> Result<Self, PagesError> {
        let range = |part: &str| {
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            let (first, last): (usize, usize) = (first.trim().parse().ok()?, last.trim().parse().ok()?);
            (1..=last).contains(&first).then_some(first..=last)
        };
        text.split(',').map(range).collect::<Option<_>>().map(Self).ok_or(PagesError)
    }
}

impl fmt::Display for Pages {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written = |range: &RangeInclusive<usize>| match range.clone().into_inner() {
            (first, last) if first == last => first.to_string(),
            (first, last) => format!("{first}-{last}"),
        };
        formatter.write_str(&self.0.iter().map(written).collect::<Vec<_>>().join(","))
    }
}
