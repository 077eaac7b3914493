//! The one word on a valve for a duty, from all that its cases have to say.

use serde::Serialize;
use valvefit_base::{Code, Diagnostic, keywords, say};

use super::OperatingPoint;
use crate::Cavitation;

keywords! {
    /// How a valve suits a duty, over all its cases. The gravest that applies is given.
    Verdict {
        /// Everything was checked, and nothing speaks against it.
        Fits = "fits",
        /// Nothing speaks against it, but something could not be checked.
        Unchecked = "unchecked",
        /// It passes every case, but an engineer has to look at something.
        Caution = "caution",
        /// It misses a case, or breaks a limit on its outlet.
        Fails = "fails",
    }
}

const FAILURES: [Code; 4] = [Code::OutOfRange, Code::Starved, Code::OutletVelocity, Code::OutletMach];

/// What the service does to the valve, or the valve to the service.
const CAUTIONS: [Code; 9] = [
    Code::Flashing,
    Code::Choked,
    Code::Cavitation,
    Code::Noise,
    Code::OutOfScope,
    Code::BadFactor,
    Code::SeveralSolutions,
    Code::CoarseStep,
    Code::InstalledGain,
];

/// Signs that the valve's table, and so any figure from it, may be wrong.
const DOUBTS_OF_THE_TABLE: [Code; 10] = [
    Code::ExcludedPoint,
    Code::SuspectPoint,
    Code::NotMonotone,
    Code::Falling,
    Code::FitReverses,
    Code::FitNegative,
    Code::SizeConflict,
    Code::ImplausibleSize,
    Code::CoefficientConflict,
    Code::RatingConflict,
];

fn is_one_of(warning: &Diagnostic, codes: &[Code]) -> bool {
    warning.known_code().is_some_and(|code| codes.contains(&code))
}

pub(super) fn is_a_failure(warning: &Diagnostic) -> bool {
    is_one_of(warning, &FAILURES)
}

/// Whether it is a caution for another cause than where the valve sits in its travel.
pub(super) fn is_a_caution(warning: &Diagnostic) -> bool {
    is_one_of(warning, &CAUTIONS) || is_one_of(warning, &DOUBTS_OF_THE_TABLE)
}

/// Whether it tells of an assumption that leaves cavitation or viscous flow unchecked.
pub(super) fn leaves_a_gap(warning: &Diagnostic) -> bool {
    [say::vapour_pressure_assumed(), say::viscous_without_size()].iter().any(|gap| gap.is_worded_like(warning))
}

impl Verdict {
    pub(super) fn of(meets_every_case: bool, reasons: &[Diagnostic], not_checked: &[Diagnostic]) -> Self {
        match () {
            _ if !meets_every_case => Self::Fails,
            _ if !reasons.is_empty() => Self::Caution,
            _ if !not_checked.is_empty() => Self::Unchecked,
            _ => Self::Fits,
        }
    }
}

/// The worst that any case does at the outlet. A figure is `None` if no case has it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WorstCase {
    /// The greatest velocity.
    pub outlet_velocity_ms: Option<f64>,
    /// The greatest Mach number.
    pub outlet_mach: Option<f64>,
    /// The most that a liquid turns to vapour.
    pub cavitation: Option<Cavitation>,
    /// The greatest noise.
    pub noise_dba: Option<f64>,
}

impl WorstCase {
    pub(super) fn of(cases: &[&OperatingPoint]) -> Self {
        let conditions = || cases.iter().map(|case| &case.conditions);
        Self {
            outlet_velocity_ms: conditions().filter_map(|case| case.outlet_velocity_ms).reduce(f64::max),
            outlet_mach: conditions().filter_map(|case| case.outlet_mach).reduce(f64::max),
            // The states are declared from the mildest to the worst.
            cavitation: conditions().filter_map(|case| case.cavitation).max_by_key(|&state| state as u8),
            noise_dba: conditions().filter_map(|case| case.noise_dba).reduce(f64::max),
        }
    }
}
