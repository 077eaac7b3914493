//! The columns that say which terminal a row is of, which valve it has, and what flows through it.

use valvefit_base::{SizeUnit, say};
use valvefit_hydraulics::{Flow, Length, Power, Temperature, TemperatureDifference};

use super::properties::{Properties, RowFluid};
use super::saved::SavedResults;
use crate::Error;
use crate::format::Row;

use crate::readers::measured::{Measured, optional};
use crate::readers::picker::Picker;
use crate::readers::sizes::SizeScale;
use crate::table::{Purpose, Table, is_remark, is_set_aside};
use crate::vocabulary::number::is_gap;
use crate::vocabulary::{Label, Role, Word};

pub(super) fn is_normal(label: &Label) -> bool {
    !label.has(Word::Least | Word::Greatest)
}

pub(super) fn is_a_flow(label: &Label) -> bool {
    (label.has(Word::Flow) || label.is_only_a_flow_unit())
        && !label.has(Word::Temperature | Word::Coefficient | Word::Factor | Word::Direction | Word::Characteristic)
}

/// A shut-off pressure is the actuator's, and no duty.
pub(super) fn is_a_drop(label: &Label) -> bool {
    label.has(Word::Drop) && !label.has(Word::Temperature | Word::Pump | Word::Closed)
}

/// The flow of a row, or the load that stands for it, and its fluid.
pub(super) struct Stream {
    flow: Option<Measured>,
    load: Option<Measured>,
    change: Option<Measured>,
    /// The supply and the return.
    ends: Option<[Measured; 2]>,
    temperature: Option<Measured>,
    fluid: Properties,
}

impl Stream {
    /// `is_wanted` tells the flow from any others.
    pub fn new(picker: &mut Picker, is_wanted: impl Fn(&Label) -> bool) -> Result<Self, Error> {
        // The properties come first, since `MW` is also a unit of load.
        let (table, flag, fluid) = (picker.table, picker.flags.flow, Properties::new(picker)?);
        let flow =
            picker.one::<Flow>("flow", Some(flag), |label| is_a_flow(label) && is_normal(label) && is_wanted(label))?;
        let has_gaps = flow.as_ref().is_none_or(|own| table.columns[own.column].numbers < table.sample.len());
        let is_a_load = |label: &Label| {
            label.has(Word::Load) || label.unit(|unit| format!("1 {unit}").parse::<Power>().ok()).is_some()
        };
        let load = picker.one::<Power>("load", None, |label| {
            has_gaps && is_a_load(label) && is_normal(label) && !label.has(Word::Pump)
        })?;
        let change = picker.one::<TemperatureDifference>("change of temperature", None, |label| {
            load.is_some() && label.has(Word::TemperatureChange)
        })?;
        let is_in_degrees = |label: &Label| {
            label.has(Word::Temperature) || label.unit(|unit| format!("1 {unit}").parse::<Temperature>().ok()).is_some()
        };
        let end = |word: Word| {
            picker.find(|label| {
                (label.has(word) || (word == Word::Supply && label.has(Word::Flow))) && is_in_degrees(label)
            })
        };
        let (supplies, returns) = (end(Word::Supply), end(Word::Return));
        let ends = match (&supplies[..], &returns[..]) {
            (&[supply], &[back]) if supply != back => Some([
                picker.take(Measured::new::<Temperature>(table, supply), "supply temperature", None)?,
                picker.take(Measured::new::<Temperature>(table, back), "return temperature", None)?,
            ]),
            _ => None,
        };
        if let Some(load) = load.as_ref().filter(|_| flow.is_none() && change.is_none() && ends.is_none()) {
            return Err(table.at(
                Error::unclear(say::load_needs_temperature_change()),
                table.heading_row(),
                load.column,
            ));
        }
        let temperature = match (picker.temperature()?, &[supplies, returns].concat()[..]) {
            (None, &[lone]) => Some(picker.take(Measured::new::<Temperature>(table, lone), "temperature", None)?),
            (stated, _) => stated,
        };
        Ok(Self { flow, load, change, ends, temperature, fluid })
    }

    /// Whether its one temperature is headed as the design's, which in a process schedule is that of the body.
    pub fn has_design_temperature(&self, table: &Table) -> bool {
        self.temperature.as_ref().is_some_and(|temperature| table.columns[temperature.column].has(Word::Design))
    }

    pub fn has_temperature(&self) -> bool {
        self.temperature.is_some() || self.ends.is_some()
    }

    /// The columns that can give the flow.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.flow.iter().chain(&self.load).map(|own| own.column)
    }

    fn ends(&self, table: &Table, row: &Row) -> Result<Option<(f64, f64)>, Error> {
        let Some([supply, back]) = &self.ends else { return Ok(None) };
        Ok(supply.read(table, row)?.map(Temperature::celsius).zip(back.read(table, row)?.map(Temperature::celsius)))
    }

    pub fn flow(&self, table: &Table, row: &Row) -> Result<Option<Flow>, Error> {
        let flow = optional(&self.flow, table, row)?;
        let Some(column) = self.load.as_ref().filter(|_| flow.is_none()) else { return Ok(flow) };
        let of_ends = self.ends(table, row)?.map(|(supply, back)| TemperatureDifference::from_kelvin(supply - back));
        let change = optional(&self.change, table, row)?.or(of_ends);
        let of_load = |load: Power| {
            Flow::of_load(load, change.ok_or_else(|| Error::data(say::load_has_no_temperature_change()))?)
                .map_err(Error::data)
        };
        column.read(table, row)?.map(of_load).transpose().map_err(|error| table.at(error, row.number, column.column))
    }

    /// Without a temperature of its own, it has the mean of supply and return.
    pub fn fluid(&self, table: &Table, row: &Row) -> Result<RowFluid, Error> {
        let mut fluid = self.fluid.read(table, row)?;
        let mean = self.ends(table, row)?.map(|(supply, back)| Temperature::from_celsius(0.5 * (supply + back)));
        fluid.spec.temperature = optional(&self.temperature, table, row)?.or(mean);
        Ok(fluid)
    }

    /// Its columns that have a unit, each with the name of its option.
    pub fn quantities(&self) -> [(&'static str, Option<&Measured>); 5] {
        [
            ("flow", self.flow.as_ref()),
            ("load", self.load.as_ref()),
            ("temperature", self.temperature.as_ref().or(self.ends.as_ref().map(|[supply, _]| supply))),
            ("density", self.fluid.common.density.as_ref()),
            ("vapour-pressure", self.fluid.vapour_pressure.as_ref()),
        ]
    }
}

/// The columns that name things.
pub(super) struct Names {
    pub tag: Option<usize>,
    valve: Option<usize>,
    size: Option<(usize, SizeScale)>,
    maker: Option<usize>,
    series: Option<usize>,
}

impl Names {
    /// A lone column of names has the tags, unless `needs_valve`.
    pub fn new(picker: &mut Picker, needs_valve: bool) -> Self {
        let table = picker.table;
        let is_the_valve = |label: &Label| {
            label.is(Word::Valve | Word::Model) || (label.has(Word::Valve | Word::Model) && label.has(Word::Installed))
        };
        let (valve, tags) = (picker.find(is_the_valve).first().copied(), picker.find(|label| label.has(Word::Tag)));
        let mut names = [tags, picker.find(|label| label.has_role(Role::Name))].concat();
        let valve = valve.filter(|valve| needs_valve || names.iter().any(|name| name != valve));
        let valve = valve.map(|column| picker.claim(column, Purpose::label("valve")));
        names.retain(|&name| Some(name) != valve);
        let size = picker.first(Purpose::label("size"), |label| {
            label.has_role(Role::Size)
                && !label.has(Word::Pipe | Word::Line | Word::Part | Word::Upstream | Word::Downstream)
        });
        let mut headed = |purpose, word: Word| {
            picker.first(Purpose::label(purpose), |label| label.is(word) || (label.has(word) && label.has(Word::Valve)))
        };
        let (maker, series) = (headed("maker", Word::Maker), headed("series", Word::Series));
        let with_text =
            || picker.free().find(|&index| table.columns[index].texts > 0 && !table.columns[index].is_numeric());
        let tag = names.first().copied().or_else(with_text).map(|column| picker.claim(column, Purpose::label("tag")));
        picker.claim_running_numbers();
        let size = size.map(|column| (column, SizeScale::of_column(table, column, picker.size_unit)));
        Self { tag, valve, size, maker, series }
    }

    /// With the valve that was selected in place of the one that was asked for.
    pub fn with_selected(self, saved: &SavedResults, table: &Table) -> Self {
        let size = saved.size.map(|column| (column, SizeScale::of_column(table, column, Some(SizeUnit::Millimetres))));
        Self { valve: Some(saved.valve), size, maker: saved.maker, series: saved.series, ..self }
    }

    pub fn tag(&self, row: &Row) -> String {
        let tag = self.tag.map(|column| row.text(column)).filter(|tag| !tag.is_empty());
        tag.map_or_else(|| format!("row {}", row.number), str::to_owned)
    }

    pub fn valve(&self, row: &Row) -> Option<String> {
        text_in(row, self.valve)
    }

    pub fn maker(&self, row: &Row) -> Option<String> {
        text_in(row, self.maker)
    }

    pub fn series(&self, row: &Row) -> Option<String> {
        text_in(row, self.series)
    }

    pub fn size(&self, table: &Table, row: &Row) -> Result<Option<Length>, Error> {
        self.size.as_ref().map_or(Ok(None), |(column, scale)| scale.length_in(table, row, *column))
    }

    /// A tag with words in place of its numbers is data too, and must fail by name.
    pub fn is_data(&self, table: &Table, row: &Row, numeric: &[usize]) -> bool {
        let is_tagged = self.tag.is_some_and(|tag| !row.text(tag).is_empty() && !is_set_aside(row.text(tag)));
        let is_own_text = |text: &str| !is_gap(text) && self.tag.is_none_or(|tag| row.text(tag) != text);
        let has_words = numeric.iter().any(|&column| is_own_text(row.text(column)));
        !table.is_aside(row, numeric.iter().copied())
            || (is_tagged && has_words && !is_remark(row) && !table.is_header(row))
    }
}

fn text_in(row: &Row, column: Option<usize>) -> Option<String> {
    column.map(|column| row.text(column)).filter(|text| !is_gap(text)).map(str::to_owned)
}
