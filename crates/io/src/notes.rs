//! What a reader has to say of its files as a whole.

/// A list names this many things, and counts the rest.
const MOST_NAMED: usize = 4;

/// Notes, with what was assumed kept apart so that it can come first.
#[derive(Debug, Default)]
pub(crate) struct Notes {
    assumed: Vec<String>,
    others: Vec<String>,
}

impl Notes {
    pub fn assume(&mut self, source: &str, message: impl std::fmt::Display) {
        self.assumed.push(format!("{source}: {message}"));
    }

    pub fn add(&mut self, source: &str, message: impl std::fmt::Display) {
        self.others.push(format!("{source}: {message}"));
    }

    /// `names` are pairs of a valve's name and another spelling of it.
    pub fn join_names(&mut self, source: &str, names: &[(String, String)]) {
        if !names.is_empty() {
            let pairs = listed(names.iter().map(|(first, other)| format!("\"{other}\" is \"{first}\"")), names.len());
            self.assume(
                source,
                format!("names that differ only in case, width or spacing are taken as one valve: {pairs}"),
            );
        }
    }

    pub fn pass_over_table(&mut self, source: &str, row: usize, reason: &str) {
        self.add(source, format_args!("passed over the table at row {row}: {reason}"));
    }

    pub fn append(&mut self, more: Self) {
        self.assumed.extend(more.assumed);
        self.others.extend(more.others);
    }

    pub fn into_vec(self) -> Vec<String> {
        [self.assumed, self.others].concat()
    }
}

/// The first few of `count` things, and how many more there are: `2, 3, 5, 8 and 56 more`.
pub(crate) fn listed(things: impl IntoIterator<Item = impl ToString>, count: usize) -> String {
    let named: Vec<String> = things.into_iter().take(MOST_NAMED).map(|thing| thing.to_string()).collect();
    match count.saturating_sub(named.len()) {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

/// A spreadsheet's name for a column: A, B, …, AA.
pub(crate) fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.to_string() } else { format!("{}{last}", letters(index / 26 - 1)) }
}
