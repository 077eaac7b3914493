use valvefit_base::{Diagnostic, Measure, Value, fixed, say};
use valvefit_characterization::CoefficientUnit;

/// Why a hydraulic question has no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{}", Diagnostic::from(self.clone()).message())]
#[non_exhaustive]
pub enum Error {
    /// Text is not a number with a fitting unit.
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
    #[non_exhaustive]
    OutOfRange {
        /// The quantity. Unless this names a unit, the value is in the unit that results have.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What it has to be.
        expected: &'static str,
        /// The same as a diagnostic, which a front end can give in its user's units.
        cause: Diagnostic,
    },
    /// The inputs leave something open, or contradict each other.
    Incomplete(&'static str),
    /// The table's values have no absolute scale.

    #[non_exhaustive]
    NoScale {
        /// What the table holds.
        unit: CoefficientUnit,
    },
    /// The answer lies outside the valve's table.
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
    NoAnswer(&'static str),
    /// A glycol is below its freezing point.
    #[non_exhaustive]
    Frozen {
        /// Its temperature.
        celsius: f64,
        /// Its freezing point.
        freezing: f64,
    },
    /// A fault in the minimum or the maximum case.
    #[non_exhaustive]
    InCase {
        /// Which case.
        case: &'static str,
        /// The fault.
        cause: Box<Error>,
    },
    /// A flow is more than can pass, whatever the pressure drop or the opening.
    Unreachable(String),
    /// A curve could not be built or fitted.
    #[error(transparent)]
    Curve(#[from] valvefit_characterization::Error),
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        match error {
            Error::Quantity { text, problem, examples } => say::bad_quantity(text, Value::term(problem), examples),
            Error::OutOfRange { cause, .. } => cause,
            Error::Incomplete(text) => {
                fixed::diagnostic(text).unwrap_or_else(|| say::duty_is_incomplete(Value::term(text)))
            }
            Error::NoScale { unit: CoefficientUnit::Relative } => say::table_is_relative(),
            Error::NoScale { .. } => say::table_has_no_scale(),
            Error::OutsideTable { asked, low, high } => say::outside_the_table(asked, low, high),
            Error::NoAnswer(text) => fixed::diagnostic(text).unwrap_or_else(|| say::no_answer(Value::term(text))),
            Error::Frozen { celsius, freezing } => {
                say::mixture_is_frozen(Measure::Celsius.of(freezing), Measure::Celsius.of(celsius))
            }
            Error::InCase { case, cause } => Self::from(*cause).about(&format!("{case} case")),
            Error::Unreachable(text) => say::no_answer(text),
            Error::Curve(cause) => cause.into(),
        }
    }
}

/// Passes a finite value for which `valid` holds.
pub(crate) fn require(name: &'static str, value: f64, expected: &'static str, valid: bool) -> Result<f64, Error> {
    if valid && value.is_finite() {
        return Ok(value);
    }
    Err(out_of_range(name, value, expected, say::figure_out_of_range(Value::term(name), value, Value::term(expected))))
}

/// The same for a quantity that the user may have written in another unit.
pub(crate) fn require_in(
    measure: Measure,
    name: &'static str,
    value: f64,
    expected: &'static str,
    valid: bool,
) -> Result<f64, Error> {
    if valid && value.is_finite() {
        return Ok(value);
    }
    let cause = say::figure_out_of_range(Value::term(name), measure.of(value), Value::term(expected));
    Err(out_of_range(name, value, expected, cause))
}

pub(crate) fn out_of_range(name: &'static str, value: f64, expected: &'static str, cause: Diagnostic) -> Error {
    Error::OutOfRange { name, value, expected, cause }
}

pub(crate) fn positive_in(measure: Measure, name: &'static str, value: f64) -> Result<f64, Error> {
    require_in(measure, name, value, "above zero", value > 0.0)
}

pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, Error> {
    require(name, value, "above zero", value > 0.0)
}
