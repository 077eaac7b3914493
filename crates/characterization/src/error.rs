use valvefit_base::{Diagnostic, OpeningUnit, Value, say};

/// Why a curve cannot be built, fitted or evaluated.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", Diagnostic::from(self.clone()).message())]
#[non_exhaustive]
pub enum Error {
    /// The least-squares problem has no answer.
    #[error(transparent)]
    Fitting(#[from] valvefit_fitting::Error),
    /// A column does not have one entry for each opening.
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
    #[non_exhaustive]
    TooFewOpenings {
        /// The distinct openings.
        found: usize,
    },
    /// No value is above zero.
    AllZero,
    /// The stated full travel is below an opening of the table.
    #[non_exhaustive]
    TravelTooShort {
        /// The stated travel.
        travel: f64,
        /// The largest opening.
        largest: f64,
    },
    /// Settings are out of range or contradict each other.
    Options(&'static str),
    /// A value was asked for where the table has no data.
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
    Malformed,
    /// The openings run so far beyond full travel that their unit is in doubt.
    #[non_exhaustive]
    FarBeyondTravel {
        /// The largest opening.
        last: f64,
        /// The full travel.
        full: f64,
        /// The unit of both.
        unit: OpeningUnit,
    },
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        match error {
            Error::Fitting(cause) => say::cannot_be_fitted(cause.to_string()),
            Error::LengthMismatch { name, openings, found } => say::columns_differ_in_length(openings, found, name),
            Error::BadPoint { index, name, value, expected } => say::bad_point(index + 1, name, value, expected),
            Error::TooFewOpenings { found } => say::too_few_openings(found),
            Error::AllZero => say::every_value_is_zero(),
            Error::TravelTooShort { travel, largest } => say::travel_too_short(travel, largest),
            Error::Options(cause) => say::wrong_usage(Value::term(cause)),
            Error::OutsideTable { asked, low, high } => say::outside_the_table(asked, low, high),
            Error::Malformed => say::saved_model_is_broken(),
            Error::FarBeyondTravel { last, full, unit } => {
                say::openings_far_beyond_travel(unit.at(last), unit.at(full))
            }
        }
    }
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
