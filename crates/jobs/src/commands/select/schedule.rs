//! A valve for each row of a schedule.

use std::collections::BTreeMap;
use std::ptr::from_ref;

use rayon::prelude::*;
use valvefit_base::{Code, Diagnostic, Units, Value, say};
use valvefit_characterization::Valve;
use valvefit_hydraulics::{Candidate, Duty, FluidName, FluidSpec, Selector};
use valvefit_io::{Catalogue, Failure, Input, ListReader, ScheduleRow};
use valvefit_report::{DataSheet, PrintedList, Tag};

use super::{Choice, Schedule, SelectRequest, WINDOW, report_skipped, result};
use crate::Journal;
use crate::error::Outcome;
use crate::journal::Subject;
use crate::list::{entries, name_the_fluid};
use crate::settings::installed;

/// A wider window is offered in steps of this many percent.
const WINDOW_STEP: f64 = 5.0;

/// Refuses a row whose other cells speak against the fluid that it would be sized for.
fn check_fluid(row: &ScheduleRow, fluid: &FluidSpec) -> Result<(), Diagnostic> {
    /// A shorter cell, such as `CO` or `AR`, is more likely a code than a gas.
    const SHORTEST_NAME: usize = 3;
    match row.is_gas {
        Some(true) if !fluid.is_gas() => return Err(say::row_is_of_a_gas()),
        Some(false) if fluid.is_gas() => return Err(say::row_is_of_a_liquid()),
        _ => {}
    }
    let is_water_by_default =
        fluid.name.is_none() && !fluid.is_gas() && fluid.density.is_none() && fluid.specific_gravity.is_none();
    let names_another = |text: &str| {
        text.len() >= SHORTEST_NAME && text.parse::<FluidName>().is_ok_and(|name| "water".parse() != Ok(name))
    };
    let stray = row.particulars.iter().find(|(_, text)| is_water_by_default && names_another(text));
    stray.map_or(Ok(()), |(header, text)| Err(say::fluid_in_another_column(header, text)))
}

impl SelectRequest {
    fn best_for(&self, catalogue: &Catalogue, selector: &Selector, row: &ScheduleRow) -> Result<Candidate, Diagnostic> {
        let fluid = self.duty.fluid.under(&row.fluid, row.fluid_name.is_some());
        check_fluid(row, &fluid)?;
        let duty = Duty::of(fluid, row.flow, row.pressures)?;
        let mut installation = self.duty.installation.under(row);
        let requirement = |installation| {
            self.requirement(duty.with_installation(installation), (row.minimum, row.maximum), row.circuit)
        };
        let whose = [row.maker.as_deref(), row.series.as_deref()];
        if row.valve.is_none() && row.size.is_none() && whose == [None; 2] {
            return Ok(selector.best(&requirement(installation), |_| true)?);
        }
        let in_place = installed(catalogue, row.valve.as_deref(), row.size, whose)?;
        // A size that the valve's table has is not stated again, which would bring water's own viscosity in.
        installation.valve_size =
            row.size.filter(|_| in_place[0].curve().nominal_size().is_none()).or(installation.valve_size);
        // The valves are in the catalogue's order, which is that of their addresses.
        let is_in_place =
            |valve: &Valve| in_place.binary_search_by_key(&from_ref(valve), |&known| from_ref(known)).is_ok();
        Ok(selector.best(&requirement(installation), is_in_place)?)
    }

    fn choose(&self, catalogue: &Catalogue, selector: &Selector, row: &ScheduleRow) -> Result<Choice, Diagnostic> {
        let mut candidate = self.best_for(catalogue, selector, row)?;
        candidate.warnings.extend(row.warnings.iter().cloned());
        candidate.word_in(&row.units);
        for case in [&mut candidate.normal].into_iter().chain(&mut candidate.minimum).chain(&mut candidate.maximum) {
            row.fluid_name.iter().for_each(|name| name_the_fluid(&mut case.conditions.fluid, name));
        }
        Ok(Choice { tag: row.tag.clone(), row: row.row, candidate })
    }

    /// Tells of each option that some rows have overruled.
    fn tell_of_unused_options<'a>(&self, journal: &mut Journal, rows: impl Iterator<Item = &'a ScheduleRow>) {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for row in rows {
            let unused = self
                .duty
                .fluid
                .unused_for(&row.fluid, row.fluid_name.is_some())
                .chain(self.duty.installation.unused_for(row));
            unused.for_each(|option| *counts.entry(option).or_default() += 1);
        }
        journal.tell(
            counts.into_iter().map(|(option, count)| say::option_not_used_for_tags(Value::option(option), count)),
        );
    }

    /// Says which window would take in the tags that are set outside this one.
    fn offer_a_window<'a>(&self, journal: &mut Journal, choices: impl Iterator<Item = &'a Choice>) {
        let reasons = choices
            .flat_map(|choice| &choice.candidate.verdict_reasons)
            .filter(|reason| reason.is(Code::OutsideWindow));
        let travel = |(field, value): (&str, &Value)| match *value {
            Value::Number(percent) if field == "percent" => Some(percent),
            _ => None,
        };
        let travels: Vec<f64> = reasons.flat_map(Diagnostic::values).filter_map(travel).collect();
        let (low, high) = self.window.unwrap_or(WINDOW);
        let least = travels
            .iter()
            .fold(100.0 * low.fraction(), |least, travel| least.min((travel / WINDOW_STEP).floor() * WINDOW_STEP));
        let most = travels
            .iter()
            .fold(100.0 * high.fraction(), |most, travel| most.max((travel / WINDOW_STEP).ceil() * WINDOW_STEP));
        journal.tell(
            (!travels.is_empty()).then(|| say::window_could_be_wider(travels.len(), least.max(0.0), most.min(100.0))),
        );
    }

    pub(super) fn run_schedule(
        &self,
        journal: &mut Journal,
        catalogue: &Catalogue,
        selector: &Selector,
        input: &Input,
    ) -> Outcome<Schedule> {
        let options = self.valves.options_for_a_list(&self.columns);
        let mut reader = ListReader::new(&options);
        let mut kept = reader.schedule(input)?;
        journal.tell(reader.into_notes());
        report_skipped(journal, selector.unscaled());
        let of_options: Units = journal.voice().units().clone();
        kept.rows.iter_mut().flatten().for_each(|row| row.units = std::mem::take(&mut row.units).or(&of_options));
        self.tell_of_unused_options(journal, kept.rows.iter().flatten());

        let choose = |row: &Result<ScheduleRow, valvefit_io::Error>| {
            let row = row.as_ref().map_err(|error| Failure::from(error.clone()))?;
            self.choose(catalogue, selector, row).map_err(|cause| {
                cause
                    .in_units(&row.units)
                    .placed(|place| place.in_source(input.name()).of_tag(&row.tag).at_row(row.row))
                    .into()
            })
        };
        let outcomes: Vec<Result<Choice, Failure>> = kept.rows.par_iter().map(choose).collect();
        let failures: Vec<Failure> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err().cloned()).collect();
        let chosen = || {
            kept.rows.iter().zip(&outcomes).filter_map(|(row, outcome)| row.as_ref().ok().zip(outcome.as_ref().ok()))
        };
        for (_, Choice { tag, candidate, .. }) in chosen() {
            journal.warn(Subject::Named(&format!("{tag} ({})", candidate.identity)), &candidate.warnings);
        }
        journal.fail_inputs(&failures);
        self.offer_a_window(journal, outcomes.iter().flatten());
        // A valve that is installed already has only to be set.
        let is_served = |(row, choice): &(&ScheduleRow, &Choice)| {
            choice.candidate.in_window
                || ((row.valve.is_some() || row.size.is_some()) && choice.candidate.meets_every_case)
        };
        let unserved = chosen().filter(|tagged| !is_served(tagged)).count();
        journal.tell((unserved > 0).then(|| say::tags_not_in_window(unserved)));

        if !self.output.is_empty() {
            let entries = entries(
                &kept,
                &outcomes,
                &of_options,
                |row| Tag::new(&row.tag, &row.units).with_particulars(&row.particulars),
                |choice| &choice.candidate,
            );
            let sheet = |(tag, outcome): &(_, Result<_, _>)| {
                let candidate: &Candidate = *outcome.as_ref().ok()?;
                Some(DataSheet::of(*tag, candidate, &catalogue.valves()[candidate.position]))
            };
            let sheets: Vec<DataSheet> = entries.iter().filter_map(sheet).collect();
            let table = kept.beside(&result::of_each_row(&outcomes));
            self.save(journal, &table, Some(&|| PrintedList::of_presettings(&entries)), &sheets, &failures)?;
        }
        Ok(Schedule { schedule: outcomes.into_iter().flatten().collect(), failures })
    }
}
