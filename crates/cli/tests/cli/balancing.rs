//! Presetting, commissioning, and the tables that go with them.

use crate::{Desk, assert_near, list, number, warning};

#[test]
fn forty_terminals_in_kilowatts_on_glycol_become_a_presetting_list() {
    let (desk, load) = (Desk::new(), |index: usize| 1.5 + 0.8 * index as f64);
    let rows: String =
        (0..40).map(|index| format!("Level {},FCU-{index},{},6,12\n", index / 10, load(index))).collect();
    desk.write("s.csv", format!("Floor,Tag,Load (kW),dT (K),dp (kPa)\n{rows}"));
    let flags = "--fluid propylene-glycol:30% --temperature 10C --step 0.1 --window 50%..95% -o out.csv";
    let result = desk.json(&format!("select data/stad.csv --schedule s.csv {flags}"), 0);
    assert_eq!(list(&result["schedule"]).len(), 40);
    for (index, own) in list(&result["schedule"]).iter().enumerate() {
        // CoolProp gives 1028.0 kg/m³ and 3.830 kJ/(kg·K).
        let flow = 3600.0 * load(index) / (6.0 * 3.830 * 1028.0);
        assert_near(&own["flow_m3h"], flow, 1e-3 * flow);
        assert_near(&own["opening"], number(&own["setting"]["exact_opening"]), 0.05);
        assert_near(&own["opening"], (10.0 * number(&own["opening"])).round() / 10.0, 0.0);
        assert_near(&own["setting"]["flow_m3h"], flow, 0.08 * flow);
    }
    let saved = String::from_utf8(desk.read("out.csv")).unwrap();
    assert!(
        saved.trim_start_matches('\u{feff}').starts_with("Floor,Tag,Load (kW),dT (K),dp (kPa),tag,name,presetting,")
    );
    assert!(saved.lines().nth(40).unwrap().starts_with("Level 3,FCU-39,"));
}

#[test]
fn a_schedule_may_name_the_installed_valve_or_its_size() {
    let desk = Desk::new();
    desk.write("s.csv", "tag,valve,dn,flow (m3/h),dp (bar)\nA,DN32,,3.1,1\nB,,40,3.3,1\nC,DN33,,1,1\nD,,65,1,1\n");
    let result = desk.json("select data/stad.csv --schedule s.csv --step table", 1);
    let chosen: Vec<_> = list(&result["schedule"]).iter().map(|own| (&own["name"], &own["presetting"])).collect();
    assert_eq!(chosen, [(&"DN32".into(), &"1.5 turns".into()), (&"DN40".into(), &"1 turn".into())]);
    let failures: Vec<&str> = list(&result["failures"]).iter().map(|own| own["message"].as_str().unwrap()).collect();
    assert!(failures[0].contains("DN33") && failures[1].contains("DN65"), "{failures:?}");
}

#[test]
fn a_setting_has_its_own_flow_and_drop() {
    let desk = Desk::new();
    desk.write("v.csv", "setting,kv\n1,1\n2,2\n3,3\n4,4\n");
    let chosen = desk.json("select v.csv --flow 3.4m3/h --dp 1bar --step table", 0)["candidates"][0].take();
    assert_near(&chosen["setting"]["flow_m3h"], 3.0, 1e-9);
    assert_near(&chosen["setting"]["dp_kpa"], 100.0 * (3.4_f64 / 3.0).powi(2), 1e-6);
    assert!(warning(&chosen, "coarse-step").contains("-12 %"));
}

#[test]
fn rebalancing_a_branch_of_known_resistance_lands_on_the_target() {
    // The valve's Kv is 0.3·x² + 0.5·x, and the branch has 40 kPa.
    let (desk, kv) = (Desk::new(), |turns: f64| 0.3 * turns * turns + 0.5 * turns);
    let rows: String = (1..=8).map(|half| 0.5 * f64::from(half)).map(|x| format!("{x},{}\n", kv(x))).collect();
    desk.write("v.csv", format!("turns,kv\n{rows}"));
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..20 {
        let (rest, before, after) = (1.0 + 9.0 * random.f64(), 1.0 + 3.0 * random.f64(), 0.6 + 3.3 * random.f64());
        let flow = |turns: f64| (0.4 / (rest.powi(-2) + kv(turns).powi(-2))).sqrt();
        let measured = format!("--opening {before} --dp {}bar", (flow(before) / kv(before)).powi(2));
        let line = format!("rebalance v.csv {measured} --available-dp 40kPa --target-flow {}m3/h", flow(after));
        let result = desk.json(&format!("{line} --tolerance 0.1%"), 0);
        assert_near(&result["flow_m3h"], flow(before), 0.005 * flow(before));
        assert!((flow(number(&result["opening"])) / flow(after) - 1.0).abs() < 0.005, "{line}");
        assert_near(&result["dp_kpa"], 100.0 * (flow(after) / kv(after)).powi(2), 0.1);
    }
}

#[test]
fn a_sheet_of_measurements_becomes_a_record_and_a_bad_row_fails_alone() {
    let desk = Desk::new();
    let header = "tag,valve,setting (turns),dp (kPa),design flow (l/h),available dp (kPa)";
    desk.write("m.csv", format!("{header}\nA,DN25,4,4,1500,20\nB,DN25,4,4,3000,20\nC,DN25,9,4,1500,20\n"));
    let record = desk.json("rebalance data/stad.csv --measurements m.csv --step 0.1 -o record.csv", 1);
    assert_near(&record["branches"][0]["flow_m3h"], 1.74, 1e-9);
    assert_near(&record["branches"][0]["deviation_percent"], 16.0, 1e-6);
    assert_near(&record["branches"][0]["expected_flow_m3h"], 1.5, 0.03);
    assert!(record["branches"][1]["reason"].as_str().unwrap().contains("rest of the branch alone"));
    assert!(record["failures"][0]["message"].as_str().unwrap().contains("\"C\", row 4"));
    assert_eq!(String::from_utf8(desk.read("record.csv")).unwrap().lines().count(), 4);
}

#[test]
fn a_table_has_every_step_of_every_valve() {
    let desk = Desk::new();
    let rows = desk.json("table data/stad.csv --step 0.1", 0)["rows"].take();
    assert_eq!(list(&rows).len(), 31 + 6 * 36);
    assert_eq!((&rows[3]["opening"], &rows[30]["kv"]), (&1.3.into(), &1.47.into()));
    let wide = desk.run("table data/stad.csv --step 0.5 --wide --format csv").out;
    assert_eq!(wide.lines().last(), Some("4,1.47,2.52,5.7,8.7,14.2,19.2,33"));
}

#[test]
fn a_characteriser_makes_the_flow_follow_the_signal() {
    let desk = Desk::new();
    let rows: String = (0..=10).map(|tenth| format!("{},{}\n", 10 * tenth, tenth * tenth)).collect();
    desk.write("v.csv", format!("opening (%),kv\n{rows}"));
    for authority in [1.0, 0.3_f64] {
        let table = desk.json(&format!("table v.csv --linearise 11 --authority {authority} --tolerance 0.1%"), 0);
        let flow = |travel: f64| travel.powi(2) / ((1.0 - authority) * travel.powi(4) + authority).sqrt();
        let travels: Vec<f64> =
            list(&table["rows"]).iter().map(|row| number(&row["opening_percent"]) / 100.0).collect();
        for (row, &travel) in list(&table["rows"]).iter().zip(&travels) {
            assert_near(&row["signal_percent"], 100.0 * flow(travel), 0.1);
        }
        let error = |permille: usize| {
            let (piece, share) = (permille / 100, (permille % 100) as f64 / 100.0);
            (flow(travels[piece] + share * (travels[piece + 1] - travels[piece])) - permille as f64 / 1e3).abs()
        };
        assert_near(&table["valves"][0]["worst_error_percent"], 100.0 * (0..1000).map(error).fold(0.0, f64::max), 0.1);
    }
}

#[test]
fn a_schedule_may_write_its_fluid_as_the_trade_does() {
    let desk = Desk::new();
    desk.write("s.csv", "Tag,Fluid,Flow (GPM),Valve PD (psi),EWT (F)\nA,30% PG,22,2,50\nB,MEG 40%,22,2,140\n");
    let chosen = desk.json("select data/stad.csv --schedule s.csv --window 10%..90%", 0)["schedule"].take();
    for (own, fluid, celsius) in
        [(&chosen[0], "propylene glycol, 30 %", 10.0), (&chosen[1], "ethylene glycol, 40 %", 60.0)]
    {
        assert!(own["fluid"].as_str().unwrap().starts_with(fluid));
        assert_near(&own["temperature_c"], celsius, 1e-9);
    }
}

#[test]
fn the_list_that_select_saved_is_rebalanced_once_it_has_a_measured_drop() {
    let desk = Desk::new();
    desk.write("s.csv", "tag,room,flow (l/h),dp (kPa),maker\nA,Lobby,1250,10,\nB,Office,3300,12,\n");
    let chosen = desk.json("select data/stad.csv --schedule s.csv --fluid PG:40% --temperature 5C --step 0.1 --window 30%..95% -o list.csv", 0);
    let saved = String::from_utf8(desk.read("list.csv")).unwrap();
    let ran = desk.run("rebalance data/stad.csv --measurements list.csv");
    assert!(ran.status == 1 && ran.err.contains("no measured drop yet"), "{}", ran.err);
    for header in ["measured dp (kPa)", "Δp (kPa)"] {
        let lines = saved.lines().zip([header, "10", "12"]).map(|(line, drop)| format!("{line},{drop}\n"));
        desk.write("measured.csv", lines.collect::<String>());
        let record = desk.json("rebalance data/stad.csv --measurements measured.csv", 0);
        assert_eq!(list(&record["branches"]).len(), 2);
        // At the design's drop, each has the flow that select expected at its setting, in the same glycol.
        for (branch, choice) in list(&record["branches"]).iter().zip(list(&chosen["schedule"])) {
            assert_eq!(
                [&branch["name"], &branch["fluid"], &branch["tag"]],
                [&choice["name"], &choice["fluid"], &choice["tag"]]
            );
            assert_near(&branch["flow_m3h"], number(&choice["setting"]["flow_m3h"]), 1e-9);
            assert_near(&branch["target_flow_m3h"], number(&choice["flow_m3h"]), 1e-9);
        }
    }
}

#[test]
fn a_terminal_outside_the_window_is_marked_and_the_offered_window_takes_it_in() {
    let desk = Desk::new();
    desk.write("s.csv", "tag,flow (l/h),dp (kPa)\nA,1250,10\nB,60,10\n<C>,tbc,10\n");
    let line = "select data/stad.csv --schedule s.csv --step 0.1 --contents list -o list.html";
    let said = desk.run(line).err;
    let page = String::from_utf8(desk.read("list.html")).unwrap();
    let rows: Vec<&str> = page.lines().filter(|line| line.contains("<td class=\"words")).collect();
    assert_eq!(rows.iter().map(|row| row.contains("attention")).collect::<Vec<_>>(), [false, true, true]);
    assert!(
        rows[1].contains("outside the window")
            && rows[2].contains("&lt;C&gt;")
            && page.contains("Design flow (l&#x2f;h)")
    );
    let window = said.split_once("widen --window to ").unwrap().1.split_whitespace().next().unwrap();
    assert!(!desk.run(&format!("{line} --window {window}")).err.contains("window"));
}

#[test]
fn csv_for_excel_has_its_mark_its_separator_and_the_same_figures() {
    let desk = Desk::new();
    desk.write("v.csv", "valve,opening (%),kv\n\"Größe 1.5; a,b\",50,1.25\n\"Größe 1.5; a,b\",100,2.5\n");
    let expected = "\u{feff}name;opening;opening_unit;kv;";
    let printed = desk.run("table v.csv --step table --csv-style excel-semicolon --format csv -o t.csv").out;
    assert!(printed.starts_with(expected) && printed.contains("\n\"Größe 1.5; a,b\";50;percent;1,25;"), "{printed}");
    assert_eq!(desk.read("t.csv"), printed.as_bytes());
    desk.run("fit v.csv -o plain.csv");
    desk.run("fit v.csv -o excel.csv --csv-style excel");
    assert_eq!(desk.read("excel.csv"), ["\u{feff}".as_bytes(), &desk.read("plain.csv")].concat());
}

#[test]
fn a_characteriser_of_a_table_that_stops_short_says_where_its_authority_applies() {
    let desk = Desk::with_cases();
    let line = "table curves/stops-short.csv --linearise 11 --authority 0.287";
    assert!(warning(&desk.json(line, 0)["valves"][0], "assumed-full-flow").contains("the table ends at 90.5 %"));
    let rated = desk.json(&format!("{line} --kvs 63"), 0);
    // Half the flow at the authority a is at φ = ½·√(a/(1 − (1 − a)/4)).
    assert_near(&rated["rows"][5]["kv"], 63.0 * 0.5 * (0.287_f64 / (1.0 - 0.713 / 4.0)).sqrt(), 1e-9);
    assert_eq!((&rated["rows"][10]["opening"], &rated["rows"][10]["in_table"]), (&100.0.into(), &false.into()));
    assert!(desk.run(&format!("{line} --kvs 5")).err.contains("already reaches"));
}

#[test]
fn a_setting_that_is_added_to_a_saved_list_is_the_one_measured_at() {
    let desk = Desk::new();
    desk.write("s.csv", "tag,flow (l/h),dp (kPa),dn\nA,1250,10,25\nB,1250,10,25\n");
    desk.run("select data/stad.csv --schedule s.csv --step 0.1 -o list.csv");
    let saved = String::from_utf8(desk.read("list.csv")).unwrap();
    let measured = |added: [&str; 3]| {
        let lines = saved.lines().zip(added).map(|(line, cells)| format!("{line},{cells}\n"));
        desk.write("measured.csv", lines.collect::<String>());
        "rebalance data/stad.csv --measurements measured.csv"
    };
    for header in ["Final setting", "Setting as found (turns)"] {
        let record = desk.json(measured([&format!("measured dp (kPa),{header}"), "100,4", ","]), 1);
        // The maker's table has Kv 8.7 for DN25 at four turns. A terminal that was not measured is named.
        assert_near(&record["branches"][0]["flow_m3h"], 8.7, 0.09);
        assert_eq!(list(&record["failures"]).len(), 1);
    }
    let ran = desk.run(measured(["measured dp (kPa),First setting,Final setting", "100,3,4", "100,3,4"]));
    assert!(ran.status == 1 && ran.err.contains("First setting") && ran.err.contains("Final setting"), "{}", ran.err);
}
