use std::io::Cursor;

use polars::prelude::{AnyValue, ArrowDataType, ParquetReader, SerReader};

use super::grid::{push_number, push_text, too_large};
use super::sheet::{GRID_SEPARATOR, LeftOut, Sheet};
use super::workbook::damaged;
use crate::{Error, limits};

/// The most cells that can fit in the limit on a sheet's text.
const MOST_CELLS: usize = (limits::FILE_BYTES / 8) as usize;

/// Whether a column holds numbers or text.
fn is_read(kind: &ArrowDataType) -> bool {
    use ArrowDataType as Type;
    let is_whole = matches!(
        kind,
        Type::Int8 | Type::Int16 | Type::Int32 | Type::Int64 | Type::UInt8 | Type::UInt16 | Type::UInt32 | Type::UInt64
    );
    let is_real = matches!(kind, Type::Float32 | Type::Float64 | Type::Decimal(..));
    let is_text = matches!(kind, Type::Utf8 | Type::LargeUtf8 | Type::Utf8View | Type::Boolean | Type::Null);
    is_whole || is_real || is_text || matches!(kind, Type::Dictionary(_, values, _) if is_read(values))
}

pub(super) fn read(bytes: &[u8]) -> Result<Sheet, Error> {
    let broken = |cause| damaged("Parquet file", cause);
    let mut reader = ParquetReader::new(Cursor::new(bytes));
    let (height, schema) = (reader.num_rows().map_err(broken)?, reader.schema().map_err(broken)?);
    let width = schema.len();
    if width > limits::COLUMNS || height.saturating_mul(width) > MOST_CELLS {
        return Err(too_large(format!("{} columns or {MOST_CELLS} cells", limits::COLUMNS)));
    }
    // pandas stores its row index as a column.
    let own = schema.iter_values().filter(|field| !field.name.starts_with("__index_level"));
    let (wanted, others): (Vec<_>, Vec<_>) = own.partition(|field| is_read(&field.dtype));
    let left_out = others.iter().map(|field| LeftOut {
        place: format!("column \"{}\"", field.name),
        cells: height + 1,
        reason: "neither numbers nor text",
    });
    let names = wanted.iter().map(|field| field.name.to_string()).collect();
    let frame = reader.with_columns(Some(names)).finish().map_err(broken)?;
    let columns: Vec<_> = frame.columns().iter().map(|column| column.as_materialized_series().rechunk()).collect();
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
    Ok(Sheet { left_out: left_out.collect(), ..Sheet::new(text, GRID_SEPARATOR, "Parquet".to_owned()) })
}
