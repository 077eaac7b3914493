use clap::Args;
use valvefit_hydraulics::{
    Density, Duty, Flow, FluidSpec, Length, Pressure, PressureDrop, Pressures, Temperature, Viscosity,
};

use crate::outcome::{Outcome, usage};

#[derive(Args)]
#[command(next_help_heading = "Fluid [default: water at 15 °C]")]
pub struct LiquidArgs {
    /// Temperature at the inlet, such as 20C or 68F
    #[arg(long, allow_hyphen_values = true)]
    temperature: Option<Temperature>,
    /// Density of a liquid other than water, such as 965.4kg/m3
    #[arg(long)]
    density: Option<Density>,
}

impl LiquidArgs {
    pub fn spec(&self) -> FluidSpec {
        let mut spec = FluidSpec::default();
        (spec.temperature, spec.density) = (self.temperature, self.density);
        spec
    }
}

#[derive(Args)]
#[command(next_help_heading = "Duty")]
pub struct DutyArgs {
    /// Flow, such as 30m3/h, 132gpm or 900kg/h; for a gas Nm3/h, Sm3/h, scfh, Am3/h or kg/h
    #[arg(long)]
    flow: Option<Flow>,
    /// Pressure drop across the valve, such as 9.5kPa
    #[arg(long)]
    dp: Option<PressureDrop>,
    /// Inlet pressure, such as 10bara or 9barg
    #[arg(long, allow_hyphen_values = true)]
    p1: Option<Pressure>,
    /// Outlet pressure
    #[arg(long, allow_hyphen_values = true)]
    p2: Option<Pressure>,
    #[command(flatten)]
    liquid: LiquidArgs,
    /// Vapour pressure of the liquid
    #[arg(long, alias = "vapor-pressure", allow_hyphen_values = true, value_name = "PRESSURE")]
    vapour_pressure: Option<Pressure>,
    /// Critical pressure of the liquid
    #[arg(long, value_name = "PRESSURE")]
    critical_pressure: Option<Pressure>,
    /// Viscosity, such as 50cP or 60cSt
    #[arg(long)]
    viscosity: Option<Viscosity>,
    /// Molar mass of a gas, in kg/kmol
    #[arg(long, value_parser = molar_mass)]
    molar_mass: Option<f64>,
    /// Ratio of specific heats of a gas
    #[arg(long)]
    gamma: Option<f64>,
    /// Compressibility factor of a gas [default: 1]
    #[arg(long)]
    z: Option<f64>,
    /// The fluid is steam: saturated, or superheated to --temperature
    #[arg(long)]
    steam: bool,
    /// Liquid pressure recovery factor FL
    #[arg(long, help_heading = "Valve and pipes")]
    fl: Option<f64>,
    /// Pressure differential ratio factor xT
    #[arg(long, help_heading = "Valve and pipes")]
    xt: Option<f64>,
    /// Valve style modifier Fd
    #[arg(long, help_heading = "Valve and pipes")]
    fd: Option<f64>,
    /// Nominal size of the valve, for reducers and viscous flow
    #[arg(long, help_heading = "Valve and pipes", value_name = "SIZE", value_parser = Length::from_nominal_size)]
    valve_size: Option<Length>,
    /// Bore of the inlet pipe, such as 80mm
    #[arg(long, help_heading = "Valve and pipes", value_name = "BORE")]
    inlet_pipe: Option<Length>,
    /// Bore of the outlet pipe [default: that of the inlet pipe]
    #[arg(long, help_heading = "Valve and pipes", value_name = "BORE", requires = "inlet_pipe")]
    outlet_pipe: Option<Length>,
}

fn molar_mass(text: &str) -> Result<f64, std::num::ParseFloatError> {
    text.trim_end_matches("kg/kmol").trim_end_matches("g/mol").trim().parse()
}

impl DutyArgs {
    pub fn duty(&self) -> Outcome<Duty> {
        let flow = self.flow.ok_or_else(|| usage("give --flow"))?;
        Ok(self.duty_at(flow, Pressures::from_parts(self.p1, self.p2, self.dp)?, None)?)
    }

    /// The fluid, valve and pipes of the flags, at a flow and pressures from elsewhere.
    pub fn duty_at(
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
