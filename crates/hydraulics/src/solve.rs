use serde::Serialize;
use valvefit_base::{Identity, Value, fixed, say};
use valvefit_characterization::{OpeningUnit, Short, Valve, Warning};

use crate::opening::percent_of;
use crate::sizing::{Problem, in_cv};
use crate::trimmed::Trimmed;
use crate::{
    Conditions, Duty, Error, Flow, Fluid, FluidSpec, Installation, Liquid, Opening, Pressure, PressureDrop, Pressures,
};

/// An opening within this share of a step from a figure of the table is as certain as that figure.
const AT_A_FIGURE: f64 = 0.05;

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

/// Two of a valve's opening, its flow and its pressure drop, for any fluid. The drop may be given by both pressures.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Question {
    /// The opening.
    pub opening: Option<Opening>,
    /// The flow.
    pub flow: Option<Flow>,
    /// The pressure drop.
    pub drop: Option<PressureDrop>,
    /// The inlet pressure, which a gas needs, and without which a liquid is taken not to choke.
    pub inlet: Option<Pressure>,
    /// The outlet pressure.
    pub outlet: Option<Pressure>,
    /// The fluid.
    pub fluid: FluidSpec,
    /// The valve and its pipes.
    pub installation: Installation,
}

/// An operating point of a valve.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The valve's maker, series, size and name.
    #[serde(flatten)]
    pub identity: Identity,
    /// The valve's name.
    #[serde(skip)]
    pub name: String,
    /// In the table's unit. Of several, the smallest.
    pub opening: f64,
    /// That unit.
    pub opening_unit: OpeningUnit,
    /// In percent of travel.
    pub opening_percent: f64,
    /// The flow, at the inlet.
    pub flow_m3h: f64,
    /// The pressure drop.
    pub dp_kpa: f64,
    /// The valve's Kv at this opening.
    pub kv: f64,
    /// The same as US Cv.
    pub cv: f64,
    /// Every opening that answers the question.
    pub openings: Vec<f64>,
    /// Whether more pressure drop would add no flow. `None` without an inlet pressure.
    pub choked: Option<bool>,
    /// The fluid, and what it does in the valve.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// The valve's warnings, then those on this answer.
    pub warnings: Vec<Warning>,
}

/// The Kv of one of the valve's own units, or why its table gives none.
pub fn kv_scale(valve: &Valve) -> Result<f64, Error> {
    let unit = valve.curve().coefficient_unit();
    unit.in_kv().ok_or(Error::NoScale { unit })
}

/// From two of opening, flow and pressure drop, the third, for a liquid that does not choke. [`Question`] takes any fluid.
pub fn solve(valve: &Valve, liquid: &Liquid, given: Given) -> Result<Solution, Error> {
    let question = match given {
        Given::OpeningAndFlow(opening, flow) => {
            Question { opening: Some(opening), flow: Some(flow), ..Question::default() }
        }
        Given::OpeningAndDrop(opening, drop) => {
            Question { opening: Some(opening), drop: Some(drop), ..Question::default() }
        }
        Given::FlowAndDrop(flow, drop) => Question { flow: Some(flow), drop: Some(drop), ..Question::default() },
    };
    let duty = Duty { fluid: Fluid::Liquid(*liquid), spec: None, ..question.duty()? };
    question.answer(&Trimmed::new(valve)?, &Problem::new(&duty)?)
}

/// An opening in the table's unit, if the table has it.
pub(crate) fn within_table(valve: &Valve, opening: Opening) -> Result<f64, Error> {
    let (x, (low, high)) = (opening.on(valve.curve())?, valve.model().range());
    let describe = |opening| valve.curve().opening_unit().describe(opening);
    match valve.model().value(x) {
        Ok(value) if value >= 0.0 => Ok(x),
        Ok(_) => Err(Error::NoAnswer("the model is negative at this opening; fit it with the monotone constraint")),
        Err(_) => Err(Error::OutsideTable {
            asked: format!("an opening of {}", describe(x)),
            low: describe(low),
            high: describe(high),
        }),
    }
}

impl Question {
    /// The duty, with a stand-in for what is asked.
    pub(crate) fn duty(&self) -> Result<Duty, Error> {
        let has_drop = self.drop.is_some() || self.outlet.is_some();
        if [self.opening.is_some(), self.flow.is_some(), has_drop].into_iter().filter(|&known| known).count() != 2 {
            return Err(Error::Incomplete(fixed::two_of_three_needed()));
        }
        let any_drop = PressureDrop::from_pascals(self.inlet.map_or(1e3, |inlet| 0.01 * inlet.absolute_pascals()));
        let pressures = Pressures::from_parts(self.inlet, self.outlet, self.drop.or((!has_drop).then_some(any_drop)))?;
        let duty = Duty::of(self.fluid, self.flow.unwrap_or(Flow::from_kgh(1e3)), pressures)?;
        Ok(duty.with_installation(self.installation))
    }

    /// Checks all that does not depend on the valve.
    pub fn validate(&self) -> Result<(), Error> {
        Problem::new(&self.duty()?).map(drop)
    }

    /// The third quantity, by the equations that select valves. Nothing is extrapolated.
    pub fn solve(&self, valve: &Valve) -> Result<Solution, Error> {
        self.answer(&Trimmed::new(valve)?, &Problem::new(&self.duty()?)?)
    }

    pub(crate) fn answer(&self, trimmed: &Trimmed, asked: &Problem) -> Result<Solution, Error> {
        let valve = trimmed.valve;
        let (openings, problem) = match self.opening.map(|opening| within_table(valve, opening)).transpose()? {
            None => (openings(trimmed, asked)?, asked.clone()),
            Some(x) if self.flow.is_some() => (vec![x], drop_at(trimmed, asked, x)?),
            Some(x) => {
                (vec![x], trimmed.with_flow_at(asked, x, 0.0).ok_or(Error::NoAnswer("no flow meets the equations"))?)
            }
        };
        if problem.actual_flow > 0.0 {
            trimmed.admit(&problem)?;
        }
        let (x, curve) = (openings[0], valve.curve());
        let sizing = trimmed.sizing(&problem, x);
        let kv = if self.opening.is_some() { sizing.kv } else { trimmed.needed(&problem, x) };
        let doubt = self.opening.is_none().then(|| ambiguity(valve, kv / trimmed.scale, &openings)).flatten();
        Ok(Solution {
            identity: trimmed.identity(&problem),
            name: valve.name().to_owned(),
            opening: x,
            opening_unit: curve.opening_unit(),
            opening_percent: percent_of(curve, x),
            flow_m3h: sizing.flow_m3h,
            dp_kpa: sizing.dp_kpa,
            kv,
            cv: in_cv(kv),
            openings,
            choked: sizing.choked,
            conditions: sizing.conditions,
            warnings: valve
                .warnings()
                .iter()
                .cloned()
                .chain(sizing.warnings)
                .chain(doubt)
                .chain(beside_shut(valve, x))
                .collect(),
        })
    }
}

pub(crate) fn openings(trimmed: &Trimmed, problem: &Problem) -> Result<Vec<f64>, Error> {
    Some(trimmed.openings(problem)).filter(|openings| !openings.is_empty()).ok_or_else(|| {
        let needed = trimmed.needed(problem, trimmed.nearest_end(problem).0);
        let symbol = trimmed.symbol();
        let [asked, low, high] = [needed, trimmed.scale * trimmed.valve.model().extremes().0.max(0.0), trimmed.kvs]
            .map(|kv| Short(kv / trimmed.scale));
        Error::OutsideTable {
            asked: format!("the needed {symbol} of {asked:.5}"),
            low: format!("{symbol} {low:.5}"),
            high: format!("{high:.5}"),
        }
    })
}

fn drop_at(trimmed: &Trimmed, problem: &Problem, x: f64) -> Result<Problem, Error> {
    let is_tabled_shut =
        trimmed.valve.points().any(|point| point.opening == x && point.value == 0.0 && !point.excluded);
    if is_tabled_shut || trimmed.kv(x) == 0.0 {
        return Err(Error::NoAnswer("the valve is shut at this opening, so no pressure drop gives the flow"));
    }
    trimmed.with_drop_at(problem, x).ok_or_else(|| {
        let widest = trimmed.with_flow_at(&problem.scaled(1.0, problem.inlet.unwrap_or(f64::NAN)), x, 0.0);
        let share = Short(100.0 * widest.map_or(f64::NAN, |widest| widest.actual_flow) / problem.actual_flow);
        Error::Unreachable(format!("the valve chokes at {share:.3} % of this flow, so no pressure drop gives it"))
    })
}

/// Says so if an opening is where the valve starts to pass flow, of which its table says nothing.
pub(crate) fn beside_shut(valve: &Valve, opening: f64) -> Option<Warning> {
    let curve = valve.curve();
    if !curve.values().contains(&0.0) {
        return None;
    }
    let points = || valve.points().filter(|point| !point.excluded);
    let below = points().filter(|point| point.opening <= opening).max_by(|a, b| a.opening.total_cmp(&b.opening))?;
    let above = points().filter(|point| point.opening >= opening).min_by(|a, b| a.opening.total_cmp(&b.opening))?;
    let (shut, open) = if below.value == 0.0 { (below, above) } else { (above, below) };
    let is_at_the_figure = (opening - open.opening).abs() <= AT_A_FIGURE * (above.opening - below.opening);
    (shut.value == 0.0 && open.value > 0.0 && !is_at_the_figure)
        .then(|| say::beside_a_shut_point(curve.opening_unit().at(shut.opening), curve.opening_unit().at(open.opening)))
}

/// Says so if other openings give this value too: on a level stretch of the table, or across a turn.
pub(crate) fn ambiguity(valve: &Valve, value: f64, openings: &[f64]) -> Option<Warning> {
    let at = |opening: f64| valve.curve().opening_unit().at(opening);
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
        return Some(say::on_a_plateau(at(run[0].0), at(run[run.len() - 1].0)));
    }
    (openings.len() > 1).then(|| say::several_solutions(openings.len(), Value::all(openings.iter().copied().map(at))))
}
