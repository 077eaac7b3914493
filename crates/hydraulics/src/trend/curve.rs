//! From the steady rows to the points of the curve. A point stands only where there are rows.

use super::TrendPoint;
use super::log::Rows;
use super::steady::Steady;

/// Rows are gathered by this many parts of a percent of travel.
const CELLS_IN_A_PERCENT: f64 = 10.0;
/// The span has at most this many points, and they are at least this many percent apart.
const MOST_POINTS: f64 = 40.0;
const CLOSEST: f64 = 0.5;
/// A point needs the rows that bring its standard error down to this share, as far as a tenth of the log has them.
const STANDARD_ERROR: f64 = 0.005;
/// It gathers them from no more than this many percent of travel, and can do with this many.
const WIDEST: f64 = 6.0;
const FEWEST_ROWS: usize = 8;
/// A log of a moving valve has its rows spread thinly, so it may gather them from this many times as far.
const WIDER_IF_MOVING: f64 = 2.0;
/// Uncertainties are given at about 95 %.
pub(super) const COVERAGE: f64 = 2.0;

/// Sums over rows: of their positions, their values, the smooth curve's values, and their squared distances from it.
#[derive(Debug, Clone, Copy, Default)]
struct Gathered {
    rows: usize,
    positions: f64,
    values: f64,
    expected: f64,
    squares: f64,
    /// Of the ways that a moving valve had yet to go, and of their squares.
    ways: f64,
    squared_ways: f64,
}

impl Gathered {
    fn add(&mut self, more: Self) {
        self.rows += more.rows;
        self.positions += more.positions;
        self.values += more.values;
        self.expected += more.expected;
        self.squares += more.squares;
        self.ways += more.ways;
        self.squared_ways += more.squared_ways;
    }

    fn position(&self) -> f64 {
        self.positions / self.rows as f64
    }

    /// The smooth curve gives the shape between the rows, and they give the level.
    fn point(&self, steady: &Steady) -> TrendPoint {
        let opening = ((self.position() * CELLS_IN_A_PERCENT).round() / CELLS_IN_A_PERCENT).clamp(0.0, 100.0);
        let (count, offset) = (self.rows as f64, (self.values - self.expected) / self.rows as f64);
        let value = Some(steady.curve.at(opening) + offset).filter(|&value| value > 0.0).unwrap_or(self.values / count);
        let variance = (self.squares - count * offset * offset).max(0.0) / (count - 1.0);
        // The place of a moving valve is only reckoned. Were that all wrong, the curve would shift by the mean way to go,
        // and its bends would be rounded off over the spread of those ways.
        let (shift, spread, at) =
            (self.ways / count, (self.squared_ways / count).sqrt(), |way: f64| steady.curve.at(opening + way));
        let of_motion = (0.5 * (at(shift) - at(-shift))).hypot(COVERAGE * (0.5 * (at(spread) + at(-spread)) - at(0.0)));
        // A few rows may agree by chance, so they are taken to scatter at least as the whole log's do.
        let of_scatter = COVERAGE * variance.sqrt().max(steady.deviation * value) / count.sqrt();
        let uncertainty = of_scatter.hypot(of_motion);
        TrendPoint {
            opening,
            value,
            rows: self.rows,
            uncertainty_percent: (self.rows > 1).then(|| 100.0 * uncertainty / value),
            scatter_percent: (self.rows > 1).then(|| 100.0 * variance.sqrt() / value),
        }
    }
}

/// The points, and the number of rows that stand too much alone to make one.
pub(super) fn points(rows: &Rows, steady: &Steady) -> (Vec<TrendPoint>, usize) {
    let mut cells = vec![Gathered::default(); (100.0 * CELLS_IN_A_PERCENT) as usize + 1];
    for row in (0..rows.value.len()).filter(|&row| rows.flows(row)) {
        let (position, value) = (steady.positions[row], rows.value[row]);
        let (cell, expected) = ((position.min(100.0) * CELLS_IN_A_PERCENT) as usize, steady.curve.at(position));
        let way = f64::from(steady.ways_to_go.get(row).copied().unwrap_or(0.0));
        cells[cell].add(Gathered {
            ways: way,
            squared_ways: way * way,
            rows: 1,
            positions: position,
            values: value,
            expected,
            squares: (value - expected).powi(2),
        });
    }
    cells.retain(|cell| cell.rows > 0);
    let (Some(first), Some(last)) = (cells.first(), cells.last()) else { return (Vec::new(), 0) };
    let width = ((last.position() - first.position()) / MOST_POINTS).max(CLOSEST);
    let total: usize = cells.iter().map(|cell| cell.rows).sum();
    let wanted = ((steady.deviation / STANDARD_ERROR).powi(2) as usize).min(total / 10);
    let widest = if steady.ways_to_go.is_empty() { WIDEST } else { WIDER_IF_MOVING * WIDEST };
    let (mut groups, mut start) = (Vec::<Gathered>::new(), f64::NEG_INFINITY);
    for cell in cells {
        let reach = cell.position() - start;
        match groups.last_mut().filter(|group| {
            reach < width || (group.rows < wanted && reach < if group.rows < FEWEST_ROWS { widest } else { WIDEST })
        }) {
            Some(group) => group.add(cell),
            None => {
                start = cell.position();
                groups.push(cell);
            }
        }
    }
    let fewest = wanted.min(FEWEST_ROWS);
    let too_few = groups.extract_if(.., |group| group.rows < fewest).map(|group| group.rows).sum();
    let mut points: Vec<TrendPoint> = groups.iter().map(|group| group.point(steady)).collect();
    points.dedup_by_key(|point| point.opening);
    (points, too_few)
}
