use valvefit_hydraulics::Error as Hydraulics;

/// Why a command ends early.
#[derive(Debug, thiserror::Error)]
pub enum Stop {
    /// The flags are wrong, whatever the files hold.
    #[error("{0}")]
    Usage(String),
    /// There is no answer.
    #[error("{0}")]
    Failed(String),
    /// Standard output could not be written.
    #[error("cannot write the result: {0}")]
    Output(#[from] std::io::Error),
}

pub type Outcome<T = ()> = Result<T, Stop>;

pub fn usage(message: impl std::fmt::Display) -> Stop {
    Stop::Usage(message.to_string())
}

pub fn failed(message: impl std::fmt::Display) -> Stop {
    Stop::Failed(message.to_string())
}

impl From<Hydraulics> for Stop {
    fn from(error: Hydraulics) -> Self {
        match error {
            Hydraulics::Quantity { .. } | Hydraulics::Incomplete(_) | Hydraulics::OutOfRange { .. } => usage(error),
            _ => failed(error),
        }
    }
}

impl From<valvefit_io::Error> for Stop {
    fn from(error: valvefit_io::Error) -> Self {
        failed(error)
    }
}

impl From<valvefit_report::Error> for Stop {
    fn from(error: valvefit_report::Error) -> Self {
        failed(error)
    }
}
