//! The options that a project holds, which are the flags by their long names.

use std::path::PathBuf;

use clap::{Arg, Args};
use rayon::prelude::*;
use valvefit_base::say;
use valvefit_io::{Listing, Project, ProjectEntry, ProjectPart, ProjectSetting, ReadOptions};

use crate::error::Outcome;
use crate::{ChartSettings, FitSettings, Options, TableSettings};

#[derive(clap::Args)]
struct InputSettings {
    #[command(flatten)]
    table: TableSettings,
    #[command(flatten)]
    chart: ChartSettings,
}

impl InputSettings {
    fn options(&self) -> ReadOptions {
        let mut options = self.table.options();
        options.chart = self.chart.options();
        options
    }
}

/// The flags that an `[[input]]` of a project takes.
pub fn reading_flags() -> clap::Command {
    InputSettings::augment_args(clap::Command::new("an input").no_binary_name(true))
}

pub(crate) fn options_of(settings: &[ProjectSetting]) -> Options {
    let values = settings.iter().flat_map(|setting| setting.values.iter().map(|value| (&setting.key, value)));
    values.fold(Options::new(), |options, (key, value)| options.text(key, value))
}

/// Refuses the first key that is none of these flags. `other_keys` are those that the table takes besides.
pub(crate) fn check_keys(
    project: &Project,
    settings: &[ProjectSetting],
    flags: &[&Arg],
    other_keys: &[&str],
) -> Outcome {
    let known = || flags.iter().flat_map(|flag| flag.get_long_and_visible_aliases().into_iter().flatten());
    match settings.iter().find(|setting| !known().any(|flag| flag == setting.flag())) {
        Some(unknown) => {
            let fault = unknown.is_unknown(known().chain(other_keys.iter().copied()));
            Err(valvefit_io::Error::in_project(fault, project.path()).into())
        }
        None => Ok(()),
    }
}

/// What `read` makes of a table's keys. A fault has the line of the first key from which on the keys have it.
pub(crate) fn read_keys<T>(
    project: &Project,
    settings: &[ProjectSetting],
    read: impl Fn(Options) -> Outcome<T>,
) -> Outcome<T> {
    read(options_of(settings)).map_err(|error| {
        let has_the_fault = |&last: &usize| read(options_of(&settings[..=last])).err().as_ref() == Some(&error);
        let line = (0..settings.len()).find(has_the_fault).map_or(1, |place| settings[place].line);
        let fault = say::project_setting_is_wrong(line, error.to_string().replace("--", ""));
        valvefit_io::Error::in_project(fault, project.path()).into()
    })
}

/// `None` if the project does not say how its valves are fitted.
pub(crate) fn fitting(project: &Project) -> Outcome<Option<FitSettings>> {
    let Some(table) = project.tables(ProjectPart::Fitting).next() else { return Ok(None) };
    let flags = FitSettings::augment_args(clap::Command::new("fitting"));
    check_keys(project, table.settings(), &flags.get_arguments().collect::<Vec<_>>(), &[])?;
    let read =
        |options: Options| options.settings().and_then(|fitting: FitSettings| fitting.options().map(|_| fitting));
    read_keys(project, table.settings(), read).map(Some)
}

/// The files that a project lists. A fault in the project file itself stops the command, since any figure could depend on it.
pub(crate) fn listing(project: &Project, outputs: &[PathBuf]) -> Outcome<Listing> {
    let definition = reading_flags();
    let flags: Vec<&Arg> = definition.get_arguments().collect();
    let options_of = |entry: &ProjectEntry| {
        check_keys(project, &entry.settings, &flags, &["path", "leave-out"])?;
        read_keys(project, &entry.settings, |options| {
            options.settings().map(|settings: InputSettings| settings.options())
        })
    };
    let options: Vec<Outcome<ReadOptions>> = project.entries().par_iter().map(options_of).collect();
    Ok(project.list(&options.into_iter().collect::<Outcome<Vec<_>>>()?, outputs))
}
