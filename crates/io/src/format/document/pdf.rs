//! PDF files.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use valvefit_base::{Diagnostic, Value, say};
use valvefit_pages::{Cell, Doubt, PageFinding, Pdf, Table, find_tables};

use super::Document;
use super::table::{DocumentTable, SheetMaker, SpanningCell};
use crate::format::workbook::damaged;
use crate::{Error, Pages, Problem, ReadOptions};

/// More pages than this are not looked through, and take too much room.
const MOST_PAGES: usize = 40;

pub(crate) fn limit_pages_to_draw(count: usize) -> Result<(), Error> {
    if count > MOST_PAGES {
        Err(Error::new(Problem::TooLarge, say::too_many_pages_to_draw(count, MOST_PAGES)))
    } else {
        Ok(())
    }
}

/// `what` is the file, or one of its pages.
pub(crate) fn error_of(what: &'static str, error: valvefit_pages::Error) -> Error {
    match error {
        valvefit_pages::Error::Locked => Error::new(Problem::Format, say::pdf_has_a_password()),
        valvefit_pages::Error::TooLarge { what: things, limit, .. } => {
            Error::new(Problem::TooLarge, say::document_too_large(Value::term(what), limit, Value::term(things)))
        }
        other => damaged(what, other),
    }
}

pub(crate) fn unread_page(page: usize, error: valvefit_pages::Error) -> Error {
    Error::new(Problem::Format, say::page_is_unread(page, error_of("page", error).cause()))
}

/// The pages that the options ask for, in order.
pub(crate) fn wanted_pages(pdf: &Pdf, options: &ReadOptions) -> Result<Vec<usize>, Error> {
    let count = pdf.page_count();
    if let Some(beyond) = options.page.as_ref().map(Pages::last).filter(|&last| last > count) {
        return Err(Error::unclear(say::no_such_page(beyond, count)));
    }
    let is_wanted = |&page: &usize| match &options.page {
        Some(pages) => pages.contains(page),
        None => !options.other_pages.iter().any(|other| other.contains(page)),
    };
    Ok((1..=count).filter(is_wanted).collect())
}

fn in_words(doubt: &Doubt) -> Diagnostic {
    say::table_in_doubt(match doubt {
        Doubt::SharedCell(text) => say::figure_shares_a_cell(text),
        Doubt::UnclearRows(text) => say::label_has_unclear_rows(text),
        Doubt::UnclearSequel(page) => say::sequel_has_other_columns(*page),
        Doubt::Stray(text) => say::figure_is_in_no_cell(text),
        Doubt::BetweenColumns(text) => say::text_is_between_columns(text),
        _ => say::text_is_between_columns("a figure"),
    })
}

fn spanning(cell: &Cell) -> SpanningCell {
    SpanningCell {
        text: cell.text.clone(),
        rows: cell.rows.clone(),
        columns: cell.columns.clone(),
        place: Some((cell.page, cell.area)),
    }
}

fn document_table(table: &Table) -> DocumentTable {
    // A letter that cannot be decoded may be a digit or a decimal mark.
    let is_a_garbled_figure = |cell: &&Cell| {
        cell.text.contains('�') && cell.text.contains(char::is_numeric) && !cell.text.contains(char::is_alphabetic)
    };
    let garbled = table
        .cells
        .iter()
        .find(is_a_garbled_figure)
        .map(|cell| say::table_in_doubt(say::figure_is_undecoded(&cell.text)));
    let key = |title: &Cell| FixedState::default().hash_one((title.page, title.area.edges().map(f64::to_bits)));
    DocumentTable {
        name: format!("page {}, table {}", table.page, table.number),
        titles: table.titles.iter().map(|title| (key(title), spanning(title))).collect(),
        cells: table.cells.iter().map(spanning).collect(),
        notes: table.notes.iter().map(spanning).collect(),
        doubt: table.doubt.as_ref().map(in_words).or(garbled),
    }
}

pub(in crate::format) fn read(bytes: Vec<u8>, options: &ReadOptions) -> Result<Document, Error> {
    let pdf = Pdf::open(bytes).map_err(|error| error_of("PDF", error))?;
    let found = find_tables(&pdf, &wanted_pages(&pdf, options)?, options.hidden);
    let pages_with = |is_meant: fn(&PageFinding) -> bool| -> Vec<usize> {
        found.findings.iter().filter(|(_, finding)| is_meant(finding)).map(|(page, _)| *page).collect()
    };
    let said_of = |pages: Vec<usize>, say: fn(usize, String) -> Diagnostic| {
        (!pages.is_empty()).then(|| say(pages.len(), Pages::of(&pages).to_string()))
    };
    let of_text = [
        said_of(pages_with(|finding| matches!(finding, PageFinding::Undecoded(_))), say::font_is_undecoded),
        said_of(pages_with(|finding| matches!(finding, PageFinding::Hidden(_))), say::figures_are_hidden),
        said_of(pages_with(|finding| matches!(finding, PageFinding::NoText)), say::page_has_no_text),
    ];
    let cut_short = found.tables.iter().filter_map(|table| Some(say::table_goes_on(table.page, table.goes_on_to?)));
    let fault = |(page, finding): &(usize, PageFinding)| match finding {
        PageFinding::Unreadable(error) => Some(unread_page(*page, error.clone())),
        _ => None,
    };
    let mut maker = SheetMaker::new("PDF");
    Ok(Document {
        sheets: found.tables.iter().map(|table| maker.sheet(document_table(table))).collect::<Result<_, _>>()?,
        warnings: of_text.into_iter().flatten().chain(cut_short).collect(),
        faults: found.findings.iter().filter_map(fault).collect(),
        pages_with_charts: pages_with(|finding| matches!(finding, PageFinding::Charts(_))),
        is_a_report: false,
    })
}
