//! A column of a table, as its header and its first cells describe it.

use super::line::Kind;
use crate::format::Row;
use crate::vocabulary::number::{is_gap, is_numeric};
use crate::vocabulary::{Label, Role, Words};

/// Whether a cell of a header is only a unit, or stands in the place of one.
pub(super) fn is_unit_text(text: &str) -> bool {
    let follows_numbers = || !is_numeric(text) && is_numeric(&format!("1 {text}"));
    text.starts_with(['(', '[']) || follows_numbers()
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Column {
    /// The header's cells from the bottom up, without the empty ones.
    pub labels: Vec<Label>,
    /// The position of the one that names the column. A row of units below it does not.
    naming: usize,
    pub role: Option<(Role, u8)>,
    /// How many of the sampled cells hold a number, and how many hold text.
    pub numbers: usize,
    pub texts: usize,
    /// The header of a column that the user has set aside. To a reader it then looks empty.
    pub ignored: Option<String>,
}

impl Column {
    pub(super) fn ignored(title: &str) -> Self {
        Self { ignored: Some(title.to_owned()), ..Self::default() }
    }

    pub fn label(&self) -> Option<&Label> {
        self.labels.get(self.naming)
    }

    pub fn title(&self) -> &str {
        self.label().map_or(self.ignored.as_deref().unwrap_or_default(), |label| &label.text)
    }

    pub fn is(&self, role: Role) -> bool {
        self.role.is_some_and(|own| own.0 == role)
    }

    /// Whether any row of its header has one of these meanings.
    pub fn has(&self, meanings: impl Into<Words> + Copy) -> bool {
        self.labels.iter().any(|label| label.has(meanings))
    }

    pub fn is_numeric(&self) -> bool {
        self.numbers > self.texts
    }

    pub fn is_filled(&self) -> bool {
        self.numbers + self.texts > 0
    }

    /// The first answer that its labels give, from the bottom up.
    pub fn find<T>(&self, ask: impl Fn(&Label) -> Option<T>) -> Option<T> {
        self.labels.iter().find_map(ask)
    }
}

/// `sample` has the kinds of the cells of the first rows.
pub(super) fn columns(header: &[Row], sample: &[&[Kind]]) -> Vec<Column> {
    let width = header.iter().map(|row| row.cells.len()).max().or(sample.first().map(|kinds| kinds.len())).unwrap_or(0);
    let mut columns = vec![Column::default(); width];
    for (depth, row) in header.iter().rev().enumerate() {
        // In an upper row, a label spans the empty cells to its right, as a merged cell does.
        let mut spanning = "";
        for (index, column) in columns.iter_mut().enumerate() {
            if !row.text(index).is_empty() || depth == 0 || column.labels.is_empty() {
                spanning = row.text(index);
            }
            match column.labels.last() {
                // A cell that is merged downwards is of its own column alone.
                Some(below) if below.text == spanning && !row.text(index).is_empty() => spanning = "",
                Some(below) if below.text == spanning => {}
                _ => column.labels.extend((!spanning.is_empty()).then(|| Label::new(spanning))),
            }
        }
    }
    // `V` and `mA` under a header are units, though `Kv` and `turns` say what the column holds.
    let is_only_a_unit = |label: &Label| {
        is_gap(&label.text)
            || (is_unit_text(&label.text) && (label.text.starts_with(['(', '[']) || label.role().is_none()))
    };
    for (index, column) in columns.iter_mut().enumerate() {
        let count = |kind: Kind| sample.iter().filter(|kinds| kinds.get(index) == Some(&kind)).count();
        if column.labels.len() > 1 {
            column.naming = column.labels.iter().position(|label| !is_only_a_unit(label)).unwrap_or(0);
        }
        column.role = column.label().and_then(Label::role);
        (column.numbers, column.texts) = (count(Kind::Number), count(Kind::Text));
    }
    columns
}
