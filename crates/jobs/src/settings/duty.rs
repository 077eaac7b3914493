use valvefit_base::{Value, fixed, say};
use valvefit_characterization::Valve;
use valvefit_hydraulics::{
    Density, Duty, Flow, FluidName, FluidPressure, FluidSpec, Installation, Length, PipeSchedule, Power, Pressure,
    PressureDrop, Pressures, Style, Temperature, TemperatureDifference, Velocity, Viscosity,
};

use valvefit_io::ScheduleRow;

use super::{keyword, question_size};
use crate::Journal;
use crate::error::{Outcome, required, usage};

/// A fluid.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Fluid [default: water]")]
#[non_exhaustive]
pub struct FluidSettings {
    /// The fluid by name: water, steam, propylene-glycol:30%, ethylene-glycol:40% (by mass; or 40%vol), air, nitrogen,
    /// methane, carbon-dioxide and other gases, or a mixture by mole such as methane:90%,ethane:7%,nitrogen:3%
    #[arg(long, value_name = "NAME")]
    pub fluid: Option<FluidName>,
    /// Temperature at the inlet, such as 20C or 68F [default: 15C; in pipe, 20C]
    #[arg(long, allow_hyphen_values = true)]
    pub temperature: Option<Temperature>,
    /// Density at the inlet, such as 965.4kg/m3
    #[arg(long)]
    pub density: Option<Density>,
    /// Specific gravity: of a liquid against water, or of a gas against air
    #[arg(long, visible_alias = "sg", value_name = "RATIO")]
    pub specific_gravity: Option<f64>,
    /// Vapour pressure of the liquid
    #[arg(long, alias = "vapor-pressure", allow_hyphen_values = true, value_name = "PRESSURE", value_parser = fluid_pressure)]
    pub vapour_pressure: Option<Pressure>,
    /// Critical pressure of the liquid
    #[arg(long, value_name = "PRESSURE", value_parser = fluid_pressure)]
    pub critical_pressure: Option<Pressure>,
    /// Viscosity, such as 50cP or 60cSt
    #[arg(long)]
    pub viscosity: Option<Viscosity>,
    /// Molar mass of a gas, in kg/kmol
    #[arg(long, value_parser = molar_mass)]
    pub molar_mass: Option<f64>,
    /// Ratio of specific heats of a gas
    #[arg(long)]
    pub gamma: Option<f64>,
    /// Compressibility factor of a gas [default: the named gas's; else 1, with a warning]
    #[arg(long)]
    pub z: Option<f64>,
    /// The fluid is steam: saturated, or superheated to --temperature
    #[arg(long)]
    pub steam: bool,
}

fn is_overruled<T: PartialEq>(given: Option<T>, used: Option<T>) -> bool {
    given.is_some() && given != used
}

fn those_overruled<const N: usize>(options: [(&'static str, bool); N]) -> impl Iterator<Item = &'static str> {
    options.into_iter().filter_map(|(option, is_overruled)| is_overruled.then_some(option))
}

fn fluid_pressure(text: &str) -> Result<Pressure, valvefit_hydraulics::Error> {
    text.parse::<FluidPressure>().map(Pressure::from)
}

fn molar_mass(text: &str) -> Result<f64, std::num::ParseFloatError> {
    text.trim_end_matches("kg/kmol").trim_end_matches("g/mol").trim().parse()
}

impl FluidSettings {
    pub(crate) fn spec(&self) -> FluidSpec {
        let mut spec = FluidSpec::default();
        (spec.name, spec.temperature, spec.viscosity) = (self.fluid, self.temperature, self.viscosity);
        (spec.density, spec.specific_gravity) = (self.density, self.specific_gravity);
        (spec.vapour_pressure, spec.critical_pressure) = (self.vapour_pressure, self.critical_pressure);
        (spec.molar_mass, spec.gamma, spec.z, spec.steam) = (self.molar_mass, self.gamma, self.z, self.steam);
        spec
    }

    /// What these settings say of the fluid of a row. `is_unknown` tells that the row names one that valvefit does not know.
    fn for_row(&self, row: &FluidSpec, is_unknown: bool) -> FluidSpec {
        let (mut given, name) = (self.spec(), self.fluid.or(self.steam.then(|| "steam".parse().ok()).flatten()));
        let is_another_gas = row.name.is_none() && row.molar_mass.is_some() && !given.is_gas();
        if !is_unknown && !is_another_gas && (row.name.is_none() || row.name == name) {
            return given;
        }
        // A name or a weight makes the settings those of one fluid. Other properties are for any fluid of their phase.
        let is_of_one_fluid =
            name.is_some() || self.density.is_some() || self.specific_gravity.or(self.molar_mass).is_some();
        (given, given.temperature) = (FluidSpec::default(), self.temperature);
        match (is_of_one_fluid, row.is_gas()) {
            (true, _) => {}
            (false, true) => (given.gamma, given.z) = (self.gamma, self.z),
            (false, false) => {
                (given.viscosity, given.vapour_pressure, given.critical_pressure) =
                    (self.viscosity, self.vapour_pressure, self.critical_pressure)
            }
        }
        given
    }

    /// The fluid of a row of a list, whose cells outrank these settings.
    pub(crate) fn under(&self, row: &FluidSpec, is_unknown: bool) -> FluidSpec {
        let mut spec = self.for_row(row, is_unknown);
        if row.density.is_some() || row.specific_gravity.or(row.molar_mass).is_some() {
            (spec.density, spec.specific_gravity, spec.molar_mass) =
                (row.density, row.specific_gravity, row.molar_mass);
        }
        (spec.name, spec.temperature, spec.viscosity) =
            (row.name.or(spec.name), row.temperature.or(spec.temperature), row.viscosity.or(spec.viscosity));
        (spec.vapour_pressure, spec.critical_pressure) =
            (row.vapour_pressure.or(spec.vapour_pressure), row.critical_pressure.or(spec.critical_pressure));
        (spec.gamma, spec.z) = (row.gamma.or(spec.gamma), row.z.or(spec.z));
        spec
    }

    /// The options that are given, and that a row overrules.
    pub(crate) fn unused_for(&self, row: &FluidSpec, is_unknown: bool) -> impl Iterator<Item = &'static str> + use<> {
        let used = self.under(row, is_unknown);
        those_overruled([
            ("fluid", is_overruled(self.fluid, used.name)),
            ("temperature", is_overruled(self.temperature, used.temperature)),
            ("density", is_overruled(self.density, used.density)),
            ("specific-gravity", is_overruled(self.specific_gravity, used.specific_gravity)),
            ("vapour-pressure", is_overruled(self.vapour_pressure, used.vapour_pressure)),
            ("critical-pressure", is_overruled(self.critical_pressure, used.critical_pressure)),
            ("viscosity", is_overruled(self.viscosity, used.viscosity)),
            ("molar-mass", is_overruled(self.molar_mass, used.molar_mass)),
            ("gamma", is_overruled(self.gamma, used.gamma)),
            ("z", is_overruled(self.z, used.z)),
        ])
    }
}

/// What is known of a valve and its pipes.
#[derive(Debug, Clone, Default, clap::Args)]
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

/// A flow, its fluid, and what is known of the valve.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Duty")]
#[non_exhaustive]
pub struct DutySettings {
    /// Flow, such as 30m3/h, 132gpm or 900kg/h; for a gas Nm3/h, Sm3/h, scfh, MMSCFD, Am3/h or kg/h
    #[arg(long, allow_hyphen_values = true)]
    pub flow: Option<Flow>,
    /// Heat load in place of the flow, such as 12kW
    #[arg(long)]
    pub load: Option<Power>,
    /// Temperature difference between flow and return at that load, such as 20K
    #[arg(long)]
    pub dt: Option<TemperatureDifference>,
    /// Pressure drop across the valve, such as 9.5kPa
    #[arg(long, allow_hyphen_values = true)]
    pub dp: Option<PressureDrop>,
    /// Inlet pressure, such as 10bara or 9barg
    #[arg(long, allow_hyphen_values = true)]
    pub p1: Option<Pressure>,
    /// Outlet pressure, such as 8bara or 7barg
    #[arg(long, allow_hyphen_values = true)]
    pub p2: Option<Pressure>,
    /// The fluid.
    #[command(flatten)]
    pub fluid: FluidSettings,
    /// What is known of the valve and its pipes.
    #[command(flatten)]
    pub installation: InstallationSettings,
}

impl DutySettings {
    pub(crate) fn flow(&self) -> Outcome<Option<Flow>> {
        match (self.flow, self.load, self.dt) {
            (flow, None, None) => Ok(flow),
            (None, Some(load), Some(change)) => Ok(Some(Flow::of_load(load, change)?)),
            _ => Err(usage(fixed::flow_needed())),
        }
    }

    pub(crate) fn duty(&self) -> Outcome<Duty> {
        let (flow, pressures) =
            (required(self.flow()?, fixed::flow_needed)?, Pressures::from_parts(self.p1, self.p2, self.dp)?);
        Ok(Duty::of(self.fluid.spec(), flow, pressures)?.with_installation(self.installation.installation()))
    }
}
