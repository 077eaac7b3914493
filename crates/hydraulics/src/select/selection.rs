use serde::Serialize;
use valvefit_characterization::{Class, OpeningUnit, Warning};

/// Where a valve sits at one duty. The figures are `None` if its table does not reach the duty.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// In the table's unit.
    pub opening: Option<f64>,
    /// In percent of travel.
    pub opening_percent: Option<f64>,
    /// The Kv that the duty needs of this valve.
    pub kv: f64,
    /// Whether the flow is choked; `None` without an inlet pressure.
    pub choked: Option<bool>,
    /// The change in the share of full flow for a change in the share of travel, in the circuit.
    pub installed_gain: Option<f64>,
}

/// A valve, judged for a requirement.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The valve's name.
    pub name: String,
    /// Where it came from.
    pub source: String,
    /// The normal duty.
    #[serde(flatten)]
    pub normal: OperatingPoint,
    /// The unit of its openings.
    pub opening_unit: OpeningUnit,
    /// The opening as it is set on the valve, such as `2.7 turns`.
    pub presetting: Option<String>,
    /// Whether the normal duty is in the window and the others are in the table.
    pub in_window: bool,
    /// Its largest Kv.
    pub kvs: f64,
    /// Its class.
    pub class: Class,
    /// The fully open valve's share of the pressure drop of valve and circuit.
    pub authority: Option<f64>,
    /// The least duty, if one was given.
    pub minimum: Option<OperatingPoint>,
    /// The greatest duty, if one was given.
    pub maximum: Option<OperatingPoint>,
    /// The valve's warnings, then those on this duty.
    pub warnings: Vec<Warning>,
}

/// A valve that could not be judged.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// The valve's name.
    pub name: String,
    /// Why.
    pub message: String,
}

/// The valves for one requirement, best first.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Selection {
    /// Whether any valve is in the window.
    pub found: bool,
    /// Those in the window by distance from its middle, then the others that can pass the normal
    /// duty. If none can, those that come nearest.
    pub candidates: Vec<Candidate>,
    /// How many valves are too small or too large to pass the normal duty at any opening.
    pub out_of_range: usize,
    /// The valves that could not be judged.
    pub skipped: Vec<Skipped>,
}
