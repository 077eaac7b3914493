use valvefit_characterization::{Class, Valve};
use valvefit_hydraulics::{Case, Flow, Length, Pressure, PressureDrop, Temperature};
use valvefit_io::Catalogue;

use super::{keyword, pair};
use crate::error::{Outcome, nothing, usage};

/// Sizes that differ by less than this share are one nominal size: 2 inches is DN50, and 3 inches DN80.
const SAME_SIZE: f64 = 0.055;

/// The minimum and the maximum case. What is not given is as in the normal one.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Minimum and maximum cases")]
#[non_exhaustive]
pub struct CaseSettings {
    /// Least flow that the valve has to reach
    #[arg(long, value_name = "FLOW")]
    pub min_flow: Option<Flow>,
    /// Pressure drop at the least flow [default: what the circuit leaves; else the normal one]
    #[arg(long, value_name = "DP")]
    pub min_dp: Option<PressureDrop>,
    /// Inlet pressure there
    #[arg(long, value_name = "PRESSURE", allow_hyphen_values = true)]
    pub min_p1: Option<Pressure>,
    /// Outlet pressure there
    #[arg(long, value_name = "PRESSURE", allow_hyphen_values = true)]
    pub min_p2: Option<Pressure>,
    /// Temperature there
    #[arg(long, value_name = "TEMPERATURE", allow_hyphen_values = true)]
    pub min_temperature: Option<Temperature>,
    /// Greatest flow that the valve has to reach
    #[arg(long, value_name = "FLOW")]
    pub max_flow: Option<Flow>,
    /// Pressure drop at the greatest flow [default: what the circuit leaves; else the normal one]
    #[arg(long, value_name = "DP")]
    pub max_dp: Option<PressureDrop>,
    /// Inlet pressure there
    #[arg(long, value_name = "PRESSURE", allow_hyphen_values = true)]
    pub max_p1: Option<Pressure>,
    /// Outlet pressure there
    #[arg(long, value_name = "PRESSURE", allow_hyphen_values = true)]
    pub max_p2: Option<Pressure>,
    /// Temperature there
    #[arg(long, value_name = "TEMPERATURE", allow_hyphen_values = true)]
    pub max_temperature: Option<Temperature>,
}

impl CaseSettings {
    pub(crate) fn cases(&self) -> (Case, Case) {
        let case = |parts| {
            let mut case = Case::default();
            (case.flow, case.drop, case.inlet, case.outlet, case.temperature) = parts;
            case
        };
        (
            case((self.min_flow, self.min_dp, self.min_p1, self.min_p2, self.min_temperature)),
            case((self.max_flow, self.max_dp, self.max_p1, self.max_p2, self.max_temperature)),
        )
    }
}

/// Which valves of a catalogue are offered.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Narrowing the catalogue")]
#[non_exhaustive]
pub struct FilterSettings {
    /// Offer only this valve; may be given more than once
    #[arg(long, value_name = "NAME")]
    pub valve: Vec<String>,
    /// Offer only valves whose curve is of this class; may be given more than once
    #[arg(long, value_parser = keyword::<Class>(Class::NAMES))]
    pub class: Vec<Class>,
    /// Offer only valves with this in a column of their table, such as type=globe; may be given more than once
    #[arg(long = "where", value_name = "KEY=VALUE", value_parser = pair)]
    pub conditions: Vec<(String, String)>,
}

impl FilterSettings {
    /// Values for one key are alternatives, and every key has to hold.
    pub(crate) fn admits(&self, valve: &Valve) -> bool {
        let holds = |(key, value): &(String, String)| {
            let is_alike = |own: &str| {
                own.to_lowercase() == value.to_lowercase()
                    || own.parse::<f64>().is_ok_and(|own| value.parse() == Ok(own))
            };
            valve.curve().attributes().get(key).is_some_and(is_alike)
        };
        let key_holds = |key: &str| self.conditions.iter().filter(|other| other.0.eq_ignore_ascii_case(key)).any(holds);
        (self.class.is_empty() || self.class.contains(&valve.characteristic().class()))
            && self.conditions.iter().all(|own| key_holds(&own.0))
    }

    /// Refuses a key that no valve has, and a choice that leaves nothing.
    pub(crate) fn check(&self, valves: &[Valve]) -> Outcome {
        let attributes = || valves.iter().map(|valve| valve.curve().attributes());
        if let Some((key, _)) = self.conditions.iter().find(|(key, _)| attributes().all(|own| own.get(key).is_none())) {
            let known: std::collections::BTreeSet<&str> =
                attributes().flat_map(|own| own.iter().map(|pair| pair.0)).collect();
            let known: Vec<&str> = known.into_iter().collect();
            return Err(usage(format!("no valve has a column \"{key}\"; the columns are: {}", known.join(", "))));
        }
        if valves.iter().any(|valve| self.admits(valve)) {
            Ok(())
        } else {
            Err(nothing("--class and --where leave no valve"))
        }
    }
}

/// The valves that a row of a list can mean by the name and the size that it gives.
pub(crate) fn installed<'a>(
    catalogue: &'a Catalogue,
    name: Option<&str>,
    size: Option<Length>,
) -> Outcome<Vec<&'a Valve>> {
    let wanted = size.map(|size| 1e3 * size.metres());
    let has_the_size = |valve: &&Valve| {
        wanted.is_none_or(|wanted| {
            valve.curve().nominal_size().map_or(name.is_some(), |own| (wanted / own - 1.0).abs() < SAME_SIZE)
        })
    };
    let named = match name {
        Some(name) => vec![catalogue.valve(Some(name))?],
        None => catalogue.valves().iter().collect(),
    };
    Some(named.into_iter().filter(has_the_size).collect::<Vec<_>>()).filter(|valves| !valves.is_empty()).ok_or_else(
        || {
            let subject = name.map_or("no valve is".to_owned(), |name| format!("\"{name}\" is not"));
            nothing(format!("{subject} of the size DN{:.0}", wanted.unwrap_or_default()))
        },
    )
}
