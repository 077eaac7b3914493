//! Units, sizing, solving and selection against published and hand-worked answers.

use valvefit_characterization::{CoefficientUnit, Curve, Factor, FitOptions, OpeningUnit, Valve};
use valvefit_hydraulics::{
    Duty, Error, Flow, Gas, Given, Liquid, Pressure, PressureDrop, Pressures, Requirement, Selector, Share, Solution,
    solve,
};

fn q<T: std::str::FromStr<Err = Error>>(text: &str) -> T {
    text.parse().unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

fn table(name: &str, values: &[f64], unit: CoefficientUnit) -> Curve {
    let openings = (1..=values.len()).map(|i| 100.0 * i as f64 / values.len() as f64).collect();
    Curve::new(name, openings, values.to_vec()).unwrap().with_units(OpeningUnit::Percent, unit)
}

fn fitted(curve: Curve) -> Valve {
    curve.fit(&FitOptions::new()).unwrap()
}

fn linear(kvs: f64) -> Curve {
    table(&kvs.to_string(), &(1..=10).map(|i| kvs * f64::from(i) / 10.0).collect::<Vec<_>>(), CoefficientUnit::Kv)
}

/// The solution at 1 bar, where the flow equals the Kv.
fn at_kv(valve: &Valve, kv: f64) -> Result<Solution, Error> {
    solve(valve, &Liquid::default(), Given::FlowAndDrop(Flow::from_m3h(kv), q("1bar")))
}

fn air(flow: &str, outlet: &str) -> Duty {
    Duty::new(Gas::new(28.97, 1.4, q("20C")).unwrap(), q(flow), Pressures::between(q("10bara"), q(outlet))).with_xt(0.7)
}

fn hot_water() -> Duty {
    let liquid =
        Liquid::new(q("965.4kg/m3")).unwrap().with_vapour_pressure(q("70.1kPa")).with_critical_pressure(q("22120kPa"));
    Duty::new(liquid, q("360m3/h"), Pressures::between(q("680kPa(a)"), q("220kPa(a)")))
}

const WINDOW: (Share, Share) = (Share::from_fraction(0.7), Share::from_fraction(0.9));

#[test]
fn quantities_need_units_that_fit() {
    assert_near(q::<Pressure>("2barg").absolute_pascals(), 301_325.0, 1e-9);
    assert_near(q::<PressureDrop>("1 psi").pascals(), 6_894.757, 1e-3);
    assert_near(q::<Flow>("132gpm").liquid_m3h(q("1000")).unwrap(), 29.980, 1e-3);
    assert_near(q::<valvefit_hydraulics::Temperature>("68°F").celsius(), 20.0, 1e-12);
    assert!("30".parse::<Flow>().is_err() && "2barg".parse::<PressureDrop>().is_err() && "2".parse::<Share>().is_err());
    assert!(Duty::new(Liquid::default(), q("1m3/h"), Pressures::between(q("5barg"), q("3bar"))).size().is_err());
}

#[test]
fn us_and_uk_cv() {
    for (unit, kv) in [(CoefficientUnit::Cv, 86.50), (CoefficientUnit::CvUk, 103.88)] {
        let valve = fitted(table("V", &[50.0, 100.0], unit));
        assert_near(
            solve(&valve, &Liquid::default(), Given::OpeningAndDrop(q("100%"), q("1bar"))).unwrap().kv,
            kv,
            0.005,
        );
    }
    assert!(matches!(
        at_kv(&fitted(table("V", &[50.0, 100.0], CoefficientUnit::Unknown)), 60.0),
        Err(Error::NoScale { .. })
    ));
}

#[test]
fn a_gas_flow_is_the_same_on_every_basis_and_refused_without_one() {
    for flow in ["1000Nm3/h", "1054.91Sm3/h", "1292.50kg/h", "108.744Am3/h", "37326scfh"] {
        assert_near(air(flow, "8bara").size().unwrap().kv, 9.258, 0.001);
    }
    assert!(air("1000m3/h", "8bara").size().unwrap_err().to_string().contains("basis"));
}

#[test]
fn choked_gas_and_liquid() {
    for outlet in ["3bara", "2bara", "1bara"] {
        let sizing = air("1000Nm3/h", outlet).size().unwrap();
        assert!(sizing.choked == Some(true) && (sizing.kv - 6.716).abs() < 0.001, "{sizing:?}");
    }
    for (fl, kv, choked) in [(0.9, 165.0, false), (0.6, 238.06, true)] {
        let sizing = hot_water().with_fl(fl).size().unwrap();
        assert_eq!((sizing.choked, sizing.flashing), (Some(choked), Some(false)));
        assert_near(sizing.kv, kv, 0.01);
        assert_near(sizing.cavitation_index.unwrap(), (680.0 - 70.1) / 460.0, 1e-12);
    }
    assert_eq!(hot_water().with_fl(0.9).size().unwrap().warnings, []);
    let flashing =
        Duty::new(Liquid::water(q("120C")).unwrap(), q("10m3/h"), Pressures::between(q("4bara"), q("1bara")));
    assert_eq!(flashing.size().unwrap().flashing, Some(true));
}

#[test]
fn reducers_have_the_closed_form_answer() {
    // Kv = K/√(1 − Σζ·K²/(N₂·d⁴)), with Σζ = 1.5·(1 − d²/D²)² for equal pipes.
    let duty = Duty::new(Liquid::default(), q("50m3/h"), Pressures::drop(q("1bar")))
        .with_valve_size(q::<valvefit_hydraulics::Length>("50mm"));
    assert_near(
        duty.with_pipes(q("100mm"), q("100mm")).size().unwrap().kv,
        50.0 / (1.0_f64 - 0.84375 * 0.25).sqrt(),
        1e-9,
    );
}

#[test]
fn solving_refuses_to_extrapolate_and_names_other_answers() {
    let valve = fitted(linear(40.0));
    for opening in ["-10%", "110%"] {
        let refusal = solve(&valve, &Liquid::default(), Given::OpeningAndFlow(q(opening), q("1m3/h"))).unwrap_err();
        assert!(refusal.to_string().contains("from 10 % to 100 %"));
    }
    assert!(at_kv(&valve, 41.0).unwrap_err().to_string().contains("Kv 4 to 40"));
    assert_near(at_kv(&valve, 40.0).unwrap().opening, 100.0, 1e-9);
    let code = |values: &[f64], kv| {
        at_kv(&fitted(table("V", values, CoefficientUnit::Kv)), kv).unwrap().warnings.pop().unwrap().code().to_owned()
    };
    assert_eq!(code(&[10.0, 22.0, 30.0, 30.0, 30.0, 38.0, 50.0], 30.0), "plateau");
    assert_eq!(code(&[50.0, 35.0, 30.0, 35.0, 50.0], 40.0), "several-solutions");
}

#[test]
fn selection_ranks_by_the_window_and_reports_authority() {
    let valves = [10.0, 25.0, 27.0, 100.0].map(|kvs| fitted(linear(kvs)));
    let selector = Selector::new(&valves, WINDOW).unwrap();
    let duty = |flow| Requirement::new(Duty::new(Liquid::default(), Flow::from_m3h(flow), Pressures::drop(q("1bar"))));
    let selection = selector.select(&duty(20.0).with_circuit(q::<PressureDrop>("64kPa")), 10).unwrap();
    let ranking: Vec<_> =
        selection.candidates.iter().map(|candidate| (candidate.name.as_str(), candidate.in_window)).collect();
    assert_eq!((ranking, selection.out_of_range), (vec![("25", true), ("27", true), ("100", false)], 1));
    // Fully open it drops 64 kPa too. The gain is a/(a + (1 − a)·φ²)^1.5 at φ = 0.8.
    assert_near(selection.candidates[0].authority.unwrap(), 0.5, 1e-9);
    assert_near(selection.candidates[0].normal.installed_gain.unwrap(), 0.5 / 0.82_f64.powf(1.5), 1e-9);

    let demanding = duty(20.0).with_maximum(Some(Flow::from_m3h(26.0)), None);
    assert_eq!(selector.select(&demanding, 1).unwrap().candidates[0].name, "27");
    let too_large = selector.select(&duty(200.0), 1).unwrap();
    assert_eq!(
        (too_large.found, too_large.candidates[0].name.as_str(), too_large.candidates[0].normal.opening),
        (false, "100", None)
    );

    let duties: Vec<Requirement> = (1..120).map(|flow| duty(f64::from(flow))).collect();
    for (best, duty) in selector.schedule(&duties).into_iter().zip(&duties) {
        assert_eq!(best.unwrap(), selector.select(duty, 1).unwrap().candidates[0]);
    }
}

#[test]
fn selection_uses_the_valves_own_recovery_factor() {
    let valves = [0.9, 0.6].map(|fl| {
        fitted(linear(300.0).with_name(fl.to_string()).with_factor(Factor::Fl, vec![(10.0, fl), (100.0, fl)]))
    });
    let selection = Selector::new(&valves, WINDOW).unwrap().select(&Requirement::new(hot_water()), 2).unwrap();
    for (candidate, kv) in selection.candidates.iter().zip([238.06, 165.0]) {
        assert_near(candidate.normal.opening.unwrap(), kv / 3.0, 0.01);
    }
}
