//! Users' tables in; catalogues and result tables out.
//!
//! Every format is first turned into sheets of cells. One finder then locates the tables on a
//! sheet, and one vocabulary names their columns, so a table reads the same however it was saved.
//! Every filled cell is accounted for: [`inspect`] shows how.
//!
//! ```
//! use valvefit_characterization::FitOptions;
//! use valvefit_io::{Input, ReadOptions, read_valves};
//!
//! let table = Input::bytes("stad.csv", "Turns;Kv\n1;0,212\n2;0,571\n3;1,38\n4;2,52\n");
//! let catalogue = read_valves(&[table], &ReadOptions::default(), |_| {}).fit(&FitOptions::new(), |_| {});
//! assert_eq!(catalogue.valves()[0].curve().values(), [0.212, 0.571, 1.38, 2.52]);
//! ```

mod charts;
#[cfg(feature = "polars")]
mod data_frame;
mod error;
mod format;
mod hash;
mod in_order;
mod input;
mod limits;
mod notes;
mod options;
mod output;
mod page_numbers;
mod project;
mod readers;
mod table;
mod valve_name;
mod vocabulary;

pub use charts::{
    AxisRange, ChartAxis, ChartCurve, ChartFrame, ChartOptionError, ChartOptions, ChartPoint, Digitised,
    DigitisedChart, DrawnPage, MarkedCharts, Overlay, digitise, draw_page, marked_charts, table_of_points,
};
pub use error::{Error, Failure, Problem};
pub use format::ArrowCells;
pub use input::{Cells, Input};
pub use options::{CountedFrom, Decimal, Layout, ReadOptions, ValueKind};
pub use output::{
    Catalogue, CsvStyle, FORMAT_VERSION, PolyfitReport, ResultTable, SavedFormat, Saver, Summary, TableFormat, Value,
    measured_curves, remove_unfinished_files, summary, write_atomically,
};
#[doc(hidden)]
pub use output::{IDENTITY, identity_values};
pub use page_numbers::{Pages, PagesError};
#[cfg(feature = "polars")]
pub use polars_core;
pub use project::{
    OfferedPoint, PROJECT_VERSION, Project, ProjectEntry, ProjectFile, ProjectPart, ProjectSetting, ProjectTable,
    offered_corrections, offered_points, toml_text,
};
pub use readers::{
    BenchSheet, ColumnUse, FlowTests, Inspection, KeptRows, ListReader, Listing, LogOptions, MarkedPage,
    MeasurementRow, PipeReading, Rounds, RowLimits, ScheduleRow, TableKind, TableReport, Tables, TimeZone, XyColumns,
    XyGroup, fit_and_save_in_slices, inspect, list_inputs, marked_pages, read_bench, read_first_round, read_logs,
    read_measurements, read_pipe_loss, read_pipe_readings, read_schedule, read_valves, read_whole_schedule, read_xy,
    reduce_sheets, reduce_sheets_against,
};
pub use table::{Account, CellRange, CellUse, PrintedCell, ShownCell, ShownPart, TableReading};
pub use valve_name::ValveName;
pub use vocabulary::declared_class;
