//! The fit that follows a table everywhere.
//!
//! Least squares on a table's points alone is free to swing between them. So guide points from a
//! shape-preserving interpolant join the table's own, both ends are met exactly, and the lowest
//! degree wins that is close enough at the points and between them. If there is none, the table is
//! cut at a knee and each side is fitted in the same way.

mod guide;
mod knees;
mod outline;
mod seat;
mod shorter;
mod stretch;

use valvefit_fitting::Kernel;

pub(crate) use outline::{Outline, PRINTING_ERROR};
use stretch::{Stretch, expand};

use crate::segments::Segments;
use crate::{Error, Model};

/// The model of each outline. Their free fits are found side by side, with a kernel for each family.
pub(crate) fn follow_all(kernels: &mut [Kernel; 2], outlines: &[Result<Outline, Error>]) -> Vec<Result<Model, Error>> {
    let whole = |outline| (!Outline::is_cut_at_stops(outline)).then(|| Stretch::whole(outline));
    let stretches: Vec<Option<Result<Stretch, Error>>> =
        outlines.iter().map(|outline| whole(outline.as_ref().ok()?)).collect();
    let bows = expand(kernels, &stretches.iter().map(|stretch| stretch.as_ref()?.as_ref().ok()).collect::<Vec<_>>());
    let follow = |(index, outline): (usize, &Result<Outline, Error>)| {
        let outline = outline.as_ref().map_err(Error::clone)?;
        let segments = match &stretches[index] {
            Some(whole) => knees::segments(whole.as_ref().map_err(Error::clone)?, &bows(index))?,
            None => knees::segments_between_stops(outline)?,
        };
        Ok(Model::pinned(Segments::new(segments), outline.table.is_held_monotone()))
    };
    outlines.iter().enumerate().map(follow).collect()
}
