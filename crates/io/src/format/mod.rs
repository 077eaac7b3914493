//! From the bytes of a file, whatever its name says, to sheets of cells.

mod aligned;
mod arrow;
mod columns;
mod decode;
mod delimited;
mod document;
mod foreign;
pub(crate) mod frame;
mod grid;
mod json;
mod lists;
mod markdown;
mod marks;
mod ods;
mod parquet;
mod row_index;
mod rows;
mod sheet;
mod slices;
mod workbook;
mod xls;
mod xlsx;

use std::panic::{AssertUnwindSafe, catch_unwind};

use valvefit_base::{Value, say};
use valvefit_pages::Pdf;

pub use arrow::ArrowCells;
pub(crate) use columns::{Columns, Stored};
pub(crate) use document::Document;
pub(crate) use document::pdf::{error_of as pdf_error, limit_pages_to_draw, unread_page, wanted_pages};
use document::{docx, html, pdf};
pub(crate) use marks::Marks;
pub(crate) use parquet::Parquet;
pub(crate) use rows::Rows;
pub(crate) use sheet::{Cell, GRID_SEPARATOR, Row, Sheet, Span};
pub(crate) use slices::{Slice, open_large};

use crate::notes::Notes;
use crate::{Decimal, Error, Input, Problem, ReadOptions};

pub(crate) enum Content {
    Sheets(Vec<Sheet>),
    Document(Document),
    /// A saved catalogue.
    Json(String),
}

/// The libraries for binary formats can panic on a damaged file, which must not end a batch.
fn guarded<T>(read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let contradiction = |_| Err(workbook::damaged("file", "its contents contradict each other"));
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(contradiction)
}

fn zipped(bytes: &[u8], with_hidden: bool) -> Result<Content, Error> {
    let mut archive = workbook::unzip(bytes)?;
    let has_part = |name: &str| archive.index_for_name(name).is_some();
    if has_part("content.xml") {
        if ods::is_encrypted(&mut archive) {
            return Err(workbook::encrypted());
        }
        ods::read(archive.by_name("content.xml").map_err(workbook::broken)?, with_hidden).map(Content::Sheets)
    } else if has_part("word/document.xml") {
        docx::read(archive.by_name("word/document.xml").map_err(workbook::broken)?, with_hidden).map(Content::Document)
    } else if has_part("encrypted-package") {
        Err(workbook::encrypted())
    } else if has_part("xl/workbook.xml")
        || (has_part("[Content_Types].xml") && !foreign::is_other_office_file(has_part))
    {
        xlsx::read(bytes, &mut archive, with_hidden).map(Content::Sheets)
    } else {
        Err(foreign::other_zip(has_part))
    }
}

fn text(bytes: Vec<u8>, input: &Input, options: &ReadOptions, notes: &mut Notes) -> Result<Content, Error> {
    foreign::refuse_by_signature(&bytes)?;
    let stated = options.encoding.clone().or_else(|| html::stated_encoding(&bytes));
    let mut decoded = decode::decode(bytes, stated.as_deref())?;
    let encoding = decoded.encoding;
    if decoded.guessed {
        let strays = if encoding == "UTF-8" { " with some bytes of windows-1252" } else { "" };
        notes.add(input.name(), say::encoding_guessed(format!("{encoding}{strays}")));
    }
    if json::is_a_catalogue(&decoded.text) {
        return Ok(Content::Json(decoded.text));
    }
    if let Some(sheet) = json::sheet(&decoded.text)? {
        return Ok(Content::Sheets(vec![sheet]));
    }
    if html::is_one(&decoded.text) {
        return html::read(&decoded.text, options.hidden).map(Content::Document);
    }
    let has_markdown = options.delimiter.is_none_or(|stated| stated == b'|') && markdown::has_a_table(&decoded.text);
    // Notes in a folder may have no table at all, or tables of anything.
    let is_among_notes = input.is_listed() && input.name().to_lowercase().ends_with(".md");
    if has_markdown {
        decoded.text = markdown::without_markup(&decoded.text);
    } else if is_among_notes {
        return Ok(Content::Document(Document::default()));
    } else {
        foreign::refuse_by_text(&decoded.text)?;
    }
    let delimiter = if has_markdown { Some(b'|') } else { options.delimiter };
    let sheets = vec![Sheet { encoding: Some(encoding), ..delimited::sheet(decoded, delimiter)? }];
    Ok(if is_among_notes {
        Content::Document(Document { sheets, ..Document::default() })
    } else {
        Content::Sheets(sheets)
    })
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
    let is_a_pdf = Pdf::is_one(&bytes);
    let mut content = match bytes[..] {
        _ if let Some(columns) = input.as_columns() => Content::Sheets(vec![frame::sheet(columns.clone())]),
        [] => return Err(Error::new(Problem::Format, say::file_is_empty())),
        [b'P', b'K', 3, 4, ..] => guarded(|| zipped(&bytes, options.hidden))?,
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Content::Sheets(guarded(|| xls::read(&bytes, options.hidden))?),
        [b'P', b'A', b'R', b'1', ..] => {
            let read = || Parquet::open(bytes, false)?.partitioned(input.partitions()).sheet(usize::MAX);
            Content::Sheets(vec![guarded(read)?])
        }
        _ if is_a_pdf => Content::Document(guarded(|| pdf::read(bytes, options))?),
        _ => text(bytes, input, options, notes)?,
    };
    if options.page.is_some() && !is_a_pdf {
        notes.add(input.name(), say::has_no_pages());
    }
    if let Content::Sheets(sheets) | Content::Document(Document { sheets, .. }) = &mut content {
        *sheets = prepared(std::mem::take(sheets), input, options, notes)?;
    }
    Ok(content)
}

/// The sheets that are asked for, each with its source and its decimal mark.
fn prepared(
    mut sheets: Vec<Sheet>,
    input: &Input,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Vec<Sheet>, Error> {
    let several = sheets.len() > 1;
    if let Some(wanted) = &options.sheet {
        sheets = pick(sheets, wanted)?;
    } else if !options.other_sheets.is_empty() {
        sheets = without(sheets, &options.other_sheets);
    }
    for sheet in &mut sheets {
        sheet.source = match &sheet.name {
            Some(name) if several || sheet.printed.as_ref().is_some_and(|printed| !printed.places.is_empty()) => {
                format!("{} [{name}]", input.name()).into()
            }
            _ => input.name().into(),
        };
        if sheet.hidden && !options.hidden {
            sheet.leave_out_whole();
        }
        if let Some(decimal) = options.decimal.or_else(|| sheet.is_unquoted_csv().then_some(Decimal::Point)) {
            sheet.decimal = Some(decimal).into();
        }
        lists::take_apart(sheet)?.into_iter().for_each(|note| notes.add(&sheet.source, note));
    }
    Ok(sheets)
}

impl Content {
    fn sheets(self, input: &Input, notes: &mut Notes) -> Result<Vec<Sheet>, Error> {
        match self {
            Self::Sheets(sheets) => Ok(sheets),
            Self::Document(Document { sheets, warnings, faults, .. }) => {
                warnings.into_iter().for_each(|warning| notes.warn(input.name(), warning));
                faults.into_iter().next().map_or(Ok(sheets), Err)
            }
            Self::Json(_) => Err(Error::new(Problem::Format, say::json_for_a_table())),
        }
    }
}

/// Opens an input that has to be a table.
pub(crate) fn open_sheets(input: &Input, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Sheet>, Error> {
    open(input, options, notes)
        .and_then(|content| content.sheets(input, notes))
        .map_err(|error| error.in_file(input.name()))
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
        false => Ok(of_bytes(bytes, input, options, notes)?
            .sheets(input, notes)?
            .into_iter()
            .map(|sheet| (sheet, None))
            .collect()),
    });
    opened.map_err(|error| error.in_file(input.name()))
}
