//! polars' data frames in and out. Their columns pass as Arrow arrays, with no text between.

use polars_core::prelude::{Column, CompatLevel, DataFrame, DataType, IntoColumn, PolarsResult, Series};
use valvefit_base::say;

use crate::output::arrays;
use crate::{ArrowCells, Cells, Error, Input, Problem, ResultTable};

fn cells(column: &Column) -> Option<ArrowCells> {
    let as_it_is = |column: Column| ArrowCells::new(column.rechunk_to_arrow(CompatLevel::newest()).as_ref());
    // Categories and their like are read as their names.
    let as_text = || Some(column).filter(|column| !column.dtype().is_nested())?.cast(&DataType::String).ok();
    as_it_is(column.clone()).or_else(|| as_it_is(as_text()?))
}

impl Input {
    /// A frame as a table, under a name for messages. A null or a NaN is an empty cell.
    /// It is an error if a column is neither numbers nor text.
    pub fn data_frame(name: &str, frame: &DataFrame) -> Result<Self, Error> {
        let headed = |column: &Column| {
            let refusal =
                || Error::new(Problem::Format, say::is_of_another_type()).in_column(format!("\"{}\"", column.name()));
            Ok((column.name().to_string(), Cells::Arrow(cells(column).ok_or_else(|| refusal().in_file(name))?)))
        };
        Ok(Self::columns(name, frame.columns().iter().map(headed).collect::<Result<Vec<_>, Error>>()?))
    }
}

impl ResultTable<'_> {
    /// The table as a frame, with the columns and the types that its Parquet file has.
    pub fn to_data_frame(&self) -> PolarsResult<DataFrame> {
        let columns = self.columns().iter().zip(arrays(self));
        let columns = columns.map(|(name, array)| Series::from_arrow(name.into(), array).map(Series::into_column));
        DataFrame::new(self.rows().len(), columns.collect::<PolarsResult<_>>()?)
    }
}
