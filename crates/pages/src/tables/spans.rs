//! Merged cells: those that rules show, and those that show only by where their text stands.

use std::ops::Range;

use super::Doubt;
use super::grid::Grid;
use super::phrases::{Kind, kind_of};
use crate::geometry::Extent;
use crate::groups::Groups;
use crate::rules::between;

fn way(extents: &[Extent], before: usize) -> Extent {
    Extent::between(extents[before].middle(), extents[before + 1].middle())
}

impl Grid {
    fn is_walled_after(&self, row: usize, column: usize) -> bool {
        self.rules.has_upright(way(&self.columns, column), self.rows[row].middle())
    }

    fn is_ruled_under(&self, row: usize, column: usize) -> bool {
        self.rules.has_level(way(&self.rows, row), self.columns[column].middle())
    }

    fn is_blank(&self, rows: &Range<usize>, columns: &Range<usize>, but_for: usize) -> bool {
        self.indices_in(rows, columns).iter().all(|&index| index == but_for)
    }
}

/// A figure that reaches over two columns is a merged cell only where rules show that.
pub(super) fn check_figures(grid: &mut Grid, header_rows: usize) {
    let is_unruled = |column: usize| (0..grid.rows.len()).all(|row| !grid.is_walled_after(row, column));
    let body = grid.cells.iter().filter(|cell| cell.rows.end >= header_rows && kind_of(&cell.text) == Kind::Figure);
    let mut straddling = body.filter(|cell| (cell.columns.start..cell.columns.end - 1).any(is_unruled));
    if let Some(text) = straddling.next().map(|cell| cell.text.clone()) {
        grid.doubt(Doubt::BetweenColumns(text));
    }
}

/// Where a rule parts other rows or columns and is missing here, the cells on its two sides are one.
pub(super) fn merge_by_rules(grid: &mut Grid, header_rows: usize) {
    let (height, width) = (grid.rows.len(), grid.columns.len());
    let mut groups = Groups::new(height * width);
    for column in 0..width - 1 {
        let open: Vec<usize> = (0..height).filter(|&row| !grid.is_walled_after(row, column)).collect();
        let ruled_elsewhere = open.iter().filter(|_| open.len() < height);
        ruled_elsewhere.for_each(|row| groups.link(row * width + column, row * width + column + 1));
    }
    for row in 0..height - 1 {
        let open: Vec<usize> = (0..width).filter(|&column| !grid.is_ruled_under(row, column)).collect();
        let ruled_elsewhere = open.iter().filter(|_| open.len() < width);
        ruled_elsewhere.for_each(|column| groups.link(row * width + column, (row + 1) * width + column));
    }
    for places in groups.into_lists().into_iter().filter(|places| places.len() > 1) {
        let (first, last) = (places[0], places[places.len() - 1]);
        let (rows, columns) = (first / width..last / width + 1, first % width..last % width + 1);
        let inside = grid.indices_in(&rows, &columns);
        let lies_within = |&index: &usize| {
            let cell = &grid.cells[index];
            rows.start <= cell.rows.start
                && cell.rows.end <= rows.end
                && columns.start <= cell.columns.start
                && cell.columns.end <= columns.end
        };
        let is_a_rectangle =
            rows.len() * columns.len() == places.len() && places.iter().all(|place| columns.contains(&(place % width)));
        let Some((&main, others)) = inside.split_first().filter(|_| is_a_rectangle && inside.iter().all(lies_within))
        else {
            continue;
        };
        let follows_as_a_line = |pair: &[usize]| {
            let (upper, lower) = (&grid.cells[pair[0]], &grid.cells[pair[1]]);
            let is_near = lower.area.y.from - upper.area.y.to < 0.7 * lower.area.y.length().min(upper.area.y.length());
            is_near
                && upper.area.x.meets(lower.area.x)
                && [upper, lower].iter().any(|cell| kind_of(&cell.text) == Kind::Words)
        };
        // A column that has no rule in all its length has a label for each row.
        let is_all_of_the_body = rows.start <= header_rows && rows.end == height;
        let are_lines_of_one_text =
            inside.windows(2).all(follows_as_a_line) && (others.is_empty() || !is_all_of_the_body);
        // Shading leaves edges out, so that a figure beside a blank can look like a merged cell, but for where it stands.
        let (cell, across) = (&grid.cells[main], grid.columns[columns.start].union(grid.columns[columns.end - 1]));
        let is_central = |own: Extent, all: Extent| (own.middle() - all.middle()).abs() < 0.15 * all.length();
        let fills_the_width = columns == cell.columns || is_central(cell.area.x, across);
        let fills_the_height = rows == cell.rows
            || columns.start == 0
            || is_central(cell.area.y, grid.rows[rows.start].union(grid.rows[rows.end - 1]));
        let is_a_lone_figure =
            kind_of(&cell.text) == Kind::Figure && rows.end > header_rows && !(fills_the_width && fills_the_height);
        if are_lines_of_one_text && !is_a_lone_figure {
            others.iter().for_each(|&other| grid.absorb(main, other));
            grid.spread(main, &rows, &columns);
        }
    }
}

/// The columns that an upper header is over: those of a short rule under it, or else the most that it is the middle of.
fn columns_under(grid: &Grid, index: usize, size: f64) -> Range<usize> {
    let (cell, width) = (&grid.cells[index], grid.columns.len());
    let (row, own) = (cell.rows.end - 1, cell.columns.clone());
    let is_blank = |columns: &Range<usize>| grid.is_blank(&cell.rows, columns, index);
    let underline =
        between(&grid.rules.level, way(&grid.rows, row)).iter().find(|rule| rule.along.holds(cell.area.x.middle()));
    if let Some(rule) = underline {
        let reached = |position: f64| grid.columns.partition_point(|column| column.middle() < position);
        let columns = reached(rule.along.from).min(own.start)..reached(rule.along.to).max(own.end);
        if columns.len() < width && is_blank(&columns) {
            return columns;
        }
    }
    // The only text above a row of openings or sizes is for all of them.
    let is_no_figure = |column: &usize| !grid.is_figure(row + 1, *column);
    let figures = (0..own.start).rfind(is_no_figure).map_or(0, |before| before + 1)
        ..(own.end..width).find(is_no_figure).unwrap_or(width);
    if grid.is_figure(row + 1, own.start)
        && is_blank(&figures)
        && !(figures.start..figures.end - 1).any(|column| grid.is_walled_after(row, column))
    {
        return figures;
    }
    let label = |column: usize| grid.at(row + 1, column).map(|below| &below.text);
    let is_a_group = |columns: &Range<usize>| {
        let repeats =
            columns.clone().any(|column| (columns.start..column).any(|earlier| label(earlier) == label(column)));
        let is_of_one_kind =
            columns.clone().all(|column| grid.is_figure(row + 1, column) == grid.is_figure(row + 1, own.start));
        let is_walled = (columns.start..columns.end - 1).any(|column| grid.is_walled_after(row, column));
        is_blank(columns) && !repeats && is_of_one_kind && !is_walled
    };
    let off_centre = |columns: &Range<usize>| {
        (grid.columns[columns.start].union(grid.columns[columns.end - 1]).middle() - cell.area.x.middle()).abs()
    };
    let pitch = (grid.columns[width - 1].middle() - grid.columns[0].middle()) / (width - 1) as f64;
    let starts = own.start.min(1)..=own.start;
    let mut centred: Vec<Range<usize>> =
        starts.flat_map(|start| (own.end..=width).map(move |end| start..end)).collect();
    centred.retain(|columns| off_centre(columns) < (0.45 * pitch).max(size));
    centred.sort_by(|a, b| b.len().cmp(&a.len()).then(off_centre(a).total_cmp(&off_centre(b))));
    centred.into_iter().find(is_a_group).unwrap_or(own)
}

/// Spreads the upper rows of an unruled header over the columns that they stand for.
pub(super) fn widen_headers(grid: &mut Grid, header_rows: usize, size: f64) {
    /// The search is slow in a wider table, and no table of a valve is one.
    const MOST_COLUMNS: usize = 64;
    let width = grid.columns.len();
    for row in (0..header_rows.min(grid.rows.len()).saturating_sub(1)).rev().filter(|_| width <= MOST_COLUMNS) {
        let mut upper = grid.indices_in(&(row..row + 1), &(0..width));
        upper.retain(|&index| grid.cells[index].rows.end == row + 1 && grid.cells[index].columns.end > 1);
        upper.sort_by_key(|&index| grid.cells[index].columns.start);
        let mut wanted: Vec<Range<usize>> = upper.iter().map(|&index| columns_under(grid, index, size)).collect();
        // Two neighbours that both reach for a column give up as many on their other sides.
        for position in 1..wanted.len() {
            let (own, before) = (grid.cells[upper[position]].columns.clone(), wanted[position - 1].end);
            let excess = before.saturating_sub(wanted[position].start);
            if excess > 0 && before <= own.start {
                wanted[position] = before..(wanted[position].end - excess).max(own.end);
            }
        }
        let is_tiled = wanted.windows(2).all(|pair| {
            pair[0].end == pair[1].start
                || (pair[0].end < pair[1].start && pair[0].len().min(pair[1].len()) == 1 && pair[0].start > 1)
        });
        for (index, columns) in upper.into_iter().zip(wanted).filter(|_| is_tiled) {
            let rows = grid.cells[index].rows.clone();
            if grid.is_blank(&rows, &columns, index) {
                grid.spread(index, &rows, &columns);
            }
        }
    }
    // A header that stands above a blank is its column's own.
    for column in (0..width).filter(|_| header_rows > 1) {
        let is_single = |&index: &usize| grid.cells[index].columns.len() == 1;
        let upper = grid
            .index_at(header_rows - 2, column)
            .filter(is_single)
            .filter(|_| grid.at(header_rows - 1, column).is_none());
        upper.into_iter().for_each(|index| grid.spread(index, &(header_rows - 1..header_rows), &(column..column + 1)));
    }
}

/// The rows of each label, if each stands in the middle of its own and they leave none out.
fn centred_groups(labels: &[Range<usize>], rows: &Range<usize>) -> Option<Vec<Range<usize>>> {
    let mut start = rows.start;
    let group = |label: &Range<usize>| {
        let end = label.end + label.start.checked_sub(start)?;
        Some(std::mem::replace(&mut start, end)..end)
    };
    let groups: Vec<Range<usize>> = labels.iter().map(group).collect::<Option<_>>()?;
    (start == rows.end).then_some(groups)
}

/// Gives a label that stands in the middle of its rows to all of them. Left blank, a row would go to the label above it.
pub(super) fn spread_labels(grid: &mut Grid, header_rows: usize) {
    let (height, width) = (grid.rows.len(), grid.columns.len());
    let is_of_words = |column: &usize| {
        let kinds: Vec<Kind> =
            (header_rows..height).filter_map(|row| grid.at(row, *column)).map(|cell| kind_of(&cell.text)).collect();
        2 * kinds.iter().filter(|&&kind| kind == Kind::Words).count() > kinds.len()
    };
    let last_label_column = (0..width.div_ceil(2)).rfind(is_of_words).unwrap_or(0);
    let has_figures = |row: &usize| (last_label_column + 1..width).any(|column| grid.is_figure(*row, column));
    let data_rows: Vec<usize> = (header_rows..height).filter(has_figures).collect();
    for column in 0..=last_label_column {
        let bands = data_rows.chunk_by(|&a, &b| b == a + 1 && !grid.is_ruled_under(a, column));
        let mut bands: Vec<Range<usize>> = bands.map(|band| band[0]..band[band.len() - 1] + 1).collect();
        // Stripes, or a rule under every row, say nothing of groups.
        if bands.iter().any(|rows| grid.indices_in(rows, &(column..column + 1)).is_empty()) {
            bands = data_rows.chunk_by(|&a, &b| b == a + 1).map(|band| band[0]..band[band.len() - 1] + 1).collect();
        }
        for rows in bands {
            let mut labels = grid.indices_in(&rows, &(column..column + 1));
            labels.sort_by_key(|&index| grid.cells[index].rows.start);
            let own: Vec<Range<usize>> = labels.iter().map(|&index| grid.cells[index].rows.clone()).collect();
            let is_sparse = 3 * own.iter().map(Range::len).sum::<usize>() <= 2 * rows.len();
            if labels.is_empty()
                || grid.at(rows.start, column).is_some()
                || labels.iter().any(|&index| grid.cells[index].columns.len() > 1)
            {
                continue;
            }
            // Where the last column of words says `Cv`, `FL` and so on, each group starts with the same one.
            let first_word = |rows: &Range<usize>| grid.at(rows.start, last_label_column).map(|cell| &cell.text);
            let start_alike = |groups: &Vec<Range<usize>>| {
                column == last_label_column || groups.iter().all(|group| first_word(group) == first_word(&rows))
            };
            match if labels.len() == 1 {
                Some(vec![rows.clone()])
            } else {
                centred_groups(&own, &rows).filter(start_alike)
            } {
                Some(groups) => labels
                    .iter()
                    .zip(groups)
                    .for_each(|(&index, rows)| grid.spread(index, &rows, &(column..column + 1))),
                None if is_sparse => grid.doubt(Doubt::UnclearRows(grid.cells[labels[0]].text.clone())),
                None => {}
            }
        }
    }
}
