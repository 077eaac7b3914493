//! Least squares under a shape constraint that holds on the whole interval.
//!
//! In orthonormal coordinates the constrained optimum is the feasible point nearest to the free
//! one. The slope condition is one inequality for every x. The solver finds the x where it is
//! broken worst, adds that inequality, moves to the new optimum, and repeats until none is broken.

use crate::linked::growth_beside_power;
use crate::nearest::{Nearest, Vector};
use crate::series::{Interval, Series};
use crate::{Error, Expansion, Kernel, Limits, MAX_TERMS, Polynomial, Samples};

const MOST_ROUNDS: usize = 4000;

/// Rounding in a value or slope, as a share of the bound on its size.
const ROUNDING: f64 = 1e-13;

/// Which way a monotone curve goes as x grows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// It never falls.
    Rising,
    /// It never rises.
    Falling,
}

impl Direction {
    /// 1 for rising, −1 for falling.
    pub fn sign(self) -> f64 {
        match self {
            Self::Rising => 1.0,
            Self::Falling => -1.0,
        }
    }
}

/// A shape that a polynomial must keep over its interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Monotone {
    direction: Direction,
    non_negative: bool,
    margin: f64,
    /// The shape is that of this multiple of ln x plus the polynomial. Only [`Monotone::holds`] heeds it.
    power: f64,
}

impl Monotone {
    /// Monotone in this direction, of either sign.
    pub fn new(direction: Direction) -> Self {
        Self { direction, non_negative: false, margin: 0.0, power: 0.0 }
    }

    /// Also forbids values below zero.
    #[must_use]
    pub fn non_negative(self, non_negative: bool) -> Self {
        Self { non_negative, ..self }
    }

    /// Where the constraint binds, holds the slope at about `rise` for each half of the interval
    /// instead of at zero. The fit then has a single inverse, and is found in fewer rounds.
    #[must_use]
    pub fn margin(self, rise: f64) -> Self {
        Self { margin: rise, ..self }
    }

    pub(crate) fn beside_power(self, power: f64) -> Self {
        Self { power, ..self }
    }

    /// Whether the polynomial has this shape everywhere on its interval, to within rounding.
    pub fn holds(&self, polynomial: &Polynomial) -> bool {
        match polynomial.through_origin {
            true => self.holds_for(&polynomial.whole(), polynomial.interval),
            false => self.holds_for(&polynomial.series, polynomial.interval),
        }
    }

    fn holds_for(&self, whole: &Series, interval: Interval) -> bool {
        if self.non_negative && whole.value(self.lowest_end()) < -ROUNDING * whole.bound() {
            return false;
        }
        let slope = whole.derivative_times(self.direction.sign());
        let floor = -rounding_of(whole, &slope);
        match self.power {
            0.0 => slope.stays_above(floor),
            power => growth_beside_power(whole, power, interval).scaled(self.direction.sign()).stays_above(floor),
        }
    }

    fn lowest_end(&self) -> f64 {
        -self.direction.sign()
    }
}

/// The size of the rounding errors in the slope of a series.
fn rounding_of(whole: &Series, slope: &Series) -> f64 {
    ROUNDING * (whole.bound() + slope.bound())
}

impl Expansion<'_> {
    /// The least-squares polynomial of this degree among those that have the given shape.
    ///
    /// `samples` are the points that were expanded. They are read only when they leave so wide a
    /// gap that they barely determine the polynomial inside it.
    pub fn constrained(&self, shape: &Monotone, samples: Samples) -> Result<Polynomial, Error> {
        let free = self.polynomial();
        if !self.is_barely_determined() {
            return if shape.holds(&free) { Ok(free) } else { self.solve(free, shape) };
        }
        samples.check_lengths()?;
        let [x, y, weights] = self.steadied(samples);
        let mut kernel = Kernel::new().through_origin(self.through_origin);
        kernel.expand(&[Samples::new(&x, &y).weighted(&weights)], |_| self.degree());
        let steadied = kernel.expansion(0)?;
        steadied.solve(steadied.polynomial(), shape)
    }

    /// Whether a polynomial can be a million times larger between the points than on them.
    /// A monic polynomial of degree k reaches at least 2¹⁻ᵏ somewhere on [−1, 1].
    pub(crate) fn is_barely_determined(&self) -> bool {
        let last = self.terms.len() - 1;
        self.terms[last].norm * (1_u64 << (2 * last)) as f64 <= 1e-12 * self.terms[0].norm
    }

    /// The samples and a faint straight line through the gaps. A monotone polynomial is bounded
    /// there, so the line moves the sum of squares by only 1e-16 of its scale, yet it keeps the
    /// orthogonal polynomials small enough to combine.
    fn steadied(&self, samples: Samples) -> [Vec<f64>; 3] {
        let line = Self { terms: &self.terms[..self.terms.len().min(2)], ..*self }.polynomial();
        let mut weights: Vec<f64> = (0..samples.x.len()).map(|i| samples.weight(i)).collect();
        let least = weights.iter().copied().filter(|&w| w > 0.0).fold(f64::INFINITY, f64::min);
        let (mut x, mut y) = (samples.x.to_vec(), samples.y.to_vec());
        let nodes = 2 * self.terms.len();
        for node in 0..nodes {
            let at = self.interval.x((std::f64::consts::PI * (node as f64 + 0.5) / nodes as f64).cos());
            x.push(at);
            y.push(line.value(at));
            weights.push(1e-16 * least);
        }
        [x, y, weights]
    }

    fn solve(&self, free: Polynomial, shape: &Monotone) -> Result<Polynomial, Error> {
        self.solve_in(free, shape, None, |_| false, |t| self.basis(t), |series| series)
    }

    /// Moves a free optimum to the constrained one. A sum of the orthogonal polynomials changes it
    /// by `lift` of that sum; `basis` gives the value and slope of each such change at t. It is given up
    /// as soon as a polynomial on the way `is_hopeless`.
    pub(crate) fn solve_in(
        &self,
        mut polynomial: Polynomial,
        shape: &Monotone,
        limits: Option<&Limits>,
        is_hopeless: impl Fn(&Polynomial) -> bool,
        basis: impl Fn(f64) -> [Vector; 2],
        lift: impl Fn(Series) -> Series,
    ) -> Result<Polynomial, Error> {
        let mut unit: Vector = [0.0; MAX_TERMS];
        unit.iter_mut().zip(self.terms).for_each(|(unit, term)| *unit = term.norm.sqrt().recip());
        let end = shape.lowest_end();
        let pinned = self.through_origin && self.interval.x(end) == 0.0;
        let mut nearest = Nearest::new(self.terms.len());
        for _ in 0..MOST_ROUNDS {
            let whole = polynomial.whole();
            let slope = whole.derivative_times(shape.direction.sign());
            let rounding = rounding_of(&whole, &slope);
            let margin = if polynomial.degree() == 0 { 0.0 } else { shape.margin.max(100.0 * rounding) };
            let clearance = (0.01 * margin).max(rounding);
            let below_zero = (shape.non_negative && !pinned).then(|| whole.value(end)).filter(|&value| value < 0.0);
            let (row, sign, shortfall) = if let Some(value) = below_zero {
                (basis(end)[0], 1.0, clearance - value)
            } else if let Some((t, excess)) = limits.and_then(|limits| limits.furthest_outside(&whole)) {
                (basis(t)[0], -excess.signum(), excess.abs())
            } else if let Some((t, least)) = slope.dip_below(0.1 * margin) {
                (basis(t)[1], shape.direction.sign(), margin - least)
            } else {
                return Ok(polynomial);
            };
            let normal = std::array::from_fn(|k| sign * row[k] * unit[k]);
            let moved = nearest.require(&normal, shortfall).ok_or_else(|| self.infeasible())?;
            polynomial.series = polynomial.series.blend(1.0, &lift(self.combine(|k| moved[k] * unit[k])), 1.0);
            if is_hopeless(&polynomial) {
                break;
            }
        }
        Err(self.infeasible())
    }
}
