//! Tables that arrive as columns.

use super::grid::{push_number, push_text};
use super::sheet::{GRID_SEPARATOR, Sheet};
use crate::Cells;

pub(super) fn sheet(columns: &[(String, Cells)]) -> Sheet {
    let length = |cells: &Cells| match cells {
        Cells::Numbers(numbers) => numbers.len(),
        Cells::Texts(texts) => texts.len(),
    };
    let mut text = String::new();
    for (header, _) in columns {
        push_text(&mut text, header);
        text.push(char::from(GRID_SEPARATOR));
    }
    for row in 0..columns.iter().map(|column| length(&column.1)).max().unwrap_or(0) {
        text.push('\n');
        for (_, cells) in columns {
            match cells {
                Cells::Numbers(numbers) => numbers
                    .get(row)
                    .into_iter()
                    .filter(|own| !own.is_nan())
                    .for_each(|&own| push_number(&mut text, own)),
                Cells::Texts(texts) => push_text(&mut text, texts.get(row).map_or("", String::as_str)),
            }
            text.push(char::from(GRID_SEPARATOR));
        }
    }
    Sheet::new(text, GRID_SEPARATOR, "columns".to_owned())
}
