//! Water and steam by IAPWS-IF97, and their viscosity by IAPWS 2008.

use seuif97::{OCP, OD, ODV, OH, OP, OT, OW, ph, pt, px, tx};

use valvefit_base::{Measure, fixed, say};

use super::{Gas, Liquid, Throttled};
use crate::error::{out_of_range, require_in};
use crate::units::{ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS};
use crate::{Density, Error, Pressure, Temperature, Viscosity};

pub(crate) const CRITICAL_PRESSURE: f64 = 22.064e6;
const CRITICAL_CELSIUS: f64 = 373.946;
pub(super) const MOLAR_MASS: f64 = 18.015_268;
const TRIPLE_POINT: f64 = 0.01;
/// Up to this temperature the liquid is in IF97's region 1, and the saturated vapour in region 2.
const REGION_3_FROM: f64 = 350.0;
/// The range of IF97 in MPa, and the same above 800 °C.
const MOST_PRESSURE: [f64; 2] = [100.0, 50.0];
/// It forgives a saturation temperature that was rounded.
const ROUNDING: f64 = 0.5;

pub(super) fn vapour_pressure(celsius: f64) -> f64 {
    1e6 * tx(celsius.max(TRIPLE_POINT), 0.0, OP)
}

/// At this pressure or, where it would boil there, at saturation.
pub(super) fn liquid(celsius: f64, pascals: f64) -> Liquid {
    let (warmed, saturation) = (celsius.max(TRIPLE_POINT), vapour_pressure(celsius));
    let property = |property| match () {
        _ if celsius <= REGION_3_FROM => pt(pascals.max(saturation) / 1e6, warmed, (property, 1)),
        _ => pt(pascals.max(saturation * (1.0 + 1e-6)) / 1e6, warmed, property),
    };
    Liquid {
        density: Density::from_kg_per_m3(property(OD)),
        viscosity: Some(Viscosity::from_pascal_seconds(property(ODV))),
        vapour_pressure: Some(saturation),
        critical_pressure: Some(CRITICAL_PRESSURE),
        celsius: Some(celsius),
        specific_heat: Some(1e3 * property(OCP)),
    }
}

/// Steam at `outlet` that has the enthalpy of this steam at `inlet`. Saturated steam from above 30 bar comes out a
/// little wet, which is usual, and its density takes that in.
pub(super) fn throttled(steam: &Gas, inlet: f64, outlet: f64) -> Option<Throttled> {
    /// It keeps saturated steam on the side of the vapour.
    const SUPERHEAT: f64 = 1e-3;
    let density = ph(outlet / 1e6, pt(inlet / 1e6, steam.celsius() + SUPERHEAT, OH), OD);
    // The library gives a negative number for a state outside IF97.
    (density > 0.0).then(|| Throttled {
        density,
        speed_of_sound: (steam.expanded_gamma * outlet / density).sqrt(),
        condenses: false,
    })
}

impl Liquid {
    /// Water at one atmosphere or, above its boiling point, at saturation.
    pub fn water(temperature: Temperature) -> Result<Self, Error> {
        Self::water_at(temperature, Pressure::from_absolute_pascals(ATMOSPHERE))
    }

    /// Water at this pressure or, above its boiling point there, at saturation.
    pub fn water_at(temperature: Temperature, pressure: Pressure) -> Result<Self, Error> {
        let (celsius, megapascals) = (temperature.celsius(), pressure.absolute_pascals() / 1e6);
        let expected = "from the freezing point to the critical point, 373.9 °C; above that it is steam";
        require_in(
            Measure::Celsius,
            "water temperature",
            celsius,
            expected,
            (0.0..CRITICAL_CELSIUS).contains(&celsius),
        )?;
        require_in(
            Measure::LinePressure,
            "water pressure",
            1e3 * megapascals,
            "at most 100 MPa",
            megapascals <= MOST_PRESSURE[0],
        )?;
        Ok(liquid(celsius, pressure.absolute_pascals()))
    }
}

impl Gas {
    /// Steam at this inlet pressure: dry saturated, or superheated to a temperature.
    /// Its isentropic exponent stands for the ratio of specific heats.
    pub fn steam(pressure: Pressure, temperature: Option<Temperature>) -> Result<Self, Error> {
        let pascals = pressure.absolute_pascals();
        let is_very_hot = temperature.is_some_and(|temperature| temperature.celsius() > 800.0);
        let is_covered = (1e-3..=MOST_PRESSURE[usize::from(is_very_hot)]).contains(&(pascals / 1e6));
        let covered = "from 1 kPa to 100 MPa absolute, or to 50 MPa above 800 °C";
        let megapascals =
            require_in(Measure::LinePressure, "steam pressure", pascals / 1e3, covered, is_covered)? / 1e3;
        let saturation = (pascals < CRITICAL_PRESSURE).then(|| px(megapascals, 1.0, OT));
        let celsius = temperature.map(Temperature::celsius).or(saturation);
        let celsius = celsius.ok_or(Error::Incomplete(fixed::steam_is_supercritical()))?;
        let least = saturation.unwrap_or(CRITICAL_CELSIUS);
        if celsius < least - ROUNDING {
            let cause = say::steam_below_saturation(
                Measure::Celsius.of(celsius),
                Measure::LinePressure.of(pascals / 1e3),
                Measure::Celsius.of(least),
            );
            return Err(out_of_range("steam temperature", celsius, "at least the saturation temperature", cause));
        }
        let celsius = require_in(Measure::Celsius, "steam temperature", celsius, "at most 2000 °C", celsius <= 2000.0)?
            .max(least);
        let [density, sound, viscosity] = [OD, OW, ODV].map(|property| match () {
            _ if least <= REGION_3_FROM && !is_very_hot => pt(megapascals, celsius, (property, 2)),
            _ => pt(megapascals, celsius.max(least + 1e-3), property),
        });
        let (kelvin, gamma) = (celsius + ZERO_CELSIUS, sound * sound * density / pascals);
        Ok(Self {
            molar_mass: MOLAR_MASS,
            gamma,
            expanded_gamma: gamma.min(1.33),
            z: Some(pascals * MOLAR_MASS / (density * GAS_CONSTANT * kelvin)),
            kelvin,
            viscosity: Some(Viscosity::from_pascal_seconds(viscosity)),
        })
    }
}
