use crate::series::{Interval, Series};
use crate::{Error, MAX_TERMS, Polynomial};

/// One orthogonal polynomial of a curve; the symbols are those of the `recurrence` module.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Term {
    pub alpha: f64,
    pub beta: f64,
    pub coefficient: f64,
    pub norm: f64,
    /// Σwr² and the largest √w·|r| once this term is included.
    pub squares: f64,
    pub worst: f64,
}

/// A curve's least-squares fits of every degree up to some limit, from one pass of a [`Kernel`](crate::Kernel).
///
/// The methods speak of the highest degree; [`Expansion::truncated`] gives a lower one.
#[derive(Debug, Clone, Copy)]
pub struct Expansion<'a> {
    pub(crate) interval: Interval,
    pub(crate) through_origin: bool,
    /// Never empty.
    pub(crate) terms: &'a [Term],
}

impl Expansion<'_> {
    /// The degree.
    #[inline]
    pub fn degree(&self) -> usize {
        self.terms.len() - 1 + usize::from(self.through_origin)
    }

    /// The fit of a lower degree, or `None` if this expansion does not hold it.
    #[inline]
    pub fn truncated(&self, degree: usize) -> Option<Self> {
        let last = degree.checked_sub(usize::from(self.through_origin))?;
        Some(Self { terms: self.terms.get(..=last)?, ..*self })
    }

    /// Σ wᵢ·rᵢ²
    #[inline]
    pub fn sum_of_squares(&self) -> f64 {
        self.terms[self.terms.len() - 1].squares
    }

    /// The largest √wᵢ·|rᵢ|. With weights 1/y² it is the worst relative error.
    #[inline]
    pub fn worst_residual(&self) -> f64 {
        self.terms[self.terms.len() - 1].worst
    }

    /// The information criterion of this fit to `points` points; lower is better.
    ///
    /// It is n·ln(S/n) + p·max(2, ln n)·n/(n − p − 1) for p coefficients and sum of squares S:
    /// Schwarz's penalty with the small-sample factor of AICc. It is infinite when n ≤ p + 1.
    /// S is floored at the rounding of the data, so an exact fit gains nothing from more terms.
    pub fn criterion(&self, points: usize) -> f64 {
        let (n, p) = (points as f64, self.terms.len() as f64);
        if n <= p + 1.0 {
            return f64::INFINITY;
        }
        let first = self.terms[0];
        let rounding = 1e-30 * (first.squares + first.coefficient.powi(2) * first.norm) + f64::MIN_POSITIVE;
        n * (self.sum_of_squares().max(rounding) / n).ln() + p * n.ln().max(2.0) * n / (n - p - 1.0)
    }

    /// The truncation with the lowest [`Expansion::criterion`], and never below a straight line.
    #[must_use]
    pub fn most_probable(&self, points: usize) -> Self {
        (1..=self.degree())
            .filter_map(|degree| self.truncated(degree))
            .min_by(|a, b| a.criterion(points).total_cmp(&b.criterion(points)))
            .unwrap_or(*self)
    }

    /// The least-squares polynomial.
    #[inline]
    pub fn polynomial(&self) -> Polynomial {
        let series = self.combine(|k| self.terms[k].coefficient);
        Polynomial { interval: self.interval, through_origin: self.through_origin, series }
    }

    /// Σ weight(k)·Qₖ, without the factor x.
    #[inline]
    pub(crate) fn combine(&self, weight: impl Fn(usize) -> f64) -> Series {
        Series::from_recurrence(self.terms.len(), |k| [self.terms[k].alpha, self.terms[k].beta, weight(k)])
    }

    /// Each Qₖ at t, and its derivative by t.
    pub(crate) fn basis(&self, t: f64) -> [[f64; MAX_TERMS]; 2] {
        let reach = self.interval.reach();
        let mut now = if self.through_origin { (self.interval.centre() + t * reach, reach) } else { (1.0, 0.0) };
        let mut before = (0.0, 0.0);
        let mut basis = [[0.0; MAX_TERMS]; 2];
        for (k, term) in self.terms.iter().enumerate() {
            (basis[0][k], basis[1][k]) = now;
            let gap = t - term.alpha;
            (before, now) = (now, (gap * now.0 - term.beta * before.0, now.0 + gap * now.1 - term.beta * before.1));
        }
        basis
    }

    pub(crate) fn infeasible(&self) -> Error {
        Error::Infeasible { degree: self.degree() }
    }
}
