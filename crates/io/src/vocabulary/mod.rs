//! From words to meanings: what headers and cells say, in any of the known languages.

mod dictionary;
mod label;
mod name;
pub(crate) mod number;
mod role;
mod signal;
mod size;
pub(crate) mod time;
mod title;
mod units;
mod word;

pub(crate) use dictionary::{count, says};
pub(crate) use label::Label;
pub(crate) use name::FoldedName;
pub use role::declared_class;
pub(crate) use role::{Role, names_another_quantity};
pub(crate) use signal::{Fit, Signal};
pub(crate) use size::{is_inch_size, is_nominal_size, is_size_range, looks_like_a_date};
pub(crate) use title::{Heading, extended, subject_of, without_size};
pub(crate) use units::{opening_unit_word, share_open, value_kind_word};
pub(crate) use word::{Word, Words};
