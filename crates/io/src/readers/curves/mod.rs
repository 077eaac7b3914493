//! From a table to valve curves.

mod across;
mod coefficient;
mod context;
mod down;
mod evidence;
mod found;
mod grouping;
mod named_openings;
mod names;
mod openings;
mod origin;
mod pile;
mod plan;
mod points;
mod printed;
mod quantity;
mod raw_curve;
mod report;
mod rivals;
mod sense;
mod series;
mod slices;
mod steps;
mod value_columns;
mod valve_size;

use found::Found;
pub(super) use origin::Origin;
pub(super) use pile::Pile;
use plan::Plan;
pub(super) use printed::{judged, may_be_of_valves, mentions_a_coefficient, starts_with_figures};
pub use report::{ColumnUse, TableReport};
pub(super) use sense::Refusal;
pub(super) use slices::{SliceFindings, SliceReader};
use valvefit_base::say;

use crate::notes::Notes;
use crate::table::{Ledger, Table};
use crate::{Error, ReadOptions};

/// What one table gave.
pub(super) struct TableCurves {
    pub curves: Pile,
    pub failures: Vec<Error>,
    pub report: TableReport,
    pub ledger: Ledger,
    pub notes: Notes,
}

/// `headed` is the same table with its first row as the header, if it has no other.
fn plan<'a>(
    table: &'a Table<'a>,
    headed: Option<&'a Table<'a>>,
    options: &'a ReadOptions,
    origin: &'a Origin,
) -> Result<Plan<'a>, Refusal> {
    sense::check_table(table, options)?;
    let mut plan =
        rivals::choose(table, headed, options, origin).map_err(|error| sense::explain(table, options, error))?;
    plan.warnings.extend(sense::log_warning(&plan));
    sense::check_plan(&plan).map(|()| plan)
}

/// Reads one table.
pub(super) fn read_table(table: &Table, options: &ReadOptions, origin: &Origin) -> Result<TableCurves, Refusal> {
    let headed = table.headed_by_first_row();
    let plan = plan(table, headed.as_ref(), options, origin)?;
    let (mut found, mut of_series) = (rivals::read(&plan, &plan.table.body), Notes::default());
    sense::check_curves(&plan, &found)?;
    series::assign(&plan, &origin.heading, &mut found, &mut of_series);
    Ok(conclude(&plan, found, of_series))
}

fn conclude(plan: &Plan, mut found: Found, of_series: Notes) -> TableCurves {
    let (table, mut notes) = (plan.table, Notes::default());
    notes.join_names(&table.sheet.source, &found.joined_names);
    plan.size_scale.assumption.iter().for_each(|assumption| notes.add(&table.sheet.source, assumption.clone()));
    notes.append(of_series);
    let is_a_valve_of_text = |&column: &usize| {
        plan.looks_like_a_valve(column) && plan.table.columns[column].texts > 0 && !found.varying.contains(&column)
    };
    for column in plan.attributes.iter().copied().filter(is_a_valve_of_text) {
        notes.add(&table.sheet.source, say::column_of_text(table.describe(column)));
    }
    let mut ledger = report::ledger(plan, &found);
    ledger.exceptions.append(std::mem::take(&mut found.exceptions));
    let report = report::report(plan, &ledger, found.curves.len());
    TableCurves { curves: found.curves, failures: found.failures, report, ledger, notes }
}
