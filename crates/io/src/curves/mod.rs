//! From a table to valve curves.

mod across;
mod down;
mod draft;
mod grouping;
mod plan;
mod series;
mod steps;
mod tracks;

use serde::Serialize;
use valvefit_characterization::Curve;

use crate::table::{Table, aside_note};
use crate::{Error, Layout, ReadOptions};
use plan::Plan;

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

/// What a table gave.
#[derive(Default)]
pub(crate) struct Harvest {
    pub curves: Vec<Curve>,
    pub failures: Vec<Error>,
    /// The number and text of each row that is not data.
    asides: Vec<(usize, String)>,
    /// Columns that change within a valve, and so are no attribute of it.
    varying: Vec<usize>,
    pub notes: Vec<String>,
}

impl Harvest {
    fn add(&mut self, curve: Result<Curve, Error>) {
        match curve {
            Ok(curve) => self.curves.push(curve),
            Err(error) => self.failures.push(error),
        }
    }
}

/// Reads one table. `fallback_name` names a valve that nothing in the table names.
pub(crate) fn read_table(
    table: &Table,
    options: &ReadOptions,
    fallback_name: &str,
) -> Result<(Harvest, TableReport), Error> {
    let plan = Plan::new(table, options, fallback_name)?;
    let mut harvest = if plan.layout == Layout::OpeningsAcross { across::read(&plan) } else { down::read(&plan)? };
    if harvest.curves.is_empty() && harvest.failures.is_empty() {
        return Err(Error::data("the table has no rows of Kv or Cv values"));
    }
    harvest.notes.extend(aside_note(table, &harvest.asides));
    if !harvest.varying.is_empty() {
        let columns: Vec<String> = harvest.varying.iter().map(|&column| table.describe(column)).collect();
        harvest.notes.push(format!(
            "{}: not used, since they change within a valve: column {}",
            table.sheet.source,
            columns.join(", ")
        ));
    }
    let report = TableReport {
        source: table.sheet.source.to_string(),
        format: table.sheet.format.clone(),
        header_rows: table.header.iter().map(|row| row.number).collect(),
        layout: plan.layout,
        columns: plan.uses(&harvest.varying),
        curves: harvest.curves.len(),
    };
    Ok((harvest, report))
}
