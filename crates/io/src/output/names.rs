//! Finding a valve by the name that a user gives.

use valvefit_base::{Identity, Value, say};

use crate::Error;

/// A message offers this many names.
const MOST_OFFERED: usize = 3;

/// Whether a user's name is this valve's: in any case, with its maker and series before it, or as `source:name`.
pub(crate) fn means(given: &str, source: &str, identity: &Identity) -> bool {
    let lower = |text: &str| text.to_lowercase();
    let is_alike =
        |name: &str| given.chars().flat_map(char::to_lowercase).eq(name.chars().flat_map(char::to_lowercase));
    let is_qualified = given.strip_prefix(source).and_then(|rest| rest.strip_prefix(':')) == Some(identity.name());
    // `North DN50` and `B7 DN50` both mean `North B7 DN50`.
    let is_in_full = || {
        let (given, name, whole) = (lower(given), lower(identity.name()), lower(&identity.to_string()));
        given.contains(&name)
            && given.split_whitespace().all(|word| whole.split_whitespace().any(|known| known == word))
    };
    let has_more_than_a_name = identity.maker().is_some() || identity.series().is_some() || identity.size().is_some();
    is_qualified || is_alike(identity.name()) || (has_more_than_a_name && is_in_full())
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
    let nearest: Vec<String> = ranked.iter().take(MOST_OFFERED).map(|(_, name)| format!("\"{name}\"")).collect();
    Error::unclear(match nearest.is_empty() {
        true => say::no_valve(),
        false => say::no_such_valve(given, Value::all(nearest)),
    })
}
