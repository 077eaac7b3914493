use numpy::{PyArray1, PyArray2, PyArrayMethods};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use valvefit_jobs::fitting::{Fit, Kernel, MAX_DEGREE, Options, Powers, Samples, fit, fit_powers};
use valvefit_jobs::io::PolyfitReport;

use crate::errors::{Raise, UsageError};

pub type Array<'py> = Bound<'py, PyArray1<f64>>;

#[pyclass(frozen, module = "valvefit._core")]
pub struct PolyFit {
    fit: Fit,
    report: PolyfitReport,
}

#[pymethods]
impl PolyFit {
    #[new]
    fn new(
        x: PyReadonlyArray1<f64>,
        y: PyReadonlyArray1<f64>,
        weights: Option<PyReadonlyArray1<f64>>,
        degree: Option<usize>,
        through_origin: bool,
        monotone: bool,
    ) -> PyResult<Self> {
        let (py, weights) = (x.py(), weights.as_ref().map(|weights| weights.as_slice()).transpose()?);
        let (x, y) = (x.as_slice()?, y.as_slice()?);
        let samples = weights.map_or(Samples::new(x, y), |weights| Samples::new(x, y).weighted(weights));
        let options =
            degree.map_or(Options::automatic(), Options::degree).through_origin(through_origin).monotone(monotone);
        py.detach(|| fit(samples, &options).map(|fit| Self { report: PolyfitReport::new("", x, y, &fit), fit }))
            .map_err(Raise::raise)
    }

    /// The degree; the coefficients, their errors and the fitted values; s, R² and the leave-one-out error.
    fn figures<'py>(&self, py: Python<'py>) -> (usize, [Array<'py>; 3], [Option<f64>; 3]) {
        let report = &self.report;
        let errors: Vec<f64> = report.standard_errors.iter().map(|error| error.unwrap_or(f64::NAN)).collect();
        let arrays = [&report.coefficients, &errors, &report.fitted].map(|own| PyArray1::from_slice(py, own));
        let figures = [report.residual_sd, report.r_squared, report.loo_rms];
        (report.degree, arrays, figures.map(|figure| figure.filter(|figure| figure.is_finite())))
    }

    fn warnings(&self) -> Vec<(&str, String)> {
        self.report
            .warnings
            .iter()
            .map(|warning| (warning.code(), valvefit_jobs::base::Voice::python().message(warning)))
            .collect()
    }

    fn values<'py>(&self, x: PyReadonlyArray1<'py, f64>, slopes: bool) -> PyResult<Array<'py>> {
        let (py, x) = (x.py(), x.as_slice()?);
        let at = |&x: &f64| if slopes { self.fit.polynomial().derivative(x) } else { self.fit.value(x) };
        Ok(PyArray1::from_vec(py, py.detach(|| x.iter().map(at).collect())))
    }

    fn inverse(&self, y: f64) -> Vec<f64> {
        self.fit.polynomial().inverse(y)
    }

    fn band(&self, x: PyReadonlyArray1<f64>, level: f64) -> PyResult<Option<Vec<f64>>> {
        Ok(self.fit.confidence_band(x.as_slice()?, level))
    }
}

type BatchResult<'py> = (Bound<'py, PyArray2<f64>>, Array<'py>, Vec<(usize, String)>);

/// Row `index` of rows that are `width` long, or the only row if all curves share it.
fn row(numbers: &[f64], width: usize, index: usize) -> &[f64] {
    if numbers.len() == width { numbers } else { &numbers[index * width..][..width] }
}

#[pyfunction]
pub fn polyfit_batch<'py>(
    x: PyReadonlyArray2<'py, f64>,
    y: PyReadonlyArray2<'py, f64>,
    weights: Option<PyReadonlyArray2<'py, f64>>,
    degree: usize,
    through_origin: bool,
) -> PyResult<BatchResult<'py>> {
    let (py, count) = (y.py(), y.shape()[0]);
    let fits =
        |array: &PyReadonlyArray2<f64>| [1, count].contains(&array.shape()[0]) && array.shape()[1] == y.shape()[1];
    if !fits(&x) || !weights.as_ref().is_none_or(fits) || degree > MAX_DEGREE {
        return Err(UsageError::new_err(
            "x and weights need the shape of y or of one of its rows, and the degree is at most 20",
        ));
    }
    let weights = weights.as_ref().map(|weights| weights.as_slice()).transpose()?;
    let (width, x, y) = (y.shape()[1], x.as_slice()?, y.as_slice()?);
    let samples = |index| {
        let samples = Samples::new(row(x, width, index), row(y, width, index));
        weights.map_or(samples, |weights| samples.weighted(row(weights, width, index)))
    };
    let Powers { coefficients, sums_of_squares: squares, failures, .. } =
        py.detach(|| fit_powers(count, samples, degree, &Kernel::new().through_origin(through_origin)));
    let failures = failures.into_iter().map(|(index, error)| (index, error.to_string())).collect();
    Ok((PyArray1::from_vec(py, coefficients).reshape([count, degree + 1])?, PyArray1::from_vec(py, squares), failures))
}
