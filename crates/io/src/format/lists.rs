//! Columns whose cells are lists, as `2.9, 5.8, 8.6` is under `Cv at 20/40/60%`. Each item gets a column of its own.

use valvefit_base::{Diagnostic, say};

use super::grid::Grid;
use super::sheet::{GRID_SEPARATOR, Row, Sheet};
use crate::Error;
use crate::notes::letters;
use crate::vocabulary::number::{is_gap, is_numeric};

/// People type such tables by hand, so a larger sheet is not searched.
const LARGEST_SHEET: usize = 256 << 10;
/// Two numbers with a stroke between them are a fraction or a reduced bore.
const FEWEST_ITEMS: usize = 3;
/// A list is sought in so many rows under a header.
const FIRST_ROWS: usize = 3;

/// `Cv at 20%`, `Cv at 40%` and `Cv at 60%` of `Cv at 20/40/60%`.
fn headers(text: &str) -> Option<Vec<String>> {
    let is_of_a_list = |letter: char| letter.is_ascii_digit() || "/.,%° ".contains(letter);
    let stroke = text
        .match_indices('/')
        .map(|found| found.0)
        .find(|&at| text[at + 1..].trim_start().starts_with(char::is_numeric))?;
    let before = text[..stroke].trim_end_matches(is_of_a_list);
    let (list, after) = text[before.len()..]
        .split_at(text[before.len()..].find(|letter| !is_of_a_list(letter)).unwrap_or(text.len() - before.len()));
    let items: Vec<&str> = list.split('/').map(|item| item.trim_matches(['%', '°', ' '])).collect();
    let unit = list.matches(['%', '°']).next().unwrap_or_default();
    let numbers: Option<Vec<f64>> = items.iter().map(|item| item.replace(',', ".").parse().ok()).collect();
    let is_a_list = items.len() >= FEWEST_ITEMS && numbers?.is_sorted_by(|a, b| a < b);
    is_a_list.then(|| items.iter().map(|item| format!("{before} {item}{unit} {after}").trim().to_owned()).collect())
}

/// The items of a cell, if it has as many as its header. A comma with no space after it may be a decimal mark.
fn items(text: &str, count: usize) -> Option<Vec<&str>> {
    let split = |separator: &str| text.split(separator).map(str::trim).collect::<Vec<_>>();
    let is_whole =
        |items: &Vec<&str>| items.len() == count && items.iter().all(|item| is_numeric(item) || is_gap(item));
    [";", "/", ", ", ",", " "].into_iter().map(split).find(is_whole)
}

/// Takes a sheet's first column of lists apart, and gives the note that says so.
pub(super) fn take_apart(sheet: &mut Sheet) -> Result<Option<Diagnostic>, Error> {
    if sheet.size() > LARGEST_SHEET || (sheet.columns.is_none() && !sheet.text.contains('/')) {
        return Ok(None);
    }
    let rows: Vec<Row> = sheet.rows(&sheet.whole()).collect();
    let header_of_lists = |position: usize| {
        let has_lists = |(column, headers): &(usize, Vec<String>)| {
            let below = rows[position + 1..].iter().take(FIRST_ROWS).map(|row| row.text(*column));
            let is_a_value = items(rows[position].text(*column), headers.len())
                .is_some_and(|items| items.iter().all(|item| item.parse::<f64>().is_ok()));
            !is_a_value && below.into_iter().any(|text| items(text, headers.len()).is_some())
        };
        let (column, headers) = rows[position]
            .filled()
            .filter_map(|column| Some((column, headers(rows[position].text(column))?)))
            .find(has_lists)?;
        Some((rows[position].text(column), column, headers))
    };
    let Some((header, listed, headers)) = (0..rows.len()).find_map(header_of_lists) else { return Ok(None) };
    let (mut grid, count) = (Grid::default(), headers.len());
    let moved = |column: usize| if column > listed { column + count - 1 } else { column };
    for (row, column) in rows.iter().flat_map(|row| row.filled().map(move |column| (row, column))) {
        let text = row.text(column);
        let parts = match items(text, count) {
            _ if column != listed || row.filled().count() == 1 => vec![text.to_owned()],
            _ if text == header => headers.clone(),
            Some(items) => items.into_iter().map(str::to_owned).collect(),
            None if is_gap(text) => vec![text.to_owned(); count],
            // With a number beside it, a list of another length fails its valve, and is not taken for a remark.
            None => {
                std::iter::once(format!("[{text}]")).chain(std::iter::repeat_n("0".to_owned(), count - 1)).collect()
            }
        };
        for (part, column_now) in parts.iter().zip(moved(column)..) {
            match part.parse().ok().filter(|_| row.cell(column).stored_number) {
                Some(number) => grid.number(row.number - 1, column_now, number, false)?,
                None => grid.text(row.number - 1, column_now, part)?,
            }
        }
    }
    (sheet.text, sheet.delimiter, sheet.encoding) = (grid.into_sheet(String::new())?.text, GRID_SEPARATOR, None);
    sheet.columns = None;
    sheet
        .printed
        .iter_mut()
        .flat_map(|printed| &mut printed.places)
        .for_each(|place| place.column = moved(place.column));
    Ok(Some(say::lists_taken_apart(letters(listed), letters(listed + count - 1))))
}
