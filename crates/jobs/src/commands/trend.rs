use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;
use valvefit_base::{Column, Diagnostic, columns as column, fixed};
use valvefit_characterization::{OpeningUnit, Short};
use valvefit_hydraulics::trend::{Log, Trend, ValueUnit};
use valvefit_hydraulics::{Flow, Installation, Opening, Pressure, Style};
use valvefit_io::{CsvStyle, Failure, ListReader, LogOptions, ResultTable, TableFormat, TimeZone, Value};

use crate::error::{Outcome, usage};
use crate::journal::Subject;
use crate::request::write_pretty;
use crate::settings::keyword;
use crate::source::{check_outputs, ends_in, list};
use crate::{
    Answer, ColumnSettings, CsvSettings, DocumentSettings, FileSettings, FluidSettings, Journal, Request, Source,
};

/// No log gives a curve to more digits than this.
const SAVED_DIGITS: usize = 5;

/// A valve's curve and backlash, from its plant log
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct TrendRequest {
    /// Logs: files, folders, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<Source>,
    /// Save a table for fit (.csv, .parquet, .xlsx), a page (.html) or everything (.json); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Name of the valve, which makes all inputs one log [default: that of the file]
    #[arg(long)]
    pub name: Option<String>,
    /// Body style, which gives typical values of FL and xT
    #[arg(long, value_parser = keyword::<Style>(Style::NAMES))]
    pub style: Option<Style>,
    /// Liquid pressure recovery factor FL
    #[arg(long)]
    pub fl: Option<f64>,
    /// Pressure differential ratio factor xT
    #[arg(long)]
    pub xt: Option<f64>,
    /// The columns of flow and pressure.
    #[command(flatten)]
    pub columns: ColumnSettings,
    /// The other columns, and what their headers lack.
    #[command(flatten)]
    pub log: LogSettings,
    /// The fluid.
    #[command(flatten)]
    pub fluid: FluidSettings,
    /// How any file is read.
    #[command(flatten)]
    pub file: FileSettings,
    /// What heads its documents.
    #[command(flatten)]
    pub document: DocumentSettings,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

/// What a plant log leaves unsaid.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Signals of a log")]
#[non_exhaustive]
pub struct LogSettings {
    /// Column of times, by header, number or letter
    #[arg(long, value_name = "COL")]
    pub time_column: Option<String>,
    /// Column of the valve's position or signal, by header, number, letter, tag or sheet name
    #[arg(long, value_name = "COL")]
    pub opening_column: Option<String>,
    /// Column of the fluid's temperature
    #[arg(long, value_name = "COL")]
    pub temperature_column: Option<String>,
    /// Time zone of the timestamps that state none, such as Europe/Paris or +02:00
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    pub time_zone: Option<TimeZone>,
    /// Unit of the openings
    #[arg(long, value_name = "UNIT", value_parser = keyword::<OpeningUnit>(OpeningUnit::NAMES))]
    pub opening_unit: Option<OpeningUnit>,
    /// Position reading of the fully open valve, such as 40mm
    #[arg(long, value_name = "OPENING")]
    pub full_travel: Option<Opening>,
    /// Unit of the flows, such as m3/h or Nm3/h
    #[arg(long, value_name = "UNIT", value_parser = unit::<Flow>)]
    pub flow_unit: Option<String>,
    /// Unit of all the pressures, such as kPa or barg
    #[arg(long, value_name = "UNIT", value_parser = unit::<Pressure>)]
    pub pressure_unit: Option<String>,
    /// Multiply the logged openings by this factor, such as 0.1
    #[arg(long, value_name = "FACTOR", value_parser = factor)]
    pub opening_scale: Option<f64>,
    /// Multiply the logged flows by this factor
    #[arg(long, value_name = "FACTOR", value_parser = factor, allow_hyphen_values = true)]
    pub flow_scale: Option<f64>,
    /// Multiply the logged pressures by this factor
    #[arg(long, value_name = "FACTOR", value_parser = factor)]
    pub pressure_scale: Option<f64>,
}

fn unit<T: std::str::FromStr>(text: &str) -> Result<String, &'static str> {
    format!("1 {text}").parse::<T>().map(|_| text.to_owned()).map_err(|_| "this is no known unit of that quantity")
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|factor: &f64| factor.is_normal()).ok_or("give a number other than zero")
}

/// What some logs show.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct TrendResult {
    /// One for each valve, in input order.
    pub trends: Vec<Trend>,
    /// The logs that gave no curve.
    pub failures: Vec<Failure>,
}

impl Request for TrendRequest {
    const NAME: &'static str = "trend";
    type Output = TrendResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<TrendResult> {
        check_outputs(&self.output, &["html", "json"])?;
        if self.columns.pipe_dp_column.is_some() {
            return Err(usage(fixed::pipe_drop_in_a_log()));
        }
        let listing = list(&self.inputs, &self.output)?;
        let mut options = self.columns.added_to(self.file.options());
        options.opening_column = self.log.opening_column.clone();
        (options.opening_unit, options.full_travel) = (self.log.opening_unit, self.log.full_travel);
        let mut reader = ListReader::new(&options);
        let logs = reader.logs(&listing.inputs, &self.log_options());
        journal.tell(listing.diagnostics.into_iter().chain(reader.into_notes()));
        let outcomes: Vec<_> = logs.into_par_iter().map(|log| self.characterise(log?)).collect();
        let mut result = TrendResult { trends: Vec::new(), failures: listing.failures };
        for outcome in outcomes {
            match outcome {
                Ok(trend) => result.trends.push(trend),
                Err(failure) => result.failures.push(failure),
            }
        }
        result.trends.iter().for_each(|trend| journal.warn(Subject::Named(&trend.name), &trend.warnings));
        journal.fail_inputs(&result.failures);
        journal.save_each(self.output.iter().filter(|_| !result.trends.is_empty()), |journal, path| {
            let failures = || result.failures.iter().map(Failure::for_a_reader).collect::<Vec<_>>();
            match TableFormat::of(path) {
                Ok(_) => self.csv.save(journal, &result.curves(), path),
                Err(_) if ends_in(path, "html") => {
                    journal.save(path, self.document.document().trend_report(&result.trends, &failures())?)
                }
                Err(_) => journal.destination.write(path, |out| result.write_json(out)),
            }
        })?;
        Ok(result)
    }
}

impl TrendRequest {
    fn log_options(&self) -> LogOptions {
        let (mut all, given) = (LogOptions::default(), self.log.clone());
        (all.name, all.has_temperature) = (self.name.clone(), self.fluid.temperature.is_some());
        (all.time_column, all.temperature_column, all.time_zone) =
            (given.time_column, given.temperature_column, given.time_zone);
        (all.flow_unit, all.pressure_unit) = (given.flow_unit, given.pressure_unit);
        (all.opening_scale, all.flow_scale, all.pressure_scale) =
            (given.opening_scale, given.flow_scale, given.pressure_scale);
        all
    }

    fn characterise(&self, log: Log) -> Result<Trend, Failure> {
        let (mut installation, source) = (Installation::default(), log.source.clone());
        (installation.style, installation.fl, installation.xt) = (self.style, self.fl, self.xt);
        log.characterise(&self.fluid.spec(), &installation)
            .map_err(|cause| Diagnostic::from(cause).in_source(&source).into())
    }
}

impl TrendResult {
    /// The curves as a table of valves. An installed flow is given as a share of its greatest, so that nothing is sized by it.
    pub fn curves(&self) -> ResultTable<'_> {
        let points = self.trends.iter().enumerate().flat_map(|(index, trend)| {
            let is_taken = self.trends[..index].iter().any(|other| other.name == trend.name);
            let name = if is_taken { format!("{} ({})", trend.name, trend.source) } else { trend.name.clone() };
            let greatest = trend.curve.iter().map(|point| point.value).fold(0.0, f64::max);
            let (scale, unit) = if trend.value_unit == ValueUnit::Kv { (1.0, "kv") } else { (greatest, "relative") };
            trend.curve.iter().map(move |point| -> Vec<Value> {
                vec![
                    name.clone().into(),
                    point.opening.into(),
                    Short(point.value / scale).rounded(SAVED_DIGITS).into(),
                    unit.into(),
                ]
            })
        });
        let rows: Vec<Vec<Value>> = points.collect();
        match self.trends.iter().all(|trend| trend.value_unit == ValueUnit::Kv) {
            true => ResultTable::new(&["valve", "opening (%)", "kv"], rows, |row| row[..3].to_vec()),
            false => ResultTable::new(&["valve", "opening (%)", "value", "unit"], rows, Vec::clone),
        }
    }
}

impl Answer for TrendResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        const COLUMNS: [Column; 10] = [
            column::NAME,
            column::OPENING,
            column::VALUE,
            column::VALUE_UNIT,
            column::FLOW_UNIT,
            column::ROWS,
            column::SCATTER_PERCENT,
            column::BACKLASH_PERCENT,
            column::BACKLASH_UNCERTAINTY_PERCENT,
            column::UNCERTAINTY_PERCENT,
        ];
        let points = self.trends.iter().flat_map(|trend| trend.curve.iter().map(move |point| (trend, point)));
        ResultTable::of(COLUMNS, points, |&(trend, point)| {
            vec![
                (&trend.name).into(),
                point.opening.into(),
                point.value.into(),
                trend.value_unit.name().into(),
                trend.flow_unit.as_ref().into(),
                point.rows.into(),
                point.scatter_percent.into(),
                trend.backlash_percent.into(),
                trend.backlash_uncertainty_percent.into(),
                point.uncertainty_percent.into(),
            ]
        })
    }
}
