//! The A-weighted sound pressure 1 m from the pipe and 1 m downstream, by IEC 60534-8-4 (2015) for liquids and
//! IEC 60534-8-3 (2011) for gases. Everything is in SI units. The pipe is bare steel in air at 20 °C.

use std::f64::consts::{PI, SQRT_2};

use crate::units::GAS_CONSTANT;

/// Density and speed of sound.
const STEEL: (f64, f64) = (7800.0, 5000.0);
const AIR: (f64, f64) = (1.2, 343.0);
/// The standards' constants for Cv.
const N14: f64 = 4.6e-3;
const N34: f64 = 1.17;
/// For gases: the efficiency and the Strouhal number of a ported cage, which are used for every style.
const GAS_EFFICIENCY: f64 = -3.8;
const STROUHAL: f64 = 0.2;
/// The contraction of the jet at the valve's outlet.
const CONTRACTION: f64 = 0.93;
/// Above this Mach number in the pipe, the outlet makes noise of its own.
const QUIET_MACH: f64 = 0.3;

/// A valve at its duty, and the pipe after it.
pub(super) struct Source {
    pub mass_flow: f64,
    pub inlet: f64,
    pub outlet: f64,
    pub density: f64,
    pub cv: f64,
    pub fl: f64,
    pub fd: f64,
    pub size: f64,
    pub bore: f64,
    pub wall: f64,
}

/// xFz: the pressure ratio at which cavitation sets in, from 6 bar.
pub(super) fn cavitation_onset(cv: f64, fl: f64, fd: f64) -> f64 {
    0.9 / (1.0 + 3.0 * fd * (cv / (N34 * fl)).sqrt()).sqrt()
}

/// The same from another inlet pressure.
pub(super) fn onset_at(onset: f64, inlet: f64) -> f64 {
    onset * (6e5 / inlet).powf(0.125)
}

/// The wall of schedule 40 pipe of this nominal size, both in mm.
pub(super) fn usual_wall(size: f64) -> f64 {
    const WALLS: [(f64, f64); 19] = [
        (10.0, 2.31),
        (15.0, 2.77),
        (20.0, 2.87),
        (25.0, 3.38),
        (32.0, 3.56),
        (40.0, 3.68),
        (50.0, 3.91),
        (65.0, 5.16),
        (80.0, 5.49),
        (100.0, 6.02),
        (125.0, 6.55),
        (150.0, 7.11),
        (200.0, 8.18),
        (250.0, 9.27),
        (300.0, 10.31),
        (350.0, 11.13),
        (400.0, 12.7),
        (500.0, 15.09),
        (600.0, 17.48),
    ];
    let distance = |row: &(f64, f64)| (row.0 / size).ln().abs();
    WALLS.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(f64::NAN, |row| row.1)
}

/// The A-weighting of IEC 61672-1, as a ratio of powers.
fn a_weighting(hertz: f64) -> f64 {
    let plus = |corner: f64| hertz * hertz + corner * corner;
    let amplitude =
        12_194_f64.powi(2) * hertz.powi(4) / (plus(20.6) * (plus(107.7) * plus(737.9)).sqrt() * plus(12_194.0));
    10_f64.powf(0.2) * amplitude * amplitude
}

impl Source {
    fn jet_diameter(&self) -> f64 {
        N14 * self.fd * (self.cv * self.fl).sqrt()
    }

    fn ring_frequency(&self) -> f64 {
        STEEL.1 / (PI * self.bore)
    }

    /// Sums the third octaves from 12.5 Hz to 20 kHz. `outside` is, at a frequency, the acoustic power times ρ·c
    /// in the pipe times the share that passes its wall.
    fn level(&self, outside: impl Fn(f64) -> f64) -> f64 {
        let bands = (11..=43).map(|band| 10_f64.powf(f64::from(band) / 10.0));
        let weighted: f64 = bands.map(|hertz| outside(hertz) * a_weighting(hertz)).sum();
        let diameter = self.bore + 2.0 * self.wall;
        10.0 * (3.2e9 * weighted / (self.bore * self.bore) * diameter / (diameter + 2.0)).log10()
    }

    /// `onset` is xFz at this inlet pressure, and `efficiency` the valve's exponent Aη. The liquid's speed of sound cancels.
    pub fn of_liquid(&self, vapour: f64, onset: f64, efficiency: f64) -> f64 {
        let (drop, margin) = (self.inlet - self.outlet, self.inlet - vapour);
        let (ratio, effective) = (drop / margin, drop.min(self.fl * self.fl * margin));
        let jet = (2.0 * effective / self.density).sqrt() / self.fl;
        let turbulent = 10_f64.powf(efficiency) * jet * self.mass_flow * effective;
        let strouhal = 0.036 * self.fl.powi(2) * self.cv * self.fd.powf(0.75)
            / (N34 * onset.powf(1.5) * self.size.powi(2) * margin.powf(0.57));
        let peak = strouhal * jet / self.jet_diameter();
        // The power of cavitation over that of turbulence, and its peak.
        let cavitation = (ratio > onset).then(|| {
            let reserve = (1.0 - ratio) / (1.0 - onset);
            let growth = (5.0 * onset).exp() * (ratio / onset).powi(5) * (ratio - onset).powf(1.5);
            (
                0.32 * growth * (drop / (effective * onset * reserve)).sqrt(),
                6.0 * peak * reserve.powi(2) * (onset / ratio).powf(2.5),
            )
        });
        let at_ring = 0.1 * AIR.0 * AIR.1 * self.bore / (STEEL.0 * STEEL.1 * self.wall);
        self.level(|hertz| {
            let of_turbulence = 10_f64.powf(-0.8) / (0.25 * (hertz / peak).powi(3) + peak / hertz);
            let of_cavitation = cavitation.map_or(0.0, |(power, peak)| {
                power * 10_f64.powf(-0.9) / (0.25 * (hertz / peak).powf(1.5) + (peak / hertz).powf(1.5))
            });
            let off_ring = hertz / self.ring_frequency();
            turbulent * (of_turbulence + of_cavitation) * at_ring / (1.0 / off_ring + off_ring.powf(1.5)).powi(2)
        })
    }

    /// The acoustic power of the trim and its peak frequency, in the standard's five regimes.
    fn gas_jet(&self, gamma: f64) -> (f64, f64) {
        let (x, recovery, exponent) = (1.0 - self.outlet / self.inlet, self.fl * self.fl, (gamma - 1.0) / gamma);
        let mach_of = |pressure_ratio: f64| (2.0 / (gamma - 1.0) * (pressure_ratio.powf(exponent) - 1.0)).sqrt();
        let sonic = 1.0 - (2.0 / (gamma + 1.0)).powf(1.0 / exponent);
        let power = |efficiency: f64, velocity: f64| {
            10_f64.powf(GAS_EFFICIENCY) * efficiency * 0.5 * self.mass_flow * velocity * velocity
        };
        if x <= recovery * sonic {
            let left = 1.0 - x / recovery;
            let mach = mach_of(1.0 / left);
            let velocity = mach * (gamma * self.inlet / self.density * left.powf(exponent)).sqrt();
            return (power(recovery * mach.powi(3), velocity), STROUHAL * velocity / self.jet_diameter());
        }
        let alpha = (1.0 - sonic) / (1.0 - recovery * sonic);
        let mach = mach_of((1.0 / (alpha * (1.0 - x))).min(22.0));
        let sound = (2.0 * gamma * self.inlet / ((gamma + 1.0) * self.density)).sqrt();
        let (efficiency, velocity) = match mach {
            ..=SQRT_2 => ((x / sonic).min(1.0) * mach.powf(6.6 * recovery), mach * sound),
            _ => (0.5 * mach * mach * SQRT_2.powf(6.6 * recovery), 1.4 * sound / (mach * mach - 1.0).sqrt()),
        };
        (power(efficiency, sound), STROUHAL * velocity / self.jet_diameter())
    }

    /// The share of a gas's sound that passes the wall.
    fn transmission(&self, hertz: f64, impedance: f64, sound: f64) -> f64 {
        let ring = self.ring_frequency();
        let internal = 0.25 * ring * sound / AIR.1;
        let external = 3_f64.sqrt() * AIR.1 * AIR.1 / (PI * self.wall * STEEL.1);
        let across = match () {
            _ if hertz < internal => (internal / ring).powf(2.0 / 3.0) * (hertz / internal).powi(4),
            _ => (hertz / ring).sqrt().min(1.0),
        };
        let along = (hertz.max(internal) / external).min(1.0);
        let of_wall = 2.0 * PI * self.wall * hertz * STEEL.0 * (0.01 / hertz).sqrt();
        let damping = match self.size {
            ..0.05 => 9.0,
            size @ ..=0.15 => ((-16_660.0 * size + 6370.0) * size - 813.0) * size + 35.8,
            _ => 0.0,
        };
        8.25e-7 * (sound / (self.wall * hertz)).powi(2) * across
            / ((impedance + of_wall) / (415.0 * along) + 1.0)
            / 10_f64.powf(damping / 10.0)
    }

    pub fn of_gas(&self, gamma: f64, molar_mass: f64, kelvin: f64) -> f64 {
        let density = self.density * self.outlet / self.inlet;
        let sound = (gamma * GAS_CONSTANT * kelvin / molar_mass).sqrt();
        let velocity_in = |diameter: f64| 4.0 * self.mass_flow / (PI * density * diameter * diameter);
        let mach = velocity_in(self.bore) / sound;
        let of_outlet = (mach > QUIET_MACH).then(|| {
            let velocity = velocity_in(self.size) / CONTRACTION;
            let stream =
                0.5 * self.mass_flow * velocity * velocity * ((1.0 - (self.size / self.bore).powi(2)).powi(2) + 0.2);
            (10_f64.powf(GAS_EFFICIENCY) * (velocity / sound).powi(3) * stream, STROUHAL * velocity / self.size)
        });
        let (sources, convection) = ([Some(self.gas_jet(gamma)), of_outlet], (1.0 - mach.min(QUIET_MACH)).powf(-1.6));
        self.level(|hertz| {
            let in_band = |&(power, peak): &(f64, f64)| {
                power * 10_f64.powf(-0.8)
                    / ((1.0 + (0.5 * hertz / peak).powf(2.5)) * (1.0 + (0.5 * peak / hertz).powf(1.7)))
            };
            let power: f64 = sources.iter().flatten().map(in_band).sum();
            power * density * sound * convection * self.transmission(hertz, density * sound, sound)
        })
    }
}
