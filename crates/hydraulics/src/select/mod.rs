//! Ranking valves for a duty.

mod candidate;
mod entry;
mod requirement;
mod selection;

use rayon::prelude::*;
use valvefit_characterization::Valve;

pub use candidate::{installed_flow, installed_gain};
pub use requirement::{Case, Requirement};
pub use selection::{Candidate, OperatingPoint, Selection, Skipped};

use crate::error::require;
use crate::trimmed::Trimmed;
use crate::{Error, Share};
use entry::{Entry, Tier};
use requirement::Problems;

/// If no valve can pass a duty, this many of the nearest are described.
const NEAREST: usize = 3;

/// A set of valves and a window of openings, ready for any number of requirements.
#[derive(Debug)]
pub struct Selector<'a> {
    entries: Vec<Entry<'a>>,
    unscaled: Vec<Skipped>,
}

impl<'a> Selector<'a> {
    /// `window` is the least and greatest share of travel that is wanted at the normal duty.
    pub fn new(valves: &'a [Valve], window: (Share, Share)) -> Result<Self, Error> {
        Self::among(valves, window, |_| true)
    }

    /// The same for those of the valves that are `wanted`.
    pub fn among(
        valves: &'a [Valve],
        (low, high): (Share, Share),
        wanted: impl Fn(&Valve) -> bool,
    ) -> Result<Self, Error> {
        let window = (100.0 * low.fraction(), 100.0 * high.fraction());
        require(
            "window's upper end in %",
            window.1,
            "above its lower end, both from 0 to 100",
            0.0 <= window.0 && window.0 < window.1 && window.1 <= 100.0,
        )?;
        let (mut entries, mut unscaled) = (Vec::new(), Vec::new());
        for (position, valve) in valves.iter().enumerate().filter(|(_, valve)| wanted(valve)) {
            match Trimmed::new(valve) {
                Ok(trimmed) => entries.push(Entry::new(trimmed, position, window)),
                Err(error) => unscaled.push(Skipped::new(valve, error)),
            }
        }
        Ok(Self { entries, unscaled })
    }

    /// The valves whose tables give no Kv, and which are therefore never chosen.
    pub fn unscaled(&self) -> &[Skipped] {
        &self.unscaled
    }

    /// Ranks the valves, and describes the best `limit` of them.
    pub fn select(&self, requirement: &Requirement, limit: usize) -> Result<Selection, Error> {
        let problems = Problems::new(requirement)?;
        let (mut ranked, mut skipped) = (Vec::new(), self.unscaled.clone());
        for entry in &self.entries {
            match entry.admit(&problems) {
                Ok(()) => ranked.push((entry.rank(&problems), entry)),
                Err(error) => skipped.push(Skipped::new(entry.trimmed.valve, error)),
            }
        }
        ranked.sort_by(|a, b| a.0.order(&b.0));
        let reachable = ranked.partition_point(|(rank, _)| rank.tier != Tier::OutOfRange);
        let shown = if reachable > 0 { reachable } else { NEAREST }.min(limit);
        Ok(Selection {
            found: ranked.first().is_some_and(|(rank, _)| rank.tier == Tier::InWindow),
            candidates: ranked.iter().take(shown).map(|(rank, entry)| entry.candidate(&problems, rank.tier)).collect(),
            out_of_range: ranked.len() - reachable,
            skipped,
        })
    }

    /// The first candidate of [`Selector::select`] for each requirement, on all threads.
    pub fn schedule(&self, requirements: &[Requirement]) -> Vec<Result<Candidate, Error>> {
        requirements.par_iter().map(|requirement| self.best(requirement, |_| true)).collect()
    }

    /// The first candidate among the valves that are `wanted`.
    pub fn best(&self, requirement: &Requirement, wanted: impl Fn(&Valve) -> bool) -> Result<Candidate, Error> {
        let problems = Problems::new(requirement)?;
        let offered = || self.entries.iter().filter(|entry| wanted(entry.trimmed.valve));
        let best_of = |all: bool| {
            let likely = offered()
                .filter(|entry| (all || entry.may_be_in_window(&problems.normal)) && entry.admit(&problems).is_ok());
            likely.map(|entry| (entry.rank(&problems), entry)).min_by(|a, b| a.0.order(&b.0))
        };
        match best_of(false).filter(|(rank, _)| rank.tier == Tier::InWindow).or_else(|| best_of(true)) {
            Some((rank, entry)) => Ok(entry.candidate(&problems, rank.tier)),
            None => Err(offered()
                .find_map(|entry| entry.admit(&problems).err())
                .unwrap_or(Error::NoAnswer("no valve can be judged for this duty"))),
        }
    }
}
