//! Answers that are known from exact arithmetic or from another implementation (see expected.py).

use serde_json::Value;
use valvefit_fitting::{
    Band, Direction, Error, Kernel, Limits, Monotone, Options, Pchip, Pinned, Polynomial, Samples, Spline, fit,
    fit_batch, fit_powers,
};

fn expected(key: &str) -> Value {
    serde_json::from_str::<Value>(include_str!("expected.json")).unwrap()[key].take()
}

fn numbers(case: &Value, key: &str) -> Vec<f64> {
    serde_json::from_value(case[key].clone()).unwrap()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
    }
}

#[test]
fn degree_20_is_exact_on_even_geometric_and_clustered_openings() {
    for case in expected("degree_20").as_array().unwrap() {
        let (x, y, exact) = (numbers(case, "x"), numbers(case, "y"), numbers(case, "fitted"));
        assert_near(fit(Samples::new(&x, &y), &Options::degree(20)).unwrap().fitted(), &exact, 1e-13);

        // The f64 kernel has to notice the loss of orthogonality by itself.
        let squares: f64 = y.iter().zip(&exact).map(|(y, fitted)| (y - fitted).powi(2)).sum();
        let batch = fit_batch(&[Samples::new(&x, &y); 2], 20, &Kernel::new());
        assert_near(&[batch.sums_of_squares().next().unwrap().unwrap().sqrt()], &[squares.sqrt()], 1e-11);
    }
}

#[test]
fn weighted_statistics_match_exact_arithmetic() {
    let case = expected("statistics");
    let (x, y, weights) = (numbers(&case, "x"), numbers(&case, "y"), numbers(&case, "weights"));
    let fit = fit(Samples::new(&x, &y).weighted(&weights), &Options::degree(3)).unwrap();
    let errors = numbers(&case, "errors");
    assert_near(fit.coefficients(), &numbers(&case, "coefficients"), 1e-14);
    assert_near(&fit.standard_errors().unwrap(), &errors, 1e-13);
    assert_near(&[fit.covariance().unwrap()[1][1]], &[errors[1].powi(2)], 1e-13);
    assert_near(&fit.confidence_band(&x, 0.95).unwrap(), &numbers(&case, "band"), 1e-8);
}

#[test]
fn monotone_fits_are_the_constrained_optimum() {
    for case in expected("monotone").as_array().unwrap() {
        let (x, y) = (numbers(case, "x"), numbers(case, "y"));
        let options = Options::degree(case["degree"].as_u64().unwrap() as usize).monotone(true);
        assert_near(fit(Samples::new(&x, &y), &options).unwrap().fitted(), &numbers(case, "fitted"), 2e-3);
    }
}

#[test]
fn pchip_matches_scipy() {
    let case = expected("pchip");
    let pchip = Pchip::new(&numbers(&case, "x"), &numbers(&case, "y")).unwrap();
    let at = |function: fn(&Pchip, f64) -> f64| {
        numbers(&case, "probes").iter().map(|&x| function(&pchip, x)).collect::<Vec<_>>()
    };
    assert_near(&at(Pchip::value), &numbers(&case, "values"), 1e-12);
    assert_near(&at(Pchip::derivative), &numbers(&case, "slopes"), 1e-12);
}

#[test]
fn pinned_fits_are_the_optimum_through_both_ends() {
    for case in expected("pinned").as_array().unwrap() {
        let (x, y) = (numbers(case, "x"), numbers(case, "y"));
        let (pinned, mut kernel) = (Pinned::new(Samples::new(&x, &y)).unwrap(), Kernel::new());
        kernel.expand(&[pinned.bow()], |_| case["degree"].as_u64().unwrap() as usize - 2);
        let bow = kernel.expansion(0).unwrap();
        let fitted = |polynomial: Polynomial| x.iter().map(|&x| polynomial.value(x)).collect::<Vec<_>>();
        assert_near(&fitted(pinned.polynomial(&bow).unwrap()), &numbers(case, "free"), 1e-11);
        let rising = fitted(pinned.constrained(&bow, &Monotone::new(Direction::Rising)).unwrap());
        assert_near(&rising, &numbers(case, "rising"), 2e-3);
        assert_near(&[rising[0], rising[10]], &[0.0, 100.0], 1e-12);
    }
}

#[test]
fn the_spline_matches_scipy_and_does_not_overshoot_a_step() {
    for case in expected("spline").as_array().unwrap() {
        let spline = Spline::new(&numbers(case, "x"), &numbers(case, "y")).unwrap();
        let values: Vec<f64> = numbers(case, "probes").iter().map(|&x| spline.value(x)).collect();
        assert_near(&values, &numbers(case, "values"), 1e-12);
    }
    let step = Spline::new(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0], &[0.0, 0.1, 0.2, 9.0, 9.1, 9.1]).unwrap();
    assert!((0..=500).map(|i| step.value(f64::from(i) / 100.0)).is_sorted());
}

#[test]
fn the_rise_from_either_end() {
    // x³ on 1 to 3: (1 + d)³ − 1 and (3 − d)³ − 27.
    let cube = fit(Samples::new(&[1.0, 1.5, 2.0, 3.0], &[1.0, 3.375, 8.0, 27.0]), &Options::degree(3)).unwrap();
    assert_near(&cube.polynomial().rise_from(false).coefficients(), &[0.0, 3.0, 3.0, 1.0], 1e-13);
    assert_near(&cube.polynomial().rise_from(true).coefficients(), &[0.0, -27.0, 9.0, -1.0], 1e-13);
}

#[test]
fn high_degree_on_unscaled_x() {
    let x: Vec<f64> = (0..=40).map(|i| 2.5 * f64::from(i)).collect();
    let y: Vec<f64> = x.iter().map(|x| 100.0 * 50_f64.powf(x / 100.0 - 1.0)).collect();
    let fit = fit(Samples::new(&x, &y), &Options::degree(20)).unwrap();
    assert_near(&[fit.value(50.0), fit.polynomial().value(50.0)], &[200_f64.sqrt(); 2], 1e-12);
    assert_near(&[fit.polynomial().derivative(50.0)], &[200_f64.sqrt() * 50_f64.ln() / 100.0], 1e-12);
    assert_near(&fit.polynomial().inverse(200_f64.sqrt()), &[50.0], 1e-10);
}

#[test]
fn coefficients_are_in_the_callers_own_x() {
    let line = fit(Samples::new(&[0.0, 50.0, 100.0], &[0.0, 20.0, 40.0]), &Options::degree(1)).unwrap();
    assert_near(line.coefficients(), &[0.0, 0.4], 1e-25);
}

#[test]
fn a_rising_table_gets_a_rising_parabola() {
    let samples = Samples::new(&[0.0, 25.0, 50.0, 75.0, 100.0], &[0.0, 70.0, 90.0, 97.0, 100.0]);
    assert_near(&fit(samples, &Options::degree(2)).unwrap().polynomial().breaks(), &[0.0, 77.02, 100.0], 0.005);
    let held = fit(samples, &Options::degree(2).shape(Monotone::new(Direction::Rising))).unwrap();
    for (found, expected) in held.coefficients().iter().zip([10.767816, 1.940230, -0.00970115]) {
        assert_near(&[found / expected], &[1.0], 1e-7);
    }
}

#[test]
fn through_the_origin() {
    let options = |degree| Options::degree(degree).through_origin(true);
    let line = fit(Samples::new(&[25.0, 50.0, 100.0], &[12.0, 21.0, 40.0]), &options(1)).unwrap();
    assert_near(line.coefficients(), &[0.0, 5350.0 / 13125.0], 1e-16);
    assert_eq!((line.value(0.0), line.polynomial().value(0.0), line.coefficients()[0]), (0.0, 0.0, 0.0));
    let parabola = fit(Samples::new(&[10.0, 20.0, 40.0, 100.0], &[1.4, 3.6, 10.4, 50.0]), &options(2)).unwrap();
    assert_near(parabola.coefficients(), &[0.0, 0.1, 0.004], 1e-15);
}

#[test]
fn weights_are_inverse_variances() {
    let mean = fit(Samples::new(&[1.0, 1.0], &[10.0, 20.0]).weighted(&[1.0, 0.25]), &Options::degree(0)).unwrap();
    assert_eq!(mean.coefficients(), [12.0]);
}

#[test]
fn bad_input_gets_a_typed_error() {
    let error = |x: &[f64], y: &[f64], degree| fit(Samples::new(x, y), &Options::degree(degree)).unwrap_err();
    assert!(matches!(error(&[1.0, 1.0, 2.0], &[1.0; 3], 2), Error::TooFewPoints { needed: 3, found: 2, .. }));
    assert!(matches!(error(&[], &[], 0), Error::TooFewPoints { found: 0, .. }));
    assert!(matches!(error(&[1.0, 2.0], &[1.0, f64::NAN], 1), Error::NotFinite { name: "y", index: 1, .. }));
    assert!(matches!(error(&[1.0, f64::INFINITY], &[1.0, 2.0], 1), Error::NotFinite { name: "x", .. }));
    assert!(matches!(error(&[1.0, 2.0], &[1.0, 2.0], 21), Error::DegreeTooHigh { degree: 21, .. }));
    assert!(matches!(error(&[1.0, 2.0], &[1.0], 1), Error::LengthMismatch { .. }));
    assert!(matches!(error(&[1.0, 2.0, 3.0], &[1e300, -1e300, 1e300], 1), Error::OutOfScale));
    let negative = Samples::new(&[1.0, 2.0, 3.0], &[1.0; 3]).weighted(&[1.0, -1.0, 1.0]);
    assert!(matches!(fit(negative, &Options::degree(1)), Err(Error::NegativeWeight { index: 1, .. })));
    assert!(matches!(Pchip::new(&[1.0, 1.0], &[1.0, 2.0]), Err(Error::NotIncreasing { index: 1, .. })));
}

#[test]
fn a_pinned_parabola_goes_to_the_edge_of_a_band_that_it_would_miss() {
    // Through (0, 1) and (2, 5) a parabola has one free number, its value at 1. Least squares makes that 2.5.
    let (pinned, mut kernel) = (Pinned::new(Samples::new(&[0.0, 1.0, 2.0], &[1.0, 2.5, 5.0])).unwrap(), Kernel::new());
    kernel.expand(&[pinned.bow()], |_| 0);
    let (bow, rising) = (kernel.expansion(0).unwrap(), Monotone::new(Direction::Rising));
    let middle = |limits: Limits| pinned.within(&bow, &rising, &limits).ok().map(|fit| fit.value(1.0));
    for (low, high, expected) in
        [(2.0, 3.0, Some(2.5)), (2.75, 3.0, Some(2.75)), (2.1, 2.25, Some(2.25)), (1.1, 1.9, None)]
    {
        let of_values = Limits::on_values((0.0, 2.0), &[Band::new(1.0, low, high)]);
        let of_exponential = Limits::on_exponential((0.0, 2.0), &[Band::new(1.0, f64::exp(low), f64::exp(high))]);
        for found in [of_values, of_exponential].map(middle) {
            // Under 2 it would have to fall at first.
            assert_near(found.as_slice(), expected.as_slice(), 1e-4);
            assert!(found.is_none_or(|found| (low..=high).contains(&found)));
        }
    }
}

#[test]
fn the_pieces_through_points_are_those_of_their_interpolant() {
    for count in 2..30 {
        let (x, y): (Vec<f64>, Vec<f64>) = (0..count).map(|i| (f64::from(i * i), f64::from(i).sin())).unzip();
        assert!(Pchip::pieces_through(&x, &y).unwrap().eq(Pchip::new(&x, &y).unwrap().pieces()));
        assert!(Spline::pieces_through(&x, &y).unwrap().eq(Spline::new(&x, &y).unwrap().pieces()));
    }
}

#[test]
fn a_point_of_no_weight_changes_no_power_however_far_off_it_is() {
    // 1 + x + … + x⁸ is exact at these x.
    let sum = |x: f64| (0..=8).map(|power| x.powi(power)).sum::<f64>();
    for far in [0.0, -999.0, 9999.0, 1e200] {
        let x: Vec<f64> = std::iter::once(far).chain((-5..=5).map(|step| 0.5 * f64::from(step))).collect();
        let (y, weights): (Vec<f64>, Vec<f64>) =
            x.iter().enumerate().map(|(place, &x)| if place == 0 { (0.0, 0.0) } else { (sum(x), 1.0) }).unzip();
        let samples = Samples::new(&x, &y).weighted(&weights);
        assert_near(&fit_powers(9, |_| samples, 8, &Kernel::new()).coefficients, &[1.0; 81], 1e-10);
        let polynomial = fit_batch(&[samples], 8, &Kernel::new()).polynomials().next().unwrap().unwrap();
        assert_near(&polynomial.coefficients(), &[1.0; 9], 1e-10);
    }
}

#[test]
fn powers_that_swing_come_from_extended_precision_and_those_that_overflow_are_a_failure() {
    let x: Vec<f64> = (0..22).map(|step| 0.1 * 1000_f64.powf(f64::from(step) / 21.0)).collect();
    let y: Vec<f64> = x.iter().map(|x| (200.0 * 50_f64.powf(x / 100.0)).round() / 100.0).collect();
    let precise = fit(Samples::new(&x, &y), &Options::degree(20)).unwrap();
    assert_eq!(fit_powers(1, |_| Samples::new(&x, &y), 20, &Kernel::new()).coefficients, precise.coefficients());

    let tiny = fit_powers(1, |_| Samples::new(&[1e-160, 2e-160, 3e-160], &[1.0, 4.0, 9.0]), 2, &Kernel::new());
    assert_eq!(tiny.failures, [(0, Error::OutOfScale)]);
}
