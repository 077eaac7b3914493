//! Results go to standard output; warnings, errors and progress go to standard error.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, Write};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use valvefit_characterization::{Warning, keywords};
use valvefit_io::{ResultTable, Value};

use crate::outcome::{Outcome, Stop};

/// Further warnings are counted by kind. The results hold them all.
const MOST_WARNINGS: usize = 60;
/// The same for one warning that many valves share.
const MOST_ALIKE: usize = 3;

keywords! {
    /// How a result is printed.
    Format {
        /// For people.
        Table = "table",
        /// For programs.
        Json = "json",
        /// For spreadsheets.
        Csv = "csv",
    }
}

#[derive(Default)]
pub struct Console {
    failed: bool,
    shown: Vec<Warning>,
    unshown: BTreeMap<String, usize>,
}

/// Users' text must not move the terminal's cursor, and a closed standard error is no reason to stop.
fn say(kind: &str, message: impl Display) {
    let line = format!("{kind}: {}\n", message.to_string().replace(char::is_control, " "));
    let _ = std::io::stderr().write_all(line.as_bytes());
}

impl Console {
    pub fn notes(&mut self, notes: impl IntoIterator<Item = impl Display>) {
        notes.into_iter().for_each(|note| self.limited("note", "", &Warning::new("note", note.to_string())));
    }

    /// `subject` is what the warnings are about; it may be empty.
    pub fn warn(&mut self, subject: &str, warnings: &[Warning]) {
        warnings.iter().for_each(|warning| self.limited("warning", subject, warning));
    }

    fn limited(&mut self, kind: &str, subject: &str, warning: &Warning) {
        let code = warning.code();
        if self.shown.len() < MOST_WARNINGS && self.shown.iter().filter(|shown| *shown == warning).count() < MOST_ALIKE
        {
            self.shown.push(warning.clone());
            say(kind, format_args!("{subject}{}{}", if subject.is_empty() { "" } else { ": " }, warning.message()));
        } else if let Some(count) = self.unshown.get_mut(code) {
            *count += 1;
        } else {
            self.unshown.insert(code.to_owned(), 1);
        }
    }

    /// Reports faults that make the exit status 1 while the command goes on.
    pub fn fail(&mut self, faults: impl IntoIterator<Item = impl Display>) {
        for fault in faults {
            self.failed = true;
            say("error", fault);
        }
    }

    pub fn finish(mut self, result: Outcome) -> ExitCode {
        if !self.unshown.is_empty() {
            let counts: Vec<String> = self.unshown.iter().map(|(code, count)| format!("{count} {code}")).collect();
            say("warning", format_args!("more warnings, not shown here: {}", counts.join(", ")));
        }
        match result {
            Err(Stop::Usage(message)) => {
                say("error", message);
                return ExitCode::from(2);
            }
            // The reader has seen all that it wants.
            Err(Stop::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {}
            result => self.fail(result.err()),
        }
        ExitCode::from(u8::from(self.failed))
    }
}

/// A bar that shows only on a terminal, and clears itself.
pub fn progress(task: &'static str, count: usize) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}").unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(count as u64).with_style(style).with_message(task).with_finish(ProgressFinish::AndClear)
}

pub fn print(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Outcome {
    let mut out = BufWriter::new(std::io::stdout().lock());
    Ok(write(&mut out).and_then(|()| out.flush())?)
}

pub fn write_json(out: &mut dyn Write, result: &impl Serialize) -> std::io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, result)?;
    writeln!(out)
}

impl Format {
    /// Prints a result as JSON, as the CSV of `table`, or as `text` writes that table.
    pub fn print<'a>(
        self,
        json: &impl Serialize,
        table: ResultTable<'a>,
        text: impl FnOnce(&mut dyn Write, ResultTable<'a>) -> std::io::Result<()>,
    ) -> Outcome {
        print(|out| match self {
            Self::Json => write_json(out, json),
            Self::Csv => table.write_csv(out),
            Self::Table => text(out, table),
        })
    }

    /// Prints one record: for people, a line for each field.
    pub fn print_record(self, json: &impl Serialize, fields: &[(&str, Value)]) -> Outcome {
        let names: Vec<&str> = fields.iter().map(|field| field.0).collect();
        let table = ResultTable::new(&names, [fields], |fields| fields.iter().map(|field| field.1.clone()).collect());
        self.print(json, table, |out, _| {
            let known = fields.iter().filter(|field| field.1 != Value::Empty);
            ResultTable::new(&["quantity", "value"], known, |field| vec![field.0.into(), field.1.clone()])
                .write_text(out)
        })
    }
}

/// The text form of a result that is just its table.
pub fn plain(out: &mut dyn Write, table: ResultTable) -> std::io::Result<()> {
    table.write_text(out)
}
