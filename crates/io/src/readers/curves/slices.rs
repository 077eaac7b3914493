//! Reading a long table a slice at a time, under the plan that its head gives.
//!
//! That gives what reading it whole does only if no slice has a bearing on another: no name and no series is in two of
//! them, and the table is unbroken. Each slice is held to that, and the first that fails it ends the attempt.

use foldhash::{HashMap, HashSet};
use valvefit_characterization::{Curve, warn_across_sizes};

use super::found::Found;
use super::plan::Plan;
use super::{Origin, TableCurves, down, series};
use crate::format::{Row, Sheet, Slice, Span};
use crate::hash::hash_of;
use crate::notes::Notes;
use crate::table::Table;
use crate::{Layout, ReadOptions};

pub(in crate::readers) struct SliceReader<'a> {
    plan: Plan<'a>,
    origin: &'a Origin,
    name_column: usize,
    /// The ledger looks for cells that no reader took, and sees only the head.
    empty_in_the_head: Vec<usize>,
}

/// What slices have given besides their curves.
#[derive(Default)]
pub(in crate::readers) struct SliceFindings {
    found: Found,
    /// The hashes of all names and series so far.
    seen: HashSet<u64>,
    is_no_row_of_sizes: HashMap<u64, bool>,
}

/// Those of these columns that have no filled cell in these rows.
fn empty_among(mut columns: Vec<usize>, sheet: &Sheet, rows: &Span) -> Vec<usize> {
    let (mut rows, mut row) = (sheet.rows(rows), Row::default());
    while !columns.is_empty() && rows.advance(&mut row) {
        columns.retain(|&column| row.text(column).is_empty());
    }
    columns
}

impl<'a> SliceReader<'a> {
    /// `None` unless the table is a long one with a column of names.
    pub fn new(table: &'a Table<'a>, options: &'a ReadOptions, origin: &'a Origin) -> Option<Self> {
        let plan = super::plan(table, None, options, origin).ok().filter(|_| !table.header.is_empty())?;
        // Without a column of series, these tell the series apart by all the valves of the table.
        let has_clear_series =
            plan.series.is_some() || (plan.model.is_none() && series::variant_columns(&plan).is_empty());
        let suits = plan.layout != Layout::OpeningsAcross && !plan.guesses_the_values() && has_clear_series;
        let empty_in_the_head = empty_among((0..table.columns.len()).collect(), table.sheet, &table.body);
        Some(Self { name_column: plan.name.filter(|_| suits)?, plan, origin, empty_in_the_head })
    }

    /// Whether a row starts another valve than the row above, and another series if the table has them.
    pub fn may_part(&self, above: &Row, row: &Row) -> bool {
        let changes = |column: usize| !row.text(column).is_empty() && row.text(column) != above.text(column);
        changes(self.name_column) && self.plan.series.is_none_or(changes)
    }

    /// The curves of a slice, with their warnings from the other sizes of their series.
    pub fn read(&self, Slice { sheet, rows }: &Slice) -> Option<(Vec<Curve>, SliceFindings)> {
        let (mut found, mut notes) = (down::read(&self.plan, sheet, rows), Notes::default());
        let is_in_no_series = |curves: &super::Pile| curves.iter().all(|curve| curve.identity().series().is_none());
        let names_no_series = is_in_no_series(&found.curves);
        series::assign(&self.plan, &self.origin.heading, &mut found, &mut notes);
        let stands_alone = self.plan.series.is_some() || (names_no_series && is_in_no_series(&found.curves));
        let stays_empty = empty_among(self.empty_in_the_head.clone(), sheet, rows) == self.empty_in_the_head;
        let mut curves = std::mem::take(&mut found.curves).into_vec();
        if !(stands_alone && stays_empty && notes.is_empty()) {
            return None;
        }
        if self.plan.series.is_some() {
            found.name_hashes.extend(self.hashes_of_series(&curves));
            warn_across_sizes(&mut curves);
        }
        let is_no_row_of_sizes =
            if self.plan.series.is_some() { HashMap::default() } else { rule_out_rows_of_sizes(&curves) };
        Some((curves, SliceFindings { found, seen: HashSet::default(), is_no_row_of_sizes }))
    }

    /// Of each series as the table's cells have it, and as it has come out.
    fn hashes_of_series(&self, curves: &[Curve]) -> HashSet<u64> {
        let hashes = |curve: &Curve| {
            let (maker, cell) = (curve.identity().maker(), series::cell(&self.plan, curve, self.plan.series));
            [hash_of((maker, cell)), hash_of((maker, curve.identity().series()))]
        };
        curves.iter().flat_map(hashes).collect()
    }

    /// The ledger, the notes and the failures of the whole table.
    pub fn conclude(&self, findings: SliceFindings) -> TableCurves {
        super::conclude(&self.plan, findings.found, Notes::default())
    }
}

/// Valves of no series are held against each other if those of one maker and one unit each have another size. For each
/// such group, this tells whether these curves rule that out.
fn rule_out_rows_of_sizes(curves: &[Curve]) -> HashMap<u64, bool> {
    let (mut groups, mut sizes) = (HashMap::<u64, bool>::default(), HashSet::default());
    for curve in curves {
        let group = hash_of((curve.identity().maker(), curve.opening_unit() as u8, curve.coefficient_unit() as u8));
        let is_ruled_out = groups.entry(group).or_default();
        *is_ruled_out = *is_ruled_out || curve.identity().size().is_none_or(|size| !sizes.insert((group, size)));
    }
    groups
}

impl SliceFindings {
    /// Adds those of the next slice. Gives whether the table can still be read in slices.
    pub fn append(&mut self, mut later: Self) -> bool {
        let are_new = std::mem::take(&mut later.found.name_hashes).into_iter().all(|hash| self.seen.insert(hash));
        self.found.append(later.found);
        for (group, is_ruled_out) in later.is_no_row_of_sizes {
            *self.is_no_row_of_sizes.entry(group).or_default() |= is_ruled_out;
        }
        are_new && self.found.exceptions.is_unbroken()
    }

    /// Whether some valves of no series would be compared as its sizes, if the table were read whole.
    pub fn may_have_a_row_of_sizes(&self) -> bool {
        self.is_no_row_of_sizes.values().any(|is_ruled_out| !is_ruled_out)
    }
}
