//! The pages of a PDF as pictures, with the use of each cell on them.

use rayon::prelude::*;
use valvefit_base::say;
use valvefit_pages::{Pdf, Picture};

use crate::format::{limit_pages_to_draw, pdf_error, wanted_pages};
use crate::table::{Account, PrintedCell};
use crate::{Error, Input, Problem, ReadOptions};

/// The longer side of a picture, in pixels. Text of 6 points can still be read at it.
const LONGER_SIDE: u16 = 1800;

/// A page, and the cells that were found on it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MarkedPage {
    /// Counted from 1.
    pub number: usize,
    /// The page as it is printed.
    pub picture: Picture,
    /// The name of each table, such as `page 2, table 1`, and its cells on this page.
    pub tables: Vec<(String, Vec<PrintedCell>)>,
}

/// Draws the pages that `--page` names; or else those with tables that were read, or else with any table, or else the first.
///
/// `accounts` are those that [`inspect`](crate::inspect) gave for this input.
pub fn marked_pages(input: &Input, options: &ReadOptions, accounts: &[Account]) -> Result<Vec<MarkedPage>, Error> {
    let draw = || {
        let (bytes, options) = (input.read()?, input.options(options));
        if !Pdf::is_one(&bytes) {
            return Err(Error::new(Problem::Format, say::only_a_pdf_is_drawn()));
        }
        let pdf = Pdf::open(bytes).map_err(|error| pdf_error("PDF", error))?;
        let wanted = wanted_pages(&pdf, &options)?;
        let with_cells = |is_meant: fn(&Account) -> bool| {
            let meant = accounts.iter().filter(|account| is_meant(account));
            let pages: foldhash::HashSet<usize> =
                meant.flat_map(|account| &account.printed).map(|cell| cell.page).collect();
            Some(wanted.iter().copied().filter(|page| pages.contains(page)).collect::<Vec<_>>())
                .filter(|pages| !pages.is_empty())
        };
        let found =
            || with_cells(|account| !account.tables.is_empty() || account.is_in_doubt).or_else(|| with_cells(|_| true));
        let pages = if options.page.is_some() { wanted.clone() } else { found().unwrap_or(vec![1]) };
        limit_pages_to_draw(pages.len())?;
        let marked = |&number: &usize| {
            let on_this_page = |account: &Account| {
                let cells: Vec<PrintedCell> =
                    account.printed.iter().filter(|cell| cell.page == number).cloned().collect();
                let name = account.source.rsplit_once(" [").map_or("", |parts| parts.1.trim_end_matches(']'));
                (!cells.is_empty()).then(|| (name.to_owned(), cells))
            };
            let picture = pdf.draw(number, LONGER_SIDE).map_err(|error| pdf_error("page", error))?;
            Ok(MarkedPage { number, picture, tables: accounts.iter().filter_map(on_this_page).collect() })
        };
        pages.par_iter().map(marked).collect()
    };
    draw().map_err(|error: Error| error.in_file(input.name()))
}
