//! Parquet files, decoded one column of one row group at a time.

use std::io::Cursor;

use chrono::DateTime;
use polars_arrow::array::{Array, BooleanArray, PrimitiveArray, StaticArray, Utf8ViewArray};
use polars_arrow::datatypes::{ArrowDataType as Type, Field, TimeUnit};
use polars_arrow::types::NativeType;
use polars_buffer::Buffer;
use polars_parquet::read::{
    BasicDecompressor, FileMetadata, PageReader, RowGroupMetadata, column_iter_to_arrays, infer_schema, read_metadata,
};
use rayon::prelude::*;
use valvefit_base::{Diagnostic, say};

use super::grid::{push_number, push_text, too_large};
use super::sheet::{GRID_SEPARATOR, LeftOut, Sheet};
use super::workbook::damaged;
use super::{guarded, row_index};
use crate::{Error, limits};

/// The most cells that can fit in the limit on a sheet's text.
const MOST_CELLS: usize = (limits::FILE_BYTES / 8) as usize;
/// Rows are turned into text in pieces of this many, on all threads.
const PIECE: usize = 1 << 14;
const DAY: f64 = 86_400.0;

/// A cell as its file stores it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Stored<'a> {
    Empty,
    Number(f64),
    Single(f32),
    Whole(i128),
    Text(&'a str),
    /// Seconds since 1970.
    Time {
        seconds: f64,
        is_utc: bool,
    },
}

impl Stored<'_> {
    /// NaN for an empty cell or a text.
    pub fn number(self) -> f64 {
        match self {
            Self::Number(number) | Self::Time { seconds: number, .. } => number,
            Self::Single(number) => number.into(),
            // Converting 128 bits is a library call.
            Self::Whole(number) => i64::try_from(number).map_or_else(|_| number as f64, |own| own as f64),
            Self::Empty | Self::Text(_) => f64::NAN,
        }
    }

    fn push_to(self, text: &mut String) {
        match self {
            Self::Empty => {}
            Self::Text(own) => push_text(text, own),
            Self::Whole(own) if own.unsigned_abs() >= 1 << f64::MANTISSA_DIGITS => push_text(text, &own.to_string()),
            // Its shortest decimal is what was typed; widening the bits would add false digits.
            Self::Single(own) => push_number(text, own.to_string().parse().unwrap_or(f64::NAN)),
            Self::Time { seconds, is_utc } => {
                let time = DateTime::from_timestamp_micros((1e6 * seconds).round() as i64);
                text.extend(time.map(|time| format!("{}{}", time.naive_utc(), if is_utc { "Z" } else { "" })));
            }
            number => push_number(text, number.number()),
        }
    }
}

type Cells = Box<dyn Decoded>;

/// One column of a row group.
trait Decoded: Send + Sync {
    fn cell(&self, row: usize) -> Stored<'_>;
}

struct Numbers<T: NativeType, F>(PrimitiveArray<T>, F);

impl<T: NativeType, F: Fn(T) -> Stored<'static> + Send + Sync> Decoded for Numbers<T, F> {
    fn cell(&self, row: usize) -> Stored<'_> {
        self.0.get(row).map_or(Stored::Empty, &self.1)
    }
}

impl Decoded for Utf8ViewArray {
    fn cell(&self, row: usize) -> Stored<'_> {
        self.get(row).map_or(Stored::Empty, Stored::Text)
    }
}

impl Decoded for BooleanArray {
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

fn cells(array: &dyn Array) -> Option<Cells> {
    fn numbers<T: NativeType>(
        array: &dyn Array,
        cell: impl Fn(T) -> Stored<'static> + Send + Sync + 'static,
    ) -> Option<Cells> {
        Some(Box::new(Numbers(array.as_any().downcast_ref::<PrimitiveArray<T>>()?.clone(), cell)))
    }
    fn whole<T: NativeType + Into<i128>>(array: &dyn Array) -> Option<Cells> {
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
        Type::Utf8View => Some(Box::new(array.as_any().downcast_ref::<Utf8ViewArray>()?.clone())),
        Type::Boolean => Some(Box::new(array.as_any().downcast_ref::<BooleanArray>()?.clone())),
        Type::Null => Some(Box::new(BooleanArray::new_null(Type::Boolean, array.len()))),
        _ => None,
    }
}

/// The type that a column is decoded as; `None` if it is not read.
fn plain(kind: &Type, with_times: bool) -> Option<Type> {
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

fn broken(cause: impl std::fmt::Display) -> Error {
    damaged("Parquet file", cause)
}

/// Reserves what the rows left will take at the rate so far, and an eighth more, so that the text is copied only once.
fn make_room(text: &mut String, rows_done: usize, rows_left: usize) {
    let is_fair_sample = rows_done >= PIECE;
    if is_fair_sample {
        let rest = (text.len() / rows_done).saturating_mul(rows_left).min(limits::FILE_BYTES as usize);
        if text.capacity() < text.len() + rest {
            text.reserve_exact(rest + rest / 8);
        }
    }
}

pub(crate) struct Parquet {
    bytes: Buffer<u8>,
    metadata: FileMetadata,
    /// The columns that are read, and the others with the reason for each.
    fields: Vec<Field>,
    others: Vec<(String, Diagnostic)>,
    /// The header, the start and the step of an index that is stored only as a range.
    range: Option<(String, f64, f64)>,
    /// The columns that the file's folders stand for, each with its one value.
    partitions: Vec<(String, String)>,
}

fn is_an_index(field: &Field) -> bool {
    field.name.starts_with(row_index::STORED_NAME)
}

impl Parquet {
    /// A log is opened `with_times`, and has no use for any other index than one of times.
    pub(super) fn open(bytes: Vec<u8>, with_times: bool) -> Result<Self, Error> {
        let metadata = read_metadata(&mut Cursor::new(&bytes)).map_err(broken)?;
        let schema = infer_schema(&metadata).map_err(broken)?;
        let headers = || schema.iter_values().filter(|field| !is_an_index(field)).map(|field| field.name.as_str());
        let needs_its_index = || !with_times && row_index::holds_openings(headers());
        let (mut fields, mut others) = (Vec::new(), Vec::new());
        for field in schema.iter_values() {
            let Some(kind) = plain(&field.dtype, with_times) else {
                others.push((field.name.to_string(), say::is_of_another_type()));
                continue;
            };
            let is_of_the_table = match kind {
                _ if !is_an_index(field) => true,
                Type::Timestamp(..) => true,
                Type::Utf8View => !with_times,
                _ => needs_its_index(),
            };
            if is_of_the_table {
                fields.push(Field::new(field.name.clone(), kind, field.is_nullable));
            } else if matches!(kind, Type::Float32 | Type::Float64 | Type::Utf8View) {
                others.push((field.name.to_string(), say::is_a_row_index()));
            }
        }
        // pandas shows its index first, and stores it last.
        fields.sort_by_key(|field| with_times || !is_an_index(field));
        let of_pandas = metadata.key_value_metadata().iter().flatten().find(|entry| entry.key == "pandas");
        let range = of_pandas.and_then(|entry| row_index::stored_range(entry.value.as_deref()?));
        let range = range.filter(|(name, ..)| !with_times && (name.is_some() || needs_its_index()));
        let range = range.map(|(name, start, step)| (name.unwrap_or_default(), start, step));
        Ok(Self { bytes: Buffer::from_vec(bytes), metadata, fields, others, range, partitions: Vec::new() })
    }

    /// With a column for each of these keys that the file does not have itself.
    pub(super) fn partitioned(mut self, partitions: Vec<(String, String)>) -> Self {
        self.partitions = partitions;
        self.partitions.retain(|(key, _)| self.fields.iter().all(|field| field.name != key.as_str()));
        self
    }

    pub fn height(&self) -> usize {
        self.metadata.row_groups.iter().map(RowGroupMetadata::num_rows).fold(0, usize::saturating_add)
    }

    pub fn cell_count(&self) -> usize {
        self.height().saturating_mul(self.fields.len() + self.others.len())
    }

    fn decode(&self, group: &RowGroupMetadata, field: &Field) -> Result<Cells, Error> {
        let chunk = group.columns_under_root_iter(&field.name).and_then(|mut chunks| chunks.next());
        let chunk = chunk.ok_or_else(|| broken("a column is missing"))?;
        let place = chunk.byte_range().start as usize..chunk.byte_range().end as usize;
        self.bytes.get(place.clone()).ok_or_else(|| broken("a column lies beyond its end"))?;
        let pages = PageReader::new(
            Cursor::new(self.bytes.clone().sliced(place)),
            chunk,
            Vec::new(),
            limits::FILE_BYTES as usize,
        );
        let (pages, kind) = (BasicDecompressor::new(pages, Vec::new()), &chunk.descriptor().descriptor.primitive_type);
        match &column_iter_to_arrays(vec![pages], vec![kind], field.clone(), None).map_err(broken)?.0[..] {
            [array] if array.len() == group.num_rows() => cells(array.as_ref()),
            _ => None,
        }
        .ok_or_else(|| broken(format!("column \"{}\" is not as its header says", field.name)))
    }

    /// The cells of a row that come from the file's folders and its metadata.
    fn push_added_cells(&self, text: &mut String, row: usize) {
        for (_, value) in &self.partitions {
            push_text(text, value);
            text.push(char::from(GRID_SEPARATOR));
        }
        if let Some((_, start, step)) = &self.range {
            push_number(text, start + step * row as f64);
            text.push(char::from(GRID_SEPARATOR));
        }
    }

    /// Its first `most_rows` rows.
    pub(super) fn sheet(&self, most_rows: usize) -> Result<Sheet, Error> {
        let all_rows = self.height().min(most_rows);
        if self.fields.len() > limits::COLUMNS || all_rows.saturating_mul(self.fields.len()) > MOST_CELLS {
            return Err(too_large(format!("{} columns or {MOST_CELLS} cells", limits::COLUMNS)));
        }
        let (mut text, mut rows_left) = (String::new(), all_rows);
        let added =
            self.partitions.iter().map(|(key, _)| key.as_str()).chain(self.range.iter().map(|range| range.0.as_str()));
        let is_unnamed = |field: &Field| is_an_index(field) && !matches!(field.dtype, Type::Timestamp(..));
        let stored = self.fields.iter().map(|field| if is_unnamed(field) { "" } else { field.name.as_str() });
        for header in added.chain(stored) {
            push_text(&mut text, header);
            text.push(char::from(GRID_SEPARATOR));
        }
        for group in &self.metadata.row_groups {
            let height = group.num_rows().min(rows_left);
            let wanted = self.fields.par_iter().filter(|_| height > 0);
            let columns: Vec<Cells> = wanted.map(|field| self.decode(group, field)).collect::<Result<_, _>>()?;
            let piece = |start: usize| {
                let mut text = String::with_capacity(8 * columns.len() * PIECE.min(height - start));
                for row in start..height.min(start + PIECE) {
                    text.push('\n');
                    self.push_added_cells(&mut text, all_rows - rows_left + row);
                    for column in &columns {
                        column.cell(row).push_to(&mut text);
                        text.push(char::from(GRID_SEPARATOR));
                    }
                }
                text
            };
            text.par_extend((0..height).into_par_iter().step_by(PIECE).map(piece));
            rows_left -= height;
            if text.len() as u64 > limits::FILE_BYTES {
                return Err(too_large("2 GiB of cells"));
            }
            make_room(&mut text, all_rows - rows_left, rows_left);
        }
        let left_out = |(name, reason): &(String, Diagnostic)| LeftOut {
            place: format!("column \"{name}\""),
            cells: self.height() + 1,
            reason: reason.clone(),
        };
        Ok(Sheet {
            left_out: self.others.iter().map(left_out).collect(),
            ..Sheet::new(text, GRID_SEPARATOR, "Parquet".to_owned())
        })
    }

    /// A number for each cell of a column, without making text of it. `read` also gets the cell's place in the column.
    pub fn numbers(&self, column: usize, read: impl Fn(usize, Stored) -> f64 + Sync) -> Result<Vec<f64>, Error> {
        if self.height() > MOST_CELLS {
            return Err(too_large(format!("{MOST_CELLS} rows")));
        }
        let mut all = vec![0.0; self.height()];
        let (mut parts, mut rest, mut start) = (Vec::new(), &mut all[..], 0);
        for group in self.metadata.row_groups.iter().filter(|group| group.num_rows() > 0) {
            let (own, later) = rest.split_at_mut(group.num_rows());
            parts.push((group, start, own));
            (rest, start) = (later, start + group.num_rows());
        }
        let fill = |(group, start, own): (&RowGroupMetadata, usize, &mut [f64])| {
            let cells = self.decode(group, &self.fields[column])?;
            own.iter_mut().enumerate().for_each(|(row, number)| *number = read(start + row, cells.cell(row)));
            Ok(())
        };
        guarded(|| parts.into_par_iter().try_for_each(fill))?;
        Ok(all)
    }
}
