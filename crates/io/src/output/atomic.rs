use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::Error;

/// Writes a file under a temporary name and then renames it, so that a failed or interrupted run
/// leaves an earlier file whole. A device or a pipe is written to directly.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<(), Error> {
    let fill = |file: &File| {
        let mut writer = BufWriter::with_capacity(32 << 10, file);
        write(&mut writer).and_then(|()| writer.flush())
    };
    let attempt = || {
        // Through a link, it is the target that is replaced.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = path.metadata().ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fill(&File::options().write(true).open(path)?);
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Created like any other file, so that it gets the user's usual permissions.
        let temporary = tempfile::Builder::new().prefix(".valvefit-").make_in(folder, |path| File::create_new(path))?;
        fill(temporary.as_file())?;
        existing.map_or(Ok(()), |existing| temporary.as_file().set_permissions(existing.permissions()))?;
        temporary.persist(&target).map(drop).map_err(|failure| failure.error)
    };
    attempt().map_err(|cause| {
        Error::new(crate::Problem::System, format!("cannot be written: {cause}")).in_file(&path.to_string_lossy())
    })
}
