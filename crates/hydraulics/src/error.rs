use valvefit_characterization::{CoefficientUnit, Short};

/// Why a hydraulic question has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Text is not a number with a fitting unit.
    #[error("\"{text}\" {problem}; write it like {examples}")]
    #[non_exhaustive]
    Quantity {
        /// The text.
        text: String,
        /// What is wrong with it.
        problem: &'static str,
        /// Spellings that would do.
        examples: &'static str,
    },
    /// A number is physically impossible, or outside what the equations cover.
    #[error("the {name} is {}, and must be {expected}", Short(*.value))]
    #[non_exhaustive]
    OutOfRange {
        /// The quantity, with its unit.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What it has to be.
        expected: &'static str,
    },
    /// The inputs leave something open, or contradict each other.
    #[error("{0}")]
    Incomplete(&'static str),
    /// The table's values have no absolute scale.
    #[error("{}", match .unit {
        CoefficientUnit::Relative => "the table is relative, so it gives no Kv to size with",
        _ => "the table does not say whether it is Kv or Cv; give --coefficient kv or --coefficient cv",
    })]
    #[non_exhaustive]
    NoScale {
        /// What the table holds.
        unit: CoefficientUnit,
    },
    /// The answer lies outside the valve's table.
    #[error("{asked} is outside the table, which runs from {low} to {high}")]
    #[non_exhaustive]
    OutsideTable {
        /// What was asked for, with its unit.
        asked: String,
        /// The low end of the valid range.
        low: String,
        /// The high end.
        high: String,
    },
    /// The inputs are valid, but nothing meets them.
    #[error("{0}")]
    NoAnswer(&'static str),
    /// A glycol is below its freezing point.
    #[error("this mixture freezes at {:.1} °C, and is to be at {} °C", .freezing, Short(*.celsius))]
    #[non_exhaustive]
    Frozen {
        /// Its temperature.
        celsius: f64,
        /// Its freezing point.
        freezing: f64,
    },
    /// A fault in the minimum or the maximum case.
    #[error("{case} case: {cause}")]
    #[non_exhaustive]
    InCase {
        /// Which case.
        case: &'static str,
        /// The fault.
        cause: Box<Error>,
    },
    /// A flow is more than can pass, whatever the pressure drop or the opening.
    #[error("{0}")]
    Unreachable(String),
    /// A curve could not be built or fitted.
    #[error(transparent)]
    Curve(#[from] valvefit_characterization::Error),
}

/// Passes a finite value for which `valid` holds.
pub(crate) fn require(name: &'static str, value: f64, expected: &'static str, valid: bool) -> Result<f64, Error> {
    if valid && value.is_finite() { Ok(value) } else { Err(Error::OutOfRange { name, value, expected }) }
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, Error> {
    require(name, value, "above zero", value > 0.0)
}
