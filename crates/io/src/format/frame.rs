//! Tables that arrive as columns.

use std::sync::Arc;

use super::columns::{Columns, Stored, TypedColumn};
use super::row_index;
use super::sheet::Sheet;
use crate::Cells;

impl TypedColumn for Cells {
    fn cell(&self, row: usize) -> Stored<'_> {
        let cell = match self {
            Self::Numbers(numbers) => numbers.get(row).copied().filter(|number| !number.is_nan()).map(Stored::Number),
            Self::Texts(texts) => texts.get(row).map(|text| Stored::Text(text)),
            Self::Arrow(cells) => Some(cells.cell(row)),
        };
        cell.unwrap_or(Stored::Empty)
    }
}

fn length(cells: &Cells) -> usize {
    match cells {
        Cells::Numbers(numbers) => numbers.len(),
        Cells::Texts(texts) => texts.len(),
        Cells::Arrow(cells) => cells.len,
    }
}

pub(crate) fn columns(mut columns: Vec<(String, Cells)>) -> Columns {
    let is_an_index = |header: &str| header.starts_with(row_index::STORED_NAME);
    let headers = columns.iter().map(|(header, _)| header.as_str()).filter(|header| !is_an_index(header));
    // Any other index only numbers the rows.
    let needs_its_index = columns.iter().any(|(header, _)| is_an_index(header)) && row_index::holds_openings(headers);
    columns.retain(|(header, _)| needs_its_index || !is_an_index(header));
    let mut all = Columns::new(columns.iter().map(|(header, _)| if is_an_index(header) { "" } else { header }));
    let height = columns.iter().map(|(_, cells)| length(cells)).max().unwrap_or(0);
    all.push(height, columns.into_iter().map(|(_, cells)| Arc::new(cells) as _).collect());
    all
}

pub(crate) fn sheet(columns: Columns) -> Sheet {
    Sheet::of_columns(columns, "columns")
}
