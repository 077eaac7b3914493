//! The files that a request makes. They go to the disk, unless its journal keeps them.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;
use valvefit_io::write_atomically;

use crate::error::Outcome;
use crate::{Error, Journal};

/// A file's path and its bytes.
type Output = (PathBuf, Vec<u8>);

/// The disk, or else a list in memory.
#[derive(Clone, Default)]
pub(crate) struct Destination(Option<Arc<Mutex<Vec<Output>>>>);

impl Destination {
    fn kept(&self) -> Option<MutexGuard<'_, Vec<Output>>> {
        self.0.as_ref().map(|kept| kept.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn write(&self, path: &Path, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Outcome {
        if self.0.is_none() {
            return Ok(write_atomically(path, write)?);
        }
        let mut bytes = Vec::new();
        write(&mut bytes).map_err(valvefit_io::Error::from)?;
        if let Some(mut kept) = self.kept() {
            kept.push((path.to_owned(), bytes));
        }
        Ok(())
    }
}

impl Journal {
    /// Keeps the files of a request in memory, and writes none.
    #[must_use]
    pub fn keeping_outputs(mut self) -> Self {
        self.destination = Destination(Some(Arc::default()));
        self
    }

    /// The files that it has kept, each under the path that the request gave.
    pub fn take_outputs(&mut self) -> Vec<(PathBuf, Vec<u8>)> {
        self.destination.kept().map(|mut kept| std::mem::take(&mut *kept)).unwrap_or_default()
    }

    pub(crate) fn save(&self, path: &Path, bytes: impl AsRef<[u8]>) -> Outcome {
        self.destination.write(path, |out| out.write_all(bytes.as_ref()))
    }

    /// Saves every output that can be saved. It gives the first fault, and tells any others.
    pub(crate) fn save_each<'a>(
        &mut self,
        paths: impl IntoIterator<Item = &'a PathBuf>,
        mut save: impl FnMut(&mut Self, &'a PathBuf) -> Outcome,
    ) -> Outcome {
        let faults: Vec<_> = paths.into_iter().filter_map(|path| save(self, path).err()).collect();
        self.tell(faults.iter().skip(1).map(Error::diagnostic));
        faults.into_iter().next().map_or(Ok(()), Err)
    }

    /// Saves a picture of each page, with its number in the name if there are several. Gives the files.
    pub(crate) fn save_pages<Page: Sync>(
        &self,
        pages: &[Page],
        output: &Path,
        number_of: fn(&Page) -> usize,
        draw: fn(&Page) -> Result<Vec<u8>, valvefit_report::Error>,
    ) -> Outcome<Vec<PathBuf>> {
        let save_one = |page: &Page| {
            let path = if pages.len() > 1 { numbered(output, number_of(page)) } else { output.to_owned() };
            self.save(&path, draw(page)?).map(|()| path)
        };
        pages.par_iter().map(save_one).collect()
    }
}

/// `page-3.png` for `page.png`.
pub(crate) fn numbered(path: &Path, number: usize) -> PathBuf {
    let (stem, ending) =
        (path.file_stem().unwrap_or_default().display(), path.extension().unwrap_or_default().display());
    path.with_file_name(format!("{stem}-{number}.{ending}"))
}
