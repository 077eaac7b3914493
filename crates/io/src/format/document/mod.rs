//! Documents, whose tables stand among other things: PDF, HTML and Word. Each table becomes a sheet.

pub(super) mod docx;
mod flow;
pub(super) mod html;
pub(super) mod pdf;

use std::ops::Range;

use valvefit_base::Diagnostic;
use valvefit_pages::Area;

use super::grid::Grid;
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

/// A cell of a table, with its rows and columns counted from 0.
#[derive(Clone)]
struct SpanningCell {
    text: String,
    rows: Range<usize>,
    columns: Range<usize>,
}

/// A sheet with a row for each title, then the table, and then a row for each note.
fn grid_of<'a>(
    titles: impl ExactSizeIterator<Item = &'a str>,
    cells: &[SpanningCell],
    notes: impl Iterator<Item = &'a str>,
) -> Result<Grid, Error> {
    let (mut grid, top) = (Grid::default(), titles.len());
    titles.enumerate().try_for_each(|(row, title)| grid.text(row, 0, title))?;
    let width = cells.iter().map(|cell| cell.columns.end).max().unwrap_or(0);
    for cell in cells.iter().filter(|cell| !cell.text.is_empty()) {
        // A line across the whole table is a title or a subheading, and no value of any column.
        let columns = if cell.columns == (0..width) { 0..1 } else { cell.columns.clone() };
        for row in cell.rows.clone() {
            columns.clone().try_for_each(|column| grid.text(top + row, column, &cell.text))?;
        }
    }
    let bottom = top + cells.iter().map(|cell| cell.rows.end).max().unwrap_or(0);
    notes.zip(bottom..).try_for_each(|(note, row)| grid.text(row, 0, note))?;
    Ok(grid)
}
