//! A result table as a Parquet file.

use std::io::{Error, Result, Write};

use polars_arrow::array::{Array, BooleanArray, MutableBinaryViewArray, PrimitiveArray};
use polars_arrow::compute::concatenate::concatenate;
use polars_arrow::datatypes::{ArrowSchema, Field};
use polars_arrow::record_batch::RecordBatchT;
use polars_parquet::write::{
    CompressionOptions, Encoding, FileWriter, RowGroupIterator, StatisticsOptions, Version, WriteOptions,
};
use valvefit_characterization::Exact;

use super::{ResultTable, Value};

/// A row group has about so many rows. It is held in memory until it is full.
const ROWS_OF_A_GROUP: usize = 1 << 15;

/// The type of a column.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    Count,
    Flag,
    Text,
}

impl Kind {
    /// The type that these cells have, or text if they have several.
    fn of<'a>(cells: impl Iterator<Item = &'a Value<'a>>) -> Self {
        let mut kinds = cells.filter_map(|cell| match cell {
            Value::Empty => None,
            Value::Number(_) => Some(Self::Number),
            Value::Count(_) => Some(Self::Count),
            Value::Flag(_) => Some(Self::Flag),
            Value::Text(_) | Value::Formula(_) => Some(Self::Text),
        });
        kinds.next().filter(|&first| kinds.all(|kind| kind == first)).unwrap_or(Self::Text)
    }
}

fn array<'a>(kind: Kind, cells: impl ExactSizeIterator<Item = &'a Value<'a>>) -> Box<dyn Array> {
    macro_rules! picked {
        ($pattern:pat => $value:expr) => {
            cells.map(|cell| if let $pattern = cell { Some($value) } else { None }).collect::<Vec<_>>()
        };
    }
    match kind {
        Kind::Number => PrimitiveArray::from(picked!(Value::Number(number) => *number)).boxed(),
        Kind::Count => PrimitiveArray::from(picked!(Value::Count(count) => *count as i64)).boxed(),
        Kind::Flag => BooleanArray::from(picked!(Value::Flag(flag) => *flag)).boxed(),
        Kind::Text => {
            let mut texts = MutableBinaryViewArray::<str>::with_capacity(cells.len());
            cells.for_each(|cell| match cell {
                Value::Empty => texts.push_null(),
                Value::Text(text) => texts.push_value(text),
                Value::Formula(text) => texts.push_value(text),
                Value::Number(number) => texts.push_value(Exact(*number).to_string()),
                other => texts.push_value(other.to_string()),
            });
            texts.freeze().boxed()
        }
    }
}

/// An array for each column.
pub(crate) fn arrays(table: &ResultTable) -> Vec<Box<dyn Array>> {
    let rows: Vec<Vec<Value>> = table.rows().collect();
    let of_column = |index: usize| {
        let cells = rows.iter().map(|row| row.get(index).unwrap_or(&Value::Empty));
        array(table.kinds.get(index).copied().unwrap_or_else(|| Kind::of(cells.clone())), cells)
    };
    (0..table.columns().len()).map(of_column).collect()
}

/// A file that gets its rows in pieces.
pub(super) struct ParquetWriter<'a> {
    file: FileWriter<&'a mut dyn Write>,
    schema: ArrowSchema,
    /// The pieces of the next row group.
    pieces: Vec<Vec<Box<dyn Array>>>,
}

fn options() -> WriteOptions {
    WriteOptions {
        statistics: StatisticsOptions::default(),
        version: Version::V1,
        compression: CompressionOptions::Zstd(None),
        data_page_size: None,
    }
}

impl<'a> ParquetWriter<'a> {
    /// The first piece gives the columns their types.
    pub fn new(out: &'a mut dyn Write, names: &[String], first: Vec<Box<dyn Array>>) -> Result<Self> {
        let fields = names.iter().zip(&first).map(|(name, array)| Field::new(name.into(), array.dtype().clone(), true));
        let schema: ArrowSchema = fields.collect();
        let file = FileWriter::try_new(out, schema.clone(), options()).map_err(Error::other)?;
        Ok(Self { file, schema, pieces: vec![first] })
    }

    fn rows(&self) -> usize {
        self.pieces.iter().filter_map(|piece| piece.first()).map(|array| array.len()).sum()
    }

    pub fn add(&mut self, piece: Vec<Box<dyn Array>>) -> Result<()> {
        if self.rows() >= ROWS_OF_A_GROUP {
            self.write_group().map_err(Error::other)?;
        }
        self.pieces.push(piece);
        Ok(())
    }

    fn write_group(&mut self) -> std::result::Result<(), Box<dyn std::error::Error + Send + Sync>> {
        let (rows, pieces) = (self.rows(), std::mem::take(&mut self.pieces));
        let column = |index: usize| concatenate(&pieces.iter().map(|piece| &*piece[index]).collect::<Vec<_>>());
        let columns = (0..self.schema.len()).map(column).collect::<std::result::Result<_, _>>()?;
        let batch = RecordBatchT::try_new(rows, self.schema.clone().into(), columns);
        let encodings = vec![vec![Encoding::Plain]; self.schema.len()].into();
        for group in RowGroupIterator::try_new([batch].into_iter(), &self.schema, options(), encodings)? {
            self.file.write(rows as u64, group?)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.write_group().map_err(Error::other)?;
        self.file.end(None).map(drop).map_err(Error::other)
    }
}

pub(super) fn write(table: &ResultTable, out: &mut dyn Write) -> Result<()> {
    ParquetWriter::new(out, table.columns(), arrays(table))?.finish()
}
