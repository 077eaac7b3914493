//! From tables to what they hold: curves, log sheets, plant logs, schedules, pipe readings, and x and y.

mod bench;
mod conditions;
mod curves;
mod duties;
mod fitting;
mod inspect;
mod list;
mod listing;
mod lists;
mod logs;
mod measured;
mod page_marks;
mod picker;
mod pipe;
mod rounds;
mod sizes;
mod sliced;
mod valve_file;
mod valves;
mod xy;

pub use bench::{BenchSheet, FlowTests, read_bench, read_pipe_loss, reduce_sheets, reduce_sheets_against};
pub use curves::{ColumnUse, TableReport};
pub use duties::{
    KeptRows, MeasurementRow, RowLimits, ScheduleRow, read_measurements, read_schedule, read_whole_schedule,
};
pub use inspect::{Inspection, TableKind, inspect};
pub(crate) use listing::is_listed_in_a_folder;
pub use listing::{Listing, list_inputs};
pub use lists::ListReader;
pub use logs::{LogOptions, TimeZone, read_logs};
pub use page_marks::{MarkedPage, marked_pages};
pub use pipe::{PipeReading, read_pipe_readings};
pub use rounds::{Rounds, read_first_round};
pub use sliced::fit_and_save_in_slices;
pub use valves::{Tables, read_valves};
pub use xy::{XyColumns, XyGroup, read_xy};
