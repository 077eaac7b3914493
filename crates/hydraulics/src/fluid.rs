//! What flows. Water and steam come from IAPWS-IF97, and their viscosity from IAPWS 2008.

use seuif97::{OD, ODV, OP, OT, OW, pt, px, tx};

use crate::error::{positive, require};
use crate::units::{ATMOSPHERE, GAS_CONSTANT, HOUR, ZERO_CELSIUS};
use crate::{Density, Error, Length, Pressure, Pressures, Temperature, Viscosity};

/// The density of water at 15 °C, which defines Kv, in kg/m³.
pub const REFERENCE_DENSITY: f64 = 999.10;

pub(crate) const WATER_CRITICAL_PRESSURE: f64 = 22.064e6;
const WATER_MOLAR_MASS: f64 = 18.015_268;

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

/// What a user has said about the fluid. With nothing set it is water at 15 °C.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct FluidSpec {
    /// At the valve's inlet.
    pub temperature: Option<Temperature>,
    /// Makes the fluid a liquid other than water.
    pub density: Option<Density>,
    /// Of a liquid.
    pub vapour_pressure: Option<Pressure>,
    /// Of a liquid.
    pub critical_pressure: Option<Pressure>,
    /// Of any fluid.
    pub viscosity: Option<Viscosity>,
    /// In kg/kmol. Makes the fluid a gas.
    pub molar_mass: Option<f64>,
    /// A gas's ratio of specific heats.
    pub gamma: Option<f64>,
    /// A gas's compressibility factor; 1 if `None`.
    pub z: Option<f64>,
    /// Makes the fluid steam.
    pub steam: bool,
}

impl FluidSpec {
    /// The fluid at the inlet of these pressures, if what was said is complete and consistent.
    pub fn fluid(&self, pressures: &Pressures) -> Result<Fluid, Error> {
        let of_liquid = self.density.is_some() || self.vapour_pressure.is_some() || self.critical_pressure.is_some();
        let of_gas = self.molar_mass.is_some() || self.gamma.is_some() || self.z.is_some();
        let gas = match (of_liquid, of_gas, self.steam) {
            (_, false, false) => return self.liquid().map(Fluid::Liquid),
            (false, false, true) => Gas::steam(
                pressures.inlet.ok_or(Error::Incomplete("steam needs its inlet pressure, --p1"))?,
                self.temperature,
            )?,
            (false, true, false) => match (self.molar_mass, self.gamma, self.temperature) {
                (Some(molar_mass), Some(gamma), Some(temperature)) => {
                    Gas::new(molar_mass, gamma, temperature)?.with_z(self.z.unwrap_or(1.0))?
                }
                _ => return Err(Error::Incomplete("a gas needs --molar-mass, --gamma and --temperature")),
            },
            _ => {
                return Err(Error::Incomplete(
                    "give the properties of a liquid, or of a gas, or --steam, but only one of them",
                ));
            }
        };
        Ok(Fluid::Gas(Gas { viscosity: self.viscosity.or(gas.viscosity), ..gas }))
    }

    /// The liquid of the given density, or else water.
    pub fn liquid(&self) -> Result<Liquid, Error> {
        let base = match (self.density, self.temperature) {
            (Some(density), _) => Liquid::new(density)?,
            (None, Some(temperature)) => Liquid::water(temperature)?,
            (None, None) => Liquid::default(),
        };
        Ok(Liquid {
            viscosity: self.viscosity.or(base.viscosity),
            vapour_pressure: self.vapour_pressure.map(Pressure::absolute_pascals).or(base.vapour_pressure),
            critical_pressure: self.critical_pressure.map(Pressure::absolute_pascals).or(base.critical_pressure),
            ..base
        })
    }
}

/// The properties of a liquid. The default is water at 15 °C.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Liquid {
    pub(crate) density: Density,
    pub(crate) viscosity: Option<Viscosity>,
    pub(crate) vapour_pressure: Option<f64>,
    pub(crate) critical_pressure: Option<f64>,
}

impl Default for Liquid {
    fn default() -> Self {
        Self { density: Density::from_kg_per_m3(REFERENCE_DENSITY), ..Self::water_at(15.0) }
    }
}

impl Liquid {
    /// A liquid of which only the density is known.
    pub fn new(density: Density) -> Result<Self, Error> {
        positive("density in kg/m³", density.kg_per_m3())?;
        Ok(Self { density, viscosity: None, vapour_pressure: None, critical_pressure: None })
    }

    /// Water at one atmosphere or, above its boiling point, at saturation.
    pub fn water(temperature: Temperature) -> Result<Self, Error> {
        let celsius = temperature.celsius();
        require("water temperature in °C", celsius, "from 0 to 350", (0.0..=350.0).contains(&celsius))
            .map(Self::water_at)
    }

    fn water_at(celsius: f64) -> Self {
        let celsius = celsius.max(0.01);
        let saturation = tx(celsius, 0.0, OP);
        let liquid_region = |property| pt((ATMOSPHERE / 1e6).max(saturation), celsius, (property, 1));
        Self {
            density: Density::from_kg_per_m3(liquid_region(OD)),
            viscosity: Some(Viscosity::from_pascal_seconds(liquid_region(ODV))),
            vapour_pressure: Some(1e6 * saturation),
            critical_pressure: Some(WATER_CRITICAL_PRESSURE),
        }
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

    /// Kv = 10·Q·√(ρ/(ρ₁₅·Δp)), with Q in m³/h and Δp in kPa.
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
    pub(crate) z: f64,
    pub(crate) kelvin: f64,
    pub(crate) viscosity: Option<Viscosity>,
}

impl Gas {
    /// An ideal gas of this molar mass in kg/kmol and this ratio of specific heats.
    pub fn new(molar_mass: f64, gamma: f64, temperature: Temperature) -> Result<Self, Error> {
        Ok(Self {
            molar_mass: require("molar mass in kg/kmol", molar_mass, "1 or more", molar_mass >= 1.0)?,
            gamma: require("ratio of specific heats", gamma, "from 1 to 3", (1.0..=3.0).contains(&gamma))?,
            z: 1.0,
            kelvin: positive("temperature in K", temperature.celsius() + ZERO_CELSIUS)?,
            viscosity: None,
        })
    }

    /// Steam at this inlet pressure: dry saturated, or superheated to a temperature.
    /// Its isentropic exponent stands for the ratio of specific heats.
    pub fn steam(pressure: Pressure, temperature: Option<Temperature>) -> Result<Self, Error> {
        let pascals = pressure.absolute_pascals();
        let megapascals =
            require("steam pressure in MPa", pascals / 1e6, "from 0.001 to 16.5", (1e3..=16.5e6).contains(&pascals))?;
        let saturation = px(megapascals, 1.0, OT);
        let celsius = temperature.map_or(saturation, Temperature::celsius);
        // Half a degree forgives a saturation temperature that was rounded.
        let expected = "from the saturation temperature of the inlet pressure up to 800";
        let celsius =
            require("steam temperature in °C", celsius, expected, (saturation - 0.5..=800.0).contains(&celsius))?
                .max(saturation);
        let [density, sound, viscosity] = [OD, OW, ODV].map(|property| pt(megapascals, celsius, (property, 2)));
        let kelvin = celsius + ZERO_CELSIUS;
        Ok(Self {
            molar_mass: WATER_MOLAR_MASS,
            gamma: sound * sound * density / pascals,
            z: pascals * WATER_MOLAR_MASS / (density * GAS_CONSTANT * kelvin),
            kelvin,
            viscosity: Some(Viscosity::from_pascal_seconds(viscosity)),
        })
    }

    /// Sets the compressibility factor.
    pub fn with_z(self, z: f64) -> Result<Self, Error> {
        Ok(Self { z: positive("compressibility factor", z)?, ..self })
    }

    /// Sets the viscosity.
    #[must_use]
    pub fn with_viscosity(self, viscosity: Viscosity) -> Self {
        Self { viscosity: Some(viscosity), ..self }
    }
}
