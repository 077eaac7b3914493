//! Error against the number of terms, on valves that every entry can be fitted to.

use rayon::prelude::*;
use serde::Serialize;
use valvefit_fitting::quantile;

use super::trials::Trials;
use super::{Method, ValveScore};
use crate::{Curve, FitOptions, ModelKind, Terms, Weights};

const FEWEST_TERMS: usize = 2;
/// No maker prints a longer formula.
const MOST_TERMS: usize = 8;
/// The most terms are those that this share of the tables still has a point to spare for.
const SHARE_OF_TABLES_KEPT: f64 = 0.9;

/// One way of fitting at one number of terms. Errors are in percent.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TermsScore {
    /// `short`, `polynomial` or `spreadsheet-trendline`.
    pub name: String,
    /// How many numbers are fitted.
    pub terms: usize,
    /// How many valves it is over. They are the same valves for every entry.
    pub valves: usize,
    /// The median of the larger of the errors at the points and between them.
    pub larger_error_median: f64,
    /// Its 90th percentile.
    pub larger_error_p90: f64,
    /// The median left-out error.
    pub loo_median: f64,
    /// Its 90th percentile.
    pub loo_p90: f64,
    /// How many of the formulas run against their table.
    pub falling: usize,
}

/// Scores the short formula, a free polynomial with relative weights and one with equal weights, from 2 to 8 terms.
///
/// Short tables get fewer terms. A curve that any entry cannot be fitted to is left out of all. Typos stay in.
pub fn compare_by_terms(curves: &[&Curve]) -> Vec<TermsScore> {
    let counts: Vec<f64> =
        curves.iter().map(|curve| curve.values().iter().filter(|&&value| value > 0.0).count() as f64).collect();
    let points = quantile(&counts, 1.0 - SHARE_OF_TABLES_KEPT).unwrap_or(0.0) as usize;
    let terms = FEWEST_TERMS..=points.saturating_sub(1).min(MOST_TERMS);
    let whole = FitOptions::new().keep_outliers(true);
    let free = |terms: usize| whole.monotone(false).model(ModelKind::Polynomial).degree(terms - 1);
    let ways: [(&str, &dyn Fn(usize) -> FitOptions); 3] = [
        ("short", &|terms| whole.terms(Terms::AtMost(terms))),
        ("polynomial", &free),
        ("spreadsheet-trendline", &|terms| free(terms).weights(Weights::Equal)),
    ];
    let of_way = |(name, options): (&'static str, &dyn Fn(usize) -> FitOptions)| -> Vec<(usize, Method)> {
        terms.clone().map(|terms| (terms, Method::new(name, options(terms)))).collect()
    };
    let entries: Vec<(usize, Method)> = ways.into_iter().flat_map(of_way).collect();
    let score_all = |curve: &&Curve| -> Option<Vec<ValveScore>> {
        let trials = Trials::new(curve);
        entries.iter().map(|entry| trials.score(&entry.1).filter(|score| score.loo.is_some())).collect()
    };
    let valves: Vec<Vec<ValveScore>> = curves.par_iter().filter_map(score_all).collect();
    let summary = |(entry, (terms, method)): (usize, &(usize, Method))| {
        let scores = || valves.iter().map(|scores| &scores[entry]);
        let larger: Vec<f64> = scores().map(ValveScore::larger_error).collect();
        let left_out: Vec<f64> = scores().filter_map(|score| score.loo).collect();
        Some(TermsScore {
            name: method.name.clone(),
            terms: *terms,
            valves: valves.len(),
            larger_error_median: quantile(&larger, 0.5)?,
            larger_error_p90: quantile(&larger, 0.9)?,
            loo_median: quantile(&left_out, 0.5)?,
            loo_p90: quantile(&left_out, 0.9)?,
            falling: scores().filter(|score| score.falling).count(),
        })
    };
    entries.iter().enumerate().filter_map(summary).collect()
}
