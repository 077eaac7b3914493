//! What is known of a valve and its pipes besides its table.

use valvefit_base::Measure;

use crate::error::{positive, positive_in, require};
use crate::{Error, Length, PipeSchedule, Style, Velocity};

/// What a valve's outlet is held to.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// Of a liquid; 10 m/s by default.
    pub velocity: Velocity,
    /// Of a gas; 0.5 by default.
    pub mach: f64,
    /// 85 dB(A) by default. A louder valve gets a caution.
    pub noise_dba: f64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { velocity: Velocity::from_metres_per_second(10.0), mach: 0.5, noise_dba: 85.0 }
    }
}

/// A valve and its pipes. A table's own factors, style and size outrank these.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Installation {
    /// The liquid pressure recovery factor.
    pub fl: Option<f64>,
    /// The pressure differential ratio factor.
    pub xt: Option<f64>,
    /// The valve style modifier.
    pub fd: Option<f64>,
    /// The pressure ratio at which cavitation sets in, from 6 bar. Without it, it is estimated.
    pub xfz: Option<f64>,
    /// It gives typical values for the factors that are missing.
    pub style: Option<Style>,
    /// The nominal size.
    pub valve_size: Option<Length>,
    /// The Kv of the fully open valve.
    pub kvs: Option<f64>,
    /// The bores of the inlet and outlet pipes, with concentric reducers.
    pub pipes: Option<(Length, Length)>,
    /// The thickness of the outlet pipe's wall.
    pub pipe_wall: Option<Length>,
    /// The schedule of that pipe, which gives its wall if `pipe_wall` does not.
    pub pipe_schedule: Option<PipeSchedule>,
    /// What the outlet is held to.
    pub limits: Limits,
}

impl Installation {
    pub(crate) fn check(&self) -> Result<(), Error> {
        for (name, factor) in
            [("factor FL", self.fl), ("factor xT", self.xt), ("factor Fd", self.fd), ("ratio xFz", self.xfz)]
        {
            factor
                .map(|factor| require(name, factor, "above 0 and at most 1", factor > 0.0 && factor <= 1.0))
                .transpose()?;
        }
        let pipes = self.pipes.into_iter().flat_map(<[Length; 2]>::from);
        for size in self.valve_size.into_iter().chain(pipes).chain(self.pipe_wall) {
            positive("size in mm", 1e3 * size.metres())?;
        }
        self.kvs.map(|kvs| positive("Kvs", kvs)).transpose()?;
        positive_in(Measure::MetresASecond, "limit on the velocity", self.limits.velocity.metres_per_second())?;
        positive("limit on the Mach number", self.limits.mach)?;
        positive("limit on the noise in dB(A)", self.limits.noise_dba).map(drop)
    }
}
