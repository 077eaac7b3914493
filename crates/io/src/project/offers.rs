//! The correction that a finding about a wrong figure calls for, as text to paste into a project.

use valvefit_base::{Code, Diagnostic, Exact, Short, Value};
use valvefit_characterization::Valve;

/// A figure has lost its decimal point if, with that moved, it is within this share of the curve through the others.
const SLIP_WITHIN: f64 = 0.15;
/// An expected figure is good to a few percent.
const EXPECTED_DIGITS: usize = 3;
/// No maker prints more digits. A figure that has more was worked out, as from ζ, and is known again by these.
const PRINTED_DIGITS: usize = 8;
const WORKED_OUT_DIGITS: usize = 5;

fn as_printed(figure: f64) -> Exact {
    let is_worked_out = figure != Short(figure).rounded(PRINTED_DIGITS);
    Exact(if is_worked_out { Short(figure).rounded(WORKED_OUT_DIGITS) } else { figure })
}

/// A text as a TOML string on one line.
pub fn toml_text(text: &str) -> String {
    use toml_writer::ToTomlValue;
    toml_writer::TomlStringBuilder::new(text).as_basic().to_toml_value()
}

fn number(warning: &Diagnostic, name: &str) -> Option<f64> {
    warning.values().find(|value| value.0 == name).and_then(|value| match *value.1 {
        Value::Number(number) | Value::Opening { opening: number, .. } => Some(number),
        _ => None,
    })
}

/// A point as it probably should be.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct OfferedPoint {
    /// In the table's unit.
    pub opening: f64,
    /// The table's figure.
    pub was: f64,
    /// `None` to leave the point out.
    pub value: Option<f64>,
    /// Why.
    pub reason: &'static str,
}

fn correction(valve: &Valve, &OfferedPoint { opening, was, value, reason }: &OfferedPoint) -> String {
    let identity = valve.identity();
    let file = (identity.series().is_none() && valve.curve().sources().count() == 1).then(|| valve.curve().file());
    let names =
        [("maker", identity.maker()), ("series", identity.series()), ("file", file), ("valve", Some(valve.name()))];
    let names: String = names
        .into_iter()
        .filter_map(|(key, text)| Some(format!("{key} = {}\n", toml_text(text.filter(|own| !own.is_empty())?))))
        .collect();
    let change = value.map_or("leave-out = true".to_owned(), |value| format!("value = {}", as_printed(value)));
    format!(
        "[[correction]]\n{names}opening = {}\nwas = {}\n{change}\nreason = {}\n",
        Exact(opening),
        as_printed(was),
        toml_text(reason)
    )
}

fn offer(valve: &Valve, warning: &Diagnostic) -> Option<Vec<OfferedPoint>> {
    let point @ (opening, was) = number(warning, "opening").zip(number(warning, "value"))?;
    let offered = |(opening, was), value, reason| OfferedPoint { opening, was, value, reason };
    if let Some(next) = number(warning, "next_opening").zip(number(warning, "next")) {
        let both = [(point, next.1), (next, was)];
        return Some(both.map(|(point, value)| offered(point, Some(value), "Swapped with its neighbour")).into());
    }
    let expected = number(warning, "expected");
    let likely = expected.or_else(|| valve.model().value(opening).ok().filter(|_| warning.is(Code::ExcludedPoint)));
    let shifted = |power: i32| format!("{was}e{power}").parse::<f64>().ok();
    let is_likely = |&value: &f64| likely.is_some_and(|likely| (value / likely - 1.0).abs() <= SLIP_WITHIN);
    Some(vec![match ([-1, 1, -2, 2, -3, 3].into_iter().filter_map(shifted).find(is_likely), expected) {
        (Some(value), _) => offered(point, Some(value), "Decimal point in the wrong place"),
        (None, Some(value)) => {
            offered(point, Some(Short(value).rounded(EXPECTED_DIGITS)), "Estimated from the other figures")
        }
        (None, None) => offered(point, None, "Off the curve through its neighbours"),
    }])
}

/// For each figure of a valve that looks wrong, a `[[correction]]` for a project file.
///
/// Its value is an estimate, unless it only moves a decimal point or swaps two figures.
pub fn offered_corrections(valve: &Valve) -> Vec<String> {
    let in_toml = |points: &Vec<OfferedPoint>| points.iter().map(|point| correction(valve, point)).collect::<Vec<_>>();
    offered_points(valve).iter().map(|points| in_toml(points).join("\n")).collect()
}

/// The same as points: for each finding its own, and then the neighbour that it was swapped with, if any.
pub fn offered_points(valve: &Valve) -> Vec<Vec<OfferedPoint>> {
    let mut findings: Vec<&Diagnostic> = Vec::new();
    // Where two findings name one figure, the other sizes know best what it should be.
    for code in [Code::OddFigure, Code::ExcludedPoint, Code::SuspectPoint] {
        for warning in valve.warnings().iter().filter(|warning| warning.is(code)) {
            if findings.iter().all(|known| number(known, "opening") != number(warning, "opening")) {
                findings.push(warning);
            }
        }
    }
    findings.into_iter().filter_map(|warning| offer(valve, warning)).collect()
}
