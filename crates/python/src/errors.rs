//! One exception class for each kind of error.

use pyo3::exceptions::PyException;
use pyo3::{PyErr, Python, create_exception};
use valvefit_jobs::base::{Diagnostic, Voice};
use valvefit_jobs::characterization::Error as Curve;
use valvefit_jobs::hydraulics::Error as Hydraulics;
use valvefit_jobs::{Error, Journal, Level};

create_exception!(valvefit, ValvefitError, PyException, "The base of every error that valvefit raises.");
create_exception!(valvefit, UsageError, ValvefitError, "An argument is wrong, lacks its unit, or contradicts another.");
create_exception!(valvefit, FileError, ValvefitError, "A table or catalogue cannot be read, understood or written.");
create_exception!(valvefit, FitError, ValvefitError, "The points cannot be fitted.");
create_exception!(
    valvefit,
    NoAnswerError,
    ValvefitError,
    "The answer lies outside the valve's table, or does not exist."
);
create_exception!(valvefit, ExportError, ValvefitError, "A formula, chart or report cannot be made.");

pub fn said(error: impl Into<Diagnostic>) -> String {
    Voice::python().line(&error.into())
}

pub trait Raise {
    fn raise(self) -> PyErr;
}

impl Raise for valvefit_jobs::fitting::Error {
    fn raise(self) -> PyErr {
        FitError::new_err(self.to_string())
    }
}

impl Raise for Curve {
    fn raise(self) -> PyErr {
        match self {
            Self::Options(_) => UsageError::new_err(said(self)),
            Self::OutsideTable { .. } => NoAnswerError::new_err(said(self)),
            _ => FitError::new_err(said(self)),
        }
    }
}

impl Raise for Hydraulics {
    fn raise(self) -> PyErr {
        match self {
            Self::Curve(error) => error.raise(),
            Self::OutsideTable { .. } | Self::NoAnswer(_) | Self::Unreachable(_) => NoAnswerError::new_err(said(self)),
            _ => UsageError::new_err(said(self)),
        }
    }
}

impl Raise for valvefit_jobs::io::Error {
    fn raise(self) -> PyErr {
        FileError::new_err(said(self))
    }
}

impl Raise for valvefit_jobs::report::Error {
    fn raise(self) -> PyErr {
        ExportError::new_err(said(self))
    }
}

impl Raise for Error {
    fn raise(self) -> PyErr {
        match self {
            Self::Usage(_) => UsageError::new_err(said(self)),
            Self::Hydraulics(error) => error.raise(),
            Self::Report(error) => error.raise(),
            _ => FileError::new_err(said(self)),
        }
    }
}

/// With the failures that led to it.
pub fn raise_with_causes(error: Error, journal: &Journal) -> PyErr {
    let causes = journal.messages().into_iter().filter(|message| message.level == Level::Error);
    let message = causes
        .map(|cause| cause.text)
        .chain([journal.voice().line(&error.diagnostic())])
        .collect::<Vec<_>>()
        .join("\n");
    Python::attach(|py| PyErr::from_type(error.raise().get_type(py), message))
}
