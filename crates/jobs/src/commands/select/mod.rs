mod result;
mod saved;
mod schedule;

use std::path::PathBuf;

use valvefit_base::{fixed, keywords, say};
use valvefit_characterization::Valve;
use valvefit_hydraulics::{Case, Duty, PressureDrop, Requirement, Selection, Selector, Share, Skipped, Step};
use valvefit_io::{CsvStyle, Failure, ResultTable};
use valvefit_report::{DataSheet, PrintedList, Tag};

pub use result::{Choice, Schedule, SelectResult};

use crate::error::{Outcome, usage};
use crate::journal::Subject;
use crate::settings::{keyword, share_range};
use crate::source::{check_outputs, ends_in};
use crate::{
    Answer, CaseSettings, ColumnSettings, CsvSettings, DocumentSettings, DutySettings, FilterSettings, Journal,
    Request, Source, ValveSettings,
};

keywords! {
    /// What the page or the workbook of a schedule holds.
    Contents {
        /// A row for each tag, on A4 landscape.
        List = "list",
        /// A data sheet for each tag.
        Sheets = "sheets",
        /// The list, and then the sheets.
        Both = "both",
    }
}

const WINDOW: (Share, Share) = (Share::from_fraction(0.7), Share::from_fraction(0.9));

/// Rank valves for a duty, or choose one for each duty of a schedule
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct SelectRequest {
    /// Range of travel in which the valve should pass the normal flow [default: 70%..90%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub window: Option<(Share, Share)>,
    /// A table of duties: tag, flow or load, and dp, with units in the headers
    #[arg(long, value_name = "FILE")]
    pub schedule: Option<Source>,
    /// Pressure drop of the rest of the circuit at the normal flow; it gives the authority and the installed gain
    #[arg(long, value_name = "DP")]
    pub circuit_dp: Option<PressureDrop>,
    /// Round the setting to this step, such as 0.1; "table" allows only the settings that the maker's table lists
    #[arg(long, value_name = "STEP|table")]
    pub step: Option<Step>,
    /// How many candidates to list [default: 10 in a table, else all]
    #[arg(long, value_name = "N")]
    pub top: Option<std::num::NonZeroUsize>,
    /// Save the table (.csv, .parquet), documents to print (.html) or both (.xlsx); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// What a schedule's .html or .xlsx holds [default: both; in .html without --step, sheets]
    #[arg(long, value_name = "PART", requires = "schedule", value_parser = keyword::<Contents>(Contents::NAMES))]
    pub contents: Option<Contents>,
    /// Tag for the data sheet of a single duty
    #[arg(long)]
    pub tag: Option<String>,
    /// Rank of the candidate that gets the data sheet of a single duty [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "schedule")]
    pub candidate: Option<std::num::NonZeroUsize>,
    /// Take the duty with this tag from the project [default: the project's only duty, if none is given]
    #[arg(long = "duty", value_name = "TAG", conflicts_with = "schedule")]
    pub saved_duty: Option<String>,
    /// The normal flow, its fluid, and what is known of the valve.
    #[command(flatten)]
    pub duty: DutySettings,
    /// The minimum and the maximum case.
    #[command(flatten)]
    pub cases: CaseSettings,
    /// Which valves are offered.
    #[command(flatten)]
    pub filter: FilterSettings,
    /// The columns of the schedule.
    #[command(flatten)]
    pub columns: ColumnSettings,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
    /// What heads its documents.
    #[command(flatten)]
    pub document: DocumentSettings,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

fn report_skipped(journal: &mut Journal, skipped: &[Skipped]) {
    for Skipped { identity, cause, .. } in skipped {
        journal.warn(Subject::Valve(identity), &[say::valve_skipped(cause.clone())]);
    }
}

impl Request for SelectRequest {
    const NAME: &'static str = "select";
    type Output = SelectResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<SelectResult> {
        match self.with_saved_duty(journal)? {
            Some(request) => request.select(journal),
            None => self.select(journal),
        }
    }
}

impl SelectRequest {
    fn select(&self, journal: &mut Journal) -> Outcome<SelectResult> {
        check_outputs(&self.output, &["html"])?;
        let schedule = self.schedule.as_ref().map(|source| source.input(&self.output)).transpose()?;
        let has_pressures = self.duty.dp.is_some() || self.duty.p1.is_some() || self.duty.p2.is_some();
        match schedule {
            None => self.single()?.validate()?,
            Some(_)
                if self.duty.flow()?.is_some()
                    || has_pressures
                    || self.tag.is_some()
                    || self.cases.cases() != Default::default() =>
            {
                return Err(usage(fixed::duty_given_twice()));
            }
            Some(_) => {}
        }
        let catalogue = self.valves.load(journal, &self.output, &self.filter.valve)?;
        let admits = self.filter.test(catalogue.valves())?;
        self.duty.installation.question_size(journal, catalogue.valves());
        let is_held_back = |valve: &Valve| valve.is_falling() && !self.filter.allow_falling;
        let held_back = catalogue.valves().iter().filter(|valve| is_held_back(valve) && admits(valve));
        let held_back: Vec<Skipped> =
            held_back.map(|valve| Skipped::new(valve, say::falling_curve_not_selected())).collect();
        let is_offered = |valve: &Valve| admits(valve) && !is_held_back(valve);
        let selector = Selector::among(catalogue.valves(), self.window.unwrap_or(WINDOW), is_offered)?;
        match schedule {
            Some(input) => {
                report_skipped(journal, &held_back);
                self.run_schedule(journal, &catalogue, &selector, &input).map(SelectResult::Schedule)
            }
            None => self.rank(journal, catalogue.valves(), &selector, held_back),
        }
    }

    fn requirement(&self, duty: Duty, (minimum, maximum): (Case, Case), circuit: Option<PressureDrop>) -> Requirement {
        Requirement::new(duty)
            .with_cases(minimum, maximum)
            .with_circuit(circuit.or(self.circuit_dp))
            .with_step(self.step)
    }

    fn single(&self) -> Outcome<Requirement> {
        Ok(self.requirement(self.duty.duty()?, self.cases.cases(), None))
    }

    fn rank(
        &self,
        journal: &mut Journal,
        valves: &[Valve],
        selector: &Selector,
        held_back: Vec<Skipped>,
    ) -> Outcome<SelectResult> {
        let mut selection: Selection = selector.select(&self.single()?, self.top.map_or(usize::MAX, usize::from))?;
        selection.skipped.extend(held_back);
        selection
            .candidates
            .iter()
            .for_each(|candidate| journal.warn(Subject::Valve(&candidate.identity), &candidate.warnings));
        report_skipped(journal, &selection.skipped);
        journal.tell((!selection.found).then(if selection.candidates.is_empty() {
            say::no_valve_can_be_judged
        } else {
            say::none_in_window
        }));
        let (rank, count) = (self.candidate.map_or(1, usize::from), selection.candidates.len());
        if self.candidate.is_some() && rank > count {
            return Err(usage(journal.voice().message(&say::no_such_candidate(rank, count))));
        }
        let (chosen, result) = (selection.candidates.get(rank - 1).cloned(), SelectResult::Ranking(selection));
        let units = journal.voice().units().clone();
        let tag = Tag::new(self.tag.as_deref().unwrap_or_default(), &units);
        let sheets: Vec<DataSheet> =
            chosen.iter().map(|chosen| DataSheet::of(tag, chosen, &valves[chosen.position])).collect();
        self.save(journal, &result.table(), None, &sheets, &[])?;
        Ok(result)
    }

    /// Writes every output. `list` makes the printed list of a schedule.
    fn save(
        &self,
        journal: &mut Journal,
        table: &ResultTable,
        list: Option<&dyn Fn() -> PrintedList>,
        sheets: &[DataSheet],
        failures: &[Failure],
    ) -> Outcome {
        let document = self.document.document();
        journal.save_each(&self.output, |journal, path| {
            let is_a_page = ends_in(path, "html");
            if !is_a_page && !ends_in(path, "xlsx") {
                return self.csv.save(journal, table, path);
            }
            let contents = self.contents.unwrap_or(if is_a_page && self.step.is_none() {
                Contents::Sheets
            } else {
                Contents::Both
            });
            let list = list.filter(|_| contents != Contents::Sheets).map(|make| make());
            let sheets = if contents == Contents::List && list.is_some() { &[] } else { sheets };
            let (shown, left_out) = sheets.split_at(sheets.len().min(DataSheet::MOST));
            if !left_out.is_empty() {
                journal
                    .tell([say::data_sheets_left_out(shown.len(), left_out.len()).in_source(&path.to_string_lossy())]);
            }
            let failures: Vec<String> = failures.iter().map(Failure::for_a_reader).collect();
            match is_a_page {
                true => journal.save(path, document.page(list.as_ref(), shown, &failures)?),
                false => journal.save(path, document.workbook(list.as_ref(), table, shown)?),
            }
        })
    }
}
