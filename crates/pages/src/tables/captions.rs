//! The headings and captions above a table, and the notes under it.

use super::layout::Layout;
use super::phrases::{Kind, Line, kind_of};
use super::{Cell, Table};
use crate::geometry::{Area, Extent};

/// The first caption is no further than this from its table, and each further one from the last.
const FIRST_GAP: f64 = 4.0;
const NEXT_GAP: f64 = 2.5;
const NOTE_GAP: f64 = 2.0;
const MOST_CAPTIONS: usize = 3;
/// Text of more lines than this is a paragraph, which speaks of more than the table.
const MOST_LINES_IN_A_CAPTION: usize = 2;
/// A heading is at least so many times the size of the table's text.
const HEADING_SIZE: f64 = 1.15;
/// A line with more letters than this may go on in the next.
const FULL_LINE: usize = 45;
/// A caption may start so far beside a narrow table, at the margin.
const WIDEST_INDENT: f64 = 25.0;

/// Lines that follow each other as those of a paragraph do.
struct Block {
    text: String,
    area: Area,
    size: f64,
    lines: usize,
}

/// `lines` are from the top.
fn blocks<'a>(lines: impl Iterator<Item = Line<'a>>) -> Vec<Block> {
    let (mut blocks, mut was_full) = (Vec::<Block>::new(), false);
    for line in lines {
        let (text, area, size) = (line.text(), line.area(), line.size());
        let is_a_note = text.starts_with(|letter: char| "*†¹²³⁴".contains(letter));
        let goes_on = |block: &&mut Block| {
            was_full
                && !is_a_note
                && (block.size / size - 1.0).abs() < 0.05
                && area.y.from - block.area.y.to < 0.6 * size
        };
        let is_full = text.chars().count() > FULL_LINE;
        match blocks.last_mut().filter(goes_on) {
            Some(block) => {
                block.text.extend([" ", &text]);
                (block.area, block.lines) = (block.area.union(area), block.lines + 1);
            }
            None => blocks.push(Block { text, area, size, lines: 1 }),
        }
        was_full = is_full;
    }
    blocks
}

/// The lines in `room` that reach over `x`, each with the rest of its clause.
fn lines_over<'a>(layout: &'a Layout, x: Extent, room: Extent) -> impl Iterator<Item = Line<'a>> {
    let lines = Line::all_of(
        layout.free_between(room).filter(|phrase| !layout.is_of_a_chart(phrase) || phrase.kind == Kind::Words),
    );
    lines.into_iter().filter_map(move |line| {
        let clauses = line.clauses().into_iter().map(|clause| Line(line.0[clause].to_vec()));
        let over: Vec<_> = clauses.filter(|clause| clause.area().x.meets(x)).flat_map(|clause| clause.0).collect();
        (!over.is_empty()).then_some(Line(over))
    })
}

impl Block {
    /// A number alone is that of the page.
    fn is_words(&self) -> bool {
        kind_of(&self.text) == Kind::Words && self.text.contains(char::is_alphabetic) || self.text.contains(['"', '″'])
    }

    fn into_cell(self, page: usize) -> Cell {
        Cell { text: self.text, rows: 0..1, columns: 0..1, page, area: self.area }
    }
}

/// Above or below a table, up to the next table or chart.
fn room(area: Area, others: &[Area]) -> (Extent, Extent) {
    let in_line = || others.iter().filter(|other| other.x.meets(area.x));
    let top = in_line().map(|other| other.y.to).filter(|&y| y <= area.y.from + 1.0).fold(f64::MIN, f64::max);
    let bottom = in_line().map(|other| other.y.from).filter(|&y| y >= area.y.to - 1.0).fold(f64::MAX, f64::min);
    (Extent { from: top, to: area.y.from }, Extent { from: area.y.to, to: bottom })
}

/// The width that a table's captions may take: its own, and the margin on its left if nothing stands there.
fn caption_width(layout: &Layout, table: &Table) -> Extent {
    let (area, size) = (table.shape.area, table.shape.text_size);
    let beside = layout.phrases.iter().map(|phrase| phrase.area).chain(layout.charts.iter().copied());
    let is_alone = !beside.into_iter().any(|other| other.y.meets(area.y) && other.x.to < area.x.from);
    Extent { from: area.x.from - if is_alone { WIDEST_INDENT * size } else { 0.0 }, to: area.x.to }
}

fn titles(mut above: Vec<Block>, room: Extent, size: f64) -> Vec<Block> {
    let (mut titles, mut edge) = (Vec::<Block>::new(), room.to);
    while let Some(block) = above.pop_if(|block| {
        let gap = edge - block.area.y.to;
        let is_a_note_of_the_last = block.area.y.from - room.from < gap && block.size < HEADING_SIZE * size;
        let is_near = gap < size.max(block.size) * if titles.is_empty() { FIRST_GAP } else { NEXT_GAP };
        let is_above_a_heading = titles.last().is_some_and(|title| title.size > HEADING_SIZE * block.size);
        is_near
            && !is_a_note_of_the_last
            && !is_above_a_heading
            && block.lines <= MOST_LINES_IN_A_CAPTION
            && titles.len() < MOST_CAPTIONS
    }) {
        edge = block.area.y.from;
        titles.push(block);
    }
    let is_a_heading = |block: &Block| block.size >= HEADING_SIZE * size && block.lines <= MOST_LINES_IN_A_CAPTION;
    if !titles.iter().any(is_a_heading) {
        titles.extend(above.into_iter().rfind(is_a_heading));
    }
    titles.into_iter().rev().filter(Block::is_words).collect()
}

/// Gives each table its titles and its notes.
pub(super) fn add(layout: &Layout, tables: &mut [Table]) {
    let areas: Vec<Area> = tables.iter().map(|table| table.shape.area).chain(layout.charts.iter().copied()).collect();
    for table in &mut *tables {
        let ((above, _), width) = (room(table.shape.area, &areas), caption_width(layout, table));
        let found = titles(blocks(lines_over(layout, width, above)), above, table.shape.text_size);
        table.titles = found.into_iter().map(|block| block.into_cell(layout.number)).collect();
    }
    let titles: Vec<Area> = tables.iter().flat_map(|table| &table.titles).map(|title| title.area).collect();
    for table in tables {
        let ((_, below), size) = (room(table.shape.area, &areas), table.shape.text_size);
        let mut edge = below.from;
        let is_a_note = |block: &Block| {
            let is_near = block.area.y.from - std::mem::replace(&mut edge, block.area.y.to) < NOTE_GAP * size;
            let is_a_title = titles.iter().any(|title| title.meets(block.area)) || block.size > 1.25 * size;
            is_near && !is_a_title && block.lines <= MOST_LINES_IN_A_CAPTION
        };
        let found = blocks(lines_over(layout, caption_width(layout, table), below));
        let notes = found.into_iter().take_while(is_a_note).take(MOST_CAPTIONS).filter(Block::is_words);
        table.notes = notes.map(|block| block.into_cell(layout.number)).collect();
    }
}

/// The short lines that end a page. They may be the caption of a table that starts on the next.
pub(super) fn last_lines(layout: &Layout, page: Area, tables: &[Table]) -> Vec<Cell> {
    /// A footer may stand under a caption, and the first lines of a header too.
    const MOST_LINES: usize = 5;
    let ends = tables.iter().map(|table| table.shape.area.y.to).fold(page.y.middle(), f64::max);
    let is_a_note =
        |block: &Block| tables.iter().flat_map(|table| &table.notes).any(|note| note.area.meets(block.area));
    let found = blocks(lines_over(layout, page.x, Extent { from: ends, to: f64::MAX })).into_iter().rev();
    let is_short = |block: &Block| block.lines == 1 && block.text.chars().count() <= 2 * FULL_LINE && !is_a_note(block);
    let mut last: Vec<Cell> = found
        .take_while(is_short)
        .take(MOST_LINES)
        .filter(Block::is_words)
        .map(|block| block.into_cell(layout.number))
        .collect();
    last.reverse();
    last
}
