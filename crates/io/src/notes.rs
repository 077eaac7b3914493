//! What a reader has to say of its files as a whole.

use valvefit_base::{Diagnostic, Severity, Value, say};

/// A list names this many things, and counts the rest.
const MOST_NAMED: usize = 4;

#[derive(Debug, Default)]
pub(crate) struct Notes(Vec<Diagnostic>);

impl Notes {
    pub fn add(&mut self, source: &str, note: Diagnostic) {
        self.0.push(note.with_severity(Severity::Note).in_source(source));
    }

    /// The same with its own severity, for what may have cost a whole table.
    pub fn warn(&mut self, source: &str, warning: Diagnostic) {
        self.0.push(warning.in_source(source));
    }

    /// `names` are pairs of a valve's name and another spelling of it.
    pub fn join_names(&mut self, source: &str, names: &[(String, String)]) {
        if !names.is_empty() {
            let pairs = names.iter().map(|(first, other)| format!("\"{other}\" is \"{first}\""));
            self.add(source, say::names_joined(Value::list(pairs, names.len())));
        }
    }

    pub fn pass_over_table(&mut self, source: &str, row: usize, reason: Diagnostic) {
        self.add(source, say::table_passed_over(row, reason));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn append(&mut self, more: Self) {
        self.0.extend(more.0);
    }

    /// With what was assumed first.
    pub fn into_vec(mut self) -> Vec<Diagnostic> {
        self.0.sort_by_key(|note| !note.is_assumption());
        self.0
    }
}

/// Notes as the lines that the command line prints.
pub(crate) fn lines(notes: &[Diagnostic]) -> Vec<String> {
    notes.iter().map(Diagnostic::to_string).collect()
}

/// The first few of `count` things, and how many more there are: `2, 3, 5, 8 and 56 more`.
pub(crate) fn listed(things: impl IntoIterator<Item = impl ToString>, count: usize) -> String {
    let named: Vec<String> = things.into_iter().take(MOST_NAMED).map(|thing| thing.to_string()).collect();
    match count.saturating_sub(named.len()) {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

pub(crate) use valvefit_base::column_letters as letters;
