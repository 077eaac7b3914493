use serde::{Deserialize, Serialize};

use crate::{Error, Samples, crossings};

/// The shape-preserving piecewise cubic through given points (Fritsch and Butland's slopes).
///
/// Between two neighbouring points it is monotone, so it never overshoots the table.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Knots")]
pub struct Pchip {
    x: Vec<f64>,
    y: Vec<f64>,
    #[serde(skip_serializing)]
    slopes: Vec<f64>,
}

#[derive(Deserialize)]
struct Knots {
    x: Vec<f64>,
    y: Vec<f64>,
}

impl TryFrom<Knots> for Pchip {
    type Error = Error;

    fn try_from(knots: Knots) -> Result<Self, Error> {
        Self::new(&knots.x, &knots.y)
    }
}

impl Pchip {
    /// Interpolates two or more points whose x increases strictly.
    pub fn new(x: &[f64], y: &[f64]) -> Result<Self, Error> {
        Self::with_slopes(x, y, |chords| {
            let last = chords.len();
            let slope = |i: usize| match i {
                _ if last == 1 => chords[0].1,
                0 => end_slope(chords[0], chords[1]),
                _ if i == last => end_slope(chords[last - 1], chords[last - 2]),
                _ => inner_slope(chords[i - 1], chords[i]),
            };
            (0..=last).map(slope).collect()
        })
    }

    /// The piecewise cubic whose slopes at the points follow from the width and slope of each chord.
    pub(crate) fn with_slopes(x: &[f64], y: &[f64], slopes: impl Fn(&[(f64, f64)]) -> Vec<f64>) -> Result<Self, Error> {
        let samples = Samples::new(x, y);
        samples.check_lengths()?;
        samples.check_values()?;
        if x.len() < 2 {
            return Err(Error::TooFewPoints { degree: 1, needed: 2, found: x.len() });
        }
        if let Some(before) = x.windows(2).position(|pair| pair[1] <= pair[0]) {
            return Err(Error::NotIncreasing { index: before + 1 });
        }
        let chord = |i: usize| (x[i + 1] - x[i], (y[i + 1] - y[i]) / (x[i + 1] - x[i]));
        let slopes = slopes(&(0..x.len() - 1).map(chord).collect::<Vec<_>>());
        if !slopes.iter().all(|slope| slope.is_finite()) {
            return Err(Error::OutOfScale);
        }
        Ok(Self { x: x.to_vec(), y: y.to_vec(), slopes })
    }

    /// The x of each point.
    pub fn knots(&self) -> &[f64] {
        &self.x
    }

    /// Each piece's first x, and its coefficients in ascending powers of the distance from there.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = (f64, [f64; 4])> {
        (0..self.x.len() - 1).map(|i| (self.x[i], self.cubic(i)))
    }

    /// The value at x. Outside the points this extends the end piece.
    pub fn value(&self, x: f64) -> f64 {
        if x == self.x[self.x.len() - 1] {
            return self.y[self.y.len() - 1];
        }
        let (d, [c0, c1, c2, c3]) = self.locate(x);
        c0 + d * (c1 + d * (c2 + d * c3))
    }

    /// dy/dx at x.
    pub fn derivative(&self, x: f64) -> f64 {
        let (d, [_, c1, c2, c3]) = self.locate(x);
        c1 + d * (2.0 * c2 + d * 3.0 * c3)
    }

    /// Every x at which the curve equals `y`, in ascending order. A level piece gives both its ends.
    pub fn inverse(&self, y: f64) -> Vec<f64> {
        crossings(|x| self.value(x), &self.x, y)
    }

    fn locate(&self, x: f64) -> (f64, [f64; 4]) {
        let i = self.x.partition_point(|&knot| knot <= x).clamp(1, self.x.len() - 1) - 1;
        (x - self.x[i], self.cubic(i))
    }

    fn cubic(&self, i: usize) -> [f64; 4] {
        let width = self.x[i + 1] - self.x[i];
        let (chord, left, right) = ((self.y[i + 1] - self.y[i]) / width, self.slopes[i], self.slopes[i + 1]);
        [self.y[i], left, (3.0 * chord - 2.0 * left - right) / width, (left + right - 2.0 * chord) / (width * width)]
    }
}

/// A weighted harmonic mean of the two chords, and zero at a peak or trough.
fn inner_slope((left_width, left): (f64, f64), (right_width, right): (f64, f64)) -> f64 {
    if left * right <= 0.0 {
        return 0.0;
    }
    let (a, b) = (2.0 * right_width + left_width, right_width + 2.0 * left_width);
    (a + b) / (a / left + b / right)
}

/// The slope of the parabola through three points, limited so that the end piece stays monotone.
fn end_slope((width, chord): (f64, f64), (next_width, next): (f64, f64)) -> f64 {
    let slope = ((2.0 * width + next_width) * chord - width * next) / (width + next_width);
    if slope * chord <= 0.0 { 0.0 } else { slope.abs().min(3.0 * chord.abs()).copysign(chord) }
}
