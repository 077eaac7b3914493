//! The columns of a log sheet, and the reading in one of its rows.

use valvefit_base::say;
use valvefit_characterization::{CoefficientUnit, OpeningUnit};
use valvefit_hydraulics::flowtest::{Reading, Sweep};
use valvefit_hydraulics::{Flow, Liquid, Pressure, PressureDrop, Temperature, Unit};

use super::drops::Drops;
use crate::format::Row;
use crate::readers::conditions::FluidColumns;
use crate::readers::measured::{Measured, optional, plain_number};
use crate::readers::picker::Picker;
use crate::table::{Ledger, Purpose, Table};
use crate::vocabulary::number::not_a_number;
use crate::vocabulary::{Label, Role, Word, Words, opening_unit_word, says};
use crate::{Error, ReadOptions, ValueKind};

const ATMOSPHERE_KPA: f64 = 101.325;

pub(super) struct Columns<'a> {
    pub table: &'a Table<'a>,
    flow: Measured,
    pub drops: Drops,
    declared: Option<Measured>,
    /// The column of the declared coefficient, and whether that is Kv or Cv.
    pub declared_coefficient: Option<(usize, CoefficientUnit)>,
    upstream: Option<Measured>,
    downstream: Option<Measured>,
    temperature: Option<Measured>,
    fluid: FluidColumns,
    /// Of the pressure drop, the flow and the upstream pressure.
    fluctuations: [Option<usize>; 3],
    pub name: Option<usize>,
    pub size: Option<usize>,
    opening: Option<usize>,
    pub opening_unit: Option<OpeningUnit>,
    pub direction: Option<usize>,
    point: Option<usize>,
    /// The columns that describe a test.
    pub attributes: Vec<usize>,
}

/// Whether a header is of a reading itself, and not of its fluctuation or of a coefficient.
fn is_a_reading(label: &Label) -> bool {
    !label.has(
        Word::Fluctuation
            | Word::Kv
            | Word::Cv
            | Word::Coefficient
            | Word::Factor
            | Word::Zeta
            | Word::Direction
            | Word::Pump,
    )
}

fn is_a_drop(label: &Label) -> bool {
    let is_a_manometer =
        label.has(Word::Manometer) && !label.has(Word::Upstream | Word::Downstream) && label.has(Word::Mercury);
    is_a_reading(label) && (label.has(Word::Drop) || is_a_manometer) && !label.has(Word::Temperature)
}

fn is_a_tap(label: &Label, side: Word) -> bool {
    is_a_reading(label) && label.has(side) && !label.has(Word::Drop | Word::Temperature | Word::Size | Word::Dn)
}

impl<'a> Columns<'a> {
    pub fn new(table: &'a Table<'a>, options: &ReadOptions) -> Result<(Self, Ledger), Error> {
        let mut picker = Picker::new(table, options)?;
        let flags = picker.flags;
        let stated_name = if options.has_no_names() { None } else { table.stated_column(&options.name_column)? };
        let stated_name = stated_name.map(|column| picker.claim(column, Purpose::label("name")));
        let stated_opening =
            table.stated_column(&options.opening_column)?.map(|column| picker.claim(column, Purpose::used("opening")));

        let is_a_flow = |label: &Label| {
            is_a_reading(label)
                && (label.has(Word::Flow) || label.is_only_a_flow_unit())
                && !label.has(Word::Temperature)
        };
        let flow = picker
            .one::<Flow>("flow", Some(flags.flow), is_a_flow)?
            .ok_or_else(|| picker.missing("the flow", flags.flow))?;
        let declared = picker.one::<PressureDrop>("declared pressure drop", None, |label| {
            is_a_drop(label) && label.has(Word::Declared)
        })?;
        let declared_coefficient = declared_coefficient(&mut picker);
        let mut drops = Drops::new(&mut picker, is_a_drop, &flow)?;
        let upstream = picker
            .one::<Pressure>("upstream pressure", Some(flags.upstream), |label| is_a_tap(label, Word::Upstream))?;
        let downstream = picker.one::<Pressure>("downstream pressure", Some(flags.downstream), |label| {
            is_a_tap(label, Word::Downstream)
        })?;
        if drops.total.is_none() && drops.net.is_none() && (upstream.is_none() || downstream.is_none()) {
            // A run without the valve has only the pipe's drop.
            let missing = || picker.missing("the pressure drop, or the upstream and downstream pressures", flags.drop);
            let pipe = drops.pipe.take().ok_or_else(missing)?;
            drops.assumptions.push(say::pipe_drop_taken_as_bench(table.describe(pipe.column)));
            drops.total = Some(pipe);
        }
        drops.note_mercury(&picker);
        let temperature = picker.temperature()?;
        let fluid = FluidColumns::new(&mut picker);
        let kinds: [Words; 3] = [Word::Drop.into(), Word::Flow.into(), Word::Upstream | Word::Pressure];
        let fluctuations = kinds.map(|kind| {
            picker.first(Purpose::used("fluctuation"), |label| label.has(Word::Fluctuation) && label.has(kind))
        });
        refuse_unknown_drop(&picker, &drops)?;

        let direction = picker.first(Purpose::used("direction"), |label| label.has(Word::Direction));
        let point = picker.first(Purpose::label("point"), |label| label.is(Word::Point));
        let opening = stated_opening.or_else(|| opening_column(&mut picker));
        let is_a_name =
            |label: &Label| !options.has_no_names() && label.has_role(Role::Name) && !label.is_of_a_measurement();
        let name = stated_name.or_else(|| picker.first(Purpose::label("name"), is_a_name));
        let attributes: Vec<usize> = picker.find(|_| true);
        attributes.iter().for_each(|&column| picker.ledger.claim(column, Purpose::Attribute));
        let size = picker.first(Purpose::label("size"), |label| label.has_role(Role::Size) && label.is_of_valve_size());
        let opening_unit = options.opening_unit.or_else(|| table.columns[opening?].find(Label::opening_unit));
        let columns = Self {
            table,
            flow,
            drops,
            declared,
            declared_coefficient,
            upstream,
            downstream,
            temperature,
            fluid,
            fluctuations,
            name,
            size,
            opening,
            opening_unit,
            direction,
            point,
            attributes,
        };
        Ok((columns, picker.ledger))
    }

    pub fn is_data(&self, row: &Row) -> bool {
        let others = [&self.declared, &self.upstream, &self.downstream, &self.temperature].into_iter().flatten();
        !self
            .table
            .is_aside(row, [&self.flow].into_iter().chain(self.drops.columns()).chain(others).map(|own| own.column))
    }

    /// A pressure in kPa gauge. A bench's gauges read gauge pressure unless the unit says absolute.
    fn gauge(&self, column: &Option<Measured>, row: &Row) -> Result<Option<f64>, Error> {
        let Some(column) = column else { return Ok(None) };
        let Some(text) = column.text(self.table, row)? else { return Ok(None) };
        let marked =
            text.split_once(' ').and_then(|(_, unit)| Unit::of_pressure(unit)).is_some_and(|unit| unit.1.is_some());
        let pressure: Pressure = column.require(self.table, row)?;
        Ok(Some(pressure.absolute_pascals() / 1e3 - if marked { ATMOSPHERE_KPA } else { 0.0 }))
    }

    pub fn reading(&self, row: &Row) -> Result<Reading, Error> {
        let table = self.table;
        table.check_width(row)?;
        let (upstream, downstream) = (self.gauge(&self.upstream, row)?, self.gauge(&self.downstream, row)?);
        let (drop, pipe) = self.drops.read(table, row)?;
        let drop = drop.or(upstream.zip(downstream).map(|(upstream, downstream)| upstream - downstream));
        let drop =
            drop.ok_or_else(|| Error::data(say::row_has_no_drop()).in_file(&table.sheet.source).at_row(row.number))?;
        let temperature: Option<Temperature> = optional(&self.temperature, table, row)?;
        self.fluid.check(table, row, temperature)?;
        let water = temperature.and_then(|temperature| Liquid::water(temperature).ok()).unwrap_or_default();
        let flow = self.flow.require::<Flow>(table, row)?.liquid_m3h(water.density());
        let mut reading =
            Reading::new(flow.map_err(|cause| table.at(Error::data(cause), row.number, self.flow.column))?, drop);
        reading.row = row.number;
        reading.pipe_dp_kpa = pipe;
        reading.declared_dp_kpa =
            optional::<PressureDrop>(&self.declared, table, row)?.map(|drop| drop.pascals() / 1e3);
        if let Some((column, unit)) = self.declared_coefficient {
            reading.declared_kv = plain_number(Some(column), table, row, &["m3/h", "m³/h"])?
                .zip(unit.in_kv())
                .map(|(value, scale)| scale * value);
            if reading.declared_kv.is_some_and(|kv| kv <= 0.0) {
                return Err(table.at(Error::data(say::declared_kv_not_positive()), row.number, column));
            }
        }
        reading.upstream_kpa = upstream.or(downstream.map(|downstream| downstream + drop));
        reading.temperature_c = temperature.map(Temperature::celsius);
        reading.point = self.point.map(|column| row.text(column).to_owned()).filter(|label| !label.is_empty());
        reading.direction = self.direction.and_then(|column| sweep(row.text(column)));
        let [dp, flow, pressure] = self.fluctuations.map(|column| {
            column.map_or(Ok(None), |column| Ok::<_, Error>(table.quantity(row, column)?.map(|share| share.0.abs())))
        });
        (reading.dp_fluctuation, reading.flow_fluctuation, reading.pressure_fluctuation) = (dp?, flow?, pressure?);
        Ok(reading)
    }

    /// The opening in a row, and the unit that its cell gives.
    pub fn opening(&self, row: &Row) -> Result<Option<(f64, Option<OpeningUnit>)>, Error> {
        let Some(column) = self.opening else { return Ok(None) };
        let unit = self.opening_unit.unwrap_or(OpeningUnit::Percent);
        if let Some(full) = unit.full_travel().filter(|_| says(row.text(column), Word::FullyOpen)) {
            return Ok(Some((full, Some(unit))));
        }
        match self.table.quantity(row, column)? {
            Some((_, unit)) if !unit.is_empty() && opening_unit_word(&unit).is_none() => {
                Err(self.table.at(not_a_number(row.text(column)), row.number, column))
            }
            opening => Ok(opening.map(|(value, unit)| (value, opening_unit_word(&unit)))),
        }
    }
}

fn declared_coefficient(picker: &mut Picker) -> Option<(usize, CoefficientUnit)> {
    let unit_of = |label: &Label| match label.value_kinds().collect::<Vec<_>>()[..] {
        _ if label.flow_scale().is_some_and(|scale| scale != 1.0 && label.has(Word::Kv)) => None,
        [ValueKind::Kv] => Some(CoefficientUnit::Kv),
        [ValueKind::Cv] => Some(CoefficientUnit::Cv),
        [ValueKind::CvUk] => Some(CoefficientUnit::CvUk),
        _ => None,
    };
    let is_the_makers = |label: &Label| {
        label.has(Word::Declared | Word::Maker) || label.words().iter().any(|word| word == "rated" || word == "nominal")
    };
    let column = picker
        .first(Purpose::used("declared coefficient"), |label| is_the_makers(label) && unit_of(label).is_some())?;
    Some((column, unit_of(&picker.whole_header(column))?))
}

/// The column that says `opening` or the like, or that has nothing but a unit of opening for a header.
fn opening_column(picker: &mut Picker) -> Option<usize> {
    let table = picker.table;
    // A signal that differs on every row is an instrument's, not the valve's.
    let is_held = |&column: &usize| 2 * table.distinct(column) <= table.sample.len();
    let named =
        picker.find(|label| label.has_role(Role::Opening) && !label.has(Word::Signal) && !label.is_of_closing());
    let signals =
        picker.find(|label| label.has_role(Role::Opening) && !label.is_of_closing()).into_iter().filter(is_held);
    let bare = picker.find(|label| label.words().len() == 1 && label.has(Word::Percent | Word::Degrees));
    let column = named.into_iter().chain(signals).chain(bare).next()?;
    Some(picker.claim(column, Purpose::used("opening")))
}

/// Refuses a column of unknown pressures that are small enough to be the pipe's loss, where no column says that it is.
fn refuse_unknown_drop(picker: &Picker, drops: &Drops) -> Result<(), Error> {
    let table = picker.table;
    let Some(total) = drops.total.as_ref().filter(|_| drops.pipe.is_none() && drops.net.is_none()) else {
        return Ok(());
    };
    let totals = total.sample::<PressureDrop>(table);
    let could_be_the_pipes = |&column: &usize| {
        let own = Measured::new::<PressureDrop>(table, column).sample::<PressureDrop>(table);
        let is_smaller =
            |(own, total): (&Option<f64>, &Option<f64>)| own.zip(*total).is_some_and(|(own, total)| own < total);
        table.varies(column) && 2 * own.iter().zip(&totals).filter(|&pair| is_smaller(pair)).count() > totals.len()
    };
    let unknown = picker.find(|label| !label.has(Word::Ambient | Word::Uncertainty | Word::Pump | Word::Fluctuation));
    unknown.into_iter().find(could_be_the_pipes).map_or(Ok(()), |column| {
        Err(table.at(Error::unclear(say::column_could_be_pipe_loss()), table.heading_row(), column))
    })
}

pub(super) fn sweep(text: &str) -> Option<Sweep> {
    let label = Label::new(text);
    let rising = label.has(Word::Rising) || matches!(text, "+" | "↑");
    let falling = label.has(Word::Falling) || matches!(text, "-" | "↓");
    rising.then_some(Sweep::Rising).or(falling.then_some(Sweep::Falling))
}
