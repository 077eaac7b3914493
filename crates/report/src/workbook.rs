//! The workbook of a list of tags: the list to print, all its columns, and the data sheets.

use rayon::prelude::*;
use rust_xlsxwriter::{Format, FormatAlign, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;
use valvefit_io::ResultTable;

use crate::error::render_error;
use crate::{DataSheet, Document, Error, PrintedList};

/// Excel's number for that paper.
pub(crate) const A4: u8 = 9;
/// Excel's limits on the name of a sheet, on the text of a cell, and on the height of a row in points.
const LONGEST_NAME: usize = 31;
const LONGEST_TEXT: usize = 32_767;
const HIGHEST_ROW: f64 = 409.0;
/// The height of a line of text, in points.
const LINE_HEIGHT: f64 = 14.5;

/// A text that a cell can hold.
pub(crate) fn cell_text(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_TEXT)]
}

/// The height of a text that is wrapped in a cell of this many characters. Excel does not work that out for a new file.
pub(crate) fn height_of(text: &str, width: usize) -> f64 {
    let (mut lines, mut used) = (1, 0);
    for word in text.split(' ').map(UnicodeWidthStr::width) {
        (lines, used) = if used > 0 && used + word > width { (lines + 1, 0) } else { (lines, used) };
        lines += word.saturating_sub(1) / width;
        used += word % width + 1;
    }
    (LINE_HEIGHT * lines as f64).min(HIGHEST_ROW)
}

/// Rows of text that each run across the first columns of a sheet.
pub(crate) struct Paragraphs {
    pub last_column: u16,
    /// In characters.
    pub width: usize,
}

impl Paragraphs {
    pub fn write(&self, sheet: &mut Worksheet, row: u32, text: &str, format: Format) -> Result<(), XlsxError> {
        let wrapped = format.set_text_wrap().set_align(FormatAlign::Top);
        sheet.merge_range(row, 0, row, self.last_column, cell_text(text), &wrapped)?;
        sheet.set_row_height(row, height_of(text, self.width)).map(drop)
    }
}

/// On one page so many columns could not be read, and over many pages nobody would want them.
fn print_first_columns(sheet: &mut Worksheet, table: &ResultTable) -> Result<(), XlsxError> {
    const MOST_PRINTED: usize = 10;
    let printed = table.descriptions().iter().take(MOST_PRINTED).take_while(|column| !column.is_prose()).count().max(1);
    sheet.set_paper_size(A4).set_landscape().set_print_fit_to_pages(1, 0).set_repeat_rows(0, 0)?;
    sheet.set_header("&LAll columns: only the first are printed, and the workbook has the rest");
    sheet.set_print_area(0, 0, table.rows().len() as u32, printed as u16 - 1).map(drop)
}

impl Document {
    /// A workbook of the list if there is one, then this table, and then a worksheet for each data sheet.
    pub fn workbook(
        &self,
        list: Option<&PrintedList>,
        table: &ResultTable,
        sheets: &[DataSheet],
    ) -> Result<Vec<u8>, Error> {
        let pictures: Vec<Vec<u8>> = sheets.par_iter().map(|sheet| sheet.figure().png()).collect::<Result<_, _>>()?;
        let fill = || {
            let mut workbook = Workbook::new();
            if let Some(list) = list {
                workbook.push_worksheet(list.worksheet(self)?);
            }
            let all = workbook.add_worksheet().set_name("All columns")?;
            table.fill(all)?;
            print_first_columns(all, table)?;
            for (number, (sheet, picture)) in (1..).zip(sheets.iter().zip(&pictures)) {
                // The number keeps two names apart, whatever has to be cut from them.
                let is_allowed =
                    |letter: &char| !"[]:*?/\\'".contains(*letter) && !letter.is_control() && letter.len_utf16() == 1;
                let tag = Some(sheet.tag().name).filter(|name| !name.is_empty()).unwrap_or("Data sheet");
                let mut worksheet = sheet.worksheet(self, picture)?;
                worksheet.set_name(
                    format!("{number} {tag}").chars().filter(is_allowed).take(LONGEST_NAME).collect::<String>(),
                )?;
                worksheet.set_active(sheets.len() == 1 && list.is_none());
                workbook.push_worksheet(worksheet);
            }
            workbook.save_to_buffer()
        };
        fill().map_err(render_error)
    }
}
