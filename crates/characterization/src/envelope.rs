//! What a table allows between its points.
//!
//! Three curves go through the table: straight lines, PCHIP, and PCHIP of the logarithm. Any of them
//! is a fair reading of it. The error between points is how far a model goes outside all three,
//! relative to the nearest.

use valvefit_fitting::Pchip;

use crate::Error;

/// Each interval is cut into this many steps, and judged at the nine openings inside it.
const STEPS: u8 = 10;

/// The stretch between two neighbouring points.
#[derive(Clone)]
pub(crate) struct Gap {
    start: f64,
    width: f64,
    /// The values at its two ends.
    ends: (f64, f64),
    cubic: [f64; 4],
    /// `None` if an end is zero. A table does not say where in such a gap the valve starts to pass flow.
    log_cubic: Option<[f64; 4]>,
}

pub(crate) fn cubic_at([c0, c1, c2, c3]: [f64; 4], distance: f64) -> f64 {
    c0 + distance * (c1 + distance * (c2 + distance * c3))
}

/// The gaps of a table whose openings increase strictly.
pub(crate) fn gaps(x: &[f64], y: &[f64]) -> Result<Vec<Gap>, Error> {
    let (open, logs): (Vec<f64>, Vec<f64>) =
        x.iter().zip(y).filter(|(_, y)| **y > 0.0).map(|(&x, y)| (x, y.ln())).unzip();
    let logarithmic = if open.len() > 1 { Some(Pchip::new(&open, &logs)?) } else { None };
    let mut log_pieces = logarithmic.iter().flat_map(Pchip::pieces);
    let gap = |(i, (start, cubic)): (usize, (f64, [f64; 4]))| {
        let is_open = y[i] > 0.0 && y[i + 1] > 0.0;
        let log_piece = is_open.then(|| log_pieces.find(|piece| piece.0 == start)).flatten();
        Gap { start, width: x[i + 1] - start, ends: (y[i], y[i + 1]), cubic, log_cubic: log_piece.map(|piece| piece.1) }
    };
    Ok(Pchip::new(x, y)?.pieces().enumerate().map(gap).collect())
}

impl Gap {
    pub fn width(&self) -> f64 {
        self.width
    }

    /// Whether the valve passes flow at both ends.
    pub fn is_open(&self) -> bool {
        self.log_cubic.is_some()
    }

    /// The opening at a share of the way across.
    pub fn opening(&self, share: f64) -> f64 {
        self.start + share * self.width
    }

    /// The lower and the higher of the straight line and PCHIP.
    fn plain_bounds(&self, share: f64) -> (f64, f64) {
        let line = self.ends.0 + share * (self.ends.1 - self.ends.0);
        let cubic = cubic_at(self.cubic, share * self.width);
        (line.min(cubic), line.max(cubic))
    }

    /// The lowest and the highest of the curves.
    fn bounds(&self, share: f64) -> (f64, f64) {
        let (low, high) = self.plain_bounds(share);
        let third = self.log_cubic.map_or(low, |cubic| cubic_at(cubic, share * self.width).exp());
        (low.min(third), high.max(third))
    }

    /// The value nearest to `value` whose error is at most `leeway`.
    pub fn nearest_allowed(&self, share: f64, value: f64, leeway: f64) -> f64 {
        let within = |(low, high): (f64, f64)| value.max(low * (1.0 - leeway)).min(high * (1.0 + leeway));
        if within(self.plain_bounds(share)) == value { value } else { within(self.bounds(share)) }
    }
}

fn outside(value: f64, (low, high): (f64, f64)) -> f64 {
    if value > high { value / high - 1.0 } else { 1.0 - value.min(low) / low }
}

/// A model's largest error between points and its opening, or `None` if that is nowhere above `floor`.
pub(crate) fn worst_between(gaps: &[Gap], floor: f64, model: impl Fn(f64) -> f64) -> Option<(f64, f64)> {
    let (mut worst, mut place) = (floor, None);
    for gap in gaps.iter().filter(|gap| gap.is_open()) {
        for share in (1..STEPS).map(|step| f64::from(step) / f64::from(STEPS)) {
            let (opening, (low, high)) = (gap.opening(share), gap.plain_bounds(share));
            let value = model(opening);
            // The third curve costs the most, and can only lessen the error.
            if value > high * (1.0 + worst) || value < low * (1.0 - worst) {
                let error = outside(value, gap.bounds(share));
                if error > worst {
                    (worst, place) = (error, Some(opening));
                }
            }
        }
    }
    place.map(|opening| (worst, opening))
}
