use valvefit_base::{Diagnostic, Value, say};

/// Why a formula, chart or report cannot be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The valve's table has no Kv, or does not reach an opening.
    #[error(transparent)]
    Hydraulics(#[from] valvefit_hydraulics::Error),
    /// The valve's curve does not suit the target.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// A template, image or workbook could not be rendered.
    #[error("rendering failed: {0}")]
    Render(String),
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        match error {
            Error::Hydraulics(cause) => cause.into(),
            Error::Unsuitable(cause) => say::unsuitable(Value::term(cause)),
            Error::Render(cause) => say::rendering_failed(cause),
        }
    }
}

pub(crate) fn render_error(cause: impl std::fmt::Display) -> Error {
    Error::Render(cause.to_string())
}
