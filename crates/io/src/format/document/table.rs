//! A document's table with the text around it, and the sheet that it becomes.

use std::ops::Range;

use foldhash::HashMap;
use valvefit_base::Diagnostic;
use valvefit_pages::{Area, says_continued};

use super::{Place, Printed, reshape};
use crate::Error;
use crate::format::grid::Grid;
use crate::format::sheet::Sheet;
use crate::vocabulary::{Label, Word};

/// A cell of a table, with its rows and columns counted from 0; or a line above or below one.
#[derive(Clone, Default)]
pub(super) struct SpanningCell {
    pub text: String,
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    /// Its page, and its area there.
    pub place: Option<(usize, Area)>,
}

impl SpanningCell {
    pub fn line(text: &str) -> Self {
        Self { text: text.to_owned(), ..Self::default() }
    }
}

#[derive(Default)]
pub(super) struct DocumentTable {
    pub name: String,
    /// From the top, each with a key that it has wherever it heads several tables.
    pub titles: Vec<(u64, SpanningCell)>,
    pub cells: Vec<SpanningCell>,
    pub notes: Vec<SpanningCell>,
    pub doubt: Option<Diagnostic>,
}

fn names_a_unit(title: &SpanningCell) -> bool {
    Label::new(&title.text).value_kinds().next().is_some()
}

/// Whether a caption says what its figures are in, or of, as `Free area (cm²)` does.
fn names_a_quantity(title: &SpanningCell) -> bool {
    let label = Label::new(&title.text);
    let has_a_unit = title
        .text
        .split(['(', '['])
        .skip(1)
        .any(|inside| !inside.split([')', ']']).next().unwrap_or_default().trim().contains(' '));
    has_a_unit
        || label.flow_scale().is_some()
        || label.is_of_a_measurement()
        || label.has(Word::Dimension | Word::OtherQuantity)
}

/// Turns the tables of one document into sheets, in their order.
pub(super) struct SheetMaker {
    format: &'static str,
    /// For each title so far, whether it was the nearest one of the first table under it.
    was_a_caption: HashMap<u64, bool>,
    last_titles: Vec<SpanningCell>,
}

impl SheetMaker {
    pub fn new(format: &'static str) -> Self {
        Self { format, was_a_caption: HashMap::default(), last_titles: Vec::new() }
    }

    /// A heading gives its unit to a later table only if it is for several, and that table's own caption says nothing else.
    fn own_titles(&mut self, titles: Vec<(u64, SpanningCell)>) -> Vec<SpanningCell> {
        let mut nearer: Vec<SpanningCell> = Vec::new();
        for (position, (key, title)) in titles.into_iter().rev().enumerate() {
            let is_anothers_caption = self.was_a_caption.get(&key).copied();
            self.was_a_caption.entry(key).or_insert(position == 0);
            let is_outranked = !nearer.is_empty()
                && match is_anothers_caption {
                    Some(true) => true,
                    Some(false) => nearer.iter().any(|own| names_a_unit(own) || names_a_quantity(own)),
                    None => false,
                };
            nearer.extend((!is_outranked || !names_a_unit(&title)).then_some(title));
        }
        nearer.reverse();
        if nearer.last().is_some_and(|title| says_continued(&title.text)) && !nearer.iter().any(names_a_unit) {
            return self.last_titles.clone();
        }
        self.last_titles.clone_from(&nearer);
        nearer
    }

    /// A sheet with a row for each title, then the table, and then a row for each note.
    pub fn sheet(&mut self, table: DocumentTable) -> Result<Sheet, Error> {
        let titles = self.own_titles(table.titles);
        let cells = reshape::plainer(table.cells, &titles);
        let (height, width) = reshape::extent(&cells);
        let on_a_row = |(line, row): (SpanningCell, usize)| SpanningCell { rows: row..row + 1, columns: 0..1, ..line };
        let top = titles.len();
        let moved = |cell: SpanningCell| SpanningCell {
            rows: top + cell.rows.start..top + cell.rows.end,
            // A line across the whole table is a title or a subheading, and no value of any column.
            columns: if cell.columns == (0..width) { 0..1 } else { cell.columns },
            ..cell
        };
        let notes = table.notes.into_iter().zip(top + height..).map(on_a_row);
        let (mut grid, mut places) = (Grid::default(), Vec::new());
        for cell in titles.into_iter().zip(0..).map(on_a_row).chain(cells.into_iter().map(moved)).chain(notes) {
            for row in cell.rows.clone().filter(|_| !cell.text.is_empty()) {
                cell.columns.clone().try_for_each(|column| grid.text(row, column, &cell.text))?;
            }
            places.extend(cell.place.map(|(page, area)| Place {
                row: cell.rows.start + 1,
                column: cell.columns.start,
                page,
                area,
            }));
        }
        let printed = Some(Box::new(Printed { doubt: table.doubt, places }));
        Ok(Sheet { name: Some(table.name.into()), printed, ..grid.into_sheet(self.format.to_owned())? })
    }
}
