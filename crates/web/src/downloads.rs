//! The files that the page hands out. They are made in memory, so the server writes nothing.

use serde_json::{Value, json};
use valvefit_jobs::base::Voice;
use valvefit_jobs::io::{Error as FileError, Failure, summary};
use valvefit_jobs::report::{DataSheet, Tag};
use valvefit_jobs::{DocumentSettings, Error, ExportRequest, Journal, Level, Options, Request};

use crate::form::Form;
use crate::views::select;
use crate::workspace::Workspace;

/// Each file's name, and the target that exports it.
const EXPORTS: [(&str, &str); 8] = [
    ("valves.xlsx", "excel"),
    ("valves.py", "python"),
    ("valves.c", "c"),
    ("valves.js", "javascript"),
    ("valves.st", "st"),
    ("valves.tex", "latex"),
    ("valves.inp", "epanet"),
    ("Valves.mo", "modelica"),
];

pub(crate) struct Download {
    pub bytes: Vec<u8>,
    /// The command that makes the same file, and what could not go into it.
    pub about: Value,
}

pub(crate) fn make(
    workspace: &mut Workspace,
    name: &str,
    duty: &Form,
    mut journal: Journal,
) -> Result<Download, Error> {
    let (catalogue, mut bytes) = (workspace.catalogue(), Vec::new());
    let document = DocumentSettings::default().document();
    let (command, flags) = match (name, EXPORTS.iter().find(|own| own.0 == name)) {
        ("catalogue.json", _) => {
            catalogue.write_json(&mut bytes).map(|()| ("fit", String::new())).map_err(FileError::from)?
        }
        ("summary.csv", _) => summary(catalogue.valves())
            .write_csv(&mut bytes)
            .map(|()| ("fit", String::new()))
            .map_err(FileError::from)?,
        ("report.html", _) => {
            let failures: Vec<String> = catalogue.failures().iter().map(Failure::for_a_reader).collect();
            bytes = document.valve_report(catalogue.valves(), &failures)?.into_bytes();
            ("report", String::new())
        }
        ("data-sheet.html", _) => {
            let (selection, tag) =
                (select(&catalogue, duty, &mut Journal::new())?, duty.get("tag").unwrap_or_default());
            let best = selection
                .candidates
                .first()
                .ok_or_else(|| Error::Nothing("no valve can be judged for this duty".to_owned()))?;
            let voice = duty.added_to(Options::new()).in_its_units(Voice::reader());
            let sheet = DataSheet::of(Tag::new(tag, voice.units()), best, &catalogue.valves()[best.position]);
            bytes = document.page(None, &[sheet], &[])?.into_bytes();
            ("select", duty.flags())
        }
        (_, Some((_, target))) => {
            let options = Options::new().source("inputs", catalogue).text("to", target);
            bytes = ExportRequest::from_options(&options)?.run(&mut journal)?.content.unwrap_or_default();
            ("export", format!(" --to {target}"))
        }
        _ => return Err(Error::Usage("there is no such download".to_owned())),
    };
    let messages: Vec<_> = journal.messages().into_iter().filter(|own| own.level != Level::Warning).collect();
    let command = workspace.command(command, &format!("{flags} -o {name}"));
    Ok(Download { bytes, about: json!({ "command": command, "messages": messages }) })
}
