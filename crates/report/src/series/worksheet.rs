//! Series as a workbook, in which each size's value follows from an opening and the coefficients beside it.

use rust_xlsxwriter::utility::row_col_to_cell;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Formula, Workbook, Worksheet, XlsxError};
use valvefit_base::Voice;
use valvefit_characterization::{Series, SeriesSize};

use super::notation::{Language, Markup};
use super::{notes, title, units};
use crate::error::render_error;
use crate::workbook::{A4, Paragraphs, cell_text};
use crate::{Document, Error};

/// The columns before the coefficients.
const OPENING: u16 = 1;
const VALUE: u16 = 2;
const FROM: u16 = 3;
const TO: u16 = 4;
const FIRST_COEFFICIENT: u16 = 5;
/// The title, the project's line, the formula and its units stand above the header.
const HEADER_ROW: u32 = 5;
/// In characters.
const WIDTH: usize = 13;
const INPUT_SHADE: u32 = 0xFF_F8_D6;

fn write_size(sheet: &mut Worksheet, row: u32, series: &Series, size: &SeriesSize) -> Result<(), XlsxError> {
    let [x, from, to] = [OPENING, FROM, TO].map(|column| row_col_to_cell(row, column));
    let value =
        Language::EXCEL.expression(&series.form, &x, |place| row_col_to_cell(row, FIRST_COEFFICIENT + place as u16));
    let formula = format!("=IF(AND(ISNUMBER({x}),{x}>={from},{x}<={to}),{},NA())", value.replace(' ', ""));
    let shown = size.valve.model().value(size.range.1).map(|value| value.to_string()).unwrap_or_default();
    sheet.write_string(row, 0, cell_text(&size.name))?;
    sheet.write_number_with_format(row, OPENING, size.range.1, &Format::new().set_background_color(INPUT_SHADE))?;
    let digits = Format::new().set_num_format("[<1]0.0000;[<100]0.00;0.0");
    sheet.write_formula_with_format(row, VALUE, Formula::new(formula).set_result(shown), &digits)?;
    sheet.write_row(row, FROM, <[f64; 2]>::from(size.range))?;
    sheet.write_row(row, FIRST_COEFFICIENT, size.coefficients.iter().map(|own| own.1))?;
    let errors = [Some(size.worst_point), Some(size.between_points), size.kvs_error].into_iter().flatten();
    let after = FIRST_COEFFICIENT + size.coefficients.len() as u16;
    sheet
        .write_row_with_format(row, after, errors.map(|error| 100.0 * error), &Format::new().set_num_format("0.00"))
        .map(drop)
}

fn write_series(sheet: &mut Worksheet, series: &Series, document: &Document) -> Result<(), XlsxError> {
    let (symbol, names) = (series.coefficient_unit.symbol().unwrap_or("Value"), series.form.names());
    let headers: Vec<&str> = ["Size", "Enter x", symbol, "x from", "x to"]
        .into_iter()
        .chain(names.iter().map(String::as_str))
        .chain(["Worst point (%)", "Between points (%)", "Kvs off by (%)"])
        .collect();
    let last_column = headers.len() as u16 - 1;
    let paragraphs = Paragraphs { last_column, width: WIDTH * headers.len() };
    let heading = document.title.iter().cloned().chain([title(series)]).collect::<Vec<_>>().join(": ");
    paragraphs.write(sheet, 0, &heading, Format::new().set_bold())?;
    let preface = [
        document.line(&Voice::reader()),
        format!("{symbol} = {}", Markup::TEXT.equations(&series.form).join(", where ")),
        units(series),
    ];
    for (row, line) in (1..).zip(preface) {
        paragraphs.write(sheet, row, &line, Format::new())?;
    }
    let header =
        Format::new().set_bold().set_text_wrap().set_align(FormatAlign::Right).set_border_bottom(FormatBorder::Thin);
    sheet.write_row_with_format(HEADER_ROW, 0, headers, &header)?.set_row_height(HEADER_ROW, 30)?;
    sheet.write_string_with_format(HEADER_ROW, 0, "Size", &header.set_align(FormatAlign::Left))?;
    for (row, size) in (HEADER_ROW + 1..).zip(&series.sizes) {
        write_size(sheet, row, series, size)?;
    }
    let scaled = series.scaled.iter().map(|shape| {
        let factors: Vec<String> = shape.sizes.iter().map(|size| format!("{} for {}", size.k, size.name)).collect();
        format!("The sizes are scaled copies: {symbol} = {}, with k = {}.", shape.formula, factors.join(", "))
    });
    for (row, note) in (HEADER_ROW + 2 + series.sizes.len() as u32..).zip(scaled.chain(notes(series))) {
        paragraphs.write(sheet, row, &note, Format::new())?;
    }
    let longest_name = series.sizes.iter().map(|size| size.name.chars().count()).max().unwrap_or(0);
    sheet
        .set_column_range_width(1, last_column, WIDTH as f64)?
        .set_column_width(0, (longest_name + 2).clamp(WIDTH, 60) as f64)?;
    sheet
        .set_paper_size(A4)
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .set_repeat_rows(HEADER_ROW, HEADER_ROW)
        .map(drop)
}

impl Document {
    /// A workbook with a sheet for each series, whose formulas are live.
    pub fn series_workbook(&self, all: &[Series]) -> Result<Vec<u8>, Error> {
        let fill = || {
            let mut workbook = Workbook::new();
            for (number, series) in (1..).zip(all) {
                write_series(workbook.add_worksheet().set_name(format!("Series {number}"))?, series, self)?;
            }
            workbook.save_to_buffer()
        };
        fill().map_err(render_error)
    }
}
