use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use valvefit_base::say;
use valvefit_characterization::{Class, Valve};
use valvefit_io::{Catalogue, CsvStyle, Input, ResultTable, Tables, offered_corrections, summary};

use crate::error::Outcome;
use crate::source::{check_outputs, ends_in};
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
    /// Whether the result may do without the valves. If the one output is a CSV summary, they are then
    /// fitted and written in pieces, in a third of the memory.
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

/// A count of valves.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Tally {
    /// Of each class that occurs.
    pub by_class: Vec<(Class, usize)>,
    /// Of those with a warning or a marginal class.
    pub needing_a_look: usize,
    /// The corrections that their findings call for.
    offers: Vec<String>,
}

impl Tally {
    /// Of all classes.
    pub fn valves(&self) -> usize {
        self.by_class.iter().map(|(_, count)| count).sum()
    }

    /// Counts valves, and passes their warnings on.
    fn record(&mut self, valves: &[Valve], journal: &mut Journal) {
        for valve in valves {
            let class = valve.characteristic().class();
            match self.by_class.binary_search_by_key(&(class as usize), |&(known, _)| known as usize) {
                Ok(place) => self.by_class[place].1 += 1,
                Err(place) => self.by_class.insert(place, (class, 1)),
            }
            self.needing_a_look += usize::from(valve.needs_a_look());
            self.offers.extend(offered_corrections(valve));
        }
        journal.warn_of(valves);
    }
}

fn leave_as_it_was(journal: &mut Journal, path: &Path) {
    journal.tell([say::output_left_as_it_was(path.display().to_string())]);
}

impl FitRequest {
    fn fit_and_save(&self, journal: &mut Journal, tables: Tables, tally: &mut Tally) -> Outcome<Catalogue> {
        let catalogue = self.valves.fit(journal, tables)?;
        tally.record(catalogue.valves(), journal);
        for path in &self.output {
            if catalogue.valves().is_empty() && path.exists() {
                leave_as_it_was(journal, path);
            } else if ends_in(path, "json") {
                journal.destination.write(path, |out| catalogue.write_json(out))?;
            } else {
                self.csv.save(journal, &summary(catalogue.valves()), path)?;
            }
        }
        Ok(catalogue)
    }

    /// Gives a catalogue of the failures alone.
    fn save_in_pieces(
        &self,
        journal: &mut Journal,
        tables: Tables,
        tally: &mut Tally,
        path: &Path,
    ) -> Outcome<Catalogue> {
        let (tables, options) = self.valves.to_fit(tables)?;
        let (summary, progress) = (tables.summary(), journal.stage("fitting", tables.curves.len()));
        let (mut failures, mut is_left, destination) = (Vec::new(), false, journal.destination.clone());
        let write = |out: &mut dyn Write| {
            summary.table(&[]).write_csv(out)?;
            failures = tables.fit_in_pieces(&options, progress, |valves| {
                tally.record(&valves, journal);
                summary.table(&valves).write_csv_rows(out)
            })?;
            is_left = tally.valves() == 0 && path.exists();
            // An error keeps the earlier file.
            if is_left { Err(std::io::ErrorKind::Other.into()) } else { Ok(()) }
        };
        let saved = destination.write(path, |out| self.csv.style().write(out, write));
        journal.fail_inputs(&failures);
        if is_left {
            leave_as_it_was(journal, path);
        } else {
            saved?;
        }
        Ok(Catalogue::new(Vec::new(), failures))
    }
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
        let tables = self.valves.read(journal, &listing);
        let mut tally = Tally::default();
        let catalogue = match &self.output[..] {
            [path] if self.only_save && ends_in(path, "csv") => {
                self.save_in_pieces(journal, tables, &mut tally, path)?
            }
            _ => self.fit_and_save(journal, tables, &mut tally)?,
        };
        if listing.inputs.iter().any(Input::is_in_a_project) {
            journal.offer_corrections(std::mem::take(&mut tally.offers));
        }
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
