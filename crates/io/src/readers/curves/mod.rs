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
mod steps;
mod value_columns;
mod valve_size;

pub(super) use origin::Origin;
pub(super) use pile::Pile;
pub(super) use printed::{judged, may_be_of_valves, mentions_a_coefficient, starts_with_figures};
pub use report::{ColumnUse, TableReport};
pub(super) use sense::Refusal;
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

/// Reads one table.
pub(super) fn read_table(table: &Table, options: &ReadOptions, origin: &Origin) -> Result<TableCurves, Refusal> {
    sense::check_table(table, options)?;
    let headed = table.headed_by_first_row();
    let mut plan = rivals::choose(table, headed.as_ref(), options, origin)
        .map_err(|error| sense::explain(table, options, error))?;
    plan.warnings.extend(sense::log_warning(&plan));
    sense::check_plan(&plan)?;
    let mut found = rivals::read(&plan, &plan.table.body);
    sense::check_curves(&plan, &found)?;

    let mut notes = Notes::default();
    notes.join_names(&table.sheet.source, &found.joined_names);
    plan.size_scale.assumption.iter().for_each(|assumption| notes.add(&table.sheet.source, assumption.clone()));
    series::assign(&plan, &origin.heading, &mut found, &mut notes);
    let is_a_valve_of_text = |&column: &usize| {
        plan.looks_like_a_valve(column) && plan.table.columns[column].texts > 0 && !found.varying.contains(&column)
    };
    for column in plan.attributes.iter().copied().filter(is_a_valve_of_text) {
        notes.add(&table.sheet.source, say::column_of_text(table.describe(column)));
    }
    let mut ledger = report::ledger(&plan, &found);
    ledger.exceptions.append(std::mem::take(&mut found.exceptions));
    let report = report::report(&plan, &ledger, found.curves.len());
    Ok(TableCurves { curves: found.curves, failures: found.failures, report, ledger, notes })
}
