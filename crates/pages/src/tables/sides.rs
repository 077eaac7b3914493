//! Tables that stand side by side or on top of each other, and were found as one.

use super::grid::table_in;
use super::layout::Layout;
use super::phrases::{Kind, Line, kind_of, leading_number};
use super::{Cell, Table};
use crate::geometry::{Area, Extent, median};
use crate::rules::between;

/// An area is parted so many times over.
const DEEPEST_PARTING: usize = 4;

/// Whether the figures of a column are above those on their left, as the next size's or the next opening's are.
fn keeps_rising(table: &Table, column: usize) -> bool {
    let number = |row: usize, column: usize| leading_number(table.text_at(row, column));
    let rows = table.shape.header_rows..table.row_count();
    let pairs: Vec<(f64, f64)> = rows.filter_map(|row| number(row, column - 1).zip(number(row, column))).collect();
    pairs.iter().all(|(left, own)| own >= left)
}

/// Whether all columns before one end in one row, and all from it on in another.
fn ends_apart(table: &Table, column: usize) -> bool {
    let last_row = |column: usize| {
        let figures =
            table.cells.iter().filter(|cell| cell.columns.start == column && kind_of(&cell.text) != Kind::Words);
        figures.map(|cell| cell.rows.end).max()
    };
    let ends: Vec<Option<usize>> = (1..table.shape.columns.len()).map(last_row).collect();
    let (left, right) = ends.split_at(column - 1);
    let is_level = |ends: &[Option<usize>]| ends.iter().all(|end| *end == ends[0]);
    is_level(left) && is_level(&right[1..]) && left[0] != right[1] && right.len() > 2
}

/// Where a second table starts beside the first.
fn upright_seam(layout: &Layout, table: &Table, is_ruled: bool) -> Option<f64> {
    let (shape, size) = (&table.shape, table.shape.text_size);
    let (columns, header) = (&shape.columns, shape.header_rows.checked_sub(1));
    let gap = |column: usize| Extent::between(columns[column - 1].to, columns[column].from);
    let heading = |column: usize| header.map_or("", |row| table.text_at(row, column));
    let (is_in_the_grid, top) =
        (|cell: &&Cell| cell.rows.start + 1 >= shape.header_rows, layout.lines_above(shape.area));
    let is_crossed =
        |column: usize| table.cells.iter().filter(is_in_the_grid).any(|cell| cell.area.x.covers(gap(column)));
    let first_row: Vec<Extent> = table.row(0).map(|cell| cell.area.x).collect();
    let above = top.first().map(|line| line.clauses().iter().map(|clause| clause.area().x).collect());
    let has_a_title_each = |column: usize| {
        let parts = [columns[0].union(columns[column - 1]), columns[column].union(columns[columns.len() - 1])];
        let heads = |(title, part): (&Extent, Extent)| {
            (title.from - part.from).abs().min((title.middle() - part.middle()).abs()) < 1.5 * size
        };
        [Some(&first_row), above.as_ref()]
            .into_iter()
            .flatten()
            .any(|titles| titles.len() == 2 && titles.iter().zip(parts).all(heads))
    };
    let rules = between(&layout.rules.level, shape.area.y.widened(size));
    let is_bridged = |column: usize| rules.iter().any(|rule| rule.along.widened(0.4 * size).covers(gap(column)));
    let is_ruled_through =
        |columns: &[Extent]| rules.iter().any(|rule| columns.iter().all(|column| rule.along.holds(column.middle())));
    let starts_a_table = |&column: &usize| {
        let is_headed_by_words = kind_of(heading(column)) == Kind::Words;
        let repeats_the_corner =
            is_headed_by_words && heading(column) == heading(0) && heading(column) != heading(column - 1);
        let has_its_own_rules = is_ruled_through(&columns[..column]) && is_ruled_through(&columns[column..column + 2]);
        let others = (1..columns.len()).filter(|&other| other != column).map(|other| gap(other).length());
        let width = gap(column).length() / others.fold(size, f64::max);
        let is_set_apart = is_headed_by_words && width > 1.8;
        let is_a_figure = |column: usize| column < columns.len() && kind_of(heading(column)) == Kind::Figure;
        let stands_among_openings =
            is_headed_by_words && [column - 2, column - 1, column + 1, column + 2].into_iter().all(is_a_figure);
        let has_a_corner = table.cells.iter().any(|cell| {
            cell.columns == (column..column + 1)
                && cell.rows.start < shape.header_rows.max(1)
                && kind_of(&cell.text) == Kind::Words
        });
        let is_named_alone = |column: usize| {
            table.cells.iter().any(|cell| {
                cell.columns == (column..column + 1)
                    && Some(cell.rows.end) == header
                    && kind_of(&cell.text) == Kind::Words
            })
        };
        let has_data_beside_openings = [column, column + 1]
            .into_iter()
            .all(|own| is_named_alone(own) && is_a_figure(own))
            && (column.saturating_sub(3)..column).filter(|&own| is_a_figure(own) && !is_named_alone(own)).count() > 1
            && leading_number(heading(column)) < leading_number(heading(column - 1));
        let is_apart = has_data_beside_openings
            || has_its_own_rules
            || is_set_apart
            || stands_among_openings
            || (has_a_corner
                && (width > 1.15 || !keeps_rising(table, column))
                && (has_a_title_each(column) || (ends_apart(table, column) && !keeps_rising(table, column))));
        !is_crossed(column) && (repeats_the_corner || (!is_ruled && !is_bridged(column) && is_apart))
    };
    (2..columns.len().saturating_sub(1))
        .find(starts_a_table)
        .map(|column| gap(column).middle().min(gap(column).from + 1.5 * size))
}

/// The top and the bottom of a gap between two rows of figures that is far wider than the others. It parts two tables if
/// the rows on its two sides have other numbers of cells, or if they are in doubt as one.
fn level_seam(layout: &Layout, area: Area, is_in_doubt: bool) -> Option<(f64, f64)> {
    let lines = layout.lines_in(area);
    let rows: Vec<usize> = (0..lines.len()).filter(|&index| lines[index].is_of_figures()).collect();
    let pitch = |pair: &[usize]| lines[pair[1]].baseline() - lines[pair[0]].baseline();
    let usual = median(rows.windows(2).map(pitch))?;
    let most_cells = |rows: &[usize]| rows.iter().map(|&row| lines[row].values()).max();
    let parts_two = |&(position, pair): &(usize, &[usize])| {
        let (above, below) = rows.split_at(position + 1);
        let has_other_columns = below.len() > 1
            && most_cells(above).zip(most_cells(below)).is_some_and(|(one, other)| one.abs_diff(other) > 1);
        pitch(pair) > 1.3 * usual && (is_in_doubt || has_other_columns)
    };
    let (_, widest) =
        rows.windows(2).enumerate().skip(1).filter(parts_two).max_by(|a, b| pitch(a.1).total_cmp(&pitch(b.1)))?;
    let is_a_title =
        |line: &&Line| line.clauses().len() == 1 && line.0[0].area.x.from < lines[widest[1]].0[0].area.x.to;
    let first_below = widest[0] + 1 + lines[widest[0] + 1..widest[1]].iter().take_while(is_a_title).count();
    let (upper, lower) = (lines[widest[0]].area().y.to, lines[first_below].area().y.from);
    (upper < lower).then_some((upper, lower))
}

fn parted(layout: &Layout, area: Area, is_ruled: bool, depth: usize) -> Vec<Table> {
    let Some(table) = table_in(layout, area, is_ruled) else { return Vec::new() };
    let [left, top, right, bottom] = area.edges();
    let beside = upright_seam(layout, &table, is_ruled)
        .map(|x| [Area::new(left, top, x, bottom), Area::new(x, top, right, bottom)]);
    let under = || {
        let (upper, lower) = level_seam(layout, area, table.doubt.is_some()).filter(|_| !is_ruled)?;
        Some([Area::new(left, top, right, upper), Area::new(left, lower, right, bottom)])
    };
    let Some(halves) = beside.or_else(under).filter(|_| depth < DEEPEST_PARTING) else { return vec![table] };
    let tight = |half: Area| {
        Area::around(layout.lines_in(half).iter().map(|line| line.area())).filter(|_| !is_ruled).unwrap_or(half)
    };
    let [first, second] = halves.map(|half| parted(layout, tight(half), is_ruled, depth + 1));
    if first.is_empty() || second.is_empty() { vec![table] } else { first.into_iter().chain(second).collect() }
}

/// The tables in an area.
pub(super) fn tables_in(layout: &Layout, area: Area, is_ruled: bool) -> Vec<Table> {
    parted(layout, area, is_ruled, 0)
}

/// From the top, and from the left among tables that start at about one height.
pub(super) fn sort_for_reading(tables: &mut [Table]) {
    tables.sort_by(|a, b| a.shape.area.y.from.total_cmp(&b.shape.area.y.from));
    let are_level = |a: &Table, b: &Table| b.shape.area.y.from - a.shape.area.y.from < 2.0 * a.shape.text_size;
    for level in tables.chunk_by_mut(|a, b| are_level(a, b) && !a.shape.area.x.meets(b.shape.area.x)) {
        level.sort_by(|a, b| a.shape.area.x.from.total_cmp(&b.shape.area.x.from));
    }
}
