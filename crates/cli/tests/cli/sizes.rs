//! Nominal sizes in cells, headers, names and flags.

use serde_json::json;

use crate::{Desk, assert_near, each, list, warning};

#[test]
fn each_case_gives_its_sizes() {
    let desk = Desk::with_cases();
    for (file, sizes) in [
        ("model-number.csv", json!([150.0, 50.0])),
        ("inches-across.tsv", json!([150.0, 200.0, 250.0])),
        ("inches-under-dn.csv", json!([50.0])),
    ] {
        assert_eq!(each(list(&desk.json(&format!("fit tables/{file}"), 0)["valves"]), "dn"), sizes, "{file}");
    }
    let small = String::from_utf8(desk.read("tables/inches-across.tsv")).unwrap().replace("\t6\t8\t10", "\t2\t3\t4");
    assert_eq!(each(&desk.valves_of(&small, ""), "dn"), json!([50.0, 80.0, 100.0]));
}

#[test]
fn noise_rests_on_the_size_in_the_name_and_not_on_the_model_number() {
    let desk = Desk::with_cases();
    let duty = "--flow 300m3/h --p1 6bara --p2 5bara --fl 0.7 --fd 0.5";
    let chosen =
        desk.json(&format!("select tables/model-number.csv {duty} --window 30%..90%"), 0)["candidates"][0].take();
    // 300 m³/h through a bore of 150 mm.
    assert_near(&chosen["outlet_velocity_ms"], 4.716, 0.005);
    assert_near(&chosen["noise_dba"], 60.0, 20.0);
}

#[test]
fn a_doubt_of_the_unit_is_named_and_the_option_settles_it() {
    let (desk, table) = (Desk::new(), "Kv\nSize,25%,50%,100%\n6,1,2,4\n8,2,4,8\n10,3,6,12\n");
    let valves = desk.valves_of(table, "");
    assert!(
        valves.iter().all(|valve| valve["dn"].is_null() && warning(valve, "unknown-size-unit").contains("--size-unit"))
    );
    assert_eq!(each(&desk.valves_of(table, "--size-unit inch"), "dn"), json!([150.0, 200.0, 250.0]));
    assert_eq!(each(&desk.valves_of(table, "--size-unit mm"), "dn"), json!([6.0, 8.0, 10.0]));
}

#[test]
fn a_size_that_no_valve_has_is_never_accepted_quietly() {
    let desk = Desk::new();
    for (cell, code, dn) in [
        ("DN182750", "unknown-size", json!(null)),
        ("DN15-50", "unknown-size", json!(null)),
        ("DN3000", "implausible-size", json!(null)),
        ("DN47", "unusual-size", json!(47.0)),
    ] {
        let valve = &desk.valves_of(&format!("Kv\nModel,DN,25%,50%,100%\nV,{cell},10,20,40\n"), "")[0];
        assert!(valve["dn"] == dn && !warning(valve, code).is_empty(), "{cell}: {}", valve["warnings"]);
    }
}

#[test]
fn a_size_in_a_flag_is_read_like_any_other() {
    let desk = Desk::new();
    let size = |text: &str| desk.run(&format!("size --flow 10m3/h --dp 1bar --valve-size '{text}' --format json"));
    for text in ["6", "10", "DN182750", "large"] {
        assert_eq!(size(text).status, 2, "{text}");
    }
    for text in ["50", "50mm", "dn 50"] {
        assert_eq!(size(text).out, size("DN50").out, "{text}");
    }
    assert!(size("DN47").err.contains("not a standard size"));
    assert_eq!(desk.valves_of("opening (%),Kv\n50,5\n100,20\n", "--dn 1-1/2in")[0]["dn"], 40.0);
}

#[test]
fn a_fraction_after_a_blank_row_starts_no_new_table() {
    let table = "Kv\nSize (in),25%,50%,75%,100%\n1/2,0.5,1.25,2.5,4\n\n1 1/2,2,6.5,14,25\n2,8,16,28,40\n";
    assert_eq!(each(&Desk::new().valves_of(table, ""), "dn"), json!([15.0, 40.0, 50.0]));
}

#[test]
fn a_summary_gives_each_size_as_its_dn() {
    let desk = Desk::new();
    for (table, flags) in [
        ("DN,50%,100%\n2,16,40\n", "--size-unit inch"),
        ("DN,50%,100%\nDN50/32,16,40\n", ""),
        ("Valve (in),50%,100%\n2,16,40\n", ""),
    ] {
        desk.write("t.csv", format!("Kv\n{table}"));
        let summary = desk.run(&format!("fit t.csv --format csv {flags}")).out;
        let [header, row] = [0, 1].map(|line| summary.lines().nth(line).unwrap().split(',').collect::<Vec<_>>());
        assert_eq!(
            header.iter().rev().zip(row.iter().rev()).find(|cell| *cell.0 == "dn").unwrap().1,
            &"50",
            "{summary}"
        );
    }
}
