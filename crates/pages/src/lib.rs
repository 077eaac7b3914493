//! The geometry of printed pages: where their letters and lines stand, and the tables and charts that those make.
//!
//! This crate knows nothing of valves, and touches no files. Lengths are in points, from the top left of a page as it
//! is shown.
//!
//! ```
//! use valvefit_pages::{Pdf, find_tables};
//!
//! let pdf = Pdf::open(std::fs::read("../../data/data-sheet.pdf")?)?;
//! let found = find_tables(&pdf, &[1], false);
//! assert!(found.tables.iter().any(|table| table.cells.iter().any(|cell| cell.text == "DN50")));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod artwork;
mod charts;
mod error;
mod frames;
mod geometry;
mod groups;
mod page;
mod pdf;
mod picture;
mod rules;
mod svg;
mod tables;
mod words;

pub use artwork::Artwork;
pub use charts::{Axis, AxisLabel, Chart, Side, Trace, TraceDoubt, TracedPoint, find_charts};
pub use error::Error;
pub use geometry::Area;
pub use pdf::Pdf;
pub use picture::Picture;
pub use tables::{Cell, Doubt, FoundTables, PageFinding, Table, find_tables, says_continued};
