//! A catalogue that is kept up: its project, corrections, differences and replacements.

use serde_json::{Value, json};

use crate::workbench::Workbench;
use crate::{Desk, assert_near, each, list, root, warning};

const PROJECT: &str = "data/makers/valvefit.toml";
const NORTH: &str = "[[input]]\npath = \"data/makers/north/b7.csv\"\nseries = \"B7\"\ncoefficient = \"kv\"\n";

fn valves(desk: &Desk, project: &str, status: i32) -> Vec<Value> {
    list(&desk.json(&format!("fit {project}"), status)["valves"]).to_vec()
}

#[test]
fn a_project_is_one_corrected_catalogue_for_every_command() {
    let desk = Desk::new();
    let all = valves(&desk, PROJECT, 0);
    let corrected = &all[3];
    assert_eq!((all.len(), &corrected["sources"]), (9, &json!(["north/b7.csv", "north/b7_copy.csv"])));
    assert_eq!((&corrected["points"][2]["value"], &corrected["cells"]), (&json!(4.7), &json!("B5:K5")));
    assert_eq!(warning(corrected, "corrected"), "47 at 30 % is corrected to 4.7: Decimal point missing");
    for command in [
        "fit -o x.csv",
        "table --step 10 -o t.csv",
        "report -o x.html",
        "series -o x.html",
        "export --to python -o x.py",
        "export --to latex -o x.tex",
    ] {
        let (ran, output) = (desk.run(&format!("{command} {PROJECT}")), command.rsplit(' ').next().unwrap());
        assert!(
            ran.status == 0 && String::from_utf8(desk.read(output)).unwrap().contains("Decimal point missing"),
            "{command}: {}",
            ran.err
        );
    }
    for command in ["select --flow 20m3/h --dp 25kPa", "inspect", "compare", "plot -o x.svg"] {
        assert_eq!(desk.run(&format!("{command} {PROJECT}")).status, 0, "{command}");
    }
    assert_eq!(desk.run(&format!("check {PROJECT} --against {PROJECT}")).status, 0);
    assert!(desk.run("fit data/makers").err.contains("whose options and corrections are not used"));
}

#[test]
fn a_project_of_version_1_opens_whole() {
    let desk = Desk::new();
    desk.write("data/valvefit.toml", std::fs::read(root().join("crates/io/tests/fixtures/project-v1.toml")).unwrap());
    desk.run("fit data/valvefit.toml -o saved.json");
    // A new fit of the saved valves keeps what the corrections said.
    for all in [valves(&desk, "data/valvefit.toml", 0), valves(&desk, "saved.json --tolerance 1%", 0)] {
        assert_eq!(each(&all, "dn"), json!([32.0, 40.0, 50.0, 65.0, 25.0, 40.0, 50.0, 80.0]));
        assert_eq!((list(&all[1]["points"]).len(), &all[2]["points"][2]["value"]), (9, &json!(4.7)));
        assert!(all[7]["name"] == "G2 large" && all[7]["characteristic"]["class"] == "linear");
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let desk = Desk::new();
    let correction = |keys: &str| format!("{NORTH}\n[[correction]]\nreason = \"r\"\n{keys}\n");
    for (text, words, gives_valves) in [
        (format!("{NORTH}makr = \"N\""), "line 5: \"makr\" is not a known key; the nearest is \"maker\"", false),
        (format!("{NORTH}layout = \"wide\""), "line 5: ", false),
        (format!("{NORTH}[[inputs]]"), "line 5: \"inputs\" is not", false),
        (format!("{NORTH}maker = North"), "line 5: ", false),
        (format!("version = 2\n{NORTH}"), "upgrade", false),
        (correction("valve = \"DN50\"\nopening = 30\nvalu = 4"), "line 10: \"valu\"", false),
        (correction("valve = \"DN50\"\nopening = 30"), "line 6: this correction needs a value", false),
        (format!("{NORTH}[[input]]\npath = \"x/*.csv\""), "line 6: no file matches", true),
        (correction("valve = \"DN100\"\nleave-out = true"), "line 6: the correction is for \"DN100\"", true),
        (
            correction("valve = \"DN50\"\nleave-out = true\n[[input]]\npath = \"data/stad.csv\""),
            "line 6: the correction matches 2",
            true,
        ),
    ] {
        desk.write("p.toml", &text);
        let ran = desk.run("fit p.toml");
        assert!(ran.status == 1 && ran.err.contains("p.toml") && ran.err.contains(words), "{text}: {}", ran.err);
        assert_eq!(ran.out.contains("DN50"), gives_valves, "{text}");
    }
}

#[test]
fn an_offered_correction_can_be_pasted_and_lapses_when_the_maker_changes_the_figure() {
    let desk = Desk::new();
    desk.write("p.toml", NORTH);
    let (said, offered) = (desk.run("fit p.toml").err, valves(&desk, "p.toml", 0)[3]["offered_corrections"][0].clone());
    assert!(said.contains(offered.as_str().unwrap()), "{said}");
    desk.write("p.toml", format!("{NORTH}{}", offered.as_str().unwrap()));
    assert_eq!(valves(&desk, "p.toml", 0)[3]["points"][2]["value"], 4.7);
    let table = String::from_utf8(desk.read("data/makers/north/b7.csv")).unwrap();
    desk.write("data/makers/north/b7.csv", table.replace(",47,", ",4.8,"));
    let valve = &valves(&desk, "p.toml", 0)[3];
    assert!(valve["points"][2]["value"] == 4.8 && warning(valve, "outdated-correction").contains("now has 4.8"));
}

#[test]
fn init_leaves_open_what_is_unknown_and_keeps_what_the_user_wrote() {
    let desk = Desk::new();
    desk.write("m/maker's [2026]/one.csv", desk.read("data/makers/north/b7.csv"));
    desk.run("fit data/stad.csv -o m/saved.json");
    assert_eq!(each(list(&desk.json("project init m", 0)["inputs"]), "listed"), json!([true, false]));
    let written = String::from_utf8(desk.read("m/valvefit.toml")).unwrap();
    let edited = written.replace("# coefficient = \"\"", "coefficient = \"cv\"") + "# My own words.\n";
    desk.write("m/valvefit.toml", &edited);
    desk.write("m/two.csv", desk.read("data/stad.csv"));
    assert_eq!(each(list(&desk.json("project init m", 0)["inputs"]), "path"), json!(["two.csv"]));
    assert!(desk.read("m/valvefit.toml").starts_with(edited.as_bytes()));
    let all = valves(&desk, "m/valvefit.toml", 0);
    assert!(all.len() == 12 && all[0]["coefficient_unit"] == "cv");
}

#[test]
fn the_next_edition_differs_where_it_was_revised() {
    let desk = Desk::new();
    desk.run(&format!("fit {PROJECT} -o old.json"));
    assert_eq!(desk.json(&format!("diff old.json {PROJECT}"), 0)["unchanged"], 9);
    let difference = desk.json("diff old.json data/makers-revised/valvefit.toml", 1);
    let names = ["added", "removed", "changed"].map(|key| each(list(&difference[key]), "name"));
    assert_eq!(names, [json!(["DN80"]), json!(["DN25"]), json!(["DN40"])]);
    let last = &difference["changed"][0]["points"][1];
    assert_eq!([&last["opening"], &last["old"], &last["new"]], [100.0, 25.0, 27.0]);
    assert_near(&last["change_percent"], 8.0, 1e-9);
    let coarser = desk.json("diff old.json data/makers-revised/valvefit.toml --tolerance 5%", 1);
    assert_eq!(list(&coarser["changed"][0]["points"]).len(), 1);
}

#[test]
fn a_point_that_was_edited_in_a_saved_catalogue_is_named() {
    let desk = Desk::new();
    let mut saved = desk.json("fit data/stad.csv", 0);
    saved["valves"][2]["points"][3]["value"] =
        (1.001 * saved["valves"][2]["points"][3]["value"].as_f64().unwrap()).into();
    desk.write("edited.json", saved.to_string());
    let is_named = |flags: &str| -> Vec<bool> {
        valves(&desk, &format!("edited.json {flags}"), 0)
            .iter()
            .map(|valve| !warning(valve, "edited-points").is_empty())
            .collect()
    };
    assert_eq!(is_named(""), [false, false, true, false, false, false, false]);
    assert!(!is_named("--tolerance 1%").contains(&true));
}

#[test]
fn a_replacement_has_the_setting_that_gives_the_old_kv() {
    let desk = Desk::new();
    let result = desk.json(&format!("match {PROJECT} --to DN50 --to-series B7 --opening 60%"), 0);
    let best = &result["matches"][0];
    assert!(best["maker"] == "South" && best["dn"] == 50.0 && list(&result["matches"]).len() == 8);
    assert_near(&best["kvs_percent"], 100.0 * (57.0 / 1.1561 / 50.5 - 1.0), 0.01);
    // South's table follows Cv = 57·40^(h − 1), and North has Kv 12.9 at 60 %.
    assert_near(&best["settings"][0]["opening"], 100.0 * (1.0 + (12.9 * 1.1561 / 57.0_f64).log(40.0)), 0.2);
    assert!(desk.run(&format!("match {PROJECT} --to 50")).err.contains("--to-series"));
}

#[test]
fn a_summary_has_kvs_in_both_units_and_one_column_for_an_attribute_in_any_case() {
    let desk = Desk::new();
    desk.write("a.csv", "Valve,Material,Kv at 50%,Kv at 75%,Kv at 100%\nA,brass,5,7.5,10\n");
    desk.write("b.csv", "Valve,MATERIAL,Cv at 50%,Cv at 75%,Cv at 100%\nB,steel,5,7.5,10\n");
    let summary = desk.run("fit a.csv b.csv --format csv").out;
    assert_eq!(summary.to_lowercase().matches("material").count(), 1);
    assert!(
        summary.contains("kvs_kv,kvs_cv") && summary.contains(",10,11.56") && summary.contains(",8.649"),
        "{summary}"
    );
}

#[test]
fn a_correction_with_a_file_is_of_that_table_alone() {
    let desk = Desk::new();
    desk.write("a.csv", "Valve,Kv at 25%,Kv at 50%,Kv at 75%,Kv at 100%\nA,10,20,30,40\n");
    desk.write("b.csv", "Valve,Cv at 25%,Cv at 50%,Cv at 75%,Cv at 100%\nA,11.56,23.12,34.68,46.24\n");
    let with = |keys: &str, status: i32| {
        desk.write(
            "p.toml",
            format!("[[input]]\npath = \"*.csv\"\n[[correction]]\nvalve = \"A\"\nreason = \"r\"\n{keys}"),
        );
        valves(&desk, "p.toml", status)
    };
    assert_eq!(each(&with("file = \"b.csv\"\nleave-out = true", 0), "sources"), json!([["a.csv"]]));
    let both = with("file = \"b.csv\"\nopening = 100\nvalue = 48", 0);
    assert!(both[0]["characteristic"]["kvs"] == 40.0 && both[1]["characteristic"]["kvs"] == 48.0);
    assert!(warning(&both[0], "conflict").contains("b.csv"));
    for refused in ["opening = 100\nvalue = 48", "file = \"a.csv\"\nopening = 300\nvalue = 48"] {
        assert_eq!(with(refused, 1)[0]["characteristic"]["kvs"], 40.0);
    }
}

#[test]
fn the_workbench_takes_a_project_and_refuses_a_broken_one() {
    let desk = Desk::new();
    // The duplicates are merged, and the misprint needs no look, since it is corrected.
    assert!(
        Workbench::start(&desk, &format!("serve {PROJECT}")).get("state").1.contains("\"valves\":9,\"to_look_at\":0")
    );
    desk.write("p.toml", "[[inputs]]");
    assert!(desk.run("serve p.toml --no-open").err.contains("line 1"));
}

#[test]
fn a_correction_shows_in_lists_charts_and_wide_tables() {
    let desk = Desk::new();
    desk.write("duties.csv", "tag,flow (m3/h),dp (kPa)\nT1,12,25\n");
    desk.write("set.csv", "tag,valve,setting (%),dp (kPa),design flow (m3/h)\nT1,North B7 DN50,70,20,9\n");
    for (command, words) in [
        ("select --valve 'North B7 DN50' --schedule duties.csv -o x.html", "Decimal point missing"),
        ("rebalance --measurements set.csv -o x.html", "Decimal point missing"),
        ("table --step 10 --wide -o x.csv", "DN50 (corrected)"),
        ("plot --valve 'North B7 DN50' --kind installed -o x.svg", "DN50 (corrected)"),
        ("plot --valve 'North B7 DN50' --kind relative -o x.svg", "DN50 (corrected)"),
        ("plot --valve 'North B7 DN50' --kind degree -o x.svg", "DN50 (corrected)"),
    ] {
        let (ran, output) = (desk.run(&format!("{command} {PROJECT}")), command.rsplit(' ').next().unwrap());
        assert_eq!(ran.status, 0, "{command}: {}", ran.err);
        assert!(String::from_utf8(desk.read(output)).unwrap().contains(words), "{command}");
    }
}

#[test]
fn two_corrections_of_one_point_are_warned_of() {
    let desk = Desk::new();
    let set = |value: f64| format!("[[correction]]\nvalve = \"DN50\"\nopening = 30\nvalue = {value}\nreason = \"r\"\n");
    desk.write("p.toml", format!("{NORTH}{}{}", set(4.7), set(4.8)));
    let valve = &valves(&desk, "p.toml", 0)[3];
    assert!(valve["points"][2]["value"] == 4.8 && warning(valve, "outdated-correction").contains("more than one"));
}

#[test]
fn a_failed_write_of_init_leaves_the_project_as_it_was() {
    let desk = Desk::new();
    let path = desk.0.path().join(PROJECT);
    let (before, mut permissions) = (desk.read(PROJECT), path.metadata().unwrap().permissions());
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    desk.write("data/makers/new.csv", desk.read("data/stad.csv"));
    let files = || std::fs::read_dir(path.parent().unwrap()).unwrap().count();
    let (count, ran) = (files(), desk.run("project init data/makers"));
    assert!(ran.status == 1 && ran.err.contains("valvefit.toml") && ran.err.contains("read-only"), "{}", ran.err);
    assert!(desk.read(PROJECT) == before && files() == count);
}

const STAD: &str = "[[input]]\npath = \"data/stad.csv\"\n";

#[test]
fn a_projects_fitting_holds_until_a_flag_is_given() {
    let desk = Desk::new();
    desk.write("p.toml", format!("{STAD}\n[fitting]\nterms = 4\n"));
    for command in ["fit", "series"] {
        let [of_project, of_flag] =
            ["p.toml", "data/stad.csv --terms 4"].map(|input| desk.run(&format!("{command} {input} --format csv")));
        assert_eq!(of_project.out, of_flag.out);
    }
    let overruled = desk.run("fit p.toml --tolerance 5% --format csv");
    assert_eq!(overruled.out, desk.run("fit data/stad.csv --tolerance 5% --format csv").out);
    assert!(overruled.err.contains("[fitting] is not used"));
    desk.write("p.toml", format!("{STAD}\n[fitting]\nterms = 4\ntolerance = \"wide\"\n"));
    assert!(desk.run("fit p.toml").err.contains("line 6"));
}

#[test]
fn select_takes_a_duty_from_the_project() {
    let desk = Desk::new();
    let first = "[[duty]]\ntag = \"BV-1\"\nflow = \"5.5 gpm\"\ndp = \"1.5 psi\"\nwindow = \"40%..90%\"\n";
    desk.write("p.toml", format!("{STAD}{first}"));
    let by_flags = desk.json("select data/stad.csv --flow 5.5gpm --dp 1.5psi --window 40%..90%", 0);
    assert_eq!(desk.json("select p.toml", 0), by_flags);
    assert!(desk.run("select p.toml").err.contains("the one that the project keeps"));
    desk.run("select p.toml --candidate 2 -o sheet.html");
    let sheet = String::from_utf8(desk.read("sheet.html")).unwrap();
    let second = by_flags["candidates"][1]["name"].as_str().unwrap();
    assert!(["BV-1", "gpm", &format!("<td>{second}</td>")].iter().all(|text| sheet.contains(text)));

    desk.write("p.toml", format!("{STAD}{first}[[duty]]\ntag = \"BV-2\"\nflow = \"1 m3/h\"\noutput = \"x.csv\"\n"));
    assert_eq!(desk.json("select p.toml --duty BV-1", 0), by_flags);
    for (flags, cause) in [
        ("", "choose one with --duty"),
        ("--duty BV-3", "it has \"BV-1\", \"BV-2\""),
        ("--duty BV-1 --flow 2m3/h", "taken whole"),
        ("--duty BV-2", "line 11: \"output\" is not a known key"),
        ("--duty BV-1 --candidate 9", "the ranking has"),
    ] {
        let ran = desk.run(&format!("select p.toml {flags}"));
        assert!(ran.status != 0 && ran.err.contains(cause), "{flags}: {}", ran.err);
    }
}

#[test]
fn a_file_that_is_left_out_stays_out_when_the_project_is_added_to() {
    let desk = Desk::new();
    desk.write("shop/a.csv", desk.read("data/stad.csv"));
    desk.write("shop/b.csv", desk.read("data/spf.csv"));
    desk.write("shop/valvefit.toml", "[[input]]\npath = \"*.csv\"\n\n[[input]]\npath = \"b.csv\"\nleave-out = true\n");
    assert_eq!(desk.run("project init shop").status, 0);
    assert_eq!(valves(&desk, "shop/valvefit.toml", 0).len(), 7);
}

#[test]
fn a_series_that_is_given_keeps_the_body_style_of_the_title() {
    let desk = Desk::new();
    desk.write("b.csv", "Bravo butterfly valves\n\nKv at,30°,50°,70°,90°\nDN80,25,80,190,300\nDN100,45,140,330,520\n");
    let duty = "select b.csv --flow 150m3/h --p1 6bara --p2 3bara --temperature 60C --window 10%..90%";
    let [as_found, renamed] = ["", " --series BF"].map(|flag| desk.json(&format!("{duty}{flag}"), 0));
    assert_eq!(as_found["candidates"][0]["choked"], true);
    assert_eq!(renamed["candidates"][0]["kv"], as_found["candidates"][0]["kv"]);
}
