//! The fit that follows a table everywhere.
//!
//! Least squares on a table's points alone is free to swing between them. So guide points from a
//! shape-preserving interpolant join the table's own, both ends are met exactly, and the lowest
//! degree wins that is close enough at the points and between them. If there is none, the table is
//! cut at a knee and each side is fitted in the same way.

mod bows;
mod guide;
mod judge;
mod knees;
mod outline;
mod seat;
mod shorter;
mod stretch;
mod targets;

use valvefit_fitting::Kernel;

use bows::Bows;
pub(crate) use outline::{Outline, PRINTING_ERROR};
use stretch::Stretch;

use crate::segments::Segments;
use crate::{Error, Model};

/// So many outlines fill the kernel's lanes, and their targets stay in the cache.
const SIDE_BY_SIDE: usize = 16;

/// The model of each outline. Their free fits are found side by side in the first kernel, and the second is for the parts
/// of those that are cut.
pub(crate) fn follow_all(kernels: &mut [Kernel; 2], outlines: &[Result<Outline, Error>]) -> Vec<Result<Model, Error>> {
    let ([of_wholes, of_parts], mut models) = (kernels, Vec::with_capacity(outlines.len()));
    let mut wholes: Vec<Option<Result<Stretch, Error>>> = Vec::new();
    for outlines in outlines.chunks(SIDE_BY_SIDE) {
        let whole = |outline| (!Outline::is_cut_at_stops(outline)).then(|| Stretch::whole(outline));
        wholes.clear();
        wholes.extend(outlines.iter().map(|outline| whole(outline.as_ref().ok()?)));
        let stretches: Vec<&Stretch> = wholes.iter().flatten().flatten().collect();
        let mut bows = Bows::of_each(of_wholes, &stretches);
        let follow = |(outline, whole): (&Result<Outline, Error>, &Option<Result<Stretch, Error>>)| {
            let outline = outline.as_ref().map_err(Error::clone)?;
            let whole = whole.as_ref().map(Result::as_ref).transpose().map_err(Error::clone)?;
            let segments = match whole.and_then(|whole| Some((whole, bows.next()?))) {
                Some((whole, bows)) => knees::segments(of_parts, whole, &bows)?,
                None => knees::segments_between_stops(of_parts, outline)?,
            };
            Ok(Model::pinned(Segments::new(segments), outline.table.is_held_monotone()))
        };
        models.extend(outlines.iter().zip(&wholes).map(follow));
    }
    models
}
