//! The headings and captions above a table, and the notes under it.

use super::layout::Layout;
use super::phrases::{Kind, Line, kind_of};
use super::{Cell, Table};
use crate::geometry::{Area, Extent};

/// The first caption is no further than this from its table, and each further one from the last.
const FIRST_GAP: f64 = 4.0;
const NEXT_GAP: f64 = 2.5;
const NOTE_GAP: f64 = 2.0;
/// A line between two tables is a note of the upper one if its distance from that is under this share of the other.
const NEARER: f64 = 0.7;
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
        let clauses = line.clauses().into_iter();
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

/// Such as `Table 3: Kv values` or `Fig. 2. DN25`, in any language.
pub(super) fn is_a_numbered_caption(text: &str) -> bool {
    let mut words = text.split(' ');
    let starts_with_a_word =
        words.next().is_some_and(|word| word.chars().count() > 2 && word.starts_with(char::is_uppercase));
    starts_with_a_word
        && words.next().is_some_and(|number| number.starts_with(char::is_numeric) && number.ends_with([':', '.']))
}

/// The top of a table, or of the picture or chart that stands directly on it.
fn top_of(layout: &Layout, table: &Table, room: Extent) -> f64 {
    let (area, size) = (table.shape.area, table.shape.text_size);
    let figures = layout.figures.iter().copied();
    let stands_on_it = |figure: &Area| {
        figure.x.meets(area.x)
            && figure.y.from > room.from
            && (-size..FIRST_GAP * size).contains(&(area.y.from - figure.y.to))
    };
    let has_no_caption = |figure: &Area| {
        lines_over(layout, area.x, Extent::between(figure.y.to, area.y.from)).all(|line| line.size() < size)
    };
    figures.filter(stands_on_it).filter(has_no_caption).map(|figure| figure.y.from).fold(area.y.from, f64::min)
}

/// The lines directly above a table, the nearest first. `room` reaches from what stands above them to the table.
fn captions(above: &mut Vec<Block>, room: Extent, size: f64) -> Vec<Block> {
    let (mut captions, mut edge) = (Vec::<Block>::new(), room.to);
    while let Some(block) = above.pop_if(|block| {
        let gap = edge - block.area.y.to;
        let is_a_note_of_the_last = block.area.y.from - room.from < NEARER * gap && block.size < HEADING_SIZE * size;
        let is_near = gap < size.max(block.size) * if captions.is_empty() { FIRST_GAP } else { NEXT_GAP };
        let is_above_a_heading = captions.last().is_some_and(|caption| caption.size > HEADING_SIZE * block.size);
        let is_short = block.lines <= MOST_LINES_IN_A_CAPTION && captions.len() < MOST_CAPTIONS;
        block.area.y.from > room.from && is_near && is_short && !is_a_note_of_the_last && !is_above_a_heading
    }) {
        edge = block.area.y.from;
        captions.push(block);
    }
    captions
}

/// A table's captions, and the ever larger headings above them on its page, from the top.
fn titles(mut above: Vec<Block>, room: Extent, size: f64) -> Vec<Block> {
    let mut titles = captions(&mut above, room, size);
    for block in above.into_iter().rev().filter(|block| block.lines <= MOST_LINES_IN_A_CAPTION) {
        let largest = titles.iter().map(|title| title.size).fold(size, f64::max);
        // With no caption of its own, a table is not known to be under the heading of an earlier one.
        let is_anothers = block.area.y.from < room.from && titles.is_empty();
        titles.extend((block.size >= HEADING_SIZE * largest && !is_anothers).then_some(block));
    }
    titles.into_iter().rev().filter(Block::is_words).collect()
}

/// The first line under a table, if it is near.
fn first_under(layout: &Layout, table: &Table, areas: &[Area]) -> Option<Block> {
    let (_, below) = room(table.shape.area, areas);
    let first = blocks(lines_over(layout, caption_width(layout, table), below)).into_iter().next();
    first.filter(|block| {
        block.area.y.from - below.from < FIRST_GAP * table.shape.text_size && block.lines <= MOST_LINES_IN_A_CAPTION
    })
}

/// The captions of a page that has them under its tables. A line between two tables could be of either, so the last table
/// has to have one of the same kind, and the first none above it.
fn captions_below(layout: &Layout, tables: &[Table], areas: &[Area]) -> Vec<Area> {
    let whole: Vec<&Table> = tables.iter().filter(|table| table.row_count() > 1).collect();
    let [first, .., last] = whole[..] else { return Vec::new() };
    let Some(pattern) = first_under(layout, last, areas) else { return Vec::new() };
    let is_alike = |block: &Block| {
        let shares_a_word = block
            .text
            .split(' ')
            .any(|word| word.chars().count() > 2 && pattern.text.split(' ').any(|own| own == word));
        shares_a_word && (block.size - pattern.size).abs() < 0.1
    };
    let above_the_first =
        blocks(lines_over(layout, caption_width(layout, first), room(first.shape.area, areas).0)).pop();
    let under = whole.iter().filter_map(|table| first_under(layout, table, areas)).filter(is_alike);
    under.filter(|_| !above_the_first.as_ref().is_some_and(is_alike)).map(|block| block.area).collect()
}

/// Gives each table its titles and its notes.
pub(super) fn add(layout: &Layout, tables: &mut [Table]) {
    let areas: Vec<Area> = tables.iter().map(|table| table.shape.area).collect();
    let below = captions_below(layout, tables, &areas);
    for table in &mut *tables {
        let ((above, _), width) = (room(table.shape.area, &areas), caption_width(layout, table));
        let above = Extent { to: top_of(layout, table, above), ..above };
        let mut found = blocks(lines_over(layout, width, Extent { from: f64::MIN, ..above }));
        found
            .retain(|block| !below.contains(&block.area) && !layout.charts.iter().any(|chart| chart.meets(block.area)));
        table.titles = titles(found, above, table.shape.text_size)
            .into_iter()
            .map(|block| block.into_cell(layout.number))
            .collect();
    }
    let titles: Vec<Area> = tables.iter().flat_map(|table| &table.titles).map(|title| title.area).collect();
    let areas: Vec<Area> = areas.into_iter().chain(layout.charts.iter().copied()).collect();
    for table in tables {
        let ((_, room), size) = (room(table.shape.area, &areas), table.shape.text_size);
        let mut edge = room.from;
        let is_a_note = |block: &Block| {
            let is_near = block.area.y.from - std::mem::replace(&mut edge, block.area.y.to) < NOTE_GAP * size;
            let is_a_title = titles.iter().any(|title| title.meets(block.area)) || block.size > 1.25 * size;
            below.contains(&block.area) || (is_near && !is_a_title && block.lines <= MOST_LINES_IN_A_CAPTION)
        };
        let found = blocks(lines_over(layout, caption_width(layout, table), room));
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
