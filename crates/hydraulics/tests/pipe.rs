//! The worked example of Zhao, Jin and Lu, and identities of the friction laws.

use valvefit_hydraulics::{Flow, Friction, Head, Length, Pipe, Regime, Temperature, Zone};

fn pipe(bore: f64, friction: Friction) -> Pipe {
    Pipe::new(Length::from_metres(bore), Length::from_metres(0.6), Temperature::from_celsius(8.5), friction).unwrap()
}

#[test]
fn both_answers_to_the_worked_example() {
    for (friction, millilitres) in [(Friction::OldSteel, 19.9), (Friction::Given(2.23e9), 39.8)] {
        let result = pipe(0.004, friction).at_head("168mmHg".parse().unwrap()).unwrap();
        assert!(
            (result.flow_m3h / 3.6e-3 - millilitres).abs() < 0.05 && result.regime == Regime::Turbulent,
            "{result:?}"
        );
        assert_eq!(
            result.warnings.iter().any(|warning| warning.code() == "out-of-scope"),
            friction == Friction::OldSteel
        );
    }
}

#[test]
fn slow_flow_in_old_steel_is_corrected() {
    // At 0.5 m/s in DN100, K = 0.852·2.734^0.3 = 1.152 and A = 346.4 s²/m⁶.
    let result = pipe(0.1, Friction::OldSteel).at_flow(Flow::from_m3h(14.137)).unwrap();
    assert!(
        result.zone == Zone::Transition && (result.specific_resistance / (1.152 * 346.4) - 1.0).abs() < 1e-3,
        "{result:?}"
    );
}

#[test]
fn flow_and_head_are_inverses() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for friction in [Friction::OldSteel, Friction::Colebrook(Length::from_metres(1e-5)), Friction::Laminar].repeat(100)
    {
        let (pipe, flow) = (pipe(0.01 + 0.3 * rng.f64(), friction), 10_f64.powf(5.0 * rng.f64() - 2.0));
        let there = pipe.at_flow(Flow::from_m3h(flow)).unwrap();
        let back = pipe.at_head(Head::from_metres(there.head_m)).unwrap();
        // K is 1.003 where the square law takes over, so just there two flows have one loss.
        let tolerance = if (there.velocity_ms - 1.2).abs() < 0.005 { 2e-3 } else { 1e-9 };
        assert!(
            (back.flow_m3h / flow - 1.0).abs() < tolerance || there.regime == Regime::Transitional,
            "{there:?} {back:?}"
        );
        assert_eq!(
            there.regime == Regime::Transitional,
            there.warnings.iter().any(|warning| warning.code() == "transitional")
        );
    }
}
