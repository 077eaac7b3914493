//! The scores of fitting methods.

use std::io::Result;

use valvefit_jobs::base::{Column, columns as column};
use valvefit_jobs::{Answer, CompareResult};

use super::columns;
use crate::screen::Screen;

pub fn comparison(screen: &mut Screen, result: &CompareResult, each: bool, all: bool) -> Result<()> {
    // The three errors stand together.
    let shown: &[Column] = match each {
        true => &[
            column::VALVE,
            column::MAKER,
            column::SERIES,
            column::METHOD,
            column::WORST_POINT,
            column::BETWEEN_POINTS,
            column::LOO,
            column::R_SQUARED,
            column::COEFFICIENTS,
            column::FALLING,
            column::NEGATIVE,
        ],
        false if screen.is_terminal() => &[
            column::NAME,
            column::WORST_POINT_P90,
            column::BETWEEN_POINTS_P90,
            column::LOO_MEDIAN,
            column::LOO_P90,
            column::COEFFICIENTS_MEDIAN,
            column::FALLING,
            column::NEGATIVE,
        ],
        false => &[
            column::NAME,
            column::VALVES,
            column::WORST_POINT_MEDIAN,
            column::WORST_POINT_P90,
            column::BETWEEN_POINTS_P90,
            column::LOO_MEDIAN,
            column::LOO_P90,
            column::COEFFICIENTS_MEDIAN,
            column::FALLING,
            column::NEGATIVE,
        ],
    };
    columns(screen, result, &[shown])?;
    let legend = match screen.is_terminal() {
        true => &format!(
            "Over {} valve(s); p90 is the 90th percentile. A left-out error is that at a point which the fit has not seen.",
            result.valves.len()
        ),
        false => "Errors are in percent; loo is the left-out error.",
    };
    screen.line(&format!("{legend}{}", if all { "" } else { " --all shows the other methods." }))?;
    if each { Ok(()) } else { differences(screen, result) }
}

/// Each method's difference from PCHIP, under the table of their errors.
fn differences(screen: &mut Screen, result: &CompareResult) -> Result<()> {
    let Some(paired) = result.methods.iter().find_map(|method| method.from_pchip) else { return Ok(()) };
    screen.line("")?;
    columns(
        screen,
        result,
        &[&[column::NAME, column::LOO_LESS_PCHIP, column::LOO_LESS_PCHIP_LOW, column::LOO_LESS_PCHIP_HIGH]],
    )?;
    screen.line("Left-out error less PCHIP's on the same valve: the median, and its 95 % interval.")?;
    screen.line(match paired {
        _ if paired.low.is_none() => "There are too few valves for an interval.",
        _ if paired.by_series => "The interval takes each series for one independent sample.",
        _ => "The interval takes the valves for independent, so it is too narrow for sizes of one series.",
    })
}

pub fn by_terms(screen: &mut Screen, result: &CompareResult) -> Result<()> {
    screen.table(&result.table())?;
    let (kept, all) = (result.by_terms.first().map_or(0, |score| score.valves), result.valves.len());
    screen.line(&format!(
        "Errors are in percent. Every row is over the same {kept} of {all} valve(s): those that all could be fitted to."
    ))
}
