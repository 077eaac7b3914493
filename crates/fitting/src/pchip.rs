use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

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

/// One for each point or gap. Those of a usual table need no allocation.
pub(crate) type Few<T> = SmallVec<[T; 16]>;

/// The width and the slope of a gap.
pub(crate) type Chord = (f64, f64);

/// A piece's first x, and its coefficients in ascending powers of the distance from there.
pub(crate) type Piece = (f64, [f64; 4]);

/// Gives the slopes at some points, from their chords.
pub(crate) type SlopeRule = fn(&[Chord], &mut [f64]);

/// The chords of two or more points whose x increases strictly, and the slopes at those points.
fn chords_and_slopes(x: &[f64], y: &[f64], rule: SlopeRule) -> Result<(Few<Chord>, Few<f64>), Error> {
    let samples = Samples::new(x, y);
    samples.check_lengths()?;
    samples.check_values()?;
    if x.len() < 2 {
        return Err(Error::TooFewPoints { degree: 1, needed: 2, found: x.len() });
    }
    if let Some(before) = x.windows(2).position(|pair| pair[1] <= pair[0]) {
        return Err(Error::NotIncreasing { index: before + 1 });
    }
    let (mut chords, mut slopes) = (Few::from_elem((0.0, 0.0), x.len() - 1), Few::from_elem(0.0, x.len()));
    for (own, (x, y)) in chords.iter_mut().zip(x.windows(2).zip(y.windows(2))) {
        *own = chord(x, y);
    }
    rule(&chords, &mut slopes);
    if slopes.iter().all(|slope| slope.is_finite()) { Ok((chords, slopes)) } else { Err(Error::OutOfScale) }
}

/// Of the first two points.
#[inline]
fn chord(x: &[f64], y: &[f64]) -> Chord {
    (x[1] - x[0], (y[1] - y[0]) / (x[1] - x[0]))
}

/// The cubic over a gap that starts at this value, and has these slopes at its ends.
#[inline]
fn hermite(start: f64, (width, chord): Chord, left: f64, right: f64) -> [f64; 4] {
    [start, left, (3.0 * chord - 2.0 * left - right) / width, (left + right - 2.0 * chord) / (width * width)]
}

#[inline]
pub(crate) fn pieces_by(x: &[f64], y: &[f64], rule: SlopeRule) -> Result<impl Iterator<Item = Piece>, Error> {
    let (chords, slopes) = chords_and_slopes(x, y, rule)?;
    Ok((0..chords.len()).map(move |i| (x[i], hermite(y[i], chords[i], slopes[i], slopes[i + 1]))))
}

impl Pchip {
    /// Interpolates two or more points whose x increases strictly.
    pub fn new(x: &[f64], y: &[f64]) -> Result<Self, Error> {
        Self::with_slopes(x, y, harmonic_slopes)
    }

    /// What [`Pchip::new`] and then [`Pchip::pieces`] give, without a copy of the points.
    #[inline]
    pub fn pieces_through(x: &[f64], y: &[f64]) -> Result<impl Iterator<Item = (f64, [f64; 4])>, Error> {
        pieces_by(x, y, harmonic_slopes)
    }

    pub(crate) fn with_slopes(x: &[f64], y: &[f64], rule: SlopeRule) -> Result<Self, Error> {
        Ok(Self { slopes: chords_and_slopes(x, y, rule)?.1.into_vec(), x: x.to_vec(), y: y.to_vec() })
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
        hermite(self.y[i], chord(&self.x[i..], &self.y[i..]), self.slopes[i], self.slopes[i + 1])
    }
}

fn harmonic_slopes(chords: &[Chord], slopes: &mut [f64]) {
    let (&[first, second, ..], &[.., last_but_one, last]) = (chords, chords) else {
        return slopes.fill(chords[0].1);
    };
    for (slope, pair) in slopes[1..].iter_mut().zip(chords.windows(2)) {
        *slope = inner_slope(pair[0], pair[1]);
    }
    (slopes[0], slopes[chords.len()]) = (end_slope(first, second), end_slope(last, last_but_one));
}

/// A weighted harmonic mean of the two chords, and zero at a peak or trough.
fn inner_slope((left_width, left): Chord, (right_width, right): Chord) -> f64 {
    if left * right <= 0.0 {
        return 0.0;
    }
    let (a, b) = (2.0 * right_width + left_width, right_width + 2.0 * left_width);
    (a + b) / (a / left + b / right)
}

/// The slope of the parabola through three points, limited so that the end piece stays monotone.
fn end_slope((width, chord): Chord, (next_width, next): Chord) -> f64 {
    let slope = ((2.0 * width + next_width) * chord - width * next) / (width + next_width);
    if slope * chord <= 0.0 { 0.0 } else { slope.abs().min(3.0 * chord.abs()).copysign(chord) }
}
