//! Word documents, with their tracked changes accepted.

use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};
use valvefit_base::{Script, ScriptedText};

use super::Document;
use super::flow::{self, Block, FlowTable};
use super::table::SpanningCell;
use crate::Error;
use crate::format::workbook::{attribute, damaged};

/// Word itself has at most 63 columns.
const WIDEST_SPAN: usize = 1_000;
/// Deleted text, the earlier state of a changed format, the second copy of a drawing, and the reading aid over a word.
const SKIPPED: [&str; 9] = [
    "w:moveFrom",
    "w:rPrChange",
    "w:pPrChange",
    "w:tcPrChange",
    "w:trPrChange",
    "mc:Fallback",
    "w:rt",
    "w:delText",
    "w:instrText",
];

/// Parts of the names of the styles that raise their text.
const RAISED_STYLES: [&str; 4] = ["footnote", "endnote", "funoten", "superscript"];

/// A table that has not ended yet.
#[derive(Default)]
struct OpenTable {
    table: FlowTable,
    row: usize,
    column: usize,
    /// The first cell of the current row.
    row_start: usize,
    is_row_deleted: bool,
    /// For each column, the last cell that starts in it.
    above: Vec<Option<usize>>,
    cell: OpenCell,
    /// A table that holds others only lays the page out.
    holds_a_table: bool,
}

#[derive(Default)]
struct OpenCell {
    text: ScriptedText,
    span: usize,
    joins_the_one_above: bool,
    joins_the_one_before: bool,
    has_hidden_text: bool,
}

#[derive(Default)]
struct Reader {
    with_hidden: bool,
    blocks: Vec<Block>,
    tables: Vec<OpenTable>,
    paragraph: ScriptedText,
    heading_level: Option<usize>,
    script: Script,
    is_hidden: bool,
    is_in_text: bool,
    is_in_row_properties: bool,
    places: usize,
}

fn value(element: &BytesStart) -> String {
    attribute(element, "w:val").unwrap_or_default()
}

/// Styles have their names in the language of the Word that made them, but end in their level.
fn level_of_style(style: &str) -> Option<usize> {
    const HEADINGS: [&str; 7] = ["heading", "berschrift", "titre", "titolo", "ttulo", "kop", "title"];
    let style = style.to_lowercase();
    let name = style.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (HEADINGS.iter().any(|known| name.ends_with(known)) && name != "subtitle")
        .then(|| style[name.len()..].parse().unwrap_or(0))
}

/// A sign of the Symbol font, by its code.
fn symbol(code: &str) -> &'static str {
    match code.to_ascii_uppercase().trim_start_matches("F0").trim_start_matches("00") {
        "B0" => "°",
        "7A" => "ζ",
        "44" => "Δ",
        "2D" => "-",
        _ => "�",
    }
}

impl OpenTable {
    fn end_cell(&mut self) {
        let OpenCell { text, span, joins_the_one_above, joins_the_one_before, has_hidden_text } =
            std::mem::take(&mut self.cell);
        let columns = self.column..self.column + span.max(1);
        self.column = columns.end;
        self.above.resize(self.above.len().max(columns.end), None);
        self.table.hidden_cells += usize::from(has_hidden_text);
        let cells = &mut self.table.cells;
        match self.above[columns.start]
            .filter(|&above| joins_the_one_above && cells.get(above).is_some_and(|cell| cell.rows.end == self.row))
        {
            _ if self.is_row_deleted => {}
            Some(above) => cells[above].rows.end = self.row + 1,
            None if joins_the_one_before && let Some(before) = cells[self.row_start..].last_mut() => {
                before.columns.end = columns.end
            }
            None => {
                self.above[columns.start] = Some(cells.len());
                cells.push(SpanningCell { text: text.finish(), rows: self.row..self.row + 1, columns, place: None });
            }
        }
    }
}

impl Reader {
    fn write(&mut self, text: &str) {
        match self.tables.last_mut() {
            Some(open) if self.is_hidden && !self.with_hidden => open.cell.has_hidden_text |= !text.trim().is_empty(),
            None if self.is_hidden && !self.with_hidden => {}
            Some(open) => open.cell.text.push(text, self.script),
            None => self.paragraph.push(text, self.script),
        }
    }

    fn end_line(&mut self) {
        self.tables.last_mut().map_or(&mut self.paragraph, |open| &mut open.cell.text).break_line();
    }

    fn start(&mut self, element: &BytesStart) {
        let count = || value(element).parse::<usize>().unwrap_or(0).min(WIDEST_SPAN);
        match (element.name().as_ref(), self.tables.last_mut()) {
            ("w:tbl", outer) => {
                if let Some(outer) = outer {
                    outer.holds_a_table = true;
                    let before = std::mem::take(&mut outer.cell.text).finish();
                    self.blocks.extend((!before.is_empty()).then_some(Block::Paragraph(before)));
                }
                self.tables.push(OpenTable::default());
            }
            ("w:tr", Some(open)) => {
                (open.column, open.row_start, open.is_row_deleted) = (0, open.table.cells.len(), false)
            }
            ("w:trPr", _) => self.is_in_row_properties = true,
            ("w:del", Some(open)) if self.is_in_row_properties => open.is_row_deleted = true,
            ("w:gridBefore", Some(open)) => open.column = count(),
            ("w:gridSpan", Some(open)) => open.cell.span = count(),
            ("w:vMerge", Some(open)) => open.cell.joins_the_one_above = value(element) != "restart",
            ("w:hMerge", Some(open)) => open.cell.joins_the_one_before = value(element) != "restart",
            ("w:pStyle", None) => self.heading_level = level_of_style(&value(element)),
            ("w:outlineLvl", None) => self.heading_level = Some(count() + 1).filter(|&level| level < 10),
            ("w:r" | "m:r", _) => (self.script, self.is_hidden) = (Script::Level, false),
            ("w:vertAlign", _) if value(element) == "superscript" => self.script = Script::Raised,
            ("w:vertAlign", _) if value(element) == "subscript" => self.script = Script::Lowered,
            ("w:position", _) => match value(element).trim_end_matches("pt").parse::<f64>() {
                Ok(rise) if rise > 0.0 => self.script = Script::Raised,
                Ok(rise) if rise < 0.0 => self.script = Script::Lowered,
                _ => {}
            },
            ("w:rStyle", _) if RAISED_STYLES.iter().any(|style| value(element).to_lowercase().contains(style)) => {
                self.script = Script::Raised
            }
            ("w:vanish" | "w:strike" | "w:dstrike", _) => {
                self.is_hidden |= !["0", "false", "off"].contains(&value(element).as_str())
            }
            ("w:t" | "m:t", _) => self.is_in_text = true,
            ("w:tab", _) => self.write(" "),
            ("w:br" | "w:cr", _) => self.end_line(),
            ("w:noBreakHyphen", _) => self.write("-"),
            ("w:footnoteReference" | "w:endnoteReference", _) => self.write("*"),
            ("w:sym", _) => self.write(symbol(&attribute(element, "w:char").unwrap_or_default())),
            _ => {}
        }
    }

    fn end(&mut self, name: &str) -> Result<(), Error> {
        match (name, self.tables.last_mut()) {
            ("w:t" | "m:t", _) => self.is_in_text = false,
            ("w:trPr", _) => self.is_in_row_properties = false,
            ("w:p", Some(_)) => self.end_line(),
            ("w:p", None) => {
                let (text, level) = (std::mem::take(&mut self.paragraph).finish(), self.heading_level.take());
                self.blocks.extend((!text.is_empty()).then(|| match level {
                    Some(level) => Block::Heading(level, text),
                    None => Block::Paragraph(text),
                }));
            }
            ("w:tc", Some(open)) => {
                self.places += open.cell.span.max(1);
                open.end_cell();
            }
            ("w:tr", Some(open)) => open.row += usize::from(!open.is_row_deleted),
            ("w:tbl", _) => self
                .blocks
                .extend(self.tables.pop().filter(|open| !open.holds_a_table).map(|open| Block::Table(open.table))),
            _ => {}
        }
        flow::check_size(self.places)
    }
}

pub(in crate::format) fn read(content: impl Read, with_hidden: bool) -> Result<Document, Error> {
    let broken = |cause| damaged("Word document", cause);
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content));
    xml.config_mut().expand_empty_elements = true;
    let (mut reader, mut buffer, mut skipped) = (Reader { with_hidden, ..Reader::default() }, Vec::new(), Vec::new());
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(broken)? {
            Event::Start(element) if SKIPPED.contains(&element.name().as_ref()) => {
                xml.read_to_end_into(element.name(), &mut skipped).map_err(broken)?;
            }
            Event::Start(element) => reader.start(&element),
            Event::End(element) => reader.end(element.name().as_ref())?,
            Event::Text(text) if reader.is_in_text => reader.write(&text),
            Event::GeneralRef(name) if reader.is_in_text => {
                reader.write(&quick_xml::escape::unescape(&format!("&{};", &*name)).unwrap_or("�".into()));
            }
            Event::Eof if reader.tables.is_empty() => return flow::document(&reader.blocks, "Word"),
            Event::Eof => return Err(damaged("Word document", "a table has no end")),
            _ => {}
        }
    }
}
