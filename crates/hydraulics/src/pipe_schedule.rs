//! The walls of steel pipe, by ASME B36.10M and B36.19M.

use std::str::FromStr;

use crate::Error;

/// Each schedule, and another name for it. The walls are in the same order.
const NAMES: [[&str; 2]; 7] = [["10S"; 2], ["10"; 2], ["STD", "40S"], ["40"; 2], ["XS", "80S"], ["80"; 2], ["160"; 2]];

/// Each DN with its walls in mm. DN10 has no schedule 160, and gets the wall of schedule 80.
const WALLS: [(f64, [f64; NAMES.len()]); 20] = [
    (10.0, [1.65, 1.65, 2.31, 2.31, 3.2, 3.2, 3.2]),
    (15.0, [2.11, 2.11, 2.77, 2.77, 3.73, 3.73, 4.78]),
    (20.0, [2.11, 2.11, 2.87, 2.87, 3.91, 3.91, 5.56]),
    (25.0, [2.77, 2.77, 3.38, 3.38, 4.55, 4.55, 6.35]),
    (32.0, [2.77, 2.77, 3.56, 3.56, 4.85, 4.85, 6.35]),
    (40.0, [2.77, 2.77, 3.68, 3.68, 5.08, 5.08, 7.14]),
    (50.0, [2.77, 2.77, 3.91, 3.91, 5.54, 5.54, 8.74]),
    (65.0, [3.05, 3.05, 5.16, 5.16, 7.01, 7.01, 9.53]),
    (80.0, [3.05, 3.05, 5.49, 5.49, 7.62, 7.62, 11.13]),
    (100.0, [3.05, 3.05, 6.02, 6.02, 8.56, 8.56, 13.49]),
    (125.0, [3.4, 3.4, 6.55, 6.55, 9.53, 9.53, 15.88]),
    (150.0, [3.4, 3.4, 7.11, 7.11, 10.97, 10.97, 18.26]),
    (200.0, [3.76, 3.76, 8.18, 8.18, 12.7, 12.7, 23.01]),
    (250.0, [4.19, 4.19, 9.27, 9.27, 12.7, 15.09, 28.58]),
    (300.0, [4.57, 4.57, 9.53, 10.31, 12.7, 17.48, 33.32]),
    (350.0, [4.78, 6.35, 9.53, 11.13, 12.7, 19.05, 35.71]),
    (400.0, [4.78, 6.35, 9.53, 12.7, 12.7, 21.44, 40.49]),
    (450.0, [4.78, 6.35, 9.53, 14.27, 12.7, 23.83, 45.24]),
    (500.0, [5.54, 6.35, 9.53, 15.09, 12.7, 26.19, 50.01]),
    (600.0, [6.35, 6.35, 9.53, 17.48, 12.7, 30.96, 59.54]),
];

/// A series of wall thicknesses, parsed from `40`, `Sch. 80`, `10S`, `STD` or `XS`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PipeSchedule(usize);

impl PipeSchedule {
    /// Schedule 40, which is assumed where no wall is given.
    pub(crate) const USUAL: Self = Self(3);

    pub(crate) fn name(self) -> &'static str {
        NAMES[self.0][0]
    }

    /// The wall of the size that is nearest to this bore, both in mm.
    pub(crate) fn wall(self, bore: f64) -> f64 {
        let distance = |size: f64| (size / bore).ln().abs();
        let nearest = WALLS.iter().min_by(|(one, _), (other, _)| distance(*one).total_cmp(&distance(*other)));
        nearest.map_or(f64::NAN, |(_, walls)| walls[self.0])
    }
}

impl FromStr for PipeSchedule {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let upper = text.trim().to_uppercase();
        let name = upper.trim_start_matches("SCHEDULE").trim_start_matches("SCH").trim_start_matches(['.', ' ', '-']);
        NAMES.iter().position(|names| names.contains(&name)).map(Self).ok_or_else(|| Error::Quantity {
            text: text.to_owned(),
            problem: "is no known schedule of pipe",
            examples: "10, 10S, 40, 40S, 80, 80S, 160, STD or XS, or give the pipe's wall instead",
        })
    }
}
