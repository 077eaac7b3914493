//! Arrow's arrays as typed columns.

use std::io::Cursor;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use polars_arrow::array::{Array, BooleanArray, PrimitiveArray, StaticArray, Utf8Array, Utf8ViewArray};
use polars_arrow::compute::concatenate::concatenate;
use polars_arrow::datatypes::{ArrowDataType as Type, TimeUnit};
use polars_arrow::io::ipc::read::{StreamReader, StreamState, read_stream_metadata};
use polars_arrow::types::{NativeType, Offset};

use super::columns::{Stored, TypedColumn};
use super::guarded;
use super::workbook::damaged;
use crate::Error;

const DAY: f64 = 86_400.0;

struct Numbers<T: NativeType, F>(PrimitiveArray<T>, F);

impl<T: NativeType, F: Fn(T) -> Stored<'static> + Send + Sync> TypedColumn for Numbers<T, F> {
    fn cell(&self, row: usize) -> Stored<'_> {
        self.0.get(row).map_or(Stored::Empty, &self.1)
    }
}

impl TypedColumn for Utf8ViewArray {
    fn cell(&self, row: usize) -> Stored<'_> {
        self.get(row).map_or(Stored::Empty, Stored::Text)
    }
}

impl<O: Offset> TypedColumn for Utf8Array<O> {
    fn cell(&self, row: usize) -> Stored<'_> {
        self.get(row).map_or(Stored::Empty, Stored::Text)
    }
}

impl TypedColumn for BooleanArray {
    fn cell(&self, row: usize) -> Stored<'_> {
        self.get(row).map_or(Stored::Empty, |own| Stored::Text(if own { "true" } else { "false" }))
    }
}

fn per_second(unit: &TimeUnit) -> f64 {
    match unit {
        TimeUnit::Second => 1.0,
        TimeUnit::Millisecond => 1e3,
        TimeUnit::Microsecond => 1e6,
        TimeUnit::Nanosecond => 1e9,
    }
}

/// `None` for a type that is not read.
pub(super) fn typed_column(array: &dyn Array) -> Option<Arc<dyn TypedColumn>> {
    fn numbers<T: NativeType>(
        array: &dyn Array,
        cell: impl Fn(T) -> Stored<'static> + Send + Sync + 'static,
    ) -> Option<Arc<dyn TypedColumn>> {
        Some(Arc::new(Numbers(array.as_any().downcast_ref::<PrimitiveArray<T>>()?.clone(), cell)))
    }
    fn whole<T: NativeType + Into<i128>>(array: &dyn Array) -> Option<Arc<dyn TypedColumn>> {
        numbers(array, |own: T| Stored::Whole(own.into()))
    }
    let time = |per_second: f64, is_utc| {
        numbers(array, move |own: i64| Stored::Time { seconds: own as f64 / per_second, is_utc })
    };
    match array.dtype() {
        Type::Int8 => whole::<i8>(array),
        Type::Int16 => whole::<i16>(array),
        Type::Int32 => whole::<i32>(array),
        Type::Int64 => whole::<i64>(array),
        Type::UInt8 => whole::<u8>(array),
        Type::UInt16 => whole::<u16>(array),
        Type::UInt32 => whole::<u32>(array),
        Type::UInt64 => whole::<u64>(array),
        Type::Float32 => numbers(array, Stored::Single),
        Type::Float64 => numbers(array, Stored::Number),
        &Type::Decimal(_, places) => {
            numbers(array, move |own: i128| Stored::Number(format!("{own}e-{places}").parse().unwrap_or(f64::NAN)))
        }
        Type::Timestamp(unit, zone) => time(per_second(unit), zone.is_some()),
        Type::Time64(unit) | Type::Duration(unit) => time(per_second(unit), false),
        Type::Date32 => numbers(array, |days: i32| Stored::Time { seconds: DAY * f64::from(days), is_utc: false }),
        Type::Utf8View => Some(Arc::new(array.as_any().downcast_ref::<Utf8ViewArray>()?.clone())),
        Type::Utf8 => Some(Arc::new(array.as_any().downcast_ref::<Utf8Array<i32>>()?.clone())),
        Type::LargeUtf8 => Some(Arc::new(array.as_any().downcast_ref::<Utf8Array<i64>>()?.clone())),
        Type::Boolean => Some(Arc::new(array.as_any().downcast_ref::<BooleanArray>()?.clone())),
        Type::Null => Some(Arc::new(BooleanArray::new_null(Type::Boolean, array.len()))),
        _ => None,
    }
}

/// The type that a column is decoded as; `None` if it is not read.
pub(super) fn plain(kind: &Type, with_times: bool) -> Option<Type> {
    match kind {
        Type::Dictionary(_, values, _) => plain(values, with_times),
        Type::Utf8 | Type::LargeUtf8 | Type::Utf8View => Some(Type::Utf8View),
        Type::Int8
        | Type::Int16
        | Type::Int32
        | Type::Int64
        | Type::UInt8
        | Type::UInt16
        | Type::UInt32
        | Type::UInt64 => Some(kind.clone()),
        Type::Float32 | Type::Float64 | Type::Decimal(..) | Type::Boolean | Type::Null => Some(kind.clone()),
        Type::Timestamp(..) | Type::Time64(_) | Type::Duration(_) | Type::Date32 => with_times.then(|| kind.clone()),
        _ => None,
    }
}

/// A column of a frame that is held as an Arrow array. A null or a NaN is an empty cell.
#[derive(Clone)]
pub struct ArrowCells {
    column: Arc<dyn TypedColumn>,
    pub(super) len: usize,
}

// Its array is never changed, so no panic can leave it half changed.
impl UnwindSafe for ArrowCells {}
impl RefUnwindSafe for ArrowCells {}

impl ArrowCells {
    /// `None` for a type that is neither numbers nor text.
    pub(crate) fn new(array: &dyn Array) -> Option<Self> {
        Some(Self { column: typed_column(array)?, len: array.len() })
    }

    /// The first column of a stream in Arrow's IPC format, which is to hold numbers or text.
    pub fn from_stream(bytes: &[u8]) -> Result<Self, Error> {
        let broken = |cause: &dyn std::fmt::Display| damaged("Arrow stream", cause);
        guarded(|| {
            let mut stream = Cursor::new(bytes);
            let metadata = read_stream_metadata(&mut stream).map_err(|cause| broken(&cause))?;
            let mut chunks = Vec::new();
            for state in StreamReader::new(stream, metadata, None) {
                let StreamState::Some(batch) = state.map_err(|cause| broken(&cause))? else { break };
                chunks.extend(batch.into_arrays().into_iter().next());
            }
            let array = match &chunks[..] {
                [] => return Ok(Self { column: Arc::new(String::new()), len: 0 }),
                chunks => {
                    concatenate(&Vec::from_iter(chunks.iter().map(Box::as_ref))).map_err(|cause| broken(&cause))?
                }
            };
            Self::new(array.as_ref()).ok_or_else(|| broken(&"its column is neither numbers nor text"))
        })
    }

    pub(super) fn cell(&self, row: usize) -> Stored<'_> {
        match (row < self.len).then(|| self.column.cell(row)) {
            Some(cell @ (Stored::Number(_) | Stored::Single(_))) if cell.number().is_nan() => Stored::Empty,
            cell => cell.unwrap_or(Stored::Empty),
        }
    }
}

impl PartialEq for ArrowCells {
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len && (0..self.len).all(|row| self.cell(row) == other.cell(row))
    }
}

impl std::fmt::Debug for ArrowCells {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries((0..self.len).map(|row| self.cell(row))).finish()
    }
}
