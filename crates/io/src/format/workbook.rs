//! What the workbook formats share.

use std::io::{Cursor, Read};
use std::ops::Range;

use calamine::{Data, Dimensions, Reader, SheetType, SheetVisible};
use quick_xml::events::BytesStart;
use valvefit_base::{Value, say};

use super::grid::{Grid, Hidden};
use super::sheet::Sheet;
use crate::{Error, Problem, limits};

pub(super) fn damaged(what: &'static str, cause: impl std::fmt::Display) -> Error {
    Error::new(Problem::Format, say::damaged(Value::term(what), cause.to_string()))
}

pub(super) fn broken(cause: impl std::fmt::Display) -> Error {
    damaged("workbook", cause)
}

pub(super) fn encrypted() -> Error {
    Error::new(Problem::Format, say::has_a_password())
}

pub(super) fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let raw = element.try_get_attribute(name).ok()??.value;
    Some(quick_xml::escape::unescape(&raw).map_or_else(|_| raw.to_string(), |text| text.into_owned()))
}

/// Opens a zip file, if it unpacks within the limit.
pub(super) fn unzip(bytes: &[u8]) -> Result<zip::ZipArchive<Cursor<&[u8]>>, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    let refusal = || Error::new(Problem::TooLarge, say::workbook_too_large((limits::UNPACKED_BYTES >> 30) as usize));
    let stated = (0..archive.len()).filter_map(|index| archive.by_index_raw(index).map(|part| part.size()).ok());
    if stated.fold(0, u64::saturating_add) > limits::UNPACKED_BYTES {
        return Err(refusal());
    }
    if (0..archive.len()).any(|index| archive.by_index_raw(index).is_ok_and(|part| part.encrypted())) {
        return Err(encrypted());
    }
    // The stated sizes could be wrong, so the parts are also measured.
    let mut room = limits::UNPACKED_BYTES;
    for index in 0..archive.len() {
        let size = std::io::copy(&mut archive.by_index(index).map_err(broken)?.take(room + 1), &mut std::io::sink())
            .map_err(broken)?;
        room = room.checked_sub(size).ok_or_else(refusal)?;
    }
    Ok(archive)
}

/// A worksheet as its workbook lists it.
pub(super) struct Entry {
    pub name: String,
    /// Among sheets of all kinds.
    pub position: usize,
    hidden: bool,
}

pub(super) fn worksheets<R: Read + std::io::Seek>(workbook: &impl Reader<R>) -> Vec<Entry> {
    let sheets = workbook.sheets_metadata().iter().enumerate().filter(|(_, sheet)| sheet.typ == SheetType::WorkSheet);
    let entry = |(position, sheet): (usize, &calamine::Sheet)| Entry {
        name: sheet.name.clone(),
        position,
        hidden: sheet.visible != SheetVisible::Visible,
    };
    sheets.map(entry).collect()
}

pub(super) fn put(grid: &mut Grid, (row, column): (usize, usize), data: &Data, percent: bool) -> Result<(), Error> {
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

/// `left_out` are the rows and columns that are not to be read.
pub(super) fn finish(
    mut grid: Grid,
    merged: Vec<Dimensions>,
    left_out: Option<Hidden>,
    entry: Entry,
    format: &str,
) -> Result<Sheet, Error> {
    let span = |start: u32, end: u32| -> Range<usize> { start as usize..end as usize + 1 };
    grid.merge(merged.iter().map(|range| (span(range.start.0, range.end.0), span(range.start.1, range.end.1))))?;
    grid.leave_out(left_out.unwrap_or_default());
    Ok(Sheet { name: Some(entry.name.into()), hidden: entry.hidden, ..grid.into_sheet(format.to_owned())? })
}

/// Whether a number format multiplies by 100. A percent sign is only text in quotes, in brackets, or after `\`.
/// After `_` it is a space of its width, and after `*` it fills the cell.
pub(super) fn is_percent(code: &str) -> bool {
    let mut letters = code.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '%' => return true,
            '\\' | '_' | '*' => _ = letters.next(),
            '"' => _ = letters.find(|&closing| closing == '"'),
            '[' => _ = letters.find(|&closing| closing == ']'),
            // The later sections are for negative numbers, zero and text.
            ';' => break,
            _ => {}
        }
    }
    false
}
