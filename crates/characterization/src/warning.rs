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

    /// Whether it tells of something that had to be assumed or converted, on which the numbers rest.
    pub fn is_assumption(&self) -> bool {
        let others = ["converted", "named-setting", "split-valve", "repeated-openings"];
        self.code.starts_with("assumed-") || self.code.starts_with("unknown-") || others.contains(&&*self.code)
    }

    /// What happened, in words.
    pub fn message(&self) -> &str {
        &self.message
    }
}
