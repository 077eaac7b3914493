use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use valvefit_io::{Catalogue, Input, ResultTable, summary};

use crate::error::Outcome;
use crate::source::check_outputs;
use crate::{Answer, Journal, Request, ValveSettings};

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
}

/// Fitted valves.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FitResult {
    /// The valves and the failures. It can be the [`Source`](crate::Source) of another request.
    pub catalogue: Arc<Catalogue>,
    /// The files that were read.
    pub inputs: Vec<Input>,
}

impl Request for FitRequest {
    const NAME: &'static str = "fit";
    type Output = FitResult;

    fn run(&self, journal: &mut Journal) -> Outcome<FitResult> {
        check_outputs(&self.output, &["json"])?;
        let listing = self.valves.list(journal, &self.output)?;
        let tables = self.valves.read(journal, &listing);
        let catalogue = self.valves.fit(journal, tables)?;
        catalogue.valves().iter().for_each(|valve| journal.warn(valve.name(), valve.warnings()));
        for path in &self.output {
            if catalogue.valves().is_empty() && path.exists() {
                journal.notes([format!("no valve was fitted, so {} is left as it was", path.display())]);
            } else {
                catalogue.save(path)?;
            }
        }
        Ok(FitResult { catalogue: Arc::new(catalogue), inputs: listing.inputs })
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
