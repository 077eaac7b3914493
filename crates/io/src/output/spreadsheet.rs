//! A result table as a worksheet.

use rust_xlsxwriter::{Format, Note, Workbook, Worksheet, XlsxError};
use valvefit_base::Column;

use super::{ResultTable, Value};

/// Excel's limit on the text of a cell.
const LONGEST_TEXT: usize = 32_767;

impl Value<'_> {
    pub(super) fn text(&self) -> Option<&str> {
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

/// The format that shows a number with its column's digits. The cell keeps them all.
fn number_format(column: &Column, number: f64) -> Format {
    let figure = column.figure(number);
    let code = match figure.split_once('.') {
        _ if figure.contains('e') => "0.000E+00".to_owned(),
        Some((_, decimals)) => format!("0.{}", "0".repeat(decimals.len())),
        None => "0".to_owned(),
    };
    Format::new().set_num_format(code)
}

impl ResultTable<'_> {
    /// For valvefit-report, whose workbooks start with a table.
    #[doc(hidden)]
    pub fn fill(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        sheet.write_row_with_format(0, 0, self.columns(), &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
        // Programs find a column by its key, so the key is the header, and the label is a note on it.
        for (column, description) in (0..=u16::MAX).zip(self.descriptions()).filter(|(_, column)| column.is_described())
        {
            sheet.insert_note(
                0,
                column,
                &Note::new(description.heading()).add_author_prefix(false).set_author("valvefit"),
            )?;
        }
        for (row, values) in (1..).zip(self.rows()) {
            for ((column, description), value) in (0..=u16::MAX).zip(self.descriptions()).zip(values) {
                match value {
                    Value::Number(number) if description.is_described() => {
                        sheet.write_number_with_format(row, column, number, &number_format(description, number))?
                    }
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
