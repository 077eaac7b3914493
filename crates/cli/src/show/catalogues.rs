//! Projects, differences and replacements, for people.

use std::io::Result;

use valvefit_jobs::base::{Column, columns as column};
use valvefit_jobs::{Answer, DiffResult, MatchResult, ProjectResult, parts};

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
    screen.parts(&parts::of_replacements(result, SETTINGS_SHOWN))
}
