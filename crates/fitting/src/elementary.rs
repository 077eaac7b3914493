//! The exponential and the logarithm in lanes, to a few units in the last place. The system's own take one number at a time.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

use pulp::{Arch, Simd, WithSimd};

use crate::lanes::{Plain, Real};

const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_BIAS: u64 = 1023;
/// 2⁵². A whole number that is added to it stands in the lowest bits of the sum.
const WHOLE: f64 = (1_u64 << MANTISSA_BITS) as f64;
/// ln 2 in two parts. The first has so few digits that its product with an exponent is exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// Within ±this, an exponential is a normal number.
const GREATEST_EXPONENT: f64 = 708.0;

/// 1/k!, as far as it matters within ±(ln 2)/2.
const EXPONENTIAL_SERIES: [f64; 14] = {
    let (mut terms, mut k) = ([1.0; 14], 1);
    while k < terms.len() {
        terms[k] = terms[k - 1] / k as f64;
        k += 1;
    }
    terms
};

/// 2/(2k + 1). With s = (m − 1)/(m + 1), ln m is the sum of these times s²ᵏ⁺¹.
const LOGARITHM_SERIES: [f64; 11] = {
    let (mut terms, mut k) = ([0.0; 11], 0);
    while k < terms.len() {
        terms[k] = 2.0 / (2 * k + 1) as f64;
        k += 1;
    }
    terms
};

impl<S: Simd> Plain<S> {
    /// The compiler makes vector instructions of this.
    #[inline(always)]
    fn with_bits(mut self, change: impl Fn(u64) -> u64) -> Self {
        for bits in pulp::bytemuck::cast_slice_mut::<_, u64>(std::slice::from_mut(&mut self.1)) {
            *bits = change(*bits);
        }
        self
    }

    #[inline(always)]
    fn power_series<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        let mut sum = self.of(coefficients[N - 1]);
        for k in (0..N - 1).rev() {
            sum = sum.mul_add(self, self.of(coefficients[k]));
        }
        sum
    }

    /// An argument beyond ±708 is taken as that.
    #[inline(always)]
    pub fn exp(self) -> Self {
        let argument = self.max(self.of(-GREATEST_EXPONENT)).min(self.of(GREATEST_EXPONENT));
        let offset = self.of(WHOLE + EXPONENT_BIAS as f64);
        let biased = argument.mul_add(self.of(LOG2_E), offset);
        let exponent = biased - offset;
        let rest = exponent.mul_sub_from(self.of(LN_2[1]), exponent.mul_sub_from(self.of(LN_2[0]), argument));
        rest.power_series(&EXPONENTIAL_SERIES) * biased.with_bits(|bits| bits << MANTISSA_BITS)
    }

    /// Of normal numbers above zero.
    #[inline(always)]
    pub fn ln(self) -> Self {
        // With this added, the exponent is that of a mantissa between √½ and √2.
        const SHIFT: u64 = 1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits();
        let biased = self.with_bits(|bits| bits.wrapping_add(SHIFT) >> MANTISSA_BITS | WHOLE.to_bits());
        let mantissa =
            self.with_bits(|bits| (bits.wrapping_add(SHIFT) & ((1 << MANTISSA_BITS) - 1)) + FRAC_1_SQRT_2.to_bits());
        let (exponent, s) = (biased - (WHOLE + EXPONENT_BIAS as f64), (mantissa - 1.0) / (mantissa + 1.0));
        let of_mantissa = s.mul_add((s * s).power_series(&LOGARITHM_SERIES), exponent * LN_2[1]);
        exponent.mul_add(self.of(LN_2[0]), of_mantissa)
    }
}

/// Replaces each number by its exponential.
pub fn exponentiate(numbers: &mut [f64]) {
    match numbers.iter().fold(true, |all, number| all & (number.abs() <= GREATEST_EXPONENT)) {
        true => Arch::new().dispatch(InPlace::<true>(numbers)),
        false => numbers.iter_mut().for_each(|number| *number = number.exp()),
    }
}

/// Replaces each number by its natural logarithm.
pub fn take_logarithms(numbers: &mut [f64]) {
    match numbers.iter().fold(true, |all, number| all & (f64::MIN_POSITIVE..=f64::MAX).contains(number)) {
        true => Arch::new().dispatch(InPlace::<false>(numbers)),
        false => numbers.iter_mut().for_each(|number| *number = number.ln()),
    }
}

struct InPlace<'a, const IS_EXPONENTIAL: bool>(&'a mut [f64]);

impl<const IS_EXPONENTIAL: bool> InPlace<'_, IS_EXPONENTIAL> {
    #[inline(always)]
    fn of<S: Simd>(lanes: Plain<S>) -> S::f64s {
        if IS_EXPONENTIAL { lanes.exp().1 } else { lanes.ln().1 }
    }
}

impl<const IS_EXPONENTIAL: bool> WithSimd for InPlace<'_, IS_EXPONENTIAL> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (vectors, rest) = S::as_mut_simd_f64s(self.0);
        for vector in vectors {
            *vector = Self::of(Plain(simd, *vector));
        }
        if !rest.is_empty() {
            simd.partial_store_f64s(rest, Self::of(Plain(simd, simd.partial_load_f64s(rest))));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Plain, exponentiate, take_logarithms};

    #[test]
    fn a_row_of_any_length_gets_the_bits_of_one_lane_and_the_systems_beyond_their_range() {
        for length in 0..20 {
            let row: Vec<f64> = (0..length).map(|place| 0.3 + f64::from(place)).collect();
            let (mut exponentials, mut logarithms) = (row.clone(), row.clone());
            exponentiate(&mut exponentials);
            take_logarithms(&mut logarithms);
            let alone = |&number: &f64| Plain::splat(pulp::Scalar, number);
            assert!(row.iter().map(|number| alone(number).exp().lane(0)).eq(exponentials));
            assert!(row.iter().map(|number| alone(number).ln().lane(0)).eq(logarithms));
        }
        let (mut exponentials, mut logarithms) = ([-800.0, 800.0], [0.0, 1e-320]);
        exponentiate(&mut exponentials);
        take_logarithms(&mut logarithms);
        assert_eq!((exponentials, logarithms), ([0.0, f64::INFINITY], [f64::NEG_INFINITY, 1e-320_f64.ln()]));
    }

    #[test]
    fn both_agree_with_the_systems() {
        let mut random = fastrand::Rng::with_seed(1);
        for trial in 0..20_000 {
            let argument = (2.0 * random.f64() - 1.0) * [1e-6, 1.0, 30.0, 700.0][trial % 4];
            let value = argument.exp();
            let [exp, ln] = [Plain::splat(pulp::Scalar, argument).exp(), Plain::splat(pulp::Scalar, value).ln()];
            assert!((exp.lane(0) / value - 1.0).abs() <= 2.0 * f64::EPSILON, "exp {argument}");
            assert!((ln.lane(0) - value.ln()).abs() <= 3.0 * f64::EPSILON * value.ln().abs(), "ln {value}");
        }
    }
}
