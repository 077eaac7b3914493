//! Readings are smoothed, and only they have a confidence band.

use fastrand::Rng;
use valvefit_characterization::{FitOptions, Provenance, Valve};

use crate::support::{assert_formula_holds, codes, curve, fit, law, normal, printed, table};

type Truth = fn(f64) -> f64;

const TRUTHS: [Truth; 4] =
    [|h| 0.02 + 0.98 * h, |h| 40_f64.powf(h - 1.0), |h| 0.01 + (1.5 * h).sin().powi(2), |h| (2.0 * h).tanh()];

/// Readings at even openings from 10 % to 100 %.
fn simulate(rng: &mut Rng, truth: Truth, (openings, repeats): (u32, u32), noise: f64) -> Valve {
    let x: Vec<f64> =
        (0..openings * repeats).map(|i| 10.0 + 90.0 * f64::from(i % openings) / f64::from(openings - 1)).collect();
    let y: Vec<f64> = x.iter().map(|x| 100.0 * truth(x / 100.0) * (1.0 + noise * normal(rng))).collect();
    fit(curve(&x, &y))
}

fn rms_error(valve: &Valve, truth: Truth) -> f64 {
    let errors = valve.model().sample(91).into_iter().map(|(x, value)| value / (100.0 * truth(x / 100.0)) - 1.0);
    (errors.map(|error| error * error).sum::<f64>() / 91.0).sqrt()
}

/// Least squares with p coefficients leaves √(p/n) of the noise, and none of these laws needs over eight.
#[test]
fn readings_are_smoothed_as_far_as_least_squares_allows() {
    let rng = &mut Rng::with_seed(5);
    for design in [(15, 1), (30, 1), (100, 1), (10, 3)] {
        for (noise, truth) in [0.01, 0.03].into_iter().flat_map(|noise| TRUTHS.map(|truth| (noise, truth))) {
            let mean = (0..20).map(|_| rms_error(&simulate(rng, truth, design, noise), truth)).sum::<f64>() / 20.0;
            assert!(mean < 1.25 * noise * (8.0 / f64::from(design.0 * design.1)).sqrt(), "{design:?} {noise}: {mean}");
        }
    }
}

#[test]
fn smoothing_points_that_keep_their_order_is_said_and_can_be_overruled() {
    let rng = &mut Rng::with_seed(6);
    let values = law(16, |h| 50_f64.powf(h - 1.0) * (1.0 + 0.03 * normal(rng)));
    assert!(values.is_sorted() && codes(&fit(table(&values))).contains(&"assumed-readings"));
    let as_table = table(&values).fit(&FitOptions::new().treat_as(Provenance::Table)).unwrap();
    assert!(as_table.accuracy().worst_point() <= 0.02 && as_table.characteristic().kvs() == values[15]);
    let as_readings = table(&values).fit(&FitOptions::new().treat_as(Provenance::Readings)).unwrap();
    assert!(as_readings.model().degree() == Some(1) && !codes(&as_readings).contains(&"assumed-readings"));
}

#[test]
fn rounding_waves_and_one_odd_figure_are_not_scatter() {
    let rounded = law(30, |h| 30_f64.powf(h) / 100.0).iter().map(|value| (value * 10.0).round() / 10.0).collect();
    let wavy = law(24, |h| h * (1.0 + 0.04 * (19.0 * h).sin()));
    let odd = [61.0, 102.0, 159.0, 205.0, 254.0, 303.0, 351.0, 401.0, 450.0, 498.0].to_vec();
    for values in [rounded, wavy, odd] {
        let valve = fit(table(&values));
        assert_eq!(Some(&valve.characteristic().kvs()), values.last());
        assert!(valve.confidence_band(&[50.0], 0.95).is_none() && !codes(&valve).contains(&"assumed-readings"));
    }
}

#[test]
fn precise_readings_at_few_openings_get_no_hump() {
    let (x, y) = ([1.0, 2.0, 3.0, 4.0, 5.0, 6.0], [0.028, 0.08, 0.125, 0.24, 0.335, 0.49]);
    let repeated: Vec<f64> = [0.998, 1.0, 1.002].into_iter().flat_map(|factor| y.map(|y| factor * y)).collect();
    let uncertain = curve(&x, &y).with_uncertainties(y.map(|y| 0.01 * y).to_vec()).unwrap();
    for valve in [fit(curve(&x.repeat(3), &repeated)), fit(uncertain)] {
        assert!((printed(&valve, 1.3) / 0.044 - 1.0).abs() < 0.03 && valve.accuracy().between_points() < 0.02);
    }
}

#[test]
fn readings_are_exactly_zero_where_the_valve_is_shut() {
    let rng = &mut Rng::with_seed(7);
    let x: Vec<f64> = (0..63).map(|i| f64::from(5 * (i % 21))).collect();
    for dead_band in [0.0, 15.0] {
        let y: Vec<f64> = x.iter().map(|x| (x - dead_band).max(0.0) * (1.0 + 0.02 * normal(rng))).collect();
        let valve = fit(curve(&x, &y));
        assert_eq!([0.0, 0.6 * dead_band, dead_band].map(|x| printed(&valve, x)), [0.0; 3]);
        assert!([25.0, 60.0, 100.0].iter().all(|&x| (printed(&valve, x) / (x - dead_band) - 1.0).abs() < 0.02));
        assert!(valve.model().is_sound());
        assert_formula_holds(&valve);
    }
}

#[test]
fn the_band_of_readings_holds_the_truth_and_is_never_below_zero() {
    let (rng, truth) = (&mut Rng::with_seed(8), TRUTHS[1]);
    let holds_the_truth = |_: &u32| {
        let band = simulate(rng, truth, (10, 3), 0.03).confidence_band(&[55.0], 0.95);
        band.is_some_and(|band| (band[0].0..band[0].1).contains(&(100.0 * truth(0.55))))
    };
    assert!((175..200).contains(&(0..200).filter(holds_the_truth).count()));

    let x = [0.0, 25.0, 50.0, 75.0, 100.0].repeat(2);
    let near_zero = curve(&x, &[0.0, 21.0, 55.0, 70.0, 104.0, 0.1, 29.0, 45.0, 80.0, 96.0]);
    let band = near_zero.fit(&FitOptions::new().degree(1)).unwrap().confidence_band(&[0.0], 0.95).unwrap();
    assert!(band[0].0 == 0.0 && band[0].1 > 0.0);
}
