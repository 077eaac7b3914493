//! Fitting valves and writing them a piece at a time, so that none has to be held.

use std::io::{ErrorKind, Result, Write};
use std::path::Path;

use polars_arrow::array::Array;
use valvefit_characterization::{Curve, FitOptions, Valve};

use super::parquet::{ParquetWriter, arrays};
use super::spreadsheet::WorkbookWriter;
use super::{Summary, TableFormat, Value, catalogue, extension};
use crate::Failure;

/// A format that can be written in pieces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SavedFormat {
    /// The catalogue.
    Json,
    /// The summary, as plain CSV.
    Csv,
    /// The summary, as Parquet.
    Parquet,
    /// The summary, as a workbook. Its rows pass through the system's folder for temporary files.
    Xlsx,
}

impl SavedFormat {
    /// The format that a file's extension asks for.
    pub fn of(path: &Path) -> Option<Self> {
        match TableFormat::of(path) {
            Ok(TableFormat::Csv) => Some(Self::Csv),
            Ok(TableFormat::Parquet) => Some(Self::Parquet),
            Ok(TableFormat::Xlsx) => Some(Self::Xlsx),
            Err(_) => (extension(path) == "json").then_some(Self::Json),
        }
    }
}

/// How valves are fitted and saved by [`Tables::fit_and_save`](crate::Tables::fit_and_save),
/// [`Rounds::fit_and_save`](crate::Rounds::fit_and_save) and [`fit_and_save_in_slices`](crate::fit_and_save_in_slices).
pub struct Saver<'a, Digest> {
    pub(crate) options: &'a FitOptions,
    formats: &'a [SavedFormat],
    digest: &'a (dyn Fn(&[Valve]) -> Digest + Sync),
}

/// Some valves in one format.
enum Rendered {
    Bytes(Result<Vec<u8>>),
    Arrays(Vec<Box<dyn Array>>),
    Rows(Vec<Vec<Value<'static>>>),
}

impl Rendered {
    fn new(format: SavedFormat, summary: &Summary, valves: &[Valve]) -> Self {
        let owned = |row: Vec<Value>| row.into_iter().map(Value::into_owned).collect();
        match format {
            SavedFormat::Json => Self::Bytes(catalogue::json_lines(valves)),
            SavedFormat::Csv => Self::Bytes(Ok(summary.table(valves).csv_rows(0..valves.len()))),
            SavedFormat::Parquet => Self::Arrays(arrays(&summary.table(valves))),
            SavedFormat::Xlsx => Self::Rows(summary.table(valves).rows().map(owned).collect()),
        }
    }
}

/// Some valves as they are written, and all that is kept of them.
pub(crate) struct Piece<Digest> {
    /// For each format.
    rendered: Vec<Rendered>,
    digest: Digest,
    failures: Vec<Failure>,
}

impl<'a, Digest> Saver<'a, Digest> {
    /// Whatever saves with it takes a writer for each of the formats, in their order. `digest` is called, from any
    /// thread, on each piece of valves before they are dropped.
    pub fn new(
        options: &'a FitOptions,
        formats: &'a [SavedFormat],
        digest: &'a (dyn Fn(&[Valve]) -> Digest + Sync),
    ) -> Self {
        Self { options, formats, digest }
    }

    /// Whether what it writes under these columns has a place for all that the curves say.
    pub(crate) fn has_room(&self, summary: &Summary, curves: &[Curve]) -> bool {
        let has_columns = self.formats.iter().any(|&format| format != SavedFormat::Json);
        !has_columns || curves.iter().all(|curve| summary.has_room_for(curve))
    }

    pub(crate) fn piece(&self, summary: &Summary, (valves, failures): (Vec<Valve>, Vec<Failure>)) -> Piece<Digest> {
        let rendered = self.formats.iter().map(|&format| Rendered::new(format, summary, &valves)).collect();
        Piece { rendered, digest: (self.digest)(&valves), failures }
    }

    pub(crate) fn start<'w>(&self, summary: &Summary, outs: Vec<&'w mut dyn Write>) -> Result<PieceWriter<'w>> {
        if outs.len() != self.formats.len() {
            return Err(ErrorKind::InvalidInput.into());
        }
        let files = self.formats.iter().zip(outs).map(|(&format, out)| File::start(format, summary, out));
        Ok(PieceWriter { files: files.collect::<Result<_>>()?, not_fitted: Vec::new() })
    }
}

enum File<'a> {
    Json { out: &'a mut dyn Write, has_a_valve: bool },
    Csv(&'a mut dyn Write),
    Parquet(Box<ParquetWriter<'a>>),
    Xlsx(Box<WorkbookWriter<'a>>),
}

impl<'a> File<'a> {
    fn start(format: SavedFormat, summary: &Summary, out: &'a mut dyn Write) -> Result<Self> {
        let empty = summary.table(&[]);
        Ok(match format {
            SavedFormat::Json => catalogue::write_start(out).map(|()| Self::Json { out, has_a_valve: false })?,
            SavedFormat::Csv => empty.write_csv(out).map(|()| Self::Csv(out))?,
            SavedFormat::Parquet => Self::Parquet(Box::new(ParquetWriter::new(out, empty.columns(), arrays(&empty))?)),
            SavedFormat::Xlsx => Self::Xlsx(Box::new(WorkbookWriter::new(out, empty.descriptions())?)),
        })
    }

    fn write(&mut self, rendered: Rendered) -> Result<()> {
        match (self, rendered) {
            (Self::Json { out, has_a_valve }, Rendered::Bytes(lines)) => {
                let lines = lines?;
                let after_the_comma = usize::from(!*has_a_valve);
                *has_a_valve |= !lines.is_empty();
                out.write_all(lines.get(after_the_comma..).unwrap_or_default())
            }
            (Self::Csv(out), Rendered::Bytes(rows)) => out.write_all(&rows?),
            (Self::Parquet(file), Rendered::Arrays(arrays)) => file.add(arrays),
            (Self::Xlsx(workbook), Rendered::Rows(rows)) => workbook.add(&rows),
            _ => Err(ErrorKind::InvalidInput.into()),
        }
    }

    fn finish(self, failures: &[Failure]) -> Result<()> {
        match self {
            Self::Json { out, .. } => catalogue::write_end(out, failures),
            Self::Csv(_) => Ok(()),
            Self::Parquet(file) => file.finish(),
            Self::Xlsx(workbook) => workbook.finish(),
        }
    }
}

pub(crate) struct PieceWriter<'a> {
    files: Vec<File<'a>>,
    not_fitted: Vec<Failure>,
}

impl PieceWriter<'_> {
    pub fn write<Digest>(&mut self, piece: Piece<Digest>) -> Result<Digest> {
        self.not_fitted.extend(piece.failures);
        self.files.iter_mut().zip(piece.rendered).try_for_each(|(file, rendered)| file.write(rendered))?;
        Ok(piece.digest)
    }

    /// Takes the failures of reading, and gives them with those of fitting.
    pub fn finish(self, mut failures: Vec<Failure>) -> Result<Vec<Failure>> {
        failures.extend(self.not_fitted);
        self.files.into_iter().try_for_each(|file| file.finish(&failures))?;
        Ok(failures)
    }
}
