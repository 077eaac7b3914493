//! Which cell of a sheet holds which point of which valve.
//!
//! A curve knows the block of cells that its values came from. Within that, a cell is a point's if it has the point's
//! value or stands at its opening. A cell that could be of two points is of none.

use foldhash::HashMap;
use valvefit_jobs::characterization::Curve;
use valvefit_jobs::io::{CellUse, ShownCell};

/// A cell's row and column.
pub(super) type Place = (usize, usize);

/// How well a cell agrees with a point, the best last. Reading may have converted the openings or the values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Agreement {
    Opening,
    Value,
    Both,
}

/// The cells of some rows, in order, and of the headers above them.
pub(super) struct Cells<'a> {
    rows: &'a [ShownCell],
    /// The numbers that head each column.
    headers: HashMap<usize, Vec<f64>>,
}

impl<'a> Cells<'a> {
    pub fn new(rows: &'a [ShownCell], all: &[ShownCell]) -> Self {
        let mut headers = HashMap::<usize, Vec<f64>>::default();
        for cell in all.iter().filter(|cell| cell.detail == "header") {
            headers.entry(cell.column).or_default().extend(cell.number);
        }
        Self { rows, headers }
    }

    fn point_in(&self, row: &[ShownCell], cell: &ShownCell, curve: &Curve) -> Option<(Agreement, usize)> {
        let (value, in_the_row) = (cell.number?, row.iter().filter(|other| other.detail == "opening"));
        let openings = in_the_row
            .filter_map(|other| other.number)
            .chain(self.headers.get(&cell.column).into_iter().flatten().copied());
        let agreement = |point: usize| match (
            curve.values()[point] == value,
            openings.clone().any(|opening| opening == curve.openings()[point]),
        ) {
            (true, true) => Some(Agreement::Both),
            (true, false) => Some(Agreement::Value),
            (false, true) => Some(Agreement::Opening),
            (false, false) => None,
        };
        only_best((0..curve.values().len()).filter_map(|point| Some((agreement(point)?, point))))
    }

    /// For each cell that holds a point of one of these curves: the position of the curve, and of the point in it.
    pub fn points(&self, curves: &[&Curve]) -> HashMap<Place, (usize, usize)> {
        let mut claims = HashMap::<Place, Vec<_>>::default();
        for (position, curve) in curves.iter().enumerate() {
            let Some(block) = curve.cells() else { continue };
            let [start, end] = [*block.rows().start(), block.rows().end() + 1]
                .map(|row| self.rows.partition_point(|cell| cell.row < row));
            for row in self.rows[start..end].chunk_by(|a, b| a.row == b.row) {
                let is_a_value = |cell: &&ShownCell| {
                    cell.cell_use == CellUse::Used && cell.detail != "opening" && block.columns().contains(&cell.column)
                };
                for cell in row.iter().filter(is_a_value) {
                    let Some((agreement, point)) = self.point_in(row, cell, curve) else { continue };
                    // The rows of several valves may alternate, and then only its name tells whose a row is.
                    let is_named =
                        row.iter().any(|other| other.cell_use == CellUse::Label && other.text.trim() == curve.name());
                    claims.entry((cell.row, cell.column)).or_default().push(((is_named, agreement), (position, point)));
                }
            }
        }
        claims.into_iter().filter_map(|(place, claims)| Some((place, only_best(claims.into_iter())?.1))).collect()
    }
}

/// The one of the highest rank, unless another has that rank too.
fn only_best<Rank: Ord + Copy, T>(mut ranked: impl Iterator<Item = (Rank, T)>) -> Option<(Rank, T)> {
    let (mut best, mut is_tied) = (ranked.next()?, false);
    for other in ranked {
        match other.0.cmp(&best.0) {
            std::cmp::Ordering::Greater => (best, is_tied) = (other, false),
            std::cmp::Ordering::Equal => is_tied = true,
            std::cmp::Ordering::Less => {}
        }
    }
    (!is_tied).then_some(best)
}
