use valvefit_hydraulics::{
    Density, Duty, Flow, FluidSpec, Length, Pressure, PressureDrop, Pressures, Temperature, Viscosity,
};

use crate::error::{Outcome, required};

/// A liquid.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Fluid [default: water at 15 °C]")]
#[non_exhaustive]
pub struct LiquidSettings {
    /// Temperature at the inlet, such as 20C or 68F
    #[arg(long, allow_hyphen_values = true)]
    pub temperature: Option<Temperature>,
    /// Density of a liquid other than water, such as 965.4kg/m3
    #[arg(long)]
    pub density: Option<Density>,
}

impl LiquidSettings {
    pub(crate) fn spec(&self) -> FluidSpec {
        let mut spec = FluidSpec::default();
        (spec.temperature, spec.density) = (self.temperature, self.density);
        spec
    }
}

/// A flow, its fluid, and what is known of the valve.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Duty")]
#[non_exhaustive]
pub struct DutySettings {
    /// Flow, such as 30m3/h, 132gpm or 900kg/h; for a gas Nm3/h, Sm3/h, scfh, Am3/h or kg/h
    #[arg(long)]
    pub flow: Option<Flow>,
    /// Pressure drop across the valve, such as 9.5kPa
    #[arg(long)]
    pub dp: Option<PressureDrop>,
    /// Inlet pressure, such as 10bara or 9barg
    #[arg(long, allow_hyphen_values = true)]
    pub p1: Option<Pressure>,
    /// Outlet pressure
    #[arg(long, allow_hyphen_values = true)]
    pub p2: Option<Pressure>,
    /// A liquid.
    #[command(flatten)]
    pub liquid: LiquidSettings,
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
    /// Compressibility factor of a gas [default: 1]
    #[arg(long)]
    pub z: Option<f64>,
    /// The fluid is steam: saturated, or superheated to --temperature
    #[arg(long)]
    pub steam: bool,
    /// Liquid pressure recovery factor FL
    #[arg(long, help_heading = "Valve and pipes")]
    pub fl: Option<f64>,
    /// Pressure differential ratio factor xT
    #[arg(long, help_heading = "Valve and pipes")]
    pub xt: Option<f64>,
    /// Valve style modifier Fd
    #[arg(long, help_heading = "Valve and pipes")]
    pub fd: Option<f64>,
    /// Nominal size of the valve, for reducers and viscous flow
    #[arg(long, help_heading = "Valve and pipes", value_name = "SIZE", value_parser = Length::from_nominal_size)]
    pub valve_size: Option<Length>,
    /// Bore of the inlet pipe, such as 80mm
    #[arg(long, help_heading = "Valve and pipes", value_name = "BORE")]
    pub inlet_pipe: Option<Length>,
    /// Bore of the outlet pipe [default: that of the inlet pipe]
    #[arg(long, help_heading = "Valve and pipes", value_name = "BORE", requires = "inlet_pipe")]
    pub outlet_pipe: Option<Length>,
}

fn molar_mass(text: &str) -> Result<f64, std::num::ParseFloatError> {
    text.trim_end_matches("kg/kmol").trim_end_matches("g/mol").trim().parse()
}

impl DutySettings {
    pub(crate) fn duty(&self) -> Outcome<Duty> {
        let flow = required(self.flow, "flow")?;
        Ok(self.duty_at(flow, Pressures::from_parts(self.p1, self.p2, self.dp)?, None)?)
    }

    /// The fluid, valve and pipes of the flags, at a flow and pressures from elsewhere.
    pub(crate) fn duty_at(
        &self,
        flow: Flow,
        pressures: Pressures,
        temperature: Option<Temperature>,
    ) -> Result<Duty, valvefit_hydraulics::Error> {
        let mut spec = self.liquid.spec();
        spec.temperature = temperature.or(spec.temperature);
        (spec.vapour_pressure, spec.critical_pressure, spec.viscosity) =
            (self.vapour_pressure, self.critical_pressure, self.viscosity);
        (spec.molar_mass, spec.gamma, spec.z, spec.steam) = (self.molar_mass, self.gamma, self.z, self.steam);
        let duty = Duty::new(spec.fluid(&pressures)?, flow, pressures)
            .with_fl(self.fl)
            .with_xt(self.xt)
            .with_fd(self.fd)
            .with_valve_size(self.valve_size);
        Ok(self.inlet_pipe.map_or(duty, |inlet| duty.with_pipes(inlet, self.outlet_pipe.unwrap_or(inlet))))
    }
}
