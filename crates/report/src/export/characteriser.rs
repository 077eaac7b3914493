//! A characteriser as code for a PLC or a controller.

use minijinja::{Value, context};
use valvefit_characterization::{Short, Valve};
use valvefit_hydraulics::Characteriser;

use super::Target;
use super::expression::real;
use crate::{Error, identifiers, templates};

/// No positioner sets its travel to more digits.
const DIGITS: usize = 6;

/// For each valve, a function from the signal to the travel, both in percent. The target is C or structured text.
pub fn export_characterisers(characterisers: &[(&Valve, Characteriser)], target: Target) -> Result<String, Error> {
    let template = match target {
        Target::C => "characteriser-c",
        Target::StructuredText => "characteriser-st",
        _ => return Err(Error::Unsuitable("a characteriser is exported as c or st")),
    };
    let describe = |((valve, characteriser), id): (&(&Valve, Characteriser), String)| {
        let method = format!(
            "For an authority of {}. With straight lines between {} points, the flow is within {:.2} % of full flow.",
            Short(characteriser.authority),
            characteriser.points.len(),
            characteriser.worst_error_percent
        );
        let warnings = valve
            .warnings()
            .iter()
            .chain(&characteriser.warnings)
            .map(|warning| format!("Warning: {}.", warning.for_a_reader()));
        context! {
            id,
            label => valve.identity().to_string(),
            source => crate::names::file_name(valve.curve().source()),
            about => [method].into_iter().chain(warnings).collect::<Vec<_>>(),
            travels => characteriser.points.iter().map(|point| real(Short(point.opening_percent).rounded(DIGITS))).collect::<Vec<_>>(),
            last => characteriser.points.len() - 1,
        }
    };
    let ids = identifiers(characterisers.iter().map(|(valve, _)| valve.name()));
    let valves: Vec<Value> = characterisers.iter().zip(ids).map(describe).collect();
    templates::render(template, context! { valves })
}
