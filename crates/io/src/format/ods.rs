//! OpenDocument spreadsheets. They are streamed here because calamine drops their percent formats
//! and merged ranges, and fills the whole rectangle up to a stray cell.

use std::io::{BufReader, Read};
use std::ops::Range;

use quick_xml::events::{BytesStart, Event};

use super::grid::{Grid, Hidden};
use super::sheet::Sheet;
use super::workbook::{attribute, broken};
use crate::Error;
use crate::vocabulary::number::UNSAVED_FORMULA;

fn count(element: &BytesStart, name: &str) -> usize {
    attribute(element, name).and_then(|text| text.parse::<u32>().ok()).map_or(1, |count| count.max(1) as usize)
}

fn is_hidden(row_or_column: &BytesStart) -> bool {
    attribute(row_or_column, "table:visibility").is_some_and(|visibility| visibility != "visible")
}

/// Whether an element lies over the cells rather than in them: a comment, a drawing or a chart.
fn floats(name: &str) -> bool {
    name == "office:annotation" || name == "table:shapes" || name.starts_with("draw:") || name.starts_with("dr3d:")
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
    /// Whether it is a formula with no saved result.
    unsaved: bool,
    style: Option<String>,
    /// How many columns have been declared.
    width: usize,
    hidden: Hidden,
}

impl Table {
    fn declare_columns(&mut self, element: &BytesStart) {
        let columns = self.width..self.width + count(element, "table:number-columns-repeated");
        self.width = columns.end;
        self.hidden.columns.extend(is_hidden(element).then_some(columns));
    }

    fn start_row(&mut self, element: &BytesStart) {
        self.rows = self.rows.end..self.rows.end + count(element, "table:number-rows-repeated");
        self.columns = 0..0;
        self.hidden.rows.extend(is_hidden(element).then(|| self.rows.clone()));
    }

    fn into_sheet(mut self, hidden_styles: &[String], with_hidden: bool) -> Result<Sheet, Error> {
        self.grid.merge(self.merged)?;
        self.grid.leave_out(if with_hidden { Hidden::default() } else { self.hidden });
        let hidden = self.style.is_some_and(|style| hidden_styles.contains(&style));
        Ok(Sheet { name: Some(self.name.into()), hidden, ..self.grid.into_sheet("ods".to_owned())? })
    }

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
        // A formula whose result is an empty text has a paragraph for it.
        self.unsaved =
            attribute(element, "table:formula").is_some() && attribute(element, "office:value-type").is_none();
    }

    fn end_cell(&mut self) -> Result<(), Error> {
        if self.unsaved && self.text.is_empty() {
            self.text.push_str(UNSAVED_FORMULA);
        }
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

/// Whether the manifest says that the parts need a password.
pub(super) fn is_encrypted(archive: &mut zip::ZipArchive<std::io::Cursor<&[u8]>>) -> bool {
    let mut manifest = String::new();
    let is_read =
        archive.by_name("META-INF/manifest.xml").is_ok_and(|mut part| part.read_to_string(&mut manifest).is_ok());
    is_read && manifest.contains("encryption-data")
}

pub(super) fn read(content: impl Read, with_hidden: bool) -> Result<Vec<Sheet>, Error> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;
    let (mut sheets, mut table, mut buffer, mut skipped) = (Vec::new(), Table::default(), Vec::new(), Vec::new());
    let (mut style, mut hidden_styles) = (None, Vec::new());
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(broken)? {
            Event::Start(element) => match element.name().as_ref() {
                "style:style" => style = attribute(&element, "style:name"),
                "style:table-properties"
                    if attribute(&element, "table:display").is_some_and(|shown| shown == "false") =>
                {
                    hidden_styles.extend(style.take());
                }
                "table:table" => {
                    let name = attribute(&element, "table:name").unwrap_or_default();
                    table = Table { name, style: attribute(&element, "table:style-name"), ..Table::default() }
                }
                "table:table-column" => table.declare_columns(&element),
                "table:table-row" => table.start_row(&element),
                "table:table-cell" | "table:covered-table-cell" => table.start_cell(&element),
                "text:p" | "text:s" | "text:tab" | "text:line-break" => table.text.push(' '),
                name if floats(name) => {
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
                "table:table" => sheets.push(std::mem::take(&mut table).into_sheet(&hidden_styles, with_hidden)?),
                _ => {}
            },
            Event::Eof => return Ok(sheets),
            _ => {}
        }
    }
}
