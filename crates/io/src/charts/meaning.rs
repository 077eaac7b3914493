//! What the axes of a chart measure.

use valvefit_base::Short;
use valvefit_characterization::OpeningUnit;
use valvefit_hydraulics::{Dimension, Opening, Unit};

use crate::ValueKind;
use crate::vocabulary::{Label, Word, names_another_quantity, says};

const SECONDS_AN_HOUR: f64 = 3600.0;
const PASCALS_IN_A_BAR: f64 = 1e5;

/// What one axis measures, as far as its title or its unit says.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Meaning {
    #[default]
    Unsaid,
    /// Percent, which may be of the travel or of Kvs.
    Percent,
    /// `is_closing` if it counts from the open valve.
    Opening {
        unit: OpeningUnit,
        is_closing: bool,
    },
    /// `kind` is `None` for a coefficient that is not said to be Kv or Cv. `flow_unit` is in m³/h.
    Value {
        kind: Option<ValueKind>,
        flow_unit: Option<f64>,
    },
    /// With its unit in m³/h.
    Flow(Option<f64>),
    /// With its unit in bar.
    Drop(Option<f64>),
    /// A pressure that is not said to be a drop, with its unit in bar.
    Pressure(Option<f64>),
    Other,
}

/// The m³/h in a unit of flow. A mass is one of water, as in the charts of radiator valves.
fn flow_unit(text: &str) -> Option<f64> {
    const WATER: f64 = 1000.0;
    let of_water = || Unit::named(text, Dimension::MassFlow).map(|unit| unit.to_si(1.0) / WATER);
    Unit::named(text, Dimension::Flow)
        .map(|unit| unit.to_si(1.0))
        .or_else(of_water)
        .map(|si| Short(SECONDS_AN_HOUR * si).rounded(15))
}

fn pressure_unit(text: &str) -> Option<f64> {
    Unit::of_pressure(text).map(|(unit, _)| unit.to_si(1.0) / PASCALS_IN_A_BAR)
}

/// The bar in a length of water column, as in `Head loss (ft of water)`.
fn head_unit(text: &str) -> Option<f64> {
    let length = text.split([' ', '.']).next().map(|word| if word == "feet" { "ft" } else { word })?;
    pressure_unit(&format!("{length}h2o")).filter(|_| !length.is_empty())
}

/// As in `Angle (0° = fully open)`.
fn is_zero_when_open(title: &str) -> bool {
    title.split(['(', '[', ',', ';']).filter_map(|part| part.split_once('=')).any(|(left, right)| {
        let (is_zero, is_open) = (
            |side: &str| Label::new(side).words().first().is_some_and(|word| word == "0"),
            |side: &str| Label::new(side).has(Word::FullyOpen),
        );
        (is_zero(left) && is_open(right)) || (is_open(left) && is_zero(right))
    })
}

/// Whether a title has words, and not only a symbol or the signs of a font that is decoded wrongly.
pub(super) fn is_in_words(title: &str) -> bool {
    title.matches(|letter: char| letter.is_alphabetic() && !letter.is_ascii_uppercase()).count() > 3
}

impl Meaning {
    pub fn opening(unit: OpeningUnit) -> Self {
        Self::Opening { unit, is_closing: false }
    }

    /// Of the unit after a number. `None` if it is no unit that a valve's chart has.
    pub fn of_unit(unit: &str) -> Option<Self> {
        let of_opening = || format!("1{unit}").parse::<Opening>().ok().map(|opening| Self::opening(opening.parts().1));
        match unit {
            "" => Some(Self::Unsaid),
            "%" => Some(Self::Percent),
            _ => (unit.to_lowercase().parse().ok().map(|kind| Self::Value { kind: Some(kind), flow_unit: None }))
                .or_else(of_opening)
                .or_else(|| flow_unit(unit).map(|unit| Self::Flow(Some(unit))))
                .or_else(|| pressure_unit(unit).or_else(|| head_unit(unit)).map(|unit| Self::Drop(Some(unit)))),
        }
    }

    pub fn of_title(title: &str) -> Self {
        // `Kv (Cv = 1.16 Kv)` is of Kv.
        let conversion =
            title.find(['(', '[', ',', ';']).filter(|&start| Label::new(&title[start..]).converts_kv_and_cv());
        let label = Label::new(&title[..conversion.unwrap_or(title.len())]);
        Self::of_other_things(&label)
            .or_else(|| Self::of_travel(&label))
            .or_else(|| Self::of_a_coefficient(&label))
            .unwrap_or_else(|| Self::of_the_rest(&label))
    }

    pub fn of_other_things(label: &Label) -> Option<Self> {
        let is_a_mass_flow = label.unit(|text| Unit::named(text, Dimension::MassFlow)).is_some()
            || (label.has(Word::Flow) && label.words().iter().any(|word| word == "mass"));
        let starts_so =
            label.words().first().is_some_and(|word| says(word, Word::OtherQuantity | Word::Fl | Word::Xt | Word::Fd));
        let is_only_so = label.has(Word::OtherQuantity | Word::Fl | Word::Xt | Word::Fd)
            && !label.has(Word::Kv | Word::Cv | Word::Zeta | Word::Flow);
        ((starts_so || is_only_so || names_another_quantity(&label.text)) && !is_a_mass_flow).then_some(Self::Other)
    }

    fn of_travel(label: &Label) -> Option<Self> {
        let is_closing = label.is_of_closing() || is_zero_when_open(&label.text);
        let of_a_value =
            Word::Kv | Word::Cv | Word::Zeta | Word::Flow | Word::Coefficient | Word::Drop | Word::Pressure;
        // `Opening degree (%)` is in percent.
        let unit = if label.has(Word::Percent) { Some(OpeningUnit::Percent) } else { label.opening_unit() };
        ((label.is_of_opening() || is_closing || label.has(Word::Signal)) && !label.has(of_a_value))
            .then_some(Self::Opening { unit: unit.unwrap_or(OpeningUnit::Unknown), is_closing })
    }

    fn of_a_coefficient(label: &Label) -> Option<Self> {
        let is_of_flow = label.has(Word::Kv | Word::Cv | Word::Flow | Word::Coefficient | Word::ShareSymbol);
        let kind = match label.value_kinds().collect::<Vec<_>>()[..] {
            [ValueKind::Relative] if !is_of_flow => return None,
            _ if is_of_flow && label.has(Word::Percent) => Some(ValueKind::Relative),
            [kind] => Some(kind),
            [] if !label.has(Word::Coefficient) => return None,
            _ => None,
        };
        Some(Self::Value { kind, flow_unit: label.flow_scale() })
    }

    fn of_the_rest(label: &Label) -> Self {
        let of_other_things =
            Word::Temperature | Word::Time | Word::Dimension | Word::Noise | Word::Velocity | Word::Viscosity;
        let is_of_sizes = label.has(Word::Size | Word::Dn) && !label.text.contains(char::is_numeric);
        let says_only_percent = label.words().iter().all(|word| {
            says(
                word,
                Word::Percent | Word::Filler | Word::Whole | Word::Greatest | Word::Caption | Word::OpeningSymbol,
            )
        });
        match () {
            _ if is_of_sizes || label.text.contains("°C") || label.text.contains("°F") || label.has(Word::Pump) => {
                Self::Other
            }
            _ if label.has(Word::Drop) => Self::Drop(label.unit(pressure_unit).or_else(|| label.unit(head_unit))),
            _ if label.has(Word::Flow) || label.unit(flow_unit).is_some() => Self::Flow(label.unit(flow_unit)),
            _ if label.has(of_other_things) => Self::Other,
            _ if label.has(Word::Pressure) || label.unit(pressure_unit).is_some() => {
                Self::Pressure(label.unit(pressure_unit))
            }
            _ if label.has(Word::Percent) && !label.is(Word::OpeningSymbol) => {
                if says_only_percent {
                    Self::Percent
                } else {
                    Self::Unsaid
                }
            }
            _ if label.is(Word::OpeningSymbol) || label.words().len() <= 2 => {
                label.opening_unit().map_or(Self::Unsaid, Self::opening)
            }
            _ => Self::Unsaid,
        }
    }

    /// With what a unit adds to it: one that is printed after the numbers, or that a user gives.
    pub fn in_unit(self, unit: Self) -> Self {
        match (self, unit) {
            (_, Self::Unsaid) => self,
            (Self::Opening { is_closing, .. }, Self::Percent) => {
                Self::Opening { unit: OpeningUnit::Percent, is_closing }
            }
            (Self::Opening { is_closing, .. }, Self::Opening { unit, .. }) => Self::Opening { unit, is_closing },
            (Self::Value { .. } | Self::Flow(_), Self::Percent) => {
                Self::Value { kind: Some(ValueKind::Relative), flow_unit: None }
            }
            (Self::Value { kind, .. }, Self::Flow(flow_unit)) => Self::Value { kind, flow_unit },
            // As in a table, what the chart itself says stands.
            (Self::Value { kind: stated, flow_unit }, Self::Value { kind, .. }) => {
                Self::Value { kind: stated.or(kind), flow_unit }
            }
            (Self::Other, Self::Percent) => self,
            _ => unit,
        }
    }
}

/// What a chart shows. Each has the place of one axis: 0 for the one across, and 1 for the one up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Subject {
    /// A value against the opening.
    Curves {
        opening_axis: usize,
    },
    /// A pressure drop against the flow, with a line for each setting.
    Drops {
        flow_axis: usize,
    },
    Other,
}

impl Subject {
    pub fn of(axes: [Meaning; 2]) -> Self {
        use Meaning::{Drop, Flow, Opening, Other, Percent, Pressure, Unsaid, Value};
        match axes {
            [Other, _] | [_, Other] | [Opening { .. }, Opening { .. }] | [Value { .. }, Value { .. }] => Self::Other,
            [Flow(_), Drop(_) | Pressure(_)] | [Unsaid, Drop(_)] | [Flow(_), Unsaid] => Self::Drops { flow_axis: 0 },
            [Drop(_) | Pressure(_), Flow(_)] | [Drop(_), Unsaid] => Self::Drops { flow_axis: 1 },
            [Drop(_) | Pressure(_), _] | [_, Drop(_) | Pressure(_)] | [Flow(_), Flow(_) | Value { .. }] => Self::Other,
            [Value { .. } | Flow(_) | Percent | Unsaid, Opening { .. }] | [Value { .. } | Flow(_), _] => {
                Self::Curves { opening_axis: 1 }
            }
            [Opening { .. } | Percent | Unsaid, _] => Self::Curves { opening_axis: 0 },
        }
    }
}

/// The kind of value that a chart's own title names, as `Cv against turns` does and `Kvs 25` does not.
pub(super) fn kind_in_title(title: &str) -> Option<ValueKind> {
    let label = Label::new(title);
    let is_a_rating =
        |pair: &[String]| Label::new(&pair[0]).has(Word::Kv | Word::Cv) && pair[1].starts_with(char::is_numeric);
    let mut kinds = label.value_kinds();
    kinds
        .next()
        .filter(|_| kinds.next().is_none() && !label.has(Word::Rated) && !label.words().windows(2).any(is_a_rating))
}
