//! The noise of a liquid. Every formula is from IEC 60534-8-4 (2015), in the symbols of the parent module.

use super::{AIR, STEEL, Sound, Source, from_decibels};

/// The standard's constant for Cv.
const N34: f64 = 1.17;
/// The inlet pressure at which makers state xFz, in Pa.
const TEST_PRESSURE: f64 = 6e5;

/// How a liquid cavitates in a valve.
pub(in crate::sizing) struct Cavitating {
    /// pv, in Pa.
    pub vapour_pressure: f64,
    /// xFzp1: the ratio xF = Δp/(p₁ − pv) at which cavitation sets in, at this inlet pressure.
    pub onset: f64,
}

/// xFz = 0.9/√(1 + 3·Fd·√(C/(N34·FL))): an estimate of the ratio xF at which cavitation sets in, from 6 bar.
/// It is for any trim but a multi-hole one.
pub(in crate::sizing) fn cavitation_onset(cv: f64, fl: f64, fd: f64) -> f64 {
    0.9 / (1.0 + 3.0 * fd * (cv / (N34 * fl)).sqrt()).sqrt()
}

/// xFzp1 = xFz·(6 bar/p₁)^0.125: the same from an inlet pressure in Pa.
pub(in crate::sizing) fn onset_at(onset: f64, inlet: f64) -> f64 {
    onset * (TEST_PRESSURE / inlet).powf(0.125)
}

impl Source {
    /// Δpc = min(Δp, FL²·(p₁ − pv)), in Pa: the part of the drop that speeds up the jet.
    fn driving_drop(&self, liquid: &Cavitating) -> f64 {
        (self.inlet - self.outlet).min(self.fl * self.fl * (self.inlet - liquid.vapour_pressure))
    }

    /// The sound of turbulence, for a valve whose acoustic efficiency has the exponent Aη.
    ///
    /// - Uvc = √(2·Δpc/ρ₁)/FL is the jet's velocity, in m/s.
    /// - Wa = 10^Aη·(Uvc/c)·ṁ·Δpc. The liquid's speed of sound c cancels later, so `power` is Wa·c, in W·m/s.
    /// - fp = St·Uvc/Dj, with St = 0.036·FL²·C·Fd^0.75/(N34·xFzp1^1.5·d²·(p₁ − pv)^0.57).
    fn turbulence(&self, liquid: &Cavitating, efficiency_exponent: f64) -> Sound {
        let (drop, margin) = (self.driving_drop(liquid), self.inlet - liquid.vapour_pressure);
        let jet = (2.0 * drop / self.density).sqrt() / self.fl;
        let strouhal = 0.036 * self.fl.powi(2) * self.cv * self.fd.powf(0.75)
            / (N34 * liquid.onset.powf(1.5) * self.size.powi(2) * margin.powf(0.57));
        Sound {
            power: 10_f64.powf(efficiency_exponent) * jet * self.mass_flow * drop,
            peak: strouhal * jet / self.jet_diameter(),
        }
    }

    /// The sound of cavitation, if xF is above xFzp1. With r = (1 − xF)/(1 − xFzp1):
    ///
    /// - Its power is that of turbulence times 0.32·√(Δp/(Δpc·xFzp1·r))·e^(5·xFzp1)·(xF/xFzp1)⁵·(xF − xFzp1)^1.5.
    /// - Its peak is that of turbulence times 6·r²·(xFzp1/xF)^2.5.
    fn cavitation(&self, liquid: &Cavitating, turbulence: Sound) -> Option<Sound> {
        let (drop, onset) = (self.inlet - self.outlet, liquid.onset);
        let ratio = Some(drop / (self.inlet - liquid.vapour_pressure)).filter(|&ratio| ratio > onset)?;
        let reserve = (1.0 - ratio) / (1.0 - onset);
        let growth = (5.0 * onset).exp() * (ratio / onset).powi(5) * (ratio - onset).powf(1.5);
        Some(Sound {
            power: turbulence.power * 0.32 * growth * (drop / (self.driving_drop(liquid) * onset * reserve)).sqrt(),
            peak: turbulence.peak * 6.0 * reserve.powi(2) * (onset / ratio).powf(2.5),
        })
    }

    /// The share of a band that passes the wall: 0.1·(ρc of air)·Di/((ρc of steel)·t) / (fr/f + (f/fr)^1.5)².
    fn liquid_transmission(&self, hertz: f64) -> f64 {
        let at_ring = 0.1 * AIR.impedance() * self.bore / (STEEL.impedance() * self.wall);
        let off_ring = hertz / self.ring_frequency();
        at_ring / (1.0 / off_ring + off_ring.powf(1.5)).powi(2)
    }

    /// The level in dB(A).
    ///
    /// A band has 10^−0.8/(¼(f/fp)³ + fp/f) of the power of turbulence, and 10^−0.9/(¼(f/fp)^1.5 + (fp/f)^1.5) of that of
    /// cavitation.
    pub fn of_liquid(&self, liquid: &Cavitating, efficiency_exponent: f64) -> f64 {
        let turbulence = self.turbulence(liquid, efficiency_exponent);
        let cavitation = self.cavitation(liquid, turbulence);
        self.level(|hertz| {
            let of_turbulence =
                |Sound { power, peak }| power * from_decibels(-8.0) / (0.25 * (hertz / peak).powi(3) + peak / hertz);
            let of_cavitation = |Sound { power, peak }| {
                power * from_decibels(-9.0) / (0.25 * (hertz / peak).powf(1.5) + (peak / hertz).powf(1.5))
            };
            (of_turbulence(turbulence) + cavitation.map_or(0.0, of_cavitation)) * self.liquid_transmission(hertz)
        })
    }
}
