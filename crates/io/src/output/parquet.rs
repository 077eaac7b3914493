//! A result table as a Parquet file.

use polars_arrow::array::{Array, BooleanArray, PrimitiveArray, Utf8ViewArray};
use polars_arrow::datatypes::{ArrowSchema, Field};
use polars_arrow::record_batch::RecordBatchT;
use polars_parquet::write::{
    CompressionOptions, Encoding, FileWriter, RowGroupIterator, StatisticsOptions, Version, WriteOptions,
};
use valvefit_characterization::Exact;

use super::{ResultTable, Value};

/// Of the type that its cells have, or of text if they have several.
fn array<'a>(cells: impl Iterator<Item = &'a Value<'a>> + Clone) -> Box<dyn Array> {
    let mut filled = cells.clone().filter(|cell| **cell != Value::Empty);
    let first = filled.next();
    let is_mixed = filled.any(|cell| Some(std::mem::discriminant(cell)) != first.map(std::mem::discriminant));
    macro_rules! picked {
        ($pattern:pat => $value:expr) => {
            cells.map(|cell| if let $pattern = cell { Some($value) } else { None }).collect::<Vec<_>>()
        };
    }
    match first.filter(|_| !is_mixed) {
        Some(Value::Number(_)) => PrimitiveArray::from(picked!(Value::Number(number) => *number)).boxed(),
        Some(Value::Count(_)) => PrimitiveArray::from(picked!(Value::Count(count) => *count as i64)).boxed(),
        Some(Value::Flag(_)) => BooleanArray::from(picked!(Value::Flag(flag) => *flag)).boxed(),
        _ => {
            let text = |cell: &Value| match cell {
                Value::Empty => None,
                Value::Number(number) => Some(Exact(*number).to_string()),
                other => Some(other.text().map_or_else(|| other.to_string(), str::to_owned)),
            };
            Utf8ViewArray::from_slice(cells.map(text).collect::<Vec<_>>()).boxed()
        }
    }
}

pub(super) fn bytes(table: &ResultTable) -> Result<Vec<u8>, Box<dyn std::error::Error + Send + Sync>> {
    let (rows, names): (Vec<Vec<Value>>, _) = (table.rows().collect(), table.columns());
    let arrays: Vec<_> =
        (0..names.len()).map(|index| array(rows.iter().map(|row| row.get(index).unwrap_or(&Value::Empty)))).collect();
    let schema: ArrowSchema =
        names.iter().zip(&arrays).map(|(name, own)| Field::new(name.into(), own.dtype().clone(), true)).collect();
    let options = WriteOptions {
        statistics: StatisticsOptions::default(),
        version: Version::V1,
        compression: CompressionOptions::Zstd(None),
        data_page_size: None,
    };
    let batch = RecordBatchT::try_new(rows.len(), schema.clone().into(), arrays);
    let encodings = vec![vec![Encoding::Plain]; names.len()].into();
    let mut writer = FileWriter::try_new(Vec::new(), schema.clone(), options)?;
    for group in RowGroupIterator::try_new([batch].into_iter(), &schema, options, encodings)? {
        writer.write(rows.len() as u64, group?)?;
    }
    writer.end(None)?;
    Ok(writer.into_inner())
}
