//! Excel workbooks of 97 to 2003. calamine gives the cells; their percent formats and the hidden rows
//! are read from the records here.

use std::io::{Cursor, Read};

use calamine::{Reader, Xls, XlsError, XlsOptions};
use foldhash::{HashMap, HashSet};

use super::grid::{Grid, Hidden};
use super::sheet::Sheet;
use super::workbook::{broken, encrypted, finish, is_percent, put, worksheets};
use crate::{Error, limits};

// The kinds of record, by their names in the specification, [MS-XLS].
const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000a;
const COL_INFO: u16 = 0x007d;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00bd;
const XF: u16 = 0x00e0;
const NUMBER: u16 = 0x0203;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027e;
const FORMAT: u16 = 0x041e;

/// The built-in formats `0%` and `0.00%`.
const PERCENT_FORMATS: [usize; 2] = [9, 10];
/// The bits that hide a row and a column.
const ROW_HIDDEN: usize = 0x20;
const COLUMN_HIDDEN: usize = 0x01;

pub(super) fn read(bytes: &[u8], with_hidden: bool) -> Result<Vec<Sheet>, Error> {
    let mut options = XlsOptions::default();
    options.max_cells = limits::CELLS;
    let stream = stream(bytes)?;
    let fault = |cause| if matches!(cause, XlsError::Password) { encrypted() } else { broken(cause) };
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(fault)?;
    let (percent_styles, offsets) = globals(&stream);
    let mut sheets = Vec::new();
    for entry in worksheets(&workbook) {
        let own = offsets.get(entry.position).and_then(|&offset| stream.get(offset..)).unwrap_or_default();
        let (in_percent, hidden) = appearance(own, &percent_styles);
        let mut grid = Grid::default();
        let range = workbook.worksheet_range(&entry.name).map_err(broken)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            let at = (top as usize + row, left as usize + column);
            put(&mut grid, at, data, in_percent.contains(&at))?;
        }
        let merged = workbook.merge_cells_by_sheet_name(&entry.name).map_err(broken)?;
        sheets.push(finish(grid, merged, (!with_hidden).then_some(hidden), entry, "xls")?);
    }
    Ok(sheets)
}

fn stream(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(broken)?;
    // An xlsx workbook with a password is wrapped in the container of xls.
    if file.exists("EncryptedPackage") {
        return Err(encrypted());
    }
    let name = if file.exists("Workbook") { "Workbook" } else { "Book" };
    let mut stream = Vec::new();
    file.open_stream(name).and_then(|part| part.take(bytes.len() as u64).read_to_end(&mut stream)).map_err(broken)?;
    Ok(stream)
}

/// The little-endian 16-bit number at a byte of a record; zero past its end.
fn field(data: &[u8], at: usize) -> usize {
    data.get(at..at + 2).map_or(0, |pair| usize::from(u16::from_le_bytes([pair[0], pair[1]])))
}

/// The kind and the data of each record, up to the end of a part.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, (data, rest)) = (field(stream, 0) as u16, stream.get(4..)?.split_at_checked(field(stream, 2))?);
        stream = rest;
        (kind != EOF).then_some((kind, data))
    })
}

/// Whether each cell style shows percent, and where each sheet starts.
fn globals(stream: &[u8]) -> (Vec<bool>, Vec<usize>) {
    let mut formats: HashMap<usize, bool> = PERCENT_FORMATS.into_iter().map(|format| (format, true)).collect();
    let (mut styles, mut offsets) = (Vec::new(), Vec::new());
    for (kind, data) in records(stream) {
        match kind {
            FORMAT => {
                // In Excel 97 the text follows its length and a flag for wide characters; earlier, only a short length.
                let has_flag = data.get(3) == Some(&0);
                let text = data.get(if has_flag { 5 } else { 3 }..).unwrap_or_default();
                let code: String = text.iter().filter(|&&byte| byte != 0).map(|&byte| char::from(byte)).collect();
                formats.insert(field(data, 0), is_percent(&code));
            }
            XF => styles.push(field(data, 2)),
            BOUND_SHEET => offsets.push(field(data, 0) + (field(data, 2) << 16)),
            _ => {}
        }
    }
    (styles.iter().map(|format| formats.get(format) == Some(&true)).collect(), offsets)
}

/// The cells of a sheet that show percent, and what is hidden.
fn appearance(stream: &[u8], percent_styles: &[bool]) -> (HashSet<(usize, usize)>, Hidden) {
    let (mut in_percent, mut hidden) = (HashSet::default(), Hidden::default());
    for (kind, data) in records(stream) {
        let (first, second) = (field(data, 0), field(data, 2));
        // A run of numbers has six bytes for each, with its style first.
        let count = match kind {
            NUMBER | RK | FORMULA => 1,
            MUL_RK => data.len().saturating_sub(6) / 6,
            _ => 0,
        };
        let shows_percent = |&cell: &usize| percent_styles.get(field(data, 4 + 6 * cell)) == Some(&true);
        in_percent.extend((0..count).filter(shows_percent).map(|cell| (first, second + cell)));
        match kind {
            ROW if field(data, 12) & ROW_HIDDEN != 0 => hidden.rows.push(first..first + 1),
            COL_INFO if field(data, 8) & COLUMN_HIDDEN != 0 => hidden.columns.push(first..second + 1),
            _ => {}
        }
    }
    (in_percent, hidden)
}
