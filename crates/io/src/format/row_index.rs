//! The unnamed index of a pandas frame, which may hold the openings or only number the rows.

use crate::vocabulary::{Label, Role};

/// pandas stores such an index under a name that starts so.
pub(super) const STORED_NAME: &str = "__index_level_";

/// Whether an index of numbers is part of the table. It is where no header gives the openings.
pub(super) fn holds_openings<'a>(headers: impl IntoIterator<Item = &'a str>) -> bool {
    let (mut numbered, mut has_a_role) = (0, false);
    for label in headers.into_iter().map(Label::new) {
        numbered += usize::from(label.as_opening().is_some());
        let is_a_heading = (label.has_role(Role::Name) || label.has_role(Role::Size)) && label.is_heading();
        has_a_role |= label.has_role(Role::Opening) || is_a_heading || label.is_of_a_measurement();
    }
    // Under a header of numbers, the index has the sizes or the openings, unless another column has them.
    !has_a_role && (numbered == 0 || numbered > 1)
}

/// The start and the step of an index that pandas has stored only in its metadata, with its name.
/// `None` for the usual 0, 1, 2, … that has no name.
pub(super) fn stored_range(metadata: &str) -> Option<(Option<String>, f64, f64)> {
    let metadata: serde_json::Value = serde_json::from_str(metadata).ok()?;
    let index = metadata["index_columns"].get(0).filter(|index| index["kind"] == "range")?;
    let (name, start, step) = (index["name"].as_str(), index["start"].as_f64()?, index["step"].as_f64()?);
    (name.is_some() || (start, step) != (0.0, 1.0)).then(|| (name.map(str::to_owned), start, step))
}
