//! A printed list as a worksheet.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;
use valvefit_base::Voice;

use super::{Cell, Column, Kind, PrintedList};
use crate::Document;
use crate::workbook::{A4, Paragraphs, cell_text, height_of};

/// Widths are in characters. So many fit across A4 landscape at full size.
const PAGE_WIDTH: usize = 130;
/// Longer words are wrapped, and remarks are never narrower.
const WIDEST_WORDS: usize = 18;
const NARROWEST_REMARKS: usize = 28;
const SHADE: u32 = 0xFD_F0_D9;
const RULE: u32 = 0xBB_BB_BB;
/// The title, the project's line and the preface stand above the header.
const HEADER_ROW: u32 = 4;

impl Column {
    fn width(&self) -> usize {
        let of_title = self.title.split(' ').map(UnicodeWidthStr::width).max().unwrap_or(0);
        let of_cells = self.cells.iter().map(|cell| cell.text.width()).max().unwrap_or(0);
        // The title is bold, and a column needs a little air.
        2 + of_title.max(of_cells.min(WIDEST_WORDS))
    }

    fn format(&self) -> Format {
        let format = Format::new().set_align(FormatAlign::Top);
        match self.kind {
            Kind::Unprinted => format.set_font_color(0x80_80_80),
            Kind::Figures => format
                .set_border(FormatBorder::Thin)
                .set_border_color(RULE)
                .set_text_wrap()
                .set_align(FormatAlign::Right),
            _ => format.set_border(FormatBorder::Thin).set_border_color(RULE).set_text_wrap(),
        }
    }
}

impl Cell {
    /// A figure keeps all its digits, and shows those of its text.
    fn write(&self, sheet: &mut Worksheet, row: u32, column: u16, format: Format) -> Result<(), XlsxError> {
        let decimals =
            self.text.split_once('.').map_or(String::new(), |(_, decimals)| format!(".{}", "0".repeat(decimals.len())));
        match self.number {
            Some(number) => {
                sheet.write_number_with_format(row, column, number, &format.set_num_format(format!("0{decimals}")))
            }
            None => sheet.write_string_with_format(row, column, cell_text(&self.text), &format),
        }
        .map(drop)
    }
}

impl PrintedList {
    fn printed(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| column.kind != Kind::Unprinted)
    }

    fn widths(&self) -> Vec<usize> {
        let taken: usize = self.printed().filter(|column| column.kind != Kind::Remarks).map(Column::width).sum();
        let left = PAGE_WIDTH.saturating_sub(taken).max(NARROWEST_REMARKS);
        self.columns.iter().map(|column| if column.kind == Kind::Remarks { left } else { column.width() }).collect()
    }

    fn write_table(&self, sheet: &mut Worksheet, widths: &[usize]) -> Result<(), XlsxError> {
        let mut heights = vec![0.0_f64; 1 + self.marks.len()];
        for ((index, column), &width) in (0..).zip(&self.columns).zip(widths) {
            sheet.set_column_width(index, width as f64)?;
            let heading =
                column.format().set_bold().set_align(FormatAlign::Bottom).set_border_bottom(FormatBorder::Medium);
            sheet.write_string_with_format(HEADER_ROW, index, cell_text(&column.title), &heading)?;
            for ((row, cell), &is_marked) in (HEADER_ROW + 1..).zip(&column.cells).zip(&self.marks) {
                cell.write(
                    sheet,
                    row,
                    index,
                    if is_marked { column.format().set_background_color(SHADE) } else { column.format() },
                )?;
            }
            let texts = [&column.title].into_iter().chain(column.cells.iter().map(|cell| &cell.text));
            for (height, text) in heights.iter_mut().zip(texts).filter(|_| column.kind != Kind::Unprinted) {
                *height = height.max(height_of(text, if column.kind == Kind::Remarks { width + 2 } else { width - 1 }));
            }
        }
        (HEADER_ROW..).zip(heights).try_for_each(|(row, height)| sheet.set_row_height(row, height + 1.0).map(drop))
    }

    pub(crate) fn worksheet(&self, document: &Document) -> Result<Worksheet, XlsxError> {
        let (mut sheet, widths, printed) = (Worksheet::new(), self.widths(), self.printed().count());
        let across = Paragraphs { last_column: printed.max(2) as u16 - 1, width: widths[..printed].iter().sum() };
        sheet.set_name(self.title)?.set_paper_size(A4).set_landscape().set_print_fit_to_pages(1, 0);
        sheet.set_margins(0.45, 0.45, 0.5, 0.6, 0.3, 0.3).set_footer("&C&P / &N").set_screen_gridlines(false);
        sheet.set_repeat_rows(0, HEADER_ROW)?.set_freeze_panes(HEADER_ROW + 1, 1)?;
        let title = Format::new().set_bold().set_font_size(14);
        sheet.write_string_with_format(0, 0, cell_text(document.title_or(self.title)), &title)?;
        sheet.write_string(1, 0, cell_text(&document.line(&Voice::reader())))?;
        sheet.write_string(2, 0, cell_text(&self.preface))?.set_row_height(3, 6)?;
        self.write_table(&mut sheet, &widths)?;

        let mut row = HEADER_ROW + self.marks.len() as u32 + 1;
        for note in &self.notes {
            row += 1;
            across.write(&mut sheet, row, note, Format::new())?;
        }
        let signatures = self.signatures.map(|who| format!("{who}: {}", "_".repeat(36))).join("        ");
        sheet.write_string(row + 3, 0, signatures)?.set_print_area(0, 0, row + 3, across.last_column)?;
        Ok(sheet)
    }
}
