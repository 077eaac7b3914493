//! The units in which the user has written a duty, for diagnostics to answer in.

use valvefit_base::{Measure, UserUnit};
use valvefit_hydraulics::{Dimension, Unit};

/// The options whose units count, the first of each measure foremost.
pub(crate) const OPTIONS: [(&str, Measure); 9] = [
    ("dp", Measure::Kilopascals),
    ("p1", Measure::Kilopascals),
    ("available-dp", Measure::Kilopascals),
    ("circuit-dp", Measure::Kilopascals),
    ("flow", Measure::CubicMetresAnHour),
    ("target-flow", Measure::CubicMetresAnHour),
    ("temperature", Measure::Celsius),
    ("max-velocity", Measure::MetresASecond),
    ("head", Measure::Kilopascals),
];

/// The unit of a quantity such as `25 psi`, if it is one of this measure.
pub(crate) fn unit_of(quantity: &str, measure: Measure) -> Option<UserUnit> {
    let symbol =
        quantity.trim_start_matches(|letter: char| letter.is_ascii_digit() || "+-., ".contains(letter)).trim_end();
    let (symbol, unit, si_of_one) = match measure {
        // A drop is neither gauge nor absolute, so `barg` gives `bar`.
        Measure::Kilopascals => {
            let mut starts = symbol.char_indices().map(|(at, letter)| &symbol[..at + letter.len_utf8()]);
            let whole = Unit::of_pressure(symbol)?.0;
            (starts.find(|start| Unit::named(start, Dimension::Pressure) == Some(whole))?.to_owned(), whole, 1e3)
        }
        Measure::CubicMetresAnHour => (symbol.replace("m3", "m³"), Unit::named(symbol, Dimension::Flow)?, 1.0 / 3600.0),
        Measure::Celsius => {
            let degrees = if ["C", "F"].contains(&symbol) { format!("°{symbol}") } else { symbol.to_owned() };
            (degrees, Unit::named(symbol, Dimension::Temperature)?, 1.0)
        }
        Measure::MetresASecond => {
            let length = symbol.strip_suffix("/s").or((symbol == "fps").then_some("ft"))?;
            (symbol.to_owned(), Unit::named(length, Dimension::Length)?, 1.0)
        }
        _ => return None,
    };
    Some(UserUnit::new(symbol, unit.express(si_of_one) - unit.express(0.0), unit.express(0.0)))
}

/// Feet a second, for a user who gives flows in US gallons and has named no unit of velocity.
pub(crate) fn velocity_unit_beside(flow: &str) -> Option<UserUnit> {
    flow.to_lowercase().ends_with("gpm").then(|| unit_of("ft/s", Measure::MetresASecond))?
}
