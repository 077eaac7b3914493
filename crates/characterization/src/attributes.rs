use std::fmt;
use std::sync::Arc;

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

const SEPARATOR: char = '\u{1f}';

/// A valve's other columns, as text. Valves of one table share their keys.
#[derive(Debug, Clone, Default)]
pub struct Attributes {
    /// `None` spares a valve without attributes a count that all threads share.
    keys: Option<Arc<[String]>>,
    values: Box<str>,
}

impl Attributes {
    /// One value for each key. An empty value means that the valve lacks that attribute.
    pub fn new<T: AsRef<str>>(keys: Arc<[String]>, values: impl IntoIterator<Item = T>) -> Self {
        let mut joined = String::with_capacity(8 * keys.len());
        for value in values {
            match value.as_ref() {
                value if value.as_bytes().contains(&(SEPARATOR as u8)) => {
                    joined.push_str(&value.replace(SEPARATOR, " "))
                }
                value => joined.push_str(value),
            }
            joined.push(SEPARATOR);
        }
        Self { keys: Some(keys), values: joined.into() }
    }

    /// Keys and values in column order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.keys
            .as_deref()
            .unwrap_or_default()
            .iter()
            .map(String::as_str)
            .zip(self.values.split(SEPARATOR))
            .filter(|(_, value)| !value.is_empty())
    }

    /// The value under a key, in any letter case.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.iter().find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value)
    }
}

impl PartialEq for Attributes {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl FromIterator<(String, String)> for Attributes {
    fn from_iter<I: IntoIterator<Item = (String, String)>>(pairs: I) -> Self {
        let (keys, values): (Vec<String>, Vec<String>) = pairs.into_iter().unzip();
        Self::new(keys.into(), values)
    }
}

impl Serialize for Attributes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for Attributes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct InOrder;

        impl<'de> Visitor<'de> for InOrder {
            type Value = Attributes;

            fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                formatter.write_str("a map of text to text")
            }

            fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Attributes, M::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect()
            }
        }

        deserializer.deserialize_map(InOrder)
    }
}
