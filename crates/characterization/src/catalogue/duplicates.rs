//! One valve that stands in several tables.

use rayon::prelude::*;
use valvefit_base::{Value, say};

use super::figures::{FigureChanges, changed_figures};
use super::pairing::{Series, name, series, size};
use crate::Curve;

/// A valve is held against at most so many different tables of its name, so that the work stays linear.
const MOST_RIVALS: usize = 16;

/// The positions of the curves that share a key, where several do.
fn sharing<K: Ord + Send>(curves: &[Curve], key: impl Fn(&Curve) -> Option<K> + Sync) -> Vec<Vec<usize>> {
    let mut keys: Vec<(K, usize)> =
        curves.par_iter().enumerate().filter_map(|(position, curve)| Some((key(curve)?, position))).collect();
    keys.par_sort_unstable();
    let positions = |group: &[(K, usize)]| group.iter().map(|own| own.1).collect();
    keys.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1).map(positions).collect()
}

fn identity(curve: &Curve) -> Option<(String, Option<u64>, Series)> {
    Some((name(curve), size(curve), series(curve)))
}

fn is_the_same_table(one: &Curve, other: &Curve) -> bool {
    let changes = changed_figures(one, other, 0.0);
    let open = |curve: &Curve, factor| curve.factor(factor, curve.range.1);
    let factors_agree =
        one.factors().all(|factor| open(other, factor).is_none_or(|theirs| Some(theirs) == open(one, factor)));
    changes == FigureChanges::default() && factors_agree
}

fn merge_by<K: Ord + Send>(
    curves: &mut Vec<Curve>,
    key: impl Fn(&Curve) -> Option<K> + Sync,
    may_be_one: fn(&Curve, &Curve) -> bool,
) {
    let mut is_merged = vec![false; curves.len()];
    for group in sharing(curves, key) {
        let mut kept: Vec<usize> = Vec::new();
        for later in group {
            let is_its_twin = |&first: &usize| {
                may_be_one(&curves[first], &curves[later]) && is_the_same_table(&curves[first], &curves[later])
            };
            let Some(first) = kept.iter().copied().take(MOST_RIVALS).find(is_its_twin) else {
                kept.push(later);
                continue;
            };
            let (before, after) = curves.split_at_mut(later);
            before[first].absorb(&after[0]);
            is_merged[later] = true;
        }
    }
    let mut is_merged = is_merged.into_iter();
    curves.retain(|_| is_merged.next() == Some(false));
}

/// Keeps the first of the tables that give one valve the same figures, in Kv or in Cv. It gets the sources of them all.
///
/// They have one maker, series, size and name. From different tables, the size of a series is one valve under any name.
pub fn merge_duplicates(curves: &mut Vec<Curve>) {
    merge_by(curves, identity, |_, _| true);
    let of_a_series = |curve: &Curve| Some((Some(series(curve)).filter(|own| own.1.is_some())?, size(curve)?));
    merge_by(curves, of_a_series, |one, other| {
        one.source() != other.source() || one.coefficient_unit != other.coefficient_unit
    });
}

/// Warns of each valve that another table gives other figures. All of them stay.
pub fn name_conflicts(curves: &mut [Curve]) {
    let by_name = sharing(curves, identity);
    for group in by_name {
        for &own in &group {
            let other = &curves[group[usize::from(own == group[0])]];
            let (source, curve) = (Value::from(other.source()), &curves[own]);
            let differing = changed_figures(other, curve, 0.0).points;
            let warning = match differing.iter().find_map(|point| Some((point.opening, point.new?, point.old?))) {
                Some((opening, value, theirs)) => {
                    say::valves_conflict(source, value, curve.opening_unit.at(opening), theirs)
                }
                None => say::valves_conflict_in_kind(source),
            };
            curves[own].warn(warning);
        }
    }
}
