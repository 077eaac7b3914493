//! Documents, whose tables stand among other things: PDF, HTML and Word. Each table becomes a sheet.

pub(super) mod docx;
mod flow;
pub(super) mod html;
pub(super) mod pdf;
mod reshape;
mod table;

use valvefit_base::Diagnostic;
use valvefit_pages::Area;

use super::sheet::Sheet;
use crate::Error;

/// The tables of a document, and what there is to say of the rest of it.
#[derive(Default)]
pub(crate) struct Document {
    pub sheets: Vec<Sheet>,
    /// Of text that could not be read, and so may have held a table.
    pub warnings: Vec<Diagnostic>,
    /// The pages that cannot be read at all.
    pub faults: Vec<Error>,
    /// The pages that have a chart.
    pub pages_with_charts: Vec<usize>,
    /// Whether valvefit itself has written it.
    pub is_a_report: bool,
}

/// What a sheet has for being a table of a document.
#[derive(Default)]
pub(crate) struct Printed {
    /// Why its cells cannot be trusted.
    pub doubt: Option<Diagnostic>,
    /// Where its cells stand, if it has pages.
    pub places: Vec<Place>,
}

/// Where a cell of a sheet is printed.
pub(crate) struct Place {
    /// Its first row, from 1, and its first column, from 0.
    pub row: usize,
    pub column: usize,
    pub page: usize,
    pub area: Area,
}
