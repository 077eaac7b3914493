//! Units, fluids, valve sizing and selection, flow tests, plant logs and pipe flow.
//!
//! Quantities come in as typed values that are parsed from text with units. Results name their
//! unit in each field.
//!
//! ```
//! use valvefit_hydraulics::{Duty, Gas, Pressures};
//!
//! let air = Gas::new(28.97, 1.4, "20C".parse()?)?;
//! let duty = Duty::new(air, "1000Nm3/h".parse()?, Pressures::between("10bara".parse()?, "8bara".parse()?));
//! assert!((duty.with_xt(0.7).size()?.kv - 9.258).abs() < 0.001);
//! # Ok::<(), valvefit_hydraulics::Error>(())
//! ```

mod balance;
mod characteriser;
mod duty;
mod error;
pub mod flowtest;
mod fluid;
mod installation;
mod opening;
mod pipe;
mod pipe_schedule;
mod quantity;
mod select;
mod sizing;
mod solve;
mod step;
pub mod trend;
mod trimmed;
mod units;
mod user_units;

pub use balance::{Balance, Measurement};
pub use characteriser::{Characteriser, CharacteriserPoint};
pub use duty::{Duty, Pressures};
pub use error::Error;
pub use fluid::{Fluid, FluidName, FluidSpec, Gas, Liquid, REFERENCE_DENSITY, kv_from_zeta};
pub use installation::{Installation, Limits};
pub use opening::Opening;
pub use pipe::{Calibration, Friction, Pipe, PipeFlow, Regime, Zone};
pub use pipe_schedule::PipeSchedule;
pub use quantity::{
    Density, Flow, FluidPressure, Head, Length, Power, Pressure, PressureDrop, Share, Temperature,
    TemperatureDifference, Velocity, Viscosity,
};
pub use select::{
    Candidate, Case, OperatingPoint, Requirement, Selection, Selector, Skipped, Verdict, WorstCase, installed_flow,
    installed_gain,
};
pub use sizing::{Cavitation, Conditions, Sizing, Style};
pub use solve::{Given, Question, Solution, kv_scale, solve};
pub use step::{Setting, Step};
pub use units::{Dimension, Unit};
pub use user_units::units_of;
