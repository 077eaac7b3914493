use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use valvefit_characterization::FitOptions;
use valvefit_io::{self as engine, Failure, Input, read_valves, summary};
use valvefit_report::{ExportOptions, export, valve_report};

use crate::bridge::{Keywords, inputs, parse, to_python};
use crate::errors::{Raise, UsageError};
use crate::valve::Valve;

#[pyclass(frozen, module = "valvefit._core")]
pub struct Catalogue {
    pub own: engine::Catalogue,
    /// The files that it was read from.
    inputs: Vec<Input>,
}

impl Catalogue {
    /// A table that was read is never written over; a catalogue may be saved again in its place.
    fn protect(&self, path: &std::path::Path) -> PyResult<()> {
        match self.inputs.iter().find(|input| input.is_at(path) && !input.name().ends_with(".json")) {
            Some(input) => {
                Err(UsageError::new_err(format!("{} is an input, and will not be overwritten", input.name())))
            }
            None => Ok(()),
        }
    }
}

#[pymethods]
impl Catalogue {
    /// Joins valves, and the failures as pairs of source and message.
    #[new]
    fn new(valves: Vec<PyRef<Valve>>, failures: Vec<(String, String)>) -> Self {
        let failures = failures.into_iter().map(|(source, message)| Failure::new(source, message));
        Self {
            own: engine::Catalogue::new(valves.iter().map(|valve| valve.0.clone()).collect(), failures.collect()),
            inputs: Vec::new(),
        }
    }

    #[staticmethod]
    fn from_json(py: Python, text: &str) -> PyResult<Self> {
        Ok(Self { own: py.detach(|| engine::Catalogue::from_json(text)).map_err(Raise::raise)?, inputs: Vec::new() })
    }

    fn to_json(&self, py: Python) -> PyResult<String> {
        let mut bytes = Vec::new();
        py.detach(|| self.own.write_json(&mut bytes))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    fn __len__(&self) -> usize {
        self.own.valves().len()
    }

    fn at(&self, index: usize) -> PyResult<Valve> {
        self.own.valves().get(index).cloned().map(Valve).ok_or_else(|| pyo3::exceptions::PyIndexError::new_err(index))
    }

    fn named(&self, name: &str) -> PyResult<Valve> {
        self.own.valve(Some(name)).cloned().map(Valve).map_err(|error| UsageError::new_err(error.to_string()))
    }

    fn failures(&self) -> Vec<(&str, &str)> {
        self.own.failures().iter().map(|failure| (failure.source.as_str(), failure.message.as_str())).collect()
    }

    /// The headers and the rows.
    fn summary<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let table = summary(self.own.valves());
        to_python(py, &(table.columns(), table.rows().collect::<Vec<_>>()))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.protect(&path)?;
        py.detach(|| self.own.save(&path)).map_err(Raise::raise)
    }

    /// The exported bytes, and what was skipped or added.
    fn export(&self, py: Python, target: &str, opening: Option<&str>) -> PyResult<(Vec<u8>, Vec<String>)> {
        let (target, mut options) = (parse("to", target)?, ExportOptions::default());
        options.opening = opening.map(|opening| parse("opening", opening)).transpose()?;
        let exported = py.detach(|| export(self.own.valves(), target, &options)).map_err(Raise::raise)?;
        if let Some((_, error)) = exported.skipped.first().filter(|_| exported.skipped.len() == self.own.valves().len())
        {
            return Err(error.clone().raise());
        }
        let skipped = exported
            .skipped
            .iter()
            .map(|(index, error)| format!("{} is not exported: {error}", self.own.valves()[*index].name()));
        Ok((exported.bytes, skipped.chain(exported.notes).collect()))
    }

    fn report(&self, py: Python) -> PyResult<String> {
        let failures: Vec<String> = self.own.failures().iter().map(Failure::to_string).collect();
        py.detach(|| valve_report(self.own.valves(), &failures)).map_err(Raise::raise)
    }

    fn write(&self, py: Python, path: PathBuf, bytes: &[u8]) -> PyResult<()> {
        self.protect(&path)?;
        py.detach(|| engine::write_atomically(&path, |out| out.write_all(bytes))).map_err(Raise::raise)
    }
}

/// The catalogue, and the notes on its files.
#[pyfunction]
pub fn fit_tables(source: &Bound<PyAny>, keywords: &Bound<PyDict>) -> PyResult<(Catalogue, Vec<String>)> {
    let ((inputs, failures, mut notes), keywords) = (inputs(source)?, Keywords::new(keywords)?);
    let (reading, fitting) = (keywords.read_options()?, keywords.fit_options()?);
    keywords.finish()?;
    let own = source.py().detach(|| {
        let mut tables = read_valves(&inputs, &reading, |_| {});
        tables.failures.extend(failures);
        notes.append(&mut tables.notes);
        if fitting == FitOptions::new() { tables } else { tables.unfitted() }.fit(&fitting, |_| {})
    });
    let files = inputs.into_iter().filter(|_| !source.is_instance_of::<pyo3::types::PyBytes>());
    Ok((Catalogue { own, inputs: files.collect() }, notes))
}
