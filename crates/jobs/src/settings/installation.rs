//! A valve and its pipes as options give them, alone or under the rows of a schedule.

use valvefit_base::{Value, say};
use valvefit_characterization::Valve;
use valvefit_hydraulics::{Installation, Length, PipeSchedule, Style, Velocity};
use valvefit_io::ScheduleRow;

use super::{is_overruled, keyword, question_size, those_overruled};
use crate::Journal;

/// What is known of a valve and its pipes.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Valve and pipes")]
#[non_exhaustive]
pub struct InstallationSettings {
    /// Body style, which gives typical values of FL, xT and Fd
    #[arg(long, value_parser = keyword::<Style>(Style::NAMES))]
    pub style: Option<Style>,
    /// Liquid pressure recovery factor FL
    #[arg(long)]
    pub fl: Option<f64>,
    /// Pressure differential ratio factor xT
    #[arg(long)]
    pub xt: Option<f64>,
    /// Valve style modifier Fd
    #[arg(long)]
    pub fd: Option<f64>,
    /// Pressure ratio xFz at which cavitation sets in [default: an estimate]
    #[arg(long)]
    pub xfz: Option<f64>,
    /// Nominal size of the valve, such as DN50 or 2in; for reducers, viscous flow, outlet velocity and noise
    #[arg(long, value_name = "SIZE", value_parser = Length::from_valve_size)]
    pub valve_size: Option<Length>,
    /// Bore of the inlet pipe, such as 80mm
    #[arg(long, value_name = "BORE")]
    pub inlet_pipe: Option<Length>,
    /// Bore of the outlet pipe [default: that of the inlet pipe]
    #[arg(long, value_name = "BORE", requires = "inlet_pipe")]
    pub outlet_pipe: Option<Length>,
    /// Wall thickness of the outlet pipe, for the noise [default: schedule 40]
    #[arg(long, value_name = "LENGTH")]
    pub pipe_wall: Option<Length>,
    /// Schedule of the outlet pipe in place of its wall, such as 80 or XS
    #[arg(long, value_name = "SCHEDULE", conflicts_with = "pipe_wall")]
    pub pipe_schedule: Option<PipeSchedule>,
    /// Limit on a liquid's outlet velocity [default: 10m/s]
    #[arg(long, value_name = "VELOCITY")]
    pub max_velocity: Option<Velocity>,
    /// Limit on a gas's outlet Mach number [default: 0.5]
    #[arg(long, value_name = "MACH")]
    pub max_mach: Option<f64>,
    /// Warn of noise above this level, in dB(A) [default: 85]
    #[arg(long, value_name = "DBA")]
    pub max_noise: Option<f64>,
}

impl InstallationSettings {
    /// Tells if the given size is unusual, or if some of these valves have another, which stands.
    pub(crate) fn question_size(&self, journal: &mut Journal, valves: &[Valve]) {
        question_size(journal, "valve-size", self.valve_size);
        let Some(given) = self.valve_size.and_then(Length::nominal_size) else { return };
        let count = valves.iter().filter(|valve| valve.identity().size().is_some_and(|size| size != given)).count();
        journal.tell((count > 0).then(|| say::option_outranked(Value::option("valve-size"), count)));
    }

    pub(crate) fn installation(&self) -> Installation {
        let mut all = Installation::default();
        (all.style, all.fl, all.xt, all.fd, all.xfz) = (self.style, self.fl, self.xt, self.fd, self.xfz);
        (all.valve_size, all.pipe_wall, all.pipe_schedule) = (self.valve_size, self.pipe_wall, self.pipe_schedule);
        all.pipes = self.inlet_pipe.map(|inlet| (inlet, self.outlet_pipe.unwrap_or(inlet)));
        all.limits.velocity = self.max_velocity.unwrap_or(all.limits.velocity);
        all.limits.mach = self.max_mach.unwrap_or(all.limits.mach);
        all.limits.noise_dba = self.max_noise.unwrap_or(all.limits.noise_dba);
        all
    }

    /// The valve and the pipes of a row of a schedule, whose cells outrank these settings.
    pub(crate) fn under(&self, row: &ScheduleRow) -> Installation {
        let (mut all, stated) = (self.installation(), &row.installation);
        (all.style, all.pipes) = (stated.style.or(all.style), stated.pipes.or(all.pipes));
        (all.fl, all.xt, all.fd, all.xfz) =
            (stated.fl.or(all.fl), stated.xt.or(all.xt), stated.fd.or(all.fd), stated.xfz.or(all.xfz));
        if stated.pipe_wall.is_some() || stated.pipe_schedule.is_some() {
            (all.pipe_wall, all.pipe_schedule) = (stated.pipe_wall, stated.pipe_schedule);
        }
        all.limits.velocity = row.limits.velocity.unwrap_or(all.limits.velocity);
        all.limits.mach = row.limits.mach.unwrap_or(all.limits.mach);
        all.limits.noise_dba = row.limits.noise_dba.unwrap_or(all.limits.noise_dba);
        all
    }

    /// The options that are given, and that a row overrules.
    pub(crate) fn unused_for(&self, row: &ScheduleRow) -> impl Iterator<Item = &'static str> + use<> {
        let used = self.under(row);
        those_overruled([
            ("fl", is_overruled(self.fl, used.fl)),
            ("xt", is_overruled(self.xt, used.xt)),
            ("fd", is_overruled(self.fd, used.fd)),
            ("xfz", is_overruled(self.xfz, used.xfz)),
            ("inlet-pipe", is_overruled(self.installation().pipes, used.pipes)),
            ("pipe-wall", is_overruled(self.pipe_wall, used.pipe_wall)),
            ("pipe-schedule", is_overruled(self.pipe_schedule, used.pipe_schedule)),
        ])
    }
}
