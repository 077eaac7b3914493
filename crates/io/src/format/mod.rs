//! From the bytes of a file, whatever its name says, to sheets of cells.

mod aligned;
mod decode;
mod delimited;
mod grid;
mod ods;
mod parquet;
mod workbook;

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::sheet::Sheet;
use crate::{Decimal, Error, Input, Problem, ReadOptions};

pub(crate) enum Content {
    Sheets(Vec<Sheet>),
    /// JSON text, which can only be a catalogue.
    Json(String),
}

fn damaged(what: &str, cause: impl std::fmt::Display) -> Error {
    Error::new(Problem::Format, format!("the {what} is damaged or cut short: {cause}"))
}

/// The libraries for binary formats can panic on a damaged file, which must not end a batch.
fn guarded(read: impl FnOnce() -> Result<Vec<Sheet>, Error>) -> Result<Vec<Sheet>, Error> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(damaged("file", "its contents contradict each other")))
}

/// Opens an input. `notes` gets what had to be assumed.
pub(crate) fn open(input: &Input, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Content, Error> {
    let bytes = input.read()?;
    let mut sheets = match bytes[..] {
        [] => return Err(Error::new(Problem::Format, "the file is empty")),
        [b'P', b'K', 3, 4, ..] => guarded(|| workbook::zipped(&bytes))?,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => guarded(|| workbook::xls(&bytes))?,
        [b'P', b'A', b'R', b'1', ..] => guarded(|| parquet::read(&bytes).map(|sheet| vec![sheet]))?,
        _ => {
            let decoded = decode::decode(bytes, options.encoding.as_deref())?;
            if decoded.guessed {
                notes.push(format!(
                    "{}: not UTF-8, so read as {}; if names look wrong, give --encoding",
                    input.name(),
                    decoded.encoding
                ));
            }
            if decoded.text.trim_start().starts_with('{') {
                return Ok(Content::Json(decoded.text));
            }
            vec![delimited::sheet(decoded, options.delimiter)?]
        }
    };
    let several = sheets.len() > 1;
    if let Some(wanted) = options.sheet.as_ref().filter(|_| sheets.iter().any(|sheet| sheet.name.is_some())) {
        let names: Vec<&str> = sheets.iter().filter_map(|sheet| sheet.name.as_deref()).collect();
        let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
        let found = names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase()).or_else(by_number);
        let found = found.ok_or_else(|| {
            Error::unclear(format!("there is no sheet \"{wanted}\"; the sheets are {}", names.join(", ")))
        })?;
        sheets = vec![sheets.swap_remove(found)];
    }
    for sheet in &mut sheets {
        sheet.source = match &sheet.name {
            Some(name) if several => format!("{} [{name}]", input.name()).into(),
            _ => input.name().into(),
        };
        // Without quotes, a comma-separated file has no room for a decimal comma.
        let unquoted = || sheet.delimiter == b',' && memchr::memchr(b'"', sheet.text.as_bytes()).is_none();
        if let Some(decimal) = options.decimal.or_else(|| unquoted().then_some(Decimal::Point)) {
            sheet.decimal = Some(decimal).into();
        }
    }
    Ok(Content::Sheets(sheets))
}

/// Opens an input that has to be a table.
pub(crate) fn open_sheets(input: &Input, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Vec<Sheet>, Error> {
    match open(input, options, notes) {
        Ok(Content::Sheets(sheets)) => Ok(sheets),
        Ok(Content::Json(_)) => Err(Error::new(Problem::Format, "this is JSON, and a table is needed here")),
        Err(error) => Err(error),
    }
    .map_err(|error| error.in_file(input.name()))
}
