//! How a table of curves was understood: the use of each column, and the flags that state it.

use serde::Serialize;
use valvefit_base::say;
use valvefit_characterization::Short;

use super::found::Found;
use super::plan::Plan;
use crate::Layout;
use crate::table::{Ledger, Purpose};
use crate::vocabulary::Role;

/// A command line has no room for more columns of values than this. The layout alone finds them again.
const MOST_NAMED_COLUMNS: usize = 100;

/// How one table of a file was understood.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TableReport {
    /// The file, and the sheet if there are several.
    pub source: String,
    /// The format, delimiter and encoding.
    pub format: String,
    /// The rows of the header.
    pub header_rows: Vec<usize>,
    /// The arrangement.
    pub layout: Layout,
    /// What each column was used for.
    pub columns: Vec<ColumnUse>,
    /// How many curves it gave.
    pub curves: usize,
}

/// What a column was used for.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ColumnUse {
    /// Its letter and header.
    pub column: String,
    /// Its use, in words.
    pub role: String,
}

pub(super) fn ledger(plan: &Plan, found: &Found) -> Ledger {
    let mut ledger = Ledger::new(plan.table);
    for &column in &plan.attributes {
        let purpose = match () {
            _ if !found.varying.contains(&column) => Purpose::Attribute,
            _ if plan.counts_rows(column) => Purpose::label("running number"),
            _ => Purpose::PassedOver(say::changes_within_a_valve()),
        };
        ledger.claim(column, purpose);
    }
    let described = [
        (plan.name, Purpose::label("name")),
        (plan.size, Purpose::label("size")),
        (plan.opening_unit, Purpose::label("unit of the openings")),
        (plan.quantity, Purpose::label("quantity")),
        (plan.full_travel, Purpose::used("full travel")),
    ];
    for (column, purpose) in described.into_iter().filter_map(|(column, purpose)| Some((column?, purpose))) {
        ledger.claim(column, purpose);
    }
    for &(factor, column) in &plan.factor_columns {
        ledger.claim(column, Purpose::used(format!("factor {factor}")));
    }
    for source in &plan.number_columns {
        ledger.claim(source.openings, Purpose::used("opening"));
        let purpose = match source.role {
            Role::Factor(factor) => Purpose::used(format!("factor {factor}")),
            Role::Uncertainty => Purpose::used("uncertainty"),
            _ => Purpose::used("value"),
        };
        ledger.claim(source.column, purpose);
    }
    for &(column, opening) in &plan.steps {
        let role = match super::named_openings::name_of(opening) {
            Some(name) => format!("value at {name}"),
            None => format!("value at {}", Short(opening)),
        };
        ledger.claim(column, Purpose::used(role));
    }
    (ledger.reading.evidence, ledger.reading.flags) = (plan.evidence.clone(), flags(plan));
    ledger
}

fn flags(plan: &Plan) -> Vec<String> {
    let table = plan.table;
    let mut flags = vec!["--layout".to_owned(), plan.layout.to_string()];
    flags.extend(plan.name.into_iter().flat_map(|column| table.flag("name-column", column)));
    let values: Vec<_> = plan.number_columns.iter().filter(|source| source.role == Role::Value).collect();
    // Tables side by side have several columns of openings, which no flag can say.
    if let Some(first) = values.first().filter(|first| values.iter().all(|other| other.openings == first.openings)) {
        flags.extend(table.flag("opening-column", first.openings));
        // A single column that is named would make a long table of it.
        if plan.layout == Layout::Long || (2..=MOST_NAMED_COLUMNS).contains(&values.len()) {
            flags.extend(values.iter().flat_map(|source| table.flag("value-column", source.column)));
        }
    }
    flags
}

pub(super) fn report(plan: &Plan, ledger: &Ledger, curves: usize) -> TableReport {
    let table = plan.table;
    let column_use = |column: usize| {
        let role = match ledger.purpose(column) {
            Purpose::PassedOver(_) if !table.columns[column].is_filled() => return None,
            Purpose::PassedOver(reason) => format!("not used: {}", reason.for_a_reader()),
            purpose => purpose.detail().to_owned(),
        };
        Some(ColumnUse { column: table.describe(column), role })
    };
    TableReport {
        source: table.sheet.source.to_string(),
        format: table.sheet.format.clone(),
        header_rows: ledger.reading.header_rows.clone(),
        layout: plan.layout,
        columns: (0..table.columns.len()).filter_map(column_use).collect(),
        curves,
    }
}
