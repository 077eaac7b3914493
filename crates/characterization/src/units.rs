use crate::keywords;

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

    /// Its symbol, such as `Kv`, if it has an absolute scale.
    pub fn symbol(self) -> Option<&'static str> {
        match self {
            Self::Kv => Some("Kv"),
            Self::Cv | Self::CvUk => Some("Cv"),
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
