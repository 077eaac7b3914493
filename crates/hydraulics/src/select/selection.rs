use serde::Serialize;
use valvefit_base::{Diagnostic, Identity};
use valvefit_characterization::{Class, OpeningUnit, Valve, Warning};

use crate::{Conditions, Setting, Style};

/// Where a valve sits at one duty. The figures are `None` if its table does not reach the duty.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OperatingPoint {
    /// In the table's unit.
    pub opening: Option<f64>,
    /// In percent of travel.
    pub opening_percent: Option<f64>,
    /// The Kv that the duty needs of this valve; infinite if the circuit leaves it no drop.
    pub kv: f64,
    /// Whether the flow is choked; `None` without an inlet pressure.
    pub choked: Option<bool>,
    /// The change in the share of full flow for a change in the share of travel, in the circuit.
    pub installed_gain: Option<f64>,
    /// The flow, at the inlet.
    pub flow_m3h: f64,
    /// The pressure drop.
    pub dp_kpa: f64,
    /// The inlet pressure, absolute.
    pub p1_kpa_abs: Option<f64>,
    /// The fluid, and what it does in the valve.
    #[serde(flatten)]
    pub conditions: Conditions,
}

/// A valve, judged for a requirement.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The valve's maker, series, size and name.
    #[serde(flatten)]
    pub identity: Identity,
    /// The valve's name.
    #[serde(skip)]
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
    /// Whether the normal duty is in the window, the others are in the table, and none breaks a limit.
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
    /// Its nominal size.
    #[serde(skip)]
    pub dn: Option<f64>,
    /// Its style, if that is known.
    pub style: Option<Style>,
    /// Whether it reaches every case within the limits, in the window or not.
    pub meets_every_case: bool,
    /// What ranks it below other valves: a case that it misses, a limit that it breaks, or too little travel in reserve.
    pub reason: Option<String>,
    /// The same as diagnostics.
    #[serde(skip)]
    pub causes: Vec<Diagnostic>,
    /// With a step: the flow and the drop at the setting, which `opening` and `presetting` are then rounded to.
    pub setting: Option<Setting>,
    /// Its position among the valves that were offered.
    #[serde(skip)]
    pub position: usize,
    /// The valve's warnings, then those on this duty.
    pub warnings: Vec<Warning>,
}

/// A valve that could not be judged.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// The valve's maker, series, size and name.
    #[serde(flatten)]
    pub identity: Identity,
    /// The valve's name.
    #[serde(skip)]
    pub name: String,
    /// Why.
    pub message: String,
    /// The same as a diagnostic.
    #[serde(skip)]
    pub cause: Diagnostic,
}

impl Skipped {
    /// A valve that is not judged for this cause.
    pub fn new(valve: &Valve, cause: impl Into<Diagnostic>) -> Self {
        let (identity, cause) = (valve.identity().clone(), cause.into());
        Self { identity, name: valve.name().to_owned(), message: cause.message().to_owned(), cause }
    }
}

/// The valves for one requirement, best first.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Selection {
    /// Whether any valve is in the window.
    pub found: bool,
    /// Those in the window by distance from its middle, then the others that can pass the normal
    /// duty, with those that have a [reason](Candidate::reason) last. If none can, those that come nearest.
    pub candidates: Vec<Candidate>,
    /// How many valves are too small or too large to pass the normal duty at any opening.
    pub out_of_range: usize,
    /// The valves that could not be judged.
    pub skipped: Vec<Skipped>,
}
