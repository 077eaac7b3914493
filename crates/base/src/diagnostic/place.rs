//! Where a diagnostic points.

use serde::{Deserialize, Serialize};

/// A file, and in it a valve, a row and a column, as far as they are known.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Place {
    /// The file, and the sheet if there are several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// The name of a valve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub valve: Option<String>,
    /// The tag of a duty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tag: Option<String>,
    /// Counted from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row: Option<usize>,
    /// The column's letter and header.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
}

impl Place {
    pub(super) const NOWHERE: Self = Self { source: None, valve: None, tag: None, row: None, column: None };

    /// Whether nothing is known of it.
    pub fn is_nowhere(&self) -> bool {
        *self == Self::NOWHERE
    }

    /// Names the file, unless it is named already.
    #[must_use]
    pub fn in_source(self, source: &str) -> Self {
        Self { source: self.source.or_else(|| (!source.is_empty()).then(|| source.to_owned())), ..self }
    }

    /// Names the valve.
    #[must_use]
    pub fn of_valve(self, valve: &str) -> Self {
        Self { valve: Some(valve.to_owned()), ..self }
    }

    /// Names the tag.
    #[must_use]
    pub fn of_tag(self, tag: &str) -> Self {
        Self { tag: Some(tag.to_owned()), ..self }
    }

    /// Names the row.
    #[must_use]
    pub fn at_row(self, row: usize) -> Self {
        Self { row: Some(row), ..self }
    }

    /// Names the column.
    #[must_use]
    pub fn in_column(self, column: impl Into<String>) -> Self {
        Self { column: Some(column.into()), ..self }
    }
}
