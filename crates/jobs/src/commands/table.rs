use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;
use valvefit_base::{Code, Column, Diagnostic, Identity, columns as column, fixed};
use valvefit_characterization::{CoefficientUnit, OpeningUnit, Short, Valve, Warning};
use valvefit_hydraulics::{Characteriser, Share, Step, kv_scale};
use valvefit_io::{CsvStyle, Failure, ResultTable, Value};

use valvefit_report::{Target, export_characterisers};

use crate::error::{Outcome, usage};
use crate::journal::Subject;
use crate::request::{IDENTITY, identity_values, write_pretty};
use crate::source::check_outputs;
use crate::{Answer, CsvSettings, Journal, Request, ValveSettings};

/// The digits of a Kv in a table that is laid out for people.
const PRINTED_DIGITS: usize = 3;

/// Kv at every step, or the characteriser that linearises a valve
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct TableRequest {
    /// Give Kv at every multiple of this opening, such as 0.1 or 5%; "table" takes the maker's openings
    #[arg(long, value_name = "STEP|table")]
    pub step: Option<Step>,
    /// Give the opening for this many even steps of the signal, such as 21
    #[arg(long, alias = "linearize", value_name = "N")]
    pub linearise: Option<usize>,
    /// Linearise the flow in a circuit where the valve has this authority, such as 0.3 [default: 1, the inherent curve]
    #[arg(long, value_name = "A", value_parser = authority)]
    pub authority: Option<f64>,
    /// Kv or Cv of the fully open valve, in the unit of a table that ends before full travel
    #[arg(long, value_name = "VALUE", requires = "linearise")]
    pub kvs: Option<f64>,
    /// Lay the table out as makers print it: a column for each valve, to three digits
    #[arg(long)]
    pub wide: bool,
    /// Only this valve; may be given more than once
    #[arg(long, value_name = "NAME")]
    pub valve: Vec<String>,
    /// Save the table, as .csv, .parquet or .xlsx; or a characteriser as structured text (.st) or C (.c)
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

pub(super) fn authority(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().or_else(|| text.parse().ok().map(Share::fraction)).ok_or("write it like 0.3 or 30%")
}

/// One valve at one opening.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct TableRow {
    /// The valve's maker, series, size and name.
    #[serde(flatten)]
    pub identity: Identity,
    /// The valve's name.
    #[serde(skip)]
    pub name: String,
    /// In its table's unit.
    pub opening: f64,
    /// That unit.
    pub opening_unit: OpeningUnit,
    /// `None` in the characteriser of a curve that has no scale.
    pub kv: Option<f64>,
    /// The same as US Cv.
    pub cv: Option<f64>,
    /// The rest of a characteriser's point.
    #[serde(flatten)]
    pub signal: Option<Signal>,
    #[serde(skip)]
    valve: usize,
}

/// What a characteriser adds to a row.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Signal {
    /// The signal, which is also the share of full flow.
    pub signal_percent: f64,
    /// The opening in percent of travel.
    pub opening_percent: f64,
    /// False where the valve's table has no such flow.
    pub in_table: bool,
}

/// A valve that has rows.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct TabledValve {
    /// The valve's maker, series, size and name.
    #[serde(flatten)]
    pub identity: Identity,
    /// The valve's name.
    #[serde(skip)]
    pub name: String,
    /// Of its characteriser, in percent of full flow.
    pub worst_error_percent: Option<f64>,
    /// The valve's warnings, then those on its rows.
    pub warnings: Vec<Warning>,
}

/// Openings and their coefficients.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct TableResult {
    /// By valve.
    pub rows: Vec<TableRow>,
    /// In input order.
    pub valves: Vec<TabledValve>,
    /// The valves that have no rows.
    pub failures: Vec<Failure>,
    #[serde(skip)]
    is_wide: bool,
}

impl Request for TableRequest {
    const NAME: &'static str = "table";
    type Output = TableResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<TableResult> {
        check_outputs(self.output.as_slice(), if self.linearise.is_some() { &["st", "c"] } else { &[] })?;
        match (self.step, self.linearise) {
            (Some(_), None) if self.authority.is_none() => {}
            (None, Some(count)) => Characteriser::validate(count, self.authority.unwrap_or(1.0))?,
            _ => return Err(usage(fixed::step_or_signal_needed())),
        }
        let mut result = TableResult { is_wide: self.wide, ..TableResult::default() };
        let (catalogue, mut characterisers) =
            (self.valves.load(journal, self.output.as_slice(), &self.valve)?, Vec::new());
        for valve in catalogue.valves() {
            if let Err(cause) =
                self.add(&mut result, valve).map(|made| characterisers.extend(made.map(|made| (valve, made))))
            {
                let fault = Diagnostic::from(cause)
                    .placed(|place| place.in_source(valve.curve().source()).of_valve(valve.name()));
                result.failures.push(fault.into());
            }
        }
        result.valves.iter().for_each(|valve| journal.warn(Subject::Valve(&valve.identity), &valve.warnings));
        journal.fail_inputs(&result.failures);
        if let Some(path) = self.output.as_ref().filter(|_| !result.rows.is_empty()) {
            match path.extension().and_then(|ending| ending.to_str()?.parse::<Target>().ok()) {
                Some(target) => journal.save(path, export_characterisers(&characterisers, target)?)?,
                None => self.csv.save(journal, &result.table(), path)?,
            }
        }
        Ok(result)
    }
}

impl TableRequest {
    /// Adds a valve's rows, and gives its characteriser if that is what they are.
    fn add(
        &self,
        result: &mut TableResult,
        valve: &Valve,
    ) -> Result<Option<Characteriser>, valvefit_hydraulics::Error> {
        let (scale, position) = (kv_scale(valve), result.valves.len());
        let mut entry = TabledValve {
            identity: valve.identity().clone(),
            name: valve.name().to_owned(),
            worst_error_percent: None,
            warnings: valve.warnings().to_vec(),
        };
        let row = |opening: f64, value: f64, signal: Option<Signal>| {
            let kv = scale.as_ref().ok().map(|scale| scale * value);
            let cv = kv.zip(CoefficientUnit::Cv.in_kv()).map(|(kv, unit)| kv / unit);
            TableRow {
                identity: valve.identity().clone(),
                name: valve.name().to_owned(),
                opening,
                opening_unit: valve.curve().opening_unit(),
                kv,
                cv,
                signal,
                valve: position,
            }
        };
        let mut made = None;
        if let Some(step) = self.step {
            let openings = scale.clone().and_then(|_| step.openings(valve))?;
            result.rows.extend(
                openings.into_iter().filter_map(|opening| Some(row(opening, valve.tabled_value(opening).ok()?, None))),
            );
        } else {
            let characteriser = Characteriser::with_rated(
                valve,
                self.linearise.unwrap_or_default(),
                self.authority.unwrap_or(1.0),
                self.kvs,
            )?;
            result.rows.extend(characteriser.points.iter().map(|point| {
                let signal = Signal {
                    signal_percent: point.signal_percent,
                    opening_percent: point.opening_percent,
                    in_table: point.in_table,
                };
                row(point.opening, point.value, Some(signal))
            }));
            entry.worst_error_percent = Some(characteriser.worst_error_percent);
            entry.warnings.extend(characteriser.warnings.iter().cloned());
            made = Some(characteriser);
        }
        result.valves.push(entry);
        Ok(made)
    }
}

impl TableResult {
    /// A column for each valve: its Kv against the opening, or its travel against the signal. `None` if the
    /// openings are in different units.
    pub fn wide(&self) -> Option<ResultTable<'_>> {
        let first = self.rows.first()?;
        let key = |row: &TableRow| row.signal.map_or(row.opening, |signal| signal.signal_percent);
        if first.signal.is_none() && self.rows.iter().any(|row| row.opening_unit != first.opening_unit) {
            return None;
        }
        let mut sorted: Vec<&TableRow> = self.rows.iter().collect();
        sorted.sort_by(|a, b| key(a).total_cmp(&key(b)));
        let lines: Vec<Vec<&TableRow>> = sorted.chunk_by(|a, b| key(a) == key(b)).map(<[_]>::to_vec).collect();
        let (corner, prefix) =
            if first.signal.is_some() { ("Signal (%)", "Travel (%)") } else { (first.opening_unit.caption(), "Kv") };
        let mut headers = vec![corner.to_owned()];
        for valve in &self.valves {
            let is_a_namesake = |other: &TabledValve| other.name == valve.name && other.identity != valve.identity;
            let has_a_namesake = self.valves.iter().any(is_a_namesake);
            let name = if has_a_namesake { valve.identity.to_string() } else { valve.name.clone() };
            let is_corrected = valve.warnings.iter().any(|warning| warning.is(Code::Corrected));
            let header = format!("{prefix} {name}{}", if is_corrected { " (corrected)" } else { "" });
            headers.push(if headers.contains(&header) { format!("{header} ({})", headers.len()) } else { header });
        }
        Some(ResultTable::new(&headers, lines, move |line| {
            let mut cells = vec![Value::Empty; 1 + self.valves.len()];
            cells[0] = key(line[0]).into();
            for row in line {
                let travel = row.signal.map(|signal| (100.0 * signal.opening_percent).round() / 100.0);
                cells[1 + row.valve] = travel.or(row.kv.map(|kv| Short(kv).rounded(PRINTED_DIGITS))).into();
            }
            cells
        }))
    }
}

impl Answer for TableResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        const COLUMNS: [Column; 8] = [
            column::NAME,
            column::OPENING,
            column::OPENING_UNIT,
            column::KV,
            column::CV,
            column::SIGNAL_PERCENT,
            column::OPENING_PERCENT,
            column::IN_TABLE,
        ];
        let has_signals = self.rows.iter().any(|row| row.signal.is_some());
        let corrections = |valve: &TabledValve| {
            valve
                .warnings
                .iter()
                .filter(|own| own.is(Code::Corrected))
                .map(Warning::for_a_reader)
                .collect::<Vec<_>>()
                .join("; ")
        };
        let corrections: Vec<String> = self.valves.iter().map(corrections).collect();
        let is_corrected = corrections.iter().any(|own| !own.is_empty());
        self.is_wide.then(|| self.wide()).flatten().unwrap_or_else(|| {
            ResultTable::of(
                COLUMNS
                    .into_iter()
                    .take(if has_signals { 8 } else { 5 })
                    .chain(IDENTITY)
                    .chain(is_corrected.then_some(column::CORRECTIONS)),
                &self.rows,
                move |&row| {
                    let figures = [
                        (&row.name).into(),
                        row.opening.into(),
                        row.opening_unit.name().into(),
                        row.kv.into(),
                        row.cv.into(),
                    ];
                    let signal = row.signal.map(|signal| {
                        [signal.signal_percent.into(), signal.opening_percent.into(), signal.in_table.into()]
                    });
                    figures
                        .into_iter()
                        .chain(signal.into_iter().flatten())
                        .chain(identity_values(&row.identity))
                        .chain(is_corrected.then(|| corrections[row.valve].clone().into()))
                        .collect()
                },
            )
        })
    }
}
