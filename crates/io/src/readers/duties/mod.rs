//! Lists with a row for each tag: schedules of duties, and the measurements of commissioning.

mod installation;
mod kept;
pub(super) mod measurements;
mod particulars;
mod properties;
mod saved;
pub(super) mod schedule;
mod terminal;

pub use installation::RowLimits;
pub use kept::KeptRows;
pub use measurements::{MeasurementRow, read_measurements};
pub use schedule::{ScheduleRow, read_schedule, read_whole_schedule};
