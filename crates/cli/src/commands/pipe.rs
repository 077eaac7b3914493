use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;
use valvefit_characterization::{Short, keywords};
use valvefit_hydraulics::{Flow, Friction, Head, Length, Pipe, PipeFlow, Temperature};
use valvefit_io::{Failure, Input, PipeReading, ResultTable, Value, read_pipe_readings};

use crate::args::{ColumnArgs, FileArgs, FormatArg, keyword};
use crate::console::Console;
use crate::outcome::{Outcome, usage};

keywords! {
    /// A law of friction.
    Method {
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

const COLUMNS: [&str; 9] = [
    "flow_m3h",
    "flow_ml_s",
    "head_m",
    "regime",
    "reynolds",
    "velocity_ms",
    "zone",
    "specific_resistance",
    "friction_factor",
];

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("known").required(true).multiple(true).args(["input", "head", "flow"]))]
pub struct Args {
    /// A table of head losses, flows or both, with units in the headers
    #[arg(conflicts_with_all = ["head", "flow"])]
    input: Option<PathBuf>,
    /// Bore of the pipe, such as 4mm
    #[arg(long)]
    diameter: Length,
    /// Length between the taps, such as 600mm
    #[arg(long)]
    length: Length,
    /// Head loss, such as 2117mm, or 168mmHg on a mercury manometer under water
    #[arg(long)]
    head: Option<Head>,
    /// Flow, such as 20mL/s
    #[arg(long)]
    flow: Option<Flow>,
    /// Temperature of the water, where a table has none
    #[arg(long, default_value = "20C")]
    temperature: Temperature,
    /// Law of friction [default: colebrook with --roughness, else specific-resistance]
    #[arg(long, value_parser = keyword::<Method>(Method::NAMES))]
    method: Option<Method>,
    /// Absolute roughness, such as 0.05mm; 0 for smooth pipe
    #[arg(long, value_parser = roughness)]
    roughness: Option<Length>,
    /// Your own specific resistance, in s²/m⁶ [default: that of old steel and iron]
    #[arg(long, value_name = "A", value_parser = resistance)]
    specific_resistance: Option<f64>,
    /// Fit the specific resistance to the measured pairs of head and flow, and use it
    #[arg(long, conflicts_with_all = ["method", "roughness", "specific_resistance"])]
    calibrate: bool,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    columns: ColumnArgs,
}

fn roughness(text: &str) -> Result<Length, valvefit_hydraulics::Error> {
    if text.parse() == Ok(0.0) { Ok(Length::from_metres(0.0)) } else { text.parse() }
}

fn resistance(text: &str) -> Result<f64, std::num::ParseFloatError> {
    text.trim_end_matches("s2/m6").trim_end_matches("s²/m⁶").trim().parse()
}

#[derive(Serialize)]
struct Entry {
    row: usize,
    #[serde(flatten)]
    result: PipeFlow,
    measured_flow_m3h: Option<f64>,
    error_percent: Option<f64>,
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

impl Args {
    fn pipe(&self, calibrated: Option<f64>, temperature: Option<Temperature>) -> Outcome<Pipe> {
        let friction = match (self.method, self.roughness, calibrated.or(self.specific_resistance)) {
            (None | Some(Method::SpecificResistance), None, resistance) => {
                resistance.map_or(Friction::OldSteel, Friction::Given)
            }
            (None | Some(Method::Colebrook | Method::Darcy), Some(roughness), None) => Friction::Colebrook(roughness),
            (Some(Method::Colebrook | Method::Darcy), None, None) => {
                return Err(usage("Colebrook's equation needs --roughness; give 0 for smooth pipe"));
            }
            (Some(Method::Laminar), None, None) => Friction::Laminar,
            _ => return Err(usage("--method, --roughness and --specific-resistance ask for different laws")),
        };
        Ok(Pipe::new(self.diameter, self.length, temperature.unwrap_or(self.temperature), friction)?)
    }

    pub fn run(self, console: &mut Console) -> Outcome {
        let pipe = self.pipe(None, None)?;
        let result = match (&self.input, self.head, self.flow, self.calibrate) {
            (Some(path), ..) => return self.run_table(console, path),
            (None, Some(head), None, false) => pipe.at_head(head)?,
            (None, None, Some(flow), false) => pipe.at_flow(flow)?,
            (None, Some(head), Some(flow), true) => {
                self.pipe(Some(pipe.calibrate(&[(head, flow)])?.specific_resistance), None)?.at_flow(flow)?
            }
            _ => return Err(usage("give --head or --flow; or both, with --calibrate")),
        };
        console.warn("", &result.warnings);
        self.format.format.print_record(&result, &COLUMNS.into_iter().zip(values(&result)).collect::<Vec<_>>())
    }

    fn run_table(&self, console: &mut Console, path: &Path) -> Outcome {
        let (input, mut notes) = (Input::path(path), Vec::new());
        let rows = read_pipe_readings(&input, &self.columns.added_to(self.file.options()), &mut notes)?;
        let mut failures: Vec<Failure> = rows.iter().filter_map(|row| row.clone().err()).map(Failure::from).collect();
        let paired: Vec<(usize, (Head, Flow))> =
            rows.iter().flatten().filter_map(|reading| Some((reading.row, reading.head.zip(reading.flow)?))).collect();
        let pairs: Vec<(Head, Flow)> = paired.iter().map(|pair| pair.1).collect();
        let calibration = if self.calibrate {
            // The temperature only decides which rows are laminar, so the first one will do.
            let temperature = rows.iter().flatten().find_map(|reading| reading.temperature);
            Some(self.pipe(None, temperature)?.calibrate(&pairs).map_err(crate::outcome::failed)?)
        } else {
            None
        };
        let laminar = calibration.iter().flat_map(|calibration| &calibration.laminar);
        notes.extend(
            laminar
                .map(|&position| format!("row {} is laminar, and is left out of the calibration", paired[position].0)),
        );
        console.notes(notes);

        let resistance = calibration.as_ref().map(|calibration| calibration.specific_resistance);
        let mut entries = Vec::new();
        for reading in rows.iter().flatten() {
            match self.pipe(resistance, reading.temperature).and_then(|pipe| Ok(entry(&pipe, reading)?)) {
                Ok(entry) => entries.push(entry),
                Err(cause) => failures.push(Failure::at(input.name(), &format!("row {}", reading.row), cause)),
            }
        }
        entries.iter().for_each(|entry| console.warn(&format!("row {}", entry.row), &entry.result.warnings));
        console.fail_inputs(&failures);
        let columns: Vec<&str> =
            ["row"].into_iter().chain(COLUMNS).chain(["measured_flow_m3h", "error_percent"]).collect();
        let table = ResultTable::new(&columns, &entries, |&entry| {
            [entry.row.into()]
                .into_iter()
                .chain(values(&entry.result))
                .chain([entry.measured_flow_m3h.into(), entry.error_percent.into()])
                .collect()
        });
        self.format.format.print(
            &json!({ "readings": entries, "calibration": calibration, "failures": failures }),
            table,
            |out, table| {
                table.write_text(out)?;
                calibration.iter().try_for_each(|fit| {
                    writeln!(
                        out,
                        "\nSpecific resistance {:.3e} s²/m⁶ from {} pairs; mean error {:.2} %",
                        fit.specific_resistance,
                        fit.used,
                        Short(fit.mean_error_percent)
                    )
                })
            },
        )
    }
}

/// With both known, the flow is worked out from the head and held against the measured one.
fn entry(pipe: &Pipe, reading: &PipeReading) -> Result<Entry, valvefit_hydraulics::Error> {
    let (result, measured) = match (reading.head, reading.flow) {
        (Some(head), flow) => (pipe.at_head(head)?, flow.map(|flow| pipe.flow_m3h(flow)).transpose()?),
        (None, Some(flow)) => (pipe.at_flow(flow)?, None),
        (None, None) => return Err(valvefit_hydraulics::Error::Incomplete("the row has neither a head nor a flow")),
    };
    Ok(Entry {
        row: reading.row,
        error_percent: measured.map(|measured| 100.0 * (result.flow_m3h / measured - 1.0)),
        measured_flow_m3h: measured,
        result,
    })
}
