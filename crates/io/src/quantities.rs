//! Columns of measured quantities, whose unit stands in the cell, in the header or in the next column.

use std::str::FromStr;

use valvefit_characterization::Exact;

use crate::Error;
use crate::label::{Label, Role};
use crate::sheet::Row;
use crate::table::Table;

pub(crate) const FLOW_WORDS: &str = "flow flowrate q qv discharge durchfluss volumenstrom 流量";
pub(crate) const DROP_WORDS: &str =
    "dp δp deltap delta drop loss differential head differenzdruck druckverlust druckdifferenz 压差 压降 损失 压损";
pub(crate) const TEMPERATURE_WORDS: &str = "temperature temp temperatur 温度 水温";

/// Whether a header names the pressure at tap 1 or 2.
pub(crate) fn is_tap(label: &Label, number: &str, words: &str) -> bool {
    label.has(words) || (label.has("p") && label.has(number))
}

/// A column of one quantity.
pub(crate) struct Measured {
    pub column: usize,
    header_unit: Option<String>,
    unit_column: Option<usize>,
}

impl Measured {
    /// `T` is the quantity, which decides what in the header is a unit.
    pub fn new<T: FromStr>(table: &Table, column: usize) -> Self {
        let fits = |unit: &str| format!("1 {unit}").parse::<T>().is_ok().then(|| unit.to_owned());
        let unit_column =
            Some(column + 1).filter(|&next| table.columns.get(next).is_some_and(|next| next.is(Role::Quantity)));
        Self { column, header_unit: table.columns[column].find(|label| label.unit(fits)), unit_column }
    }

    /// The first column whose header, taken as a whole, passes `wanted`.
    pub fn find<T: FromStr>(table: &Table, wanted: impl Fn(&Label) -> bool) -> Option<Self> {
        columns(table, wanted).next().map(|column| Self::new::<T>(table, column))
    }

    /// The cell with its unit, such as `8.5 kPa`; `None` for a gap.
    pub fn text(&self, table: &Table, row: &Row) -> Result<Option<String>, Error> {
        let Some((value, own)) = table.quantity(row, self.column)? else { return Ok(None) };
        let units = [Some(own.as_str()), self.unit_column.map(|column| row.text(column)), self.header_unit.as_deref()];
        match units.into_iter().flatten().find(|unit| !unit.is_empty()) {
            Some(unit) => Ok(Some(format!("{} {unit}", Exact(value)))),
            None => Err(table.at(
                Error::unclear("no known unit is given; put it in the header, as in \"flow (m3/h)\" or \"dp (kPa)\""),
                row.number,
                self.column,
            )),
        }
    }

    pub fn read<T: FromStr<Err: std::fmt::Display>>(&self, table: &Table, row: &Row) -> Result<Option<T>, Error> {
        let parsed = self.text(table, row)?.map(|text| text.parse());
        parsed.transpose().map_err(|cause| table.at(Error::data(cause), row.number, self.column))
    }

    pub fn require<T: FromStr<Err: std::fmt::Display>>(&self, table: &Table, row: &Row) -> Result<T, Error> {
        self.read(table, row)?.ok_or_else(|| table.at(Error::data("the cell is empty"), row.number, self.column))
    }
}

/// Reads a quantity from a column that the table may lack.
pub(crate) fn optional<T: FromStr<Err: std::fmt::Display>>(
    column: &Option<Measured>,
    table: &Table,
    row: &Row,
) -> Result<Option<T>, Error> {
    column.as_ref().map_or(Ok(None), |column| column.read(table, row))
}

/// The columns whose header passes `wanted`, other than columns of units.
pub(crate) fn columns(table: &Table, wanted: impl Fn(&Label) -> bool) -> impl Iterator<Item = usize> {
    (0..table.columns.len()).filter(move |&index| {
        let column = &table.columns[index];
        // Only the label itself, and one that groups it with others, such as `pressure` over `upstream`.
        let whole = column
            .labels
            .iter()
            .rev()
            .take_while(|_| table.header.len() > 1)
            .map(|label| label.text.as_str())
            .collect::<Vec<_>>()
            .join(" ");
        !column.is(Role::Quantity)
            && (column.label().is_some_and(&wanted)
                || (column.role.is_none() && !whole.is_empty() && wanted(&Label::new(&whole))))
    })
}

/// Runs `read` on each row that has a number in one of the given columns, and notes the others.
pub(crate) fn each_row<T>(
    table: &Table,
    numeric: &[usize],
    notes: &mut Vec<String>,
    mut read: impl FnMut(&Row) -> T,
) -> Vec<T> {
    let (mut results, mut asides) = (Vec::new(), Vec::new());
    for row in table.sheet.rows(&table.body).filter(|row| !row.cells.is_empty() && !table.is_header(row)) {
        if table.is_aside(&row, numeric.iter().copied()) {
            asides.push((row.number, row.line()));
        } else {
            results.push(read(&row));
        }
    }
    notes.extend(crate::table::aside_note(table, &asides));
    results
}
