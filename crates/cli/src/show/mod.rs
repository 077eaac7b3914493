//! Each command's result, for people.

mod flow_tests;
mod inspection;
mod selection;
mod trends;

use std::io::Result;

pub use flow_tests::flow_tests;
pub use inspection::inspection;
pub use selection::{rebalance, selection, table};
pub use trends::trends;
use valvefit_jobs::characterization::{Exact, Short};
use valvefit_jobs::io::{ResultTable, Value};
use valvefit_jobs::{Answer, CheckResult, CompareResult, FitResult, PipeResult, PolyfitResult};

use crate::screen::Screen;

/// A record. For a liquid with no inlet pressure, it does without the fluid and the outlet.
pub fn service(screen: &mut Screen, result: &impl Answer) -> Result<()> {
    let table = result.table();
    let all = table.columns().to_vec();
    let is_checked =
        all.iter().zip(table.rows().flatten()).any(|(key, value)| key == "choked" && value != Value::Empty);
    let keys: Vec<&str> = all.iter().map(String::as_str).take_while(|&key| is_checked || key != "flow_kgh").collect();
    screen.record(&table.select(&keys))
}

/// `keys` are separated by spaces.
fn columns(screen: &mut Screen, result: &impl Answer, keys: &str) -> Result<()> {
    screen.table(&result.table().select(&keys.split_whitespace().collect::<Vec<_>>()))
}

pub fn fit(screen: &mut Screen, result: &FitResult, is_only_saved: bool) -> Result<()> {
    let (valves, failures) = (result.tally.valves(), result.catalogue.failures().len());
    match is_only_saved {
        true if screen.is_terminal() => Ok(()),
        true => screen.line(&format!("{valves} valve(s) fitted, {failures} failure(s)")),
        false => columns(
            screen,
            result,
            "name class kvs coefficient_unit opening_unit worst_point_percent between_points_percent formula",
        ),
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
        screen.table(&ResultTable::new(&["power", "coefficient", "standard_error"], 0..=report.degree, term))?;
    }
    Ok(())
}

pub fn comparison(screen: &mut Screen, result: &CompareResult, each: bool, all: bool) -> Result<()> {
    // The three errors stand together.
    let keys = match each {
        true => "valve method worst_point between_points loo r_squared coefficients falling negative",
        false if screen.is_terminal() => {
            "name worst_point_p90 between_points_p90 loo_median loo_p90 coefficients_median falling negative"
        }
        false => {
            "name valves worst_point_median worst_point_p90 between_points_p90 loo_median loo_p90 coefficients_median falling negative"
        }
    };
    columns(screen, result, keys)?;
    let legend = match screen.is_terminal() {
        true => &format!(
            "Over {} valve(s); p90 is the 90th percentile. A left-out error is that at a point which the fit has not seen.",
            result.valves.len()
        ),
        false => "Errors are in percent; loo is the left-out error.",
    };
    screen.line(&format!("{legend}{}", if all { "" } else { " --all shows the other methods." }))
}

pub fn check(screen: &mut Screen, result: &CheckResult) -> Result<()> {
    screen.table(&result.table())?;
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
