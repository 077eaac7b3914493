//! Columns of measured quantities, whose unit stands in the cell, in the header or in the next column.

use std::str::FromStr;

use valvefit_base::{Diagnostic, Units, say};
use valvefit_characterization::Exact;
use valvefit_hydraulics::{
    Flow, FluidPressure, Head, Length, Liquid, Power, Pressure, PressureDrop, Temperature, TemperatureDifference,
    Velocity, units_of,
};

use crate::Error;
use crate::format::Row;
use crate::table::Table;
use crate::vocabulary::number::not_a_number;
use crate::vocabulary::{Label, Role, Word};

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

impl Quantity for FluidPressure {
    fn magnitude(&self) -> Option<f64> {
        Pressure::from(*self).magnitude()
    }
}

impl Quantity for Length {
    fn magnitude(&self) -> Option<f64> {
        Some(self.metres())
    }
}

impl Quantity for Velocity {
    fn magnitude(&self) -> Option<f64> {
        Some(self.metres_per_second())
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
        let header = &table.columns[column];
        // A mercury manometer is read in mm.
        let in_mercury =
            |label: &Label| label.unit(|length| fits(&format!("{length}Hg"))).filter(|_| label.has(Word::Mercury));
        let header_unit = header.find(|label| label.unit(fits)).or_else(|| header.find(in_mercury));
        let is_of_units = |other: &usize| table.columns.get(*other).is_some_and(|other| other.is(Role::Quantity));
        // One column may have the units of several, such as those of the least, the normal and the greatest flow.
        let has_its_units =
            |other: &usize| header_unit.is_none() && table.sample.iter().any(|row| fits(row.text(*other)).is_some());
        let shared = || (column..table.columns.len()).chain(0..column).filter(is_of_units).find(has_its_units);
        Self { column, unit_column: Some(column + 1).filter(is_of_units).or_else(shared), header_unit }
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

/// The units of these columns in a row. Each column is given with the name of its option.
pub(super) fn units_in(table: &Table, row: &Row, columns: &[(&'static str, Option<&Measured>)]) -> Units {
    let written =
        |&(option, column): &(&'static str, Option<&Measured>)| Some((option, column?.text(table, row).ok()??));
    let quantities: Vec<(&str, String)> = columns.iter().filter_map(written).collect();
    units_of(quantities.iter().map(|(option, text)| (*option, text.as_str())))
}

/// A number from a column that the table may lack. Its cell may have one of these lower-case units, and no other.
pub(super) fn plain_number(
    column: Option<usize>,
    table: &Table,
    row: &Row,
    units: &[&str],
) -> Result<Option<f64>, Error> {
    let Some(column) = column else { return Ok(None) };
    match table.quantity(row, column)? {
        Some((_, unit)) if !unit.is_empty() && !units.contains(&unit.to_lowercase().as_str()) => {
            Err(table.at(not_a_number(row.text(column)), row.number, column))
        }
        number => Ok(number.map(|(number, _)| number)),
    }
}

/// Reads a quantity from a column that the table may lack.
pub(super) fn optional<T: FromStr<Err: Into<Diagnostic>>>(
    column: &Option<Measured>,
    table: &Table,
    row: &Row,
) -> Result<Option<T>, Error> {
    column.as_ref().map_or(Ok(None), |column| column.read(table, row))
}
