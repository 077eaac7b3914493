use serde::Serialize;
use valvefit_characterization::{OpeningUnit, Short, Valve, Warning};

use crate::error::positive;
use crate::opening::percent_of;
use crate::sizing::in_cv;
use crate::{Error, Flow, Liquid, Opening, PressureDrop};

/// The two known quantities.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Given {
    /// Finds the pressure drop.
    OpeningAndFlow(Opening, Flow),
    /// Finds the flow.
    OpeningAndDrop(Opening, PressureDrop),
    /// Finds the opening.
    FlowAndDrop(Flow, PressureDrop),
}

impl Given {
    /// From exactly two of the three.
    pub fn from_two(opening: Option<Opening>, flow: Option<Flow>, drop: Option<PressureDrop>) -> Result<Self, Error> {
        match (opening, flow, drop) {
            (Some(opening), Some(flow), None) => Ok(Self::OpeningAndFlow(opening, flow)),
            (Some(opening), None, Some(drop)) => Ok(Self::OpeningAndDrop(opening, drop)),
            (None, Some(flow), Some(drop)) => Ok(Self::FlowAndDrop(flow, drop)),
            _ => Err(Error::Incomplete("give exactly two of opening, flow and dp")),
        }
    }
}

/// An operating point of a valve in turbulent flow that is not choked.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The valve's name.
    pub name: String,
    /// In the table's unit. Of several, the smallest.
    pub opening: f64,
    /// That unit.
    pub opening_unit: OpeningUnit,
    /// In percent of travel.
    pub opening_percent: f64,
    /// The flow.
    pub flow_m3h: f64,
    /// The pressure drop.
    pub dp_kpa: f64,
    /// The valve's Kv at this opening.
    pub kv: f64,
    /// The same as US Cv.
    pub cv: f64,
    /// Every opening that answers the question.
    pub openings: Vec<f64>,
    /// The valve's warnings, then those on this answer.
    pub warnings: Vec<Warning>,
}

/// The Kv of one of the valve's own units, or why its table gives none.
pub fn kv_scale(valve: &Valve) -> Result<f64, Error> {
    let unit = valve.curve().coefficient_unit();
    unit.in_kv().ok_or(Error::NoScale { unit })
}

/// From two of opening, flow and pressure drop, the third. Nothing is extrapolated.
pub fn solve(valve: &Valve, liquid: &Liquid, given: Given) -> Result<Solution, Error> {
    let (scale, curve, model) = (kv_scale(valve)?, valve.curve(), valve.model());
    let describe = |opening| curve.opening_unit().describe(opening);
    let m3h = |flow: Flow| positive("flow in m³/h", flow.liquid_m3h(liquid.density)?);
    let kpa = |drop: PressureDrop| positive("pressure drop in kPa", drop.pascals() / 1e3);
    let at = |opening: Opening| {
        let x = opening.on(curve)?;
        let (low, high) = model.range();
        match model.value(x) {
            Ok(value) if value >= 0.0 => Ok((x, scale * value)),
            Ok(_) => Err(Error::NoAnswer("the model is negative at this opening; fit it with the monotone constraint")),
            Err(_) => Err(Error::OutsideTable {
                asked: format!("an opening of {}", describe(x)),
                low: describe(low),
                high: describe(high),
            }),
        }
    };
    let mut warnings = valve.warnings().to_vec();
    let (openings, kv, flow_m3h, dp_kpa) = match given {
        Given::OpeningAndFlow(opening, flow) => {
            let ((x, kv), flow) = (at(opening)?, m3h(flow)?);
            if kv == 0.0 || valve.points().any(|point| point.opening == x && point.value == 0.0 && !point.excluded) {
                return Err(Error::NoAnswer("the valve is shut at this opening, so no pressure drop gives the flow"));
            }
            (vec![x], kv, flow, liquid.dp_kpa(flow, kv))
        }
        Given::OpeningAndDrop(opening, drop) => {
            let ((x, kv), drop) = (at(opening)?, kpa(drop)?);
            (vec![x], kv, kv / liquid.kv(1.0, drop), drop)
        }
        Given::FlowAndDrop(flow, drop) => {
            let (flow, drop) = (m3h(flow)?, kpa(drop)?);
            let kv = liquid.kv(flow, drop);
            let openings = model.openings_for(kv / scale);
            if openings.is_empty() {
                let [asked, low, high] =
                    [kv, scale * model.extremes().0.max(0.0), scale * model.extremes().1].map(Short);
                return Err(Error::OutsideTable {
                    asked: format!("the needed Kv of {asked:.5}"),
                    low: format!("Kv {low:.5}"),
                    high: format!("{high:.5}"),
                });
            }
            warnings.extend(ambiguity(valve, kv / scale, &openings));
            (openings, kv, flow, drop)
        }
    };
    Ok(Solution {
        name: valve.name().to_owned(),
        opening: openings[0],
        opening_unit: curve.opening_unit(),
        opening_percent: percent_of(curve, openings[0]),
        flow_m3h,
        dp_kpa,
        kv,
        cv: in_cv(kv),
        openings,
        warnings,
    })
}

/// Says so if other openings give this value too: on a level stretch of the table, or across a turn.
pub(crate) fn ambiguity(valve: &Valve, value: f64, openings: &[f64]) -> Option<Warning> {
    let describe = |opening: f64| valve.curve().opening_unit().describe(opening);
    let mut points: Vec<(f64, f64)> =
        valve.points().filter(|point| !point.excluded).map(|point| (point.opening, point.value)).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let least_width = 0.04 * (valve.model().range().1 - valve.model().range().0);
    let plateau = points.chunk_by(|a, b| (a.1 - b.1).abs() <= 1e-3 * a.1).find(|run| {
        let (first, last) = (run[0], run[run.len() - 1]);
        let reached =
            (value - first.1).abs() <= 5e-3 * value || openings.iter().any(|x| (first.0..=last.0).contains(x));
        last.0 - first.0 >= least_width && (last.1 - first.1).abs() <= 5e-3 * first.1 && reached
    });
    if let Some(run) = plateau {
        let (from, to) = (describe(run[0].0), describe(run[run.len() - 1].0));
        return Some(Warning::new(
            "plateau",
            format!("the table is on a plateau from {from} to {to}; any opening there gives about this Kv"),
        ));
    }
    let listed = || openings.iter().map(|&x| describe(x)).collect::<Vec<_>>().join(" and ");
    (openings.len() > 1)
        .then(|| Warning::new("several-solutions", format!("there are {} solutions: {}", openings.len(), listed())))
}
