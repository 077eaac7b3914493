//! The backlash, the lag and the dead time that bring a log's rows nearest to one smooth curve.

use std::ops::Range;

use argmin::core::{CostFunction, Executor};
use argmin::solver::neldermead::NelderMead;
use rayon::prelude::*;

use super::log::Rows;
use super::motion::{Follower, Motion, Place};
use super::smooth::{Crowding, LEAST_DEVIATION, Smooth, trust};
use super::steady::Settling;
use super::{quantile, robust_deviation, sampled};
use crate::Error;
use crate::flowtest::extent;

/// A long log is searched in this many windows of this many rows: those in which the valve travels most.
const WINDOWS: usize = 8;
const WINDOW: usize = 1 << 16;
/// A signal that spans fewer percent shows no curve.
const LEAST_SPAN: f64 = 1.0;
/// The backlash is at most this many percent, and at most this share of the span.
const MOST_BACKLASH: (f64, f64) = (25.0, 0.5);
/// The lag lies between these powers of two times the step, and is at most this share of the log's length.
const LAGS: (f64, f64) = (-2.0, 11.0);
const LONGEST_LAG: f64 = 0.02;
/// A lag or a dead time has to take away this share of the misfit, and as much more as this many rows account for.
const WORTHWHILE: (f64, f64) = (0.01, 10.0);
/// The first guesses go up to this share of the greatest backlash.
const WIDEST_GUESS: f64 = 0.6;
/// The steps of each descent towards the best motion.
const DESCENT: u64 = 60;
/// The share of the span over which the curve is smooth. A looser curve could follow steps at any backlash.
const STIFFNESS: f64 = 0.025;
/// Each round trusts the rows by their residuals in the last.
const ROUNDS: usize = 2;
/// The uncertainty comes from leaving out each of this many parts of the log.
const PARTS: usize = 8;
/// Student's factor for 95 % with that many parts.
const COVERAGE: f64 = 2.36;
/// A squared correlation is not told from 1 beyond this.
const MOST_ALIKE: f64 = 0.99;
/// What the method itself is good for, in percent of travel. A row counts as settled a little short of its goal, on
/// both sides.
const LEAST_UNCERTAINTY: f64 = 0.2;
/// A backlash under this, and under its uncertainty, is left out of the curve.
const NEGLIGIBLE: f64 = 0.3;
/// A backlash that is less sure than this, and than half of itself, is not stated.
const MOST_UNCERTAINTY: f64 = 3.0;
/// Rising and falling travel have to share this much of the span.
const LEAST_OVERLAP: f64 = 0.15;

pub(super) struct Estimate {
    /// It has no backlash if that is not shown, or is negligible.
    pub motion: Motion,
    /// The backlash and its expanded uncertainty, or why the log does not show them.
    pub backlash: Result<(f64, f64), &'static str>,
    pub span: (f64, f64),
}

pub(super) struct Search<'a> {
    rows: &'a Rows,
    windows: Vec<Range<usize>>,
    span: (f64, f64),
    crowding: Crowding,
    curve: Smooth,
    /// For each row of the windows: its weight, which is zero if it takes no part, and the scale of its deviation.
    weights: Vec<(f64, f64)>,
}

struct Misfit<'a>(&'a Search<'a>);

impl CostFunction for Misfit<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, own: &Vec<f64>) -> Result<f64, argmin::core::Error> {
        Ok(self.0.misfit(self.0.motion([own[0], own[1], own[2]])))
    }
}

/// Where a function is least within a range, by ever finer grids.
fn least(cost: impl Fn(f64) -> f64 + Sync, (low, high): (f64, f64)) -> f64 {
    const STEPS: [u32; 6] = [12, 4, 4, 4, 4, 4];
    let (mut range, mut best) = ((low, high), low);
    for steps in STEPS {
        let width = (range.1 - range.0) / f64::from(steps);
        let tried = (0..=steps).into_par_iter().map(|step| range.0 + width * f64::from(step)).map(|x| (cost(x), x));
        best = tried.filter(|own| own.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(best, |own| own.1);
        range = ((best - width).max(low), (best + width).min(high));
    }
    best
}

fn busiest_windows(rows: &Rows) -> Vec<Range<usize>> {
    let count = rows.signal.len();
    let travel = |window: &Range<usize>| {
        let signals = window.clone().filter(|&row| rows.flows(row)).map(|row| rows.signal[row]);
        extent(signals).map_or(0.0, |(low, high)| high - low)
    };
    let length = if count <= WINDOWS * WINDOW { count } else { WINDOW };
    let all = (0..count).step_by(length).map(|start| start..count.min(start + length));
    let mut windows: Vec<(f64, Range<usize>)> = all.map(|window| (travel(&window), window)).collect();
    windows.sort_by(|a, b| b.0.total_cmp(&a.0));
    windows.truncate(WINDOWS);
    windows.sort_by_key(|window| window.1.start);
    windows.into_iter().map(|window| window.1).collect()
}

impl<'a> Search<'a> {
    pub fn new(rows: &'a Rows) -> Result<Self, Error> {
        let span = extent((0..rows.value.len()).filter(|&row| rows.flows(row)).map(|row| rows.signal[row]))
            .ok_or(Error::NoAnswer("no row has an opening and a flow"))?;
        if span.1 - span.0 < LEAST_SPAN {
            return Err(Error::NoAnswer(
                "the valve stays at one opening while there is a flow, so the log shows no curve",
            ));
        }
        let windows = busiest_windows(rows);
        let each = || windows.iter().cloned().flatten();
        let crowding = Crowding::new(span, each().filter(|&row| rows.flows(row)).map(|row| rows.signal[row]));
        let size = quantile(each().filter(|&row| rows.flows(row)).map(|row| rows.value[row]), 0.9).unwrap_or(1.0);
        let weight = |row: usize| (if rows.flows(row) { crowding.weight(rows.signal[row]) } else { 0.0 }, size);
        let weights = each().map(weight).collect();
        Ok(Self { rows, windows, span, crowding, curve: Smooth::level(span, size), weights })
    }

    /// Each row of the windows, and where the valve is then.
    fn places(&self, motion: Motion) -> impl Iterator<Item = (usize, Place)> {
        self.windows.iter().flat_map(move |window| {
            let mut follower = Follower::new(motion, self.rows.gap);
            window.clone().map(move |row| (row, follower.follow(self.rows, row)))
        })
    }

    fn fit(&self, motion: Motion, weights: &[(f64, f64)]) -> (Smooth, f64) {
        let (mut sums, mut weights) = (self.curve.sums(), weights.iter());
        self.places(motion).for_each(|(row, place)| {
            if let Some(&(weight, scale)) = weights.next().filter(|own| own.0 > 0.0) {
                sums.add(place.position, self.rows.value[row], weight, scale);
            }
        });
        sums.solve(STIFFNESS)
    }

    /// Trusts each row by its residual, among rows of at least this deviation.
    fn reweigh(&mut self, motion: Motion, least_deviation: f64) {
        self.curve = self.fit(motion, &self.weights).0;
        let residual = |&(row, place): &(usize, Place)| self.curve.residual(place.position, self.rows.value[row]);
        let residuals = self.places(motion).filter(|own| self.rows.flows(own.0)).map(|own| residual(&own));
        let deviation = robust_deviation(residuals).unwrap_or(0.0).max(least_deviation);
        let weight = |own: (usize, Place)| match self.rows.flows(own.0) && own.1.doubt == 0.0 {
            true => (
                self.crowding.weight(self.rows.signal[own.0]) * trust(residual(&own), deviation),
                self.curve.scale(own.1.position),
            ),
            false => (0.0, 1.0),
        };
        self.weights = self.places(motion).map(weight).collect();
    }

    /// The weights, without the rows at which the valve is on its way or could be in several places.
    fn steady_weights(&self, motion: Motion) -> Vec<(f64, f64)> {
        let flowing = self.places(motion).filter(|own| self.rows.flows(own.0));
        let settling = Settling::new(flowing.map(|own| (own.1.position, own.1.unsettled)));
        let weight = |((_, place), &(weight, scale)): ((usize, Place), &(f64, f64))| {
            (if place.unsettled.max(place.doubt) <= settling.limit(place.position) { weight } else { 0.0 }, scale)
        };
        self.places(motion).zip(&self.weights).map(weight).collect()
    }

    fn most_backlash(&self) -> f64 {
        MOST_BACKLASH.0.min(MOST_BACKLASH.1 * (self.span.1 - self.span.0))
    }

    fn best_backlash(&self, motion: Motion, weights: &[(f64, f64)]) -> f64 {
        least(|backlash| self.fit(Motion { backlash, ..motion }, weights).1, (0.0, self.most_backlash()))
    }

    /// In rows, as a power of two.
    fn longest_lag(&self) -> f64 {
        (LONGEST_LAG * self.rows.seconds.len() as f64).log2().clamp(LAGS.0, LAGS.1)
    }

    /// The motion of a backlash, a lag as a power of two, and a delay, each brought within its range.
    fn motion(&self, [backlash, lag, delay]: [f64; 3]) -> Motion {
        let longest = self.longest_lag();
        Motion {
            backlash: backlash.abs().min(self.most_backlash()),
            lag: self.rows.step * lag.clamp(LAGS.0, longest).exp2(),
            delay: delay.clamp(-longest.exp2(), longest.exp2()),
        }
    }

    fn misfit(&self, motion: Motion) -> f64 {
        Some(self.fit(motion, &self.weights).1).filter(|own| own.is_finite()).unwrap_or(f64::MAX)
    }

    /// The best of a coarse grid. On a ramp a lag looks much like a backlash, so neither can be found on its own.
    fn first_guess(&self) -> [f64; 3] {
        let lags = (LAGS.0 as i32..=self.longest_lag() as i32).map(f64::from);
        let timings = lags.flat_map(|lag| [-1.0, 0.0].map(|delay| (lag, delay * lag.exp2())));
        let backlashes = [0.0, 0.15, 0.35, WIDEST_GUESS].map(|share| share * self.most_backlash());
        let grid: Vec<[f64; 3]> =
            timings.flat_map(|(lag, delay)| backlashes.map(|backlash| [backlash, lag, delay])).collect();
        let tried = grid.into_par_iter().map(|own| (self.misfit(self.motion(own)), own));
        tried.min_by(|a, b| a.0.total_cmp(&b.0)).map_or([0.0; 3], |own| own.1)
    }

    fn descend(&self, start: [f64; 3]) -> [f64; 3] {
        let steps = [0.05 * self.most_backlash(), 0.5, 0.5 * start[1].clamp(0.0, LAGS.1).exp2()];
        let corner =
            |moved: usize| (0..3).map(|own| start[own] + if own == moved { steps[own] } else { 0.0 }).collect();
        let solver = NelderMead::new((0..=3).map(corner).collect());
        let outcome = Executor::new(Misfit(self), solver).configure(|state| state.max_iters(DESCENT)).run();
        outcome.ok().and_then(|own| own.state.best_param?.try_into().ok()).unwrap_or(start)
    }

    /// Without the lag and the dead time that the rows do not call for.
    fn simplest(&self, motion: Motion) -> Motion {
        let count = self.weights.iter().filter(|own| own.0 > 0.0).count();
        let allowed = self.misfit(motion) * (1.0 + WORTHWHILE.0 + WORTHWHILE.1 / count as f64);
        let simpler =
            [Motion { lag: 0.0, delay: 0.0, ..motion }, Motion { delay: 0.0, ..motion }, Motion { lag: 0.0, ..motion }];
        simpler.into_iter().find(|&own| self.misfit(own) <= allowed).unwrap_or(motion)
    }

    pub fn run(mut self) -> Estimate {
        self.reweigh(Motion { backlash: WIDEST_GUESS * self.most_backlash(), ..Motion::default() }, f64::INFINITY);
        let mut best = self.descend(self.first_guess());
        for _ in 0..ROUNDS {
            self.reweigh(self.motion(best), LEAST_DEVIATION);
            best = self.descend(best);
        }
        let mut motion = self.simplest(self.motion(best));
        let weights = self.steady_weights(motion);
        motion.backlash = self.best_backlash(motion, &weights);
        let backlash = self.uncertainty(motion, &weights).map(|uncertainty| (motion.backlash, uncertainty));
        motion.backlash = backlash.ok().filter(|own| own.0 > own.1.min(NEGLIGIBLE)).map_or(0.0, |own| own.0);
        Estimate { motion, backlash, span: self.span }
    }

    /// How many times the backlash's variance grows since the dead time is not known either. On even ramps they look alike.
    fn confusion(&self, motion: Motion) -> f64 {
        let steps = (0.02 * self.most_backlash(), 1.0);
        let at = |backlash: f64, delay: f64| {
            self.misfit(Motion {
                backlash: motion.backlash.max(steps.0) + backlash * steps.0,
                delay: motion.delay + delay * steps.1,
                ..motion
            })
        };
        let (of_backlash, of_delay) =
            (at(1.0, 0.0) + at(-1.0, 0.0) - 2.0 * at(0.0, 0.0), at(0.0, 1.0) + at(0.0, -1.0) - 2.0 * at(0.0, 0.0));
        let of_both = 0.25 * (at(1.0, 1.0) + at(-1.0, -1.0) - at(1.0, -1.0) - at(-1.0, 1.0));
        // Where the misfit does not change with one of them, this is 0/0, which `max` takes for 0.
        let likeness = (of_both * of_both / (of_backlash * of_delay)).max(0.0);
        1.0 / (1.0 - likeness.min(MOST_ALIKE))
    }

    /// Whether the signal moves at most rows and reverses every few of them. It then also reverses between rows, so the
    /// side that the valve comes from is often mistaken, and the backlash would come out too small.
    fn may_turn_unseen(&self) -> bool {
        /// In percent of travel.
        const LEAST_MOVE: f64 = 0.3;
        /// One reversal in about seven moves.
        const OFTEN: f64 = 0.14;
        let rows = || self.windows.iter().flat_map(|window| window.clone().skip(1)).filter(|&row| self.rows.flows(row));
        let steps = rows().map(|row| self.rows.signal[row] - self.rows.signal[row - 1]);
        let moves: Vec<bool> = steps.filter(|step| step.abs() > LEAST_MOVE).map(|step| step > 0.0).collect();
        let reversals = moves.windows(2).filter(|pair| pair[0] != pair[1]).count();
        2 * moves.len() > rows().count() && reversals as f64 > OFTEN * moves.len() as f64
    }

    /// By the jackknife, whose parts are stretches of time, so that it takes in the plant's slow drifts. To that comes
    /// the whole of what the lag has been allowed for, on the way up and on the way down.
    fn uncertainty(&self, motion: Motion, weights: &[(f64, f64)]) -> Result<f64, &'static str> {
        if self.may_turn_unseen() {
            return Err("its rows are too far apart to show each reversal of the valve");
        }
        let reach = |is_rising: bool| {
            let own =
                self.places(motion).zip(weights).filter(|(own, weight)| weight.0 > 0.0 && own.1.is_rising == is_rising);
            let positions: Vec<f64> = own.map(|(own, _)| own.1.position).collect();
            let at = |share| quantile(sampled(positions.len()).map(|index| positions[index]), share);
            at(0.002).zip(at(0.998))
        };
        let overlap = reach(true).zip(reach(false)).map_or(0.0, |(up, down)| up.1.min(down.1) - up.0.max(down.0));
        if overlap < LEAST_OVERLAP * (self.span.1 - self.span.0) {
            return Err("the valve is not steady at the same openings after both rising and falling travel");
        }
        let total: f64 = weights.iter().map(|own| own.0).sum();
        let without = |part: usize| {
            let kept = weights.iter().scan(0.0, |before, &(weight, scale)| {
                let own = (std::mem::replace(before, *before + weight) / total * PARTS as f64) as usize;
                Some((if own == part { 0.0 } else { weight }, scale))
            });
            // The misfit is a parabola near its least value.
            let (kept, step) = (kept.collect::<Vec<_>>(), 0.04 * self.most_backlash());
            let backlashes = [-step, 0.0, step].map(|offset| motion.backlash.max(step) + offset);
            let [below, at, above] = backlashes.map(|backlash| self.fit(Motion { backlash, ..motion }, &kept).1);
            0.5 * step * (below - above) / (below - 2.0 * at + above).max(f64::MIN_POSITIVE)
        };
        let others: Vec<f64> = (0..PARTS).into_par_iter().map(without).collect();
        let mean = others.iter().sum::<f64>() / PARTS as f64;
        let variance = others.iter().map(|own| (own - mean).powi(2)).sum::<f64>() * (PARTS - 1) as f64 / PARTS as f64;
        let unsettled =
            self.places(motion).zip(weights).map(|(own, weight)| weight.0 * own.1.unsettled).sum::<f64>() / total;
        match (COVERAGE * (variance * self.confusion(motion)).sqrt()).hypot(2.0 * unsettled).hypot(LEAST_UNCERTAINTY) {
            uncertainty if uncertainty.is_nan() || uncertainty > MOST_UNCERTAINTY.max(0.5 * motion.backlash) => {
                Err("it would be uncertain by over 3 % of the travel")
            }
            uncertainty if motion.backlash + uncertainty >= self.most_backlash() => {
                Err("the valve travels too little for it")
            }
            uncertainty => Ok(uncertainty),
        }
    }
}
