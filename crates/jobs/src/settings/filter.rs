//! Which valves of a catalogue are offered.

use std::collections::BTreeSet;
use std::path::Path;

use valvefit_base::{NominalSize, SizeUnit, fixed};
use valvefit_characterization::{Class, Valve};

use super::{keyword, pair};
use crate::error::{Outcome, nothing, usage};

/// Which valves of a catalogue are offered.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Narrowing the catalogue")]
#[non_exhaustive]
pub struct FilterSettings {
    /// Offer only this valve; may be given more than once
    #[arg(long, value_name = "NAME")]
    pub valve: Vec<String>,
    /// Offer only valves whose curve is of this class; may be given more than once
    #[arg(long, value_parser = keyword::<Class>(Class::NAMES))]
    pub class: Vec<Class>,
    /// Offer only valves with this maker, series, dn, name or source, or with this in a column of their table, such
    /// as maker=Acme or type=globe; may be given more than once
    #[arg(long = "where", value_name = "KEY=VALUE", value_parser = pair)]
    pub conditions: Vec<(String, String)>,
    /// Also offer valves whose Kv falls as the opening grows
    #[arg(long)]
    pub allow_falling: bool,
}

/// A refusal lists this many of the values that would have matched.
const MOST_OFFERED: usize = 12;
/// The keys that a valve may have, whatever the columns of its table.
const IDENTITY_KEYS: [&str; 6] = ["maker", "series", "dn", "size", "name", "source"];

/// One `KEY=VALUE`.
struct Condition<'a> {
    key: String,
    value: &'a str,
    size: Option<NominalSize>,
    /// Whether no valve has the value as its whole maker or series, so that some of their words will do.
    takes_a_part: bool,
}

pub(super) fn is_alike(text: &str, value: &str) -> bool {
    text.to_lowercase() == value.to_lowercase() || text.parse::<f64>().is_ok_and(|number| value.parse() == Ok(number))
}

/// Whether a text has every word of a value, as `South Valves` has of `south`.
pub(super) fn has_the_words(text: &str, value: &str) -> bool {
    !value.is_empty() && value.split_whitespace().all(|word| text.split_whitespace().any(|known| is_alike(known, word)))
}

/// A source, its file with and without folders and ending, and its sheet.
fn names_of(source: &str) -> impl Iterator<Item = &str> {
    let (file, sheet) = source.strip_suffix(']').and_then(|rest| rest.rsplit_once(" [")).unwrap_or((source, source));
    let parts = [Path::new(file).file_name(), Path::new(file).file_stem()];
    [source, file, sheet].into_iter().chain(parts.into_iter().filter_map(|part| part?.to_str()))
}

impl<'a> Condition<'a> {
    fn new((key, value): &'a (String, String), valves: &[Valve]) -> Self {
        let (key, value) = (key.trim().to_lowercase(), value.trim());
        let size = NominalSize::parse(value, (key == "dn").then_some(SizeUnit::Millimetres)).ok();
        let whole = Self { key, value, size, takes_a_part: false };
        Self { takes_a_part: !valves.iter().any(|valve| whole.holds_for(valve)), ..whole }
    }

    fn holds_for(&self, valve: &Valve) -> bool {
        let (identity, value) = (valve.identity(), self.value);

        let is_meant = |text: &str| is_alike(text, value) || (self.takes_a_part && has_the_words(text, value));
        let holds_for_identity = match self.key.as_str() {
            "maker" => identity.maker().is_some_and(is_meant),
            "series" => identity.series().is_some_and(is_meant),
            "dn" | "size" => self.size.is_some() && identity.size() == self.size,
            "name" => is_alike(identity.name(), value),
            "source" => names_of(valve.curve().source()).any(|name| is_alike(name, value)),
            _ => false,
        };
        holds_for_identity || valve.curve().attributes().get(&self.key).is_some_and(|text| is_alike(text, value))
    }

    /// What these valves have for its key.
    fn values_in(&self, valves: &[Valve]) -> BTreeSet<String> {
        valves.iter().filter_map(|valve| value_of(valve, &self.key)).collect()
    }
}

fn value_of(valve: &Valve, key: &str) -> Option<String> {
    let identity = valve.identity();
    let of_identity = match key {
        "maker" => identity.maker().map(str::to_owned),
        "series" => identity.series().map(str::to_owned),
        "dn" | "size" => identity.size().map(|size| size.to_string()),
        "name" => Some(identity.name().to_owned()),
        "source" => Some(valve.curve().source().to_owned()),
        _ => None,
    };
    of_identity.or_else(|| valve.curve().attributes().get(key).map(str::to_owned))
}

fn is_a_key_of(valves: &[Valve], key: &str) -> bool {
    valves.iter().any(|valve| value_of(valve, key).is_some())
}

fn no_such_key(key: &str, valves: &[Valve]) -> String {
    let columns = valves.iter().flat_map(|valve| valve.curve().attributes().iter().map(|(key, _)| key));

    let known: BTreeSet<&str> =
        columns.chain(IDENTITY_KEYS.into_iter().filter(|key| is_a_key_of(valves, key))).collect();
    format!("no valve has a column \"{key}\"; the columns are: {}", Vec::from_iter(known).join(", "))
}

impl FilterSettings {
    /// The test of whether a valve is offered. Values for one key are alternatives, and every key has to hold.
    ///
    /// It is an error if no valve has a key, or if no valve is left.
    pub(crate) fn test<'a>(&'a self, valves: &[Valve]) -> Outcome<impl Fn(&Valve) -> bool + use<'a>> {
        let conditions: Vec<Condition> = self.conditions.iter().map(|pair| Condition::new(pair, valves)).collect();
        if let Some(condition) = conditions.iter().find(|condition| !is_a_key_of(valves, &condition.key)) {
            return Err(usage(no_such_key(&condition.key, valves)));
        }
        let is_met = |key: &str| {
            conditions.iter().any(|other| other.key == key && valves.iter().any(|valve| other.holds_for(valve)))
        };
        if let Some(condition @ Condition { key, value, .. }) =
            conditions.iter().find(|condition| !is_met(&condition.key))
        {
            let mut known: Vec<String> = condition.values_in(valves).into_iter().take(MOST_OFFERED + 1).collect();
            known.iter_mut().skip(MOST_OFFERED).for_each(|rest| *rest = "…".to_owned());
            return Err(nothing(format!("no valve has the {key} \"{value}\"; the valves have: {}", known.join(", "))));
        }
        let admits = move |valve: &Valve| {
            let key_holds = |key: &str| conditions.iter().any(|other| other.key == key && other.holds_for(valve));
            let is_of_a_class = self.class.is_empty() || self.class.contains(&valve.characteristic().class());
            is_of_a_class && conditions.iter().all(|condition| key_holds(&condition.key))
        };
        if valves.iter().any(&admits) { Ok(admits) } else { Err(nothing(fixed::filters_leave_nothing())) }
    }
}
