//! The errors of one segment at all the places of its stretch, a vector of places at a time.
//!
//! Each place's error is rounded alike in any lane, and the squares are added in one order, so the result has the same
//! bits on any instructions.

use pulp::{Arch, Simd, WithSimd};
use valvefit_fitting::{Lanes, MOST_LANES, Polynomial};

/// So many sums fill the processor's pipeline.
const VECTORS_AT_ONCE: usize = 3;
/// A whole number of steps on any instructions.
const STRIDE: usize = VECTORS_AT_ONCE * MOST_LANES;
/// No sum of a series with smaller coefficients can overflow.
const LARGEST_COEFFICIENT: f64 = 1e300;

/// Three numbers for each place, as three rows in one allocation. The first row has the openings.
pub(super) struct Rows {
    count: usize,
    numbers: Vec<f64>,
}

impl Rows {
    pub fn new(count: usize) -> Self {
        Self { count, numbers: vec![0.0; 3 * (count + STRIDE)] }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn each(&self) -> [&[f64]; 3] {
        self.from(0).map(|row| &row[..self.count])
    }

    pub fn each_mut(&mut self) -> [&mut [f64]; 3] {
        let (first, rest) = self.numbers.split_at_mut(self.count + STRIDE);
        let (second, third) = rest.split_at_mut(self.count + STRIDE);
        [&mut first[..self.count], &mut second[..self.count], &mut third[..self.count]]
    }

    /// With the last place repeated, so that a step may reach beyond it.
    pub fn padded(mut self) -> Self {
        for row in self.numbers.chunks_exact_mut(self.count + STRIDE) {
            let (places, padding) = row.split_at_mut(self.count);
            padding.fill(places.last().copied().unwrap_or_default());
        }
        self
    }

    /// The rows from a place on, with their padding.
    #[inline(always)]
    fn from(&self, first: usize) -> [&[f64]; 3] {
        let (one, rest) = self.numbers.split_at(self.count + STRIDE);
        let (two, three) = rest.split_at(self.count + STRIDE);
        [&one[first..], &two[first..], &three[first..]]
    }
}

/// A polynomial, or its exponential.
#[derive(Clone, Copy)]
pub(super) struct Trial<'a> {
    coefficients: &'a [f64],
    centre: f64,
    scale: f64,
    is_exponential: bool,
}

/// The errors at the points of a table and of its guide.
pub(super) struct AtPoints {
    pub worst: f64,
    pub squares: f64,
}

impl<'a> Trial<'a> {
    /// `None` if its values could overflow.
    pub fn new(polynomial: &'a Polynomial, is_exponential: bool) -> Option<Self> {
        let ((low, high), coefficients) = (polynomial.interval(), polynomial.chebyshev()?);
        let (centre, scale) = ((low + high) * 0.5, 1.0 / ((high - low) * 0.5));
        let is_in_range = coefficients.iter().all(|coefficient| coefficient.abs() < LARGEST_COEFFICIENT);
        is_in_range.then_some(Self { coefficients, centre, scale, is_exponential })
    }

    /// Takes rows of openings, values and factors. `None` if an error is above `limit`.
    pub fn at_points(self, points: &Rows, limit: f64) -> Option<AtPoints> {
        Arch::new().dispatch(PointsRun { trial: self, points, limit })
    }

    /// Takes rows of openings and of lower and upper bounds. Gives the largest error, relative to the nearer bound.
    pub fn between_points(self, bounds: &Rows) -> f64 {
        Arch::new().dispatch(BetweenRun { trial: self, bounds })
    }

    #[inline(always)]
    fn values<S: Simd>(&self, simd: S, openings: &[S::f64s]) -> [Lanes<S>; VECTORS_AT_ONCE] {
        let mut t = [Lanes::splat(simd, 0.0); VECTORS_AT_ONCE];
        for (t, &opening) in t.iter_mut().zip(&openings[..VECTORS_AT_ONCE]) {
            *t = (Lanes::of_vector(simd, opening) - self.centre) * self.scale;
        }
        let mut values = Lanes::chebyshev(self.coefficients, t);
        if self.is_exponential {
            for value in &mut values {
                *value = value.exp();
            }
        }
        values
    }
}

#[inline(always)]
fn vectors<S: Simd>([first, second, third]: [&[f64]; 3]) -> [&[S::f64s]; 3] {
    [S::as_simd_f64s(first).0, S::as_simd_f64s(second).0, S::as_simd_f64s(third).0]
}

struct PointsRun<'a> {
    trial: Trial<'a>,
    points: &'a Rows,
    limit: f64,
}

impl WithSimd for PointsRun<'_> {
    type Output = Option<AtPoints>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        // Both ends are met, and are not judged.
        let ([openings, targets, factors], count) = (vectors::<S>(self.points.from(1)), self.points.count - 2);
        let (mut worst, mut squares) = (Lanes::splat(simd, 0.0), [0.0; STRIDE]);
        let sums = S::as_mut_simd_f64s(&mut squares).0;
        for first in (0..count.div_ceil(S::F64_LANES)).step_by(VECTORS_AT_ONCE) {
            for (vector, value) in (first..).zip(self.trial.values(simd, &openings[first..])) {
                let residual = value - Lanes::of_vector(simd, targets[vector]);
                let factor = Lanes::of_vector(simd, factors[vector]);
                let (error, sum) = ((residual * factor).abs(), &mut sums[vector % sums.len()]);
                worst = error.if_above(worst, error, worst);
                *sum = (Lanes::of_vector(simd, *sum) + error * error).vector();
            }
            if worst.largest() > self.limit {
                return None;
            }
        }
        let squares: f64 = squares.iter().sum();
        (!squares.is_nan()).then_some(AtPoints { worst: worst.largest(), squares })
    }
}

struct BetweenRun<'a> {
    trial: Trial<'a>,
    bounds: &'a Rows,
}

impl WithSimd for BetweenRun<'_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let ([openings, lows, highs], mut worst) = (vectors::<S>(self.bounds.from(0)), Lanes::splat(simd, 0.0));
        for first in (0..self.bounds.count.div_ceil(S::F64_LANES)).step_by(VECTORS_AT_ONCE) {
            for (vector, value) in (first..).zip(self.trial.values(simd, &openings[first..])) {
                let nearest =
                    value.max(Lanes::of_vector(simd, lows[vector])).min(Lanes::of_vector(simd, highs[vector]));
                let error = (value / nearest - 1.0).abs();
                worst = error.if_above(worst, error, worst);
            }
        }
        worst.largest()
    }
}

#[cfg(test)]
mod tests {
    use super::super::targets::Targets;
    use super::*;
    use crate::envelope::{gaps, worst_between};

    #[test]
    fn any_instructions_give_the_bits_of_one_lane_and_the_errors_of_the_definition() {
        let mut random = fastrand::Rng::with_seed(3);
        for count in 2..40 {
            let x: Vec<f64> = (0..count).map(|point| f64::from(point) + 0.5 * random.f64()).collect();
            let mut y: Vec<f64> = x.iter().map(|x| 1.0 + x + random.f64()).collect();
            y[0] *= f64::from(count % 3 != 0);
            let (gaps, is_exponential) = (gaps(&x, &y).unwrap(), count % 2 == 0);
            let Targets { points, between } = Targets::new(&x, &y, &gaps, 0.005).unwrap();
            let polynomial = Polynomial::from_chebyshev((x[0], x[x.len() - 1]), &[2.0, 1.5, random.f64()]).unwrap();
            let trial = Trial::new(&polynomial, is_exponential).unwrap();

            let errors = |instructions: Arch| {
                let at_points = instructions.dispatch(PointsRun { trial, points: &points, limit: f64::MAX }).unwrap();
                [at_points.worst, at_points.squares, instructions.dispatch(BetweenRun { trial, bounds: &between })]
            };
            assert_eq!(errors(Arch::new()), errors(Arch::Scalar));

            let value = |x: f64| if is_exponential { polynomial.value(x).exp() } else { polynomial.value(x) };
            let [openings, targets, factors] = points.each();
            let each = (0..points.count()).map(|i| ((value(openings[i]) - targets[i]) * factors[i]).abs());
            let (worst, squares) = (each.clone().fold(0.0, f64::max), each.map(|error| error * error).sum());
            let expected = [worst, squares, worst_between(&gaps, 0.0, &value).map_or(0.0, |worst| worst.0)];
            for (found, expected) in errors(Arch::new()).into_iter().zip(expected) {
                assert!((found - expected).abs() <= 1e-13 * (1.0 + expected), "{found} against {expected}");
            }
            assert!(trial.at_points(&points, 0.99 * worst).is_none());
        }
    }
}
