//! What the class of each of a vector of tables goes by, as the `classify` module defines it.

use pulp::Simd;
use valvefit_fitting::Lanes;

use super::shape::{Places, Shape};
use crate::classify::{Distances, GREATEST_LOG_RANGEABILITY, Profile};

/// The figures of a [`Profile`], for each lane.
pub(super) struct Profiles<S: Simd>([Lanes<S>; 8]);

impl<S: Simd> Profiles<S> {
    #[inline(always)]
    pub fn of_lane(&self, lane: usize) -> Profile {
        let [half_travel, bulge, linear, equal_percentage, quick_opening, law_rangeability, smallest, lowest] =
            self.0.each_ref().map(|lanes| lanes.lane(lane));
        let distances = Distances { linear, equal_percentage, quick_opening };
        Profile { half_travel, bulge, distances, law_rangeability, smallest, lowest }
    }
}

/// `logs` are those of the open values.
#[inline(always)]
pub(super) fn profiles<S: Simd>(shape: &Shape, places: &Places, values: &[Lanes<S>], logs: &[Lanes<S>]) -> Profiles<S> {
    let (full, log_of_full) = (values[values.len() - 1], logs[logs.len() - 1]);
    let (zero, one) = (full.of(0.0), full.of(1.0));
    let (mut before, mut half_travel, mut area, mut smallest) = ((0.0, zero), zero.of(0.5), zero, one);
    // The sums of the least-squares leakage and of the least-squares logarithm of the rangeability.
    let (mut line, mut exponential) = ((zero, f64::MIN_POSITIVE), (zero, f64::MIN_POSITIVE));
    for (point, (&h, &value)) in places.travel.iter().zip(values).enumerate() {
        let phi = value / full;
        if before.0 < 0.5 && h >= 0.5 {
            half_travel = before.1 + (phi - before.1) * (0.5 - before.0) / (h - before.0);
        }
        area = area + (phi + before.1) * (0.5 * (h - before.0));
        before = (h, phi);
        line = (line.0 + (phi - h) * (1.0 - h), line.1 + (1.0 - h) * (1.0 - h));
        if let Some(open_point) = point.checked_sub(shape.shut) {
            let log = logs[open_point] - log_of_full;
            exponential = (exponential.0 + log * (h - 1.0), exponential.1 + (1.0 - h) * (1.0 - h));
            smallest = smallest.min(phi);
        }
    }
    let leakage = (line.0 / line.1).max(zero).min(one);
    let log_rangeability = (exponential.0 / exponential.1).max(zero).min(zero.of(GREATEST_LOG_RANGEABILITY));
    let mut squares = [zero; 3];
    for (point, (&h, &value)) in places.travel.iter().zip(values).enumerate() {
        let shuts_tight = point < shape.shut && h == 0.0;
        let growth = if shuts_tight { zero } else { (log_rangeability * (h - 1.0)).exp() };
        let (phi, laws) = (value / full, [leakage + (one - leakage) * h, growth, zero.of(h.max(0.0).sqrt())]);
        for (sum, law) in squares.iter_mut().zip(laws) {
            *sum = *sum + (phi - law) * (phi - law);
        }
    }
    for sum in &mut squares {
        *sum = (*sum / values.len() as f64).sqrt();
    }
    let ([linear, equal_percentage, quick_opening], lowest) = (squares, if shape.shut > 0 { zero } else { smallest });
    Profiles([
        half_travel,
        area - 0.5,
        linear,
        equal_percentage,
        quick_opening,
        log_rangeability.exp(),
        smallest,
        lowest,
    ])
}
