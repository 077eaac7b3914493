use std::fmt::Write as _;
use std::io::Write;
use std::path::{Path, PathBuf};

use foldhash::HashSet;
use rayon::prelude::*;
use serde::Serialize;
use valvefit_base::{Code, Diagnostic, Voice, columns as column, keywords};
use valvefit_characterization::{CoefficientUnit, Curve};
use valvefit_io::{
    Failure, Input, PROJECT_VERSION, Project, ReadOptions, ResultTable, Tables, list_inputs, read_valves, toml_text,
};

use crate::error::{Outcome, nothing, required, usage};
use crate::project::{listing, reading_flags};
use crate::request::write_pretty;
use crate::settings::keyword;
use crate::{Answer, Journal, Request};

/// An entry has at most so many remarks. `inspect` has them all.
const MOST_REMARKS: usize = 6;

const PREFACE: &str = "\
# A valvefit project. Give this file to any command in place of the tables.
# To settle what is open, remove the # before a key and fill it in. To correct a figure, add:
#
#   [[correction]]
#   series = \"B7\"
#   valve = \"DN50\"
#   opening = 30
#   was = 47
#   value = 4.7
#   reason = \"Decimal point missing\"
";

keywords! {
    /// What is done to a project.
    ProjectAction {
        /// Writes one for a folder, or adds the folder's new files to the one that it has.
        Init = "init",
    }
}

/// Write the project file of a folder, or add its new files to it
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct ProjectRequest {
    /// What to do
    #[arg(required = true, value_parser = keyword::<ProjectAction>(ProjectAction::NAMES))]
    pub action: Option<ProjectAction>,
    /// The folder of the makers' files
    #[arg(required = true)]
    pub folder: Option<PathBuf>,
}

/// A file that the project did not list.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AddedInput {
    /// From the project's folder.
    pub path: String,
    /// How many valves it gives as it is.
    pub valves: usize,
    /// False if it is only named in a comment, since it holds no tables of a maker.
    pub listed: bool,
    /// The keys that could settle what was assumed or is still open.
    pub open: Vec<String>,
    /// What was assumed, and what could not be read.
    pub remarks: Vec<String>,
}

/// What was written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ProjectResult {
    /// The project file.
    pub project: PathBuf,
    /// The files that were added to it.
    pub inputs: Vec<AddedInput>,
}

/// A user's text cannot end a comment.
fn comment(text: &str) -> String {
    format!("# {}\n", text.replace(char::is_control, " "))
}

impl AddedInput {
    fn of(input: &Input, path: String) -> Self {
        let tables = read_valves(std::slice::from_ref(input), &ReadOptions::default(), |_| {});
        let read = tables.curves.len();
        let Tables { curves, failures, diagnostics, .. } = tables.unfitted();
        let assumptions =
            diagnostics.iter().chain(curves.iter().flat_map(Curve::warnings)).filter(|own| own.is_assumption());
        let mut doubts: Vec<Diagnostic> = Vec::new();
        for doubt in failures.iter().map(Failure::diagnostic).chain(assumptions.cloned()) {
            if !doubts.iter().any(|known| known.is_worded_like(&doubt) && known.place().source == doubt.place().source)
            {
                doubts.push(doubt);
            }
        }
        let lacks =
            |key: &'static str, has: fn(&Curve) -> bool| (curves.is_empty() || !curves.iter().all(has)).then_some(key);
        let unknown = [
            lacks("maker", |curve| curve.identity().maker().is_some()),
            lacks("series", |curve| curve.identity().series().is_some()),
            lacks("coefficient", |curve| curve.coefficient_unit() != CoefficientUnit::Unknown).filter(|_| read > 0),
        ];
        let mut open: Vec<String> = Vec::new();
        for key in unknown.into_iter().flatten().chain(doubts.iter().flat_map(Diagnostic::options)) {
            open.extend((!open.iter().any(|known| known == key)).then(|| key.to_owned()));
        }
        let is_a_result = read < curves.len() || (curves.is_empty() && failures.is_empty());
        let is_foreign = |own: &Diagnostic| own.is(Code::NoTable) || own.is(Code::NotAValveTable);
        let has_no_valves = curves.is_empty() && doubts.iter().all(is_foreign);
        let remark = |doubt: &Diagnostic| {
            let (voice, sheet) =
                (Voice::command_line(), doubt.place().source.as_deref().and_then(|own| own.strip_prefix(input.name())));
            let parts = [
                sheet.unwrap_or_default().trim().to_owned(),
                voice.place_in_source(doubt.place()),
                voice.terse().message(doubt),
            ];
            parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
        };
        let unread = diagnostics.iter().filter(|own| own.is(Code::NoText) || own.is(Code::UndecodedText));
        let remarks = doubts.iter().chain(unread).take(MOST_REMARKS).map(remark).collect();
        Self { path, valves: read, listed: !is_a_result && !has_no_valves, open, remarks }
    }

    fn entry(&self, flags: &clap::Command) -> String {
        let remarks: String = self.remarks.iter().map(|remark| comment(remark)).collect();
        if !self.listed {
            return format!("\n{}{remarks}", comment(&self.not_listed()));
        }
        let mut text = format!("\n[[input]]\npath = {}  # {} valve(s)\n{remarks}", toml_text(&self.path), self.valves);
        for flag in self.open.iter().filter_map(|key| flags.get_arguments().find(|flag| flag.get_long() == Some(key))) {
            let choices: Vec<String> =
                flag.get_possible_values().iter().map(|choice| choice.get_name().to_owned()).collect();
            let help = if choices.is_empty() {
                flag.get_help().map(ToString::to_string).unwrap_or_default()
            } else {
                choices.join(", ")
            };
            let blank = if flag.get_action().takes_values() { "\"\"" } else { "true" };
            _ = writeln!(text, "# {} = {blank}  # {help}", flag.get_long().unwrap_or_default());
        }
        text
    }

    fn not_listed(&self) -> String {
        format!("Not listed, since it has no maker's tables: {}", toml_text(&self.path))
    }
}

/// The project's text, or that of a new one.
fn text_at(path: &Path) -> Outcome<String> {
    match std::fs::read_to_string(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
            Ok(format!("{PREFACE}\nversion = {PROJECT_VERSION}\n"))
        }
        read => read.map_err(|cause| nothing(format!("{}: {cause}", path.display()))),
    }
}

impl Request for ProjectRequest {
    const NAME: &'static str = "project";
    type Output = ProjectResult;

    fn run(&self, journal: &mut Journal) -> Outcome<ProjectResult> {
        let folder = required(self.folder.as_ref(), || "a folder is needed")?;
        if !folder.is_dir() {
            return Err(usage(format!("{} is not a folder", folder.display())));
        }
        let path = folder.join(Project::FILE_NAME);
        let text = text_at(&path)?;
        let project = Project::from_text(&text, &path)?;
        let (listed, found) = (listing(&project, &[])?, list_inputs(std::slice::from_ref(folder), &[]));
        journal.fail_inputs(listed.failures.iter().filter(|_| !project.entries().is_empty()).chain(&found.failures));
        journal.tell(found.diagnostics.into_iter().filter(|note| !note.is(Code::ProjectNotUsed)));
        let left_out = project.files_left_out();
        let known: HashSet<&str> = listed.inputs.iter().chain(&left_out).map(Input::name).collect();
        let described = |input: &Input| {
            let name = Some(project.name_of(Path::new(input.name()))).filter(|name| !known.contains(name.as_str()))?;
            Some(AddedInput::of(input, name)).filter(|added| added.listed || !text.contains(&added.not_listed()))
        };
        let inputs: Vec<AddedInput> = found.inputs.par_iter().filter_map(described).collect();
        if !inputs.is_empty() {
            // New entries go at the end, so that every byte that the user wrote stays where it is.
            let flags = reading_flags();
            let added: String = inputs.iter().map(|input| input.entry(&flags)).collect();
            let whole = text.clone() + &if text.contains("\r\n") { added.replace('\n', "\r\n") } else { added };
            Project::from_text(&whole, &path)?;
            journal.save(&path, whole)?;
        }
        Ok(ProjectResult { project: path, inputs })
    }
}

impl Answer for ProjectResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        ResultTable::of([column::SOURCE, column::VALVES, column::LISTED, column::OPEN_KEYS], &self.inputs, |&input| {
            let open = if input.listed { input.open.join(", ") } else { String::new() };
            vec![(&input.path).into(), input.valves.into(), input.listed.into(), open.into()]
        })
    }
}
