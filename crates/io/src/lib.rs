//! Users' tables in; catalogues and result tables out.
//!
//! Every format is first turned into sheets of cells. One finder then locates the tables on a
//! sheet, and one vocabulary names their columns, so a table reads the same however it was saved.
//!
//! ```
//! use valvefit_characterization::FitOptions;
//! use valvefit_io::{Input, ReadOptions, read_valves};
//!
//! let table = Input::bytes("stad.csv", "Turns;Kv\n1;0,212\n2;0,571\n3;1,38\n4;2,52\n");
//! let catalogue = read_valves(&[table], &ReadOptions::default(), |_| {}).fit(&FitOptions::new(), |_| {});
//! assert_eq!(catalogue.valves()[0].curve().values(), [0.212, 0.571, 1.38, 2.52]);
//! ```

mod bench;
mod catalogue;
mod curves;
mod error;
mod finder;
mod flow_tests;
mod format;
mod input;
mod label;
mod limits;
mod lists;
mod number;
mod options;
mod output;
mod quantities;
mod sheet;
mod table;
mod tables;
mod xy;

pub use bench::{BenchSheet, read_bench};
pub use catalogue::{Catalogue, FORMAT_VERSION};
pub use curves::{ColumnUse, TableReport};
pub use error::{Error, Failure, Problem};
pub use flow_tests::{FlowTests, read_pipe_loss, reduce_sheets};
pub use input::{Input, Listing, list_inputs};
pub use label::declared_class;
pub use lists::{PipeReading, ScheduleRow, read_pipe_readings, read_schedule};
pub use options::{Decimal, Layout, ReadOptions, ValueKind};
pub use output::{PolyfitReport, ResultTable, TableFormat, Value, measured_curves, summary, write_atomically};
pub use tables::{Tables, read_valves};
pub use xy::{XyColumns, XyGroup, read_xy};
