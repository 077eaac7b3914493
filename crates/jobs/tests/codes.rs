//! docs/codes.md is written from the codes themselves. `UPDATE=1 cargo test` writes it anew.

use std::collections::HashMap;
use std::path::Path;

use valvefit_jobs::COMMANDS;
use valvefit_jobs::base::{Code, Voice, say};

const PREAMBLE: &str = "# Codes

<!-- crates/jobs/tests/codes.rs writes this page. -->

Every note, warning and error has a code, which stays the same in later releases. A terminal shows it in brackets after
the message, and JSON has it under `code`. The severity here is the usual one.

```sh
valvefit explain stops-short
```
";

/// An option such as `<valve-size>`, as the flag in code marks.
fn with_flags(advice: &str) -> String {
    Voice::command_line().advice(&advice.replace('<', "`<").replace('>', ">`"))
}

fn page() -> String {
    let mut text = PREAMBLE.to_owned();
    for codes in Code::ALL.chunk_by(|a, b| a.topic() == b.topic()) {
        text +=
            &format!("\n## {}\n\n| Code | Severity | Meaning | What to do |\n|---|---|---|---|\n", codes[0].topic());
        for code in codes {
            let (name, severity, meaning) = (code.name(), code.severity().name(), code.meaning());
            text += &format!("| `{name}` | {severity} | {meaning} | {} |\n", with_flags(code.advice()));
        }
    }
    text
}

#[test]
fn the_docs_list_every_code() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/codes.md");
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(&path, page()).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap().lines().eq(page().lines()),
        "run UPDATE=1 cargo test -p valvefit-jobs"
    );
}

#[test]
fn every_remedy_names_an_option_that_a_command_has() {
    // Whether each option is a switch. `verbose` belongs to the command line itself.
    let mut options = HashMap::from([("verbose".to_owned(), true)]);
    for definition in COMMANDS.iter().map(|command| command.definition()) {
        let named = definition.get_arguments().filter_map(|arg| Some((arg.get_long()?, arg)));
        options.extend(named.map(|(name, arg)| (name.to_owned(), !arg.get_action().takes_values())));
    }
    let sentences = say::catalogue().flat_map(|wording| wording.3).chain(Code::ALL.iter().map(|code| code.advice()));
    for sentence in sentences {
        for name in sentence.split('<').skip(1).filter_map(|part| part.split(['>', '=']).next()) {
            let in_python = Voice::python().option(name, None);
            assert_eq!(options.get(name), Some(&in_python.ends_with("=True")), "<{name}> in: {sentence}");
        }
    }
}
