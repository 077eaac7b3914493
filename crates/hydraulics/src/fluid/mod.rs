//! What flows.

mod components;
mod condensation;
mod glycol;
mod mixture;
mod name;
mod recipe;
mod spec;
mod throttling;
mod water;

pub use name::FluidName;
pub use spec::FluidSpec;
pub(crate) use throttling::Throttled;
pub(crate) use water::CRITICAL_PRESSURE as WATER_CRITICAL_PRESSURE;

use valvefit_base::Measure;

use crate::error::{positive, positive_in, require, require_in};
use crate::units::{ATMOSPHERE, GAS_CONSTANT, HOUR, ZERO_CELSIUS};
use crate::{Density, Dimension, Error, Flow, Length, Pressure, Temperature, Viscosity};

/// The density of water at 15 °C, which defines Kv, in kg/m³.
pub const REFERENCE_DENSITY: f64 = 999.10;
const REFERENCE_CELSIUS: f64 = 15.0;

/// Kv in m³/h for a loss coefficient ζ that refers to the velocity in a bore.
pub fn kv_from_zeta(zeta: f64, bore: Length) -> f64 {
    HOUR * area(bore) * (2e5 / (zeta * REFERENCE_DENSITY)).sqrt()
}

pub(crate) fn area(bore: Length) -> f64 {
    std::f64::consts::FRAC_PI_4 * bore.metres().powi(2)
}

/// A liquid, a gas or a vapour.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Fluid {
    /// Incompressible.
    Liquid(Liquid),
    /// Compressible.
    Gas(Gas),
}

impl From<Liquid> for Fluid {
    fn from(liquid: Liquid) -> Self {
        Self::Liquid(liquid)
    }
}

impl From<Gas> for Fluid {
    fn from(gas: Gas) -> Self {
        Self::Gas(gas)
    }
}

/// The properties of a liquid. The default is water at 15 °C.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Liquid {
    pub(crate) density: Density,
    pub(crate) viscosity: Option<Viscosity>,
    pub(crate) vapour_pressure: Option<f64>,
    pub(crate) critical_pressure: Option<f64>,
    pub(crate) celsius: Option<f64>,
    /// J/(kg·K)
    pub(crate) specific_heat: Option<f64>,
}

impl Default for Liquid {
    fn default() -> Self {
        Self { density: Density::from_kg_per_m3(REFERENCE_DENSITY), ..water::liquid(REFERENCE_CELSIUS, ATMOSPHERE) }
    }
}

impl Liquid {
    /// A liquid of which only the density is known.
    pub fn new(density: Density) -> Result<Self, Error> {
        positive_in(Measure::KilogramsACubicMetre, "density", density.kg_per_m3())?;
        Ok(Self {
            density,
            viscosity: None,
            vapour_pressure: None,
            critical_pressure: None,
            celsius: None,
            specific_heat: None,
        })
    }

    /// Sets the viscosity.
    #[must_use]
    pub fn with_viscosity(self, viscosity: Viscosity) -> Self {
        Self { viscosity: Some(viscosity), ..self }
    }

    /// Sets the vapour pressure at inlet temperature.
    #[must_use]
    pub fn with_vapour_pressure(self, pressure: Pressure) -> Self {
        Self { vapour_pressure: Some(pressure.absolute_pascals()), ..self }
    }

    /// Sets the thermodynamic critical pressure.
    #[must_use]
    pub fn with_critical_pressure(self, pressure: Pressure) -> Self {
        Self { critical_pressure: Some(pressure.absolute_pascals()), ..self }
    }

    /// The density.
    pub fn density(&self) -> Density {
        self.density
    }

    /// The kinematic viscosity in m²/s, if it is known.
    pub fn kinematic_viscosity(&self) -> Option<f64> {
        self.viscosity.map(|viscosity| viscosity.kinematic(self.density))
    }

    /// A flow in m³/h.
    pub(crate) fn volume_flow(&self, flow: Flow) -> Result<f64, Error> {
        match self.specific_heat.filter(|_| flow.basis == Dimension::HeatCapacityRate) {
            Some(specific_heat) => Ok(HOUR * flow.rate / (specific_heat * self.density.kg_per_m3())),
            None => flow.liquid_m3h(self.density),
        }
    }

    /// Kv = 10·Q·√(ρ/(ρ₁₅·Δp)), with Q in m³/h and Δp in kPa: the equation of IEC 60534-2-1 for a liquid in turbulent flow.
    pub(crate) fn kv(&self, flow_m3h: f64, dp_kpa: f64) -> f64 {
        10.0 * flow_m3h * (self.density.kg_per_m3() / (REFERENCE_DENSITY * dp_kpa)).sqrt()
    }

    pub(crate) fn dp_kpa(&self, flow_m3h: f64, kv: f64) -> f64 {
        (self.kv(flow_m3h, 1.0) / kv).powi(2)
    }
}

/// The properties of a gas or vapour at the valve's inlet.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gas {
    pub(crate) molar_mass: f64,
    pub(crate) gamma: f64,
    /// The same after the valve, where a real gas is nearer to an ideal one.
    pub(crate) expanded_gamma: f64,
    pub(crate) z: Option<f64>,
    pub(crate) kelvin: f64,
    pub(crate) viscosity: Option<Viscosity>,
}

impl Gas {
    /// An ideal gas of this molar mass in kg/kmol and this ratio of specific heats.
    pub fn new(molar_mass: f64, gamma: f64, temperature: Temperature) -> Result<Self, Error> {
        let celsius = temperature.celsius();
        Ok(Self {
            molar_mass: require("molar mass in kg/kmol", molar_mass, "1 or more", molar_mass >= 1.0)?,
            gamma: require("ratio of specific heats", gamma, "from 1 to 3", (1.0..=3.0).contains(&gamma))?,
            expanded_gamma: gamma,
            z: None,
            kelvin: require_in(
                Measure::Celsius,
                "temperature",
                celsius,
                "above absolute zero",
                celsius > -ZERO_CELSIUS,
            )? + ZERO_CELSIUS,
            viscosity: None,
        })
    }

    pub(crate) fn z(&self) -> f64 {
        self.z.unwrap_or(1.0)
    }

    pub(crate) fn celsius(&self) -> f64 {
        self.kelvin - ZERO_CELSIUS
    }

    /// In kg/m³ at 0 °C and one atmosphere, as an ideal gas.
    pub(crate) fn normal_density(&self) -> f64 {
        ATMOSPHERE * self.molar_mass / (GAS_CONSTANT * ZERO_CELSIUS)
    }

    pub(crate) fn density(&self, pascals: f64) -> f64 {
        pascals * self.molar_mass / (self.z() * GAS_CONSTANT * self.kelvin)
    }

    /// A flow in kg/h, where the gas is at this pressure.
    pub(crate) fn mass_flow(&self, flow: Flow, pascals: f64) -> Result<f64, Error> {
        let kilograms = match flow.basis {
            Dimension::MassFlow => 1.0,
            Dimension::NormalFlow => self.normal_density(),
            Dimension::ActualFlow => self.density(pascals),
            _ => {
                return Err(Error::Incomplete(
                    "a gas flow needs its basis: Nm3/h (0 °C), Sm3/h (15 °C), scfh, MMSCFD, Am3/h (actual, at the inlet) or kg/h",
                ));
            }
        };
        Ok(HOUR * flow.rate * kilograms)
    }

    /// Sets the compressibility factor.
    pub fn with_z(self, z: f64) -> Result<Self, Error> {
        Ok(Self { z: Some(positive("compressibility factor", z)?), ..self })
    }

    /// Sets the viscosity.
    #[must_use]
    pub fn with_viscosity(self, viscosity: Viscosity) -> Self {
        Self { viscosity: Some(viscosity), ..self }
    }
}
