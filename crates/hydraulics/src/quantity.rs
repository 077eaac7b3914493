//! Quantities as users write them: a number and a unit.

use std::borrow::Cow;
use std::str::FromStr;

use valvefit_base::{Measure, NominalSize, Short, SizeError, SizeUnit, fixed};

use crate::error::{positive, positive_in};
use crate::units::{ATMOSPHERE, HOUR, spelling};
use crate::{Dimension, Error, Unit};

/// A quantity with its decimal comma as a point. `None` for `1,250`, which is 1.25 to some and 1250 to others.
fn with_decimal_point(text: &str) -> Option<Cow<'_, str>> {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let unsigned = text.trim_start_matches(['+', '-']);
    let (whole, rest) = unsigned.split_at(digits(unsigned));
    match rest.strip_prefix(',').map(digits) {
        None | Some(0) => Some(text.into()),
        Some(3) if (1..=3).contains(&whole.len()) && whole != "0" => None,
        Some(_) => Some(text.replacen(',', ".", 1).into()),
    }
}

/// Splits off the leading number. `unit` gets it and the spelling of the rest.
pub(crate) fn parse<T>(
    text: &str,
    examples: &'static str,
    unit: impl FnOnce(f64, &str) -> Option<T>,
) -> Result<T, Error> {
    let fail = |problem| Error::Quantity { text: text.to_owned(), problem, examples };
    let trimmed =
        with_decimal_point(text.trim()).ok_or_else(|| fail("has a comma that could mark decimals or thousands"))?;
    let numeric = trimmed.bytes().take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte)).take(64).count();
    let split =
        |end: usize| Some((trimmed[..end].parse::<f64>().ok().filter(|number| number.is_finite())?, &trimmed[end..]));
    let (number, rest) = (1..=numeric).rev().find_map(split).ok_or_else(|| fail("does not start with a number"))?;
    unit(number, &spelling(rest))
        .ok_or_else(|| fail(if rest.is_empty() { "has no unit" } else { "has a unit that does not fit here" }))
}

fn si(number: f64, unit: &str, dimension: Dimension) -> Option<f64> {
    Unit::named(unit, dimension).map(|unit| unit.to_si(number))
}

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident, $new:ident, $get:ident, $unit:literal, $examples:literal, $parse:expr) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
        pub struct $name(f64);

        impl $name {
            #[doc = concat!("From a number of ", $unit, ".")]
            pub const fn $new(value: f64) -> Self {
                Self(value)
            }

            #[doc = concat!("In ", $unit, ".")]
            pub const fn $get(self) -> f64 {
                self.0
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                parse(text, $examples, $parse).map(Self)
            }
        }
    };
}

quantity! {
    /// A difference of pressure, which is neither gauge nor absolute.
    PressureDrop, from_pascals, pascals, "pascals", "8.5kPa, 0.3bar, 2psi or 1.2mH2O",
    |number, unit| si(number, unit, Dimension::Pressure)
}

quantity! {
    /// A length or a diameter.
    Length, from_metres, metres, "metres", "4mm, 0.6m or 2in",
    |number, unit| si(number, unit, Dimension::Length)
}

/// A loss of head in a pipe. `mmHg` is the reading of a mercury manometer under the liquid that flows;
/// under water it stands for 12.6 times as much head.
#[derive(Debug, Clone, Copy)]
pub struct Head {
    /// If the liquid is water.
    metres: f64,
    gauge: Gauge,
}

/// What a head was read as.
#[derive(Debug, Clone, Copy)]
enum Gauge {
    Column,
    Mercury,
    Pressure,
}

/// The density of mercury over that of water.
const MERCURY: f64 = 13.6;

impl Head {
    /// From a number of metres of the liquid.
    pub const fn from_metres(value: f64) -> Self {
        Self { metres: value, gauge: Gauge::Column }
    }

    /// In metres of water.
    pub const fn metres(self) -> f64 {
        self.metres
    }

    /// The difference between two legs of one manometer.
    #[must_use]
    pub fn difference(self, other: Self) -> Self {
        Self { metres: (self.metres - other.metres).abs(), ..self }
    }

    /// In metres of another fluid.
    pub(crate) fn metres_of(self, density: Density) -> f64 {
        let lightness = 1e3 / density.0;
        match self.gauge {
            Gauge::Column => self.metres,
            Gauge::Mercury => self.metres * (MERCURY * lightness - 1.0) / (MERCURY - 1.0),
            Gauge::Pressure => self.metres * lightness,
        }
    }

    pub(crate) fn is_a_pressure(self) -> bool {
        matches!(self.gauge, Gauge::Pressure)
    }

    pub(crate) fn is_a_column(self) -> bool {
        matches!(self.gauge, Gauge::Column)
    }
}

impl PartialEq for Head {
    fn eq(&self, other: &Self) -> bool {
        self.metres == other.metres
    }
}

impl PartialOrd for Head {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        self.metres.partial_cmp(&other.metres)
    }
}

impl FromStr for Head {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text, "2117mm, 2.1m, 168mmHg or 20kPa", |number, unit| {
            let of_pressure =
                || Some((si(number, unit, Dimension::Pressure)? / (1000.0 * crate::units::GRAVITY), Gauge::Pressure));
            let (metres, gauge) = match unit.strip_suffix("hg") {
                Some(length) => (si((MERCURY - 1.0) * number, length, Dimension::Length)?, Gauge::Mercury),
                None => {
                    si(number, unit, Dimension::Length).map(|metres| (metres, Gauge::Column)).or_else(of_pressure)?
                }
            };
            Some(Self { metres, gauge })
        })
    }
}

quantity! {
    /// A heat load.
    Power, from_watts, watts, "watts", "12kW, 40MBH or 3.5TR",
    |number, unit| si(number, unit, Dimension::Power)
}

quantity! {
    /// A difference of temperature.
    TemperatureDifference, from_kelvin, kelvin, "kelvin", "20K or 12F",
    |number, unit| Some(si(number, unit, Dimension::Temperature)? - si(0.0, unit, Dimension::Temperature)?)
}

quantity! {
    /// A velocity.
    Velocity, from_metres_per_second, metres_per_second, "m/s", "10m/s or 30ft/s",
    |number, unit| si(number, unit.strip_suffix("/s").or((unit == "fps").then_some("ft"))?, Dimension::Length)
}

quantity! {
    /// A temperature.
    Temperature, from_celsius, celsius, "degrees Celsius", "20C, 68F or 293.15K",
    |number, unit| si(number, unit, Dimension::Temperature)
}

quantity! {
    /// A density. A bare number of 100 or more is kg/m³; a smaller one could be a specific gravity.
    Density, from_kg_per_m3, kg_per_m3, "kg/m³", "965.4kg/m3, 60.3lb/ft3 or 0.97sg",
    |number, unit| match unit {
        "" => (number >= 100.0).then_some(number),
        "sg" => Some(number * crate::REFERENCE_DENSITY),
        _ => si(number, unit, Dimension::Density),
    }
}

quantity! {
    /// A share, written in percent. A bare number could be either, and is refused.
    Share, from_fraction, fraction, "wholes (1 is 100 %)", "2%",
    |number, unit| (unit == "%").then_some(number / 100.0)
}

impl Length {
    /// A valve's size from `DN50`, `50mm`, `2in`, `NPS2` or any other spelling of a [`NominalSize`]. A bare number
    /// that could be inches is refused.
    pub fn from_valve_size(text: &str) -> Result<Self, Error> {
        let is_surely_mm = |number: f64| SizeUnit::of_numbers([number]) == Some(SizeUnit::Millimetres);
        match NominalSize::bare_number(text) {
            Some(number) if number > 0.0 && !is_surely_mm(number) => Err(bad_size(text, SizeError::UnitInDoubt)),
            _ => Self::from_nominal_size(text),
        }
    }

    /// The same where a DN is asked for, so that a bare number is clear.
    pub fn from_nominal_size(text: &str) -> Result<Self, Error> {
        let length = match NominalSize::parse(text, Some(SizeUnit::Millimetres)) {
            Ok(size) => size.into(),
            // A length in any other unit will do too.
            Err(SizeError::NotASize) => text.parse().map_err(|_| bad_size(text, SizeError::NotASize))?,
            Err(problem) => return Err(bad_size(text, problem)),
        };
        Self::nominal_size(length).map(|_| length).ok_or_else(|| bad_size(text, SizeError::NoSuchSize))
    }

    /// The nominal size that it stands for: DN50 for 50 mm, and for 2 inches too.
    pub fn nominal_size(self) -> Option<NominalSize> {
        NominalSize::new(Short(1e3 * self.0).rounded(12), SizeUnit::Millimetres).ok()
    }
}

/// The length that was written for the size.
impl From<NominalSize> for Length {
    fn from(size: NominalSize) -> Self {
        Self(1e-3 * size.written_mm())
    }
}

fn bad_size(text: &str, problem: SizeError) -> Error {
    Error::Quantity { text: text.to_owned(), problem: problem.words(), examples: "DN50, 50mm or 2in" }
}

/// A flow, with the basis on which it is measured.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Flow {
    pub(crate) basis: Dimension,
    /// m³/s or kg/s
    pub(crate) rate: f64,
}

impl Flow {
    /// A flow of liquid in m³/h.
    pub fn from_m3h(m3h: f64) -> Self {
        Self { basis: Dimension::Flow, rate: m3h / HOUR }
    }

    /// The flow of a liquid that carries a load with this change of temperature. Their signs do not matter.
    pub fn of_load(load: Power, change: TemperatureDifference) -> Result<Self, Error> {
        let change = positive("change of temperature", change.0.abs())?;
        Ok(Self { basis: Dimension::HeatCapacityRate, rate: load.0.abs() / change })
    }

    /// A flow in kg/h.
    pub fn from_kgh(kgh: f64) -> Self {
        Self { basis: Dimension::MassFlow, rate: kgh / HOUR }
    }

    /// Refuses a flow that is not above zero.
    pub(crate) fn check(self) -> Result<(), Error> {
        let checked = match self.measure() {
            Some(measure) => positive_in(measure, "flow", HOUR * self.rate),
            None => positive("load", self.rate),
        };
        checked.map(drop)
    }

    /// The measure of its rate by the hour; `None` for a load.
    pub(crate) fn measure(self) -> Option<Measure> {
        match self.basis {
            Dimension::MassFlow => Some(Measure::KilogramsAnHour),
            Dimension::NormalFlow => Some(Measure::NormalCubicMetresAnHour),
            Dimension::HeatCapacityRate => None,
            _ => Some(Measure::CubicMetresAnHour),
        }
    }

    /// In m³/h of a liquid of this density.
    pub fn liquid_m3h(self, density: Density) -> Result<f64, Error> {
        match self.basis {
            Dimension::MassFlow => Ok(HOUR * self.rate / density.0),
            Dimension::NormalFlow => Err(Error::Incomplete(fixed::gas_flow_of_a_liquid())),
            Dimension::HeatCapacityRate => Err(Error::Incomplete(fixed::load_needs_specific_heat())),
            _ => Ok(HOUR * self.rate),
        }
    }
}

impl FromStr for Flow {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text, "30m3/h, 2l/s, 132gpm, 900kg/h or, for a gas, 1000Nm3/h", |number, unit| {
            let bases = [Dimension::Flow, Dimension::ActualFlow, Dimension::NormalFlow, Dimension::MassFlow];
            bases.into_iter().find_map(|basis| Some(Self { basis, rate: si(number, unit, basis)? }))
        })
    }
}

/// The pressure at a point. Gauge pressure is over the standard atmosphere, 101.325 kPa.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pressure {
    absolute: f64,
    pub(crate) datum: Datum,
}

/// What a pressure's text said of its zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Datum {
    Stated,
    /// It said nothing.
    TakenAsAbsolute,
    /// It said nothing, but was a column of water.
    TakenAsGauge,
}

impl Pressure {
    /// From an absolute pressure in pascals.
    pub fn from_absolute_pascals(absolute: f64) -> Self {
        Self { absolute, datum: Datum::Stated }
    }

    /// Absolute, in pascals.
    pub fn absolute_pascals(self) -> f64 {
        self.absolute
    }
}

impl FromStr for Pressure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text, "2barg, 10bara, 680kPa(a) or 90psig", |number, unit| {
            let (parsed, is_gauge) = Unit::of_pressure(unit)?;
            let datum = match Unit::with_mark(unit)? {
                (_, Some(_)) => Datum::Stated,
                // The last letter of `mmWG` is for gauge.
                _ if unit.ends_with("wg") => Datum::Stated,
                _ if is_gauge == Some(true) => Datum::TakenAsGauge,
                _ => Datum::TakenAsAbsolute,
            };
            Some(Self { absolute: parsed.to_si(number) + if is_gauge == Some(true) { ATMOSPHERE } else { 0.0 }, datum })
        })
    }
}

/// A vapour pressure or a critical pressure, which is absolute unless it is marked as gauge. Tables for pumps give it
/// as a column of water.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FluidPressure(Pressure);

impl FromStr for FluidPressure {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text, "2.3kPa, 0.7bara or 0.34psia", |number, unit| {
            let (unit, is_gauge) = Unit::with_mark(unit)?;
            let zero = if is_gauge == Some(true) { ATMOSPHERE } else { 0.0 };
            Some(Self(Pressure::from_absolute_pascals(unit.to_si(number) + zero)))
        })
    }
}

impl From<FluidPressure> for Pressure {
    fn from(FluidPressure(pressure): FluidPressure) -> Self {
        pressure
    }
}

/// A viscosity, dynamic or kinematic.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Viscosity {
    dynamic: bool,
    value: f64,
}

impl Viscosity {
    /// From a dynamic viscosity in Pa·s.
    pub fn from_pascal_seconds(value: f64) -> Self {
        Self { dynamic: true, value }
    }

    /// In m²/s, for a fluid of this density.
    pub fn kinematic(self, density: Density) -> f64 {
        if self.dynamic { self.value / density.0 } else { self.value }
    }
}

impl FromStr for Viscosity {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text, "50cP, 0.05Pa.s or 60cSt", |number, unit| {
            let dynamic = si(number, unit, Dimension::DynamicViscosity).map(Self::from_pascal_seconds);
            dynamic.or_else(|| Some(Self { dynamic: false, value: si(number, unit, Dimension::KinematicViscosity)? }))
        })
    }
}
