//! The evidence for whether a line is a header or a row of data.

use super::column::is_unit_text;
use super::line::{Kind, Line};
use crate::vocabulary::number::{is_limit, parse};
use crate::vocabulary::{Label, Role, Word};

/// A header names at least this share of the columns of numbers under it.
const LEAST_NAMED: f64 = 0.8;
/// Under a header of numbers, at most this share of the cells are text.
const MOST_TEXTS_UNDER_NUMBERS: f64 = 0.25;
/// This many numbers with one unit, over bare numbers, are a header whatever else the line has.
const FEWEST_WITH_A_UNIT: usize = 3;

/// Whether a cell is a word that heads a column of some kind of table.
fn is_a_header_word(text: &str) -> bool {
    let label = Label::new(text);
    (label.is_heading() && !label.has(Word::Remark)) || label.has_role(Role::Value) || label.is_of_a_measurement()
}

impl Line<'_> {
    /// Whether this line gives a name to each number of the line below.
    pub fn labels(&self, below: &Self) -> bool {
        let is_named = |&column: &usize| !self.row.text(column).is_empty() && self.kind(column) != Kind::Number;
        let names = below.numeric_columns().filter(is_named).map(|column| self.row.text(column));
        let (count, changes) =
            (names.clone().count(), names.clone().zip(names.skip(1)).filter(|(a, b)| a != b).count());
        // The corner over the first column is often left empty.
        let wanted = below.numbers.saturating_sub(usize::from(self.row.text(0).is_empty()));
        let names_enough = count > 0 && count as f64 >= LEAST_NAMED * wanted as f64;
        let names_mostly_differ = 2 * (changes + 1) > count;
        names_enough && names_mostly_differ
    }

    pub fn header_words(&self) -> usize {
        self.texts().filter(|text| is_a_header_word(text)).count()
    }

    /// Whether this line has no text where `full` has numbers, and numbers only there: a row with gaps.
    pub fn is_thinner(&self, full: &Self) -> bool {
        (1..full.numbers).contains(&self.numbers)
            && full.numeric_columns().all(|column| self.kind(column) != Kind::Text)
            && self.numeric_columns().all(|column| full.kind(column) == Kind::Number)
    }

    /// Whether this line is a row like `full` with bad cells, given that `header` could head them both.
    pub fn is_spoilt_row(&self, full: &Self, header: &Self) -> bool {
        let header_fits = header.numbers == 0 && header.labels(full) && header.has_cells();
        if !header_fits || self.is_comment() {
            return false;
        }
        let is_data = |column: usize| {
            let text = self.row.text(column);
            self.kind(column) == Kind::Number || is_limit(text)
        };
        if full.numeric_columns().any(is_data) {
            return self.header_words() <= header.header_words() / 2;
        }
        let has_merged_cells = header.texts().zip(header.texts().skip(1)).any(|(a, b)| a == b);
        let header_stands_alone = header.header_words() > self.header_words() && !has_merged_cells;
        header_stands_alone && self.texts().count() > 1 && !self.completes(header, full)
    }

    /// The lower row of a header gives units or names, and leaves the corner empty or merged.
    fn completes(&self, header: &Self, full: &Self) -> bool {
        let is_unit_or_name = |text: &str| (is_unit_text(text) && parse(text).is_none()) || is_a_header_word(text);
        let is_open =
            |corner: usize| self.row.text(corner).is_empty() || self.row.text(corner) == header.row.text(corner);
        full.numeric_columns().any(|column| is_unit_or_name(self.row.text(column)))
            || full.row.filled().take(1).any(is_open)
    }

    /// Whether this line can be an upper row of a header, and is not a title or a `key:, value` pair.
    pub fn can_head(&self) -> bool {
        let first = self.row.text(0);
        self.numbers == 0
            && self.kinds.len() > 1
            && !first.ends_with(':')
            && !first.starts_with('#')
            && (self.has_cells() || first.is_empty())
    }

    fn is_ordered(&self) -> bool {
        let numbers =
            || self.numeric_columns().filter_map(|column| parse(self.row.text(column))).map(|number| number.value);
        numbers().is_sorted_by(|a, b| a < b) || numbers().is_sorted_by(|a, b| a > b)
    }

    /// As `10%, 20%, 30%` over bare numbers, perhaps after some columns of names.
    fn has_units_that_the_next_lacks(&self, below: &Self) -> bool {
        let units = |line: &Self| -> Vec<String> {
            line.numeric_columns().filter_map(|column| Some(parse(line.row.text(column))?.unit.into_owned())).collect()
        };
        let own = units(self);
        let alike = own.iter().rev().take_while(|unit| !unit.is_empty() && Some(*unit) == own.last());
        alike.count() >= FEWEST_WITH_A_UNIT && units(below).iter().all(String::is_empty)
    }

    /// Whether this line of numbers is itself a header, of openings or of sizes.
    pub fn is_numeric_header(&self, above: Option<&Self>, below: Option<&Self>) -> bool {
        let Some(below) = below.filter(|below| below.numbers > 0) else { return false };
        if self.is_ordered() && self.has_units_that_the_next_lacks(below) {
            return true;
        }

        let lead = || 0..self.numeric_columns().next().unwrap_or(0);
        let is_word_or_empty = |column: usize| self.kind(column) == Kind::Text || self.row.text(column).is_empty();
        let heads_numbers = lead().any(|column| below.kind(column) == Kind::Number && is_word_or_empty(column));
        let differs_below = |column: usize| self.row.text(column) != below.row.text(column);
        let has_a_heading =
            lead().any(|column| differs_below(column) && Label::new(self.row.text(column)).is_heading());
        // Over `Opening | 15 mm | 20 mm`, a line such as `| Size` is the upper row of the same header.
        let completes_the_corner = |above: &Self| above.row.text(0).is_empty() && heads_numbers && has_a_heading;
        if above.is_some_and(|above| above.labels(self) && !completes_the_corner(above)) {
            return false;
        }
        let names_the_numbers = |above: &Self| {
            let mut labels = self.numeric_columns().map(|column| above.row.text(column));
            let merged = labels.next().filter(|&first| labels.all(|label| label == first)).map(Label::new);
            merged.is_some_and(|label| label.is_of_opening() || label.is(Word::Size | Word::Dn))
        };
        if self.numbers > 1 && self.is_ordered() && above.is_some_and(names_the_numbers) && !lead().is_empty() {
            return true;
        }
        let has_an_open_corner = lead().all(|column| self.row.text(column).is_empty())
            && lead().any(|column| below.kind(column) == Kind::Text);
        let texts_below = self.numeric_columns().filter(|&column| below.kind(column) == Kind::Text).count();
        let has_numbers_below = texts_below as f64 <= MOST_TEXTS_UNDER_NUMBERS * self.numbers as f64;
        let is_as_wide = below.numeric_columns().all(|column| column < self.kinds.len());
        // A heading and ordered numbers are evidence enough, even over a row with bad cells.
        (has_a_heading && self.is_ordered() && (is_as_wide || self.numbers > 2))
            || (has_numbers_below && is_as_wide && (heads_numbers || (self.is_ordered() && has_an_open_corner)))
    }
}
