use serde::{Deserialize, Serialize};

use crate::lanes::Extended;
use crate::series::{Interval, Series};
use crate::{Error, MAX_TERMS, crossings};

/// A polynomial in x that carries the interval it was fitted on.
///
/// It is stored as a Chebyshev series over that interval, which keeps its digits at any degree.
/// A polynomial through the origin is x times such a series.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Polynomial {
    pub(crate) interval: Interval,
    pub(crate) through_origin: bool,
    pub(crate) series: Series,
}

impl Polynomial {
    /// Σ coefficients\[k\]·Tₖ(t), where t runs from −1 to 1 over `interval`.
    pub fn from_chebyshev(interval: (f64, f64), coefficients: &[f64]) -> Result<Self, Error> {
        Stored { interval, through_origin: false, chebyshev: coefficients.to_vec() }.try_into()
    }

    /// The lowest and highest x of the data.
    #[inline]
    pub fn interval(&self) -> (f64, f64) {
        (self.interval.low, self.interval.high)
    }

    /// The coefficients that [`Polynomial::from_chebyshev`] takes; `None` if it passes through the origin.
    pub fn chebyshev(&self) -> Option<&[f64]> {
        (!self.through_origin).then(|| self.series.coefficients())
    }

    /// The highest power of x.
    #[inline]
    pub fn degree(&self) -> usize {
        self.series.coefficients().len() - 1 + usize::from(self.through_origin)
    }

    /// Whether the value at x = 0 is held at exactly zero.
    pub fn is_through_origin(&self) -> bool {
        self.through_origin
    }

    /// The value at x. Outside the interval this extrapolates.
    #[inline]
    pub fn value(&self, x: f64) -> f64 {
        self.values([x])[0]
    }

    /// The values at several x, in much less time than one by one.
    #[inline]
    pub fn values<const N: usize>(&self, x: [f64; N]) -> [f64; N] {
        let (centre, scale) = (self.interval.centre(), self.interval.scale());
        let values = self.series.values(x.map(|x| (x - centre) * scale));
        if self.through_origin { std::array::from_fn(|i| x[i] * values[i]) } else { values }
    }

    /// dy/dx at x.
    pub fn derivative(&self, x: f64) -> f64 {
        let t = self.interval.t(x);
        let slope = self.series.derivative().value(t) * self.interval.scale();
        if self.through_origin { self.series.value(t) + x * slope } else { slope }
    }

    /// The ends of the interval and every peak and trough between them, in ascending order.
    pub fn breaks(&self) -> Vec<f64> {
        let mut breaks = vec![self.interval.low];
        self.whole().derivative().sign_changes(false, &mut |t| breaks.push(self.interval.x(t)));
        breaks.push(self.interval.high);
        breaks
    }

    /// Every x in the interval at which the polynomial equals `y`, in ascending order.
    pub fn inverse(&self, y: f64) -> Vec<f64> {
        crossings(|x| self.value(x), &self.breaks(), y)
    }

    /// The coefficients of x⁰, x¹, …, converted in extended precision.
    ///
    /// At high degree they cancel heavily; [`Polynomial::rounded`] gives a form that is safe to print.
    pub fn coefficients(&self) -> Vec<f64> {
        let slope = Extended::from(self.interval.scale());
        let powers = self.series.powers(slope * Extended::from(-self.interval.centre()), slope);
        let powers = powers[..self.series.coefficients().len()].iter().map(|power| power.round());
        self.through_origin.then_some(0.0).into_iter().chain(powers).collect()
    }

    /// How far the polynomial has risen from its value at one end of the interval, as a polynomial
    /// through the origin in the distance from that end.
    #[must_use]
    pub fn rise_from(&self, high_end: bool) -> Self {
        let whole = if high_end { self.whole().mirrored() } else { self.whole() };
        let interval = Interval { low: 0.0, high: self.interval.high - self.interval.low };
        Self { interval, through_origin: true, series: whole.over_one_plus_t().scaled(interval.scale()) }
    }

    /// The series with the factor x multiplied in.
    pub(crate) fn whole(&self) -> Series {
        let mut series = self.series;
        if self.through_origin {
            series.multiply(self.interval.centre(), self.interval.reach());
        }
        series
    }
}

#[derive(Serialize, Deserialize)]
struct Stored {
    interval: (f64, f64),
    through_origin: bool,
    chebyshev: Vec<f64>,
}

impl From<Polynomial> for Stored {
    fn from(polynomial: Polynomial) -> Self {
        Self {
            interval: polynomial.interval(),
            through_origin: polynomial.through_origin,
            chebyshev: polynomial.series.coefficients().to_vec(),
        }
    }
}

impl TryFrom<Stored> for Polynomial {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let Stored { interval: (low, high), through_origin, chebyshev } = stored;
        let sized = (1..=MAX_TERMS - usize::from(through_origin)).contains(&chebyshev.len());
        if !sized || low > high || !chebyshev.iter().chain(&[low, high]).all(|number| number.is_finite()) {
            return Err(Error::Malformed);
        }
        Ok(Self { interval: Interval { low, high }, through_origin, series: Series::new(&chebyshev) })
    }
}
