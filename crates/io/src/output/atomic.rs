use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use valvefit_base::say;

use crate::Error;

/// The temporary files that are being written; `None` once the process is ending, and no more may be made.
static UNFINISHED: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn unfinished() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary files of all writes that are under way, and fails any later write.
/// A program calls this when it is interrupted, just before it exits.
pub fn remove_unfinished_files() {
    // The lock is held throughout, so that the process cannot end half-way.
    let mut paths = unfinished();
    paths.take().into_iter().flatten().for_each(|path| _ = std::fs::remove_file(path));
}

/// Keeps a temporary file on the list of unfinished ones for as long as it lives.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        unfinished().iter_mut().for_each(|paths| paths.retain(|path| *path != self.0));
    }
}

fn temporary_in(folder: &Path) -> std::io::Result<(Listed, tempfile::NamedTempFile)> {
    let mut list = unfinished();
    let paths = list.as_mut().ok_or(std::io::ErrorKind::Interrupted)?;
    // Created like any other file, so that it gets the user's usual permissions.
    let file = tempfile::Builder::new().prefix(".valvefit-").make_in(folder, |path| File::create_new(path))?;
    paths.push(file.path().to_owned());
    Ok((Listed(file.path().to_owned()), file))
}

/// Whether a path stands for a stream that the caller's shell has opened, perhaps on a file and to append to it.
fn is_open_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|stream| path.starts_with(stream))
}

/// Writes a file under a temporary name and then renames it, so that a failed or interrupted run
/// leaves an earlier file whole. A device or a pipe is written to directly, and a read-only file is refused.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<(), Error> {
    let fill = |target: &mut dyn Write| {
        let mut writer = BufWriter::with_capacity(32 << 10, target);
        write(&mut writer).and_then(|()| writer.flush())
    };
    let attempt = || {
        if path == Path::new("/dev/stdout") {
            return fill(&mut std::io::stdout().lock());
        }
        // Through a link, it is the target that is replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = path.metadata().ok();
        if is_open_stream(path) || existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fill(&mut File::options().append(true).open(path)?);
        }
        // A rename needs only the folder's permission, and would not notice.
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(std::io::Error::new(std::io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let (_listed, temporary) = temporary_in(folder)?;
        fill(&mut temporary.as_file())?;
        existing.map_or(Ok(()), |existing| temporary.as_file().set_permissions(existing.permissions()))?;
        temporary.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|cause| {
        Error::new(crate::Problem::System, say::cannot_be_written(cause.to_string())).in_file(&path.to_string_lossy())
    })
}
