//! The names of the places that tables come from.

/// A source without its folders, which differ with the folder that a run is started in.
pub fn file_name(source: &str) -> &str {
    source.rsplit(['/', '\\']).next().unwrap_or(source)
}
