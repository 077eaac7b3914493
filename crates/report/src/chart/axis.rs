use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use valvefit_characterization::Short;

/// A linear or logarithmic axis with round ticks.
#[derive(Debug, Clone)]
pub(super) struct Axis {
    pub caption: String,
    low: f64,
    high: f64,
    logarithmic: bool,
    ticks: Vec<f64>,
}

fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    values
        .into_iter()
        .filter(|value| value.is_finite())
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Axis {
    /// Holds all the values with a little room, and has at most about `most` ticks.
    pub fn linear(caption: impl Into<String>, values: impl IntoIterator<Item = f64>, most: u8) -> Self {
        let (low, high) = extent(values).unwrap_or((0.0, 1.0));
        let room = 0.04 * if high > low { high - low } else { high.abs().max(1.0) };
        let (low, high) = (low - room, high + room);
        let rough = (high - low) / f64::from(most);
        let decade = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * decade)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * decade);
        let ticks = (0..=most)
            .map(|index| ((low / step).ceil() + f64::from(index)) * step)
            .filter(|&tick| tick <= high)
            .collect();
        Self { caption: caption.into(), low, high, logarithmic: false, ticks }
    }

    /// The same for a few counts, with a tick at each.
    pub fn whole(caption: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let axis = Self::linear(caption, values, 1);
        Self { ticks: (axis.low.ceil() as i32..=axis.high.floor() as i32).map(f64::from).collect(), ..axis }
    }

    pub fn without_ticks(self) -> Self {
        Self { ticks: Vec::new(), ..self }
    }

    /// Holds all the values above zero.
    pub fn logarithmic(caption: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values.into_iter().filter(|&value| value > 0.0).map(f64::log10)).unwrap_or((0.0, 1.0));
        let room = (0.03 * (high - low)).max(0.5 * (0.7 - (high - low)));
        let (low, high) = (low - room, high + room);
        let factors: &[f64] = match high - low {
            ..1.4 => &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
            ..3.6 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let decades = (low.floor() as i32..=high.ceil() as i32).step_by(((high - low) / 8.0).ceil().max(1.0) as usize);
        let ticks = decades.flat_map(|power| factors.iter().map(move |factor| factor * 10_f64.powi(power)));
        let ticks = ticks.filter(|tick| (low..=high).contains(&tick.log10())).collect();
        Self { caption: caption.into(), low: 10_f64.powf(low), high: 10_f64.powf(high), logarithmic: true, ticks }
    }

    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        let place = |value: f64| if self.logarithmic { value.ln() } else { value };
        let share =
            (place(value.max(self.low).min(self.high)) - place(self.low)) / (place(self.high) - place(self.low));
        start + (share * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        let value = Short(*value).rounded(6);
        if value != 0.0 && !(1e-4..1e6).contains(&value.abs()) {
            format!("{value:e}")
        } else {
            format!("{:.6}", Short(value))
        }
    }
}
