//! The commands in the docs and in `--help` run as they are written.

use crate::workbench::Workbench;
use crate::{Desk, root};

/// Runs each line that starts with `valvefit`, in one folder and in order. Returns how many there were.
fn run_commands(text: &str) -> usize {
    let desk = Desk::new();
    let text = text.replace("\\\n", " ");
    let lines = text.lines().map(|line| line.trim_start().replace("cargo run --release -- ", "valvefit "));
    let lines: Vec<String> =
        lines.filter(|line| line.starts_with("valvefit ") && !line.contains("$VALVEFIT_REFERENCE_DATA")).collect();
    for line in &lines {
        let (command, remark) = line["valvefit ".len()..].split_once(" # ").unwrap_or((&line["valvefit ".len()..], ""));
        if command.starts_with("serve") {
            assert_eq!(Workbench::start(&desk, &command.replace("--no-open", "")).get("state").0, 200, "{line}");
            continue;
        }
        let ran = desk.run(command);
        assert_eq!(ran.status, i32::from(remark.contains("exits 1")), "{line}: {}", ran.err);
    }
    lines.len()
}

#[test]
fn the_commands_in_the_docs_run() {
    let pages = std::fs::read_dir(root().join("docs"))
        .unwrap()
        .flatten()
        .map(|entry| entry.path())
        .chain([root().join("README.md")]);
    let mut count = 0;
    for page in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let text = std::fs::read_to_string(page).unwrap();
        count += run_commands(&text.split("```").filter_map(|block| block.strip_prefix("sh\n")).collect::<String>());
    }
    assert!(count > 25, "{count}");
}

#[test]
fn every_command_has_an_example_that_runs() {
    let desk = Desk::new();
    let help = desk.run("--help").out;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert_eq!(commands.len(), valvefit_jobs::COMMANDS.len() + ["serve", "completions"].len());
    for command in commands {
        let help = desk.run(&format!("{command} --help")).out;
        let example = help.split("Example:\n").nth(1).unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(run_commands(&example), 1, "{command}");
    }
}
