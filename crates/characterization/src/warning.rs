use std::borrow::Cow;

use serde::{Deserialize, Serialize};

/// Something that the user should know about a result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Warning {
    code: Cow<'static, str>,
    message: String,
}

impl Warning {
    /// A warning with a stable code for programs and a sentence for people.
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into() }
    }

    /// The kind of warning, such as `excluded-point`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// What happened, in words.
    pub fn message(&self) -> &str {
        &self.message
    }
}
