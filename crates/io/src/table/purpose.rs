//! What a cell is used for, or why it is not used.

use std::borrow::Cow;

use serde::Serialize;
use valvefit_base::{Diagnostic, keywords};

keywords! {
    /// What became of a cell.
    CellUse {
        /// It went into a result.
        Used = "used",
        /// It names something: a title, a header, a valve or a unit.
        Label = "label",
        /// It is kept with its valve as text.
        Attribute = "attribute",
        /// It has no part in the result. A note, a warning or an error gives the reason.
        PassedOver = "passed-over",
    }
}

/// Why a table was read as it was, and how to have it read so again.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TableReading {
    /// The rows of the header.
    pub header_rows: Vec<usize>,
    /// What decided between rival readings, if there were any.
    pub evidence: Vec<String>,
    /// The command-line arguments that state this reading.
    pub flags: Vec<String>,
}

/// A cell's use, with its role or with the reason that it has none.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Purpose {
    Used(Cow<'static, str>),
    Label(Cow<'static, str>),
    Attribute,
    PassedOver(Diagnostic),
}

impl Purpose {
    pub fn used(role: impl Into<Cow<'static, str>>) -> Self {
        Self::Used(role.into())
    }

    pub fn label(role: impl Into<Cow<'static, str>>) -> Self {
        Self::Label(role.into())
    }

    pub fn cell_use(&self) -> CellUse {
        match self {
            Self::Used(_) => CellUse::Used,
            Self::Label(_) => CellUse::Label,
            Self::Attribute => CellUse::Attribute,
            Self::PassedOver(_) => CellUse::PassedOver,
        }
    }

    pub fn reason(&self) -> Option<&Diagnostic> {
        if let Self::PassedOver(reason) = self { Some(reason) } else { None }
    }

    /// The role or the reason, in words that suit any front end.
    pub fn detail(&self) -> &str {
        match self {
            Self::Used(role) | Self::Label(role) => role,
            Self::Attribute => "attribute",
            Self::PassedOver(reason) => reason.for_a_reader(),
        }
    }
}
