//! The areas of tables that show only by the way that their figures line up.
//!
//! Figures above each other make a stack, and stacks that share their lines make a table's core. The core then grows over
//! the labels beside it and the header above it.

use std::collections::{BTreeMap, BTreeSet};

use super::Table;
use super::header::with_header;
use super::layout::Layout;
use super::phrases::{Kind, Line, Phrase};
use crate::geometry::{Area, Extent, median};
use crate::groups::Groups;
use crate::rules::between;

/// The baselines of two rows are no further apart than this.
const WIDEST_ROW_PITCH: f64 = 4.2;
/// Two columns are no further apart than this.
const WIDEST_COLUMN_GAP: f64 = 40.0;
/// So many columns of words may stand between two of figures.
const MOST_COLUMNS_OF_WORDS: usize = 3;
/// A column whose texts have more letters than this is prose beside the table, unless rules take it in.
const LONGEST_LABEL: usize = 38;
/// A line of so many words is one of prose.
const FEWEST_WORDS_OF_PROSE: usize = 5;
/// Chinese and Japanese have no spaces, and about three letters to a word.
const FIRST_IDEOGRAPH: char = '\u{2e80}';
/// A table's rules are sought so far above and below its core.
const RULES_WITHIN: f64 = 4.6;

/// For each phrase, the lowest index of those in its stack.
fn stacks(phrases: &[&Phrase]) -> Vec<usize> {
    let mut groups = Groups::new(phrases.len());
    for (index, upper) in phrases.iter().enumerate().filter(|(_, phrase)| phrase.is_value()) {
        let near =
            phrases[index..].iter().take_while(|lower| lower.baseline - upper.baseline < WIDEST_ROW_PITCH * upper.size);
        let under = near.enumerate().find(|(_, lower)| lower.line > upper.line && lower.area.x.meets(upper.area.x));
        if let Some((offset, _)) =
            under.filter(|(_, lower)| lower.is_value() && (0.6..1.7).contains(&(lower.size / upper.size)))
        {
            groups.link(index, index + offset);
        }
    }
    (0..phrases.len()).map(|index| groups.first(index)).collect()
}

/// The next figure on a phrase's line, if only a few short texts stand between them.
fn next_value(layout: &Layout, phrases: &[&Phrase], index: usize) -> Option<usize> {
    let left = phrases[index];
    let is_in_reach = |pair: &&[&Phrase]| {
        let gap = Area { x: Extent::between(pair[0].area.x.to, pair[1].area.x.from), y: left.area.y };
        let is_blocked = layout.charts.iter().chain(&layout.taken).any(|other| other.meets(gap));
        pair[1].line == left.line
            && gap.x.length() < WIDEST_COLUMN_GAP * left.size
            && pair[1].letters() <= LONGEST_LABEL
            && !is_blocked
    };
    let mut steps = phrases[index..].windows(2).take(MOST_COLUMNS_OF_WORDS + 1).take_while(is_in_reach);
    Some(index + 1 + steps.position(|pair| pair[1].is_value())?)
}

/// The areas of the groups of figures that line up, the largest first.
fn cores(layout: &Layout) -> Vec<Area> {
    let is_loose = |phrase: &&Phrase| layout.is_free(phrase) && !layout.is_of_a_chart(phrase);
    let phrases: Vec<&Phrase> = layout.phrases.iter().filter(is_loose).collect();
    let (stack_of, mut heights) = (stacks(&phrases), vec![0_usize; phrases.len()]);
    let (mut groups, mut shared_lines) = (Groups::new(phrases.len()), BTreeMap::<(usize, usize), usize>::new());
    for index in (0..phrases.len()).filter(|&index| phrases[index].is_value()) {
        heights[stack_of[index]] += 1;
        groups.link(index, stack_of[index]);
        if let Some(next) = next_value(layout, &phrases, index) {
            *shared_lines.entry((stack_of[index], stack_of[next])).or_default() += 1;
        }
    }
    for ((left, right), shared) in shared_lines {
        let is_one_row = heights[left].max(heights[right]) == 1;
        if is_one_row || (shared > 1 && 2 * shared >= heights[left].min(heights[right])) {
            groups.link(left, right);
        }
    }
    let figures = |members: &Vec<usize>| members.iter().filter(|&&member| phrases[member].kind == Kind::Figure).count();
    let mut lists: Vec<Vec<usize>> = groups.into_lists().into_iter().filter(|members| figures(members) > 1).collect();
    lists.sort_by_key(|members| std::cmp::Reverse(members.len()));
    lists.iter().filter_map(|members| Area::around(members.iter().map(|&member| phrases[member].area))).collect()
}

/// How far the rules reach that run under a whole core, where two of them agree. The longest come first.
fn ruled_widths(layout: &Layout, core: Area, size: f64) -> Vec<Extent> {
    let near = between(&layout.rules.level, core.y.widened(RULES_WITHIN * size));
    let mut under_all: Vec<Extent> =
        near.iter().map(|rule| rule.along).filter(|along| along.widened(size).covers(core.x)).collect();
    under_all.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let mut agreed: Vec<Extent> =
        under_all.windows(2).filter(|pair| pair[1].widened(size).covers(pair[0])).map(|pair| pair[0]).collect();
    agreed.dedup();
    agreed
}

/// Whether most of some texts stand on the rows that have these baselines, or midway between two.
fn are_in_step(texts: &[&Phrase], rows: &[f64], may_wrap: bool) -> bool {
    let is_level = |phrase: &&&Phrase| {
        let between_rows = rows.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
        let is_at = |baseline: f64| (phrase.baseline - baseline).abs() < 0.25 * phrase.size;
        let is_wrapped =
            |baseline: &f64| [-0.6, 0.6, 1.2].into_iter().any(|lines| is_at(baseline + lines * phrase.size));
        rows.iter().copied().chain(between_rows).any(is_at) || (may_wrap && rows.iter().any(is_wrapped))
    };
    5 * texts.iter().filter(is_level).count() >= 4 * texts.len()
}

/// Whether the text beside a core runs on as sentences do. It may start above the core, and end with a short line.
fn is_a_paragraph(layout: &Layout, beside: Area, core: Extent, size: f64) -> bool {
    let is_beside = |phrase: &&Phrase| !phrase.area.x.meets(core) && phrase.kind == Kind::Words;
    let lines = Line::all_of(layout.free_between(beside.y.widened(1.5 * size)).filter(is_beside));
    let clauses = lines.iter().flat_map(Line::clauses);
    let clauses: Vec<Line> = clauses.filter(|clause| clause.area().x.meets(beside.x)).collect();
    let words = |clause: &Line| {
        clause
            .text()
            .split(' ')
            .map(|word| word.chars().filter(|&letter| letter >= FIRST_IDEOGRAPH).count() / 3 + 1)
            .sum::<usize>()
    };
    let sentences = clauses.iter().filter(|clause| words(clause) >= FEWEST_WORDS_OF_PROSE).count();
    sentences > 0 && 2 * sentences >= clauses.len()
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// The area with the next column on one side, if that has a label for its rows, and is no text that runs beside them.
fn with_next_column(layout: &Layout, area: Area, side: Side, size: f64, ruled: Option<&Extent>) -> Option<Area> {
    let gap = |phrase: &Phrase| match side {
        Side::Left => area.x.from - phrase.area.x.to,
        Side::Right => phrase.area.x.from - area.x.to,
    };
    let beside = layout.free_between(area.y).filter(|phrase| gap(phrase) > -0.5 * phrase.area.x.length());
    let nearest = beside.clone().min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    let width = beside.clone().map(|phrase| phrase.area.x).filter(|x| x.meets(nearest.area.x)).reduce(Extent::union)?;
    let column: Vec<&Phrase> = beside.filter(|phrase| phrase.area.x.meets(width)).collect();
    let grown = column.iter().fold(area, |area, phrase| area.union(phrase.area));

    let rows: Vec<f64> = layout.lines_in(area).iter().filter(|line| line.values() > 0).map(Line::baseline).collect();
    let is_in_step = are_in_step(&column, &rows, side == Side::Left);
    let is_short = median(column.iter().map(|phrase| phrase.letters() as f64))? <= LONGEST_LABEL as f64
        && !is_a_paragraph(layout, Area { x: width, ..area }, area.x, size);
    let is_of_that_size = (0.7..1.35).contains(&(median(column.iter().map(|phrase| phrase.size))? / size));
    // A first column of `Kv` and `FL` names no row.
    let labels: BTreeSet<&str> = layout
        .lines_in(area)
        .iter()
        .map(|line| line.0[0])
        .filter(|first| !first.is_value())
        .map(|first| first.text.as_str())
        .collect();
    let has_labels = 3 * labels.len() > 2 * rows.len();
    let reach = if side == Side::Left && !has_labels {
        WIDEST_COLUMN_GAP * size
    } else {
        widest_gap(layout, area).max(size) * 2.5
    };
    let is_clear = !layout.charts.iter().chain(&layout.taken).any(|other| other.meets(grown.widened(-1.0)))
        && !column.iter().all(|phrase| layout.is_of_a_chart(phrase));
    let is_ruled_out =
        ruled.is_some_and(|x| !x.widened(size).covers(width)) && (has_labels || 3 * column.len() > 2 * rows.len());
    (is_in_step && is_short && is_of_that_size && is_clear && !is_ruled_out && gap(nearest) < reach)
        .then_some(Area { x: grown.x, ..area })
}

/// The usual width of the widest gap on a line.
pub(super) fn widest_gap(layout: &Layout, area: Area) -> f64 {
    let widest =
        |line: &Line| line.0.windows(2).map(|pair| pair[1].area.x.from - pair[0].area.x.to).fold(0.0, f64::max);
    median(layout.lines_in(area).iter().map(widest)).unwrap_or_default()
}

/// The area with the last lines of its last row's labels.
fn with_last_lines(layout: &Layout, area: Area, size: f64) -> Area {
    let below = layout.lines_below(area);
    let is_of_the_row = |line: &&Line| {
        let own = line.area();
        let is_closed_below = layout.rules.has_level(Extent::between(own.y.to, own.y.to + size), area.x.middle())
            && !layout.rules.has_level(Extent::between(area.y.to - 0.3 * size, own.y.middle()), area.x.middle());
        own.y.from < area.y.to || (is_closed_below && own.y.from < area.y.to + 1.2 * size)
    };
    let last = below.first().filter(is_of_the_row).filter(|line| area.x.widened(2.0 * size).covers(line.area().x));
    last.map_or(area, |line| area.union(line.area()))
}

fn grown(layout: &Layout, core: Area) -> Option<Area> {
    let lines = layout.lines_in(core);
    let size = median(lines.iter().flat_map(|line| &line.0).map(|phrase| phrase.size))?;
    let (ruled, mut area) = (ruled_widths(layout, core, size), core);
    let is_prose = |phrase: &Phrase| phrase.letters() > 2 * LONGEST_LABEL;
    let baselines: Vec<f64> = lines.iter().filter(|line| line.values() > 0).map(Line::baseline).collect();
    let takes_in_labels = |x: &&Extent| {
        let is_added = |phrase: &&Phrase| x.holds(phrase.area.x.middle()) && !core.x.meets(phrase.area.x);
        let added: Vec<&Phrase> = layout.free_between(core.y).filter(is_added).collect();
        are_in_step(&added, &baselines, true)
            && !added.iter().any(|phrase| is_prose(phrase) || layout.is_of_a_chart(phrase))
    };
    if let Some(&x) = ruled.iter().find(takes_in_labels) {
        area.x = layout.lines_in(Area { x, ..core }).iter().fold(core.x, |x, line| x.union(line.area().x));
    }
    // Rules may leave out a column of labels that are each for several rows.
    for side in [Side::Left, Side::Right].into_iter().filter(|&side| side == Side::Left || ruled.is_empty()) {
        for _ in 0..2 * MOST_COLUMNS_OF_WORDS {
            let Some(wider) = with_next_column(layout, area, side, size, ruled.first()) else { break };
            area = wider;
        }
    }
    let rows = layout.lines_in(area);
    let prose = rows.iter().filter(|line| line.0.iter().any(|phrase| is_prose(phrase))).count();
    let is_a_table =
        2 * rows.iter().filter(|line| line.is_of_figures()).count() > lines.len() / 2 && 2 * prose < rows.len();
    is_a_table.then(|| with_header(layout, with_last_lines(layout, area, size), size, ruled.first()))
}

pub(super) fn tables(layout: &mut Layout) -> Vec<Table> {
    let mut tables = Vec::new();
    for core in cores(layout) {
        let is_untouched = !layout.taken.iter().any(|taken| taken.meets(core.widened(-1.0)));
        if let Some(area) = is_untouched.then(|| grown(layout, core)).flatten() {
            tables.extend(layout.take(area, false));
        }
    }
    tables
}
