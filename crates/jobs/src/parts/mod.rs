//! What a result shows besides its main table, for any front end to lay out.

mod flow_test;
mod replacements;
mod series;
mod trend;

pub use flow_test::of_flow_test;
pub use replacements::of_replacements;
pub use series::of_series;
pub use trend::of_trend;
use valvefit_io::ResultTable;

/// One part of a result, for people. The first line of a result is its title.
#[non_exhaustive]
pub enum Part<'a> {
    /// A sentence, or the caption of the next table.
    Line(String),
    /// An equation that a reader may want to copy.
    Equation(String),
    /// A table.
    Table(ResultTable<'a>),
    /// Space before the next part.
    Gap,
}
