//! A smooth curve through very many rows: straight pieces between even knots, with a penalty on their bends.

const KNOTS: usize = 61;
/// Noise goes with the value, down to this share of the largest.
const NOISE_FLOOR: f64 = 0.15;
/// A row this many deviations from the curve counts for half.
const HALF_WEIGHT: f64 = 2.5;
/// No deviation is taken to be smaller, since the model of the valve's motion is itself no closer.
pub(super) const LEAST_DEVIATION: f64 = 0.005;

#[derive(Debug, Clone)]
pub(super) struct Smooth {
    span: (f64, f64),
    values: [f64; KNOTS],
    floor: f64,
}

/// The normal equations of the rows so far.
pub(super) struct Sums<'a> {
    like: &'a Smooth,
    /// The diagonal and the two beside it.
    bands: [[f64; 3]; KNOTS],
    right: [f64; KNOTS],
    squares: f64,
    weight: f64,
}

/// The weight of a row with this residual, among rows of this deviation.
pub(super) fn trust(residual: f64, deviation: f64) -> f64 {
    1.0 / (1.0 + (residual / (HALF_WEIGHT * deviation)).powi(2)).powi(2)
}

impl Smooth {
    /// A curve that knows only the size of the values.
    pub fn level(span: (f64, f64), value: f64) -> Self {
        Self { span, values: [value; KNOTS], floor: value }
    }

    /// The knot below a position, and the share of the way to the next.
    #[inline]
    fn piece(&self, position: f64) -> (usize, f64) {
        let knots = (position - self.span.0) / (self.span.1 - self.span.0) * (KNOTS - 1) as f64;
        let below = (knots as usize).min(KNOTS - 2);
        (below, knots - below as f64)
    }

    #[inline]
    pub fn at(&self, position: f64) -> f64 {
        let (below, share) = self.piece(position);
        self.values[below] + share * (self.values[below + 1] - self.values[below])
    }

    /// What a deviation is measured against here.
    #[inline]
    pub fn scale(&self, position: f64) -> f64 {
        self.at(position).max(self.floor)
    }

    #[inline]
    pub fn residual(&self, position: f64, value: f64) -> f64 {
        (value - self.at(position)) / self.scale(position)
    }

    /// Empty sums for a curve like this one.
    pub fn sums(&self) -> Sums<'_> {
        Sums { like: self, bands: [[0.0; 3]; KNOTS], right: [0.0; KNOTS], squares: 0.0, weight: 0.0 }
    }
}

impl Sums<'_> {
    /// `scale` is what the row's deviation is measured against.
    #[inline]
    pub fn add(&mut self, position: f64, value: f64, weight: f64, scale: f64) {
        let ((knot, upper), scaled) = (self.like.piece(position), weight / (scale * scale));
        let lower = 1.0 - upper;
        self.bands[knot][0] += scaled * lower * lower;
        self.bands[knot][1] += scaled * lower * upper;
        self.bands[knot + 1][0] += scaled * upper * upper;
        self.right[knot] += scaled * lower * value;
        self.right[knot + 1] += scaled * upper * value;
        self.squares += scaled * value * value;
        self.weight += weight;
    }

    /// The curve that is smooth over this share of the span, and its mean squared residual with the penalty.
    pub fn solve(mut self, width: f64) -> (Smooth, f64) {
        const BEND: [f64; 3] = [1.0, -2.0, 1.0];
        /// It keeps the equations solvable when all rows have one position.
        const RIDGE: f64 = 1e-12;
        let stiffness = self.weight / KNOTS as f64 * (width * (KNOTS - 1) as f64).powi(4);
        for knot in 0..KNOTS - 2 {
            let penalty = stiffness / self.like.values[knot + 1].max(self.like.floor).powi(2);
            for (first, bend) in BEND.iter().enumerate() {
                (first..3).for_each(|other| self.bands[knot + first][other - first] += penalty * bend * BEND[other]);
            }
        }
        self.bands.iter_mut().for_each(|band| band[0] *= 1.0 + RIDGE);
        let values = solve_banded(self.bands, self.right);
        let explained: f64 = values.iter().zip(self.right).map(|(value, right)| value * right).sum();
        let seen = (0..KNOTS).filter(|&knot| self.right[knot] > 0.0).map(|knot| values[knot]);
        let floor = NOISE_FLOOR * seen.fold(f64::MIN_POSITIVE, f64::max);
        (Smooth { span: self.like.span, values, floor }, (self.squares - explained) / self.weight)
    }
}

/// Gaussian elimination of a symmetric, positive definite matrix with five diagonals.
fn solve_banded(mut bands: [[f64; 3]; KNOTS], mut right: [f64; KNOTS]) -> [f64; KNOTS] {
    let below = |row: usize| (1..3).filter(move |step| row + step < KNOTS);
    for row in 0..KNOTS {
        for step in below(row) {
            let factor = bands[row][step] / bands[row][0];
            (step..3).for_each(|other| bands[row + step][other - step] -= factor * bands[row][other]);
            right[row + step] -= factor * right[row];
        }
    }
    for row in (0..KNOTS).rev() {
        right[row] =
            (right[row] - below(row).map(|step| bands[row][step] * right[row + step]).sum::<f64>()) / bands[row][0];
    }
    right
}

/// Weights that make each opening count about the same, however long the valve stayed there.
pub(super) struct Crowding {
    span: (f64, f64),
    counts: [f64; Self::BANDS],
    least: f64,
}

impl Crowding {
    const BANDS: usize = 40;

    pub fn new(span: (f64, f64), signals: impl Iterator<Item = f64>) -> Self {
        /// A band with under this share of the median count is not made up for in full.
        const THIN: f64 = 0.25;
        let mut own = Self { span, counts: [0.0; Self::BANDS], least: 0.0 };
        signals.for_each(|signal| own.counts[own.band(signal)] += 1.0);
        let median = super::quantile(own.counts.into_iter().filter(|&count| count > 0.0), 0.5);
        Self { least: (THIN * median.unwrap_or(0.0)).max(1.0), ..own }
    }

    fn band(&self, signal: f64) -> usize {
        (((signal - self.span.0) / (self.span.1 - self.span.0) * Self::BANDS as f64) as usize).min(Self::BANDS - 1)
    }

    pub fn weight(&self, signal: f64) -> f64 {
        1.0 / self.counts[self.band(signal)].max(self.least)
    }
}
