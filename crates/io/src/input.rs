//! Where bytes come from.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use crate::{Error, Failure, Problem, limits, output};

const EXTENSIONS: [&str; 13] =
    ["csv", "tsv", "tab", "txt", "dat", "prn", "xlsx", "xlsm", "xls", "ods", "parquet", "pq", "json"];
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

    /// The name used in results and messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether writing to `path` would replace this input.
    pub fn is_at(&self, path: &Path) -> bool {
        let Origin::File(own) = &self.origin else { return false };
        path.canonicalize().is_ok_and(|path| own.canonicalize().is_ok_and(|own| own == path))
    }

    pub(crate) fn read(&self) -> Result<Vec<u8>, Error> {
        let stream = |reader: &mut dyn Read, expected: usize| {
            let mut bytes = Vec::with_capacity(expected + 1);
            reader.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
            within_limit(bytes.len() as u64).map(|_| bytes)
        };
        match &self.origin {
            Origin::Memory(bytes) => stream(&mut &bytes[..], bytes.len()),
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

/// The inputs that a list of files and folders stands for.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// In the order given; within a folder, by name.
    pub inputs: Vec<Input>,
    /// Folders that are empty or cannot be read.
    pub failures: Vec<Failure>,
    /// What was passed over.
    pub notes: Vec<String>,
}

/// Expands folders, to any depth, into the tables and catalogues in them.
///
/// If a folder holds one of `outputs` as an earlier run wrote it, that file is not taken as an input.
pub fn list_inputs(paths: &[PathBuf], outputs: &[PathBuf]) -> Listing {
    let mut listing = Listing::default();
    let earlier: Vec<&PathBuf> = outputs.iter().filter(|path| output::is_own(path)).collect();
    for path in paths {
        if !path.is_dir() {
            listing.inputs.push(Input::path(path));
            continue;
        }
        let (before, mut others) = (listing.inputs.len(), Vec::new());
        let visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with(['.', '~'])
        };
        for entry in
            walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().filter_entry(visible)
        {
            match entry {
                Err(error) => {
                    listing.failures.push(Failure::new(error.path().unwrap_or(path).to_string_lossy(), &error))
                }
                Ok(entry) if !entry.file_type().is_file() => {}
                Ok(entry) if !EXTENSIONS.contains(&output::extension(entry.path()).as_str()) => {
                    others.push(entry.into_path())
                }
                Ok(entry) => {
                    let input = Input::path(entry.path());
                    if !earlier
                        .iter()
                        .any(|output| output.file_name() == Some(entry.file_name()) && input.is_at(output))
                    {
                        listing.inputs.push(input);
                    }
                }
            }
        }
        if let Some(first) = others.first() {
            listing.notes.push(format!(
                "{}: passed over {} file(s) that are not named as tables, such as {}",
                path.display(),
                others.len(),
                first.display()
            ));
        }
        if listing.inputs.len() == before {
            listing.failures.push(Failure::new(path.to_string_lossy(), "the folder holds no tables"));
        }
    }
    listing
}
