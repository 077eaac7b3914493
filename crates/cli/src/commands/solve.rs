use valvefit_hydraulics::{Dimension, Flow, Given, Opening, PressureDrop, Unit, solve};
use valvefit_io::Catalogue;

use crate::args::{FormatArg, LiquidArgs, ValveArgs};
use crate::console::Console;
use crate::outcome::Outcome;

#[derive(clap::Args)]
pub struct Args {
    /// The valve, if the input has several
    #[arg(long, value_name = "NAME")]
    valve: Option<String>,
    /// Opening, such as 80%, 2.5turns or 45deg
    #[arg(long, allow_hyphen_values = true)]
    opening: Option<Opening>,
    /// Flow, such as 30m3/h, 2l/s or 132gpm
    #[arg(long)]
    flow: Option<Flow>,
    /// Pressure drop, such as 8.5kPa or 1.2psi
    #[arg(long)]
    dp: Option<PressureDrop>,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    liquid: LiquidArgs,
    #[command(flatten)]
    valves: ValveArgs,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Outcome {
        let (given, liquid) = (Given::from_two(self.opening, self.flow, self.dp)?, self.liquid.spec().liquid()?);
        let catalogue = Catalogue::new(self.valves.load(console, &[], &[])?, Vec::new());
        let solution = solve(catalogue.valve(self.valve.as_deref())?, &liquid, given)?;
        console.warn(&solution.name, &solution.warnings);
        let express = |unit, dimension, si| Unit::named(unit, dimension).map(|unit| unit.express(si));
        let fields = [
            ("name", (&solution.name).into()),
            ("opening", solution.opening.into()),
            ("opening_unit", solution.opening_unit.name().into()),
            ("opening_percent", solution.opening_percent.into()),
            ("flow_m3h", solution.flow_m3h.into()),
            ("flow_gpm", express("gpm", Dimension::Flow, solution.flow_m3h / 3600.0).into()),
            ("dp_kpa", solution.dp_kpa.into()),
            ("dp_psi", express("psi", Dimension::Pressure, 1e3 * solution.dp_kpa).into()),
            ("kv", solution.kv.into()),
            ("cv", solution.cv.into()),
        ];
        self.format.format.print_record(&solution, &fields)
    }
}
