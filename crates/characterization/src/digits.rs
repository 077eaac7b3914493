//! How finely a table's figures are printed, as far as the figures themselves show.

use crate::Exact;

/// No figure of a table has more decimal places or more significant digits than these.
#[derive(Clone, Copy)]
pub(crate) struct Digits {
    /// The power of ten of the last place.
    last_place: i32,
    significant: i32,
}

fn magnitude(value: f64) -> i32 {
    value.log10().floor() as i32
}

impl Digits {
    /// From the values above zero.
    pub fn of(values: &[f64]) -> Self {
        let (mut last_place, mut significant) = (i32::MAX, 0);
        for &value in values.iter().filter(|&&value| value > 0.0) {
            let text = Exact(value).to_string();
            let digits = text.split('e').next().unwrap_or_default().replace('.', "").trim_matches('0').len() as i32;
            (last_place, significant) = (last_place.min(magnitude(value) + 1 - digits), significant.max(digits));
        }
        Self { last_place, significant }
    }

    /// No maker prints a single digit, so the zero of a figure such as 70 counts if no other figure has more.
    pub fn at_least_two(self) -> Self {
        if self.significant == 1 { Self { last_place: self.last_place - 1, significant: 2 } } else { self }
    }

    /// The step from a figure above zero to the next that could be printed.
    pub fn step(self, value: f64) -> f64 {
        10_f64.powi(self.last_place.max(magnitude(value) + 1 - self.significant))
    }
}
