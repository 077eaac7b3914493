//! The replacements for a valve.

use valvefit_base::{Column, Short, columns as column};
use valvefit_io::{ResultTable, Value};

use super::Part;
use crate::{MatchResult, MatchedValve};

/// The replacements for a valve, and the settings of the first `side_by_side` of them.
pub fn of_replacements(result: &MatchResult, side_by_side: usize) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    let MatchResult { to, matches, .. } = result;
    parts.push(Part::Line(format!(
        "Replacements for {}, which has Kvs {} and is {}:",
        to.identity,
        column::KVS.figure(to.kvs),
        to.class
    )));
    let all = move || std::iter::once(to).chain(matches);
    let has_a_namesake = move |valve: &MatchedValve| all().filter(|other| other.identity == valve.identity).count() > 1;
    let source = all().any(has_a_namesake).then_some(column::SOURCE);
    let has_one_setting = to.settings.len() == 1;
    let setting = [column::OPENING, column::OPENING_UNIT].into_iter().filter(|_| has_one_setting);
    let figures = [
        column::MAKER,
        column::SERIES,
        column::NAME,
        column::DN,
        column::KVS_KV,
        column::KVS_PERCENT,
        column::WORST_PERCENT,
    ];
    parts.push(Part::Table(ResultTable::of(
        figures.into_iter().chain(setting).chain(source),
        matches,
        move |&valve: &&MatchedValve| {
            let (identity, likeness) = (&valve.identity, valve.likeness);
            let mut row: Vec<Value> =
                vec![identity.maker().into(), identity.series().into(), identity.name().into(), identity.dn().into()];
            row.extend([valve.kvs, likeness.kvs_percent, likeness.worst_percent].map(Value::from));
            row.extend(
                valve
                    .settings
                    .iter()
                    .filter(|_| has_one_setting)
                    .flat_map(|setting| [setting.opening.into(), valve.opening_unit.name().into()]),
            );
            row.extend(all().any(has_a_namesake).then(|| (&valve.source).into()));
            row
        },
    )));
    if !has_one_setting {
        let first = move || all().take(1 + side_by_side);
        let headers = first().map(|valve| {
            let file = if has_a_namesake(valve) { format!(" in {}", valve.source) } else { String::new() };
            Column::headed(format!("{}{file} ({})", valve.identity, valve.opening_unit))
        });
        parts.push(Part::Line("Settings that give the same Kv:".to_owned()));
        parts.push(Part::Table(ResultTable::of(
            [column::KV].into_iter().chain(headers),
            0..to.settings.len(),
            move |&step| {
                let openings = first().enumerate().map(|(place, valve)| match place {
                    0 => Some(valve.settings[step].old_opening),
                    _ => valve.settings[step].opening,
                });
                [to.settings[step].kv.into()]
                    .into_iter()
                    .chain(openings.map(|opening| opening.map(|opening| Short(opening).rounded(3)).into()))
                    .collect()
            },
        )));
    }
    let is_unreached = matches.iter().flat_map(|valve| &valve.settings).any(|setting| setting.opening.is_none());
    parts.extend(is_unreached.then(|| Part::Line("A dash is a Kv that the valve's table does not reach.".to_owned())));
    parts
}
