//! Schedules of duties.

use valvefit_hydraulics::{Flow, Pressure, PressureDrop, Pressures, Temperature};

use super::conditions::{FluidColumns, refuse};
use super::list::{each_row, read_first, with_notes};
use super::measured::{Measured, optional};
use super::picker::Picker;
use crate::format::Row;
use crate::table::{Fate, Findings, Ledger, Table, is_remark, is_set_aside};
use crate::vocabulary::number::is_gap;
use crate::vocabulary::{Label, Role, Word};
use crate::{Error, Input, ReadOptions};

/// A stated drop may differ by this share from p1 less p2, which are often rounded.
const SAME_DROP: f64 = 0.1;

/// One duty of a schedule.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ScheduleRow {
    /// The valve's tag, or its row if there is no such column.
    pub tag: String,
    /// The row in the file.
    pub row: usize,
    /// The normal flow.
    pub flow: Flow,
    /// The pressures across the valve at that flow.
    pub pressures: Pressures,
    /// The least flow.
    pub min_flow: Option<Flow>,
    /// The greatest flow.
    pub max_flow: Option<Flow>,
    /// The drop of the rest of the circuit.
    pub circuit: Option<PressureDrop>,
    /// The fluid's temperature.
    pub temperature: Option<Temperature>,
    /// The pressure drop at the least flow.
    pub min_dp: Option<PressureDrop>,
    /// The pressure drop at the greatest flow.
    pub max_dp: Option<PressureDrop>,
}

pub(super) type Duties = Vec<Result<ScheduleRow, Error>>;

/// Reads a list of duties. A bad row fails alone. `notes` gets what was passed over.
pub fn read_schedule(
    input: &Input,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Result<ScheduleRow, Error>>, Error> {
    with_notes(notes, |findings| read(input, options, findings))
}

pub(super) fn read(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Result<Duties, Error> {
    read_first(input, options, findings, |table| {
        let (columns, mut ledger) = Columns::new(table, options)?;
        let named =
            |row: &Row, error: Error| columns.tag.into_iter().fold(error, |error, tag| error.of_valve(row.text(tag)));
        let duty = |row: &Row| columns.duty(row).map_err(|error| named(row, error));
        Ok((each_row(table, &mut ledger.exceptions, |row| columns.is_data(row), duty), ledger))
    })
}

struct Columns<'a> {
    table: &'a Table<'a>,
    tag: Option<usize>,
    flow: Measured,
    /// At the least and the greatest duty.
    other_flows: [Option<Measured>; 2],
    other_drops: [Option<Measured>; 2],
    drop: Option<Measured>,
    inlet: Option<Measured>,
    outlet: Option<Measured>,
    /// The column that a fault in the pressures is laid to.
    pressure_column: usize,
    circuit: Option<Measured>,
    temperature: Option<Measured>,
    fluid: FluidColumns,
}

impl<'a> Columns<'a> {
    fn new(table: &'a Table<'a>, options: &ReadOptions) -> Result<(Self, Ledger), Error> {
        let mut picker = Picker::new(table, options)?;
        let flags = picker.flags;
        let is_normal = |label: &Label| !label.has(Word::Least | Word::Greatest);
        let is_flow = |label: &Label| {
            label.has(Word::Flow)
                && !label
                    .has(Word::Temperature | Word::Coefficient | Word::Factor | Word::Direction | Word::Characteristic)
        };
        let is_drop = |label: &Label| label.has(Word::Drop) && !label.has(Word::Temperature | Word::Pump);
        let is_tap = |label: &Label, side: Word| {
            label.has(side) && is_normal(label) && !label.has(Word::Temperature | Word::Size | Word::Dn)
        };

        let flow = picker.one::<Flow>("flow", Some(flags.flow), |label| is_flow(label) && is_normal(label))?;
        let flow = flow.ok_or_else(|| picker.missing("the flow", flags.flow))?;
        let min_flow = picker.one::<Flow>("minimum flow", None, |label| is_flow(label) && label.has(Word::Least))?;
        let max_flow = picker.one::<Flow>("maximum flow", None, |label| is_flow(label) && label.has(Word::Greatest))?;
        let is_of_circuit = |label: &Label| is_drop(label) && label.has(Word::Circuit);
        let circuit = picker
            .one::<PressureDrop>("circuit's pressure drop", None, |label| is_of_circuit(label) && is_normal(label))?;
        let is_the_valves = |label: &Label| is_drop(label) && is_normal(label) && label.has(Word::Valve);
        let has_the_valves = !picker.find(is_the_valves).is_empty();
        let drop = picker.one::<PressureDrop>("pressure drop", Some(flags.drop), |label| {
            if has_the_valves { is_the_valves(label) } else { is_drop(label) && is_normal(label) }
        })?;
        // A closing pressure such as `max dp` of the actuator is no duty, unless there is a flow for it.
        let mut drop_at = |role, case: Word, flow: &Option<Measured>| {
            picker.one::<PressureDrop>(role, None, |label| {
                flow.is_some() && is_drop(label) && label.has(case) && !is_of_circuit(label)
            })
        };
        let other_drops = [
            drop_at("drop at the minimum flow", Word::Least, &min_flow)?,
            drop_at("drop at the maximum flow", Word::Greatest, &max_flow)?,
        ];
        let inlet =
            picker.one::<Pressure>("inlet pressure", Some(flags.upstream), |label| is_tap(label, Word::Upstream))?;
        let outlet = picker
            .one::<Pressure>("outlet pressure", Some(flags.downstream), |label| is_tap(label, Word::Downstream))?;
        let pressure_column = drop.as_ref().or(outlet.as_ref()).map(|own| own.column);
        let pressure_column =
            pressure_column.ok_or_else(|| picker.missing("the pressure drop, or p1 and p2", flags.drop))?;
        let temperature = picker.temperature()?;
        let fluid = FluidColumns::new(&mut picker);
        let is_of_a_case =
            |label: &Label| !is_normal(label) && label.has(Word::Upstream | Word::Downstream | Word::Temperature);
        refuse(
            &picker,
            picker.find(|label| is_of_a_case(label) || label.has(Word::Vapour | Word::Fl | Word::Xt | Word::Fd)),
        )?;

        let tag = tag_column(&mut picker);
        picker.claim_running_numbers();
        let other_flows = [min_flow, max_flow];
        let columns = Self {
            table,
            tag,
            flow,
            other_flows,
            other_drops,
            drop,
            inlet,
            outlet,
            pressure_column,
            circuit,
            temperature,
            fluid,
        };
        Ok((columns, picker.ledger))
    }

    /// A tag with words in place of its numbers is a duty too, and must fail by name.
    fn is_data(&self, row: &Row) -> bool {
        let (table, numeric) = (self.table, [self.flow.column, self.pressure_column]);
        let is_tagged = self.tag.is_some_and(|tag| !row.text(tag).is_empty() && !is_set_aside(row.text(tag)));
        let is_own_text = |text: &str| !is_gap(text) && self.tag.is_none_or(|tag| row.text(tag) != text);
        let has_words = numeric.iter().any(|&column| is_own_text(row.text(column)));
        !table.is_aside(row, numeric) || (is_tagged && has_words && !is_remark(row) && !table.is_header(row))
    }

    fn pressures(&self, row: &Row) -> Result<Pressures, Error> {
        let table = self.table;
        let fault = |error: Error| table.at(error, row.number, self.pressure_column);
        let (inlet, outlet): (Option<Pressure>, Option<Pressure>) =
            (optional(&self.inlet, table, row)?, optional(&self.outlet, table, row)?);
        let drop: Option<PressureDrop> = optional(&self.drop, table, row)?;
        if let (Some(inlet), Some(outlet), Some(drop)) = (inlet, outlet, drop)
            && (inlet.absolute_pascals() - outlet.absolute_pascals() - drop.pascals()).abs()
                > SAME_DROP * drop.pascals()
        {
            return Err(fault(Error::data("the pressure drop is not p1 less p2")));
        }
        Pressures::from_parts(inlet, outlet.filter(|_| drop.is_none()), drop).map_err(|cause| fault(Error::data(cause)))
    }

    fn duty(&self, row: &Row) -> Result<ScheduleRow, Error> {
        let table = self.table;
        table.check_width(row)?;
        let tag = self.tag.map(|column| row.text(column)).filter(|tag| !tag.is_empty());
        let duty = ScheduleRow {
            tag: tag.map_or_else(|| format!("row {}", row.number), str::to_owned),
            row: row.number,
            flow: self.flow.require(table, row)?,
            pressures: self.pressures(row)?,
            min_flow: optional(&self.other_flows[0], table, row)?,
            max_flow: optional(&self.other_flows[1], table, row)?,
            min_dp: optional(&self.other_drops[0], table, row)?,
            max_dp: optional(&self.other_drops[1], table, row)?,
            circuit: optional(&self.circuit, table, row)?,
            temperature: optional(&self.temperature, table, row)?,
        };
        self.fluid.check(table, row, duty.temperature).map(|()| duty)
    }
}

/// The column that says `tag`, or else one of names, or else the first that has text.
fn tag_column(picker: &mut Picker) -> Option<usize> {
    let table = picker.table;
    let named = [picker.find(|label| label.has(Word::Tag)), picker.find(|label| label.has_role(Role::Name))].concat();
    let with_text =
        || picker.free().find(|&index| table.columns[index].texts > 0 && !table.columns[index].is_numeric());
    let column = named.first().copied().or_else(with_text)?;
    Some(picker.claim(column, Fate::label("tag")))
}
