//! How well one valve can take the place of another.

use rayon::prelude::*;
use serde::Serialize;

use crate::number::extremes;
use crate::{Curve, FitOptions, Valve, fit_all};

/// Curves are compared at so many even steps of the working travel.
const STEPS: usize = 16;
/// The ratio of one nominal size to the next. A valve of unknown size counts as one size off.
const SIZE_STEP: f64 = 1.25;
/// The default model has the last value that it keeps as its Kvs, but for rounding and smoothing. This
/// factor is far beyond both.
const KVS_LEEWAY: f64 = 1.5;
/// So many of the likeliest tables are fitted first, to learn how near a replacement has to be.
const FIRST_FITTED: usize = 256;

/// A valve beside the one that it is to replace.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Likeness {
    /// How far its Kvs is above the other's, in percent.
    pub kvs_percent: f64,
    /// The largest difference of their Kv at the same share of travel, in percent of the other's, over the working travel.
    pub worst_percent: f64,
    /// The share of the other's Kv values over the working travel that its own table reaches, from 0 to 1.
    pub reach: f64,
    /// What it is ranked by. It is zero for the same valve.
    pub distance: f64,
}

/// The setting of a replacement that gives the Kv of a setting of the old valve.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EqualSetting {
    /// Of the old valve, in its own unit.
    pub old_opening: f64,
    /// In m³/h at 1 bar.
    pub kv: f64,
    /// Of the replacement, in its own unit; `None` if its table has no such Kv.
    pub opening: Option<f64>,
}

/// Kv at a share of the travel; `None` outside the table.
fn kv_at(valve: &Valve, share: f64) -> Option<f64> {
    let (start, end) = valve.curve.travel();
    Some(valve.curve.coefficient_unit.in_kv()? * valve.model.value(start + share * (end - start)).ok()?)
}

/// The logarithm of the ratio of two bores' areas.
fn size_distance(old: &Curve, new: &Curve) -> f64 {
    let size_ratio = match (old.identity().dn(), new.identity().dn()) {
        (Some(old), Some(new)) => new / old,
        (Some(_), None) => SIZE_STEP,
        (None, _) => 1.0,
    };
    2.0 * size_ratio.ln().abs()
}

/// The least that the logarithm of a table's Kvs over `old_kvs` is off zero, if the table rises and covers `travel`.
/// Any other has to be fitted to tell what it is like.
fn kvs_distance(curve: &Curve, old_kvs: f64, travel: (f64, f64)) -> Option<f64> {
    let ((start, end), (first, last)) = (curve.travel(), curve.range());
    let covers_the_travel = first <= start + travel.0 * (end - start) && last >= start + travel.1 * (end - start);
    let (values, scale) = (&curve.values, curve.coefficient_unit.in_kv()? / old_kvs);
    let rises = curve.openings.is_sorted_by(|a, b| a < b) && values.first() < values.last();
    // A table that dips may lose its last points as typing errors.
    let earliest_end = if values.is_sorted() { values.len() - 1 } else { values.len() / 2 };
    let (least, _) = extremes(values[earliest_end..].iter().copied());
    let (_, greatest) = extremes(values.iter().copied());
    (covers_the_travel && rises).then(|| (scale * least).ln().max(-(scale * greatest).ln()).max(0.0))
}

/// For each table, whether it can be among the `count` nearest replacements of `old`, and so has to be fitted.
///
/// Size and Kvs are two parts of the [`likeness`] that a table tells by itself, so they bound its distance from below.
pub fn possible_replacements(
    old: &Valve,
    curves: &[Curve],
    options: &FitOptions,
    travel: (f64, f64),
    count: usize,
) -> Vec<bool> {
    let old_kvs = old.curve.coefficient_unit.in_kv().unwrap_or(1.0) * old.characteristic.kvs();
    let distances = |curve: &Curve| Some((size_distance(&old.curve, curve), kvs_distance(curve, old_kvs, travel)?));
    let distances: Vec<Option<(f64, f64)>> = curves.par_iter().map(distances).collect();
    let mut likeliest: Vec<(f64, &Curve)> = distances
        .iter()
        .zip(curves)
        .filter_map(|(parts, curve)| parts.map(|(size, kvs)| (size + kvs, curve)))
        .collect();
    likeliest.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    let first = likeliest.iter().take(FIRST_FITTED.max(count.saturating_add(1))).map(|entry| entry.1.clone());
    let fitted = fit_all(first.collect(), options, |_| {});
    let mut found: Vec<f64> =
        fitted.iter().flatten().filter_map(|new| Some(likeness(old, new, travel)?.distance)).collect();
    found.sort_by(f64::total_cmp);
    // The old valve may be among them itself, so one more is counted.
    let enough = found.get(count).copied().unwrap_or(f64::INFINITY);
    let leeway = if *options == FitOptions::new() { KVS_LEEWAY.ln() } else { f64::INFINITY };
    distances
        .into_iter()
        .map(|parts| parts.is_none_or(|(size, kvs)| size + (kvs - leeway).max(0.0) <= enough))
        .collect()
}

/// `None` unless both valves say Kv or Cv, rise, and have figures at some of the same `travel`, which is a range of shares.
///
/// The distance is the sum of the logarithms of three ratios: of their bores' areas, of their Kvs, and of their Kv where
/// that is furthest from 1. A replacement that misses Kv values of the old valve is further off by the share that it misses.
pub fn likeness(old: &Valve, new: &Valve, travel: (f64, f64)) -> Option<Likeness> {
    let kvs = |valve: &Valve| {
        Some(valve.curve.coefficient_unit.in_kv()? * valve.characteristic.kvs()).filter(|_| !valve.is_falling())
    };
    let (kvs_ratio, scale) = (kvs(new)? / kvs(old)?, new.curve.coefficient_unit.in_kv()?);
    let shares = (0..=STEPS).map(|step| travel.0 + (travel.1 - travel.0) * step as f64 / STEPS as f64);
    let wanted: Vec<(f64, f64)> =
        shares.filter_map(|share| Some((share, kv_at(old, share).filter(|&kv| kv > 0.0)?))).collect();
    let ratios = || wanted.iter().filter_map(|&(share, kv)| Some(kv_at(new, share)? / kv));
    let worst = ratios().map(|ratio| (ratio - 1.0).abs()).reduce(f64::max)?;
    let furthest = ratios().map(|ratio| ratio.max(f64::MIN_POSITIVE.sqrt()).ln().abs()).fold(0.0, f64::max);
    let (least, greatest) = new.model.extremes();
    let is_reached =
        |point: &&(f64, f64)| (least * (1.0 - 1e-9)..=greatest * (1.0 + 1e-9)).contains(&(point.1 / scale));
    let reach = wanted.iter().filter(is_reached).count() as f64 / wanted.len() as f64;
    let distance = size_distance(&old.curve, &new.curve) + kvs_ratio.ln().abs() + furthest + (1.0 - reach);
    Some(Likeness { kvs_percent: 100.0 * (kvs_ratio - 1.0), worst_percent: 100.0 * worst, reach, distance })
}

/// For each of the old valve's openings that is inside its table, the setting of the new one that has the same Kv.
pub fn equal_settings(old: &Valve, new: &Valve, openings: &[f64]) -> Vec<EqualSetting> {
    let setting = |&old_opening: &f64| {
        let kv = old.curve.coefficient_unit.in_kv()? * old.tabled_value(old_opening).ok()?;
        let (value, (least, greatest)) = (kv / new.curve.coefficient_unit.in_kv()?, new.model.extremes());
        let end = [least, greatest].into_iter().find(|end| (end - value).abs() <= 1e-9 * value);
        Some(EqualSetting { old_opening, kv, opening: new.model.openings_for(end.unwrap_or(value)).first().copied() })
    };
    openings.iter().filter_map(setting).collect()
}
