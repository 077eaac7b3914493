use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use valvefit_jobs::FitSettings;
use valvefit_jobs::characterization::{self as engine, CoefficientUnit, Curve, OpeningUnit};
use valvefit_jobs::report::Figure;

use crate::bridge::{Keywords, options, parse, to_json};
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

#[pyfunction]
pub fn fit_curve(
    name: &str,
    openings: PyReadonlyArray1<f64>,
    values: PyReadonlyArray1<f64>,
    units: (Option<String>, Option<String>, Option<String>),
    keywords: Keywords,
) -> PyResult<Valve> {
    let (py, (opening_unit, coefficient, travel)) = (openings.py(), units);
    let units = (
        opening_unit.map_or(Ok(OpeningUnit::Unknown), |unit| parse("opening_unit", &unit))?,
        coefficient.map_or(Ok(CoefficientUnit::Unknown), |unit| parse("coefficient", &unit))?,
    );
    let travel: Option<f64> = travel.map(|travel| parse("full_travel", &travel)).transpose()?;
    let options = options(keywords)?.settings::<FitSettings>().and_then(|own| own.options()).map_err(Raise::raise)?;
    let (openings, values) = (openings.to_vec()?, values.to_vec()?);
    let fit = || {
        let curve = Curve::new(name, openings, values)?.with_units(units.0, units.1);
        travel.into_iter().try_fold(curve, Curve::with_full_travel)?.fit(&options)
    };
    py.detach(fit).map(Valve).map_err(Raise::raise)
}
