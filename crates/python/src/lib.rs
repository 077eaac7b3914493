//! The extension module behind the Python package. It converts arguments and results, and releases
//! the GIL while the other crates work.

mod bridge;
mod catalogue;
mod errors;
mod hydraulics;
mod polyfit;
mod valve;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::catalogue::{Catalogue, fit_tables};
    #[pymodule_export]
    use crate::errors::{ExportError, FileError, FitError, NoAnswerError, UsageError, ValvefitError};
    #[pymodule_export]
    use crate::hydraulics::{flow_test, select, size, solve};
    #[pymodule_export]
    use crate::polyfit::{PolyFit, polyfit_batch};
    #[pymodule_export]
    use crate::valve::{Valve, fit_curve};
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
