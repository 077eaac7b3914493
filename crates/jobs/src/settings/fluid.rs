//! A fluid as options give it, alone or under the rows of a list.

use valvefit_hydraulics::{Density, FluidName, FluidPressure, FluidSpec, Pressure, Temperature, Viscosity};

use super::{is_overruled, those_overruled};

/// A fluid.
#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Fluid [default: water]")]
#[non_exhaustive]
pub struct FluidSettings {
    /// The fluid by name: water, steam, propylene-glycol:30%, ethylene-glycol:40% (by mass; or 40%vol), air, nitrogen,
    /// methane, carbon-dioxide and other gases, or a mixture by mole such as methane:90%,ethane:7%,nitrogen:3%.
    /// Any other fluid is given by its properties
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
