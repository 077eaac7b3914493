//! The tolerance check and the comparison of methods.

use valvefit_characterization::{
    Class, CoefficientUnit, Curve, FitOptions, Method, ModelKind, OpeningUnit, Reference, Status, Tolerances, Verdict,
    Weights, check, compare,
};

fn table(values: impl IntoIterator<Item = f64>) -> Curve {
    let curve = Curve::new("V", (1..=10).map(|i| f64::from(10 * i)).collect(), values.into_iter().collect());
    curve.unwrap().with_units(OpeningUnit::Percent, CoefficientUnit::Kv)
}

fn verdict(curve: Curve, reference: Reference) -> Verdict {
    check(&curve.fit(&FitOptions::new()).unwrap(), reference, &Tolerances::default()).unwrap()
}

fn failing(verdict: &Verdict) -> Vec<f64> {
    verdict.checks.iter().filter(|check| check.status == Status::Fail).map(|check| check.from_percent).collect()
}

#[test]
fn a_linear_step_may_reach_13_percent() {
    let with = |value| {
        verdict(table([10.0, 20.0, value, 42.0, 50.0, 60.0, 70.0, 80.0, 90.0, 100.0]), Reference::Class(Class::Linear))
    };
    assert!(with(33.0).passed);
    let broken = with(33.1);
    assert_eq!((broken.passed, failing(&broken)), (false, vec![20.0]));
    assert_eq!((broken.holds_percent, broken.rangeability), (Some((30.0, 90.0)), Some(90.0 / 33.1)));
}

#[test]
fn each_law_passes_only_its_own_check() {
    let laws = [(Class::Linear, (|h| h) as fn(f64) -> f64), (Class::EqualPercentage, |h| 50_f64.powf(h - 1.0))];
    for (class, phi) in laws {
        for (against, _) in laws {
            let verdict = verdict(table((1..=10).map(|i| phi(f64::from(i) / 10.0))), Reference::Class(against));
            assert_eq!(verdict.passed, class == against);
            assert_eq!(verdict.checks[8].status, Status::NotChecked);
        }
    }
}

#[test]
fn the_rated_value_is_compared_in_one_unit_with_more_room_for_small_valves() {
    let line = |kvs: f64| table((1..=10).map(|i| kvs * f64::from(i) / 10.0));
    for (measured, rated, passed) in [(110.0, 100.0, true), (110.1, 100.0, false), (4.8, 4.0, true), (4.81, 4.0, false)]
    {
        assert_eq!(verdict(line(measured), Reference::Table(&line(rated))).passed, passed);
    }
    let in_cv = line(115.6).with_units(OpeningUnit::Percent, CoefficientUnit::Cv);
    assert!((verdict(line(100.0), Reference::Table(&in_cv)).checks[8].value.unwrap() - 1.0).abs() < 1e-3);
}

#[test]
fn left_out_error_is_that_of_a_refit() {
    // Without the middle point the line through the ends gives 20 where the table has 25.
    let curve = Curve::new("V", vec![0.0, 1.0, 2.0], vec![10.0, 25.0, 30.0]).unwrap();
    let line = FitOptions::new().model(ModelKind::Polynomial).degree(1).weights(Weights::Equal);
    let methods = compare(&[&curve], &[Method::new("line", line), Method::new("cubic", line.degree(3))]).methods;
    assert_eq!(methods.len(), 1);
    assert!((methods[0].loo_median.unwrap() - 20.0).abs() < 1e-9);
    assert!((methods[0].worst_point_median.unwrap() - 100.0 / 6.0).abs() < 1e-9);
}
