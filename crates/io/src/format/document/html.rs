//! Web pages. Nothing is fetched, no script is run, and of styles only those on an element itself are seen.

use ego_tree::iter::Edge;
use scraper::node::Element;
use scraper::{ElementRef, Html, Node};
use valvefit_base::{Script, ScriptedText, Value, say};

use super::Document;
use super::flow::{self, Block, FlowTable};
use super::table::SpanningCell;
use crate::{Error, Problem, limits};

/// The parser's time grows with the square of the depth. Browsers stop at 512.
const DEEPEST: usize = 1_000;
/// The limit that HTML itself sets.
const WIDEST_SPAN: usize = 1_000;
/// How the pages that valvefit writes start, from the first release on.
const OWN_STYLE: &str = "<style>\nbody { font: 14px/1.45 system-ui,";

const NOT_TEXT: [&str; 9] = ["script", "style", "head", "template", "svg", "select", "button", "iframe", "textarea"];
const LINES: [&str; 22] = [
    "p",
    "div",
    "br",
    "li",
    "dt",
    "dd",
    "tr",
    "td",
    "th",
    "section",
    "article",
    "header",
    "footer",
    "nav",
    "figure",
    "figcaption",
    "summary",
    "details",
    "blockquote",
    "pre",
    "hr",
    "caption",
];
/// The elements that need no end tag.
const SELF_CLOSING: [&str; 23] = [
    "area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr", "p", "li",
    "dt", "dd", "tr", "td", "th", "option", "tbody", "colgroup",
];

/// Whether a text is a web page, or a piece of one with a table.
pub(in crate::format) fn is_one(text: &str) -> bool {
    let start = text.trim_start();
    let head = start[..start.floor_char_boundary(1 << 20)].to_ascii_lowercase();
    let is_a_workbook = head.contains("<workbook") && !head.contains("<html");
    head.starts_with('<')
        && !is_a_workbook
        && ["<!doctype html", "<html", "<table"].iter().any(|tag| head.contains(tag))
}

/// The encoding that a page names for itself, where its bytes are not UTF-8.
pub(in crate::format) fn stated_encoding(bytes: &[u8]) -> Option<String> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_ascii_lowercase();
    let after = head.trim_start().strip_prefix('<')?.split_once("charset=")?.1.trim_start_matches(['"', '\'']);
    let label = after.split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_".contains(letter)).next()?;
    let is_legacy =
        encoding_rs::Encoding::for_label(label.as_bytes()).is_some_and(|named| !named.name().starts_with("UTF"));
    (is_legacy && std::str::from_utf8(bytes).is_err()).then(|| label.to_owned())
}

fn check_limits(text: &str) -> Result<(), Error> {
    let refusal = |limit, what| {
        Error::new(Problem::TooLarge, say::document_too_large(Value::term("web page"), limit, Value::term(what)))
    };
    if text.len() > limits::MARKUP_MEBIBYTES << 20 {
        return Err(refusal(limits::MARKUP_MEBIBYTES, "MiB"));
    }
    // An end tag closes whatever was left open inside its element.
    let mut open: Vec<&str> = Vec::new();
    for tag in text.split('<').skip(1) {
        let bare = tag.trim_start_matches('/');
        let name = bare.split(|letter: char| !letter.is_ascii_alphanumeric()).next().unwrap_or_default();
        let is_empty = || {
            tag.split('>').next().is_some_and(|inside| inside.ends_with('/'))
                || SELF_CLOSING.iter().any(|own| own.eq_ignore_ascii_case(name))
        };
        if tag.starts_with('/') {
            open.truncate(open.iter().rposition(|own| own.eq_ignore_ascii_case(name)).unwrap_or(open.len()));
        } else if name.starts_with(|letter: char| letter.is_ascii_alphabetic()) && !is_empty() {
            open.push(name);
        }
        if open.len() > DEEPEST {
            return Err(refusal(DEEPEST, "elements inside each other"));
        }
    }
    Ok(())
}

fn ends_inside_a_table(text: &str) -> bool {
    let lower = text.to_ascii_lowercase();
    lower.rfind("<table") > ["</table", "</body", "</html"].iter().filter_map(|tag| lower.rfind(tag)).max()
}

fn has_style(element: &Element, declaration: &str) -> bool {
    element.attr("style").is_some_and(|style| style.to_ascii_lowercase().replace(' ', "").contains(declaration))
}

/// Whether it takes no room on the page.
fn is_removed(element: &Element) -> bool {
    element.attr("hidden").is_some() || has_style(element, "display:none")
}

/// A figure that is struck out is no longer the maker's.
fn is_hidden(element: &Element) -> bool {
    let is_struck = ["s", "del", "strike"].contains(&element.name()) || has_style(element, "line-through");
    is_removed(element) || is_struck || has_style(element, "visibility:hidden")
}

/// How the text inside an element is shown.
#[derive(Clone, Copy, Default)]
struct Showing {
    script: Script,
    is_hidden: bool,
    is_no_text: bool,
    /// Whether a style sheet may have raised it, as it does a footnote's link.
    may_be_raised: bool,
}

impl Showing {
    fn inside(self, element: &Element) -> Self {
        let script = match element.name() {
            name if name == "sup" || has_style(element, "vertical-align:super") => Script::Raised,
            name if name == "sub" || has_style(element, "vertical-align:sub") => Script::Lowered,
            _ => self.script,
        };
        let is_styled = ["top:", "vertical-align", "font-size"].iter().any(|property| has_style(element, property));
        let is_inline = !LINES.contains(&element.name());
        let may_be_raised =
            ["a", "small"].contains(&element.name()) || (is_inline && (is_styled || element.attr("class").is_some()));
        Self {
            script,
            may_be_raised: self.may_be_raised || may_be_raised,
            is_hidden: self.is_hidden || is_hidden(element),
            is_no_text: self.is_no_text || NOT_TEXT.contains(&element.name()),
        }
    }
}

fn heading_level(element: &Element) -> Option<usize> {
    element.name().strip_prefix('h')?.parse().ok()
}

fn children<'a>(parent: ElementRef<'a>, names: &'static [&str]) -> impl Iterator<Item = ElementRef<'a>> {
    parent.child_elements().filter(|child| names.contains(&child.value().name()))
}

struct Reader {
    with_hidden: bool,
    /// How many places the cells so far fill.
    places: usize,
}

impl Reader {
    /// The text of a cell, and whether it has more that does not show.
    fn text_of(&self, cell: ElementRef, outer: Showing) -> (String, bool) {
        let (mut text, mut has_hidden, mut open) = (ScriptedText::default(), false, vec![outer]);
        for edge in cell.traverse() {
            let (Edge::Open(node) | Edge::Close(node), showing) = (edge, open.last().copied().unwrap_or(outer));
            match (node.value(), edge) {
                (Node::Element(element), _) => {
                    if LINES.contains(&element.name()) {
                        text.break_line();
                    }
                    match edge {
                        Edge::Open(_) => open.push(showing.inside(element)),
                        Edge::Close(_) => _ = open.pop(),
                    }
                }
                (Node::Text(_), _) if showing.is_no_text => {}
                (Node::Text(own), Edge::Open(_)) if showing.is_hidden && !self.with_hidden => {
                    has_hidden |= !own.trim().is_empty()
                }
                (Node::Text(own), Edge::Open(_)) if showing.may_be_raised && text.would_gain_a_digit(own) => {
                    text.push(own, Script::Raised)
                }
                (Node::Text(own), Edge::Open(_)) => text.push(own, showing.script),
                _ => {}
            }
        }
        (text.finish(), has_hidden)
    }

    /// Adds the rows of a head, a body or a foot. No cell reaches beyond its own.
    fn add_section(&mut self, table: &mut FlowTable, section: ElementRef, top: usize) -> Result<usize, Error> {
        let with_hidden = self.with_hidden;
        let takes_room = |part: &ElementRef| with_hidden || !is_removed(part.value());
        let (rows, removed): (Vec<ElementRef>, Vec<ElementRef>) =
            children(section, &["tr"]).partition(|row| takes_room(row) && takes_room(&section));
        table.hidden_cells += removed.iter().flat_map(|row| children(*row, &["td", "th"])).count();
        // For each column, the row from which it is free again.
        let mut free_from: Vec<usize> = Vec::new();
        for (row, element) in rows.iter().enumerate() {
            let mut column = 0;
            for cell in children(*element, &["td", "th"]) {
                let (text, has_hidden) = self.text_of(cell, Showing::default().inside(element.value()));
                table.hidden_cells += usize::from(has_hidden);
                if !takes_room(&cell) {
                    continue;
                }
                let span =
                    |name: &str| cell.attr(name).and_then(|count| count.trim().parse::<usize>().ok()).unwrap_or(1);
                column += free_from.iter().skip(column).take_while(|&&free| free > row).count();
                let columns = column..column + span("colspan").clamp(1, WIDEST_SPAN);
                let end =
                    if span("rowspan") == 0 { rows.len() } else { row.saturating_add(span("rowspan")).min(rows.len()) };
                self.places += columns.len() * (end - row);
                flow::check_size(self.places)?;
                free_from.resize(free_from.len().max(columns.end), 0);
                free_from[columns.clone()].fill(end);
                column = columns.end;
                table.cells.push(SpanningCell { text, rows: top + row..top + end, columns, place: None });
            }
        }
        Ok(top + rows.len())
    }

    fn table(&mut self, element: ElementRef, is_hidden: bool) -> Result<FlowTable, Error> {
        let caption = children(element, &["caption"]).next().map(|caption| self.text_of(caption, Showing::default()).0);
        let mut table = FlowTable { caption: caption.unwrap_or_default(), is_hidden, ..FlowTable::default() };
        let mut sections =
            children(element, &["thead"]).chain(children(element, &["tbody"])).chain(children(element, &["tfoot"]));
        sections.try_fold(0, |top, section| self.add_section(&mut table, section, top))?;
        Ok(table)
    }

    fn blocks(&mut self, page: &Html) -> Result<Vec<Block>, Error> {
        let (mut blocks, mut text, mut open) = (Vec::new(), ScriptedText::default(), vec![Showing::default()]);
        let mut table_being_skipped = None;
        for edge in page.tree.root().traverse() {
            let (Edge::Open(node) | Edge::Close(node), showing) = (edge, open.last().copied().unwrap_or_default());
            if let Some(table) = table_being_skipped {
                table_being_skipped = Some(table).filter(|&table| node.id() != table);
                continue;
            }
            let Some(element) = ElementRef::wrap(node) else {
                let shows =
                    !showing.is_no_text && (!showing.is_hidden || self.with_hidden) && matches!(edge, Edge::Open(_));
                node.value().as_text().filter(|_| shows).into_iter().for_each(|own| text.push(own, showing.script));
                continue;
            };
            let (name, level) = (element.value().name(), heading_level(element.value()));
            if level.is_some() || name == "table" || LINES.contains(&name) {
                let line = std::mem::take(&mut text).finish();
                blocks.extend((!line.is_empty()).then(|| match level.filter(|_| matches!(edge, Edge::Close(_))) {
                    Some(level) => Block::Heading(level, line),
                    None => Block::Paragraph(line),
                }));
            }
            // A table that holds others only lays the page out.
            let holds_a_table = || element.descendent_elements().skip(1).any(|inner| inner.value().name() == "table");
            let inside = showing.inside(element.value());
            match edge {
                Edge::Open(_) if name == "table" && !inside.is_no_text && !holds_a_table() => {
                    blocks.push(Block::Table(self.table(element, inside.is_hidden)?));
                    table_being_skipped = Some(node.id());
                }
                Edge::Open(_) => open.push(inside),
                Edge::Close(_) => _ = open.pop(),
            }
        }
        Ok(blocks)
    }
}

pub(in crate::format) fn read(text: &str, with_hidden: bool) -> Result<Document, Error> {
    check_limits(text)?;
    let mut blocks = Reader { with_hidden, places: 0 }.blocks(&Html::parse_document(text))?;
    if let Some(Block::Table(last)) = blocks.last_mut().filter(|_| ends_inside_a_table(text)) {
        last.doubt = Some(say::table_in_doubt(say::page_ends_inside_a_table()));
    }
    let is_a_report = text[..text.floor_char_boundary(4096)].contains(OWN_STYLE);
    Ok(Document { is_a_report, ..flow::document(&blocks, "HTML")? })
}
