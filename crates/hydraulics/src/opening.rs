use std::str::FromStr;

use valvefit_characterization::{Curve, OpeningUnit, Short};

use crate::Error;
use crate::quantity::parse;

/// An opening as a user gives it: in percent of travel, or in the unit of the valve's table.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Opening {
    value: f64,
    unit: OpeningUnit,
}

impl Opening {
    /// An opening in a unit; [`OpeningUnit::Unknown`] stands for the table's own.
    pub fn new(value: f64, unit: OpeningUnit) -> Self {
        Self { value, unit }
    }

    /// The number and its unit.
    pub fn parts(self) -> (f64, OpeningUnit) {
        (self.value, self.unit)
    }

    /// In the unit of this table.
    pub fn on(self, curve: &Curve) -> Result<f64, Error> {
        let own = curve.opening_unit();
        let fail = |problem, examples| Error::Quantity { text: self.unit.describe(self.value), problem, examples };
        match self.unit {
            OpeningUnit::Unknown if own == OpeningUnit::Percent && self.value > 0.0 && self.value <= 1.0 => {
                Err(fail("could be a percentage or a fraction", "80%"))
            }
            unit if unit == own || unit == OpeningUnit::Unknown => Ok(self.value),
            OpeningUnit::Percent => Ok(at_percent(curve, self.value)),
            OpeningUnit::Fraction => Ok(at_percent(curve, 100.0 * self.value)),
            _ if own == OpeningUnit::Unknown => Ok(self.value),
            _ => Err(fail("is not in the unit of this valve's table", "80%, or in the table's own unit")),
        }
    }
}

pub(crate) fn at_percent(curve: &Curve, percent: f64) -> f64 {
    let (start, end) = curve.travel();
    start + (end - start) * percent / 100.0
}

pub(crate) fn percent_of(curve: &Curve, opening: f64) -> f64 {
    let (start, end) = curve.travel();
    (opening - start) * (100.0 / (end - start))
}

/// An opening to the three digits that a scale can be set to, unless it is one of the scale's own marks.
pub(crate) fn presetting(curve: &Curve, opening: f64, is_a_mark: bool) -> String {
    curve.opening_unit().describe(if is_a_mark { opening } else { Short(opening).rounded(3) })
}

impl FromStr for Opening {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        parse(text, "80%, 45deg, 2.5turns or 12mm", |value, unit| {
            let unit = match unit {
                "" if text.trim_end().ends_with(['°', 'º']) => OpeningUnit::Degrees,
                "" => OpeningUnit::Unknown,
                "%" => OpeningUnit::Percent,
                "deg" | "degree" => OpeningUnit::Degrees,
                "turn" => OpeningUnit::Turns,
                "v" => OpeningUnit::Volts,
                word => word.parse().ok()?,
            };
            Some(Self { value, unit })
        })
    }
}
