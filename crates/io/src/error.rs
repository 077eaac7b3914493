use std::fmt;

use serde::{Deserialize, Serialize};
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
    /// The table could be read in more than one way, or in none; a flag settles it.
    Unclear,
    /// A cell or a curve cannot be used.
    Data,
    /// The catalogue is from a later release.
    NewerFormat,
}

/// A fault in a file, with its place.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone, PartialEq)]
struct Details {
    problem: Problem,
    file: String,
    valve: Option<String>,
    row: Option<usize>,
    column: Option<String>,
    cause: String,
}

impl Error {
    pub(crate) fn new(problem: Problem, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            problem,
            file: String::new(),
            valve: None,
            row: None,
            column: None,
            cause: cause.to_string(),
        }))
    }

    pub(crate) fn data(cause: impl fmt::Display) -> Self {
        Self::new(Problem::Data, cause)
    }

    pub(crate) fn unclear(cause: impl fmt::Display) -> Self {
        Self::new(Problem::Unclear, cause)
    }

    /// Names the file, unless it is named already.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        if self.0.file.is_empty() {
            self.0.file = file.to_owned();
        }
        self
    }

    pub(crate) fn of_valve(mut self, valve: &str) -> Self {
        self.0.valve = Some(valve.to_owned());
        self
    }

    pub(crate) fn at_row(mut self, row: usize) -> Self {
        self.0.row = Some(row);
        self
    }

    pub(crate) fn in_column(mut self, column: String) -> Self {
        self.0.column = Some(column);
        self
    }

    pub(crate) fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The kind of fault.
    pub fn problem(&self) -> Problem {
        self.0.problem
    }

    /// The file, and the sheet if there are several.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The row, counted from 1.
    pub fn row(&self) -> Option<usize> {
        self.0.row
    }

    /// The column's letter and header.
    pub fn column(&self) -> Option<&str> {
        self.0.column.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Failure::from(self.clone()).fmt(formatter)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(Problem::System, error)
    }
}

/// A file or a valve that gave no result while the rest of the batch went on.
#[derive(Debug, Clone, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// The file.
    pub source: String,
    /// The valve, the row and column, and the cause, as far as they are known.
    pub message: String,
    /// How much of the message is the place, with its colon.
    #[serde(skip)]
    place_length: usize,
    #[serde(skip)]
    valve: Option<String>,
}

impl PartialEq for Failure {
    fn eq(&self, other: &Self) -> bool {
        (&self.source, &self.message) == (&other.source, &other.message)
    }
}

impl Failure {
    /// A failure of this source.
    pub fn new(source: impl Into<String>, message: impl fmt::Display) -> Self {
        Self { source: source.into(), message: message.to_string(), place_length: 0, valve: None }
    }

    /// A failure at a place such as `row 4`.
    pub fn at(source: impl Into<String>, place: &str, cause: impl fmt::Display) -> Self {
        Self { place_length: place.len() + ": ".len(), ..Self::new(source, format!("{place}: {cause}")) }
    }

    pub(crate) fn valve(&self) -> Option<&str> {
        self.valve.as_deref()
    }

    /// The message as its place, which may be empty, and its cause.
    pub fn parts(&self) -> (&str, &str) {
        let (place, cause) = self.message.split_at_checked(self.place_length).unwrap_or(("", &self.message));
        (place.trim_end_matches(": "), cause)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let Details { file, valve, row, column, cause, .. } = *error.0;
        let place = [
            valve.as_ref().map(|name| format!("valve \"{name}\"")),
            row.map(|row| format!("row {row}")),
            column.map(|name| format!("column {name}")),
        ];
        let place = place.into_iter().flatten().collect::<Vec<_>>().join(", ");
        Self { valve, ..if place.is_empty() { Self::new(file, cause) } else { Self::at(file, &place, cause) } }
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
