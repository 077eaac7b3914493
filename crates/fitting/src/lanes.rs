//! The two number types that the recurrence runs on. Each holds one value for each of several curves.
//!
//! Every operation is exactly rounded and acts on each lane alone, so a curve gets the same bits
//! whatever the instruction set and whichever curves share its vector.

use std::ops::{Add, Div, Mul, Sub};

use pulp::{Scalar, Simd};

/// The widest vectors hold so many numbers.
pub const MOST_LANES: usize = 8;

pub(crate) trait Ring: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T>> Ring for T {}

/// What a series is turned into powers in.
pub(crate) trait Fused: Ring {
    /// `a[0]·b[0] + a[1]·b[1] − less`
    #[inline(always)]
    fn products_less(a: [Self; 2], b: [Self; 2], less: Self) -> Self {
        a[0] * b[0] + a[1] * b[1] - less
    }
}

impl Fused for f64 {}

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
    /// The numbers of a vector.
    #[inline(always)]
    pub fn of_vector(simd: S, vector: S::f64s) -> Self {
        Self(simd, vector)
    }

    /// Its numbers as a vector.
    #[inline(always)]
    pub fn vector(self) -> S::f64s {
        self.1
    }

    /// Σ coefficients\[k\]·Tₖ(t) in each lane, by Clenshaw's summation. One vector's sum waits on its last step, so several
    /// are summed by turns.
    #[inline(always)]
    pub fn chebyshev<const N: usize>(coefficients: &[f64], t: [Self; N]) -> [Self; N] {
        let zero = t[0].of(0.0);
        let (mut near, mut far) = ([zero; N], [zero; N]);
        for &coefficient in coefficients[1..].iter().rev() {
            for i in 0..N {
                (near[i], far[i]) = (t[i] * 2.0 * near[i] + (zero.of(coefficient) - far[i]), near[i]);
            }
        }
        for i in 0..N {
            near[i] = t[i] * near[i] + (zero.of(coefficients[0]) - far[i]);
        }
        near
    }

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

    /// The greatest of the lanes, none of which is NaN.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.reduce_max_f64s(self.1)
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

/// The rounded sum, and what the rounding lost.
#[inline(always)]
fn exact_sum<S: Simd>(one: Plain<S>, other: Plain<S>) -> (Plain<S>, Plain<S>) {
    let sum = one + other;
    let taken = sum - one;
    (sum, (one - (sum - taken)) + (other - taken))
}

/// The same for a product.
#[inline(always)]
fn exact_product<S: Simd>(one: Plain<S>, other: Plain<S>) -> (Plain<S>, Plain<S>) {
    let product = one * other;
    (product, one.mul_add(other, Plain(one.0, one.0.neg_f64s(product.1))))
}

/// The low parts are gathered and added once, which saves a third of the operations.
impl<S: Simd> Fused for Double<S> {
    #[inline(always)]
    fn products_less(a: [Self; 2], b: [Self; 2], less: Self) -> Self {
        let (first, second) = (exact_product(a[0].high, b[0].high), exact_product(a[1].high, b[1].high));
        let both = exact_sum(first.0, second.0);
        let (sum, lost) = exact_sum(both.0, less.high.low() - less.high);
        let of_first = a[0].high.mul_add(b[0].low, a[0].low.mul_add(b[0].high, first.1));
        let of_second = a[1].high.mul_add(b[1].low, a[1].low.mul_add(b[1].high, second.1));
        Self::normalised(sum, (of_first + of_second) + ((both.1 - less.low) + lost))
    }
}

impl<S: Simd> Add for Double<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (sum, lost) = exact_sum(self.high, other.high);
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
        let (product, lost) = exact_product(self.high, other.high);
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
