use std::io::Write;

use valvefit_hydraulics::{Dimension, Flow, Given, Opening, PressureDrop, Solution, Unit, solve};
use valvefit_io::ResultTable;

use crate::error::Outcome;
use crate::request::{record, write_pretty};
use crate::{Answer, Journal, LiquidSettings, Request, ValveSettings};

/// From two of opening, flow and pressure drop, the third
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct SolveRequest {
    /// The valve, if the input has several
    #[arg(long, value_name = "NAME")]
    pub valve: Option<String>,
    /// Opening, such as 80%, 2.5turns or 45deg
    #[arg(long, allow_hyphen_values = true)]
    pub opening: Option<Opening>,
    /// Flow, such as 30m3/h, 2l/s or 132gpm
    #[arg(long)]
    pub flow: Option<Flow>,
    /// Pressure drop, such as 8.5kPa or 1.2psi
    #[arg(long)]
    pub dp: Option<PressureDrop>,
    /// A liquid.
    #[command(flatten)]
    pub liquid: LiquidSettings,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
}

impl Request for SolveRequest {
    const NAME: &'static str = "solve";
    type Output = Solution;

    fn run(&self, journal: &mut Journal) -> Outcome<Solution> {
        let (given, liquid) = (Given::from_two(self.opening, self.flow, self.dp)?, self.liquid.spec().liquid()?);
        let catalogue = self.valves.load(journal, &[], self.valve.as_slice())?;
        let solution = solve(catalogue.valve(None)?, &liquid, given)?;
        journal.warn(&solution.name, &solution.warnings);
        Ok(solution)
    }
}

impl Answer for Solution {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let express = |unit, dimension, si| Unit::named(unit, dimension).map(|unit| unit.express(si));
        record([
            ("name", (&self.name).into()),
            ("opening", self.opening.into()),
            ("opening_unit", self.opening_unit.name().into()),
            ("opening_percent", self.opening_percent.into()),
            ("flow_m3h", self.flow_m3h.into()),
            ("flow_gpm", express("gpm", Dimension::Flow, self.flow_m3h / 3600.0).into()),
            ("dp_kpa", self.dp_kpa.into()),
            ("dp_psi", express("psi", Dimension::Pressure, 1e3 * self.dp_kpa).into()),
            ("kv", self.kv.into()),
            ("cv", self.cv.into()),
        ])
    }
}
