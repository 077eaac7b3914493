//! The units in which quantities are held, and those in which a user has written them.

use super::Value;
use crate::keywords;

keywords! {
    /// The unit in which valvefit holds a quantity. [`Units`] may show it in another.
    Measure {
        /// A pressure drop in kPa.
        Kilopascals = "kpa",
        /// A flow in m³/h.
        CubicMetresAnHour = "m3h",
        /// A temperature in °C.
        Celsius = "celsius",
        /// A velocity in m/s.
        MetresASecond = "ms",
        /// The pressure in a pipe, in kPa absolute.
        LinePressure = "line-kpa-abs",
        /// A fluid's vapour pressure or critical pressure, in kPa absolute.
        FluidPressure = "fluid-kpa-abs",
        /// A flow in kg/h.
        KilogramsAnHour = "kgh",
        /// A gas's flow in m³/h at 0 °C and one atmosphere.
        NormalCubicMetresAnHour = "nm3h",
        /// A density in kg/m³.
        KilogramsACubicMetre = "kgm3",
    }
}

impl Measure {
    fn symbol(self) -> &'static str {
        match self {
            Self::Kilopascals => "kPa",
            Self::CubicMetresAnHour => "m³/h",
            Self::Celsius => "°C",
            Self::MetresASecond => "m/s",
            Self::LinePressure | Self::FluidPressure => "kPa abs",
            Self::KilogramsAnHour => "kg/h",
            Self::NormalCubicMetresAnHour => "Nm³/h",
            Self::KilogramsACubicMetre => "kg/m³",
        }
    }

    /// This much of it.
    pub fn of(self, value: f64) -> Value {
        if value.is_finite() { Value::Quantity { value, unit: self } } else { value.into() }
    }
}

/// A unit that the user has written.
#[derive(Debug, Clone, PartialEq)]
pub struct UserUnit {
    symbol: String,
    scale: f64,
    offset: f64,
}

impl UserUnit {
    /// A unit in which a quantity is `scale` times its number in its [`Measure`], plus `offset`.
    pub fn new(symbol: impl Into<String>, scale: f64, offset: f64) -> Self {
        Self { symbol: symbol.into(), scale, offset }
    }
}

/// The user's unit for some measures. The others are shown as they are held.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Units(Vec<(Measure, UserUnit)>);

impl Units {
    /// With this unit for a measure, unless the measure has one already.
    #[must_use]
    pub fn with(mut self, measure: Measure, unit: UserUnit) -> Self {
        if !self.has(measure) {
            self.0.push((measure, unit));
        }
        self
    }

    /// With the units of `others` for the measures that have none here.
    #[must_use]
    pub fn or(self, others: &Self) -> Self {
        others.0.iter().fold(self, |units, (measure, unit)| units.with(*measure, unit.clone()))
    }

    /// Whether the user has written a quantity of this measure.
    pub fn has(&self, measure: Measure) -> bool {
        self.unit(measure).is_some()
    }

    /// The symbol of the unit that a measure is shown in.
    pub fn symbol(&self, measure: Measure) -> &str {
        self.unit(measure).map_or(measure.symbol(), |unit| &unit.symbol)
    }

    /// A quantity's number in that unit.
    pub fn express(&self, measure: Measure, value: f64) -> f64 {
        /// What binary rounding leaves of a zero on a scale with an offset, such as 0 barg, as a share of the offset.
        const ROUNDING: f64 = 1e-12;
        let Some(UserUnit { scale, offset, .. }) = self.unit(measure) else { return value };
        let shown = scale * value + offset;
        if shown.abs() < ROUNDING * offset.abs() { 0.0 } else { shown }
    }

    fn unit(&self, measure: Measure) -> Option<&UserUnit> {
        self.0.iter().find(|(known, _)| *known == measure).map(|(_, unit)| unit)
    }
}
