//! Fitting what was read, in pieces on all threads.

use std::convert::Infallible;
use std::io::Write;

use valvefit_characterization::{BatchFitter, Curve, FitOptions, Valve, warn_across_sizes};

use super::Tables;
use super::valves::interleave;
use crate::in_order::in_order;
use crate::{Catalogue, Failure, Saver};

/// So many valves stay in a core's cache from their fit until they are written.
const LARGEST_PIECE: usize = 512;
/// Fewer curves are not worth another thread.
const SMALLEST_PIECE: usize = 32;
/// Slow curves come together, so each thread is to get several pieces.
const PIECES_FOR_A_THREAD: usize = 8;

/// Some curves, and the saved valves among them, each with the number of curves before it.
pub(super) type Unfitted = (Vec<Curve>, Vec<(usize, Valve)>);

pub(super) fn fit_piece((curves, saved): Unfitted, options: &FitOptions) -> (Vec<Valve>, Vec<Failure>) {
    let (mut valves, mut failures, mut failed_at) = (Vec::with_capacity(curves.len()), Vec::new(), Vec::new());
    BatchFitter::new(options).fit(curves, |fitted| match fitted {
        Ok(valve) => valves.push(valve),
        Err(rejected) => {
            failed_at.push(valves.len() + failures.len());
            failures.push(rejected.into());
        }
    });
    let among_valves = |(before, valve)| (before - failed_at.partition_point(|&curve| curve < before), valve);
    (interleave(valves, saved.into_iter().map(among_valves).collect()), failures)
}

impl Tables {
    /// Takes the curves and the saved valves out.
    pub(super) fn pieces(&mut self) -> impl Iterator<Item = Unfitted> + use<> {
        if !self.are_sizes_compared {
            warn_across_sizes(&mut self.curves);
        }
        let size = match self.curves.len() {
            ..=SMALLEST_PIECE => SMALLEST_PIECE,
            count => {
                (count / (PIECES_FOR_A_THREAD * rayon::current_num_threads())).clamp(SMALLEST_PIECE, LARGEST_PIECE)
            }
        };
        let (mut curves, mut done) = (std::mem::take(&mut self.curves).into_iter(), 0);
        let mut saved = std::mem::take(&mut self.saved).into_iter().peekable();
        std::iter::from_fn(move || {
            let piece: Vec<Curve> = curves.by_ref().take(size).collect();
            let (start, end) = (done, done + piece.len());
            done = end;
            let among = std::iter::from_fn(|| saved.next_if(|(before, _)| *before <= end));
            let among: Vec<_> = among.map(|(before, valve)| (before - start, valve)).collect();
            (!piece.is_empty() || !among.is_empty()).then_some((piece, among))
        })
    }

    /// Fits the curves. The valves of saved catalogues keep their models, and their place in the order.
    pub fn fit(self, options: &FitOptions, progress: impl Fn(usize) + Sync) -> Catalogue {
        let mut valves = Vec::with_capacity(self.curves.len() + self.saved.len());
        let Ok(failures) = self.fit_in_pieces(options, progress, |piece| {
            valves.extend(piece);
            Ok::<_, Infallible>(())
        });
        Catalogue::new(valves, failures)
    }

    /// Fits as [`Tables::fit`] does, but hands the valves over a few hundred at a time. Gives the failures.
    pub fn fit_in_pieces<E>(
        mut self,
        options: &FitOptions,
        progress: impl Fn(usize) + Sync,
        mut take: impl FnMut(Vec<Valve>) -> Result<(), E>,
    ) -> Result<Vec<Failure>, E> {
        let fit = |piece: Unfitted| {
            let (count, fitted) = (piece.0.len(), fit_piece(piece, options));
            progress(count);
            fitted
        };
        in_order(self.pieces(), fit, |(valves, failures)| {
            self.failures.extend(failures);
            take(valves)
        })?;
        Ok(self.failures)
    }

    /// Fits as [`Tables::fit`] does, and writes each piece while the next are fitted. `take` gets the digest of each, in
    /// order. Gives the failures.
    pub fn fit_and_save<Digest: Send>(
        mut self,
        saver: &Saver<Digest>,
        outs: Vec<&mut dyn Write>,
        progress: impl Fn(usize) + Sync,
        mut take: impl FnMut(Digest),
    ) -> std::io::Result<Vec<Failure>> {
        let summary = self.summary();
        let mut writer = saver.start(&summary, outs)?;
        let fit = |piece: Unfitted| {
            let (count, fitted) = (piece.0.len(), fit_piece(piece, saver.options));
            progress(count);
            saver.piece(&summary, fitted)
        };
        in_order(self.pieces(), fit, |piece| writer.write(piece).map(&mut take))?;
        writer.finish(self.failures)
    }
}
