//! The reading options of a project's inputs, which are the flags by their long names.

use std::path::{Path, PathBuf};

use clap::Args;
use rayon::prelude::*;
use valvefit_base::{Diagnostic, say};
use valvefit_io::{Listing, Project, ProjectEntry, ProjectSetting, ReadOptions};

use crate::error::{Outcome, usage};
use crate::{ChartSettings, Options, TableSettings};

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

/// The flags that an `[[input]]` takes.
pub(crate) fn reading_flags() -> clap::Command {
    InputSettings::augment_args(clap::Command::new("an input"))
}

fn settings_of(settings: &[ProjectSetting]) -> Outcome<InputSettings> {
    let values = settings.iter().flat_map(|setting| setting.values.iter().map(|value| (&setting.key, value)));
    values.fold(Options::new(), |options, (key, value)| options.text(key, value)).settings()
}

/// The first key that cannot be used with those before it.
fn fault_in(entry: &ProjectEntry) -> Option<Diagnostic> {
    let flags = reading_flags();
    let known = || flags.get_arguments().flat_map(|flag| flag.get_long_and_visible_aliases().into_iter().flatten());
    entry.settings.iter().enumerate().find_map(|(place, setting)| {
        if !known().any(|flag| flag == setting.key.replace('_', "-")) {
            return Some(setting.is_unknown(known().chain(["path"])));
        }
        let cause = settings_of(&entry.settings[..=place]).err()?;
        Some(say::project_setting_is_wrong(setting.line, cause.to_string().replace("--", "")))
    })
}

/// The files that a project lists. A fault in the project file itself stops the command, since any figure could depend on it.
pub(crate) fn listing(project: &Project, path: &Path, outputs: &[PathBuf]) -> Outcome<Listing> {
    let options_of = |entry: &ProjectEntry| {
        let has_an_empty_list = entry.settings.iter().any(|setting| setting.values.is_empty());
        let settings = settings_of(&entry.settings);
        match (settings.is_err() || has_an_empty_list).then(|| fault_in(entry)).flatten() {
            Some(fault) => Err(valvefit_io::Error::in_project(fault, path).into()),
            None => settings.map(|settings| settings.options()).map_err(usage),
        }
    };
    let options: Vec<Outcome<ReadOptions>> = project.entries().par_iter().map(options_of).collect();
    Ok(project.list(&options.into_iter().collect::<Outcome<Vec<_>>>()?, outputs))
}
