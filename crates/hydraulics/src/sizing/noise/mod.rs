//! The A-weighted sound pressure 1 m from the pipe and 1 m downstream, by IEC 60534-8-4 (2015) for liquids and
//! IEC 60534-8-3 (2011) for gases. The pipe is bare steel in air at 20 °C.
//!
//! The standards write their steps in decibels. Here they are ratios of power, multiplied together, with one logarithm
//! at the end. docs/selection.md says what the results were checked against.
//!
//! | Symbol | Meaning | Unit |
//! |---|---|---|
//! | ṁ | Mass flow | kg/s |
//! | p₁, p₂, pv | Inlet, outlet and vapour pressure, absolute | Pa |
//! | ρ₁, ρ₂ | Density at the inlet and at the outlet | kg/m³ |
//! | C | The valve's Cv at its opening | US gpm at 1 psi |
//! | FL, Fd | Pressure recovery factor, and style modifier | |
//! | d, Di, t | The valve's size, and the pipe's bore and wall | m |
//! | f, fp, fr | A band's frequency, a source's peak, and the pipe's ring frequency | Hz |
//! | Wa | Acoustic power | W |

mod gas;
mod liquid;

use std::f64::consts::PI;

pub(super) use liquid::{Cavitating, cavitation_onset, onset_at};

/// What sound travels in.
struct Medium {
    /// kg/m³
    density: f64,
    /// m/s
    speed_of_sound: f64,
}

impl Medium {
    /// ρ·c, in Pa·s/m.
    fn impedance(&self) -> f64 {
        self.density * self.speed_of_sound
    }
}

const STEEL: Medium = Medium { density: 7800.0, speed_of_sound: 5000.0 };
const AIR: Medium = Medium { density: 1.2, speed_of_sound: 343.0 };

/// The standards' constant in the jet's diameter, for Cv.
const N14: f64 = 4.6e-3;
/// The third octaves from 12.5 Hz to 20 kHz. Band n is centred on 10^(n/10) Hz.
const BANDS: std::ops::RangeInclusive<i32> = 11..=43;

/// A valve at its duty, and the pipe after it, in SI units.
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

/// The ratio of powers that a level in decibels stands for.
fn from_decibels(level: f64) -> f64 {
    10_f64.powf(level / 10.0)
}

/// The A-weighting of IEC 61672-1, as a ratio of powers.
///
/// A = [12194²·f⁴ / ((f² + 20.6²)·√((f² + 107.7²)(f² + 737.9²))·(f² + 12194²))]², raised by 2 dB to be 1 at 1 kHz.
fn a_weighting(hertz: f64) -> f64 {
    let plus = |corner: f64| hertz * hertz + corner * corner;
    let amplitude =
        12_194_f64.powi(2) * hertz.powi(4) / (plus(20.6) * (plus(107.7) * plus(737.9)).sqrt() * plus(12_194.0));
    from_decibels(2.0) * amplitude * amplitude
}

impl Source {
    /// Dj = N14·Fd·√(C·FL), in m. Both standards have it.
    fn jet_diameter(&self) -> f64 {
        N14 * self.fd * (self.cv * self.fl).sqrt()
    }

    /// fr = c/(π·Di), with c the speed of sound in steel. Both standards have it.
    fn ring_frequency(&self) -> f64 {
        STEEL.speed_of_sound / (PI * self.bore)
    }

    /// LpAe = 10·log₁₀(3.2e9/Di² · Σ A(f)·outside(f) · D/(D + 2 m)), in dB(A), with D = Di + 2t.
    ///
    /// `outside` is a band's acoustic power, times ρ·c in the pipe, times the share that passes the wall. The first factor
    /// makes that a pressure against 20 µPa, and the last spreads it to 1 m from the pipe. Both standards have these steps.
    fn level(&self, outside: impl Fn(f64) -> f64) -> f64 {
        let bands = BANDS.map(|band| from_decibels(f64::from(band)));
        let weighted: f64 = bands.map(|hertz| outside(hertz) * a_weighting(hertz)).sum();
        let diameter = self.bore + 2.0 * self.wall;
        10.0 * (3.2e9 * weighted / (self.bore * self.bore) * diameter / (diameter + 2.0)).log10()
    }
}

/// One source of sound in the pipe.
#[derive(Clone, Copy)]
struct Sound {
    /// Wa, in W.
    power: f64,
    /// fp, in Hz.
    peak: f64,
}
