//! The measurements of commissioning.

use valvefit_base::{Units, Value, say};
use valvefit_characterization::OpeningUnit;
use valvefit_hydraulics::{Flow, FluidSpec, Length, Measurement, Opening, PressureDrop};

use super::KeptRows;
use super::particulars::Particulars;
use super::saved::{SavedResults, Selected};
use super::terminal::{Names, Stream, is_a_drop, is_a_flow};
use crate::format::Row;
use crate::readers::list::{read_first, with_notes};
use crate::readers::measured::{Measured, optional, plain_number, units_in};
use crate::readers::picker::Picker;
use crate::table::{Findings, Ledger, Purpose, Table};
use crate::vocabulary::number::{is_gap, not_a_number};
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
    /// The liquid's name, if that is not a known one and the liquid goes by its density.
    pub fluid_name: Option<String>,
    /// The fluid that the valve was selected for, in a list that `select` saved.
    pub selected_for: Option<FluidSpec>,
    /// The table that the valve was selected from, in such a list.
    pub source: Option<String>,
    /// The header and the text of its other cells, such as the room.
    pub particulars: Vec<(String, String)>,
    /// Those that it is written in.
    pub units: Units,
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
        // In a saved list, a tag that got no valve has no figures, and must not drop out of the record.
        let has_a_remark = |row: &Row, tag: usize| {
            !row.text(tag).is_empty() && row.filled().any(|column| row.text(column) != row.text(tag))
        };
        let is_listed = |row: &Row| {
            columns.selected.is_a_saved_list() && columns.names.tag.is_some_and(|tag| has_a_remark(row, tag))
        };
        let is_data = |row: &Row| {
            is_listed(row) || columns.names.is_data(table, row, &[columns.openings[0], columns.drop.column])
        };
        let kept =
            KeptRows::read(table, columns.names.tag, &columns.particulars, &mut ledger.exceptions, is_data, |row| {
                columns.read(table, row)
            });

        Ok((kept, ledger))
    };
    read_first(input, options, findings, read_table)
}

struct Columns {
    names: Names,
    stream: Stream,
    /// Of these, a row's first filled cell has its setting.
    openings: Vec<usize>,
    drop: Measured,
    available: Option<Measured>,
    saved: Option<SavedResults>,
    selected: Selected,
    particulars: Particulars,
}

/// The measured drop. In a saved list the schedule's own drop is the design's, and never stands for it.
fn drop_column(picker: &mut Picker, saved: Option<&SavedResults>) -> Result<Measured, Error> {
    const ROLE: &str = "measured drop";
    let (table, flag) = (picker.table, picker.flags.drop);
    let mut candidates = picker.find(|label| is_a_drop(label) && !label.has(Word::Design));
    let says_measured = |column: &usize| table.columns[*column].has(Word::Measured);
    match (flag.1, saved) {
        (Some(stated), _) => candidates = vec![stated],
        _ if candidates.iter().any(says_measured) => candidates.retain(says_measured),
        (None, Some(saved)) => candidates.retain(|&column| column > saved.last),
        (None, None) => {}
    }
    let rivals = picker.readable::<PressureDrop>(&candidates);
    match picker.settle::<PressureDrop>(rivals, ROLE, Some(flag))? {
        Some(drop) if table.columns[drop.column].is_filled() => Ok(drop),
        None if saved.is_none() => Err(picker.missing("the measured drop", flag)),
        _ => Err(SavedResults::lacks_a_measurement()),
    }
}

/// The setting that was measured at, and then the one that was to be set.
fn opening_columns(
    picker: &mut Picker,
    saved: Option<&SavedResults>,
    is_a_saved_list: bool,
) -> Result<Vec<usize>, Error> {
    let table = picker.table;
    let all = picker.find(|label| label.has_role(Role::Opening) && !label.has(Word::Design) && !label.is_of_closing());
    let those = |holds: fn(&Label) -> bool| -> Vec<usize> {
        all.iter().copied().filter(|&column| table.columns[column].label().is_some_and(holds)).collect()
    };
    let measured = those(|label| label.has(Word::Measured));
    let presetting = saved
        .map(|saved| saved.presetting)
        .or_else(|| those(|label| label.is(Word::Setting)).first().copied().filter(|_| is_a_saved_list));
    // Whatever other setting a saved list has, the user has added.
    let others: Vec<usize> = all.iter().copied().filter(|&column| Some(column) != presetting).collect();
    let found = if others.len() > 1 { measured } else { others.clone() };
    if others.len() > 1 && found.len() != 1 {
        let columns = Value::all(others.iter().map(|&column| table.describe(column)));
        return Err(Error::unclear(say::several_columns_fit_without_option(
            Value::term("setting that was measured at"),
            columns,
        )));
    }
    let columns: Vec<usize> = found.into_iter().chain(presetting).collect();
    columns.iter().for_each(|&column| _ = picker.claim(column, Purpose::used("setting")));
    Some(columns)
        .filter(|columns| !columns.is_empty())
        .ok_or_else(|| Error::unclear(say::setting_column_unclear(table.list_columns())))
}

impl Columns {
    fn new(table: &Table, options: &ReadOptions) -> Result<(Self, Ledger), Error> {
        let mut picker = Picker::new(table, options)?;
        let (selected, saved) = (Selected::new(&mut picker), SavedResults::new(&mut picker));
        selected.claim_printed_results(&mut picker);
        let has_design_flow = !picker.find(|label| is_a_flow(label) && label.has(Word::Design)).is_empty();
        let stream = Stream::new(&mut picker, |label| {
            if has_design_flow { label.has(Word::Design) } else { !label.has(Word::Measured) }
        })?;
        let is_available =
            |label: &Label| label.has(Word::Available) || (is_a_drop(label) && label.has(Word::Circuit | Word::Total));
        let available = picker.one::<PressureDrop>("available pressure", None, is_available)?;
        let (drop, openings) = (
            drop_column(&mut picker, saved.as_ref())?,
            opening_columns(&mut picker, saved.as_ref(), selected.is_a_saved_list())?,
        );
        let names = Names::new(&mut picker, true);
        let names = saved.iter().fold(names, |names, saved| names.with_selected(saved, table));
        let particulars = Particulars::new(&mut picker);
        Ok((Self { names, stream, openings, drop, available, saved, selected, particulars }, picker.ledger))
    }

    fn opening(&self, table: &Table, row: &Row) -> Result<Opening, Error> {
        let column =
            self.openings.iter().copied().find(|&column| !is_gap(row.text(column))).unwrap_or(self.openings[0]);
        let text = row.text(column);
        // A presetting on a scale without a unit is written as `setting 3`.
        if let Some(number) = text.strip_prefix("setting ").and_then(|number| number.parse().ok()) {
            return Ok(Opening::new(number, OpeningUnit::Setting));
        }
        if says(text, Word::FullyOpen) {
            return Ok(Opening::new(100.0, OpeningUnit::Percent));
        }
        let fault = |error| table.at(error, row.number, column);
        let (number, unit) = table.quantity(row, column)?.ok_or_else(|| fault(Error::data(say::cell_is_empty())))?;
        // `setting` is whatever the valve's own scale counts.
        let in_header = table.columns[column].find(Label::opening_unit).filter(|&unit| unit != OpeningUnit::Setting);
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
        let selected_flow = plain_number(self.saved.as_ref().and_then(|saved| saved.flow_m3h), table, row, &[])?;
        measurement.target = measurement.target.or(selected_flow.map(Flow::from_m3h));
        let fluid = self.stream.fluid(table, row)?;
        measurement.fluid = fluid.spec;
        let (tag, valve, size) = (self.names.tag(row), self.names.valve(row), self.names.size(table, row)?);
        let (maker, series) = (self.names.maker(row), self.names.series(row));
        Ok(MeasurementRow {
            tag,
            row: row.number,
            valve,
            size,
            maker,
            series,
            measurement,
            fluid_name: fluid.unknown_name,
            selected_for: self.selected.fluid(table, row)?,
            source: self.selected.source.map(|column| row.text(column).to_owned()),
            particulars: self.particulars.read(row),
            units: units_in(table, row, &[&self.stream.quantities()[..], &[("dp", Some(&self.drop))]].concat()),
        })
    }
}
