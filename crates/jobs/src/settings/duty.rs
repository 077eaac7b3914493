use valvefit_base::{Value, fixed, say};
use valvefit_characterization::Valve;
use valvefit_hydraulics::{
    Density, Duty, Flow, FluidName, FluidSpec, Installation, Length, Power, Pressure, PressureDrop, Pressures, Style,
    Temperature, TemperatureDifference, Velocity, Viscosity,
};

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
    #[arg(long, alias = "vapor-pressure", allow_hyphen_values = true, value_name = "PRESSURE")]
    pub vapour_pressure: Option<Pressure>,
    /// Critical pressure of the liquid
    #[arg(long, value_name = "PRESSURE")]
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

    /// What a row of a list says outranks these settings. If it names another fluid, they give only a temperature.
    pub(crate) fn under(&self, row: &FluidSpec) -> FluidSpec {
        let is_ours = row.name.is_none() || row.name == self.fluid;
        let mut spec = if is_ours { self.spec() } else { *row };
        if row.density.is_some() || row.specific_gravity.is_some() {
            (spec.density, spec.specific_gravity) = (row.density, row.specific_gravity);
        }
        (spec.temperature, spec.viscosity) = (row.temperature.or(self.temperature), row.viscosity.or(spec.viscosity));
        spec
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
        (all.valve_size, all.pipe_wall) = (self.valve_size, self.pipe_wall);
        all.pipes = self.inlet_pipe.map(|inlet| (inlet, self.outlet_pipe.unwrap_or(inlet)));
        all.limits.velocity = self.max_velocity.unwrap_or(all.limits.velocity);
        all.limits.mach = self.max_mach.unwrap_or(all.limits.mach);
        all.limits.noise_dba = self.max_noise.unwrap_or(all.limits.noise_dba);
        all
    }
}

/// A flow, its fluid, and what is known of the valve.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Duty")]
#[non_exhaustive]
pub struct DutySettings {
    /// Flow, such as 30m3/h, 132gpm or 900kg/h; for a gas Nm3/h, Sm3/h, scfh, MMSCFD, Am3/h or kg/h
    #[arg(long)]
    pub flow: Option<Flow>,
    /// Heat load in place of the flow, such as 12kW
    #[arg(long)]
    pub load: Option<Power>,
    /// Temperature difference between flow and return at that load, such as 20K
    #[arg(long)]
    pub dt: Option<TemperatureDifference>,
    /// Pressure drop across the valve, such as 9.5kPa
    #[arg(long)]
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
