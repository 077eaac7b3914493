//! Projects, differences and replacements, for people.

use std::io::Result;

use valvefit_jobs::base::{Column, Short, columns as column};
use valvefit_jobs::io::{ResultTable, Value};
use valvefit_jobs::{Answer, DiffResult, MatchResult, MatchedValve, ProjectResult};

use super::columns;
use crate::screen::Screen;

/// The settings of so many replacements fit side by side.
const SETTINGS_SHOWN: usize = 3;

pub fn project(screen: &mut Screen, result: &ProjectResult) -> Result<()> {
    if result.inputs.is_empty() {
        return screen.line(&format!("{}: there is no new file to add.", result.project.display()));
    }
    screen.table(&result.table())?;
    screen.line(&format!("{} is written. Fill in what is open, and give it to any command.", result.project.display()))
}

pub fn difference(screen: &mut Screen, result: &DiffResult) -> Result<()> {
    let difference = &result.difference;
    if difference.is_none() {
        return screen.line(&format!("There is no difference in {} valve(s).", difference.unchanged));
    }
    let renamed: &[Column] = if difference.renamed().next().is_some() { &[column::DN, column::OLD_NAME] } else { &[] };
    let figures = [column::OPENING, column::OLD, column::NEW, column::CHANGE_PERCENT];
    let figures: &[Column] = if difference.changed().next().is_some() { &figures } else { &[] };
    let is_interpolated = difference.changed().flat_map(|own| &own.changes.points).any(|point| point.interpolated);
    let interpolated: &[Column] = if is_interpolated { &[column::INTERPOLATED] } else { &[] };
    columns(
        screen,
        result,
        &[&[column::CHANGE, column::MAKER, column::SERIES, column::NAME], renamed, figures, interpolated],
    )?;
    screen.line(&format!("{} valve(s) are unchanged.", difference.unchanged))
}

pub fn matches(screen: &mut Screen, result: &MatchResult) -> Result<()> {
    let MatchResult { to, matches, .. } = result;
    screen.line(&format!("Replacements for {}, which has Kvs {} and is {}:", to.identity, Short(to.kvs), to.class))?;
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
    screen.table(&ResultTable::of(figures.into_iter().chain(setting), matches, |&valve: &&MatchedValve| {
        let (identity, likeness) = (&valve.identity, valve.likeness);
        let mut row: Vec<Value> =
            vec![identity.maker().into(), identity.series().into(), identity.name().into(), identity.dn().into()];
        row.extend([valve.kvs, likeness.kvs_percent, likeness.worst_percent].map(Value::from));
        row.extend(
            valve
                .settings
                .iter()
                .filter(|_| has_one_setting)
                .flat_map(|own| [own.opening.into(), valve.opening_unit.name().into()]),
        );
        row
    }))?;
    if !has_one_setting {
        let first = || std::iter::once(to).chain(matches.iter().take(SETTINGS_SHOWN));
        let headers = first().map(|valve| Column::headed(format!("{} ({})", valve.identity, valve.opening_unit)));
        screen.line("Settings that give the same Kv:")?;
        screen.table(&ResultTable::of([column::KV].into_iter().chain(headers), 0..to.settings.len(), |&step| {
            let openings = first().enumerate().map(|(place, valve)| match place {
                0 => Some(valve.settings[step].old_opening),
                _ => valve.settings[step].opening,
            });
            [to.settings[step].kv.into()]
                .into_iter()
                .chain(openings.map(|own| own.map(|own| Short(own).rounded(3)).into()))
                .collect()
        }))?;
    }
    let is_unreached = matches.iter().flat_map(|valve| &valve.settings).any(|own| own.opening.is_none());
    if is_unreached { screen.line("A dash is a Kv that the valve's table does not reach.") } else { Ok(()) }
}
