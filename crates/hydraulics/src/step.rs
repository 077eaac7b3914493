//! The openings that a valve can be set to.

use std::str::FromStr;

use serde::Serialize;
use valvefit_base::say;
use valvefit_characterization::{OpeningUnit, Short, Valve, Warning};

use crate::error::{positive, require};
use crate::opening::percent_of;
use crate::sizing::Problem;
use crate::trimmed::Trimmed;
use crate::{Error, Opening};

/// A valve has no more settings than this.
const MOST_SETTINGS: f64 = 100_000.0;
/// Balancing is commonly held to this many percent of the design flow.
pub(crate) const BALANCED: f64 = 10.0;

/// The settings of a handwheel. It is parsed from `0.1`, `5%` or `table`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// The multiples of this opening. A bare number is in each table's own unit.
    Every(Opening),
    /// The table's own openings, as for a valve with detents.
    Table,
}

impl FromStr for Step {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text.eq_ignore_ascii_case("table") {
            return Ok(Self::Table);
        }
        let step: Opening = text.parse()?;
        positive("step", step.parts().0).map(|_| Self::Every(step))
    }
}

/// A valve at the nearest setting to the opening that a duty needs.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Setting {
    /// The opening before it was rounded.
    pub exact_opening: f64,
    /// The setting, in the table's unit.
    pub opening: f64,
    /// The same in percent of travel.
    pub opening_percent: f64,
    /// The valve's Kv there.
    pub kv: f64,
    /// The flow there: at the duty's drop, or with the whole circuit's drop unchanged if there is a circuit.
    pub flow_m3h: f64,
    /// How far that is above the duty's flow.
    pub deviation_percent: f64,
    /// The drop at which the duty's own flow would pass; `None` if the valve would choke first.
    pub dp_kpa: Option<f64>,
}

impl Step {
    /// The settings within a valve's table, in ascending order. Its last opening is always one.
    pub fn openings(self, valve: &Valve) -> Result<Vec<f64>, Error> {
        let (curve, (low, high)) = (valve.curve(), valve.model().range());
        let mut openings: Vec<f64> = match self {
            Self::Table => curve.openings().to_vec(),
            Self::Every(step) => {
                let (size, unit) = step.parts();
                let zero = if unit == OpeningUnit::Unknown { 0.0 } else { Opening::new(0.0, unit).on(curve)? };
                let size = if unit == OpeningUnit::Unknown { size } else { step.on(curve)? - zero };
                let count = (high - low) / size;
                require("number of steps in the table", count, "at most 100000", count <= MOST_SETTINGS)?;
                let first = ((low - zero) / size).floor();
                let multiples =
                    (0..=count as u32 + 2).map(|index| Short(zero + (first + f64::from(index)) * size).rounded(12));
                multiples.chain([high]).collect()
            }
        };
        openings.retain(|opening| (low..=high).contains(opening));
        openings.sort_by(f64::total_cmp);
        openings.dedup();
        Ok(openings)
    }

    /// The nearest mark of a scale, or the detent with the nearest Kv. A valve is never set shut.
    pub(crate) fn setting(
        self,
        trimmed: &Trimmed,
        problem: &Problem,
        exact: f64,
        circuit_kpa: f64,
    ) -> Result<Setting, Error> {
        let mut openings = self.openings(trimmed.valve)?;
        openings.retain(|&opening| trimmed.kv(opening) > 0.0);
        let above = openings.partition_point(|&opening| opening < exact);
        let place = |opening: f64| if self == Self::Table { trimmed.kv(opening) } else { opening };
        let distance = |opening: f64| (place(opening) - place(exact)).abs();
        let neighbours = openings.iter().copied().take(above + 1).skip(above.saturating_sub(1));
        let opening = neighbours.min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        let flow = opening.and_then(|opening| trimmed.with_flow_at(problem, opening, circuit_kpa));
        let (opening, flow) =
            opening.zip(flow).ok_or(Error::NoAnswer("the valve has no setting that passes a flow"))?;
        Ok(Setting {
            exact_opening: exact,
            opening,
            opening_percent: percent_of(trimmed.valve.curve(), opening),
            kv: trimmed.kv(opening),
            flow_m3h: flow.actual_flow,
            deviation_percent: 100.0 * (flow.actual_flow / problem.actual_flow - 1.0),
            dp_kpa: trimmed.with_drop_at(problem, opening).map(|own| own.drop),
        })
    }
}

impl Setting {
    pub(crate) fn warning(&self) -> Option<Warning> {
        let warning =
            |percent: f64| if percent > 0.0 { say::setting_too_high(percent) } else { say::setting_too_low(-percent) };
        (self.deviation_percent.abs() > BALANCED).then(|| warning(self.deviation_percent))
    }
}
