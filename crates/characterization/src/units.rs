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
        let opening = Short(opening);
        match self {
            Self::Percent => format!("{opening} %"),
            Self::Degrees => format!("{opening}°"),
            Self::Turns if opening.rounded(4) == 1.0 => "1 turn".to_owned(),
            Self::Turns | Self::Millimetres => format!("{opening} {self}"),
            Self::Milliamperes => format!("{opening} mA"),
            Self::Volts => format!("{opening} V"),
            Self::Setting => format!("setting {opening}"),
            Self::Fraction | Self::Unknown => opening.to_string(),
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

keywords! {
    /// What a table's values are.
    CoefficientUnit {
        /// m³/h of water at 1 bar.
        Kv = "kv",
        /// US gallons a minute at 1 psi.
        Cv = "cv",
        /// Imperial gallons a minute at 1 psi.
        CvUk = "cv-uk",
        /// A share of the fully open value.
        Relative = "relative",
        /// The table does not say.
        Unknown = "unknown",
    }
}

impl CoefficientUnit {
    /// The Kv of one of this unit, or `None` if it has no absolute scale.
    pub fn in_kv(self) -> Option<f64> {
        const PSI_IN_BAR: f64 = 0.068_947_572_931_683_6;
        let from_gallon = |litres: f64| Some(litres * 0.06 / PSI_IN_BAR.sqrt());
        match self {
            Self::Kv => Some(1.0),
            Self::Cv => from_gallon(3.785_411_784),
            Self::CvUk => from_gallon(4.546_09),
            Self::Relative | Self::Unknown => None,
        }
    }

    /// The caption of an axis or column of values.
    pub fn caption(self) -> &'static str {
        match self {
            Self::Kv => "Kv (m³/h at 1 bar)",
            Self::Cv => "Cv (US gpm at 1 psi)",
            Self::CvUk => "Cv (UK gpm at 1 psi)",
            Self::Relative => "Flow coefficient (relative)",
            Self::Unknown => "Value (unit not stated)",
        }
    }
}
