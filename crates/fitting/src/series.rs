//! Chebyshev series on [−1, 1]: the form in which polynomials are stored and combined.

use crate::MAX_TERMS;
use crate::lanes::{Fused, Ring};

/// The range of x that maps to t in [−1, 1].
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    #[inline]
    pub fn centre(self) -> f64 {
        (self.low + self.high) * 0.5
    }

    #[inline]
    pub fn reach(self) -> f64 {
        (self.high - self.low) * 0.5
    }

    /// dt/dx, rounded as the recurrence rounds it.
    #[inline]
    pub fn scale(self) -> f64 {
        if self.reach() > 0.0 { 1.0 / self.reach() } else { 0.0 }
    }

    #[inline]
    pub fn t(self, x: f64) -> f64 {
        (x - self.centre()) * self.scale()
    }

    pub fn x(self, t: f64) -> f64 {
        (self.centre() + t * self.reach()).clamp(self.low, self.high)
    }
}

/// Clenshaw's summation of [`Series::from_recurrence`] on series, for numbers or for lanes of them.
/// It leaves the sum in `rows[0][..len]`.
#[inline(always)]
pub(crate) fn sum_in_chebyshev<T: Ring>(
    rows: &mut [[T; MAX_TERMS + 1]; 2],
    len: usize,
    [zero, half]: [T; 2],
    term: impl Fn(usize) -> [T; 3],
) {
    let [even, odd] = rows;
    for j in 0..=len {
        (even[j], odd[j]) = (zero, zero);
    }
    let mut beta = zero;
    for k in (0..len).rev() {
        let (next, last) = if k % 2 == 0 { (&mut *even, &*odd) } else { (&mut *odd, &*even) };
        let [alpha, own_beta, coefficient] = term(k);
        next[0] = half * last[1] - alpha * last[0] - beta * next[0] + coefficient;
        let mut below = last[0] + last[0];
        for j in 1..(len - k).min(MAX_TERMS) {
            next[j] = half * (below + last[j + 1]) - alpha * last[j] - beta * next[j];
            below = last[j];
        }
        beta = own_beta;
    }
}

/// Clenshaw's summation of [`Series::powers`], likewise. The first `len` places of both rows must be zero.
#[inline(always)]
pub(crate) fn sum_in_powers<T: Fused>(
    rows: &mut [[T; MAX_TERMS]; 2],
    len: usize,
    [offset, slope]: [T; 2],
    coefficient: impl Fn(usize) -> T,
) {
    let ([even, odd], doubled) = (rows, (offset + offset, slope + slope));
    for k in (0..len).rev() {
        let (next, last) = if k % 2 == 0 { (&mut *even, &*odd) } else { (&mut *odd, &*even) };
        let (offset, slope) = if k == 0 { (offset, slope) } else { doubled };
        next[0] = offset * last[0] - next[0] + coefficient(k);
        for j in 1..len - k {
            next[j] = T::products_less([offset, slope], [last[j], last[j - 1]], next[j]);
        }
    }
}

/// Coefficients beyond `len` are zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Series {
    len: usize,
    c: [f64; MAX_TERMS],
}

impl Series {
    pub const ZERO: Self = Self { len: 1, c: [0.0; MAX_TERMS] };

    /// Takes 1 to 21 coefficients.
    pub fn new(coefficients: &[f64]) -> Self {
        let mut series = Self { len: coefficients.len(), ..Self::ZERO };
        series.c[..series.len].copy_from_slice(coefficients);
        series
    }

    /// Σ powers\[k\]·(offset + slope·t)ᵏ
    pub fn from_powers(powers: &[f64], offset: f64, slope: f64) -> Self {
        let mut series = Self::new(&powers[powers.len() - 1..]);
        for &power in powers.iter().rev().skip(1) {
            series.multiply(offset, slope);
            series.c[0] += power;
        }
        series
    }

    /// Σ cₖ·Qₖ for the monic polynomials of a recurrence; `term(k)` is αₖ, βₖ and cₖ.
    #[inline]
    pub fn from_recurrence(len: usize, term: impl Fn(usize) -> [f64; 3]) -> Self {
        let mut rows = [[0.0; MAX_TERMS + 1]; 2];
        sum_in_chebyshev(&mut rows, len, [0.0, 0.5], term);
        Self { len, c: std::array::from_fn(|j| rows[0][j]) }
    }

    #[inline]
    pub fn coefficients(&self) -> &[f64] {
        &self.c[..self.len]
    }

    #[inline]
    pub fn value(&self, t: f64) -> f64 {
        self.values([t])[0]
    }

    #[inline]
    pub fn values<const N: usize>(&self, t: [f64; N]) -> [f64; N] {
        let (mut near, mut far) = ([0.0; N], [0.0; N]);
        for &c in self.c[1..self.len].iter().rev() {
            (near, far) = (std::array::from_fn(|i| 2.0 * t[i] * near[i] + (c - far[i])), near);
        }
        std::array::from_fn(|i| t[i] * near[i] + (self.c[0] - far[i]))
    }

    #[inline]
    pub fn derivative(&self) -> Self {
        self.derivative_times(1.0)
    }

    /// The factor is ±1.
    #[inline]
    pub fn derivative_times(&self, sign: f64) -> Self {
        let mut slope = Self { len: (self.len - 1).max(1), ..Self::ZERO };
        let (mut near, mut far) = (0.0, 0.0);
        for k in (1..self.len).rev() {
            (near, far) = (far + 2.0 * sign * k as f64 * self.c[k], near);
            slope.c[k - 1] = near;
        }
        slope.c[0] *= 0.5;
        slope
    }

    /// Multiplies by offset + slope·t. The series has at most 20 terms.
    pub fn multiply(&mut self, offset: f64, slope: f64) {
        let mut below = 0.0;
        for k in 0..=self.len {
            let here = self.c[k];
            let above = self.c.get(k + 1).copied().unwrap_or(0.0);
            self.c[k] = offset * here + 0.5 * slope * (below + above);
            below = if k == 0 { 2.0 * here } else { here };
        }
        self.len += 1;
    }

    /// The quotient by 1 + t. The remainder, which is the value at −1, is dropped.
    pub fn over_one_plus_t(&self) -> Self {
        let mut quotient = Self { len: (self.len - 1).max(1), ..Self::ZERO };
        let (mut near, mut far) = (0.0, 0.0);
        for k in (1..self.len).rev() {
            (near, far) = (2.0 * (self.c[k] - near) - far, near);
            quotient.c[k - 1] = near;
        }
        quotient.c[0] *= 0.5;
        quotient
    }

    /// The series in −t.
    pub fn mirrored(&self) -> Self {
        Self { len: self.len, c: std::array::from_fn(|k| if k % 2 == 0 { self.c[k] } else { -self.c[k] }) }
    }

    /// `self·own + other·theirs`
    pub fn blend(&self, own: f64, other: &Self, theirs: f64) -> Self {
        Self { len: self.len.max(other.len), c: std::array::from_fn(|k| self.c[k] * own + other.c[k] * theirs) }
    }

    pub fn scaled(&self, factor: f64) -> Self {
        Self { len: self.len, c: self.c.map(|c| c * factor) }
    }

    /// An upper bound on the magnitude over [−1, 1].
    pub fn bound(&self) -> f64 {
        self.coefficients().iter().map(|c| c.abs()).sum()
    }

    /// Ascending powers of u, where t = offset + slope·u.
    pub fn powers<T: Fused + From<f64>>(&self, offset: T, slope: T) -> [T; MAX_TERMS] {
        let mut rows = [[T::from(0.0); MAX_TERMS]; 2];
        sum_in_powers(&mut rows, self.len, [offset, slope], |k| T::from(self.c[k]));
        rows[0]
    }
}
