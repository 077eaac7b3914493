//! Excel workbooks.

use std::io::{Cursor, Read};
use std::ops::Range;

use calamine::{Data, Dimensions, Reader, SheetType, Xls, XlsOptions, Xlsx};

use super::grid::Grid;
use super::{damaged, ods};
use crate::sheet::Sheet;
use crate::{Error, Problem, limits};

fn broken(cause: impl std::fmt::Display) -> Error {
    damaged("workbook", cause)
}

/// An xlsx or ods file.
pub(super) fn zipped(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let refusal = || {
        Error::new(
            Problem::TooLarge,
            format!("the workbook unpacks to more than the limit of {} GiB", limits::UNPACKED_BYTES >> 30),
        )
    };
    let stated = (0..archive.len()).filter_map(|index| archive.by_index_raw(index).map(|part| part.size()).ok());
    if stated.fold(0, u64::saturating_add) > limits::UNPACKED_BYTES {
        return Err(refusal());
    }
    // The stated sizes could be wrong, so the parts are also measured.
    let mut room = limits::UNPACKED_BYTES;
    for index in 0..archive.len() {
        let size = std::io::copy(&mut archive.by_index(index).map_err(broken)?.take(room + 1), &mut std::io::sink())
            .map_err(broken)?;
        room = room.checked_sub(size).ok_or_else(refusal)?;
    }
    match archive.by_name("content.xml") {
        Ok(content) => ods::read(content),
        Err(_) => xlsx(bytes),
    }
}

fn worksheets<R: Read + std::io::Seek>(workbook: &impl Reader<R>) -> Vec<String> {
    workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect()
}

fn put(grid: &mut Grid, (row, column): (usize, usize), data: &Data, percent: bool) -> Result<(), Error> {
    match data {
        Data::Float(value) => grid.number(row, column, *value, percent),
        Data::Int(value) => grid.number(row, column, *value as f64, percent),
        // A spreadsheet turns a typed 1.5 or 1/2 into a date. Its serial number must not pass for a value.
        Data::DateTime(date) => {
            let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
            let time = if (hour, minute, second) == (0, 0, 0) {
                String::new()
            } else {
                format!(" {hour:02}:{minute:02}:{second:02}")
            };
            grid.text(row, column, &format!("{year}-{month:02}-{day:02}{time}"))
        }
        other => grid.text(row, column, &other.to_string()),
    }
}

fn finish(mut grid: Grid, merged: Vec<Dimensions>, name: String, format: &str) -> Result<Sheet, Error> {
    let span = |start: u32, end: u32| -> Range<usize> { start as usize..end as usize + 1 };
    grid.merge(merged.iter().map(|range| (span(range.start.0, range.end.0), span(range.start.1, range.end.1))))?;
    Ok(Sheet { name: Some(name), ..grid.into_sheet(format.to_owned())? })
}

/// Whether a number format multiplies by 100. A percent sign in quotes or after a backslash is only text.
fn is_percent(code: &str) -> bool {
    code.split('"').step_by(2).any(|part| part.replace("\\%", "").contains('%'))
}

fn xlsx(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;
    let names = worksheets(&workbook);
    let sheet = |name: String| {
        let mut grid = Grid::default();
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(broken)?;
        let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
        let percent: Vec<bool> =
            formats.map(|format| format.is_some_and(|format| is_percent(&format.format_code))).collect();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(broken)? {
            let (row, column) = cell.get_position();
            put(
                &mut grid,
                (row as usize, column as usize),
                &cell.get_value().clone().into(),
                percent.get(style) == Some(&true),
            )?;
        }
        drop(cells);
        finish(grid, workbook.merge_cells_by_sheet_name(&name).map_err(broken)?, name, "xlsx")
    };
    names.into_iter().map(sheet).collect()
}

pub(super) fn xls(bytes: &[u8]) -> Result<Vec<Sheet>, Error> {
    let mut options = XlsOptions::default();
    options.max_cells = limits::CELLS;
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(broken)?;
    let mut sheets = Vec::new();
    for name in worksheets(&workbook) {
        let mut grid = Grid::default();
        let range = workbook.worksheet_range(&name).map_err(broken)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            put(&mut grid, (top as usize + row, left as usize + column), data, false)?;
        }
        sheets.push(finish(grid, workbook.merge_cells_by_sheet_name(&name).map_err(broken)?, name, "xls")?);
    }
    Ok(sheets)
}
