use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use valvefit_jobs::base::Voice;
use valvefit_jobs::characterization as engine;
use valvefit_jobs::report::Figure;

use crate::bridge::{parse, to_json};
use crate::errors::{FileError, Raise};
use crate::polyfit::Array;

#[pyclass(frozen, module = "valvefit._core")]
pub struct Valve(pub engine::Valve);

#[pymethods]
impl Valve {
    #[new]
    fn from_json(text: &str) -> PyResult<Self> {
        serde_json::from_str(text).map(Self).map_err(|cause| FileError::new_err(cause.to_string()))
    }

    fn to_json(&self) -> PyResult<String> {
        to_json(&self.0)
    }

    /// The message of each warning, in Python's terms.
    fn messages(&self) -> Vec<String> {
        self.0.warnings().iter().map(|warning| Voice::python().message(warning)).collect()
    }

    fn label(&self) -> String {
        self.0.identity().to_string()
    }

    fn values<'py>(&self, openings: PyReadonlyArray1<'py, f64>, slopes: bool) -> PyResult<Array<'py>> {
        let (py, openings, model) = (openings.py(), openings.as_slice()?, self.0.model());
        let values = py.detach(|| {
            openings.iter().map(|&x| if slopes { model.slope(x) } else { model.value(x) }).collect::<Result<_, _>>()
        });
        Ok(PyArray1::from_vec(py, values.map_err(Raise::raise)?))
    }

    fn openings_for(&self, value: f64) -> Vec<f64> {
        self.0.model().openings_for(value)
    }

    fn svg(&self, py: Python, kind: &str) -> PyResult<String> {
        let kind = parse("kind", kind)?;
        py.detach(|| Figure::new(kind, &[&self.0])?.svg()).map_err(Raise::raise)
    }
}
