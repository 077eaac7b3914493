//! Ranking valves for a duty.

use rayon::prelude::*;
use serde::Serialize;
use valvefit_characterization::{Class, Factor, OpeningUnit, Short, Valve, Warning};
use valvefit_fitting::crossings;

use crate::error::{positive, require};
use crate::opening::{at_percent, percent_of, presetting};
use crate::sizing::{Problem, Trim};
use crate::solve::{ambiguity, kv_scale};
use crate::{Duty, Error, Flow, Fluid, PressureDrop, Share};

const FACTORS: [Factor; 3] = [Factor::Fl, Factor::Xt, Factor::Fd];
/// A common rule for installed gain: these limits, and the largest at most twice the smallest.
const GAIN_LIMITS: (f64, f64) = (0.5, 3.0);

/// The share of full flow, q = 1/√(1 − a + a/φ²), through a valve of authority a at the share φ of its Kvs.
pub fn installed_flow(authority: f64, phi: f64) -> f64 {
    phi / ((1.0 - authority) * phi * phi + authority).sqrt()
}

/// What a valve is wanted for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Requirement {
    normal: Duty,
    minimum: Option<Duty>,
    maximum: Option<Duty>,
    circuit: Option<PressureDrop>,
}

impl Requirement {
    /// The normal duty, whose opening is to lie in the window.
    pub fn new(normal: Duty) -> Self {
        Self { normal, minimum: None, maximum: None, circuit: None }
    }

    /// Adds the least duty, which has to lie within the valve's table. What is `None` is as in the
    /// normal duty; if both are, there is no such duty.
    #[must_use]
    pub fn with_minimum(self, flow: Option<Flow>, drop: Option<PressureDrop>) -> Self {
        Self { minimum: self.varied(flow, drop), ..self }
    }

    /// Adds the greatest duty, in the same way.
    #[must_use]
    pub fn with_maximum(self, flow: Option<Flow>, drop: Option<PressureDrop>) -> Self {
        Self { maximum: self.varied(flow, drop), ..self }
    }

    fn varied(&self, flow: Option<Flow>, drop: Option<PressureDrop>) -> Option<Duty> {
        let mut duty = self.normal;
        duty.flow = flow.unwrap_or(duty.flow);
        duty.pressures.drop = drop.map_or(duty.pressures.drop, PressureDrop::pascals);
        (flow.is_some() || drop.is_some()).then_some(duty)
    }

    /// Gives the drop of the rest of the circuit, without the valve, at the normal flow.
    #[must_use]
    pub fn with_circuit(self, drop: impl Into<Option<PressureDrop>>) -> Self {
        Self { circuit: drop.into(), ..self }
    }
}

/// Where a valve sits at one duty. The figures are `None` if its table does not reach the duty.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// In the table's unit.
    pub opening: Option<f64>,
    /// In percent of travel.
    pub opening_percent: Option<f64>,
    /// The Kv that the duty needs of this valve.
    pub kv: f64,
    /// Whether the flow is choked; `None` without an inlet pressure.
    pub choked: Option<bool>,
    /// The change in the share of full flow for a change in the share of travel, in the circuit.
    pub installed_gain: Option<f64>,
}

/// A valve, judged for a requirement.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The valve's name.
    pub name: String,
    /// Where it came from.
    pub source: String,
    /// The normal duty.
    #[serde(flatten)]
    pub normal: OperatingPoint,
    /// The unit of its openings.
    pub opening_unit: OpeningUnit,
    /// The opening as it is set on the valve, such as `2.7 turns`.
    pub presetting: Option<String>,
    /// Whether the normal duty is in the window and the others are in the table.
    pub in_window: bool,
    /// Its largest Kv.
    pub kvs: f64,
    /// Its class.
    pub class: Class,
    /// The fully open valve's share of the pressure drop of valve and circuit.
    pub authority: Option<f64>,
    /// The least duty, if one was given.
    pub minimum: Option<OperatingPoint>,
    /// The greatest duty, if one was given.
    pub maximum: Option<OperatingPoint>,
    /// The valve's warnings, then those on this duty.
    pub warnings: Vec<Warning>,
}

/// A valve that could not be judged.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// The valve's name.
    pub name: String,
    /// Why.
    pub message: String,
}

/// The valves for one requirement, best first.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Selection {
    /// Whether any valve is in the window.
    pub found: bool,
    /// Those in the window by distance from its middle, then the others that can pass the normal
    /// duty. If none can, those that come nearest.
    pub candidates: Vec<Candidate>,
    /// How many valves are too small or too large to pass the normal duty at any opening.
    pub out_of_range: usize,
    /// The valves that could not be judged.
    pub skipped: Vec<Skipped>,
}

/// A set of valves and a window of openings, ready for any number of requirements.
#[derive(Debug)]
pub struct Selector<'a> {
    entries: Vec<Entry<'a>>,
    unscaled: Vec<Skipped>,
    window: (f64, f64),
}

#[derive(Debug)]
struct Entry<'a> {
    valve: &'a Valve,
    scale: f64,
    size: Option<f64>,
    /// Opening and Kv at the two edges of the window, as far as the table reaches.
    edges: [(f64, f64); 2],
}

/// The checked duties of a requirement.
struct Problems {
    normal: Problem,
    others: [Option<Problem>; 2],
    circuit_kpa: Option<f64>,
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
    let (least, greatest) = gains.map(|gain| (gain, gain)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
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

impl Problems {
    fn new(requirement: &Requirement) -> Result<Self, Error> {
        if requirement.circuit.is_some() && matches!(requirement.normal.fluid, Fluid::Gas(_)) {
            return Err(Error::Incomplete("authority and installed gain are defined here for liquids only"));
        }
        let check = |duty: Option<Duty>| duty.map(|duty| Problem::new(&duty)).transpose();
        Ok(Self {
            normal: Problem::new(&requirement.normal)?,
            others: [check(requirement.minimum)?, check(requirement.maximum)?],
            circuit_kpa: requirement
                .circuit
                .map(|drop| positive("circuit's pressure drop in kPa", drop.pascals() / 1e3))
                .transpose()?,
        })
    }
}

impl<'a> Entry<'a> {
    fn new(valve: &'a Valve, scale: f64, window: (f64, f64)) -> Self {
        let entry = Self { valve, scale, size: valve.curve().nominal_size(), edges: [(0.0, 0.0); 2] };
        let (low, high) = valve.model().range();
        let edges =
            [window.0 - 1e-6, window.1 + 1e-6].map(|percent| at_percent(valve.curve(), percent).max(low).min(high));
        Self { edges: edges.map(|x| (x, entry.kv(x))), ..entry }
    }

    fn kv(&self, opening: f64) -> f64 {
        self.scale * self.valve.model().value(opening).unwrap_or(0.0).max(0.0)
    }

    fn size(&self, problem: &Problem) -> Option<f64> {
        self.size.or(problem.trim().size)
    }

    /// The table's factors at this opening take precedence over the duty's.
    fn trim(&self, problem: &Problem, opening: f64) -> Trim {
        let given = problem.trim();
        let [fl, xt, fd] = FACTORS.map(|factor| self.valve.curve().factor(factor, opening));
        Trim {
            fl: fl.unwrap_or(given.fl),
            xt: xt.unwrap_or(given.xt),
            fd: fd.unwrap_or(given.fd),
            size: self.size(problem),
        }
    }

    fn needed(&self, problem: &Problem, opening: f64) -> f64 {
        problem.need(self.kv(opening), &self.trim(problem, opening)).kv
    }

    /// What the valve has over what the duty needs of it.
    fn surplus(&self, problem: &Problem, (opening, kv): (f64, f64)) -> f64 {
        kv / problem.need(kv, &self.trim(problem, opening)).kv
    }

    /// Whether the surplus can only rise or only fall with the opening.
    fn is_simple(&self, problem: &Problem) -> bool {
        self.valve.model().is_sound()
            && (problem.duty.pressures.inlet.is_none() || self.valve.curve().factors().next().is_none())
    }

    fn openings(&self, problem: &Problem) -> Vec<f64> {
        let (low, high) = self.valve.model().range();
        let surplus = |x| self.surplus(problem, (x, self.kv(x)));
        if self.is_simple(problem) {
            return crossings(surplus, &[low, high], 1.0);
        }
        let breaks: Vec<f64> = self.valve.model().sample(37).into_iter().map(|point| point.0).collect();
        crossings(surplus, &breaks, 1.0)
    }

    fn may_be_in_window(&self, problem: &Problem) -> bool {
        let [low, high] = self.edges.map(|edge| self.surplus(problem, edge));
        let room = if self.is_simple(problem) { 1.0 + 1e-9 } else { 2.0 };
        !self.valve.model().is_sound() || (low.min(high) <= room && low.max(high) * room >= 1.0)
    }

    /// The end of the table that comes nearest to a duty, and the surplus there.
    fn nearest_end(&self, problem: &Problem) -> (f64, f64) {
        let [low, high] =
            <[f64; 2]>::from(self.valve.model().range()).map(|x| (x, self.surplus(problem, (x, self.kv(x)))));
        if low.1.ln().abs() < high.1.ln().abs() { low } else { high }
    }

    /// dq/dh = a·(q/φ)³·dφ/dh
    fn gain(&self, opening: f64, kvs: f64, authority: f64) -> Option<f64> {
        let (start, end) = self.valve.curve().travel();
        let (phi, slope) =
            (self.kv(opening) / kvs, self.scale * self.valve.model().slope(opening).ok()? * (end - start) / kvs);
        Some(authority * (installed_flow(authority, phi) / phi).powi(3) * slope.abs())
    }
}
