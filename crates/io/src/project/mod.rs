//! The project file: which files make a catalogue, how each is read, and the user's corrections.

mod apply;
mod files;
mod offers;
mod parse;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use valvefit_characterization::Change;

pub use offers::{offered_corrections, toml_text};

use crate::output::extension;
use crate::{Error, Input, ValveName};

/// The version of the project files that this release writes. It reads this and every earlier one.
pub const PROJECT_VERSION: u32 = 1;

/// A `valvefit.toml`.
#[derive(Debug, Clone)]
pub struct Project {
    folder: PathBuf,
    entries: Vec<ProjectEntry>,
    corrections: Arc<Corrections>,
}

/// An `[[input]]`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ProjectEntry {
    /// The line of its path.
    pub line: usize,
    /// A file, a folder or a pattern, from the project's own folder.
    pub path: String,
    /// Its other keys, which are reading options.
    pub settings: Vec<ProjectSetting>,
}

/// A key of an `[[input]]`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ProjectSetting {
    /// Where it stands.
    pub line: usize,
    /// As it is written.
    pub key: String,
    /// As a command line would have them. A list has several.
    pub values: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Corrections {
    /// The project's name in messages.
    source: String,
    list: Vec<Correction>,
}

#[derive(Debug)]
struct Correction {
    line: usize,
    valve: ValveName,
    /// Empty if the valve is left out.
    changes: Vec<Change>,
    reason: String,
}

impl Project {
    /// What `project init` calls it.
    pub const FILE_NAME: &'static str = "valvefit.toml";

    /// Whether an input is a project, which its ending tells.
    pub fn is_one(input: &Input) -> bool {
        input.as_path().is_some_and(|path| extension(path) == "toml")
    }

    /// Reads a project file. An unknown key is an error, but for those of the inputs, which the caller knows.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let input = Input::path(path);
        let bytes = input.read().map_err(|error| error.in_file(input.name()))?;
        let text = crate::format::plain_text(bytes).map_err(|error| error.in_file(input.name()))?;
        Self::from_text(&text, path)
    }

    /// The same for text that is, or is to be, at `path`.
    pub fn from_text(text: &str, path: &Path) -> Result<Self, Error> {
        let source = path.to_string_lossy().into_owned();
        let (entries, list) = parse::parse(text).map_err(|error| error.in_file(&source))?;
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        Ok(Self { folder, entries, corrections: Arc::new(Corrections { source, list }) })
    }

    /// Its inputs, in order.
    pub fn entries(&self) -> &[ProjectEntry] {
        &self.entries
    }
}
