//! The project as a whole: what every screen needs of it, and its files.

use foldhash::{HashMap, HashSet};
use serde_json::{Map, Value, json};
use valvefit_jobs::io::{Project, ProjectPart, ProjectTable};

use crate::blocks::{Block, Tone};
use crate::changes::saved_form;
use crate::fitted::{Concern, Fitted};
use crate::forms::{FITTING, voice_of_valves};
use crate::jobs::{JOBS, Job};
use crate::refusal::Outcome;
use crate::workspace::{Snapshot, Workspace};

pub(crate) fn state(workspace: &Workspace, snapshot: &Snapshot, fitted: &Fitted) -> Outcome<Value> {
    let (project, of_a_duty, [undo, redo]) = (&snapshot.project, &Job::named("select")?.form, workspace.steps());
    let saved = |job: &Job| {
        (job.name.to_owned(), json!(job.form.filled_from(saved_form(project, job.name).map(|(_, table)| table))))
    };
    Ok(json!({
        "revision": snapshot.revision,
        "mark": workspace.mark(snapshot),
        "files_mark": format!("{:x}", snapshot.files_key),
        "folder": snapshot.folder.as_ref().map(|folder| folder.to_string_lossy()),
        "files": snapshot.files.iter().map(|file| file.input.name()).collect::<Vec<_>>(),
        "job_files": snapshot.job_files.iter().map(|file| file.name()).collect::<Vec<_>>(),
        "valves": fitted.valves().len(),
        "to_look_at": fitted.valves().iter().filter(|valve| valve.needs_a_look()).count(),
        "failures": fitted.catalogue.failures().len(),
        "fault": fitted.fault,
        "undo": undo,
        "redo": redo,
        "series": fitted.groups,
        "fitting": FITTING.filled_from(project.tables(ProjectPart::Fitting).next()),
        "duties": project.tables(ProjectPart::Duty).map(|duty| of_a_duty.filled_from(Some(duty))).collect::<Vec<_>>(),
        "saved": JOBS.iter().map(saved).collect::<Map<_, _>>(),
    }))
}

#[derive(Default, serde::Serialize)]
struct Tally {
    valves: usize,
    failures: usize,
    first_failure: Option<String>,
    has_a_chart: bool,
    concerns: std::collections::BTreeSet<Concern>,
}

/// The tally of the file that a source is, or is a sheet of.
fn tally_of<'a>(tallies: &'a mut HashMap<&str, Tally>, source: &str) -> Option<&'a mut Tally> {
    let mut files = [source].into_iter().chain(source.rmatch_indices(" [").map(|(end, _)| &source[..end]));
    let file = files.find(|file| tallies.contains_key(file))?;
    let (&name, _) = tallies.get_key_value(file)?;
    tallies.get_mut(name)
}

fn in_words(correction: &ProjectTable) -> Value {
    let get = |key| correction.get(key);
    let valve = ["maker", "series", "valve"].into_iter().filter_map(get).collect::<Vec<_>>().join(" ");
    let was = get("was").map(|was| format!("{was} ")).unwrap_or_default();
    let of_a_point = get("opening").map(|opening| match get("value") {
        Some(value) => format!("{was}at {opening} is set to {value}"),
        None => format!("{was}at {opening} is left out"),
    });
    let of_the_valve = [("rename", "name"), ("size", "size"), ("class", "class")]
        .map(|(key, word)| get(key).map(|text| format!("its {word} is {text}")));
    let changes: Vec<String> = of_a_point.into_iter().chain(of_the_valve.into_iter().flatten()).collect();
    let change = if changes.is_empty() { "the valve is left out".to_owned() } else { changes.join("; ") };
    json!({ "valve": valve, "file": get("file"), "change": change, "reason": get("reason") })
}

pub(crate) fn files(workspace: &Workspace, snapshot: &Snapshot, fitted: &Fitted) -> Value {
    let names = || snapshot.files.iter().map(|file| file.input.name());
    let mut tallies: HashMap<&str, Tally> = names().map(|name| (name, Tally::default())).collect();
    for valve in fitted.valves() {
        for source in valve.curve().sources() {
            if let Some(tally) = tally_of(&mut tallies, source) {
                tally.valves += 1;
                tally.concerns.extend(Concern::all_of(valve));
            }
        }
    }
    let mut of_the_project = Vec::new();
    for failure in fitted.catalogue.failures() {
        let (fault, voice) = (failure.diagnostic(), voice_of_valves());
        let Some(tally) = tally_of(&mut tallies, &failure.source) else {
            of_the_project
                .push(Block::message(Tone::Error, format!("{}: {}", Project::FILE_NAME, voice.message(&fault))));
            continue;
        };
        tally.failures += 1;
        tally.first_failure.get_or_insert_with(|| {
            let parts = [voice.place_in_source(fault.place()), voice.message(&fault)];
            parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
        });
    }
    let charts = fitted.inputs.iter().filter(|input| input.is_read_as_a_chart());
    charts.for_each(|input| tallies.get_mut(input.name()).into_iter().for_each(|tally| tally.has_a_chart = true));
    let listed: HashSet<&str> = names().collect();
    let mut unlisted = workspace.store.tables(&snapshot.project);
    unlisted.retain(|name| !listed.contains(name.as_str()));
    json!({
        "files": names().map(|name| json!({ "name": name, "tally": tallies.get(name) })).collect::<Vec<_>>(),
        "unlisted": unlisted,
        "faults": of_the_project,
        "messages": fitted.messages,
        "corrections": snapshot.project.tables(ProjectPart::Correction).map(in_words).collect::<Vec<_>>(),
        "command": format!("valvefit fit {}", snapshot.word(Project::FILE_NAME)),
    })
}
