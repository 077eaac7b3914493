//! Whole kinds of table that a fit can get wrong: closed rows, rounding, other units, and wrong figures.

use fastrand::Rng;
use valvefit_characterization::{Curve, FitOptions, Short, Terms, Valve};

use crate::support::{assert_formula_holds, codes, curve, excluded, fit, law, table};

const OPENINGS: [f64; 10] = [10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 100.0];

/// A smooth rising table of ten points, rounded to so many digits.
fn smooth_values(rng: &mut Rng, digits: usize) -> Vec<f64> {
    let (kvs, bend, power) = (10_f64.powf(3.0 * rng.f64()), 0.3 + 1.2 * rng.f64(), 1.0 + rng.f64());
    let phi = [
        |h: f64, bend: f64, _| (20.0 * (1.0 + bend)).powf(h - 1.0),
        |h: f64, bend: f64, power| (bend * h.powf(power)).tanh(),
    ];
    let phi = phi[rng.usize(..phi.len())];
    OPENINGS.map(|opening| Short(kvs * phi(opening / 100.0, bend, power)).rounded(digits)).to_vec()
}

/// The largest relative difference of two models from 10 to 100 %, once the second is divided by `factor`.
fn difference(one: &Valve, other: &Valve, factor: f64) -> f64 {
    let at = |valve: &Valve, step: u32| valve.model().value(f64::from(step)).unwrap();
    (10..=100).map(|step| (at(other, step) / factor / at(one, step) - 1.0).abs()).fold(0.0, f64::max)
}

fn closed(values: &[f64]) -> Curve {
    curve(&[&[0.0], &OPENINGS[..]].concat(), &[&[0.0], values].concat())
}

#[test]
fn a_closed_row_does_not_bend_the_open_part() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..60 {
        let values = smooth_values(rng, 3);
        let (without, with) = (fit(table(&values)), fit(closed(&values)));
        assert!(difference(&without, &with, 1.0) < 0.02 && with.warnings().is_empty(), "{values:?}");
        assert!(with.model().value(0.0) == Ok(0.0) && with.model().coefficient_count() <= 11);
        assert_formula_holds(&with);
    }
}

#[test]
fn a_law_through_the_closed_row_needs_no_knee() {
    assert_eq!(fit(closed(&OPENINGS.map(|opening| 0.16 * opening))).formula(), Some("0.16*x"));
}

#[test]
fn a_table_that_falls_to_closed_is_the_mirror_of_one_that_rises() {
    let values = [0.0, 4.37, 9.56, 20.9, 45.7, 100.0];
    let openings = [0.0, 20.0, 40.0, 60.0, 80.0, 100.0];
    let (rising, falling) = (fit(curve(&openings, &values)), fit(curve(&openings.map(|x| 100.0 - x), &values)));
    for (opening, value) in rising.model().sample(41) {
        assert!((falling.model().value(100.0 - opening).unwrap() - value).abs() < 1e-9);
    }
    assert_formula_holds(&falling);
}

#[test]
fn a_change_of_unit_changes_nothing() {
    let rng = &mut Rng::with_seed(2);
    for trial in 0..60 {
        let values = smooth_values(rng, 2 + trial % 2);
        let factor = [1.156, 0.865, 1.0 / 3.6, 1000.0, 1.0 / 1.156][trial % 5];
        let converted: Vec<f64> = values.iter().map(|value| factor * value).collect();
        let (own, other) = (fit(closed(&values)), fit(closed(&converted)));
        assert!(difference(&own, &other, factor) < 1e-6 && codes(&own) == codes(&other), "{values:?} × {factor}");
    }
}

#[test]
fn a_rounded_table_takes_no_more_terms_than_points_and_rounds_to_its_figures() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..60 {
        let valve = fit(table(&smooth_values(rng, 2)));
        let is_rounded = codes(&valve).contains(&"within-rounding");
        for point in valve.points() {
            let fitted = point.fitted.unwrap();
            let half_a_step = 0.05 * 10_f64.powf(point.value.log10().floor());
            let rounds = is_rounded && (fitted - point.value).abs() <= half_a_step;
            assert!((fitted / point.value - 1.0).abs() <= 0.02 || rounds, "{:?}", valve.curve());
        }
        assert!(valve.model().coefficient_count() <= 10 && valve.model().is_sound(), "{:?}", valve.curve());
        assert_formula_holds(&valve);
    }
}

#[test]
fn four_points_take_at_most_four_terms() {
    for values in [[0.6, 2.9, 7.4, 10.0], [1.2, 3.1, 8.6, 25.0], [9.1, 19.0, 23.9, 25.0]] {
        let valve = fit(table(&values));
        assert!(valve.model().coefficient_count() <= 4 && valve.warnings().is_empty(), "{values:?}");
    }
}

#[test]
fn a_last_value_that_is_far_too_large_is_named() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..40 {
        let mut values = smooth_values(rng, 3);
        values[9] *= 1.6;
        let reversed: Vec<f64> = values.iter().rev().copied().collect();
        for valve in [fit(table(&values)), fit(table(&reversed))] {
            assert!(valve.warnings().iter().any(|own| own.message().contains("sizes the valve")), "{values:?}");
        }
    }
}

#[test]
fn two_swapped_figures_are_named_together() {
    let straight = OPENINGS.map(|opening| 3.0 + 0.9 * opening);
    for first in 0..9 {
        let mut values = straight;
        values.swap(first, first + 1);
        let valve = fit(table(&values));
        assert_eq!(excluded(&valve), values[first..first + 2], "{values:?}");
        assert!(valve.warnings()[0].message().contains("look swapped") && valve.model().is_sound());
        let kept = table(&values).fit(&FitOptions::new().keep_outliers(true)).unwrap();
        assert!(excluded(&kept).is_empty() && kept.warnings()[0].message().ends_with("both are kept"));
    }
}

#[test]
fn a_valve_that_dips_as_it_opens_fully_has_no_swapped_figures() {
    let valve = fit(table(&[12.0, 45.0, 110.0, 210.0, 350.0, 540.0, 770.0, 960.0, 1060.0, 1000.0]));
    assert!(excluded(&valve).is_empty());
}

#[test]
fn wrong_figures_at_the_open_end_of_a_short_uneven_table_are_named() {
    let openings = [5.0, 10.0, 20.0, 30.0, 50.0, 75.0, 100.0];
    for (values, words) in [
        ([4.35, 7.43, 13.6, 19.8, 32.1, 63.0, 47.6], "look swapped"),
        ([4.35, 7.43, 13.6, 19.8, 32.1, 47.6, 94.5], "sizes the valve"),
        ([2.09, 2.95, 7.17, 14.5, 32.9, 51.7, 126.0], "sizes the valve"),
        ([5.0, 11.0, 25.0, 39.0, 54.5, 63.0, 59.3], "sizes the valve"),
    ] {
        let valve = fit(curve(&openings, &values));
        assert!(valve.warnings().iter().any(|own| own.message().contains(words)), "{values:?}");
    }
}

#[test]
fn a_law_to_two_digits_is_that_law_through_the_makers_kvs() {
    let two_digits =
        |count, phi: fn(f64) -> f64| law(count, phi).iter().map(|&value| Short(value).rounded(2)).collect::<Vec<_>>();
    for values in [two_digits(20, |h| 0.0008 + 0.0392 * h), two_digits(10, |h| 50_f64.powf(h - 1.0))] {
        let valve = fit(table(&values));
        assert_eq!((valve.model().coefficient_count(), valve.characteristic().kvs()), (2, values[values.len() - 1]));
    }
    let rounded = fit(closed(&[3.0, 5.4, 7.8, 10.0, 13.0, 15.0, 18.0, 20.0, 23.0, 25.0]));
    assert!(!codes(&rounded).contains(&"assumed-readings") && rounded.characteristic().kvs() == 25.0);
}

#[test]
fn a_short_formula_makes_no_step_of_a_closed_row() {
    let options = FitOptions::new().terms(Terms::Fewest);
    let valve = closed(&law(10, |h| 50_f64.powf(h - 1.0))).fit(&options).unwrap();
    assert!(valve.model().openings_for(1.0)[0] > 1e-3 && valve.warnings().is_empty());
}
