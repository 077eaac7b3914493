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
    let stretches: Vec<Result<Stretch, Error>> =
        outlines.iter().map(|outline| Stretch::whole(outline.as_ref().map_err(Error::clone)?)).collect();
    let bows = expand(kernels, &stretches.iter().map(|stretch| stretch.as_ref().ok()).collect::<Vec<_>>());
    let follow = |(index, whole): (usize, Result<Stretch, Error>)| {
        let whole = whole?;
        let segments = knees::segments(&whole, &bows(index))?;
        Ok(Model::pinned(Segments::new(segments), whole.outline.table.is_held_monotone()))
    };
    stretches.into_iter().enumerate().map(follow).collect()
}
