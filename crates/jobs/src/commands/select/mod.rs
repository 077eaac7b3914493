mod result;

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use valvefit_characterization::{Valve, Warning};
use valvefit_hydraulics::{
    Candidate, Case, Duty, PressureDrop, Requirement, Selection, Selector, Share, Skipped, Step,
};
use valvefit_io::{Catalogue, Failure, Input, KeptRows, ResultTable, ScheduleRow, TableFormat, read_whole_schedule};
use valvefit_report::{DataSheet, data_sheet_page, data_sheet_workbook};

pub use result::{Choice, Schedule, SelectResult};

use crate::error::{Outcome, usage};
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
    /// Wanted opening at the normal duty [default: 70%..90%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub window: Option<(Share, Share)>,
    /// A table of duties: tag, flow or load, and dp, with units in the headers
    #[arg(long, value_name = "FILE")]
    pub schedule: Option<Source>,
    /// Drop of the rest of the circuit at the normal flow; for authority, installed gain and the other cases
    #[arg(long, value_name = "DP")]
    pub circuit_dp: Option<PressureDrop>,
    /// Round the setting to this step, such as 0.1; table takes only the table's own settings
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
    let warning = |skipped: &Skipped| Warning::new("skipped", format!("not considered: {}", skipped.message));
    skipped.iter().for_each(|skipped| journal.warn(&skipped.name, &[warning(skipped)]));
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
                return Err(usage(
                    "--schedule has the tags, flows and pressures of all cases, so they cannot be given by flag too",
                ));
            }
            Some(_) => {}
        }
        let catalogue = self.valves.load(journal, &self.output, &self.filter.valve)?;
        self.filter.check(catalogue.valves())?;
        let selector =
            Selector::among(catalogue.valves(), self.window.unwrap_or(WINDOW), |valve| self.filter.admits(valve))?;
        match schedule {
            Some(input) => self.run_schedule(journal, &catalogue, &selector, &input),
            None => self.rank(journal, catalogue.valves(), &selector),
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

    fn rank(&self, journal: &mut Journal, valves: &[Valve], selector: &Selector) -> Outcome<SelectResult> {
        let selection: Selection = selector.select(&self.single()?, self.top.map_or(usize::MAX, usize::from))?;
        selection.candidates.iter().for_each(|candidate| journal.warn(&candidate.name, &candidate.warnings));
        report_skipped(journal, &selection.skipped);
        journal.fail(
            (!selection.found).then_some("no valve is inside the window and meets every case; the nearest are listed"),
        );
        let (best, result) = (selection.candidates.first().cloned(), SelectResult::Ranking(selection));
        let tag = self.tag.as_deref().unwrap_or_default();
        let sheets: Vec<DataSheet> =
            best.iter().map(|best| DataSheet::new(tag, best, &valves[best.position])).collect();
        self.output.iter().try_for_each(|path| save_one(journal, path, &result.table(), &sheets, &[]))?;
        Ok(result)
    }

    fn choose(&self, catalogue: &Catalogue, selector: &Selector, row: &ScheduleRow) -> Outcome<Candidate> {
        let duty = Duty::of(self.duty.fluid.under(&row.fluid), row.flow, row.pressures)?;
        let mut installation = self.duty.installation.installation();
        let Some(own) =
            (row.valve.is_some() || row.size.is_some()).then(|| installed(catalogue, row.valve.as_deref(), row.size))
        else {
            return Ok(selector.best(
                &self.requirement(duty.with_installation(installation), (row.minimum, row.maximum), row.circuit),
                |_| true,
            )?);
        };
        let own = own?;
        // A size that the valve's table has is not stated again, which would bring water's own viscosity in.
        installation.valve_size =
            row.size.filter(|_| own[0].curve().nominal_size().is_none()).or(installation.valve_size);
        let requirement =
            self.requirement(duty.with_installation(installation), (row.minimum, row.maximum), row.circuit);
        Ok(selector.best(&requirement, |valve| own.iter().any(|own| std::ptr::eq(*own, valve)))?)
    }

    fn run_schedule(
        &self,
        journal: &mut Journal,
        catalogue: &Catalogue,
        selector: &Selector,
        input: &Input,
    ) -> Outcome<SelectResult> {
        let mut notes = Vec::new();
        let kept: KeptRows<ScheduleRow> =
            read_whole_schedule(input, &self.valves.options_for_a_list(&self.columns), &mut notes)?;
        journal.notes(notes);
        report_skipped(journal, selector.unscaled());
        let choose = |row: &Result<ScheduleRow, valvefit_io::Error>| {
            let row = row.as_ref().map_err(|error| Failure::from(error.clone()))?;
            let fault = |error| Failure::at(input.name(), &format!("tag \"{}\", row {}", row.tag, row.row), error);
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
            .map(|own| own.inspect(|own| unserved += usize::from(!own.1)).map(|own| own.0))
            .collect();
        let failures: Vec<Failure> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err().cloned()).collect();
        for choice in outcomes.iter().flatten() {
            journal.warn(&format!("{} ({})", choice.tag, choice.candidate.name), &choice.candidate.warnings);
        }
        journal.fail_inputs(&failures);
        journal.fail((unserved > 0).then(|| {
            format!("for {unserved} tag(s) no valve is inside the window and meets every case; the nearest is listed")
        }));
        let sheets: Vec<DataSheet> = outcomes
            .iter()
            .flatten()
            .map(|own| DataSheet::new(&own.tag, &own.candidate, &catalogue.valves()[own.candidate.position]))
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
            data_sheet_page(shown, &failures.iter().map(Failure::to_string).collect::<Vec<_>>())?.into_bytes()
        }
        _ if ends_in(path, "xlsx") => data_sheet_workbook(table, shown)?,
        _ => return Ok(table.save(path, TableFormat::of(path)?)?),
    };
    journal.notes((!left_out.is_empty()).then(|| {
        format!(
            "{}: only the first {} tags have a data sheet; split the schedule for the other {}",
            path.display(),
            shown.len(),
            left_out.len()
        )
    }));
    save(path, bytes)
}
