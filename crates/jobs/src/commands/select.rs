use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;
use valvefit_hydraulics::{Candidate, Flow, PressureDrop, Requirement, Selection, Selector, Share, Skipped};
use valvefit_io::{Failure, Input, ReadOptions, ResultTable, ScheduleRow, TableFormat, Value, read_schedule};

use crate::error::Outcome;
use crate::request::write_pretty;
use crate::settings::share_range;
use crate::source::check_outputs;
use crate::{Answer, ColumnSettings, DutySettings, Journal, Request, Source, ValveSettings};

const WINDOW: (Share, Share) = (Share::from_fraction(0.7), Share::from_fraction(0.9));

const COLUMNS: [&str; 13] = [
    "name",
    "presetting",
    "opening",
    "opening_unit",
    "opening_percent",
    "in_window",
    "kv",
    "kvs",
    "min_percent",
    "max_percent",
    "authority",
    "installed_gain",
    "warnings",
];

/// Rank valves for a duty, or choose one for each duty of a schedule
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct SelectRequest {
    /// Wanted opening at the normal duty [default: 70%..90%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub window: Option<(Share, Share)>,
    /// A table of duties: tag, flow and dp, with units in the headers
    #[arg(long, value_name = "FILE", conflicts_with_all = ["flow", "dp", "p1", "p2", "min_flow", "max_flow", "min_dp", "max_dp"])]
    pub schedule: Option<Source>,
    /// Least flow that the valve has to reach
    #[arg(long, value_name = "FLOW")]
    pub min_flow: Option<Flow>,
    /// Pressure drop at the least flow [default: the normal one]
    #[arg(long, value_name = "DP")]
    pub min_dp: Option<PressureDrop>,
    /// Greatest flow that the valve has to reach
    #[arg(long, value_name = "FLOW")]
    pub max_flow: Option<Flow>,
    /// Pressure drop at the greatest flow [default: the normal one]
    #[arg(long, value_name = "DP")]
    pub max_dp: Option<PressureDrop>,
    /// Drop of the rest of the circuit at the normal flow, for authority and installed gain
    #[arg(long, value_name = "DP")]
    pub circuit_dp: Option<PressureDrop>,
    /// How many candidates to list [default: 10 in a table, else all]
    #[arg(long, value_name = "N")]
    pub top: Option<std::num::NonZeroUsize>,
    /// Also save the table, as .csv, .parquet or .xlsx
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// A flow, its fluid, and what is known of the valve.
    #[command(flatten)]
    pub duty: DutySettings,
    /// The columns of a log sheet, a schedule or pipe readings.
    #[command(flatten)]
    pub columns: ColumnSettings,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
}

/// The valve for one duty of a schedule.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// The duty's tag.
    pub tag: String,
    /// Its row in the file.
    pub row: usize,
    /// The best valve.
    #[serde(flatten)]
    pub candidate: Candidate,
}

/// The valves for a schedule.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Schedule {
    /// In row order.
    pub schedule: Vec<Choice>,
    /// The rows that gave no valve.
    pub failures: Vec<Failure>,
}

/// The chosen valves.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum SelectResult {
    /// For one duty, best first.
    Ranking(Selection),
    /// For each duty of a schedule.
    Schedule(Schedule),
}

fn row(candidate: &Candidate) -> Vec<Value<'_>> {
    let [least, greatest] =
        [&candidate.minimum, &candidate.maximum].map(|point| point.as_ref().and_then(|point| point.opening_percent));
    vec![
        (&candidate.name).into(),
        candidate.presetting.as_ref().into(),
        candidate.normal.opening.into(),
        candidate.opening_unit.name().into(),
        candidate.normal.opening_percent.into(),
        candidate.in_window.into(),
        candidate.normal.kv.into(),
        candidate.kvs.into(),
        least.into(),
        greatest.into(),
        candidate.authority.into(),
        candidate.normal.installed_gain.into(),
        candidate.warnings.as_slice().into(),
    ]
}

fn report_skipped(journal: &mut Journal, skipped: &[Skipped]) {
    let warning = |skipped: &Skipped| {
        valvefit_characterization::Warning::new("skipped", format!("not considered: {}", skipped.message))
    };
    skipped.iter().for_each(|skipped| journal.warn(&skipped.name, &[warning(skipped)]));
}

impl Request for SelectRequest {
    const NAME: &'static str = "select";
    type Output = SelectResult;

    fn run(&self, journal: &mut Journal) -> Outcome<SelectResult> {
        let outputs = self.output.as_slice();
        check_outputs(outputs, &[])?;
        let schedule = self.schedule.as_ref().map(|source| source.input(outputs)).transpose()?;
        schedule.as_ref().map_or_else(|| self.duty.duty().map(drop), |_| Ok(()))?;
        let catalogue = self.valves.load(journal, outputs, &[])?;
        let selector = Selector::new(catalogue.valves(), self.window.unwrap_or(WINDOW))?;
        let result = match schedule {
            Some(input) => SelectResult::Schedule(self.run_schedule(journal, &selector, &input)?),
            None => SelectResult::Ranking(self.rank(journal, &selector)?),
        };
        outputs.iter().try_for_each(|path| result.table().save(path, TableFormat::of(path)?))?;
        Ok(result)
    }
}

impl SelectRequest {
    fn rank(&self, journal: &mut Journal, selector: &Selector) -> Outcome<Selection> {
        let requirement = Requirement::new(self.duty.duty()?)
            .with_minimum(self.min_flow, self.min_dp)
            .with_maximum(self.max_flow, self.max_dp)
            .with_circuit(self.circuit_dp);
        let selection = selector.select(&requirement, self.top.map_or(usize::MAX, usize::from))?;
        selection.candidates.iter().for_each(|candidate| journal.warn(&candidate.name, &candidate.warnings));
        report_skipped(journal, &selection.skipped);
        journal.fail((!selection.found).then_some("no valve is inside the window; the nearest are listed"));
        Ok(selection)
    }

    fn run_schedule(&self, journal: &mut Journal, selector: &Selector, input: &Input) -> Outcome<Schedule> {
        let mut notes = Vec::new();
        // The flags that say where a table of valves is do not apply to the schedule.
        let (mut options, shared) = (self.columns.added_to(ReadOptions::default()), self.valves.read_options());
        (options.encoding, options.decimal) = (shared.encoding, shared.decimal);
        (options.ignored_columns, options.hidden) = (shared.ignored_columns, shared.hidden);
        let rows = read_schedule(input, &options, &mut notes)?;
        journal.notes(notes);
        report_skipped(journal, selector.unscaled());

        let fault = |row: &ScheduleRow, error| {
            Failure::at(input.name(), &format!("tag \"{}\", row {}", row.tag, row.row), error)
        };
        let mut failures: Vec<Failure> = rows.iter().filter_map(|row| row.clone().err()).map(Failure::from).collect();
        let (mut duties, mut requirements) = (Vec::new(), Vec::new());
        for row in rows.iter().flatten() {
            match self.duty.duty_at(row.flow, row.pressures, row.temperature) {
                Ok(duty) => {
                    duties.push(row);
                    requirements.push(
                        Requirement::new(duty)
                            .with_minimum(row.min_flow, row.min_dp)
                            .with_maximum(row.max_flow, row.max_dp)
                            .with_circuit(row.circuit.or(self.circuit_dp)),
                    );
                }
                Err(error) => failures.push(fault(row, error)),
            }
        }
        let mut choices = Vec::new();
        for (row, best) in duties.into_iter().zip(selector.schedule(&requirements)) {
            match best {
                Ok(candidate) => choices.push(Choice { tag: row.tag.clone(), row: row.row, candidate }),
                Err(error) => failures.push(fault(row, error)),
            }
        }
        choices.iter().for_each(|choice| {
            journal.warn(&format!("{} ({})", choice.tag, choice.candidate.name), &choice.candidate.warnings)
        });
        journal.fail_inputs(&failures);
        let outside = choices.iter().filter(|choice| !choice.candidate.in_window).count();
        journal.fail(
            (outside > 0).then(|| format!("for {outside} tag(s) no valve is inside the window; the nearest is listed")),
        );
        Ok(Schedule { schedule: choices, failures })
    }
}

impl Answer for SelectResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        match self {
            Self::Ranking(selection) => ResultTable::new(&COLUMNS, &selection.candidates, |&candidate| row(candidate)),
            Self::Schedule(Schedule { schedule, .. }) => {
                let columns: Vec<&str> = ["tag"].into_iter().chain(COLUMNS).collect();
                ResultTable::new(&columns, schedule, |&choice| {
                    [(&choice.tag).into()].into_iter().chain(row(&choice.candidate)).collect()
                })
            }
        }
    }
}
