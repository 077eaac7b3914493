use std::io::Write;

use serde::Serialize;
use valvefit_base::{Column, columns as column, fixed, say};
use valvefit_characterization::keywords;
use valvefit_hydraulics::{Calibration, Flow, Friction, Head, Length, Pipe, PipeFlow, Pressure, Temperature};
use valvefit_io::{Failure, Input, ListReader, PipeReading, ResultTable, Value};

use crate::error::{Outcome, nothing, required, usage};
use crate::journal::Subject;
use crate::request::{record, write_pretty};
use crate::settings::keyword;
use crate::{Answer, ColumnSettings, FileSettings, FluidSettings, Journal, Request, Source};

const ROOM_TEMPERATURE: Temperature = Temperature::from_celsius(20.0);

keywords! {
    /// A law of friction.
    FrictionLaw {
        /// Old steel and iron, or the given specific resistance.
        SpecificResistance = "specific-resistance",
        /// Darcy and Colebrook.
        Colebrook = "colebrook",
        /// Another name for the same.
        Darcy = "darcy",
        /// Hagen and Poiseuille.
        Laminar = "laminar",
    }
}

const COLUMNS: [Column; 9] = [
    column::FLOW_M3H,
    column::FLOW_ML_S,
    column::HEAD_M,
    column::REGIME,
    column::REYNOLDS,
    column::VELOCITY_MS,
    column::ZONE,
    column::SPECIFIC_RESISTANCE,
    column::FRICTION_FACTOR,
];

/// Flow from head loss along a pipe, and back
#[derive(Debug, Clone, Default, clap::Args)]
#[command(group = clap::ArgGroup::new("known").required(true).multiple(true).args(["input", "head", "flow"]))]
#[non_exhaustive]
pub struct PipeRequest {
    /// A table of head losses, flows or both, with units in the headers
    #[arg(conflicts_with_all = ["head", "flow"])]
    pub input: Option<Source>,
    /// Bore of the pipe, such as 4mm
    #[arg(long, required = true)]
    pub diameter: Option<Length>,
    /// Length between the taps, such as 600mm
    #[arg(long, required = true)]
    pub length: Option<Length>,
    /// Head loss, such as 2117mm, or 168mmHg on a mercury manometer under water
    #[arg(long)]
    pub head: Option<Head>,
    /// Flow, such as 20mL/s
    #[arg(long)]
    pub flow: Option<Flow>,
    /// Inlet pressure, which a gas needs
    #[arg(long, allow_hyphen_values = true)]
    pub p1: Option<Pressure>,
    /// Formula for the pipe's friction [default: colebrook with --roughness, else specific-resistance]
    #[arg(long, value_parser = keyword::<FrictionLaw>(FrictionLaw::NAMES))]
    pub method: Option<FrictionLaw>,
    /// Absolute roughness, such as 0.05mm; 0 for smooth pipe
    #[arg(long, value_parser = roughness)]
    pub roughness: Option<Length>,
    /// Your own specific resistance, in s²/m⁶ [default: that of old steel and iron]
    #[arg(long, value_name = "A", value_parser = resistance)]
    pub specific_resistance: Option<f64>,
    /// Fit the specific resistance to the measured pairs of head and flow, and use it
    #[arg(long, conflicts_with_all = ["method", "roughness", "specific_resistance"])]
    pub calibrate: bool,
    /// The fluid.
    #[command(flatten)]
    pub fluid: FluidSettings,
    /// How any file is read.
    #[command(flatten)]
    pub file: FileSettings,
    /// The columns of a log sheet, a schedule or pipe readings.
    #[command(flatten)]
    pub columns: ColumnSettings,
}

fn roughness(text: &str) -> Result<Length, valvefit_hydraulics::Error> {
    if text.parse() == Ok(0.0) { Ok(Length::from_metres(0.0)) } else { text.parse() }
}

fn resistance(text: &str) -> Result<f64, std::num::ParseFloatError> {
    text.trim_end_matches("s2/m6").trim_end_matches("s²/m⁶").trim().parse()
}

/// The result for one row of a table.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PipeRow {
    /// The row in the file.
    pub row: usize,
    /// What the law of friction gives.
    #[serde(flatten)]
    pub result: PipeFlow,
    /// The flow, if the row has it as well as a head.
    pub measured_flow_m3h: Option<f64>,
    /// Of the law's flow against that one.
    pub error_percent: Option<f64>,
}

/// The results for a table.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PipeTable {
    /// In row order.
    pub readings: Vec<PipeRow>,
    /// The fitted resistance, if one was asked for.
    pub calibration: Option<Calibration>,
    /// The rows that gave no result.
    pub failures: Vec<Failure>,
}

/// Flow and head loss.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum PipeResult {
    /// For one head or flow.
    One(PipeFlow),
    /// For a table of them.
    Table(PipeTable),
}

fn values(result: &PipeFlow) -> [Value<'static>; 9] {
    [
        result.flow_m3h.into(),
        (result.flow_m3h / 3.6e-3).into(),
        result.head_m.into(),
        result.regime.name().into(),
        result.reynolds.into(),
        result.velocity_ms.into(),
        result.zone.name().into(),
        result.specific_resistance.into(),
        result.friction_factor.into(),
    ]
}

impl PipeRequest {
    fn pipe(&self, calibrated: Option<f64>, temperature: Option<Temperature>) -> Outcome<Pipe> {
        let friction = match (self.method, self.roughness, calibrated.or(self.specific_resistance)) {
            (None | Some(FrictionLaw::SpecificResistance), None, resistance) => {
                resistance.map_or(Friction::OldSteel, Friction::Given)
            }
            (None | Some(FrictionLaw::Colebrook | FrictionLaw::Darcy), Some(roughness), None) => {
                Friction::Colebrook(roughness)
            }
            (Some(FrictionLaw::Colebrook | FrictionLaw::Darcy), None, None) => {
                return Err(usage(fixed::roughness_needed()));
            }
            (Some(FrictionLaw::Laminar), None, None) => Friction::Laminar,
            _ => return Err(usage(fixed::friction_laws_conflict())),
        };
        let mut spec = self.fluid.spec();
        let is_steam = spec.steam || spec.name.is_some_and(|name| name.is_steam());
        spec.temperature = temperature.or(spec.temperature).or((!is_steam).then_some(ROOM_TEMPERATURE));
        Ok(Pipe::of(
            required(self.diameter, fixed::pipe_needed)?,
            required(self.length, fixed::pipe_needed)?,
            &spec,
            self.p1,
            friction,
        )?)
    }

    fn run_table(&self, journal: &mut Journal, input: &Input) -> Outcome<PipeTable> {
        let options = self.columns.added_to(self.file.options());
        let mut reader = ListReader::new(&options);
        let rows = reader.pipe_readings(input)?;
        journal.tell(reader.into_notes());
        let mut failures: Vec<Failure> = rows.iter().filter_map(|row| row.clone().err()).map(Failure::from).collect();
        let paired: Vec<(usize, (Head, Flow))> =
            rows.iter().flatten().filter_map(|reading| Some((reading.row, reading.head.zip(reading.flow)?))).collect();
        let pairs: Vec<(Head, Flow)> = paired.iter().map(|pair| pair.1).collect();
        let calibration = if self.calibrate {
            // The temperature only decides which rows are laminar, so the first one will do.
            let temperature = rows.iter().flatten().find_map(|reading| reading.temperature);
            Some(self.pipe(None, temperature)?.calibrate(&pairs).map_err(nothing)?)
        } else {
            None
        };
        let laminar = calibration.iter().flat_map(|calibration| &calibration.laminar);
        journal.tell(laminar.map(|&position| say::laminar_row_left_out(paired[position].0)));

        let resistance = calibration.as_ref().map(|calibration| calibration.specific_resistance);
        let mut entries = Vec::new();
        for reading in rows.iter().flatten() {
            match self.pipe(resistance, reading.temperature).and_then(|pipe| Ok(entry(&pipe, reading)?)) {
                Ok(entry) => entries.push(entry),
                Err(cause) => failures
                    .push(cause.diagnostic().placed(|place| place.in_source(input.name()).at_row(reading.row)).into()),
            }
        }
        entries
            .iter()
            .for_each(|entry| journal.warn(Subject::Named(&format!("row {}", entry.row)), &entry.result.warnings));
        journal.fail_inputs(&failures);
        Ok(PipeTable { readings: entries, calibration, failures })
    }
}

impl Request for PipeRequest {
    const NAME: &'static str = "pipe";
    type Output = PipeResult;

    fn run(&self, journal: &mut Journal) -> Outcome<PipeResult> {
        let pipe = self.pipe(None, None)?;
        let result = match (&self.input, self.head, self.flow, self.calibrate) {
            (Some(source), ..) => return self.run_table(journal, &source.input(&[])?).map(PipeResult::Table),
            (None, Some(head), None, false) => pipe.at_head(head)?,
            (None, None, Some(flow), false) => pipe.at_flow(flow)?,
            (None, Some(head), Some(flow), true) => {
                self.pipe(Some(pipe.calibrate(&[(head, flow)])?.specific_resistance), None)?.at_flow(flow)?
            }
            _ => return Err(usage(fixed::head_or_flow_needed())),
        };
        journal.warn(Subject::Run, &result.warnings);
        Ok(PipeResult::One(result))
    }
}

impl Answer for PipeResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let readings = match self {
            Self::One(result) => {
                return record(COLUMNS.into_iter().zip(values(result)).chain([(column::DP_KPA, result.dp_kpa.into())]));
            }
            Self::Table(table) => &table.readings,
        };
        let columns = [column::ROW].into_iter().chain(COLUMNS).chain([
            column::MEASURED_FLOW_M3H,
            column::ERROR_PERCENT,
            column::DP_KPA,
        ]);
        ResultTable::of(columns, readings, |&entry| {
            let measured = [entry.measured_flow_m3h.into(), entry.error_percent.into(), entry.result.dp_kpa.into()];
            [entry.row.into()].into_iter().chain(values(&entry.result)).chain(measured).collect()
        })
    }
}

/// With both known, the flow is worked out from the head and held against the measured one.
fn entry(pipe: &Pipe, reading: &PipeReading) -> Result<PipeRow, valvefit_hydraulics::Error> {
    let (result, measured) = match (reading.head, reading.flow) {
        (Some(head), flow) => (pipe.at_head(head)?, flow.map(|flow| pipe.flow_m3h(flow)).transpose()?),
        (None, Some(flow)) => (pipe.at_flow(flow)?, None),
        (None, None) => return Err(valvefit_hydraulics::Error::Incomplete("the row has neither a head nor a flow")),
    };
    Ok(PipeRow {
        row: reading.row,
        error_percent: measured.map(|measured| 100.0 * (result.flow_m3h / measured - 1.0)),
        measured_flow_m3h: measured,
        result,
    })
}
