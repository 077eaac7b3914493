//! The rows at which the valve has settled, and the smooth curve through them.

use super::log::Rows;
use super::motion::Follower;
use super::search::Estimate;
use super::seat::Seat;
use super::smooth::{Crowding, LEAST_DEVIATION, Smooth, trust};
use super::{Fate, ValueUnit, quantile, robust_deviation, sampled};
use crate::Error;

/// A valve has settled within the first of these percentages of its goal. One that never rests may be up to the second away.
const SETTLED: (f64, f64) = (0.15, 1.5);
/// After a shutdown, and after whatever came before the log or in a gap of it, the flow needs this many lags to settle.
const RECOVERY: f64 = 5.0;
/// The share of the span over which the curve is smooth.
const STIFFNESS: f64 = 0.015;
const ROUNDS: usize = 4;
/// A row is an outlier beyond this many deviations, and beyond this share.
const OUTLIER: (f64, f64) = (4.0, 0.04);

/// How near its goal the valve has to be, in each part of the travel.
pub(super) struct Settling {
    limits: [f64; Self::BANDS],
    /// The same for the rows that make the curve. They are wider where a log has too few rows at rest.
    widened: [f64; Self::BANDS],
}

impl Settling {
    const BANDS: usize = 20;

    fn band(position: f64) -> usize {
        ((position / 100.0 * Self::BANDS as f64) as usize).min(Self::BANDS - 1)
    }

    /// From each row's position, and how far it has yet to go.
    pub fn new(rows: impl Iterator<Item = (f64, f64)>) -> Self {
        /// The share of a part's rows that is kept if the limits allow.
        const KEPT: f64 = 0.3;
        /// Rows that only pass through a part must not set its limit. None is more than this many times the whole log's.
        const LOOSEST: f64 = 2.0;
        let mut bands: [Vec<f64>; Self::BANDS] = Default::default();
        rows.for_each(|(position, unsettled)| bands[Self::band(position)].push(unsettled));
        let loosest =
            (LOOSEST * quantile(bands.iter().flatten().copied(), KEPT).unwrap_or(0.0)).clamp(SETTLED.0, SETTLED.1);
        let limits =
            bands.each_ref().map(|band| quantile(band.iter().copied(), KEPT).unwrap_or(0.0).clamp(SETTLED.0, loosest));
        Self { limits, widened: Self::widened(&bands, limits) }
    }

    /// Where the valve is seen in much of its travel only on its way, the calmer of those rows have to do.
    fn widened(bands: &[Vec<f64>; Self::BANDS], limits: [f64; Self::BANDS]) -> [f64; Self::BANDS] {
        /// A part of the travel, or a whole log, with under this share of its rows at rest is seen only in passing.
        const AT_REST: f64 = 0.2;
        /// The limits are widened if such parts have this share of all rows, and are most of those that have any.
        const IN_PASSING: f64 = 0.3;
        const KEPT: f64 = 0.8;
        let at_rest = |band: usize| bands[band].iter().filter(|&&unsettled| unsettled <= limits[band]).count() as f64;
        let all = bands.iter().map(Vec::len).sum::<usize>() as f64;
        let never_rests = (0..Self::BANDS).map(at_rest).sum::<f64>() < AT_REST * all;
        let is_passed = |band: usize| never_rests || at_rest(band) < AT_REST * bands[band].len() as f64;
        let passed = || (0..Self::BANDS).filter(|&band| is_passed(band));
        let has_many_rows = passed().map(|band| bands[band].len()).sum::<usize>() as f64 > IN_PASSING * all;
        if !has_many_rows || 2 * passed().count() <= bands.iter().filter(|band| !band.is_empty()).count() {
            return limits;
        }
        std::array::from_fn(|band| {
            quantile(bands[band].iter().copied(), KEPT).filter(|_| is_passed(band)).unwrap_or(0.0).max(limits[band])
        })
    }

    pub fn limit(&self, position: f64) -> f64 {
        self.limits[Self::band(position)]
    }
}

pub(super) struct Steady {
    /// Of each row.
    pub positions: Vec<f64>,
    pub is_rising: Vec<bool>,
    pub curve: Smooth,
    pub deviation: f64,
    pub seat: Seat,
    /// For each row, how far the valve had yet to go up; empty unless rows at which it was moving are used.
    pub ways_to_go: Vec<f32>,
}

/// The valve at each row.
struct Followed {
    positions: Vec<f64>,
    is_rising: Vec<bool>,
    ways_to_go: Vec<f32>,
}

/// Follows the valve through the log, and marks the rows at which its place is not settled or not known.
fn follow(rows: &mut Rows, estimate: &Estimate) -> Followed {
    let (mut follower, mut unsettled) =
        (Follower::new(estimate.motion, rows.gap), Vec::with_capacity(rows.signal.len()));
    let place = |row: usize| {
        let place = follower.follow(rows, row);
        unsettled.push((place.unsettled as f32, place.doubt as f32));
        (place.position, place.is_rising)
    };
    let (positions, is_rising): (Vec<f64>, _) = (0..rows.signal.len()).map(place).unzip();
    let flowing = sampled(unsettled.len()).filter(|&row| rows.flows(row));
    let settling = Settling::new(flowing.map(|row| (positions[row], f64::from(unsettled[row].0))));
    let way_to_go = |row: usize| {
        if unsettled[row].0 > settling.limit(positions[row]) as f32 {
            unsettled[row].0.copysign((rows.signal[row] - positions[row]) as f32)
        } else {
            0.0
        }
    };
    let ways_to_go = (0..positions.len()).filter(|_| settling.widened != settling.limits).map(way_to_go).collect();
    for ((fate, (unsettled, doubt)), &position) in rows.fates.iter_mut().zip(unsettled).zip(&positions) {
        let limit = settling.limit(position) as f32;
        *fate = match *fate {
            Fate::Used if unsettled > settling.widened[Settling::band(position)] as f32 => Fate::Transient,
            Fate::Used if doubt > limit => Fate::UnknownDirection,
            other => other,
        };
    }
    Followed { positions, is_rising, ways_to_go }
}

fn mark_recoveries(rows: &mut Rows, lag: f64) {
    let (mut until, mut before) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
    for (fate, &seconds) in rows.fates.iter_mut().zip(&rows.seconds) {
        if seconds - std::mem::replace(&mut before, seconds) > rows.gap {
            until = seconds + RECOVERY * lag;
        }
        match fate {
            Fate::Shutdown => until = seconds + RECOVERY * lag,
            Fate::Used if seconds < until => *fate = Fate::Transient,
            _ => {}
        }
    }
}

impl Steady {
    /// Settles the fate of every row.
    pub fn new(rows: &mut Rows, estimate: &Estimate, unit: ValueUnit) -> Result<Self, Error> {
        let Followed { positions, is_rising, ways_to_go } = follow(rows, estimate);
        let seat = Seat::new(rows, &positions, &is_rising, unit);
        mark_recoveries(rows, estimate.motion.lag);
        let flowing = |all: &mut dyn Iterator<Item = usize>| all.filter(|&row| rows.flows(row)).collect::<Vec<usize>>();
        let (all, sample) = (flowing(&mut (0..positions.len())), flowing(&mut sampled(positions.len())));
        let size = quantile(sample.iter().map(|&row| rows.value[row]), 0.9);
        let mut curve =
            Smooth::level(estimate.span, size.ok_or(Error::NoAnswer("the log has no steady stretch with a flow"))?);
        let (crowding, mut deviation) =
            (Crowding::new(estimate.span, all.iter().map(|&row| positions[row])), f64::INFINITY);
        for _ in 0..ROUNDS {
            let mut sums = curve.sums();
            for (position, value) in all.iter().map(|&row| (positions[row], rows.value[row])) {
                let weight = crowding.weight(position) * trust(curve.residual(position, value), deviation);
                sums.add(position, value, weight, curve.scale(position));
            }
            curve = sums.solve(STIFFNESS).0;
            let residuals = sample.iter().map(|&row| curve.residual(positions[row], rows.value[row]));
            deviation = robust_deviation(residuals).unwrap_or(0.0).max(LEAST_DEVIATION);
        }
        let limit = (OUTLIER.0 * deviation).max(OUTLIER.1);
        let outliers = all.into_iter().filter(|&row| curve.residual(positions[row], rows.value[row]).abs() > limit);
        outliers.for_each(|row| rows.fates[row] = Fate::Outlier);
        Ok(Self { positions, is_rising, curve, deviation, seat, ways_to_go })
    }
}
