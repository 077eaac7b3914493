//! Sizing by IEC 60534-2-1. `equations` has each formula, with its symbols and units.
//!
//! - Liquid: Kv = Q/(0.1·Fp)·√(ρ/(ρ₁₅·Δp)), with Δp at most (FLP/Fp)²·(p₁ − FF·pv).
//! - Gas: Kv = Qₙ/(24.6·Fp·p₁·Y)·√(M·T·Z/x), Y = 1 − x/(3·Fγ·xTP), with x at most Fγ·xTP.
//! - Below a valve Reynolds number of 10 000, the Kv without reducers is divided by FR.
//!
//! Fp, FLP, xTP and FR depend on the Kv itself, so sizing solves Kv = needed(Kv).

mod cautions;
mod conditions;
mod equations;
mod noise;
mod style;

use std::sync::OnceLock;

use serde::Serialize;
use valvefit_base::{Measure, Value, fixed, say};
use valvefit_characterization::{CoefficientUnit, Short, Warning};
use valvefit_fitting::crossings;

pub(crate) use cautions::USUAL_TEMPERATURE;
pub use conditions::{Cavitation, Conditions};
pub(crate) use style::Factors;
pub use style::Style;

use crate::error::{out_of_range, positive, require_in};
use crate::fluid::{Throttled, WATER_CRITICAL_PRESSURE};
use crate::units::HOUR;
use crate::{Density, Duty, Error, Fluid, Gas, Length, Liquid};
use equations::{Reducers, SCOPE, TURBULENT, Viscous};

/// Water is never more viscous than this, in m²/s.
const THICKEST_WATER: f64 = 2e-6;
/// The bore of a valve's own size of pipe can be this share of its nominal size.
const LEAST_BORE: f64 = 0.9;
/// Where no valve is chosen yet, typical factors are those of this share of the travel.
const USUAL_TRAVEL: f64 = 0.8;

/// The Kv that a duty needs, and the state of the flow.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sizing {
    /// m³/h at 1 bar.
    pub kv: f64,
    /// US gallons a minute at 1 psi.
    pub cv: f64,
    /// Whether more pressure drop would add no flow. `None` without an inlet pressure.
    pub choked: Option<bool>,
    /// The pressure drop.
    pub dp_kpa: f64,
    /// The drop at which the flow chokes.
    pub choked_dp_kpa: Option<f64>,
    /// The inlet pressure, absolute.
    pub p1_kpa_abs: Option<f64>,
    /// Whether a liquid leaves the valve at or below its vapour pressure.
    pub flashing: Option<bool>,
    /// σ = (p₁ − pv)/Δp for a liquid. Cavitation grows as it falls towards 1.
    pub cavitation_index: Option<f64>,
    /// Y, for a gas.
    pub expansion_factor: Option<f64>,
    /// Fp; 1 without reducers.
    pub piping_factor: f64,
    /// The valve Reynolds number, given a viscosity and the valve's size.
    pub reynolds: Option<f64>,
    /// FR; 1 in turbulent flow.
    pub reynolds_factor: Option<f64>,
    /// The flow, at the inlet.
    pub flow_m3h: f64,
    /// The fluid, and what it does in the valve.
    #[serde(flatten)]
    pub conditions: Conditions,
    /// Assumptions and cautions.
    pub warnings: Vec<Warning>,
}

/// A valve's factors at one opening, and its size in mm.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trim {
    pub factors: Factors<f64>,
    pub size: Option<f64>,
    /// Its Kvs.
    pub rated: Option<f64>,
    /// Which of the three factors are only typical of this style, at this share of the travel.
    pub is_typical: Factors<bool>,
    pub style: Option<Style>,
    pub travel: f64,
}

/// What a duty asks of a valve with a trial Kv.
pub(crate) struct Need {
    pub kv: f64,
    pub choked_drop: Option<f64>,
    expansion: Option<f64>,
    piping: f64,
    /// FLP/Fp
    recovery: f64,
    viscous: Option<Viscous>,
}

/// A checked duty in the units of the equations.
#[derive(Clone)]
pub(crate) struct Problem {
    pub duty: Duty,
    /// At inlet conditions.
    pub actual_flow: f64,
    pub drop: f64,
    pub inlet: Option<f64>,
    density: f64,
    /// The Kv of unchoked turbulent flow without reducers; for a gas, with Y and x left out.
    base: f64,
    viscosity: Option<f64>,
    /// A gas at the outlet, once that has been asked for.
    throttled: OnceLock<Throttled>,
}

/// A flow at the inlet.
struct Stream {
    /// m³/h
    actual_flow: f64,
    /// As [`Problem`] has it.
    base: f64,
    /// kg/m³
    density: f64,
    /// m²/s
    viscosity: Option<f64>,
}

fn millimetres(length: Length) -> f64 {
    1e3 * length.metres()
}

impl Problem {
    pub fn new(duty: &Duty) -> Result<Self, Error> {
        duty.flow.check()?;
        duty.pressures.check()?;
        let (drop, inlet) =
            (duty.pressures.drop / 1e3, duty.pressures.inlet.map(|inlet| inlet.absolute_pascals() / 1e3));
        duty.installation.check()?;
        let Stream { actual_flow, base, density, viscosity } = match duty.fluid {
            Fluid::Liquid(liquid) => Self::liquid(duty, &liquid, inlet, drop)?,
            Fluid::Gas(gas) => {
                Self::gas(duty, &gas, inlet.ok_or(Error::Incomplete(fixed::gas_needs_inlet_pressure()))?)?
            }
        };
        viscosity.map(|viscosity| positive("viscosity", viscosity)).transpose()?;

        Ok(Self {
            duty: *duty,
            actual_flow,
            drop,
            inlet,
            density,
            base: positive("Kv", base)?,
            viscosity,
            throttled: OnceLock::new(),
        })
    }

    fn liquid(duty: &Duty, liquid: &Liquid, inlet: Option<f64>, drop: f64) -> Result<Stream, Error> {
        if let Some(vapour) = liquid.vapour_pressure.map(|pressure| pressure / 1e3) {
            let critical = liquid.critical_pressure.unwrap_or(WATER_CRITICAL_PRESSURE) / 1e3;
            let is_subcritical = (0.0..critical).contains(&vapour);
            require_in(
                Measure::FluidPressure,
                "vapour pressure",
                vapour,
                "from zero to the critical pressure",
                is_subcritical,
            )?;
            if let Some(inlet) = inlet.filter(|&inlet| vapour > inlet) {
                let cause =
                    say::liquid_boils_at_inlet(Measure::FluidPressure.of(vapour), Measure::LinePressure.of(inlet));
                return Err(out_of_range("vapour pressure", vapour, "at most the inlet pressure", cause));
            }
        }
        let flow = liquid.volume_flow(duty.flow)?;
        Ok(Stream {
            actual_flow: flow,
            base: liquid.kv(flow, drop),
            density: liquid.density.kg_per_m3(),
            viscosity: liquid.kinematic_viscosity(),
        })
    }

    fn gas(duty: &Duty, gas: &Gas, inlet: f64) -> Result<Stream, Error> {
        let (mass_flow, density) = (gas.mass_flow(duty.flow, 1e3 * inlet)?, gas.density(1e3 * inlet));
        Ok(Stream {
            actual_flow: mass_flow / density,
            base: equations::gas_coefficient(mass_flow / gas.normal_density(), inlet, gas),
            density,
            viscosity: gas.viscosity.map(|viscosity| viscosity.kinematic(Density::from_kg_per_m3(density))),
        })
    }

    /// In kg/h.
    pub fn mass_flow(&self) -> f64 {
        self.actual_flow * self.density
    }

    /// The flow on the basis that the duty has it on. A load is given as its flow.
    pub fn flow_as_given(&self) -> Value {
        let flow = self.duty.flow;
        flow.measure().map_or(Measure::CubicMetresAnHour.of(self.actual_flow), |measure| measure.of(HOUR * flow.rate))
    }

    /// The same duty with a share of its flow, at another drop in kPa.
    pub fn scaled(&self, share: f64, drop: f64) -> Self {
        let of_drop = if matches!(self.duty.fluid, Fluid::Liquid(_)) { (self.drop / drop).sqrt() } else { 1.0 };
        Self {
            actual_flow: share * self.actual_flow,
            drop,
            base: share * of_drop * self.base,
            throttled: OnceLock::new(),
            ..*self
        }
    }

    /// Whether every valve needs the same Kv for it, which is then [`Problem::plain_kv`].
    pub fn is_plain(&self) -> bool {
        self.inlet.is_none() && self.duty.installation.pipes.is_none() && self.applied_viscosity().is_none()
    }

    pub fn plain_kv(&self) -> f64 {
        self.base
    }

    /// A table's FL, xT and Fd; where it has none, the duty's; or else those typical of the style at this share of the travel.
    pub fn trim(&self, tabled: Factors<Option<f64>>, style: Option<Style>, travel: f64) -> Trim {
        let given = &self.duty.installation;
        let known = tabled.with(Factors { fl: given.fl, xt: given.xt, fd: given.fd }, Option::or);
        let style = style.or(given.style);
        let typical = style.unwrap_or(Style::Globe).factors(travel);
        Trim {
            factors: known.with(typical, Option::unwrap_or),
            size: given.valve_size.map(millimetres),
            rated: given.kvs,
            is_typical: known.with(typical, |known, _| known.is_none()),
            style,
            travel,
        }
    }

    /// Checks that a valve can be put in these pipes, and judged for this fluid.
    pub fn admit(&self, trim: &Trim) -> Result<(), Error> {
        let is_thick = self.is_viscous() && !self.duty.spec.is_some_and(|spec| spec.has_own_viscosity());
        match (trim.size, self.duty.installation.pipes) {
            (None, Some(_)) => Err(Error::Incomplete(fixed::reducers_need_size())),
            (None, None) if is_thick && self.least_reynolds(self.base, trim) < TURBULENT => {
                Err(Error::Incomplete(fixed::viscous_flow_needs_size()))
            }
            (Some(size), Some((inlet, outlet))) => {
                let bore = millimetres(inlet).min(millimetres(outlet));
                match LEAST_BORE * size <= bore {
                    true => Ok(()),
                    false => Err(out_of_range(
                        "valve size in mm",
                        size,
                        "no larger than its pipes",
                        say::valve_larger_than_pipe(size, bore),
                    )),
                }
            }
            _ => Ok(()),
        }
    }

    fn is_viscous(&self) -> bool {
        matches!(self.duty.fluid, Fluid::Liquid(_))
            && self.viscosity.is_some_and(|viscosity| viscosity > THICKEST_WATER)
    }

    fn least_reynolds(&self, kv: f64, trim: &Trim) -> f64 {
        self.viscosity
            .map_or(f64::INFINITY, |viscosity| equations::least_reynolds(self.actual_flow, viscosity, kv, trim.factors))
    }

    /// Makers measure their tables with water, so its viscosity is applied only where a valve size is stated.
    fn applied_viscosity(&self) -> Option<f64> {
        self.viscosity.filter(|_| self.is_viscous() || self.duty.installation.valve_size.is_some())
    }

    /// What the duty needs of a valve whose factors are those at this trial Kv.
    pub fn need(&self, trial: f64, trim: &Trim) -> Need {
        let reducers = match (trim.size, self.duty.installation.pipes) {
            (Some(size), Some((inlet, outlet))) => Reducers::new(trial, size, millimetres(inlet), millimetres(outlet)),
            _ => Reducers::NONE,
        };
        let (piping, recovery_squared) = (reducers.piping_factor, reducers.recovery_squared(trim.factors.fl));
        let viscous = self.applied_viscosity().and(trim.size).map(|size| self.viscous(trial, trim, size));
        let mut need = Need {
            kv: self.base,
            choked_drop: None,
            expansion: None,
            piping,
            recovery: recovery_squared.sqrt(),
            viscous,
        };
        let kv_before_viscosity = match self.duty.fluid {
            Fluid::Liquid(liquid) => {
                let (vapour, critical) = (
                    liquid.vapour_pressure.unwrap_or(0.0),
                    liquid.critical_pressure.unwrap_or(WATER_CRITICAL_PRESSURE),
                );
                let least_pressure = || equations::vena_contracta_pressure(vapour / 1e3, critical / 1e3);
                need.choked_drop = self.inlet.map(|inlet| recovery_squared * (inlet - least_pressure()));
                let effective = need.choked_drop.map_or(self.drop, |choked| choked.min(self.drop));
                need.kv = self.base * (self.drop / effective).sqrt() / piping;
                self.base
            }
            Fluid::Gas(gas) => {
                let (inlet, choking_ratio) =
                    (self.inlet.unwrap_or(self.drop), reducers.choking_ratio(trim.factors.xt, gas.gamma));
                let ratio = (self.drop / inlet).min(choking_ratio);
                let expansion = equations::expansion_factor(ratio, choking_ratio);
                (need.choked_drop, need.expansion) = (Some(choking_ratio * inlet), Some(expansion));
                need.kv = self.base / (piping * expansion * ratio.sqrt());
                equations::viscous_gas_kv(self.base, inlet, self.drop)
            }
        };
        if let Some(viscous) = viscous.filter(|viscous| viscous.reynolds < TURBULENT) {
            need.kv = need.kv.max(kv_before_viscosity / viscous.factor);
        }
        need
    }

    fn viscous(&self, trial: f64, trim: &Trim, size: f64) -> Viscous {
        /// The Reynolds number of a shut valve has no value.
        const LEAST_KV: f64 = 1e-12;
        let kv = trial.max(LEAST_KV);
        Viscous::new(self.least_reynolds(kv, trim), kv, trim.rated.unwrap_or(kv), size, trim.factors.fl)
    }

    pub fn size(&self) -> Result<Sizing, Error> {
        let trim = self.trim(Factors::default(), None, USUAL_TRAVEL);
        self.admit(&trim)?;
        let Some(size) = trim.size else { return Ok(self.sizing(self.need(0.0, &trim).kv, &trim)) };
        // FR can make a larger valve pass less, so the search climbs to the first Kv that suffices.
        let surplus = |kv: f64| kv - self.need(kv, &trim).kv;
        let ceiling = 20.0 * self.base.max(SCOPE * size * size);
        let mut steps =
            std::iter::successors(Some(0.01 * self.base), |kv| Some(kv * 1.02)).take_while(|&kv| kv < ceiling);
        let enough = steps
            .find(|&kv| surplus(kv) >= 0.0)
            .ok_or(Error::NoAnswer("no valve of this size can pass the flow; try a larger size"))?;
        let kv = crossings(surplus, &[enough / 1.02, enough], 0.0).first().copied().unwrap_or(enough);
        Ok(self.sizing(kv, &trim))
    }

    /// The state of the flow in a valve of this Kv.
    pub fn sizing(&self, kv: f64, trim: &Trim) -> Sizing {
        let need = self.need(kv, trim);
        let vapour = match self.duty.fluid {
            Fluid::Liquid(liquid) => self.inlet.zip(liquid.vapour_pressure.map(|pressure| pressure / 1e3)),
            Fluid::Gas(_) => None,
        };
        let mut sizing = Sizing {
            kv,
            cv: in_cv(kv),
            choked: need.choked_drop.map(|choked| self.drop >= choked),
            dp_kpa: self.drop,
            choked_dp_kpa: need.choked_drop,
            p1_kpa_abs: self.inlet,
            flashing: vapour.map(|(inlet, vapour)| inlet - self.drop <= vapour),
            cavitation_index: vapour.map(|(inlet, vapour)| (inlet - vapour) / self.drop),
            expansion_factor: need.expansion,
            piping_factor: need.piping,
            reynolds: need.viscous.map(|viscous| viscous.reynolds),
            reynolds_factor: need.viscous.map(|viscous| viscous.factor),
            // This takes off what the change of units has left, as in 0.4799999999999999.
            flow_m3h: Short(self.actual_flow).rounded(15),
            conditions: self.conditions(kv, trim, &need),
            warnings: Vec::new(),
        };
        sizing.warnings = self.cautions(&sizing, trim);
        sizing
    }
}

pub(crate) fn in_cv(kv: f64) -> f64 {
    CoefficientUnit::Cv.in_kv().map_or(f64::NAN, |cv| kv / cv)
}
