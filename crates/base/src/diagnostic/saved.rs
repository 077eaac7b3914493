//! A diagnostic in JSON. Users keep these in catalogues, so a key never changes its name or meaning.

use std::collections::BTreeMap;

use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Body, Diagnostic, Place, Severity, Value, say};

struct Values<'a>(&'a Diagnostic);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.values())
    }
}

impl Diagnostic {
    /// Adds every key but `message` to a map. A ready-made sentence has only its code.
    #[doc(hidden)]
    pub fn serialize_parts<M: SerializeMap>(&self, keys: &mut M) -> Result<(), M::Error> {
        keys.serialize_entry("code", self.code())?;
        let Body::Worded(wording, _) = &self.0.body else { return Ok(()) };
        keys.serialize_entry("severity", &self.severity())?;
        keys.serialize_entry("wording", wording.name)?;
        keys.serialize_entry("values", &Values(self))?;
        keys.serialize_entry("options", &self.options())?;
        self.0.topic.iter().try_for_each(|topic| keys.serialize_entry("about", topic))?;
        self.0.place.iter().try_for_each(|place| keys.serialize_entry("place", place))
    }
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut keys = serializer.serialize_map(None)?;
        self.serialize_parts(&mut keys)?;
        keys.serialize_entry("message", self.message())?;
        keys.end()
    }
}

/// A value of a kind that this release does not know is no reason to refuse a catalogue.
#[derive(Deserialize)]
#[serde(untagged)]
enum SavedValue {
    Known(Value),
    Other(serde::de::IgnoredAny),
}

#[derive(Deserialize)]
struct Saved {
    code: String,
    message: String,
    severity: Option<Severity>,
    wording: Option<String>,
    #[serde(default)]
    values: BTreeMap<String, SavedValue>,
    about: Option<Box<str>>,
    place: Option<Box<Place>>,
}

impl Saved {
    /// `None` if this release has no such wording, or if the wording now has other fields.
    fn worded(&mut self) -> Option<Diagnostic> {
        let name = self.wording.as_deref()?;
        let wording = say::wordings().find(|wording| wording.name == name && wording.code.name() == self.code)?;
        let value = |field: &&str| match self.values.remove(*field)? {
            SavedValue::Known(value) => Some(value),
            SavedValue::Other(_) => None,
        };
        let values = wording.fields.iter().map(value).collect::<Option<_>>()?;
        Some(Diagnostic::worded(wording, values).changed(|parts| {
            (parts.topic, parts.place) = (self.about.take(), self.place.take());
            parts.severity = self.severity.unwrap_or(parts.severity);
        }))
    }
}

impl<'de> Deserialize<'de> for Diagnostic {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut saved = Saved::deserialize(deserializer)?;
        Ok(saved.worded().unwrap_or_else(|| {
            let sentence = Body::Sentence { code: saved.code.into(), text: saved.message };
            Self::of(sentence, saved.severity.unwrap_or(Severity::Warning))
        }))
    }
}
