//! Values that a least-squares fit has to stay between.

use crate::band_scan::{BandScan, padded};
use crate::series::{Interval, Series};
use crate::{Band, take_logarithms};

/// A fit is brought back inside a limit by this share of its width, so that rounding cannot put it out again.
const CLEARANCE: f64 = 1e-4;

/// The least and the greatest values that a polynomial over some interval may have, at some x inside it.
#[derive(Debug, Clone, PartialEq)]
pub struct Limits {
    /// These rows are padded to whole vectors.
    t: Vec<f64>,
    /// The reciprocals of the lower and the upper edges, or their logarithms.
    edges: [Vec<f64>; 2],
    is_exponential: bool,
}

impl Limits {
    /// The polynomial is to pass through these bands.
    pub fn on_values(interval: (f64, f64), bands: &[Band]) -> Self {
        let mut limits = Self::new(interval, bands, false);
        limits.edges.iter_mut().flatten().for_each(|edge| *edge = edge.recip());
        limits
    }

    /// Its exponential is to pass through them.
    pub fn on_exponential(interval: (f64, f64), bands: &[Band]) -> Self {
        let mut limits = Self::new(interval, bands, true);
        limits.edges.iter_mut().for_each(|edges| take_logarithms(edges));
        limits
    }

    fn new((low, high): (f64, f64), bands: &[Band], is_exponential: bool) -> Self {
        let interval = Interval { low, high };
        let edges = [padded(bands.iter().map(|band| band.low)), padded(bands.iter().map(|band| band.high))];
        Self { t: padded(bands.iter().map(|band| interval.t(band.x))), edges, is_exponential }
    }

    /// The t at which a series is furthest outside, and how far too high it is there. `None` if it is nowhere outside.
    pub(crate) fn furthest_outside(&self, series: &Series) -> Option<(f64, f64)> {
        let Self { t, edges, is_exponential } = self;
        let (coefficients, is_exponential) = (series.coefficients(), *is_exponential);
        let scan = BandScan { coefficients, exponent: 0.0, t, factors: None, edges, is_exponential, floor: 0.0 };
        let (place, is_too_high) = scan.furthest()?;
        let [low, high] = edges.each_ref().map(|row| if is_exponential { row[place] } else { row[place].recip() });
        let clearance = CLEARANCE * (high - low);
        let goal = if is_too_high { high - clearance } else { low + clearance };
        Some((t[place], series.value(t[place]) - goal))
    }
}
