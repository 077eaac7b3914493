//! What valvefit has to tell: a code and its values, which a front end puts into words last.

mod code;
pub mod fixed;
mod place;
mod saved;
pub mod say;
mod units;
mod value;
mod voice;
mod wording;

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

pub use code::{Code, Severity, Weight};
pub use place::Place;
pub use units::{Measure, Units, UserUnit};
pub use value::Value;
pub use voice::Voice;
use wording::Wording;

/// A note, a warning or an error: its code, its values, its severity, its place and its remedy.
///
/// A [`Voice`] puts it into words. [`Diagnostic::message`] and `Display` use that of the command line.
#[derive(Clone)]
pub struct Diagnostic(Arc<Parts>);

#[derive(Clone)]
struct Parts {
    body: Body,
    severity: Severity,
    place: Option<Box<Place>>,
    /// What it is about, such as `minimum case`.
    topic: Option<Box<str>>,
    /// Those of the row that it is about, which outrank a voice's.
    units: Option<Box<Units>>,
    /// Its words on the command line and for a reader, once they have been asked for.
    message: OnceLock<Box<str>>,
    for_a_reader: OnceLock<Box<str>>,
}

#[derive(Clone)]
enum Body {
    /// One value for each field of the wording.
    Worded(&'static Wording, Vec<Value>),
    /// A sentence that a program gave, or that an earlier release saved.
    Sentence { code: Cow<'static, str>, text: String },
}

impl Diagnostic {
    /// A warning with a stable code for programs and a sentence for people.
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self::of(Body::Sentence { code: code.into(), text: message.into() }, Severity::Warning)
    }

    fn of(body: Body, severity: Severity) -> Self {
        let (message, for_a_reader) = Default::default();
        Self(Arc::new(Parts { body, severity, place: None, topic: None, units: None, message, for_a_reader }))
    }

    fn worded(wording: &'static Wording, values: Vec<Value>) -> Self {
        Self::of(Body::Worded(wording, values), wording.code.severity())
    }

    fn changed(mut self, change: impl FnOnce(&mut Parts)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// The same diagnostic, with what it is about put before its message.
    #[must_use]
    pub fn about(self, subject: &str) -> Self {
        self.changed(|parts| {
            let topic = parts.topic.as_ref().map_or(subject.to_owned(), |inner| format!("{subject}: {inner}"));
            (parts.topic, parts.message, parts.for_a_reader) = (Some(topic.into()), OnceLock::new(), OnceLock::new());
        })
    }

    /// The same diagnostic, with its quantities in these units in every voice.
    #[must_use]
    pub fn in_units(self, units: &Units) -> Self {
        if !self.has_a_quantity() {
            return self;
        }
        self.changed(|parts| {
            (parts.units, parts.message, parts.for_a_reader) =
                (Some(units.clone().into()), OnceLock::new(), OnceLock::new());
        })
    }

    fn has_a_quantity(&self) -> bool {
        self.values().any(|(_, value)| {
            matches!(value, Value::Quantity { .. }) || value.as_cause().is_some_and(Self::has_a_quantity)
        })
    }

    /// The same diagnostic with another severity than its code usually has.
    #[must_use]
    pub fn with_severity(self, severity: Severity) -> Self {
        self.changed(|parts| parts.severity = severity)
    }

    /// The same diagnostic, with more known of its place.
    #[must_use]
    pub fn placed(self, add: impl FnOnce(Place) -> Place) -> Self {
        self.changed(|parts| {
            let place = add(parts.place.take().map_or_else(Place::default, |place| *place));
            parts.place = (!place.is_nowhere()).then(|| place.into());
        })
    }

    /// Names the file, unless it is named already.
    #[must_use]
    pub fn in_source(self, source: &str) -> Self {
        self.placed(|place| place.in_source(source))
    }

    /// Its kind, such as `excluded-point`. `valvefit explain` says what each means.
    pub fn code(&self) -> &str {
        match &self.0.body {
            Body::Worded(wording, _) => wording.code.name(),
            Body::Sentence { code, .. } => code,
        }
    }

    /// The same as a value; `None` for a code that a program has made up.
    pub fn known_code(&self) -> Option<Code> {
        match &self.0.body {
            Body::Worded(wording, _) => Some(wording.code),
            Body::Sentence { code, .. } => code.parse().ok(),
        }
    }

    /// Whether it has this code.
    pub fn is(&self, code: Code) -> bool {
        match &self.0.body {
            Body::Worded(wording, _) => wording.code == code,
            Body::Sentence { code: name, .. } => name == code.name(),
        }
    }

    /// Whether both have the same wording, whatever their values and topics.
    #[doc(hidden)]
    pub fn is_worded_like(&self, other: &Self) -> bool {
        self.wording_key() == other.wording_key()
    }

    /// How serious it is.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// How much it bears on the answer.
    pub fn weight(&self) -> Weight {
        let is_named_as_assumed = || self.code().starts_with("assumed-") || self.code().starts_with("unknown-");
        let by_name = || if is_named_as_assumed() { Weight::Assumption } else { Weight::Decisive };
        self.known_code().map_or_else(by_name, Code::weight)
    }

    /// Whether it tells of something that had to be assumed or converted, on which the numbers rest.
    pub fn is_assumption(&self) -> bool {
        self.weight() == Weight::Assumption
    }

    /// The file, valve, row and column, as far as they are known.
    pub fn place(&self) -> &Place {
        self.0.place.as_deref().unwrap_or(&Place::NOWHERE)
    }

    /// Its figures and names, each under the name of its field.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, &Value)> {
        let (fields, values): (&[&str], &[Value]) = match &self.0.body {
            Body::Worded(wording, values) => (wording.fields, values),
            Body::Sentence { .. } => (&[], &[]),
        };
        fields.iter().copied().zip(values)
    }

    /// The options that its remedy names, such as `valve-size`.
    pub fn options(&self) -> Vec<&str> {
        let mut options = match &self.0.body {
            Body::Worded(wording, values) => wording.options(wording.remedies.first().unwrap_or(&""), values),
            Body::Sentence { .. } => Vec::new(),
        };
        options.extend(self.values().filter_map(|(_, value)| value.as_cause()).flat_map(Self::options));
        options
    }

    /// The options that it finds fault with; or else, if it names none, those that its remedy names.
    pub fn options_at_fault(&self) -> Vec<&str> {
        let stated = match &self.0.body {
            Body::Worded(wording, values) => wording.options(wording.statement, values),
            Body::Sentence { .. } => Vec::new(),
        };
        if stated.is_empty() { self.options() } else { stated }
    }

    /// What happened and what to do, in the terms of the command line, without the place.
    pub fn message(&self) -> &str {
        self.0.message.get_or_init(|| Voice::command_line().message(self).into())
    }

    /// The message without any advice on options, for those who only read a report.
    pub fn for_a_reader(&self) -> &str {
        self.0.for_a_reader.get_or_init(|| Voice::reader().message(self).into())
    }

    /// What it has in common with the diagnostics that can share a line with it.
    #[doc(hidden)]
    pub fn likeness(&self) -> Likeness {
        Likeness(self.clone())
    }

    /// Warnings that differ only in their figures are alike. Notes and errors may differ only in the cell that they quote.
    fn telling_values(&self, keeps_figures: bool) -> impl Iterator<Item = &Value> {
        let tells = move |(field, value): &(&str, &Value)| *field != "cell" && (keeps_figures || !value.is_a_figure());
        self.values().filter(tells).map(|(_, value)| value)
    }

    /// The name of its wording, or its sentence.
    fn wording_key(&self) -> &str {
        match &self.0.body {
            Body::Worded(wording, _) => wording.name,
            Body::Sentence { text, .. } => text,
        }
    }
}

/// A diagnostic as a key that equals those of like diagnostics.
#[doc(hidden)]
pub struct Likeness(Diagnostic);

impl PartialEq for Likeness {
    fn eq(&self, Self(other): &Self) -> bool {
        let (this, keeps_figures) = (&self.0, self.0.severity() != Severity::Warning);
        (this.wording_key(), this.severity(), &this.0.topic) == (other.wording_key(), other.severity(), &other.0.topic)
            && this.telling_values(keeps_figures).eq(other.telling_values(keeps_figures))
    }
}

impl Eq for Likeness {}

impl Hash for Likeness {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.wording_key().hash(hasher);
        self.0.telling_values(self.0.severity() != Severity::Warning).for_each(|value| value.hash_into(hasher));
    }
}

/// Diagnostics are equal if they say the same of the same place.
impl PartialEq for Diagnostic {
    fn eq(&self, other: &Self) -> bool {
        let say_the_same =
            || (self.code(), self.place(), self.message()) == (other.code(), other.place(), other.message());
        Arc::ptr_eq(&self.0, &other.0) || say_the_same()
    }
}

impl Eq for Diagnostic {}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "[{}] {self}", self.code())
    }
}

/// The place and the message, in the terms of the command line.
impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&Voice::command_line().line(self))
    }
}
