//! Result tables in the formats that have typed cells.

use polars::prelude::{Column, DataFrame, ParquetWriter, PolarsError};
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use valvefit_characterization::Exact;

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
    table.fill(workbook.add_worksheet())?;
    workbook.save_to_buffer()
}

impl ResultTable<'_> {
    /// For valvefit-report, whose workbooks start with a table.
    #[doc(hidden)]
    pub fn fill(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        sheet.write_row_with_format(0, 0, self.columns(), &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
        for (row, values) in (1..).zip(self.rows()) {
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
        Ok(())
    }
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
        let mut kinds = cells().filter(|cell| **cell != Value::Empty).map(std::mem::discriminant);
        if kinds.next().is_some_and(|first| kinds.any(|kind| kind != first)) {
            let text = |cell: &Value| match cell {
                Value::Number(number) => Exact(*number).to_string(),
                other => other.to_string(),
            };
            return Column::new(
                name.into(),
                cells().map(|cell| (*cell != Value::Empty).then(|| text(cell))).collect::<Vec<_>>(),
            );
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
