//! Results go to standard output; warnings, errors and progress go to standard error.

use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, Write};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use valvefit_characterization::{Warning, keywords};
use valvefit_io::{Failure, ResultTable, Value};

use crate::messages::{Kind, Messages};
use crate::outcome::{Outcome, Stop};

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

/// Gathers messages, and says them when the command ends.
#[derive(Default)]
pub struct Console {
    failed: bool,
    messages: Messages,
}

/// Users' text must not move the terminal's cursor, and a closed standard error is no reason to stop.
fn say(kind: &str, message: impl Display) {
    let line = format!("{kind}: {}\n", message.to_string().replace(char::is_control, " "));
    let _ = std::io::stderr().write_all(line.as_bytes());
}

impl Console {
    /// A note starts with its file, if it has one.
    pub fn notes(&mut self, notes: impl IntoIterator<Item = impl Display>) {
        for note in notes.into_iter().map(|note| note.to_string()) {
            let (source, text) = note.split_once(": ").unwrap_or(("", &note));
            self.messages.add(Kind::Note, "note", source, text);
        }
    }

    /// `subject` is what the warnings are about; it may be empty.
    pub fn warn(&mut self, subject: &str, warnings: &[Warning]) {
        for warning in warnings {
            let kind = if warning.is_assumption() { Kind::Assumption } else { Kind::Warning };
            self.messages.add(kind, warning.code(), subject, warning.message());
        }
    }

    /// Reports faults that make the exit status 1 while the command goes on.
    pub fn fail(&mut self, faults: impl IntoIterator<Item = impl Display>) {
        for fault in faults {
            self.failed = true;
            self.messages.add(Kind::Error, "error", "", &fault.to_string());
        }
    }

    /// The same for files, valves and rows, of which those with one cause are said together.
    pub fn fail_inputs<'a>(&mut self, failures: impl IntoIterator<Item = &'a Failure>) {
        for failure in failures {
            self.failed = true;
            let (place, cause) = failure.parts();
            let subject = [failure.source.as_str(), place].into_iter().filter(|part| !part.is_empty());
            self.messages.add(Kind::Error, "error", &subject.collect::<Vec<_>>().join(": "), cause);
        }
    }

    pub fn finish(self, result: Outcome) -> ExitCode {
        self.messages.lines().into_iter().for_each(|(kind, line)| say(kind, line));
        match result {
            Err(Stop::Usage(message)) => {
                say("error", message);
                return ExitCode::from(2);
            }
            // The reader has seen all that it wants.
            Err(Stop::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {}
            Err(stop) => {
                say("error", stop);
                return ExitCode::FAILURE;
            }
            Ok(()) => {}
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
