//! Ranking valves for a duty.

mod entry;
mod requirement;
mod selection;

use rayon::prelude::*;
use valvefit_characterization::{Short, Valve, Warning};

pub use entry::installed_flow;
pub use requirement::Requirement;
pub use selection::{Candidate, OperatingPoint, Selection, Skipped};

use crate::error::require;
use crate::flowtest::extent;
use crate::opening::{percent_of, presetting};
use crate::sizing::Problem;
use crate::solve::{ambiguity, kv_scale};
use crate::{Error, Fluid, Share};
use entry::{Entry, FACTORS};
use requirement::Problems;

/// A common rule for installed gain: these limits, and the largest at most twice the smallest.
const GAIN_LIMITS: (f64, f64) = (0.5, 3.0);

/// A set of valves and a window of openings, ready for any number of requirements.
#[derive(Debug)]
pub struct Selector<'a> {
    entries: Vec<Entry<'a>>,
    unscaled: Vec<Skipped>,
    window: (f64, f64),
}

/// Sorts valves in the window first, then the others that pass the duty, then the rest; each by distance.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rank(u8, f64);

impl Rank {
    const IN_WINDOW: u8 = 0;
    const IN_TABLE: u8 = 1;
    const OUT_OF_RANGE: u8 = 2;
}

impl<'a> Selector<'a> {
    /// `window` is the least and greatest share of travel that is wanted at the normal duty.
    pub fn new(valves: &'a [Valve], (low, high): (Share, Share)) -> Result<Self, Error> {
        let window = (100.0 * low.fraction(), 100.0 * high.fraction());
        require(
            "window's upper end in %",
            window.1,
            "above its lower end, both from 0 to 100",
            0.0 <= window.0 && window.0 < window.1 && window.1 <= 100.0,
        )?;
        let (mut entries, mut unscaled) = (Vec::new(), Vec::new());
        for valve in valves {
            match kv_scale(valve) {
                Ok(scale) => entries.push(Entry::new(valve, scale, window)),
                Err(error) => unscaled.push(Skipped { name: valve.name().to_owned(), message: error.to_string() }),
            }
        }
        Ok(Self { entries, unscaled, window })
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
            match problems.normal.admit(entry.size(&problems.normal)) {
                Ok(()) => ranked.push((self.rank(entry, &problems), entry)),
                Err(error) => skipped.push(Skipped { name: entry.valve.name().to_owned(), message: error.to_string() }),
            }
        }
        ranked.sort_by(|a, b| a.0.0.cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1)));
        let reachable = ranked.partition_point(|(rank, _)| rank.0 != Rank::OUT_OF_RANGE);
        let shown = if reachable > 0 { reachable } else { 3 }.min(limit);
        Ok(Selection {
            found: ranked.first().is_some_and(|(rank, _)| rank.0 == Rank::IN_WINDOW),
            candidates: ranked
                .iter()
                .take(shown)
                .map(|&(rank, entry)| self.candidate(entry, &problems, rank))
                .collect(),
            out_of_range: ranked.len() - reachable,
            skipped,
        })
    }

    /// The first candidate of [`Selector::select`] for each requirement, on all threads.
    pub fn schedule(&self, requirements: &[Requirement]) -> Vec<Result<Candidate, Error>> {
        requirements.par_iter().map(|requirement| self.best(&Problems::new(requirement)?)).collect()
    }

    fn best(&self, problems: &Problems) -> Result<Candidate, Error> {
        let best_of = |all: bool| {
            let admitted =
                self.entries.iter().filter(|entry| problems.normal.admit(entry.size(&problems.normal)).is_ok());
            let ranked = admitted
                .filter(|entry| all || entry.may_be_in_window(&problems.normal))
                .map(|entry| (self.rank(entry, problems), entry));
            ranked.reduce(|best, next| if next.0 < best.0 { next } else { best })
        };
        let best = best_of(false).filter(|(rank, _)| rank.0 == Rank::IN_WINDOW).or_else(|| best_of(true));
        let (rank, entry) = best.ok_or(Error::NoAnswer("no valve can be judged for this duty"))?;
        Ok(self.candidate(entry, problems, rank))
    }

    fn distance(&self, entry: &Entry, opening: f64) -> f64 {
        (percent_of(entry.valve.curve(), opening) - 0.5 * (self.window.0 + self.window.1)).abs()
    }

    /// Of the openings that meet a duty, the one nearest the window.
    fn opening(&self, entry: &Entry, problem: &Problem) -> Option<f64> {
        entry.openings(problem).into_iter().min_by(|&a, &b| self.distance(entry, a).total_cmp(&self.distance(entry, b)))
    }

    fn rank(&self, entry: &Entry, problems: &Problems) -> Rank {
        let Some(opening) = self.opening(entry, &problems.normal) else {
            return Rank(Rank::OUT_OF_RANGE, entry.nearest_end(&problems.normal).1.ln().abs());
        };
        let distance = self.distance(entry, opening);
        let reaches_all = problems.others.iter().flatten().all(|problem| !entry.openings(problem).is_empty());
        match (reaches_all, distance <= 0.5 * (self.window.1 - self.window.0) + 1e-9) {
            (true, true) => Rank(Rank::IN_WINDOW, distance),
            (true, false) => Rank(Rank::IN_TABLE, distance),
            (false, _) => Rank(Rank::IN_TABLE, 100.0 + distance),
        }
    }

    fn candidate(&self, entry: &Entry, problems: &Problems, rank: Rank) -> Candidate {
        let (valve, curve) = (entry.valve, entry.valve.curve());
        let kvs = entry.scale * valve.model().extremes().1;
        let authority = match (problems.normal.duty.fluid, problems.circuit_kpa) {
            (Fluid::Liquid(liquid), Some(circuit)) => {
                Some(1.0 / (1.0 + circuit / liquid.dp_kpa(problems.normal.actual_flow, kvs)))
            }
            _ => None,
        };
        let mut warnings = valve.warnings().to_vec();
        let mut point = |problem: &Problem, name: &str| {
            let opening = self.opening(entry, problem);
            let (x, surplus) = opening.map_or_else(|| entry.nearest_end(problem), |x| (x, 1.0));
            let tabled = FACTORS.map(|factor| curve.factor(factor, x).is_some());
            let sizing = problem.sizing(entry.kv(x), &entry.trim(problem, x), tabled);
            let kv = entry.needed(problem, x);
            let note = match opening {
                Some(_) => ambiguity(valve, kv / entry.scale, &entry.openings(problem)),
                None => {
                    let (fault, end) =
                        (if surplus < 1.0 { "small" } else { "large" }, curve.opening_unit().describe(x));
                    let message = format!(
                        "too {fault} for the {name} duty, which needs Kv {}; it has {} at {end}",
                        Short(kv),
                        Short(sizing.kv)
                    );
                    Some(Warning::new("out-of-range", message))
                }
            };
            for warning in sizing.warnings.into_iter().chain(note) {
                if !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
            OperatingPoint {
                opening,
                opening_percent: opening.map(|x| percent_of(curve, x)),
                kv,
                choked: sizing.choked,
                installed_gain: opening.zip(authority).and_then(|(x, authority)| entry.gain(x, kvs, authority)),
            }
        };
        let normal = point(&problems.normal, "normal");
        let minimum = problems.others[0].as_ref().map(|problem| point(problem, "minimum"));
        let maximum = problems.others[1].as_ref().map(|problem| point(problem, "maximum"));
        warnings.extend(gain_warning(
            [&normal].into_iter().chain(&minimum).chain(&maximum).filter_map(|point| point.installed_gain),
        ));
        Candidate {
            name: valve.name().to_owned(),
            source: curve.source().to_owned(),
            opening_unit: curve.opening_unit(),
            presetting: normal.opening.map(|x| presetting(curve, x)),
            in_window: rank.0 == Rank::IN_WINDOW,
            class: valve.characteristic().class(),
            normal,
            kvs,
            authority,
            minimum,
            maximum,
            warnings,
        }
    }
}

fn gain_warning(gains: impl Iterator<Item = f64>) -> Option<Warning> {
    let (least, greatest) = extent(gains)?;
    (least < GAIN_LIMITS.0 || greatest > GAIN_LIMITS.1 || greatest > 2.0 * least).then(|| {
        let found = if least == greatest {
            format!("{:.2}", Short(least))
        } else {
            format!("{:.2} to {:.2}", Short(least), Short(greatest))
        };
        Warning::new(
            "installed-gain",
            format!("the installed gain is {found}; a control loop wants 0.5 to 3, varying by at most a factor of 2"),
        )
    })
}
