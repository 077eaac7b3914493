//! Chooses among the readings that a table is open to.

use valvefit_base::say;

use super::evidence::{Evidence, Rivals};
use super::found::Found;
use super::origin::Origin;
use super::plan::Plan;
use super::steps::{Heading, heading};
use super::{across, down};
use crate::format::Span;
use crate::table::Table;
use crate::{Error, Layout, ReadOptions};

/// A reading wins if its evidence outweighs its rival's by this much.
const CLEAR_LEAD: i32 = 2;
/// A first row of numbers is taken for a header only if it has this many.
const FEWEST_BARE_OPENINGS: usize = 3;

/// The curves of some rows of a table.
pub(super) fn read(plan: &Plan, rows: &Span) -> Found {
    if plan.layout == Layout::OpeningsAcross {
        across::read(plan, rows)
    } else {
        down::read(plan, plan.table.sheet, rows)
    }
}

/// The plan of a table. `headed` is the same table with its first row as the header, if it has no other.
pub(super) fn choose<'a>(
    table: &'a Table<'a>,
    headed: Option<&'a Table<'a>>,
    options: &'a ReadOptions,
    origin: &'a Origin,
) -> Result<Plan<'a>, Error> {
    let columns_are_named = options.opening_column.is_some() || !options.value_columns.is_empty();
    if columns_are_named || options.layout.is_some_and(|layout| layout != Layout::OpeningsAcross) {
        return Plan::down(table, options, origin);
    }
    if let Some(headed) =
        headed.filter(|headed| options.header_row.is_none() && first_row_has_the_openings(headed, options))
    {
        let mut plan = Plan::across(headed, options, origin)?;
        plan.warnings.push(say::first_row_taken_for_openings());
        return Ok(plan);
    }
    match heading(table, options) {
        Heading::None if options.layout.is_none() => Plan::down(table, options, origin),
        Heading::Numbers(steps) if options.layout.is_none() => match Rivals::new(table, &steps) {
            Some(rivals) => weigh(&rivals, options, origin),
            None => Plan::across(table, options, origin),
        },
        _ => Plan::across(table, options, origin),
    }
}

/// Whether a table without a header is a row of openings and its values.
fn first_row_has_the_openings(headed: &Table, options: &ReadOptions) -> bool {
    let numeric = (0..headed.columns.len()).filter(|&column| headed.columns[column].is_numeric());
    let first: Vec<f64> = numeric.filter_map(|column| headed.columns[column].label()?.as_opening()).collect();
    let is_the_list = first.iter().copied().eq(options.openings.iter().map(|opening| opening.parts().0));
    // Two rows cannot be curves that run down, and two valves would have names.
    let is_one_curve =
        headed.sample.len() == 1 && first.len() == headed.columns.iter().filter(|column| column.is_filled()).count();
    let counts_settings = first.iter().zip(1..).all(|(&number, count)| number == f64::from(count));
    let may_be_openings = first.len() >= FEWEST_BARE_OPENINGS && first.is_sorted_by(|a, b| a < b);
    may_be_openings && (is_the_list || (is_one_curve && (options.openings.is_empty() || counts_settings)))
}

/// Tries both orientations of a table that has numbers along its top and down its side.
fn weigh<'a>(rivals: &Rivals<'a>, options: &'a ReadOptions, origin: &'a Origin) -> Result<Plan<'a>, Error> {
    let table = rivals.table;
    let tried = |plan: Result<Plan<'a>, Error>, mut evidence: Evidence| {
        if let Ok(plan) = &plan {
            evidence.add_curves(&read(plan, &table.head_of_body()));
        }
        (plan, evidence)
    };
    let across = tried(Plan::across(table, options, origin), rivals.for_across());
    let down = tried(Plan::down(table, options, origin), rivals.for_down());
    let lead = across.1.weight() - down.1.weight();
    if lead.abs() < CLEAR_LEAD {
        return Err(Error::unclear(say::orientation_unclear()));
    }
    let ((plan, winner), (_, loser)) = if lead > 0 { (across, down) } else { (down, across) };
    Ok(Plan { evidence: winner.against(&loser), ..plan? })
}
