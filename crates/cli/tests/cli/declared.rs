//! Measured curves against declared ones, and log sheets whose headers and instruments are easily misread.

use serde_json::{Value, json};

use crate::{Desk, assert_near, each, list, number, warning};

fn text(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

/// Each row of a table with its last cell replaced, or with `None` cut off.
fn with_last_cell(table: &str, cell: impl Fn(&str) -> Option<String>) -> String {
    let row = |line: &str| {
        let (start, last) = line.rsplit_once(',').unwrap();
        cell(last).map_or(format!("{start}\n"), |cell| format!("{start},{cell}\n"))
    };
    table.lines().map(row).collect()
}

/// The shared log sheet has flows that are too low and too close for GB/T 30832, so its runs exit with 1.
fn declared(result: &Value, key: &str) -> Vec<Value> {
    list(&result["tests"]).iter().map(|test| test["declared"][key].clone()).collect()
}

#[test]
fn check_gives_the_deviation_at_each_opening_and_says_what_a_pass_leaves_out() {
    let desk = Desk::with_cases();
    let line = "check bench/measured.csv --against bench/declared.csv";
    let valve = &desk.json(line, 0)["valves"][0];
    assert_eq!(list(&valve["deviations"]).len(), 10);
    assert_near(&valve["deviations"][0]["deviation_percent"], 100.0 * (2.000_475_78 / 1.6 - 1.0), 1e-5);
    assert!(warning(valve, "off-declared").ends_with("+25 % at 10 %, +16 % at 20 % and -14 % at 60 %"));
    assert!(
        warning(valve, "not-checked").contains("not the value at each opening")
            && desk.run(line).out.contains("-13.96")
    );
    assert_eq!(desk.json(&format!("{line} --point-tolerance 20%"), 1)["valves"][0]["passed"], false);
    assert_eq!(desk.json(&format!("{line} --point-tolerance 26%"), 0)["valves"][0]["warnings"], json!([]));

    // The same declared curve in Cv.
    let in_cv = with_last_cell(&text(&desk, "bench/declared.csv"), |kv| {
        Some(kv.parse().map_or("cv".to_owned(), |kv: f64| (1.156_099 * kv).to_string()))
    });
    desk.write("cv.csv", in_cv);
    assert_near(
        &desk.json("check bench/measured.csv --against cv.csv", 0)["valves"][0]["deviations"][0]["deviation_percent"],
        25.03,
        0.07,
    );
}

#[test]
fn a_declared_curve_is_the_same_from_a_column_and_from_a_table() {
    let desk = Desk::with_cases();
    desk.write("bare.csv", with_last_cell(&text(&desk, "bench/with-declared-kv.csv"), |_| None));
    let (by_column, by_table) = (
        desk.json("flow-test bench/with-declared-kv.csv", 1),
        desk.json("flow-test bare.csv --declared bench/declared.csv", 1),
    );
    assert_eq!(json!(declared(&by_column, "kv")), json!([1.6, 2.4, 3.6, 5.4, 8.0, 12.0, 17.5, 25.0, 33.0, 40.0]));
    assert_eq!(each(list(&by_column["tests"]), "declared"), each(list(&by_table["tests"]), "declared"));
    let outside: Vec<bool> = declared(&by_column, "agreement").iter().map(|word| word == "outside").collect();
    assert_eq!(outside, [true, true, false, false, false, true, false, false, false, false]);
    assert_near(&by_column["tests"][9]["kv"], 38.4, 0.05);

    // 10.32 is 14.0 % under 12, and is uncertain by about 1 %.
    let strict = desk.json("flow-test bare.csv --declared bench/declared.csv --declared-tolerance 14%", 1);
    assert_eq!(declared(&strict, "agreement")[5], "in-doubt");
    for (tolerance, status) in [("", 0), ("--declared-tolerance 10%", 1), ("--declared-tolerance 15%", 0)] {
        let ran =
            desk.run(&format!("flow-test bench/iso-rig.csv --dn 50 --standard iso9644 --declared-kv 80 {tolerance}"));
        assert_eq!(
            (ran.status, ran.err.contains("off the declared one: +13.1 %")),
            (status, !tolerance.contains("15")),
            "{}",
            ran.err
        );
    }
}

#[test]
fn one_declared_figure_holds_only_for_the_open_valve() {
    let desk = Desk::with_cases();
    let sheet = text(&desk, "bench/with-declared-kv.csv");
    desk.write("bare.csv", with_last_cell(&sheet, |_| None));
    desk.write(
        "rated.csv",
        with_last_cell(&sheet, |cell| Some(if cell == "declared kv" { cell } else { "40" }.to_owned())),
    );
    for line in ["flow-test bare.csv --declared-kv 40", "flow-test rated.csv"] {
        let found = declared(&desk.json(line, 1), "kv");
        assert!(found[..9].iter().all(Value::is_null) && found[9] == 40.0, "{line}");
    }
}

#[test]
fn the_report_opens_with_the_measured_curve_against_the_declared_one() {
    let desk = Desk::with_cases();
    assert_eq!(desk.run("report bench/with-declared-kv.csv -o r.html").status, 1);
    let page = text(&desk, "r.html");
    let first = page.split_once("<section id=\"test-1\">").unwrap().0;
    assert!(
        first.contains("Verdict: more than 10 % off the declared curve at 10 %, 20 %, 60 %.") && first.contains("<svg")
    );
    assert!(first.contains(">38.41<") && first.contains(">40<") && first.contains("+25.0 ±"));
    let fitted = desk.run("fit bench/with-declared-kv.csv");
    assert!(fitted.status == 1 && fitted.err.contains("its Kv is the declared one"), "{}", fitted.err);
}

#[test]
fn a_mercury_u_tube_has_water_above_its_mercury() {
    let desk = Desk::with_cases();
    let test = |name: &str| {
        serde_json::from_str::<Value>(
            &desk.run(&format!("flow-test {name} --dn 50 --temperature 20C --format json")).out,
        )
        .unwrap()["tests"][0]
            .clone()
    };
    assert_near(&test("bench/mercury-u-tube.csv")["kv"], 90.5, 0.05);
    let sheet = text(&desk, "bench/mercury-u-tube.csv");
    desk.write("u.csv", sheet.replace("mercury manometer", "U-tube"));
    assert_near(&test("u.csv")["kv"], 90.5, 0.05);
    desk.write("gauge.csv", sheet.replace("mercury manometer ", ""));
    assert_near(&test("gauge.csv")["kv"], 86.94, 0.01);
    assert!(warning(&test("gauge.csv"), "assumed-manometer").contains("taken as a pressure"));
}

#[test]
fn iso_9644_has_rules_on_its_rig_and_only_advice_on_the_declared_loss() {
    let desk = Desk::with_cases();
    let with_status = |flags: &str, exit: i32, status: &str| {
        let result = desk.json(&format!("flow-test bench/iso-rig.csv --dn 50 --standard iso9644 {flags}"), exit);
        let checks = list(&result["tests"][0]["checks"]).iter().filter(|check| check["status"] == status);
        checks
            .map(|check| format!("{} {}", check["clause"].as_str().unwrap(), check["rule"].as_str().unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(with_status("--taps 1 --tap-bore 12mm", 1, "fail"), ["4.2.5 tap-count", "4.2.5 tap-bore"]);
    assert_eq!(
        with_status("--taps 4 --tap-bore 3mm --tap-line 4mm --upstream-tap 100mm --downstream-tap 400mm", 1, "fail"),
        ["4.2.1 downstream-tap", "4.2.5 tap-line"]
    );
    assert_eq!(with_status("--declared-kv 80", 0, "warning"), ["5.4.2 declared-loss"]);
}

#[test]
fn drops_are_told_apart_by_the_standards_symbols_or_by_their_sum() {
    let desk = Desk::new();
    // The example of both standards, whose mean Kv is 90.5.
    let rows = [[41.44, 25.4, 4.2, 21.2], [36.36, 19.4, 3.2, 16.2], [28.99, 12.2, 2.1, 10.1]];
    for (headers, columns) in [
        ("Q (m3/h),Δp1 (kPa),Δpt (kPa)", &[0, 1, 2][..]),
        ("Q (m3/h),△p_t (kPa),△p_1 (kPa)", &[0, 2, 1]),
        ("Q (m3/h),Δp1 (kPa),Δpv (kPa)", &[0, 1, 3]),
        ("Q (m3/h),dp A (kPa),dp B (kPa),dp C (kPa)", &[0, 3, 1, 2]),
        ("Q (m3/h),U1 (kPa),U2 (kPa),U3 (kPa)", &[0, 2, 3, 1]),
    ] {
        let line =
            |row: &[f64; 4]| columns.iter().map(|&column| row[column].to_string()).collect::<Vec<_>>().join(",") + "\n";
        desk.write("t.csv", format!("{headers}\n{}", rows.iter().map(line).collect::<String>()));
        let test = &desk.json("flow-test t.csv --dn 50 --temperature 20C", 1)["tests"][0];
        assert!((number(&test["kv"]) - 90.5).abs() < 0.1, "{headers}");
        assert_eq!(warning(test, "assumed-columns").is_empty(), columns.len() == 3);
    }
    // Two static pressures and their difference add up too.
    desk.write(
        "t.csv",
        "Q (m3/h),U1 (kPa),U2 (kPa),U3 (kPa)\n41.44,525.4,500,25.4\n36.36,519.4,500,19.4\n28.99,512.2,500,12.2\n",
    );
    assert_eq!(desk.json("flow-test t.csv --dn 50", 1)["tests"], json!([]));
}

#[test]
fn the_makers_figure_is_the_declared_one_under_its_usual_headers() {
    let desk = Desk::with_cases();
    let sheet = text(&desk, "bench/with-declared-kv.csv");
    let expected = declared(&desk.json("flow-test bench/with-declared-kv.csv", 1), "deviation_percent");
    for header in ["Rated Kv", "Kv (maker)", "Data sheet Kv"] {
        desk.write(
            "other.csv",
            sheet.replace("declared kv", header).replace("bench dp", "Total ΔP").replace("pipe dp", "Tare ΔP"),
        );
        assert_eq!(declared(&desk.json("flow-test other.csv", 1), "deviation_percent"), expected, "{header}");
    }
}

#[test]
fn a_manometers_reading_is_the_drop_of_the_bench() {
    let desk = Desk::new();
    let rows: String = (1..=5).map(|step| format!("{},{},0,20\n", 10 * step, 10 * step * step)).collect();
    desk.write("log.csv", format!("flow (m3/h),Bench manometer (mmHg),Pipe dp (mmHg),temperature (°C)\n{rows}"));
    let ran = desk.run("flow-test log.csv --dn 50 --format json");
    // 10 mm of mercury under water are 9.80665 · (13 546 − 998) · 0.01 = 1230.5 Pa.
    let kv = 10.0 * (0.9991_f64 / 0.012_305).sqrt();
    assert_near(&serde_json::from_str::<Value>(&ran.out).unwrap()["tests"][0]["kv"], kv, 0.002 * kv);
}
