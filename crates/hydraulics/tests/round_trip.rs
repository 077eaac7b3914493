//! `solve` is the inverse of `select`.

use valvefit_characterization::{CoefficientUnit, Curve, FitOptions, OpeningUnit, Valve};
use valvefit_hydraulics::{
    Duty, Flow, Length, Opening, Pressure, Pressures, Question, Requirement, Selector, Share, Style, Temperature,
    Viscosity,
};

fn valve(random: &mut fastrand::Rng) -> Valve {
    let (kvs, power) = (10.0 + 50.0 * random.f64(), 0.7 + 2.0 * random.f64());
    let openings: Vec<f64> = (1..=10).map(|tenth| 10.0 * f64::from(tenth)).collect();
    let values = openings.iter().map(|percent| kvs * (percent / 100.0).powf(power)).collect();
    let curve = Curve::new("v", openings, values).unwrap().with_units(OpeningUnit::Percent, CoefficientUnit::Kv);
    curve.fit(&FitOptions::new()).unwrap()
}

/// Both pressures, a fluid and an installation.
fn question(random: &mut fastrand::Rng) -> Question {
    let (mut question, inlet) = (Question::default(), 2e5 + 20e5 * random.f64());
    question.inlet = Some(Pressure::from_absolute_pascals(inlet));
    question.outlet = Some(Pressure::from_absolute_pascals(inlet * (0.1 + 0.88 * random.f64())));
    let names = ["water", "water", "propylene-glycol:50%", "steam", "air", "methane:90%,ethane:10%"];
    let name = random.usize(..names.len());
    question.fluid.name = names[name].parse().ok();
    question.fluid.temperature = (names[name] != "steam").then(|| Temperature::from_celsius(90.0 * random.f64()));
    question.fluid.viscosity = (name == 0).then(|| Viscosity::from_pascal_seconds(10_f64.powf(-2.0 * random.f64())));
    question.installation.style = random.choice([Style::Globe, Style::Butterfly, Style::Ball]);
    question.installation.valve_size = Some(Length::from_metres(0.05));
    question.installation.pipes = random.bool().then_some((Length::from_metres(0.08), Length::from_metres(0.1)));
    question
}

#[test]
fn solve_returns_the_flow_and_the_drop_that_select_was_given() {
    let (mut random, mut kinds) = (fastrand::Rng::with_seed(14), [0; 3]);
    for _ in 0..600 {
        let (valves, mut question) = ([valve(&mut random)], question(&mut random));
        let flow = Flow::from_kgh(10_f64.powf(2.0 + 3.0 * random.f64()));
        let pressures = Pressures::from_parts(question.inlet, question.outlet, None).unwrap();
        let duty = Duty::of(question.fluid, flow, pressures).unwrap().with_installation(question.installation);
        let selector = Selector::new(&valves, (Share::from_fraction(0.7), Share::from_fraction(0.9))).unwrap();
        let chosen = selector.best(&Requirement::new(duty), |_| true).unwrap();
        let Some(opening) = chosen.normal.opening else { continue };
        question.opening = Some(Opening::new(opening, OpeningUnit::Percent));
        let solved = question.solve(&valves[0]).unwrap();
        assert!((solved.flow_m3h / chosen.normal.flow_m3h - 1.0).abs() < 1e-8, "{question:?}");

        let is_choked = chosen.normal.choked == Some(true);
        let is_viscous = chosen.warnings.iter().any(|warning| warning.code() == "viscous");
        kinds[if is_viscous { 2 } else { usize::from(is_choked) }] += 1;
        (question.flow, question.outlet) = (Some(flow), None);
        let drop = question.solve(&valves[0]).unwrap_or_else(|error| panic!("{error}: {question:?}")).dp_kpa;
        // Every drop beyond the choking one gives the same flow, and solve gives the least.
        let ratio = drop / chosen.normal.dp_kpa;
        assert!(if is_choked { ratio < 1.0 + 1e-6 } else { (ratio - 1.0).abs() < 1e-6 }, "{question:?}");
    }
    assert!(kinds.iter().all(|&count| count > 20), "{kinds:?}");
}
