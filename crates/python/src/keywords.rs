//! A function's keywords, as the options of a request.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::{PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use valvefit_jobs::base::Voice;
use valvefit_jobs::io::{self, ArrowCells, Cells, Input};
use valvefit_jobs::{Options, Source};

use crate::catalogue::Catalogue;
use crate::errors::Raise;
use crate::valve::Valve;

#[derive(FromPyObject)]
pub enum Column<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    /// A stream in Arrow's IPC format.
    Arrow(Bound<'py, PyBytes>),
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
        Column::Arrow(stream) => {
            Ok((header, Cells::Arrow(ArrowCells::from_stream(stream.as_bytes()).map_err(Raise::raise)?)))
        }
        Column::Texts(texts) => Ok((header, Cells::Texts(texts))),
    };
    Ok(Input::columns("table", columns.into_iter().map(cells).collect::<PyResult<Vec<_>>>()?))
}

pub fn options(keywords: Keywords) -> PyResult<Options> {
    keywords.into_iter().try_fold(Options::new().with_voice(Voice::python()), |options, (name, setting)| {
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
