use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use valvefit_hydraulics::flowtest::{Bench, Standard};
use valvefit_hydraulics::{
    self as engine, Duty, FluidSpec, Given, Length, PressureDrop, Pressures, Requirement, Selector,
};
use valvefit_io::{Input, read_pipe_loss, reduce_sheets};

use crate::bridge::{Keywords, inputs, parse, to_python};
use crate::catalogue::Catalogue;
use crate::errors::{Raise, UsageError};
use crate::valve::Valve;

type Answer<'py> = PyResult<Bound<'py, PyAny>>;

impl Keywords {
    fn liquid(&self) -> PyResult<FluidSpec> {
        let mut spec = FluidSpec::default();
        (spec.temperature, spec.density) = (self.take("temperature")?, self.take("density")?);
        Ok(spec)
    }

    fn duty(&self) -> PyResult<Duty> {
        let mut spec = self.liquid()?;
        (spec.vapour_pressure, spec.critical_pressure) =
            (self.take("vapour_pressure")?, self.take("critical_pressure")?);
        (spec.molar_mass, spec.gamma, spec.z) = (self.take("molar_mass")?, self.take("gamma")?, self.take("z")?);
        (spec.viscosity, spec.steam) = (self.take("viscosity")?, self.flag("steam")?.unwrap_or(false));
        let flow = self.take("flow")?.ok_or_else(|| UsageError::new_err("give the flow"))?;
        let pressures =
            Pressures::from_parts(self.take("p1")?, self.take("p2")?, self.take("dp")?).map_err(Raise::raise)?;
        let duty = Duty::new(spec.fluid(&pressures).map_err(Raise::raise)?, flow, pressures);
        let duty = duty
            .with_fl(self.take("fl")?)
            .with_xt(self.take("xt")?)
            .with_fd(self.take("fd")?)
            .with_valve_size(self.size("valve_size")?);
        match self.take::<Length>("inlet_pipe")? {
            Some(inlet) => Ok(duty.with_pipes(inlet, self.take("outlet_pipe")?.unwrap_or(inlet))),
            None => Ok(duty),
        }
    }
}

#[pyfunction]
pub fn solve<'py>(valve: &Valve, keywords: &Bound<'py, PyDict>) -> Answer<'py> {
    let (py, keywords) = (keywords.py(), Keywords::new(keywords)?);
    let given = Given::from_two(keywords.take("opening")?, keywords.take("flow")?, keywords.take("dp")?)
        .map_err(Raise::raise)?;
    let liquid = keywords.liquid()?.liquid().map_err(Raise::raise)?;
    keywords.finish()?;
    to_python(py, &engine::solve(&valve.0, &liquid, given).map_err(Raise::raise)?)
}

#[pyfunction]
pub fn size<'py>(keywords: &Bound<'py, PyDict>) -> Answer<'py> {
    let (py, keywords) = (keywords.py(), Keywords::new(keywords)?);
    let duty = keywords.duty()?;
    keywords.finish()?;
    to_python(py, &duty.size().map_err(Raise::raise)?)
}

#[pyfunction]
pub fn select<'py>(catalogue: &Catalogue, window: (String, String), keywords: &Bound<'py, PyDict>) -> Answer<'py> {
    let (py, keywords) = (keywords.py(), Keywords::new(keywords)?);
    let requirement = Requirement::new(keywords.duty()?)
        .with_minimum(keywords.take("min_flow")?, keywords.take("min_dp")?)
        .with_maximum(keywords.take("max_flow")?, keywords.take("max_dp")?)
        .with_circuit(keywords.take::<PressureDrop>("circuit_dp")?);
    keywords.finish()?;
    let window = (parse("window", &window.0)?, parse("window", &window.1)?);
    let selection = py.detach(|| Selector::new(catalogue.own.valves(), window)?.select(&requirement, usize::MAX));
    to_python(py, &selection.map_err(Raise::raise)?)
}

/// The tests, the failures and the notes.
#[pyfunction]
pub fn flow_test<'py>(source: &Bound<'py, PyAny>, keywords: &Bound<'py, PyDict>) -> Answer<'py> {
    let (py, (inputs, failures, notes), keywords) = (keywords.py(), inputs(source)?, Keywords::new(keywords)?);
    let options = keywords.read_options()?;
    let mut bench = Bench::new(keywords.take("standard")?.unwrap_or(Standard::Gbt30832));
    (bench.dn, bench.bore, bench.temperature) = (options.dn, keywords.take("bore")?, keywords.take("temperature")?);
    (bench.declared_kv, bench.keep_strays) =
        (keywords.take("declared_kv")?, keywords.flag("keep_strays")?.unwrap_or(false));
    let accuracies = &mut bench.accuracies;
    (accuracies.flow, accuracies.dp) = (keywords.take("flow_accuracy")?, keywords.take("dp_accuracy")?);
    accuracies.density = keywords.take("density_accuracy")?.unwrap_or(accuracies.density);
    accuracies.diameter = keywords.take("diameter_accuracy")?.unwrap_or(accuracies.diameter);
    let pipe_run = keywords.take::<PathBuf>("pipe_loss")?.map(Input::path);
    keywords.finish()?;
    bench.validate().map_err(Raise::raise)?;
    bench.pipe_loss = pipe_run.map(|input| read_pipe_loss(&input, &options)).transpose().map_err(Raise::raise)?;
    let results = py.detach(|| reduce_sheets(&inputs, &options, &bench));
    let failures: Vec<String> = results.failures.iter().chain(&failures).map(ToString::to_string).collect();
    to_python(py, &(results.tests, failures, [notes, results.notes].concat()))
}
