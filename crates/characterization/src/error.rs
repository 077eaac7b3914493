/// Why a curve cannot be built, fitted or evaluated.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The least-squares problem has no answer.
    #[error(transparent)]
    Fitting(#[from] valvefit_fitting::Error),
    /// A column does not have one entry for each opening.
    #[error("there are {openings} openings and {found} {name}")]
    #[non_exhaustive]
    LengthMismatch {
        /// What the column holds.
        name: &'static str,
        /// The number of openings.
        openings: usize,
        /// The length of the column.
        found: usize,
    },
    /// A number of the table cannot be used.
    #[error("point {}: the {name} is {value}, and must be {expected}", .index + 1)]
    #[non_exhaustive]
    BadPoint {
        /// The point's position, from zero.
        index: usize,
        /// Which of its numbers is wrong.
        name: &'static str,
        /// The number.
        value: f64,
        /// What it has to be.
        expected: &'static str,
    },
    /// A curve needs two different openings.
    #[error("too few points: a curve needs at least 2 distinct openings, and this has {found}")]
    #[non_exhaustive]
    TooFewOpenings {
        /// The distinct openings.
        found: usize,
    },
    /// No value is above zero.
    #[error("every value is zero")]
    AllZero,
    /// The stated full travel is below an opening of the table.
    #[error("the full travel is {travel}, but the table has an opening of {largest}")]
    #[non_exhaustive]
    TravelTooShort {
        /// The stated travel.
        travel: f64,
        /// The largest opening.
        largest: f64,
    },
    /// Settings are out of range or contradict each other.
    #[error("{0}")]
    Options(&'static str),
    /// A value was asked for where the table has no data.
    #[error("{asked} is outside the table, which runs from {low} to {high}")]
    #[non_exhaustive]
    OutsideTable {
        /// What was asked for.
        asked: f64,
        /// The low end of the valid range.
        low: f64,
        /// The high end.
        high: f64,
    },
    /// A saved valve contradicts itself.
    #[error("the saved model is incomplete or does not match its points")]
    Malformed,
}

/// A curve that could not be fitted.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Rejected {
    /// The valve's name.
    pub name: String,
    /// Where it came from.
    pub source: String,
    /// Why it has no fit.
    pub error: Error,
}
