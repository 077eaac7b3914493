//! What the titles above a table and the notes under it say of the unit of its values.

use super::plan::only_kind;
use crate::ValueKind;
use crate::table::Table;
use crate::vocabulary::{Label, Role, Word};

/// The sentences of some lines, but for those that give the factor to the other unit or tell where to find it.
fn statements(lines: &[Label]) -> Vec<Label> {
    let of_values = lines.iter().filter(|line| line.value_kinds().next().is_some());
    let sentences = of_values.flat_map(|line| line.text.split(". ")).map(Label::new);
    sentences.filter(|sentence| !sentence.converts_kv_and_cv() && !sentence.has(Word::Elsewhere)).collect()
}

/// What the titles, the footnotes or the sheet's name say the values are.
pub(super) fn kind(table: &Table) -> Option<ValueKind> {
    let others = table.columns.iter().filter(|column| !column.is(Role::Value));
    let mut above = statements(&table.titles);
    above.extend(
        others
            .flat_map(|column| column.labels.iter().skip(1))
            .filter(|label| label.value_kinds().next().is_some())
            .cloned(),
    );
    let mut below = statements(&table.footnotes);
    let is_titled = above.iter().any(|label| label.value_kinds().next().is_some());
    let is_imperial = below.iter().chain(&above).any(|label| only_kind([label]) == Some(ValueKind::CvUk));
    let stated = match () {
        // A document's heading may speak of both Kv and Cv, over a table of each. Its caption may as well be under it.
        _ if table.sheet.printed.is_some() => {
            below.retain(|note| !is_titled || note.has(Word::Caption));
            only_kind(
                above
                    .iter()
                    .chain(&below)
                    .filter(|label| label.value_kinds().count() == 1 && !label.has(Word::Imperial)),
            )
            .or_else(|| only_kind(above.iter().chain(&below)))
        }
        _ if is_titled => only_kind(&above),
        _ => only_kind(below.iter().chain(&table.sheet.name.as_deref().map(Label::new))),
    };
    if stated == Some(ValueKind::Cv) && is_imperial { Some(ValueKind::CvUk) } else { stated }
}

/// The m³/h in the flow unit of a title or a note such as `Kv in l/min`. A formula's units are those of its flow.
pub(super) fn flow_scale(table: &Table) -> Option<f64> {
    let notes = statements(&table.footnotes);
    let is_no_formula = |note: &&Label| !note.text.contains('√') && !note.words().iter().any(|word| word == "q");
    table
        .titles
        .iter()
        .chain(notes.iter().filter(is_no_formula))
        .filter(|label| label.has(Word::Kv))
        .find_map(Label::flow_scale)
}
