//! The measurements of commissioning.

use valvefit_base::say;
use valvefit_characterization::OpeningUnit;
use valvefit_hydraulics::{Length, Measurement, Opening, PressureDrop};

use super::KeptRows;
use super::terminal::{Names, Stream, is_a_drop};
use crate::format::Row;
use crate::readers::list::{read_first, with_notes};
use crate::readers::measured::{Measured, first_quantities, optional};
use crate::readers::picker::Picker;
use crate::table::{Findings, Ledger, Purpose, Table};
use crate::vocabulary::number::not_a_number;
use crate::vocabulary::{Label, Role, Word, opening_unit_word, says};
use crate::{Error, Input, ReadOptions};

/// What was measured at one valve.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MeasurementRow {
    /// The valve's tag, or its row if there is no such column.
    pub tag: String,
    /// The row in the file.
    pub row: usize,
    /// The name of the valve in its catalogue.
    pub valve: Option<String>,
    /// Its nominal size.
    pub size: Option<Length>,
    /// The maker that the valve has to be of.
    pub maker: Option<String>,
    /// The series that it has to be of.
    pub series: Option<String>,
    /// The setting, the drops and the target, and what the row says of the liquid.
    pub measurement: Measurement,
}

/// Reads a list of settings and measured drops. `notes` gets what was passed over.
pub fn read_measurements(
    input: &Input,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<KeptRows<MeasurementRow>, Error> {
    with_notes(notes, |findings| read(input, options, findings))
}

pub(in crate::readers) fn read(
    input: &Input,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<KeptRows<MeasurementRow>, Error> {
    let read_table = |table: &Table| {
        let (columns, mut ledger) = Columns::new(table, options)?;
        let is_data = |row: &Row| columns.names.is_data(table, row, &[columns.opening, columns.drop.column]);
        let mut kept =
            KeptRows::read(table, columns.names.tag, &mut ledger.exceptions, is_data, |row| columns.read(table, row));
        kept.quantities = first_quantities(table, columns.stream.columns().next(), columns.drop.column);
        Ok((kept, ledger))
    };
    read_first(input, options, findings, read_table)
}

struct Columns {
    names: Names,
    stream: Stream,
    opening: usize,
    drop: Measured,
    available: Option<Measured>,
}

impl Columns {
    fn new(table: &Table, options: &ReadOptions) -> Result<(Self, Ledger), Error> {
        let mut picker = Picker::new(table, options)?;
        let flag = picker.flags.drop;
        let stream = Stream::new(&mut picker, |label| !label.has(Word::Measured))?;
        let is_available =
            |label: &Label| label.has(Word::Available) || (is_a_drop(label) && label.has(Word::Circuit | Word::Total));
        let available = picker.one::<PressureDrop>("available pressure", None, is_available)?;
        let drop = picker
            .one::<PressureDrop>("measured drop", Some(flag), |label| is_a_drop(label) && !label.has(Word::Design))?;
        let drop = drop.ok_or_else(|| picker.missing("the measured drop", flag))?;
        let mut openings =
            picker.find(|label| label.has_role(Role::Opening) && !label.has(Word::Design) && !label.is_of_closing());
        if openings.len() > 1 {
            openings.retain(|&column| table.columns[column].has(Word::Measured));
        }
        let [opening] = openings[..] else {
            return Err(Error::unclear(say::setting_column_unclear(table.list_columns())));
        };
        picker.claim(opening, Purpose::used("setting"));
        Ok((Self { names: Names::new(&mut picker, true), stream, opening, drop, available }, picker.ledger))
    }

    fn opening(&self, table: &Table, row: &Row) -> Result<Opening, Error> {
        let text = row.text(self.opening);
        if says(text, Word::FullyOpen) {
            return Ok(Opening::new(100.0, OpeningUnit::Percent));
        }
        let fault = |error| table.at(error, row.number, self.opening);
        let (number, unit) =
            table.quantity(row, self.opening)?.ok_or_else(|| fault(Error::data(say::cell_is_empty())))?;
        // `setting` is whatever the valve's own scale counts.
        let in_header =
            table.columns[self.opening].find(Label::opening_unit).filter(|&unit| unit != OpeningUnit::Setting);
        let unit = if unit.is_empty() {
            in_header
        } else {
            Some(opening_unit_word(&unit).ok_or_else(|| fault(not_a_number(text)))?)
        };
        Ok(Opening::new(number, unit.unwrap_or(OpeningUnit::Unknown)))
    }

    fn read(&self, table: &Table, row: &Row) -> Result<MeasurementRow, Error> {
        let mut measurement = Measurement::new(self.opening(table, row)?, self.drop.require(table, row)?);
        (measurement.available, measurement.target) =
            (optional(&self.available, table, row)?, self.stream.flow(table, row)?);
        measurement.fluid = self.stream.fluid(table, row)?;
        let (tag, valve, size) = (self.names.tag(row), self.names.valve(row), self.names.size(table, row)?);
        let (maker, series) = (self.names.maker(row), self.names.series(row));
        Ok(MeasurementRow { tag, row: row.number, valve, size, maker, series, measurement })
    }
}
