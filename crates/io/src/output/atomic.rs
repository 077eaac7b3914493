use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::Error;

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
        // Created like any other file, so that it gets the user's usual permissions.
        let temporary = tempfile::Builder::new().prefix(".valvefit-").make_in(folder, |path| File::create_new(path))?;
        fill(&mut temporary.as_file())?;
        existing.map_or(Ok(()), |existing| temporary.as_file().set_permissions(existing.permissions()))?;
        temporary.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|cause| {
        Error::new(crate::Problem::System, format!("cannot be written: {cause}")).in_file(&path.to_string_lossy())
    })
}
