//! The points that a guided fit is to follow.

use std::borrow::Cow;

use valvefit_fitting::Direction;

use crate::envelope::{Gap, gaps};
use crate::table::Table;
use crate::{Error, ModelKind};

/// A printed formula may be this far from its model, and is to be within the tolerance too.
pub(crate) const PRINTING_ERROR: f64 = 1e-4;

/// Points by strictly increasing opening, and what is asked of a fit to them.
pub(crate) struct Outline<'a> {
    pub table: &'a Table<'a>,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub gaps: Cow<'a, [Gap]>,
    /// The error to stay within, at the points and between them.
    pub aim: f64,
}

impl<'a> Outline<'a> {
    /// A table at its word. Under the monotone constraint, a step backwards is levelled first.
    pub fn of_table(table: &'a Table<'a>) -> Result<Self, Error> {
        let (x, stated) = table.means();
        let (sign, tolerance) = (table.direction().sign(), table.options.tolerance);
        if !table.is_held_monotone() || stated.is_sorted_by(|a, b| sign * a <= sign * b) {
            return Ok(Self { table, x, y: stated, gaps: Cow::Borrowed(table.gaps()), aim: printable(tolerance) });
        }
        let y = levelled(&stated, sign);
        let moves =
            y.iter().zip(&stated).filter(|(_, stated)| **stated > 0.0).map(|(y, stated)| (y / stated - 1.0).abs());
        // What the levelling has used of the tolerance is not the fit's to use again.
        let used = moves.filter(|&moved| moved < tolerance).fold(0.0, f64::max);
        Self::new(table, x, y, (tolerance - used).max(0.1 * tolerance))
    }

    /// Other values in place of a table's own.
    pub fn new(table: &'a Table<'a>, x: Vec<f64>, y: Vec<f64>, tolerance: f64) -> Result<Self, Error> {
        Ok(Self { table, gaps: gaps(&x, &y)?.into(), x, y, aim: printable(tolerance) })
    }

    /// The open points beyond a gap that has a shut end, each as its distance from that end and its value.
    pub fn open_beyond(&self, gap: usize) -> Vec<(f64, f64)> {
        let opens_forwards = self.y[gap] == 0.0;
        let shut = if opens_forwards { gap } else { gap + 1 };
        let onward = (1..).map_while(|step| if opens_forwards { Some(shut + step) } else { shut.checked_sub(step) });
        let open =
            |point: usize| Some(((self.x.get(point)? - self.x[shut]).abs(), self.y[point])).filter(|own| own.1 > 0.0);
        onward.map_while(open).collect()
    }

    /// How many times the aim a fit may stray between the points.
    pub fn allowance_between(&self) -> f64 {
        self.table.options.tolerance_between() / self.table.options.tolerance
    }

    pub(super) fn allows(&self, family: ModelKind) -> bool {
        self.table.options.allows_knees() || self.table.options.model == Some(family)
    }

    /// The way in which a fit to these of its values is held to run, if any. In a table that turns,
    /// that is each stretch that does not.
    pub(super) fn direction(&self, values: &[f64]) -> Option<Direction> {
        let suits = |direction: &Direction| values.is_sorted_by(|a, b| direction.sign() * a <= direction.sign() * b);
        if self.table.is_held_monotone() {
            return Some(self.table.direction());
        }
        [Direction::Rising, Direction::Falling].into_iter().filter(|_| self.table.options.monotone).find(suits)
    }
}

fn printable(tolerance: f64) -> f64 {
    (tolerance - 1.1 * PRINTING_ERROR).max(0.5 * tolerance)
}

/// The nearest values that never step against `sign`, with both ends kept. Neighbours that are out
/// of order are pooled at the value that is equally far, in relative terms, from their extremes.
fn levelled(y: &[f64], sign: f64) -> Vec<f64> {
    struct Pool {
        least: f64,
        greatest: f64,
        count: usize,
    }
    let level = |pool: &Pool| match pool {
        Pool { least, greatest, .. } if least == greatest => *least,
        Pool { least, greatest, .. } => 2.0 * least * greatest / (least + greatest),
    };
    let (first, last) = (y[0], y[y.len() - 1]);
    let mut pools: Vec<Pool> = Vec::new();
    for value in y.iter().map(|value| value.clamp(first.min(last), first.max(last))) {
        let mut pool = Pool { least: value, greatest: value, count: 1 };
        while let Some(before) = pools.pop_if(|before| sign * level(before) > sign * level(&pool)) {
            let (least, greatest) = (pool.least.min(before.least), pool.greatest.max(before.greatest));
            pool = Pool { least, greatest, count: pool.count + before.count };
        }
        pools.push(pool);
    }
    pools.iter().flat_map(|pool| std::iter::repeat_n(level(pool), pool.count)).collect()
}
