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

    /// The same warning, with what it is about put before its message.
    #[must_use]
    pub fn about(self, subject: &str) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// The message without the advice on flags that may end it, for those who only read a report.
    pub fn for_a_reader(&self) -> &str {
        let advice = self.message.find(" --").and_then(|flag| self.message[..flag].rfind("; "));
        &self.message[..advice.unwrap_or(self.message.len())]
    }

    /// The kind of warning, such as `excluded-point`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Whether it tells of something that had to be assumed or converted, on which the numbers rest.
    pub fn is_assumption(&self) -> bool {
        let others = ["converted", "named-setting", "split-valve", "repeated-openings", "noise-basis"];
        self.code.starts_with("assumed-") || self.code.starts_with("unknown-") || others.contains(&&*self.code)
    }

    /// What happened, in words.
    pub fn message(&self) -> &str {
        &self.message
    }
}
