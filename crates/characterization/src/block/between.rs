//! The errors of a vector of models between their points, as the `envelope` module defines them.

use pulp::Simd;
use valvefit_fitting::Lanes;

use super::shape::{Places, Shape};
use crate::accuracy::ROUNDING;
use crate::envelope::SHARES;

/// The largest error of each lane, and its opening.
pub(super) struct Worst<S: Simd> {
    error: Lanes<S>,
    opening: Lanes<S>,
}

impl<S: Simd> Worst<S> {
    #[inline(always)]
    pub fn of_lane(&self, lane: usize) -> Option<(f64, f64)> {
        Some((self.error.lane(lane), self.opening.lane(lane))).filter(|&(error, _)| error > ROUNDING)
    }
}

/// The slopes of PCHIP through the values, and through the logarithms of the open ones.
pub(super) struct Envelope<S: Simd> {
    slopes: Vec<Lanes<S>>,
    log_slopes: Vec<Lanes<S>>,
}

/// The slope of the parabola through three points, limited so that the end piece stays monotone.
#[inline(always)]
fn end_slope<S: Simd>([chord, next]: [Lanes<S>; 2], [width, next_width]: [f64; 2]) -> Lanes<S> {
    let slope = (chord * (2.0 * width + next_width) - next * width) / (width + next_width);
    let limited = slope.abs().if_above(chord.abs() * 3.0, chord * 3.0, slope);
    (slope * chord).if_positive(limited, chord.of(0.0))
}

/// Fritsch and Butland's, as `Pchip` has them.
#[inline(always)]
fn find_slopes<S: Simd>(values: &[Lanes<S>], widths: &[f64], slopes: &mut Vec<Lanes<S>>) {
    let (last, zero) = (widths.len(), values[0].of(0.0));
    slopes.resize(last + 1, zero);
    let mut left = (values[1] - values[0]) / widths[0];
    for point in 1..last {
        let (left_width, right_width) = (widths[point - 1], widths[point]);
        let right = (values[point + 1] - values[point]) / right_width;
        let (a, b, product) = (2.0 * right_width + left_width, right_width + 2.0 * left_width, left * right);
        slopes[point] = product.if_positive(product * (a + b) / (right * a + left * b), zero);
        if point == 1 {
            slopes[0] = end_slope([left, right], [left_width, right_width]);
        }
        if point + 1 == last {
            slopes[last] = end_slope([right, left], [right_width, left_width]);
        }
        left = right;
    }
}

/// One piece of PCHIP, in ascending powers of the share of its gap.
struct Piece<S: Simd>([Lanes<S>; 4]);

impl<S: Simd> Piece<S> {
    #[inline(always)]
    fn new(values: &[Lanes<S>], slopes: &[Lanes<S>], gap: usize, width: f64) -> Self {
        let (rise, left, right) = (values[gap + 1] - values[gap], slopes[gap] * width, slopes[gap + 1] * width);
        Self([values[gap], left, rise * 3.0 - left * 2.0 - right, left + right - rise * 2.0])
    }

    #[inline(always)]
    fn at(&self, share: f64) -> Lanes<S> {
        let [c0, c1, c2, c3] = self.0;
        c0 + (c1 + (c2 + c3 * share) * share) * share
    }
}

impl<S: Simd> Envelope<S> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { slopes: Vec::new(), log_slopes: Vec::new() }
    }

    /// Takes the tables' values, the logarithms of the open ones, and the models' values between those.
    #[inline(always)]
    pub fn worst(&mut self, shape: &Shape, places: &Places, [values, logs, fitted]: [&[Lanes<S>]; 3]) -> Worst<S> {
        find_slopes(values, &places.widths, &mut self.slopes);
        find_slopes(logs, &places.widths[shape.shut..], &mut self.log_slopes);
        let mut worst = Worst { error: values[0].of(ROUNDING), opening: values[0].of(0.0) };
        let openings = places.openings[values.len()..].chunks_exact(SHARES.len());
        for (open_gap, (fitted, openings)) in fitted.chunks_exact(SHARES.len()).zip(openings).enumerate() {
            let gap = shape.shut + open_gap;
            let cubic = Piece::new(values, &self.slopes, gap, places.widths[gap]);
            let rise = values[gap + 1] - values[gap];
            // The third curve costs the most, and can only lessen the error. This is above zero where that may be the worst.
            let (mut excesses, mut greatest) = ([rise; SHARES.len()], rise.of(0.0));
            let (over, under) = (worst.error + 1.0, rise.of(1.0) - worst.error);
            for ((&share, &fitted), excess) in SHARES.iter().zip(fitted).zip(&mut excesses) {
                let (line, pchip) = (values[gap] + rise * share, cubic.at(share));
                *excess = (fitted - line.max(pchip) * over).max(line.min(pchip) * under - fitted);
                greatest = excess.if_above(greatest, *excess, greatest);
            }
            if greatest.largest() <= 0.0 {
                continue;
            }
            let log_cubic = Piece::new(logs, &self.log_slopes, open_gap, places.widths[gap]);
            for (((&share, &fitted), &opening), excess) in SHARES.iter().zip(fitted).zip(openings).zip(excesses) {
                let (line, pchip, log_pchip) = (values[gap] + rise * share, cubic.at(share), log_cubic.at(share).exp());
                let nearest = fitted.max(line.min(pchip).min(log_pchip)).min(line.max(pchip).max(log_pchip));
                // A lane that would have passed over this place does so beside any neighbour.
                let error = excess.if_positive((fitted / nearest - 1.0).abs(), rise.of(0.0));
                worst.opening = error.if_above(worst.error, error.of(opening), worst.opening);
                worst.error = error.if_above(worst.error, error, worst.error);
            }
        }
        worst
    }
}
