//! A rule, its limit, and the outcome of holding values against it.

use serde::Serialize;
use valvefit_base::Voice;
use valvefit_characterization::{Short, Status};

/// One rule of a standard, applied to a test.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RuleCheck {
    /// The clause of the standard.
    pub clause: &'static str,
    /// A stable name for the rule.
    pub rule: &'static str,
    /// The outcome.
    pub status: Status,
    /// The worst value found, if the data gives any.
    pub value: Option<f64>,
    /// The unit of value and limit.
    pub unit: &'static str,
    /// The limit in words.
    pub limit: String,
    /// What the value is.
    pub description: &'static str,
    #[serde(skip)]
    pub(super) bound: Limit,
}

impl RuleCheck {
    /// As the outcome of a standard's advice, which is no requirement.
    pub(super) fn advised(self) -> Self {
        Self { status: if self.status == Status::Fail { Status::Warning } else { self.status }, ..self }
    }

    /// The limit in the words of a voice's language.
    pub fn limit_in(&self, voice: &Voice) -> String {
        self.bound.words(voice)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Limit {
    /// Any value passes, but above this the result is two curves.
    OneCurveUpTo(f64),
    AtMost(f64),
    AtLeast(f64),
    Above(f64),
    Between(f64, f64),
    OneOf(&'static [f64]),
}

impl Limit {
    /// How far inside the limit a value is.
    fn room(self, value: f64) -> f64 {
        match self {
            Self::AtMost(high) | Self::OneCurveUpTo(high) => high - value,
            Self::AtLeast(low) | Self::Above(low) => value - low,
            Self::Between(low, high) => (value - low).min(high - value),
            Self::OneOf(allowed) => f64::from(allowed.contains(&value)) - 0.5,
        }
    }

    fn status(self, value: Option<f64>) -> Status {
        match self {
            Self::OneCurveUpTo(_) => Status::within(value, None, None),
            Self::AtMost(high) => Status::within(value, None, Some(high)),
            Self::Above(low) if value.is_some_and(|value| value <= low) => Status::Fail,
            Self::AtLeast(low) | Self::Above(low) => Status::within(value, Some(low), None),
            Self::Between(low, high) => Status::within(value, Some(low), Some(high)),
            Self::OneOf(_) => Status::within(value.map(|value| self.room(value)), Some(0.0), None),
        }
    }

    pub fn words(self, voice: &Voice) -> String {
        let figure = |number: f64| Short(number).to_string();
        match self {
            Self::AtMost(high) => voice.phrase("at most {}", &[&figure(high)]),
            Self::AtLeast(low) => voice.phrase("at least {}", &[&figure(low)]),
            Self::Above(low) => voice.phrase("above {}", &[&figure(low)]),
            Self::Between(low, high) => voice.phrase("{} to {}", &[&figure(low), &figure(high)]),
            Self::OneCurveUpTo(high) => voice.phrase("two curves above {}", &[&figure(high)]),
            Self::OneOf(allowed) => {
                voice.phrase("one of {}", &[&allowed.iter().copied().map(figure).collect::<Vec<_>>().join(", ")])
            }
        }
    }
}

/// Clause, name, unit and description.
pub(super) struct Rule(pub &'static str, pub &'static str, pub &'static str, pub &'static str);

impl Rule {
    /// The worst of the values. One failure fails the rule; otherwise one missing value leaves it unchecked.
    pub fn all(self, limit: Limit, values: impl IntoIterator<Item = Option<f64>>) -> RuleCheck {
        self.each(limit, values.into_iter().map(|value| (value, limit)))
    }

    pub fn one(self, limit: Limit, value: Option<f64>) -> RuleCheck {
        self.all(limit, [value])
    }

    /// As [`Rule::all`], with a limit for each value.
    pub fn each(self, usual: Limit, values: impl Iterator<Item = (Option<f64>, Limit)>) -> RuleCheck {
        let values: Vec<_> = values.collect();
        let known = values.iter().filter_map(|&(value, limit)| Some((value?, limit)));
        let worst = known.min_by(|a, b| a.1.room(a.0).total_cmp(&b.1.room(b.0)));
        let (value, limit) = (worst.map(|worst| worst.0), worst.map_or(usual, |worst| worst.1));
        let status = match limit.status(value) {
            Status::Pass if values.iter().any(|(value, _)| value.is_none()) => Status::NotChecked,
            status => status,
        };
        RuleCheck {
            clause: self.0,
            rule: self.1,
            status,
            value,
            unit: self.2,
            limit: limit.words(&Voice::reader()),
            bound: limit,
            description: self.3,
        }
    }
}
