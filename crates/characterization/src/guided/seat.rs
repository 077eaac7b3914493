//! The way from a shut point to the first open one, of which a table says nothing.

use valvefit_fitting::Polynomial;

use super::Outline;
use crate::bands::continuations;
use crate::segments::Segment;
use crate::suspects::through;
use crate::{Error, ModelKind};

/// A likely value this near to the straight line, as a share of it, is not worth a term.
const AS_GOOD_AS_STRAIGHT: f64 = 0.04;
/// The slope at either end is at least this share of the straight line's, so that it survives rounding.
const LEAST_SLOPE: f64 = 0.02;
/// Halfway, no rising parabola is under a quarter of its end. Well below that it takes a cubic.
const LOWEST_FOR_A_PARABOLA: f64 = 0.22;
/// Under this share of its end, the straight line would be half as high again as the likely value.
const LOWEST_FOR_A_LINE: f64 = 1.0 / 3.0;
/// A smooth formula may be this share from the likely value.
const SMOOTH_LEEWAY: f64 = 0.05;

/// A gap with a shut point at one end.
pub(super) struct Seat {
    range: (f64, f64),
    opens_forwards: bool,
    /// The likely value halfway, as a share of the value at the open end.
    likely: f64,
    open_value: f64,
}

impl Seat {
    /// The seat in the gap that starts at the point `start`.
    ///
    /// On real tables PCHIP runs high there, and laws of the first open points run low, so the likely value is halfway
    /// between them. A valve that opens more steeply than it goes on is held up to PCHIP or the straight line.
    pub fn new(outline: &Outline, start: usize) -> Self {
        let (gap, opens_forwards) = (&outline.gaps[start], outline.y[start] == 0.0);
        let open = outline.open_beyond(start);
        let ((width, open_value), (reach, furthest)) = (open[0], open[open.len() - 1]);
        let pchip = gap.pchip(0.5);
        let power_law = open.first_chunk().filter(|[first, second]| second.1 > first.1);
        let power_law = power_law.map(|&two| continuations(two, 0.5 * width)[0]);
        let square_law = open.first_chunk().map(|&three| root_parabola(three, 0.5 * width).min(open_value));
        let laws = 0.5 * (power_law.unwrap_or(pchip) + square_law.unwrap_or(pchip));
        let is_steep = open_value / width >= furthest / reach;
        let least = if is_steep { gap.bounds(0.5).0 } else { 0.0 };
        let likely = (0.5 * (pchip + laws)).max(least);
        let range = (outline.x[start], outline.x[start + 1]);
        Self { range, opens_forwards, likely: likely / open_value, open_value }
    }

    /// Whether a formula that was fitted across the seat has about the likely value in it.
    pub fn admits(&self, smooth: &Segment) -> bool {
        let halfway = smooth.value(0.5 * (self.range.0 + self.range.1)) / self.open_value;
        (halfway / self.likely - 1.0).abs() <= SMOOTH_LEEWAY
    }

    /// The lowest degree at which a polynomial rises from zero through the likely value.
    pub fn degree(&self) -> usize {
        match self.likely {
            likely if (2.0 * likely - 1.0).abs() <= AS_GOOD_AS_STRAIGHT => 1,
            likely if likely >= LOWEST_FOR_A_PARABOLA => 2,
            _ => 3,
        }
    }

    /// The lowest degree that it may be cut down to, to save terms.
    pub fn least_degree(&self) -> usize {
        if self.likely >= LOWEST_FOR_A_LINE { 1 } else { 2 }
    }

    /// That polynomial up to the value `end`, or the nearest to it of `top_degree`.
    /// With u the share of the way, it is end·(slope·u + (1 − slope)·uⁿ).
    pub fn segment(&self, end: f64, top_degree: usize) -> Result<Segment, Error> {
        let power = self.degree().min(top_degree);
        let halfway = 0.5_f64.powi(power as i32);
        let slope = if power == 1 { 1.0 } else { (self.likely - halfway) / (0.5 - halfway) };
        let slope = slope.clamp(LEAST_SLOPE, 2.0 - LEAST_SLOPE);
        let sign: f64 = if self.opens_forwards { 1.0 } else { -1.0 };
        let term = |(k, of_power): (usize, &f64)| {
            let of_line = POWERS[0].get(k).unwrap_or(&0.0);
            end * sign.powi(k as i32) * (slope * of_line + (1.0 - slope) * of_power)
        };
        let coefficients: Vec<f64> = POWERS[power - 1].iter().enumerate().map(term).collect();
        let ends = if self.opens_forwards { (0.0, end) } else { (end, 0.0) };
        Ok(Segment {
            kind: ModelKind::Polynomial,
            ends,
            polynomial: Polynomial::from_chebyshev(self.range, &coefficients)?,
        })
    }
}

/// u, u² and u³ in Chebyshev polynomials, for u from 0 to 1.
const POWERS: [&[f64]; 3] = [&[0.5, 0.5], &[0.375, 0.5, 0.125], &[0.3125, 0.46875, 0.1875, 0.03125]];

/// The curve through three points whose root is a parabola.
fn root_parabola(points: [(f64, f64); 3], at: f64) -> f64 {
    through(&points.map(|point| (point.0, point.1.sqrt())), at).max(0.0).powi(2)
}
