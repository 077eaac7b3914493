//! The published answers for the files in data/.

use std::fmt::Write;

use crate::{Desk, assert_near, list, number};

const QUARTIC: &str = "data/spf.csv --model polynomial --degree 4 --through-origin";
const COPPER: &str = "pipe data/copper-pipe-4mm.csv --diameter 4mm --length 600mm --temperature 8.5C";

#[test]
fn the_six_published_formulas_are_recovered() {
    let published = [
        [0.271119, 0.002304, 0.0, 0.0],
        [1.76443, -0.04637, 0.000579, -2.33e-6],
        [1.81820, -0.0236589, 0.000108, 1.2e-7],
        [1.754, 0.022529, -0.000719, 4.36e-6],
        [6.3072, -0.141329, 0.001717, -7.35e-6],
        [7.9161, -0.13077, 0.001258, -4.63e-6],
    ];
    let catalogue = Desk::new().json(&format!("fit {QUARTIC}"), 0);
    assert_eq!(list(&catalogue["valves"]).len(), 6);
    for (valve, powers) in list(&catalogue["valves"]).iter().zip(published) {
        assert_eq!(valve["model"]["coefficients"][0], 0.0);
        // The table has four decimals, which leaves each term uncertain by a few thousandths at x = 100.
        for (power, expected) in (1..).zip(powers) {
            assert_near(&valve["model"]["coefficients"][power], expected, 0.005 / 100_f64.powi(power as i32));
        }
    }
    assert_eq!(catalogue["valves"][0]["characteristic"]["class"], "linear");
}

#[test]
fn the_papers_pressure_drops_and_choice_of_size() {
    let desk = Desk::new();
    assert_eq!(desk.run(&format!("fit {QUARTIC} -o spf.json")).status, 0);
    for (dn, opening, flow, printed) in [(50, 80, 5, 1.89), (65, 80, 10, 4.83), (100, 90, 30, 8.56)] {
        let solution =
            desk.json(&format!("solve spf.json --valve 'SPF DN{dn}' --opening {opening}% --flow {flow}m3/h"), 0);
        assert_near(&solution["dp_kpa"], printed, 0.01 * printed);
    }
    assert_eq!(desk.json("select spf.json --flow 30m3/h --dp 9.5kPa", 0)["candidates"][0]["name"], "SPF DN100");
    assert_eq!(desk.json("select spf.json --flow 7m3/h --dp 100kPa", 1)["candidates"][0]["in_window"], false);
}

#[test]
fn a_schedule_is_answered_in_turns() {
    let schedule = Desk::new().json("select data/stad.csv --schedule data/schedule.csv", 0);
    // 5.2 m³/h at 7 kPa is Kv 19.65, which the table puts between 2.5 and 3 turns of DN50.
    let first = &schedule["schedule"][0];
    assert_eq!(
        (list(&schedule["schedule"]).len(), first["name"].as_str(), first["opening_unit"].as_str()),
        (4, Some("DN50"), Some("turns"))
    );
    assert_near(&first["opening"], 2.5 + 0.5 * (19.65 - 16.2) / (21.5 - 16.2), 0.03);
}

#[test]
fn the_standards_worked_example() {
    for (standard, clause) in [("gbt30832", "6.4"), ("iso9644", "5.4.2")] {
        let result = Desk::new().json(
            &format!("flow-test data/gate-dn50-flow-test.csv --dn 50 --temperature 20C --standard {standard}"),
            1,
        );
        let test = &result["tests"][0];
        for (point, (kv, zeta)) in list(&test["points"]).iter().zip([(90.0, 1.235), (90.3, 1.222), (91.2, 1.202)]) {
            assert_near(&point["kv"], kv, 0.1);
            assert_near(&point["zeta"], zeta, 0.005 * zeta);
        }
        assert_near(&test["kv"], 90.5, 0.1);
        assert_near(&test["points"][0]["reynolds"], 2.93e5, 0.02e5);
        let failed: Vec<_> = list(&test["checks"])
            .iter()
            .filter(|check| check["status"] == "fail")
            .map(|check| &check["clause"])
            .collect();
        assert_eq!(failed, [clause]);
    }
}

#[test]
fn a_simulated_bench_run_gives_back_its_valve() {
    let (desk, rng) = (Desk::new(), &mut fastrand::Rng::with_seed(1));
    let mut noise = |share: f64| 1.0 + share * ((0..12).map(|_| rng.f64()).sum::<f64>() - 6.0);
    let (kv, pipe) = (|opening: f64| 60.0 * 25_f64.powf(opening / 100.0 - 1.0), |flow: f64| 0.004 * flow.powf(1.85));
    // Both instruments have a bias within their stated 1 %, and each reading has noise.
    let (mut sheet, mut empty) =
        ("opening (%),flow (m3/h),dp (mH2O)\n".to_owned(), "flow (m3/h),dp (kPa)\n".to_owned());
    for opening in (1..=10).map(|step| f64::from(10 * step)) {
        for (drop, stray) in [(1.0, 0.9), (30.0, 1.0), (60.0, 1.0), (100.0, 1.0), (160.0, 1.0), (250.0, 1.0)] {
            let flow = stray * kv(opening) * (drop / 100.0_f64).sqrt();
            writeln!(
                sheet,
                "{opening},{},{}",
                1.004 * flow * noise(0.002),
                0.996 * (drop + pipe(flow)) * noise(0.003) / 9.80665
            )
            .unwrap();
        }
    }
    for flow in [0.3, 3.0, 10.0, 30.0, 100.0] {
        writeln!(empty, "{flow},{}", pipe(flow) * noise(0.003)).unwrap();
    }
    desk.write("run.csv", sheet);
    desk.write("empty.csv", empty);
    let result = desk.json("flow-test run.csv --pipe-loss empty.csv --dn 50 --temperature 15C --flow-accuracy 1% --dp-accuracy 1% -o curve.csv", 1);
    let valve = &desk.json("fit curve.csv", 0)["valves"][0];
    assert_eq!(
        (valve["model"]["weights"].as_str(), valve["characteristic"]["class"].as_str()),
        (Some("uncertainty"), Some("equal-percentage"))
    );
    assert_eq!(list(&valve["points"]).len(), 10);
    for (test, point) in list(&result["tests"]).iter().zip(list(&valve["points"])) {
        let dropped: Vec<bool> = list(&test["points"]).iter().map(|point| point["dropped"] == true).collect();
        assert_eq!(dropped, [true, false, false, false, false, false]);
        assert_near(&test["exponent"], 2.0, 0.03);
        for found in [&test["kv"], &point["fitted"]] {
            assert_near(found, kv(number(&test["opening"])), number(&test["kv_uncertainty"]));
        }
    }
}

#[test]
fn the_copper_pipe() {
    let desk = Desk::new();
    let table = String::from_utf8(desk.read("data/copper-pipe-4mm.csv")).unwrap();
    let published = table.lines().skip(1).take(13).map(|line| line.rsplit(',').next().unwrap().parse::<f64>().unwrap());
    for (reading, millilitres) in
        list(&desk.json(&format!("{COPPER} --specific-resistance 2.23e9"), 0)["readings"]).iter().zip(published)
    {
        assert_near(&reading["flow_m3h"], 3.6e-3 * millilitres, 3.6e-3 * 0.1);
    }
    let smooth = desk.json(&format!("{COPPER} --roughness 0"), 0);
    let readings = list(&smooth["readings"]);
    assert_eq!(readings[0]["regime"], "transitional");
    assert_near(&readings[0]["error_percent"], -20.0, 1.5);
    readings[1..13].iter().for_each(|reading| assert_near(&reading["error_percent"], 0.0, 4.5));
    readings[13..].iter().for_each(|reading| assert_near(&reading["error_percent"], 0.0, 1.5));
    let calibration = &desk.json(&format!("{COPPER} --calibrate"), 0)["calibration"];
    assert_near(&calibration["specific_resistance"], 2.36e9, 0.005e9);
    assert_near(&calibration["mean_error_percent"], 0.9, 0.05);
}

#[test]
fn polyfit_names_a_gap_weights_by_variance_and_warns_of_a_fall() {
    let desk = Desk::new();
    let fit = |table: &str, flags: &str| {
        desk.write("xy.csv", table);
        desk.json(&format!("polyfit xy.csv --x x --y y {flags}"), 0)["fits"][0].take()
    };
    let gap = fit("x,y\n0,0\n25,\n50,20\n100,40\n", "--degree 1");
    assert_near(&gap["coefficients"][1], 0.4, 1e-16);
    assert!(gap["warnings"][0]["message"].as_str().unwrap().contains("row 3"));
    assert_eq!(fit("x,y,s\n1,10,1\n2,20,2\n", "--degree 0 --sigma s")["coefficients"][0], 12.0);
    let free = fit("x,y\n0,0\n25,70\n50,90\n75,97\n100,100\n", "--degree 2");
    assert!(free["warnings"][0]["message"].as_str().unwrap().contains("77.02"));
}

#[test]
fn check_names_the_steps_that_fail() {
    let desk = Desk::new();
    desk.write(
        "t.csv",
        "valve,declared,opening (%),kv\nA,Linear,0,0\nA,Linear,100,10\nB,Equal %,0,0\nB,Equal %,100,10\n",
    );
    let result = desk.json("check t.csv", 1);
    assert_eq!([&result["valves"][0]["passed"], &result["valves"][1]["passed"]], [true, false]);
    assert_eq!(result["valves"][1]["checks"][0]["status"], "fail");
    assert_eq!(desk.json("check data/stad.csv --against data/stad.csv", 0)["valves"][6]["passed"], true);
}
