//! What openings are measured in.

use crate::{Short, keywords};

keywords! {
    /// What a table's openings are measured in.
    OpeningUnit {
        /// 0 to 100.
        Percent = "percent",
        /// 0 to 1.
        Fraction = "fraction",
        /// Angle of a rotary valve.
        Degrees = "degrees",
        /// Turns of a handwheel.
        Turns = "turns",
        /// Stem travel.
        Millimetres = "mm",
        /// A preset number on a dial.
        Setting = "setting",
        /// The table does not say.
        Unknown = "unknown",
        /// A current signal.
        Milliamperes = "ma",
        /// A voltage signal.
        Volts = "volts",
    }
}

impl OpeningUnit {
    /// The opening of a fully open valve, where the unit implies one.
    pub fn full_travel(self) -> Option<f64> {
        match self {
            Self::Percent => Some(100.0),
            Self::Fraction => Some(1.0),
            Self::Degrees => Some(90.0),
            Self::Milliamperes => Some(20.0),
            _ => None,
        }
    }

    /// Whether it measures the control signal rather than the travel.
    pub fn is_signal(self) -> bool {
        matches!(self, Self::Milliamperes | Self::Volts)
    }

    /// An opening in words, such as `40 %` or `2.5 turns`.
    pub fn describe(self, opening: f64) -> String {
        self.phrase(opening).replace("{}", &Short(opening).to_string())
    }

    /// The words around an opening's number, which goes where `{}` is.
    pub(crate) fn phrase(self, opening: f64) -> &'static str {
        match self {
            Self::Percent => "{} %",
            Self::Degrees => "{}°",
            Self::Turns if Short(opening).rounded(4) == 1.0 => "{} turn",
            Self::Turns => "{} turns",
            Self::Millimetres => "{} mm",
            Self::Milliamperes => "{} mA",
            Self::Volts => "{} V",
            Self::Setting => "setting {}",
            Self::Fraction | Self::Unknown => "{}",
        }
    }

    /// The caption of an axis or column of openings.
    pub fn caption(self) -> &'static str {
        match self {
            Self::Percent => "Opening (%)",
            Self::Fraction => "Opening (fraction of travel)",
            Self::Degrees => "Opening (degrees)",
            Self::Turns => "Opening (turns)",
            Self::Millimetres => "Opening (mm)",
            Self::Setting => "Opening (setting)",
            Self::Milliamperes => "Signal (mA)",
            Self::Volts => "Signal (V)",
            Self::Unknown => "Opening (unit not stated)",
        }
    }
}
