//! The changes that a page can ask for. Each turns the project into another, or is refused and changes nothing.

mod corrections;
mod files;
mod options;
mod upload;

use serde::Deserialize;
use valvefit_jobs::Journal;

pub(crate) use self::files::is_in_file;
pub(crate) use self::options::{chart_entries, saved_form, table_entry};
pub(crate) use self::upload::{open_project, upload};
use crate::forms::Pairs;
use crate::refusal::{Outcome, Refusal};
use crate::workspace::{Edit, Workspace};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
enum Change {
    /// Lists files that are in the folder already.
    List {
        files: Vec<String>,
    },
    Remove {
        file: String,
    },
    /// How a file's tables are read, or one of its sheets.
    Reading {
        file: String,
        sheet: Option<String>,
        form: Pairs,
    },
    /// How one of a file's charts is read. No `chart` adds one, and no `form` takes it out.
    Chart {
        file: String,
        chart: Option<usize>,
        form: Option<Pairs>,
    },
    /// The same for a curve's new name, under which it keeps its corrections.
    RenameCurve {
        file: String,
        chart: usize,
        form: Pairs,
        valve: String,
        name: String,
    },
    Fitting {
        form: Pairs,
    },
    /// Keeps a duty under its tag, or the form of another job.
    Save {
        job: String,
        form: Pairs,
    },
    RemoveDuty {
        tag: String,
    },
    Correct(corrections::Wanted),
    RemoveCorrection {
        position: usize,
    },
}

#[derive(Deserialize)]
pub(crate) struct Request {
    /// That of the project which the page shows.
    revision: String,
    #[serde(flatten)]
    change: Change,
}

/// A move through the history. It needs no project that can be read, so it also takes back an edit that broke the file.
#[derive(Deserialize)]
pub(crate) struct Move {
    goes_back: bool,
    /// It tells that the page shows the step which is meant.
    mark: String,
}

pub(crate) fn undo_or_redo(workspace: &mut Workspace, wanted: &Move) -> Outcome {
    match wanted.goes_back {
        _ if wanted.mark != workspace.current_mark() => Err(Refusal::stale()),
        true => workspace.undo(),
        false => workspace.redo(),
    }
}

pub(crate) fn make(workspace: &mut Workspace, request: Request, journal: impl FnOnce() -> Journal) -> Outcome {
    let snapshot = workspace.snapshot_at(&request.revision)?;
    let edit = match request.change {
        Change::List { files } => files::list(&workspace.store, &snapshot, &files),
        Change::Remove { file } => files::remove(&snapshot, &file),
        Change::Reading { file, sheet, form } => {
            let changed = options::reading(&snapshot, &file, sheet.as_deref(), &form)?;
            let changed = corrections::following(&snapshot.project, snapshot.fitted(journal), changed, &file)?;
            Ok(Edit::new(format!("Change how {file} is read"), &changed))
        }
        Change::Chart { file, chart, form } => options::chart(&snapshot, snapshot.fitted(journal), &file, chart, form),
        Change::RenameCurve { file, chart, form, valve, name } => {
            let fitted = snapshot.fitted(journal);
            let project = corrections::renamed(&snapshot.project, fitted, &valve, &name)?.into();
            options::chart(&snapshot.with_project(project), fitted, &file, Some(chart), Some(form))
        }
        Change::Fitting { form } => options::fitting(&snapshot.project, &form),
        Change::Save { job, form } => options::save_form(&snapshot.project, &job, &form),
        Change::RemoveDuty { tag } => options::remove_duty(&snapshot.project, &tag),
        Change::Correct(wanted) => corrections::correct(&snapshot.project, snapshot.fitted(journal), &wanted),
        Change::RemoveCorrection { position } => corrections::remove(&snapshot.project, position),
    };
    workspace.commit(edit?)
}
