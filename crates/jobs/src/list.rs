//! What the commands that work through a list of tags share.

use valvefit_base::{Diagnostic, Units};
use valvefit_io::Failure;
use valvefit_report::Tag;

/// Puts the user's name for a fluid that went by its properties before the word for its kind.
pub(crate) fn name_the_fluid(kind: &mut String, name: &str) {
    *kind = format!("{name} (as a {kind} of the given properties)");
}

/// Each row as a document takes it: its tag, and its result or its fault. A row that could not be read is in `units`.
pub(crate) fn entries<'a, Row, Outcome, Shown>(
    rows: &'a [Result<Row, valvefit_io::Error>],
    outcomes: &'a [Result<Outcome, Failure>],
    units: &'a Units,
    tag: impl Fn(&'a Row) -> Tag<'a>,
    shown: impl Fn(&'a Outcome) -> &'a Shown,
) -> Vec<(Tag<'a>, Result<&'a Shown, Diagnostic>)> {
    let entry = |(row, outcome): (&'a Result<Row, valvefit_io::Error>, &'a Result<Outcome, Failure>)| {
        let tag = row.as_ref().map_or_else(
            |error| Tag::new(error.diagnostic().place().valve.as_deref().unwrap_or_default(), units),
            &tag,
        );
        (tag, outcome.as_ref().map(&shown).map_err(Failure::diagnostic))
    };
    rows.iter().zip(outcomes).map(entry).collect()
}
