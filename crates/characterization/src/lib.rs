//! A valve's curve of flow coefficient against opening: its model, its class and its tolerance check.
//!
//! ```
//! use valvefit_characterization::{Class, CoefficientUnit, Curve, FitOptions, OpeningUnit};
//!
//! let curve = Curve::new("V1", vec![20.0, 40.0, 60.0, 80.0, 100.0], vec![4.4, 9.6, 20.9, 45.7, 100.0])?
//!     .with_units(OpeningUnit::Percent, CoefficientUnit::Kv);
//! let valve = curve.fit(&FitOptions::new())?;
//! assert_eq!(valve.characteristic().class(), Class::EqualPercentage);
//! assert!(valve.accuracy().worst_point() < 0.02);
//! # Ok::<(), valvefit_characterization::Error>(())
//! ```

mod accuracy;
mod attributes;
mod bands;
mod block;
mod catalogue;
mod cells;
mod check;
mod classify;
mod compare;
mod curve;
mod deviation;
mod digits;
mod envelope;
mod error;
mod fitter;
mod formula;
mod guided;
mod laws;
mod model;
mod number;
mod options;
mod pipeline;
mod record;
mod review;
mod rounded;
mod scatter;
mod screen;
mod search;
mod segments;
mod series;
mod short;
mod smooth;
mod stand_in;
mod suspects;
mod table;
mod travel;
mod uncertainty;
mod units;
mod valve;

pub use accuracy::Accuracy;
pub use attributes::Attributes;
pub use catalogue::{
    Change, ChangedPoint, Difference, EqualSetting, FigureChanges, Likeness, Revision, changed_figures, equal_settings,
    likeness, merge_duplicates, name_conflicts, pair_valves, possible_replacements, references,
};
pub use cells::CellBlock;
pub use check::{Check, Reference, Status, Tolerances, Verdict, check};
pub use classify::{Characteristic, Class};
pub use compare::{
    Comparison, Method, MethodScore, PairedDifference, TermsScore, ValveScore, compare, compare_by_terms,
};
pub use curve::{Curve, Factor};
pub use deviation::{Deviation, Interpolated};
pub use error::{Error, Rejected};
pub use model::{Form, Model};
pub use options::{FitOptions, ModelKind, Provenance, Terms, Weights};
pub use pipeline::{BatchFitter, fit_all};
pub use rounded::RoundedSegment;
pub use screen::Trend;
pub use series::{
    Finding, ScaledShape, ScaledSize, Series, SeriesForm, SeriesSize, TermsTrial, fit_series, series_key,
    warn_across_sizes,
};
pub use short::RoundedShort;
pub use uncertainty::told_to_a_tenth_from;
pub use units::CoefficientUnit;
pub use valve::{Point, Valve};
#[doc(hidden)]
pub use valvefit_base::keywords;
pub use valvefit_base::{Diagnostic as Warning, Exact, Identity, NominalSize, OpeningUnit, Short, UnknownKeyword};
