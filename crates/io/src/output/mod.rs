//! Results out.

mod atomic;
mod catalogue;
mod csv_style;
pub(crate) mod names;
mod parquet;
mod polyfit;
mod result_table;
mod saver;
mod spreadsheet;
mod summary;

use std::io::{Read, Write};
use std::ops::Range;
use std::path::Path;

pub use atomic::{remove_unfinished_files, write_atomically};
pub use catalogue::{Catalogue, FORMAT_VERSION};
pub use csv_style::CsvStyle;
#[cfg(feature = "polars")]
pub(crate) use parquet::arrays;
pub use polyfit::PolyfitReport;
pub use result_table::{ResultTable, TableFormat, Value};
pub(crate) use saver::Piece;
pub use saver::{SavedFormat, Saver};
pub(crate) use summary::first_keys as first_summary_keys;
pub use summary::{IDENTITY, Summary, identity_values, measured_curves, summary};

use crate::in_order::in_order;

/// A path's extension in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether this file is a catalogue or a CSV summary, and so no user's table.
pub(crate) fn is_own(path: &Path) -> bool {
    let mut start = Vec::new();
    let read =
        path.is_file() && std::fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok();
    let start = String::from_utf8_lossy(&start);
    read && [catalogue::OPENING, &summary::first_keys().join(","), &summary::first_keys().join(";")]
        .iter()
        .any(|opening| start.trim_start_matches('\u{feff}').starts_with(opening))
}

/// Renders `count` items on all threads and writes them in order, holding only a few megabytes at a time.
pub(crate) fn write_in_order(
    writer: &mut dyn Write,
    count: usize,
    render: impl Fn(Range<usize>) -> std::io::Result<Vec<u8>> + Sync,
) -> std::io::Result<()> {
    const PIECE: usize = 256;
    let pieces = (0..count).step_by(PIECE).map(|start| start..count.min(start + PIECE));
    in_order(pieces, render, |piece| writer.write_all(&piece?))
}
