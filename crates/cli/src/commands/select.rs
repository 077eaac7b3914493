use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;
use valvefit_hydraulics::{Candidate, Flow, PressureDrop, Requirement, Selector, Share, Skipped};
use valvefit_io::{Failure, Input, ReadOptions, ResultTable, ScheduleRow, TableFormat, Value, read_schedule};

use crate::args::{ColumnArgs, DutyArgs, FormatArg, ValveArgs, protect, share_range};
use crate::console::{Console, Format, plain};
use crate::outcome::{Outcome, usage};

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
/// Left out of the table for people, which has the presetting and gets its warnings apart.
const HIDDEN: [&str; 3] = ["opening", "opening_unit", "warnings"];

#[derive(clap::Args)]
pub struct Args {
    /// Wanted opening at the normal duty
    #[arg(long, default_value = "70%..90%", value_parser = share_range)]
    window: (Share, Share),
    /// A table of duties: tag, flow and dp, with units in the headers
    #[arg(long, value_name = "FILE", conflicts_with_all = ["flow", "dp", "p1", "p2", "min_flow", "max_flow", "min_dp", "max_dp"])]
    schedule: Option<PathBuf>,
    /// Least flow that the valve has to reach
    #[arg(long, value_name = "FLOW")]
    min_flow: Option<Flow>,
    /// Pressure drop at the least flow [default: the normal one]
    #[arg(long, value_name = "DP")]
    min_dp: Option<PressureDrop>,
    /// Greatest flow that the valve has to reach
    #[arg(long, value_name = "FLOW")]
    max_flow: Option<Flow>,
    /// Pressure drop at the greatest flow [default: the normal one]
    #[arg(long, value_name = "DP")]
    max_dp: Option<PressureDrop>,
    /// Drop of the rest of the circuit at the normal flow, for authority and installed gain
    #[arg(long, value_name = "DP")]
    circuit_dp: Option<PressureDrop>,
    /// How many candidates to list [default: 10 in a table, else all]
    #[arg(long, value_name = "N")]
    top: Option<std::num::NonZeroUsize>,
    /// Also save the table, as .csv, .parquet or .xlsx
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    duty: DutyArgs,
    #[command(flatten)]
    columns: ColumnArgs,
    #[command(flatten)]
    valves: ValveArgs,
}

#[derive(Serialize)]
struct Choice<'a> {
    tag: &'a str,
    row: usize,
    #[serde(flatten)]
    candidate: Candidate,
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

fn report_skipped(console: &mut Console, skipped: &[Skipped]) {
    let warning = |skipped: &Skipped| {
        valvefit_characterization::Warning::new("skipped", format!("not considered: {}", skipped.message))
    };
    skipped.iter().for_each(|skipped| console.warn(&skipped.name, &[warning(skipped)]));
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        self.output.as_deref().map(TableFormat::of).transpose().map_err(usage)?;
        let duty = if self.schedule.is_none() { Some(self.duty.duty()?) } else { None };
        let valves = self.valves.load(console, self.output.as_slice(), &[])?;
        let selector = Selector::new(&valves, self.window)?;
        let Some(duty) = duty else {
            return self.schedule.iter().try_for_each(|path| self.run_schedule(console, &selector, path));
        };

        let requirement = Requirement::new(duty)
            .with_minimum(self.min_flow, self.min_dp)
            .with_maximum(self.max_flow, self.max_dp)
            .with_circuit(self.circuit_dp);
        let limit = self.top.map_or(if self.format.format == Format::Table { 10 } else { usize::MAX }, usize::from);
        let selection = selector.select(&requirement, limit)?;
        selection.candidates.iter().for_each(|candidate| console.warn(&candidate.name, &candidate.warnings));
        report_skipped(console, &selection.skipped);
        console.fail((!selection.found).then_some("no valve is inside the window; the nearest are listed"));
        self.finish(&selection, ResultTable::new(&COLUMNS, &selection.candidates, |&candidate| row(candidate)))
    }

    fn run_schedule(&self, console: &mut Console, selector: &Selector, path: &Path) -> Outcome {
        let (input, mut notes) = (Input::path(path), Vec::new());
        self.output.iter().try_for_each(|output| protect([&input], output))?;
        // The flags that say where a table of valves is do not apply to the schedule.
        let (mut options, shared) = (self.columns.added_to(ReadOptions::default()), self.valves.read_options());
        (options.encoding, options.decimal) = (shared.encoding, shared.decimal);
        (options.ignored_columns, options.hidden) = (shared.ignored_columns, shared.hidden);
        let rows = read_schedule(&input, &options, &mut notes)?;
        console.notes(notes);
        report_skipped(console, selector.unscaled());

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
                Ok(candidate) => choices.push(Choice { tag: &row.tag, row: row.row, candidate }),
                Err(error) => failures.push(fault(row, error)),
            }
        }
        choices.iter().for_each(|choice| {
            console.warn(&format!("{} ({})", choice.tag, choice.candidate.name), &choice.candidate.warnings)
        });
        console.fail_inputs(&failures);
        let outside = choices.iter().filter(|choice| !choice.candidate.in_window).count();
        console.fail(
            (outside > 0).then(|| format!("for {outside} tag(s) no valve is inside the window; the nearest is listed")),
        );
        let columns: Vec<&str> = ["tag"].into_iter().chain(COLUMNS).collect();
        let table = ResultTable::new(&columns, &choices, |&choice| {
            [choice.tag.into()].into_iter().chain(row(&choice.candidate)).collect()
        });
        self.finish(&json!({ "schedule": choices, "failures": failures }), table)
    }

    fn finish(&self, json: &impl Serialize, table: ResultTable) -> Outcome {
        self.output.iter().try_for_each(|path| table.save(path, TableFormat::of(path)?))?;
        let shown: Vec<&str> = ["tag"].into_iter().chain(COLUMNS).filter(|column| !HIDDEN.contains(column)).collect();
        self.format.format.print(json, table, |out, table| plain(out, table.select(&shown)))
    }
}
