//! Keywords and columns in; plain Python data and columns out.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde::Serialize;
use valvefit_jobs::io::{self, Cells, Input, ResultTable, Value};
use valvefit_jobs::{Options, Source};

use crate::catalogue::Catalogue;
use crate::errors::{FileError, UsageError};
use crate::valve::Valve;

pub fn to_json(result: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(result).map_err(|cause| FileError::new_err(cause.to_string()))
}

pub fn parse<T: FromStr<Err: Display>>(name: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|cause| UsageError::new_err(format!("{name}: {cause}")))
}

#[derive(FromPyObject)]
pub enum Column<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Texts(Vec<String>),
}

/// One value of a keyword.
#[derive(FromPyObject)]
pub enum Setting<'py> {
    Text(String),
    Path(PathBuf),
    Catalogue(PyRef<'py, Catalogue>),
    Valve(PyRef<'py, Valve>),
    Frame(Vec<(String, Column<'py>)>),
}

pub type Keywords<'py> = Vec<(String, Setting<'py>)>;

fn frame(columns: Vec<(String, Column)>) -> PyResult<Input> {
    let cells = |(header, column)| match column {
        Column::Numbers(numbers) => Ok((header, Cells::Numbers(numbers.to_vec()?))),
        Column::Texts(texts) => Ok((header, Cells::Texts(texts))),
    };
    Ok(Input::columns("table", columns.into_iter().map(cells).collect::<PyResult<Vec<_>>>()?))
}

pub fn options(keywords: Keywords) -> PyResult<Options> {
    keywords.into_iter().try_fold(Options::new(), |options, (name, setting)| {
        Ok(match setting {
            Setting::Text(text) => options.text(&name, text),
            Setting::Path(path) => options.source(&name, Source::path(path)),
            Setting::Catalogue(catalogue) => options.source(&name, catalogue.own.clone()),
            Setting::Valve(valve) => {
                options.source(&name, Arc::new(io::Catalogue::new(vec![valve.0.clone()], Vec::new())))
            }
            Setting::Frame(columns) => options.source(&name, frame(columns)?),
        })
    })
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
