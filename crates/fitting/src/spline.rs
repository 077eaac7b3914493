use crate::{Error, Pchip};

/// A cubic piece stays monotone while neither end slope is above this multiple of its chord's (Fritsch and Carlson).
const STEEPEST: f64 = 3.0;

/// The not-a-knot cubic spline through given points, with its slopes limited so that it is
/// monotone between each two of them (Hyman's filter).
///
/// On smooth data it is more accurate than [`Pchip`]. Beside a kink it bends more.
#[derive(Debug, Clone, PartialEq)]
pub struct Spline(Pchip);

impl Spline {
    /// Interpolates two or more points whose x increases strictly.
    pub fn new(x: &[f64], y: &[f64]) -> Result<Self, Error> {
        Pchip::with_slopes(x, y, |chords| {
            let mut slopes = not_a_knot_slopes(chords);
            for (i, slope) in slopes.iter_mut().enumerate() {
                let (left, right) = (chords[i.saturating_sub(1)].1, chords[i.min(chords.len() - 1)].1);
                let keeps_direction = left * right > 0.0 && *slope * left > 0.0;
                let limit = STEEPEST * left.abs().min(right.abs());
                *slope = if keeps_direction { slope.abs().min(limit).copysign(left) } else { 0.0 };
            }
            slopes
        })
        .map(Self)
    }

    /// The value at x. Outside the points this extends the end piece.
    pub fn value(&self, x: f64) -> f64 {
        self.0.value(x)
    }

    /// Each piece's first x, and its coefficients in ascending powers of the distance from there.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = (f64, [f64; 4])> {
        self.0.pieces()
    }
}

/// `chords` are the width and slope of each interval. Two points give a line, and three a parabola.
fn not_a_knot_slopes(chords: &[(f64, f64)]) -> Vec<f64> {
    match *chords {
        [(_, chord)] => return vec![chord; 2],
        [(left_width, left), (right_width, right)] => {
            let bend = (right - left) / (left_width + right_width);
            return vec![left - bend * left_width, left + bend * left_width, right + bend * right_width];
        }
        _ => {}
    }
    let last = chords.len();
    // A row of the tridiagonal system: the factors of the slopes before, at and after a point, and their sum.
    let row = |i: usize| match i {
        0 => end_row(chords[0], chords[1]),
        _ if i == last => {
            let [_, own, inner, sum] = end_row(chords[last - 1], chords[last - 2]);
            [inner, own, 0.0, sum]
        }
        _ => {
            let ((left_width, left), (right_width, right)) = (chords[i - 1], chords[i]);
            [right_width, 2.0 * (left_width + right_width), left_width, 3.0 * (right_width * left + left_width * right)]
        }
    };
    let (mut slopes, mut couplings) = (Vec::with_capacity(last + 1), Vec::with_capacity(last + 1));
    let (mut slope, mut coupling) = (0.0, 0.0);
    for [before, own, after, sum] in (0..=last).map(row) {
        let pivot = own - before * coupling;
        (slope, coupling) = ((sum - before * slope) / pivot, after / pivot);
        slopes.push(slope);
        couplings.push(coupling);
    }
    for i in (0..last).rev() {
        slopes[i] -= couplings[i] * slopes[i + 1];
    }
    slopes
}

/// The first row: the first two pieces are one cubic.
fn end_row((width, chord): (f64, f64), (next_width, next): (f64, f64)) -> [f64; 4] {
    let both = width + next_width;
    [0.0, next_width, both, ((width + 2.0 * both) * next_width * chord + width * width * next) / both]
}
