//! The formula whose largest relative error is least.
//!
//! A multiple of each form has that form again. So the least error belongs to the least ratio of the furthest overshoot
//! to the furthest undershoot, which a square root or a logarithm keeps in order. Transformed so, the problem is a
//! linear programme in Chebyshev coefficients. The slope is one more inequality for every x: the one that is broken
//! worst is found exactly, and brought in until none is.

use crate::band_scan::{BandScan, padded};
use crate::linked::growth_beside_power;
use crate::series::{Interval, Series};
use crate::simplex::{Inequality, MOST_UNKNOWNS, Row, Simplex};
use crate::{Error, Link, Linked, MAX_TERMS, Polynomial, take_logarithms};

/// An error that could fall by less than this is taken as least.
const SETTLED: f64 = 1e-7;
/// A fit takes about three exchanges for each term, and one whose slope binds several times as many.
const MOST_EXCHANGES_PER_TERM: usize = 60;
/// Where the slope binds, the formula still rises by this share of its lowest value in half the interval. It then has
/// one inverse, and survives rounding.
const LEAST_RISE: f64 = 2e-4;
/// An exponent is rounded up to this many parts in one, which changes a formula by 0.02 % for each decade of x.
const EXPONENT_PARTS: f64 = 1e4;
/// With many terms a huge exponent can cancel against P. Up to this one, neither factor overflows for x up to 1000, even
/// in a controller's single precision.
const LARGEST_EXPONENT: f64 = 12.0;
/// From x = 0, a smaller exponent makes a step, which no opening can be found on.
const LEAST_EXPONENT_FROM_ZERO: f64 = 0.25;

/// The values at one x that count as no error.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    pub(crate) x: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Band {
    /// From `low` to `high`, both above zero. An error is relative to the nearer of them.
    pub fn new(x: f64, low: f64, high: f64) -> Self {
        Self { x, low, high }
    }
}

/// A form of formula.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Family {
    link: Link,
    from_zero: bool,
}

impl Family {
    /// P(x), P(x)² or exp P(x).
    pub const fn new(link: Link) -> Self {
        Self { link, from_zero: false }
    }

    /// The same with a factor that is zero at x = 0: x·P(x), (x·P(x))² or xᵖ·exp P(x).
    pub const fn from_zero(link: Link) -> Self {
        Self { link, from_zero: true }
    }

    /// Whether it has that factor.
    pub fn is_from_zero(self) -> bool {
        self.from_zero
    }

    fn has_exponent(self) -> bool {
        self.from_zero && self.link == Link::Exponential
    }
}

/// Bands made ready for fits of any form and any number of terms.
///
/// ```
/// use valvefit_fitting::{Band, Family, Link, Minimax};
///
/// let bands = [Band::new(1.0, 1.0, 1.0), Band::new(2.0, 3.0, 3.0)];
/// let (level, error) = Minimax::new((1.0, 2.0), &bands)?.best(Family::new(Link::Plain), 1, 1.0).unwrap();
/// assert!((level.value(1.0) - 1.5).abs() < 1e-12 && (error - 0.5).abs() < 1e-12);
/// # Ok::<(), valvefit_fitting::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Minimax {
    interval: Interval,
    bands: Vec<Band>,
    is_rising: bool,
    /// The bands' largest value, by which they are divided.
    unit: f64,
    /// These rows are padded to whole vectors.
    t: Vec<f64>,
    /// x over the high end of the interval, and its logarithm.
    share: Vec<f64>,
    log_share: Vec<f64>,
    /// For each link, the lower and the upper edges: their reciprocals once transformed, or their logarithms.
    edges: [[Vec<f64>; 2]; 3],
}

impl Minimax {
    /// The bands are at distinct, ascending x inside the interval. The formula is held rising over all of it.
    pub fn new(interval: (f64, f64), bands: &[Band]) -> Result<Self, Error> {
        let interval = Interval { low: interval.0, high: interval.1 };
        if let Some(index) = (1..bands.len()).find(|&i| bands[i].x <= bands[i - 1].x) {
            return Err(Error::NotIncreasing { index });
        }
        let is_usable = |band: &Band| {
            (interval.low..=interval.high).contains(&band.x)
                && band.low > 0.0
                && (band.low..f64::INFINITY).contains(&band.high)
        };
        if !(interval.reach() > 0.0 && interval.reach().is_finite() && bands.iter().all(is_usable)) {
            return Err(Error::OutOfScale);
        }
        let unit = bands.iter().map(|band| band.high).fold(0.0, f64::max);
        let edges =
            [padded(bands.iter().map(|band| band.low / unit)), padded(bands.iter().map(|band| band.high / unit))];
        fn each(numbers: &[f64], transform: impl Fn(f64) -> f64) -> Vec<f64> {
            numbers.iter().map(|&number| transform(number)).collect()
        }
        fn logarithms(numbers: &[f64]) -> Vec<f64> {
            let mut logarithms = numbers.to_vec();
            take_logarithms(&mut logarithms);
            logarithms
        }
        let share = padded(bands.iter().map(|band| band.x / interval.high));
        Ok(Self {
            interval,
            bands: bands.to_vec(),
            is_rising: true,
            unit,
            t: padded(bands.iter().map(|band| interval.t(band.x))),
            log_share: logarithms(&share),
            share,
            edges: [
                edges.each_ref().map(|edge| each(edge, f64::recip)),
                edges.each_ref().map(|edge| each(edge, |value| value.sqrt().recip())),
                edges.each_ref().map(|edge| logarithms(edge)),
            ],
        })
    }

    /// With `false` the formula may turn, and is only held above zero.
    #[must_use]
    pub fn rising(self, is_rising: bool) -> Self {
        Self { is_rising, ..self }
    }

    /// The formula of this form and this many fitted numbers whose largest relative error is least, and that error,
    /// which is below zero if the formula is inside every band.
    ///
    /// `None` if the error is above `limit`, which is soon known; or if the form does not suit the bands.
    pub fn best(&self, family: Family, terms: usize, limit: f64) -> Option<(Linked, f64)> {
        let has_room = terms > usize::from(family.has_exponent()) && terms < self.bands.len();
        let is_above_zero = self.interval.low >= 0.0 && self.bands.first()?.x > 0.0;
        let most_terms = MAX_TERMS - usize::from(family.from_zero && !family.has_exponent());
        if !has_room || terms > most_terms || (family.from_zero && !is_above_zero) {
            return None;
        }
        let programme = Programme { problem: self, family, terms };
        let formula = programme.formula(programme.solve(limit)?.unknowns());
        let (under, over) = self.bands.iter().fold((f64::INFINITY, 0.0_f64), |(under, over), band| {
            let value = formula.value(band.x);
            (under.min(value / band.low), over.max(value / band.high))
        });
        let error = (over - under) / (over + under);
        (under > 0.0 && error <= limit).then(|| (formula.scaled(2.0 / (over + under)), error))
    }
}

/// Its unknowns are the Chebyshev coefficients, the exponent if there is one, and the transformed error.
struct Programme<'a> {
    problem: &'a Minimax,
    family: Family,
    terms: usize,
}

/// T₀, T₁, … at t.
fn chebyshev(t: f64, count: usize) -> Row {
    let mut values = [0.0; MOST_UNKNOWNS];
    (values[0], values[1]) = (1.0, t);
    for k in 2..count {
        values[k] = 2.0 * t * values[k - 1] - values[k - 2];
    }
    values
}

impl Programme<'_> {
    fn coefficients(&self) -> usize {
        self.terms - usize::from(self.family.has_exponent())
    }

    fn edges(&self) -> &[Vec<f64>; 2] {
        &self.problem.edges[self.family.link as usize]
    }

    fn split(&self, unknowns: &[f64]) -> (Series, f64) {
        let exponent = if self.family.has_exponent() { unknowns[self.terms - 1] } else { 0.0 };
        (Series::new(&unknowns[..self.coefficients()]), exponent)
    }

    /// The relative error for which a transformed one stands.
    fn relative(&self, error: f64) -> f64 {
        match self.family.link {
            Link::Plain => error,
            Link::Square => 2.0 * error.min(1.0) / (1.0 + error.min(1.0).powi(2)),
            Link::Exponential => error.tanh(),
        }
    }

    fn solve(&self, limit: f64) -> Option<Simplex> {
        let mut simplex = Simplex::at_vertex(self.alternating())?;
        for _ in 0..MOST_EXCHANGES_PER_TERM * (self.terms + 1) {
            let unknowns = simplex.unknowns();
            if self.relative(unknowns[self.terms]) > limit {
                return None;
            }
            let broken = self.broken_exponent(unknowns).or_else(|| self.broken_band(unknowns));
            let Some(broken) = broken.or_else(|| self.broken_shape(unknowns)) else {
                return Some(simplex);
            };
            simplex.require(&broken)?;
        }
        None
    }

    /// Upper and lower edges by turns, spaced as the extremes of a Chebyshev polynomial are. No formula of this form
    /// can change sign so often, so no multiplier is negative.
    fn alternating(&self) -> impl ExactSizeIterator<Item = Inequality> {
        let spare = (self.problem.bands.len() - self.terms - 1) as f64;
        (0..self.terms + 1).map(move |k| {
            let across = 0.5 - 0.5 * (std::f64::consts::PI * k as f64 / self.terms as f64).cos();
            self.edge(k + (across * spare).round() as usize, k % 2 == 0)
        })
    }

    fn edge(&self, band: usize, is_upper: bool) -> Inequality {
        let (sign, edge) = (if is_upper { 1.0 } else { -1.0 }, self.edges()[usize::from(is_upper)][band]);
        let (factor, limit) = match self.family {
            Family { link: Link::Exponential, .. } => (sign, sign * edge),
            Family { from_zero: true, .. } => (sign * edge * self.problem.share[band], sign),
            _ => (sign * edge, sign),
        };
        let mut row = chebyshev(self.problem.t[band], self.coefficients());
        row.iter_mut().take(self.terms + 1).for_each(|value| *value *= factor);
        if self.family.has_exponent() {
            row[self.terms - 1] = sign * self.problem.log_share[band];
        }
        row[self.terms] = -1.0;
        Inequality { row, limit }
    }

    /// The edge that the formula passes furthest, if that is by more than its error.
    fn broken_band(&self, unknowns: &[f64]) -> Option<Inequality> {
        let (problem, is_exponential) = (self.problem, self.family.link == Link::Exponential);
        let scan = BandScan {
            coefficients: &unknowns[..self.coefficients()],
            exponent: if self.family.has_exponent() { unknowns[self.terms - 1] } else { 0.0 },
            t: &problem.t,
            factors: self.family.from_zero.then_some(if is_exponential { &problem.log_share } else { &problem.share }),
            edges: self.edges(),
            is_exponential,
            floor: unknowns[self.terms] + SETTLED,
        };
        scan.furthest().map(|(band, is_upper)| self.edge(band, is_upper))
    }

    fn broken_exponent(&self, unknowns: &[f64]) -> Option<Inequality> {
        let exponent = self.split(unknowns).1;
        let starts_at_zero = self.family.has_exponent() && self.problem.interval.low == 0.0;
        let least = if starts_at_zero { LEAST_EXPONENT_FROM_ZERO } else { -LARGEST_EXPONENT };
        let (sign, limit) = if exponent < least { (-1.0, -least) } else { (1.0, LARGEST_EXPONENT) };
        let row = || std::array::from_fn(|k| if k == self.terms - 1 { sign } else { 0.0 });
        (sign * exponent > limit + SETTLED).then(|| Inequality { row: row(), limit })
    }

    /// What has to stay above zero for the formula to have its shape. It is linear in the unknowns.
    fn guard(&self, unknowns: &[f64]) -> Option<Series> {
        let (interval, (mut series, exponent)) = (self.problem.interval, self.split(unknowns));
        Some(match (self.problem.is_rising, self.family.link, self.family.from_zero) {
            (true, Link::Exponential, true) => growth_beside_power(&series, exponent, interval),
            (true, _, true) => {
                series.multiply(interval.centre() / interval.high, interval.reach() / interval.high);
                series.derivative()
            }
            (true, _, false) if self.terms == 1 => return None,
            (true, _, false) => series.derivative(),
            (false, Link::Exponential, true) => Series::new(&[exponent]),
            (false, Link::Exponential, false) => return None,
            (false, ..) => series,
        })
    }

    fn broken_shape(&self, unknowns: &[f64]) -> Option<Inequality> {
        let margin = match self.family.link {
            Link::Exponential => LEAST_RISE,
            _ => LEAST_RISE / self.edges()[1].iter().copied().fold(0.0, f64::max),
        };
        let guard = self.guard(unknowns).filter(|guard| !guard.stays_above(0.1 * margin))?;
        let (t, mut row) = (guard.lowest().0, [0.0; MOST_UNKNOWNS]);
        for (k, entry) in row.iter_mut().enumerate().take(self.terms) {
            let alone: Row = std::array::from_fn(|other| f64::from(other == k));
            *entry = -self.guard(&alone)?.value(t);
        }
        Some(Inequality { row, limit: -margin })
    }

    /// The formula in the bands' own units, but for a factor near 1.
    fn formula(&self, unknowns: &[f64]) -> Linked {
        let (Minimax { interval, unit, .. }, (series, exponent)) = (self.problem, self.split(unknowns));
        // A larger exponent only adds to the slope. One that came to nothing keeps its term.
        let exponent = match (exponent * EXPONENT_PARTS - 1e-3).ceil() {
            0.0 if self.family.has_exponent() => 1.0 / EXPONENT_PARTS,
            parts => parts / EXPONENT_PARTS + 0.0,
        };
        let through_origin = self.family.from_zero && !self.family.has_exponent();
        let series = match self.family.from_zero {
            true if through_origin => series.scaled(interval.high.recip()),
            true => series.blend(1.0, &Series::new(&[interval.high.ln()]), -exponent),
            false => series,
        };
        let polynomial = Polynomial { interval: *interval, through_origin, series };
        Linked { link: self.family.link, exponent, polynomial }.scaled(*unit)
    }
}
