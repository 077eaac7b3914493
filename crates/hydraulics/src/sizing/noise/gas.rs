//! The noise of a gas. Every formula is from IEC 60534-8-3 (2011), in the symbols of the parent module.
//!
//! γ is the ratio of specific heats, x = Δp/p₁, and c₂ the speed of sound after the valve.

use std::f64::consts::{PI, SQRT_2};

use super::{AIR, Medium, STEEL, Sound, Source, from_decibels};
use crate::units::GAS_CONSTANT;

/// The exponent Aη and the Strouhal number St of a ported cage, which are used for every style.
const EFFICIENCY_EXPONENT: f64 = -3.8;
const STROUHAL: f64 = 0.2;
/// β, the contraction of the jet at the valve's outlet.
const CONTRACTION: f64 = 0.93;
/// Above this Mach number in the pipe, the outlet makes noise of its own.
const QUIET_MACH: f64 = 0.3;
/// Beyond this ratio of pressures, the jet's Mach number is taken to grow no further.
const GREATEST_EXPANSION: f64 = 22.0;

impl Source {
    /// The sound of the trim: Wa = 10^Aη·η·ṁ·U²/2, in the standard's five regimes.
    ///
    /// The vena contracta is sonic from xvcc = 1 − (2/(γ + 1))^(γ/(γ − 1)), which the valve reaches at x = FL²·xvcc.
    ///
    /// | Regime | Mach number M of the jet | η | U | fp |
    /// |---|---|---|---|---|
    /// | I, below that | Of expansion to p₁·(1 − x/FL²) | FL²·M³ | The jet's velocity | St·U/Dj |
    /// | II and III, M up to √2 | Of expansion to α·p₂, α = (1 − xvcc)/(1 − FL²·xvcc) | min(x/xvcc, 1)·M^(6.6·FL²) | Sonic | St·M·U/Dj |
    /// | IV and V | The same | (M²/2)·√2^(6.6·FL²) | Sonic | 1.4·St·U/(Dj·√(M² − 1)) |
    fn trim_sound(&self, gamma: f64) -> Sound {
        let (x, recovery, exponent) = (1.0 - self.outlet / self.inlet, self.fl * self.fl, (gamma - 1.0) / gamma);
        let mach_of = |pressure_ratio: f64| (2.0 / (gamma - 1.0) * (pressure_ratio.powf(exponent) - 1.0)).sqrt();
        let sonic = 1.0 - (2.0 / (gamma + 1.0)).powf(1.0 / exponent);
        let power = |efficiency: f64, velocity: f64| {
            10_f64.powf(EFFICIENCY_EXPONENT) * efficiency * 0.5 * self.mass_flow * velocity * velocity
        };
        let peak = |velocity: f64| STROUHAL * velocity / self.jet_diameter();
        if x <= recovery * sonic {
            let left = 1.0 - x / recovery;
            let mach = mach_of(1.0 / left);
            let velocity = mach * (gamma * self.inlet / self.density * left.powf(exponent)).sqrt();
            return Sound { power: power(recovery * mach.powi(3), velocity), peak: peak(velocity) };
        }
        let alpha = (1.0 - sonic) / (1.0 - recovery * sonic);
        let mach = mach_of((1.0 / (alpha * (1.0 - x))).min(GREATEST_EXPANSION));
        let sound = (2.0 * gamma * self.inlet / ((gamma + 1.0) * self.density)).sqrt();
        match mach {
            ..=SQRT_2 => Sound {
                power: power((x / sonic).min(1.0) * mach.powf(6.6 * recovery), sound),
                peak: peak(mach * sound),
            },
            _ => Sound {
                power: power(0.5 * mach * mach * SQRT_2.powf(6.6 * recovery), sound),
                peak: peak(1.4 * sound / (mach * mach - 1.0).sqrt()),
            },
        }
    }

    /// U = 4·ṁ/(π·ρ₂·D²), in m/s, in a bore D.
    fn velocity_in(&self, diameter: f64, gas: &Medium) -> f64 {
        4.0 * self.mass_flow / (PI * gas.density * diameter * diameter)
    }

    /// The sound of the jet that leaves the valve's body, whose velocity UR is that in the valve's size over β.
    ///
    /// Wa = 10^Aη·(UR/c₂)³·(ṁ·UR²/2)·((1 − d²/Di²)² + 0.2), and fp = St·UR/d.
    fn outlet_sound(&self, gas: &Medium) -> Sound {
        let velocity = self.velocity_in(self.size, gas) / CONTRACTION;
        let stream =
            0.5 * self.mass_flow * velocity * velocity * ((1.0 - (self.size / self.bore).powi(2)).powi(2) + 0.2);
        Sound {
            power: 10_f64.powf(EFFICIENCY_EXPONENT) * (velocity / gas.speed_of_sound).powi(3) * stream,
            peak: STROUHAL * velocity / self.size,
        }
    }

    /// The share of a band that passes the wall:
    /// 8.25e-7·(c₂/(t·f))²·Gx/((ρ₂c₂ + 2π·t·f·ρs·ηs)/(415·Gy) + 1), less ΔTL in dB.
    ///
    /// - ρs is the density of steel, and ηs = √(0.01 Hz/f) its loss factor.
    /// - fo = fr·c₂/(4·c of air) and fg = √3·(c of air)²/(π·t·c of steel) are the inner and outer coincidence frequencies.
    /// - Gx = (fo/fr)^⅔·(f/fo)⁴ below fo, and else min(√(f/fr), 1). Gy = min(max(f, fo)/fg, 1).
    /// - ΔTL is 9 dB for d under 0.05 m, 0 above 0.15 m, and a cubic in d between them.
    fn gas_transmission(&self, hertz: f64, gas: &Medium) -> f64 {
        let ring = self.ring_frequency();
        let internal = 0.25 * ring * gas.speed_of_sound / AIR.speed_of_sound;
        let external = 3_f64.sqrt() * AIR.speed_of_sound.powi(2) / (PI * self.wall * STEEL.speed_of_sound);
        let across = match hertz < internal {
            true => (internal / ring).powf(2.0 / 3.0) * (hertz / internal).powi(4),
            false => (hertz / ring).sqrt().min(1.0),
        };
        let along = (hertz.max(internal) / external).min(1.0);
        let of_wall = 2.0 * PI * self.wall * hertz * STEEL.density * (0.01 / hertz).sqrt();
        let damping = match self.size {
            ..0.05 => 9.0,
            size @ ..=0.15 => ((-16_660.0 * size + 6370.0) * size - 813.0) * size + 35.8,
            _ => 0.0,
        };
        8.25e-7 * (gas.speed_of_sound / (self.wall * hertz)).powi(2) * across
            / ((gas.impedance() + of_wall) / (415.0 * along) + 1.0)
            / from_decibels(damping)
    }

    /// The level in dB(A), for a molar mass M in kg/kmol and a temperature T in K.
    ///
    /// - The standard takes ρ₂ = ρ₁·p₂/p₁ and c₂ = √(γ·R·T/M), as for an ideal gas.
    /// - A band has 10^−0.8/((1 + (f/(2·fp))^2.5)·(1 + (fp/(2·f))^1.7)) of each source's power.
    /// - The flow in the pipe adds a factor of (1 − M₂)^−1.6, with its Mach number M₂ at most 0.3.
    pub fn of_gas(&self, gamma: f64, molar_mass: f64, kelvin: f64) -> f64 {
        let gas = Medium {
            density: self.density * self.outlet / self.inlet,
            speed_of_sound: (gamma * GAS_CONSTANT * kelvin / molar_mass).sqrt(),
        };
        let mach = self.velocity_in(self.bore, &gas) / gas.speed_of_sound;
        let sources = [Some(self.trim_sound(gamma)), (mach > QUIET_MACH).then(|| self.outlet_sound(&gas))];
        let convection = (1.0 - mach.min(QUIET_MACH)).powf(-1.6);
        self.level(|hertz| {
            let in_band = |Sound { power, peak }| {
                power * from_decibels(-8.0)
                    / ((1.0 + (0.5 * hertz / peak).powf(2.5)) * (1.0 + (0.5 * peak / hertz).powf(1.7)))
            };
            let power: f64 = sources.into_iter().flatten().map(in_band).sum();
            power * gas.impedance() * convection * self.gas_transmission(hertz, &gas)
        })
    }
}
