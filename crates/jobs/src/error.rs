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
pub(crate) fn required<T>(setting: Option<T>, flag: &str) -> Outcome<T> {
    setting.ok_or_else(|| usage(format!("give --{flag}")))
}
