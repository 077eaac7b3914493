//! Finding the band that a formula passes furthest, a vector of bands at a time. Most of the time of a minimax fit, and
//! of one within limits, goes here.

use pulp::{Arch, Simd, WithSimd};

use crate::lanes::{MOST_LANES, Plain};

/// So many sums fill the processor's pipeline.
const VECTORS_AT_ONCE: usize = 2;

/// With the last number repeated up to a whole number of steps of the scan. Of equal bands the first is found.
pub(crate) fn padded(numbers: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
    let length = numbers.len().next_multiple_of(VECTORS_AT_ONCE * MOST_LANES);
    let mut all = Vec::with_capacity(length);
    all.extend(numbers);
    all.resize(length, all.last().copied().unwrap_or_default());
    all
}

/// Its rows are [`padded`].
pub(crate) struct BandScan<'a> {
    /// Of the Chebyshev series.
    pub coefficients: &'a [f64],
    pub exponent: f64,
    pub t: &'a [f64],
    /// For a formula that is zero at x = 0: what its series is multiplied by, or what its exponent is.
    pub factors: Option<&'a Vec<f64>>,
    /// The logarithms of the lower and the upper edges if the formula is exponential, and else their reciprocals.
    pub edges: &'a [Vec<f64>; 2],
    pub is_exponential: bool,
    /// A band that is passed by no more than this is met.
    pub floor: f64,
}

impl BandScan<'_> {
    /// The band, and whether it is its upper edge that is passed.
    pub fn furthest(self) -> Option<(usize, bool)> {
        Arch::new().dispatch(self)
    }
}

impl WithSimd for BandScan<'_> {
    type Output = Option<(usize, bool)>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let (zero, one) = (Plain::splat(simd, 0.0), Plain::splat(simd, 1.0));
        let [all_t, lows, highs] = [self.t, &self.edges[0], &self.edges[1]].map(|row| S::as_simd_f64s(row).0);
        let factors = S::as_simd_f64s(self.factors.map_or(&[][..], Vec::as_slice)).0;
        // A place is twice the number of a vector, and one more for the upper edge.
        let (mut worst, mut place) = (zero.of(self.floor), zero);
        for (step, t) in all_t.as_chunks::<VECTORS_AT_ONCE>().0.iter().enumerate() {
            let sums = Plain::chebyshev(self.coefficients, [Plain(simd, t[0]), Plain(simd, t[1])]);
            for (vector, sum) in (VECTORS_AT_ONCE * step..).zip(sums) {
                let (low, high) = (Plain(simd, lows[vector]), Plain(simd, highs[vector]));
                let value = match factors.get(vector) {
                    Some(&logarithm) if self.is_exponential => sum + Plain(simd, logarithm) * self.exponent,
                    Some(&share) => sum * Plain(simd, share),
                    None => sum,
                };
                let (under, over) = if self.is_exponential {
                    (low - value, value - high)
                } else {
                    (one - value * low, value * high - one)
                };
                let (excess, here) =
                    (over.if_above(under, over, under), over.if_above(under, one, zero) + 2.0 * vector as f64);
                (worst, place) = (excess.if_above(worst, excess, worst), excess.if_above(worst, here, place));
            }
        }
        let (mut furthest, mut found) = (self.floor, None);
        for lane in 0..S::F64_LANES {
            let (excess, place) = (worst.lane(lane), place.lane(lane) as usize);
            let edge = (place / 2 * S::F64_LANES + lane, place % 2 == 1);
            if excess > furthest || (excess == furthest && found.is_some_and(|known| edge < known)) {
                (furthest, found) = (excess, Some(edge));
            }
        }
        found
    }
}
