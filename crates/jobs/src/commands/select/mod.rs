mod result;

use std::path::{Path, PathBuf};
use std::ptr::from_ref;

use rayon::prelude::*;
use valvefit_base::{Diagnostic, fixed, say};
use valvefit_characterization::Valve;
use valvefit_hydraulics::{
    Candidate, Case, Duty, PressureDrop, Requirement, Selection, Selector, Share, Skipped, Step,
};
use valvefit_io::{Catalogue, Failure, Input, ListReader, ResultTable, ScheduleRow, TableFormat};
use valvefit_report::{DataSheet, data_sheet_page, data_sheet_workbook};

pub use result::{Choice, Schedule, SelectResult};

use crate::error::{Outcome, usage};
use crate::journal::Subject;
use crate::settings::{installed, share_range};
use crate::source::{check_outputs, ends_in, save};
use crate::{
    Answer, CaseSettings, ColumnSettings, DutySettings, FilterSettings, Journal, Request, Source, ValveSettings,
};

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
    /// Save the table (.csv, .parquet), data sheets (.html) or both (.xlsx); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Tag for the data sheet of a single duty
    #[arg(long)]
    pub tag: Option<String>,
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
}

fn report_skipped(journal: &mut Journal, skipped: &[Skipped]) {
    for Skipped { identity, cause, .. } in skipped {
        journal.warn(Subject::Valve(identity), &[say::valve_skipped(cause.clone())]);
    }
}

impl Request for SelectRequest {
    const NAME: &'static str = "select";
    type Output = SelectResult;

    fn run(&self, journal: &mut Journal) -> Outcome<SelectResult> {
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
                self.run_schedule(journal, &catalogue, &selector, &input)
            }
            None => self.rank(journal, catalogue.valves(), &selector, held_back),
        }
    }
}

impl SelectRequest {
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
        let (best, result) = (selection.candidates.first().cloned(), SelectResult::Ranking(selection));
        let tag = self.tag.as_deref().unwrap_or_default();
        let sheets: Vec<DataSheet> =
            best.iter().map(|best| DataSheet::new(tag, best, &valves[best.position])).collect();
        self.output.iter().try_for_each(|path| save_one(journal, path, &result.table(), &sheets, &[]))?;
        Ok(result)
    }

    fn choose(&self, catalogue: &Catalogue, selector: &Selector, row: &ScheduleRow) -> Result<Candidate, Diagnostic> {
        let duty = Duty::of(self.duty.fluid.under(&row.fluid), row.flow, row.pressures)?;
        let mut installation = self.duty.installation.installation();
        let whose = [row.maker.as_deref(), row.series.as_deref()];
        let narrows_the_choice = row.valve.is_some() || row.size.is_some() || whose != [None; 2];
        let Some(in_place) = narrows_the_choice.then(|| installed(catalogue, row.valve.as_deref(), row.size, whose))
        else {
            return Ok(selector.best(
                &self.requirement(duty.with_installation(installation), (row.minimum, row.maximum), row.circuit),
                |_| true,
            )?);
        };
        let in_place = in_place?;
        // A size that the valve's table has is not stated again, which would bring water's own viscosity in.
        installation.valve_size =
            row.size.filter(|_| in_place[0].curve().nominal_size().is_none()).or(installation.valve_size);
        let requirement =
            self.requirement(duty.with_installation(installation), (row.minimum, row.maximum), row.circuit);
        // The valves are in the catalogue's order, which is that of their addresses.
        let is_in_place =
            |valve: &Valve| in_place.binary_search_by_key(&from_ref(valve), |&known| from_ref(known)).is_ok();
        Ok(selector.best(&requirement, is_in_place)?)
    }

    fn run_schedule(
        &self,
        journal: &mut Journal,
        catalogue: &Catalogue,
        selector: &Selector,
        input: &Input,
    ) -> Outcome<SelectResult> {
        let options = self.valves.options_for_a_list(&self.columns);
        let mut reader = ListReader::new(&options);
        let kept = reader.schedule(input)?;
        journal.tell(reader.into_notes());
        journal.adopt_units(kept.quantities());
        report_skipped(journal, selector.unscaled());
        let choose = |row: &Result<ScheduleRow, valvefit_io::Error>| {
            let row = row.as_ref().map_err(|error| Failure::from(error.clone()))?;
            let fault = |cause: Diagnostic| {
                Failure::from(cause.placed(|place| place.in_source(input.name()).of_tag(&row.tag).at_row(row.row)))
            };
            let candidate = self.choose(catalogue, selector, row).map_err(fault)?;
            // A valve that is installed already has only to be set.
            let is_served =
                candidate.in_window || ((row.valve.is_some() || row.size.is_some()) && candidate.meets_every_case);
            Ok((Choice { tag: row.tag.clone(), row: row.row, candidate }, is_served))
        };
        let (outcomes, mut unserved): (Vec<Result<(Choice, bool), Failure>>, _) =
            (kept.rows.par_iter().map(choose).collect(), 0);
        let outcomes: Vec<Result<Choice, Failure>> = outcomes
            .into_iter()
            .map(|outcome| {
                outcome.inspect(|(_, is_served)| unserved += usize::from(!is_served)).map(|(choice, _)| choice)
            })
            .collect();
        let failures: Vec<Failure> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err().cloned()).collect();
        for choice in outcomes.iter().flatten() {
            journal.warn(
                Subject::Named(&format!("{} ({})", choice.tag, choice.candidate.identity)),
                &choice.candidate.warnings,
            );
        }
        journal.fail_inputs(&failures);
        journal.tell((unserved > 0).then(|| say::tags_not_in_window(unserved)));
        let sheets: Vec<DataSheet> = outcomes
            .iter()
            .flatten()
            .map(|Choice { tag, candidate, .. }| {
                DataSheet::new(tag, candidate, &catalogue.valves()[candidate.position])
            })
            .collect();
        self.output.iter().try_for_each(|path| {
            save_one(journal, path, &kept.beside(&result::of_each_row(&outcomes)), &sheets, &failures)
        })?;
        Ok(SelectResult::Schedule(Schedule { schedule: outcomes.into_iter().flatten().collect(), failures }))
    }
}

fn save_one(
    journal: &mut Journal,
    path: &Path,
    table: &ResultTable,
    sheets: &[DataSheet],
    failures: &[Failure],
) -> Outcome {
    let (shown, left_out) = sheets.split_at(sheets.len().min(DataSheet::MOST));
    let bytes = match () {
        _ if ends_in(path, "html") => {
            data_sheet_page(shown, &failures.iter().map(Failure::for_a_reader).collect::<Vec<_>>())?.into_bytes()
        }
        _ if ends_in(path, "xlsx") => data_sheet_workbook(table, shown)?,
        _ => return Ok(table.save(path, TableFormat::of(path)?)?),
    };
    journal.tell(
        (!left_out.is_empty())
            .then(|| say::data_sheets_left_out(shown.len(), left_out.len()).in_source(&path.to_string_lossy())),
    );
    save(path, bytes)
}
