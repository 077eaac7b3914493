use std::io::Write;

use valvefit_hydraulics::{Dimension, Opening, Question, Solution, Unit};
use valvefit_io::ResultTable;

use crate::error::Outcome;
use crate::request::{record, write_pretty};
use crate::{Answer, DutySettings, Journal, Request, ValveSettings};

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
    /// The flow, its pressures and its fluid.
    #[command(flatten)]
    pub duty: DutySettings,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
}

impl Request for SolveRequest {
    const NAME: &'static str = "solve";
    type Output = Solution;

    fn run(&self, journal: &mut Journal) -> Outcome<Solution> {
        let (mut question, duty) = (Question::default(), &self.duty);
        (question.opening, question.flow, question.drop) = (self.opening, duty.flow()?, duty.dp);
        (question.inlet, question.outlet) = (duty.p1, duty.p2);
        (question.fluid, question.installation) = (duty.fluid.spec(), duty.installation.installation());
        question.validate()?;
        let catalogue = self.valves.load(journal, &[], self.valve.as_slice())?;
        let solution = question.solve(catalogue.valve(None)?)?;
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
        let own = [
            ("name", (&self.name).into()),
            ("opening", self.opening.into()),
            ("opening_unit", self.opening_unit.name().into()),
            ("opening_percent", self.opening_percent.into()),
            ("flow_m3h", self.flow_m3h.into()),
            (
                "flow_gpm",
                express("gpm", Dimension::Flow, self.flow_m3h / 3600.0).filter(|_| self.conditions.z.is_none()).into(),
            ),
            ("dp_kpa", self.dp_kpa.into()),
            ("dp_psi", express("psi", Dimension::Pressure, 1e3 * self.dp_kpa).into()),
            ("kv", self.kv.into()),
            ("cv", self.cv.into()),
        ];
        record(own.into_iter().chain([("choked", self.choked.into())]).chain(super::size::fields(&self.conditions)))
    }
}
