use std::io::Write;
use std::path::Path;

use serde::{Deserialize, Serialize};
use valvefit_base::{Value, say};
use valvefit_characterization::Valve;

use super::names::{means, unknown};
use super::{TableFormat, extension, summary, write_atomically, write_in_order};
use crate::{Error, Failure, Problem, offered_corrections};

/// The version of the catalogues that this release writes. It reads this and every earlier one.
pub const FORMAT_VERSION: u32 = 2;

/// A message offers this many valves to choose from.
const MOST_OFFERED: usize = 8;
/// How every catalogue starts.
pub(crate) const OPENING: &str = "{\"format_version\":";

/// A valve that has figures that look wrong. The offers are for reading, and follow from its warnings.
#[derive(Serialize)]
struct WithOffers<'a> {
    #[serde(flatten)]
    valve: &'a Valve,
    offered_corrections: Vec<String>,
}

pub(super) fn write_start(writer: &mut dyn Write) -> std::io::Result<()> {
    write!(writer, "{OPENING}{FORMAT_VERSION},\"valves\":[")
}

/// A line for each valve, each after a comma. The catalogue's first valve does without that.
pub(super) fn json_lines(valves: &[Valve]) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for valve in valves {
        bytes.extend_from_slice(b",\n");
        let offered_corrections = offered_corrections(valve);
        if offered_corrections.is_empty() {
            serde_json::to_writer(&mut bytes, valve)?;
        } else {
            serde_json::to_writer(&mut bytes, &WithOffers { valve, offered_corrections })?;
        }
    }
    Ok(bytes)
}

pub(super) fn write_end(writer: &mut dyn Write, failures: &[Failure]) -> std::io::Result<()> {
    writeln!(writer, "\n],\"failures\":{}}}", serde_json::to_string(failures)?)
}

/// Fitted valves, and the inputs that gave none.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Catalogue {
    valves: Vec<Valve>,
    failures: Vec<Failure>,
}

impl Catalogue {
    /// A catalogue of these valves and failures.
    pub fn new(valves: Vec<Valve>, failures: Vec<Failure>) -> Self {
        Self { valves, failures }
    }

    /// The valves, in input order.
    pub fn valves(&self) -> &[Valve] {
        &self.valves
    }

    /// The files and valves that could not be read or fitted.
    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// The valves and the failures.
    pub fn into_parts(self) -> (Vec<Valve>, Vec<Failure>) {
        (self.valves, self.failures)
    }

    /// The valve of this name. Where valves share a name, its maker or series before it picks one, and so does `source:name`. With no name, the only valve.
    pub fn valve(&self, name: Option<&str>) -> Result<&Valve, Error> {
        let matching = |matches: &dyn Fn(&Valve, &str) -> bool| -> Vec<&Valve> {
            self.valves.iter().filter(|valve| name.is_none_or(|name| matches(valve, name))).collect()
        };
        let mut found = matching(&|valve, name| valve.name() == name);
        if found.is_empty() {
            found = matching(&|valve, name| means(name, valve.curve().source(), valve.identity()));
        }
        let in_full = |valve: &&Valve| {
            let is_alone = found.iter().filter(|other| other.identity() == valve.identity()).count() == 1;
            let in_words = valve.identity().to_string();
            let tells_it_apart = is_alone && Some(in_words.as_str()) != name;
            if tells_it_apart { in_words } else { format!("{}:{}", valve.curve().source(), valve.name()) }
        };
        let names = || Value::long_list(found.iter().take(MOST_OFFERED).map(in_full), found.len());
        Err(Error::unclear(match (&found[..], name) {
            ([valve], _) => return Ok(valve),
            ([], _) if self.valves.is_empty() => say::no_valve(),
            ([], Some(name)) => return Err(unknown(name, self.valves.iter().map(Valve::name))),
            (_, None) => say::valve_not_chosen(found.len(), names()),
            (_, Some(name)) => say::several_valves_match(found.len(), name, names()),
        }))
    }

    /// Reads a saved catalogue.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u64,
        }
        #[derive(Deserialize)]
        struct Saved {
            valves: Vec<Valve>,
            failures: Vec<Failure>,
        }
        let broken = |cause: serde_json::Error| Error::new(Problem::Format, say::broken_catalogue(cause.to_string()));
        let version = serde_json::from_str::<Version>(text).map_err(broken)?.format_version;
        if !(1..=FORMAT_VERSION.into()).contains(&version) {
            let cause = say::newer_catalogue(version as f64, f64::from(FORMAT_VERSION));
            return Err(Error::new(Problem::NewerFormat, cause));
        }
        serde_json::from_str::<Saved>(text).map(|saved| Self::new(saved.valves, saved.failures)).map_err(broken)
    }

    /// Writes the catalogue as JSON, with a line for each valve.
    pub fn write_json(&self, writer: &mut dyn Write) -> std::io::Result<()> {
        write_start(writer)?;
        write_in_order(writer, self.valves.len(), |indices| {
            let mut lines = json_lines(&self.valves[indices.clone()])?;
            lines.drain(..usize::from(indices.start == 0));
            Ok(lines)
        })?;
        write_end(writer, &self.failures)
    }

    /// Saves the catalogue to `.json`, or its summary to `.csv`, `.parquet` or `.xlsx`.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        match extension(path).as_str() {
            "json" => write_atomically(path, |writer| self.write_json(writer)),
            _ => summary(&self.valves).save(path, TableFormat::of(path)?),
        }
    }
}
