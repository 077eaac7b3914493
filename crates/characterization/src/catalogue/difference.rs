//! How one catalogue differs from another.

use rayon::prelude::*;

use super::pairing::agree;
use super::{FigureChanges, changed_figures, pair_valves};
use crate::Curve;

/// A valve that is in both catalogues, but not quite as it was.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Revision {
    /// Its old table.
    pub old: Curve,
    /// Its new one.
    pub new: Curve,
    /// What became of its figures.
    pub changes: FigureChanges,
}

impl Revision {
    /// Whether its name, maker, series or size has changed. What only one side states is no change.
    pub fn is_renamed(&self) -> bool {
        is_renamed(&self.old, &self.new)
    }

    /// Whether a figure has changed.
    pub fn is_changed(&self) -> bool {
        !self.changes.points.is_empty()
    }
}

fn is_renamed(old: &Curve, new: &Curve) -> bool {
    let (old, new) = (old.identity(), new.identity());
    old.name() != new.name()
        || !agree(old.maker(), new.maker())
        || !agree(old.series(), new.series())
        || !agree(old.size(), new.size())
}

/// The valves that two catalogues do not have alike.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// Only in the new one, in its order.
    pub added: Vec<Curve>,
    /// Only in the old one, in its order.
    pub removed: Vec<Curve>,
    /// In both, but renamed, changed, at other openings, or with Kv or Cv stated on one side only.
    pub revised: Vec<Revision>,
    /// How many are in both, and neither renamed nor changed.
    pub unchanged: usize,
}

impl Difference {
    /// Pairs the valves as [`pair_valves`] does, and holds their figures against each other as [`changed_figures`] does.
    pub fn between(old: &[Curve], new: &[Curve], tolerance: f64) -> Self {
        let pairs = pair_valves(&old.iter().collect::<Vec<_>>(), &new.iter().collect::<Vec<_>>());
        let mut is_kept = vec![false; old.len()];
        pairs.iter().flatten().for_each(|&position| is_kept[position] = true);
        let revision = |(new, position): (&Curve, &Option<usize>)| {
            let old = &old[(*position)?];
            let changes = changed_figures(old, new, tolerance);
            (changes != FigureChanges::default() || is_renamed(old, new)).then(|| Revision {
                old: old.clone(),
                new: new.clone(),
                changes,
            })
        };
        let revised: Vec<Revision> = new.par_iter().zip(&pairs).filter_map(revision).collect();
        Self {
            added: new.iter().zip(&pairs).filter(|own| own.1.is_none()).map(|own| own.0.clone()).collect(),
            removed: old.iter().zip(is_kept).filter(|own| !own.1).map(|own| own.0.clone()).collect(),
            unchanged: pairs.iter().flatten().count()
                - revised.iter().filter(|own| own.is_renamed() || own.is_changed()).count(),
            revised,
        }
    }

    /// The valves that have another name, maker, series or size.
    pub fn renamed(&self) -> impl Iterator<Item = &Revision> {
        self.revised.iter().filter(|own| own.is_renamed())
    }

    /// The valves that have other figures. They may be renamed too.
    pub fn changed(&self) -> impl Iterator<Item = &Revision> {
        self.revised.iter().filter(|own| own.is_changed())
    }

    /// Whether no valve is added, removed, renamed or changed.
    pub fn is_none(&self) -> bool {
        self.added.is_empty() && self.removed.is_empty() && self.renamed().chain(self.changed()).next().is_none()
    }
}
