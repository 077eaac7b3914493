//! The shortest decimal coefficients that still stand for a polynomial.

use crate::series::Series;
use crate::{MAX_TERMS, Monotone, Polynomial};

/// Plain powers of x are given up for a scaled variable once they cancel by more than this factor.
const MOST_CANCELLATION: f64 = 3e3;

/// A relative allowance is measured against at least this share of the polynomial's size,
/// since no rounding keeps relative accuracy at a zero.
const RELATIVE_FLOOR: f64 = 1e-7;

/// How far a rounded polynomial may stray from the exact one, at any x in its interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Allowance {
    /// This share of the value.
    Relative(f64),
    /// This much in y.
    Absolute(f64),
}

/// A polynomial as Σ cₖ·uᵏ with u = (x − centre)/scale, times x if it passes through the origin.
/// Every number is a short decimal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rounded {
    centre: f64,
    scale: f64,
    times_x: bool,
    len: usize,
    coefficients: [f64; MAX_TERMS],
    faithful: bool,
}

impl Rounded {
    /// The centre and scale of u, or `None` when u is x itself.
    pub fn variable(&self) -> Option<(f64, f64)> {
        (self.centre != 0.0 || self.scale != 1.0).then_some((self.centre, self.scale))
    }

    /// Whether the sum is multiplied by x.
    pub fn times_x(&self) -> bool {
        self.times_x
    }

    /// c₀, c₁, … A term too small to matter is zero.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients[..self.len]
    }

    /// False if even 17 digits do not meet the allowance, as with a fit that swings wildly between its points.
    pub fn is_faithful(&self) -> bool {
        self.faithful
    }
}

const POWERS_OF_TEN: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut k = 1;
    while k < powers.len() {
        powers[k] = powers[k - 1] * 10.0;
        k += 1;
    }
    powers
};

const LOG10_OF_2_IN_4096THS: i32 = 1233;

/// The power of ten of the leading digit.
fn magnitude(value: f64) -> i32 {
    const LARGEST: f64 = POWERS_OF_TEN[POWERS_OF_TEN.len() - 1];
    // The binary exponent gives it to within one, far sooner than a logarithm does.
    let binary = (value.abs().to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i32 - (f64::MAX_EXP - 1);
    let guess = (binary * LOG10_OF_2_IN_4096THS) >> 12;
    match value.abs() {
        0.0 => 0,
        size @ 1.0..LARGEST => guess + i32::from(size >= POWERS_OF_TEN[(guess + 1) as usize]),
        size @ 1e-21..1.0 => guess + i32::from(size * POWERS_OF_TEN[(-guess - 1) as usize] >= 1.0),
        size => size.log10().floor() as i32,
    }
}

/// The nearest number that has `digits` significant digits.
fn round(value: f64, magnitude: i32, digits: i32) -> f64 {
    // Adding and taking away 1.5·2⁵² rounds to a whole number without a library call.
    let whole = |number: f64| (number + 6_755_399_441_055_744.0) - 6_755_399_441_055_744.0;
    let places = digits - 1 - magnitude;
    match POWERS_OF_TEN.get(places.unsigned_abs() as usize) {
        _ if digits > 15 => value,
        Some(power) if places >= 0 => whole(value * power) / power,
        Some(power) => whole(value / power) * power,
        None => format!("{value:.*e}", digits.max(1) as usize - 1).parse().unwrap_or(value),
    }
}

impl Polynomial {
    /// Rounds the coefficients to the fewest significant digits that stay within `allowance` and
    /// keep `shape`, both proved over the whole interval.
    ///
    /// Plain powers of x are used unless they cancel badly; then the variable is centred and scaled.
    pub fn rounded(&self, allowance: Allowance, shape: Option<&Monotone>) -> Rounded {
        let rounding = Rounding::new(self, allowance, shape);
        if let Some(plain) = rounding.shortest(0.0, 1.0, true).filter(|rounded| rounded.faithful) {
            return plain;
        }
        let (centre, reach) = (self.interval.centre(), self.interval.reach().max(f64::MIN_POSITIVE));
        let digits = magnitude(centre) - magnitude(reach) + 2;
        let centre = if digits > 0 { round(centre, magnitude(centre), digits) } else { 0.0 };
        let scale = round(reach, magnitude(reach), 2);
        rounding.shortest(centre, scale, false).unwrap_or_else(|| rounding.exact(centre, scale))
    }

    /// The same in plain powers of x, however they cancel; `None` if no number of digits will do.
    pub(crate) fn rounded_in_powers(&self, allowance: Allowance, shape: Option<&Monotone>) -> Option<Rounded> {
        Rounding::new(self, allowance, shape).shortest(0.0, 1.0, false)
    }
}

struct Rounding<'a> {
    polynomial: &'a Polynomial,
    shape: Option<&'a Monotone>,
    /// The error may reach `share`·polynomial + `floor`.
    share: f64,
    floor: f64,
    /// The least that this comes to anywhere.
    tightest: f64,
}

impl<'a> Rounding<'a> {
    fn new(polynomial: &'a Polynomial, allowance: Allowance, shape: Option<&'a Monotone>) -> Self {
        let series = &polynomial.series;
        let ends = series.value(-1.0).min(series.value(1.0));
        let (share, floor) = match allowance {
            Allowance::Absolute(error) if polynomial.through_origin => {
                (0.0, error / polynomial.interval.low.abs().max(polynomial.interval.high.abs()))
            }
            Allowance::Absolute(error) => (0.0, error),
            Allowance::Relative(share) => {
                let floor = RELATIVE_FLOOR * series.bound();
                match shape {
                    Some(_) if ends > 0.0 => (share, share * (floor - ends).max(0.0)),
                    _ if series.stays_above(-0.5 * floor) => (share, share * floor),
                    _ => (0.0, share * floor),
                }
            }
        };
        Self { polynomial, shape, share, floor, tightest: share * ends + floor }
    }

    #[inline]
    fn exact(&self, centre: f64, scale: f64) -> Rounded {
        let Polynomial { interval, through_origin, series } = self.polynomial;
        let coefficients = series.powers(interval.t(centre), scale * interval.scale());
        Rounded {
            centre,
            scale,
            times_x: *through_origin,
            len: series.coefficients().len(),
            coefficients,
            faithful: false,
        }
    }

    fn shortest(&self, centre: f64, scale: f64, picky: bool) -> Option<Rounded> {
        let Polynomial { interval, series, .. } = self.polynomial;
        let exact = self.exact(centre, scale);
        let (offset, slope) = ((interval.centre() - centre) / scale, interval.reach() / scale);
        let (mut sizes, mut power) = ([0.0; MAX_TERMS], 1.0);
        for (size, c) in sizes.iter_mut().zip(exact.coefficients()) {
            *size = c.abs() * power;
            power *= offset.abs() + slope;
        }
        let total: f64 = sizes[..exact.len].iter().sum();
        if !total.is_finite() || (picky && total > MOST_CANCELLATION * series.bound()) {
            return None;
        }
        let mut magnitudes = [0; MAX_TERMS];
        magnitudes.iter_mut().zip(exact.coefficients()).for_each(|(m, &c)| *m = magnitude(c));
        let probes = [-1.0, 1.0].map(|t| (offset + slope * t, series.value(t)));
        let mut trial = Rounded { faithful: true, ..exact };
        for digits in 3..=16 {
            // Terms below the last digit of the sum's smallest value are dropped.
            let negligible = 0.2 * self.tightest / POWERS_OF_TEN[(digits as usize).saturating_sub(7)];
            for k in 0..exact.len {
                let kept = sizes[k] > negligible;
                trial.coefficients[k] = if kept { round(exact.coefficients[k], magnitudes[k], digits) } else { 0.0 };
            }
            let near = probes.iter().all(|&(u, value)| {
                let sum = trial.coefficients().iter().rev().fold(0.0, |sum, c| sum * u + c);
                (sum - value).abs() <= self.share * value + self.floor
            });
            if near && self.accepts(Series::from_powers(trial.coefficients(), offset, slope), total) {
                return Some(trial);
            }
        }
        None
    }

    /// `total` is the sum of the terms' sizes, which bounds the rounding in evaluating them.
    fn accepts(&self, series: Series, total: f64) -> bool {
        let exact = &self.polynomial.series;
        let floor = 4.0 * f64::EPSILON * total - self.floor;
        exact.blend(1.0 + self.share, &series, -1.0).stays_above(floor)
            && exact.blend(self.share - 1.0, &series, 1.0).stays_above(floor)
            && self.shape.is_none_or(|shape| shape.holds(&Polynomial { series, ..*self.polynomial }))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_magnitude_is_that_of_scientific_notation() {
        for power in -40..40 {
            for digits in ["1.0001", "1.25", "2", "5.1", "-9.9999"] {
                assert_eq!(super::magnitude(format!("{digits}e{power}").parse().unwrap()), power, "{digits}e{power}");
            }
        }
    }
}
