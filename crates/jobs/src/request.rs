//! What all commands have in common.

use std::io::Write;

use serde::Serialize;
use valvefit_base::{Column, columns as column};
use valvefit_io::{CsvStyle, Failure, ResultTable, Value};
pub(crate) use valvefit_io::{IDENTITY, identity_values};

use crate::{Error, Journal, Options};

/// The settings of one command. They are declared once, as its fields, which are also its flags and keywords.
pub trait Request: clap::Args + Default {
    /// The command's name.
    const NAME: &'static str;
    /// What it gives.
    type Output: Answer + Send + 'static;

    /// Does the work, and writes any files that the request names. A fault in part of a batch goes to the journal.
    fn run(&self, journal: &mut Journal) -> Result<Self::Output, Error>;

    /// How it asks for its CSV to be written.
    fn csv_style(&self) -> CsvStyle {
        CsvStyle::Plain
    }

    /// The request that these options describe.
    fn from_options(options: &Options) -> Result<Self, Error> {
        options.fill(Command::of::<Self>().definition())
    }
}

/// The result of a command.
pub trait Answer {
    /// Writes what `--format json` prints.
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()>;

    /// The rows that `--format csv` prints.
    fn table(&self) -> ResultTable<'_>;

    /// The file that the command has made, if that is its result.
    fn content(&self) -> Option<&[u8]> {
        None
    }
}

type Runner = fn(&Options, &mut Journal) -> Result<Box<dyn Answer + Send>, Error>;

/// A command, for front ends that choose one by its name. [`COMMANDS`](crate::COMMANDS) has them all.
#[derive(Clone, Copy)]
pub struct Command {
    name: &'static str,
    define: fn(clap::Command) -> clap::Command,
    run: Runner,
}

impl Command {
    pub(crate) const fn of<R: Request>() -> Self {
        let run: Runner = |options, journal| Ok(Box::new(R::from_options(options)?.run(journal)?));
        Self { name: R::NAME, define: R::augment_args, run }
    }

    /// The command of this name.
    pub fn named(name: &str) -> Option<Self> {
        crate::COMMANDS.iter().find(|command| command.name == name).copied()
    }

    /// Its name, such as `flow-test`.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Its options, with their help.
    pub fn definition(self) -> clap::Command {
        (self.define)(clap::Command::new(self.name).no_binary_name(true).disable_help_flag(true))
    }

    /// Fills its request and runs it.
    pub fn run(self, options: &Options, journal: &mut Journal) -> Result<Box<dyn Answer + Send>, Error> {
        (self.run)(options, journal)
    }
}

pub(crate) fn write_pretty(out: &mut dyn Write, result: &impl Serialize) -> std::io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, result)?;
    writeln!(out)
}

/// A table of one row.
pub(crate) fn record<'a>(fields: impl IntoIterator<Item = (Column, Value<'a>)>) -> ResultTable<'a> {
    let (columns, values): (Vec<Column>, Vec<Value>) = fields.into_iter().unzip();
    ResultTable::of(columns, [values], Vec::clone)
}

/// The row of a failure, which has only its reason.
pub(crate) fn only_reason<'a>(columns: &[Column], failure: &Failure) -> Vec<Value<'a>> {
    let reason = || failure.diagnostic().for_a_reader().to_owned();
    columns.iter().map(|column| (*column == column::REASON).then(reason).into()).collect()
}
