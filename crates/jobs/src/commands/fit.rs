use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use valvefit_base::say;
use valvefit_characterization::{Class, Valve};
use valvefit_io::{
    Catalogue, CsvStyle, Failure, Input, Listing, ResultTable, SavedFormat, Saver, fit_and_save_in_slices,
    offered_corrections, summary,
};

use crate::error::Outcome;
use crate::journal::Gathered;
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
    /// Whether the result may do without the valves. If there is one output and it is no workbook, they are then
    /// fitted and written in pieces, and none is held.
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
}

impl Tally {
    /// Of all classes.
    pub fn valves(&self) -> usize {
        self.by_class.iter().map(|(_, count)| count).sum()
    }

    fn add(&mut self, class: Class, count: usize) {
        match self.by_class.binary_search_by_key(&(class as usize), |&(known, _)| known as usize) {
            Ok(place) => self.by_class[place].1 += count,
            Err(place) => self.by_class.insert(place, (class, count)),
        }
    }
}

/// All that a run tells of its valves.
#[derive(Default)]
struct Digest {
    tally: Tally,
    warnings: Gathered,
    /// The corrections that their findings call for, if they are a project's.
    offers: Vec<String>,
}

/// What goes into a digest.
#[derive(Clone, Copy)]
struct Detail {
    is_verbose: bool,
    has_a_project: bool,
}

impl Digest {
    fn of(valves: &[Valve], detail: Detail) -> Self {
        let mut tally =
            Tally { needing_a_look: valves.iter().filter(|valve| valve.needs_a_look()).count(), ..Tally::default() };
        valves.iter().for_each(|valve| tally.add(valve.characteristic().class(), 1));
        let offers = valves.iter().filter(|_| detail.has_a_project).flat_map(offered_corrections).collect();
        Self { tally, warnings: Gathered::of(valves, detail.is_verbose), offers }
    }

    fn append(&mut self, later: Self) {
        later.tally.by_class.into_iter().for_each(|(class, count)| self.tally.add(class, count));
        self.tally.needing_a_look += later.tally.needing_a_look;
        self.warnings.append(later.warnings);
        self.offers.extend(later.offers);
    }

    fn tell(self, journal: &mut Journal) -> Tally {
        journal.take_in(self.warnings);
        journal.offer_corrections(self.offers);
        self.tally
    }
}

fn leave_as_it_was(journal: &mut Journal, path: &Path) {
    journal.tell([say::output_left_as_it_was(path.display().to_string())]);
}

/// How an output is written in pieces, if it can be.
fn format_of(path: &Path) -> Option<SavedFormat> {
    let formats = [("json", SavedFormat::Json), ("csv", SavedFormat::Csv), ("parquet", SavedFormat::Parquet)];
    formats.into_iter().find(|(ending, _)| ends_in(path, ending)).map(|(_, format)| format)
}

/// An error of a write keeps the earlier file.
fn give_up() -> std::io::Result<()> {
    Err(std::io::ErrorKind::Other.into())
}

impl FitRequest {
    fn fit_and_save(&self, journal: &mut Journal, listing: &Listing, detail: Detail) -> Outcome<(Catalogue, Tally)> {
        let tables = self.valves.read(journal, listing);
        let catalogue = self.valves.fit(journal, tables)?;
        let tally = Digest::of(catalogue.valves(), detail).tell(journal);
        for path in &self.output {
            if catalogue.valves().is_empty() && path.exists() {
                leave_as_it_was(journal, path);
            } else if ends_in(path, "json") {
                journal.destination.write(path, |out| catalogue.write_json(out))?;
            } else {
                self.csv.save(journal, &summary(catalogue.valves()), path)?;
            }
        }
        Ok((catalogue, tally))
    }

    fn write(
        &self,
        journal: &Journal,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> Outcome {
        let style = if ends_in(path, "csv") { self.csv.style() } else { CsvStyle::Plain };
        journal.destination.write(path, |out| style.write(out, write))
    }

    /// `None` if the inputs have to be read whole. Nothing is then written or told.
    fn save_in_slices(
        &self,
        journal: &mut Journal,
        listing: &Listing,
        saver: &Saver<Digest>,
        path: &Path,
    ) -> Option<(Vec<Failure>, Tally)> {
        // What has gone into a pipe cannot be taken back.
        let can_start_again = path.metadata().map_or(true, |existing| existing.is_file()) && !path.is_symlink();
        let ([input], [], true) = (&listing.inputs[..], &listing.failures[..], can_start_again) else { return None };
        let (mut digest, mut read, options) = (Digest::default(), None, self.valves.read_options());
        let progress = journal.stage("fitting", 100);
        let saved = self.write(journal, path, |out| {
            read = fit_and_save_in_slices(input, &options, saver, out, progress, |later| digest.append(later))?;
            if read.is_some() && digest.tally.valves() > 0 { Ok(()) } else { give_up() }
        });
        let tables = saved.ok().and(read)?;
        journal.tell(tables.diagnostics);
        Some((tables.failures, digest.tell(journal)))
    }

    fn save_in_pieces(
        &self,
        journal: &mut Journal,
        listing: &Listing,
        saver: &Saver<Digest>,
        path: &Path,
    ) -> Outcome<(Vec<Failure>, Tally)> {
        let (tables, _) = self.valves.to_fit(self.valves.read(journal, listing))?;
        let progress = journal.stage("fitting", tables.curves.len());
        let (mut digest, mut failures, mut is_left) = (Digest::default(), Vec::new(), false);
        let saved = self.write(journal, path, |out| {
            failures = tables.fit_and_save(saver, out, progress, |later| digest.append(later))?;
            is_left = digest.tally.valves() == 0 && path.exists();
            if is_left { give_up() } else { Ok(()) }
        });
        let tally = digest.tell(journal);
        if is_left {
            leave_as_it_was(journal, path);
        } else {
            saved?;
        }
        Ok((failures, tally))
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
        let has_a_project = listing.inputs.iter().any(Input::is_in_a_project);
        let detail = Detail { is_verbose: journal.is_verbose(), has_a_project };
        let (catalogue, tally) = match &self.output[..] {
            [path] if let Some(format) = format_of(path).filter(|_| self.only_save) => {
                let (options, digest) =
                    (self.valves.fitting()?.options()?, |valves: &[Valve]| Digest::of(valves, detail));
                let saver = Saver::new(&options, format, &digest);
                let (failures, tally) = match self.save_in_slices(journal, &listing, &saver, path) {
                    Some(saved) => saved,
                    None => self.save_in_pieces(journal, &listing, &saver, path)?,
                };
                journal.fail_inputs(&failures);
                (Catalogue::new(Vec::new(), failures), tally)
            }
            _ => self.fit_and_save(journal, &listing, detail)?,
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
