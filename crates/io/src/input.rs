//! Where bytes come from.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use crate::{Error, Problem, limits};

/// A larger file is read in pieces of this size, on all threads.
const PIECE: usize = 4 << 20;

/// A file, standard input, or bytes in memory.
#[derive(Debug, Clone)]
pub struct Input {
    name: Arc<str>,
    origin: Origin,
}

#[derive(Debug, Clone)]
enum Origin {
    File(PathBuf),
    Stdin,
    Memory(Arc<[u8]>),
    Columns(Arc<[(String, Cells)]>),
}

/// The cells of one column of a frame.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cells {
    /// NaN is an empty cell.
    Numbers(Vec<f64>),
    /// They are read as a file's cells are.
    Texts(Vec<String>),
}

impl Input {
    /// A file; `-` is standard input.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        match path.into() {
            path if path.as_os_str() == "-" => Self { name: "stdin".into(), origin: Origin::Stdin },
            path => Self { name: path.to_string_lossy().into(), origin: Origin::File(path) },
        }
    }

    /// The contents of a file in any format that is read, under a name for messages.
    pub fn bytes(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        Self { name: name.into(), origin: Origin::Memory(bytes.as_ref().into()) }
    }

    /// A table as headers and their columns, under a name for messages.
    pub fn columns(name: &str, columns: impl IntoIterator<Item = (String, Cells)>) -> Self {
        Self { name: name.into(), origin: Origin::Columns(columns.into_iter().collect()) }
    }

    pub(crate) fn as_columns(&self) -> Option<&[(String, Cells)]> {
        if let Origin::Columns(columns) = &self.origin { Some(columns) } else { None }
    }

    /// The name used in results and messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether writing to `path` would replace this input.
    pub fn is_at(&self, path: &Path) -> bool {
        let Origin::File(own) = &self.origin else { return false };
        path.canonicalize().is_ok_and(|path| own.canonicalize().is_ok_and(|own| own == path))
    }

    /// The same input in memory, so that standard input too can be read again.
    pub(crate) fn loaded(&self) -> Result<Self, Error> {
        match self.origin {
            Origin::Stdin => Ok(Self::bytes(&self.name, self.read()?)),
            _ => Ok(self.clone()),
        }
    }

    pub(crate) fn read(&self) -> Result<Vec<u8>, Error> {
        let stream = |reader: &mut dyn Read, expected: usize| {
            let mut bytes = Vec::with_capacity(expected + 1);
            reader.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
            within_limit(bytes.len() as u64).map(|_| bytes)
        };
        match &self.origin {
            Origin::Memory(bytes) => stream(&mut &bytes[..], bytes.len()),
            Origin::Columns(_) => Ok(Vec::new()),
            Origin::Stdin => stream(&mut std::io::stdin().lock(), 0),
            Origin::File(path) => {
                let mut file = File::open(path)?;
                match within_limit(file.metadata()?.len())? {
                    length @ ..=PIECE => stream(&mut file, length),
                    length => Ok(read_in_pieces(path, length)?),
                }
            }
        }
    }
}

fn within_limit(length: u64) -> Result<usize, Error> {
    let refusal = || {
        Error::new(
            Problem::TooLarge,
            format!("the file is larger than the limit of {} GiB; split it", limits::FILE_BYTES >> 30),
        )
    };
    usize::try_from(length).ok().filter(|_| length <= limits::FILE_BYTES).ok_or_else(refusal)
}

fn read_in_pieces(path: &Path, length: usize) -> std::io::Result<Vec<u8>> {
    let mut bytes = vec![0; length];
    bytes.par_chunks_mut(PIECE).enumerate().try_for_each(|(number, piece)| {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start((number * PIECE) as u64))?;
        file.read_exact(piece)
    })?;
    Ok(bytes)
}
