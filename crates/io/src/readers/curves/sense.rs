//! Whether what was read is a valve table at all.

use valvefit_base::{Diagnostic, say};
use valvefit_characterization::{CoefficientUnit, Warning};

use super::evidence::is_monotone;
use super::found::Found;
use super::plan::{NumberColumn, Plan};
use super::quantity::quantity_column;
use super::steps::{Heading, heading};
use crate::output::first_summary_keys;
use crate::table::{Column, Table};
use crate::vocabulary::number::{UNSAVED_FORMULA, is_numeric, not_a_number};
use crate::vocabulary::{Label, Role, Word, Words, is_nominal_size, looks_like_a_date, names_another_quantity};
use crate::{Error, Layout, ReadOptions, ValueKind};

/// A table needs this many rows to count as a log.
const FEWEST_LOG_ROWS: usize = 4;
/// Fewer sizes than this could be openings by chance.
const FEWEST_SIZES: usize = 3;

/// Why a table gave nothing.
pub(in crate::readers) struct Refusal {
    pub error: Error,
    /// Whether it is evidently something other than a valve table, such as an index or a log.
    pub is_foreign: bool,
}

fn foreign(cause: Diagnostic) -> Refusal {
    Refusal { error: Error::unclear(cause), is_foreign: true }
}

/// Whether a name is that of a physical quantity, or only its unit.
fn is_physical(text: &str) -> bool {
    let label = Label::new(text);
    let is_a_unit = !text.contains(char::is_numeric) || text.contains('/');
    let is_a_unit = is_a_unit
        && text.chars().count() > 1
        && is_numeric(&format!("1 {text}"))
        && label.value_kinds().next().is_none();
    let is_a_property =
        label.is(Word::Temperature | Word::Pressure | Word::Density | Word::Viscosity | Word::Dimension | Word::Volume);
    is_a_unit || is_a_property || names_another_quantity(text)
}

/// Refuses a table that its own title, or its header, shows to be of something else.
pub(super) fn check_table(table: &Table, options: &ReadOptions) -> Result<(), Refusal> {
    let keys = first_summary_keys();
    if table.columns.iter().map(Column::title).take(keys.len()).eq(&keys) {
        return Err(foreign(say::is_a_summary()));
    }
    let says_kv = |text: &str| Label::new(text).value_kinds().any(|kind| kind != ValueKind::Relative);
    let labels = || table.columns.iter().flat_map(|column| &column.labels).map(|label| label.text.as_str());

    if labels().any(|text| text == UNSAVED_FORMULA) {
        return Err(Refusal { error: not_a_number(UNSAVED_FORMULA), is_foreign: false });
    }
    let mut all_labels =
        table.columns.iter().flat_map(|column| &column.labels).chain(&table.titles).chain(&table.footnotes);
    if let Some(label) = all_labels.find(|label| label.scales_a_coefficient()) {
        return Err(Refusal { error: Error::unclear(say::values_are_scaled(&label.text)), is_foreign: false });
    }
    let is_told = options.layout.is_some() || !options.value_columns.is_empty();
    if !is_told && is_a_test_against_a_declared_curve(table) {
        return Err(foreign(say::has_only_a_declared_curve()));
    }
    let title = table.titles.last().map(|title| title.text.as_str());
    // What stands over the openings, or in the corner, is said of every value.
    let over_all = table
        .columns
        .last()
        .into_iter()
        .chain(table.columns.first())
        .flat_map(|column| column.labels.iter().skip(usize::from(table.columns.len() > 2)));
    let sheet = table.sheet.name.as_deref().filter(|_| !table.titles.iter().any(|title| says_kv(&title.text)));
    let Some(other) = title
        .into_iter()
        .chain(over_all.map(|label| label.text.as_str()))
        .chain(sheet)
        .find(|text| names_another_quantity(text))
    else {
        return Ok(());
    };
    let has_values = labels().chain(title).any(says_kv) || quantity_column(table).is_some();
    if is_told || has_values { Ok(()) } else { Err(foreign(say::is_of_another_quantity(other))) }
}

/// Whether its only Kv is the declared one, beside readings of several flows for each of its values.
fn is_a_test_against_a_declared_curve(table: &Table) -> bool {
    let with = |words: Words| (0..table.columns.len()).filter(move |&column| table.columns[column].has(words));
    let mut coefficients = with(Word::Kv | Word::Cv);
    let Some(declared) = coefficients.next().filter(|&column| table.columns[column].has(Word::Declared)) else {
        return false;
    };
    let has_more_flows = with(Word::Flow.into()).any(|flow| table.distinct(flow) > 2 * table.distinct(declared));
    coefficients.next().is_none() && table.has_flow_and_drop() && has_more_flows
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
    let says_nothing = plan.number_columns.iter().all(|source| source.units.value.is_none()) && plan.quantity.is_none();
    (!plan.options.value_columns.is_empty() && says_nothing && is_a_log(plan.table)).then(say::values_are_from_a_log)
}

/// Says what a table is that has no plan.
pub(super) fn explain(table: &Table, options: &ReadOptions, error: Error) -> Refusal {
    let says_kv = |label: &Label| label.has(Word::Kv | Word::Cv | Word::Zeta) && !label.has(Word::Rated);
    let labels = || table.columns.iter().flat_map(|column| &column.labels);
    let has_values = labels().chain(&table.titles).any(says_kv);
    if !has_values && options.value_columns.is_empty() && is_a_log(table) {
        return foreign(say::is_a_plant_log_or(error.cause()));
    }
    if !has_values && options.value_columns.is_empty() && table.has_flow_and_drop() {
        return foreign(say::has_flows_and_drops_or(error.cause()));
    }
    let has_openings = labels().any(Label::is_of_opening) || !matches!(heading(table, options), Heading::None);
    Refusal { error, is_foreign: !has_values && !has_openings }
}

/// Refuses a plan that only the shape of the table suggests, where its headers say otherwise.
pub(super) fn check_plan(plan: &Plan) -> Result<(), Refusal> {
    let table = plan.table;
    if plan.layout == Layout::OpeningsAcross {
        if has_sizes_for_openings(plan) {
            return Err(foreign(say::header_is_of_sizes()));
        }
        return physical_rows(plan).map_or(Ok(()), |name| Err(foreign(say::is_of_another_quantity(name))));
    }
    let is_a_coefficient = |source: &NumberColumn| {
        let is_named = table.columns[source.column].has(Word::Kv | Word::Cv | Word::Coefficient | Word::ShareSymbol);
        is_named || source.units.value.is_some_and(|kind| kind != ValueKind::Relative)
    };
    if !plan.is_told_the_values() && !plan.number_columns.iter().any(is_a_coefficient) && is_a_log(table) {
        return Err(foreign(say::is_a_plant_log()));
    }
    if !plan.guesses_the_values() {
        return Ok(());
    }
    let headers = || plan.number_columns.iter().filter_map(|source| table.columns[source.column].label());
    // Columns such as `flow up` and `flow down` may well be one valve in two directions.
    let is_no_valve =
        |label: &Label| label.is_of_a_measurement() || label.has(Word::Dimension) || is_physical(&label.text);
    let of_values = headers().find(|label| !label.has(Word::Flow)).filter(|_| headers().all(is_no_valve));
    let openings = plan.number_columns.first().map(|source| &table.columns[source.openings]);
    let of_openings = openings.filter(|column| !column.is(Role::Opening) && plan.options.opening_column.is_none());
    let of_openings =
        of_openings.and_then(Column::label).filter(|label| label.opening_unit().is_none() && is_physical(&label.text));
    of_values.or(of_openings).map_or(Ok(()), |label| Err(foreign(say::is_of_another_quantity(&label.text))))
}

/// The name of a row or of the corner, if the table is one of properties such as temperature and density.
fn physical_rows<'a>(plan: &Plan<'a>) -> Option<&'a str> {
    let table = plan.table;
    if plan.is_told_the_values() || plan.step_units.value.is_some() || !plan.options.openings.is_empty() {
        return None;
    }
    let names =
        plan.described().into_iter().find(|&column| table.columns[column].texts > 0 || Some(column) == plan.name);
    let texts = || table.sample.iter().filter_map(|row| Some(row.text(names?)));
    let row = texts()
        .find(|text| is_physical(text))
        .filter(|_| 2 * texts().filter(|text| is_physical(text)).count() > table.sample.len());
    let corner = table
        .columns
        .first()
        .filter(|_| plan.size != Some(0))
        .map(Column::title)
        .filter(|title| plan.step_units.opening.is_none() && is_physical(title));
    row.or(corner)
}

/// As in a table of dimensions, or of each size's Kvs.
fn has_sizes_for_openings(plan: &Plan) -> bool {
    let Some(corner) = plan.size.filter(|_| plan.options.layout.is_none() && plan.options.openings.is_empty()) else {
        return false;
    };
    let table = plan.table;
    let are_sizes = plan.steps.len() >= FEWEST_SIZES && plan.steps.iter().all(|step| is_nominal_size(step.1));
    let could_be_percent =
        plan.steps.last().is_some_and(|step| step.1 == 100.0) && !table.columns[corner].has(Word::Dn);
    let names_a_size = |text: &str| Label::new(text).names_a_size() || text.starts_with(char::is_numeric);
    let has_sizes_below = table.sample.iter().any(|row| names_a_size(row.text(corner)));
    are_sizes && !could_be_percent && plan.step_units.opening.is_none() && !has_sizes_below
}

/// Refuses a table whose curves are none.
pub(super) fn check_curves(plan: &Plan, found: &Found) -> Result<(), Refusal> {
    if found.curves.is_empty() && found.failures.is_empty() {
        return Err(Refusal { error: Error::data(say::has_no_values()), is_foreign: false });
    }
    if found.curves.is_empty() && found.single_points > 1 && found.single_points == found.failures.len() {
        let by_name = |column| say::has_single_points_by_name(plan.table.describe(column));
        return Err(foreign(plan.name.map_or_else(say::has_single_points, by_name)));
    }
    let zigzags = |curve: &&valvefit_characterization::Curve| {
        curve.coefficient_unit() == CoefficientUnit::Unknown && !is_monotone(curve)
    };
    let is_stated_opening = plan.number_columns.first().is_some_and(|source| {
        let column = &plan.table.columns[source.openings];
        column.is(Role::Opening) && column.label().is_some_and(Label::is_of_opening)
    });
    if plan.guesses_the_values()
        && !is_stated_opening
        && 2 * found.curves.iter().filter(zigzags).count() > found.curves.len()
    {
        return Err(foreign(say::columns_do_not_rise()));
    }
    Ok(())
}
