//! What the screens of the catalogue show, as JSON.

mod cells;
mod chart;
mod check;
mod project;
mod valve;
mod valves;

pub(crate) use chart::{ChartQuery, PageQuery, chart, page};
pub(crate) use check::{CheckQuery, Inspected, check};
pub(crate) use project::{files, state};
pub(crate) use valve::valve;
pub(crate) use valves::{Filter, valves};
