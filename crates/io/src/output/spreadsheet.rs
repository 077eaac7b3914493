//! A result table as a worksheet.

use std::io::{Seek, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use rust_xlsxwriter::{Format, Note, Workbook, Worksheet, XlsxError, cell_autofit_width};
use valvefit_base::Column;

use super::{ResultTable, Value};

/// Excel's limit on the text of a cell.
const LONGEST_TEXT: usize = 32_767;
/// In pixels. A formula or a warning would otherwise fill the screen.
const WIDEST_COLUMN: u32 = 400;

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

fn write_header(sheet: &mut Worksheet, columns: &[Column]) -> Result<(), XlsxError> {
    let keys = columns.iter().map(Column::key);
    sheet.write_row_with_format(0, 0, keys, &Format::new().set_bold())?.set_freeze_panes(1, 0)?;
    // Programs find a column by its key, so the key is the header, and the label is a note on it.
    for (column, description) in (0..=u16::MAX).zip(columns).filter(|(_, column)| column.is_described()) {
        let note = Note::new(description.heading()).add_author_prefix(false).set_author("valvefit");
        sheet.insert_note(0, column, &note)?;
    }
    Ok(())
}

fn write_row(sheet: &mut Worksheet, row: u32, columns: &[Column], values: &[Value]) -> Result<(), XlsxError> {
    for ((column, description), value) in (0..=u16::MAX).zip(columns).zip(values) {
        match *value {
            Value::Number(number) if description.is_described() => {
                sheet.write_number_with_format(row, column, number, &number_format(description, number))?
            }
            Value::Number(number) => sheet.write_number(row, column, number)?,
            Value::Count(count) => sheet.write_number(row, column, count as f64)?,
            Value::Flag(flag) => sheet.write_boolean(row, column, flag)?,
            _ => {
                let text = value.text().unwrap_or_default();
                sheet.write_string(row, column, &text[..text.floor_char_boundary(LONGEST_TEXT)])?
            }
        };
    }
    Ok(())
}

impl ResultTable<'_> {
    /// For valvefit-report, whose workbooks start with a table.
    #[doc(hidden)]
    pub fn fill(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        write_header(sheet, self.descriptions())?;
        (1..).zip(self.rows()).try_for_each(|(row, values)| write_row(sheet, row, self.descriptions(), &values))?;
        sheet.set_autofit_max_width(WIDEST_COLUMN).autofit();
        Ok(())
    }
}

/// A workbook that gets its rows in pieces, and keeps them in a temporary file until it is finished.
pub(super) struct WorkbookWriter<'a> {
    out: &'a mut dyn Write,
    workbook: Workbook,
    columns: Vec<Column>,
    rows: u32,
}

/// The library panics if the disk of its temporary file is full.
fn guarded(write: impl FnOnce() -> Result<(), XlsxError>) -> std::io::Result<()> {
    let written = catch_unwind(AssertUnwindSafe(write)).map_err(|_| std::io::ErrorKind::StorageFull)?;
    written.map_err(std::io::Error::other)
}

fn fit_widths(sheet: &mut Worksheet, columns: &[Column], rows: &[Vec<Value>]) -> Result<(), XlsxError> {
    for (place, column) in (0..=u16::MAX).zip(columns) {
        let cells = rows.iter().filter_map(|row| row.get(usize::from(place)));
        let widths = cells.map(|cell| cell_autofit_width(&cell.shown_in(column)));
        let widest = widths.fold(cell_autofit_width(column.key()), u32::max);
        sheet.set_column_autofit_width(place, widest.min(WIDEST_COLUMN))?;
    }
    Ok(())
}

impl<'a> WorkbookWriter<'a> {
    pub fn new(out: &'a mut dyn Write, columns: &[Column]) -> std::io::Result<Self> {
        let mut workbook = Workbook::new();
        guarded(|| write_header(workbook.add_worksheet_with_constant_memory()?, columns))?;
        Ok(Self { out, workbook, columns: columns.to_vec(), rows: 0 })
    }

    /// The first rows give the columns their widths.
    pub fn add(&mut self, rows: &[Vec<Value>]) -> std::io::Result<()> {
        guarded(|| {
            let sheet = self.workbook.worksheet_from_index(0)?;
            if self.rows == 0 {
                fit_widths(sheet, &self.columns, rows)?;
            }
            rows.iter().try_for_each(|values| {
                self.rows += 1;
                write_row(sheet, self.rows, &self.columns, values)
            })
        })
    }

    pub fn finish(mut self) -> std::io::Result<()> {
        let mut packed = tempfile::tempfile()?;
        guarded(|| self.workbook.save_to_writer(&mut packed))?;
        packed.rewind()?;
        std::io::copy(&mut packed, self.out).map(drop)
    }
}
