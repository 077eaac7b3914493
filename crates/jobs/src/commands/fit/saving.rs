//! Three ways to the same files, which differ in how much they hold in memory.

use std::io::Write;
use std::path::{Path, PathBuf};

use valvefit_base::say;
use valvefit_characterization::Valve;
use valvefit_io::{Catalogue, CsvStyle, Failure, Listing, SavedFormat, Saver, fit_and_save_in_slices, summary};

use super::FitRequest;
use super::digest::{Detail, Digest, Tally};
use crate::Journal;
use crate::error::Outcome;
use crate::source::ends_in;

const FORMATS: [(&str, SavedFormat); 4] = [
    ("json", SavedFormat::Json),
    ("csv", SavedFormat::Csv),
    ("parquet", SavedFormat::Parquet),
    ("xlsx", SavedFormat::Xlsx),
];

/// Fills some files, given a writer for each.
type Fill<'a> = Box<dyn FnOnce(Vec<&mut dyn Write>) -> std::io::Result<()> + 'a>;

fn leave_as_it_was(journal: &mut Journal, path: &Path) {
    journal.tell([say::output_left_as_it_was(path.display().to_string())]);
}

fn format_of(path: &Path) -> Option<SavedFormat> {
    FORMATS.into_iter().find(|(ending, _)| ends_in(path, ending)).map(|(_, format)| format)
}

/// What has gone into a pipe cannot be taken back.
fn can_start_again(path: &Path) -> bool {
    path.metadata().map_or(true, |existing| existing.is_file()) && !path.is_symlink()
}

/// An error of a write keeps the earlier file.
fn give_up() -> std::io::Result<()> {
    Err(std::io::ErrorKind::Other.into())
}

impl FitRequest {
    /// Holds all the valves.
    pub(super) fn fit_and_save(
        &self,
        journal: &mut Journal,
        listing: &Listing,
        detail: Detail,
    ) -> Outcome<(Catalogue, Tally)> {
        let tables = self.valves.read(journal, listing);
        let catalogue = self.valves.fit(journal, tables)?;
        let tally = Digest::of(catalogue.valves(), detail).tell(journal);
        journal.save_each(&self.output, |journal, path| {
            if catalogue.valves().is_empty() && path.exists() {
                leave_as_it_was(journal, path);
            } else if ends_in(path, "json") {
                journal.destination.write(path, |out| catalogue.write_json(out))?;
            } else {
                self.csv.save(journal, &summary(catalogue.valves()), path)?;
            }
            Ok(())
        })?;
        Ok((catalogue, tally))
    }

    /// Holds as few as it can, and gives a catalogue that may have only the failures.
    pub(super) fn save_only(
        &self,
        journal: &mut Journal,
        listing: &Listing,
        detail: Detail,
    ) -> Outcome<(Catalogue, Tally)> {
        let formats: Vec<SavedFormat> = self.output.iter().filter_map(|path| format_of(path)).collect();
        let (options, digest) = (self.valves.fitting()?.options()?, |valves: &[Valve]| Digest::of(valves, detail));
        let saver = Saver::new(&options, &formats, &digest);
        let (failures, tally) = match (self.save_in_slices(journal, listing, &saver), &formats[..]) {
            (Some(saved), _) => saved,
            (None, [format]) if *format != SavedFormat::Xlsx => {
                self.save_in_pieces(journal, listing, &saver, &self.output[0])?
            }
            // This is the last try, so a fault must not cost another output, nor come from a workbook's temporary file.
            (None, _) => return self.fit_and_save(journal, listing, detail),
        };
        journal.fail_inputs(&failures);
        Ok((Catalogue::new(Vec::new(), failures), tally))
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

    /// Has all these files open at once. It does not say which of them failed.
    fn write_all(&self, journal: &Journal, paths: &[PathBuf], fill: Fill) -> std::io::Result<()> {
        let Some((last, earlier)) = paths.split_last() else { return fill(Vec::new()) };
        let with_the_last = |last: &mut dyn Write| {
            let fill_all = |earlier: Vec<&mut dyn Write>| {
                fill(earlier.into_iter().map(|out| out as &mut dyn Write).chain([last as &mut dyn Write]).collect())
            };
            self.write_all(journal, earlier, Box::new(fill_all))
        };
        self.write(journal, last, with_the_last).or_else(|_| give_up())
    }

    /// Holds a few slices of one large table. `None` if that cannot be done, for whatever cause: nothing is then told.
    fn save_in_slices(
        &self,
        journal: &mut Journal,
        listing: &Listing,
        saver: &Saver<Digest>,
    ) -> Option<(Vec<Failure>, Tally)> {
        let can_be_tried = listing.failures.is_empty() && self.output.iter().all(|path| can_start_again(path));
        let ([input], true) = (&listing.inputs[..], can_be_tried) else { return None };
        let (mut digest, mut read, options) = (Digest::default(), None, self.valves.read_options());
        let progress = journal.stage("fitting", 100);
        let fill = |outs: Vec<&mut dyn Write>| {
            read = fit_and_save_in_slices(input, &options, saver, outs, progress, |later| digest.append(later))?;
            if read.is_some() && digest.tally.valves() > 0 { Ok(()) } else { give_up() }
        };
        let tables = self.write_all(journal, &self.output, Box::new(fill)).ok().and(read)?;
        journal.tell(tables.diagnostics);
        Some((tables.failures, digest.tell(journal)))
    }

    /// Holds all the curves, and a few pieces of valves.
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
            failures = tables.fit_and_save(saver, vec![out], progress, |later| digest.append(later))?;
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
