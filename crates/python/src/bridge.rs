//! Results as plain Python data and columns.

use std::fmt::Display;
use std::str::FromStr;

use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde::Serialize;
use valvefit_jobs::io::{ResultTable, Value};

use crate::errors::{FileError, UsageError};

pub fn to_json(result: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(result).map_err(|cause| FileError::new_err(cause.to_string()))
}

pub fn parse<T: FromStr<Err: Display>>(name: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|cause| UsageError::new_err(format!("{name}: {cause}")))
}

fn column<'py>(py: Python<'py>, values: Vec<Value>) -> PyResult<Bound<'py, PyAny>> {
    if values.iter().any(|value| matches!(value, Value::Number(_))) {
        let number = |value| if let Value::Number(number) = value { number } else { f64::NAN };
        return Ok(PyArray1::from_iter(py, values.into_iter().map(number)).into_any());
    }
    let list = PyList::empty(py);
    for value in values {
        match value {
            Value::Count(count) => list.append(count),
            Value::Flag(flag) => list.append(flag),
            Value::Text(text) => list.append(&*text),
            Value::Formula(formula) => list.append(formula),
            _ => list.append(py.None()),
        }?;
    }
    Ok(list.into_any())
}

/// An array for each column of numbers, and a list for any other.
pub fn columns<'py>(py: Python<'py>, table: &ResultTable) -> PyResult<Bound<'py, PyDict>> {
    let mut all = vec![Vec::with_capacity(table.rows().len()); table.columns().len()];
    table.rows().for_each(|row| all.iter_mut().zip(row).for_each(|(column, value)| column.push(value)));
    let columns = PyDict::new(py);
    table.columns().iter().zip(all).try_for_each(|(key, values)| columns.set_item(key, column(py, values)?))?;
    Ok(columns)
}
