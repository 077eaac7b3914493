//! Where a project and its files are kept: in a folder, or in memory.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use valvefit_jobs::io::{Input, Project, ProjectPart, list_inputs, write_atomically};

use super::names::{self, JOBS};
use crate::forms::pair;
use crate::refusal::{Outcome, Refusal};

/// What a project with nothing in it says.
pub(super) const EMPTY: &str = "version = 1\n";
/// The folder that gets each file which is replaced or deleted. It is hidden, so nothing reads it.
const REPLACED: &str = ".replaced";

/// The same number in every run.
pub(crate) fn fingerprint(of: impl Hash) -> u64 {
    foldhash::quality::FixedState::default().hash_one(of)
}

/// A file, and how much memory it takes.
#[derive(Clone)]
pub(crate) struct Content {
    pub input: Input,
    pub size: usize,
}

impl Content {
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        Self { input: Input::bytes(name, bytes), size: bytes.len() }
    }
}

pub(crate) enum Store {
    Folder(PathBuf),
    /// A file that the command line named stays on disk, and is only read.
    Memory {
        text: String,
        files: BTreeMap<String, Content>,
    },
}

fn system_fault(path: &Path, cause: impl std::fmt::Display) -> Refusal {
    Refusal::new(format!("{}: {cause}", path.display()))
}

/// The deepest folder that has all of these files.
fn common_folder<'a>(mut paths: impl Iterator<Item = &'a Path>) -> &'a Path {
    let first = paths.next().and_then(Path::parent).unwrap_or(Path::new(""));
    paths.fold(first, |folder, path| folder.ancestors().find(|outer| path.starts_with(outer)).unwrap_or(Path::new("")))
}

/// A path in a project's folder that can be written. No link may lead a write out of the folder.
fn path_to_write(folder: &Path, name: &str) -> Outcome<PathBuf> {
    let path = folder.join(name);
    let mut parts = Path::new(name).ancestors().filter(|part| !part.as_os_str().is_empty());
    if !names::is_enclosed(name) || parts.any(|part| folder.join(part).is_symlink()) {
        return Err(system_fault(&path, "it lies outside the project's folder, or is a link, so it is not written"));
    }
    std::fs::create_dir_all(path.parent().unwrap_or(folder)).map_err(|cause| system_fault(&path, cause))?;
    Ok(path)
}

fn write(folder: &Path, name: &str, bytes: &[u8]) -> Outcome {
    Ok(write_atomically(&path_to_write(folder, name)?, |out| out.write_all(bytes))?)
}

impl Store {
    pub fn in_folder(folder: &Path) -> Outcome<Self> {
        std::fs::create_dir_all(folder).map_err(|cause| system_fault(folder, cause))?;
        Ok(Self::Folder(folder.to_owned()))
    }

    /// A copy of the project among these inputs, if there is one, with the other inputs added to it.
    pub fn of_inputs(inputs: Vec<Input>) -> Outcome<Self> {
        let (projects, others): (Vec<Input>, Vec<Input>) = inputs.into_iter().partition(Project::is_one);
        let (project, job_files) = match projects.iter().filter_map(Input::as_path).collect::<Vec<_>>()[..] {
            [] => (Project::from_text(EMPTY, Path::new(Project::FILE_NAME))?, Vec::new()),
            [path] => (Project::open(path)?, Self::Folder(path.with_file_name("")).job_files()),
            _ => return Err(Refusal::new("the workbench takes one project at a time")),
        };
        let listed = project.files().into_iter().map(|file| (file.input.name().to_owned(), file.input));
        let mut files: BTreeMap<String, Input> = listed.chain(job_files).collect();
        let paths: Vec<Option<PathBuf>> =
            others.iter().map(|input| input.as_path().and_then(|path| path.canonicalize().ok())).collect();
        let (folder, mut entries) = (common_folder(paths.iter().flatten().map(PathBuf::as_path)), Vec::new());
        for (input, path) in others.into_iter().zip(&paths) {
            let inside =
                path.as_ref().and_then(|path| path.strip_prefix(folder).ok()).filter(|path| path.is_relative());
            let name =
                inside.map_or_else(|| names::of_upload(input.name()), |path| path.to_string_lossy().replace('\\', "/"));
            let name = names::free(&name, |name| files.contains_key(name));
            entries.push(vec![pair("path", &name)]);
            files.insert(name, input);
        }
        let text = if entries.is_empty() { project } else { project.with_tables(ProjectPart::Input, &entries)? };
        let files = files.into_iter().map(|(name, input)| (name, Content { input, size: 0 })).collect();
        Ok(Self::Memory { text: text.text().to_owned(), files })
    }

    pub fn folder(&self) -> Option<&Path> {
        if let Self::Folder(folder) = self { Some(folder) } else { None }
    }

    /// The project as it is now.
    pub fn project(&self) -> Outcome<Project> {
        match self {
            Self::Memory { text, .. } => self.project_of(text, &[]),
            Self::Folder(folder) if folder.join(Project::FILE_NAME).exists() => {
                Ok(Project::open(&folder.join(Project::FILE_NAME))?)
            }
            Self::Folder(_) => self.project_of(EMPTY, &[]),
        }
    }

    /// What a project's file in a folder holds, even if that is no project.
    pub fn raw_text(&self) -> Option<String> {
        std::fs::read_to_string(self.folder()?.join(Project::FILE_NAME)).ok()
    }

    /// The project that a text would be. `added` are files that it is about to get.
    pub fn project_of(&self, text: &str, added: &[(String, Input)]) -> Outcome<Project> {
        let project = Project::from_text(text, &self.folder().unwrap_or(Path::new("")).join(Project::FILE_NAME))?;
        let Self::Memory { files, .. } = self else { return Ok(project) };
        let held = files.iter().map(|(name, content)| (name.clone(), content.input.clone()));
        Ok(project.among(Arc::new(held.chain(added.iter().cloned()).collect())))
    }

    /// The names of the files in a folder of the project, or of all that are in memory.
    pub fn names_in(&self, subfolder: &str) -> Vec<String> {
        let prefix = if subfolder.is_empty() { String::new() } else { format!("{subfolder}/") };
        match self {
            Self::Memory { files, .. } => files.keys().filter(|name| name.starts_with(&prefix)).cloned().collect(),
            Self::Folder(folder) => {
                let entries = std::fs::read_dir(folder.join(subfolder)).into_iter().flatten().flatten();
                let names = entries
                    .filter(|entry| !entry.path().is_dir())
                    .filter_map(|entry| entry.file_name().into_string().ok());
                let mut names: Vec<String> =
                    names.filter(|name| !name.starts_with(['.', '~'])).map(|name| format!("{prefix}{name}")).collect();
                names.sort();
                names
            }
        }
    }

    /// Each file of the jobs, with its name.
    pub fn job_files(&self) -> Vec<(String, Input)> {
        let input = |name: &str| match self {
            Self::Folder(folder) => Some(Input::path(folder.join(name)).named(name)),
            Self::Memory { files, .. } => Some(files.get(name)?.input.clone().named(name)),
        };
        self.names_in(JOBS).into_iter().filter_map(|name| Some((name.clone(), input(&name)?))).collect()
    }

    /// The names of the tables that lie in the folder, or are held, whether or not the project lists them.
    pub fn tables(&self, project: &Project) -> Vec<String> {
        let mut names = match self {
            Self::Memory { files, .. } => files.keys().cloned().collect(),
            Self::Folder(folder) => {
                let found = list_inputs(std::slice::from_ref(folder), &[]).inputs;
                found.iter().filter_map(|input| Some(project.name_of(input.as_path()?))).collect::<Vec<_>>()
            }
        };
        names.retain(|name| !name.starts_with(&format!("{JOBS}/")));
        names
    }

    /// A file as it is now, to put it back later.
    pub fn content(&self, name: &str) -> Outcome<Option<Content>> {
        match self {
            Self::Memory { files, .. } => Ok(files.get(name).cloned()),
            Self::Folder(folder) if !folder.join(name).is_file() => Ok(None),
            Self::Folder(folder) => Ok(Some(Content::new(name, &Input::path(folder.join(name)).read()?))),
        }
    }

    pub fn bytes_in_memory(&self) -> usize {
        if let Self::Memory { files, .. } = self { files.values().map(|content| content.size).sum() } else { 0 }
    }

    pub fn put_text(&mut self, new: &str) -> Outcome {
        match self {
            Self::Folder(folder) => write(folder, Project::FILE_NAME, new.as_bytes())?,
            Self::Memory { text, .. } => new.clone_into(text),
        }
        Ok(())
    }

    /// Writes a file, or deletes it. In a folder, what it held is first copied aside.
    pub fn put(&mut self, name: &str, content: Option<&Content>) -> Outcome {
        let folder = match self {
            Self::Folder(folder) => folder,
            Self::Memory { files, .. } => {
                files.remove(name);
                files.extend(content.map(|content| (name.to_owned(), content.clone())));
                return Ok(());
            }
        };
        let path = path_to_write(folder, name)?;
        if path.is_file() {
            let (old, (stem, ending)) = (Input::path(&path).read()?, names::stem_and_ending(names::last_part(name)));
            write(folder, &format!("{REPLACED}/{stem}-{:08x}{ending}", fingerprint(&old) as u32), &old)?;
        }
        match content {
            Some(content) => write(folder, name, &content.input.read()?),
            None if path.exists() => std::fs::remove_file(&path).map_err(|cause| system_fault(&path, cause)),
            None => Ok(()),
        }
    }
}
