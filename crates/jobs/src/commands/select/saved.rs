//! The duties that a project keeps.

use clap::{Arg, Args};
use valvefit_base::{Diagnostic, Value, say};
use valvefit_io::{Project, ProjectPart, ProjectTable};

use super::SelectRequest;
use crate::error::{Outcome, usage};
use crate::project::{check_keys, options_of, read_keys};
use crate::{ColumnSettings, Command, Journal, Options, Request, ValveSettings};

/// The options of `select` that say what to read or to write, besides those of the valves and of a schedule's columns.
const NOT_OF_A_DUTY: [&str; 6] = ["schedule", "output", "contents", "candidate", "duty", "csv-style"];

fn tag_of(duty: &ProjectTable) -> &str {
    duty.get("tag").unwrap_or_default()
}

impl SelectRequest {
    /// The options that a `[[duty]]` of a project takes.
    pub fn duty_options() -> Vec<Arg> {
        let others = ColumnSettings::augment_args(ValveSettings::augment_args(clap::Command::new("others")));
        let is_of_a_duty = |arg: &&Arg| {
            others.get_arguments().all(|other| other.get_id() != arg.get_id())
                && arg.get_long().is_some_and(|flag| !NOT_OF_A_DUTY.contains(&flag))
        };
        Command::of::<Self>().definition().get_arguments().filter(is_of_a_duty).cloned().collect()
    }

    fn states_a_duty(&self) -> bool {
        let unset = Self::default();
        (&self.duty, &self.cases, &self.filter, &self.tag) != (&unset.duty, &unset.cases, &unset.filter, &unset.tag)
            || self.window.is_some()
            || self.circuit_dp.is_some()
            || self.step.is_some()
    }

    fn chosen_duty<'a>(&self, project: &'a Project) -> Result<Option<&'a ProjectTable>, Diagnostic> {
        let duties: Vec<&ProjectTable> = project.tables(ProjectPart::Duty).collect();
        let tags = || Value::long_list(duties.iter().map(|duty| format!("\"{}\"", tag_of(duty))), duties.len());
        match (&self.saved_duty, &duties[..]) {
            (None, []) => Ok(None),
            (None, [only]) => Ok(Some(only)),
            (None, _) => Err(say::project_duty_not_chosen(duties.len(), tags())),
            (Some(_), []) => Err(say::project_has_no_duties()),
            (Some(tag), _) => match duties.iter().filter(|duty| tag_of(duty) == tag).collect::<Vec<_>>()[..] {
                [duty] => Ok(Some(duty)),
                [] => Err(say::no_such_duty(tag, tags())),
                _ => Err(say::duties_share_a_tag(tag)),
            },
        }
    }

    /// This request with the duty of its project, if it asks for one or states none.
    pub(super) fn with_saved_duty(&self, journal: &mut Journal) -> Outcome<Option<Self>> {
        let refusal = |fault: Diagnostic| usage(journal.voice().message(&fault));
        let is_stated = self.schedule.is_some() || self.states_a_duty();
        let project = match (self.saved_duty.is_some(), is_stated) {
            (false, true) => return Ok(None),
            (true, true) => return Err(refusal(say::saved_duty_given_twice())),
            (false, false) => self.valves.only_project()?,
            (true, false) => Some(self.valves.only_project()?.ok_or_else(|| refusal(say::project_has_no_duties()))?),
        };
        let Some(project) = project else { return Ok(None) };
        let Some(duty) = self.chosen_duty(&project).map_err(refusal)? else { return Ok(None) };
        check_keys(&project, duty.settings(), &Self::duty_options().iter().collect::<Vec<_>>(), &[])?;
        let read = |options: Options| Self::from_options(&options.source("inputs", project.clone()));
        let saved = read_keys(&project, duty.settings(), read)?;
        journal.take_units_of(&options_of(duty.settings()));
        journal.tell(self.saved_duty.is_none().then(say::project_duty_taken));
        let document = if self.document == Default::default() { saved.document.clone() } else { self.document.clone() };
        Ok(Some(Self {
            output: self.output.clone(),
            top: self.top.or(saved.top),
            candidate: self.candidate,
            valves: self.valves.clone(),
            csv: self.csv,
            document,
            ..saved
        }))
    }
}
