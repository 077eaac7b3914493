use valvefit_base::{Diagnostic, Measure, Value, say};

use crate::error::{out_of_range, positive_in};
use crate::sizing::Problem;
use crate::{Duty, Error, Flow, Fluid, FluidSpec, Pressure, PressureDrop, Pressures, Step, Temperature};

/// The minimum or the maximum case. What is `None` is as in the normal one.
///
/// In a circuit, a case with no drop or outlet pressure of its own gets the drop that the circuit leaves at its flow.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Case {
    /// The flow.
    pub flow: Option<Flow>,
    /// The pressure drop.
    pub drop: Option<PressureDrop>,
    /// The inlet pressure.
    pub inlet: Option<Pressure>,
    /// The outlet pressure.
    pub outlet: Option<Pressure>,
    /// The temperature, for a duty that was made by [`Duty::of`].
    pub temperature: Option<Temperature>,
}

/// What a valve is wanted for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Requirement {
    normal: Duty,
    minimum: Case,
    maximum: Case,
    circuit: Option<PressureDrop>,
    step: Option<Step>,
}

impl Requirement {
    /// The normal duty, whose opening is to lie in the window.
    pub fn new(normal: Duty) -> Self {
        Self { normal, minimum: Case::default(), maximum: Case::default(), circuit: None, step: None }
    }

    /// Adds the least duty, which has to lie within the valve's table. What is `None` is as in the
    /// normal duty; if both are, there is no such duty.
    #[must_use]
    pub fn with_minimum(self, flow: Option<Flow>, drop: Option<PressureDrop>) -> Self {
        Self { minimum: Case { flow, drop, ..Case::default() }, ..self }
    }

    /// Adds the greatest duty, in the same way.
    #[must_use]
    pub fn with_maximum(self, flow: Option<Flow>, drop: Option<PressureDrop>) -> Self {
        Self { maximum: Case { flow, drop, ..Case::default() }, ..self }
    }

    /// Adds both, with pressures and temperatures of their own. An empty case is none.
    #[must_use]
    pub fn with_cases(self, minimum: Case, maximum: Case) -> Self {
        Self { minimum, maximum, ..self }
    }

    /// Gives the drop of the rest of the circuit, without the valve, at the normal flow.
    #[must_use]
    pub fn with_circuit(self, drop: impl Into<Option<PressureDrop>>) -> Self {
        Self { circuit: drop.into(), ..self }
    }

    /// Has the opening at the normal duty rounded to what the valve can be set to. The ranking goes by the exact opening.
    #[must_use]
    pub fn with_step(self, step: impl Into<Option<Step>>) -> Self {
        Self { step: step.into(), ..self }
    }

    /// Checks all that does not depend on the valves.
    pub fn validate(&self) -> Result<(), Error> {
        Problems::new(self).map(drop)
    }
}

impl Case {
    fn duty(&self, normal: &Duty) -> Result<Duty, Error> {
        let inlet = self.inlet.or(normal.pressures.inlet);
        let pressures = match (self.outlet, self.drop) {
            (None, None) if normal.pressures.outlet.is_some() => {
                Pressures::from_parts(inlet, normal.pressures.outlet, None)
            }
            (None, None) => Pressures::from_parts(inlet, None, Some(PressureDrop::from_pascals(normal.pressures.drop))),
            (outlet, drop) => Pressures::from_parts(inlet, outlet, drop),
        }?;
        let flow = self.flow.unwrap_or(normal.flow);
        match normal.spec {
            Some(spec) => {
                let spec = FluidSpec { temperature: self.temperature.or(spec.temperature), ..spec };
                Ok(Duty::of(spec, flow, pressures)?.with_installation(normal.installation))
            }
            None if self.temperature.is_some() => {
                Err(Error::Incomplete("a case with its own temperature needs a duty from Duty::of"))
            }
            None => Ok(Duty { flow, pressures, ..*normal }),
        }
    }
}

/// The minimum or the maximum case, checked.
pub(super) struct Other {
    pub problem: Problem,
    /// Why no valve can pass it.
    pub starved: Option<Diagnostic>,
}

/// The checked duties of a requirement.
pub(super) struct Problems {
    pub normal: Problem,
    pub others: [Option<Other>; 2],
    pub circuit_kpa: Option<f64>,
    pub step: Option<Step>,
}

pub(super) const OTHER_CASES: [&str; 2] = ["minimum", "maximum"];

impl Problems {
    pub fn new(requirement: &Requirement) -> Result<Self, Error> {
        if requirement.circuit.is_some() && matches!(requirement.normal.fluid, Fluid::Gas(_)) {
            return Err(Error::Incomplete("authority and installed gain are defined here for liquids only"));
        }
        let circuit = requirement
            .circuit
            .map(|drop| positive_in(Measure::Kilopascals, "circuit's pressure drop", drop.pascals() / 1e3));
        let mut problems = Self {
            normal: Problem::new(&requirement.normal)?,
            others: [None, None],
            step: requirement.step,
            circuit_kpa: circuit.transpose()?,
        };
        for (position, case) in [requirement.minimum, requirement.maximum].iter().enumerate() {
            let in_case = |cause| Error::InCase { case: OTHER_CASES[position], cause: Box::new(cause) };
            problems.others[position] =
                (*case != Case::default()).then(|| problems.other(case)).transpose().map_err(in_case)?;
        }
        problems.check_order_of_flows(requirement)?;
        Ok(problems)
    }

    /// Refuses a minimum flow above the normal one, and a maximum flow below it.
    fn check_order_of_flows(&self, requirement: &Requirement) -> Result<(), Error> {
        /// Flows on two bases may be one flow, rounded.
        const ROUNDING: f64 = 1e-3;
        let normal = &self.normal;
        let cases = [(requirement.minimum, 1.0, "at most"), (requirement.maximum, -1.0, "at least")];
        for (((case, sign, expected), other), name) in cases.into_iter().zip(&self.others).zip(OTHER_CASES) {
            let (Some(flow), Some(Other { problem, .. })) = (case.flow, other) else { continue };
            let is_on_one_basis = flow.basis == normal.duty.flow.basis;
            let ratio = if is_on_one_basis {
                flow.rate / normal.duty.flow.rate
            } else {
                problem.mass_flow() / normal.mass_flow()
            };
            if sign * (ratio - 1.0) > ROUNDING {
                let cause = say::flows_out_of_order(
                    Value::term(name),
                    problem.flow_as_given(),
                    Value::term(expected),
                    normal.flow_as_given(),
                );
                return Err(out_of_range("flow over the normal flow", ratio, "in the order of the cases", cause));
            }
        }
        Ok(())
    }

    fn other(&self, case: &Case) -> Result<Other, Error> {
        let mut duty = case.duty(&self.normal.duty)?;
        let Some(circuit) = self.circuit_kpa.filter(|_| case.drop.is_none() && case.outlet.is_none()) else {
            return Ok(Other { problem: Problem::new(&duty)?, starved: None });
        };
        duty.pressures.drop = self.normal.duty.pressures.drop;
        let problem = Problem::new(&duty)?;
        let (whole, taken) =
            (self.normal.drop + circuit, circuit * (problem.actual_flow / self.normal.actual_flow).powi(2));
        if taken >= whole {
            let reason = say::circuit_takes_it_all(Measure::Kilopascals.of(taken), Measure::Kilopascals.of(whole));
            return Ok(Other { problem, starved: Some(reason) });
        }
        duty.pressures.drop = 1e3 * (whole - taken);
        Ok(Other { problem: Problem::new(&duty)?, starved: None })
    }

    /// The duties that some valve could pass.
    pub fn all(&self) -> impl Iterator<Item = &Problem> {
        let others = self.others.iter().flatten().filter(|other| other.starved.is_none());
        [&self.normal].into_iter().chain(others.map(|other| &other.problem))
    }
}
