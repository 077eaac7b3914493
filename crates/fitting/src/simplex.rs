//! A small linear programme with any number of inequalities, which are brought in one at a time.
//!
//! It minimises the last unknown by the dual simplex method. As many inequalities as there are unknowns hold with
//! equality. One that is broken takes the place of one of those, so the last unknown never falls, and is at every
//! step a lower bound of the optimum.

use crate::MAX_TERMS;

/// The coefficients of a formula, and its error.
pub(crate) const MOST_UNKNOWNS: usize = MAX_TERMS + 1;
/// A smaller pivot, as a share of the largest, is taken for rounding.
const LEAST_PIVOT: f64 = 1e-11;

pub(crate) type Row = [f64; MOST_UNKNOWNS];

/// `row · unknowns ≤ limit`
pub(crate) struct Inequality {
    pub row: Row,
    pub limit: f64,
}

pub(crate) struct Simplex {
    unknowns: Row,
    /// The columns of the inverse of the rows that hold with equality.
    inverse: Vec<Row>,
}

impl Simplex {
    /// Starts where all of these hold with equality, one for each unknown. None of their multipliers may be
    /// negative there. `None` if they do not fix a point.
    pub fn at_vertex(inequalities: impl ExactSizeIterator<Item = Inequality>) -> Option<Self> {
        let unit = |column: usize| std::array::from_fn(|k| f64::from(k == column));
        let mut simplex = Self { unknowns: [0.0; MOST_UNKNOWNS], inverse: (0..inequalities.len()).map(unit).collect() };
        let mut free: Vec<usize> = (0..inequalities.len()).collect();
        for inequality in inequalities {
            let pivots = simplex.pivots(&inequality);
            let largest = (0..free.len()).max_by(|&a, &b| pivots[free[a]].abs().total_cmp(&pivots[free[b]].abs()))?;
            simplex.exchange(free.swap_remove(largest), &inequality, &pivots)?;
        }
        Some(simplex)
    }

    pub fn unknowns(&self) -> &[f64] {
        &self.unknowns[..self.inverse.len()]
    }

    /// Brings in an inequality that is broken. `None` if it cannot hold beside the others.
    pub fn require(&mut self, inequality: &Inequality) -> Option<()> {
        let (count, pivots) = (self.inverse.len(), self.pivots(inequality));
        let least = LEAST_PIVOT * pivots[..count].iter().fold(0.0_f64, |largest, pivot| largest.max(pivot.abs()));
        let multiplier = |column: usize| (-self.inverse[column][count - 1]).max(0.0);
        let leaving = (0..count).filter(|&column| pivots[column] > least).min_by(|&a, &b| {
            let by_ratio = (multiplier(a) / pivots[a]).total_cmp(&(multiplier(b) / pivots[b]));
            by_ratio.then(pivots[b].total_cmp(&pivots[a]))
        })?;
        self.exchange(leaving, inequality, &pivots)
    }

    fn dot(&self, left: &Row, right: &Row) -> f64 {
        left.iter().zip(right).take(self.inverse.len()).map(|(left, right)| left * right).sum()
    }

    /// The inequality's row as a sum of those that hold with equality.
    fn pivots(&self, inequality: &Inequality) -> Row {
        let mut pivots = [0.0; MOST_UNKNOWNS];
        pivots.iter_mut().zip(&self.inverse).for_each(|(pivot, column)| *pivot = self.dot(&inequality.row, column));
        pivots
    }

    fn exchange(&mut self, leaving: usize, entering: &Inequality, pivots: &Row) -> Option<()> {
        let (count, excess) = (self.inverse.len(), self.dot(&entering.row, &self.unknowns) - entering.limit);
        let reciprocal = pivots[leaving].recip();
        let mut edge = [0.0; MOST_UNKNOWNS];
        edge.iter_mut().zip(&self.inverse[leaving][..count]).for_each(|(along, entry)| *along = entry * reciprocal);
        let move_back = |vector: &mut Row, distance: f64| {
            vector.iter_mut().zip(&edge).take(count).for_each(|(entry, along)| *entry -= distance * along);
        };
        self.inverse.iter_mut().zip(pivots).for_each(|(column, &pivot)| move_back(column, pivot));
        self.inverse[leaving] = edge;
        move_back(&mut self.unknowns, excess);
        self.unknowns().iter().all(|unknown| unknown.is_finite()).then_some(())
    }
}
