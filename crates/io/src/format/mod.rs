//! From the bytes of a file, whatever its name says, to sheets of cells.

mod aligned;
mod decode;
mod delimited;
mod foreign;
mod frame;
mod grid;
mod ods;
mod parquet;
mod row_index;
mod sheet;
mod workbook;
mod xls;
mod xlsx;

use std::panic::{AssertUnwindSafe, catch_unwind};

use valvefit_base::{Value, say};

pub(crate) use parquet::{Parquet, Stored};
pub(crate) use sheet::{Cell, GRID_SEPARATOR, Row, Rows, Sheet, Span};

use crate::notes::Notes;
use crate::{Decimal, Error, Input, Problem, ReadOptions};

pub(crate) enum Content {
    Sheets(Vec<Sheet>),
    /// JSON text, which can only be a catalogue.
    Json(String),
}

/// The libraries for binary formats can panic on a damaged file, which must not end a batch.
fn guarded<T>(read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let contradiction = |_| Err(workbook::damaged("file", "its contents contradict each other"));
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(contradiction)
}

fn zipped(bytes: &[u8], with_hidden: bool) -> Result<Vec<Sheet>, Error> {
    let mut archive = workbook::unzip(bytes)?;
    let has_part = |name: &str| archive.index_for_name(name).is_some();
    if has_part("content.xml") {
        if ods::is_encrypted(&mut archive) {
            return Err(workbook::encrypted());
        }
        ods::read(archive.by_name("content.xml").map_err(workbook::broken)?, with_hidden)
    } else if has_part("encrypted-package") {
        Err(workbook::encrypted())
    } else if has_part("xl/workbook.xml")
        || (has_part("[Content_Types].xml") && !foreign::is_other_office_file(has_part))
    {
        xlsx::read(bytes, &mut archive, with_hidden)
    } else {
        Err(foreign::other_zip(has_part))
    }
}

fn text(bytes: Vec<u8>, input: &Input, options: &ReadOptions, notes: &mut Notes) -> Result<Content, Error> {
    foreign::refuse_by_signature(&bytes)?;
    let decoded = decode::decode(bytes, options.encoding.as_deref())?;
    foreign::refuse_by_text(&decoded.text)?;
    let encoding = decoded.encoding;
    if decoded.guessed {
        let strays = if encoding == "UTF-8" { " with some bytes of windows-1252" } else { "" };
        notes.add(input.name(), say::encoding_guessed(format!("{encoding}{strays}")));
    }
    if decoded.text.trim_start().starts_with('{') {
        return Ok(Content::Json(decoded.text));
    }
    Ok(Content::Sheets(vec![Sheet { encoding: Some(encoding), ..delimited::sheet(decoded, options.delimiter)? }]))
}

/// The one sheet that is asked for, by name or number. It is read even if it is hidden.
fn pick(mut sheets: Vec<Sheet>, wanted: &str) -> Result<Vec<Sheet>, Error> {
    let names: Vec<&str> = sheets.iter().filter_map(|sheet| sheet.name.as_deref()).collect();
    if names.is_empty() {
        return Ok(sheets);
    }
    let found = place_of(&names, wanted)
        .ok_or_else(|| Error::unclear(say::no_such_sheet(wanted, Value::all(names.iter().copied()))))?;
    Ok(vec![Sheet { hidden: false, ..sheets.swap_remove(found) }])
}

/// A sheet is known by its name, or else by its number.
fn place_of(names: &[&str], wanted: &str) -> Option<usize> {
    let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()).or_else(by_number)
}

fn without(sheets: Vec<Sheet>, unwanted: &[String]) -> Vec<Sheet> {
    let names: Vec<&str> = sheets.iter().filter_map(|sheet| sheet.name.as_deref()).collect();
    let places: Vec<usize> =
        unwanted.iter().filter_map(|own| if names.is_empty() { Some(0) } else { place_of(&names, own) }).collect();
    sheets.into_iter().enumerate().filter(|(place, _)| !places.contains(place)).map(|(_, sheet)| sheet).collect()
}

/// The text of a file that is no table.
pub(crate) fn plain_text(bytes: Vec<u8>) -> Result<String, Error> {
    decode::decode(bytes, None).map(|decoded| decoded.text)
}

/// Opens an input.
pub(crate) fn open(input: &Input, options: &ReadOptions, notes: &mut Notes) -> Result<Content, Error> {
    of_bytes(input.read()?, input, options, notes)
}

fn of_bytes(bytes: Vec<u8>, input: &Input, options: &ReadOptions, notes: &mut Notes) -> Result<Content, Error> {
    let mut sheets = match bytes[..] {
        _ if let Some(columns) = input.as_columns() => vec![frame::sheet(columns)],
        [] => return Err(Error::new(Problem::Format, say::file_is_empty())),
        [b'P', b'K', 3, 4, ..] => guarded(|| zipped(&bytes, options.hidden))?,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => guarded(|| xls::read(&bytes, options.hidden))?,
        [b'P', b'A', b'R', b'1', ..] => {
            guarded(|| Ok(vec![Parquet::open(bytes, false)?.partitioned(input.partitions()).sheet(usize::MAX)?]))?
        }
        _ => match text(bytes, input, options, notes)? {
            Content::Sheets(sheets) => sheets,
            json => return Ok(json),
        },
    };
    let several = sheets.len() > 1;
    if let Some(wanted) = &options.sheet {
        sheets = pick(sheets, wanted)?;
    } else if !options.other_sheets.is_empty() {
        sheets = without(sheets, &options.other_sheets);
    }
    for sheet in &mut sheets {
        sheet.source = match &sheet.name {
            Some(name) if several => format!("{} [{name}]", input.name()).into(),
            _ => input.name().into(),
        };
        if sheet.hidden && !options.hidden {
            sheet.leave_out_whole();
        }
        // Without quotes, a comma-separated file has no room for a decimal comma.
        let unquoted = || sheet.delimiter == b',' && memchr::memchr(b'"', sheet.text.as_bytes()).is_none();
        if let Some(decimal) = options.decimal.or_else(|| unquoted().then_some(Decimal::Point)) {
            sheet.decimal = Some(decimal).into();
        }
    }
    Ok(Content::Sheets(sheets))
}

impl Content {
    fn sheets(self) -> Result<Vec<Sheet>, Error> {
        match self {
            Self::Sheets(sheets) => Ok(sheets),
            Self::Json(_) => Err(Error::new(Problem::Format, say::json_for_a_table())),
        }
    }
}

/// Opens an input that has to be a table.
pub(crate) fn open_sheets(input: &Input, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Sheet>, Error> {
    open(input, options, notes).and_then(Content::sheets).map_err(|error| error.in_file(input.name()))
}

/// Opens a log. A Parquet file keeps its times. Of a large one, the sheet has only the first rows, and the file comes with it.
pub(crate) fn open_log(
    input: &Input,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<(Sheet, Option<Parquet>)>, Error> {
    /// It takes many times longer to make text of a cell than to read its number.
    const MOST_CELLS_AS_TEXT: usize = 200_000;
    const FIRST_ROWS: usize = 1000;
    let of_parquet = |bytes| {
        let file = Parquet::open(bytes, true)?;
        let is_large = file.cell_count() > MOST_CELLS_AS_TEXT;
        let sheet =
            Sheet { source: input.name().into(), ..file.sheet(if is_large { FIRST_ROWS } else { usize::MAX })? };
        Ok(vec![(sheet, is_large.then_some(file))])
    };
    let opened = input.read().and_then(|bytes| match bytes.starts_with(b"PAR1") {
        true => guarded(|| of_parquet(bytes)),
        false => Ok(of_bytes(bytes, input, options, notes)?.sheets()?.into_iter().map(|sheet| (sheet, None)).collect()),
    });
    opened.map_err(|error| error.in_file(input.name()))
}
