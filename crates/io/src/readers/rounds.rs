//! Many files that are read, fitted and written in rounds, in memory that hardly grows with their number.
//!
//! That gives what reading them all first does only if no round has a bearing on another: no series is in two of them, no
//! file is a saved catalogue, and the first round has every column of the summary.

use std::io::Write;
use std::ops::ControlFlow;

use foldhash::{HashMap, HashSet};
use valvefit_characterization::{Curve, series_key};

use super::fitting::fit_piece;
use super::valves::{assembled, read_each};
use super::{Listing, Tables};
use crate::hash::hash_of;
use crate::in_order::in_order;
use crate::notes::Notes;
use crate::{Failure, Input, ReadOptions, Saver, Summary};

/// So many curves take about 10 MiB, and make the wait for a round's last file short beside its work.
const CURVES_IN_A_ROUND: usize = 16_384;
/// Until it is known how many curves a file has, each thread reads so many files, and then so many times as many.
const GROWTH: usize = 4;

/// Inputs of which the first are read.
pub struct Rounds<'a> {
    listing: &'a Listing,
    options: &'a ReadOptions,
    progress: Box<dyn Fn(usize) + Sync + 'a>,
    files_read: usize,
    curves_read: usize,
    /// What the files gave that have not been taken in yet.
    parts: Vec<(Tables, Notes)>,
}

/// Reads inputs until they have given many thousand curves, and gives the means to continue.
///
/// It breaks off with what [`read_valves`](super::read_valves) gives, and the listing's failures, if there are no more; or
/// if they are not all plain files, which can be read a second time and are no part of a project or a catalogue.
pub fn read_first_round<'a>(
    listing: &'a Listing,
    options: &'a ReadOptions,
    progress: impl Fn(usize) + Sync + 'a,
) -> ControlFlow<Tables, Rounds<'a>> {
    let progress = Box::new(progress);
    let mut rounds = Rounds { listing, options, progress, files_read: 0, curves_read: 0, parts: Vec::new() };
    let is_a_plain_file =
        |input: &Input| !input.is_in_a_project() && input.as_path().is_some_and(|path| path.is_file());
    rounds.read_on(CURVES_IN_A_ROUND);
    if !rounds.unread().is_empty() && !rounds.has_saved_valves() && listing.inputs.iter().all(is_a_plain_file) {
        return ControlFlow::Continue(rounds);
    }
    let rest = read_each(rounds.unread(), options, &rounds.progress);
    rounds.parts.extend(rest);
    let mut tables = assembled(&listing.inputs, rounds.parts);
    tables.failures.extend_from_slice(&listing.failures);
    ControlFlow::Break(tables)
}

/// What has been read and is not yet being fitted.
#[derive(Default)]
struct Held {
    curves: Vec<Curve>,
    failures: Vec<Failure>,
    notes: Notes,
    /// The hashes of the series that have been given up to be fitted.
    released: HashSet<u64>,
}

impl Held {
    fn take_in(&mut self, parts: Vec<(Tables, Notes)>) {
        for (tables, notes) in parts {
            self.curves.extend(tables.curves);
            self.failures.extend(tables.failures);
            self.notes.append(notes);
        }
    }

    /// Gives up its curves, but for the last series if that may go on in the next file, and any that are mixed with that.
    /// `None` if a series has come back.
    fn release(&mut self, is_the_end: bool) -> Option<Vec<Curve>> {
        let series: Vec<u64> = self.curves.iter().map(|curve| hash_of(series_key(curve))).collect();
        let mut starts = HashMap::default();
        for (position, &series) in series.iter().enumerate() {
            starts.entry(series).or_insert(position);
        }
        let may_go_on = !is_the_end && self.curves.last().is_some_and(|last| last.identity().series().is_some());
        let mut cut = series.len() - usize::from(may_go_on);
        let mut position = series.len();
        while position > cut {
            position -= 1;
            cut = cut.min(starts[&series[position]]);
        }
        if starts.keys().any(|series| self.released.contains(series)) {
            return None;
        }
        self.released.extend(starts.into_iter().filter(|&(_, start)| start < cut).map(|(series, _)| series));
        let kept = self.curves.split_off(cut);
        Some(std::mem::replace(&mut self.curves, kept))
    }
}

impl<'a> Rounds<'a> {
    fn unread(&self) -> &'a [Input] {
        &self.listing.inputs[self.files_read..]
    }

    fn has_saved_valves(&self) -> bool {
        self.parts.iter().any(|(tables, _)| !tables.saved.is_empty())
    }

    /// Reads files until they have given about so many more curves.
    fn read_on(&mut self, curves: usize) {
        let (goal, fewest) = (self.curves_read + curves, GROWTH * rayon::current_num_threads());
        while self.curves_read < goal && !self.unread().is_empty() {
            let expected = (goal - self.curves_read).saturating_mul(self.files_read) / self.curves_read.max(1);
            let count = expected.min(GROWTH * self.files_read).max(fewest).min(self.unread().len());
            let parts = read_each(&self.unread()[..count], self.options, &self.progress);
            self.curves_read += parts.iter().map(|(tables, _)| tables.curves.len()).sum::<usize>();
            self.files_read += count;
            self.parts.extend(parts);
        }
    }

    /// Does what [`Tables::fit_and_save`] does, and reads on meanwhile. The tables that it gives have the notes and the
    /// failures, and no curves.
    ///
    /// It gives `None` if a round has a bearing on an earlier one. What was written and taken is then void.
    pub fn fit_and_save<Digest: Send>(
        mut self,
        saver: &Saver<Digest>,
        outs: Vec<&mut dyn Write>,
        mut take: impl FnMut(Digest),
    ) -> std::io::Result<Option<Tables>> {
        let summary = Summary::of(&Vec::from_iter(self.parts.iter().flat_map(|(tables, _)| &tables.curves)));
        let (mut writer, mut held, mut is_void) = (saver.start(&summary, outs)?, Held::default(), false);
        let next_round = || {
            if self.parts.is_empty() {
                // A series of very many files is not gone through again for each round.
                self.read_on(CURVES_IN_A_ROUND.max(held.curves.len()));
            }
            is_void = self.has_saved_valves();
            if is_void || self.parts.is_empty() {
                return None;
            }
            held.take_in(std::mem::take(&mut self.parts));
            let curves = held.release(self.unread().is_empty()).filter(|curves| saver.has_room(&summary, curves));
            is_void = curves.is_none();
            Some(Tables { curves: curves?, ..Tables::default() }.pieces())
        };
        let fit = |piece| saver.piece(&summary, fit_piece(piece, saver.options));
        in_order(std::iter::from_fn(next_round).flatten(), fit, |piece| writer.write(piece).map(&mut take))?;
        if is_void {
            return Ok(None);
        }
        held.failures.extend_from_slice(&self.listing.failures);
        let mut tables = Tables { failures: writer.finish(held.failures)?, ..Tables::default() };
        tables.set_notes(held.notes);
        Ok(Some(tables))
    }
}
