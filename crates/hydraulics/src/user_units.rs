//! The units in which the user has written a duty, for messages and documents to answer in.

use valvefit_base::{Measure, Units, UserUnit};

use crate::units::{ATMOSPHERE, HOUR};
use crate::{Dimension, Unit};

/// The options that give each kind of quantity. Of those that are given, the first decides.
const DROPS: [&str; 6] = ["dp", "p1", "p2", "available-dp", "circuit-dp", "head"];
const FLOWS: [&str; 2] = ["flow", "target-flow"];
const LINE_PRESSURES: [&str; 2] = ["p1", "p2"];
const FLUID_PRESSURES: [&str; 2] = ["vapour-pressure", "critical-pressure"];

/// Each basis of a flow, and the measure that holds it.
const FLOW_MEASURES: [(Dimension, Measure); 4] = [
    (Dimension::Flow, Measure::CubicMetresAnHour),
    (Dimension::ActualFlow, Measure::CubicMetresAnHour),
    (Dimension::NormalFlow, Measure::NormalCubicMetresAnHour),
    (Dimension::MassFlow, Measure::KilogramsAnHour),
];

/// The units of flow and of load that go with feet, pounds and degrees Fahrenheit.
const US_CUSTOMARY: [&str; 10] = ["gpm", "gph", "lb/h", "lb/s", "scfh", "scfm", "scfd", "MMSCFD", "Btu/h", "MBH"];

/// `si_of_one` is one of the measure's own unit in SI.
fn user_unit(unit: Unit, si_of_one: f64) -> UserUnit {
    UserUnit::new(unit.symbol(), unit.express(si_of_one) - unit.express(0.0), unit.express(0.0))
}

fn pressure_unit(unit: Unit, is_gauge: bool) -> UserUnit {
    let (symbol, mark) = (unit.symbol(), if is_gauge { "g" } else { "a" });
    let marked =
        if ["bar", "mbar", "psi"].contains(&symbol) { format!("{symbol}{mark}") } else { format!("{symbol}({mark})") };
    UserUnit::new(marked, unit.express(1e3), if is_gauge { -unit.express(ATMOSPHERE) } else { 0.0 })
}

/// The units of some quantities, each given as the name of its option and its text, such as `("p1", "5 barg")`.
///
/// A unit that no quantity has follows from the others: a drop is in the unit of the pressures, and a flow in
/// US gallons goes with feet a second.
pub fn units_of<'a>(quantities: impl IntoIterator<Item = (&'a str, &'a str)>) -> Units {
    let is_of_the_number = |letter: char| letter.is_ascii_digit() || "+-., ".contains(letter);
    let quantities: Vec<(&str, &str)> =
        quantities.into_iter().map(|(option, text)| (option, text.trim_start_matches(is_of_the_number))).collect();
    let symbols = |options: &[&str]| -> Vec<&str> {
        let given = |option: &&str| quantities.iter().find(|(name, _)| name == option).map(|(_, symbol)| *symbol);
        options.iter().filter_map(given).collect()
    };
    let first =
        |options: &[&str], dimension| symbols(options).into_iter().find_map(|symbol| Unit::named(symbol, dimension));
    let pressure = |options: &[&str]| symbols(options).into_iter().find_map(Unit::of_pressure);

    let flows = FLOW_MEASURES.map(|(dimension, measure)| (measure, first(&FLOWS, dimension)));
    let load = first(&["load"], Dimension::Power);
    let is_us =
        flows.iter().filter_map(|(_, unit)| *unit).chain(load).any(|unit| US_CUSTOMARY.contains(&unit.symbol()));
    let us = |symbol: &str, dimension| Unit::named(symbol, dimension).filter(|_| is_us);

    let line = pressure(&LINE_PRESSURES).map(|(unit, is_gauge)| pressure_unit(unit, is_gauge == Some(true)));
    // A fluid's own pressures are shown as absolute ones, however they were written.
    let of_fluid = pressure(&FLUID_PRESSURES).or_else(|| pressure(&DROPS)).map(|(unit, _)| pressure_unit(unit, false));
    let temperature = first(&["temperature"], Dimension::Temperature).or_else(|| us("F", Dimension::Temperature));
    let density = first(&["density"], Dimension::Density).or_else(|| us("lb/ft3", Dimension::Density));
    let stated_length =
        |symbol: &str| Unit::named(symbol.strip_suffix("/s").or((symbol == "fps").then_some("ft"))?, Dimension::Length);
    let length = symbols(&["max-velocity"]).into_iter().find_map(stated_length).or_else(|| us("ft", Dimension::Length));

    let others = [
        (Measure::CubicMetresAnHour, us("gpm", Dimension::Flow).map(|unit| user_unit(unit, 1.0 / HOUR))),
        (Measure::KilogramsAnHour, us("lb/h", Dimension::MassFlow).map(|unit| user_unit(unit, 1.0 / HOUR))),
        (Measure::Kilopascals, pressure(&DROPS).map(|(unit, _)| user_unit(unit, 1e3))),
        (Measure::LinePressure, line),
        (Measure::FluidPressure, of_fluid),
        (Measure::Celsius, temperature.map(|unit| user_unit(unit, 1.0))),
        (Measure::KilogramsACubicMetre, density.map(|unit| user_unit(unit, 1.0))),
        (
            Measure::MetresASecond,
            length.map(|unit| UserUnit::new(format!("{}/s", unit.symbol()), unit.express(1.0), 0.0)),
        ),
    ];
    let flows = flows.map(|(measure, unit)| (measure, unit.map(|unit| user_unit(unit, 1.0 / HOUR))));
    let known = flows.into_iter().chain(others).filter_map(|(measure, unit)| Some((measure, unit?)));
    known.fold(Units::default(), |units, (measure, unit)| units.with(measure, unit))
}
