//! The project that is open. It is looked at again before each request, so no view is ever older than its files.

pub(crate) mod archive;
mod history;
pub(crate) mod names;
mod store;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use valvefit_jobs::io::{Input, Project, ProjectFile, ProjectPart};
use valvefit_jobs::{Journal, Shell};

use self::history::{AFTER, BEFORE, History, Step};
pub(crate) use self::store::{Content, Store, fingerprint};
use crate::fitted::Fitted;
use crate::forms::pairs_of;
use crate::guard::MOST_BYTES_IN_ALL;
use crate::refusal::{Outcome, Refusal};

/// The project at one moment. Views and jobs work on this, while the project may change.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub project: Arc<Project>,
    pub files: Arc<[ProjectFile]>,
    pub job_files: Arc<[Input]>,
    /// `None` if the project is held in memory.
    pub folder: Option<PathBuf>,
    /// It changes with anything that a result rests on. A request that rests on what a page shows has to name it.
    pub revision: String,
    /// It changes when a file of valves does, and tells a page that its pictures are old.
    pub files_key: u64,
    /// It changes with anything that the valves rest on.
    catalogue_key: u64,
    fitted: Arc<OnceLock<Fitted>>,
}

impl Snapshot {
    /// The valves, which are fitted when they are first asked for.
    pub fn fitted(&self, journal: impl FnOnce() -> Journal) -> &Fitted {
        self.fitted.get_or_init(|| Fitted::of(&self.project, journal()))
    }

    /// For a change in two steps, of which the first lists no other files.
    pub fn with_project(&self, project: Arc<Project>) -> Self {
        Self { project, ..self.clone() }
    }

    pub fn file(&self, name: &str) -> Outcome<&ProjectFile> {
        self.files.iter().find(|file| file.input.name() == name).ok_or_else(|| Refusal::gone("file"))
    }

    /// A file of the project as a word of a command line.
    pub fn word(&self, name: &str) -> String {
        let path =
            self.folder.as_ref().map_or(name.to_owned(), |folder| folder.join(name).to_string_lossy().into_owned());
        Shell::NATIVE.quote(&if path.starts_with('-') { format!("./{path}") } else { path })
    }
}

/// What a change makes of the project.
pub(crate) struct Edit {
    pub label: String,
    pub batch: Option<String>,
    pub text: String,
    /// Each is written, or else deleted.
    pub files: Vec<(String, Option<Content>)>,
}

impl Edit {
    pub fn new(label: impl ToString, project: &Project) -> Self {
        Self { label: label.to_string(), batch: None, text: project.text().to_owned(), files: Vec::new() }
    }
}

pub(crate) struct Workspace {
    pub store: Store,
    history: History,
    /// The text that the project had when it was last written or read.
    known_text: Option<String>,
    /// How often files of valves, and files of jobs, were written. A file's time may be too coarse to tell that.
    writes: [u64; 2],
    latest: Option<Snapshot>,
}

/// What tells that a file on disk has changed.
fn stamp(input: &Input) -> u64 {
    let on_disk = input.as_path().and_then(|path| path.metadata().ok());
    fingerprint((input.name(), on_disk.map(|file| (file.len(), file.modified().ok()))))
}

impl Workspace {
    pub fn new(store: Store) -> Self {
        Self { store, history: History::default(), known_text: None, writes: [0; 2], latest: None }
    }

    fn note_an_edit_by_hand(&mut self, text: String) {
        if let Some(before) = self.known_text.replace(text.clone()).filter(|known| *known != text) {
            let label = format!("Edit of {} by hand", Project::FILE_NAME);
            self.history.record(Step { label, batch: None, texts: [before, text], files: Vec::new() });
        }
    }

    /// The project as it is now. It is an error if its file was edited into one that cannot be read.
    pub fn snapshot(&mut self) -> Outcome<Snapshot> {
        let project = self.store.project();
        let text = project.as_ref().ok().map(|project| project.text().to_owned()).or_else(|| self.store.raw_text());
        text.into_iter().for_each(|text| self.note_an_edit_by_hand(text));
        let project = Arc::new(project?);
        let files: Arc<[ProjectFile]> = project.files().into();
        let job_files: Arc<[Input]> = self.store.job_files().into_iter().map(|(_, input)| input).collect();
        let keys = [ProjectPart::Input, ProjectPart::Correction, ProjectPart::Fitting]
            .map(|part| project.tables(part).map(pairs_of).collect::<Vec<_>>());
        let stamps: Vec<u64> = files.iter().map(|file| stamp(&file.input)).collect();
        let files_key = fingerprint((stamps, self.writes[0]));
        let catalogue_key = fingerprint((keys, files_key));
        let revision = fingerprint((catalogue_key, job_files.iter().map(stamp).collect::<Vec<_>>(), self.writes[1]));
        let unchanged = self.latest.take().filter(|latest| latest.catalogue_key == catalogue_key);
        let snapshot = Snapshot {
            project,
            files,
            job_files,
            folder: self.store.folder().map(PathBuf::from),
            revision: format!("{revision:x}"),
            files_key,
            catalogue_key,
            fitted: unchanged.map(|latest| latest.fitted).unwrap_or_default(),
        };
        Ok(self.latest.insert(snapshot).clone())
    }

    /// The same, if it is what a page shows.
    pub fn snapshot_at(&mut self, revision: &str) -> Outcome<Snapshot> {
        Some(self.snapshot()?).filter(|snapshot| snapshot.revision == revision).ok_or_else(Refusal::stale)
    }

    /// It changes with anything that a page shows, and so with a saved form and with the history too.
    pub fn mark(&self, snapshot: &Snapshot) -> String {
        format!("{:x}", fingerprint((&snapshot.revision, snapshot.project.text(), self.history.done.len())))
    }

    /// The mark of the project as it is now, even if it cannot be read.
    pub fn current_mark(&mut self) -> String {
        match self.snapshot() {
            Ok(snapshot) => self.mark(&snapshot),
            Err(fault) => format!("{:x}", fingerprint((fault.text, &self.known_text, self.history.done.len()))),
        }
    }

    /// What would be undone, and what would be made again.
    pub fn steps(&self) -> [Option<&str>; 2] {
        [&self.history.done, &self.history.undone].map(|steps| steps.last().map(|step| step.label.as_str()))
    }

    /// Makes a change. One that leaves everything as it is is no step to undo.
    pub fn commit(&mut self, edit: Edit) -> Outcome {
        let before = self.known_text.clone().unwrap_or_else(|| store::EMPTY.to_owned());
        if edit.text == before && edit.files.is_empty() {
            return Ok(());
        }
        let with_what_it_was = |(name, after): (String, _)| Ok((name.clone(), [self.store.content(&name)?, after]));
        let files: Vec<_> = edit.files.into_iter().map(with_what_it_was).collect::<Outcome<_>>()?;
        let size =
            |side: usize| files.iter().flat_map(|(_, sides)| &sides[side]).map(|content| content.size).sum::<usize>();
        if self.store.folder().is_none()
            && self.store.bytes_in_memory() + size(AFTER) > MOST_BYTES_IN_ALL + size(BEFORE)
        {
            let most = MOST_BYTES_IN_ALL >> 20;
            return Err(Refusal::new(format!("without a project's folder, the files together are at most {most} MiB")));
        }
        let step = Step { label: edit.label, batch: edit.batch, texts: [before, edit.text], files };
        if let Err(refusal) = self.go_to(&step, AFTER) {
            // The first fault is the one to tell, and whatever was replaced has its copy.
            let _ = self.go_to(&step, BEFORE);
            return Err(refusal);
        }
        self.history.record(step);
        Ok(())
    }

    /// New files come before the text that lists them, and old ones go after it, so the project is whole at any moment.
    fn go_to(&mut self, step: &Step, side: usize) -> Outcome {
        let mut files: Vec<(&String, Option<&Content>)> =
            step.files.iter().map(|(name, sides)| (name, sides[side].as_ref())).collect();
        if side == BEFORE {
            files.reverse();
        }
        for (name, _) in &files {
            self.writes[usize::from(name.starts_with(&format!("{}/", names::JOBS)))] += 1;
        }
        let (written, deleted): (Vec<_>, Vec<_>) = files.into_iter().partition(|(_, content)| content.is_some());
        written.into_iter().try_for_each(|(name, content)| self.store.put(name, content))?;
        if self.known_text.as_ref() != Some(&step.texts[side]) {
            self.store.put_text(&step.texts[side])?;
            self.known_text = Some(step.texts[side].clone());
        }
        deleted.into_iter().try_for_each(|(name, _)| self.store.put(name, None))
    }

    pub fn undo(&mut self) -> Outcome {
        let step = self.history.done.last().cloned().ok_or_else(Refusal::stale)?;
        self.go_to(&step, BEFORE)?;
        self.history.undone.extend(self.history.done.pop());
        Ok(())
    }

    pub fn redo(&mut self) -> Outcome {
        let step = self.history.undone.last().cloned().ok_or_else(Refusal::stale)?;
        self.go_to(&step, AFTER)?;
        self.history.done.extend(self.history.undone.pop());
        Ok(())
    }
}
