//! What the rows of a table give under a plan.

use std::sync::Arc;

use super::pile::Pile;
use crate::Error;
use crate::table::Exceptions;
use crate::vocabulary::Heading;

#[derive(Default)]
pub(super) struct Found {
    pub curves: Pile,
    /// What the lines in the midst of the table say of each curve; empty if there are none.
    pub sections: Vec<Heading>,
    pub failures: Vec<Error>,
    /// How many of the failures are valves with fewer than two openings.
    pub single_points: usize,
    pub exceptions: Exceptions,
    /// Columns that change within a valve, and so are no attribute of it.
    pub varying: Vec<usize>,
    /// A valve's name, and another spelling of it.
    pub joined_names: Vec<(String, String)>,
    /// A hash of each name in a long table, however it is spelt.
    pub name_hashes: Vec<u64>,
    /// A copy of the sheet's source for these curves. All threads would wait for the count of a shared one.
    pub source: Option<Arc<str>>,
}

impl Found {
    pub fn append(&mut self, later: Self) {
        self.curves.append(later.curves);
        self.sections.extend(later.sections);
        self.failures.extend(later.failures);
        self.single_points += later.single_points;
        self.exceptions.append(later.exceptions);
        later.varying.into_iter().for_each(|column| self.note_varying(column));
        self.joined_names.extend(later.joined_names);
    }

    /// Adds what was found in pieces, in their order.
    pub fn gather(&mut self, pieces: Vec<Self>) {
        pieces.into_iter().for_each(|piece| self.append(piece));
    }

    pub fn note_varying(&mut self, column: usize) {
        if !self.varying.contains(&column) {
            self.varying.push(column);
        }
    }
}
