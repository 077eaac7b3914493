//! Chosen valves and their settings.

use std::io::Result;

use valvefit_jobs::hydraulics::{Candidate, OperatingPoint};
use valvefit_jobs::io::{ResultTable, Value};
use valvefit_jobs::{Answer, RebalanceResult, SelectResult, TableResult};

use super::columns;
use crate::screen::Screen;

pub fn selection(screen: &mut Screen, result: &SelectResult) -> Result<()> {
    let best = match result {
        SelectResult::Ranking(selection) => selection.candidates.first(),
        _ => None,
    };
    let has_pressures =
        result.table().select(&["cavitation", "outlet_mach"]).rows().flatten().any(|value| value != Value::Empty);
    let of_outlet = if has_pressures { "outlet_velocity_ms outlet_mach cavitation noise_dba" } else { "" };
    let own = "tag name presetting opening_percent in_window kv kvs min_percent max_percent authority installed_gain";
    columns(screen, result, &format!("{own} set_flow_m3h set_dp_kpa deviation_percent {of_outlet} reason"))?;
    best.filter(|best| screen.is_terminal() && (best.minimum.is_some() || best.maximum.is_some()))
        .map_or(Ok(()), |best| cases(screen, best))
}

fn cases(screen: &mut Screen, best: &Candidate) -> Result<()> {
    let all = [("minimum", best.minimum.as_ref()), ("normal", Some(&best.normal)), ("maximum", best.maximum.as_ref())];
    let keys = [
        "case",
        "flow_m3h",
        "dp_kpa",
        "kv",
        "opening_percent",
        "outlet_velocity_ms",
        "outlet_mach",
        "cavitation",
        "noise_dba",
    ];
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
        let sound = [conditions.cavitation.map(|own| own.name()).into(), conditions.noise_dba.into()];
        [case.into()].into_iter().chain(figures.map(Into::into)).chain(sound).collect()
    };
    screen.line("")?;
    screen.line(&format!("The cases of {}:", best.name))?;
    screen.table(&ResultTable::new(&keys, all.into_iter().filter_map(|(case, point)| Some((case, point?))), row))
}

pub fn rebalance(screen: &mut Screen, result: &RebalanceResult) -> Result<()> {
    let keys = "tag name flow_m3h target_flow_m3h deviation_percent presetting dp_kpa expected_flow_m3h";
    match result {
        RebalanceResult::One(_) => screen.record(&result.table().select(&keys.split(' ').collect::<Vec<_>>())),
        _ => columns(screen, result, keys),
    }
}

pub fn table(screen: &mut Screen, result: &TableResult) -> Result<()> {
    screen.table(&result.wide().unwrap_or_else(|| result.table()))?;
    let mut errors = result.valves.iter().filter_map(|valve| Some((&valve.name, valve.worst_error_percent?)));
    errors.try_for_each(|(name, error)| screen.line(&format!("{name}: the worst error is {error:.2} % of full flow.")))
}
