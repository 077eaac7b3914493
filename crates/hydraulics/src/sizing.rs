//! The equations of IEC 60534-2-1, in Kv, m³/h, kPa, K and mm.
//!
//! - Liquid: Kv = Q/(0.1·Fp)·√(ρ/(ρ₁₅·Δp)), with Δp at most (FLP/Fp)²·(p₁ − FF·pv).
//! - Gas: Kv = Qₙ/(24.6·Fp·p₁·Y)·√(M·T·Z/x), Y = 1 − x/(3·Fγ·xTP), with x at most Fγ·xTP.
//! - Below a valve Reynolds number of 10 000, the Kv without reducers is divided by FR.
//!
//! Fp, FLP, xTP and FR depend on the Kv itself, so sizing solves Kv = needed(Kv).

use serde::Serialize;
use valvefit_characterization::{CoefficientUnit, Short, Warning};
use valvefit_fitting::crossings;

use crate::error::{positive, require};
use crate::fluid::WATER_CRITICAL_PRESSURE;
use crate::units::{ATMOSPHERE, GAS_CONSTANT, HOUR, ZERO_CELSIUS};
use crate::{Density, Dimension, Duty, Error, Fluid, Gas, Length, Liquid};

const N2: f64 = 1.6e-3;
const N4: f64 = 7.07e-2;
const N5: f64 = 1.8e-3;
const N9: f64 = 24.6;
const N18: f64 = 0.865;
const N22: f64 = 17.3;
const N32: f64 = 140.0;
const TURBULENT: f64 = 1e4;
/// The largest Kv/d² for which the equations hold their accuracy.
const SCOPE: f64 = 0.047 * N18;

/// A single-seated globe valve, which stands in for factors that nobody gave.
const GLOBE: Trim = Trim { fl: 0.9, xt: 0.7, fd: 0.46, size: None };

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
    /// Assumptions and cautions.
    pub warnings: Vec<Warning>,
}

/// A valve's factors at one opening, and its size in mm.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Trim {
    pub fl: f64,
    pub xt: f64,
    pub fd: f64,
    pub size: Option<f64>,
}

/// What a duty asks of a valve with a trial Kv.
pub(crate) struct Need {
    pub kv: f64,
    pub choked_drop: Option<f64>,
    expansion: Option<f64>,
    piping: f64,
    viscous: Option<(f64, f64)>,
}

/// A checked duty in the units of the equations.
pub(crate) struct Problem {
    pub duty: Duty,
    /// At inlet conditions.
    pub actual_flow: f64,
    pub drop: f64,
    inlet: Option<f64>,
    /// The Kv of unchoked turbulent flow without reducers; for a gas, with Y and x left out.
    base: f64,
    viscosity: Option<f64>,
}

fn millimetres(length: Length) -> f64 {
    1e3 * length.metres()
}

impl Problem {
    pub fn new(duty: &Duty) -> Result<Self, Error> {
        if duty.pressures.mixed {
            return Err(Error::Incomplete("mark both pressures as gauge or absolute, such as 5barg and 3barg"));
        }
        positive("flow", duty.flow.rate)?;
        let drop = positive("pressure drop in kPa", duty.pressures.drop / 1e3)?;
        let inlet = duty.pressures.inlet.map(|inlet| inlet.absolute_pascals() / 1e3);
        if let Some(inlet) = inlet {
            require("absolute outlet pressure in kPa", inlet - drop, "zero or more", inlet >= drop)?;
        }
        for (name, factor) in [("factor FL", duty.fl), ("factor xT", duty.xt), ("factor Fd", duty.fd)] {
            factor
                .map(|factor| require(name, factor, "above 0 and at most 1", factor > 0.0 && factor <= 1.0))
                .transpose()?;
        }
        for size in duty.valve_size.into_iter().chain(duty.pipes.into_iter().flat_map(<[Length; 2]>::from)) {
            positive("size in mm", millimetres(size))?;
        }
        let (actual_flow, base, viscosity) = match duty.fluid {
            Fluid::Liquid(liquid) => Self::liquid(duty, &liquid, inlet, drop)?,
            Fluid::Gas(gas) => {
                Self::gas(duty, &gas, inlet.ok_or(Error::Incomplete("a gas needs its inlet pressure, --p1"))?)?
            }
        };
        viscosity.map(|viscosity| positive("viscosity", viscosity)).transpose()?;
        Ok(Self { duty: *duty, actual_flow, drop, inlet, base: positive("Kv", base)?, viscosity })
    }

    fn liquid(duty: &Duty, liquid: &Liquid, inlet: Option<f64>, drop: f64) -> Result<(f64, f64, Option<f64>), Error> {
        if let Some(vapour) = liquid.vapour_pressure.map(|pressure| pressure / 1e3) {
            let critical = liquid.critical_pressure.unwrap_or(WATER_CRITICAL_PRESSURE) / 1e3;
            let valid = (0.0..critical).contains(&vapour) && inlet.is_none_or(|inlet| vapour <= inlet);
            require(
                "vapour pressure in kPa",
                vapour,
                "from zero to the inlet pressure, and under the critical pressure",
                valid,
            )?;
        }
        let flow = duty.flow.liquid_m3h(liquid.density)?;
        Ok((flow, liquid.kv(flow, drop), liquid.kinematic_viscosity()))
    }

    fn gas(duty: &Duty, gas: &Gas, inlet: f64) -> Result<(f64, f64, Option<f64>), Error> {
        let normal_density = ATMOSPHERE * gas.molar_mass / (GAS_CONSTANT * ZERO_CELSIUS);
        let density = 1e3 * inlet * gas.molar_mass / (gas.z * GAS_CONSTANT * gas.kelvin);
        let kilograms = match duty.flow.basis {
            Dimension::MassFlow => 1.0,
            Dimension::NormalFlow => normal_density,
            Dimension::ActualFlow => density,
            _ => {
                return Err(Error::Incomplete(
                    "a gas flow needs its basis: Nm3/h (0 °C), Sm3/h (15 °C), scfh, Am3/h (actual, at the inlet) or kg/h",
                ));
            }
        };
        let mass_flow = HOUR * duty.flow.rate * kilograms;
        let base = mass_flow / normal_density / (N9 * inlet) * (gas.molar_mass * gas.kelvin * gas.z).sqrt();
        Ok((
            mass_flow / density,
            base,
            gas.viscosity.map(|viscosity| viscosity.kinematic(Density::from_kg_per_m3(density))),
        ))
    }

    /// The duty's own factors, and a globe valve's where it has none.
    pub fn trim(&self) -> Trim {
        let Duty { fl, xt, fd, valve_size, .. } = self.duty;
        Trim {
            fl: fl.unwrap_or(GLOBE.fl),
            xt: xt.unwrap_or(GLOBE.xt),
            fd: fd.unwrap_or(GLOBE.fd),
            size: valve_size.map(millimetres),
        }
    }

    /// Checks that a valve of this size can be put in these pipes, and judged for this fluid.
    pub fn admit(&self, size: Option<f64>) -> Result<(), Error> {
        match (size, self.duty.pipes) {
            (None, Some(_)) => Err(Error::Incomplete("reducers need the valve's size; give --valve-size")),
            (None, None) if self.is_viscous() => {
                Err(Error::Incomplete("the viscous correction needs the valve's size; give --valve-size"))
            }
            (Some(size), Some((inlet, outlet))) => {
                let fits = size <= millimetres(inlet).min(millimetres(outlet)) * (1.0 + 1e-9);
                require("valve size in mm", size, "no larger than its pipes", fits).map(|_| ())
            }
            _ => Ok(()),
        }
    }

    /// Thicker than water ever is.
    fn is_viscous(&self) -> bool {
        matches!(self.duty.fluid, Fluid::Liquid(_)) && self.viscosity.is_some_and(|viscosity| viscosity > 2e-6)
    }

    /// Water's own viscosity is applied only where a valve size is stated, so that `select` and
    /// `solve` agree on ordinary water duties.
    fn applied_viscosity(&self) -> Option<f64> {
        self.viscosity.filter(|_| self.is_viscous() || self.duty.valve_size.is_some())
    }

    pub fn need(&self, trial: f64, trim: &Trim) -> Need {
        let (mut piping, mut inlet_loss) = (1.0, 0.0);
        if let (Some(size), Some((inlet, outlet))) = (trim.size, self.duty.pipes) {
            let [before, after] = [inlet, outlet].map(|pipe| (size / millimetres(pipe)).powi(2));
            let load = (trial / (size * size)).powi(2);
            inlet_loss = (0.5 * (1.0 - before).powi(2) + 1.0 - before * before) * load;
            let outlet_loss = ((1.0 - after).powi(2) - (1.0 - after * after)) * load;
            piping = (1.0 + (inlet_loss + outlet_loss) / N2).max(1e-6).sqrt().recip();
        }
        let (turbulent, plain, choked_drop, expansion) = match self.duty.fluid {
            Fluid::Liquid(liquid) => {
                let recovery = trim.fl * trim.fl / (1.0 + trim.fl * trim.fl * inlet_loss / N2) / (piping * piping);
                let choked_drop = self.inlet.map(|inlet| recovery * (inlet - vena_contracta_pressure(&liquid)));
                let effective = choked_drop.map_or(self.drop, |choked| choked.min(self.drop));
                (self.base * (self.drop / effective).sqrt() / piping, self.base, choked_drop, None)
            }
            Fluid::Gas(gas) => {
                let inlet = self.inlet.unwrap_or(self.drop);
                let limit = gas.gamma / 1.4 * trim.xt / (piping * piping) / (1.0 + trim.xt * inlet_loss / N5);
                let ratio = (self.drop / inlet).min(limit);
                let expansion = 1.0 - ratio / (3.0 * limit);
                let plain = self.base * N9 * inlet / (N22 * (self.drop * (2.0 * inlet - self.drop)).sqrt());
                (self.base / (piping * expansion * ratio.sqrt()), plain, Some(limit * inlet), Some(expansion))
            }
        };
        let viscous =
            self.applied_viscosity().zip(trim.size).map(|(viscosity, size)| self.viscous(trial, trim, viscosity, size));
        let kv = viscous
            .filter(|&(reynolds, _)| reynolds < TURBULENT)
            .map_or(turbulent, |(_, factor)| turbulent.max(plain / factor));
        Need { kv, choked_drop, expansion, piping, viscous }
    }

    /// The valve Reynolds number and FR.
    fn viscous(&self, trial: f64, trim: &Trim, viscosity: f64, size: f64) -> (f64, f64) {
        let trial = trial.max(1e-12);
        let load = trial / (size * size);
        let reynolds = N4 * trim.fd * self.actual_flow / (viscosity * (trial * trim.fl).sqrt())
            * ((trim.fl * load).powi(2) / N2 + 1.0).powf(0.25);
        let n = if load >= 0.016 * N18 { N2 / load.min(0.04).powi(2) } else { 1.0 + N32 * load.powf(2.0 / 3.0) };
        let laminar = 0.026 / trim.fl * (n * reynolds).sqrt();
        let transitional = 1.0 + 0.33 * trim.fl.sqrt() / n.powf(0.25) * (reynolds / TURBULENT).log10();
        (reynolds, if reynolds < 10.0 { laminar } else { laminar.min(transitional) }.clamp(1e-9, 1.0))
    }

    pub fn size(&self) -> Result<Sizing, Error> {
        let trim = self.trim();
        self.admit(trim.size)?;
        let Some(size) = trim.size else { return Ok(self.sizing(self.need(0.0, &trim).kv, &trim, [false; 3])) };
        // FR can make a larger valve pass less, so the search climbs to the first Kv that suffices.
        let surplus = |kv: f64| kv - self.need(kv, &trim).kv;
        let ceiling = 20.0 * self.base.max(SCOPE * size * size);
        let mut steps =
            std::iter::successors(Some(0.01 * self.base), |kv| Some(kv * 1.02)).take_while(|&kv| kv < ceiling);
        let enough = steps
            .find(|&kv| surplus(kv) >= 0.0)
            .ok_or(Error::NoAnswer("no valve of this size can pass the flow; try a larger size"))?;
        let kv = crossings(surplus, &[enough / 1.02, enough], 0.0).first().copied().unwrap_or(enough);
        Ok(self.sizing(kv, &trim, [false; 3]))
    }

    /// The state of the flow in a valve of this Kv. `tabled` says which of FL, xT and Fd came from its table.
    pub fn sizing(&self, kv: f64, trim: &Trim, tabled: [bool; 3]) -> Sizing {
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
            reynolds: need.viscous.map(|viscous| viscous.0),
            reynolds_factor: need.viscous.map(|viscous| viscous.1),
            warnings: Vec::new(),
        };
        sizing.warnings = self.cautions(&sizing, trim, tabled);
        sizing
    }

    fn cautions(&self, sizing: &Sizing, trim: &Trim, [has_fl, has_xt, has_fd]: [bool; 3]) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let mut warn = |applies: bool, code, message: &dyn Fn() -> String| {
            warnings.extend(applies.then(|| Warning::new(code, message())))
        };
        let liquid = if let Fluid::Liquid(liquid) = self.duty.fluid { self.inlet.map(|_| liquid) } else { None };
        let viscous = sizing.reynolds_factor.is_some_and(|factor| factor < 1.0);
        warn(self.duty.pressures.unmarked, "assumed-absolute", &|| {
            "the pressures are taken as absolute; write barg, kPag or psig for gauge, and bara to confirm".into()
        });
        for (used, known, name, value) in [
            (liquid.is_some() || viscous, has_fl || self.duty.fl.is_some(), "FL", GLOBE.fl),
            (sizing.expansion_factor.is_some(), has_xt || self.duty.xt.is_some(), "xT", GLOBE.xt),
            (viscous, has_fd || self.duty.fd.is_some(), "Fd", GLOBE.fd),
        ] {
            warn(used && !known, "assumed-factor", &|| {
                format!("{name} is taken as {value}, a globe valve's; give --{}", name.to_lowercase())
            });
        }
        warn(liquid.is_some_and(|liquid| liquid.vapour_pressure.is_none()), "assumed-property", &|| {
            "the vapour pressure is taken as zero, so the flow may choke sooner; give --vapour-pressure".into()
        });
        warn(
            liquid.is_some_and(|liquid| liquid.vapour_pressure.is_some() && liquid.critical_pressure.is_none()),
            "assumed-property",
            &|| "the critical pressure is taken as water's; give --critical-pressure".into(),
        );
        warn(sizing.flashing == Some(true), "flashing", &|| {
            "the outlet is below the vapour pressure: the liquid flashes".into()
        });
        warn(sizing.choked == Some(true), "choked", &|| {
            let cavitating = if sizing.flashing == Some(false) { ", and the liquid cavitates" } else { "" };
            format!(
                "the flow is choked from a drop of {} kPa{cavitating}",
                Short(sizing.choked_dp_kpa.unwrap_or(self.drop))
            )
        });
        warn(
            trim.size.is_some_and(|size| sizing.kv > SCOPE * size * size) && (viscous || self.duty.pipes.is_some()),
            "out-of-scope",
            &|| "this Kv is so large for the valve's size that the equations lose their accuracy".into(),
        );
        warnings
    }
}

/// FF·pv in kPa: the pressure in the vena contracta when the flow chokes.
fn vena_contracta_pressure(liquid: &Liquid) -> f64 {
    let vapour = liquid.vapour_pressure.unwrap_or(0.0);
    (0.96 - 0.28 * (vapour / liquid.critical_pressure.unwrap_or(WATER_CRITICAL_PRESSURE)).sqrt()) * vapour / 1e3
}

pub(crate) fn in_cv(kv: f64) -> f64 {
    CoefficientUnit::Cv.in_kv().map_or(f64::NAN, |cv| kv / cv)
}
