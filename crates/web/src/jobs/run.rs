//! From a filled form to a command that has run, and to the same command as a line to type.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use valvefit_jobs::base::Code;
use valvefit_jobs::io::{Catalogue, Input, Project, ProjectPart, ReadOptions, read_valves};
use valvefit_jobs::{Command, Error, FitSettings, Journal, Options, Request, Shell, Source};

use super::{Job, Scope, selection};
use crate::blocks::{Block, Tone};
use crate::fitted::{Fitted, Group};
use crate::forms::{FITTING, Pairs, name_of, options_of, options_of_command, pair, value_of};
use crate::refusal::{Outcome, Refusal};
use crate::workspace::{Snapshot, archive};

/// A series has some tens of sizes. One formula for more valves than this takes long, and means little.
const MOST_SIZES: usize = 200;
/// These take fitted valves as they are. The others read the project's tables again.
const TAKE_FITTED_VALVES: [&str; 4] = ["select", "rebalance", "match", "export"];
/// No input lies in this folder, so no output is taken for one. Nothing is written there.
const KEPT_IN: &str = ".download";
const PROJECT_ZIP: &str = "project.zip";

#[derive(Deserialize)]
pub(crate) struct Asked {
    /// That of the project which the page shows.
    pub revision: String,
    job: String,
    #[serde(default)]
    form: Pairs,
    /// The key of the series that is meant.
    #[serde(default)]
    series: String,
    /// The download that is wanted, the rank of the candidate that it is for, and the duty that a workbook opens on.
    #[serde(default)]
    file: String,
    candidate: Option<usize>,
    #[serde(default)]
    duty: Pairs,
    /// Whether the download is to join the catalogue as a table.
    #[serde(default)]
    joins_the_catalogue: bool,
}

/// One command, with what it works on.
pub(super) struct Run<'a> {
    pub snapshot: &'a Snapshot,
    pub fitted: &'a Fitted,
    pub job: &'static Job,
    pub command: &'static str,
    pub pairs: Pairs,
    pub series: Option<&'a Group>,
    pub journal: Journal,
    /// The code of a message that the result itself says.
    pub untold: Option<Code>,
}

impl<'a> Run<'a> {
    fn new(snapshot: &'a Snapshot, fitted: &'a Fitted, asked: &Asked, journal: Journal) -> Outcome<Self> {
        let job = Job::named(&asked.job)?;
        let is_of_a_series = job.scope == Scope::OneSeries || (job.scope == Scope::Chosen && !asked.series.is_empty());
        if job.scope != Scope::None && fitted.valves().is_empty() {
            return Err(Refusal::new("the catalogue has no valves yet; load them under Files"));
        }
        let series = is_of_a_series.then(|| fitted.group(&asked.series)).transpose()?;
        if let Some(large) = series.filter(|series| job.scope == Scope::OneSeries && series.valves.len() > MOST_SIZES) {
            let (title, count) = (&large.title, large.valves.len());
            return Err(Refusal::new(format!(
                "{title} has {count} valves, and this screen takes a series of up to {MOST_SIZES}; give the table a column of series"
            )));
        }
        let pairs = job.form.accepted(&asked.form)?;
        if job.name == "schedule" && value_of(&pairs, "schedule").is_none() {
            return Err(Refusal::of_field("schedule", "“Schedule” is needed"));
        }
        Ok(Self { snapshot, fitted, job, command: job.command, pairs, series, journal, untold: None })
    }

    /// Only a file of the project can be named.
    fn file(&self, field: &str, name: &str) -> Outcome<Source> {
        if name == Project::FILE_NAME {
            return Ok(self.snapshot.project.clone().into());
        }
        let mut inputs = self.snapshot.job_files.iter().chain(self.snapshot.files.iter().map(|file| &file.input));
        let input = inputs.find(|input| input.name() == name);
        input
            .map(|input| input.clone().into())
            .ok_or_else(|| Refusal::of_field(field, format!("{name} is not in the project")))
    }

    fn with_valves(&self, options: Options) -> Options {
        let Some(series) = self.series else {
            return match self.job.scope {
                Scope::None => options,
                _ if TAKE_FITTED_VALVES.contains(&self.command) => {
                    options.source("inputs", self.fitted.catalogue.clone())
                }
                _ => options.source("inputs", self.snapshot.project.clone()),
            };
        };
        let valves = series.valves.iter().map(|&position| self.fitted.valves()[position].clone());
        let options = options.source("inputs", Arc::new(Catalogue::new(valves.collect(), Vec::new())));
        // As on the command line, the project's fitting holds unless the form has one.
        let has_a_fitting =
            options_of::<FitSettings>().iter().any(|option| value_of(&self.pairs, name_of(option)).is_some());
        let of_project =
            FITTING.filled_from(self.snapshot.project.tables(ProjectPart::Fitting).next().filter(|_| !has_a_fitting));
        of_project.iter().fold(options, |options, (name, value)| options.text(name, value))
    }

    fn options(&mut self) -> Outcome<Options> {
        let (form, mut options) = (&self.job.form, Options::new().with_voice(self.job.form.voice()));
        let definition =
            Command::named(self.command).ok_or_else(|| Refusal::new("there is no such command"))?.definition();
        for (name, value) in &self.pairs {
            options = if form.takes_a_file(name) {
                options.source(name, self.file(name, value)?)
            } else {
                options.text(name, value)
            };
        }
        let lacks = |option: &&clap::Arg| option.is_positional() && value_of(&self.pairs, name_of(option)).is_none();
        if let Some(missing) =
            definition.get_arguments().filter(|option| form.takes_a_file(name_of(option))).find(lacks)
        {
            return Err(Refusal::of_field(
                name_of(missing),
                format!("{} is needed", form.voice().option(name_of(missing), None)),
            ));
        }
        let options = self.with_valves(options);
        form.check(&options, definition)?;
        self.journal = std::mem::take(&mut self.journal).with_voice(options.in_its_units(form.voice()));
        Ok(options)
    }

    fn refusal(&self, error: &Error) -> Refusal {
        let mut refusal = self.job.form.refusal(error, self.journal.voice());
        refusal.messages = Block::of_journal(&self.journal);
        refusal
    }

    /// `adjust` sets what no option does.
    pub fn request<R: Request>(&mut self, adjust: impl FnOnce(&mut R)) -> Outcome<R::Output> {
        let mut request = R::from_options(&self.options()?)?;
        adjust(&mut request);
        request.run(&mut self.journal).map_err(|error| self.refusal(&error))
    }

    /// `None` where no line does the same for one series alone.
    fn line(&self) -> Option<String> {
        let (form, positions) = (&self.job.form, options_of_command(self.command));
        let word = |(name, value): &(String, String)| match () {
            _ if positions.iter().any(|option| option.is_positional() && name_of(option) == name) => {
                self.snapshot.word(value)
            }
            _ if form.takes_a_file(name) => format!("--{name} {}", self.snapshot.word(value)),
            _ if form.is_a_switch(name) => format!("--{name}"),
            _ => format!("--{name}{}{}", if value.starts_with('-') { "=" } else { " " }, Shell::NATIVE.quote(value)),
        };
        let project = (self.job.scope != Scope::None).then(|| self.snapshot.word(Project::FILE_NAME));
        let words =
            ["valvefit", self.command].map(str::to_owned).into_iter().chain(project).chain(self.pairs.iter().map(word));
        (self.series.is_none() || self.job.scope == Scope::OneSeries).then(|| words.collect::<Vec<_>>().join(" "))
    }

    /// What the run had to say, and what the catalogue lacks.
    fn messages(&self) -> Vec<Block> {
        let failures = self.fitted.catalogue.failures().len();
        let is_told =
            self.job.scope == Scope::None || (self.series.is_none() && !TAKE_FITTED_VALVES.contains(&self.command));
        let lacking = (failures > 0 && !is_told).then(|| {
            let text = format!(
                "The catalogue has {failures} error(s), so it may lack valves or corrections. Files shows them."
            );
            Block::message(Tone::Warning, text)
        });
        lacking.into_iter().chain(Block::of_journal_without(&self.journal, self.untold)).collect()
    }
}

pub(crate) fn show(snapshot: &Snapshot, fitted: &Fitted, asked: &Asked, journal: Journal) -> Outcome<Value> {
    let mut run = Run::new(snapshot, fitted, asked, journal)?;
    let blocks = (run.job.present)(&mut run)?;
    Ok(json!({ "blocks": blocks, "messages": run.messages(), "command": run.line() }))
}

/// What there is to say of a file, and its bytes. It is made in memory, so nothing is written.
pub(crate) fn download(
    snapshot: &Snapshot,
    fitted: &Fitted,
    asked: &Asked,
    journal: Journal,
) -> Outcome<(Value, Vec<u8>)> {
    if asked.file == PROJECT_ZIP {
        return Ok((json!({ "messages": [] }), archive::pack(snapshot)?));
    }
    let mut run = Run::new(snapshot, fitted, asked, journal.keeping_outputs())?;
    let wanted = run.job.downloads.iter().find(|download| download.file == asked.file);
    let wanted = wanted.ok_or_else(|| Refusal::new("there is no such download"))?;
    let (command, target) = wanted.command.unwrap_or((run.command, None));
    let mut notes = Vec::new();
    if target == Some("excel") {
        let duty = if run.job.is_of_a_duty() { std::mem::take(&mut run.pairs) } else { asked.duty.clone() };
        match selection::workbook_duty(&run, &duty) {
            Ok((pairs, limits)) => {
                run.pairs.extend(pairs);
                notes = limits;
            }
            Err(cause) => notes.push(Block::message(
                Tone::Warning,
                format!("The workbook opens on an example, and not on the duty under Select: {}", cause.text),
            )),
        }
    }
    // One form serves all the downloads of a screen, and each takes the fields that are its own.
    let options = options_of_command(command);
    run.pairs.retain(|(name, _)| options.iter().any(|option| name_of(option) == name));
    run.pairs.extend(target.map(|target| pair("to", target)));
    run.pairs.extend(asked.candidate.filter(|_| command == "select").map(|rank| pair("candidate", rank)));
    (run.command, run.untold) = (command, Some(Code::CataloguesDiffer));
    if run.job.is_of_a_duty() && command == "select" {
        selection::limit_the_candidates(&mut run.pairs);
    }
    let options = run.options()?.text("output", format!("{KEPT_IN}/{}", wanted.file));
    let outcome = Command::named(command).map(|command| command.run(&options, &mut run.journal)).transpose();
    outcome.map_err(|error| run.refusal(&error))?;
    let (_, bytes) = run
        .journal
        .take_outputs()
        .pop()
        .ok_or_else(|| run.refusal(&Error::Nothing("there is nothing to put into this file".to_owned())))?;
    let has_a_curve =
        || !read_valves(&[Input::bytes(wanted.file, &bytes)], &ReadOptions::default(), |_| {}).curves.is_empty();
    if asked.joins_the_catalogue && !has_a_curve() {
        return Err(Refusal::new("there is no curve to add, since no valve has results at two openings or more"));
    }
    notes.extend(run.messages());
    Ok((json!({ "messages": notes, "command": run.line().map(|line| format!("{line} -o {}", wanted.file)) }), bytes))
}
