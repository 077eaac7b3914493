//! Lists with a row for each tag: schedules of duties, and the measurements of commissioning.

mod kept;
pub(super) mod measurements;
pub(super) mod schedule;
mod terminal;

pub use kept::KeptRows;
pub use measurements::{MeasurementRow, read_measurements};
pub use schedule::{ScheduleRow, read_schedule, read_whole_schedule};
