//! Text whose columns are set apart by spaces.

use std::ops::Range;

use unicode_width::UnicodeWidthChar;

use super::grid::Grid;
use super::sheet::Sheet;
use crate::Error;
use crate::vocabulary::number::{is_gap, is_limit, is_numeric};
use crate::vocabulary::{Label, Role};

/// Stands for the cells of a row that is too short to say which of them are missing.
const UNPLACED: &str = "(a cell is missing, and the spacing does not show which)";

pub(super) fn sheet(text: &str, format: String) -> Result<Sheet, Error> {
    let is_rule = |line: &str| line.trim().len() > 3 && line.chars().all(|letter| "-=+_ ".contains(letter));
    let lines: Vec<&str> = text.lines().map(|line| if is_rule(line) { "" } else { line }).collect();
    let is_padded = |line: &str| line.trim().contains("  ");
    let padded = lines.iter().any(|line| is_padded(line) && numbers(line) > 1);
    // Prose is set with single spaces. Where the table is not, prose with numbers in it is no data.
    let is_prose = |line: &str| padded && !is_padded(line) && 2 * numbers(line) <= line.split_whitespace().count();
    let is_data = |line: &str| numbers(line) > 1 && !is_prose(line);
    let first = lines.iter().position(|line| is_data(line)).unwrap_or(0);
    let last = lines.iter().rposition(|line| is_data(line)).unwrap_or(0);
    let above = lines[..first].iter().rposition(|line| !line.trim().is_empty());
    let header = above.filter(|&at| is_padded(lines[at]) || names_columns(lines[at]));
    let data: Vec<&str> = lines.iter().copied().filter(|line| is_data(line)).collect();
    let splitter = Splitter::choose(header.map(|at| lines[at]), &data);

    let mut grid = Grid::default();
    for (number, line) in lines.iter().enumerate() {
        let in_table =
            (header.unwrap_or(first)..=last).contains(&number) || numbers(line) == line.split_whitespace().count();
        let cells = if in_table { splitter.split(line, is_data(line)) } else { wide_split(line) };
        for (column, cell) in cells.iter().map(|cell| cell.trim()).enumerate() {
            grid.text(number, column, cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell))?;
        }
    }
    grid.into_sheet(format)
}

fn numbers(line: &str) -> usize {
    line.split_whitespace().filter(|word| is_numeric(word) || is_gap(word) || is_limit(word)).count()
}

/// Whether a line of single-spaced words is a header and not a title: it names the openings, or mostly names columns.
fn names_columns(line: &str) -> bool {
    let roles: Vec<Option<Role>> = words(line).iter().map(|word| Label::new(word).role().map(|role| role.0)).collect();
    let is_value = |role: &&Option<Role>| **role == Some(Role::Value);
    let named = roles.iter().flatten().count();
    roles.first() == Some(&Some(Role::Opening))
        || (2 * named > roles.len() && roles.iter().filter(is_value).count() < named)
}

enum Splitter {
    /// At two or more spaces.
    Wide,
    /// At fixed positions, counted in display width or in characters.
    Gutters(Vec<Range<usize>>, bool),
    /// At every space, into this many cells.
    Words(usize),
}

impl Splitter {
    fn choose(header: Option<&str>, data: &[&str]) -> Self {
        let top = header.or(data.first().copied()).unwrap_or_default();
        let width = wide_split(top).len();
        if width > 1 && data.iter().all(|line| wide_split(line).len() == width) {
            return Self::Wide;
        }
        let aligned =
            [true, false].into_iter().find_map(|display| Some(Self::Gutters(gutters(header, data, display)?, display)));
        aligned.unwrap_or_else(|| Self::Words(words(top).len()))
    }

    fn split(&self, line: &str, is_data: bool) -> Vec<String> {
        match self {
            Self::Wide => wide_split(line),
            Self::Gutters(columns, display) => {
                let mut cells = vec![String::new(); columns.len()];
                for (position, letter) in positions(line, *display) {
                    cells[columns.partition_point(|column| column.start <= position.start).max(1) - 1].push(letter);
                }
                cells
            }
            Self::Words(width) => {
                let mut cells = words(line);
                if is_data && cells.len() > *width && *width > 0 && !is_numeric(&cells[0]) {
                    let name = cells.drain(..=cells.len() - width).collect::<Vec<_>>().join(" ");
                    cells.insert(0, name);
                } else if is_data && cells.len() < *width {
                    cells.truncate(1);
                    cells.resize(*width, UNPLACED.to_owned());
                }
                cells
            }
        }
    }
}

fn wide_split(line: &str) -> Vec<String> {
    line.replace(['\t', '\u{3000}'], "  ")
        .split("  ")
        .map(str::trim)
        .filter(|cell| !cell.is_empty())
        .map(str::to_owned)
        .collect()
}

/// Words, with units, quoted names and sizes such as `DN 15` kept together.
fn words(line: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in line.split_whitespace() {
        let is_size =
            words.len() > 1 && word.starts_with(|letter: char| letter.is_ascii_digit()) && !word.ends_with('%');
        let is_unit = word.starts_with(['(', '[']) || word == "%";
        let unclosed = |last: &str| last.starts_with('"') && (last.len() == 1 || !last.ends_with('"'));
        match words.last_mut().filter(|last| is_unit || unclosed(last) || (is_size && *last == "DN")) {
            Some(last) => last.extend([" ", word]),
            None => words.push(word.to_owned()),
        }
    }
    words
}

fn positions(line: &str, display: bool) -> impl Iterator<Item = (Range<usize>, char)> {
    line.chars().scan(0, move |position, letter| {
        let start = *position;
        *position += match letter {
            '\t' => 8 - start % 8,
            _ if display => letter.width().unwrap_or(1),
            _ => 1,
        };
        Some((start..*position, letter))
    })
}

/// The columns between the gutters that run through the header and all the data; `None` if the lines are not aligned.
fn gutters(header: Option<&str>, data: &[&str], display: bool) -> Option<Vec<Range<usize>>> {
    const HEADER: u8 = 1;
    const DATA: u8 = 2;
    const BOTH: u8 = HEADER | DATA;
    let mut ink: Vec<u8> = Vec::new();
    for (line, mark) in header.iter().map(|line| (line, HEADER)).chain(data.iter().map(|line| (line, DATA))) {
        for (span, _) in positions(line, display).filter(|(_, letter)| !letter.is_whitespace()) {
            ink.resize(ink.len().max(span.end), 0);
            ink[span].iter_mut().for_each(|ink| *ink |= mark);
        }
    }
    let mut stretches: Vec<(Range<usize>, u8)> = Vec::new();
    for run in ink.chunk_by(|a, b| (*a == 0) == (*b == 0)) {
        let start = stretches.last().map_or(0, |last| last.0.end);
        stretches.push((start..start + run.len(), run.iter().fold(0, |marks, mark| marks | mark)));
    }
    stretches.retain(|stretch| stretch.1 != 0);
    // Ink with no header over it, or no data under it, is part of a neighbour one space away; the right one by preference.
    let mut columns: Vec<(Range<usize>, u8)> = Vec::new();
    for (index, (span, marks)) in stretches.iter().cloned().enumerate() {
        let leans_right = stretches.get(index + 1).is_some_and(|next| next.0.start == span.end + 1) && marks == HEADER;
        let joins = |last: &&mut (Range<usize>, u8)| {
            span.start == last.0.end + 1 && (last.1 != BOTH || (marks != BOTH && !leans_right))
        };
        match columns.last_mut().filter(joins).filter(|_| header.is_some()) {
            Some(last) => *last = (last.0.start..span.end, last.1 | marks),
            None => columns.push((span, marks)),
        }
    }
    let splitter = Splitter::Gutters(columns.iter().map(|column| column.0.clone()).collect(), display);
    let is_crowded = |cell: &String| {
        cell.trim().contains("  ") || (numbers(cell) > 1 && cell.split_whitespace().next_back().is_some_and(is_numeric))
    };
    let crowded = data.iter().any(|line| splitter.split(line, true).iter().any(is_crowded));
    let filled = columns.iter().all(|column| column.1 & DATA != 0);
    (columns.len() > 1 && filled && !crowded).then(|| columns.into_iter().map(|column| column.0).collect())
}
