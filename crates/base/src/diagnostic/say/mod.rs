//! Every sentence that valvefit says, as a function that makes its diagnostic.
//!
//! These are for valvefit's own crates, and may change in any release. Codes do not.

mod bench;
mod catalogues;
mod charts;
mod documents;
mod duties;
mod files;
mod fitting;
mod requests;
mod tables;

pub use bench::*;
pub use catalogues::*;
pub use charts::*;
pub use documents::*;
pub use duties::*;
pub use files::*;
pub use fitting::*;
pub use requests::*;
pub use tables::*;

use super::wording::Wording;

pub(super) fn wordings() -> impl Iterator<Item = &'static Wording> {
    let modules = [bench::WORDINGS, duties::WORDINGS, files::WORDINGS, fitting::WORDINGS, requests::WORDINGS];
    modules
        .into_iter()
        .chain([tables::WORDINGS, catalogues::WORDINGS, documents::WORDINGS, charts::WORDINGS, super::fixed::WORDINGS])
        .flatten()
        .copied()
}

/// Each wording's name, code and fields, and its statement followed by its remedies. Tests hold front ends and
/// translations against it.
pub fn catalogue() -> impl Iterator<Item = (&'static str, super::Code, &'static [&'static str], Vec<&'static str>)> {
    wordings()
        .map(|wording| (wording.name, wording.code, wording.fields, [&[wording.statement], wording.remedies].concat()))
}
