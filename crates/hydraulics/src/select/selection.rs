use serde::Serialize;
use valvefit_base::{Diagnostic, Identity, Measure, Units};
use valvefit_characterization::{Class, CoefficientUnit, OpeningUnit, Valve, Warning};

use super::{Verdict, WorstCase};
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
    /// The same as US Cv.
    pub cv: f64,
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
    #[serde(skip)]
    pub(crate) flow_measure: Option<Measure>,
}

impl OperatingPoint {
    /// The flow on the basis that the duty gave it on. A load is given as its flow by volume.
    pub fn flow_as_given(&self) -> (Measure, f64) {
        match (self.flow_measure, self.conditions.flow_nm3h) {
            (Some(measure @ Measure::KilogramsAnHour), _) => (measure, self.conditions.flow_kgh),
            (Some(measure @ Measure::NormalCubicMetresAnHour), Some(flow)) => (measure, flow),
            _ => (Measure::CubicMetresAnHour, self.flow_m3h),
        }
    }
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
    /// How it suits the duty, over all the cases.
    pub verdict: Verdict,
    /// Why it fails, and then why it needs caution.
    pub verdict_reasons: Vec<Warning>,
    /// What could not be checked.
    pub not_checked: Vec<Warning>,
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
    /// The same as US Cv.
    pub cvs: f64,
    /// What its table is in.
    pub coefficient_unit: CoefficientUnit,
    /// Its class.
    pub class: Class,
    /// The fully open valve's share of the pressure drop of valve and circuit.
    pub authority: Option<f64>,
    /// The least duty, if one was given.
    pub minimum: Option<OperatingPoint>,
    /// The greatest duty, if one was given.
    pub maximum: Option<OperatingPoint>,
    /// The worst figures of all the cases.
    pub worst: WorstCase,
    /// Its nominal size.
    #[serde(skip)]
    pub dn: Option<f64>,
    /// The bores of the inlet and the outlet pipe, if it was sized with reducers.
    pub pipes_mm: Option<(f64, f64)>,
    /// Its style, if that is known.
    pub style: Option<Style>,
    /// Whether it reaches every case within the limits, in the window or not.
    pub meets_every_case: bool,
    /// What puts it in a lower group: a case that it misses, a limit that it breaks, or too little travel in reserve.
    pub reason: Option<String>,
    /// The same as diagnostics.
    #[serde(skip)]
    pub causes: Vec<Diagnostic>,
    /// With a step: the flow and the drop at the setting, which `opening` and `presetting` are then rounded to.
    pub setting: Option<Setting>,
    /// Its position among the valves that were offered.
    #[serde(skip)]
    pub position: usize,
    /// The warnings that decide the verdict, and then the others of the valve and the duty.
    pub warnings: Vec<Warning>,
}

impl Candidate {
    /// Each case that it was judged for, with its name, from the least to the greatest.
    pub fn cases(&self) -> impl Iterator<Item = (&'static str, &OperatingPoint)> {
        let all =
            [("minimum", self.minimum.as_ref()), ("normal", Some(&self.normal)), ("maximum", self.maximum.as_ref())];
        all.into_iter().filter_map(|(name, case)| Some((name, case?)))
    }

    /// The warnings that have no part in the verdict.
    pub fn other_warnings(&self) -> impl Iterator<Item = &Warning> {
        self.warnings
            .iter()
            .filter(|warning| !self.verdict_reasons.contains(warning) && !self.not_checked.contains(warning))
    }

    /// Has all its messages give their quantities in these units.
    pub fn word_in(&mut self, units: &Units) {
        let lists = [&mut self.verdict_reasons, &mut self.not_checked, &mut self.causes, &mut self.warnings];
        lists.into_iter().flatten().for_each(|warning| *warning = warning.clone().in_units(units));
        self.reason = in_one_sentence(&self.causes);
    }
}

pub(super) fn in_one_sentence(causes: &[Diagnostic]) -> Option<String> {
    (!causes.is_empty()).then(|| causes.iter().map(Diagnostic::for_a_reader).collect::<Vec<_>>().join("; "))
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
    /// Those in the window, with any that have a caution last, then the others that can pass the normal
    /// duty, with those that have a [reason](Candidate::reason) last. If none can, those that come nearest.
    pub candidates: Vec<Candidate>,
    /// How many valves are too small or too large to pass the normal duty at any opening.
    pub out_of_range: usize,
    /// The valves that could not be judged.
    pub skipped: Vec<Skipped>,
}
