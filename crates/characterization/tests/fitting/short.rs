//! Short formulas.

use fastrand::Rng;
use valvefit_characterization::{Curve, FitOptions, Form, ModelKind, Provenance, Terms, Valve};

use crate::support::{assert_formula_holds, codes, curve, law, normal, printed, table};

fn short(curve: Curve, terms: Terms) -> Valve {
    curve.fit(&FitOptions::new().terms(terms).treat_as(Provenance::Table)).unwrap()
}

fn larger_error(valve: &Valve) -> f64 {
    valve.accuracy().worst_point().max(valve.accuracy().between_points())
}

#[test]
fn each_law_is_found_in_its_own_form() {
    type Law = fn(f64) -> f64;
    let laws: [(Law, ModelKind, usize); 6] = [
        (|h| h, ModelKind::Polynomial, 1),
        (|h| 0.03 + 0.97 * h, ModelKind::Polynomial, 2),
        (|h| 50_f64.powf(h - 1.0), ModelKind::LogPolynomial, 2),
        (|h| (0.2 + 0.8 * h).powi(2), ModelKind::SquaredPolynomial, 2),
        (|h| h.powf(1.37), ModelKind::PowerExponential, 2),
        (f64::sqrt, ModelKind::RootPolynomial, 1),
    ];
    for (phi, kind, terms) in laws {
        let valve = short(table(&law(10, phi)), Terms::Fewest);
        assert_eq!((valve.model().kind(), valve.model().coefficient_count()), (kind, terms));
        assert!((printed(&valve, 35.0) / (100.0 * phi(0.35)) - 1.0).abs() < 0.01, "{:?}", valve.formula());
    }
}

#[test]
fn the_error_is_shared_evenly_and_kvs_says_its_part() {
    // No line through the origin is nearer to both (50, 1) and (100, 3) than 0.024·x, which is 20 % off at each.
    let options = FitOptions::new().terms(Terms::AtMost(1)).model(ModelKind::Polynomial);
    let valve = curve(&[50.0, 100.0], &[1.0, 3.0]).fit(&options).unwrap();
    assert_eq!(valve.formula(), Some("0.024*x"));
    assert!((valve.accuracy().kvs_error().unwrap() + 0.2).abs() < 1e-9 && codes(&valve).contains(&"tolerance"));
}

#[test]
fn no_term_is_spent_on_an_exact_table() {
    assert_eq!(short(table(&law(10, |h| 0.03 + 0.97 * h)), Terms::AtMost(8)).formula(), Some("3 + 0.97*x"));
}

#[test]
fn the_rounding_of_a_table_is_not_followed_and_that_is_said() {
    let rounded = [34.0, 68.0, 100.0, 140.0, 170.0, 200.0, 240.0, 270.0, 310.0, 340.0];
    let valve = short(table(&rounded), Terms::Fewest);
    assert!(valve.model().coefficient_count() <= 2 && codes(&valve) == ["within-rounding"]);
    for (point, step) in valve.points().zip([1.0, 1.0].into_iter().chain([10.0; 8])) {
        assert!((point.fitted.unwrap() - point.value).abs() <= f64::max(0.5 * step, 0.02 * point.value));
    }
    // Figures with more digits are taken at their word, unless they are the same figures in another unit.
    let precise = short(table(&rounded.map(|value: f64| value + 0.01 * value.sqrt())), Terms::Fewest);
    assert!(larger_error(&precise) <= 0.02 && codes(&precise).is_empty());
    let converted = short(table(&rounded.map(|value| 1.156 * value)), Terms::Fewest);
    assert_eq!(converted.model().coefficient_count(), valve.model().coefficient_count());
}

#[test]
fn readings_are_smoothed_before_they_are_shortened() {
    let mut rng = Rng::with_seed(5);
    let readings = table(&law(200, |h| 30_f64.powf(h - 1.0) * (1.0 + 0.03 * normal(&mut rng))));
    let valve = readings.fit(&FitOptions::new().terms(Terms::Fewest)).unwrap();
    assert!(valve.model().coefficient_count() == 2 && (valve.characteristic().kvs() - 100.0).abs() < 1.5);
}

/// Rising by uneven steps, perhaps from a dead band or to a plateau; or the same backwards.
fn any_table(rng: &mut Rng) -> (Vec<f64>, Vec<f64>) {
    let (count, shut, scale) = (rng.usize(5..14), rng.usize(0..3), 10_f64.powi(rng.i32(-3..4)));
    let first = if rng.bool() { 0.0 } else { 10.0 };
    let x: Vec<f64> = (0..count).map(|i| first + (100.0 - first) * i as f64 / (count - 1) as f64).collect();
    let (mut value, growth) = (0.0, 0.8 + rng.f64());
    let mut next = |i: usize| {
        let is_level = i < shut || (i == count - 1 && rng.u8(0..5) == 0);
        value += if is_level { 0.0 } else { growth.powi(i as i32) * (0.6 + 0.8 * rng.f64()) };
        scale * value
    };
    let mut y: Vec<f64> = (0..count).map(&mut next).collect();
    if rng.u8(0..4) == 0 {
        y.reverse();
    }
    (x, y)
}

#[test]
fn any_table_gets_a_sound_formula_that_more_terms_never_make_worse() {
    let mut rng = Rng::with_seed(23);
    for _ in 0..150 {
        let ((x, y), mut before) = (any_table(&mut rng), f64::INFINITY);
        for terms in [2, 4, 7, 12] {
            let valve = short(curve(&x, &y), Terms::AtMost(terms));
            let model = valve.model();
            assert!(model.is_sound() && model.coefficient_count() <= terms, "{y:?}");
            assert_formula_holds(&valve);
            for point in valve.points().filter(|point| point.value == 0.0) {
                assert_eq!((point.fitted, printed(&valve, point.opening)), (Some(0.0), 0.0), "{y:?}");
            }
            // Beside a shut point the fit is also held to what no error measures.
            assert!(y.contains(&0.0) || larger_error(&valve) <= before + 2e-3, "{terms} terms for {y:?}");
            before = larger_error(&valve);

            let (at, step) = (47.3, 1e-4);
            let by_steps = (model.value(at + step).unwrap() - model.value(at - step).unwrap()) / (2.0 * step);
            assert!((model.slope(at).unwrap() - by_steps).abs() <= 1e-6 * model.extremes().1, "{y:?}");
            let saved = serde_json::to_string(&valve).unwrap();
            assert_eq!(serde_json::from_str::<Valve>(&saved).unwrap(), valve);
        }
    }
}

#[test]
fn a_change_of_unit_changes_nothing() {
    let mut rng = Rng::with_seed(24);
    for (x, y) in (0..40).map(|_| any_table(&mut rng)) {
        let in_cv: Vec<f64> = y.iter().map(|kv| 1.156 * kv).collect();
        let [kv, cv] = [&y, &in_cv].map(|values| short(curve(&x, values), Terms::AtMost(4)));
        assert!((larger_error(&kv) - larger_error(&cv)).abs() < 1e-4, "{y:?}");
    }
}

#[test]
fn a_table_that_turns_is_followed_and_stays_above_zero() {
    let valve = short(table(&[1.0, 20.0, 36.0, 47.0, 52.0, 51.0, 44.0, 33.0, 20.0, 8.0]), Terms::Fewest);
    assert!(larger_error(&valve) < 0.05 && valve.model().extremes().0 > 0.0 && !valve.model().is_sound());
    assert_eq!((valve.model().openings_for(30.0).len(), valve.accuracy().kvs_error()), (2, None));
    assert_formula_holds(&valve);
}

#[test]
fn a_released_program_gets_a_new_form_as_a_fine_cubic() {
    let valve = short(table(&law(10, |h| h.powf(1.37))), Terms::Fewest);
    let Form::Piecewise(cubic) = valve.model().form() else { panic!("{:?}", valve.model().form()) };
    assert!(valve.model().sample(97).iter().all(|&(x, value)| (cubic.value(x) / value - 1.0).abs() < 1e-5));
}

#[test]
fn settings_that_contradict_a_short_formula_are_refused() {
    let five = FitOptions::new().terms(Terms::AtMost(5));
    for options in
        [five.degree(3), five.model(ModelKind::Pchip), five.terms(Terms::AtMost(0)), five.terms(Terms::AtMost(22))]
    {
        assert!(options.validate().is_err());
    }
}

#[test]
fn beside_a_shut_point_a_formula_keeps_to_the_law_of_its_table() {
    let x: Vec<f64> = (0..=10).map(|tenth| 10.0 * f64::from(tenth)).collect();
    let y: Vec<f64> = x.iter().map(|x| (1e4 * (x / 100.0).powf(1.8)).round() / 1e3).collect();
    assert!(larger_error(&short(curve(&x, &y), Terms::AtMost(2))) < 0.005);
    for terms in 1..=8 {
        let valve = short(curve(&x, &y), Terms::AtMost(terms));
        assert!(printed(&valve, 1.0) < 0.15 * y[1], "{:?}", valve.formula());
    }
}

#[test]
fn through_the_origin_a_short_formula_is_a_polynomial_without_a_constant() {
    let options = FitOptions::new().terms(Terms::AtMost(3)).through_origin(true);
    let valve = table(&law(10, |h| 30_f64.powf(h - 1.0))).fit(&options).unwrap();
    assert_eq!((valve.model().kind(), printed(&valve, 0.0)), (ModelKind::Polynomial, 0.0));
}
