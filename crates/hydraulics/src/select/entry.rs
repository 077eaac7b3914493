//! One valve, ranked for a requirement.

use std::cmp::Ordering;

use super::requirement::Problems;
use crate::opening::{at_percent, percent_of};
use crate::sizing::Problem;
use crate::trimmed::Trimmed;
use crate::{Error, Fluid};

/// A valve within this many percent of travel of either end of its table is at its stop.
const RESERVE: f64 = 5.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    InWindow,
    WithReserve,
    AtItsStop,
    /// It breaks a limit or misses a case.
    Faulty,
    OutOfRange,
}

/// The better valve has the lower rank.
pub(super) struct Rank {
    pub tier: Tier,
    missed_cases: usize,
    /// The worst figure over its limit. A gas valve of unknown size counts as just on it.
    excess: f64,
    distance: f64,
}

impl Rank {
    pub fn order(&self, other: &Self) -> Ordering {
        self.by_group(other).then(self.distance.total_cmp(&other.distance))
    }

    /// Valves of one group are equal but for their cautions, and their distance from the window's middle.
    pub fn by_group(&self, other: &Self) -> Ordering {
        (self.tier, self.missed_cases).cmp(&(other.tier, other.missed_cases)).then(self.excess.total_cmp(&other.excess))
    }
}

#[derive(Debug)]
pub(super) struct Entry<'a> {
    pub trimmed: Trimmed<'a>,
    pub position: usize,
    /// In percent of travel.
    pub window: (f64, f64),
    /// Opening and Kv at the two edges of the window, as far as the table reaches.
    edges: [(f64, f64); 2],
}

impl<'a> Entry<'a> {
    pub fn new(trimmed: Trimmed<'a>, position: usize, window: (f64, f64)) -> Self {
        let (curve, (low, high)) = (trimmed.valve.curve(), trimmed.valve.model().range());
        let edges = [window.0 - 1e-6, window.1 + 1e-6].map(|percent| at_percent(curve, percent).max(low).min(high));
        Self { edges: edges.map(|x| (x, trimmed.kv(x))), trimmed, position, window }
    }

    pub fn admit(&self, problems: &Problems) -> Result<(), Error> {
        problems.all().filter(|problem| !problem.is_plain()).try_for_each(|problem| self.trimmed.admit(problem))
    }

    pub fn may_be_in_window(&self, problem: &Problem) -> bool {
        let [low, high] = self.edges.map(|edge| self.trimmed.surplus(problem, edge));
        let room = if self.trimmed.is_simple(problem) { 1.0 + 1e-9 } else { 2.0 };
        !self.trimmed.valve.model().is_sound() || (low.min(high) <= room && low.max(high) * room >= 1.0)
    }

    fn percent(&self, opening: f64) -> f64 {
        percent_of(self.trimmed.valve.curve(), opening)
    }

    fn distance(&self, opening: f64) -> f64 {
        (self.percent(opening) - 0.5 * (self.window.0 + self.window.1)).abs()
    }

    /// Of the openings that meet a duty, the one nearest the window.
    pub fn opening(&self, problem: &Problem) -> Option<f64> {
        self.trimmed.openings(problem).into_iter().min_by(|&a, &b| self.distance(a).total_cmp(&self.distance(b)))
    }

    pub fn rank(&self, problems: &Problems) -> Rank {
        let Some(opening) = self.opening(&problems.normal) else {
            let distance = self.trimmed.nearest_end(&problems.normal).1.ln().abs();
            return Rank { tier: Tier::OutOfRange, missed_cases: 0, excess: 0.0, distance };
        };
        let others = problems.others.iter().flatten();
        let missed_cases =
            others.filter(|other| other.starved.is_some() || self.trimmed.openings(&other.problem).is_empty()).count();
        let (size, distance) = (self.trimmed.size(&problems.normal), self.distance(opening));
        let excess =
            problems.all().filter_map(|problem| problem.excess(size)).map(|excess| excess.ratio).reduce(f64::max);
        let ends = <[f64; 2]>::from(self.trimmed.valve.model().range());
        let tier = match () {
            _ if missed_cases > 0 || excess.is_some() => Tier::Faulty,
            _ if distance <= 0.5 * (self.window.1 - self.window.0) + 1e-9 => Tier::InWindow,
            _ if ends.iter().any(|&end| (self.percent(end) - self.percent(opening)).abs() < RESERVE) => Tier::AtItsStop,
            _ => Tier::WithReserve,
        };
        let is_unchecked = size.is_none() && matches!(problems.normal.duty.fluid, Fluid::Gas(_));
        Rank { tier, missed_cases, excess: excess.unwrap_or(f64::from(is_unchecked)), distance }
    }
}
