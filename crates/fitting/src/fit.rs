//! Fits in extended precision, with their statistics.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

use crate::expansion::Term;
use crate::kernel::{Detail, Output};
use crate::lanes::Extended;
use crate::options::Constraint;
use crate::{Direction, Error, Expansion, Kernel, MAX_DEGREE, MAX_TERMS, Monotone, Options, Polynomial, Samples};

/// Fits one curve.
pub fn fit(samples: Samples, options: &Options) -> Result<Fit, Error> {
    Fit::new(&expand(&[samples], options), 0, samples, options)
}

/// Fits many curves, on all threads and vector lanes. Each result is exactly that of [`fit`].
pub fn fit_each(curves: &[Samples], options: &Options) -> Vec<Result<Fit, Error>> {
    curves
        .par_chunks(32)
        .flat_map_iter(|chunk| {
            let kernel = expand(chunk, options);
            chunk.iter().enumerate().map(move |(index, &samples)| Fit::new(&kernel, index, samples, options))
        })
        .collect()
}

fn expand(curves: &[Samples], options: &Options) -> Kernel {
    let mut kernel = Kernel::new().through_origin(options.through_origin);
    let degrees: Vec<usize> = match options.degree {
        Some(degree) => vec![degree; curves.len()],
        None => {
            let origin = usize::from(options.through_origin);
            kernel.expand(curves, |i| match curves[i].check_lengths() {
                Ok(()) => (curves[i].distinct(MAX_TERMS, options.through_origin) + origin).clamp(2, MAX_DEGREE + 1) - 1,
                Err(_) => 1,
            });
            let choose = |i| kernel.expansion(i).map_or(1, |all| all.most_probable(counted(&curves[i])).degree());
            (0..curves.len()).map(choose).collect()
        }
    };
    kernel = kernel.keeping(Output::Extended);
    kernel.expand(curves, |i| degrees[i]);
    kernel
}

fn counted(samples: &Samples) -> usize {
    (0..samples.x.len()).filter(|&i| samples.weight(i) > 0.0).count()
}

/// The weighted mean of `values`.
fn mean(samples: &Samples, values: &[f64]) -> f64 {
    let add = |(sum, total), (i, value): (usize, &f64)| (sum + samples.weight(i) * value, total + samples.weight(i));
    let (sum, total) = values.iter().enumerate().fold((0.0, 0.0), add);
    sum / total
}

fn trend(samples: &Samples) -> Monotone {
    let (x, y) = (mean(samples, samples.x), mean(samples, samples.y));
    let covariance: f64 =
        (0..samples.x.len()).map(|i| samples.weight(i) * (samples.x[i] - x) * (samples.y[i] - y)).sum();
    Monotone::new(if covariance < 0.0 { Direction::Falling } else { Direction::Rising })
        .non_negative(samples.y.iter().all(|&y| y >= 0.0))
}

/// A least-squares polynomial and how well it fits.
///
/// Weights count as relative: the variance of a point is s²/wᵢ, with s² estimated from the
/// residuals on n − p degrees of freedom. Where a shape constraint binds, standard errors and
/// bands are those of a free fit with the same s², and so only approximate.
#[derive(Debug, Clone)]
pub struct Fit {
    polynomial: Polynomial,
    terms: Vec<Term>,
    /// α, β and the coefficient of each term in full precision.
    precise: Vec<[Extended; 3]>,
    constrained: bool,
    coefficients: Vec<f64>,
    fitted: Vec<f64>,
    residuals: Vec<f64>,
    slack: Vec<f64>,
    squares: f64,
    total_squares: f64,
    freedom: usize,
}

impl Fit {
    fn new(kernel: &Kernel, index: usize, samples: Samples, options: &Options) -> Result<Self, Error> {
        let expansion = kernel.expansion(index)?;
        let Detail { low_parts, points } = kernel.detail(index);
        let join = |(term, low): (&Term, &[f64; 3])| {
            let high = [term.alpha, term.beta, term.coefficient];
            std::array::from_fn(|part| Extended::from_parts(high[part], low[part]))
        };
        let column = |part: usize| points.iter().map(|point| point[part]).collect();
        let centre = if options.through_origin { 0.0 } else { mean(&samples, samples.y) };
        let mut fit = Self {
            polynomial: expansion.polynomial(),
            terms: expansion.terms.to_vec(),
            precise: expansion.terms.iter().zip(low_parts).map(join).collect(),
            constrained: false,
            coefficients: Vec::new(),
            fitted: column(0),
            residuals: column(1),
            slack: column(2),
            squares: expansion.sum_of_squares(),
            total_squares: samples.y.iter().enumerate().map(|(i, y)| samples.weight(i) * (y - centre).powi(2)).sum(),
            freedom: counted(&samples) - expansion.terms.len(),
        };
        for index in (0..samples.x.len()).filter(|&index| samples.weight(index) == 0.0) {
            fit.fitted[index] = fit.value(samples.x[index]);
            fit.residuals[index] = samples.y[index] - fit.fitted[index];
        }
        let shape = match options.constraint {
            Constraint::Free => None,
            Constraint::Given(shape) => Some(shape),
            Constraint::FromData => Some(trend(&samples)),
        };
        match shape.filter(|shape| !shape.holds(&fit.polynomial)) {
            Some(shape) => fit.adopt(expansion.constrained(&shape, samples)?, &samples),
            None => fit.coefficients = fit.sum_of_powers(),
        }
        if fit.coefficients.iter().all(|c| c.is_finite()) { Ok(fit) } else { Err(Error::OutOfScale) }
    }

    fn adopt(&mut self, polynomial: Polynomial, samples: &Samples) {
        self.polynomial = polynomial;
        self.constrained = true;
        self.coefficients = polynomial.coefficients();
        self.fitted = samples.x.iter().map(|&x| polynomial.value(x)).collect();
        self.residuals = samples.y.iter().zip(&self.fitted).map(|(y, fitted)| y - fitted).collect();
        self.squares = self.residuals.iter().enumerate().map(|(i, r)| samples.weight(i) * r * r).sum();
    }

    /// Each orthogonal polynomial in ascending powers of x.
    fn basis_in_powers(&self) -> Vec<Vec<Extended>> {
        let zero = Extended::from(0.0);
        let slope = Extended::from(self.polynomial.interval.scale());
        let offset = slope * Extended::from(-self.polynomial.interval.centre());
        let mut basis = vec![vec![zero; self.degree() + 1]];
        basis[0][usize::from(self.polynomial.through_origin)] = Extended::from(1.0);
        for (k, &[alpha, beta, _]) in self.precise[..self.precise.len() - 1].iter().enumerate() {
            let next = |j: usize| {
                let raised = if j > 0 { slope * basis[k][j - 1] } else { zero };
                let earlier = if k > 0 { beta * basis[k - 1][j] } else { zero };
                (offset - alpha) * basis[k][j] + raised - earlier
            };
            basis.push((0..=self.degree()).map(next).collect());
        }
        basis
    }

    fn sum_of_powers(&self) -> Vec<f64> {
        let basis = self.basis_in_powers();
        let power =
            |j: usize| basis.iter().zip(&self.precise).fold(Extended::from(0.0), |sum, (q, term)| sum + q[j] * term[2]);
        (0..=self.degree()).map(|j| power(j).round()).collect()
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.polynomial.degree()
    }

    /// The polynomial, for its derivative, its inverse and its printed form.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// Whether a shape constraint moved the fit off the free optimum.
    pub fn is_constrained(&self) -> bool {
        self.constrained
    }

    /// The coefficients of x⁰, x¹, … in the caller's own x.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// The value at x, summed in extended precision.
    pub fn value(&self, x: f64) -> f64 {
        if self.constrained {
            return self.polynomial.value(x);
        }
        let interval = self.polynomial.interval;
        let t = (Extended::from(x) - interval.centre().into()) * interval.scale().into();
        let mut now = Extended::from(if self.polynomial.through_origin { x } else { 1.0 });
        let (mut before, mut sum) = (Extended::from(0.0), Extended::from(0.0));
        for &[alpha, beta, coefficient] in &self.precise {
            sum = sum + coefficient * now;
            (before, now) = (now, (t - alpha) * now - beta * before);
        }
        sum.round()
    }

    /// The value at each point, in the order given.
    pub fn fitted(&self) -> &[f64] {
        &self.fitted
    }

    /// y less the fitted value at each point.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }

    pub(crate) fn sum_of_squares(&self) -> f64 {
        self.squares
    }

    /// s, or `None` when there are no more points than coefficients.
    pub fn residual_sd(&self) -> Option<f64> {
        (self.freedom > 0).then(|| (self.squares / self.freedom as f64).sqrt())
    }

    /// The share of Σw(y − ȳ)² that the fit explains; through the origin, of Σwy².
    /// `None` when y does not vary.
    pub fn r_squared(&self) -> Option<f64> {
        (self.total_squares > 0.0).then(|| 1.0 - self.squares / self.total_squares)
    }

    /// The covariance of [`Fit::coefficients`], row by row.
    pub fn covariance(&self) -> Option<Vec<Vec<f64>>> {
        let root = self.covariance_root()?;
        Some((&root * root.transpose()).row_iter().map(|row| row.iter().copied().collect()).collect())
    }

    /// The standard error of each of [`Fit::coefficients`].
    pub fn standard_errors(&self) -> Option<Vec<f64>> {
        Some(self.covariance_root()?.row_iter().map(|row| row.norm()).collect())
    }

    /// The orthogonal coefficients are uncorrelated, so no matrix has to be inverted.
    fn covariance_root(&self) -> Option<DMatrix<f64>> {
        let (sd, basis) = (self.residual_sd()?, self.basis_in_powers());
        let change = DMatrix::from_fn(self.degree() + 1, basis.len(), |j, k| basis[k][j].round());
        let errors = DVector::from_iterator(basis.len(), self.terms.iter().map(|term| sd / term.norm.sqrt()));
        Some(change * DMatrix::from_diagonal(&errors))
    }

    /// Half the width of the pointwise confidence band of the curve at each x, by Student's t.
    /// `None` without a residual variance, or if `level` is not between 0 and 1.
    pub fn confidence_band(&self, x: &[f64], level: f64) -> Option<Vec<f64>> {
        let sd = self.residual_sd().filter(|_| level > 0.0 && level < 1.0)?;
        let share = 0.5 + 0.5 * level;
        let quantile = match self.freedom {
            0..100_000 => StudentsT::new(0.0, 1.0, self.freedom as f64).ok()?.inverse_cdf(share),
            _ => Normal::standard().inverse_cdf(share),
        };
        let Polynomial { interval, through_origin, .. } = self.polynomial;
        let expansion = Expansion { interval, through_origin, terms: &self.terms };
        let width = |&x: &f64| {
            let [basis, _] = expansion.basis(interval.t(x));
            quantile * sd * basis.iter().zip(&self.terms).map(|(q, term)| q * q / term.norm).sum::<f64>().sqrt()
        };
        Some(x.iter().map(width).collect())
    }

    /// For each point, y less the prediction of the fit made without it. An entry is `None` if the
    /// other points do not determine that fit, or if a constraint binds, where the identity fails.
    pub fn leave_one_out(&self) -> Vec<Option<f64>> {
        let error = |(residual, &slack): (&f64, &f64)| (!self.constrained && slack > 1e-24).then(|| residual / slack);
        self.residuals.iter().zip(&self.slack).map(error).collect()
    }
}
