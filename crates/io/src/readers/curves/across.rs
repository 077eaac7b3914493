//! Tables with a row for each valve and a column for each opening, and their rows of sizing factors.

use std::ops::Range;

use rayon::prelude::*;
use valvefit_base::say;
use valvefit_characterization::{Factor, Warning};

use super::found::Found;
use super::names::names;
use super::plan::{Plan, Units, only_kind};
use super::points::Points;
use super::quantity::{Quantity, is_unused_quantity, quantity_word};
use super::raw_curve::RawCurve;
use crate::ValueKind;
use crate::format::{Row, Rows, Span};
use crate::table::{Exceptions, Purpose, is_remark, is_set_aside};
use crate::vocabulary::number::{is_gap, is_numeric};
use crate::vocabulary::{FoldedName, Heading, Label, Role, names_another_quantity};

/// What a line of text in the midst of a table says of the rows under it.
#[derive(Clone, Copy)]
enum Section {
    Values(ValueKind),
    /// Torques, weights or the like.
    AnotherQuantity,
}

impl Section {
    fn headed_by(line: &str) -> Option<Self> {
        let kind = only_kind([&Label::new(line)]).map(Self::Values);
        kind.or_else(|| names_another_quantity(line).then_some(Self::AnotherQuantity))
    }
}

/// What was read of a run of rows.
#[derive(Default)]
struct Piece<'a> {
    rows: Vec<ValveRow<'a>>,
    /// Each with the number of the row that heads it.
    sections: Vec<(usize, Section)>,
    /// The same for the lines that name a maker, a series or a trim.
    headings: Vec<(usize, Heading)>,
    exceptions: Exceptions,
}

/// A row of values, or of a factor.
struct ValveRow<'a> {
    /// With only its descriptive cells.
    row: Row<'a>,
    points: Points,
    factors: Vec<(Factor, Points)>,
    warnings: Vec<Warning>,
    /// Whether a cell that names it says torque, weight or the like.
    names_another_quantity: bool,
}

pub(super) fn read(plan: &Plan, rows: &Span) -> Found {
    let (mut found, mut all, mut sections, mut headings) = (Found::default(), Vec::new(), Vec::new(), Vec::new());
    for piece in plan.table.sheet.in_pieces(rows, |rows| read_piece(plan, rows)) {
        all.extend(piece.rows);
        sections.extend(piece.sections);
        headings.extend(piece.headings);
        found.exceptions.append(piece.exceptions);
    }
    let section_of = |row: &Row| {
        sections[..sections.partition_point(|section| section.0 < row.number)].last().map(|section| section.1)
    };
    carry_headings_down(&mut headings);
    fill_merged_cells(plan, &mut all);
    let is_of_no_use = |valve: &mut ValveRow| {
        let quantity = plan.quantity.map(|column| valve.row.text(column)).filter(|text| !text.is_empty());
        let is_in_another_section = matches!(section_of(&valve.row), Some(Section::AnotherQuantity));
        quantity.map_or(is_in_another_section || valve.names_another_quantity, is_unused_quantity)
    };
    for valve in all.extract_if(.., is_of_no_use) {
        found.exceptions.pass_over_row(&valve.row, say::is_another_quantity());
    }
    let valves = attach_factors(plan, all, &mut found.exceptions);
    let names = names(plan, &valves.iter().map(|valve| &valve.row).collect::<Vec<_>>());
    let finish = |mut found: Found, (valve, name): (ValveRow, String)| {
        let ValveRow { row, points, factors, warnings, .. } = valve;
        let units = match section_of(&row) {
            Some(Section::Values(kind)) => Units { value: Some(kind), ..plan.step_units },
            _ => plan.step_units,
        };
        let rows = [row.number..=row.number];
        RawCurve { factors, warnings, ..RawCurve::new(name, &row, &rows, points, units) }.finish(plan, &mut found);
        if !headings.is_empty() {
            let heading = headings[..headings.partition_point(|heading| heading.0 < row.number)].last();
            found.sections.resize(found.curves.len(), heading.map(|heading| heading.1.clone()).unwrap_or_default());
        }
        found
    };
    found.gather(valves.into_par_iter().zip(names).fold(Found::default, finish).collect());
    found
}

/// A maker holds up to the next maker, and a series up to the next maker or series.
fn carry_headings_down(headings: &mut [(usize, Heading)]) {
    let mut above = Heading::default();
    for (_, heading) in headings {
        if heading.maker.is_none() {
            heading.maker = above.maker;
            heading.stated_series = heading.stated_series.take().or(above.stated_series);
        }
        above = heading.clone();
    }
}

fn is_data(plan: &Plan, row: &Row) -> bool {
    let (table, steps) = (plan.table, || plan.steps.iter().map(|step| step.0));
    // Another header of openings looks like data, but for its corner.
    let has_the_corner = table
        .header
        .last()
        .is_some_and(|header| !row.text(0).is_empty() && header.text(0) == row.text(0) && !is_numeric(row.text(0)));
    let is_ordinary = steps().all(|column| is_numeric(row.text(column))) && !is_set_aside(row.text(0));
    !has_the_corner && !table.is_header(row) && (is_ordinary || !table.is_aside(row, steps()))
}

fn read_piece<'a>(plan: &Plan<'a>, rows: &mut Rows<'a>) -> Piece<'a> {
    let (table, described) = (plan.table, plan.described().into_iter().max().map_or(0, |last| last + 1));
    let (mut piece, mut row, mut points) = (Piece::default(), Row::default(), Points::default());
    // In a column of remarks or of actuators, such a word describes the valve.
    let is_naming = |&column: &usize| {
        let described = &table.columns[column];
        described.texts > 0
            && (described.labels.is_empty()
                || [plan.name, plan.size, Some(0)].contains(&Some(column))
                || described.is(Role::Quantity))
    };
    let naming: Vec<usize> = plan.described().into_iter().filter(is_naming).collect();
    while rows.advance(&mut row) {
        let is_data = is_data(plan, &row);
        let is_a_line_of_text = || !is_remark(&row) && !row.filled().any(|column| is_numeric(row.text(column)));
        if !is_data && is_a_line_of_text() && !table.is_header(&row) {
            let line = row.line();
            piece.sections.extend(Section::headed_by(&line).map(|section| (row.number, section)));
            if let Some(heading) = Heading::of_a_section(&line) {
                piece.headings.push((row.number, heading));
                piece.exceptions.saw_other_row();
                piece.exceptions.record(row.number..=row.number, None, Purpose::label("title"));
                continue;
            }
        }
        if !table.admits(&row, &mut piece.exceptions, || is_data) {
            continue;
        }
        table.check_width(&row).unwrap_or_else(|error| points.fail(error));
        plan.steps.iter().for_each(|&(column, opening)| points.read_value(table, &row, opening, column));
        let row = Row { cells: row.cells[..described.min(row.cells.len())].to_vec(), ..row };
        let names_another_quantity = naming.iter().any(|&column| names_another_quantity(row.text(column)));
        piece.rows.push(ValveRow {
            row,
            points: points.take(),
            factors: Vec::new(),
            warnings: Vec::new(),
            names_another_quantity,
        });
    }
    piece
}

/// The columns that say which valve a row is of.
fn identity(plan: &Plan) -> Vec<usize> {
    plan.attributes.iter().copied().filter(|&column| plan.identifies(column)).chain(plan.name).collect()
}

/// Under a merged cell that was saved as text, the first cell of a row is blank.
fn fill_merged_cells(plan: &Plan, rows: &mut [ValveRow]) {
    let Some(lead) = identity(plan).into_iter().min() else { return };
    for at in 1..rows.len() {
        let (above, rest) = rows.split_at_mut(at);
        if rest[0].row.text(lead).is_empty() {
            plan.fill_down(&mut rest[0].row, &above[at - 1].row);
        }
    }
}

/// The rows of values, each with the factor rows that describe their valve in the same words.
fn attach_factors<'a>(plan: &Plan, rows: Vec<ValveRow<'a>>, exceptions: &mut Exceptions) -> Vec<ValveRow<'a>> {
    let Some(column) = plan.quantity else { return rows };
    let identity = identity(plan);
    let key = |row: &Row| identity.iter().map(|&column| FoldedName(row.text(column)).bytes()).collect::<Vec<_>>();
    let (mut valves, mut factors) = (Vec::<ValveRow>::new(), Vec::new());
    // The latest valve of each description. It has several rows if it is given in both Cv and Kv.
    let mut places = foldhash::HashMap::<_, Range<usize>>::default();
    for mut current in rows {
        match quantity_word(current.row.text(column)) {
            Some(Quantity::Factor(factor)) => factors.push((factor, places.get(&key(&current.row)).cloned(), current)),

            _ => {
                let place = places.entry(key(&current.row)).or_default();
                let is_in_another_unit = |known: &ValveRow| known.row.text(column) != current.row.text(column);
                if place.end == valves.len() && place.end > 0 && valves[place.clone()].iter().all(is_in_another_unit) {
                    share_factor_cells(plan, &valves[place.start].row, &mut current.row);
                } else {
                    place.start = valves.len();
                }
                valves.push(current);
                place.end = valves.len();
            }
        }
    }
    for (factor, earlier, current) in factors {
        match earlier.or_else(|| places.get(&key(&current.row)).cloned()) {
            Some(place) => valves[place].iter_mut().for_each(|valve| attach(valve, factor, &current, exceptions)),
            None => exceptions.pass_over_row(&current.row, say::is_a_factor_of_no_valve()),
        }
    }
    valves
}

fn share_factor_cells<'a>(plan: &Plan, first: &Row<'a>, later: &mut Row<'a>) {
    for &(_, column) in &plan.factor_columns {
        if is_gap(later.text(column)) {
            later.cells.resize(later.cells.len().max(column + 1), Default::default());
            later.cells[column] = first.cell(column).clone();
        }
    }
}

fn attach(valve: &mut ValveRow, factor: Factor, current: &ValveRow, exceptions: &mut Exceptions) {
    match valve.factors.iter().find(|known| known.0 == factor) {
        None => valve.factors.push((factor, current.points.clone())),
        Some(known) if known.1.y == current.points.y => {}
        Some(_) => {
            let row = current.row.number;
            let warning = say::factor_repeats(row, factor.name());
            exceptions.record(row..=row, None, Purpose::PassedOver(warning.clone()));
            valve.warnings.push(warning);
        }
    }
}
