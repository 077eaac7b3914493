//! From a table to valve curves.

mod across;
mod coefficient;
mod down;
mod evidence;
mod found;
mod grouping;
mod names;
mod openings;
mod pile;
mod plan;
mod raw_curve;
mod report;
mod rivals;
mod sense;
mod series;
mod steps;
mod value_columns;

pub(super) use pile::Pile;
pub use report::{ColumnUse, TableReport};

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

/// Why a table gave nothing.
pub(super) struct Refusal {
    pub error: Error,
    /// Whether it is evidently something other than a valve table, such as an index or a log.
    pub is_foreign: bool,
}

/// Reads one table. `fallback_name` names a valve that nothing in the table names.
pub(super) fn read_table(table: &Table, options: &ReadOptions, fallback_name: &str) -> Result<TableCurves, Refusal> {
    let headed = table.headed_by_first_row();
    let plan = rivals::choose(table, headed.as_ref(), options, fallback_name)
        .map_err(|error| sense::explain(table, options, error))?;
    sense::check_plan(&plan)?;
    let mut found = rivals::read(&plan, &plan.table.body);
    sense::check_curves(&plan, &found)?;

    let mut notes = Notes::default();
    notes.join_names(&table.sheet.source, &found.joined_names);
    let is_a_valve_of_text = |&column: &usize| {
        plan.looks_like_a_valve(column) && plan.table.columns[column].texts > 0 && !found.varying.contains(&column)
    };
    for column in plan.attributes.iter().copied().filter(is_a_valve_of_text) {
        notes.add(
            &table.sheet.source,
            format!("column {} has text and not values, so it is no valve", table.describe(column)),
        );
    }
    let mut ledger = report::ledger(&plan, &found);
    ledger.exceptions.append(std::mem::take(&mut found.exceptions));
    let report = report::report(&plan, &ledger, found.curves.len());
    Ok(TableCurves { curves: found.curves, failures: found.failures, report, ledger, notes })
}
