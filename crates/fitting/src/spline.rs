use crate::pchip::{Chord, Few, pieces_by};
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
        Pchip::with_slopes(x, y, limited_slopes).map(Self)
    }

    /// What [`Spline::new`] and then [`Spline::pieces`] give, without a copy of the points.
    #[inline]
    pub fn pieces_through(x: &[f64], y: &[f64]) -> Result<impl Iterator<Item = (f64, [f64; 4])>, Error> {
        pieces_by(x, y, limited_slopes)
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

fn limited_slopes(chords: &[Chord], slopes: &mut [f64]) {
    not_a_knot_slopes(chords, slopes);
    for (i, slope) in slopes.iter_mut().enumerate() {
        let (left, right) = (chords[i.saturating_sub(1)].1, chords[i.min(chords.len() - 1)].1);
        let keeps_direction = left * right > 0.0 && *slope * left > 0.0;
        let limit = STEEPEST * left.abs().min(right.abs());
        *slope = if keeps_direction { slope.abs().min(limit).copysign(left) } else { 0.0 };
    }
}

/// Two points give a line, and three a parabola.
fn not_a_knot_slopes(chords: &[Chord], slopes: &mut [f64]) {
    match *chords {
        [(_, chord)] => return slopes.fill(chord),
        [(left_width, left), (right_width, right)] => {
            let bend = (right - left) / (left_width + right_width);
            return slopes.copy_from_slice(&[
                left - bend * left_width,
                left + bend * left_width,
                right + bend * right_width,
            ]);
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
    let (couplings, mut slope, mut coupling) = (&mut Few::from_elem(0.0, last + 1)[..], 0.0, 0.0);
    for (i, [before, own, after, sum]) in (0..=last).map(row).enumerate() {
        let pivot = own - before * coupling;
        (slope, coupling) = ((sum - before * slope) / pivot, after / pivot);
        (slopes[i], couplings[i]) = (slope, coupling);
    }
    for i in (0..last).rev() {
        slopes[i] -= couplings[i] * slopes[i + 1];
    }
}

/// The first row: the first two pieces are one cubic.
fn end_row((width, chord): Chord, (next_width, next): Chord) -> [f64; 4] {
    let both = width + next_width;
    [0.0, next_width, both, ((width + 2.0 * both) * next_width * chord + width * width * next) / both]
}
