//! Ethylene and propylene glycol in water, by the correlations of Å. Melinder, Properties of Secondary
//! Working Fluids for Indirect Systems (IIR, 2010), as CoolProp carries them.

use valvefit_base::Measure;

use super::{Liquid, water};
use crate::error::require_in;
use crate::{Density, Error, Viscosity};

/// The correlations hold from the freezing point up to this temperature, and up to this percentage by mass.
const HOTTEST: f64 = 100.0;
pub(super) const STRONGEST: f64 = 60.0;

/// Row i and column j multiply the i-th power of the concentration and the j-th of the temperature, each less its mean.
type Terms = [&'static [f64]; 6];

#[derive(Debug, PartialEq)]
pub(super) struct Glycol {
    pub name: &'static str,
    molar_mass: f64,
    /// Of the pure glycol at 20 °C, over that of water.
    specific_gravity: f64,
    /// Of the percentage by mass, and of °C.
    means: (f64, f64),
    freezing: [f64; 6],
    density: Terms,
    specific_heat: Terms,
    /// The logarithm of mPa·s.
    log_viscosity: Terms,
}

pub(super) static ETHYLENE: Glycol = Glycol {
    name: "ethylene-glycol",
    molar_mass: 62.068,
    specific_gravity: 1.115,
    means: (30.8462, 31.728),
    freezing: [-15.25, -0.808, -0.01334, -7.293e-5, 1.006e-6, 1.14e-9],
    density: [
        &[1034.0, -0.4781, -0.002692, 4.725e-6],
        &[1.311, -0.006876, 4.805e-5, 1.69e-8],
        &[7.49e-5, 7.855e-5, -3.995e-7, 4.982e-9],
        &[-0.0001062, 1.229e-6, -1.153e-8],
        &[-9.623e-7, -7.211e-8],
        &[4.891e-8],
    ],
    specific_heat: [
        &[3737.0, 2.93, -0.004675, -1.389e-5],
        &[-17.99, 0.1046, -0.0004147, 1.847e-7],
        &[-0.09933, 0.0003516, 5.109e-6, -7.138e-8],
        &[0.00261, -1.189e-6, -1.643e-7],
        &[1.537e-5, -4.272e-7],
        &[-1.618e-6],
    ],
    log_viscosity: [
        &[0.4705, -0.0255, 0.0001782, -7.669e-7],
        &[0.02471, -0.0001171, 1.052e-6, -1.634e-8],
        &[3.328e-6, 1.086e-6, 1.051e-8, -6.475e-10],
        &[1.659e-6, 3.157e-9, 4.063e-10],
        &[3.089e-8, 1.831e-10],
        &[-1.865e-9],
    ],
};

pub(super) static PROPYLENE: Glycol = Glycol {
    name: "propylene-glycol",
    molar_mass: 76.095,
    specific_gravity: 1.038,
    means: (30.7031, 32.7083),
    freezing: [-13.25, -0.6631, -0.01094, -0.0002283, -3.409e-6, 1.465e-8],
    density: [
        &[1018.0, -0.5406, -0.002666, 1.347e-5],
        &[0.7604, -0.00945, 5.541e-5, -1.343e-7],
        &[-0.002498, 2.7e-5, -4.018e-7, 3.376e-9],
        &[-0.000155, 2.829e-6, -7.175e-9],
        &[-1.131e-6, -2.221e-8],
        &[2.342e-8],
    ],
    specific_heat: [
        &[3882.0, 2.699, -0.001659, -1.032e-5],
        &[-13.04, 0.0507, -4.752e-5, 1.522e-6],
        &[-0.1598, 9.534e-5, 1.167e-5, -4.87e-8],
        &[0.0003539, 3.102e-5, -2.95e-7],
        &[5e-5, -7.135e-7],
        &[-4.959e-7],
    ],
    log_viscosity: [
        &[0.6837, -0.03045, 0.0002525, -1.399e-6],
        &[0.03328, -0.0003984, 4.332e-6, -1.86e-8],
        &[5.453e-5, -8.6e-8, -1.593e-8, -4.465e-11],
        &[-3.9e-6, 1.054e-7, -1.589e-9],
        &[-1.587e-8, 4.475e-10],
        &[3.564e-9],
    ],
};

fn polynomial(terms: &[f64], x: f64) -> f64 {
    terms.iter().rev().fold(0.0, |sum, term| sum * x + term)
}

impl Glycol {
    /// The percentage by mass of a mixture that was measured out by volume.
    pub fn by_mass(&self, by_volume: f64) -> f64 {
        let glycol = by_volume * self.specific_gravity;
        100.0 * glycol / (glycol + 100.0 - by_volume)
    }

    /// Its vapour pressure is that of its water, by Raoult's law.
    pub fn liquid(&self, percent: f64, celsius: f64) -> Result<Liquid, Error> {
        let (strength, warmth) = (percent - self.means.0, celsius - self.means.1);
        let freezing = polynomial(&self.freezing, strength);
        if celsius < freezing {
            return Err(Error::Frozen { celsius, freezing });
        }
        require_in(Measure::Celsius, "temperature of the glycol", celsius, "at most 100 °C", celsius <= HOTTEST)?;
        let property = |terms: &Terms| polynomial(&terms.map(|row| polynomial(row, warmth)), strength);
        let (water, glycol) = ((100.0 - percent) / water::MOLAR_MASS, percent / self.molar_mass);
        Ok(Liquid {
            density: Density::from_kg_per_m3(property(&self.density)),
            viscosity: Some(Viscosity::from_pascal_seconds(1e-3 * property(&self.log_viscosity).exp())),
            vapour_pressure: Some(water::vapour_pressure(celsius) * water / (water + glycol)),
            critical_pressure: Some(water::CRITICAL_PRESSURE),
            celsius: Some(celsius),
            specific_heat: Some(property(&self.specific_heat)),
        })
    }
}
