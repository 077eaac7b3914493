//! Openings that a table gives in words, such as `closed` or `fully open`.

use crate::vocabulary::{Label, Word, says};

// They stand as these numbers until the unit of the openings is known. They sort where they belong.
pub(super) const CLOSED: f64 = f64::NEG_INFINITY;
pub(super) const LAST_SETTING: f64 = 1e300;
pub(super) const RATED: f64 = 1e301;
pub(super) const FULLY_OPEN: f64 = f64::INFINITY;

/// No header that says only `Kvs` and its unit is longer, in bytes.
const LONGEST_RATED: usize = 20;

/// The opening that a word stands for.
pub(super) fn named_opening(text: &str) -> Option<f64> {
    match () {
        _ if text == "N" || says(text, Word::LastSetting) => Some(LAST_SETTING),
        _ if says(text, Word::Closed) => Some(CLOSED),
        _ if says(text, Word::FullyOpen) => Some(FULLY_OPEN),
        _ => (text.len() < LONGEST_RATED && Label::new(text).is(Word::Rated)).then_some(RATED),
    }
}

pub(super) fn name_of(opening: f64) -> Option<&'static str> {
    match opening {
        CLOSED => Some("the closed position"),
        LAST_SETTING => Some("the last setting"),
        RATED | FULLY_OPEN => Some("full travel"),
        _ => None,
    }
}
