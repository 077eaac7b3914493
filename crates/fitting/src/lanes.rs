//! The two number types that the recurrence runs on. Each holds one value for each of several curves.
//!
//! Every operation is exactly rounded and acts on each lane alone, so a curve gets the same bits
//! whatever the instruction set and whichever curves share its vector.

use std::ops::{Add, Div, Mul, Sub};

use pulp::{Scalar, Simd};

pub(crate) trait Ring: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> Ring for T {}

pub(crate) trait Real<S: Simd>: Ring {
    /// The growth of rounding error, in units of this type's precision, that still leaves the
    /// fitted values good to about 1e-13.
    const TOLERABLE_GROWTH: f64;

    fn new(value: Plain<S>) -> Self;
    fn high(self) -> Plain<S>;
    fn low(self) -> Plain<S>;
    /// `self·a + b`
    fn mul_add(self, a: Self, b: Self) -> Self;
    /// `b − self·a`
    fn mul_sub_from(self, a: Self, b: Self) -> Self;
    /// `1/self` in the lanes where `wanted` is above zero, and zero in the others.
    fn recip_where(self, wanted: Plain<S>) -> Self;
    fn root_of(value: Plain<S>) -> Self;
}

/// A field of none of these makes a struct start on a line of the cache. Vectors have no such alignment themselves, and one
/// that lies across two lines takes twice as long to load.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct CacheLine;

/// Lanes of `f64`.
#[derive(Debug, Clone, Copy)]
pub struct Plain<S: Simd>(pub(crate) S, pub(crate) S::f64s);

impl<S: Simd> Plain<S> {
    /// The same number in every lane.
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    /// The same number in every lane, on the instructions of `self`.
    #[inline(always)]
    pub fn of(self, value: f64) -> Self {
        Self::splat(self.0, value)
    }

    /// The number in one lane.
    #[inline(always)]
    pub fn lane(&self, index: usize) -> f64 {
        pulp::bytemuck::cast_slice(std::slice::from_ref(&self.1))[index]
    }

    /// Sets the number in one lane.
    #[inline(always)]
    pub fn set_lane(&mut self, index: usize, value: f64) {
        pulp::bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.1))[index] = value;
    }

    /// The greater in each lane.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f64s(self.1, other.1))
    }

    /// The lesser in each lane.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f64s(self.1, other.1))
    }

    /// The magnitude in each lane.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0, self.0.abs_f64s(self.1))
    }

    /// The root in each lane.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }

    /// `then` where `self` is above zero, `otherwise` elsewhere.
    #[inline(always)]
    pub fn if_positive(self, then: Self, otherwise: Self) -> Self {
        self.if_above(self.of(0.0), then, otherwise)
    }

    /// `then` where `self` is above `other`, `otherwise` elsewhere.
    #[inline(always)]
    pub fn if_above(self, other: Self, then: Self, otherwise: Self) -> Self {
        let mask = self.0.greater_than_f64s(self.1, other.1);
        Self(self.0, self.0.select_f64s(mask, then.1, otherwise.1))
    }
}

macro_rules! lane_operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $trait for Plain<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }

        impl<S: Simd> $trait<f64> for Plain<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.of(other))
            }
        }
    };
}

lane_operator!(Add, add, add_f64s);
lane_operator!(Sub, sub, sub_f64s);
lane_operator!(Mul, mul, mul_f64s);
lane_operator!(Div, div, div_f64s);

impl<S: Simd> Real<S> for Plain<S> {
    const TOLERABLE_GROWTH: f64 = 2e3;

    #[inline(always)]
    fn new(value: Self) -> Self {
        value
    }

    #[inline(always)]
    fn high(self) -> Self {
        self
    }

    #[inline(always)]
    fn low(self) -> Self {
        Self::splat(self.0, 0.0)
    }

    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.mul_add_f64s(self.1, a.1, b.1))
    }

    #[inline(always)]
    fn mul_sub_from(self, a: Self, b: Self) -> Self {
        Self(self.0, self.0.mul_add_f64s(self.0.neg_f64s(self.1), a.1, b.1))
    }

    #[inline(always)]
    fn recip_where(self, wanted: Self) -> Self {
        let recip = Self(self.0, self.0.div_f64s(self.0.splat_f64s(1.0), self.1));
        wanted.if_positive(recip, self.low())
    }

    #[inline(always)]
    fn root_of(value: Self) -> Self {
        value.sqrt()
    }
}

/// Lanes of double-double numbers: an unevaluated sum of two `f64`, good to about 32 digits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Double<S: Simd> {
    high: Plain<S>,
    low: Plain<S>,
}

/// One double-double number.
pub(crate) type Extended = Double<Scalar>;

impl Extended {
    pub fn from_parts(high: f64, low: f64) -> Self {
        Self { high: Plain(Scalar, high), low: Plain(Scalar, low) }
    }

    pub fn round(self) -> f64 {
        self.high.1
    }
}

impl From<f64> for Extended {
    fn from(value: f64) -> Self {
        Self::from_parts(value, 0.0)
    }
}

impl<S: Simd> Double<S> {
    #[inline(always)]
    fn normalised(high: Plain<S>, low: Plain<S>) -> Self {
        let sum = high + low;
        Self { high: sum, low: low - (sum - high) }
    }
}

impl<S: Simd> Add for Double<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let sum = self.high + other.high;
        let taken = sum - self.high;
        let lost = (self.high - (sum - taken)) + (other.high - taken);
        Self::normalised(sum, lost + (self.low + other.low))
    }
}

impl<S: Simd> Sub for Double<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        let zero = other.high.low();
        self + Self { high: zero - other.high, low: zero - other.low }
    }
}

impl<S: Simd> Mul for Double<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = self.high * other.high;
        let lost = self.high.mul_add(other.high, product.low() - product);
        Self::normalised(product, self.high.mul_add(other.low, self.low.mul_add(other.high, lost)))
    }
}

impl<S: Simd> Real<S> for Double<S> {
    const TOLERABLE_GROWTH: f64 = 1e12;

    #[inline(always)]
    fn new(value: Plain<S>) -> Self {
        Self { high: value, low: value.low() }
    }

    #[inline(always)]
    fn high(self) -> Plain<S> {
        self.high
    }

    #[inline(always)]
    fn low(self) -> Plain<S> {
        self.low
    }

    #[inline(always)]
    fn mul_add(self, a: Self, b: Self) -> Self {
        self * a + b
    }

    #[inline(always)]
    fn mul_sub_from(self, a: Self, b: Self) -> Self {
        b - self * a
    }

    #[inline(always)]
    fn recip_where(self, wanted: Plain<S>) -> Self {
        let guess = Self::new(self.high.recip_where(wanted));
        let one = Self::new(Plain::splat(wanted.0, 1.0));
        guess.mul_add(self.mul_sub_from(guess, one), guess)
    }

    #[inline(always)]
    fn root_of(value: Plain<S>) -> Self {
        let root = value.sqrt();
        Self::normalised(root, root.mul_sub_from(root, value) * (root + root).recip_where(root))
    }
}
