//! What a table does before any model is fitted: which way it runs, and which points are typos.
//!
//! All functions take points by ascending opening.

use std::ops::Range;

use crate::keywords;
use crate::suspects::{Fault, fault_of_pair};

/// A smaller dip, as a share of the largest value, is rounding or scatter and no turn of the curve.
const LEAST_REVERSAL: f64 = 0.04;
/// A typo is at least this far from where its neighbours put it, as a logarithm of the ratio.
const LEAST_MISS: f64 = 0.08;
/// The same for two typos in a row, and for a typo at an end of the table, where valves do dip.
const LEAST_GROSS_MISS: f64 = 0.5;
/// Two swapped figures differ by this much. A real valve may dip by less as it opens fully.
const LEAST_SWAP: f64 = 0.04;
/// A typo also misses by this many times the median miss of the other points (about 6 σ).
const LEAST_MISS_IN_SCATTER: f64 = 9.0;
/// A point that keeps the order is odd if it misses by this much, and by this many times as much as
/// the points around it do without it.
const LEAST_ODD_MISS: f64 = 0.12;
const ODD_POINT_CONTRAST: f64 = 4.0;
/// A longer table was not typed, and its neighbours are out of order by their scatter.
const LONGEST_TYPED: usize = 200;
/// Longer tables are judged by the medians of this many groups of points.
const PROFILE_POINTS: usize = 24;

keywords! {
    /// Which way a table runs as the opening grows.
    Trend {
        /// Upwards.
        Rising = "rising",
        /// Downwards.
        Falling = "falling",
        /// Both ways, like the U of a three-way valve.
        Turning = "turning",
    }
}

pub(crate) struct Screening {
    pub trend: Trend,
    /// Positions of the typos, ascending.
    pub typos: Vec<usize>,
    /// The first of each two typos that look like each other's figure.
    pub swapped: Vec<usize>,
    /// Whether the other points differ at one opening, or turn backwards more than once.
    pub scattered: bool,
}

pub(crate) fn screen(x: &[f64], y: &[f64]) -> Screening {
    let repeats = (1..x.len()).any(|i| x[i - 1] == x[i] && y[i - 1] != y[i]);
    for (trend, sign) in [(Trend::Rising, 1.0), (Trend::Falling, -1.0)] {
        if reversals(y, sign) == 0 {
            return Screening { trend, typos: Vec::new(), swapped: Vec::new(), scattered: repeats };
        }
    }
    let outline = profile(x, y);
    let sign = if reversals(&outline, 1.0) <= reversals(&outline, -1.0) { 1.0 } else { -1.0 };
    let top = y.iter().copied().fold(0.0, f64::max);
    let points = Points {
        x,
        y,
        sign,
        floor: if y.len() > 2 * PROFILE_POINTS { 0.02 } else { 1e-6 } * median(y.to_vec()).max(1e-3 * top),
    };
    let typos = points.typos();
    let swapped = points.swaps(&typos).collect();
    let (kept_x, kept_y) = (without(x, &typos), without(y, &typos));
    let scatter = Points { x: &kept_x, y: &kept_y, ..points }.scatter(0..kept_y.len());
    match trend(&profile(&kept_x, &kept_y), scatter / (kept_y.len() as f64 / PROFILE_POINTS as f64).max(1.0).sqrt()) {
        Trend::Turning => {
            Screening { trend: Trend::Turning, typos: Vec::new(), swapped: Vec::new(), scattered: repeats }
        }
        trend => {
            let sign = if trend == Trend::Rising { 1.0 } else { -1.0 };
            Screening { trend, scattered: repeats || dips(&kept_y, sign) > 1, typos, swapped }
        }
    }
}

/// The point, if any, that keeps the table's order and yet lies far off a run that is smooth without it.
/// It may be a typo or a true step of the valve. The openings increase strictly.
pub(crate) fn odd_point(x: &[f64], y: &[f64], sign: f64) -> Option<usize> {
    let points = Points { x, y, sign, floor: 1e-6 * y.iter().copied().fold(0.0, f64::max) };
    // This spares most points their logarithms: ln(1 + e) is less than e.
    let is_near_the_line = |i: usize| {
        let (value, line) = (y[i] + points.floor, points.line(i, i - 1, i + 1).1);
        value.max(line) <= (1.0 + LEAST_ODD_MISS) * value.min(line)
    };
    let stands_out = |i: usize| {
        let may_be_odd = y[i - 1] > 0.0 && y[i + 1] > 0.0 && !is_near_the_line(i);
        let (stray, roughness) = may_be_odd.then(|| points.judge(&(i..i + 1), 0.0)).flatten()?;
        (stray > LEAST_ODD_MISS.max(ODD_POINT_CONTRAST * roughness)).then_some((i, stray))
    };
    // Next to an end, an odd point cannot be told from a kink.
    (2..y.len().saturating_sub(2)).filter_map(stands_out).max_by(|a, b| a.1.total_cmp(&b.1)).map(|odd| odd.0)
}

fn reversals(y: &[f64], sign: f64) -> usize {
    y.windows(2).filter(|pair| sign * (pair[1] - pair[0]) < 0.0).count()
}

/// The runs of one or more steps backwards. A real valve may have one; scatter has many.
fn dips(y: &[f64], sign: f64) -> usize {
    y.chunk_by(|before, after| sign * (after - before) < 0.0).filter(|run| run.len() > 1).count()
}

fn without(numbers: &[f64], dropped: &[usize]) -> Vec<f64> {
    numbers.iter().enumerate().filter(|(i, _)| dropped.binary_search(i).is_err()).map(|(_, &number)| number).collect()
}

pub(crate) fn median(mut numbers: Vec<f64>) -> f64 {
    let middle = numbers.len().saturating_sub(1) / 2;
    if numbers.is_empty() { 0.0 } else { *numbers.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

/// The table with repeated openings, and the points of a long table, merged by their medians.
fn profile(x: &[f64], y: &[f64]) -> Vec<f64> {
    let least = (y.len() / PROFILE_POINTS).max(1);
    let (mut outline, mut start) = (Vec::new(), 0);
    for end in 1..=y.len() {
        if end == y.len() || (end - start >= least && x[end] > x[end - 1]) {
            outline.push(median(y[start..end].to_vec()));
            start = end;
        }
    }
    outline
}

fn trend(outline: &[f64], scatter: f64) -> Trend {
    let (mut low, mut high, mut rise, mut fall) = (f64::INFINITY, 0.0_f64, 0.0_f64, 0.0_f64);
    for &value in outline {
        (low, high) = (low.min(value), high.max(value));
        (rise, fall) = (rise.max(value - low), fall.max(high - value));
    }
    let (minor, major) = (rise.min(fall) / high, rise.max(fall) / high);
    let beyond_scatter = minor > (5.0 * scatter).min(0.3);
    if beyond_scatter && (minor > 0.15 || (minor > LEAST_REVERSAL && minor > 0.3 * major)) {
        Trend::Turning
    } else if rise >= fall {
        Trend::Rising
    } else {
        Trend::Falling
    }
}

/// Points that could be typos: how far they stray, and how rough the table is without them.
struct Suspect {
    run: Range<usize>,
    stray: f64,
    roughness: f64,
}

#[derive(Clone, Copy)]
struct Points<'a> {
    x: &'a [f64],
    y: &'a [f64],
    sign: f64,
    /// Added to values before taking ratios, so that zeros and noise around zero stay finite.
    floor: f64,
}

impl Points<'_> {
    fn level(&self, i: usize) -> f64 {
        (self.y[i] + self.floor).ln()
    }

    /// How far the table steps backwards from one point to a later one.
    fn reversal(&self, from: usize, to: usize) -> f64 {
        self.sign * (self.level(from) - self.level(to))
    }

    /// The share of the way from one point to another at which point `i` is, and the straight line there with the floor.
    fn line(&self, i: usize, left: usize, right: usize) -> (f64, f64) {
        let span = self.x[right] - self.x[left];
        let share = if span > 0.0 { (self.x[i] - self.x[left]) / span } else { 0.5 };
        (share, (self.y[left] + share * (self.y[right] - self.y[left])).max(0.0) + self.floor)
    }

    /// How far point `i` is from the straight line or the exponential through two others, whichever is nearer.
    fn miss(&self, i: usize, left: usize, right: usize) -> f64 {
        let (share, line) = self.line(i, left, right);
        let exponential = self.level(left) + share * (self.level(right) - self.level(left));
        (self.level(i) - line.ln()).abs().min((self.level(i) - exponential).abs())
    }

    /// The median miss of the points in `range` from their neighbours.
    fn scatter(&self, range: Range<usize>) -> f64 {
        median((range.start.max(1)..range.end.min(self.y.len() - 1)).map(|i| self.miss(i, i - 1, i + 1)).collect())
    }

    /// If leaving out `run` removes the reversal of size `drop`: how far its points stray, and how
    /// rough the table then is around the gap.
    fn judge(&self, run: &Range<usize>, drop: f64) -> Option<(f64, f64)> {
        let len = self.y.len();
        if run.end > len || len < run.len() + 3 {
            return None;
        }
        let around: Vec<usize> =
            (run.start.saturating_sub(2)..run.start).chain(run.end..len.min(run.end + 2)).collect();
        let at_end = run.start == 0 || run.end == len;
        let (left, right) = if at_end { (around[0], around[1]) } else { (run.start - 1, run.end) };
        let stray = run.clone().map(|i| self.miss(i, left, right)).fold(f64::INFINITY, f64::min);
        let gross = stray > LEAST_GROSS_MISS && drop > 0.5 * LEAST_GROSS_MISS;
        if self.reversal(left, right) > drop / 3.0 || stray < LEAST_MISS || ((at_end || run.len() > 1) && !gross) {
            return None;
        }
        let near: Vec<usize> =
            (run.start.saturating_sub(3)..len.min(run.end + 3)).filter(|i| !run.contains(i)).collect();
        let misses = near.windows(3).map(|three| self.miss(three[1], three[0], three[2]));
        Some((stray, misses.sum::<f64>() / (near.len() - 2) as f64))
    }

    fn fault_of_pair(&self, first: usize) -> Option<Fault> {
        (self.y.len() <= LONGEST_TYPED).then(|| fault_of_pair(self.x, self.y, first))?
    }

    /// Whether the points `first` and `first + 1` are out of order, and each is right for the other's place.
    fn is_swapped(&self, first: usize) -> bool {
        let (before, after) = (first.checked_sub(1), Some(first + 2).filter(|&after| after < self.y.len()));
        let would_be_in_order = before.is_none_or(|before| self.reversal(before, first + 1) <= 0.0)
            && after.is_none_or(|after| self.reversal(first, after) <= 0.0);
        self.reversal(first, first + 1) > LEAST_SWAP
            && would_be_in_order
            && self.fault_of_pair(first) == Some(Fault::Swapped)
    }

    fn swaps(&self, typos: &[usize]) -> impl Iterator<Item = usize> {
        typos.windows(2).filter(|pair| pair[1] == pair[0] + 1 && self.is_swapped(pair[0])).map(|pair| pair[0])
    }

    /// The points that cause the step backwards from `i` to `i + 1`, and how far they stray.
    fn culprits(&self, i: usize) -> Option<(f64, Range<usize>)> {
        let drop = self.reversal(i, i + 1);
        if self.is_swapped(i) {
            return Some((drop, i..i + 2));
        }
        let judged =
            |run: Range<usize>| self.judge(&run, drop).map(|(stray, roughness)| Suspect { run, stray, roughness });
        let smoothest =
            |runs: [Option<Suspect>; 2]| runs.into_iter().flatten().min_by(|a, b| a.roughness.total_cmp(&b.roughness));
        let found = match ([i..i + 1, i + 1..i + 2].map(judged), self.fault_of_pair(i)) {
            ([first @ Some(_), _], Some(Fault::First)) => first,
            ([_, second @ Some(_)], Some(Fault::Second)) => second,
            (singles, _) => smoothest(singles),
        };
        found
            .or_else(|| smoothest([i.saturating_sub(1)..i + 1, i + 1..i + 3].map(judged)))
            .map(|own| (own.stray, own.run))
    }

    fn typos(&self) -> Vec<usize> {
        let mut suspects: Vec<(usize, f64)> = Vec::new();
        for i in 0..self.y.len() - 1 {
            let explained = suspects.last().is_some_and(|&(last, _)| last >= i);
            if explained || self.sign * (self.y[i + 1] - self.y[i]) >= 0.0 {
                continue;
            }
            if let Some((stray, run)) = self.culprits(i) {
                suspects.extend(run.map(|position| (position, stray)));
            }
        }
        suspects.dedup_by_key(|suspect| suspect.0);
        let positions: Vec<usize> = suspects.iter().map(|suspect| suspect.0).collect();
        if positions.is_empty() {
            return positions;
        }
        // In a long table the suspects are mostly scatter, and belong in its estimate.
        let dropped = if self.y.len() < 16 { &positions[..] } else { &[] };
        let (x, y) = (without(self.x, dropped), without(self.y, dropped));
        let others = Points { x: &x, y: &y, ..*self };
        let overall = others.scatter(0..y.len().max(1));
        let stands_out = |&(i, stray): &(usize, f64)| {
            // The median of a few points is itself uncertain.
            let limit = |scatter: f64| LEAST_MISS_IN_SCATTER * scatter * (1.0 + 6.0 / y.len() as f64);
            // That each of two points fits the other's place is evidence enough, unless the table scatters.
            let is_a_plain_swap = (self.is_swapped(i.min(self.y.len() - 2)) || self.is_swapped(i.saturating_sub(1)))
                && dips(self.y, self.sign) == 1;
            (is_a_plain_swap || stray > limit(overall).min(1.5))
                && (y.len() < 60 || stray > limit(others.scatter(i.saturating_sub(25)..i + 25)))
        };
        let typos: Vec<usize> = suspects.into_iter().filter(stands_out).map(|suspect| suspect.0).collect();

        if typos.len() - self.swaps(&typos).count() <= (self.y.len() / 4).max(1) { typos } else { Vec::new() }
    }
}
