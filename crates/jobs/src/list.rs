//! What the commands that work through a list of tags share.

use valvefit_base::{Diagnostic, Units};
use valvefit_io::{Failure, KeptRows};
use valvefit_report::Tag;

/// Puts the user's name for a fluid that went by its properties before the word for its kind.
pub(crate) fn name_the_fluid(kind: &mut String, name: &str) {
    *kind = format!("{name} (as a {kind} of the given properties)");
}

/// Each row as a document takes it: its tag, and its result or its fault. A row that could not be read is in `units`.
pub(crate) fn entries<'a, Row, Outcome, Shown>(
    kept: &'a KeptRows<Row>,
    outcomes: &'a [Result<Outcome, Failure>],
    units: &'a Units,
    tag: impl Fn(&'a Row) -> Tag<'a>,
    shown: impl Fn(&'a Outcome) -> &'a Shown,
) -> Vec<(Tag<'a>, Result<&'a Shown, Diagnostic>)> {
    let entry = |(position, outcome): (usize, &'a Result<Outcome, Failure>)| {
        let of_fault = |error: &'a valvefit_io::Error| {
            let name = error.diagnostic().place().valve.as_deref().unwrap_or_default();
            Tag::new(name, units).with_particulars(kept.particulars_of_failure(position))
        };
        (
            kept.rows[position].as_ref().map_or_else(of_fault, &tag),
            outcome.as_ref().map(&shown).map_err(Failure::diagnostic),
        )
    };
    outcomes.iter().enumerate().map(entry).collect()
}
