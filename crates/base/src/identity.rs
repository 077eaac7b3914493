//! Which valve a valve is.

use std::fmt;
use std::sync::Arc;

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::NominalSize;

/// The valves of a series share this.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Series {
    maker: Option<Box<str>>,
    name: Option<Box<str>>,
}

/// A valve's maker, series, size and name. All but the name may be unknown.
///
/// It displays as `North B7 DN50`, and serialises as the keys `name`, `maker`, `series` and `dn`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Identity {
    name: Box<str>,
    series: Option<Arc<Series>>,
    size: Option<NominalSize>,
}

impl Identity {
    /// A valve of which only the name is known.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into().into(), series: None, size: None }
    }

    /// Renames the valve.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into().into(), ..self }
    }

    /// Sets the maker and the series. An empty text is unknown.
    #[must_use]
    pub fn with_series(self, maker: Option<&str>, series: Option<&str>) -> Self {
        let [maker, name] =
            [maker, series].map(|text| text.map(str::trim).filter(|text| !text.is_empty()).map(Box::from));
        Self { series: (maker.is_some() || name.is_some()).then(|| Arc::new(Series { maker, name })), ..self }
    }

    /// Gives it the maker and the series of another valve, without copying them.
    #[must_use]
    pub fn in_series_of(self, other: &Self) -> Self {
        Self { series: other.series.clone(), ..self }
    }

    /// Sets the nominal size.
    #[must_use]
    pub fn with_size(self, size: Option<NominalSize>) -> Self {
        Self { size, ..self }
    }

    /// The name that its table gives it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Who makes it.
    pub fn maker(&self) -> Option<&str> {
        self.series.as_ref()?.maker.as_deref()
    }

    /// The series of sizes that it belongs to.
    pub fn series(&self) -> Option<&str> {
        self.series.as_ref()?.name.as_deref()
    }

    /// Its nominal size.
    pub fn size(&self) -> Option<NominalSize> {
        self.size
    }

    /// That size as its DN.
    pub fn dn(&self) -> Option<f64> {
        self.size.map(NominalSize::dn)
    }
}

/// The maker, the series, the name and the size. No word is said twice.
impl fmt::Display for Identity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn bare(word: &str) -> &str {
            word.trim_matches(['(', ')', ',', '-', '_', '/'])
        }
        let has =
            |text: &str, word: &str| text.split_whitespace().any(|known| bare(known).eq_ignore_ascii_case(bare(word)));
        let (maker, series) = (self.maker().unwrap_or_default(), self.series().unwrap_or_default());
        let maker_words = maker.split_whitespace().filter(|word| !has(series, word));
        // A series that is only numbered would read as a quantity.
        let is_numbered =
            series.split_whitespace().next().is_some_and(|word| word.parse::<u32>().is_ok() && !has(&self.name, word));
        let series_words = is_numbered.then_some("series").into_iter().chain(series.split_whitespace());
        for word in maker_words.chain(series_words).filter(|word| !has(&self.name, word)) {
            write!(formatter, "{word} ")?;
        }
        formatter.write_str(&self.name)?;
        let is_in_the_name = |size| matches!(NominalSize::find_in(&self.name), Ok(Some(found)) if found.size == size);
        self.size.filter(|&size| !is_in_the_name(size)).map_or(Ok(()), |size| write!(formatter, " {size}"))
    }
}

impl Serialize for Identity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut keys = serializer.serialize_map(Some(4))?;
        keys.serialize_entry("name", self.name())?;
        keys.serialize_entry("maker", &self.maker())?;
        keys.serialize_entry("series", &self.series())?;
        keys.serialize_entry("dn", &self.size)?;
        keys.end()
    }
}
