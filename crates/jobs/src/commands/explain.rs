use std::io::Write;

use serde::Serialize;
use valvefit_base::{Code, Severity, columns as column};
use valvefit_io::ResultTable;

use crate::error::{Outcome, usage};
use crate::request::write_pretty;
use crate::{Answer, Journal, Request};

/// A message offers this many codes.
const MOST_OFFERED: usize = 3;

/// What the code of a note, warning or error means, and what to do
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct ExplainRequest {
    /// The code, such as stops-short [default: all codes]
    pub code: Option<String>,
}

/// What one code means.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// Such as `stops-short`.
    pub code: &'static str,
    /// The severity that it usually has.
    pub severity: Severity,
    /// The part of the work that it belongs to.
    pub topic: &'static str,
    /// What it means.
    pub meaning: &'static str,
    /// What to do, in the terms of the front end that asked.
    pub advice: String,
}

/// The codes that were asked about.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ExplainResult {
    /// By topic.
    pub codes: Vec<Explanation>,
}

/// A code as it is printed, perhaps still in its brackets.
fn code_named(name: &str) -> Outcome<Code> {
    let name = name.trim_matches(['[', ']', ' ']).replace('_', "-").to_lowercase();
    name.parse().map_err(|_| {
        let likeness =
            |code: &str| f64::from(code.contains(&name)) + strsim::normalized_damerau_levenshtein(&name, code);
        let mut codes = Code::NAMES.to_vec();
        codes.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)));
        usage(format!("there is no code \"{name}\"; the nearest are {}", codes[..MOST_OFFERED].join(", ")))
    })
}

impl Request for ExplainRequest {
    const NAME: &'static str = "explain";
    type Output = ExplainResult;

    fn run(&self, journal: &mut Journal) -> Outcome<ExplainResult> {
        let asked = self.code.as_deref().map(code_named).transpose()?;
        let explained = |&code: &Code| Explanation {
            code: code.name(),
            severity: code.severity(),
            topic: code.topic(),
            meaning: code.meaning(),
            advice: journal.voice().advice(code.advice()),
        };
        let codes = Code::ALL.iter().filter(|&&code| asked.is_none_or(|asked| asked == code));
        Ok(ExplainResult { codes: codes.map(explained).collect() })
    }
}

impl Answer for ExplainResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let columns = [column::CODE, column::SEVERITY, column::TOPIC, column::MEANING, column::ADVICE];
        ResultTable::of(columns, &self.codes, |&entry| {
            [entry.code, entry.severity.name(), entry.topic, entry.meaning, &entry.advice].map(Into::into).into()
        })
    }
}
