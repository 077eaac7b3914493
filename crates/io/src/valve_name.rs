//! A valve as a user names it, in a correction or an option.

use std::fmt;

use valvefit_base::{Identity, NominalSize, SizeUnit, Value, say};
use valvefit_characterization::{Curve, Valve};

use crate::Error;
use crate::output::names::{means, unknown};

/// A name, and the maker, series and file that it may take to tell which valve is meant.
#[derive(Debug, Clone, PartialEq)]
pub struct ValveName {
    name: String,
    maker: Option<String>,
    series: Option<String>,
    file: Option<String>,
}

fn is_alike(one: &str, other: &str) -> bool {
    one.eq_ignore_ascii_case(other) || (!one.is_ascii() && one.to_lowercase() == other.to_lowercase())
}

impl ValveName {
    /// The name as `fit` prints it, in any case; or the valve's size, such as `DN50`.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), maker: None, series: None, file: None }
    }

    /// Only a valve of this maker and this series.
    #[must_use]
    pub fn in_series(self, maker: Option<String>, series: Option<String>) -> Self {
        Self { maker, series, ..self }
    }

    /// Only a valve from this file, with or without its folders, or from this `file [sheet]`.
    #[must_use]
    pub fn in_file(self, file: Option<String>) -> Self {
        Self { file: file.map(|file| file.replace('\\', "/")), ..self }
    }

    pub(crate) fn has_a_file(&self) -> bool {
        self.file.is_some()
    }

    fn is_from(&self, source: &str) -> bool {
        let ends_in = |path: &str, file: &str| {
            path.strip_suffix(file).is_some_and(|rest| rest.is_empty() || rest.ends_with(['/', '\\']))
        };
        let without_sheet = source.rsplit_once(" [").map_or(source, |parts| parts.0);
        self.file.as_deref().is_none_or(|file| ends_in(source, file) || ends_in(without_sheet, file))
    }

    /// Whether it may be a valve of which only the name is known.
    pub(crate) fn could_be(&self, source: &str, identity: &Identity) -> bool {
        self.is_from(source) && means(&self.name, source, identity)
    }

    /// The positions of the valves of this very name; or else of those that it is the name of in full; or else the size of.
    pub fn find<'a>(&self, curves: impl Iterator<Item = &'a Curve>) -> Vec<usize> {
        let agrees = |given: &Option<String>, own: Option<&str>| {
            given.as_deref().is_none_or(|given| own.is_some_and(|own| is_alike(given, own)))
        };
        let is_in_scope = |(_, curve): &(usize, &Curve)| {
            agrees(&self.series, curve.identity().series())
                && agrees(&self.maker, curve.identity().maker())
                && (self.file.is_none() || curve.sources().any(|source| self.is_from(source)))
        };
        let in_scope: Vec<(usize, &Curve)> = curves.enumerate().filter(is_in_scope).collect();
        let is_only_a_size = !self.name.trim().contains(char::is_whitespace) || self.name.starts_with("DN ");
        let size = NominalSize::parse(&self.name, Some(SizeUnit::Millimetres)).ok().filter(|_| is_only_a_size);
        let tests: [&dyn Fn(&Curve) -> bool; 3] = [
            &|curve| is_alike(&self.name, curve.name()),
            &|curve| means(&self.name, curve.source(), curve.identity()),
            &|curve| size.is_some() && curve.identity().size() == size,
        ];
        let passing =
            |test: &dyn Fn(&Curve) -> bool| in_scope.iter().filter(|own| test(own.1)).map(|own| own.0).collect();
        tests.into_iter().map(passing).find(|found: &Vec<usize>| !found.is_empty()).unwrap_or_default()
    }

    /// The position of the one valve that it means.
    pub fn find_one(&self, valves: &[Valve]) -> Result<usize, Error> {
        self.find_among(&valves.iter().map(Valve::curve).collect::<Vec<_>>())
    }

    pub(crate) fn find_among(&self, curves: &[&Curve]) -> Result<usize, Error> {
        match self.find(curves.iter().copied())[..] {
            [one] => Ok(one),
            [] if self.maker.is_none() && self.series.is_none() => {
                Err(unknown(&self.name, curves.iter().map(|curve| curve.name())))
            }
            [] => Err(Error::unclear(say::no_valve_is_named(self.to_string()))),
            ref several => Err(Error::unclear(say::several_valves_are_named(
                several.len(),
                self.to_string(),
                in_full(several.iter().map(|&own| curves[own])),
            ))),
        }
    }
}

/// The first few of some valves, each with its file.
pub(crate) fn in_full<'a>(curves: impl ExactSizeIterator<Item = &'a Curve>) -> Value {
    const MOST_NAMED: usize = 8;
    let count = curves.len();
    Value::long_list(curves.take(MOST_NAMED).map(|curve| format!("{} in {}", curve.identity(), curve.source())), count)
}

impl fmt::Display for ValveName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\"{}\"", self.name)?;
        let parts = [("of the series", &self.series), ("by", &self.maker), ("in", &self.file)];
        parts
            .into_iter()
            .try_for_each(|(word, text)| text.iter().try_for_each(|text| write!(formatter, " {word} \"{text}\"")))
    }
}
