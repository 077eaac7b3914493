//! Every command, by its name.

use std::ffi::OsString;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use valvefit_jobs::base::Voice;
use valvefit_jobs::{Command, Error, FitRequest, Journal, Options, Request};

use crate::bridge::columns;
use crate::catalogue::Catalogue;
use crate::errors::{UsageError, raise_with_causes};
use crate::keywords::{Keywords, options};

/// The level and the text of each.
type Messages = Vec<(&'static str, String)>;

/// Does the work without the GIL.
fn journalled<T: Send>(
    py: Python,
    options: &Options,
    work: impl FnOnce(&mut Journal) -> Result<T, Error> + Send,
) -> PyResult<(T, Messages)> {
    let mut journal = Journal::new().with_voice(options.in_its_units(Voice::python()));
    let result = py.detach(|| work(&mut journal)).map_err(|error| raise_with_causes(error, &journal))?;
    Ok((result, journal.messages().into_iter().map(|message| (message.level.name(), message.text)).collect()))
}

fn named(command: &str) -> PyResult<Command> {
    Command::named(command).ok_or_else(|| UsageError::new_err(format!("there is no command {command}")))
}

/// The JSON, the columns of the table, any file that was made, and the messages.
type Reply<'py> = (String, Bound<'py, PyDict>, Option<Vec<u8>>, Messages);

#[pyfunction]
pub fn run<'py>(py: Python<'py>, command: &str, keywords: Keywords<'py>) -> PyResult<Reply<'py>> {
    let (command, options, mut json) = (named(command)?, options(keywords)?, Vec::new());
    let (answer, messages) = journalled(py, &options, |journal| command.run(&options, journal))?;
    answer.write_json(&mut json)?;
    let content = answer.content().map(<[u8]>::to_vec);
    Ok((String::from_utf8_lossy(&json).into_owned(), columns(py, &answer.table())?, content, messages))
}

#[pyfunction]
pub fn fit<'py>(py: Python<'py>, keywords: Keywords<'py>) -> PyResult<(Catalogue, Messages)> {
    let options = options(keywords)?;
    let (result, messages) = journalled(py, &options, |journal| FitRequest::from_options(&options)?.run(journal))?;
    Ok((Catalogue::read_from(result.catalogue, result.inputs), messages))
}

/// Each keyword of a command, with its help.
#[pyfunction]
pub fn keywords(command: &str) -> PyResult<Vec<(String, String)>> {
    let definition = named(command)?.definition();
    let flags = definition
        .get_arguments()
        .filter_map(|arg| Some((arg.get_long()?.replace('-', "_"), arg.get_help()?.to_string())));
    Ok(flags.collect())
}

/// The command line itself.
#[pyfunction]
pub fn main(py: Python, words: Vec<OsString>) -> u8 {
    py.detach(|| valvefit::run(words))
}
