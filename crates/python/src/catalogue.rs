use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use valvefit_jobs::base::Voice;
use valvefit_jobs::io::{self as engine, Failure, Input, summary};
use valvefit_jobs::report::valve_report;

use crate::bridge::columns;
use crate::errors::{Raise, UsageError, said};
use crate::valve::Valve;

#[pyclass(frozen, module = "valvefit._core")]
pub struct Catalogue {
    pub own: Arc<engine::Catalogue>,
    /// The files that it was read from.
    inputs: Vec<Input>,
}

impl Catalogue {
    pub fn read_from(own: Arc<engine::Catalogue>, mut inputs: Vec<Input>) -> Self {
        // A frame need not be kept alive.
        inputs.retain(|input| input.is_at(input.name().as_ref()));
        Self { own, inputs }
    }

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
            own: engine::Catalogue::new(valves.iter().map(|valve| valve.0.clone()).collect(), failures.collect())
                .into(),
            inputs: Vec::new(),
        }
    }

    #[staticmethod]
    fn from_json(py: Python, text: &str) -> PyResult<Self> {
        Ok(Self {
            own: py.detach(|| engine::Catalogue::from_json(text)).map_err(Raise::raise)?.into(),
            inputs: Vec::new(),
        })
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
        self.own.valve(Some(name)).cloned().map(Valve).map_err(|error| UsageError::new_err(said(error)))
    }

    fn failures(&self) -> Vec<(&str, String)> {
        let voice = Voice::python();
        let cause = |failure: &Failure| {
            let diagnostic = failure.diagnostic();
            let parts = [voice.place_in_source(diagnostic.place()), voice.message(&diagnostic)];
            parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
        };
        self.own.failures().iter().map(|failure| (failure.source.as_str(), cause(failure))).collect()
    }

    fn summary<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        columns(py, &summary(self.own.valves()))
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.protect(&path)?;
        py.detach(|| self.own.save(&path)).map_err(Raise::raise)
    }

    fn report(&self, py: Python) -> PyResult<String> {
        let failures: Vec<String> = self.own.failures().iter().map(Failure::for_a_reader).collect();
        py.detach(|| valve_report(self.own.valves(), &failures)).map_err(Raise::raise)
    }

    fn write(&self, py: Python, path: PathBuf, bytes: &[u8]) -> PyResult<()> {
        self.protect(&path)?;
        py.detach(|| engine::write_atomically(&path, |out| out.write_all(bytes))).map_err(Raise::raise)
    }
}
