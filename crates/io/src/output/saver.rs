//! Fitting valves and writing them a piece at a time, so that none has to be held.

use std::io::{Result, Write};

use polars_arrow::array::Array;
use valvefit_characterization::{FitOptions, Valve};

use super::parquet::{ParquetWriter, arrays};
use super::{Summary, catalogue};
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
}

/// How valves are fitted and saved by [`Tables::fit_and_save`](crate::Tables::fit_and_save) and
/// [`fit_and_save_in_slices`](crate::fit_and_save_in_slices).
pub struct Saver<'a, Digest> {
    pub(crate) options: &'a FitOptions,
    format: SavedFormat,
    digest: &'a (dyn Fn(&[Valve]) -> Digest + Sync),
}

enum Rendered {
    Bytes(Result<Vec<u8>>),
    Arrays(Vec<Box<dyn Array>>),
}

/// Some valves as they are written, and all that is kept of them.
pub(crate) struct Piece<Digest> {
    rendered: Rendered,
    digest: Digest,
    failures: Vec<Failure>,
}

impl<'a, Digest> Saver<'a, Digest> {
    /// `digest` is called, from any thread, on each piece of valves before they are dropped.
    pub fn new(options: &'a FitOptions, format: SavedFormat, digest: &'a (dyn Fn(&[Valve]) -> Digest + Sync)) -> Self {
        Self { options, format, digest }
    }

    pub(crate) fn piece(&self, summary: &Summary, (valves, failures): (Vec<Valve>, Vec<Failure>)) -> Piece<Digest> {
        let rendered = match self.format {
            SavedFormat::Json => Rendered::Bytes(catalogue::json_lines(&valves)),
            SavedFormat::Csv => Rendered::Bytes(Ok(summary.table(&valves).csv_rows(0..valves.len()))),
            SavedFormat::Parquet => Rendered::Arrays(arrays(&summary.table(&valves))),
        };
        Piece { rendered, digest: (self.digest)(&valves), failures }
    }

    pub(crate) fn start<'w>(&self, summary: &Summary, out: &'w mut dyn Write) -> Result<PieceWriter<'w>> {
        let empty = summary.table(&[]);
        let file = match self.format {
            SavedFormat::Json => catalogue::write_start(out).map(|()| File::Json { out, has_a_valve: false })?,
            SavedFormat::Csv => empty.write_csv(out).map(|()| File::Csv(out))?,
            SavedFormat::Parquet => File::Parquet(Box::new(ParquetWriter::new(out, empty.columns(), arrays(&empty))?)),
        };
        Ok(PieceWriter { file, not_fitted: Vec::new() })
    }
}

enum File<'a> {
    Json { out: &'a mut dyn Write, has_a_valve: bool },
    Csv(&'a mut dyn Write),
    Parquet(Box<ParquetWriter<'a>>),
}

pub(crate) struct PieceWriter<'a> {
    file: File<'a>,
    not_fitted: Vec<Failure>,
}

impl PieceWriter<'_> {
    pub fn write<Digest>(&mut self, piece: Piece<Digest>) -> Result<Digest> {
        self.not_fitted.extend(piece.failures);
        match (&mut self.file, piece.rendered) {
            (File::Json { out, has_a_valve }, Rendered::Bytes(lines)) => {
                let lines = lines?;
                out.write_all(lines.get(usize::from(!*has_a_valve)..).unwrap_or_default())?;
                *has_a_valve |= !lines.is_empty();
            }
            (File::Csv(out), Rendered::Bytes(rows)) => out.write_all(&rows?)?,
            (File::Parquet(file), Rendered::Arrays(arrays)) => file.add(arrays)?,
            _ => return Err(std::io::ErrorKind::InvalidInput.into()),
        }
        Ok(piece.digest)
    }

    /// Takes the failures of reading, and gives them with those of fitting.
    pub fn finish(self, mut failures: Vec<Failure>) -> Result<Vec<Failure>> {
        failures.extend(self.not_fitted);
        match self.file {
            File::Json { out, .. } => catalogue::write_end(out, &failures)?,
            File::Csv(_) => {}
            File::Parquet(file) => file.finish()?,
        }
        Ok(failures)
    }
}
