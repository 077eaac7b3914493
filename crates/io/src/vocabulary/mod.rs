//! From words to meanings: what headers and cells say, in any of the known languages.

mod dictionary;
mod label;
mod name;
pub(crate) mod number;
mod role;
mod signal;
mod size;
pub(crate) mod time;
mod units;
mod word;

pub(crate) use dictionary::{count, says};
pub(crate) use label::Label;
pub(crate) use name::FoldedName;
pub(crate) use role::Role;
pub use role::declared_class;
pub(crate) use signal::{Fit, Signal};
pub(crate) use size::{is_inch_size, is_nominal_size, is_size_range, looks_like_a_date};
pub(crate) use units::{opening_unit_word, value_kind_word};
pub(crate) use word::{Word, Words};
