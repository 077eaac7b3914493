//! Parquet files, decoded one column of one row group at a time.

use std::io::Cursor;
use std::sync::Arc;

use polars_arrow::datatypes::{ArrowDataType as Type, Field};
use polars_buffer::Buffer;
use polars_parquet::read::{
    BasicDecompressor, FileMetadata, PageReader, RowGroupMetadata, column_iter_to_arrays, infer_schema, read_metadata,
};
use rayon::prelude::*;
use valvefit_base::{Diagnostic, say};

use super::arrow::{plain, typed_column};
use super::columns::{Columns, Stored, TypedColumn};
use super::grid::too_large;
use super::sheet::{LeftOut, Sheet};
use super::workbook::damaged;
use super::{guarded, row_index};
use crate::{Error, limits};

/// As many cells as the largest text file has.
const MOST_CELLS: usize = (limits::FILE_BYTES / 8) as usize;

fn broken(cause: impl std::fmt::Display) -> Error {
    damaged("Parquet file", cause)
}

/// An index that pandas has stored only as a range.
struct Counting {
    start: f64,
    step: f64,
    rows_before: usize,
}

impl TypedColumn for Counting {
    fn cell(&self, row: usize) -> Stored<'_> {
        Stored::Number(self.start + self.step * (self.rows_before + row) as f64)
    }
}

/// The columns that a file stores for some of its rows.
pub(super) struct RowGroup {
    height: usize,
    stored: Vec<Arc<dyn TypedColumn>>,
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

    fn decode(&self, group: &RowGroupMetadata, field: &Field) -> Result<Arc<dyn TypedColumn>, Error> {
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
            [array] if array.len() == group.num_rows() => typed_column(array.as_ref()),
            _ => None,
        }
        .ok_or_else(|| broken(format!("column \"{}\" is not as its header says", field.name)))
    }

    pub(super) fn groups(&self) -> usize {
        self.metadata.row_groups.len()
    }

    pub(super) fn decode_group(&self, group: usize) -> Result<RowGroup, Error> {
        let group = &self.metadata.row_groups[group];
        let fields = if group.num_rows() > 0 { &self.fields[..] } else { &[] };
        let stored = fields.par_iter().map(|field| self.decode(group, field)).collect::<Result<_, _>>()?;
        Ok(RowGroup { height: group.num_rows(), stored })
    }

    /// Adds the next rows to a sheet's columns: at most so many of one row group.
    pub(super) fn push_group(&self, RowGroup { height, stored }: RowGroup, most_rows: usize, columns: &mut Columns) {
        let (height, rows_before) = (height.min(most_rows), columns.end() - 1);
        let of_folders = self.partitions.iter().map(|(_, value)| Arc::new(value.clone()) as Arc<dyn TypedColumn>);
        let index = self.range.iter().map(|&(_, start, step)| Arc::new(Counting { start, step, rows_before }) as _);
        if height > 0 {
            columns.push(height, of_folders.chain(index).chain(stored).collect());
        }
    }

    pub(super) fn check_size(&self, rows: usize) -> Result<(), Error> {
        if self.fields.len() > limits::COLUMNS || rows.saturating_mul(self.fields.len()) > MOST_CELLS {
            return Err(too_large(format!("{} columns or {MOST_CELLS} cells", limits::COLUMNS)));
        }
        Ok(())
    }

    /// Its first `most_rows` rows.
    pub(super) fn sheet(&self, most_rows: usize) -> Result<Sheet, Error> {
        self.check_size(self.height().min(most_rows))?;
        let mut columns = self.headers();
        for group in 0..self.groups() {
            match most_rows - (columns.end() - 1) {
                0 => break,
                wanted => self.push_group(self.decode_group(group)?, wanted, &mut columns),
            }
        }
        Ok(self.sheet_of(columns))
    }

    /// Its columns, with no rows yet.
    pub(super) fn headers(&self) -> Columns {
        let added =
            self.partitions.iter().map(|(key, _)| key.as_str()).chain(self.range.iter().map(|range| range.0.as_str()));
        let is_unnamed = |field: &Field| is_an_index(field) && !matches!(field.dtype, Type::Timestamp(..));
        let stored = self.fields.iter().map(|field| if is_unnamed(field) { "" } else { field.name.as_str() });
        Columns::new(added.chain(stored))
    }

    pub(super) fn sheet_of(&self, columns: Columns) -> Sheet {
        let left_out = |(name, reason): &(String, Diagnostic)| LeftOut {
            place: format!("column \"{name}\""),
            cells: self.height() + 1,
            reason: reason.clone(),
        };
        Sheet { left_out: self.others.iter().map(left_out).collect(), ..Sheet::of_columns(columns, "Parquet") }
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
