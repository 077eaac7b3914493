//! Tables whose openings run down a column: long tables, and wide ones with a column for each valve.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::Harvest;
use super::grouping::build;
use super::plan::Plan;
use super::series::Series;
use crate::Error;
use crate::label::{Label, Role};
use crate::number::parse;
use crate::sheet::{Row, Rows};
use crate::table::is_set_aside;

/// Consecutive rows that describe their valve in the same words.
pub(super) struct Run {
    /// Empty if the rows leave it blank.
    pub name: String,
    /// The place and number of the first row.
    pub offset: usize,
    pub row: usize,
    /// One for each of the plan's tracks.
    pub series: SmallVec<[Series; 1]>,
}

pub(super) type Group = SmallVec<[Run; 1]>;

#[derive(Default)]
struct Piece {
    groups: Vec<Group>,
    asides: Vec<(usize, String)>,
    fault: Option<Error>,
}

pub(super) fn read(plan: &Plan) -> Result<Harvest, Error> {
    let mut pieces = plan.table.sheet.in_pieces(&plan.table.body, |rows| read_piece(plan, rows));
    let mut harvest = Harvest::default();
    for piece in &mut pieces {
        piece.fault.take().map_or(Ok(()), Err)?;
        harvest.asides.append(&mut piece.asides);
    }
    gather(&mut pieces);
    let build_piece = |piece: Piece| {
        let mut part = Harvest { curves: Vec::with_capacity(piece.groups.len()), ..Harvest::default() };
        piece.groups.into_iter().filter(|group| !group.is_empty()).for_each(|group| build(plan, group, &mut part));
        part
    };
    let parts: Vec<Harvest> = pieces.into_par_iter().map(build_piece).collect();
    harvest.curves.reserve(parts.iter().map(|part| part.curves.len()).sum());
    for part in parts {
        harvest.curves.extend(part.curves);
        harvest.failures.extend(part.failures);
        harvest.varying.extend(part.varying);
    }
    harvest.varying.sort_unstable();
    harvest.varying.dedup();
    Ok(harvest)
}

fn read_piece<'a>(plan: &Plan<'a>, rows: &mut Rows<'a>) -> Piece {
    let table = plan.table;
    let described: Vec<usize> = [plan.name, plan.quantity, plan.opening_unit]
        .into_iter()
        .flatten()
        .chain(plan.attributes.iter().copied())
        .collect();
    let mut piece = Piece::default();
    let mut open = vec![Series::default(); plan.tracks.len()];
    let (mut row, mut first) = (Row::default(), None::<Row>);
    let mut close = |first: &Row, open: &mut [Series]| {
        let name = plan.name.map_or("", |column| first.text(column));
        // A no-break space looks like any other, and must not make a second valve.
        let name = if name.is_ascii() { name.to_owned() } else { name.replace(char::is_whitespace, " ") };
        let series = open.iter_mut().map(Series::take).collect();
        piece.groups.push(Group::from_buf([Run { name, offset: first.offset, row: first.number, series }]));
    };
    while rows.advance(&mut row) {
        if row.cells.is_empty() {
            continue;
        }
        let opening = row.text(plan.tracks[0].openings);
        // Most rows are plainly data, and are spared the closer look.
        let plain = opening.bytes().all(|byte| byte.is_ascii_digit() || b".,%".contains(&byte))
            && !opening.is_empty()
            && !is_set_aside(row.text(0))
            && (row.cells.len() >= table.columns.len()
                || first.as_ref().is_some_and(|first| first.text(0) == row.text(0)));
        if !plain && is_aside(plan, &row) {
            if !table.is_header(&row) {
                piece.fault = piece.fault.or_else(|| foreign_header(plan, &row));
                piece.asides.push((row.number, row.line()));
            }
            continue;
        }
        // A blank cell repeats the one above, as under a merged cell.
        let continues = |first: &Row| {
            described.iter().all(|&column| row.text(column) == first.text(column) || row.text(column).is_empty())
        };
        let starts_run = !first.as_ref().is_some_and(continues);
        if let Some(first) = first.as_ref().filter(|_| starts_run) {
            close(first, &mut open);
        }
        let too_wide = if row.cells.len() > table.columns.len() { table.check_width(&row).err() } else { None };
        for (series, track) in open.iter_mut().zip(&plan.tracks) {
            match &too_wide {
                Some(error) => series.fail(error.clone()),
                None => series.read_point(table, &row, track.openings, track.column),
            }
        }
        if starts_run {
            std::mem::swap(first.get_or_insert_default(), &mut row);
        }
    }
    if let Some(first) = first {
        close(&first, &mut open);
    }
    piece
}

fn is_aside(plan: &Plan, row: &Row) -> bool {
    let opening = row.text(plan.tracks[0].openings);
    // Under columns of valves, a row such as `Kvs` or `Weight` describes them and is no opening.
    let describes = plan.tracks.len() > 1
        && plan.tracks[1].role == Role::Value
        && parse(opening).is_none()
        && Label::new(opening).role().is_some();
    describes || plan.table.is_aside(row, plan.tracks.iter().flat_map(|track| [track.openings, track.column]))
}

/// A second header inside a sheet too large to be searched for tables: the rows below it would be misread.
fn foreign_header(plan: &Plan, row: &Row) -> Option<Error> {
    let has = |role| {
        row.cells
            .iter()
            .any(|cell| cell.text.len() < 25 && Label::new(&cell.text).role().is_some_and(|own| own.0 == role))
    };
    let is_header = plan.table.sheet.text.len() > crate::finder::LARGE_SHEET && has(Role::Opening) && has(Role::Value);
    is_header.then(|| {
        Error::unclear("a different header starts here; in a file this large, put each table in a file of its own")
            .at_row(row.number)
    })
}

/// Moves each run to the group of the first run of its name. A blank name continues the one before.
fn gather(pieces: &mut [Piece]) {
    let count = pieces.iter().map(|piece| piece.groups.len()).sum();
    let mut homes = foldhash::HashMap::with_capacity_and_hasher(count, Default::default());
    let (mut moves, mut current) = (Vec::new(), None);
    for (number, piece) in pieces.iter().enumerate() {
        for (index, group) in piece.groups.iter().enumerate() {
            let (here, name) = ((number, index), group[0].name.as_str());
            let home = current.filter(|_| name.is_empty()).unwrap_or_else(|| *homes.entry(name).or_insert(here));
            moves.extend((home != here).then_some((here, home)));
            current = Some(home);
        }
    }
    for (from, to) in moves {
        let runs = std::mem::take(&mut pieces[from.0].groups[from.1]);
        pieces[to.0].groups[to.1].extend(runs);
    }
}
