//! Plant logs as historians and loggers save them. All are data/plant-log.csv, whose valve is known, in other forms.

use serde_json::Value;

use crate::{Desk, assert_near, list, number, warning};

/// Seconds since the start, and the texts of signal, flow and drop.
fn rows(desk: &Desk) -> Vec<(usize, [String; 3])> {
    let text = String::from_utf8(desk.read("data/plant-log.csv")).unwrap();
    let cells = |line: &str| std::array::from_fn(|column| line.split(',').nth(column + 1).unwrap().to_owned());
    text.lines().skip(1).enumerate().map(|(row, line)| (10 * row, cells(line))).collect()
}

/// A time of day, this many seconds after a full hour.
fn clock(hour: usize, seconds: usize) -> String {
    format!("{:02}:{:02}:{:02}", (hour + seconds / 3600) % 24, seconds / 60 % 60, seconds % 60)
}

#[track_caller]
fn assert_is_the_valve(desk: &Desk, line: &str) -> Value {
    let trends = desk.json(&format!("trend {line}"), 0)["trends"].take();
    assert!(list(&trends).len() == 1 && trends[0]["value_unit"] == "kv", "{trends}");
    assert_near(&trends[0]["backlash_percent"], 4.0, 0.5);
    for point in list(&trends[0]["curve"]).iter().filter(|point| number(&point["opening"]) > 6.0) {
        let kv = 40.0 * 50_f64.powf(number(&point["opening"]) / 100.0 - 1.0);
        assert_near(&point["value"], kv, 0.03 * kv);
    }
    assert!(number(&trends[0]["covered_percent"]) > 85.0);
    trends[0].clone()
}

#[test]
fn the_example_gives_its_valve_and_a_table_that_other_commands_take() {
    let desk = Desk::new();
    let trend = assert_is_the_valve(&desk, "data/plant-log.csv --name FV-101 -o out.csv");
    let dropped = &trend["dropped_by_reason"];
    assert_eq!([&dropped["missing"], &dropped["frozen"], &dropped["shutdown"]], [3, 14, 30]);
    assert_eq!(
        (number(&trend["used"]) + number(&trend["dropped"]), &trend["class"]),
        (640.0, &"equal-percentage".into())
    );
    assert_near(&trend["flow_starts_percent"], 8.0, 3.0);

    let maker: String = (1..=10)
        .map(|tenth| format!("FV-101,{},{}\n", 10 * tenth, 40.0 * 50_f64.powf(0.1 * f64::from(tenth) - 1.0)))
        .collect();
    desk.write("maker.csv", format!("valve,opening (%),kv\n{maker}"));
    assert_eq!(desk.json("check out.csv --against maker.csv", 0)["valves"][0]["passed"], true);
    assert_eq!(list(&desk.json("table out.csv --linearise 5", 0)["rows"]).len(), 5);
    assert_eq!(desk.json("inspect data/plant-log.csv --as plant-log", 0)["accounts"][0]["filled"], 4 * 641);
}

#[test]
fn an_installed_flow_is_no_kv_and_sizes_nothing() {
    let desk = Desk::new();
    let trend = desk.json("trend data/plant-log.csv --ignore-column D -o out.csv", 0)["trends"][0].take();
    assert!(
        trend["value_unit"] == "flow"
            && trend["class"].is_null()
            && warning(&trend, "installed-flow").contains("no Kv")
    );
    assert_eq!(desk.json("fit out.csv", 0)["valves"][0]["coefficient_unit"], "relative");
}

#[test]
fn rows_may_be_shuffled_and_pass_midnight_with_date_and_time_apart() {
    let desk = Desk::new();
    let line = |(seconds, cells): (usize, [String; 3])| {
        format!(
            "{:02}.03.2026;{};{}\n",
            2 + (23 * 3600 + seconds) / 86_400,
            clock(23, seconds),
            cells.join(";").replace('.', ",")
        )
    };
    let mut lines: Vec<String> = rows(&desk).into_iter().map(line).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut lines);
    desk.write(
        "t.csv",
        "Datum;Uhrzeit;Stellsignal (%);Durchfluss (m³/h);Differenzdruck (kPa)\n".to_owned() + &lines.concat(),
    );
    assert_is_the_valve(&desk, "t.csv");
}

#[test]
fn signals_in_files_of_their_own_are_joined_across_time_zones() {
    let desk = Desk::new();
    let mut changes = rows(&desk);
    changes.dedup_by_key(|row| row.1[0].clone());
    let file = |rows: &[(usize, [String; 3])], header: &str, line: &dyn Fn(usize, &[String; 3]) -> String| {
        rows.iter().fold(format!("{header}\n"), |text, (seconds, cells)| text + &line(*seconds, cells) + "\n")
    };
    desk.write(
        "l/ZT-1.csv",
        file(&changes, "Time,Value (%)", &|at, cells| format!("02-Mar-26 {},{}", clock(7, at), cells[0])),
    );
    desk.write(
        "l/flow.csv",
        file(&rows(&desk), "Time,m3/h", &|at, cells| format!("2026-03-02T{}Z,{}", clock(6, at), cells[1])),
    );
    desk.write(
        "l/dp.csv",
        file(&rows(&desk), "Time,dp (kPa)", &|at, cells| format!("2026-03-02 {}-05:00,{}", clock(1, at + 1), cells[2])),
    );
    assert!(desk.run("trend l").err.contains("give --time-zone"));
    assert!(desk.run("trend l --time-zone -08:00").err.contains("do not overlap"));
    assert_is_the_valve(&desk, "l --time-zone Europe/Paris");
}

#[test]
fn a_historian_may_list_tag_time_value_and_quality() {
    let desk = Desk::new();
    let mut text = "TagName,Timestamp,Value,Unit,Quality\n".to_owned();
    for (column, (tag, unit)) in
        [("U1.FIC101.OP", "%"), ("U1.FT101.PV", "m3/h"), ("U1.PDT101.PV", "kPa")].iter().enumerate()
    {
        for (seconds, cells) in rows(&desk) {
            let (value, quality) =
                if cells[column] == "Bad" { ("999", "Bad") } else { (cells[column].as_str(), "Good") };
            text += &format!("{tag},3/2/2026 {} AM,{value},{unit},{quality}\n", clock(6, seconds));
        }
    }
    desk.write("t.csv", text);
    assert_eq!(assert_is_the_valve(&desk, "t.csv")["dropped_by_reason"]["missing"], 3);
}

#[test]
fn what_the_headers_lack_is_asked_for() {
    let desk = Desk::new();
    let line = |(seconds, [signal, flow, drop]): (usize, [String; 3])| {
        format!("{seconds},{signal}0,{flow},{},30\n", 30.0 + drop.parse::<f64>().unwrap() / 10.0)
    };
    desk.write("t.csv", "a,b,c,d,e\n".to_owned() + &rows(&desk).into_iter().map(line).collect::<String>());
    let mut line = "t.csv".to_owned();
    for (asked, flags) in [
        ("give --opening-column", "--opening-column b --flow-column c"),
        ("give --opening-scale", "--opening-scale 0.1 --p1-column d --p2-column e"),
        ("give --flow-unit and --pressure-unit", "--flow-unit m3/h --pressure-unit barg --pressure-scale 0.1"),
        ("give --time-column", "--time-column a"),
    ] {
        let ran = desk.run(&format!("trend {line}"));
        assert!(ran.err.contains(asked), "{line}: {}", ran.err);
        line += &format!(" {flags}");
    }
    assert_is_the_valve(&desk, &line);
}

#[test]
fn a_gas_has_the_kv_that_size_gives() {
    let desk = Desk::new();
    let rows: String = (1..=10).map(|tenth| format!("{tenth},{},{},9,5,40\n", 10 * tenth, 100 * tenth)).collect();
    desk.write("t.csv", format!("time (h),position (%),flow (Nm3/h),p1 (barg),p2 (barg),temperature (C)\n{rows}"));
    let kv = number(&desk.json("size --flow 1000Nm3/h --p1 9barg --p2 5barg --fluid air --temperature 40C", 0)["kv"]);
    assert_near(&desk.json("trend t.csv --fluid air", 0)["trends"][0]["curve"][9]["value"], kv, 1e-3 * kv);
    assert_eq!(desk.run("trend t.csv").status, 1);
}

#[test]
fn one_bad_log_does_not_stop_another() {
    let desk = Desk::new();
    desk.write("still.csv", "time (s),position (%),flow (gpm)\n1,50,3\n2,50,3.1\n3,50,3\n4,50,2.9\n5,50,3\n");
    let result = desk.json("trend still.csv data/plant-log.csv", 1);
    assert!(result["trends"][0]["name"] == "plant-log" && result["failures"][0]["source"] == "still.csv");
}

#[test]
#[ignore = "needs the reference data"]
fn real_logs_give_what_they_can_and_say_what_they_cannot() {
    let trend = |name: &str, flags: &str| {
        Desk::new().json(&format!("trend {} {flags}", crate::reference::path(&format!("logs/{name}.csv"))), 0)["trends"]
            [0]
        .take()
    };
    let lab = trend("lab-loop", "--opening-column 'FIC-400C/PID1/OUT.CV %' --flow-column 'FIT-400C/AI1/OUT.CV GPM'");
    println!("lab-loop: backlash {} ± {}", lab["backlash_percent"], lab["backlash_uncertainty_percent"]);
    assert_near(&lab["backlash_percent"], 9.5, 1.5);
    let gas = trend(
        "gas-station",
        "--opening-scale 0.1 --pressure-scale 0.1 --pressure-unit barg --flow-unit Nm3/h --fluid methane",
    );
    assert!(gas["value_unit"] == "kv" && gas["class"].is_null() && gas["flow_starts_percent"].is_null());
    assert_near(&gas["covered_percent"], 6.0, 1.0);
    let air = trend("air-handler", "--flow-column '2.In10: Mean AbsFlow_[XX]'");
    assert!(air["value_unit"] == "flow" && air["backlash_percent"].is_null() && !warning(&air, "scatter").is_empty());
}

fn trend_of(desk: &Desk, arguments: &str) -> Value {
    desk.json(&format!("trend {arguments}"), 0)["trends"][0].clone()
}

/// On a straight line between the curve's points.
fn value_at(trend: &Value, opening: f64) -> Value {
    let points: Vec<[f64; 2]> =
        list(&trend["curve"]).iter().map(|point| [number(&point["opening"]), number(&point["value"])]).collect();
    let pair = points.windows(2).find(|pair| pair[1][0] >= opening).unwrap();
    (pair[0][1] + (pair[1][1] - pair[0][1]) * (opening - pair[0][0]) / (pair[1][0] - pair[0][0])).into()
}

#[test]
fn a_difference_of_temperature_is_no_pressure_drop() {
    let desk = Desk::with_cases();
    let trend = trend_of(&desk, "logs/delta-t.csv --flow-unit m3/h --pressure-unit kPa");
    assert_eq!(trend["value_unit"], "flow");
    assert_near(&value_at(&trend, 100.0), 12.0, 0.05);
    assert_eq!(trend_of(&desk, "data/plant-log.csv --dp-column none --p1-column none")["value_unit"], "flow");
}

#[test]
fn quarter_hourly_rows_give_a_curve_that_says_how_uncertain_it_is() {
    let trend = trend_of(&Desk::with_cases(), "logs/slow-log.csv");
    for (opening, flow) in [(40.0, 2.0), (60.0, 4.3), (80.0, 6.9)] {
        assert_near(&value_at(&trend, opening), flow, 0.06 * flow);
    }
    assert!(warning(&trend, "moving-valve").contains("uncertain by about"));
}

#[test]
fn files_are_joined_by_their_times_and_never_by_rows_whose_times_are_unread() {
    let desk = Desk::with_cases();
    for zone in ["--time-zone America/Chicago", ""] {
        assert_near(&value_at(&trend_of(&desk, &format!("logs/zone-names {zone}")), 93.7), 31.1, 0.3);
    }
    let rewrite = |folder: &str, change: &dyn Fn(String) -> String| {
        for name in ["dp", "flow", "out"] {
            let text = String::from_utf8(desk.read(&format!("logs/zone-names/{name}.csv"))).unwrap();
            desk.write(&format!("{folder}/{name}.csv"), change(text));
        }
        desk.run(&format!("trend {folder}"))
    };
    assert!(rewrite("unread", &|text| text.replace("CST", "o'clock")).err.contains("cannot be joined"));
    assert!(rewrite("mixed", &|text| text.replace("PM CST", "PM CDT")).err.contains("give --time-zone"));
}

#[test]
fn the_hour_that_comes_twice_is_not_interleaved() {
    let desk = Desk::with_cases();
    let text = String::from_utf8(desk.read("logs/autumn-hour.csv")).unwrap();
    let (header, body) = text.split_once('\n').unwrap();
    let mut rows: Vec<&str> = body.lines().rev().collect();
    desk.write("newest-first.csv", format!("{header}\n{}", rows.join("\n")));
    rows.sort_unstable();
    desk.write("sorted.csv", format!("{header}\n{}", rows.join("\n")));
    for log in ["logs/autumn-hour.csv", "logs/autumn-hour.csv --time-zone Europe/Berlin", "newest-first.csv"] {
        assert_near(&trend_of(&desk, log)["backlash_percent"], 4.0, 0.2);
    }
    assert!(desk.run("trend sorted.csv").err.contains("those 720 rows are left out"));
}

#[test]
fn a_loggers_own_lines_are_looked_past_and_a_dead_meter_is_named() {
    let desk = Desk::with_cases();
    let ran = desk.run("trend logs/preamble.txt");
    assert!(
        ran.status == 0 && ran.err.contains("row 3 is taken as the header") && ran.err.contains("FIC210.PV"),
        "{}",
        ran.err
    );
    assert!(desk.run("trend logs/dead-meter.csv").err.contains("the flow is zero throughout"));
}
