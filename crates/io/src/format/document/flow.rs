//! A document that is paragraphs and tables one after another, as a web page and a Word file are.

use valvefit_base::{Value, say};

use super::{Document, Printed, SpanningCell, grid_of};
use crate::format::sheet::{LeftOut, Sheet};
use crate::vocabulary::{Label, Word, says};
use crate::{Error, Problem, limits};

/// A longer paragraph speaks of more than the table beside it.
const LONGEST_CAPTION: usize = 160;
const MOST_CAPTIONS: usize = 2;

#[derive(Default)]
pub(super) struct FlowTable {
    pub caption: String,
    pub cells: Vec<SpanningCell>,
    /// Whether it does not show at all.
    pub is_hidden: bool,
    /// How many of its cells have lost text that does not show.
    pub hidden_cells: usize,
}

pub(super) enum Block {
    /// With its level, from 1 for the highest.
    Heading(usize, String),
    Paragraph(String),
    Table(FlowTable),
}

/// Refuses a document whose merged cells would fill more places than any sheet may have.
pub(super) fn check_size(places: usize) -> Result<(), Error> {
    let cause = || say::document_too_large(Value::term("document"), limits::DOCUMENT_CELLS, Value::term("cells"));
    if places > limits::DOCUMENT_CELLS { Err(Error::new(Problem::TooLarge, cause())) } else { Ok(()) }
}

fn short_text(block: &Block) -> Option<&str> {
    match block {
        Block::Paragraph(text) if text.chars().count() <= LONGEST_CAPTION => Some(text),
        _ => None,
    }
}

/// Such as `Table 3: Kv values`.
fn is_a_numbered_caption(text: &str) -> bool {
    matches!(Label::new(text).words(), [word, number, ..] if says(word, Word::Caption) && number.starts_with(char::is_numeric))
}

fn is_a_footnote(text: &str) -> bool {
    let first_word = text.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
    text.starts_with(|letter| "*†‡¹²³⁴⁽".contains(letter))
        || text.get(1..2) == Some(")")
        || says(first_word, Word::Footnote)
}

/// Whether the document has its captions under its tables. Between two tables, one could be of either.
fn has_captions_below(blocks: &[Block]) -> bool {
    let count = |table: usize, text: usize| {
        let is_such = |pair: &&[Block]| {
            matches!(pair[table], Block::Table(_)) && short_text(&pair[text]).is_some_and(is_a_numbered_caption)
        };
        blocks.windows(2).filter(is_such).count()
    };
    count(0, 1) > count(1, 0)
}

fn notes(after: &[Block], has_captions_below: bool) -> Vec<&str> {
    let leads_to_a_table =
        after.iter().find(|block| short_text(block).is_none()).is_some_and(|block| matches!(block, Block::Table(_)));
    let is_a_note =
        |text: &&str| !leads_to_a_table || is_a_footnote(text) || (has_captions_below && is_a_numbered_caption(text));
    after.iter().map_while(short_text).take(MOST_CAPTIONS).take_while(is_a_note).collect()
}

/// `headings` are those that the table stands under, from the highest, each with whether an earlier table does too.
fn titles<'a>(headings: &[(usize, &'a str, bool)], before: &'a [Block], table: &'a FlowTable) -> Vec<&'a str> {
    let mut titles: Vec<&str> =
        Some(table.caption.as_str()).into_iter().filter(|caption| !caption.is_empty()).collect();
    titles.extend(before.iter().rev().map_while(short_text).take(MOST_CAPTIONS));
    let names_a_unit = |text: &str| Label::new(text).value_kinds().next().is_some();
    for (position, &(_, heading, is_shared)) in headings.iter().rev().enumerate() {
        // The unit in a heading of several tables gives way to a table's own.
        let is_outranked =
            (position > 0 || is_shared) && names_a_unit(heading) && titles.iter().any(|title| names_a_unit(title));
        titles.extend((!is_outranked).then_some(heading));
    }
    titles.reverse();
    titles
}

/// The document of these blocks, with a sheet for each table.
pub(super) fn document(blocks: &[Block], format: &str) -> Result<Document, Error> {
    let (mut document, mut headings, mut unclaimed) = (Document::default(), Vec::<(usize, &str, bool)>::new(), 0);
    let has_captions_below = has_captions_below(blocks);
    for (position, block) in blocks.iter().enumerate() {
        match block {
            Block::Heading(level, text) => {
                headings.retain(|heading| heading.0 < *level);
                headings.push((*level, text, false));
            }
            Block::Paragraph(_) => {}
            Block::Table(table) => {
                let titles = titles(&headings, &blocks[unclaimed..position], table);
                let notes = notes(&blocks[position + 1..], has_captions_below);
                unclaimed = position + 1 + notes.len();
                headings.iter_mut().for_each(|heading| heading.2 = true);
                let mut sheet =
                    grid_of(titles.into_iter(), &table.cells, notes.into_iter())?.into_sheet(format.to_owned())?;
                let place = || format!("text in {} cells", table.hidden_cells);
                sheet.left_out.extend((table.hidden_cells > 0).then(|| LeftOut::hidden(place(), table.hidden_cells)));
                let (name, printed) = (format!("table {}", document.sheets.len() + 1), Box::<Printed>::default());
                document.sheets.push(Sheet {
                    name: Some(name.into()),
                    hidden: table.is_hidden,
                    printed: Some(printed),
                    ..sheet
                });
            }
        }
    }
    Ok(document)
}
