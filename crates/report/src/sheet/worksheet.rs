//! A data sheet as a worksheet that prints on one A4 page.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Image, Worksheet, XlsxError};
use valvefit_base::Voice;

use super::{DataSheet, METHOD};
use crate::Document;
use crate::workbook::{A4, Paragraphs, cell_text};

const ACROSS: Paragraphs = Paragraphs { last_column: 5, width: 100 };
/// The chart stands in the last column, beside the table of cases. Its size is in pixels, and it covers this many rows.
const CHART_SIZE: (u32, u32) = (310, 240);
const CHART_ROWS: u32 = 12;

impl DataSheet<'_> {
    /// Writes the table of cases under this row, and gives its last row.
    fn write_cases(&self, sheet: &mut Worksheet, mut row: u32) -> Result<u32, XlsxError> {
        let heading = Format::new().set_bold().set_border_bottom(FormatBorder::Thin);
        let right = Format::new().set_align(FormatAlign::Right);
        for (title, lines) in self.parts() {
            row += 2;
            sheet.write_row_with_format(row, 0, [title, ""], &heading)?;
            sheet.write_row_with_format(row, 2, self.case_names(), &heading.clone().set_align(FormatAlign::Right))?;
            for line in lines {
                row += 1;
                sheet.write_row(row, 0, [line.label, line.unit])?;
                for (column, cell) in (2..).zip(line.cells) {
                    match cell.parse::<f64>() {
                        Ok(number) => sheet.write_number(row, column, number)?,
                        Err(_) => sheet.write_string_with_format(row, column, cell, &right)?,
                    };
                }
            }
        }
        Ok(row)
    }

    pub(crate) fn worksheet(&self, document: &Document, picture: &[u8]) -> Result<Worksheet, XlsxError> {
        let (mut sheet, bold) = (Worksheet::new(), Format::new().set_bold());
        sheet.set_paper_size(A4).set_print_fit_to_pages(1, 1).set_screen_gridlines(false);
        sheet.set_margins(0.5, 0.5, 0.6, 0.6, 0.3, 0.3);
        sheet.set_column_width(0, 21)?.set_column_range_width(1, 4, 9)?.set_column_width(5, 46)?;
        sheet.write_string_with_format(0, 0, cell_text(&self.title(document)), &bold.clone().set_font_size(14))?;
        ACROSS.write(&mut sheet, 1, &document.line(&Voice::reader()), Format::new())?;
        ACROSS.write(&mut sheet, 3, &self.verdict(), bold.clone())?;
        let bullets = |sheet: &mut Worksheet, after: u32, texts: &[String]| {
            (after + 1..)
                .zip(texts)
                .try_for_each(|(row, text)| ACROSS.write(sheet, row, &format!("• {text}"), Format::new()))?;
            Ok::<_, XlsxError>(after + texts.len() as u32)
        };
        let mut row = bullets(&mut sheet, 3, &self.reasons())? + 1;
        let particulars = self.tag.particulars.iter().map(|(label, text)| (label.as_str(), text.clone()));
        for (label, text) in particulars.chain(self.facts()) {
            row += 1;
            sheet.write_row(row, 0, [cell_text(label), cell_text(&text)])?;
        }
        let chart = Image::new_from_buffer(picture)?.set_scale_to_size(CHART_SIZE.0, CHART_SIZE.1, true);
        sheet.insert_image_with_offset(
            row + 2,
            5,
            &chart.set_alt_text("The valve's curve and the duty points"),
            12,
            0,
        )?;
        row = self.write_cases(&mut sheet, row)?.max(row + 2 + CHART_ROWS);
        for (title, notes) in self.notes() {
            sheet.write_string_with_format(row + 2, 0, title, &bold)?;
            row = bullets(&mut sheet, row + 2, &notes)?;
        }
        ACROSS.write(&mut sheet, row + 2, METHOD, Format::new())?;
        sheet.write_string(row + 5, 0, "Prepared by, date")?.write_string(row + 5, 5, "Checked by, date")?;
        Ok(sheet)
    }
}
