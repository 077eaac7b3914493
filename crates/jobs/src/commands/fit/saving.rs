//! Four ways to the same files, which differ in how much they hold in memory.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use valvefit_base::say;
use valvefit_characterization::Valve;
use valvefit_io::{
    Catalogue, CsvStyle, Failure, Listing, SavedFormat, Saver, Tables, fit_and_save_in_slices, read_first_round,
    summary,
};

use super::FitRequest;
use super::digest::{Detail, Digest, Tally};
use crate::Journal;
use crate::error::Outcome;
use crate::source::ends_in;

/// Fills some files, given a writer for each.
type Fill<'a> = Box<dyn FnOnce(Vec<&mut dyn Write>) -> std::io::Result<()> + 'a>;

fn leave_as_it_was(journal: &mut Journal, path: &Path) {
    journal.tell([say::output_left_as_it_was(path.display().to_string())]);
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
        tables: Tables,
        detail: Detail,
    ) -> Outcome<(Catalogue, Tally)> {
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
        let formats: Vec<SavedFormat> = self.output.iter().filter_map(|path| SavedFormat::of(path)).collect();
        let (options, digest) = (self.valves.fitting()?.options()?, |valves: &[Valve]| Digest::of(valves, detail));
        let saver = Saver::new(&options, &formats, &digest);
        let (failures, tally) = match (self.save_while_reading(journal, listing, &saver), &formats[..]) {
            (ControlFlow::Break(saved), _) => saved,
            (ControlFlow::Continue(tables), [format]) if *format != SavedFormat::Xlsx => {
                self.save_in_pieces(journal, tables, &saver, &self.output[0])?
            }
            // This is the last try, so a fault must not cost another output, nor come from a workbook's temporary file.
            (ControlFlow::Continue(tables), _) => return self.fit_and_save(journal, tables, detail),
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

    /// Holds a few slices of one large table, or a round of many files. Where that cannot be done, it continues with all
    /// the tables.
    fn save_while_reading(
        &self,
        journal: &mut Journal,
        listing: &Listing,
        saver: &Saver<Digest>,
    ) -> ControlFlow<(Vec<Failure>, Tally), Tables> {
        let options = self.valves.read_options();
        let saved = match &listing.inputs[..] {
            _ if !self.output.iter().all(|path| can_start_again(path)) => None,
            [input] if listing.failures.is_empty() => {
                let progress = journal.stage("fitting", 100);
                self.try_saving(journal, |outs, take| {
                    fit_and_save_in_slices(input, &options, saver, outs, progress, take)
                })
            }
            inputs => match read_first_round(listing, &options, journal.stage("reading", inputs.len())) {
                ControlFlow::Continue(rounds) => {
                    self.try_saving(journal, |outs, take| rounds.fit_and_save(saver, outs, take))
                }
                ControlFlow::Break(mut tables) => {
                    journal.tell(std::mem::take(&mut tables.diagnostics));
                    return ControlFlow::Continue(tables);
                }
            },
        };
        saved.map_or_else(|| ControlFlow::Continue(self.valves.read(journal, listing)), ControlFlow::Break)
    }

    /// `None` if `save` does not fill the outputs, for whatever cause. Nothing is then told.
    fn try_saving(
        &self,
        journal: &mut Journal,
        save: impl FnOnce(Vec<&mut dyn Write>, &mut dyn FnMut(Digest)) -> std::io::Result<Option<Tables>>,
    ) -> Option<(Vec<Failure>, Tally)> {
        let (mut digest, mut read) = (Digest::default(), None);
        let fill = |outs: Vec<&mut dyn Write>| {
            read = save(outs, &mut |later| digest.append(later))?;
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
        tables: Tables,
        saver: &Saver<Digest>,
        path: &Path,
    ) -> Outcome<(Vec<Failure>, Tally)> {
        let (tables, _) = self.valves.to_fit(tables)?;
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
