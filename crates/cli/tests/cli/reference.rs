//! Accuracy on outside data, whose folder `VALVEFIT_REFERENCE_DATA` names.

use serde_json::Value;
use valvefit_hydraulics::{Flow, Given, Liquid, Opening, PressureDrop, solve};
use valvefit_io::Catalogue;

use crate::{Desk, assert_near, list, number};

pub fn path(name: &str) -> String {
    format!("{}/{name}", std::env::var("VALVEFIT_REFERENCE_DATA").expect("VALVEFIT_REFERENCE_DATA names the folder"))
}

#[test]
#[ignore = "needs the reference data"]
fn nist_problems_have_13_correct_digits() {
    let desk = Desk::new();
    for name in
        ["Norris", "Pontius", "NoInt1", "NoInt2", "Filip", "Wampler1", "Wampler2", "Wampler3", "Wampler4", "Wampler5"]
    {
        let text = std::fs::read_to_string(path(&format!("nist/{name}.dat"))).unwrap();
        let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split_whitespace().collect()).collect();
        let certified = |row: &Vec<&str>| {
            Some((row.first()?.strip_prefix('B')?.parse().ok()?, row.get(1)?.parse().ok()?, row.get(2)?.parse().ok()?))
        };
        let certified: Vec<(usize, f64, f64)> = rows.iter().filter_map(certified).collect();
        desk.write("xy.csv", rows[60..].iter().fold("y,x\n".to_owned(), |table, row| table + &row.join(",") + "\n"));
        let origin = if certified[0].0 == 1 { "--through-origin" } else { "" };
        let result =
            desk.json(&format!("polyfit xy.csv --x x --y y --degree {} {origin}", certified[certified.len() - 1].0), 0);
        let fit = &result["fits"][0];
        let mut digits = 15.0_f64;
        for (power, coefficient, error) in certified {
            digits = digits.min(-(number(&fit["coefficients"][power]) / coefficient - 1.0).abs().log10());
            assert_near(&fit["standard_errors"][power], error, 1e-12 * (error + coefficient.abs()));
        }
        let r_squared = rows.iter().find(|row| row.first() == Some(&"R-Squared")).unwrap()[1];
        assert_near(&fit["r_squared"], r_squared.parse().unwrap(), 1e-12);
        println!("{name}: {digits:.1} digits");
        assert!(digits >= 13.0);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn the_default_model_meets_its_targets_and_the_baselines_are_reproduced() {
    let comparison =
        Desk::new().json(&format!("compare '{}' --min-points 7 --rising-only", path("catalogue-curves.csv")), 0);
    let method = |name: &str| list(&comparison["methods"]).iter().find(|method| method["name"] == name).unwrap();
    let keys = ["worst_point_median", "worst_point_p90", "loo_median", "loo_p90"];
    let default = method("default");
    assert_eq!([&default["valves"], &default["falling"], &default["negative"]], [439, 0, 0]);
    assert!(keys.iter().zip([1.5, 2.0, 1.41]).all(|(key, most)| number(&default[key]) <= most), "{default}");
    // Computed with NumPy and SciPy, and rounded to these digits.
    for (name, figures) in [
        ("paper-quartic", [14.1, 146.0, 2.53, 11.8]),
        ("spreadsheet-trendline", [4.05, 54.1, 2.22, 14.0]),
        ("pchip", [0.0, 0.0, 1.41, 5.55]),
    ] {
        keys.iter()
            .zip(figures)
            .for_each(|(key, figure)| assert_near(&method(name)[key], figure, 0.004 * figure + 1e-9));
    }
    assert!(number(&default["between_points_p90"]) <= 2.0 && method("pchip")["between_points_p90"] == 0.0);
    assert_eq!([&method("paper-quartic")["falling"], &method("pchip")["falling"]], [50, 0]);
}

#[test]
#[ignore = "needs the reference data"]
fn a_long_table_with_a_kink_is_not_taken_for_noise() {
    let line = format!("solve '{}' --valve 'STAF DN65' --opening 4.5 --dp 1bar", path("catalogue-curves.csv"));
    assert_near(&Desk::new().json(&line, 0)["kv"], 29.9, 0.02 * 29.9);
}

#[test]
#[ignore = "needs the reference data"]
fn the_class_agrees_with_the_makers() {
    let catalogue = Desk::new().json(&format!("fit '{}'", path("catalogue-curves.csv")), 0);
    assert_eq!(list(&catalogue["valves"]).len(), 451);
    let mut total = (0, 0);
    for class in ["linear", "equal-percentage", "quick-opening"] {
        let declared: Vec<&Value> =
            list(&catalogue["valves"]).iter().filter(|valve| valve["attributes"]["declared"] == class).collect();
        let agreed = declared.iter().filter(|valve| valve["characteristic"]["class"] == class).count();
        println!("{class}: {agreed} of {}", declared.len());
        assert!(100 * agreed >= 83 * declared.len());
        total = (total.0 + agreed, total.1 + declared.len());
    }
    assert!(total.1 == 333 && 100 * total.0 >= 89 * total.1);
}

#[test]
#[ignore = "needs the reference data"]
fn opening_to_flow_and_back_on_every_strictly_rising_curve() {
    let saved = Desk::new().run(&format!("fit '{}' --format json", path("catalogue-curves.csv"))).out;
    let (catalogue, water, drop) =
        (Catalogue::from_json(&saved).unwrap(), Liquid::default(), PressureDrop::from_pascals(2e4));
    let rising = catalogue.valves().iter().filter(|valve| valve.curve().values().is_sorted_by(|a, b| a < b));
    let mut count = 0;
    for valve in rising {
        for (opening, value) in valve.model().sample(41).into_iter().filter(|point| point.1 > 0.0) {
            // A relative table has no flow, so there the model alone makes the trip.
            let back = match solve(
                valve,
                &water,
                Given::OpeningAndDrop(Opening::new(opening, valve.curve().opening_unit()), drop),
            ) {
                Err(valvefit_hydraulics::Error::NoScale { .. }) => valve.model().openings_for(value)[0],
                there => {
                    solve(valve, &water, Given::FlowAndDrop(Flow::from_m3h(there.unwrap().flow_m3h), drop))
                        .unwrap()
                        .opening
                }
            };
            assert!((back - opening).abs() < 1e-8, "{}: {opening} comes back as {back}", valve.name());
        }
        count += 1;
    }
    println!("{count} curves");
    assert!(count > 400);
}

#[test]
#[ignore = "needs the reference data"]
fn the_real_files_are_read() {
    let desk = Desk::new();
    let valves = |name: &str, flags: &str| {
        desk.json(&format!("fit '{}' {flags}", path(&format!("real-files/{name}"))), 0)["valves"].take()
    };
    let plunger = &valves("plunger-valve.csv", "")[0];
    assert_eq!(
        (list(&plunger["points"]).len(), &plunger["points"][49]["value"], &plunger["coefficient_unit"]),
        (50, &94_008.06.into(), &"kv".into())
    );
    let globes = valves("globe-catalogue.csv", "");
    assert_eq!(
        (list(&globes).len(), &globes[0]["coefficient_unit"], list(&globes[0]["factors"]).len()),
        (31, &"cv".into(), 3)
    );
    let spool = &valves("spool-valve.csv", "--opening-column 'Spool Pos.' --value-column 'Exp. Vol. flow rate'")[0];
    assert_eq!((list(&spool["points"]).len(), &spool["opening_unit"]), (40, &"mm".into()));
    assert_eq!(
        valves("spool-area.xlsx", "--opening-column Voltage --value-column Area")[0]["characteristic"]["trend"],
        "falling"
    );
}

#[test]
#[ignore = "needs the reference data"]
fn the_report_of_all_curves_is_under_15_mb() {
    let desk = Desk::new();
    assert_eq!(desk.run(&format!("report '{}' -o all.html", path("catalogue-curves.csv"))).status, 0);
    let html = String::from_utf8(desk.read("all.html")).unwrap();
    println!("{} bytes", html.len());
    assert!(html.len() < 15_000_000 && html.matches("<svg").count() == 2 * 451);
}
