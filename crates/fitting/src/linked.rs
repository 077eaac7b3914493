//! A formula that is linear in its coefficients once its value is transformed.

use serde::{Deserialize, Serialize};

use crate::series::{Interval, Series};
use crate::{Allowance, Direction, Monotone, Polynomial, Rounded};

/// How a formula's value follows from its polynomial P.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Link {
    /// P(x)
    Plain,
    /// P(x)²
    Square,
    /// xᵖ·exp P(x), where p may be zero.
    Exponential,
}

/// A polynomial, its square, or its exponential times a power of x.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Linked {
    pub(crate) link: Link,
    pub(crate) exponent: f64,
    pub(crate) polynomial: Polynomial,
}

/// A series with the sign of the slope of p·ln x + S, for x ≥ 0.
pub(crate) fn growth_beside_power(series: &Series, exponent: f64, interval: Interval) -> Series {
    let [centre, reach] = [interval.centre(), interval.reach()].map(|length| length / interval.high);
    let mut growth = series.derivative();
    growth.multiply(centre, reach);
    growth.blend(1.0, &Series::new(&[exponent]), reach)
}

impl Linked {
    /// How its value follows from its polynomial.
    pub fn link(&self) -> Link {
        self.link
    }

    /// The p of xᵖ·exp P(x), if it has such a factor. It is a short decimal.
    pub fn exponent(&self) -> Option<f64> {
        (self.link == Link::Exponential && self.exponent != 0.0).then_some(self.exponent)
    }

    /// P, over the interval of the fit.
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// How many numbers were fitted.
    pub fn terms(&self) -> usize {
        self.polynomial.series.coefficients().len() + usize::from(self.exponent().is_some())
    }

    /// The value at x.
    pub fn value(&self, x: f64) -> f64 {
        let inner = self.polynomial.value(x);
        match self.link {
            Link::Plain => inner,
            Link::Square => inner * inner,
            Link::Exponential => (inner + self.exponent().map_or(0.0, |p| p * x.ln())).exp().min(f64::MAX),
        }
    }

    /// The derivative at x, which has to be above zero if there is an exponent.
    pub fn derivative(&self, x: f64) -> f64 {
        let inner = self.polynomial.derivative(x);
        match self.link {
            Link::Plain => inner,
            Link::Square => 2.0 * self.polynomial.value(x) * inner,
            Link::Exponential => self.value(x) * (inner + self.exponent().map_or(0.0, |p| p / x)),
        }
    }

    /// The ends of the interval and every peak and trough between them, in ascending order.
    pub fn breaks(&self) -> Vec<f64> {
        let Some(exponent) = self.exponent() else { return self.polynomial.breaks() };
        let (interval, mut breaks) = (self.polynomial.interval, vec![self.polynomial.interval.low]);
        growth_beside_power(&self.polynomial.series, exponent, interval)
            .sign_changes(false, &mut |t| breaks.push(interval.x(t)));
        breaks.push(interval.high);
        breaks
    }

    /// P with the fewest digits that keep the formula within `share` of its value and, if it `is_rising`, keep it so.
    pub fn rounded(&self, share: f64, is_rising: bool) -> Rounded {
        let (allowance, shape) = self.rounding(share);
        self.polynomial.rounded(allowance, is_rising.then_some(&shape))
    }

    /// The same in plain powers of x, however many digits that takes; `None` if no number of digits will do.
    pub fn rounded_in_powers(&self, share: f64, is_rising: bool) -> Option<Rounded> {
        let (allowance, shape) = self.rounding(share);
        self.polynomial.rounded_in_powers(allowance, is_rising.then_some(&shape))
    }

    fn rounding(&self, share: f64) -> (Allowance, Monotone) {
        let rising = Monotone::new(Direction::Rising);
        match self.link {
            Link::Plain => (Allowance::Relative(share), rising.non_negative(true)),
            Link::Square => (Allowance::Relative((1.0 + share).sqrt() - 1.0), rising.non_negative(true)),
            Link::Exponential => (Allowance::Absolute(share.ln_1p()), rising.beside_power(self.exponent)),
        }
    }

    /// The same formula times a factor above zero.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        let series = &self.polynomial.series;
        let series = match self.link {
            Link::Plain => series.scaled(factor),
            Link::Square => series.scaled(factor.sqrt()),
            Link::Exponential => series.blend(1.0, &Series::new(&[factor.ln()]), 1.0),
        };
        Self { polynomial: Polynomial { series, ..self.polynomial }, ..self }
    }
}
