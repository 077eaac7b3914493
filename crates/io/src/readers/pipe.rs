//! Readings along a pipe.

use std::str::FromStr;

use valvefit_base::{Diagnostic, say};
use valvefit_hydraulics::{Flow, Head, Temperature};

use super::conditions::{FluidColumns, refuse};
use super::list::{each_row, read_first, with_notes};
use super::measured::{Measured, optional};
use super::picker::Picker;
use crate::format::Row;
use crate::table::{Findings, Ledger, Table};
use crate::vocabulary::{Label, Word};
use crate::{Error, Input, ReadOptions};

/// A head loss, a flow, or both.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PipeReading {
    /// The row in the file.
    pub row: usize,
    /// The head loss.
    pub head: Option<Head>,
    /// The flow, as read or from a volume and its time.
    pub flow: Option<Flow>,
    /// The water's temperature.
    pub temperature: Option<Temperature>,
}

pub(super) type Readings = Vec<Result<PipeReading, Error>>;

/// Reads a table of head losses, flows or both. A bad row fails alone. `notes` gets what was passed over.
pub fn read_pipe_readings(
    input: &Input,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<Result<PipeReading, Error>>, Error> {
    with_notes(notes, |findings| read(input, options, findings))
}

pub(super) fn read(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Result<Readings, Error> {
    let (readings, assumes_water) = read_first(input, options, findings, |table| {
        let (columns, mut ledger) = Columns::new(table, options)?;
        let numeric: Vec<usize> = columns
            .head
            .iter()
            .chain(&columns.flow)
            .chain(columns.legs.iter().chain(&columns.collected).flatten())
            .map(|own| own.column)
            .collect();
        let is_data = |row: &Row| !table.is_aside(row, numeric.iter().copied());
        let readings = each_row(table, &mut ledger.exceptions, is_data, |row| columns.reading(row));
        Ok(((readings, columns.legs.iter().any(|legs| !holds_mercury(table, &legs[0]))), ledger))
    })?;
    if assumes_water {
        findings.notes.add(input.name(), say::manometer_taken_as_water());
    }
    Ok(readings)
}

/// A number with one of these units, in cubic metres or in seconds.
struct Scaled<const IS_VOLUME: bool>(f64);
type Volume = Scaled<true>;
type Duration = Scaled<false>;

const VOLUMES: [(&str, f64); 9] = [
    ("m3", 1.0),
    ("м3", 1.0),
    ("l", 1e-3),
    ("л", 1e-3),
    ("dm3", 1e-3),
    ("升", 1e-3),
    ("ml", 1e-6),
    ("мл", 1e-6),
    ("cm3", 1e-6),
];
const DURATIONS: [(&str, f64); 6] = [("s", 1.0), ("sec", 1.0), ("с", 1.0), ("秒", 1.0), ("min", 60.0), ("мин", 60.0)];

impl<const IS_VOLUME: bool> FromStr for Scaled<IS_VOLUME> {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let units: &[(&str, f64)] = if IS_VOLUME { &VOLUMES } else { &DURATIONS };
        let scaled = |(number, unit): (&str, &str)| {
            let unit = unit.to_lowercase().replace('³', "3");
            Some(number.parse::<f64>().ok()? * units.iter().find(|known| known.0 == unit)?.1)
        };
        text.split_once(' ')
            .and_then(scaled)
            .filter(|&value| value > 0.0)
            .map(Self)
            .ok_or_else(|| say::not_a_volume_or_time(text))
    }
}

struct Columns<'a> {
    table: &'a Table<'a>,
    head: Option<Measured>,
    /// The two legs of a manometer, where no column has their difference.
    legs: Option<[Measured; 2]>,
    flow: Option<Measured>,
    /// A volume and the time that it took, where no column has the flow.
    collected: Option<[Measured; 2]>,
    temperature: Option<Measured>,
    fluid: FluidColumns,
}

/// `mercury (mm)` is a manometer reading, just as `head (mmHg)` is.
fn holds_mercury(table: &Table, head: &Measured) -> bool {
    table.columns[head.column]
        .labels
        .iter()
        .any(|label| label.has(Word::Mercury) || label.text.to_lowercase().contains("mhg"))
}

/// As `h1`, or `upstream head`.
fn is_a_leg(label: &Label) -> bool {
    let is_numbered = matches!(label.words(), [first, number, ..] if first == "h" && (number == "1" || number == "2"));
    let is_a_difference = label.words().iter().filter(|word| *word == "h").count() > 1;
    (is_numbered && !is_a_difference)
        || (label.has(Word::Upstream | Word::Downstream) && label.has(Word::HeadSymbol | Word::Manometer | Word::Drop))
}

impl<'a> Columns<'a> {
    fn new(table: &'a Table<'a>, options: &ReadOptions) -> Result<(Self, Ledger), Error> {
        let mut picker = Picker::new(table, options)?;
        let flags = picker.flags;
        let flow = picker.one::<Flow>("flow", Some(flags.flow), |label| label.has(Word::Flow))?;
        let is_a_loss = |label: &Label| {
            label.has(Word::Drop | Word::HeadSymbol | Word::Manometer | Word::Mercury) && !is_a_leg(label)
        };
        let head = picker.one::<Head>("head loss", Some(flags.drop), is_a_loss)?;
        let legs = match picker.find(is_a_leg)[..] {
            [first, second] if head.is_none() => {
                let mut leg = |column| picker.take(Measured::new::<Head>(table, column), "leg of the manometer", None);
                Some([leg(first)?, leg(second)?])
            }
            _ => None,
        };
        let temperature = picker.temperature()?;
        let volumes = picker.find(|label| {
            label.has(Word::Volume)
                || label.words().first().is_some_and(|word| word == "v")
                    && label.unit(|unit| format!("1 {unit}").parse::<Volume>().ok()).is_some()
        });
        let collected = match (
            &volumes[..],
            &picker.find(|label| label.has(Word::Time) || label.is(Word::TemperatureSymbol))[..],
        ) {
            (&[volume], &[time]) if flow.is_none() => Some([
                picker.take(Measured::new::<Volume>(table, volume), "volume", None)?,
                picker.take(Measured::new::<Duration>(table, time), "time", None)?,
            ]),
            _ => None,
        };
        if head.is_none() && legs.is_none() && flow.is_none() && collected.is_none() {
            return Err(picker.missing("a head loss or a flow", flags.drop));
        }
        let fluid = FluidColumns::new(&mut picker);
        // One length and one bore hold for the whole table.
        refuse(
            &picker,
            picker
                .find(|label| label.has(Word::Length | Word::Bore))
                .into_iter()
                .filter(|&column| table.varies(column)),
        )?;
        picker.claim_running_numbers();
        Ok((Self { table, head, legs, flow, collected, temperature, fluid }, picker.ledger))
    }

    fn head_in(&self, column: &Measured, row: &Row) -> Result<Option<Head>, Error> {
        let table = self.table;
        if !holds_mercury(table, column) {
            return column.read(table, row);
        }
        let as_mercury = |text: String| {
            format!("{}hg", text.to_lowercase().replace(['(', ')', '[', ']'], "").trim_end_matches("hg")).parse()
        };
        column
            .text(table, row)?
            .map(as_mercury)
            .transpose()
            .map_err(|cause| table.at(Error::data(cause), row.number, column.column))
    }

    fn head(&self, row: &Row) -> Result<Option<Head>, Error> {
        match (&self.head, &self.legs) {
            (Some(head), _) => self.head_in(head, row),
            (None, Some([first, second])) => {
                let both = self.head_in(first, row)?.zip(self.head_in(second, row)?);
                Ok(both.map(|(first, second)| first.difference(second)))
            }
            (None, None) => Ok(None),
        }
    }

    fn flow(&self, row: &Row) -> Result<Option<Flow>, Error> {
        let Some([volume, time]) = &self.collected else { return optional(&self.flow, self.table, row) };
        let both = volume.read::<Volume>(self.table, row)?.zip(time.read::<Duration>(self.table, row)?);
        Ok(both.map(|(volume, time)| Flow::from_m3h(3600.0 * volume.0 / time.0)))
    }

    fn reading(&self, row: &Row) -> Result<PipeReading, Error> {
        self.table.check_width(row)?;
        let temperature = optional(&self.temperature, self.table, row)?;
        self.fluid.check(self.table, row, temperature)?;
        Ok(PipeReading { row: row.number, head: self.head(row)?, flow: self.flow(row)?, temperature })
    }
}
