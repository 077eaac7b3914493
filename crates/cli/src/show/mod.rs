//! Each command's result, for people.

mod catalogues;
mod charts;
mod compare;
mod inspection;
mod selection;

use std::io::Result;

pub use catalogues::{difference, matches, project};
pub use charts::charts;
pub use compare::{by_terms, comparison};
pub use inspection::inspection;
pub use selection::{rebalance, selection, table};
use valvefit_jobs::base::{Column, Identity, NominalSize, Units, columns as column};
use valvefit_jobs::characterization::{Exact, Short};
use valvefit_jobs::hydraulics::Conditions;
use valvefit_jobs::io::{ResultTable, Value};
use valvefit_jobs::parts::{self, Part};
use valvefit_jobs::{
    Answer, CheckResult, ExplainResult, FitResult, FlowTestResult, PipeResult, PolyfitResult, SeriesResult, TrendResult,
};

use crate::screen::Screen;

/// A record, and the fluid as it was understood. For a liquid with no inlet pressure, it does without the outlet.
pub fn service(screen: &mut Screen, result: &impl Answer, conditions: &Conditions, units: &Units) -> Result<()> {
    let table = result.table();
    let is_checked = table
        .descriptions()
        .iter()
        .zip(table.rows().flatten())
        .any(|(column, value)| *column == column::CHOKED && value != Value::Empty);
    let figures = table.descriptions().iter().take_while(|column| is_checked || **column != column::FLOW_KGH);
    let identity = [column::NAME, column::MAKER, column::SERIES, column::DN];
    let figures: Vec<Column> = figures.filter(|column| !identity.contains(column)).cloned().collect();
    screen.record(&table.showing(&[&identity[..], &figures].concat()))?;
    screen.line(&format!("Fluid: {}.", conditions.fluid_in_words(units)))
}

/// The columns that say whose these valves are. The size is left out if every name has it as a DN.
fn whose<'a>(valves: impl IntoIterator<Item = &'a Identity>) -> Vec<Column> {
    let has_it_in_its_name = |valve: &Identity| {
        let in_name = NominalSize::find_in(valve.name()).ok().flatten().map(|found| found.size);
        in_name.is_none_or(|size| size.written_mm() == size.dn()) && in_name == valve.size()
    };
    let size = (!valves.into_iter().all(has_it_in_its_name)).then_some(column::DN);
    [column::MAKER, column::SERIES].into_iter().chain(size).collect()
}

/// Prints those of these groups of columns that the result has.
fn columns(screen: &mut Screen, result: &impl Answer, groups: &[&[Column]]) -> Result<()> {
    screen.table(&result.table().showing(&groups.concat()))
}

/// The parts of several things, with a blank line between two.
fn one_by_one<'a>(screen: &mut Screen, things: impl Iterator<Item = Vec<Part<'a>>>) -> Result<()> {
    for (position, parts) in things.enumerate() {
        if position > 0 {
            screen.line("")?;
        }
        screen.parts(&parts)?;
    }
    Ok(())
}

pub fn series(screen: &mut Screen, result: &SeriesResult) -> Result<()> {
    one_by_one(screen, result.series.iter().map(parts::of_series))
}

pub fn trends(screen: &mut Screen, result: &TrendResult) -> Result<()> {
    one_by_one(screen, result.trends.iter().map(parts::of_trend))
}

pub fn flow_tests(screen: &mut Screen, result: &FlowTestResult, full: bool) -> Result<()> {
    /// More tests than this are printed as a summary alone.
    const MOST_IN_FULL: usize = 3;
    let mut in_detail = result.tests.iter().filter(|_| full || result.tests.len() <= MOST_IN_FULL);
    in_detail.try_for_each(|test| screen.parts(&parts::of_flow_test(test)))?;
    screen.table(&result.table())
}

pub fn explanation(screen: &mut Screen, result: &ExplainResult) -> Result<()> {
    let [only] = &result.codes[..] else {
        return columns(screen, result, &[&[column::CODE, column::SEVERITY, column::MEANING]]);
    };
    screen.line(&format!("{} ({})", only.code, only.severity))?;
    screen.line(only.meaning)?;
    screen.line(&format!("What to do: {}", only.advice))
}

pub fn fit(screen: &mut Screen, result: &FitResult, is_only_saved: bool) -> Result<()> {
    let (valves, failures) = (result.tally.valves(), result.catalogue.failures().len());
    match is_only_saved {
        true if screen.is_terminal() => Ok(()),
        true => screen.line(&format!("{valves} valve(s) fitted, {failures} failure(s)")),
        false => {
            let whose = whose(result.catalogue.valves().iter().map(|valve| valve.identity()));
            let figures = [
                column::CLASS,
                column::KVS,
                column::COEFFICIENT_UNIT,
                column::OPENING_UNIT,
                column::WORST_POINT_PERCENT,
                column::BETWEEN_POINTS_PERCENT,
            ];
            let has_short = result.catalogue.valves().iter().any(|valve| valve.model().is_short());
            let of_short: &[Column] = if has_short { &[column::KVS_ERROR_PERCENT, column::TERMS] } else { &[] };
            columns(screen, result, &[&[column::NAME], &whose, &figures, of_short, &[column::FORMULA]])
        }
    }
}

/// Such as `7 valves: 5 linear, 2 other. 1 needs a look.`
pub fn tally(FitResult { catalogue, tally, .. }: &FitResult) -> String {
    let classes: Vec<String> = tally.by_class.iter().map(|(class, count)| format!("{count} {class}")).collect();
    let fitted = match tally.valves() {
        0 => return "No valve was fitted.".to_owned(),
        1 => format!("1 valve: {}.", tally.by_class[0].0),
        count => format!("{count} valves: {}.", classes.join(", ")),
    };
    let doubtful = match tally.needing_a_look {
        0 => "None needs a look.".to_owned(),
        1 => "1 needs a look.".to_owned(),
        count => format!("{count} need a look."),
    };
    match catalogue.failures().len() {
        0 => format!("{fitted} {doubtful}"),
        count => format!("{fitted} {doubtful} {count} failed."),
    }
}

pub fn polyfit(screen: &mut Screen, result: &PolyfitResult) -> Result<()> {
    for report in result.fits.iter().map(|fit| &fit.report) {
        let [sd, r_squared] = [report.residual_sd, report.r_squared]
            .map(|figure| figure.map_or("-".to_owned(), |figure| format!("{:.8}", Short(figure))));
        screen.line(&format!("{}: degree {}, residual sd {sd}, R² {r_squared}", report.name, report.degree))?;
        // Rounded coefficients would not give the fit back, so they are printed in full.
        let term = |&power: &usize| {
            vec![
                power.into(),
                Exact(report.coefficients[power]).to_string().into(),
                report.standard_errors[power].into(),
            ]
        };
        screen.table(&ResultTable::of(
            [column::POWER, column::COEFFICIENT, column::STANDARD_ERROR],
            0..=report.degree,
            term,
        ))?;
    }
    Ok(())
}

pub fn check(screen: &mut Screen, result: &CheckResult) -> Result<()> {
    let verdict = [
        column::AGAINST,
        column::PASSED,
        column::HOLDS_FROM_PERCENT,
        column::HOLDS_TO_PERCENT,
        column::RANGEABILITY,
        column::WORST_DEVIATION_PERCENT,
        column::FAILING,
    ];
    columns(screen, result, &[&[column::NAME], &whose(result.valves.iter().map(|valve| &valve.identity)), &verdict])?;
    /// With more valves than this, the deviations are left to JSON.
    const MOST_IN_FULL: usize = 12;
    for valve in
        result.valves.iter().filter(|valve| !valve.deviations.is_empty() && result.valves.len() <= MOST_IN_FULL)
    {
        screen.line("")?;
        screen.line(&format!("{} at each opening:", valve.identity))?;
        screen.table(&valve.deviation_table())?;
    }
    screen.line(result.basis)
}

pub fn pipe(screen: &mut Screen, result: &PipeResult) -> Result<()> {
    let PipeResult::Table(table) = result else { return screen.record(&result.table()) };
    screen.table(&result.table())?;
    table.calibration.iter().try_for_each(|fit| {
        let (resistance, error) = (fit.specific_resistance, Short(fit.mean_error_percent));
        screen.line("")?;
        screen.line(&format!(
            "Specific resistance {resistance:.3e} s²/m⁶ from {} pairs; mean error {error:.2} %",
            fit.used
        ))
    })
}
