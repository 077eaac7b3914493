use valvefit_base::fixed;
use valvefit_hydraulics::{Duty, Flow, Power, Pressure, PressureDrop, Pressures, TemperatureDifference};

use super::{FluidSettings, InstallationSettings};
use crate::error::{Outcome, required, usage};

/// A flow, its fluid, and what is known of the valve.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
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
