//! Finding a valve by the name that a user gives.

use crate::Error;

/// A message offers this many names.
const MOST_OFFERED: usize = 3;

/// Whether a user's name is this valve's, in any case or as `source:name`.
pub(crate) fn means(given: &str, source: &str, name: &str) -> bool {
    let is_qualified = given.strip_prefix(source).and_then(|rest| rest.strip_prefix(':')) == Some(name);
    is_qualified || given.chars().flat_map(char::to_lowercase).eq(name.chars().flat_map(char::to_lowercase))
}

/// The error for a name that no valve has, with those that come nearest.
pub(crate) fn unknown<'a>(given: &str, names: impl Iterator<Item = &'a str>) -> Error {
    let squeezed = |name: &str| name.to_lowercase().replace(' ', "");
    let wanted = squeezed(given);
    // A name that holds the given one is nearer than any that only looks like it.
    let likeness =
        |name: &str| f64::from(name.contains(&wanted)) + strsim::normalized_damerau_levenshtein(&wanted, name);
    let mut ranked: Vec<(f64, &str)> = names.map(|name| (likeness(&squeezed(name)), name)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.dedup();
    let nearest: Vec<String> = ranked.iter().take(MOST_OFFERED).map(|own| format!("\"{}\"", own.1)).collect();
    Error::unclear(match nearest.is_empty() {
        true => "there is no valve".to_owned(),
        false => format!("no valve is called \"{given}\"; the nearest names are {}", nearest.join(", ")),
    })
}
