//! Keyword arguments in, plain Python data out.

use std::cell::RefCell;
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use serde::Serialize;
use valvefit_characterization::{FitOptions, Weights};
use valvefit_hydraulics::{Length, Share};
use valvefit_io::{Failure, Input, ReadOptions, list_inputs};

use crate::errors::{FileError, Raise, UsageError};

/// Any result as the dicts and lists that the command line prints as JSON.
pub fn to_python<'py>(py: Python<'py>, result: &impl Serialize) -> PyResult<Bound<'py, PyAny>> {
    py.import("json")?.call_method1("loads", (to_json(result)?,))
}

pub fn to_json(result: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(result).map_err(|cause| FileError::new_err(cause.to_string()))
}

pub fn parse<T: FromStr<Err: Display>>(name: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|cause| UsageError::new_err(format!("{name}: {cause}")))
}

/// Paths, or the bytes of one table.
pub fn inputs(source: &Bound<'_, PyAny>) -> PyResult<(Vec<Input>, Vec<Failure>, Vec<String>)> {
    if let Ok(bytes) = source.cast::<PyBytes>() {
        return Ok((vec![Input::bytes("table", bytes.as_bytes())], Vec::new(), Vec::new()));
    }
    let listing = list_inputs(&source.extract::<Vec<PathBuf>>()?, &[]);
    Ok((listing.inputs, listing.failures, listing.notes))
}

/// Keyword arguments, each read from its text as the command line reads a flag. `None` counts as not given.
pub struct Keywords(RefCell<Vec<(String, String)>>);

impl Keywords {
    pub fn new(keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let given = keywords.iter().filter(|(_, value)| !value.is_none());
        let pairs = given.map(|(key, value)| Ok((key.extract()?, value.str()?.to_string())));
        Ok(Self(RefCell::new(pairs.collect::<PyResult<_>>()?)))
    }

    pub fn take<T: FromStr<Err: Display>>(&self, name: &str) -> PyResult<Option<T>> {
        let mut pairs = self.0.borrow_mut();
        pairs.iter().position(|pair| pair.0 == name).map(|position| parse(name, &pairs.remove(position).1)).transpose()
    }

    pub fn flag(&self, name: &str) -> PyResult<Option<bool>> {
        self.take::<String>(name)?.map(|text| parse(name, &text.to_lowercase())).transpose()
    }

    /// A nominal size, whose bare number is in mm.
    pub fn size(&self, name: &str) -> PyResult<Option<Length>> {
        self.take::<String>(name)?.map(|text| Length::from_nominal_size(&text).map_err(Raise::raise)).transpose()
    }

    /// Refuses whatever has not been taken, so that a misspelt keyword is never ignored.
    pub fn finish(self) -> PyResult<()> {
        match self.0.into_inner().first() {
            Some((name, _)) => Err(UsageError::new_err(format!("\"{name}\" is not a keyword of this function"))),
            None => Ok(()),
        }
    }

    pub fn fit_options(&self) -> PyResult<FitOptions> {
        let mut options = FitOptions::new()
            .model(self.take("model")?)
            .degree(self.take("degree")?)
            .through_origin(self.flag("through_origin")?.unwrap_or(false))
            .weights(self.take("weights")?.unwrap_or(Weights::Uncertainty))
            .monotone(self.flag("monotone")?.unwrap_or(true))
            .keep_outliers(self.flag("keep_outliers")?.unwrap_or(false))
            .treat_as(self.take("treat_as")?);
        if let Some(tolerance) = self.take::<Share>("tolerance")? {
            options = options.tolerance(tolerance.fraction());
        }
        options.validate().map(|()| options).map_err(Raise::raise)
    }

    pub fn read_options(&self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.sheet = self.take("sheet")?;
        options.encoding = self.take("encoding")?;
        options.delimiter = self.take::<char>("delimiter")?.map(|letter| u8::try_from(letter).unwrap_or(u8::MAX));
        options.decimal = self.take("decimal")?;
        options.layout = self.take("layout")?;
        options.name_column = self.take("name_column")?;
        options.opening_column = self.take("opening_column")?;
        options.value_columns.extend(self.take("value_column")?);
        let openings: Option<String> = self.take("openings")?;
        options.openings = openings
            .iter()
            .flat_map(|list| list.split(','))
            .map(|text| parse("openings", text))
            .collect::<PyResult<_>>()?;
        options.opening_unit = self.take("opening_unit")?;
        options.coefficient = self.take("coefficient")?;
        options.full_travel = self.take("full_travel")?;
        options.dn = self.size("dn")?;
        options.hidden = self.flag("hidden")?.unwrap_or(false);
        options.header_row = self.take("header_row")?;
        options.ignored_columns.extend(self.take("ignore_column")?);
        options.flow_column = self.take("flow_column")?;
        options.dp_column = self.take("dp_column")?;
        options.pipe_dp_column = self.take("pipe_dp_column")?;
        options.p1_column = self.take("p1_column")?;
        options.p2_column = self.take("p2_column")?;
        Ok(options)
    }
}
