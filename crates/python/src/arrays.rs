//! One valve from arrays of openings and values.

use numpy::{PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use valvefit_jobs::FitSettings;
use valvefit_jobs::characterization::{CoefficientUnit, Curve, OpeningUnit};

use crate::bridge::parse;
use crate::errors::Raise;
use crate::keywords::{Keywords, options};
use crate::valve::Valve;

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
        curve.up_to_full_travel(travel)?.fit(&options)
    };
    py.detach(fit).map(Valve).map_err(Raise::raise)
}
