//! Tables that arrive as columns.

use super::grid::{push_number, push_text};
use super::row_index;
use super::sheet::{GRID_SEPARATOR, Sheet};
use crate::Cells;

fn length(cells: &Cells) -> usize {
    match cells {
        Cells::Numbers(numbers) => numbers.len(),
        Cells::Texts(texts) => texts.len(),
    }
}

pub(crate) fn sheet(columns: &[(String, Cells)]) -> Sheet {
    let is_an_index = |header: &str| header.starts_with(row_index::STORED_NAME);
    let headers = || columns.iter().map(|(header, _)| header.as_str()).filter(|header| !is_an_index(header));
    // Any other index only numbers the rows.
    let is_of_the_table = |header: &str| !is_an_index(header) || row_index::holds_openings(headers());
    let columns: Vec<_> = columns.iter().filter(|(header, _)| is_of_the_table(header)).collect();
    let mut text = String::new();
    for (header, _) in &columns {
        push_text(&mut text, if is_an_index(header) { "" } else { header });
        text.push(char::from(GRID_SEPARATOR));
    }
    for row in 0..columns.iter().map(|(_, cells)| length(cells)).max().unwrap_or(0) {
        text.push('\n');
        for (_, cells) in &columns {
            match cells {
                Cells::Numbers(numbers) => {
                    let number = numbers.get(row).filter(|number| !number.is_nan());
                    number.into_iter().for_each(|&number| push_number(&mut text, number));
                }
                Cells::Texts(texts) => push_text(&mut text, texts.get(row).map_or("", String::as_str)),
            }
            text.push(char::from(GRID_SEPARATOR));
        }
    }
    Sheet::new(text, GRID_SEPARATOR, "columns".to_owned())
}
