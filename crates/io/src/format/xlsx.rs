//! Excel workbooks of 2007 and later. calamine gives the cells; what it drops is read from the XML here.

use std::io::{Cursor, Read};

use calamine::{Reader, Xlsx};
use foldhash::HashSet;
use memchr::memmem;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::grid::{Grid, Hidden};
use super::sheet::Sheet;
use super::workbook::{attribute, broken, finish, is_percent, put, worksheets};
use crate::Error;
use crate::vocabulary::number::UNSAVED_FORMULA;

pub(super) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

pub(super) fn read(bytes: &[u8], archive: &mut Archive, with_hidden: bool) -> Result<Vec<Sheet>, Error> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(broken)?;
    let paths = sheet_paths(archive)?;
    let awaits_calculation = awaits_calculation(archive)?;
    let mut sheets = Vec::new();
    for entry in worksheets(&workbook) {
        let path = paths.iter().find(|path| path.0 == entry.name).map_or("", |path| &path.1);
        let Scan { hidden, unsaved } = scan(&part(archive, path)?, awaits_calculation)?;
        let mut grid = Grid::default();
        unsaved.iter().try_for_each(|&(row, column)| grid.text(row, column, UNSAVED_FORMULA))?;
        let mut cells = workbook.worksheet_cells_reader(&entry.name).map_err(broken)?;
        let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
        let percent: Vec<bool> =
            formats.map(|format| format.is_some_and(|format| is_percent(&format.format_code))).collect();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(broken)? {
            let (row, column) = cell.get_position();
            let in_percent = percent.get(style) == Some(&true);
            let place = (row as usize, column as usize);
            if !unsaved.contains(&place) {
                put(&mut grid, place, &cell.get_value().clone().into(), in_percent)?;
            }
        }
        drop(cells);
        let merged = workbook.merge_cells_by_sheet_name(&entry.name).map_err(broken)?;
        sheets.push(finish(grid, merged, (!with_hidden).then_some(hidden), entry, "xlsx")?);
    }
    Ok(sheets)
}

/// A part's bytes; none if there is no such part.
fn part(archive: &mut Archive, path: &str) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    if let Ok(mut part) = archive.by_name(path) {
        part.read_to_end(&mut bytes).map_err(broken)?;
    }
    Ok(bytes)
}

fn each_event(xml: &[u8], mut visit: impl FnMut(Event) -> Result<(), Error>) -> Result<(), Error> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(xml), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(broken)? {
            Event::Eof => return Ok(()),
            event => visit(event)?,
        }
    }
}

/// Two attributes of each element that has both.
fn pairs(xml: &[u8], first: &str, second: &str) -> Result<Vec<(String, String)>, Error> {
    let mut pairs = Vec::new();
    each_event(xml, |event| {
        if let Event::Start(element) = event {
            pairs.extend(attribute(&element, first).zip(attribute(&element, second)));
        }
        Ok(())
    })?;
    Ok(pairs)
}

/// Each sheet's name and the path of its part.
fn sheet_paths(archive: &mut Archive) -> Result<Vec<(String, String)>, Error> {
    let targets = pairs(&part(archive, "xl/_rels/workbook.xml.rels")?, "Id", "Target")?;
    let path = |(name, id): (String, String)| {
        let target = &targets.iter().find(|target| target.0 == id)?.1;
        Some((name, target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned)))
    };
    Ok(pairs(&part(archive, "xl/workbook.xml")?, "name", "r:id")?.into_iter().filter_map(path).collect())
}

/// A number from 1 in an attribute, as an index.
fn index(element: &BytesStart, name: &str) -> Option<usize> {
    (attribute(element, name)?.parse::<u32>().ok()? as usize).checked_sub(1)
}

/// The column of a reference such as `C10`.
fn column_of(reference: &str) -> Option<usize> {
    let letters = reference.bytes().take_while(u8::is_ascii_uppercase).take(3);
    letters.fold(0_usize, |column, letter| 26 * column + usize::from(letter - b'A') + 1).checked_sub(1)
}

fn is_set(element: &BytesStart, name: &str) -> bool {
    attribute(element, name).is_some_and(|flag| flag == "1" || flag == "true")
}

/// Whether the workbook asks to be calculated when it is opened. Libraries that write formulas ask for that, and
/// store zero in place of each result.
fn awaits_calculation(archive: &mut Archive) -> Result<bool, Error> {
    let mut awaits = false;
    each_event(&part(archive, "xl/workbook.xml")?, |event| {
        if let Event::Start(element) = event {
            awaits |= element.local_name().as_ref() == "calcPr" && is_set(&element, "fullCalcOnLoad");
        }
        Ok(())
    })?;
    Ok(awaits)
}

/// What a sheet's XML has besides its values.
#[derive(Default)]
struct Scan {
    hidden: Hidden,
    /// The row and column of each formula that has no true result.
    unsaved: HashSet<(usize, usize)>,
}

/// What a formula has saved as its result.
#[derive(Clone, Copy, PartialEq)]
enum Saved {
    Nothing,
    Zero,
    Other,
}

fn scan(xml: &[u8], awaits_calculation: bool) -> Result<Scan, Error> {
    let mut scan = Scan::default();
    let signs = ["hidden=\"1", "hidden=\"t", "hidden='", "<f", ":f>", ":f "];
    if !signs.iter().any(|sign| memmem::find(xml, sign.as_bytes()).is_some()) {
        return Ok(scan);
    }
    // Where the next row and cell are, unless they say otherwise.
    let (mut next_row, mut next_column) = (0, 0);
    let (mut formula, mut in_value, mut is_text) = (None, false, false);
    let (mut zeros, mut calculated_columns) = (Vec::new(), HashSet::default());
    each_event(xml, |event| {
        match event {
            Event::Start(element) => match element.local_name().as_ref() {
                "col" if is_set(&element, "hidden") => {
                    let ends = index(&element, "min").zip(index(&element, "max"));
                    scan.hidden.columns.extend(ends.map(|(min, max)| min..max + 1));
                }
                "row" => {
                    (next_row, next_column) = (index(&element, "r").unwrap_or(next_row) + 1, 0);
                    scan.hidden.rows.extend(is_set(&element, "hidden").then(|| next_row - 1..next_row));
                }
                "c" => {
                    next_column = attribute(&element, "r").as_deref().and_then(column_of).unwrap_or(next_column) + 1;
                    is_text = attribute(&element, "t").is_some_and(|kind| kind == "str" || kind == "inlineStr");
                }
                // The saved result of a formula may be an empty text.
                "f" => formula = Some(if is_text { Saved::Other } else { Saved::Nothing }),
                name => in_value = name == "v",
            },
            Event::Text(text) if in_value && formula == Some(Saved::Nothing) => {
                formula = Some(if text.trim().parse() == Ok(0.0) { Saved::Zero } else { Saved::Other });
            }
            Event::End(element) => {
                in_value = false;
                let (row, column) = (next_row.saturating_sub(1), next_column.saturating_sub(1));
                match formula.take_if(|_| element.local_name().as_ref() == "c") {
                    Some(Saved::Nothing) => _ = scan.unsaved.insert((row, column)),
                    Some(Saved::Zero) if awaits_calculation => zeros.push((row, column)),
                    Some(Saved::Other) => _ = calculated_columns.insert(column),
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    // Beside true results in its column, a zero is a result too.
    scan.unsaved.extend(zeros.into_iter().filter(|(_, column)| !calculated_columns.contains(column)));
    Ok(scan)
}
