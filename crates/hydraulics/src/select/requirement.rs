use crate::error::positive;
use crate::sizing::Problem;
use crate::{Duty, Error, Flow, Fluid, PressureDrop};

/// What a valve is wanted for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Requirement {
    normal: Duty,
    minimum: Option<Duty>,
    maximum: Option<Duty>,
    circuit: Option<PressureDrop>,
}

impl Requirement {
    /// The normal duty, whose opening is to lie in the window.
    pub fn new(normal: Duty) -> Self {
        Self { normal, minimum: None, maximum: None, circuit: None }
    }

    /// Adds the least duty, which has to lie within the valve's table. What is `None` is as in the
    /// normal duty; if both are, there is no such duty.
    #[must_use]
    pub fn with_minimum(self, flow: Option<Flow>, drop: Option<PressureDrop>) -> Self {
        Self { minimum: self.varied(flow, drop), ..self }
    }

    /// Adds the greatest duty, in the same way.
    #[must_use]
    pub fn with_maximum(self, flow: Option<Flow>, drop: Option<PressureDrop>) -> Self {
        Self { maximum: self.varied(flow, drop), ..self }
    }

    fn varied(&self, flow: Option<Flow>, drop: Option<PressureDrop>) -> Option<Duty> {
        let mut duty = self.normal;
        duty.flow = flow.unwrap_or(duty.flow);
        duty.pressures.drop = drop.map_or(duty.pressures.drop, PressureDrop::pascals);
        (flow.is_some() || drop.is_some()).then_some(duty)
    }

    /// Gives the drop of the rest of the circuit, without the valve, at the normal flow.
    #[must_use]
    pub fn with_circuit(self, drop: impl Into<Option<PressureDrop>>) -> Self {
        Self { circuit: drop.into(), ..self }
    }
}

/// The checked duties of a requirement.
pub(super) struct Problems {
    pub normal: Problem,
    pub others: [Option<Problem>; 2],
    pub circuit_kpa: Option<f64>,
}

impl Problems {
    pub fn new(requirement: &Requirement) -> Result<Self, Error> {
        if requirement.circuit.is_some() && matches!(requirement.normal.fluid, Fluid::Gas(_)) {
            return Err(Error::Incomplete("authority and installed gain are defined here for liquids only"));
        }
        let check = |duty: Option<Duty>| duty.map(|duty| Problem::new(&duty)).transpose();
        Ok(Self {
            normal: Problem::new(&requirement.normal)?,
            others: [check(requirement.minimum)?, check(requirement.maximum)?],
            circuit_kpa: requirement
                .circuit
                .map(|drop| positive("circuit's pressure drop in kPa", drop.pascals() / 1e3))
                .transpose()?,
        })
    }
}
