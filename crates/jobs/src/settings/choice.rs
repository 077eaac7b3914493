use valvefit_base::{Diagnostic, Identity, Value, say};
use valvefit_characterization::Valve;
use valvefit_hydraulics::{Case, Flow, Length, Pressure, PressureDrop, Temperature};
use valvefit_io::Catalogue;

use crate::Journal;

use super::filter::{has_the_words, is_alike};

/// The minimum and the maximum case. What is not given is as in the normal one.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Minimum and maximum cases")]
#[non_exhaustive]
pub struct CaseSettings {
    /// Minimum flow that the valve has to control
    #[arg(long, value_name = "FLOW")]
    pub min_flow: Option<Flow>,
    /// Pressure drop at the minimum flow [default: what the circuit leaves; else the normal one]
    #[arg(long, value_name = "DP")]
    pub min_dp: Option<PressureDrop>,
    /// Inlet pressure at the minimum flow
    #[arg(long, value_name = "PRESSURE", allow_hyphen_values = true)]
    pub min_p1: Option<Pressure>,
    /// Outlet pressure at the minimum flow
    #[arg(long, value_name = "PRESSURE", allow_hyphen_values = true)]
    pub min_p2: Option<Pressure>,
    /// Temperature at the minimum flow
    #[arg(long, value_name = "TEMPERATURE", allow_hyphen_values = true)]
    pub min_temperature: Option<Temperature>,
    /// Maximum flow that the valve has to pass
    #[arg(long, value_name = "FLOW")]
    pub max_flow: Option<Flow>,
    /// Pressure drop at the maximum flow [default: what the circuit leaves; else the normal one]
    #[arg(long, value_name = "DP")]
    pub max_dp: Option<PressureDrop>,
    /// Inlet pressure at the maximum flow
    #[arg(long, value_name = "PRESSURE", allow_hyphen_values = true)]
    pub max_p1: Option<Pressure>,
    /// Outlet pressure at the maximum flow
    #[arg(long, value_name = "PRESSURE", allow_hyphen_values = true)]
    pub max_p2: Option<Pressure>,
    /// Temperature at the maximum flow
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

/// Warns of an option's size if it is not a standard one. A table's own sizes are questioned as they are read.
pub(crate) fn question_size(journal: &mut Journal, option: &str, size: Option<Length>) {
    let unusual = size.and_then(Length::nominal_size).filter(|size| !size.is_standard());
    journal.tell(unusual.map(|size| say::size_is_no_standard(Value::option(option), size)));
}

/// The valves that a row of a list can mean by the name and the size that it gives.
pub(crate) fn installed<'a>(
    catalogue: &'a Catalogue,
    name: Option<&str>,
    size: Option<Length>,
    whose: [Option<&str>; 2],
) -> Result<Vec<&'a Valve>, Diagnostic> {
    let theirs = of_maker_and_series(catalogue.valves(), whose)?;
    let is_theirs = |valve: &&Valve| theirs.iter().any(|known| std::ptr::eq(*known, *valve));
    let named = match name.map(|name| (name, theirs.iter().filter(|valve| valve.name() == name).collect::<Vec<_>>())) {
        Some((_, namesakes)) if namesakes.len() == 1 => vec![*namesakes[0]],
        Some((name, _)) => {
            let valve = Some(catalogue.valve(Some(name))?).filter(is_theirs);
            vec![valve.ok_or_else(|| say::no_valve_of_series(in_words(whose) + " " + name))?]
        }
        None => theirs,
    };
    let Some(wanted) = size.and_then(Length::nominal_size) else { return Ok(named) };
    let has_the_size = |valve: &&Valve| valve.identity().size().map_or(name.is_some(), |size| size == wanted);
    let valves: Vec<&Valve> = named.into_iter().filter(has_the_size).collect();
    match name {
        _ if !valves.is_empty() => Ok(valves),
        Some(name) => Err(say::valve_is_of_another_size(name, wanted)),
        None => Err(say::no_valve_of_size(wanted)),
    }
}

fn in_words(whose: [Option<&str>; 2]) -> String {
    whose.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// The valves of a row's maker and series. Where no valve has a maker or a series, the row's tells none apart.
fn of_maker_and_series<'a>(valves: &'a [Valve], whose: [Option<&str>; 2]) -> Result<Vec<&'a Valve>, Diagnostic> {
    let mut theirs: Vec<&Valve> = valves.iter().collect();
    for (wanted, part) in whose.into_iter().zip([Identity::maker, Identity::series]) {
        let Some(wanted) = wanted.filter(|_| theirs.iter().any(|valve| part(valve.identity()).is_some())) else {
            continue;
        };
        let matches =
            |test: fn(&str, &str) -> bool, valve: &Valve| part(valve.identity()).is_some_and(|text| test(text, wanted));
        let test = if theirs.iter().any(|valve| matches(is_alike, valve)) { is_alike } else { has_the_words };
        theirs.retain(|valve| matches(test, valve));
        if theirs.is_empty() {
            return Err(say::no_valve_of_series(in_words(whose)));
        }
    }
    Ok(theirs)
}
