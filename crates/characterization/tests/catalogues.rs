//! A catalogue has no difference from itself in any guise, and every planted change is found.

use fastrand::Rng;
use valvefit_base::{Identity, NominalSize, SizeUnit};
use valvefit_characterization::{
    CoefficientUnit, Curve, Difference, FitOptions, OpeningUnit, Short, Valve, changed_figures, likeness,
    merge_duplicates, name_conflicts, possible_replacements, references,
};

const TOLERANCE: f64 = 1e-4;
const SIZES: [f64; 6] = [25.0, 32.0, 40.0, 50.0, 65.0, 80.0];

fn of_law(identity: Identity, openings: &[f64], kv: impl Fn(f64) -> f64) -> Curve {
    let values = openings.iter().map(|opening| Short(kv(opening / 100.0)).rounded(3)).collect();
    let curve = Curve::new("", openings.to_vec(), values).unwrap();
    curve.with_identity(identity).with_units(OpeningUnit::Percent, CoefficientUnit::Kv)
}

fn steps(step: u32) -> Vec<f64> {
    (1..=100 / step).map(|count| f64::from(count * step)).collect()
}

/// Two makers with three series each. Every name and every series' name occurs several times.
fn catalogue(rng: &mut Rng) -> Vec<Curve> {
    let mut curves = Vec::new();
    for (maker, series) in
        ["North", "South"].into_iter().flat_map(|maker| ["A", "B", "C"].map(|series| (maker, series)))
    {
        for dn in SIZES {
            let identity = Identity::new(format!("DN{dn}")).with_series(Some(maker), Some(series));
            let (kvs, power) = (dn * dn * (0.01 + 0.02 * rng.f64()), 1.0 + rng.f64());
            curves.push(of_law(
                identity.with_size(NominalSize::new(dn, SizeUnit::Millimetres).ok()),
                &steps(10),
                |h| kvs * h.powf(power),
            ));
        }
    }
    curves
}

fn with_values(curve: &Curve, unit: CoefficientUnit, value: impl Fn(usize, f64) -> f64) -> Curve {
    let values = curve.values().iter().enumerate().map(|(place, &own)| value(place, own)).collect();
    let other = Curve::new("", curve.openings().to_vec(), values).unwrap();
    other.with_identity(curve.identity().clone()).with_units(curve.opening_unit(), unit)
}

/// In another order, and in Kv, in Cv in full, in Cv as a maker prints it, or saved and loaded.
fn disguised(curves: &[Curve], rng: &mut Rng) -> Vec<Curve> {
    let mut disguise = |curve: &Curve| match rng.u8(..4) {
        0 => curve.clone(),
        1 => with_values(curve, CoefficientUnit::Cv, |_, kv| 1.156 * kv),
        2 => with_values(curve, CoefficientUnit::Cv, |_, kv| Short(1.16 * kv).rounded(3)),
        _ => {
            let saved = serde_json::to_string(&curve.clone().fit(&FitOptions::new()).unwrap()).unwrap();
            serde_json::from_str::<Valve>(&saved).unwrap().into_curve()
        }
    };
    let mut others: Vec<Curve> = curves.iter().map(&mut disguise).collect();
    rng.shuffle(&mut others);
    others
}

#[test]
fn a_catalogue_is_itself_reordered_converted_and_saved() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..10 {
        let old = catalogue(rng);
        let new = disguised(&old, rng);
        for difference in
            [(&old, &old), (&old, &new), (&new, &old)].map(|(old, new)| Difference::between(old, new, TOLERANCE))
        {
            assert!(difference.is_none() && difference.unchanged == old.len(), "{difference:?}");
        }
    }
}

#[test]
fn every_planted_change_is_found_and_nothing_else() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..40 {
        let mut old = catalogue(rng);
        rng.shuffle(&mut old);
        let (place, factor) = (rng.usize(..10), [0.5, 0.96, 1.04, 10.0][rng.usize(..4)]);
        let mut new = old.clone();
        new[0] = with_values(&old[0], CoefficientUnit::Kv, |own, value| {
            if own == place { Short(factor * value).rounded(3) } else { value }
        });
        new[1] = old[1].clone().with_name("Renamed");
        let (removed, added) = (new.remove(2), old.remove(3));
        let difference = Difference::between(&old, &disguised(&new, rng), TOLERANCE);
        let identities = |curves: &[Curve]| curves.iter().map(|curve| curve.identity().clone()).collect::<Vec<_>>();
        assert_eq!(
            [identities(&difference.added), identities(&difference.removed)],
            [identities(&[added]), identities(&[removed])]
        );
        let (renamed, changed): (Vec<_>, Vec<_>) = (difference.renamed().collect(), difference.changed().collect());
        assert!(
            matches!(renamed[..], [only] if only.old == old[1]) && matches!(changed[..], [only] if only.old == old[0])
        );
        let [point] = changed[0].changes.points[..] else { panic!("{changed:?}") };
        assert!(
            point.opening == old[0].openings()[place]
                && (1.0 + point.change_percent.unwrap() / 100.0) / factor - 1.0 < 0.015
        );
    }
}

#[test]
fn other_steps_of_one_law_are_no_change_but_a_wrong_figure_among_them_is() {
    let law = |h: f64| 40.0 * 30_f64.powf(h - 1.0);
    let at = |step| of_law(Identity::new("V"), &steps(step), law);
    for (old, new) in [(10, 5), (5, 10), (10, 25), (25, 10), (20, 25)] {
        let changes = changed_figures(&at(old), &at(new), TOLERANCE);
        assert!(changes.points.is_empty() && changes.steps_differ, "{old} to {new}: {changes:?}");
    }
    let wrong = with_values(&at(25), CoefficientUnit::Kv, |place, value| if place == 2 { 1.1 * value } else { value });
    let [point] = changed_figures(&at(10), &wrong, TOLERANCE).points[..] else { panic!() };
    assert!(point.opening == 75.0 && point.interpolated && (point.change_percent.unwrap() - 10.0).abs() < 0.5);
    let [point] = changed_figures(&at(10), &of_law(Identity::new("V"), &steps(10)[..9], law), TOLERANCE).points[..]
    else {
        panic!()
    };
    assert_eq!((point.opening, point.old, point.new), (100.0, Some(40.0), None));
    assert_eq!(changed_figures(&at(10), &of_law(Identity::new("V"), &steps(10)[4..], law), TOLERANCE).points.len(), 4);
}

#[test]
fn a_renamed_series_takes_its_changed_sizes_with_it() {
    let old = catalogue(&mut Rng::with_seed(3));
    let mut new = old.clone();
    new[..6].iter_mut().for_each(|curve| curve.change_identity(|own| own.with_series(Some("North"), Some("A plus"))));
    new[2] = with_values(&new[2], CoefficientUnit::Kv, |_, value| 1.1 * value);
    let difference = Difference::between(&old, &new, TOLERANCE);
    assert_eq!((difference.added.len(), difference.renamed().count(), difference.changed().count()), (0, 6, 1));
}

#[test]
fn duplicates_are_kept_once_in_any_unit_and_conflicts_are_named() {
    let rng = &mut Rng::with_seed(4);
    let first = catalogue(rng);
    let from =
        |curves: Vec<Curve>, source: &'static str| curves.into_iter().map(move |curve| curve.with_source(source));
    let other =
        with_values(&first[7], CoefficientUnit::Kv, |place, value| if place == 4 { 1.02 * value } else { value });
    let mut all: Vec<Curve> =
        from(first.clone(), "a").chain(from(disguised(&first, rng), "b")).chain(from(vec![other], "c")).collect();
    merge_duplicates(&mut all);
    name_conflicts(&mut all);
    assert!(all.len() == first.len() + 1 && all[..first.len()].iter().all(|curve| curve.sources().eq(["a", "b"])));
    let in_conflict: Vec<usize> = (0..all.len()).filter(|&place| !all[place].warnings().is_empty()).collect();
    assert_eq!(in_conflict, [7, first.len()]);
}

#[test]
fn each_valve_is_checked_against_its_own_table_though_names_collide() {
    let tables = catalogue(&mut Rng::with_seed(5));
    let tables: Vec<&Curve> = tables.iter().collect();
    assert_eq!(references(&tables, &[tables[20], tables[2], tables[20]]), [Some(20), Some(2), Some(20)]);
    assert_eq!(references(&tables[1..], &tables[..1]), [None]);
}

#[test]
fn no_replacement_is_lost_by_fitting_only_the_possible_ones() {
    const TRAVEL: (f64, f64) = (0.2, 0.9);
    let mut rng = Rng::with_seed(24);
    let mut curves: Vec<Curve> = (0..30).flat_map(|_| catalogue(&mut rng)).collect();
    for curve in curves.iter_mut().step_by(7) {
        let (place, factor) = (rng.usize(7..10), [0.1, 0.7, 1.4, 10.0][rng.usize(..4)]);
        *curve = with_values(curve, CoefficientUnit::Cv, |own, kv| if own == place { factor * kv } else { kv });
    }
    for options in [FitOptions::new(), FitOptions::new().degree(Some(1))] {
        let valves: Vec<Valve> = curves.iter().map(|curve| curve.clone().fit(&options).unwrap()).collect();
        for old in valves.iter().step_by(97) {
            let is_possible = possible_replacements(old, &curves, &options, TRAVEL, 10);
            let mut ranked: Vec<(f64, bool)> = valves
                .iter()
                .zip(&is_possible)
                .map(|(new, &kept)| (likeness(old, new, TRAVEL).unwrap().distance, kept))
                .collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            assert!(ranked[..=10].iter().all(|entry| entry.1));
            assert!(2 * is_possible.iter().filter(|&&kept| kept).count() < curves.len());
        }
    }
}
