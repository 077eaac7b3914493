//! The project file: which files make a catalogue, how each is read, and the user's corrections.

mod apply;
mod edit;
mod files;
mod offers;
mod parse;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use valvefit_base::keywords;
use valvefit_characterization::{Change, Curve};

pub use files::ProjectFile;
pub use offers::{OfferedPoint, offered_corrections, offered_points, toml_text};

use crate::output::extension;
use crate::{Error, Input, ValveName};

/// The version of the project files that this release writes. It reads this and every earlier one.
pub const PROJECT_VERSION: u32 = 1;

keywords! {
    /// A kind of table in a project file.
    ProjectPart {
        /// Files, and how they are read.
        Input = "input",
        /// A change to what a maker's table says.
        Correction = "correction",
        /// How all valves are fitted. There is at most one.
        Fitting = "fitting",
        /// The options of `select` for one tag.
        Duty = "duty",
        /// What was last asked for on a screen of the workbench.
        Job = "job",
    }
}

/// A `valvefit.toml`.
#[derive(Debug, Clone)]
pub struct Project {
    path: PathBuf,
    text: String,
    /// All of them, as they are written.
    tables: Vec<ProjectTable>,
    entries: Vec<ProjectEntry>,
    corrections: Arc<Corrections>,
    /// The files by their names, if its paths mean these and nothing on disk.
    held: Option<Arc<BTreeMap<String, Input>>>,
}

/// A table of a project file, as it is written.
#[derive(Debug, Clone)]
pub struct ProjectTable {
    part: ProjectPart,
    /// From its heading to its last key. `None` if it has no heading of its own.
    lines: Option<RangeInclusive<usize>>,
    settings: Vec<ProjectSetting>,
}

impl ProjectTable {
    /// Its keys, in order.
    pub fn settings(&self) -> &[ProjectSetting] {
        &self.settings
    }

    /// The first value of a key.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.settings.iter().find(|setting| setting.flag() == key)?.values.first().map(String::as_str)
    }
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
    /// Whether it takes its files out of those that earlier entries list.
    pub leaves_out: bool,
}

/// A key of a table.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ProjectSetting {
    /// Where it stands.
    pub line: usize,
    /// As it is written.
    pub key: String,
    /// As a command line would have them. A list has several.
    pub values: Vec<String>,
    last_line: usize,
}

impl ProjectSetting {
    /// Its key with `-` for `_`, as a flag is written.
    pub fn flag(&self) -> String {
        self.key.replace('_', "-")
    }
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
        Self::from_input(&Input::path(path), path)
    }

    /// The same for a file that is to be at `path`.
    pub fn from_input(input: &Input, path: &Path) -> Result<Self, Error> {
        let text = input.read().and_then(crate::format::plain_text).map_err(|error| error.in_file(input.name()))?;
        Self::from_text(&text, path)
    }

    /// The same for text that is, or is to be, at `path`.
    pub fn from_text(text: &str, path: &Path) -> Result<Self, Error> {
        let source = path.to_string_lossy().into_owned();
        let parse::Parsed { tables, entries, corrections } =
            parse::parse(text).map_err(|error| error.in_file(&source))?;
        let corrections = Arc::new(Corrections { source, list: corrections });
        Ok(Self { path: path.to_owned(), text: text.to_owned(), tables, entries, corrections, held: None })
    }

    /// The same project, whose paths mean only these files, by their names. No path of it then reaches the disk.
    #[must_use]
    pub fn among(self, files: Arc<BTreeMap<String, Input>>) -> Self {
        Self { held: Some(files), ..self }
    }

    /// Where it is, or is to be.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The whole file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its inputs, in order.
    pub fn entries(&self) -> &[ProjectEntry] {
        &self.entries
    }

    /// Its tables of one kind, in order.
    pub fn tables(&self, part: ProjectPart) -> impl Iterator<Item = &ProjectTable> {
        self.tables.iter().filter(move |table| table.part == part)
    }

    /// The positions, among its corrections, of those that are for the valve at `position` of its curves.
    pub fn corrections_of(&self, curves: &[&Curve], position: usize) -> Vec<usize> {
        let as_read = curves[position].clone().with_name(curves[position].name_as_read());
        let all = || curves.iter().enumerate().map(|(place, &curve)| if place == position { &as_read } else { curve });
        let is_for_it = |correction: &Correction| {
            !correction.valve.find(std::iter::once(&as_read)).is_empty() && correction.valve.find(all()) == [position]
        };
        (0..self.corrections.list.len()).filter(|&place| is_for_it(&self.corrections.list[place])).collect()
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}
