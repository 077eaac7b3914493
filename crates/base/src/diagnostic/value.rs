//! The figures and names that a diagnostic holds.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use serde::{Deserialize, Serialize};

use super::{Diagnostic, Measure};
use crate::{NominalSize, OpeningUnit};

/// A list names this many things unless its maker asks for more, and counts the rest.
const MOST_NAMED: usize = 4;

/// One value of a diagnostic.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value {
    /// A count, or a number whose unit the wording gives.
    Number(f64),
    /// The user's own text, such as a name or a cell. It is never translated.
    Text(String),
    /// Words of valvefit's own, which a translation may have.
    Term(Cow<'static, str>),
    /// An opening in the unit of its table.
    #[non_exhaustive]
    Opening {
        /// The number.
        opening: f64,
        /// Its unit.
        unit: OpeningUnit,
    },
    /// A physical quantity.
    #[non_exhaustive]
    Quantity {
        /// The number.
        value: f64,
        /// Its unit.
        unit: Measure,
    },
    /// A cell of a table.
    #[non_exhaustive]
    Cell {
        /// Counted from 1.
        row: usize,
        /// The column's letter and header.
        column: String,
        /// What the cell holds, if that matters.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        text: Option<String>,
    },
    /// An option, by the name that all front ends share.
    #[non_exhaustive]
    Option {
        /// Such as `valve-size`.
        option: String,
    },
    /// The first few of some things.
    #[non_exhaustive]
    List {
        /// Those that are named.
        items: Vec<Value>,
        /// How many more there are.
        more: usize,
    },
    /// The diagnostic that led to this one.
    Cause(Diagnostic),
}

impl Value {
    /// Words of valvefit's own.
    pub fn term(words: impl Into<Cow<'static, str>>) -> Self {
        Self::Term(words.into())
    }

    /// An option, such as `valve-size`.
    pub fn option(name: impl Into<String>) -> Self {
        Self::Option { option: name.into() }
    }

    /// A cell, and what it holds if that matters.
    pub fn cell(row: usize, column: String, text: Option<&str>) -> Self {
        Self::Cell { row, column, text: text.map(str::to_owned) }
    }

    /// The first few of `count` things.
    pub fn list<T: Into<Self>>(things: impl IntoIterator<Item = T>, count: usize) -> Self {
        Self::long_list(things.into_iter().take(MOST_NAMED), count)
    }

    /// All these things, which are the first of `count`.
    pub fn long_list<T: Into<Self>>(things: impl IntoIterator<Item = T>, count: usize) -> Self {
        let items: Vec<Self> = things.into_iter().map(Into::into).collect();
        Self::List { more: count.saturating_sub(items.len()), items }
    }

    /// All these things.
    pub fn all<T: Into<Self>>(things: impl IntoIterator<Item = T>) -> Self {
        Self::long_list(things, 0)
    }

    pub(super) fn as_cause(&self) -> Option<&Diagnostic> {
        if let Self::Cause(cause) = self { Some(cause) } else { None }
    }

    /// Whether it only says how much or where, and not what.
    pub(super) fn is_a_figure(&self) -> bool {
        match self {
            Self::Number(_) | Self::Opening { .. } | Self::Quantity { .. } | Self::Cell { .. } => true,
            Self::List { items, .. } => items.iter().all(Self::is_a_figure),
            Self::Text(_) | Self::Term(_) | Self::Option { .. } | Self::Cause(_) => false,
        }
    }

    pub(super) fn hash_into(&self, hasher: &mut impl Hasher) {
        match self {
            Self::Number(number) | Self::Opening { opening: number, .. } | Self::Quantity { value: number, .. } => {
                hasher.write_i64(*number as i64);
            }
            Self::Text(text) | Self::Option { option: text } => text.hash(hasher),
            Self::Term(words) => words.hash(hasher),
            Self::Cell { row, .. } => row.hash(hasher),
            Self::List { items, .. } => items.iter().for_each(|item| item.hash_into(hasher)),
            Self::Cause(cause) => cause.message().hash(hasher),
        }
    }
}

/// JSON has no infinity and no NaN, so those are held as text.
impl From<f64> for Value {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Text(number.to_string()) }
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<&String> for Value {
    fn from(text: &String) -> Self {
        Self::Text(text.clone())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

/// As its DN, for a wording that has `DN{size}`.
impl From<NominalSize> for Value {
    fn from(size: NominalSize) -> Self {
        Self::Number(size.dn())
    }
}

impl From<Diagnostic> for Value {
    fn from(cause: Diagnostic) -> Self {
        Self::Cause(cause)
    }
}

impl OpeningUnit {
    /// An opening in this unit, as a value of a diagnostic.
    pub fn at(self, opening: f64) -> Value {
        if opening.is_finite() { Value::Opening { opening, unit: self } } else { opening.into() }
    }
}
