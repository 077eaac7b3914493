//! The units of an EPANET network. Its unit of flow decides all the others.

use valvefit_base::keywords;

const INCH: f64 = 25.4;
const FOOT: f64 = 0.3048;
/// In m³.
const CUBIC_FOOT: f64 = FOOT * FOOT * FOOT;
const US_GALLON: f64 = 3.785_411_784e-3;
const IMPERIAL_GALLON: f64 = 4.546_09e-3;

keywords! {
    /// The unit of flow of an EPANET network, by EPANET's name for it.
    NetworkUnits {
        /// m³/h
        Cmh = "cmh",
        /// m³/d
        Cmd = "cmd",
        /// l/s
        Lps = "lps",
        /// l/min
        Lpm = "lpm",
        /// ML/d
        Mld = "mld",
        /// US gallons a minute
        Gpm = "gpm",
        /// ft³/s
        Cfs = "cfs",
        /// Million US gallons a day
        Mgd = "mgd",
        /// Million imperial gallons a day
        Imgd = "imgd",
        /// Acre-feet a day
        Afd = "afd",
    }
}

impl NetworkUnits {
    /// Whether its heads are in feet and its diameters in inches, and not in metres and millimetres.
    pub(super) fn is_us(self) -> bool {
        matches!(self, Self::Gpm | Self::Cfs | Self::Mgd | Self::Imgd | Self::Afd)
    }

    pub(super) fn flow(self, m3h: f64) -> f64 {
        let m3h_of_one = match self {
            Self::Cmh => 1.0,
            Self::Cmd => 1.0 / 24.0,
            Self::Lps => 3.6,
            Self::Lpm => 0.06,
            Self::Mld => 1e3 / 24.0,
            Self::Gpm => 60.0 * US_GALLON,
            Self::Cfs => 3600.0 * CUBIC_FOOT,
            Self::Mgd => 1e6 * US_GALLON / 24.0,
            Self::Imgd => 1e6 * IMPERIAL_GALLON / 24.0,
            Self::Afd => 43_560.0 * CUBIC_FOOT / 24.0,
        };
        m3h / m3h_of_one
    }

    pub(super) fn head(self, metres: f64) -> f64 {
        if self.is_us() { metres / FOOT } else { metres }
    }

    pub(super) fn diameter(self, millimetres: f64) -> f64 {
        if self.is_us() { millimetres / INCH } else { millimetres }
    }
}
