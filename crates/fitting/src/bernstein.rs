//! Questions of sign over the whole of [−1, 1].
//!
//! A polynomial lies between its smallest and largest Bernstein coefficient, and changes sign no
//! more often than they do. Halving the interval until they change sign at most once therefore
//! finds every crossing, however narrow; a grid would not.

use std::sync::LazyLock;

use crate::MAX_TERMS;
use crate::series::Series;

/// The rounding of Bernstein coefficients, as a share of the bound on the series.
const HULL_ROUNDING: f64 = 1e-9;
/// A question that this many halvings leave open is a close one, and sooner settled by finding the minimum.
const MOST_HALVINGS: u8 = 8;
/// A few more than the highest degree has turns.
const NODES: usize = 24;

type Coefficients = [f64; MAX_TERMS];

/// `TABLE[n][k]` holds Tₖ in the Bernstein basis of degree n.
static TABLE: LazyLock<Vec<Vec<Coefficients>>> = LazyLock::new(|| {
    let choose = |n: usize, k: usize| (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64);
    let mut table: Vec<Vec<Coefficients>> = Vec::new();
    for n in 0..MAX_TERMS {
        let mut rows = table.last().cloned().unwrap_or_default();
        for row in &mut rows {
            for j in (1..=n).rev() {
                row[j] += (row[j - 1] - row[j]) * j as f64 / n as f64;
            }
        }
        let mut own = [0.0; MAX_TERMS];
        for (j, value) in own.iter_mut().enumerate().take(n + 1) {
            let sign = if (n - j) % 2 == 0 { 1.0 } else { -1.0 };
            *value = sign * choose(2 * n, 2 * j) / choose(n, j);
        }
        rows.push(own);
        table.push(rows);
    }
    table
});

/// From −1 to 1, spaced as the extremes of a Chebyshev polynomial are.
static GRID: LazyLock<[f64; NODES]> =
    LazyLock::new(|| std::array::from_fn(|node| -(std::f64::consts::PI * node as f64 / (NODES - 1) as f64).cos()));
/// T₀, T₁, … on that grid.
static ON_THE_GRID: LazyLock<[[f64; NODES]; MAX_TERMS]> = LazyLock::new(|| {
    std::array::from_fn(|k| Series::new(&std::array::from_fn::<_, MAX_TERMS, _>(|j| f64::from(j == k))).values(*GRID))
});

impl Series {
    #[inline]
    fn bernstein(&self) -> Coefficients {
        let len = self.coefficients().len();
        let mut sum = [0.0; MAX_TERMS];
        for (&c, row) in self.coefficients().iter().zip(&TABLE[len - 1]) {
            for (sum, b) in sum[..len].iter_mut().zip(row) {
                *sum += c * b;
            }
        }
        sum
    }

    /// Visits each point where the series changes sign, from left to right.
    /// With `only_upward`, the changes from positive to negative are skipped.
    pub(crate) fn sign_changes(&self, only_upward: bool, visit: &mut impl FnMut(f64)) {
        let search = Search { series: self, slope: self.derivative(), only_upward };
        search.isolate(&mut self.bernstein()[..self.coefficients().len()], -1.0, 1.0, visit);
    }

    /// The point t where the series is least, and its value there.
    pub(crate) fn lowest(&self) -> (f64, f64) {
        let mut lowest = (-1.0, self.value(-1.0));
        let mut consider = |t: f64| {
            let value = self.value(t);
            if value < lowest.1 {
                lowest = (t, value);
            }
        };
        consider(1.0);
        self.derivative().sign_changes(true, &mut consider);
        lowest
    }

    /// A point t where the series dips below `floor`, and its value there. `None` if there is no such point.
    pub(crate) fn dip_below(&self, floor: f64) -> Option<(f64, f64)> {
        let likely = self.likely_lowest();
        if likely.1 < floor {
            return Some(likely);
        }
        let (hull, surely_above) =
            (&mut self.bernstein()[..self.coefficients().len()], floor + HULL_ROUNDING * self.bound());
        match hull_stays_above(hull, surely_above, surely_above, MOST_HALVINGS) {
            Some(true) => None,
            _ => Some(self.lowest()).filter(|lowest| lowest.1 < floor || lowest.1.is_nan()),
        }
    }

    /// The dip at the lowest point of a grid, and the value there. A deeper one may lie between other points, so this can
    /// show that the series goes below some value, but never that it does not.
    fn likely_lowest(&self) -> (f64, f64) {
        let mut values = [0.0; NODES];
        for (coefficient, row) in self.coefficients().iter().zip(&*ON_THE_GRID) {
            values.iter_mut().zip(row).for_each(|(value, own)| *value += coefficient * own);
        }
        let least = values.into_iter().fold(f64::INFINITY, |least, value| if value < least { value } else { least });
        let node = values.iter().position(|&value| value == least).unwrap_or_default();
        let (t, slope) = (GRID[node], self.derivative());
        let (low, high) = match slope.value(t) > 0.0 {
            true => (GRID[node.saturating_sub(1)], t),
            false => (t, GRID[(node + 1).min(GRID.len() - 1)]),
        };
        let search = Search { series: &slope, slope: slope.derivative(), only_upward: true };
        let dip = if low < high { search.polish(t, low, high, true) } else { t };
        (dip, self.value(dip))
    }

    pub(crate) fn stays_above(&self, floor: f64) -> bool {
        let constant = self.coefficients()[0];
        if constant + constant.abs() - self.bound() >= floor {
            return true;
        }
        let hull = &mut self.bernstein()[..self.coefficients().len()];
        let surely_below = floor - HULL_ROUNDING * self.bound();
        hull_stays_above(hull, floor, surely_below, MOST_HALVINGS).unwrap_or_else(|| self.lowest().1 >= floor)
    }
}

/// The coefficients of the left half. Those of the right half are left in `hull`.
#[inline(always)]
fn halve(hull: &mut [f64]) -> Coefficients {
    let mut left = [0.0; MAX_TERMS];
    // De Casteljau's triangle by its diagonals, from the right: no number is read just after it is written. The sums are
    // halved afterwards, which gives the same bits sooner.
    let mut scale = 1.0;
    for (done, own) in hull.iter_mut().rev().enumerate() {
        let mut sum = *own;
        for later in &mut left[..done] {
            (sum, *later) = (sum + *later, sum);
        }
        (left[done], *own, scale) = (sum, sum * scale, 0.5 * scale);
    }
    scale = 1.0;
    for sum in &mut left[..hull.len()] {
        (*sum, scale) = (*sum * scale, 0.5 * scale);
    }
    left
}

/// `None` if so few halvings leave it open. The first and last coefficient are values of the polynomial.
fn hull_stays_above(hull: &mut [f64], floor: f64, surely_below: f64, halvings: u8) -> Option<bool> {
    if hull[0].min(hull[hull.len() - 1]) < surely_below {
        return Some(false);
    }
    if hull.iter().all(|&b| b >= floor) {
        return Some(true);
    }
    let (halvings, left) = (halvings.checked_sub(1)?, &mut halve(hull)[..hull.len()]);
    Some(
        hull_stays_above(left, floor, surely_below, halvings)?
            && hull_stays_above(hull, floor, surely_below, halvings)?,
    )
}

struct Search<'a> {
    series: &'a Series,
    slope: Series,
    only_upward: bool,
}

impl Search<'_> {
    fn isolate(&self, hull: &mut [f64], low: f64, high: f64, visit: &mut impl FnMut(f64)) {
        let (mut changes, mut at) = (0, 0);
        for (j, pair) in hull.windows(2).enumerate() {
            if (pair[0] < 0.0) != (pair[1] < 0.0) {
                (changes, at) = (changes + 1, j);
            }
        }
        let last = hull.len() - 1;
        if changes > 1 && high - low > 1e-9 {
            let mut left = halve(hull);
            let middle = 0.5 * (low + high);
            self.isolate(&mut left[..=last], low, middle, visit);
            self.isolate(hull, middle, high, visit);
        } else if changes % 2 == 1 && (hull[0] < 0.0 || !self.only_upward) {
            let share = (at as f64 + hull[at] / (hull[at] - hull[at + 1])) / last as f64;
            visit(self.polish(low + share * (high - low), low, high, hull[0] < 0.0));
        }
    }

    /// Newton's method, kept inside the bracket.
    fn polish(&self, mut t: f64, mut low: f64, mut high: f64, upward: bool) -> f64 {
        for _ in 0..60 {
            let value = self.series.value(t);
            let step = value / self.slope.value(t);
            if step.abs() < 1e-7 || high - low < 1e-12 {
                return if step.is_finite() { (t - step).max(low).min(high) } else { t };
            }
            *(if (value < 0.0) == upward { &mut low } else { &mut high }) = t;
            t = if t - step > low && t - step < high { t - step } else { 0.5 * (low + high) };
        }
        t
    }
}
