//! Where bytes come from.

use std::borrow::Cow;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use valvefit_base::say;

use crate::format::{ArrowCells, Columns, frame};
use crate::project::Corrections;
use crate::{Error, Problem, ReadOptions, limits};

/// A larger file is read in pieces of this size, on all threads.
const PIECE: usize = 4 << 20;
/// What Hive, Spark and Arrow call the folder of the rows that have no value.
const MISSING_PARTITION: &str = "__HIVE_DEFAULT_PARTITION__";

/// A file, standard input, or bytes in memory.
#[derive(Debug, Clone)]
pub struct Input {
    name: Arc<str>,
    origin: Origin,
    /// Whether it was found in a folder, and not named by the user.
    is_listed: bool,
    /// What a project says of it.
    project: Option<Arc<(ReadOptions, Arc<Corrections>)>>,
}

#[derive(Debug, Clone)]
enum Origin {
    File(PathBuf),
    Stdin,
    Memory(Arc<[u8]>),
    Columns(Arc<Columns>),
}

/// The cells of one column of a frame.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cells {
    /// NaN is an empty cell.
    Numbers(Vec<f64>),
    /// They are read as a file's cells are.
    Texts(Vec<String>),
    /// Numbers or text, as Arrow holds them.
    Arrow(ArrowCells),
}

impl Input {
    /// A file; `-` is standard input.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        match path.into() {
            path if path.as_os_str() == "-" => {
                Self { name: "stdin".into(), origin: Origin::Stdin, is_listed: false, project: None }
            }
            path => Self {
                name: path.to_string_lossy().into(),
                origin: Origin::File(path),
                is_listed: false,
                project: None,
            },
        }
    }

    /// The contents of a file in any format that is read, under a name for messages.
    pub fn bytes(name: &str, bytes: impl AsRef<[u8]>) -> Self {
        Self { name: name.into(), origin: Origin::Memory(bytes.as_ref().into()), is_listed: false, project: None }
    }

    /// A table as headers and their columns, under a name for messages.
    pub fn columns(name: &str, columns: impl IntoIterator<Item = (String, Cells)>) -> Self {
        Self {
            name: name.into(),
            origin: Origin::Columns(Arc::new(frame::columns(columns.into_iter().collect()))),
            is_listed: false,
            project: None,
        }
    }

    /// The same input, which can be read more than once. Standard input is read into memory for that.
    pub fn kept(self) -> Result<Self, Error> {
        match self.origin {
            Origin::Stdin => Ok(Self {
                origin: Origin::Memory(self.read().map_err(|error| error.in_file(&self.name))?.into()),
                ..self
            }),
            _ => Ok(self),
        }
    }

    pub(crate) fn found_in_a_folder(path: &Path) -> Self {
        Self::path(path).listed()
    }

    pub(crate) fn listed(self) -> Self {
        Self { is_listed: true, ..self }
    }

    /// The same input under another name in results and messages.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    pub(crate) fn in_project(self, options: ReadOptions, corrections: &Arc<Corrections>) -> Self {
        Self { project: Some(Arc::new((options, corrections.clone()))), ..self }
    }

    pub(crate) fn corrections(&self) -> Option<&Arc<Corrections>> {
        self.project.as_deref().map(|project| &project.1)
    }

    /// Its own options in a project, and else the caller's.
    pub(crate) fn options<'a>(&self, given: &'a ReadOptions) -> Cow<'a, ReadOptions> {
        self.project.as_deref().map_or(Cow::Borrowed(given), |project| Cow::Owned(project.0.or(given)))
    }

    /// Whether a project lists it.
    pub fn is_in_a_project(&self) -> bool {
        self.project.is_some()
    }

    /// Whether a project has it read as a chart, and not as tables.
    pub fn is_read_as_a_chart(&self) -> bool {
        self.project.as_deref().is_some_and(|(options, _)| options.chart.is_given())
    }

    /// Where it is, if it is a file.
    pub fn as_path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }

    pub(crate) fn is_listed(&self) -> bool {
        self.is_listed
    }

    /// The keys and values of the folders such as `valve=A` that it lies in, as a partitioned data set has them.
    pub(crate) fn partitions(&self) -> Vec<(String, String)> {
        let Origin::File(path) = &self.origin else { return Vec::new() };
        let pair = |folder: &Path| {
            let (key, value) = folder.file_name()?.to_str()?.split_once('=')?;
            Some((
                percent_decoded(key),
                if value == MISSING_PARTITION { String::new() } else { percent_decoded(value) },
            ))
        };
        let mut pairs: Vec<_> = path.ancestors().skip(1).map_while(pair).collect();
        pairs.reverse();
        pairs
    }

    pub(crate) fn as_columns(&self) -> Option<&Columns> {
        if let Origin::Columns(columns) = &self.origin { Some(columns) } else { None }
    }

    /// The name used in results and messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether writing to `path` would replace this input.
    pub fn is_at(&self, path: &Path) -> bool {
        match &self.origin {
            Origin::File(input) => {
                path.canonicalize().is_ok_and(|path| input.canonicalize().is_ok_and(|input| input == path))
            }
            // The shell may have opened that very file as standard input.
            Origin::Stdin if path.is_file() => same_file::Handle::stdin()
                .is_ok_and(|stdin| same_file::Handle::from_path(path).is_ok_and(|file| file == stdin)),
            _ => false,
        }
    }

    /// The same input in memory, so that standard input too can be read again.
    pub(crate) fn loaded(&self) -> Result<Self, Error> {
        match self.origin {
            Origin::Stdin => Ok(Self::bytes(&self.name, self.read()?)),
            _ => Ok(self.clone()),
        }
    }

    /// Its bytes. A table that was given as columns has none.
    pub fn read(&self) -> Result<Vec<u8>, Error> {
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

fn percent_decoded(text: &str) -> String {
    percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned()
}

fn within_limit(length: u64) -> Result<usize, Error> {
    let refusal = || Error::new(Problem::TooLarge, say::file_too_large((limits::FILE_BYTES >> 30) as usize));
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
