//! Tables with a row for each valve and a column for each opening, and their rows of sizing factors.

use std::ops::Range;

use rayon::prelude::*;
use valvefit_characterization::{Factor, Warning};

use super::found::Found;
use super::names::names;
use super::plan::{NO_VALVE, Plan};
use super::raw_curve::RawCurve;
use super::series::{Quantity, Series, quantity_word};
use crate::format::{Row, Rows, Span};
use crate::table::{Exceptions, Fate, is_set_aside};
use crate::vocabulary::FoldedName;
use crate::vocabulary::number::{is_gap, is_numeric};

/// An unknown quantity this short, such as `Kc` or `σ`, is a factor that is not used.
const LONGEST_SYMBOL: usize = 3;

/// A row of values, or of a factor.
struct ValveRow<'a> {
    /// With only its descriptive cells.
    row: Row<'a>,
    series: Series,
    factors: Vec<(Factor, Series)>,
    warnings: Vec<Warning>,
}

pub(super) fn read(plan: &Plan, rows: &Span) -> Found {
    let (mut found, mut all) = (Found::default(), Vec::new());
    for (rows, exceptions) in plan.table.sheet.in_pieces(rows, |rows| read_piece(plan, rows)) {
        all.extend(rows);
        found.exceptions.append(exceptions);
    }
    fill_merged_cells(plan, &mut all);
    let valves = attach_factors(plan, all, &mut found.exceptions);
    let names = names(plan, &valves.iter().map(|valve| &valve.row).collect::<Vec<_>>());
    let finish = |mut found: Found, (valve, name): (ValveRow, String)| {
        let ValveRow { row, series, factors, warnings } = valve;
        let rows = [row.number..=row.number];
        RawCurve { factors, warnings, ..RawCurve::new(name, &row, &rows, series, plan.step_units) }
            .finish(plan, &mut found);
        found
    };
    found.gather(valves.into_par_iter().zip(names).fold(Found::default, finish).collect());
    found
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

fn read_piece<'a>(plan: &Plan<'a>, rows: &mut Rows<'a>) -> (Vec<ValveRow<'a>>, Exceptions) {
    let (table, described) = (plan.table, plan.described().into_iter().max().map_or(0, |last| last + 1));
    let (mut read, mut exceptions, mut row, mut series) =
        (Vec::new(), Exceptions::default(), Row::default(), Series::default());
    while rows.advance(&mut row) {
        if !table.admits(&row, &mut exceptions, || is_data(plan, &row)) {
            continue;
        }
        table.check_width(&row).unwrap_or_else(|error| series.fail(error));
        plan.steps.iter().for_each(|&(column, opening)| series.read_value(table, &row, opening, column));
        let row = Row { cells: row.cells[..described.min(row.cells.len())].to_vec(), ..row };
        read.push(ValveRow { row, series: series.take(), factors: Vec::new(), warnings: Vec::new() });
    }
    (read, exceptions)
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
    for mut own in rows {
        match quantity_word(own.row.text(column)) {
            Some(Quantity::Factor(factor)) => factors.push((factor, places.get(&key(&own.row)).cloned(), own)),
            None if (1..=LONGEST_SYMBOL).contains(&own.row.text(column).len()) => {
                exceptions.pass_over_row(&own.row, "a quantity that is not used");
            }
            _ => {
                let place = places.entry(key(&own.row)).or_default();
                let is_in_another_unit = |known: &ValveRow| known.row.text(column) != own.row.text(column);
                if place.end == valves.len() && place.end > 0 && valves[place.clone()].iter().all(is_in_another_unit) {
                    share_factor_cells(plan, &valves[place.start].row, &mut own.row);
                } else {
                    place.start = valves.len();
                }
                valves.push(own);
                place.end = valves.len();
            }
        }
    }
    for (factor, earlier, own) in factors {
        match earlier.or_else(|| places.get(&key(&own.row)).cloned()) {
            Some(place) => valves[place].iter_mut().for_each(|valve| attach(valve, factor, &own, exceptions)),
            None => exceptions.pass_over_row(&own.row, NO_VALVE),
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

fn attach(valve: &mut ValveRow, factor: Factor, own: &ValveRow, exceptions: &mut Exceptions) {
    const REPEATED: &str = "again, with other values; the first are used";
    match valve.factors.iter().find(|known| known.0 == factor) {
        None => valve.factors.push((factor, own.series.clone())),
        Some(known) if known.1.y == own.series.y => {}
        Some(_) => {
            let row = own.row.number;
            valve.warnings.push(Warning::new("repeated-factor", format!("row {row} gives {factor} {REPEATED}")));
            exceptions.record(row..=row, None, Fate::passed_over(format!("{factor} {REPEATED}")));
        }
    }
}
