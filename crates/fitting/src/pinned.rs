//! Least squares among the polynomials that meet both ends of a curve exactly.
//!
//! Each of them is the chord between the ends plus a bow (1 − t²)·q(t). Taking the chord from the
//! data and dividing by 1 − t² leaves an ordinary weighted problem for q, of two degrees less.

use crate::series::{Interval, Series};
use crate::{Error, Expansion, Limits, MAX_DEGREE, Monotone, Polynomial, Samples};

/// The problem of fitting a polynomial that passes through the first and the last point.
///
/// ```
/// use valvefit_fitting::{Kernel, Pinned, Samples};
///
/// let pinned = Pinned::new(Samples::new(&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.1, 3.9, 9.0]))?;
/// let mut kernel = Kernel::new();
/// kernel.expand(&[pinned.bow()], |_| 0);
/// let parabola = pinned.polynomial(&kernel.expansion(0)?)?;
/// assert!((parabola.value(3.0) - 9.0).abs() < 1e-14 && (parabola.value(2.0) - 4.0).abs() < 1e-14);
/// # Ok::<(), valvefit_fitting::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pinned {
    chord: Polynomial,
    /// Three rows of one length: the x, the y and the weights of the bow.
    rows: Vec<f64>,
}

impl Pinned {
    /// Takes two or more points by ascending x. The weights of the first and last do not matter.
    pub fn new(samples: Samples) -> Result<Self, Error> {
        samples.check_lengths()?;
        let ([low, .., high], [first, .., last]) = (samples.x, samples.y) else {
            return Err(Error::TooFewPoints { degree: 1, needed: 2, found: samples.x.len() });
        };
        if let Some(before) = samples.x.windows(2).position(|pair| pair[1] < pair[0]) {
            return Err(Error::NotIncreasing { index: before + 1 });
        }
        let (interval, middle, rise) =
            (Interval { low: *low, high: *high }, 0.5 * (last + first), 0.5 * (last - first));
        let (centre, scale, count) = (interval.centre(), interval.scale(), samples.x.len());
        let room = |x: f64| (x - low) * scale * ((high - x) * scale);
        let bow = |(&x, &y): (&f64, &f64)| {
            let bow = (y - middle - rise * ((x - centre) * scale)) / room(x);
            if room(x) > 0.0 { bow } else { 0.0 }
        };
        let mut rows = Vec::with_capacity(3 * count);
        rows.extend(samples.x);
        rows.extend(samples.x.iter().zip(samples.y).map(bow));
        match samples.weights {
            Some(weights) => rows.extend(samples.x.iter().zip(weights).map(|(&x, weight)| weight * room(x) * room(x))),
            None => rows.extend(samples.x.iter().map(|&x| room(x) * room(x))),
        }
        Ok(Self { chord: Polynomial { interval, through_origin: false, series: Series::new(&[middle, rise]) }, rows })
    }

    /// The fit of degree 1: the straight line through the ends.
    pub fn chord(&self) -> Polynomial {
        self.chord
    }

    /// The points to expand, up to two less than the wanted degree. Their weighted residuals are those of the whole fit.
    pub fn bow(&self) -> Samples<'_> {
        let count = self.rows.len() / 3;
        Samples::new(&self.rows[..count], &self.rows[count..2 * count]).weighted(&self.rows[2 * count..])
    }

    /// The least-squares polynomial, from an expansion of [`Pinned::bow`].
    pub fn polynomial(&self, bow: &Expansion) -> Result<Polynomial, Error> {
        if bow.degree() + 2 > MAX_DEGREE {
            return Err(Error::DegreeTooHigh { degree: bow.degree() + 2 });
        }
        let series = self.chord.series.blend(1.0, &bowed(bow.polynomial().series), 1.0);
        Ok(Polynomial { series, ..self.chord })
    }

    /// The same among the polynomials that have the given shape. Its sign is left to the ends.
    pub fn constrained(&self, bow: &Expansion, shape: &Monotone) -> Result<Polynomial, Error> {
        let free = self.polynomial(bow)?;
        if shape.non_negative(false).holds(&free) { Ok(free) } else { self.solve(free, bow, shape, None, |_| false) }
    }

    /// The same for a bow whose free fit lacks the shape. The solver moves away from that fit in steps, each with a greater
    /// sum of squares than the last, and gives up at the first that `is_hopeless`.
    pub fn constrained_unless(
        &self,
        bow: &Expansion,
        shape: &Monotone,
        is_hopeless: impl Fn(&Polynomial) -> bool,
    ) -> Option<Polynomial> {
        self.solve(self.polynomial(bow).ok()?, bow, shape, None, is_hopeless).ok()
    }

    /// The least-squares polynomial among those that have the shape and keep within limits, which lie strictly between the
    /// ends. It is an error if none does.
    pub fn within(&self, bow: &Expansion, shape: &Monotone, limits: &Limits) -> Result<Polynomial, Error> {
        self.solve(self.polynomial(bow)?, bow, shape, Some(limits), |_| false)
    }

    fn solve(
        &self,
        free: Polynomial,
        bow: &Expansion,
        shape: &Monotone,
        limits: Option<&Limits>,
        is_hopeless: impl Fn(&Polynomial) -> bool,
    ) -> Result<Polynomial, Error> {
        let basis = |t: f64| {
            let ([values, slopes], room) = (bow.basis(t), 1.0 - t * t);
            [values.map(|value| room * value), std::array::from_fn(|k| room * slopes[k] - 2.0 * t * values[k])]
        };
        bow.solve_in(free, &shape.non_negative(false), limits, is_hopeless, basis, bowed)
    }
}

/// The series times 1 − t².
fn bowed(mut series: Series) -> Series {
    series.multiply(1.0, 1.0);
    series.multiply(1.0, -1.0);
    series
}
