//! The equations of IEC 60534-2-1, in Kv, m³/h, kPa, K and mm.
//!
//! - Liquid: Kv = Q/(0.1·Fp)·√(ρ/(ρ₁₅·Δp)), with Δp at most (FLP/Fp)²·(p₁ − FF·pv).
//! - Gas: Kv = Qₙ/(24.6·Fp·p₁·Y)·√(M·T·Z/x), Y = 1 − x/(3·Fγ·xTP), with x at most Fγ·xTP.
//! - Below a valve Reynolds number of 10 000, the Kv without reducers is divided by FR.
//!
//! Fp, FLP, xTP and FR depend on the Kv itself, so sizing solves Kv = needed(Kv).

mod cautions;
mod conditions;
mod noise;
mod style;

use serde::Serialize;
use valvefit_base::fixed;
use valvefit_characterization::{CoefficientUnit, Short, Warning};
use valvefit_fitting::crossings;

pub(crate) use cautions::USUAL_TEMPERATURE;
pub use conditions::{Cavitation, Conditions};
pub use style::Style;

use crate::error::{positive, require};
use crate::fluid::WATER_CRITICAL_PRESSURE;
use crate::{Density, Duty, Error, Fluid, Gas, Length, Liquid};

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

/// A trim with at least this Kvs/d² is a full one.
const FULL_TRIM: f64 = 0.016 * N18;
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
    pub fl: f64,
    pub xt: f64,
    pub fd: f64,
    pub size: Option<f64>,
    /// Its Kvs.
    pub rated: Option<f64>,
    /// Which of the three factors are only typical of this style, at this share of the travel.
    pub typical: [bool; 3],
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
    viscous: Option<(f64, f64)>,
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
        duty.installation.check()?;
        let (actual_flow, base, viscosity) = match duty.fluid {
            Fluid::Liquid(liquid) => Self::liquid(duty, &liquid, inlet, drop)?,
            Fluid::Gas(gas) => {
                Self::gas(duty, &gas, inlet.ok_or(Error::Incomplete(fixed::gas_needs_inlet_pressure()))?)?
            }
        };
        viscosity.map(|viscosity| positive("viscosity", viscosity)).transpose()?;
        let density = match duty.fluid {
            Fluid::Liquid(liquid) => liquid.density.kg_per_m3(),
            Fluid::Gas(gas) => gas.density(1e3 * inlet.unwrap_or(f64::NAN)),
        };
        Ok(Self { duty: *duty, actual_flow, drop, inlet, density, base: positive("Kv", base)?, viscosity })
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
        let flow = liquid.volume_flow(duty.flow)?;
        Ok((flow, liquid.kv(flow, drop), liquid.kinematic_viscosity()))
    }

    fn gas(duty: &Duty, gas: &Gas, inlet: f64) -> Result<(f64, f64, Option<f64>), Error> {
        let (mass_flow, density) = (gas.mass_flow(duty.flow, 1e3 * inlet)?, gas.density(1e3 * inlet));
        let base = mass_flow / gas.normal_density() / (N9 * inlet) * (gas.molar_mass * gas.kelvin * gas.z()).sqrt();
        Ok((
            mass_flow / density,
            base,
            gas.viscosity.map(|viscosity| viscosity.kinematic(Density::from_kg_per_m3(density))),
        ))
    }

    /// The same duty with a share of its flow, at another drop in kPa.
    pub fn scaled(&self, share: f64, drop: f64) -> Self {
        let of_drop = if matches!(self.duty.fluid, Fluid::Liquid(_)) { (self.drop / drop).sqrt() } else { 1.0 };
        Self { actual_flow: share * self.actual_flow, drop, base: share * of_drop * self.base, ..self.clone() }
    }

    /// Whether every valve needs the same Kv for it, which is then [`Problem::plain_kv`].
    pub fn is_plain(&self) -> bool {
        self.inlet.is_none() && self.duty.installation.pipes.is_none() && self.applied_viscosity().is_none()
    }

    pub fn plain_kv(&self) -> f64 {
        self.base
    }

    /// A table's FL, xT and Fd; where it has none, the duty's; or else those typical of the style at this share of the travel.
    pub fn trim(&self, tabled: [Option<f64>; 3], style: Option<Style>, travel: f64) -> Trim {
        let given = &self.duty.installation;
        let (known, style) =
            ([tabled[0].or(given.fl), tabled[1].or(given.xt), tabled[2].or(given.fd)], style.or(given.style));
        let typical = style.unwrap_or(Style::Globe).factors(travel);
        let [fl, xt, fd] = [0, 1, 2].map(|factor| known[factor].unwrap_or(typical[factor]));
        Trim {
            fl,
            xt,
            fd,
            size: given.valve_size.map(millimetres),
            rated: given.kvs,
            typical: known.map(|own| own.is_none()),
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
                let fits = LEAST_BORE * size <= millimetres(inlet).min(millimetres(outlet));
                require("valve size in mm", size, "no larger than its pipes", fits).map(|_| ())
            }
            _ => Ok(()),
        }
    }

    fn is_viscous(&self) -> bool {
        matches!(self.duty.fluid, Fluid::Liquid(_))
            && self.viscosity.is_some_and(|viscosity| viscosity > THICKEST_WATER)
    }

    /// The valve Reynolds number in a body so large that the approach has no velocity.
    fn least_reynolds(&self, kv: f64, trim: &Trim) -> f64 {
        self.viscosity
            .map_or(f64::INFINITY, |viscosity| N4 * trim.fd * self.actual_flow / (viscosity * (kv * trim.fl).sqrt()))
    }

    /// Makers measure their tables with water, so its viscosity is applied only where a valve size is stated.
    fn applied_viscosity(&self) -> Option<f64> {
        self.viscosity.filter(|_| self.is_viscous() || self.duty.installation.valve_size.is_some())
    }

    pub fn need(&self, trial: f64, trim: &Trim) -> Need {
        let (mut piping, mut inlet_loss) = (1.0, 0.0);
        if let (Some(size), Some((inlet, outlet))) = (trim.size, self.duty.installation.pipes) {
            let [before, after] = [inlet, outlet].map(|pipe| (size / millimetres(pipe)).min(1.0).powi(2));
            let load = (trial / (size * size)).powi(2);
            inlet_loss = (0.5 * (1.0 - before).powi(2) + 1.0 - before * before) * load;
            let outlet_loss = ((1.0 - after).powi(2) - (1.0 - after * after)) * load;
            piping = (1.0 + (inlet_loss + outlet_loss) / N2).max(1e-6).sqrt().recip();
        }
        let recovery = trim.fl * trim.fl / (1.0 + trim.fl * trim.fl * inlet_loss / N2) / (piping * piping);
        let (turbulent, plain, choked_drop, expansion) = match self.duty.fluid {
            Fluid::Liquid(liquid) => {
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
        let viscous = self.applied_viscosity().and(trim.size).map(|size| self.viscous(trial, trim, size));
        let kv = viscous
            .filter(|&(reynolds, _)| reynolds < TURBULENT)
            .map_or(turbulent, |(_, factor)| turbulent.max(plain / factor));
        Need { kv, choked_drop, expansion, piping, recovery: recovery.sqrt(), viscous }
    }

    /// The valve Reynolds number and FR.
    fn viscous(&self, trial: f64, trim: &Trim, size: f64) -> (f64, f64) {
        let trial = trial.max(1e-12);
        let load = trial / (size * size);
        let reynolds = self.least_reynolds(trial, trim) * ((trim.fl * load).powi(2) / N2 + 1.0).powf(0.25);
        let is_full_trim = trim.rated.unwrap_or(trial) >= FULL_TRIM * size * size;
        let n = if is_full_trim { N2 / load.min(0.04).powi(2) } else { 1.0 + N32 * load.powf(2.0 / 3.0) };
        let laminar = 0.026 / trim.fl * (n * reynolds).sqrt();
        let transitional = 1.0 + 0.33 * trim.fl.sqrt() / n.powf(0.25) * (reynolds / TURBULENT).log10();
        (reynolds, if reynolds < 10.0 { laminar } else { laminar.min(transitional) }.clamp(1e-9, 1.0))
    }

    pub fn size(&self) -> Result<Sizing, Error> {
        let trim = self.trim([None; 3], None, USUAL_TRAVEL);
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
            reynolds: need.viscous.map(|viscous| viscous.0),
            reynolds_factor: need.viscous.map(|viscous| viscous.1),
            // This takes off what the change of units has left, as in 0.4799999999999999.
            flow_m3h: Short(self.actual_flow).rounded(15),
            conditions: self.conditions(kv, trim, &need),
            warnings: Vec::new(),
        };
        sizing.warnings = self.cautions(&sizing, trim);
        sizing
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
