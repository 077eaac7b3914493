use valvefit_fitting::MAX_DEGREE;

use crate::short::MOST_TERMS;
use crate::{Error, keywords};

keywords! {
    /// The family of a model.
    ModelKind {
        /// A polynomial in the opening.
        Polynomial = "polynomial",
        /// The exponential of a polynomial.
        LogPolynomial = "log-polynomial",
        /// A piecewise cubic through every point.
        Pchip = "pchip",
        /// Kvs·(φ₀ + (1 − φ₀)·h)
        Linear = "linear",
        /// Kvs·R^(h − 1)
        EqualPercentage = "equal-percentage",
        /// Kvs·h^p with p at most 1
        QuickOpening = "quick-opening",
        /// Polynomials or their exponentials, joined at knees. The default model comes to this where
        /// no smooth formula will do. Asked for by name, it prefers knees to a degree above 8.
        Kneed = "kneed",
        /// The square of a polynomial. This and the next two are only short formulas: see [`Terms`].
        SquaredPolynomial = "squared-polynomial",
        /// xᵖ·exp P(x)
        PowerExponential = "power-exponential",
        /// A polynomial in √x.
        RootPolynomial = "root-polynomial",
    }
}

keywords! {
    /// How much each point counts.
    Weights {
        /// Minimises relative error.
        Relative = "relative",
        /// Minimises absolute error, as a spreadsheet does.
        Equal = "equal",
        /// By 1/u², from the table's own uncertainties; relative if it has none.
        Uncertainty = "uncertainty",
    }
}

keywords! {
    /// What a curve's points are, which decides whether they are followed or smoothed.
    Provenance {
        /// A maker's table: it is followed everywhere, and met exactly at both ends.
        Table = "table",
        /// Measurements with scatter: they are smoothed.
        Readings = "readings",
    }
}

impl ModelKind {
    pub(crate) fn is_only_short(self) -> bool {
        matches!(self, Self::SquaredPolynomial | Self::PowerExponential | Self::RootPolynomial)
    }
}

/// How long a short formula may be. Its terms are the numbers that are fitted, an exponent and a knee included.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Terms {
    /// The fewest that are within the tolerance, or within the rounding of the table's figures.
    Fewest,
    /// The formula of at most so many whose larger error is least.
    AtMost(usize),
}

/// How curves are to be fitted. The default is the simplest sound model within 2 % of the table, at
/// its points and between them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FitOptions {
    pub(crate) model: Option<ModelKind>,
    pub(crate) degree: Option<usize>,
    terms: Option<Terms>,
    pub(crate) through_origin: bool,
    pub(crate) tolerance: f64,
    pub(crate) weights: Weights,
    pub(crate) monotone: bool,
    pub(crate) keep_outliers: bool,
    pub(crate) treat_as: Option<Provenance>,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            model: None,
            degree: None,
            terms: None,
            through_origin: false,
            tolerance: 0.02,
            weights: Weights::Uncertainty,
            monotone: true,
            keep_outliers: false,
            treat_as: None,
        }
    }
}

impl FitOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fixes the family of the model; `None` chooses between polynomial and log-polynomial, with knees if need be.
    #[must_use]
    pub fn model(self, model: impl Into<Option<ModelKind>>) -> Self {
        Self { model: model.into(), ..self }
    }

    /// Fixes the degree; `None` chooses it.
    #[must_use]
    pub fn degree(self, degree: impl Into<Option<usize>>) -> Self {
        Self { degree: degree.into(), ..self }
    }

    /// Asks for a short formula: one piece with free ends, in the best of several forms.
    #[must_use]
    pub fn terms(self, terms: impl Into<Option<Terms>>) -> Self {
        Self { terms: terms.into(), ..self }
    }

    /// The length of the short formula, if one is asked for by its terms or by its form.
    pub(crate) fn short_terms(&self) -> Option<Terms> {
        self.terms.or(self.model.filter(|model| model.is_only_short()).map(|_| Terms::Fewest))
    }

    /// The family of the least-squares fits that tell readings from tables, and smooth them.
    pub(crate) fn least_squares_model(&self) -> Option<ModelKind> {
        self.model.filter(|model| !model.is_only_short())
    }

    /// The settings that smooth readings before a short formula is fitted to them.
    pub(crate) fn for_smoothing(&self) -> Self {
        Self {
            model: self.model.filter(|&model| model == ModelKind::LogPolynomial),
            terms: None,
            through_origin: false,
            ..*self
        }
    }

    /// Makes the polynomial exactly zero at opening zero.
    #[must_use]
    pub fn through_origin(self, through_origin: bool) -> Self {
        Self { through_origin, ..self }
    }

    /// The relative error to aim for at the points and between them, as a fraction.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The tolerance between the points. A smooth valve can itself lie some tenths of a percent outside the
    /// interpolations of its table, so a finer one would only bend the formula away from the truth.
    pub(crate) fn tolerance_between(&self) -> f64 {
        const FINEST: f64 = 0.005;
        self.tolerance.max(FINEST)
    }

    /// How much each point counts.
    #[must_use]
    pub fn weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
    }

    /// Whether the model is held monotone and non-negative.
    #[must_use]
    pub fn monotone(self, monotone: bool) -> Self {
        Self { monotone, ..self }
    }

    /// Keeps apparent typos in the fit. They are still named.
    #[must_use]
    pub fn keep_outliers(self, keep_outliers: bool) -> Self {
        Self { keep_outliers, ..self }
    }

    /// Says what the points are; `None` judges each curve by its scatter.
    #[must_use]
    pub fn treat_as(self, provenance: impl Into<Option<Provenance>>) -> Self {
        Self { treat_as: provenance.into(), ..self }
    }

    /// Whether these settings ask for a model that is chosen from the polynomial families.
    pub(crate) fn is_polynomial_family(&self) -> bool {
        matches!(
            self.least_squares_model(),
            None | Some(ModelKind::Polynomial | ModelKind::LogPolynomial | ModelKind::Kneed)
        )
    }

    /// Whether guide points may join the table's own. A stated degree, the origin and equal weights
    /// each ask for one particular least-squares problem, and get it.
    pub(crate) fn allows_guides(&self) -> bool {
        self.is_polynomial_family() && self.degree.is_none() && !self.through_origin && self.weights != Weights::Equal
    }

    pub(crate) fn allows_knees(&self) -> bool {
        matches!(self.model, None | Some(ModelKind::Kneed))
    }

    /// Checks the settings on their own, before any curve is read.
    pub fn validate(&self) -> Result<(), Error> {
        let polynomial = matches!(self.model, None | Some(ModelKind::Polynomial));
        let is_short = self.short_terms().is_some();
        let fault = if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            "the tolerance must be above 0 % and below 100 %"
        } else if self.degree.is_some_and(|degree| degree > MAX_DEGREE) {
            "the degree is above the limit of 20"
        } else if matches!(self.terms, Some(Terms::AtMost(terms)) if !(1..=MOST_TERMS).contains(&terms)) {
            "a short formula has 1 to 21 terms"
        } else if is_short && self.degree.is_some() {
            "a short formula has a number of terms, and no stated degree"
        } else if is_short && (!self.is_polynomial_family() || self.model == Some(ModelKind::Kneed)) {
            "this model has no choice of terms"
        } else if is_short && self.weights == Weights::Equal {
            "a short formula has the least relative error, and cannot have equal weights"
        } else if self.degree.is_some() && !polynomial && self.model != Some(ModelKind::LogPolynomial) {
            "only the polynomial and log-polynomial models have a degree"
        } else if self.through_origin && !polynomial {
            "only the polynomial model can be put through the origin"
        } else if self.through_origin && self.degree == Some(0) {
            "a fit through the origin needs degree 1 or more"
        } else if self.model == Some(ModelKind::Kneed) && self.weights == Weights::Equal {
            "the kneed model follows a table in relative terms, and cannot have equal weights"
        } else {
            return Ok(());
        };
        Err(Error::Options(fault))
    }
}
