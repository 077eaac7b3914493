//! Columns of measured quantities, whose unit stands in the cell, in the header or in the next column.

use std::str::FromStr;

use valvefit_base::{Diagnostic, say};
use valvefit_characterization::Exact;
use valvefit_hydraulics::{Flow, Head, Liquid, Power, Pressure, PressureDrop, Temperature, TemperatureDifference};

use crate::Error;
use crate::format::Row;
use crate::table::Table;
use crate::vocabulary::Role;

/// A quantity that two columns can be compared in.
pub(super) trait Quantity: FromStr<Err: Into<Diagnostic>> {
    /// On a scale that starts at true zero.
    fn magnitude(&self) -> Option<f64>;
}

impl Quantity for Flow {
    fn magnitude(&self) -> Option<f64> {
        self.liquid_m3h(Liquid::default().density()).ok()
    }
}

impl Quantity for PressureDrop {
    fn magnitude(&self) -> Option<f64> {
        Some(self.pascals())
    }
}

impl Quantity for Pressure {
    fn magnitude(&self) -> Option<f64> {
        Some(self.absolute_pascals())
    }
}

impl Quantity for Power {
    fn magnitude(&self) -> Option<f64> {
        Some(self.watts())
    }
}

impl Quantity for TemperatureDifference {
    fn magnitude(&self) -> Option<f64> {
        Some(self.kelvin())
    }
}

impl Quantity for Head {
    fn magnitude(&self) -> Option<f64> {
        Some(self.metres())
    }
}

impl Quantity for Temperature {
    fn magnitude(&self) -> Option<f64> {
        Some(self.celsius() + 273.15)
    }
}

/// A column of one quantity.
#[derive(Clone)]
pub(super) struct Measured {
    pub column: usize,
    header_unit: Option<String>,
    pub unit_column: Option<usize>,
}

impl Measured {
    /// `T` is the quantity, which decides what in the header is a unit.
    pub fn new<T: FromStr>(table: &Table, column: usize) -> Self {
        let fits = |unit: &str| format!("1 {unit}").parse::<T>().is_ok().then(|| unit.to_owned());
        let unit_column =
            Some(column + 1).filter(|&next| table.columns.get(next).is_some_and(|next| next.is(Role::Quantity)));
        Self { column, header_unit: table.columns[column].find(|label| label.unit(fits)), unit_column }
    }

    /// The cell with its unit, such as `8.5 kPa`; `None` for a gap.
    pub fn text(&self, table: &Table, row: &Row) -> Result<Option<String>, Error> {
        let Some((value, in_cell)) = table.quantity(row, self.column)? else { return Ok(None) };
        let units =
            [Some(in_cell.as_str()), self.unit_column.map(|column| row.text(column)), self.header_unit.as_deref()];
        let unit = units.into_iter().flatten().find(|unit| !unit.is_empty());
        let unit = unit.ok_or_else(|| table.at(no_unit(), row.number, self.column))?;
        Ok(Some(format!("{} {unit}", Exact(value))))
    }

    /// Refuses a column of numbers that has no unit anywhere, so that its rows need not fail one by one.
    pub fn check_unit(&self, table: &Table) -> Result<(), Error> {
        let has_a_unit = |row: &Row| self.text(table, row).is_ok_and(|text| text.is_some());
        let is_bare = self.header_unit.is_none() && table.columns[self.column].numbers > 0;
        if is_bare && !table.sample.iter().any(has_a_unit) {
            return Err(table.at(no_unit(), table.heading_row(), self.column));
        }
        Ok(())
    }

    pub fn read<T: FromStr<Err: Into<Diagnostic>>>(&self, table: &Table, row: &Row) -> Result<Option<T>, Error> {
        let parsed = self.text(table, row)?.map(|text| text.parse());
        parsed.transpose().map_err(|cause| table.at(Error::data(cause), row.number, self.column))
    }

    pub fn require<T: FromStr<Err: Into<Diagnostic>>>(&self, table: &Table, row: &Row) -> Result<T, Error> {
        self.read(table, row)?.ok_or_else(|| table.at(Error::data(say::cell_is_empty()), row.number, self.column))
    }

    /// The magnitude in each of the table's first rows.
    pub fn sample<T: Quantity>(&self, table: &Table) -> Vec<Option<f64>> {
        table.sample.iter().map(|row| self.read::<T>(table, row).ok()??.magnitude()).collect()
    }
}

fn no_unit() -> Error {
    Error::unclear(say::column_has_no_unit("\"flow (m3/h)\" or \"dp (kPa)\""))
}

/// The first flow and the first pressure of these columns, as they are written, each under the name of its option.
pub(super) fn first_quantities(table: &Table, flow: Option<usize>, pressure: usize) -> Vec<(&'static str, String)> {
    let first = |measured: Measured| table.sample.iter().find_map(|row| measured.text(table, row).ok()?);
    let flow = flow.and_then(|column| first(Measured::new::<Flow>(table, column)));
    let pressure = first(Measured::new::<Pressure>(table, pressure));
    [("flow", flow), ("dp", pressure)].into_iter().filter_map(|(option, text)| Some((option, text?))).collect()
}

/// Reads a quantity from a column that the table may lack.
pub(super) fn optional<T: FromStr<Err: Into<Diagnostic>>>(
    column: &Option<Measured>,
    table: &Table,
    row: &Row,
) -> Result<Option<T>, Error> {
    column.as_ref().map_or(Ok(None), |column| column.read(table, row))
}
