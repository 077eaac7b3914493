//! From pages to tables.
//!
//! A table's area is found from its ruling ([`ruled`]) or from figures that stand in rows and columns ([`aligned`]).
//! Either way, [`grid`] then makes cells of it, with the rules as evidence where there are any. Distances are in ems,
//! which are multiples of the font size, unless they are said to be in points.

mod aligned;
mod captions;
mod columns;
mod continuation;
mod grid;
mod header;
mod layout;
mod phrases;
mod rows;
mod ruled;
mod sides;
mod spans;

use std::ops::Range;

use rayon::prelude::*;

pub use continuation::says_continued;
pub(crate) use phrases::are_thousands;

use crate::geometry::Extent;
use crate::{Area, Error, Pdf};

/// A cell of a table, or a line above or below one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// On one line. Raised digits are written as `¹`, and letters that cannot be decoded as `�`.
    pub text: String,
    /// Counted from 0. A merged cell has several.
    pub rows: Range<usize>,
    /// Counted from 0.
    pub columns: Range<usize>,
    /// Counted from 1.
    pub page: usize,
    /// Around its text.
    pub area: Area,
}

/// Why a table's cells cannot be trusted. A text is the one that shows it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Doubt {
    /// It could belong to either of two columns.
    BetweenColumns(String),
    /// Two figures of one row stand in one column, or on top of each other.
    SharedCell(String),
    /// A label is for several rows, and nothing shows for which.
    UnclearRows(String),
    /// A figure in the table's area slants, or is far larger than the rest.
    Stray(String),
    /// It seems to go on, on this page, but with other columns.
    UnclearSequel(usize),
}

/// A table, which may go on over several pages.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// The page on which it starts, counted from 1.
    pub page: usize,
    /// Its place among the tables that start on that page, from 1.
    pub number: usize,
    /// The heading and the caption above it, from the top.
    pub titles: Vec<Cell>,
    /// The filled cells, row by row. A header that a later page repeats has the rows of the first.
    pub cells: Vec<Cell>,
    /// The lines under it.
    pub notes: Vec<Cell>,
    /// `None` if every figure is plainly in one cell.
    pub doubt: Option<Doubt>,
    /// The page on which it goes on, if that was not asked for.
    pub goes_on_to: Option<usize>,
    /// Of its last part.
    shape: Shape,
}

/// How a part of a table lies on its page.
#[derive(Debug, Clone, PartialEq)]
struct Shape {
    page: usize,
    area: Area,
    columns: Vec<Extent>,
    header_rows: usize,
    /// Whether its header is only a first row of figures, which could as well be data.
    is_header_guessed: bool,
    text_size: f64,
}

/// What a page has that is no table, or could not be read.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PageFinding {
    /// It is damaged, or beyond a limit.
    Unreadable(Error),
    /// Something is printed on it, but as pictures or outlines, and not as text.
    NoText,
    /// So many of its letters are in a font that does not say what they are.
    Undecoded(usize),
    /// So many of its figures are invisible or painted over, and were left out.
    Hidden(usize),
    /// It has so many charts.
    Charts(usize),
}

/// The result of [`find_tables`].
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct FoundTables {
    /// In reading order.
    pub tables: Vec<Table>,
    /// Each with the number of its page.
    pub findings: Vec<(usize, PageFinding)>,
}

impl Table {
    fn row_count(&self) -> usize {
        self.cells.iter().map(|cell| cell.rows.end).max().unwrap_or(0)
    }

    fn row(&self, row: usize) -> impl Iterator<Item = &Cell> + Clone {
        self.cells.iter().filter(move |cell| cell.rows.contains(&row))
    }

    fn text_at(&self, row: usize, column: usize) -> &str {
        self.row(row).find(|cell| cell.columns.contains(&column)).map_or("", |cell| &cell.text)
    }
}

/// Finds the tables on some pages, which are counted from 1 and ascend. `with_hidden` also takes the text that does not show.
pub fn find_tables(pdf: &Pdf, pages: &[usize], with_hidden: bool) -> FoundTables {
    let is_wanted = |page: usize| pages.binary_search(&page).is_ok();
    // The page after is read too, to tell whether a table goes on there.
    let mut read: Vec<usize> = pages.iter().flat_map(|&page| [page, page.saturating_add(1)]).collect();
    read.retain(|&page| is_wanted(page) || page <= pdf.page_count());
    read.dedup();
    let of_page = |reader: &mut crate::pdf::PageReader, &number: &usize| match reader.page(number) {
        Ok(page) => layout::read_page(&page, number, with_hidden),
        Err(error) => layout::PageTables::unreadable(number, error),
    };
    let mut all: Vec<layout::PageTables> = read.par_iter().map_init(|| pdf.reader(), of_page).collect();
    let findings = all.iter_mut().filter(|page| is_wanted(page.number)).flat_map(|page| {
        let number = page.number;
        page.findings.drain(..).map(move |finding| (number, finding))
    });
    let findings = findings.collect();
    FoundTables { tables: continuation::joined(all, is_wanted), findings }
}
