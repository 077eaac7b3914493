//! Tables whose openings run down a column: long tables, and wide ones with a column for each valve.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::found::Found;
use super::grouping::{Group, Run, build, factor};
use super::named_openings::named_opening;
use super::pile::Pile;
use super::plan::Plan;
use super::points::Points;
use super::quantity::factor_word;
use crate::format::{Row, Rows, Sheet, Span};
use crate::hash::hash_of;
use crate::table::{Exceptions, is_set_aside};
use crate::vocabulary::number::parse;
use crate::vocabulary::{FoldedName, Label, Word, share_open};

#[derive(Default)]
struct Piece {
    groups: Vec<Group>,
    exceptions: Exceptions,
}

/// The number of a piece, and of a group in it.
type Home = (usize, usize);

/// `sheet` is the table's, or a slice of the same file.
pub(super) fn read(plan: &Plan, sheet: &Sheet, rows: &Span) -> Found {
    let mut pieces = sheet.in_pieces(rows, |rows| read_piece(plan, sheet, rows));
    if is_cut_under_a_merged_cell(plan, sheet, &pieces) {
        pieces = vec![read_piece(plan, sheet, &mut sheet.rows(rows))];
    }
    let mut found = Found::default();
    pieces.iter_mut().for_each(|piece| found.exceptions.append(std::mem::take(&mut piece.exceptions)));
    for (first, other) in gather(&mut pieces, &mut found.name_hashes) {
        found.joined_names.extend(join_spellings(plan, sheet, &mut pieces, first, other));
    }
    let build_piece = |piece: Piece| {
        let mut numbers = places_for_numbers(plan, &plan.described());
        let mut part = Found { curves: Pile::with_capacity(piece.groups.len()), ..Found::default() };
        piece
            .groups
            .into_iter()
            .filter(|group| !group.is_empty())
            .for_each(|group| build(plan, sheet, group, &mut numbers, &mut part));
        part
    };
    found.gather(pieces.into_par_iter().map(build_piece).collect());
    found
}

/// Whether a row carries on the run that `first` began. A blank cell repeats the one above, as under a merged cell.
#[inline]
fn continues(described: &[usize], first: &Row, row: &Row) -> bool {
    described.iter().all(|&column| row.text(column) == first.text(column) || row.text(column).is_empty())
}

/// Whether a piece starts inside a run, at a row that does not say all that the run's first row says.
fn is_cut_under_a_merged_cell(plan: &Plan, sheet: &Sheet, pieces: &[Piece]) -> bool {
    let described = plan.described();
    let first_row = |group: &Group| sheet.row_at(group[0].offset, *group[0].rows.start());
    let ends = || pieces.iter().filter_map(|piece| piece.groups.first().zip(piece.groups.last()));
    ends().zip(ends().skip(1)).any(|((_, above), (below, _))| {
        let (above, below) = (first_row(above), first_row(below));
        continues(&described, &above, &below) && !continues(&described, &below, &above)
    })
}

/// Ends the run that `first` began, with the points that have been read since.
fn close(plan: &Plan, first: &Row, last_row: usize, open: &mut [Points]) -> Group {
    let name = plan.name.map_or("", |column| first.text(column));
    // A no-break space looks like any other, and must not make a second valve.
    let name = if name.is_ascii() { name.to_owned() } else { name.replace(char::is_whitespace, " ") };
    let points = open.iter_mut().map(Points::take).collect();
    SmallVec::from_buf([Run { name, offset: first.offset, rows: first.number..=last_row, points }])
}

/// A place for each column that holds openings or values. There are none if one of those also describes its valve.
fn places_for_numbers(plan: &Plan, described: &[usize]) -> Vec<Option<f64>> {
    let mut places = vec![None; plan.table.columns.len()];
    for column in plan.number_columns.iter().flat_map(|source| [source.openings, source.column]) {
        let describes = described.contains(&column) || [plan.size, plan.full_travel].contains(&Some(column));
        match places.get_mut(column).filter(|_| !describes) {
            Some(place) => *place = Some(0.0),
            None => return Vec::new(),
        }
    }
    places
}

fn read_piece<'a>(plan: &Plan<'a>, sheet: &'a Sheet, rows: &mut Rows<'a>) -> Piece {
    let (table, described) = (plan.table, plan.described());
    let mut piece = Piece::default();
    let mut open = vec![Points::default(); plan.number_columns.len()];
    let (mut row, mut first, mut last_row) = (Row::default(), None::<Row>, 0);
    let mut numbers = places_for_numbers(plan, &described);
    let add_points = |open: &mut [Points], numbers: &[Option<f64>]| {
        for (points, source) in open.iter_mut().zip(&plan.number_columns) {
            points.x.push(numbers[source.openings].unwrap_or_default());
            points.y.push(numbers[source.column].unwrap_or_default());
        }
    };
    while let Some(mut has_its_numbers) = rows.advance_keeping_numbers(&mut row, &mut numbers) {
        // Any other row is judged, and perhaps quoted, by all its text.
        let is_ordinary = || row.cells.len() <= table.columns.len() && row.check_size().is_ok();
        if has_its_numbers && !(is_ordinary() && is_plainly_data(plan, &row, None)) {
            (row, has_its_numbers) = (sheet.row_at(row.offset, row.number), false);
        }
        let is_data = || has_its_numbers || is_plainly_data(plan, &row, first.as_ref()) || !is_aside(plan, &row);
        if !table.admits(&row, &mut piece.exceptions, is_data) {
            continue;
        }
        let starts_run = !first.as_ref().is_some_and(|first| continues(&described, first, &row));
        if let Some(first) = first.as_ref().filter(|_| starts_run) {
            piece.groups.push(close(plan, first, last_row, &mut open));
        }
        if has_its_numbers {
            add_points(&mut open, &numbers);
        } else {
            let too_wide = if row.cells.len() > table.columns.len() { table.check_width(&row).err() } else { None };
            for (points, source) in open.iter_mut().zip(&plan.number_columns) {
                match &too_wide {
                    Some(error) => points.fail(error.clone()),
                    None => points.read_point(table, &row, source.openings, source.column),
                }
            }
        }
        // Rows that differ from this one only in their numbers are data as it is, and carry its run on.
        let is_whole = row.cells.len() == table.columns.len();
        let starts_as_its_run = starts_run || first.as_ref().is_some_and(|first| first.text(0) == row.text(0));
        let is_plain =
            is_whole || (row.cells.len() < table.columns.len() && starts_as_its_run && numbers.first() == Some(&None));
        let add_repeat = |numbers: &[Option<f64>]| add_points(&mut open, numbers);
        let may_repeat = is_plain && !numbers.is_empty();
        let repeats =
            if may_repeat { rows.advance_over_repeats(&mut numbers, || table.sheet.decimal(), add_repeat) } else { 0 };
        last_row = row.number + repeats;
        piece.exceptions.saw_data(last_row);
        if starts_run {
            std::mem::swap(first.get_or_insert_default(), &mut row);
        }
    }
    piece.groups.extend(first.map(|first| close(plan, &first, last_row, &mut open)));
    // Shrinking in place would not give the spare half back.
    let mut exact = Vec::with_capacity(piece.groups.len());
    exact.append(&mut piece.groups);
    piece.groups = exact;
    piece
}

/// Most rows are spared a closer look. `first` is the row that began the current run.
#[inline]
fn is_plainly_data(plan: &Plan, row: &Row, first: Option<&Row>) -> bool {
    let opening = row.text(plan.number_columns[0].openings);
    let is_a_number =
        !opening.is_empty() && opening.bytes().all(|byte| byte.is_ascii_digit() || b".,%".contains(&byte));
    let starts_alike = first.is_some_and(|first| first.text(0) == row.text(0));
    is_a_number && (starts_alike || (row.cells.len() >= plan.table.columns.len() && !is_set_aside(row.text(0))))
}

fn is_aside(plan: &Plan, row: &Row) -> bool {
    let opening = row.text(plan.number_columns[0].openings);
    let is_a_word = parse(opening).is_none() && share_open(opening).is_none();
    if is_a_word && named_opening(opening).is_some() {
        return plan.table.is_header(row);
    }
    // Under columns of valves, a row such as `DN` or `Weight` describes them and is no opening.
    let describes = || {
        let label = Label::new(opening);
        (label.role().is_some() || label.has(Word::Dimension | Word::OtherQuantity)) && factor_word(opening).is_none()
    };
    (is_a_word && plan.valve_columns > 1 && describes())
        || plan.table.is_aside(row, plan.number_columns.iter().flat_map(|source| [source.openings, source.column]))
}

/// For each group, whether another may have its name. Sorted hashes take a sixth of the memory of a map of all names.
fn may_recur(pieces: &[Piece], name_hashes: &mut Vec<u64>) -> Vec<Vec<bool>> {
    let hash = |name: &str| hash_of(FoldedName(name));
    let of_piece = |piece: &Piece| piece.groups.iter().map(|group| hash(&group[0].name)).collect();
    let hashes: Vec<Vec<u64>> = pieces.par_iter().map(of_piece).collect();
    let mut sorted = hashes.concat();
    sorted.par_sort_unstable();
    let repeated: HashSet<u64> = sorted.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
    let blank = hash("");
    sorted.dedup();
    sorted.retain(|&hash| hash != blank);
    *name_hashes = sorted;
    hashes.into_iter().map(|piece| piece.iter().map(|hash| repeated.contains(hash)).collect()).collect()
}

/// Moves each run to the group of the first run of its name. A blank name continues the one before.
/// Gives the pairs of groups whose names differ only in their spelling.
fn gather(pieces: &mut [Piece], name_hashes: &mut Vec<u64>) -> Vec<(Home, Home)> {
    let recurring = may_recur(pieces, name_hashes);
    let mut homes = HashMap::<FoldedName, (Home, &str)>::default();
    let mut respelt = HashMap::<&str, Home>::default();
    let (mut moves, mut pairs, mut current) = (Vec::new(), Vec::new(), None);
    for (number, piece) in pieces.iter().enumerate() {
        for (index, group) in piece.groups.iter().enumerate() {
            let (here, name) = ((number, index), group[0].name.as_str());
            let known = if name.is_empty() { current } else { (!recurring[number][index]).then_some(here) };
            let home = known.unwrap_or_else(|| match *homes.entry(FoldedName(name)).or_insert((here, name)) {
                (home, spelling) if spelling == name => home,
                (home, _) => *respelt.entry(name).or_insert_with(|| {
                    pairs.push((home, here));
                    here
                }),
            });
            moves.extend((home != here).then_some((here, home)));
            current = Some(home);
        }
    }
    for (from, to) in moves {
        let runs = std::mem::take(&mut pieces[from.0].groups[from.1]);
        pieces[to.0].groups[to.1].extend(runs);
    }
    pairs
}

/// Makes one valve of two spellings of a name, unless they both have a value at some opening. Gives the two names.
fn join_spellings(
    plan: &Plan,
    sheet: &Sheet,
    pieces: &mut [Piece],
    first: Home,
    other: Home,
) -> Option<(String, String)> {
    let openings = |home: Home| {
        let holds_values = |run: &&Run| factor(plan, &sheet.row_at(run.offset, *run.rows.start())).is_none();
        let runs = pieces[home.0].groups[home.1].iter().filter(holds_values);
        runs.flat_map(|run| &run.points[0].x).map(|x| x.to_bits()).collect::<HashSet<u64>>()
    };
    if !openings(first).is_disjoint(&openings(other)) {
        return None;
    }
    let runs = std::mem::take(&mut pieces[other.0].groups[other.1]);
    let group = &mut pieces[first.0].groups[first.1];
    let names = (group[0].name.clone(), runs[0].name.clone());
    group.extend(runs);
    group.sort_by_key(|run| run.offset);
    Some(names)
}
