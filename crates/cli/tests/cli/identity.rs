//! Whose valve it is: from the table to every output.

use serde_json::json;

use crate::{Desk, each, list};

const HEADER: &str = "DN,25%,50%,75%,100%\n";
const ROWS: &str = "25,2,4,7,10\n50,8,16,28,40\n";

/// Two makers' tables, with the same sizes.
fn two_makers() -> Desk {
    let desk = Desk::new();
    desk.write("in/north.csv", format!("Maker: North\nSeries: B7\nKv\n{HEADER}{ROWS}"));
    desk.write("in/south.csv", format!("Maker: South Valves\nSeries: G2\nKv\n{HEADER}25,3,6,9,12\n50,10,20,30,41\n"));
    desk
}

#[test]
fn maker_and_series_come_from_columns_titles_and_flags() {
    let desk = Desk::new();
    let in_columns = format!("Kv\nManufacturer,Series,{HEADER}North,B7,25,2,4,7,10\nNorth,B7,50,8,16,28,40\n");
    for (table, flags, maker, series) in [
        (in_columns.clone(), "", json!("North"), json!("B7")),
        (in_columns, "--maker South", json!("North"), json!("B7")),
        (format!("Hersteller: North\nBaureihe: B7\nKv\n{HEADER}{ROWS}"), "", json!("North"), json!("B7")),
        (format!("Kv values of B7\n{HEADER}{ROWS}"), "--maker North", json!("North"), json!("B7")),
        (format!("Kv values of B7\n{HEADER}{ROWS}"), "--series B8", json!(null), json!("B8")),
        (format!("Table 3: Kv values\n{HEADER}{ROWS}"), "", json!(null), json!(null)),
    ] {
        let valves = desk.valves_of(&table, flags);
        assert_eq!(
            [each(&valves, "maker"), each(&valves, "series")],
            [json!([maker, maker]), json!([series, series])],
            "{table}"
        );
    }
}

#[test]
fn trims_and_flow_directions_are_series_of_their_own() {
    let desk = Desk::new();
    for (column, [a, b]) in [("Trim", ["cage", "plug"]), ("Flow direction", ["forward", "reverse"])] {
        let rows = [a, b].map(|variant| ROWS.lines().map(|row| format!("{variant},{row}\n")).collect::<String>());
        let valves = desk.valves_of(&format!("Kv\n{column},{HEADER}{}", rows.concat()), "--series B7");
        assert_eq!(each(&valves, "series"), json!([a, a, b, b].map(|variant| format!("B7 {variant}"))));
    }
    let numbered = format!("Kv\nArticle,{HEADER}A-101,25,2,4,7,10\nA-207,50,8,16,28,40\n");
    assert_eq!(each(&desk.valves_of(&numbered, "--series B7"), "series"), json!(["B7", "B7"]));
}

#[test]
fn where_filters_on_the_identity_and_the_source_also_in_a_saved_catalogue() {
    let desk = two_makers();
    assert_eq!(desk.run("fit in -o all.json").status, 0);
    for input in ["in", "all.json"] {
        for (conditions, makers) in [
            ("maker=north", json!(["North"])),
            ("maker=north --where 'maker=South Valves'", json!(["North", "South Valves"])),
            ("maker=South --where dn=50", json!(["South Valves"])),
            ("series=G2 --where size=2in", json!(["South Valves"])),
            ("source=north.csv --where name=DN50", json!(["North"])),
        ] {
            let selection = desk.json(&format!("select {input} --flow 30m3/h --dp 1bar --where {conditions}"), 0);
            assert_eq!(each(list(&selection["candidates"]), "maker"), makers, "{conditions}");
        }
    }
    let ran = desk.run("select in --flow 30m3/h --dp 1bar --where maker=East");
    assert!(ran.status == 1 && ran.err.contains("North, South Valves"), "{}", ran.err);
}

#[test]
fn every_output_says_whose_valve_it_names() {
    let (desk, duty) = (two_makers(), "--flow 30m3/h --dp 1bar");
    desk.write("duties.csv", "tag,flow (m3/h),dp (bar)\nFV-1,30,1\n");
    let one = "in/north.csv --valve DN50";
    let printed = [
        "fit in".to_owned(),
        "inspect in".to_owned(),
        "compare in --each --min-points 4".to_owned(),
        "check in --against linear".to_owned(),
        format!("select in {duty}"),
        "select in/north.csv --schedule duties.csv".to_owned(),
        format!("solve {one} {duty}"),
        format!("rebalance {one} --opening 50% --dp 10kPa"),
        format!("table {one} --step 25%"),
    ];
    let formats =
        printed.iter().flat_map(|line| ["table", "csv", "json"].map(|format| format!("{line} --format {format}")));
    let exports =
        ["python", "javascript", "c", "st", "latex", "epanet", "modelica"].map(|to| format!("export {one} --to {to}"));
    for line in formats.chain(exports) {
        let ran = desk.run(&line);
        assert!(ran.out.contains("North") && ran.out.contains("B7"), "{line}: {}{}", ran.out, ran.err);
    }
    for (line, file) in [
        ("report in".to_owned(), "r.html"),
        (format!("select in/north.csv {duty}"), "s.html"),
        (format!("plot {one}"), "p.svg"),
        ("plot in --kind selection".to_owned(), "n.svg"),
    ] {
        desk.run(&format!("{line} -o {file}"));
        let page = String::from_utf8(desk.read(file)).unwrap();
        assert!(page.contains("North") && page.contains("B7"), "{line}");
    }
}

#[test]
fn namesakes_of_two_makers_are_told_apart_by_their_full_names() {
    let desk = two_makers();
    let refusal = desk.run("solve in --valve DN50 --opening 100% --dp 1bar").err;
    assert!(refusal.contains("North B7 DN50") && refusal.contains("South Valves G2 DN50"), "{refusal}");
    assert_eq!(desk.json("solve in --valve 'North B7 DN50' --opening 100% --dp 1bar", 0)["kv"], 40.0);
}

#[test]
fn folders_of_a_partitioned_table_name_its_valves() {
    let desk = Desk::with_cases();
    assert_eq!(each(list(&desk.json("fit tables/partitioned", 0)["valves"]), "name"), json!(["A", "B"]));
    desk.write("lake/maker=North%20AG/valve=C/part-0.parquet", desk.read("tables/partitioned/valve=A/part-0.parquet"));
    let valve = &desk.json("fit lake", 0)["valves"][0];
    assert_eq!([&valve["maker"], &valve["name"]], ["North AG", "C"]);
}

#[test]
fn a_valve_may_be_called_cv_or_kv() {
    let desk = Desk::with_cases();
    let valves = desk.json("fit tables/valves-named-cv.csv", 0)["valves"].take();
    assert_eq!(
        [each(list(&valves), "name"), each(list(&valves), "coefficient_unit")],
        [json!(["CV", "BV"]), json!(["kv", "kv"])]
    );
    let valves = desk.valves_of("Tag,Opening (%),Cv\nKV,50,2\nKV,100,5\nFV,50,3\nFV,100,8\n", "");
    assert_eq!([each(&valves, "name"), each(&valves, "coefficient_unit")], [json!(["KV", "FV"]), json!(["cv", "cv"])]);
}

#[test]
fn a_line_of_text_speaks_of_the_tables_and_rows_under_it() {
    let (desk, row) = (Desk::new(), "50,8,16,28,40\n");
    let table = |title: &str| format!("{title}\n{HEADER}{row}\n");
    for (text, makers, series) in [
        (
            ["Maker: North\nKv of B7", "Maker: South\nKv of S1", "Kv of S2"].map(table).concat(),
            json!(["North", "South", "South"]),
            json!(["B7", "S1", "S2"]),
        ),
        (
            ["Kv of B7 - Linear cage - Flow up", "Kv of B7 - Linear cage - Flow down"].map(table).concat(),
            json!([null, null]),
            json!(["B7 Linear cage Flow up", "B7 Linear cage Flow down"]),
        ),
        (
            format!("Maker: North\nSeries: B7\nKv\n{HEADER}{row}Maker: South\nSeries: S1\n{row}Linear trim\n{row}"),
            json!(["North", "South", "South"]),
            json!(["B7", "S1", "S1 Linear trim"]),
        ),
        (table("Kv [l/min] at closing angle"), json!([null]), json!([null])),
    ] {
        let valves = desk.valves_of(&text, "");
        assert_eq!([each(&valves, "maker"), each(&valves, "series")], [makers, series], "{text}");
    }
}

#[test]
fn a_schedules_maker_and_series_narrow_the_choice() {
    let desk = two_makers();
    desk.write(
        "s.csv",
        "tag,flow (m3/h),dp (bar),valve,maker,series\nA,30,1,,North,B7\nB,30,1,DN50,south,\nC,30,1,,East,\n",
    );
    let chosen = desk.json("select in --schedule s.csv", 1)["schedule"].take();
    assert_eq!(each(list(&chosen), "maker"), json!(["North", "South Valves"]));
    assert!(desk.run("select in --schedule s.csv").err.contains("\"East\""));
}

#[test]
fn the_body_style_in_a_title_gives_the_typical_factors() {
    let desk = Desk::new();
    desk.write("t.csv", "Butterfly valve BF2 Kv\nDN,20°,40°,60°,90°\n50,6.6,14.3,33,110\n");
    let select =
        |flags: &str| desk.run(&format!("select t.csv --flow 60m3/h --p1 3bara --p2 1.5bara --format csv {flags}")).out;
    assert!(select("") == select("--style butterfly") && select("").contains("choked"));
}
