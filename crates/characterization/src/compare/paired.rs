//! How much better or worse than PCHIP a method predicts, valve by valve.

use std::collections::HashMap;

use serde::Serialize;
use valvefit_fitting::{median_interval, quantile};

use super::ValveScore;
use crate::{Curve, ModelKind};

const LEVEL: f64 = 0.95;
/// Fewer series than this say too little of how series differ.
const FEWEST_SERIES: usize = 8;

/// A method's left-out error less PCHIP's on the same valve, in points of percent. Below zero the method is better.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PairedDifference {
    /// How many valves have both errors.
    pub valves: usize,
    /// The median of their differences.
    pub median: f64,
    /// The lower end of its 95 % confidence interval; `None` for too few valves.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
    /// Whether the interval allows for the sizes of a series being alike. With too few series it cannot, and is too narrow.
    pub by_series: bool,
}

/// For each curve the number of its series. A curve of no series is one by itself.
pub(super) fn series_numbers(curves: &[&Curve]) -> Vec<usize> {
    let mut firsts = HashMap::new();
    let number = |(position, curve): (usize, &&'_ Curve)| match curve.identity().series() {
        Some(series) => {
            *firsts.entry((curve.identity().maker().map(str::to_owned), series.to_owned())).or_insert(position)
        }
        None => position,
    };
    curves.iter().enumerate().map(number).collect()
}

/// `None` for PCHIP itself, or if it was not among the methods.
pub(super) fn from_pchip(method: &str, valves: &[Vec<ValveScore>], series: &[usize]) -> Option<PairedDifference> {
    let pchip = Some(ModelKind::Pchip.name()).filter(|&pchip| pchip != method)?;
    let left_out = |scores: &[ValveScore], name: &str| scores.iter().find(|score| score.name == name)?.loo;
    let difference = |scores: &[ValveScore]| Some(left_out(scores, method)? - left_out(scores, pchip)?);
    let mut groups = vec![Vec::new(); series.len()];
    valves.iter().zip(series).for_each(|(scores, &series)| groups[series].extend(difference(scores)));
    let differences = groups.concat();
    let has_enough_series = groups.iter().filter(|group| !group.is_empty()).count() >= FEWEST_SERIES;
    let by_series = has_enough_series && groups.iter().any(|group| group.len() > 1);
    if !by_series {
        groups = differences.iter().map(|&difference| vec![difference]).collect();
    }
    let (low, high) = median_interval(&groups, LEVEL).unzip();
    Some(PairedDifference { valves: differences.len(), median: quantile(&differences, 0.5)?, low, high, by_series })
}
