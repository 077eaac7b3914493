use std::io::Write;

use serde::Serialize;
use valvefit_base::{Column, columns as column};
use valvefit_hydraulics::{Candidate, Selection};
use valvefit_io::{Failure, ResultTable, Value};

use crate::Answer;
use crate::request::{identity_values, only_reason, write_pretty};

const COLUMNS: [Column; 36] = [
    column::TAG,
    column::NAME,
    column::PRESETTING,
    column::OPENING,
    column::OPENING_UNIT,
    column::OPENING_PERCENT,
    column::IN_WINDOW,
    column::KV,
    column::KVS,
    column::MIN_PERCENT,
    column::MAX_PERCENT,
    column::AUTHORITY,
    column::INSTALLED_GAIN,
    column::WARNINGS,
    column::FLOW_M3H,
    column::DP_KPA,
    column::SET_FLOW_M3H,
    column::SET_DP_KPA,
    column::DEVIATION_PERCENT,
    column::OUTLET_VELOCITY_MS,
    column::OUTLET_MACH,
    column::CAVITATION,
    column::NOISE_DBA,
    column::REASON,
    column::MAKER,
    column::SERIES,
    column::DN,
    column::SOURCE,
    column::VERDICT,
    column::VERDICT_REASONS,
    column::NOT_CHECKED,
    column::SIZED_FLUID,
    column::SIZED_TEMPERATURE_C,
    column::SIZED_DENSITY_KGM3,
    column::CV,
    column::CVS,
];

/// The valve for one duty of a schedule.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// The duty's tag.
    pub tag: String,
    /// Its row in the file.
    pub row: usize,
    /// The best valve.
    #[serde(flatten)]
    pub candidate: Candidate,
}

/// The valves for a schedule.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Schedule {
    /// In row order.
    pub schedule: Vec<Choice>,
    /// The rows that gave no valve.
    pub failures: Vec<Failure>,
}

/// The chosen valves.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum SelectResult {
    /// For one duty, best first.
    Ranking(Selection),
    /// For each duty of a schedule.
    Schedule(Schedule),
}

/// All columns but the tag. The figures of the outlet are the worst of the cases.
fn row(candidate: &Candidate) -> Vec<Value<'_>> {
    let [least, greatest] =
        [&candidate.minimum, &candidate.maximum].map(|point| point.as_ref().and_then(|point| point.opening_percent));
    let (normal, setting) = (&candidate.normal, candidate.setting.as_ref());
    let figures = [
        (&candidate.name).into(),
        candidate.presetting.as_ref().into(),
        normal.opening.into(),
        candidate.opening_unit.name().into(),
        normal.opening_percent.into(),
        candidate.in_window.into(),
        normal.kv.into(),
        candidate.kvs.into(),
        least.into(),
        greatest.into(),
        candidate.authority.into(),
        normal.installed_gain.into(),
        candidate.warnings.as_slice().into(),
        normal.flow_m3h.into(),
        normal.dp_kpa.into(),
        setting.map(|setting| setting.flow_m3h).into(),
        setting.and_then(|setting| setting.dp_kpa).into(),
        setting.map(|setting| setting.deviation_percent).into(),
        candidate.worst.outlet_velocity_ms.into(),
        candidate.worst.outlet_mach.into(),
        candidate.worst.cavitation.map(|state| state.name()).into(),
        candidate.worst.noise_dba.into(),
        candidate.reason.as_ref().into(),
    ];
    let verdict = [
        (&candidate.source).into(),
        candidate.verdict.name().into(),
        candidate.verdict_reasons.as_slice().into(),
        candidate.not_checked.as_slice().into(),
        (&normal.conditions.fluid).into(),
        normal.conditions.temperature_c.into(),
        normal.conditions.density_kgm3.into(),
        normal.cv.into(),
        candidate.cvs.into(),
    ];
    figures.into_iter().chain(identity_values(&candidate.identity)).chain(verdict).collect()
}

fn tagged_row(choice: &Choice) -> Vec<Value<'_>> {
    [(&choice.tag).into()].into_iter().chain(row(&choice.candidate)).collect()
}

/// A row that failed has only its reason.
pub(super) fn of_each_row(outcomes: &[Result<Choice, Failure>]) -> ResultTable<'_> {
    ResultTable::of(COLUMNS, outcomes, |&outcome| {
        outcome.as_ref().map_or_else(|failure| only_reason(&COLUMNS, failure), tagged_row)
    })
}

impl Answer for SelectResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        match self {
            Self::Ranking(selection) => {
                ResultTable::of(COLUMNS.into_iter().skip(1), &selection.candidates, |&candidate| row(candidate))
            }
            Self::Schedule(Schedule { schedule, .. }) => {
                ResultTable::of(COLUMNS, schedule, |&choice| tagged_row(choice))
            }
        }
    }
}
