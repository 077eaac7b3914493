//! Listing files in the project, and taking them out.

use foldhash::HashSet;
use valvefit_jobs::io::{Project, ProjectPart};

use crate::forms::{Pairs, pair};
use crate::refusal::{Outcome, Refusal};
use crate::workspace::{Content, Edit, Snapshot, Store};

/// The positions of the entries that name this very file, and no pattern or folder that has it.
pub(super) fn entries_naming(project: &Project, name: &str) -> Vec<usize> {
    let names_it = |path: &str| path.replace('\\', "/").trim_start_matches("./") == name;
    project.entries().iter().enumerate().filter(|(_, entry)| names_it(&entry.path)).map(|(place, _)| place).collect()
}

/// Whether a valve's source, or the `file` of a correction, is this file or a sheet of it.
pub(crate) fn is_in_file(source: &str, name: &str) -> bool {
    source.strip_prefix(name).is_some_and(|rest| rest.is_empty() || (rest.starts_with(" [") && rest.ends_with(']')))
}

pub(super) fn leaving_out(project: &Project, path: &str) -> Outcome<Project> {
    Ok(project.with_tables(ProjectPart::Input, &[vec![pair("path", path), pair("leave-out", true)]])?)
}

/// The project with an entry for each of these files that it does not list yet.
pub(super) fn listing(project: &Project, names: &[String]) -> Outcome<Project> {
    let naming = names.iter().flat_map(|name| entries_naming(project, name));
    let leaving_out: Vec<usize> = naming.filter(|&place| project.entries()[place].leaves_out).collect();
    let project = if leaving_out.is_empty() {
        project.clone()
    } else {
        project.without_tables(ProjectPart::Input, &leaving_out)?
    };
    let files = project.files();
    let listed: HashSet<&str> = files.iter().map(|file| file.input.name()).collect();
    // An entry may be waiting for a file that is not written yet.
    let is_new = |name: &&String| !listed.contains(name.as_str()) && entries_naming(&project, name).is_empty();
    let entries: Vec<Pairs> = names.iter().filter(is_new).map(|name| vec![pair("path", name)]).collect();
    Ok(if entries.is_empty() { project } else { project.with_tables(ProjectPart::Input, &entries)? })
}

pub(super) fn adding(names: &[String]) -> String {
    if let [one] = names { format!("Add {one}") } else { format!("Add {} files", names.len()) }
}

pub(super) fn list(store: &Store, snapshot: &Snapshot, names: &[String]) -> Outcome<Edit> {
    let known: HashSet<String> = store.tables(&snapshot.project).into_iter().collect();
    if !names.iter().all(|name| known.contains(name)) {
        return Err(Refusal::gone("file"));
    }
    Ok(Edit::new(adding(names), &listing(&snapshot.project, names)?))
}

/// A table in a folder is only no longer listed. Its options and the corrections that name it go with it.
pub(super) fn remove(snapshot: &Snapshot, name: &str) -> Outcome<Edit> {
    let (label, deleted) = (format!("Remove {name}"), vec![(name.to_owned(), None::<Content>)]);
    if snapshot.file(name).is_err() && snapshot.job_files.iter().any(|file| file.name() == name) {
        return Ok(Edit { files: deleted, ..Edit::new(label, &snapshot.project) });
    }
    snapshot.file(name)?;
    let project = snapshot.project.without_tables(ProjectPart::Input, &entries_naming(&snapshot.project, name))?;
    let corrections = project.tables(ProjectPart::Correction).enumerate();
    let of_the_file = corrections.filter(|(_, table)| table.get("file").is_some_and(|file| is_in_file(file, name)));
    let of_the_file: Vec<usize> = of_the_file.map(|(place, _)| place).collect();
    let project = project.without_tables(ProjectPart::Correction, &of_the_file)?;
    let is_still_listed = project.files().iter().any(|file| file.input.name() == name);
    let project = if is_still_listed { leaving_out(&project, name)? } else { project };
    let files = if snapshot.folder.is_none() { deleted } else { Vec::new() };
    Ok(Edit { files, ..Edit::new(label, &project) })
}
