//! Layouts that save paper, turned into those of a spreadsheet: a long table that is folded, and Kv and Cv in one table.

use super::table::SpanningCell;
use crate::ValueKind;
use crate::vocabulary::number::{is_gap, is_numeric, parse};
use crate::vocabulary::{Label, Word};

/// No table that is laid out by hand has more places.
const MOST_PLACES: usize = 20_000;
const MOST_HEADER_ROWS: usize = 3;
/// A Cv over its Kv is 1.156, but for the rounding of both.
const CV_OVER_KV: std::ops::RangeInclusive<f64> = 1.08..=1.25;

/// Row by row, with a merged cell in each place that it covers.
type Rows = Vec<Vec<SpanningCell>>;

/// The number of rows and of columns.
pub(super) fn extent(cells: &[SpanningCell]) -> (usize, usize) {
    cells.iter().fold((0, 0), |most, cell| (most.0.max(cell.rows.end), most.1.max(cell.columns.end)))
}

fn transposed(rows: &Rows) -> Rows {
    (0..rows.first().map_or(0, Vec::len)).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect()
}

fn number(cell: &SpanningCell) -> Option<f64> {
    parse(&cell.text).filter(|_| is_numeric(&cell.text)).map(|number| number.value)
}

/// Blocks side by side under one header, whose first columns go on from each other, set under each other.
fn unfolded(rows: &Rows) -> Option<Rows> {
    let (header, body) = rows.split_first()?;
    let period = 1 + header.iter().skip(1).position(|cell| cell.text == header[0].text)?;
    let repeats = header.len() % period == 0 && header.iter().zip(&header[period..]).all(|(a, b)| a.text == b.text);
    let blocks = (0..header.len())
        .step_by(period)
        .flat_map(|start| body.iter().map(move |row| &row[start..row.len().min(start + period)]));
    let filled: Rows = blocks.filter(|row| row.iter().any(|cell| !cell.text.is_empty())).map(<[_]>::to_vec).collect();
    let openings: Vec<f64> = filled.iter().map(|row| number(&row[0])).collect::<Option<_>>()?;
    let goes_on = period > 1 && repeats && !header[0].text.is_empty() && openings.is_sorted_by(|a, b| a < b);
    goes_on.then(|| [header[..period].to_vec()].into_iter().chain(filled).collect())
}

/// `Kv` or `Cv`, if a header is that and no more.
fn unit_of(cell: &SpanningCell) -> Option<ValueKind> {
    let label = Label::new(&cell.text);
    label.value_kinds().next().filter(|_| label.is(Word::Kv | Word::Cv) && !label.has(Word::Rated))
}

/// A column of Kv and one of Cv for each opening, as a row of each for every valve.
fn with_a_row_for_each_unit(rows: &Rows) -> Option<Rows> {
    let head = &rows[..rows.len().min(MOST_HEADER_ROWS)];
    let of_units = head.iter().position(|row| row.iter().filter_map(unit_of).count() > 3)?;
    let start = rows[of_units].iter().position(|cell| unit_of(cell).is_some())?;
    let end = start + rows[of_units][start..].iter().take_while(|cell| unit_of(cell).is_some()).count();
    let has_openings =
        |row: &Vec<SpanningCell>| row[start..end].iter().all(|cell| Label::new(&cell.text).as_opening().is_some());
    let of_openings = head[..head.len().min(of_units + 2)].iter().position(has_openings)?;
    let (first, second): (Vec<usize>, Vec<usize>) =
        (start..end).partition(|&column| unit_of(&rows[of_units][column]) == unit_of(&rows[of_units][start]));
    let openings =
        |columns: &[usize]| columns.iter().map(|&column| rows[of_openings][column].text.as_str()).collect::<Vec<_>>();
    let has_one_other_unit =
        second.iter().all(|&column| unit_of(&rows[of_units][column]) == unit_of(&rows[of_units][second[0]]));
    if openings(&first) != openings(&second) || !has_one_other_unit {
        return None;
    }
    let with = |row: &Vec<SpanningCell>, unit: SpanningCell, columns: &[usize]| {
        let values = columns.iter().map(|&column| row[column].clone());
        row[..start].iter().cloned().chain([unit]).chain(values).chain(row[end..].iter().cloned()).collect::<Vec<_>>()
    };
    let (header, body) = rows.split_at(of_units.max(of_openings) + 1);
    let header = header
        .iter()
        .enumerate()
        .filter(|row| row.0 != of_units)
        .map(|(_, row)| with(row, SpanningCell::default(), &first));
    let both = |row| [&first, &second].map(|columns| with(row, rows[of_units][columns[0]].clone(), columns));
    Some(header.chain(body.iter().flat_map(both)).collect())
}

/// The two figures of `12.3 (10.6)`, `12.3 / 10.6` or two lines.
fn pair_in(text: &str) -> Option<[&str; 2]> {
    let halves = |separator: char| {
        text.split_once(separator).map(|(one, other)| [one.trim(), other.trim().trim_end_matches([')', ']'])])
    };
    let is_a_pair = |pair: &[&str; 2]| pair.iter().all(|half| is_numeric(half) || is_gap(half)) && !is_numeric(text);
    ['(', '[', '/', ';', ' '].into_iter().filter_map(halves).find(is_a_pair)
}

/// Cells that have both Kv and Cv, as a row of each. The text has to name both, and the figures to show which is which.
fn with_pairs_parted(rows: &Rows, titles: &[SpanningCell]) -> Option<Rows> {
    let names_both =
        |cell: &SpanningCell| [Word::Kv, Word::Cv].into_iter().all(|word| Label::new(&cell.text).has(word));
    let is_of_pairs = |row: &Vec<SpanningCell>| {
        2 * row.iter().filter(|cell| !is_gap(&cell.text) && pair_in(&cell.text).is_some()).count() >= row.len()
    };
    let top = rows.iter().position(is_of_pairs).filter(|&top| top > 0)?;
    let start =
        rows[top..].iter().filter_map(|row| row.iter().skip(1).position(|cell| pair_in(&cell.text).is_some())).min()?
            + 1;
    let ratio = |cell: &SpanningCell| {
        pair_in(&cell.text).and_then(|[one, other]| Some(parse(one)?.value / parse(other)?.value))
    };
    let ratios: Vec<f64> = rows[top..].iter().flat_map(|row| &row[start..]).filter_map(ratio).collect();
    let most = |is_such: fn(f64) -> bool| 3 * ratios.iter().filter(|&&ratio| is_such(ratio)).count() > 2 * ratios.len();
    let units = match () {
        _ if !titles.iter().chain(rows.iter().flatten()).any(names_both) => return None,
        _ if most(|ratio| CV_OVER_KV.contains(&ratio)) => ["Cv", "Kv"],
        _ if most(|ratio| CV_OVER_KV.contains(&(1.0 / ratio))) => ["Kv", "Cv"],
        _ => return None,
    };
    let lead = if names_both(&rows[top][start - 1]) { start - 1 } else { start };
    let with = |row: &Vec<SpanningCell>, half: Option<usize>| {
        let value = |cell: &SpanningCell| match half.zip(pair_in(&cell.text)) {
            Some((half, pair)) => SpanningCell { text: pair[half].to_owned(), ..cell.clone() },
            // A lone figure among pairs could be in either unit, so it must not read as a number.
            None if half.is_some() && is_numeric(&cell.text) => {
                SpanningCell { text: format!("only {}", cell.text), ..cell.clone() }
            }
            None => cell.clone(),
        };
        let unit = SpanningCell::line(half.map_or("", |half| units[half]));
        row[..lead].iter().cloned().chain([unit]).chain(row[start..].iter().map(value)).collect::<Vec<_>>()
    };
    let parted = |(index, row)| {
        if index >= top && is_of_pairs(row) {
            vec![with(row, Some(0)), with(row, Some(1))]
        } else {
            vec![with(row, None)]
        }
    };
    Some(rows.iter().enumerate().flat_map(parted).collect())
}

/// The cells as they are, unless they have one of these layouts.
pub(super) fn plainer(cells: Vec<SpanningCell>, titles: &[SpanningCell]) -> Vec<SpanningCell> {
    let (height, width) = extent(&cells);
    if height < 2 || width < 2 || height * width > MOST_PLACES {
        return cells;
    }
    let mut rows: Rows = vec![vec![SpanningCell::default(); width]; height];
    for cell in cells.iter().rev() {
        let columns = if cell.columns == (0..width) { 0..1 } else { cell.columns.clone() };
        rows[cell.rows.clone()].iter_mut().for_each(|row| row[columns.clone()].fill(cell.clone()));
    }
    let plainer = unfolded(&rows)
        .or_else(|| unfolded(&transposed(&rows)).map(|down| transposed(&down)))
        .or_else(|| with_a_row_for_each_unit(&rows))
        .or_else(|| with_pairs_parted(&rows, titles));
    let of_row = |(row, cells): (usize, Vec<SpanningCell>)| {
        cells.into_iter().enumerate().map(move |(column, cell)| SpanningCell {
            rows: row..row + 1,
            columns: column..column + 1,
            ..cell
        })
    };
    plainer.map_or(cells, |rows| rows.into_iter().enumerate().flat_map(of_row).collect())
}
