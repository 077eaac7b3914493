//! A maker's table is followed everywhere.

use fastrand::Rng;
use valvefit_characterization::{Curve, Error, FitOptions, Form, ModelKind, Provenance, Valve};

use crate::support::{assert_formula_holds, codes, curve, excluded, fit, law, printed, table};

const TURNS: [f64; 8] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0];
const STAD_DN15: [f64; 8] = [0.127, 0.212, 0.314, 0.571, 0.877, 1.38, 1.98, 2.52];

/// As docs/fitting.md states it.
const FINEST_BETWEEN: f64 = 0.005;

#[track_caller]
fn assert_follows(valve: &Valve, tolerance: f64) {
    let (accuracy, curve) = (valve.accuracy(), valve.curve());
    assert!(
        accuracy.worst_point() <= tolerance && accuracy.between_points() <= tolerance.max(FINEST_BETWEEN),
        "{accuracy:?}: {curve:?}"
    );
    let points: Vec<_> = valve.points().collect();
    for point in [points[0], points[points.len() - 1]].iter().chain(points.iter().filter(|point| point.value == 0.0)) {
        assert_eq!(point.fitted, Some(point.value), "{curve:?}");
    }
    for point in &points {
        assert!(!valve.model().openings_for(point.value).is_empty(), "{} has no opening: {curve:?}", point.value);
    }
    assert_formula_holds(valve);
}

/// The expected values lie between straight lines and SciPy's PCHIP of the logarithm.
#[test]
fn there_is_no_hump_between_the_first_two_points() {
    let stad = fit(curve(&TURNS, &STAD_DN15));
    assert!((printed(&stad, 0.7) / 0.16 - 1.0).abs() < 0.03 && codes(&stad) == ["stops-short"]);
    let preset = fit(curve(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], &[0.028, 0.08, 0.125, 0.24, 0.335, 0.49]));
    assert!((printed(&preset, 1.3) / 0.044 - 1.0).abs() < 0.03);
    [stad, preset].iter().for_each(|valve| assert_follows(valve, 0.02));
}

#[test]
fn a_stated_degree_is_least_squares_on_the_points_and_its_hump_is_reported() {
    // The parabola through these is 1 + 4·x·(x − 1): zero at x = 0.5, where every interpolation is 1.
    let options = FitOptions::new().model(ModelKind::Polynomial).degree(2).monotone(false);
    let valve = curve(&[0.0, 1.0, 2.0], &[1.0, 1.0, 9.0]).fit(&options).unwrap();
    let accuracy = valve.accuracy();
    assert!(accuracy.worst_point() < 1e-12 && (accuracy.between_points() - 1.0).abs() < 1e-12);
    assert!(accuracy.between_opening() == Some(0.5) && codes(&valve).contains(&"between-points"));
}

#[test]
fn a_closed_point_does_not_spoil_the_rest() {
    let x = [0.0, 15.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 100.0];
    let y = [0.0, 0.156, 0.485, 1.38, 2.5, 3.78, 5.2, 6.75, 8.4, 10.2, 12.0];
    let (with, without) = (fit(curve(&x, &y)), fit(curve(&x[1..], &y[1..])));
    assert!(printed(&with, 0.0) == 0.0 && with.warnings().is_empty());
    assert!(with.accuracy().worst_point() < 1.01 * without.accuracy().worst_point());
    [with, without].iter().for_each(|valve| assert_follows(valve, 0.02));
}

#[test]
fn a_dead_band_is_exactly_shut_and_a_plateau_exactly_level() {
    let mut values = [0.0, 0.0, 0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 50.0, 50.0];
    let rising = fit(table(&values));
    assert_eq!((rising.model().knees(), rising.model().degree()), (vec![30.0, 80.0], Some(1)));
    assert_eq!([10.0, 17.3, 30.0, 55.0, 93.0].map(|x| printed(&rising, x)), [0.0, 0.0, 0.0, 25.0, 50.0]);
    assert_eq!((rising.model().openings_for(50.0), rising.model().slope(90.0)), (vec![80.0, 100.0], Ok(0.0)));
    assert!(rising.warnings().is_empty());
    values.reverse();
    let falling = fit(table(&values));
    assert_eq!([17.0, 55.0, 80.0, 92.7].map(|x| printed(&falling, x)), [50.0, 25.0, 0.0, 0.0]);
}

#[test]
fn a_kink_gets_a_knee_only_where_knees_are_allowed() {
    let kinked = table(&[0.5, 0.6, 5.6, 10.6, 15.6, 20.6, 25.6, 30.6, 35.6, 40.6]);
    let valve = fit(kinked.clone());
    assert_eq!((valve.model().kind(), valve.model().knees()[0], codes(&valve)), (ModelKind::Kneed, 20.0, vec!["kink"]));
    assert_follows(&valve, 0.02);

    let Form::Piecewise(stand_in) = valve.model().form() else { panic!("a knee has no other form") };
    assert!(valve.model().sample(997).iter().all(|&(x, value)| (stand_in.value(x) / value - 1.0).abs() < 1e-5));

    let smooth = kinked.fit(&FitOptions::new().model(ModelKind::Polynomial)).unwrap();
    assert!(smooth.model().knees().is_empty() && smooth.characteristic().kvs() == 40.6);
    assert!(codes(&smooth).iter().any(|code| ["tolerance", "between-points"].contains(code)));
}

#[test]
fn knees_can_be_preferred_to_a_high_degree() {
    let valve = curve(&TURNS, &STAD_DN15).fit(&FitOptions::new().model(ModelKind::Kneed).tolerance(0.005)).unwrap();
    assert!(valve.model().degree() <= Some(8) && !valve.model().knees().is_empty());
    assert_follows(&valve, 0.005);
}

#[test]
fn a_wrong_figure_that_keeps_the_order_is_followed_but_named() {
    let valve = fit(table(&[10.0, 20.0, 30.0, 48.0, 50.0, 60.0, 70.0, 80.0, 90.0, 100.0]));
    assert!(codes(&valve) == ["suspect-point"] && valve.warnings()[0].message().starts_with("48 at 40 %"));
}

#[test]
fn a_row_that_is_typed_twice_or_one_dip_does_not_make_readings_of_a_table() {
    let twice = |column: &[f64]| [&column[..3], &column[2..]].concat();
    assert_eq!(fit(curve(&twice(&TURNS), &twice(&STAD_DN15))).formula(), fit(curve(&TURNS, &STAD_DN15)).formula());
    let dipping = fit(table(&[16.0, 40.0, 70.0, 88.0, 92.0, 91.0, 90.5, 93.0, 96.0, 99.0]));
    assert!(dipping.model().is_sound());
    assert_follows(&dipping, 0.02);
}

#[test]
fn no_model_reaches_past_an_end_that_was_left_out() {
    for (position, factor, kept) in [(0, 10.0, (20.0, 100.0)), (9, 0.1, (10.0, 90.0))] {
        let mut values = law(10, |h| 0.1 + h * h);
        values[position] *= factor;
        let named = ModelKind::NAMES.iter().map(|name| FitOptions::new().model(name.parse::<ModelKind>().unwrap()));
        for options in named.chain([FitOptions::new(), FitOptions::new().degree(3)]) {
            let valve = table(&values).fit(&options).unwrap();
            assert_eq!((excluded(&valve), valve.model().range()), (vec![values[position]], kept));
            assert!(matches!(valve.model().value(10.0 + 10.0 * position as f64), Err(Error::OutsideTable { .. })));
            assert_eq!(codes(&valve).contains(&"stops-short"), position == 9);
        }
    }
}

/// Up to ten points on uneven openings, with jumps, plateaus and dead bands, at any scale and in either direction.
fn awkward_table(rng: &mut Rng) -> Curve {
    let (count, width, height) = (rng.usize(2..=10), 10_f64.powi(rng.i32(-2..3)), 10_f64.powi(rng.i32(-4..5)));
    let (mut opening, mut value) =
        (width * f64::from(rng.i32(-1..5)), if rng.bool() { 0.0 } else { height * rng.f64() });
    let (mut x, mut y) = (Vec::new(), Vec::new());
    for _ in 0..count {
        x.push(opening);
        y.push(value);
        opening += width * (0.1 + rng.f64());
        value += if rng.u8(..6) == 0 { 0.0 } else { height * 30_f64.powf(rng.f64()) };
    }
    y[count - 1] = value.max(height);
    if rng.u8(..4) == 0 {
        y.reverse();
    }
    curve(&x, &y)
}

#[test]
fn any_short_monotone_table_is_followed_within_the_tolerance() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..150 {
        let tolerance = [0.002, 0.02, 0.1][rng.usize(..3)];
        let valve =
            awkward_table(rng).fit(&FitOptions::new().tolerance(tolerance).treat_as(Provenance::Table)).unwrap();
        assert!(valve.model().is_sound());
        assert_follows(&valve, tolerance);
        assert_eq!(serde_json::from_str::<Valve>(&serde_json::to_string(&valve).unwrap()).unwrap(), valve);
    }
}

#[test]
fn a_table_that_turns_is_followed_too() {
    for values in
        [[38.0, 37.0, 35.0, 31.0, 15.0, 29.0, 34.0, 42.0, 48.0], [40.0, 22.0, 8.0, 0.0, 0.0, 3.0, 15.0, 30.0, 50.0]]
    {
        let valve = fit(table(&values));
        assert!(!valve.model().is_sound() && valve.model().openings_for(36.0).len() == 2);
        assert_follows(&valve, 0.02);
    }
}

#[test]
fn segments_that_do_not_join_are_refused_on_loading() {
    let mut saved = serde_json::to_value(fit(table(&[0.0, 0.0, 10.0, 20.0]))).unwrap();
    saved["model"]["segments"][1]["ends"][0] = 1.0.into();
    assert!(serde_json::from_value::<Valve>(saved).is_err());
}

#[test]
fn a_dead_band_of_any_length_is_exactly_shut() {
    for zeros in 1..9 {
        let mut values: Vec<f64> = (0..11).map(|point: i32| f64::from((point + 1 - zeros).max(0).pow(2))).collect();
        for _ in ["rising", "falling"] {
            let valve = fit(table(&values));
            assert!(valve.points().all(|point| point.value > 0.0 || printed(&valve, point.opening) == 0.0));
            assert_follows(&valve, 0.02);
            values.reverse();
        }
    }
}

#[test]
fn a_law_that_moves_kvs_says_so_though_it_is_within_the_tolerance() {
    let valve = fit(curve(&[0.0, 25.0, 50.0, 75.0, 100.0], &[0.57, 5.8, 11.0, 16.0, 21.0]));
    assert!(valve.accuracy().within_tolerance() && valve.characteristic().kvs() > 21.2);
    assert!(valve.warnings()[0].message().contains("where the table has 21"));
}

/// Uneven openings with a wide gap, and values with runs of zeros, plateaus and jumps, at any scale. Some fall or turn.
fn hard_table(rng: &mut Rng) -> Curve {
    let (count, scale, digits) = (rng.usize(2..25), 10_f64.powi(rng.i32(-12..12)), rng.usize(1..4));
    let (mut opening, mut value, mut step, mut sign) = (0.0, f64::from(rng.bool()), 0.0, 1.0);
    let mut point = |_| {
        if rng.u8(..4) == 0 {
            step = [0.0, rng.f64(), 3.0 * rng.f64(), 30.0 * rng.f64()][rng.usize(..4)];
            sign *= if rng.u8(..8) == 0 { -1.0 } else { 1.0 };
        }
        opening += [1.0, 1.0, 1.0, 0.05 + rng.f64(), 1.0 + 60.0 * rng.f64().powi(6)][rng.usize(..5)];
        value = (value + sign * step).max(0.0);
        (opening, format!("{:.digits$e}", scale * value).parse::<f64>().unwrap())
    };
    let (x, mut y): (Vec<f64>, Vec<f64>) = (0..count).map(&mut point).unzip();
    y[count - 1] += if y.iter().all(|&value| value == 0.0) { scale } else { 0.0 };
    if rng.u8(..4) == 0 {
        y.reverse();
    }
    Curve::new("V", x, y).unwrap()
}

#[test]
fn any_hard_table_is_fitted_keeps_its_kvs_or_says_so_and_can_be_saved() {
    let (rng, default) = (&mut Rng::with_seed(12), FitOptions::new());
    let others = [default.model(ModelKind::Kneed), default.model(ModelKind::Polynomial), default.monotone(false)];
    for options in [default; 3].into_iter().chain(others).cycle().take(1500) {
        let curve = hard_table(rng);
        let valve = match curve.clone().fit(&options.treat_as(Provenance::Table)) {
            Ok(valve) => valve,
            // Its only open point was taken for a typo.
            Err(Error::AllZero) => continue,
            Err(error) => panic!("{error}: {curve:?}"),
        };
        let is_explained =
            ["within-rounding", "tolerance", "between-points"].iter().any(|code| codes(&valve).contains(code));
        assert!(valve.accuracy().kvs_error().is_none_or(|error| error == 0.0) || is_explained, "{curve:?}");
        let saved = serde_json::from_str::<Valve>(&serde_json::to_string(&valve).unwrap());
        assert!(saved.is_ok_and(|saved| saved.model() == valve.model()), "{curve:?}");
    }
}

#[test]
fn a_fit_across_a_wide_gap_meets_its_ends_closely_enough_to_be_saved() {
    let x =
        [0.08, 0.86, 1.56, 1.76, 1.89, 2.5, 2.9, 3.24, 3.93, 3.96, 4.51, 4.56, 6.07, 6.33, 6.77, 86.57, 87.21, 89.13];
    for power in -12..3 {
        let valve =
            fit(curve(&x, &x.map(|x: f64| format!("{:.2}e{power}", (20.0 + 10.0 * x).min(592.5)).parse().unwrap())));
        assert!(serde_json::from_str::<Valve>(&serde_json::to_string(&valve).unwrap()).is_ok(), "10^{power}");
    }
}

#[test]
fn no_term_is_added_to_a_fit_that_meets_its_guides_exactly() {
    // The guide through four points is one cubic, here of the logarithm.
    for values in [[23.3, 52.8, 129.0, 283.0], [0.132, 0.289, 0.627, 1.45]] {
        let valve = table(&values).fit(&FitOptions::new().monotone(false)).unwrap();
        assert_eq!((valve.model().kind(), valve.model().degree()), (ModelKind::LogPolynomial, Some(3)));
    }
}
