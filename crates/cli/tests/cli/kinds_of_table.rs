//! Tables that would give a wrong Kv if they were taken at face value, and tables that only look unreadable.

use serde_json::{Value, json};

use crate::{Desk, assert_near, each, list, number, warning};

fn valves(desk: &Desk, line: &str) -> Vec<Value> {
    list(&desk.json(&format!("fit tables/{line}"), 0)["valves"]).to_vec()
}

/// By ascending opening.
fn points(valve: &Value, key: &str) -> Value {
    let mut points = list(&valve["points"]).to_vec();
    points.sort_by(|a, b| number(&a["opening"]).total_cmp(&number(&b["opening"])));
    each(&points, key)
}

fn kvs(valve: &Value) -> &Value {
    &valve["characteristic"]["kvs"]
}

#[test]
fn kvs_is_at_full_travel_where_the_table_runs_past_it() {
    let desk = Desk::with_cases();
    for flags in ["", "--full-travel 100%"] {
        let valve = &valves(&desk, &format!("overtravel.csv {flags}"))[0];
        assert_near(kvs(valve), 25.0, 1e-9);
        assert!(valve["full_travel"] == 100.0 && warning(valve, "overtravel").contains("110 %"));
    }
    assert_near(kvs(&valves(&desk, "overtravel.csv --full-travel 110%")[0]), 27.4, 1e-9);
    // Kv 15 is at 60 % of the travel, and not at 60/110 of it.
    assert_near(&desk.json("solve tables/overtravel.csv --flow 15m3/h --dp 1bar", 0)["opening_percent"], 60.0, 0.3);
    for (table, flags) in [
        ("Kv\nDN,25%,50%,75%,100%,105%,120%\n50,10,20,30,40,41,42\n", ""),
        ("Stroke (mm),Kv\n5,10\n10,20\n15,30\n20,40\n22,43\n", "--full-travel 20mm"),
        ("Signal (mA),Kv\n8,10\n12,20\n16,30\n20,40\n21,42\n", ""),
        ("Travel (%),Kv\n30,12\n60,24\n90,36\n120,48\n", ""),
    ] {
        let valve = &desk.valves_of(table, flags)[0];
        assert_near(kvs(valve), 40.0, 1e-6);
        assert!(!warning(valve, "overtravel").is_empty(), "{table}");
    }
}

#[test]
fn openings_are_counted_from_closed() {
    let desk = Desk::with_cases();
    let valve = &valves(&desk, "closing-angle.csv --dn 100")[0];
    assert_eq!(points(valve, "opening"), json!([20.0, 30.0, 40.0, 50.0, 60.0, 70.0, 80.0, 90.0]));
    // Kv = 0.04·DN²/√ζ, at ζ = 0.3.
    assert_near(kvs(valve), 730.3, 1.0);
    let chosen = &desk.json("select tables/closing-angle.csv --dn 100 --flow 100m3/h --dp 20kPa", 0)["candidates"][0];
    assert_near(&chosen["outlet_velocity_ms"], 3.537, 0.005);
    for (header, flags) in
        [("Schließwinkel (°)", ""), ("Angle from open (deg)", ""), ("Angle (deg)", "--counted-from open")]
    {
        let valve = &desk.valves_of(&format!("{header},Kv\n0,100\n30,40\n60,8\n80,1\n"), flags)[0];
        assert_eq!(
            (points(valve, "opening"), kvs(valve)),
            (json!([10.0, 30.0, 60.0, 90.0]), &json!(100.0)),
            "{header}"
        );
    }
}

#[test]
fn nothing_is_selected_from_a_falling_curve_unasked() {
    let desk = Desk::new();
    desk.write("t.csv", "Angle (deg),Kv\n0,100\n30,40\n60,8\n90,1\n");
    let line = "select t.csv --flow 4m3/h --dp 1bar --window 10%..90%";
    let ran = desk.run(line);
    assert!(ran.status == 1 && ran.err.contains("--counted-from"), "{}", ran.err);
    assert_eq!(desk.run(&format!("{line} --allow-falling")).status, 0);
}

#[test]
fn rows_and_columns_of_other_quantities_are_no_valves() {
    let desk = Desk::with_cases();
    let found = valves(&desk, "other-rows.csv");
    assert_eq!((each(&found, "coefficient_unit"), kvs(&found[0])), (json!(["cv"]), &json!(52.0)));
    assert!(desk.run("fit tables/other-rows.csv").err.contains("Cg"));
    for table in [
        "DN,Quantity,30°,60°,90°\n50,Kv,8,30,52\n50,Torque (Nm),11,19,35\n",
        "DN,Item,30°,60°,90°\n50,Kv,8,30,52\n50,Torque (Nm),11,19,35\n50,Flow (gpm),35,132,229\n50,Area (cm2),2,5,9\n",
        "Size,,30°,60°,90°\nDN50,Kv,8,30,52\n,Drehmoment,11,19,35\n",
        ",30°,60°,90°\nKv,8,30,52\nTorque Nm,11,19,35\nKm,0.7,0.6,0.4\n",
        "Angle (°),Kv,Torque (Nm)\n30,8,11\n60,30,19\n90,52,35\n",
        "Kv values\nValve,30°,60°,90°\nDN50,8,30,52\nDN50 torque,11,19,35\n",
    ] {
        let found = desk.valves_of(table, "");
        assert_eq!((each(&found, "coefficient_unit"), kvs(&found[0])), (json!(["kv"]), &json!(52.0)), "{table}");
    }
}

#[test]
fn tables_of_other_things_are_refused() {
    let desk = Desk::with_cases();
    desk.write("tables/water.csv", "Temperature (°C),Density,Viscosity\n10,999.7,1.31\n50,988,0.55\n90,965,0.31\n");
    desk.write("tables/torque.csv", "Torque (Nm)\nDN,30°,60°,90°\n50,11,19,35\n80,20,33,61\n");
    desk.write("tables/prices.csv", "Price list EUR\nDN,10,16,25,40\n50,100,120,150,190\n80,180,200,260,330\n");
    for file in ["prices.csv", "not-a-valve.csv", "water.csv", "torque.csv"] {
        let ran = desk.run(&format!("fit tables/{file} --verbose"));
        assert!(ran.status == 1 && ran.out.is_empty(), "{file}: {}", ran.err);
    }
    assert!(desk.run("fit tables/not-a-valve.csv").err.contains("\"°C\" is no valve"));
}

#[test]
fn what_a_writer_adds_to_a_file_changes_no_number() {
    let desk = Desk::with_cases();
    assert_eq!(points(&valves(&desk, "padded-format.xlsx")[0], "opening"), json!([1.0, 2.0, 3.0, 4.0, 5.0, 6.0]));
    assert_eq!(valves(&desk, "pandas-index.parquet").iter().map(kvs).collect::<Vec<_>>(), [15.0, 38.0]);
    let ran = desk.run("flow-test bench/never-calculated.xlsx --dn 50 --temperature 20C");
    assert!(ran.status == 1 && ran.out.is_empty() && ran.err.contains("never calculated"), "{}", ran.err);
}

#[test]
fn a_column_of_failed_formulas_is_never_passed_over() {
    let desk = Desk::new();
    desk.write("fl.csv", "Opening (%),Kv,FL\n50,5,#REF!\n100,9,#REF!\n");
    desk.write("run.csv", "flow (m3/h),dp (kPa),pipe dp (kPa)\n20,5.9,#NAME?\n30,13.2,#NAME?\n41,24.6,#NAME?\n");
    for line in ["fit fl.csv", "flow-test run.csv --dn 50"] {
        let ran = desk.run(line);
        assert!(ran.status == 1 && ran.err.contains("row 2, column C"), "{line}: {}", ran.err);
    }
}

#[test]
fn marks_and_words_in_place_of_numbers_are_read() {
    let desk = Desk::with_cases();
    assert_eq!(points(&valves(&desk, "gap-marks.tsv")[0], "value"), json!([14.0, 52.0, 160.0, 330.0]));
    assert_eq!(points(&valves(&desk, "infinite-zeta.csv --dn 50")[0], "value")[0], 0.0);
    assert_eq!(points(&valves(&desk, "fraction-open.csv --dn 50")[0], "opening"), json!([25.0, 50.0, 75.0, 100.0]));
    let in_words =
        &desk.valves_of("Position,K factor zeta\nclosed,inf\n¼ open,24\nhalf open,5.6\nfully open,0.2\n", "--dn 50")[0];
    assert_eq!(
        (points(in_words, "opening"), &points(in_words, "value")[0]),
        (json!([0.0, 25.0, 50.0, 100.0]), &json!(0.0))
    );
}

#[test]
fn each_pair_of_columns_is_a_valve() {
    let desk = Desk::with_cases();
    let found = valves(&desk, "pairs.csv");
    assert_eq!((each(&found, "name"), &points(&found[1], "opening")[1]), (json!(["V1", "V2"]), &json!(20.0)));
    // As a chart digitiser saves them, with curves of different lengths.
    let found = desk.valves_of("DN25,,DN50,\nX,Y,X,Y\n10,1,20,8\n50,5,100,40\n100,10,,\n", "--coefficient kv");
    assert_eq!((each(&found, "dn"), points(&found[1], "value")), (json!([25.0, 50.0]), json!([8.0, 40.0])));
}

#[test]
fn a_traced_curve_may_start_just_below_zero() {
    let desk = Desk::with_cases();
    let valve = &valves(&desk, "digitised-zero.csv")[0];
    assert!(
        points(valve, "value")[0] == 0.0
            && list(&valve["warnings"]).iter().any(|said| said.to_string().contains("-0.12"))
    );
    for table in ["opening (%),Kv\n0,-4\n50,20\n100,40\n", "opening (%),Kv\n0,0\n50,-0.1\n100,40\n25,9\n"] {
        desk.write("t.csv", table);
        assert_eq!(desk.run("fit t.csv").status, 1, "{table}");
    }
}

#[test]
fn a_column_of_measurements_names_no_valves() {
    let table = "valve temperature,lift,kv\n20.1,10,1\n20.4,40,4\n20.3,70,7\n20.9,100,10\n";
    assert_eq!(Desk::new().valves_of(table, "--x lift --y kv").len(), 1);
}

#[test]
fn an_output_never_replaces_the_file_on_standard_input() {
    let desk = Desk::new();
    let (before, input) =
        (desk.read("data/stad.csv"), std::fs::File::open(desk.0.path().join("data/stad.csv")).unwrap());
    let ran = desk.command("fit - -o data/stad.csv").stdin(input).output().unwrap();
    assert_eq!((ran.status.code(), desk.read("data/stad.csv")), (Some(2), before));
}

#[test]
fn results_that_were_saved_among_the_inputs_are_not_read_twice() {
    let desk = Desk::new();
    desk.write("in/stad.csv", desk.read("data/stad.csv"));
    assert_eq!(desk.run("fit in -o in/all.json -o in/summary.csv").status, 0);
    assert_eq!(list(&desk.json("fit in", 0)["valves"]).len(), 7);
    assert!(desk.run("fit in").err.contains("all.json"));
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_leaves_no_temporary_file() {
    let desk = Desk::new();
    let valve =
        |number: usize| (1..=10).map(move |step| format!("V{number},{},{}\n", 10 * step, step * step + number % 7));
    desk.write("in/big.csv", "valve,opening (%),kv\n".to_owned() + &(0..20_000).flat_map(valve).collect::<String>());
    std::fs::create_dir(desk.0.path().join("out")).unwrap();
    let files = || std::fs::read_dir(desk.0.path().join("out")).unwrap().count();
    let mut run = desk.command("fit in -o out/summary.csv --quiet").spawn().unwrap();
    while files() == 0 {
        assert_eq!(run.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    let interrupt = format!("kill -INT {}", run.id());
    assert!(std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    assert_eq!((run.wait().unwrap().code(), files()), (Some(130), 0));
}

#[test]
fn a_factor_or_a_unit_in_the_title_is_never_dropped() {
    let (desk, body) = (Desk::new(), "\nDN,25%,50%,100%\n25,40,80,160\n");
    for title in ["Cv (x 1000)", "Kv × 10³", "流量系数Kv（×100）", "Cv in thousands"] {
        desk.write("t.csv", format!("{title}{body}"));
        let ran = desk.run("fit t.csv");
        assert!(ran.status == 1 && ran.err.contains("has a factor"), "{title}: {}", ran.err);
    }
    assert_near(kvs(&desk.valves_of(&format!("Kv in l/min at 1 bar{body}"), "")[0]), 9.6, 1e-9);
    assert_near(kvs(&desk.valves_of(&format!("Kv of GX 100{body}"), "")[0]), 160.0, 1e-9);
}

#[test]
fn a_stated_kvs_is_held_against_the_curve() {
    let found =
        Desk::new().valves_of("Kv\nDN,Kvs,25%,50%,100%\n25,10,13,30,100\n50,40,5,12,25\n80,100,13,30,100\n", "");
    assert_eq!(found.iter().map(kvs).collect::<Vec<_>>(), [10.0, 25.0, 100.0]);
    assert!(
        warning(&found[0], "converted").contains("percent") && warning(&found[1], "rating-conflict").contains("40")
    );
    assert_eq!(found[2]["warnings"], json!([]));
}
