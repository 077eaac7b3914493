//! The types of the Python package's keywords are written from the requests. `UPDATE=1 cargo test` writes them anew.

use std::any::TypeId;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction};
use valvefit_jobs::{COMMANDS, Source};

const PREAMBLE: &str = r#""""The keywords of each command. crates/jobs/tests/python_keywords.rs writes this file."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

Switch = bool | None
Text = str | float | None
Texts = Text | Sequence[str | float] | Mapping[str, str | float]
Files = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
"#;

const RESERVED: [&str; 3] = ["as", "class", "from"];

fn class_name(words: &str) -> String {
    let words = words.split(['[', '(']).next().unwrap().split([' ', '-']).filter(|word| !word.is_empty());
    words.map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

fn field(arg: &Arg) -> String {
    let (flag, kind) = (arg.get_long().unwrap(), arg.get_value_parser().type_id());
    let annotation = match arg.get_action() {
        ArgAction::SetTrue => "Switch",
        _ if kind == TypeId::of::<Source>() || flag == "valve" => "Any",
        _ if kind == TypeId::of::<PathBuf>() => "Files",
        ArgAction::Append => "Texts",
        _ if flag == "window" => "Texts",
        _ => "Text",
    };
    let name = flag.replace('-', "_") + if RESERVED.contains(&flag) { "_" } else { "" };
    let options = textwrap::Options::new(116).initial_indent("    \"\"\"").subsequent_indent("    ");
    let opposite = name.strip_prefix("no_").map(|other| format!("    {other}: Switch\n")).unwrap_or_default();
    format!(
        "    {name}: {annotation}\n{}\"\"\"\n{opposite}",
        textwrap::fill(&arg.get_help().unwrap().to_string(), options)
    )
}

fn module() -> String {
    let (mut text, mut groups) = (PREAMBLE.to_owned(), HashMap::new());
    for command in COMMANDS {
        let definition = command.definition();
        let flags: Vec<&Arg> = definition.get_arguments().filter(|arg| !arg.is_positional()).collect();
        let (mut bases, mut own) = (Vec::new(), String::new());
        for section in flags.chunk_by(|a, b| a.get_help_heading() == b.get_help_heading()) {
            let fields: String = section.iter().map(|arg| field(arg)).collect();
            let name = section[0].get_help_heading().map(|heading| format!("_{}", class_name(heading)));
            let define = |name: &String| {
                text += &format!("\n\nclass {name}(TypedDict, total=False):\n{fields}");
                fields.clone()
            };
            match name.filter(|name| *groups.entry(name.clone()).or_insert_with_key(define) == fields) {
                Some(name) => bases.push(name),
                None => own += &fields,
            }
        }
        let bases = if bases.is_empty() { vec!["TypedDict".to_owned()] } else { bases };
        let (name, about) = (class_name(command.name()), definition.get_about().unwrap());
        let line = format!("class {name}({}, total=False):", bases.join(", "));
        let lines = || format!("class {name}(\n    {},\n    total=False,\n):", bases.join(",\n    "));
        let (head, gap) = (if line.len() > 120 { lines() } else { line }, if own.is_empty() { "" } else { "\n" });
        text += &format!("\n\n{head}\n    \"\"\"{about}\"\"\"\n{gap}{own}");
    }
    text
}

#[test]
fn every_flag_has_a_typed_keyword() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../python/python/valvefit/_options.py");
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&path, module()).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap().lines().eq(module().lines()),
        "run UPDATE=1 cargo test -p valvefit-jobs"
    );
}
