//! The uncertainty budget of annex B of both standards.

use serde::Serialize;

use super::{Bench, Standard, deviation, mean};
use crate::Share;

const COVERAGE: f64 = 2.0;

/// The accuracy of each instrument, as a share of its reading.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Accuracies {
    /// The flow meter, at k = 2. If `None`, the worst that the standard allows.
    pub flow: Option<Share>,
    /// The pressure drop, at k = 2. If `None`, the worst that the standard allows.
    pub dp: Option<Share>,
    /// The half-width of each density; 0.03 % is about 1 °C.
    pub density: Share,
    /// The diameter: at k = 2 if the bore was measured, and a half-width if it is nominal.
    pub diameter: Share,
}

impl Default for Accuracies {
    fn default() -> Self {
        Self { flow: None, dp: None, density: Share::from_fraction(3e-4), diameter: Share::from_fraction(5e-3) }
    }
}

impl Standard {
    /// The worst accuracy of flow and pressure instruments, in percent.
    pub(super) fn instrument_limit(self) -> f64 {
        match self {
            Self::Gbt30832 => 1.0,
            Self::Iso9644 => 2.0,
        }
    }
}

/// One line of a budget. All figures are relative, in percent.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contribution {
    /// What is uncertain.
    pub source: &'static str,
    /// The stated accuracy or, for repeatability, the standard deviation of the averaged values.
    pub stated_percent: f64,
    /// What turns that into a standard uncertainty.
    pub divisor: f64,
    /// The power with which the quantity enters the result.
    pub sensitivity: f64,
    /// stated/divisor·sensitivity
    pub contribution_percent: f64,
}

fn line(source: &'static str, stated_percent: f64, divisor: f64, sensitivity: f64) -> Contribution {
    Contribution {
        source,
        stated_percent,
        divisor,
        sensitivity,
        contribution_percent: stated_percent / divisor * sensitivity,
    }
}

/// The lines that Kv and ζ share. `power` is that of the flow; Δp and the density have half of it.
fn common(bench: &Bench, values: &[f64], power: f64) -> Vec<Contribution> {
    let percent =
        |share: Option<Share>| share.map_or(bench.standard.instrument_limit(), |share| 100.0 * share.fraction());
    vec![
        line(
            "repeatability",
            100.0 * deviation(values) / mean(values.iter().copied()),
            (values.len() as f64).sqrt(),
            1.0,
        ),
        line("flow", percent(bench.accuracies.flow), 2.0, power),
        line("pressure drop", percent(bench.accuracies.dp), 2.0, 0.5 * power),
        line("density", 100.0 * bench.accuracies.density.fraction(), 3_f64.sqrt(), 0.5 * power),
    ]
}

pub(super) fn kv_budget(bench: &Bench, values: &[f64]) -> Vec<Contribution> {
    let mut budget = common(bench, values, 1.0);
    budget.push(line("reference density", 100.0 * bench.accuracies.density.fraction(), 3_f64.sqrt(), 0.5));
    budget
}

pub(super) fn zeta_budget(bench: &Bench, values: &[f64]) -> Vec<Contribution> {
    let mut budget = common(bench, values, 2.0);
    let divisor = if bench.bore.is_some() { 2.0 } else { 3_f64.sqrt() };
    budget.push(line("diameter", 100.0 * bench.accuracies.diameter.fraction(), divisor, 4.0));
    budget
}

/// The expanded uncertainty, in percent.
pub(super) fn expanded(budget: &[Contribution]) -> f64 {
    COVERAGE * budget.iter().map(|line| line.contribution_percent.powi(2)).sum::<f64>().sqrt()
}
