//! What a duty does in a valve: its outlet velocity, cavitation and noise.

use serde::Serialize;
use valvefit_base::{Measure, Short, Units, Value, say};
use valvefit_characterization::{Warning, keywords};

use super::noise::{Cavitating, Source, cavitation_onset, onset_at};
use super::{Need, Problem, Style, Trim, in_cv};
use crate::fluid::{Throttled, area};
use crate::units::HOUR;
use crate::{Fluid, Installation, Length, PipeSchedule};

/// The exponent Aη of a liquid's noise, in a globe and in a quarter-turn valve.
const GLOBE_EFFICIENCY: f64 = -4.6;
const QUARTER_TURN_EFFICIENCY: f64 = -4.3;
/// The formulas of gas noise divide by γ − 1.
const LEAST_GAMMA: f64 = 1.01;

keywords! {
    /// How far a liquid turns to vapour in the valve.
    Cavitation {
        /// xF is at most xFz.
        None = "none",
        /// xF is above xFz: bubbles form and are heard, but do not limit the flow.
        Incipient = "incipient",
        /// They limit the flow.
        Choked = "choked",
        /// The outlet is at or below the vapour pressure.
        Flashing = "flashing",
    }
}

/// The fluid at the inlet, and what it does in the valve. A figure is `None` if it does not apply or was not checked.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Conditions {
    /// The fluid, in words.
    pub fluid: String,
    /// Its temperature.
    pub temperature_c: Option<f64>,
    /// The flow by mass.
    pub flow_kgh: f64,
    /// A gas's flow at 0 °C and one atmosphere.
    pub flow_nm3h: Option<f64>,
    /// The density.
    pub density_kgm3: f64,
    /// The dynamic viscosity.
    pub viscosity_cp: Option<f64>,
    /// A liquid's vapour pressure.
    pub vapour_pressure_kpa_abs: Option<f64>,
    /// A gas's molar mass in kg/kmol.
    pub molar_mass: Option<f64>,
    /// Its compressibility factor.
    pub z: Option<f64>,
    /// Its ratio of specific heats; for a named gas, its isentropic exponent.
    pub gamma: Option<f64>,
    /// The valve's FL, if it was used.
    pub fl: Option<f64>,
    /// Its xT, likewise.
    pub xt: Option<f64>,
    /// Its Fd, likewise.
    pub fd: Option<f64>,
    /// In an outlet of the valve's nominal size.
    pub outlet_velocity_ms: Option<f64>,
    /// The same as a Mach number, for a gas. Above 1 the outlet cannot pass the flow.
    pub outlet_mach: Option<f64>,
    /// Of a liquid.
    pub cavitation: Option<Cavitation>,
    /// xF = Δp/(p₁ − pv).
    pub xf: Option<f64>,
    /// The xF at which cavitation sets in, at this inlet pressure.
    pub xfz: Option<f64>,
    /// 1 m from the pipe and 1 m downstream.
    pub noise_dba: Option<f64>,
}

impl Conditions {
    /// The fluid as it was understood, such as `water, at 20 °C and 998.2 kg/m³`.
    pub fn fluid_in_words(&self, units: &Units) -> String {
        let figure = |measure, value| format!("{} {}", Short(units.express(measure, value)), units.symbol(measure));
        let temperature = self.temperature_c.map(|celsius| figure(Measure::Celsius, celsius) + " and ");
        format!(
            "{}, at {}{}",
            self.fluid,
            temperature.unwrap_or_default(),
            figure(Measure::KilogramsACubicMetre, self.density_kgm3)
        )
    }

    /// Says so if cavitation has set in, but does not yet limit the flow.
    pub fn incipient_cavitation(&self, installation: &Installation) -> Option<Warning> {
        let (ratio, onset) = self.xf.zip(self.xfz).filter(|_| self.cavitation == Some(Cavitation::Incipient))?;
        Some(match installation.xfz {
            Some(_) => say::cavitation_sets_in(ratio, onset),
            None => say::cavitation_sets_in_by_estimate(ratio, onset),
        })
    }

    /// Says what could not be checked for want of the valve's size.
    pub fn unchecked(&self) -> Option<Warning> {
        let what =
            if self.z.is_some() { "outlet velocity, Mach number and noise" } else { "outlet velocity and noise" };
        self.outlet_velocity_ms.is_none().then(|| say::outlet_not_checked(Value::term(what)))
    }
}

/// A limit that the outlet breaks.
pub(crate) struct Excess {
    /// The figure over its limit.
    pub ratio: f64,
    pub is_mach: bool,
}

/// The flow as it leaves a valve.
struct Outlet {
    /// m/s
    velocity: f64,
    /// Of a gas.
    mach: Option<f64>,
}

/// The pipe after a valve, in mm.
pub(super) struct OutletPipe {
    pub bore: f64,
    pub wall: f64,
}

impl Problem {
    /// A gas at the outlet pressure; `None` for a liquid.
    pub(super) fn throttled(&self) -> Option<Throttled> {
        let (Fluid::Gas(gas), Some(inlet)) = (&self.duty.fluid, self.inlet) else { return None };
        let (inlet, outlet) = (1e3 * inlet, 1e3 * (inlet - self.drop));
        let by_its_name = || self.duty.spec?.throttled(gas, inlet, outlet);
        Some(*self.throttled.get_or_init(|| by_its_name().unwrap_or_else(|| gas.throttled(inlet, outlet))))
    }

    /// U = Q·(ρ₁/ρ₂)/A in an outlet of this size in mm, and a gas's Mach number U/c₂.
    fn outlet(&self, size: f64) -> Outlet {
        let gas = self.throttled();
        let expansion = gas.map_or(1.0, |gas| self.density / gas.density);
        let velocity = expansion * self.actual_flow / HOUR / area(Length::from_metres(size / 1e3));
        Outlet { velocity, mach: gas.map(|gas| velocity / gas.speed_of_sound) }
    }

    pub fn excess(&self, size: Option<f64>) -> Option<Excess> {
        let (Outlet { velocity, mach }, limits) = (self.outlet(size?), &self.duty.installation.limits);
        let ratio = mach.map_or(velocity / limits.velocity.metres_per_second(), |mach| mach / limits.mach);
        (ratio > 1.0).then_some(Excess { ratio, is_mach: mach.is_some() })
    }

    /// The figure at the outlet, and the limit that it breaks.
    pub fn excess_warning(&self, Excess { ratio, is_mach }: &Excess) -> Warning {
        let limits = &self.duty.installation.limits;
        if *is_mach {
            return say::outlet_mach_too_high(ratio * limits.mach, limits.mach);
        }
        let limit = limits.velocity.metres_per_second();
        say::outlet_too_fast(Measure::MetresASecond.of(ratio * limit), Measure::MetresASecond.of(limit))
    }

    /// The pipe after a valve of this size in mm.
    pub(super) fn outlet_pipe(&self, size: f64) -> OutletPipe {
        let installation = &self.duty.installation;
        let bore = installation.pipes.map_or(size, |(_, outlet)| 1e3 * outlet.metres());
        let by_schedule = || installation.pipe_schedule.unwrap_or(PipeSchedule::USUAL).wall(bore);
        OutletPipe { bore, wall: installation.pipe_wall.map_or_else(by_schedule, |wall| 1e3 * wall.metres()) }
    }

    fn source(&self, kv: f64, trim: &Trim, fl: f64) -> Option<Source> {
        let (inlet, size) = (1e3 * self.inlet?, trim.size?);
        let (OutletPipe { bore, wall }, mass_flow) = (self.outlet_pipe(size), self.mass_flow() / HOUR);
        let [size, bore, wall] = [size.min(bore), bore, wall].map(|millimetres| millimetres / 1e3);
        let outlet = inlet - 1e3 * self.drop;
        Some(Source {
            mass_flow,
            inlet,
            outlet,
            density: self.density,
            cv: in_cv(kv),
            fl,
            fd: trim.factors.fd,
            size,
            bore,
            wall,
        })
    }

    pub(super) fn conditions(&self, kv: f64, trim: &Trim, need: &Need) -> Conditions {
        let outlet = trim.size.map(|size| self.outlet(size));
        let is_viscous = need.viscous.is_some_and(|viscous| viscous.factor < 1.0);
        let mut all = Conditions {
            fluid: self.duty.describe_fluid(),
            flow_kgh: self.mass_flow(),
            density_kgm3: self.density,
            viscosity_cp: self.viscosity.map(|kinematic| 1e3 * kinematic * self.density),
            outlet_velocity_ms: outlet.as_ref().map(|outlet| outlet.velocity),
            outlet_mach: outlet.and_then(|outlet| outlet.mach),
            ..Conditions::default()
        };
        match self.duty.fluid {
            Fluid::Liquid(liquid) => {
                (all.temperature_c, all.vapour_pressure_kpa_abs) =
                    (liquid.celsius, liquid.vapour_pressure.map(|pascals| pascals / 1e3));
                self.add_cavitation(&mut all, kv, trim, need);
            }
            Fluid::Gas(gas) => {
                (all.temperature_c, all.flow_nm3h) = (Some(gas.celsius()), Some(all.flow_kgh / gas.normal_density()));
                (all.molar_mass, all.z, all.gamma, all.xt) =
                    (Some(gas.molar_mass), Some(gas.z()), Some(gas.gamma), Some(trim.factors.xt));
                let source = self.source(kv, trim, need.recovery.min(1.0));
                all.noise_dba =
                    source.map(|source| source.of_gas(gas.gamma.max(LEAST_GAMMA), gas.molar_mass, gas.kelvin));
            }
        }
        all.noise_dba = all.noise_dba.filter(|noise| noise.is_finite());
        if is_viscous || all.cavitation.is_some() || all.noise_dba.is_some() {
            (all.fl, all.fd) = (Some(trim.factors.fl), Some(trim.factors.fd));
        }
        all
    }

    fn add_cavitation(&self, all: &mut Conditions, kv: f64, trim: &Trim, need: &Need) {
        let (Some(inlet), vapour) = (self.inlet, all.vapour_pressure_kpa_abs.unwrap_or(0.0)) else { return };
        let stated = self.duty.installation.xfz;
        let onset = onset_at(
            stated.unwrap_or_else(|| cavitation_onset(in_cv(kv), trim.factors.fl, trim.factors.fd)),
            1e3 * inlet,
        );
        let ratio = self.drop / (inlet - vapour);
        (all.xf, all.xfz) = (Some(ratio).filter(|ratio| ratio.is_finite()), Some(onset));
        all.cavitation = Some(match () {
            _ if ratio >= 1.0 => Cavitation::Flashing,
            _ if need.choked_drop.is_some_and(|choked| self.drop >= choked) => Cavitation::Choked,
            _ if ratio > onset => Cavitation::Incipient,
            _ => Cavitation::None,
        });
        let efficiency =
            if trim.style.is_some_and(Style::is_quarter_turn) { QUARTER_TURN_EFFICIENCY } else { GLOBE_EFFICIENCY };
        let source = self.source(kv, trim, trim.factors.fl).filter(|_| ratio < 1.0);
        all.noise_dba =
            source.map(|source| source.of_liquid(&Cavitating { vapour_pressure: 1e3 * vapour, onset }, efficiency));
    }
}
