//! A document that is paragraphs and tables one after another, as a web page and a Word file are.

use valvefit_base::{Diagnostic, Value, say};

use super::Document;
use super::table::{DocumentTable, SheetMaker, SpanningCell};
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
    pub doubt: Option<Diagnostic>,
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

/// Such as `Table 3`, or `Cv values`.
fn is_a_caption(text: &str) -> bool {
    let label = Label::new(text);
    is_a_numbered_caption(text) || (label.value_kinds().count() == 1 && !is_a_footnote(text) && !text.ends_with('.'))
}

/// Whether the document has its captions under its tables. Between two tables, one could be of either.
fn has_captions_below(blocks: &[Block]) -> bool {
    let count = |table: usize, text: usize| {
        let is_such = |pair: &&[Block]| {
            matches!(pair[table], Block::Table(_)) && short_text(&pair[text]).is_some_and(is_a_caption)
        };
        blocks.windows(2).filter(is_such).count()
    };
    count(0, 1) > count(1, 0)
}

fn notes(after: &[Block], has_captions_below: bool) -> Vec<SpanningCell> {
    let next = after.iter().take(2 * MOST_CAPTIONS + 1).find(|block| short_text(block).is_none());
    let leads_to_a_table = next.is_some_and(|block| matches!(block, Block::Table(table) if table.caption.is_empty()));
    let is_a_note =
        |text: &&str| !leads_to_a_table || is_a_footnote(text) || (has_captions_below && is_a_caption(text));
    after.iter().map_while(short_text).take(MOST_CAPTIONS).take_while(is_a_note).map(SpanningCell::line).collect()
}

/// The document of these blocks, with a sheet for each table.
pub(super) fn document(blocks: &[Block], format: &'static str) -> Result<Document, Error> {
    let (mut document, mut maker, has_captions_below) =
        (Document::default(), SheetMaker::new(format), has_captions_below(blocks));
    // The headings that are open, each with its level and its position.
    let (mut headings, mut unclaimed) = (Vec::<(usize, usize, &str)>::new(), 0);
    for (position, block) in blocks.iter().enumerate() {
        match block {
            Block::Heading(level, text) => {
                headings.retain(|heading| heading.0 < *level);
                headings.push((*level, position, text));
            }
            Block::Paragraph(_) => {}
            Block::Table(table) => {
                let captions =
                    (unclaimed..position).rev().map_while(|above| Some((above, short_text(&blocks[above])?)));
                let mut titles: Vec<(usize, &str)> =
                    headings.iter().map(|heading| (heading.1, heading.2)).chain(captions.take(MOST_CAPTIONS)).collect();
                titles.extend((!table.caption.is_empty()).then_some((position, table.caption.as_str())));
                titles.sort_unstable();
                let notes = notes(&blocks[position + 1..], has_captions_below);
                unclaimed = position + 1 + notes.len();
                let mut sheet = maker.sheet(DocumentTable {
                    name: format!("table {}", document.sheets.len() + 1),
                    titles: titles.into_iter().map(|(key, text)| (key as u64, SpanningCell::line(text))).collect(),
                    cells: table.cells.clone(),
                    notes,
                    doubt: table.doubt.clone(),
                })?;
                let place = || format!("text in {} cells", table.hidden_cells);
                sheet.left_out.extend((table.hidden_cells > 0).then(|| LeftOut::hidden(place(), table.hidden_cells)));
                document.sheets.push(Sheet { hidden: table.is_hidden, ..sheet });
            }
        }
    }
    Ok(document)
}
