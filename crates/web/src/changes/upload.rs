//! Files that a page sends.

use std::path::Path;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use valvefit_jobs::io::{Input, Project};

use super::files::{adding, leaving_out, listing};
use super::options::without_axes;
use crate::refusal::{Outcome, Refusal};
use crate::workspace::names::{self, JOBS};
use crate::workspace::{Content, Edit, Snapshot, Store, Workspace, archive};

/// The line of JSON before the bytes of the files.
#[derive(Deserialize)]
struct Heading {
    batch: Option<String>,
    /// Whether they are for jobs, and no tables of the catalogue.
    #[serde(default)]
    are_for_jobs: bool,
    files: Vec<Sent>,
}

#[derive(Deserialize)]
struct Sent {
    name: String,
    size: usize,
    /// The user's answer, if its name is taken: the file that it replaces, or that it gets a number.
    replaces: Option<String>,
    #[serde(default)]
    keeps_both: bool,
}

/// What became of a file.
#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Fate {
    /// Under this name.
    Stored(String),
    /// The project has this very file already, under this name.
    Unchanged(String),
    /// These files have its name, and the user has to say what is to happen.
    Clash(Vec<String>),
}

/// The files that an upload could be meant to replace, by their last parts in lower case, as Windows compares them.
fn namesakes(store: &Store, snapshot: &Snapshot, are_for_jobs: bool) -> HashMap<String, Vec<String>> {
    let mut known = store.names_in(if are_for_jobs { JOBS } else { "" });
    if !are_for_jobs {
        known.retain(|name| !name.starts_with(&format!("{JOBS}/")));
        known.extend(snapshot.files.iter().map(|file| file.input.name().to_owned()));
    }
    known.sort();
    known.dedup();
    let mut by_last_part = HashMap::<String, Vec<String>>::default();
    known
        .into_iter()
        .for_each(|name| by_last_part.entry(names::last_part(&name).to_lowercase()).or_default().push(name));
    by_last_part
}

fn refuse_a_project(name: &str) -> Outcome {
    match Project::is_one(&Input::path(name)) {
        true => Err(Refusal::new(format!("{name} is a project, and a project cannot list another"))),
        false => Ok(()),
    }
}

/// `body` is a line of JSON that names the files, and then their bytes.
pub(crate) fn upload(workspace: &mut Workspace, body: &[u8]) -> Outcome<Vec<Fate>> {
    let garbled = || Refusal::new("the upload did not arrive whole");
    let (heading, mut rest) = body.split_at(body.iter().position(|&byte| byte == b'\n').ok_or_else(garbled)? + 1);
    let Heading { batch, are_for_jobs, files } = serde_json::from_slice(heading).map_err(|_| garbled())?;
    let (snapshot, store) = (workspace.snapshot()?, &workspace.store);
    let (mut taken, mut fates) = (namesakes(store, &snapshot, are_for_jobs), Vec::new());
    let (mut written, mut to_list) = (Vec::<(String, Content)>::new(), Vec::new());
    for sent in files {
        let (bytes, name) = (rest.split_off(..sent.size).ok_or_else(garbled)?, names::of_upload(&sent.name));
        refuse_a_project(&name)?;
        let rivals = taken.get(&name.to_lowercase()).cloned().unwrap_or_default();
        let is_the_same = |rival: &&String| {
            let pending = written.iter().rfind(|(name, _)| name == *rival).map(|(_, content)| content.clone());
            let content = pending.or_else(|| store.content(rival).ok().flatten());
            content.is_some_and(|content| content.input.read().is_ok_and(|known| known == bytes))
        };
        let target = match (rivals.iter().find(is_the_same), sent.replaces.filter(|chosen| rivals.contains(chosen))) {
            (Some(same), None) => {
                let is_listed = are_for_jobs || snapshot.file(same).is_ok() || to_list.contains(same);
                to_list.extend((!is_listed).then(|| same.clone()));
                fates.push(if is_listed { Fate::Unchanged } else { Fate::Stored }(same.clone()));
                continue;
            }
            (_, Some(chosen)) => chosen,
            _ if !rivals.is_empty() && !sent.keeps_both => {
                fates.push(Fate::Clash(rivals));
                continue;
            }
            _ => {
                let name = names::free(&name, |name| taken.contains_key(&name.to_lowercase()));
                let target = if are_for_jobs { format!("{JOBS}/{name}") } else { name.clone() };
                taken.insert(name.to_lowercase(), vec![target.clone()]);
                target
            }
        };
        to_list.push(target.clone());
        written.push((target.clone(), Content::new(&target, bytes)));
        fates.push(Fate::Stored(target));
    }
    let replaces =
        |name: &String| snapshot.file(name).is_ok() || snapshot.job_files.iter().any(|file| file.name() == name);
    let label = match &to_list[..] {
        [one] if replaces(one) => format!("Replace {one}"),
        names => adding(names),
    };
    let added: Vec<(String, Input)> =
        written.iter().map(|(name, content)| (name.clone(), content.input.clone())).collect();
    let project = store.project_of(snapshot.project.text(), &added)?;
    let project = if are_for_jobs { without_job_files(project)? } else { listing(&project, &to_list)? };
    let mut replaced = written.iter().map(|(name, _)| name).filter(|name| snapshot.file(name).is_ok());
    let project = replaced.try_fold(project, |project, name| without_axes(project, name))?;
    let files = written.into_iter().map(|(name, content)| (name, Some(content))).collect();
    workspace.commit(Edit { batch, files, ..Edit::new(label, &project) })?;
    Ok(fates)
}

/// A project that lists whole folders or patterns must not take a schedule or a log for a table of valves.
fn without_job_files(project: Project) -> Outcome<Project> {
    let entries = project.entries();
    let since_left_out = entries.iter().rev().take_while(|entry| !(entry.leaves_out && entry.path == JOBS));
    let could_take_them = |path: &str| path.contains(['*', '?']) || Path::new(path).file_name().is_none();
    if since_left_out.into_iter().any(|entry| could_take_them(&entry.path)) {
        leaving_out(&project, JOBS)
    } else {
        Ok(project)
    }
}

/// Opens a zip file in place of the project that is in memory; or a project file alone, over the files that are there.
pub(crate) fn open_project(workspace: &mut Workspace, name: &str, bytes: &[u8]) -> Outcome {
    let snapshot = workspace.snapshot()?;
    if snapshot.folder.is_some() {
        return Err(Refusal::new("this workbench keeps its work in a folder, so it cannot open another project"));
    }
    let (label, name) = (format!("Open {}", names::last_part(name)), names::of_upload(name));
    if Project::is_one(&Input::path(&name)) {
        let project = Project::from_input(&Input::bytes(&name, bytes), Path::new(&name))?;
        return workspace.commit(Edit::new(label, &project));
    }
    let (text, files) = archive::unpack(bytes)?;
    let mut all: std::collections::BTreeMap<_, _> =
        workspace.store.names_in("").into_iter().map(|name| (name, None)).collect();
    all.extend(files.into_iter().map(|(name, content)| (name, Some(content))));
    workspace.commit(Edit { label, batch: None, text, files: all.into_iter().collect() })
}
