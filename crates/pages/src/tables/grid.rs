//! From the text in an area to the cells of one table.

use std::ops::Range;

use super::columns::Columns;
use super::layout::Layout;
use super::phrases::{Kind, Line, Phrase, are_thousands, has_a_digit, kind_of};
use super::rows::{PlacedLine, Rows};
use super::{Cell, Doubt, Shape, Table, spans};
use crate::geometry::{Area, Extent, median};
use crate::rules::{JOINED, Rules};

/// A table of more cells than this is a drawing that has labels all over it.
const MOST_CELLS: usize = 40_000;

/// The cells of a table while they are worked out.
pub(super) struct Grid {
    pub cells: Vec<Cell>,
    pub rows: Vec<Extent>,
    pub columns: Vec<Extent>,
    pub rules: Rules,
    pub doubt: Option<Doubt>,
    /// Row by row, the index of the cell that covers each place.
    places: Vec<Option<usize>>,
}

fn hull(one: &Range<usize>, other: &Range<usize>) -> Range<usize> {
    one.start.min(other.start)..one.end.max(other.end)
}

impl Grid {
    pub fn index_at(&self, row: usize, column: usize) -> Option<usize> {
        self.places[row * self.columns.len() + column]
    }

    pub fn at(&self, row: usize, column: usize) -> Option<&Cell> {
        self.index_at(row, column).map(|index| &self.cells[index])
    }

    pub fn is_figure(&self, row: usize, column: usize) -> bool {
        self.at(row, column).is_some_and(|cell| kind_of(&cell.text) == Kind::Figure)
    }

    /// The cells that cover some of these places.
    pub fn indices_in(&self, rows: &Range<usize>, columns: &Range<usize>) -> Vec<usize> {
        let mut found: Vec<usize> =
            rows.clone().flat_map(|row| columns.clone().filter_map(move |column| self.index_at(row, column))).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Gives a cell these places too.
    pub fn spread(&mut self, index: usize, rows: &Range<usize>, columns: &Range<usize>) {
        let cell = &mut self.cells[index];
        (cell.rows, cell.columns) = (hull(&cell.rows, rows), hull(&cell.columns, columns));
        for row in cell.rows.clone() {
            self.places[row * self.columns.len()..][cell.columns.clone()].fill(Some(index));
        }
    }

    /// Moves the text of a later cell to the end of an earlier one's.
    pub fn absorb(&mut self, index: usize, later: usize) {
        let Cell { rows, columns, area, .. } = self.cells[later].clone();
        let text = std::mem::take(&mut self.cells[later].text);
        let cell = &mut self.cells[index];
        // Two figures must not turn into one.
        let joint = if are_thousands(&cell.text, &text) && kind_of(&cell.text) == Kind::Figure { "; " } else { " " };
        cell.text.extend([joint, &text]);
        cell.area = cell.area.union(area);
        self.spread(index, &rows, &columns);
    }

    pub fn doubt(&mut self, doubt: Doubt) {
        self.doubt.get_or_insert(doubt);
    }

    fn add(&mut self, phrase: &Phrase, mut rows: Range<usize>, mut columns: Range<usize>, page: usize) {
        let mut others = self.indices_in(&rows, &columns);
        // A cell that grows may reach further cells.
        while others.iter().any(|&other| {
            hull(&rows, &self.cells[other].rows) != rows || hull(&columns, &self.cells[other].columns) != columns
        }) {
            others.iter().for_each(|&other| {
                (rows, columns) = (hull(&rows, &self.cells[other].rows), hull(&columns, &self.cells[other].columns))
            });
            others = self.indices_in(&rows, &columns);
        }
        let is_beside = |cell: &Cell| kind_of(&cell.text) == Kind::Figure && cell.area.y.holds(phrase.area.y.middle());
        if phrase.kind == Kind::Figure
            && !phrase.text.starts_with('(')
            && others.iter().any(|&other| is_beside(&self.cells[other]))
        {
            self.doubt(Doubt::SharedCell(phrase.text.clone()));
        }
        others.push(self.cells.len());
        self.cells.push(Cell {
            text: phrase.text.clone(),
            rows: rows.clone(),
            columns: columns.clone(),
            page,
            area: phrase.area,
        });
        self.spread(others[0], &rows, &columns);
        others[1..].iter().for_each(|&later| self.absorb(others[0], later));
    }

    fn figures_in(&self, row: usize) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&column| self.is_figure(row, column))
    }

    /// The number of rows above the data, and whether the last of them is a row of figures that was only taken for one.
    fn header(&self) -> (usize, bool) {
        let fullest = (0..self.rows.len()).map(|row| self.figures_in(row).count()).max().unwrap_or(0);
        let has_figures = |&row: &usize| self.figures_in(row).count() >= fullest.min(2);
        let Some(first) = (0..self.rows.len()).find(has_figures) else { return (0, false) };
        let words_in = |row: usize| {
            (0..self.columns.len())
                .filter_map(|column| self.at(row, column))
                .filter(|cell| cell.columns.len() == 1 && kind_of(&cell.text) == Kind::Words)
                .count()
        };
        if first + 2 < self.rows.len()
            && self.figures_in(first + 1).next().is_none()
            && 4 * words_in(first + 1) > 3 * self.columns.len()
        {
            return (first + 2, false);
        }
        let is_named = |&column: &usize| {
            first > 0 && (column == 0 || self.at(first - 1, column).is_some_and(|cell| cell.columns.len() == 1))
        };
        let (named, figures) = (self.figures_in(first).filter(is_named).count(), self.figures_in(first).count());
        let has_a_label = self.at(first, 0).is_some_and(|cell| cell.rows.start == first);
        if named == figures || (has_a_label && 5 * named >= 3 * figures) {
            return (first, false);
        }
        let has_a_corner = self.at(first, 0).is_none_or(|cell| !has_a_digit(&cell.text));
        if has_a_corner || first > 0 { (first + 1, first == 0) } else { (first, false) }
    }
}

/// The table that an area holds, if its text has rows and columns.
pub(super) fn table_in(layout: &Layout, area: Area, is_ruled: bool) -> Option<Table> {
    let (lines, rules) = (layout.lines_in(area), layout.rules.through(area.widened(JOINED)));
    let columns = Columns::of(&lines, &rules, area, is_ruled);
    if columns.len() < 2 || columns.len() * lines.len() > MOST_CELLS {
        return None;
    }
    let text_size = median(lines.iter().flat_map(|line| &line.0).map(|phrase| phrase.size))?;
    let place = |line: Line<'_>| line.0.iter().map(|phrase| columns.under(phrase, &rules)).collect();
    let lines: Vec<PlacedLine> =
        lines.into_iter().map(|line| PlacedLine { columns: place(line.clone()), line }).collect();
    let rows = Rows::of(&lines, &rules, is_ruled && 2 * columns.walled.iter().flatten().count() > columns.len());
    let places = vec![None; rows.extents.len() * columns.len()];
    let mut grid =
        Grid { cells: Vec::new(), rows: rows.extents, columns: columns.extents.clone(), rules, doubt: None, places };
    for (line, rows) in lines.iter().zip(&rows.of_lines) {
        line.cells().for_each(|(phrase, columns)| grid.add(phrase, rows.clone(), columns.clone(), layout.number));
    }
    for phrase in layout.turned.iter().filter(|phrase| area.holds(phrase.area.centre())) {
        let distance = |row: &usize| (grid.rows[*row].middle() - phrase.area.y.middle()).abs();
        let row = (0..grid.rows.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        grid.add(phrase, row..row + 1, columns.under(phrase, &grid.rules), layout.number);
    }
    let (header_rows, is_header_guessed) = grid.header();
    spans::check_figures(&mut grid, header_rows);
    spans::merge_by_rules(&mut grid, header_rows);
    spans::widen_headers(&mut grid, header_rows, text_size);
    spans::spread_labels(&mut grid, header_rows);

    let Grid { mut cells, doubt, .. } = grid;
    cells.retain(|cell| !cell.text.is_empty());
    cells.sort_by_key(|cell| (cell.rows.start, cell.columns.start));
    let shape =
        Shape { page: layout.number, area, columns: columns.extents, header_rows, is_header_guessed, text_size };
    let (titles, notes, doubt) = (Vec::new(), Vec::new(), columns.doubt.or(doubt));
    Some(Table { page: layout.number, number: 0, titles, cells, notes, doubt, goes_on_to: None, shape })
}
