//! Tests of the real binary.

mod balancing;
mod batches;
mod charts;
mod curves;
mod declared;
mod docs;
mod documents;
mod duties;
mod examples;
mod flow_tests;
mod formulas;
mod identity;
mod kinds_of_table;
mod logs;
mod long_tables;
mod messages;
mod projects;
mod reading;
mod reference;
mod schedules;
mod series;
mod sizes;
mod verdicts;
mod workbench;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// An empty folder to work in, with a copy of data/.
struct Desk(tempfile::TempDir);

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.copy_in(&root(), "data");
        desk
    }

    /// Copies a folder below `base`, which keeps its path from there.
    fn copy_in(&self, base: &Path, folder: &str) {
        for file in
            walkdir::WalkDir::new(base.join(folder)).into_iter().flatten().filter(|entry| entry.path().is_file())
        {
            self.write(file.path().strip_prefix(base).unwrap().to_str().unwrap(), std::fs::read(file.path()).unwrap());
        }
    }

    /// With the files of tests/cases too.
    fn with_cases() -> Self {
        let desk = Self::new();
        desk.copy_in(&root().join("crates/cli/tests/cases"), "");
        desk
    }

    /// The valves that `fit` makes of this text, with these flags.
    #[track_caller]
    fn valves_of(&self, table: &str, flags: &str) -> Vec<Value> {
        self.write("t.csv", table);
        list(&self.json(&format!("fit t.csv {flags}"), 0)["valves"]).to_vec()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    /// The arguments are split at spaces, except inside single quotes.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_valvefit"));
        for (index, part) in line.split('\'').enumerate() {
            command.args(if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
        }
        command.current_dir(self.0.path());
        command
    }

    fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code().unwrap(), out, err }
    }

    #[track_caller]
    fn json(&self, line: &str, status: i32) -> Value {
        let ran = self.run(&format!("{line} --format json"));
        assert_eq!(ran.status, status, "{line}: {}", ran.err);
        serde_json::from_str(&ran.out).unwrap()
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The message of the first warning of this code, or nothing.
fn warning<'a>(subject: &'a Value, code: &str) -> &'a str {
    let found = list(&subject["warnings"]).iter().find(|warning| warning["code"] == code);
    found.and_then(|warning| warning["message"].as_str()).unwrap_or_default()
}

/// One key of each of these objects.
fn each(objects: &[Value], key: &str) -> Value {
    objects.iter().map(|object| object[key].clone()).collect()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((number(found) - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
