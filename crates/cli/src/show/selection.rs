//! Chosen valves and their settings.

use std::collections::BTreeSet;
use std::io::Result;

use valvefit_jobs::base::{Column, Units, columns as column};
use valvefit_jobs::characterization::CoefficientUnit;
use valvefit_jobs::hydraulics::{Candidate, OperatingPoint};
use valvefit_jobs::io::{ResultTable, Value};
use valvefit_jobs::{Answer, RebalanceResult, SelectResult, TableResult};

use super::{columns, whose};
use crate::screen::Screen;

const OF_THE_OUTLET: [Column; 4] =
    [column::OUTLET_VELOCITY_MS, column::OUTLET_MACH, column::CAVITATION, column::NOISE_DBA];

fn distinct<T: Ord>(texts: impl Iterator<Item = T>) -> Vec<T> {
    texts.collect::<BTreeSet<T>>().into_iter().collect()
}

pub fn selection(screen: &mut Screen, result: &SelectResult, units: &Units) -> Result<()> {
    let (best, candidates): (_, Vec<&Candidate>) = match result {
        SelectResult::Ranking(selection) => (selection.candidates.first(), selection.candidates.iter().collect()),
        SelectResult::Schedule(list) => (None, list.schedule.iter().map(|choice| &choice.candidate).collect()),
        _ => (None, Vec::new()),
    };
    let mut whose = whose(candidates.iter().map(|candidate| &candidate.identity));
    // A valve of no known series is told from those of other files by its own.
    let has_several_sources = candidates.iter().any(|candidate| candidate.source != candidates[0].source);
    let is_of_no_series = |candidate: &&Candidate| candidate.identity.maker().or(candidate.identity.series()).is_none();
    whose.extend((has_several_sources && candidates.iter().any(is_of_no_series)).then_some(column::SOURCE));
    let has_pressures = result
        .table()
        .showing(&[column::CAVITATION, column::OUTLET_MACH])
        .rows()
        .flatten()
        .any(|value| value != Value::Empty);
    let of_outlet: &[Column] = if has_pressures { &OF_THE_OUTLET } else { &[] };
    let is_in_cv = candidates.iter().all(|candidate| candidate.coefficient_unit == CoefficientUnit::Cv);
    let [needed, fully_open] = if is_in_cv { [column::CV, column::CVS] } else { [column::KV, column::KVS] };
    let figures = [
        column::VERDICT,
        column::PRESETTING,
        column::OPENING_PERCENT,
        column::IN_WINDOW,
        needed,
        fully_open,
        column::MIN_PERCENT,
        column::MAX_PERCENT,
        column::AUTHORITY,
        column::INSTALLED_GAIN,
        column::SET_FLOW_M3H,
        column::SET_DP_KPA,
        column::DEVIATION_PERCENT,
    ];
    let fluids = distinct(candidates.iter().map(|candidate| candidate.normal.conditions.fluid_in_words(units)));
    let of_fluid: &[Column] = if fluids.len() > 1 { &[column::SIZED_FLUID, column::SIZED_TEMPERATURE_C] } else { &[] };
    columns(
        screen,
        result,
        &[&[column::TAG, column::NAME], &whose, &figures, of_outlet, of_fluid, &[column::VERDICT_REASONS]],
    )?;
    if let [fluid] = &fluids[..] {
        screen.line(&format!("Fluid: {fluid}."))?;
    }
    let gaps = distinct(candidates.iter().flat_map(|candidate| &candidate.not_checked).map(|gap| gap.for_a_reader()));
    gaps.iter().try_for_each(|gap| screen.line(&format!("Unchecked: {gap}.")))?;
    best.filter(|best| screen.is_terminal() && (best.minimum.is_some() || best.maximum.is_some()))
        .map_or(Ok(()), |best| cases(screen, best))
}

fn cases(screen: &mut Screen, best: &Candidate) -> Result<()> {
    let columns = [column::CASE, column::FLOW_M3H, column::DP_KPA, column::KV, column::OPENING_PERCENT]
        .into_iter()
        .chain(OF_THE_OUTLET);
    let row = |&(case, point): &(&'static str, &OperatingPoint)| {
        let (conditions, kv) = (&point.conditions, Some(point.kv).filter(|kv| kv.is_finite()));
        let figures = [
            Some(point.flow_m3h),
            Some(point.dp_kpa),
            kv,
            point.opening_percent,
            conditions.outlet_velocity_ms,
            conditions.outlet_mach,
        ];
        let sound = [conditions.cavitation.map(|state| state.name()).into(), conditions.noise_dba.into()];
        [case.into()].into_iter().chain(figures.map(Into::into)).chain(sound).collect()
    };
    screen.line("")?;
    screen.line(&format!("The cases of {}:", best.identity))?;
    screen.table(&ResultTable::of(columns, best.cases(), row))
}

pub fn rebalance(screen: &mut Screen, result: &RebalanceResult) -> Result<()> {
    let shown = [
        column::TAG,
        column::NAME,
        column::MAKER,
        column::SERIES,
        column::FLOW_M3H,
        column::TARGET_FLOW_M3H,
        column::DEVIATION_PERCENT,
        column::PRESETTING,
        column::DP_KPA,
        column::EXPECTED_FLOW_M3H,
    ];
    match result {
        RebalanceResult::One(_) => screen.record(&result.table().showing(&shown)),
        _ => columns(screen, result, &[&shown]),
    }
}

pub fn table(screen: &mut Screen, result: &TableResult) -> Result<()> {
    screen.table(&result.wide().unwrap_or_else(|| result.table()))?;
    // The headers have only the valves' names.
    let valves = result.valves.iter().map(|valve| &valve.identity);
    let in_full: Vec<String> =
        valves.filter(|valve| valve.maker().or(valve.series()).is_some()).map(ToString::to_string).collect();
    if !in_full.is_empty() {
        screen.line(&format!("Valves: {}", in_full.join(", ")))?;
    }
    let mut errors = result.valves.iter().filter_map(|valve| Some((&valve.identity, valve.worst_error_percent?)));
    errors.try_for_each(|(name, error)| screen.line(&format!("{name}: the worst error is {error:.2} % of full flow.")))
}
