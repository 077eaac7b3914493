//! Whether what was read is a valve table at all.

use valvefit_characterization::{CoefficientUnit, Warning};

use super::Refusal;
use super::evidence::is_monotone;
use super::found::Found;
use super::plan::{NumberColumn, Plan};
use super::steps::{Heading, heading};
use crate::table::Table;
use crate::vocabulary::{Label, Role, Word, is_nominal_size, looks_like_a_date};
use crate::{Error, Layout, ReadOptions, ValueKind};

/// A table needs this many rows to count as a log.
const FEWEST_LOG_ROWS: usize = 4;
/// Fewer sizes than this could be openings by chance.
const FEWEST_SIZES: usize = 3;

const LOG: &str = "this looks like a plant log, not a table of Kv or Cv. Logs are for `trend`, and \
                   bench readings are for `flow-test`";

fn foreign(message: &str) -> Refusal {
    Refusal { error: Error::unclear(message), is_foreign: true }
}

/// Whether a column of times runs through the table.
fn is_a_log(table: &Table) -> bool {
    let runs_through = |index: usize| {
        let is_time =
            table.columns[index].has(Word::Time) || table.sample.iter().all(|row| looks_like_a_date(row.text(index)));
        is_time && 2 * table.distinct(index) > table.sample.len()
    };
    table.sample.len() >= FEWEST_LOG_ROWS && (0..table.columns.len()).any(runs_through)
}

/// The warning for values that the user has picked from a log.
pub(super) fn log_warning(plan: &Plan) -> Option<Warning> {
    let says_nothing = plan.series_columns.iter().all(|source| source.units.value.is_none()) && plan.quantity.is_none();
    (says_nothing && is_a_log(plan.table))
        .then(|| Warning::new("plant-log", format!("the values are not a flow coefficient: {LOG}")))
}

/// Says what a table is that has no plan.
pub(super) fn explain(table: &Table, options: &ReadOptions, error: Error) -> Refusal {
    let says_kv = |label: &Label| label.has(Word::Kv | Word::Cv | Word::Zeta) && !label.has(Word::Rated);
    let labels = || table.columns.iter().flat_map(|column| &column.labels);
    let has_values = labels().chain(&table.titles).any(says_kv);
    if !has_values && options.value_columns.is_empty() && is_a_log(table) {
        return foreign(&format!("{LOG}. Otherwise: {}", error.cause()));
    }
    if !has_values && options.value_columns.is_empty() && table.has_flow_and_drop() {
        return foreign(&format!(
            "bench readings are for `flow-test`, and a schedule is for --schedule. Otherwise: {}",
            error.cause()
        ));
    }
    let has_openings = labels().any(Label::is_of_opening) || !matches!(heading(table, options), Heading::None);
    Refusal { error, is_foreign: !has_values && !has_openings }
}

/// Refuses a plan that only the shape of the table suggests, where its headers say otherwise.
pub(super) fn check_plan(plan: &Plan) -> Result<(), Refusal> {
    let table = plan.table;
    if plan.layout == Layout::OpeningsAcross {
        return if has_sizes_for_openings(plan) {
            Err(foreign(
                "the numbers in the header are sizes, and no row is an opening; if they are openings, give --layout openings-across",
            ))
        } else {
            Ok(())
        };
    }
    let is_a_coefficient = |source: &NumberColumn| {
        let is_named = table.columns[source.column].has(Word::Kv | Word::Cv | Word::Coefficient | Word::ShareSymbol);
        is_named || source.units.value.is_some_and(|kind| kind != ValueKind::Relative)
    };
    if !plan.is_told_the_values() && !plan.series_columns.iter().any(is_a_coefficient) && is_a_log(table) {
        return Err(foreign(LOG));
    }
    if !plan.guesses_the_values() {
        return Ok(());
    }
    let headers = || plan.series_columns.iter().filter_map(|source| table.columns[source.column].label());
    // Columns such as `flow up` and `flow down` may well be one valve in two directions.
    let is_no_valve = |label: &Label| label.is_of_a_measurement() || label.has(Word::Dimension);
    match headers().find(|label| !label.has(Word::Flow)).filter(|_| headers().all(is_no_valve)) {
        Some(label) => Err(foreign(&format!(
            "\"{}\" is no valve, and no header says Kv or Cv; give --value-column for a column that is one. Bench readings are for `flow-test`",
            label.text
        ))),
        None => Ok(()),
    }
}

/// As in a table of dimensions, or of each size's Kvs.
fn has_sizes_for_openings(plan: &Plan) -> bool {
    let Some(corner) = plan.size.filter(|_| plan.options.layout.is_none() && plan.options.openings.is_empty()) else {
        return false;
    };
    let (table, header) = (plan.table, plan.table.columns[corner].label());
    let are_sizes = plan.steps.len() >= FEWEST_SIZES && plan.steps.iter().all(|step| is_nominal_size(step.1));
    let could_be_percent =
        plan.steps.last().is_some_and(|step| step.1 == 100.0) && !table.columns[corner].has(Word::Dn);
    let names_a_size = |text: &str| Label::new(text).size(header).is_some() || text.starts_with(char::is_numeric);
    let has_sizes_below = table.sample.iter().any(|row| names_a_size(row.text(corner)));
    are_sizes && !could_be_percent && plan.step_units.opening.is_none() && !has_sizes_below
}

/// Refuses a table whose curves are none.
pub(super) fn check_curves(plan: &Plan, found: &Found) -> Result<(), Refusal> {
    if found.curves.is_empty() && found.failures.is_empty() {
        return Err(Refusal { error: Error::data("the table has no rows of Kv or Cv values"), is_foreign: false });
    }
    if found.curves.is_empty() && found.single_points > 1 && found.single_points == found.failures.len() {
        let remedy = match plan.name {
            Some(column) => {
                format!("; if column {} does not name valves, give --name-column none", plan.table.describe(column))
            }
            None => String::new(),
        };
        return Err(foreign(&format!(
            "each valve has too few points for a curve, as in a list of sizes or dimensions{remedy}"
        )));
    }
    let zigzags = |curve: &&valvefit_characterization::Curve| {
        curve.coefficient_unit() == CoefficientUnit::Unknown && !is_monotone(curve)
    };
    let is_stated_opening = plan.series_columns.first().is_some_and(|source| {
        let column = &plan.table.columns[source.openings];
        column.is(Role::Opening) && column.label().is_some_and(Label::is_of_opening)
    });
    if plan.guesses_the_values()
        && !is_stated_opening
        && 2 * found.curves.iter().filter(zigzags).count() > found.curves.len()
    {
        return Err(foreign(
            "no header says Kv or Cv, and the columns do not rise as valves do; if they are valves, give --value-column",
        ));
    }
    Ok(())
}
