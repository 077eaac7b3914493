//! How documents are headed, and how tables are saved.

use std::path::Path;

use valvefit_io::{CsvStyle, ResultTable, TableFormat};
use valvefit_report::Document;

use super::keyword;
use crate::Journal;
use crate::error::Outcome;

/// What heads a document.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Documents")]
#[non_exhaustive]
pub struct DocumentSettings {
    /// Title in place of the usual one
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
    /// Name or number of the project
    #[arg(long, value_name = "TEXT")]
    pub project: Option<String>,
    /// Revision, such as B
    #[arg(long, value_name = "TEXT")]
    pub revision: Option<String>,
    /// Date, as it is to be printed [default: today]
    #[arg(long, value_name = "TEXT")]
    pub date: Option<String>,
}

impl DocumentSettings {
    /// The heading, with today's date unless one is given.
    pub fn document(&self) -> Document {
        let mut document = Document::default();
        (document.title, document.project, document.revision) =
            (self.title.clone(), self.project.clone(), self.revision.clone());
        document.date = self.date.clone().or_else(|| Some(chrono::Local::now().date_naive().to_string()));
        document
    }
}

/// How CSV is written.
#[derive(Debug, Clone, Copy, Default, clap::Args)]
#[command(next_help_heading = "Documents")]
#[non_exhaustive]
pub struct CsvSettings {
    /// Write CSV for a double click in Excel; excel-semicolon is for countries with a decimal comma [default: plain]
    #[arg(long, value_name = "STYLE", value_parser = keyword::<CsvStyle>(CsvStyle::NAMES))]
    pub csv_style: Option<CsvStyle>,
}

impl CsvSettings {
    pub(crate) fn style(self) -> CsvStyle {
        self.csv_style.unwrap_or(CsvStyle::Plain)
    }

    /// Saves a table in the format that its file's extension asks for.
    pub(crate) fn save(self, journal: &Journal, table: &ResultTable, path: &Path) -> Outcome {
        let format = TableFormat::of(path)?;
        journal.destination.write(path, |out| table.write(out, format, self.style()))
    }
}
