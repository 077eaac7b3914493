//! A result table as a worksheet.

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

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
