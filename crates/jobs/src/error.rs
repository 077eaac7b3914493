use valvefit_base::{Diagnostic, fixed, say};
use valvefit_hydraulics::Error as Hydraulics;

/// Why a request has no result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request is wrong, whatever the files hold.
    #[error("{0}")]
    Usage(String),
    /// The inputs gave nothing to work with. The journal has the causes.
    #[error("{0}")]
    Nothing(String),
    /// A duty is impossible, or has no answer.
    #[error(transparent)]
    Hydraulics(#[from] Hydraulics),
    /// A file cannot be read, understood or written.
    #[error(transparent)]
    File(#[from] valvefit_io::Error),
    /// A formula, chart or report cannot be made.
    #[error(transparent)]
    Report(#[from] valvefit_report::Error),
}

impl Error {
    /// Its code, values and remedy, for a front end to put into its own words.
    pub fn diagnostic(&self) -> Diagnostic {
        match self {
            Self::Usage(text) => fixed::diagnostic(text).unwrap_or_else(|| say::wrong_usage(text)),
            Self::Nothing(text) => fixed::diagnostic(text).unwrap_or_else(|| say::nothing_to_do(text)),
            Self::Hydraulics(error) => error.clone().into(),
            Self::File(error) => error.diagnostic().clone(),
            Self::Report(error) => error.clone().into(),
        }
    }

    /// Whether the request itself is at fault.
    pub fn is_usage(&self) -> bool {
        use Hydraulics::{Frozen, InCase, Incomplete, OutOfRange, Quantity};
        matches!(
            self,
            Self::Usage(_)
                | Self::Hydraulics(Quantity { .. } | Incomplete(_) | OutOfRange { .. } | Frozen { .. } | InCase { .. })
        )
    }
}

pub(crate) type Outcome<T = ()> = Result<T, Error>;

pub(crate) fn usage(message: impl std::fmt::Display) -> Error {
    Error::Usage(message.to_string())
}

pub(crate) fn nothing(message: impl std::fmt::Display) -> Error {
    Error::Nothing(message.to_string())
}

/// A setting that a request cannot do without.
pub(crate) fn required<T>(setting: Option<T>, complaint: fn() -> &'static str) -> Outcome<T> {
    setting.ok_or_else(|| usage(complaint()))
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        error.diagnostic()
    }
}
