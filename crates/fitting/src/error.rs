use crate::MAX_DEGREE;

/// Why a curve cannot be fitted.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The degree is above [`MAX_DEGREE`].
    #[error("degree {degree} is above the limit of {MAX_DEGREE}")]
    #[non_exhaustive]
    DegreeTooHigh {
        /// The degree asked for.
        degree: usize,
    },
    /// The data cannot determine the polynomial.
    #[error("too few points: degree {degree} needs {needed} distinct x values, and there are {found}")]
    #[non_exhaustive]
    TooFewPoints {
        /// The degree asked for.
        degree: usize,
        /// The distinct x values that it takes.
        needed: usize,
        /// The distinct x values with a weight above zero. Through the origin, x = 0 does not count.
        found: usize,
    },
    /// An input is NaN or infinite.
    #[error("{name}[{index}] is {value}, not a finite number")]
    #[non_exhaustive]
    NotFinite {
        /// `x`, `y` or `weights`.
        name: &'static str,
        /// Position in that slice.
        index: usize,
        /// What stands there.
        value: f64,
    },
    /// A weight is below zero.
    #[error("weights[{index}] is {value}, and a weight cannot be negative")]
    #[non_exhaustive]
    NegativeWeight {
        /// Position among the weights.
        index: usize,
        /// The weight.
        value: f64,
    },
    /// The slices of one curve differ in length.
    #[error("x has {expected} values and {name} has {found}")]
    #[non_exhaustive]
    LengthMismatch {
        /// `y` or `weights`.
        name: &'static str,
        /// The length of x.
        expected: usize,
        /// The length of the other slice.
        found: usize,
    },
    /// Interpolation was given x values that repeat or go backwards.
    #[error("x must increase strictly, and does not at position {index}")]
    #[non_exhaustive]
    NotIncreasing {
        /// The first position out of order.
        index: usize,
    },
    /// A constant through the origin has nothing to fit.
    #[error("a fit through the origin needs degree 1 or more")]
    ConstantThroughOrigin,
    /// The sums left the range of `f64`.
    #[error("the numbers are too large, too small or too close together to fit; rescale them")]
    OutOfScale,
    /// No polynomial meets the constraints, or the search for it did not settle.
    #[error("no polynomial of degree {degree} was found that meets the shape constraints")]
    #[non_exhaustive]
    Infeasible {
        /// The degree asked for.
        degree: usize,
    },
    /// A stored polynomial has no coefficients, too many, or a reversed interval.
    #[error("a polynomial needs 1 to 21 finite coefficients and an interval from low to high")]
    Malformed,
}
