//! OpenDocument spreadsheets. They are streamed here because calamine drops their percent formats
//! and merged ranges, and fills the whole rectangle up to a stray cell.

use std::io::{BufReader, Read};
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};

use super::damaged;
use super::grid::Grid;
use crate::Error;
use crate::sheet::Sheet;

fn broken(cause: impl std::fmt::Display) -> Error {
    damaged("workbook", cause)
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    let raw = element.try_get_attribute(name).ok()??.value;
    Some(quick_xml::escape::unescape(&raw).map_or_else(|_| raw.to_string(), |text| text.into_owned()))
}

fn count(element: &BytesStart, name: &str) -> usize {
    attribute(element, name).and_then(|text| text.parse::<u32>().ok()).map_or(1, |count| count as usize)
}

#[derive(Default)]
struct Table {
    name: String,
    grid: Grid,
    merged: Vec<(Range<usize>, Range<usize>)>,
    /// The rows and columns that the current cell is repeated over.
    rows: Range<usize>,
    columns: Range<usize>,
    /// Its value, and whether that is shown in percent.
    number: Option<(f64, bool)>,
    text: String,
}

impl Table {
    fn start_cell(&mut self, element: &BytesStart) {
        self.columns = self.columns.end..self.columns.end + count(element, "table:number-columns-repeated");
        let (height, width) =
            (count(element, "table:number-rows-spanned"), count(element, "table:number-columns-spanned"));
        if height > 1 || width > 1 {
            self.merged
                .push((self.rows.start..self.rows.start + height, self.columns.start..self.columns.start + width));
        }
        let failed = attribute(element, "calcext:value-type").is_some_and(|kind| kind == "error");
        let value = attribute(element, "office:value").and_then(|value| value.parse().ok()).filter(|_| !failed);
        self.number = value
            .map(|value| (value, attribute(element, "office:value-type").is_some_and(|kind| kind == "percentage")));
        self.text.clear();
    }

    fn end_cell(&mut self) -> Result<(), Error> {
        if self.number.is_none() && self.text.trim().is_empty() {
            return Ok(());
        }
        for row in self.rows.clone() {
            for column in self.columns.clone() {
                match self.number {
                    Some((value, percent)) => self.grid.number(row, column, value, percent)?,
                    None => self.grid.text(row, column, self.text.trim())?,
                }
            }
        }
        Ok(())
    }
}

pub(super) fn read(content: impl Read) -> Result<Vec<Sheet>, Error> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;
    let (mut sheets, mut table, mut buffer, mut skipped) = (Vec::new(), Table::default(), Vec::new(), Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(broken)? {
            Event::Start(element) => match element.name().as_ref() {
                "table:table" => {
                    table = Table { name: attribute(&element, "table:name").unwrap_or_default(), ..Table::default() }
                }
                "table:table-row" => {
                    table.rows = table.rows.end..table.rows.end + count(&element, "table:number-rows-repeated");
                    table.columns = 0..0;
                }
                "table:table-cell" | "table:covered-table-cell" => table.start_cell(&element),
                "text:p" | "text:s" | "text:tab" | "text:line-break" => table.text.push(' '),
                "office:annotation" | "draw:frame" => {
                    reader.read_to_end_into(element.name(), &mut skipped).map_err(broken)?;
                }
                _ => {}
            },
            Event::Text(text) => table.text.push_str(&text),
            Event::GeneralRef(name) => {
                table.text.push_str(&quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(broken)?)
            }
            Event::End(element) => match element.name().as_ref() {
                "table:table-cell" => table.end_cell()?,
                "table:table" => {
                    let Table { name, mut grid, merged, .. } = std::mem::take(&mut table);
                    grid.merge(merged)?;
                    sheets.push(Sheet { name: Some(name), ..grid.into_sheet("ods".to_owned())? });
                }
                _ => {}
            },
            Event::Eof => return Ok(sheets),
            _ => {}
        }
    }
}
