//! Values that a least-squares fit has to stay between.

use crate::Polynomial;

/// A fit is brought back inside a limit by this share of its width, so that rounding cannot put it out again.
const CLEARANCE: f64 = 1e-4;
/// Neighbouring limits are broken together, so at first only one in so many is looked at.
const FIRST_STRIDE: usize = 5;
/// So many values fill the processor's pipeline.
const JUDGED_AT_ONCE: usize = 8;

/// The least and the greatest value that a polynomial may have at one x.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Limit {
    x: f64,
    low: f64,
    high: f64,
}

impl Limit {
    /// `low` is below `high`.
    pub fn new(x: f64, low: f64, high: f64) -> Self {
        Self { x, low, high }
    }
}

/// A place where a polynomial is far outside its limits, and how far too high it is there. `None` if there is none at all.
pub(crate) fn far_outside(polynomial: &Polynomial, limits: &[Limit]) -> Option<(f64, f64)> {
    furthest_outside(polynomial, limits, FIRST_STRIDE).or_else(|| furthest_outside(polynomial, limits, 1))
}

/// Of every `stride`th limit, the one that is broken by the greatest share of its width.
fn furthest_outside(polynomial: &Polynomial, limits: &[Limit], stride: usize) -> Option<(f64, f64)> {
    let (mut furthest, mut found) = (0.0, None);
    for limits in limits.chunks(stride * JUDGED_AT_ONCE) {
        let limits: [&Limit; JUDGED_AT_ONCE] =
            std::array::from_fn(|i| &limits[(stride * (i + 1)).min(limits.len()) - 1]);
        for (&Limit { x, low, high }, value) in limits.into_iter().zip(polynomial.values(limits.map(|limit| limit.x))) {
            let (outside, width) = ((value - high).max(low - value), high - low);
            if outside > furthest * width {
                furthest = outside / width;
                found = Some((x, (outside + CLEARANCE * width).copysign(value - low)));
            }
        }
    }
    found
}
