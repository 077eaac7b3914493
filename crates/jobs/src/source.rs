//! What a request reads, and the guard that keeps it from being written over.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use valvefit_base::{Code, SizeUnit};
use valvefit_characterization::Curve;
use valvefit_io::{Catalogue, Input, Listing, Project, ReadOptions, ValueKind, list_inputs, read_valves};

use crate::Journal;
use crate::error::{Outcome, usage};

/// A file or a folder, a table or a project in memory, or valves that are fitted already.
#[derive(Debug, Clone)]
pub struct Source(Origin);

#[derive(Debug, Clone)]
enum Origin {
    Path(PathBuf),
    Memory(Input),
    Valves(Arc<Catalogue>),
    Project(Arc<Project>),
}

impl Source {
    /// A file, a project or a folder; `-` is standard input.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self(Origin::Path(path.into()))
    }

    /// Refuses a project file that cannot be used. Any other source has its faults only when it is read.
    pub fn check(&self) -> Result<(), crate::Error> {
        list(std::slice::from_ref(self), &[]).map(drop)
    }

    pub(crate) fn as_path(&self) -> Option<&Path> {
        if let Origin::Path(path) = &self.0 { Some(path) } else { None }
    }

    pub(crate) fn as_catalogue(&self) -> Option<&Arc<Catalogue>> {
        if let Origin::Valves(catalogue) = &self.0 { Some(catalogue) } else { None }
    }

    /// `None` if it is no project, or is only a pattern that may find one.
    pub(crate) fn as_project(&self) -> Outcome<Option<Arc<Project>>> {
        Ok(match &self.0 {
            Origin::Project(project) => Some(project.clone()),
            Origin::Path(path) if Project::is_one(&Input::path(path)) && path.is_file() => {
                Some(Arc::new(Project::open(path)?))
            }
            _ => None,
        })
    }

    /// As one file, which none of `outputs` may be.
    pub(crate) fn input(&self, outputs: &[PathBuf]) -> Outcome<Input> {
        let input = match &self.0 {
            Origin::Path(path) => Input::path(path),
            Origin::Memory(input) => input.clone(),
            Origin::Project(_) => return Err(usage("a project cannot stand for one table")),
            Origin::Valves(catalogue) => {
                let mut saved = Vec::new();
                catalogue.write_json(&mut saved).map_err(valvefit_io::Error::from)?;
                Input::bytes("catalogue", saved)
            }
        };
        protect(std::slice::from_ref(&input), outputs).map(|()| input)
    }

    /// As the tables that something else is held against. The options that lay out the other input do not apply to it.
    pub(crate) fn curves(
        &self,
        journal: &mut Journal,
        outputs: &[PathBuf],
        coefficient: Option<ValueKind>,
        size_unit: Option<SizeUnit>,
    ) -> Outcome<Vec<Curve>> {
        let mut options = ReadOptions::default();
        (options.coefficient, options.size_unit) = (coefficient, size_unit);
        let listing = list(std::slice::from_ref(self), outputs)?;
        let tables = read_valves(&listing.inputs, &options, |_| {});
        journal.tell(tables.saved_warnings(Code::EditedPoints));
        let tables = tables.unfitted();
        journal.tell(listing.diagnostics.into_iter().chain(tables.diagnostics));
        journal.fail_inputs(listing.failures.iter().chain(&tables.failures));
        Ok(tables.curves)
    }
}

impl From<OsString> for Source {
    fn from(path: OsString) -> Self {
        Self::path(path)
    }
}

impl From<Input> for Source {
    fn from(input: Input) -> Self {
        Self(Origin::Memory(input))
    }
}

impl From<Arc<Catalogue>> for Source {
    fn from(catalogue: Arc<Catalogue>) -> Self {
        Self(Origin::Valves(catalogue))
    }
}

impl From<Arc<Project>> for Source {
    fn from(project: Arc<Project>) -> Self {
        Self(Origin::Project(project))
    }
}

/// The files of some sources, of which none may be among `outputs`.
pub(crate) fn list(sources: &[Source], outputs: &[PathBuf]) -> Outcome<Listing> {
    let mut listing = Listing::default();
    for source in sources {
        let mut found = Listing::default();
        match &source.0 {
            Origin::Path(path) => found = list_inputs(std::slice::from_ref(path), outputs),
            Origin::Project(project) => append(&mut listing, crate::project::listing(project, outputs)?),
            _ => found.inputs.push(source.input(outputs)?),
        }
        for input in std::mem::take(&mut found.inputs) {
            match input.as_path().filter(|_| Project::is_one(&input)) {
                Some(path) => append(&mut listing, crate::project::listing(&Project::open(path)?, outputs)?),
                None => listing.inputs.push(input),
            }
        }
        append(&mut listing, found);
    }
    protect(&listing.inputs, outputs).map(|()| listing)
}

fn append(listing: &mut Listing, more: Listing) {
    listing.inputs.extend(more.inputs);
    listing.failures.extend(more.failures);
    listing.notes.extend(more.notes);
    listing.diagnostics.extend(more.diagnostics);
}

fn protect(inputs: &[Input], outputs: &[PathBuf]) -> Outcome {
    let mut existing = outputs.iter().filter(|output| output.exists());
    match existing.find(|output| inputs.iter().any(|input| input.is_at(output))) {
        Some(output) => Err(usage(format!("{} is an input, and will not be overwritten", output.display()))),
        None => Ok(()),
    }
}

pub(crate) fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(extension))
}

/// Refuses an output that is neither a table nor one of these other formats.
pub(crate) fn check_outputs(outputs: &[PathBuf], others: &[&str]) -> Outcome {
    let known = || valvefit_io::TableFormat::NAMES.iter().chain(others);
    match outputs.iter().find(|path| !known().any(|extension| ends_in(path, extension))) {
        Some(path) => {
            let endings: Vec<String> = known().map(|extension| format!(".{extension}")).collect();
            Err(usage(format!("{}: the output is one of {}", path.display(), endings.join(", "))))
        }
        None => Ok(()),
    }
}
