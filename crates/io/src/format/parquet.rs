use std::io::Cursor;

use polars::prelude::{AnyValue, ParquetReader, SerReader};

use super::damaged;
use super::grid::{push_number, push_text, too_large};
use crate::sheet::{GRID_SEPARATOR, Sheet};
use crate::{Error, limits};

/// The most cells that can fit in the limit on a sheet's text.
const MOST_CELLS: usize = (limits::FILE_BYTES / 8) as usize;

pub(super) fn read(bytes: &[u8]) -> Result<Sheet, Error> {
    let broken = |cause| damaged("Parquet file", cause);
    let mut reader = ParquetReader::new(Cursor::new(bytes));
    let (height, width) = (reader.num_rows().map_err(broken)?, reader.schema().map_err(broken)?.len());
    if width > limits::COLUMNS || height.saturating_mul(width) > MOST_CELLS {
        return Err(too_large(format!("{} columns or {MOST_CELLS} cells", limits::COLUMNS)));
    }
    let frame = reader.finish().map_err(broken)?;
    // pandas stores its row index as a column.
    let columns = frame.columns().iter().filter(|column| !column.name().starts_with("__index_level"));
    let columns: Vec<_> = columns.map(|column| column.as_materialized_series().rechunk()).collect();
    let mut text = String::new();
    for column in &columns {
        push_text(&mut text, column.name());
        text.push(char::from(GRID_SEPARATOR));
    }
    let mut cursors: Vec<_> = columns.iter().map(|column| column.iter()).collect();
    for _ in 0..frame.height() {
        text.push('\n');
        for value in cursors.iter_mut().filter_map(Iterator::next) {
            match value {
                AnyValue::Null => {}
                AnyValue::String(value) => push_text(&mut text, value),
                AnyValue::Float64(value) => push_number(&mut text, value),
                AnyValue::Int64(value) if value.unsigned_abs() < 1 << 53 => push_number(&mut text, value as f64),
                // Its shortest decimal is what was typed; widening the bits would add false digits.
                AnyValue::Float32(value) => push_number(&mut text, value.to_string().parse().unwrap_or(f64::NAN)),
                other => push_text(&mut text, &other.str_value()),
            }
            text.push(char::from(GRID_SEPARATOR));
        }
        if text.len() as u64 > limits::FILE_BYTES {
            return Err(too_large("2 GiB of cells"));
        }
    }
    Ok(Sheet::new(text, GRID_SEPARATOR, "Parquet".to_owned()))
}
