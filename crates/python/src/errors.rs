//! One exception class for each kind of error.

use pyo3::exceptions::PyException;
use pyo3::{PyErr, create_exception};
use valvefit_characterization::Error as Curve;
use valvefit_hydraulics::Error as Hydraulics;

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

pub trait Raise {
    fn raise(self) -> PyErr;
}

impl Raise for valvefit_fitting::Error {
    fn raise(self) -> PyErr {
        FitError::new_err(self.to_string())
    }
}

impl Raise for Curve {
    fn raise(self) -> PyErr {
        match self {
            Self::Options(_) => UsageError::new_err(self.to_string()),
            Self::OutsideTable { .. } => NoAnswerError::new_err(self.to_string()),
            _ => FitError::new_err(self.to_string()),
        }
    }
}

impl Raise for Hydraulics {
    fn raise(self) -> PyErr {
        match self {
            Self::Curve(error) => error.raise(),
            Self::OutsideTable { .. } | Self::NoAnswer(_) => NoAnswerError::new_err(self.to_string()),
            _ => UsageError::new_err(self.to_string()),
        }
    }
}

impl Raise for valvefit_io::Error {
    fn raise(self) -> PyErr {
        FileError::new_err(self.to_string())
    }
}

impl Raise for valvefit_report::Error {
    fn raise(self) -> PyErr {
        ExportError::new_err(self.to_string())
    }
}
