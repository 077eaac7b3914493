//! The spellings of units, for flags and table headers alike.

use std::borrow::Cow;

pub(crate) const ATMOSPHERE: f64 = 101_325.0;
pub(crate) const GRAVITY: f64 = 9.806_65;
pub(crate) const ZERO_CELSIUS: f64 = 273.15;
/// J/(kmol·K)
pub(crate) const GAS_CONSTANT: f64 = 8_314.462_618;
pub(crate) const HOUR: f64 = 3600.0;

const POUND: f64 = 0.453_592_37;
const BTU: f64 = 1_055.055_852_62;
const INCH: f64 = 0.0254;
const FOOT: f64 = 12.0 * INCH;
const CUBIC_FOOT: f64 = FOOT * FOOT * FOOT;
const GALLON: f64 = 231.0 * INCH * INCH * INCH;
const PSI: f64 = POUND * GRAVITY / (INCH * INCH);
const METRE_OF_WATER: f64 = 1000.0 * GRAVITY;
/// A standard cubic foot (60 °F) in normal cubic metres (0 °C), both at one atmosphere.
const STANDARD_FOOT: f64 = CUBIC_FOOT * ZERO_CELSIUS / (ZERO_CELSIUS + 28.0 / 1.8);

/// What a unit measures. Each is converted to the SI unit named here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dimension {
    /// m³/s of a liquid.
    Flow,
    /// m³/s of a gas at inlet conditions.
    ActualFlow,
    /// m³/s of a gas at 0 °C and one atmosphere.
    NormalFlow,
    /// kg/s
    MassFlow,
    /// Pa
    Pressure,
    /// m
    Length,
    /// °C
    Temperature,
    /// kg/m³
    Density,
    /// Pa·s
    DynamicViscosity,
    /// m²/s
    KinematicViscosity,
    /// W
    Power,
    /// W/K: a flow that is given as a heat load over its change of temperature. It has no units of its own.
    HeatCapacityRate,
}

impl Dimension {
    /// Each unit's symbol, its spellings with spaces between them, and its size.
    fn units(self) -> &'static [(&'static str, &'static str, f64)] {
        match self {
            Self::Flow => &[
                ("m³/h", "m3/h m3h m3/hr cmh cbm/h 立方米/小时 立方米每小时 м3/ч м3/час", 1.0 / HOUR),
                ("m³/s", "m3/s m3s м3/с", 1.0),
                ("m³/min", "m3/min", 1.0 / 60.0),
                ("m³/d", "m3/d", 1.0 / (24.0 * HOUR)),
                ("l/s", "l/s ls lps l/sec dm3/s 升/秒 л/с", 1e-3),
                ("l/min", "l/min lmin lpm 升/分 л/мин", 1e-3 / 60.0),
                ("l/h", "l/h lh lph l/hr 升/小时 л/ч", 1e-3 / HOUR),
                ("mL/s", "ml/s mls cm3/s", 1e-6),
                ("ML/s", "megal/s", 1e3),
                ("ML/h", "megal/h", 1e3 / HOUR),
                ("ML/d", "megal/d megal/day mld", 1e3 / (24.0 * HOUR)),
                ("mL/min", "ml/min", 1e-6 / 60.0),
                ("gpm", "gpm usgpm gal/min", GALLON / 60.0),
                ("gph", "gph gal/h", GALLON / HOUR),
                ("igpm", "igpm ukgpm impgpm", 4.546_09e-3 / 60.0),
                ("cfs", "cfs ft3/s", CUBIC_FOOT),
                ("cfm", "cfm ft3/min", CUBIC_FOOT / 60.0),
            ],
            Self::ActualFlow => &[
                ("Am³/h", "am3/h am3h", 1.0 / HOUR),
                ("Am³/s", "am3/s", 1.0),
                ("acfm", "acfm", CUBIC_FOOT / 60.0),
                ("acfh", "acfh", CUBIC_FOOT / HOUR),
            ],
            Self::NormalFlow => &[
                ("Nm³/h", "nm3/h nm3h", 1.0 / HOUR),
                ("Nm³/s", "nm3/s", 1.0),
                ("Nm³/min", "nm3/min", 1.0 / 60.0),
                ("Nl/min", "nl/min", 1e-3 / 60.0),
                ("Sm³/h", "sm3/h sm3h", ZERO_CELSIUS / (ZERO_CELSIUS + 15.0) / HOUR),
                ("Sm³/d", "sm3/d", ZERO_CELSIUS / (ZERO_CELSIUS + 15.0) / (24.0 * HOUR)),
                ("MMSCFD", "mmscfd mmscf/d", 1e6 * STANDARD_FOOT / (24.0 * HOUR)),
                ("scfd", "scfd", STANDARD_FOOT / (24.0 * HOUR)),
                ("scfh", "scfh", STANDARD_FOOT / HOUR),
                ("scfm", "scfm", STANDARD_FOOT / 60.0),
            ],
            Self::MassFlow => &[
                ("kg/h", "kg/h kgh kg/hr кг/ч", 1.0 / HOUR),
                ("kg/s", "kg/s", 1.0),
                ("kg/min", "kg/min", 1.0 / 60.0),
                ("g/s", "g/s g/sec", 1e-3),
                ("t/h", "t/h т/ч", 1000.0 / HOUR),
                ("lb/h", "lb/h lb/hr pph", POUND / HOUR),
                ("lb/s", "lb/s", POUND),
            ],
            Self::Pressure => &[
                ("Pa", "pa 帕 па", 1.0),
                ("mbar", "hpa mbar мбар", 100.0),
                ("kPa", "kpa 千帕 кпа", 1e3),
                ("MPa", "mpa 兆帕 мпа", 1e6),
                ("bar", "bar бар", 1e5),
                ("atm", "atm", ATMOSPHERE),
                ("psi", "psi psid", PSI),
                ("kgf/cm²", "kgf/cm2 kg/cm2 кгс/см2", 1e4 * GRAVITY),
                ("mH2O", "mh2o mwc mws mwg mca mce maq 米水柱 мводст", METRE_OF_WATER),
                ("cmH2O", "cmh2o", 0.01 * METRE_OF_WATER),
                ("mmH2O", "mmh2o mmwc mmws mmwg mmca mmce mmaq 毫米水柱 ммводст", 1e-3 * METRE_OF_WATER),
                ("inH2O", "inh2o inwc inwg", INCH * METRE_OF_WATER),
                ("ftH2O", "fth2o ftwc ftwg", FOOT * METRE_OF_WATER),
                ("mmHg", "mmhg torr 毫米汞柱 ммртст", 133.322_387_415),
                ("cmHg", "cmhg", 1_333.223_874_15),
                ("inHg", "inhg", 3_386.388_640_341),
            ],
            Self::Length => &[
                ("m", "m 米 м", 1.0),
                ("km", "km", 1e3),
                ("cm", "cm", 0.01),
                ("mm", "mm 毫米 мм", 1e-3),
                ("µm", "um µm μm", 1e-6),
                ("in", "in inch \"", INCH),
                ("ft", "ft", FOOT),
            ],
            Self::Temperature => &[("°C", "c degc ℃ celsius с", 1.0), ("K", "k", 1.0), ("°F", "f degf ℉", 1.0 / 1.8)],
            Self::Density => &[
                ("kg/m³", "kg/m3", 1.0),
                ("kg/l", "kg/l kg/dm3 g/cm3 g/ml", 1e3),
                ("lb/ft³", "lb/ft3", POUND / CUBIC_FOOT),
            ],
            Self::DynamicViscosity => &[("Pa·s", "pas", 1.0), ("cP", "mpas cp", 1e-3)],
            Self::Power => &[
                ("W", "w вт", 1.0),
                ("kW", "kw квт 千瓦", 1e3),
                ("MW", "mw", 1e6),
                ("kcal/h", "kcal/h", 1.163),
                ("Btu/h", "btu/h btu/hr btuh", BTU / HOUR),
                ("MBH", "mbh kbtu/h", 1e3 * BTU / HOUR),
                ("TR", "tr rt ton tons", 12e3 * BTU / HOUR),
            ],
            Self::HeatCapacityRate => &[],
            Self::KinematicViscosity => &[("m²/s", "m2/s", 1.0), ("cSt", "mm2/s cst", 1e-6)],
        }
    }
}

/// A unit of measure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    symbol: &'static str,
    size: f64,
    zero: f64,
}

/// Lower case, with plain digits and without spaces, dots or brackets: `m³ / h` becomes `m3/h`.
pub(crate) fn spelling(text: &str) -> String {
    let plain = |letter| match letter {
        '³' => '3',
        '²' | '₂' => '2',
        other => other,
    };
    Unit::case_free(text)
        .chars()
        .filter(|&letter| !letter.is_whitespace() && !"^°º·.*_()".contains(letter))
        .map(plain)
        .flat_map(char::to_lowercase)
        .collect()
}

impl Unit {
    /// A text in which no unit depends on its letter case any more: `ML/d` becomes `megal/d`. In a text of capitals, `ML` is millilitres.
    pub fn case_free(text: &str) -> Cow<'_, str> {
        let is_mega = (text.contains("ML/") || text.contains("Ml/")) && text.contains(char::is_lowercase);
        if is_mega { text.replace("ML/", "megal/").replace("Ml/", "megal/").into() } else { text.into() }
    }

    /// The unit of this dimension that is spelled so, in any letter case.
    pub fn named(text: &str, dimension: Dimension) -> Option<Self> {
        let text = spelling(text);
        let &(symbol, _, size) =
            dimension.units().iter().find(|(_, names, _)| names.split(' ').any(|name| name == text))?;
        let zero = match symbol {
            "K" => ZERO_CELSIUS,
            "°F" => 32.0,
            _ => 0.0,
        };
        Some(Self { symbol, size, zero })
    }

    /// How it is printed, such as `m³/h`.
    pub fn symbol(self) -> &'static str {
        self.symbol
    }

    pub(crate) fn is_a_water_column(self) -> bool {
        self.symbol.ends_with("H2O")
    }

    /// A pressure unit, and whether its spelling marks it as gauge (`barg`) or absolute (`bara`).
    /// The flag is true for gauge. A column of water is gauge unless it is marked as absolute.
    pub fn of_pressure(text: &str) -> Option<(Self, Option<bool>)> {
        let (unit, is_gauge) = Self::with_mark(text)?;
        Some((unit, is_gauge.or(unit.is_a_water_column().then_some(true))))
    }

    /// The same with only the mark that is written.
    pub(crate) fn with_mark(text: &str) -> Option<(Self, Option<bool>)> {
        let text = spelling(text);
        let gauge = ["g", "gauge", "ü", "überdruck", "eff", "rel", "изб", "表"].map(|mark| (mark, Some(true)));
        let absolute = ["a", "abs", "absolute", "absolut", "абс", "绝"].map(|mark| (mark, Some(false)));
        [("", None)]
            .into_iter()
            .chain(gauge)
            .chain(absolute)
            .find_map(|(mark, gauge)| Some((Self::named(text.strip_suffix(mark)?, Dimension::Pressure)?, gauge)))
    }

    /// Converts a value in this unit to SI.
    pub fn to_si(self, value: f64) -> f64 {
        (value - self.zero) * self.size
    }

    /// Converts an SI value to this unit.
    pub fn express(self, si: f64) -> f64 {
        si / self.size + self.zero
    }
}
