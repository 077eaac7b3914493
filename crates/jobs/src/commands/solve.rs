use std::io::Write;

use valvefit_base::columns as column;
use valvefit_hydraulics::{Dimension, Opening, Question, Solution, Unit};
use valvefit_io::ResultTable;

use crate::error::Outcome;
use crate::journal::Subject;
use crate::request::{IDENTITY, identity_values, record, write_pretty};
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
        duty.installation.question_size(journal, catalogue.valves());
        journal.warn(Subject::Valve(&solution.identity), &solution.warnings);
        Ok(solution)
    }
}

impl Answer for Solution {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let express = |unit, dimension, si| Unit::named(unit, dimension).map(|unit| unit.express(si));
        let figures = [
            (column::NAME, (&self.name).into()),
            (column::OPENING, self.opening.into()),
            (column::OPENING_UNIT, self.opening_unit.name().into()),
            (column::OPENING_PERCENT, self.opening_percent.into()),
            (column::FLOW_M3H, self.flow_m3h.into()),
            (
                column::FLOW_GPM,
                express("gpm", Dimension::Flow, self.flow_m3h / 3600.0).filter(|_| self.conditions.z.is_none()).into(),
            ),
            (column::DP_KPA, self.dp_kpa.into()),
            (column::DP_PSI, express("psi", Dimension::Pressure, 1e3 * self.dp_kpa).into()),
            (column::KV, self.kv.into()),
            (column::CV, self.cv.into()),
        ];
        let state = [(column::CHOKED, self.choked.into())].into_iter().chain(super::size::fields(&self.conditions));
        record(figures.into_iter().chain(state).chain(IDENTITY.into_iter().zip(identity_values(&self.identity))))
    }
}
