//! What a row says that it holds: Kv or Cv, a sizing factor, or something that is of no use here.

use valvefit_characterization::Factor;

use crate::ValueKind;
use crate::table::{Column, Table};
use crate::vocabulary::number::is_gap;
use crate::vocabulary::{Label, Role, Word, names_another_quantity};

/// No sizing factor is above this.
pub(super) const GREATEST_FACTOR: f64 = 1.2;
/// No cell that says what a row holds is longer, in bytes.
const LONGEST_QUANTITY: usize = 48;
/// A text this short, such as `Cg`, `Km` or `σ`, is the symbol of a quantity.
const LONGEST_SYMBOL: usize = 3;

/// What a cell such as `Cv` or `xT` says a row holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Value(ValueKind),
    Factor(Factor),
}

pub(super) fn quantity_word(text: &str) -> Option<Quantity> {
    if text.is_empty() || text.len() > LONGEST_QUANTITY || text.ends_with(|letter: char| letter.is_ascii_digit()) {
        return None;
    }
    if let Ok(kind) = text.parse() {
        return Some(Quantity::Value(kind));
    }
    let label = Label::new(text);
    match label.role()?.0 {
        Role::Factor(factor) => Some(Quantity::Factor(factor)),
        _ => label.value_kinds().next().map(Quantity::Value),
    }
}

pub(super) fn factor_word(text: &str) -> Option<Factor> {
    match quantity_word(text)? {
        Quantity::Factor(factor) => Some(factor),
        Quantity::Value(_) => None,
    }
}

/// Whether a cell of the column of quantities names one that is neither a flow coefficient nor a sizing factor.
pub(super) fn is_unused_quantity(text: &str) -> bool {
    let leaves_the_kind_open = || {
        let label = Label::new(text);
        let is_of_flow = label.has(Word::Flow) && label.has(Word::Coefficient);
        is_gap(text) || ["?", "unknown"].contains(&text) || is_of_flow || label.is_only_a_flow_unit()
    };
    quantity_word(text).is_none() && !leaves_the_kind_open()
}

/// The column whose cells say `Kv`, `Cv`, `FL` and so on, whatever its header.
pub(super) fn quantity_column(table: &Table) -> Option<usize> {
    let states_its_kind = |column: &Column| {
        column.is(Role::Value)
            && column.is_numeric()
            && column.label().is_some_and(|label| label.value_kinds().count() == 1)
    };
    let values_are_headed = table.columns.iter().any(states_its_kind);
    let is_of_quantities = |&index: &usize| {
        let column = &table.columns[index];
        if column.texts == 0 || column.is(Role::OpeningUnit) {
            return false;
        }
        let texts = table.sample.iter().map(|row| row.text(index)).filter(|text| !is_gap(text));
        // A long table has the same text in row after row.
        let mut judged = ("", false);
        let (known, others): (Vec<&str>, Vec<&str>) = texts.partition(|&text| {
            judged = if judged.0 == text { judged } else { (text, quantity_word(text).is_some()) };
            judged.1
        });
        if known.is_empty() {
            return false;
        }
        let is_headed_so = column.is(Role::Quantity) || column.is(Role::Value);
        let is_bare =
            |text: &&str| Label::new(text).is(Word::Kv | Word::Cv | Word::Fl | Word::Xt | Word::Fd | Word::Zeta);
        let has_a_factor = known.iter().any(|text| factor_word(text).is_some());
        let has_another_quantity =
            others.iter().any(|text| names_another_quantity(text) || Label::new(text).is_of_a_measurement());
        let has_only_symbols = others.iter().all(|text| text.chars().count() <= LONGEST_SYMBOL);
        match () {
            _ if is_headed_so => true,
            _ if column.labels.is_empty() && index > 0 && others.is_empty() && known.iter().all(is_bare) => true,
            // A valve may be called `CV`, for control valve.
            _ if values_are_headed && !has_a_factor => false,
            _ if column.is(Role::Name) => {
                known.iter().all(is_bare) && (others.is_empty() || has_a_factor || has_another_quantity)
            }
            _ => {
                known.len() >= others.len() || (known.iter().any(is_bare) && (has_only_symbols || has_another_quantity))
            }
        }
    };
    (0..table.columns.len()).find(is_of_quantities)
}
