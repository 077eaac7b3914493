//! Ranking valves for a duty.

mod candidate;
mod entry;
mod requirement;
mod selection;
mod verdict;

use rayon::prelude::*;
use valvefit_characterization::Valve;

pub use candidate::{installed_flow, installed_gain};
pub use requirement::{Case, Requirement};
pub use selection::{Candidate, OperatingPoint, Selection, Skipped};
pub use verdict::{Verdict, WorstCase};

use crate::error::require;
use crate::trimmed::Trimmed;
use crate::{Error, Share};
use entry::{Entry, Rank, Tier};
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
            candidates: describe(&ranked, &problems, shown),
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
        let ranked = |all: bool| {
            let likely = offered()
                .filter(|entry| (all || entry.may_be_in_window(&problems.normal)) && entry.admit(&problems).is_ok());
            let mut ranked: Vec<(Rank, &Entry)> = likely.map(|entry| (entry.rank(&problems), entry)).collect();
            ranked.sort_by(|a, b| a.0.order(&b.0));
            ranked
        };
        let has_one_in_window =
            |ranked: &Vec<(Rank, &Entry)>| ranked.first().is_some_and(|(rank, _)| rank.tier == Tier::InWindow);
        let ranked = Some(ranked(false)).filter(has_one_in_window).unwrap_or_else(|| ranked(true));
        describe(&ranked, &problems, 1).pop().ok_or_else(|| {
            offered()
                .find_map(|entry| entry.admit(&problems).err())
                .unwrap_or(Error::NoAnswer("no valve can be judged for this duty"))
        })
    }
}

/// Whether a valve comes after the others of its group. With an inlet pressure, one of unknown size does too: it has no
/// caution on its noise only because that is not known.
fn is_second_choice(candidate: &Candidate) -> bool {
    let hides_its_noise = candidate.dn.is_none() && candidate.normal.p1_kpa_abs.is_some();
    candidate.meets_every_case && (hides_its_noise || candidate.verdict_reasons.iter().any(verdict::is_a_caution))
}

/// The first `count` candidates. Cautions cost far more to find than ranks, so no more valves are described than need be.
fn describe(ranked: &[(Rank, &Entry)], problems: &Problems, count: usize) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for group in ranked.chunk_by(|(one, _), (other, _)| one.by_group(other).is_eq()) {
        let mut second_choices = Vec::new();
        for (rank, entry) in group {
            if candidates.len() >= count {
                break;
            }
            match entry.candidate(problems, rank.tier) {
                candidate if !is_second_choice(&candidate) => candidates.push(candidate),
                candidate => second_choices.extend((second_choices.len() < count).then_some(candidate)),
            }
        }
        candidates.append(&mut second_choices);
    }
    candidates.truncate(count);
    candidates
}
