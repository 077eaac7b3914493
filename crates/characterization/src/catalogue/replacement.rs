//! How well one valve can take the place of another.

use serde::Serialize;

use crate::Valve;

/// Curves are compared at so many even steps of the working travel.
const STEPS: usize = 16;
/// The ratio of one nominal size to the next. A valve of unknown size counts as one size off.
const SIZE_STEP: f64 = 1.25;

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
    let size_ratio = match (old.identity().dn(), new.identity().dn()) {
        (Some(old), Some(new)) => new / old,
        (Some(_), None) => SIZE_STEP,
        (None, _) => 1.0,
    };
    let distance = 2.0 * size_ratio.ln().abs() + kvs_ratio.ln().abs() + furthest + (1.0 - reach);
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
