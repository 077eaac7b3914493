//! The class of a curve, from its points alone.
//!
//! With h the share of travel and φ the share of the fully open value:
//!
//! 1. A table that turns, or barely changes, is `other`.
//! 2. A table that lies on an ideal law has that law's class.
//! 3. Otherwise it is equal-percentage if φ at half travel is under 0.38, quick-opening if it lies
//!    more than 0.135 above the diagonal on average, and linear if neither.

use serde::{Deserialize, Serialize};

use crate::table::Table;
use crate::{Model, Trend, keywords};

/// Linear trims have about 0.5 here, and equal-percentage trims 0.14 to 0.35.
const HALF_TRAVEL_LIMIT: f64 = 0.38;
/// √h has 0.167, and a straight line has half its leakage.
const BULGE_LIMIT: f64 = 0.135;
/// A call this close to either limit is marginal.
const MARGIN: f64 = 0.03;
/// The distance under which a table lies on a law.
const ON_THE_LAW: f64 = 0.005;
/// A table whose φ is everywhere above this barely changes.
const LEVEL: f64 = 0.9;
/// The logarithm of a law's rangeability is held under this.
pub(crate) const GREATEST_LOG_RANGEABILITY: f64 = 100.0;

keywords! {
    /// A valve's inherent flow characteristic.
    Class {
        /// Equal steps of travel add equal steps of Kv.
        Linear = "linear",
        /// Equal steps of travel multiply Kv by equal factors.
        EqualPercentage = "equal-percentage",
        /// Most of the Kv comes early in the travel.
        QuickOpening = "quick-opening",
        /// None of these.
        Other = "other",
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Distances {
    pub linear: f64,
    pub equal_percentage: f64,
    pub quick_opening: f64,
}

/// What the class goes by.
pub(crate) struct Profile {
    pub half_travel: f64,
    pub bulge: f64,
    pub distances: Distances,
    /// Of the nearest equal-percentage law.
    pub law_rangeability: f64,
    /// The least φ above zero, and at most 1.
    pub smallest: f64,
    /// The least φ of all.
    pub lowest: f64,
}

/// A valve's class, and the figures behind it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Characteristic {
    class: Class,
    marginal: bool,
    trend: Trend,
    kvs: f64,
    rangeability: f64,
    turndown: f64,
    half_travel: f64,
    bulge: f64,
    distances: Distances,
}

impl Characteristic {
    pub(crate) fn new(table: &Table, model: &Model) -> Self {
        let (mut h, mut phi) = table.means();
        let (start, end) = table.curve.travel();
        let (closed, open) = if table.trend == Trend::Falling { (end, model.range.0) } else { (start, model.range.1) };
        if table.trend == Trend::Falling {
            h.reverse();
            phi.reverse();
        }
        // The last of many readings is as noisy as the others; the model averages that out.
        let kvs = if table.trend == Trend::Turning { table.largest } else { model.at(open) };
        let last_kept = h.last() == Some(&open) && table.trend != Trend::Turning;
        let full = phi.last().copied().filter(|_| last_kept && !table.noisy).unwrap_or(kvs);
        let full = if full > 0.0 { full } else { table.largest };
        h.iter_mut().for_each(|x| *x = (*x - closed) / (open - closed));
        phi.iter_mut().for_each(|value| *value /= full);

        let (half_travel, bulge) = outline(&h, &phi);
        let (distances, law_rangeability) = distances(&h, &phi);
        let smallest = phi.iter().copied().filter(|&value| value > 0.0).fold(1.0, f64::min);
        let lowest = phi.iter().copied().fold(f64::INFINITY, f64::min);
        Self::of(table, kvs, &Profile { half_travel, bulge, distances, law_rangeability, smallest, lowest })
    }

    pub(crate) fn of(table: &Table, kvs: f64, profile: &Profile) -> Self {
        let &Profile { half_travel, bulge, distances, law_rangeability, smallest, lowest } = profile;
        let (level, points) = (lowest > LEVEL, table.distinct);
        let laws = [
            (Class::Linear, distances.linear),
            (Class::EqualPercentage, distances.equal_percentage),
            (Class::QuickOpening, distances.quick_opening),
        ];
        let on_a_law =
            laws.into_iter().filter(|law| law.1 < ON_THE_LAW && points > 3).min_by(|a, b| a.1.total_cmp(&b.1));
        let close =
            (half_travel - HALF_TRAVEL_LIMIT).abs() < MARGIN || (bulge - BULGE_LIMIT).abs() < MARGIN || points < 4;
        let (class, marginal) = match on_a_law {
            _ if table.trend == Trend::Turning || level => (Class::Other, false),
            Some((class, _)) => (class, false),
            None if half_travel < HALF_TRAVEL_LIMIT => (Class::EqualPercentage, close),
            None if bulge > BULGE_LIMIT => (Class::QuickOpening, close),
            None => (Class::Linear, close),
        };
        let (class, marginal) = table.curve.stated_class().map_or((class, marginal), |stated| (stated, false));
        let turndown = (1.0 / smallest).min(f64::MAX);
        let rangeability = if class == Class::EqualPercentage { law_rangeability } else { turndown };
        Self { class, marginal, trend: table.trend, kvs, rangeability, turndown, half_travel, bulge, distances }
    }

    /// The class.
    pub fn class(&self) -> Class {
        self.class
    }

    /// Whether a slightly different table would be classed otherwise.
    pub fn is_marginal(&self) -> bool {
        self.marginal
    }

    /// Which way the table runs. A falling one is classed from its closed end.
    pub fn trend(&self) -> Trend {
        self.trend
    }

    /// The model's value at the table's open end, in the table's unit. For a table that turns, its largest value.
    pub fn kvs(&self) -> f64 {
        self.kvs
    }

    /// R of the nearest law φ = R^(h − 1) for an equal-percentage valve; the turndown for any other.
    pub fn rangeability(&self) -> f64 {
        self.rangeability
    }

    /// The fully open value over the smallest one above zero.
    pub fn turndown(&self) -> f64 {
        self.turndown
    }

    /// φ at half travel.
    pub fn half_travel(&self) -> f64 {
        self.half_travel
    }

    /// The mean of φ − h over the travel.
    pub fn bulge(&self) -> f64 {
        self.bulge
    }

    /// The root mean square of φ less the nearest ideal law of a class; `None` for [`Class::Other`].
    pub fn distance(&self, class: Class) -> Option<f64> {
        match class {
            Class::Linear => Some(self.distances.linear),
            Class::EqualPercentage => Some(self.distances.equal_percentage),
            Class::QuickOpening => Some(self.distances.quick_opening),
            Class::Other => None,
        }
    }
}

/// φ at half travel and the mean of φ − h, along straight lines from the closed valve through the points.
fn outline(h: &[f64], phi: &[f64]) -> (f64, f64) {
    let (mut before, mut half_travel, mut area) = ((0.0, 0.0), 0.5, 0.0);
    for (&h, &phi) in h.iter().zip(phi).chain([(&1.0, &1.0)]) {
        if before.0 < 0.5 && h >= 0.5 {
            half_travel = before.1 + (phi - before.1) * (0.5 - before.0) / (h - before.0);
        }
        area += 0.5 * (h - before.0) * (phi + before.1);
        before = (h, phi);
    }
    (half_travel, area - 0.5)
}

/// The distances to the laws through (1, 1), and the rangeability of the equal-percentage one.
fn distances(h: &[f64], phi: &[f64]) -> (Distances, f64) {
    let points = || h.iter().zip(phi).map(|(&h, &phi)| (h, phi));
    let (mut line, mut exponential) = ([0.0, f64::MIN_POSITIVE], [0.0, f64::MIN_POSITIVE]);
    for (h, phi) in points() {
        line = [line[0] + (phi - h) * (1.0 - h), line[1] + (1.0 - h) * (1.0 - h)];
        if phi > 0.0 {
            exponential = [exponential[0] + phi.ln() * (h - 1.0), exponential[1] + (1.0 - h) * (1.0 - h)];
        }
    }
    let leakage = (line[0] / line[1]).clamp(0.0, 1.0);
    let log_rangeability = (exponential[0] / exponential[1]).clamp(0.0, GREATEST_LOG_RANGEABILITY);
    let mut squares = [0.0; 3];
    for (h, phi) in points() {
        // An equal-percentage valve leaves its law to shut tight.
        let growth = if phi == 0.0 && h == 0.0 { 0.0 } else { (log_rangeability * (h - 1.0)).exp() };
        for (sum, law) in squares.iter_mut().zip([leakage + (1.0 - leakage) * h, growth, h.max(0.0).sqrt()]) {
            *sum += (phi - law) * (phi - law);
        }
    }
    let [linear, equal_percentage, quick_opening] = squares.map(|sum| (sum / h.len() as f64).sqrt());
    (Distances { linear, equal_percentage, quick_opening }, log_rangeability.exp())
}
