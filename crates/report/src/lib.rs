//! Exported formulas, charts and reports for fitted valves.
//!
//! Everything here returns text or bytes, and writes no file. A valve's name is only ever text in them.
//!
//! ```
//! use valvefit_characterization::{CoefficientUnit, Curve, FitOptions, OpeningUnit};
//! use valvefit_report::{ExportOptions, Target, export};
//!
//! let curve = Curve::new("DN 50", vec![0.0, 50.0, 100.0], vec![0.0, 20.0, 40.0])?;
//! let valve = curve.with_units(OpeningUnit::Percent, CoefficientUnit::Kv).fit(&FitOptions::new())?;
//! let code = export(&[valve], Target::Python, &ExportOptions::default())?;
//! assert!(String::from_utf8(code.bytes)?.contains("def dn_50_kv("));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chart;
mod comparison;
mod declared;
mod difference;
mod document;
mod error;
mod export;
mod flow_tests;
mod html;
mod language;
mod list;
mod names;
mod series;
mod sheet;
mod templates;
mod trend;
mod workbook;

pub use chart::{ChartKind, ChartReadings, Figure, marked_charts_png, marked_page_png, page_png};
pub use comparison::{LEADING_METHODS, comparison_latex};
pub use document::{Document, Tag};
pub use error::Error;
pub use export::{Export, ExportOptions, NetworkUnits, Target, WorkbookDuty, export, export_characterisers};
pub use flow_tests::{flow_test_report, flow_test_report_in};
pub use html::valve_report;
pub use language::Language;
pub use list::PrintedList;
pub use names::identifiers;
pub use series::{SeriesCode, series_code};
pub use sheet::{DataSheet, data_sheet_page, data_sheet_workbook};
pub use trend::trend_report;
