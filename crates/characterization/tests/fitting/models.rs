//! Model choice, typos, classes and printed formulas.

use fastrand::Rng;
use valvefit_characterization::{Class, Curve, Error, Factor, FitOptions, ModelKind, Trend, Valve, Weights, fit_all};

use crate::support::{assert_formula_holds, codes, curve, excluded, fit, law, normal, table};

#[test]
fn the_ideal_laws_get_their_class_and_the_simplest_model() {
    let linear = fit(table(&law(10, |h| 0.4 * h)));
    assert_eq!((linear.characteristic().class(), linear.formula()), (Class::Linear, Some("0.4*x")));

    let equal = fit(table(&law(10, |h| 50_f64.powf(h - 1.0))));
    assert_eq!((equal.model().kind(), equal.model().degree()), (ModelKind::LogPolynomial, Some(1)));
    assert_eq!(equal.characteristic().class(), Class::EqualPercentage);
    assert!(
        (equal.characteristic().rangeability() - 50.0).abs() < 1e-9
            && (equal.characteristic().kvs() - 100.0).abs() < 1e-9
    );
    assert!(equal.characteristic().distance(Class::EqualPercentage).unwrap() < 1e-12);

    for count in [4, 10, 30] {
        assert_eq!(fit(table(&law(count, f64::sqrt))).characteristic().class(), Class::QuickOpening);
        assert_eq!(fit(table(&law(count, |h| 0.3 + 0.7 * h))).characteristic().class(), Class::Linear);
    }
    assert!(fit(table(&law(10, |h| h.powf(1.35)))).characteristic().is_marginal());
    assert!(!linear.characteristic().is_marginal());
}

#[test]
fn the_ideal_models_recover_their_parameters() {
    for (kind, key, parameter, values) in [
        (ModelKind::Linear, "leakage", 0.03, law(10, |h| 0.03 + 0.97 * h)),
        (ModelKind::EqualPercentage, "rangeability", 30.0, law(10, |h| 30_f64.powf(h - 1.0))),
        (ModelKind::QuickOpening, "exponent", 0.5, law(10, f64::sqrt)),
    ] {
        let valve = table(&values).fit(&FitOptions::new().model(kind)).unwrap();
        let found = serde_json::to_value(&valve).unwrap()["model"]["parameters"][key].as_f64().unwrap();
        assert!((found / parameter - 1.0).abs() < 1e-6 && valve.accuracy().worst_point() < 1e-6, "{kind}: {found}");
        assert_formula_holds(&valve);
    }
}

#[test]
fn a_typo_is_named_and_does_not_bend_the_curve() {
    let values = [0.039, 0.46, 0.056, 0.072, 0.094, 0.124, 0.162, 0.212, 0.278, 0.354];
    let valve = fit(table(&values));
    assert_eq!((excluded(&valve), codes(&valve)), (vec![0.46], vec!["excluded-point"]));
    assert!(valve.warnings()[0].message().contains("0.46 at 20 %"));
    assert!((valve.model().value(20.0).unwrap() / 0.046 - 1.0).abs() < 0.03);
    let kept = table(&values).fit(&FitOptions::new().keep_outliers(true)).unwrap();
    assert!(excluded(&kept).is_empty() && codes(&kept).contains(&"suspect-point"));
}

#[test]
fn a_slipped_decimal_point_is_found_wherever_it_breaks_the_order() {
    for clean in
        [law(10, |h| h), law(10, |h| 40_f64.powf(h - 1.0)), law(8, f64::sqrt), law(5, |h| h * h + 0.1), law(40, |h| h)]
    {
        for (position, factor) in (0..clean.len()).flat_map(|position| [(position, 10.0), (position, 0.1)]) {
            let mut values = clean.clone();
            values[position] *= factor;
            let expected = if values.is_sorted() { vec![] } else { vec![values[position]] };
            assert_eq!(excluded(&fit(table(&values))), expected, "{values:?}");
        }
    }
}

#[test]
fn falling_and_turning_tables() {
    let falling = fit(table(&law(10, |h| 50_f64.powf(-h))));
    assert_eq!((falling.characteristic().trend(), codes(&falling)), (Trend::Falling, vec!["falling"]));
    assert!(falling.accuracy().worst_point() < 1e-9);
    for values in
        [law(10, |h| 0.4 + 2.0 * (h - 0.5).powi(2)), vec![90.0, 85.0, 78.0, 70.0, 35.0, 68.0, 80.0, 95.0, 110.0]]
    {
        let turning = fit(table(&values));
        assert_eq!((turning.characteristic().class(), codes(&turning)[0]), (Class::Other, "not-monotone"));
        assert!(excluded(&turning).is_empty());
    }
}

#[test]
fn a_dead_band_and_a_plateau_stay_non_negative() {
    let values = [0.0, 1.3, 5.0, 14.0, 26.0, 40.0, 52.0, 59.0, 60.0];
    let valve = fit(table(&values));
    assert!(valve.model().is_sound() && valve.model().extremes() == (0.0, 60.0));
    assert_formula_holds(&valve);
    let logarithmic = table(&values).fit(&FitOptions::new().model(ModelKind::LogPolynomial)).unwrap();
    assert_eq!((excluded(&logarithmic), codes(&logarithmic)[0]), (vec![0.0], "excluded-zero"));
}

#[test]
fn a_free_fit_that_falls_is_warned_of() {
    let options = FitOptions::new().degree(2).weights(Weights::Equal).monotone(false);
    let valve = curve(&[0.0, 25.0, 50.0, 75.0, 100.0], &[0.0, 70.0, 90.0, 97.0, 100.0]).fit(&options).unwrap();
    assert!(valve.warnings().iter().any(|warning| warning.message().contains("falls from 77.02 %")));
}

#[test]
fn noise_is_not_chased_and_not_taken_for_typos() {
    let rng = &mut Rng::with_seed(1);
    let truth = |x: f64| 100.0 * 30_f64.powf(x / 100.0 - 1.0);
    let (mut dropped, mut bent) = (0, 0);
    for (openings, repeats) in [(10, 5), (21, 1), (50, 1), (400, 1)].repeat(25) {
        let x: Vec<f64> =
            (0..openings * repeats).map(|i| 100.0 * f64::from(1 + i % openings) / f64::from(openings)).collect();
        let y: Vec<f64> = x.iter().map(|&x| truth(x) * (1.0 + 0.03 * normal(rng))).collect();
        let valve = fit(curve(&x, &y));
        assert_eq!(valve.characteristic().class(), Class::EqualPercentage);
        dropped += valve.excluded_count();
        bent += usize::from(valve.model().sample(50).iter().any(|&(x, value)| (value / truth(x) - 1.0).abs() > 0.04));
    }
    assert!(dropped == 0 && bent <= 8, "{dropped} points dropped, {bent} curves bent");
}

#[test]
fn a_short_table_that_scatters_about_a_law_mostly_keeps_a_low_degree() {
    let rng = &mut Rng::with_seed(3);
    let degree =
        |_| fit(table(&law(10, |h| 30_f64.powf(h - 1.0) * (1.0 + 0.03 * normal(rng))))).model().degree().unwrap();
    assert!((0..100).map(degree).filter(|&degree| degree <= 3).count() >= 70);
}

#[test]
fn uncertainties_say_how_close_the_fit_must_come() {
    let values = law(5, |h| h + 0.15 * h * h);
    let degree = |share: f64| {
        fit(table(&values).with_uncertainties(values.iter().map(|y| share * y).collect()).unwrap()).model().degree()
    };
    assert_eq!((degree(0.1), degree(0.001)), (Some(1), Some(2)));
}

#[test]
fn printed_formulas_reproduce_the_model_at_any_degree() {
    let quartic = FitOptions::new().model(ModelKind::Polynomial).degree(4);
    assert_formula_holds(&table(&[4.4, 9.6, 20.9, 45.7, 100.0]).fit(&quartic).unwrap());
    let rounded: Vec<f64> = law(41, |h| 50_f64.powf(h - 1.0)).iter().map(|y| (y * 10.0).round() / 10.0).collect();
    for degree in 1..=20 {
        for options in
            [quartic, quartic.monotone(false), quartic.through_origin(true), quartic.model(ModelKind::LogPolynomial)]
        {
            let valve = table(&rounded).fit(&options.degree(degree)).unwrap();
            assert!(!codes(&valve).contains(&"formula-digits"));
            assert_formula_holds(&valve);
        }
    }
}

#[test]
fn random_tables_get_sound_formulas_and_survive_saving() {
    let rng = &mut Rng::with_seed(2);
    let random = |_| {
        let (mut total, scale) = (0.0, 10_f64.powi(rng.i32(-4..4)));
        let mut values = law(rng.u32(2..25), |_| {
            total += scale * (rng.f64() - 0.2).max(0.0).powi(2);
            total
        });
        *values.last_mut().unwrap() += scale;
        if rng.u8(..5) == 0 {
            values.reverse();
        }
        table(&values).with_factor(Factor::Fl, vec![(10.0, 0.9), (100.0, 0.8)])
    };
    let curves: Vec<Curve> = (0..400).map(random).collect();
    for (valve, curve) in fit_all(curves.clone(), &FitOptions::new(), |_| {}).into_iter().zip(curves) {
        let valve = valve.unwrap();
        assert!(valve.model().is_sound() && valve.excluded_count() == 0);
        assert_formula_holds(&valve);
        assert_eq!(valve, fit(curve.clone()));
        let kind = ModelKind::NAMES[rng.usize(..6)].parse::<ModelKind>().unwrap();
        for valve in [Ok(valve), curve.fit(&FitOptions::new().model(kind))].into_iter().flatten() {
            assert_eq!(serde_json::from_str::<Valve>(&serde_json::to_string(&valve).unwrap()).unwrap(), valve);
        }
    }
}

#[test]
fn unusable_tables_and_openings_are_refused() {
    assert!(matches!(Curve::new("V", vec![1.0, 2.0], vec![1.0, -2.0]), Err(Error::BadPoint { index: 1, .. })));
    assert!(matches!(Curve::new("V", vec![1.0, 1.0], vec![1.0, 2.0]), Err(Error::TooFewOpenings { found: 1, .. })));
    assert!(matches!(table(&[1.0, 2.0]).fit(&FitOptions::new().degree(4)), Err(Error::Fitting(_))));
    assert!(matches!(
        fit(table(&[1.0, 2.0])).model().value(110.0),
        Err(Error::OutsideTable { low: 50.0, high: 100.0, .. })
    ));
}
