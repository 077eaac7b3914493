mod digest;
mod saving;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use valvefit_io::{Catalogue, CsvStyle, Input, ResultTable, summary};

use self::digest::Detail;
pub use self::digest::Tally;
use crate::error::Outcome;
use crate::source::check_outputs;
use crate::{Answer, CsvSettings, Journal, Request, ValveSettings};

/// Fit and classify every valve
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct FitRequest {
    /// Save the catalogue (.json) or a summary (.csv, .parquet, .xlsx); may be given more than once
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
    /// Whether the result may do without the valves. They are then fitted and written in pieces where that can be done,
    /// and none is held.
    #[arg(skip)]
    pub only_save: bool,
    /// How CSV is written.
    #[command(flatten)]
    pub csv: CsvSettings,
}

/// Fitted valves.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FitResult {
    /// The valves and the failures. It can be the [`Source`](crate::Source) of another request.
    pub catalogue: Arc<Catalogue>,
    /// The files that were read.
    pub inputs: Vec<Input>,
    /// How many valves there are, even if the catalogue does without them.
    pub tally: Tally,
}

impl Request for FitRequest {
    const NAME: &'static str = "fit";
    type Output = FitResult;

    fn csv_style(&self) -> CsvStyle {
        self.csv.style()
    }

    fn run(&self, journal: &mut Journal) -> Outcome<FitResult> {
        check_outputs(&self.output, &["json"])?;
        let listing = self.valves.list(journal, &self.output)?;
        let has_a_project = listing.inputs.iter().any(Input::is_in_a_project);
        let detail = Detail { is_verbose: journal.is_verbose(), has_a_project };
        let (catalogue, tally) = match self.only_save && !self.output.is_empty() {
            true => self.save_only(journal, &listing, detail)?,
            false => {
                let tables = self.valves.read(journal, &listing);
                self.fit_and_save(journal, tables, detail)?
            }
        };
        Ok(FitResult { catalogue: Arc::new(catalogue), inputs: listing.inputs, tally })
    }
}

impl Answer for FitResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        self.catalogue.write_json(out)
    }

    fn table(&self) -> ResultTable<'_> {
        summary(self.catalogue.valves())
    }
}
