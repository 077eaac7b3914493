use std::io::Write;
use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;
use valvefit_base::{Column, Diagnostic, Identity, columns as column, say};
use valvefit_characterization::{EqualSetting, Likeness, OpeningUnit, Valve, equal_settings, likeness};
use valvefit_hydraulics::{Opening, Share};
use valvefit_io::{CsvStyle, Failure, ResultTable, Value, ValveName};

use crate::error::{Outcome, nothing, required, usage};
use crate::journal::Subject;
use crate::request::{IDENTITY, identity_values, write_pretty};
use crate::settings::share_range;
use crate::source::check_outputs;
use crate::{Answer, CsvSettings, Journal, Request, ValveSettings};

/// A valve is seldom set outside these shares of its travel.
const WORKING_TRAVEL: (f64, f64) = (0.2, 0.9);
const USUAL_COUNT: usize = 10;
/// A long table is of readings, and gets settings at so many even steps instead.
const MOST_SETTINGS: usize = 41;

const FIXED: usize = 10;
const COLUMNS: [Column; FIXED] = [
    column::NAME,
    column::CLASS,
    column::KVS_KV,
    column::KVS_PERCENT,
    column::WORST_PERCENT,
    column::OLD_OPENING,
    column::KV,
    column::OPENING,
    column::OPENING_UNIT,
    column::SOURCE,
];

/// Replacements for a valve, and their settings
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct MatchRequest {
    /// The valve to replace, by its name or its size
    #[arg(long, value_name = "NAME", required = true)]
    pub to: Option<String>,
    /// Its series, where the name is not enough
    #[arg(long, value_name = "NAME")]
    pub to_series: Option<String>,
    /// Its maker, where the name is not enough
    #[arg(long, value_name = "NAME")]
    pub to_maker: Option<String>,
    /// Its setting, such as 2.5turns or 60% [default: each opening of its table]
    #[arg(long)]
    pub opening: Option<Opening>,
    /// Working travel, over which the curves are compared [default: 20%..90%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub window: Option<(Share, Share)>,
    /// How many replacements to give [default: 10]
    #[arg(long, value_name = "N")]
    pub limit: Option<usize>,
    /// Save a row for each replacement and setting, as .csv, .parquet or .xlsx
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

/// A valve in a list of replacements.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct MatchedValve {
    /// Its maker, series, size and name.
    #[serde(flatten)]
    pub identity: Identity,
    /// Its file.
    pub source: String,
    /// Its class.
    pub class: &'static str,
    /// In m³/h at 1 bar, whatever its table has.
    pub kvs: f64,
    /// The unit of its settings.
    pub opening_unit: OpeningUnit,
    /// How it differs from the old valve.
    #[serde(flatten)]
    pub likeness: Likeness,
    /// Its settings for the old valve's.
    pub settings: Vec<EqualSetting>,
    /// Those of its table and its fit.
    pub warnings: Vec<Diagnostic>,
}

/// The replacements for a valve.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct MatchResult {
    /// The valve to replace.
    pub to: MatchedValve,
    /// The nearest first.
    pub matches: Vec<MatchedValve>,
    /// The files and valves that could not be read or fitted.
    pub failures: Vec<Failure>,
}

impl MatchRequest {
    /// The openings of the old valve that settings are given for.
    fn openings(&self, old: &Valve) -> Outcome<Vec<f64>> {
        if let Some(opening) = self.opening {
            let opening = opening.on(old.curve())?;
            return old.model().value(opening).map(|_| vec![opening]).map_err(nothing);
        }
        let mut openings: Vec<f64> =
            old.points().filter(|point| point.value > 0.0).map(|point| point.opening).collect();
        openings.sort_by(f64::total_cmp);
        openings.dedup();
        let even_steps = || old.model().sample(MOST_SETTINGS).into_iter().map(|point| point.0).collect();
        Ok(if openings.len() > MOST_SETTINGS { even_steps() } else { openings })
    }
}

impl Request for MatchRequest {
    const NAME: &'static str = "match";
    type Output = MatchResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<MatchResult> {
        check_outputs(self.output.as_slice(), &[])?;
        let travel = self.window.map_or(WORKING_TRAVEL, |(low, high)| (low.fraction(), high.fraction()));
        if travel.0 < 0.0 || travel.1 > 1.0 {
            return Err(usage("the window lies between 0 and 100 % of the travel"));
        }
        let name = ValveName::new(required(self.to.clone(), || "the valve to replace is needed")?)
            .in_series(self.to_maker.clone(), self.to_series.clone());
        let count = self.limit.unwrap_or(USUAL_COUNT);
        let catalogue = self.valves.load_narrowed(journal, self.output.as_slice(), |tables, options| {
            tables.keep_replacements(&name, options, travel, count)
        })?;
        let (valves, own) = (catalogue.valves(), name.find_one(catalogue.valves())?);
        let old = &valves[own];
        let itself = likeness(old, old, travel)
            .ok_or_else(|| nothing(say::valve_cannot_be_matched(old.identity().to_string()).message()))?;
        let others = valves.par_iter().enumerate().filter(|other| other.0 != own);
        let (mut ranked, passed_over): (Vec<(&Valve, Likeness)>, Vec<&Valve>) =
            others.partition_map(|(_, valve)| match likeness(old, valve, travel) {
                Some(likeness) => rayon::iter::Either::Left((valve, likeness)),
                None => rayon::iter::Either::Right(valve),
            });
        journal.tell(
            passed_over
                .first()
                .map(|first| say::valves_cannot_be_compared(passed_over.len(), first.identity().to_string())),
        );
        if ranked.is_empty() {
            return Err(nothing("there is no other valve to replace it with"));
        }
        ranked.sort_by(|a, b| a.1.distance.total_cmp(&b.1.distance));
        let openings = self.openings(old)?;
        let mut matched = |(valve, likeness): (&Valve, Likeness)| {
            journal.warn(Subject::Valve(valve.identity()), valve.warnings());
            MatchedValve {
                identity: valve.identity().clone(),
                source: valve.curve().source().to_owned(),
                class: valve.characteristic().class().name(),
                kvs: valve.characteristic().kvs() * valve.curve().coefficient_unit().in_kv().unwrap_or(1.0),
                opening_unit: valve.curve().opening_unit(),
                likeness,
                settings: equal_settings(old, valve, &openings),
                warnings: valve.warnings().to_vec(),
            }
        };
        let to = matched((old, itself));
        let matches = ranked.into_iter().take(count).map(matched).collect();
        let result = MatchResult { to, matches, failures: catalogue.failures().to_vec() };
        self.output.iter().try_for_each(|path| self.csv.save(journal, &result.table(), path))?;
        Ok(result)
    }
}

impl Answer for MatchResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let rows = self.matches.iter().flat_map(|valve| valve.settings.iter().map(move |setting| (valve, setting)));
        ResultTable::of(COLUMNS.into_iter().chain(IDENTITY).chain([column::WARNINGS]), rows, |&(valve, setting)| {
            let figures: [Value; FIXED] = [
                valve.identity.name().into(),
                valve.class.into(),
                valve.kvs.into(),
                valve.likeness.kvs_percent.into(),
                valve.likeness.worst_percent.into(),
                setting.old_opening.into(),
                setting.kv.into(),
                setting.opening.into(),
                valve.opening_unit.name().into(),
                (&valve.source).into(),
            ];
            figures
                .into_iter()
                .chain(identity_values(&valve.identity))
                .chain([valve.warnings.as_slice().into()])
                .collect()
        })
    }
}
