//! Schedules of duties.

use valvefit_base::{Diagnostic, Units, say};
use valvefit_hydraulics::{
    Case, Flow, FluidSpec, Installation, Length, Pressure, PressureDrop, Pressures, Temperature,
};

use super::installation::InstallationColumns;
use super::particulars::Particulars;
use super::terminal::{Names, Stream, is_a_drop, is_a_flow, is_normal};
use super::{KeptRows, RowLimits};
use crate::format::Row;
use crate::readers::conditions::refuse;
use crate::readers::list::{read_first, with_notes};
use crate::readers::measured::{Measured, optional, units_in};
use crate::readers::picker::Picker;
use crate::table::{Findings, Ledger, Table};
use crate::vocabulary::{Label, Word};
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
    /// The normal flow, which may be given by a load.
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
    /// All of the minimum case; empty if there is none.
    pub minimum: Case,
    /// The same of the maximum case.
    pub maximum: Case,
    /// What the row says of the fluid.
    pub fluid: FluidSpec,
    /// The name of the valve that is installed.
    pub valve: Option<String>,
    /// Its nominal size.
    pub size: Option<Length>,
    /// The maker that the valve has to be of.
    pub maker: Option<String>,
    /// The series that it has to be of.
    pub series: Option<String>,
    /// The fluid's name, if that is not a known one and the fluid goes by its properties.
    pub fluid_name: Option<String>,
    /// Whether a column of phases says that it is a gas.
    pub is_gas: Option<bool>,
    /// What the row says of the valve's pipes and factors. Its size and its limits are given apart.
    pub installation: Installation,
    /// What the row holds the outlet to.
    pub limits: RowLimits,
    /// The header and the text of its other cells, such as the service.
    pub particulars: Vec<(String, String)>,
    /// Those that it is written in.
    pub units: Units,
    /// What had to be set aside in reading it.
    pub warnings: Vec<Diagnostic>,
}

/// Reads a list of duties. A bad row fails alone. `notes` gets what was passed over.
pub fn read_schedule(
    input: &Input,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Result<ScheduleRow, Error>>, Error> {
    read_whole_schedule(input, options, notes).map(|kept| kept.rows)
}

/// The same, with the rows also as they were written.
pub fn read_whole_schedule(
    input: &Input,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<KeptRows<ScheduleRow>, Error> {
    with_notes(notes, |findings| read(input, options, findings))
}

pub(crate) fn read(
    input: &Input,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<KeptRows<ScheduleRow>, Error> {
    read_first(input, options, findings, |table| {
        let (columns, mut ledger) = Columns::new(table, options)?;
        let numeric: Vec<usize> = columns.stream.columns().chain([columns.pressure_column]).collect();
        let is_data = |row: &Row| columns.names.is_data(table, row, &numeric);
        let kept =
            KeptRows::read(table, columns.names.tag, &columns.particulars, &mut ledger.exceptions, is_data, |row| {
                columns.duty(table, row)
            });
        Ok((kept, ledger))
    })
}

fn is_a_tap(label: &Label, side: Word) -> bool {
    label.has(side) && !label.has(Word::Temperature | Word::Size | Word::Dn)
}

/// The columns of one case.
#[derive(Default)]
struct CaseColumns {
    flow: Option<Measured>,
    drop: Option<Measured>,
    inlet: Option<Measured>,
    outlet: Option<Measured>,
    temperature: Option<Measured>,
}

impl CaseColumns {
    /// `roles` are those of the flow, the drop, the two pressures and the temperature.
    fn of(picker: &mut Picker, case: Word, roles: [&'static str; 5]) -> Result<Self, Error> {
        let flow = picker.one::<Flow>(roles[0], None, |label| is_a_flow(label) && label.has(case))?;
        // A closing pressure such as the actuator's `max dp`, or a `max temperature` of the body, is no duty unless there is a flow for it.
        let is_its = |label: &Label| flow.is_some() && label.has(case);
        Ok(Self {
            drop: picker.one::<PressureDrop>(roles[1], None, |label| {
                is_its(label) && is_a_drop(label) && !label.has(Word::Circuit)
            })?,
            inlet: picker.one::<Pressure>(roles[2], None, |label| is_its(label) && is_a_tap(label, Word::Upstream))?,
            outlet: picker
                .one::<Pressure>(roles[3], None, |label| is_its(label) && is_a_tap(label, Word::Downstream))?,
            temperature: picker.one::<Temperature>(roles[4], None, |label| {
                is_its(label) && label.has(Word::Temperature | Word::TemperatureSymbol)
            })?,
            flow,
        })
    }

    fn read(&self, table: &Table, row: &Row) -> Result<Case, Error> {
        let mut case = Case::default();
        (case.flow, case.temperature) = (optional(&self.flow, table, row)?, optional(&self.temperature, table, row)?);
        (case.inlet, case.outlet) = (optional(&self.inlet, table, row)?, optional(&self.outlet, table, row)?);
        case.drop = optional(&self.drop, table, row)?;
        if let (Some(inlet), Some(outlet), Some(drop), Some(column)) = (case.inlet, case.outlet, case.drop, &self.drop)
        {
            if (inlet.absolute_pascals() - outlet.absolute_pascals() - drop.pascals()).abs()
                > SAME_DROP * drop.pascals()
            {
                return Err(table.at(Error::data(say::drop_disagrees_with_pressures()), row.number, column.column));
            }
            case.outlet = None;
        }
        Ok(case)
    }
}

struct Columns {
    names: Names,
    stream: Stream,
    /// Only its pressures.
    normal: CaseColumns,
    minimum: CaseColumns,
    maximum: CaseColumns,
    /// The columns that a missing flow and a fault in the pressures are laid to.
    flow_column: usize,
    pressure_column: usize,
    circuit: Option<Measured>,
    installation: InstallationColumns,
    particulars: Particulars,
}

impl Columns {
    fn new(table: &Table, options: &ReadOptions) -> Result<(Self, Ledger), Error> {
        const MINIMUM: [&str; 5] = [
            "minimum flow",
            "minimum case's drop",
            "minimum case's p1",
            "minimum case's p2",
            "minimum case's temperature",
        ];
        const MAXIMUM: [&str; 5] = [
            "maximum flow",
            "maximum case's drop",
            "maximum case's p1",
            "maximum case's p2",
            "maximum case's temperature",
        ];
        let mut picker = Picker::new(table, options)?;
        let installation = InstallationColumns::new(&mut picker)?;
        let (flags, stream) = (picker.flags, Stream::new(&mut picker, |_| true)?);
        let flow_column = stream.columns().next().ok_or_else(|| picker.missing("the flow or the load", flags.flow))?;
        let (minimum, maximum) = (
            CaseColumns::of(&mut picker, Word::Least, MINIMUM)?,
            CaseColumns::of(&mut picker, Word::Greatest, MAXIMUM)?,
        );
        let is_drop = |label: &Label| is_a_drop(label) && is_normal(label);
        let circuit = picker.one::<PressureDrop>("circuit's pressure drop", None, |label| {
            is_drop(label) && label.has(Word::Circuit) && !label.has(Word::Available)
        })?;
        let is_the_valves = |label: &Label| is_drop(label) && label.has(Word::Valve);
        let has_the_valves = !picker.find(is_the_valves).is_empty();
        let normal = CaseColumns {
            drop: picker.one::<PressureDrop>("pressure drop", Some(flags.drop), |label| {
                if has_the_valves { is_the_valves(label) } else { is_drop(label) }
            })?,
            inlet: picker.one::<Pressure>("inlet pressure", Some(flags.upstream), |label| {
                is_a_tap(label, Word::Upstream) && is_normal(label)
            })?,
            outlet: picker.one::<Pressure>("outlet pressure", Some(flags.downstream), |label| {
                is_a_tap(label, Word::Downstream) && is_normal(label)
            })?,
            ..CaseColumns::default()
        };
        let pressure_column = normal.drop.as_ref().or(normal.outlet.as_ref()).map(|own| own.column);
        let pressure_column =
            pressure_column.ok_or_else(|| picker.missing("the pressure drop, or p1 and p2", flags.drop))?;
        let is_a_stray_temperature = |label: &Label| {
            let is_of_another =
                label.has(Word::Ambient | Word::TemperatureChange | Word::Least | Word::Greatest | Word::Critical);
            !stream.has_temperature()
                && !is_of_another
                && label.text.contains(['(', '[', '°'])
                && label.unit_of::<Temperature>().is_some()
        };
        refuse(
            &picker,
            picker.find(|label| {
                label.has(Word::Vapour | Word::Fl | Word::Xt | Word::Fd | Word::Glycol) || is_a_stray_temperature(label)
            }),
        )?;
        let names = Names::new(&mut picker, false);
        let particulars = Particulars::new(&mut picker);
        Ok((
            Self {
                names,
                stream,
                normal,
                minimum,
                maximum,
                flow_column,
                pressure_column,
                circuit,
                installation,
                particulars,
            },
            picker.ledger,
        ))
    }

    fn duty(&self, table: &Table, row: &Row) -> Result<ScheduleRow, Error> {
        let flow = self.stream.flow(table, row)?;
        let flow = flow.ok_or_else(|| table.at(Error::data(say::cell_is_empty()), row.number, self.flow_column))?;
        let [normal, minimum, maximum] =
            [self.normal.read(table, row)?, self.minimum.read(table, row)?, self.maximum.read(table, row)?];
        let (pressures, fluid) =
            (Pressures::from_parts(normal.inlet, normal.outlet, normal.drop), self.stream.fluid(table, row)?);
        let (installation, limits) = self.installation.read(table, row)?;
        let is_at_design_temperature = normal.inlet.is_some() && self.stream.has_design_temperature(table);
        let of_the_valve = [
            ("dp", self.normal.drop.as_ref()),
            ("p1", self.normal.inlet.as_ref()),
            ("max-velocity", self.installation.max_velocity.as_ref()),
        ];
        Ok(ScheduleRow {
            tag: self.names.tag(row),
            row: row.number,
            flow,
            pressures: pressures.map_err(|cause| table.at(Error::data(cause), row.number, self.pressure_column))?,
            min_flow: minimum.flow,
            max_flow: maximum.flow,
            circuit: optional(&self.circuit, table, row)?,
            temperature: fluid.spec.temperature,
            minimum,
            maximum,
            fluid: fluid.spec,
            valve: self.names.valve(row),
            maker: self.names.maker(row),
            series: self.names.series(row),
            size: self.names.size(table, row)?,
            fluid_name: fluid.unknown_name,
            is_gas: fluid.is_gas,
            installation,
            limits,
            particulars: self.particulars.read(row),
            units: units_in(table, row, &[&self.stream.quantities()[..], &of_the_valve].concat()),
            warnings: fluid
                .warnings
                .into_iter()
                .chain(is_at_design_temperature.then(say::design_temperature_used))
                .collect(),
        })
    }
}
