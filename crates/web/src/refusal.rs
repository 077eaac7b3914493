//! Why a request is not done, as the page is told it.

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use valvefit_jobs::base::Voice;

use crate::blocks::Block;

pub(crate) type Outcome<T = ()> = Result<T, Refusal>;

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Refusal {
    pub text: String,
    /// The fields that are at fault, by the names of their options.
    pub fields: Vec<String>,
    /// What the job had to say before it gave up.
    pub messages: Vec<Block>,
    /// Whether the page showed the project as it no longer is.
    is_stale: bool,
}

impl Refusal {
    pub fn new(text: impl ToString) -> Self {
        Self { text: text.to_string(), fields: Vec::new(), messages: Vec::new(), is_stale: false }
    }

    pub fn of_field(field: &str, text: impl ToString) -> Self {
        Self { fields: vec![field.to_owned()], ..Self::new(text) }
    }

    pub fn stale() -> Self {
        let text = "the project was changed elsewhere, so nothing was done; the page now shows it as it is";
        Self { is_stale: true, ..Self::new(text) }
    }

    pub fn gone(what: &str) -> Self {
        Self { is_stale: true, ..Self::new(format!("this {what} is no longer in the project")) }
    }
}

impl<Fault: Into<valvefit_jobs::Error>> From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::new(Voice::reader().line(&fault.into().diagnostic()))
    }
}

impl From<Refusal> for std::io::Error {
    fn from(refusal: Refusal) -> Self {
        Self::new(std::io::ErrorKind::InvalidInput, refusal.text)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (StatusCode::UNPROCESSABLE_ENTITY, Json(self)).into_response()
    }
}
