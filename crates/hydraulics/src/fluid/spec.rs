//! From what a user says of a fluid to its properties at a valve's inlet.

use valvefit_base::{Diagnostic, Measure, fixed, say};

use super::name::Named;
use super::recipe::Steam;
use super::{Fluid, FluidName, Gas, Liquid, REFERENCE_CELSIUS, REFERENCE_DENSITY, Throttled, mixture, water};
use crate::error::{out_of_range, positive};
use crate::units::{ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS};
use crate::{Density, Dimension, Error, Flow, Pressure, Pressures, Temperature, Viscosity};

const AIR_MOLAR_MASS: f64 = 28.9647;
/// A given density or molar mass that is this share off the named fluid's is that of another fluid.
const ANOTHER_FLUID: f64 = 0.02;
/// A gas whose normal density is this share off an ideal gas's is worth a word.
const NOT_IDEAL: f64 = 0.005;

/// What a user has said about the fluid. With nothing set it is water at 15 °C.
///
/// A property that is given overrides that of the named fluid.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct FluidSpec {
    /// At the valve's inlet.
    pub temperature: Option<Temperature>,
    /// At the inlet. Without a name, it makes the fluid a liquid other than water.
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
    /// A gas's compressibility factor. Without it or a name, it is taken as 1 with a warning.
    pub z: Option<f64>,
    /// Makes the fluid steam.
    pub steam: bool,
    /// The fluid's name.
    pub name: Option<FluidName>,
    /// Of a liquid against water at 15 °C, or of a gas against air.
    pub specific_gravity: Option<f64>,
}

impl FluidSpec {
    fn named(&self) -> Option<Named> {
        self.name.map(|name| name.named).or(self.steam.then_some(Named::Steam))
    }

    /// Whether it is steam or a gas, by its name or else by its properties.
    pub fn is_gas(&self) -> bool {
        self.named().map_or(self.has_gas_properties(), |named| matches!(named, Named::Steam | Named::Gas(_)))
    }

    fn has_gas_properties(&self) -> bool {
        self.molar_mass.is_some() || self.gamma.is_some() || self.z.is_some()
    }

    fn check(&self) -> Result<(), Error> {
        let is_of_liquid = self.vapour_pressure.is_some()
            || self.critical_pressure.is_some()
            || (self.density.is_some() && self.named().is_none() && self.molar_mass.and(self.gamma).is_none());
        let is_two_fluids = self.steam && self.name.is_some_and(|name| name.named != Named::Steam);
        if is_two_fluids || if self.is_gas() { is_of_liquid } else { self.has_gas_properties() } {
            return Err(Error::Incomplete(fixed::fluid_of_two_kinds()));
        }
        let says_it_again = self.density.is_some() || self.molar_mass.is_some();
        match self.specific_gravity {
            Some(_) if says_it_again => {
                Err(Error::Incomplete("give the specific gravity, or the density or molar mass, but not both"))
            }
            gravity => gravity.map_or(Ok(()), |gravity| positive("specific gravity", gravity).map(drop)),
        }
    }

    /// Whether the viscosity is that of a named liquid, and so never far from water's.
    pub(crate) fn has_own_viscosity(&self) -> bool {
        self.name.is_some() && self.viscosity.is_none()
    }

    /// Whether properties that depend much on the temperature are taken at 15 °C for want of one.
    pub(crate) fn assumes_temperature(&self, flow: Flow) -> bool {
        let carries_heat = flow.basis == Dimension::HeatCapacityRate;
        self.temperature.is_none() && (carries_heat || matches!(self.named(), Some(Named::Glycol(..) | Named::Gas(_))))
    }

    /// The named gas after a valve, from the pressures in Pa. `None` if a given property has made it another gas.
    pub(crate) fn throttled(&self, gas: &Gas, inlet: f64, outlet: f64) -> Option<Throttled> {
        let is_as_named =
            self.z.is_none() && self.density.is_none() && self.molar_mass.or(self.specific_gravity).is_none();
        match self.named().filter(|_| is_as_named && outlet > 0.0)? {
            // The equation of state has no solution for a gas that is cooled far below its dew point.
            Named::Gas(shares) => mixture::throttled(&shares, inlet, gas.kelvin, outlet)
                .or(Some(Throttled { condenses: true, ..gas.throttled(inlet, outlet) })),
            _ => water::throttled(gas, inlet, outlet),
        }
    }

    /// Says so if the given weight is not the named fluid's, whose other properties are used all the same.
    pub(crate) fn borrowed_properties(&self, fluid: &Fluid, inlet: Option<Pressure>) -> Option<Diagnostic> {
        self.density.map(Density::kg_per_m3).or(self.specific_gravity).or(self.molar_mass).and(self.named())?;
        let as_named = Self { name: self.name, steam: self.steam, temperature: self.temperature, ..Self::default() };
        let differs = |given: f64, named: f64| (given / named - 1.0).abs() > ANOTHER_FLUID;
        match (fluid, as_named.at(inlet).ok()?) {
            (Fluid::Gas(given), Fluid::Gas(named)) if differs(given.molar_mass, named.molar_mass) => {
                let has_its_own_z = self.z.is_some() || self.density.is_some();
                (!has_its_own_z).then(|| say::z_of_the_named_gas(given.molar_mass, self.describe(), named.molar_mass))
            }
            (Fluid::Liquid(given), Fluid::Liquid(named)) => {
                let [given, named] = [given, &named].map(|liquid| liquid.density.kg_per_m3());
                let [shown, of_named] = [given, named].map(|density| Measure::KilogramsACubicMetre.of(density));
                let borrows = self.vapour_pressure.is_none() || self.viscosity.is_none();
                (differs(given, named) && borrows)
                    .then(|| say::properties_of_the_named_liquid(shown, self.describe(), of_named))
            }
            _ => None,
        }
    }

    /// Says what a normal volume of the named gas stands for, if the real gas is denser than an ideal one there.
    pub(crate) fn ideal_normal_volume(&self, flow: Flow, flow_kgh: f64) -> Option<Diagnostic> {
        let Some(Named::Gas(shares)) = self.named().filter(|_| flow.basis == Dimension::NormalFlow) else {
            return None;
        };
        let mass = Measure::KilogramsAnHour.of(flow_kgh);
        let Some(z) = mixture::normal_z(&shares) else { return Some(say::normal_volume_of_a_vapour(mass)) };
        ((z - 1.0).abs() > NOT_IDEAL)
            .then(|| say::normal_volume_is_ideal(mass, Measure::KilogramsAnHour.of(flow_kgh / z)))
    }

    /// The fluid in words.
    pub(crate) fn describe(&self) -> String {
        match self.named() {
            Some(named) => FluidName { named, steam: None }.to_string(),
            None if self.is_gas() => "gas".to_owned(),
            None if self.density.is_some() || self.specific_gravity.is_some() => "liquid".to_owned(),
            None => "water".to_owned(),
        }
    }

    /// The fluid at the inlet of these pressures, if what was said is complete and consistent.
    pub fn fluid(&self, pressures: &Pressures) -> Result<Fluid, Error> {
        self.at(pressures.inlet)
    }

    /// The same at a pressure, which only a liquid can do without.
    pub fn at(&self, pressure: Option<Pressure>) -> Result<Fluid, Error> {
        self.check()?;
        if self.is_gas() { self.gas(pressure).map(Fluid::Gas) } else { self.liquid_at(pressure).map(Fluid::Liquid) }
    }

    /// The liquid of the given name or density, or else water, at one atmosphere.
    pub fn liquid(&self) -> Result<Liquid, Error> {
        match self.named() {
            Some(Named::Steam | Named::Gas(_)) => Err(Error::Incomplete("this needs a liquid")),
            _ => self.liquid_at(None),
        }
    }

    fn celsius(&self) -> f64 {
        self.temperature.map_or(REFERENCE_CELSIUS, Temperature::celsius)
    }

    fn liquid_at(&self, pressure: Option<Pressure>) -> Result<Liquid, Error> {
        let density =
            self.density.or(self.specific_gravity.map(|gravity| Density::from_kg_per_m3(gravity * REFERENCE_DENSITY)));
        let base = match (self.named(), density, pressure) {
            (Some(Named::Glycol(kind, percent)), ..) => kind.liquid(percent, self.celsius())?,
            (None, Some(density), _) => {
                Liquid { celsius: self.temperature.map(Temperature::celsius), ..Liquid::new(density)? }
            }
            (_, _, None) if self.temperature.is_none() => Liquid::default(),
            _ => {
                let pressure = pressure.unwrap_or(Pressure::from_absolute_pascals(ATMOSPHERE));
                Liquid::water_at(Temperature::from_celsius(self.celsius()), pressure)?
            }
        };
        let boils = pressure
            .is_some_and(|pressure| pressure.absolute_pascals() < water::vapour_pressure(self.celsius().min(373.0)));
        if boils && self.describe() == "water" && self.vapour_pressure.is_none() {
            return Err(Error::Incomplete(fixed::water_boils()));
        }
        Ok(Liquid {
            density: density.map_or(Ok(base), Liquid::new)?.density,
            viscosity: self.viscosity.or(base.viscosity),
            vapour_pressure: self.vapour_pressure.map(Pressure::absolute_pascals).or(base.vapour_pressure),
            critical_pressure: self.critical_pressure.map(Pressure::absolute_pascals).or(base.critical_pressure),
            ..base
        })
    }

    fn steam_at(&self, pressure: Pressure) -> Result<Gas, Error> {
        /// Saturated steam's temperature is often rounded, or taken at another pressure, by up to this many kelvin.
        const NEARLY_SATURATED: f64 = 5.0;
        let steam = Gas::steam(pressure, self.temperature)?;
        match self.name.and_then(|name| name.steam) {
            Some(Steam::Superheated) if self.temperature.is_none() => {
                Err(Error::Incomplete(fixed::superheat_not_given()))
            }
            Some(Steam::Saturated) => {
                let saturation = Gas::steam(pressure, None)?.celsius();
                if steam.celsius() <= saturation + NEARLY_SATURATED {
                    return Ok(steam);
                }
                let cause =
                    say::steam_is_not_saturated(Measure::Celsius.of(steam.celsius()), Measure::Celsius.of(saturation));
                Err(out_of_range("steam temperature", steam.celsius(), "the saturation temperature", cause))
            }
            _ => Ok(steam),
        }
    }

    fn gas(&self, pressure: Option<Pressure>) -> Result<Gas, Error> {
        let pressure = || pressure.ok_or(Error::Incomplete(fixed::gas_needs_inlet_pressure()));
        let molar_mass = self.molar_mass.or(self.specific_gravity.map(|gravity| gravity * AIR_MOLAR_MASS));
        let mut gas = match (self.named(), molar_mass, self.gamma, self.temperature) {
            (Some(Named::Gas(shares)), ..) => {
                mixture::gas(&shares, pressure()?.absolute_pascals(), self.celsius() + ZERO_CELSIUS)?
            }
            (Some(_), ..) => self.steam_at(pressure()?)?,
            (None, Some(molar_mass), Some(gamma), Some(temperature)) => Gas::new(molar_mass, gamma, temperature)?,
            _ => return Err(Error::Incomplete(fixed::gas_needs_properties())),
        };
        // The constructor checks what is given.
        let given =
            Gas::new(molar_mass.unwrap_or(gas.molar_mass), self.gamma.unwrap_or(1.0), Temperature::from_celsius(0.0))?;
        gas.molar_mass = given.molar_mass;
        if let Some(gamma) = self.gamma {
            (gas.gamma, gas.expanded_gamma) = (gamma, gamma);
        }
        let by_density = |density: Density| {
            Ok(pressure()?.absolute_pascals() * gas.molar_mass / (density.kg_per_m3() * GAS_CONSTANT * gas.kelvin))
        };
        let z = match (self.z, self.density) {
            (Some(_), Some(_)) => Err(Error::Incomplete("give a gas's Z or its density, but not both")),
            (z, density) => z.map(Ok).or(density.map(by_density)).transpose(),
        };
        let gas = z?.map_or(Ok(gas), |z| gas.with_z(z))?;
        Ok(Gas { viscosity: self.viscosity.or(gas.viscosity), ..gas })
    }
}
