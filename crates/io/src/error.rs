//! Faults in files, each with its place.

use std::fmt;

use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use valvefit_base::{Diagnostic, Place, Severity, Voice, say};
use valvefit_characterization::Rejected;

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// The operating system refused to read or write.
    System,
    /// The file is damaged, or in no format that is read.
    Format,
    /// The file is past a stated limit.
    TooLarge,
    /// The table could be read in more than one way, or in none; an option settles it.
    Unclear,
    /// A cell or a curve cannot be used.
    Data,
    /// The catalogue is from a later release.
    NewerFormat,
}

/// A fault in a file, with its place.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{diagnostic}")]
pub struct Error {
    problem: Problem,
    diagnostic: Diagnostic,
}

impl Error {
    pub(crate) fn new(problem: Problem, cause: impl Into<Diagnostic>) -> Self {
        Self { problem, diagnostic: cause.into().with_severity(Severity::Error) }
    }

    /// A fault in a project file, which the caller has found in its settings.
    pub fn in_project(cause: Diagnostic, path: &std::path::Path) -> Self {
        Self::new(Problem::Format, cause).in_file(&path.to_string_lossy())
    }

    pub(crate) fn data(cause: impl Into<Diagnostic>) -> Self {
        Self::new(Problem::Data, cause)
    }

    pub(crate) fn unclear(cause: Diagnostic) -> Self {
        Self::new(Problem::Unclear, cause)
    }

    fn placed(self, add: impl FnOnce(Place) -> Place) -> Self {
        Self { diagnostic: self.diagnostic.placed(add), ..self }
    }

    /// Names the file, unless it is named already.
    pub(crate) fn in_file(self, file: &str) -> Self {
        self.placed(|place| place.in_source(file))
    }

    pub(crate) fn of_valve(self, valve: &str) -> Self {
        self.placed(|place| place.of_valve(valve))
    }

    pub(crate) fn at_row(self, row: usize) -> Self {
        self.placed(|place| place.at_row(row))
    }

    pub(crate) fn in_column(self, column: String) -> Self {
        self.placed(|place| place.in_column(column))
    }

    /// The diagnostic without its place, to stand inside another.
    pub(crate) fn cause(&self) -> Diagnostic {
        self.diagnostic.clone().placed(|_| Place::default())
    }

    /// Its code, values, place and remedy.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// The kind of fault.
    pub fn problem(&self) -> Problem {
        self.problem
    }

    /// The file, and the sheet if there are several.
    pub fn file(&self) -> &str {
        self.diagnostic.place().source.as_deref().unwrap_or_default()
    }

    /// The row, counted from 1.
    pub fn row(&self) -> Option<usize> {
        self.diagnostic.place().row
    }

    /// The column's letter and header.
    pub fn column(&self) -> Option<&str> {
        self.diagnostic.place().column.as_deref()
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(Problem::System, say::system_error(error.to_string()))
    }
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        error.diagnostic
    }
}

/// A file or a valve that gave no result while the rest of the batch went on.
#[derive(Debug, Clone, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The file.
    pub source: String,
    /// The valve, the row and column, and the cause, as far as they are known.
    pub message: String,
    /// How much of the message is the place, with its colon.
    place_length: usize,
    /// `None` for a sentence that a program gave, or that an earlier release saved.
    diagnostic: Option<Diagnostic>,
}

impl PartialEq for Failure {
    fn eq(&self, other: &Self) -> bool {
        (&self.source, &self.message) == (&other.source, &other.message)
    }
}

impl Failure {
    /// A failure of this source.
    pub fn new(source: impl Into<String>, message: impl fmt::Display) -> Self {
        Self { source: source.into(), message: message.to_string(), place_length: 0, diagnostic: None }
    }

    /// A failure at a place such as `row 4`.
    pub fn at(source: impl Into<String>, place: &str, cause: impl fmt::Display) -> Self {
        Self { place_length: place.len() + ": ".len(), ..Self::new(source, format!("{place}: {cause}")) }
    }

    /// The name of its valve, unless it is of a whole file or table.
    pub fn valve(&self) -> Option<&str> {
        self.diagnostic.as_ref()?.place().valve.as_deref()
    }

    /// Its code, values, place and remedy.
    pub fn diagnostic(&self) -> Diagnostic {
        self.diagnostic.clone().unwrap_or_else(|| say::failed(&self.message).in_source(&self.source))
    }

    /// The place and the cause without any advice on options, for those who only read a report.
    pub fn for_a_reader(&self) -> String {
        Voice::reader().line(&self.diagnostic())
    }

    /// The message as its place, which may be empty, and its cause.
    pub fn parts(&self) -> (&str, &str) {
        let (place, cause) = self.message.split_at_checked(self.place_length).unwrap_or(("", &self.message));
        (place.trim_end_matches(": "), cause)
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        let (source, cause) = (diagnostic.place().source.clone().unwrap_or_default(), diagnostic.message());
        let place = Voice::command_line().place_in_source(diagnostic.place());
        let failure = if place.is_empty() { Self::new(source, cause) } else { Self::at(source, &place, cause) };
        Self { diagnostic: Some(diagnostic.with_severity(Severity::Error)), ..failure }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        error.diagnostic.into()
    }
}

impl From<Rejected> for Failure {
    fn from(rejected: Rejected) -> Self {
        Error::data(rejected.error).in_file(&rejected.source).of_valve(&rejected.name).into()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}{}", self.source, if self.source.is_empty() { "" } else { ": " }, self.message)
    }
}

/// As `source` and `message`, followed by the keys of its diagnostic.
impl Serialize for Failure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut keys = serializer.serialize_map(None)?;
        keys.serialize_entry("source", &self.source)?;
        keys.serialize_entry("message", &self.message)?;
        self.diagnostic.iter().try_for_each(|diagnostic| diagnostic.serialize_parts(&mut keys))?;
        keys.end()
    }
}

impl<'de> Deserialize<'de> for Failure {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Sentence {
            source: String,
            message: String,
        }
        let saved = serde_json::Value::deserialize(deserializer)?;
        let Sentence { source, message } = Sentence::deserialize(&saved).map_err(serde::de::Error::custom)?;
        let diagnostic = Diagnostic::deserialize(&saved).ok().filter(|diagnostic| !diagnostic.place().is_nowhere());
        Ok(diagnostic.map_or_else(|| Self::new(source, message), Self::from))
    }
}
