//! Commissioning a branch: from the drop that is measured across its balancing valve, its flow and a better setting.
//!
//! The branch's available pressure is taken to stay as it is, and the rest of the branch to lose with the square of the flow.

use serde::Serialize;
use valvefit_base::{Diagnostic, Identity, Measure, Units, fixed, say};
use valvefit_characterization::{OpeningUnit, Valve, Warning};

use crate::error::require_in;
use crate::opening::presetting;
use crate::sizing::Problem;
use crate::solve::openings;
use crate::step::BALANCED;
use crate::trimmed::Trimmed;
use crate::{Duty, Error, Flow, Fluid, FluidSpec, Opening, PressureDrop, Question, Step};

/// Under this many kPa, a balancing instrument's error is a large share of its reading.
const LEAST_SIGNAL: f64 = 3.0;

/// What was measured at a balancing valve, and what is wanted of it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// The setting.
    pub opening: Opening,
    /// The drop across the valve there.
    pub drop: PressureDrop,
    /// The drop across the whole branch, with the valve.
    pub available: Option<PressureDrop>,
    /// The flow that is wanted.
    pub target: Option<Flow>,
    /// What the valve can be set to.
    pub step: Option<Step>,
    /// The liquid.
    pub fluid: FluidSpec,
}

/// The measured flow, and the new setting if one was asked for and can be had.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Balance {
    /// The valve's maker, series, size and name.
    #[serde(flatten)]
    pub identity: Identity,
    /// The valve's name.
    #[serde(skip)]
    pub name: String,
    /// The setting that was measured at, in the table's unit.
    pub measured_opening: f64,
    /// That unit.
    pub opening_unit: OpeningUnit,
    /// The drop that was measured.
    pub measured_dp_kpa: f64,
    /// The flow that they give.
    pub flow_m3h: f64,
    /// The liquid, in words.
    pub fluid: String,
    /// Its density.
    pub density_kgm3: f64,
    /// Whether the target was given by mass.
    #[serde(skip)]
    pub is_by_mass: bool,
    /// The flow that is wanted.
    pub target_flow_m3h: Option<f64>,
    /// How far the measured flow is above it.
    pub deviation_percent: Option<f64>,
    /// The drop across the whole branch.
    pub available_dp_kpa: Option<f64>,
    /// The opening that gives exactly the target.
    pub exact_opening: Option<f64>,
    /// The new setting: that opening, rounded to the step.
    pub opening: Option<f64>,
    /// The same as it is set on the valve.
    pub presetting: Option<String>,
    /// The drop across the valve that is expected at the new setting.
    pub dp_kpa: Option<f64>,
    /// The flow that is expected there.
    pub expected_flow_m3h: Option<f64>,
    /// Why no setting gives the target.
    pub reason: Option<String>,
    /// The same as a diagnostic.
    #[serde(skip)]
    pub cause: Option<Diagnostic>,
    /// The valve's warnings, then those on this branch.
    pub warnings: Vec<Warning>,
}

impl Balance {
    /// Balancing is commonly held to this many percent of the design flow.
    pub const TOLERANCE_PERCENT: f64 = BALANCED;

    /// False if the measured flow is further than that from a target.
    pub fn is_balanced(&self) -> bool {
        self.deviation_percent.is_none_or(|deviation| deviation.abs() <= BALANCED)
    }

    /// Has all its messages give their quantities in these units.
    pub fn word_in(&mut self, units: &Units) {
        self.warnings.iter_mut().chain(&mut self.cause).for_each(|warning| *warning = warning.clone().in_units(units));
        self.reason = self.cause.as_ref().map(|cause| cause.for_a_reader().to_owned());
    }
}

impl Measurement {
    /// A drop at a setting, in water.
    pub fn new(opening: Opening, drop: PressureDrop) -> Self {
        Self { opening, drop, available: None, target: None, step: None, fluid: FluidSpec::default() }
    }

    /// The flow through this valve and, given the available pressure and a target, the setting for it.
    pub fn rebalance(&self, valve: &Valve) -> Result<Balance, Error> {
        let question =
            Question { opening: Some(self.opening), drop: Some(self.drop), fluid: self.fluid, ..Question::default() };
        let (trimmed, duty) = (Trimmed::new(valve)?, question.duty()?);
        if matches!(duty.fluid, Fluid::Gas(_)) {
            return Err(Error::Incomplete("balancing is for liquids"));
        }
        let measured = question.answer(&trimmed, &Problem::new(&duty)?)?;
        let target = self.target.map(|flow| Problem::new(&Duty { flow, ..duty })).transpose()?;
        let available = self.available.map(|drop| drop.pascals() / 1e3);
        let expected = "at least the drop across the valve, which is part of the branch";
        available
            .map(|kpa| require_in(Measure::Kilopascals, "available pressure", kpa, expected, kpa >= measured.dp_kpa))
            .transpose()?;
        let mut balance = Balance {
            identity: measured.identity,
            name: measured.name,
            measured_opening: measured.opening,
            opening_unit: measured.opening_unit,
            measured_dp_kpa: measured.dp_kpa,
            flow_m3h: measured.flow_m3h,
            fluid: measured.conditions.fluid,
            density_kgm3: measured.conditions.density_kgm3,
            is_by_mass: self.target.and_then(Flow::measure) == Some(Measure::KilogramsAnHour),
            target_flow_m3h: target.as_ref().map(|target| target.actual_flow),
            deviation_percent: target.as_ref().map(|target| 100.0 * (measured.flow_m3h / target.actual_flow - 1.0)),
            available_dp_kpa: available,
            exact_opening: None,
            opening: None,
            presetting: None,
            dp_kpa: None,
            expected_flow_m3h: None,
            reason: None,
            cause: None,
            warnings: measured.warnings,
        };
        let is_hard_to_measure = measured.dp_kpa < LEAST_SIGNAL;
        balance
            .warnings
            .extend(is_hard_to_measure.then(|| say::drop_hard_to_measure(Measure::Kilopascals.of(LEAST_SIGNAL))));
        match (target, available) {
            (Some(target), Some(available)) => {
                balance.cause = self.reset(&mut balance, &trimmed, &target, available).err();
                balance.reason = balance.cause.as_ref().map(|cause| cause.for_a_reader().to_owned());
            }
            (None, Some(_)) => return Err(Error::Incomplete(fixed::setting_needs_target())),
            _ if !balance.is_balanced() => {
                balance.warnings.push(say::setting_needs_available_pressure());
            }
            _ => {}
        }
        Ok(balance)
    }

    fn reset(
        &self,
        balance: &mut Balance,
        trimmed: &Trimmed,
        target: &Problem,
        available: f64,
    ) -> Result<(), Diagnostic> {
        if balance.flow_m3h == 0.0 {
            return Err(
                Error::NoAnswer("the valve is shut, so the resistance of the rest of the branch is not known").into()
            );
        }
        let rest = |flow: f64| (available - balance.measured_dp_kpa) * (flow / balance.flow_m3h).powi(2);
        let taken = rest(target.actual_flow);
        if taken >= available {
            return Err(say::branch_takes_it_all(Measure::Kilopascals.of(taken), Measure::Kilopascals.of(available)));
        }
        let problem = target.scaled(1.0, available - taken);
        let exact = openings(trimmed, &problem).map_err(|cause| {
            let end = trimmed.nearest_end(&problem).0;
            let there = trimmed.with_flow_at(&problem, end, taken).map_or(f64::NAN, |own| own.actual_flow);
            say::nearest_setting_gives(
                Diagnostic::from(cause),
                balance.opening_unit.at(end),
                Measure::CubicMetresAnHour.of(there),
            )
        })?[0];
        let setting = self.step.map(|step| step.setting(trimmed, &problem, exact, taken)).transpose()?;
        let (opening, flow) = setting.as_ref().map_or((exact, target.actual_flow), |own| (own.opening, own.flow_m3h));
        (balance.dp_kpa, balance.expected_flow_m3h) = (Some(available - rest(flow)), Some(flow));
        (balance.exact_opening, balance.opening) = (Some(exact), Some(opening));
        balance.presetting = Some(presetting(trimmed.valve.curve(), opening, setting.is_some()));
        balance.warnings.extend(setting.and_then(|setting| setting.warning()));
        Ok(())
    }
}
