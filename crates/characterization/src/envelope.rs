//! What a table allows between its points.
//!
//! Three curves go through the table: straight lines, PCHIP, and PCHIP of the logarithm. Any of them
//! is a fair reading of it. The error between points is how far a model goes outside all three,
//! relative to the nearest.

use valvefit_fitting::{Pchip, take_logarithms};

use crate::Error;
use crate::number::Few;

/// Where in each interval a model is judged.
pub(crate) const SHARES: [f64; 9] = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];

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
    let gap = |(i, (start, cubic)): (usize, (f64, [f64; 4]))| Gap {
        start,
        width: x[i + 1] - start,
        ends: (y[i], y[i + 1]),
        cubic,
        log_cubic: None,
    };
    let mut gaps = Vec::with_capacity(x.len());
    gaps.extend(Pchip::pieces_through(x, y)?.enumerate().map(gap));
    let (mut open, mut logs) = (Few::from_slice(x), Few::from_slice(y));
    if y.contains(&0.0) {
        (open, logs) = x.iter().zip(y).filter(|(_, y)| **y > 0.0).map(|(&x, &y)| (x, y)).unzip();
    }
    if open.len() > 1 {
        take_logarithms(&mut logs);
        // A piece starts at each open point but the last, and may pass over shut ones.
        let from_open_points = gaps.iter_mut().filter(|gap| gap.ends.0 > 0.0);
        for (gap, (_, cubic)) in from_open_points.zip(Pchip::pieces_through(&open, &logs)?) {
            gap.log_cubic = (gap.ends.1 > 0.0).then_some(cubic);
        }
    }
    Ok(gaps)
}

impl Gap {
    pub fn width(&self) -> f64 {
        self.width
    }

    pub fn ends(&self) -> (f64, f64) {
        self.ends
    }

    /// Whether the valve passes flow at both ends.
    pub fn is_open(&self) -> bool {
        self.log_cubic.is_some()
    }

    /// The opening at a share of the way across.
    pub fn opening(&self, share: f64) -> f64 {
        self.start + share * self.width
    }

    pub fn pchip(&self, share: f64) -> f64 {
        cubic_at(self.cubic, share * self.width)
    }

    /// The lower and the higher of the straight line and PCHIP.
    pub fn plain_bounds(&self, share: f64) -> (f64, f64) {
        let line = self.ends.0 + share * (self.ends.1 - self.ends.0);
        let cubic = self.pchip(share);
        if line < cubic { (line, cubic) } else { (cubic, line) }
    }

    /// The logarithm of the third curve, if the gap is open.
    pub fn logarithm(&self, share: f64) -> Option<f64> {
        self.log_cubic.map(|cubic| cubic_at(cubic, share * self.width))
    }

    /// The lowest and the highest of the curves.
    pub fn bounds(&self, share: f64) -> (f64, f64) {
        let (low, high) = self.plain_bounds(share);
        let third = self.logarithm(share).map_or(low, f64::exp);
        (low.min(third), high.max(third))
    }
}

fn outside(value: f64, (low, high): (f64, f64)) -> f64 {
    if value > high { value / high - 1.0 } else { 1.0 - value.min(low) / low }
}

/// What has a value at every opening, and may find several faster than one by one.
pub(crate) trait Evaluate {
    fn at_each<const N: usize>(&self, openings: [f64; N]) -> [f64; N];
}

impl<F: Fn(f64) -> f64> Evaluate for F {
    fn at_each<const N: usize>(&self, openings: [f64; N]) -> [f64; N] {
        openings.map(self)
    }
}

/// A model's largest error between points and its opening, or `None` if that is nowhere above `floor`.
pub(crate) fn worst_between(gaps: &[Gap], floor: f64, model: &impl Evaluate) -> Option<(f64, f64)> {
    let (mut worst, mut place) = (floor, None);
    for gap in gaps.iter().filter(|gap| gap.is_open()) {
        let (values, bounds) =
            (model.at_each(SHARES.map(|own| gap.opening(own))), SHARES.map(|own| gap.plain_bounds(own)));
        // The third curve costs the most, and can only lessen the error.
        let may_exceed = |i: usize, worst: f64| {
            (values[i] > bounds[i].1 * (1.0 + worst)) | (values[i] < bounds[i].0 * (1.0 - worst))
        };
        if !(0..SHARES.len()).fold(false, |any, i| any | may_exceed(i, worst)) {
            continue;
        }
        for (i, share) in SHARES.into_iter().enumerate() {
            let error = if may_exceed(i, worst) { outside(values[i], gap.bounds(share)) } else { 0.0 };
            if error > worst {
                (worst, place) = (error, Some(gap.opening(share)));
            }
        }
    }
    place.map(|opening| (worst, opening))
}
