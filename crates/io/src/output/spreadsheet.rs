//! Result tables in the formats that have typed cells.

use polars::prelude::{Column, DataFrame, ParquetWriter, PolarsError};
use rust_xlsxwriter::{Format, Workbook, XlsxError};

use super::{ResultTable, Value};

/// Excel's limit on the text of a cell.
const LONGEST_TEXT: usize = 32_767;

impl Value<'_> {
    fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Formula(formula) => Some(formula),
            _ => None,
        }
    }
}

pub(super) fn xlsx(table: &ResultTable) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row_with_format(0, 0, table.columns(), &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
    for (row, values) in (1..).zip(table.rows()) {
        for (column, value) in (0..=u16::MAX).zip(values) {
            match value {
                Value::Number(number) => sheet.write_number(row, column, number)?,
                Value::Count(count) => sheet.write_number(row, column, count as f64)?,
                Value::Flag(flag) => sheet.write_boolean(row, column, flag)?,
                other => sheet.write_string(
                    row,
                    column,
                    other.text().map_or("", |text| &text[..text.floor_char_boundary(LONGEST_TEXT)]),
                )?,
            };
        }
    }
    sheet.set_autofit_max_width(400).autofit();
    workbook.save_to_buffer()
}

pub(super) fn parquet(table: &ResultTable) -> Result<Vec<u8>, PolarsError> {
    let rows: Vec<Vec<Value>> = table.rows().collect();
    let column = |(index, name): (usize, &String)| {
        let cells = || rows.iter().map(|row| row.get(index).unwrap_or(&Value::Empty));
        macro_rules! column_of {
            ($pattern:pat => $value:expr) => {
                Column::new(
                    name.into(),
                    cells().map(|cell| if let $pattern = cell { Some($value) } else { None }).collect::<Vec<_>>(),
                )
            };
        }
        match cells().find(|cell| **cell != Value::Empty) {
            Some(Value::Number(_)) => column_of!(Value::Number(number) => *number),
            Some(Value::Count(_)) => column_of!(Value::Count(count) => *count as i64),
            Some(Value::Flag(_)) => column_of!(Value::Flag(flag) => *flag),
            _ => Column::new(name.into(), cells().map(Value::text).collect::<Vec<_>>()),
        }
    };
    let mut frame = DataFrame::new(rows.len(), table.columns().iter().enumerate().map(column).collect())?;
    let mut bytes = Vec::new();
    ParquetWriter::new(&mut bytes).finish(&mut frame)?;
    Ok(bytes)
}
