//! Files that are easily misread, from tests/cases, through the commands that users run on them.

use serde_json::{Value, json};

use crate::{Desk, assert_near, each, list, number, warning};

fn names(valves: &Value) -> Vec<&str> {
    list(valves).iter().map(|valve| valve["name"].as_str().unwrap()).collect()
}

#[test]
fn each_table_gives_its_valves_and_says_what_it_must() {
    let desk = Desk::with_cases();
    // The file, its number of valves, the last one's name and largest value, and words on standard error.
    for (file, count, name, largest, words) in [
        ("text-in-first-row.csv", 1, "text-in-first-row", 41.0, "\"<0.1\" in row 2"),
        ("sizes-across.csv", 5, "DN100", 495.0, ""),
        ("title-over-aligned.txt", 11, "DN400", 6400.0, ""),
        ("inch-header.csv", 5, "INCH 8", 2048.0, ""),
        ("dn-in-inches.csv", 7, "DN20", 22_000.0, "no bore of DN2 passes"),
        ("two-bare-rows.txt", 1, "two-bare-rows", 0.61, "first row is taken for the openings"),
        ("two-bare-rows.txt --openings 1,2,3,4,5,6,7,8", 1, "two-bare-rows", 0.61, ""),
        ("spanish.csv", 1, "spanish", 41.0, ""),
        ("percent-closed.csv", 1, "A", 41.0, "counts towards the closed valve"),
        ("index-sheet.xlsx", 2, "V3", 90.0, "note: tables/index-sheet.xlsx [Index]: passed over"),
        ("hidden-sheet.xlsx", 1, "A", 25.0, "[old]: passed over (hidden"),
        ("date-size.xlsx", 5, "size 2", 50.0, "as Excel makes one of a size such as 1/2"),
        ("text-box.ods", 1, "A", 25.0, ""),
        ("with-timestamp.parquet", 1, "A", 25.0, "column \"extra\""),
        ("with-map.parquet", 1, "A", 25.0, "column \"extra\""),
    ] {
        let ran = desk.run(&format!("inspect tables/{file} --format json"));
        assert!(ran.status == 0 && ran.err.contains(words), "{file}: {}", ran.err);
        let valves = &serde_json::from_str::<Value>(&ran.out).unwrap()["valves"];
        let last = list(&valves[count - 1]["points"]).iter().map(|point| number(&point["value"])).fold(0.0, f64::max);
        assert_eq!((names(valves).len(), names(valves)[count - 1], last), (count, name, largest), "{file}");
    }
    assert_eq!(list(&desk.json("inspect tables/hidden-sheet.xlsx --hidden", 0)["valves"]).len(), 2);
    assert_eq!(desk.json("inspect tables/inch-header.csv", 0)["valves"][4]["attributes"]["dn"], "200");
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let desk = Desk::with_cases();
    for (line, words) in [
        ("fit tables/french-log.csv", "`trend`"),
        ("fit tables/historian-log.csv", "`trend`"),
        ("fit tables/uncached-formulas.xlsx", "open the workbook in a spreadsheet program and save it"),
        ("flow-test bench/pump-head.xlsx --dn 50", "column F \"dp_valve\": no known unit"),
        ("inspect bench/pump-head.xlsx", "column F \"dp_valve\": no known unit"),
        ("select data/stad.csv --schedule duties/error-in-first-row.csv", "\"AHU-1\", row 2"),
    ] {
        let ran = desk.run(line);
        assert!(ran.status == 1 && ran.err.contains(words), "{line}: {}", ran.err);
    }
}

#[test]
fn columns_that_are_picked_from_a_log_make_one_curve_and_no_coefficient() {
    let desk = Desk::with_cases();
    for line in [
        "fit tables/historian-log.csv --opening-column B --value-column C",
        "fit tables/log-with-id.csv --opening-column FV_9 --value-column FT_9",
        "fit tables/log-with-id.csv --opening-column FV_9 --value-column FT_9 --name-column none",
    ] {
        let valves = &desk.json(line, 0)["valves"];
        assert!(list(valves).len() == 1 && valves[0]["coefficient_unit"] == "unknown", "{line}");
        assert!(desk.run(line).err.contains("`trend`"), "{line}");
    }
}

#[test]
fn selections_rest_on_the_right_reading() {
    let desk = Desk::with_cases();
    let best = &desk.json("select tables/sizes-across.csv --flow 30m3/h --dp 10kPa", 0)["candidates"][0];
    assert_eq!(best["name"], "DN50");
    assert_near(&best["opening"], 75.0, 1.0);
    // Choked at FL 0.5: 25 / (0.5·√(10 − 0.96·0.023)).
    let best = &desk.json("select tables/single-fl.csv --flow 25m3/h --p1 10bara --p2 3bara", 0)["candidates"][0];
    assert_near(&best["kv"], 15.8, 0.05);
}

#[test]
fn log_sheets_in_the_standards_own_words() {
    let desk = Desk::with_cases();
    // The standards' example has three readings, where they ask for five.
    for file in ["gbt-headers", "gbt-headers-respelt", "iso-headers"] {
        assert_near(&desk.json(&format!("flow-test bench/{file}.csv --dn 50"), 1)["tests"][0]["kv"], 90.5, 0.05);
    }
    assert_near(&desk.json("flow-test bench/spanish.csv --dn 50", 1)["tests"][0]["kv"], 100.0, 0.1);
    let test = &desk.json("flow-test bench/percent-cells.xls --dn 50 --standard iso9644", 1)["tests"][0];
    assert!(list(&test["checks"]).iter().any(|check| check["status"] == "fail" && check["value"] == 30.0));
    let first = &desk.json("pipe bench/manometer-legs.csv --diameter 8mm --length 1m", 0)["readings"][0];
    assert_near(&first["head_m"], 1.701, 1e-3);
    assert_near(&first["measured_flow_m3h"], 1225e-6 / 36.0 * 3600.0, 1e-9);
}

#[test]
fn like_notes_are_counted_and_assumptions_come_first() {
    let said = Desk::with_cases().run("fit tables/many-notes.csv").err;
    let lines: Vec<&str> = said.lines().collect();
    assert!(lines.len() == 3 && lines[0].contains("--openings") && lines[1].contains("--size-unit"), "{said}");
    assert!(lines[2].ends_with("and 56 more"), "{said}");
}

#[test]
fn the_flags_that_inspect_gives_repeat_the_reading() {
    let desk = Desk::with_cases();
    let tables = ["sizes-across.csv", "title-over-aligned.txt", "single-fl.csv", "two-bare-rows.txt", "many-notes.csv"];
    let others = ["data/stad.csv", "bench/iso-headers.csv", "bench/manometer-legs.csv", "duties/dp-for-each-case.csv"];
    for file in tables.map(|file| format!("tables/{file}")).into_iter().chain(others.map(String::from)) {
        let first = desk.json(&format!("inspect {file}"), 0);
        let account = &first["accounts"][0];
        let flags = list(&account["tables"][0]["flags"]).iter().map(|flag| format!(" '{}'", flag.as_str().unwrap()));
        let again = desk.json(
            &format!("inspect {file} --as {}{}", account["kind"].as_str().unwrap(), flags.collect::<String>()),
            0,
        );
        assert_eq!(names(&again["valves"]), names(&first["valves"]), "{file}");
        assert_eq!(again["accounts"][0]["ranges"], account["ranges"], "{file}");
    }
}

#[test]
#[cfg(unix)]
fn an_open_stream_is_appended_to_and_a_read_only_file_is_refused() {
    let desk = Desk::new();
    desk.write("all.txt", "earlier\n");
    let path = desk.0.path().join("all.txt");
    let stream = std::fs::File::options().append(true).open(&path).unwrap();
    assert!(desk.command("export data/spf.csv --to c -o /dev/stdout").stdout(stream).status().unwrap().success());
    let appended = desk.read("all.txt");
    assert!(appended.starts_with(b"earlier\n") && appended.len() > 100);

    std::fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o444)).unwrap();
    let ran = desk.run("export data/spf.csv --to c -o all.txt");
    assert!(ran.status == 1 && ran.err.contains("read-only") && desk.read("all.txt") == appended);
}

#[test]
fn a_column_of_units_converts_the_kv_beside_it() {
    let desk = Desk::new();
    let kvs = |header: &str, ending: &str| {
        let table = format!("valve,opening (%),{header}\nB,20,2,{ending}\nB,60,6,{ending}\nB,100,10,{ending}\n");
        let valve = desk.valves_of(&table, "").remove(0);
        (valve["characteristic"]["kvs"].clone(), each(list(&valve["warnings"]), "code"))
    };
    for (header, ending, expected) in [
        ("Kv,unit", "l/min", 0.6),
        ("Kv,Kv unit", "l/s", 36.0),
        ("value,unit", "Kv (l/min)", 0.6),
        ("Kv,unit,max flow", "l/h,7", 0.01),
        ("Kv,unit", "m3/h", 10.0),
        ("Cv,unit", "gpm", 10.0),
        ("Kv,max flow,unit", "7,l/s", 10.0),
    ] {
        let (found, codes) = kvs(header, ending);
        assert_near(&found, expected, 1e-12);
        assert_eq!(list(&codes).contains(&json!("converted")), expected != 10.0, "{header}");
    }
    assert_eq!(kvs("Kv,unit", "Cv").1, json!(["coefficient-conflict"]));

    let wide = desk.valves_of("Kv\nvalve,unit,20%,60%,100%\nA,l/min,2,6,10\nB,m3/h,2,6,10\n", "");
    assert_near(&wide[0]["characteristic"]["kvs"], 0.6, 1e-12);
    assert_near(&wide[1]["characteristic"]["kvs"], 10.0, 1e-12);
}

#[test]
fn a_cell_in_another_unit_of_opening_than_its_header_is_named() {
    let desk = Desk::new();
    let valve = |header: &str, last: &str, flags: &str| {
        desk.valves_of(&format!("valve,{header},Kv\nA,20,2\nA,40,4\nA,60,6\nA,{last},9\n"), flags).remove(0)
    };
    let in_conflict = valve("opening (%)", "90°", "");
    assert!(warning(&in_conflict, "opening-unit-conflict").contains("in degrees, which stands"));
    for agreed in [
        valve("opening", "90°", ""),
        valve("angle (°)", "90°", ""),
        valve("opening (%)", "90°", "--opening-unit degrees"),
    ] {
        assert_eq!(agreed["warnings"], json!([]));
    }
}

#[test]
fn a_blank_among_other_flow_units_is_said_to_be_cubic_metres() {
    let desk = Desk::new();
    let long = "valve,unit,opening (%),Kv\nA,UNIT,20,2\nA,,60,6\nA,,100,10\nB,,20,2\nB,,60,6\nB,,100,10\n";
    for table in [long, "Kv\nvalve,unit,20%,60%,100%\nA,UNIT,2,6,10\nB,,2,6,10\n"] {
        let valves = desk.valves_of(&table.replace("UNIT", "l/min"), "");
        assert_eq!(each(list(&valves[0]["warnings"]), "code"), json!(["converted"]));
        assert!(warning(&valves[1], "assumed-flow-unit").contains("another valve's is in l/min"));
        assert_near(&valves[1]["characteristic"]["kvs"], 10.0, 1e-12);
        assert_eq!(desk.valves_of(&table.replace("UNIT", "m3/h"), "")[1]["warnings"], json!([]));
    }
}
