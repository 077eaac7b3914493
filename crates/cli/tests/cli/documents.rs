//! Data sheets as makers publish them, and tables as people paste them.

use serde_json::{Value, json};

use crate::reference::path;
use crate::{Desk, assert_near, each, list, number, warning};

const TABLE: &str = "<tr><th>Size<th>20%<th>60%<th>100%<tr><td>DN15<td>0.5<td>2.5<td>6.3";

fn values(valve: &Value) -> Value {
    each(list(&valve["points"]), "value")
}

#[track_caller]
fn valves(desk: &Desk, arguments: &str) -> Vec<Value> {
    list(&desk.json(&format!("inspect {arguments}"), 0)["valves"]).to_vec()
}

#[track_caller]
fn valves_of(text: impl AsRef<[u8]>) -> Vec<Value> {
    let desk = Desk::new();
    desk.write("t.xls", text);
    valves(&desk, "t.xls")
}

#[test]
fn a_data_sheet_gives_the_same_valves_as_a_pdf_and_as_a_web_page() {
    let desk = Desk::new();
    let [printed, page] = ["pdf", "html"].map(|ending| valves(&desk, &format!("data/data-sheet.{ending}")));
    for key in ["name", "series", "dn", "coefficient_unit", "opening_unit", "points"] {
        assert_eq!(each(&printed, key), each(&page, key));
    }
    assert!(printed.len() == 5 && printed[4]["series"] == "W3" && printed[4]["coefficient_unit"] == "kv");
    assert_near(&values(&printed[4])[2], 600.0 / 3.0_f64.powf(2.3), 0.05);
    assert_eq!(printed[0]["source"], "data/data-sheet.pdf [page 1, table 2]");
    let said = desk.run("fit data/data-sheet.pdf").err;
    assert!(said.contains("[page 1, table 1]") && said.contains("page 2 has a chart"), "{said}");
}

#[test]
fn pages_narrow_the_search_also_in_a_project() {
    let desk = Desk::new();
    for (pages, status, words) in
        [("2", 1, "has a chart"), ("3", 1, "has 2 pages"), ("2-1", 2, "3,5-7"), ("1,2", 0, "")]
    {
        let ran = desk.run(&format!("fit data/data-sheet.pdf --page {pages}"));
        assert!(ran.status == status && ran.err.contains(words), "{pages}: {}", ran.err);
    }
    let entry = |keys: &str| format!("[[input]]\npath = \"data/data-sheet.pdf\"\n{keys}\n");
    desk.write("p.toml", entry("maker = \"West\"") + &entry("page = 1\nseries = \"First\""));
    let all = valves(&desk, "p.toml");
    assert!(all.len() == 5 && all[0]["maker"] == "West" && all[0]["series"] == "First");
}

#[test]
fn inspect_draws_the_pages_that_have_valves_or_that_are_asked_for() {
    let desk = Desk::new();
    assert_eq!(desk.json("inspect data/data-sheet.pdf -o p.png", 0)["pictures"], json!(["p.png"]));
    assert_eq!(
        desk.json("inspect data/data-sheet.pdf --page 1-2 -o p.png", 0)["pictures"],
        json!(["p-1.png", "p-2.png"])
    );
    assert!(desk.read("p.png").starts_with(b"\x89PNG") && desk.read("p.png") == desk.read("p-1.png"));
    assert!(desk.run("inspect data/stad.csv -o p.png").err.contains("only the pages of a PDF"));
}

#[test]
fn a_web_page_gives_what_it_shows() {
    let page = "<html><script>document.write('<table><tr><td>1<td>2</table>')</script><h2>C<sub>v</sub> values</h2>\
        <table><tr><td><table><tr><th rowspan=2>Size<th colspan=3>Opening (&deg;)<tr><th>30<th>60<th>90\
        <tr><td>6&quot;<td><s>4</s> 5<td>25<sup>2</sup><td>1&nbsp;063<span hidden>9</span></table></table>";
    let valve = &valves_of(page)[0];
    assert_eq!(
        (values(valve), &valve["dn"], &valve["coefficient_unit"]),
        (json!([5.0, 25.0, 1063.0]), &json!(150.0), &json!("cv"))
    );
    let legacy =
        [&b"<meta charset=windows-1251><p>\xd1\xe5\xf0\xe8\xff: \xc17<p>Kv<table>"[..], TABLE.as_bytes(), b"</table>"]
            .concat();
    assert_eq!(valves_of(legacy)[0]["series"], "Б7");
}

#[test]
fn each_table_has_its_own_caption_above_it_or_below() {
    let (kv, cv, table) = ("<p>Table 1: Kv values", "<p>Table 2: Cv values", format!("</p><table>{TABLE}</table>"));
    for page in [format!("<html><h1>Kv and Cv</h1>{kv}{table}{cv}{table}"), format!("<html>{table}{kv}{table}{cv}")] {
        assert_eq!(each(&valves_of(&page), "coefficient_unit"), json!(["kv", "cv"]), "{page}");
    }
}

#[test]
fn the_factor_to_the_other_unit_does_not_name_a_tables_own() {
    let note = "<p>For Cv, multiply by 1.156</p>";
    assert_eq!(valves_of(format!("<table>{TABLE}</table>{note}"))[0]["coefficient_unit"], "unknown");
    assert_eq!(valves_of(format!("<p>Kv</p>{note}<table>{TABLE}</table>"))[0]["coefficient_unit"], "kv");
}

fn page(above: &str, rows: &[&str], below: &str) -> String {
    let rows: String = rows.iter().map(|row| format!("<tr><td>{}", row.replace('|', "<td>"))).collect();
    format!("{above}<table>{rows}</table>{below}")
}

#[test]
fn a_note_may_change_the_unit_and_a_cross_reference_does_not_give_one() {
    let with = |title: &str, note: &str| format!("<h3>{title}</h3><table>{TABLE}</table><p>{note}");
    assert_near(&values(&valves_of(with("Kv", "Kv in l/min at 1 bar."))[0])[2], 6.3 * 0.06, 1e-12);
    for (title, note, unit) in [
        ("Cv", "Cv in UK gallons per minute.", "cv-uk"),
        ("Flow capacity", "For Kv values see page 12.", "unknown"),
        ("Flow coefficients", "Values are Cv. Kv = Cv / 1.156", "cv"),
        ("Kv values", "Table 2: Cv values", "unknown"),
    ] {
        assert_eq!(valves_of(with(title, note))[0]["coefficient_unit"], unit, "{note}");
    }
}

#[test]
fn figures_that_could_be_off_by_a_factor_are_refused() {
    let desk = Desk::new();
    for (text, words) in [
        (format!("<h3>Cv</h3><table>{TABLE}</table><p>All values × 1000"), "× 1000"),
        (page("<h3>Kv</h3>", &["DN|30°|60°|90°", "450|2.140|6.650|20.700"], ""), "--decimal"),
        (format!("<h3>Kv</h3><table>{}", TABLE.trim_end_matches(".3")), "ends in the middle"),
    ] {
        desk.write("t.html", text);
        let ran = desk.run("fit t.html");
        assert!(ran.status == 1 && ran.err.contains(words), "{words}: {}", ran.err);
    }
}

#[test]
fn a_heading_gives_its_unit_to_the_tables_that_are_of_it() {
    let table = |caption: &str| format!("<h4>{caption}</h4><table>{TABLE}</table>");
    let series =
        valves_of(format!("<h2>Cv values</h2>{}{}{}", table("Series A"), table("Series B"), table("Free area (cm²)")));
    assert_eq!((each(&series, "series"), each(&series, "coefficient_unit")), (json!(["A", "B"]), json!(["cv", "cv"])));
    assert_eq!(valves_of(format!("<h2>Kv values</h2><table>{TABLE}</table>{}", table("Capacity at 0.1 bar"))).len(), 1);
}

#[test]
fn a_folded_table_is_one_curve() {
    for rows in [&["Turns|Kv|Turns|Kv", "1|0.5|3|4", "2|2|4|7"][..], &["Turns|1|2", "Kv|0.5|2", "Turns|3|4", "Kv|4|7"]]
    {
        let found = valves_of(page("<h3>DN50</h3>", rows, ""));
        assert!(
            found.len() == 1 && values(&found[0]) == json!([0.5, 2.0, 4.0, 7.0]) && found[0]["dn"] == 50.0,
            "{rows:?}"
        );
    }
}

#[test]
fn kv_and_cv_in_one_table_are_a_valve_each() {
    for rows in [
        &["DN|30°|30°|60°|60°|90°|90°", "DN|Kv|Cv|Kv|Cv|Kv|Cv", "25|1|1.16|3|3.47|10|11.6"][..],
        &["DN|Kv|Kv|Kv|Cv|Cv|Cv", "DN|30°|60°|90°|30°|60°|90°", "25|1|3|10|1.16|3.47|11.6"],
        &["DN|30°|60°|90°", "25|1 (1.16)|3 (3.47)|10 (11.6)"],
        &["DN||30°|60°|90°", "25|Kv<br>Cv|1<br>1.16|3<br>3.47|10<br>11.6"],
    ] {
        let found = valves_of(page("<h3>Flow coefficients Kv (Cv)</h3>", rows, ""));
        assert_eq!(each(&found, "coefficient_unit"), json!(["kv", "cv"]), "{rows:?}");
        assert_eq!([values(&found[0]), values(&found[1])], [json!([1.0, 3.0, 10.0]), json!([1.16, 3.47, 11.6])]);
    }
}

#[test]
fn a_footnote_that_only_a_style_raises_stays_out_of_its_figure() {
    for mark in ["<span style='position:relative;top:-4pt'>2</span>", "<a href=#2>2</a>", "<span class=fn>2</span>"] {
        assert_eq!(values(&valves_of(format!("<h3>Kv</h3><table>{TABLE}{mark}</table>"))[0])[2], 6.3, "{mark}");
    }
}

#[test]
fn a_web_page_beyond_the_limits_is_refused() {
    let desk = Desk::new();
    let merged = "<tr><td rowspan=0 colspan=1000>1".repeat(200);
    for (page, words) in [("<div>".repeat(2000), "inside each other"), (format!("<table>{merged}"), "cells")] {
        desk.write("t.html", format!("<html>{page}"));
        assert!(desk.run("fit t.html").err.contains(words), "{words}");
    }
}

#[test]
fn a_folder_may_hold_manuals_and_reports_beside_its_data_sheets() {
    let desk = Desk::new();
    desk.write("f/sheet.pdf", desk.read("data/data-sheet.pdf"));
    desk.write("f/README.md", desk.read("data/README.md"));
    desk.write("f/manual.html", "<html><table><tr><th>Part<th>No<tr><td>Body<td>1</table>");
    assert_eq!(desk.run("series data/stad.csv -o f/stad.html").status, 0);
    assert_eq!(valves(&desk, "f").len(), 5);
}

#[test]
fn markdown_is_read_without_its_emphasis_and_with_its_lists() {
    let desk = Desk::with_cases();
    let bold = valves(&desk, "documents/bold.md");
    assert_eq!((&bold[1]["name"], values(&bold[1])), (&json!("DN80"), json!([3.2, 30.0, 150.0, 340.0])));
    let listed = valves(&desk, "documents/list-in-cell.md");
    assert_eq!(
        (values(&listed[2]), &listed[2]["points"][0]["opening"]),
        (json!([24.5, 49.0, 73.2, 97.0, 118.0]), &json!(20.0))
    );
    assert!(listed[2]["coefficient_unit"] == "cv" && listed[2]["factors"] == json!(["fl"]));
    desk.write("short.md", String::from_utf8(desk.read("documents/list-in-cell.md")).unwrap().replace("22.0, ", ""));
    let result = desk.json("inspect short.md", 1);
    assert!(list(&result["valves"]).len() == 2 && result["failures"].to_string().contains("row 4"));
}

#[test]
fn plain_json_is_read_in_its_usual_shapes() {
    for text in [
        r#"{"name": "P25", "opening": [20, 60, 100], "kv": [0.5, 2.5, 10]}"#,
        r#"[{"valve": "P25", "opening": 20, "kv": 0.5}, {"valve": "P25", "opening": 60, "kv": 2.5}, {"valve": "P25", "opening": 100, "kv": 10}]"#,
        r#"{"opening": [20, 60, 100], "valves": [{"name": "P25", "kv": [0.5, 2.5, 10]}]}"#,
        r#"{"P25": {"kv": {"20%": 0.5, "60%": 2.5, "100%": 10}}}"#,
        r#"[{"name": "P25", "unit": "kv", "points": [[20, 0.5], [60, 2.5], [100, 10]]}]"#,
        r#"{"columns": ["valve", "kv at 20%", "kv at 60%", "kv at 100%"], "data": [["P25", 0.5, 2.5, 10]]}"#,
    ] {
        let valve = &valves_of(text)[0];
        assert_eq!(
            (&valve["name"], values(valve), &valve["coefficient_unit"]),
            (&json!("P25"), json!([0.5, 2.5, 10.0]), &json!("kv")),
            "{text}"
        );
    }
}

#[test]
fn what_is_no_table_is_named() {
    let desk = Desk::with_cases();
    desk.write("uneven.json", r#"{"opening": [20, 60, 100], "kv": [0.5, 10]}"#);
    for (file, words) in [
        ("documents/one-cell-a-line.txt", "the paste has lost its columns"),
        ("documents/code.txt", "source code, which is not read; save its lists"),
        ("uneven.json", "\"kv\" has 2 items"),
    ] {
        let ran = desk.run(&format!("fit {file}"));
        assert!(ran.status == 1 && ran.err.contains(words), "{}", ran.err);
    }
}

#[test]
#[ignore = "needs the reference data"]
fn real_data_sheets_give_every_figure_or_say_why_not() {
    let desk = Desk::new();
    let read = |name: &str, ending: &str| valves(&desk, &format!("'{}'", path(&format!("sheets/{name}.{ending}"))));
    let ruled = read("ruled-table", "pdf");
    assert_eq!(each(&ruled, "points"), each(&read("ruled-table", "csv"), "points"));
    assert_eq!(each(&ruled, "dn"), json!([15.0, 20.0, 25.0, 32.0, 40.0, 50.0]));
    assert!(
        ruled.iter().all(|valve| valve["coefficient_unit"] == "cv" && warning(valve, "unknown-coefficient").is_empty())
    );
    let [printed, typed] = ["pdf", "csv"].map(|ending| read("table-and-chart", ending));
    assert!(each(&printed, "points") == each(&typed, "points") && list(&printed[0]["points"]).len() == 19);
    assert!(number(&values(&printed[0])[18]) > 376.8);
    for (name, words) in
        [("outlined-letters", "no text layer"), ("garbled-font", "cannot be decoded"), ("three-curves", "has a chart")]
    {
        let ran = desk.run(&format!("fit '{}'", path(&format!("sheets/{name}.pdf"))));
        assert!(ran.status == 1 && ran.err.contains(words), "{}", ran.err);
    }
}
