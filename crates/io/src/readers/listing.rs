//! From files and folders to inputs.

use std::path::{Path, PathBuf};

use valvefit_base::{Diagnostic, say};

use crate::{Failure, Input, Project, output};

const EXTENSIONS: [&str; 18] = [
    "csv", "tsv", "tab", "txt", "dat", "prn", "xlsx", "xlsm", "xls", "ods", "parquet", "pq", "json", "pdf", "html",
    "htm", "docx", "md",
];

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
    /// The same as diagnostics.
    pub diagnostics: Vec<Diagnostic>,
}

/// Whether a file is hidden, or is the lock that Office keeps beside an open one.
fn is_hidden(name: &std::ffi::OsStr) -> bool {
    name.to_string_lossy().starts_with(['.', '~'])
}

/// Whether a file has an ending for which it is read when its folder is.
pub(crate) fn is_listed_in_a_folder(path: &Path) -> bool {
    EXTENSIONS.contains(&output::extension(path).as_str())
}

/// The paths that a name with `*` or `?` stands for; `None` if it is no such name, or a file has it.
/// The shells of Windows leave that to the program.
fn matching(path: &Path) -> Option<Vec<PathBuf>> {
    let pattern =
        path.to_str().filter(|text| text.trim_start_matches(r"\\?\").contains(['*', '?']) && !path.exists())?;
    let options = glob::MatchOptions { case_sensitive: !cfg!(windows), ..Default::default() };
    // A bracket is part of a name, as in `Valves [2026]`.
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?;
    // A folder that cannot be read is kept, so that it is reported.
    let paths = found.map(|entry| entry.unwrap_or_else(|fault| fault.path().to_owned()));
    Some(paths.filter(|path| !path.file_name().is_some_and(is_hidden)).collect())
}

/// Expands wildcards, and then folders to any depth, into the tables and catalogues in them.
///
/// If a folder holds one of `outputs` as an earlier run wrote it, that file is not taken as an input.
pub fn list_inputs(paths: &[PathBuf], outputs: &[PathBuf]) -> Listing {
    let mut listing = Listing::default();
    let earlier: Vec<&PathBuf> = outputs.iter().filter(|path| output::is_own(path)).collect();
    let mut expanded = Vec::new();
    for path in paths {
        match matching(path) {
            None => expanded.push(path.clone()),
            Some(found) if found.is_empty() => {
                listing.failures.push(say::nothing_matches().in_source(&path.to_string_lossy()).into())
            }
            Some(found) => expanded
                .extend(found.into_iter().filter(|file| !earlier.iter().any(|output| Input::path(file).is_at(output)))),
        }
    }
    for path in &expanded {
        if !path.is_dir() {
            listing.inputs.push(Input::path(path));
            continue;
        }
        let (before, mut others) = (listing.inputs.len(), Vec::new());
        let visible = |entry: &walkdir::DirEntry| entry.depth() == 0 || !is_hidden(entry.file_name());
        for entry in
            walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter().filter_entry(visible)
        {
            match entry {
                Err(error) => listing.failures.push(
                    say::system_error(error.to_string())
                        .in_source(&error.path().unwrap_or(path).to_string_lossy())
                        .into(),
                ),
                Ok(entry) if !entry.file_type().is_file() => {}
                Ok(entry) if entry.file_name() == Project::FILE_NAME => listing.diagnostics.push(
                    say::project_in_a_folder(entry.path().display().to_string()).in_source(&path.to_string_lossy()),
                ),
                Ok(entry) if !is_listed_in_a_folder(entry.path()) => others.push(entry.into_path()),
                Ok(entry) => {
                    let input = Input::found_in_a_folder(entry.path());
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
            listing.diagnostics.push(
                say::files_passed_over(others.len(), first.display().to_string()).in_source(&path.to_string_lossy()),
            );
        }
        if listing.inputs.len() == before {
            listing.failures.push(say::folder_is_empty().in_source(&path.to_string_lossy()).into());
        }
    }
    Listing { notes: crate::notes::lines(&listing.diagnostics), ..listing }
}
