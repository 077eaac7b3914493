//! The extension module behind the Python package. It converts arguments and results, and releases
//! the GIL while the other crates work.

mod arrays;
mod bridge;
mod catalogue;
mod commands;
mod errors;
mod keywords;
mod polyfit;
mod valve;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::arrays::fit_curve;
    #[pymodule_export]
    use crate::catalogue::Catalogue;
    #[pymodule_export]
    use crate::commands::{fit, keywords, main, run};
    #[pymodule_export]
    use crate::errors::{ExportError, FileError, FitError, NoAnswerError, UsageError, ValvefitError};
    #[pymodule_export]
    use crate::polyfit::{PolyFit, polyfit_batch};
    #[pymodule_export]
    use crate::valve::Valve;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
