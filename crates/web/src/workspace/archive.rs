//! A project and its files as one zip file.

use std::io::{Cursor, Read, Write};
use std::path::Path;

use valvefit_jobs::io::{Input, Project};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{Content, Snapshot, names};
use crate::guard::MOST_BYTES_IN_ALL;
use crate::refusal::{Outcome, Refusal};

/// More entries than any catalogue has.
const MOST_FILES: usize = 100_000;

fn broken(cause: impl std::fmt::Display) -> Refusal {
    Refusal::new(format!("the zip file cannot be used: {cause}"))
}

pub(crate) fn pack(snapshot: &Snapshot) -> Outcome<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let text = Input::bytes(Project::FILE_NAME, snapshot.project.text());
    let listed = || snapshot.files.iter().map(|file| &file.input);
    let of_jobs = snapshot.job_files.iter().filter(|file| listed().all(|other| other.name() != file.name()));
    for input in [&text].into_iter().chain(listed()).chain(of_jobs) {
        if !names::is_enclosed(input.name()) {
            return Err(Refusal::new(format!(
                "{} lies outside the project's folder, so the project cannot be packed",
                input.name()
            )));
        }
        let bytes = input.read().map_err(|error| Refusal::new(format!("{}: {error}", input.name())))?;
        zip.start_file(input.name(), SimpleFileOptions::default()).map_err(broken)?;
        zip.write_all(&bytes).map_err(broken)?;
    }
    Ok(zip.finish().map_err(broken)?.into_inner())
}

/// The text of the project in a zip file, and the files in its folder.
pub(crate) fn unpack(bytes: &[u8]) -> Outcome<(String, Vec<(String, Content)>)> {
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(broken)?;
    if zip.len() > MOST_FILES {
        return Err(broken(format!("it has more than {MOST_FILES} files")));
    }
    let (mut files, mut room) = (Vec::new(), MOST_BYTES_IN_ALL);
    for index in 0..zip.len() {
        let (mut entry, mut bytes) = (zip.by_index(index).map_err(broken)?, Vec::new());
        let name = entry.name().map_err(broken)?.replace('\\', "/");
        if !names::is_enclosed(&name) {
            return Err(broken(format!("\"{name}\" lies outside its folder")));
        }
        if entry.is_file() && !name.split('/').any(|part| part.starts_with(['.', '~'])) {
            entry.by_ref().take(room as u64 + 1).read_to_end(&mut bytes).map_err(broken)?;
            let too_large = || broken(format!("its files are more than {} MiB together", MOST_BYTES_IN_ALL >> 20));
            room = room.checked_sub(bytes.len()).ok_or_else(too_large)?;
            files.push((name.clone(), Content::new(&name, &bytes)));
        }
    }
    // Windows packs a folder with the folder's name before each file's.
    let projects = files.iter().filter(|(name, _)| names::last_part(name) == Project::FILE_NAME);
    let (path, project) = projects.min_by_key(|(name, _)| name.len()).cloned().ok_or_else(|| {
        broken(format!("it has no {}; to load the tables in it, unpack it and drop them here", Project::FILE_NAME))
    })?;
    let (text, folder) = (
        Project::from_input(&project.input, Path::new(Project::FILE_NAME))?,
        path.trim_end_matches(Project::FILE_NAME),
    );
    let others = files.into_iter().filter(|(name, _)| *name != path);
    let inside = others.filter_map(|(name, content)| Some((name.strip_prefix(folder)?.to_owned(), content)));
    Ok((text.text().to_owned(), inside.collect()))
}
