//! One verdict for each candidate, over all its cases, in every output.

use serde_json::{Value, json};

use crate::schedules::globes;
use crate::{Desk, each, list, warning};

fn best(desk: &Desk, flags: &str) -> Value {
    let ran = desk.run(&format!("select globes.csv {flags} --format json -o sheet.html"));
    serde_json::from_str::<Value>(&ran.out).unwrap()["candidates"][0].clone()
}

#[test]
fn the_terminal_the_table_and_the_data_sheet_give_one_verdict_and_its_reason() {
    let desk = globes("kv");
    for (flags, verdict, reason) in [
        ("--flow 18m3/h --p1 5barg --dp 1bar", "fits", ""),
        ("--flow 18m3/h --dp 1bar", "unchecked", "choking, cavitation and noise are not checked"),
        ("--flow 18m3/h --p1 5barg --dp 1bar --sg 0.9", "unchecked", "the vapour pressure is taken as zero"),
        ("--flow 6t/h --temperature 150C --p1 5barg --p2 1barg", "caution", "the liquid flashes"),
        (
            "--flow 18t/h --fluid steam --temperature 380C --p1 40barg --p2 20barg",
            "caution",
            "dB(A), above the limit of 85",
        ),
        ("--flow 18m3/h --p1 5barg --dp 1bar --window 95%..96%", "caution", "outside the window of 95 to 96 %"),
        ("--flow 18m3/h --p1 5barg --dp 1bar --max-velocity 0.01m/s", "fails", "at the outlet, above the limit"),
    ] {
        let candidate = best(&desk, flags);
        assert_eq!(candidate["verdict"], verdict, "{flags}");
        assert!(format!("{}{}", candidate["verdict_reasons"], candidate["not_checked"]).contains(reason), "{flags}");
        for format in ["table", "csv"] {
            let out = desk.run(&format!("select globes.csv {flags} --top 1 --format {format}")).out;
            assert!(out.lines().nth(1).unwrap().contains(verdict) && out.contains(reason), "{out}");
        }
        let page = String::from_utf8(desk.read("sheet.html")).unwrap();
        let head = page.split_once("class=\"halves\"").unwrap().0;
        assert!(head.contains(&format!("Verdict: {verdict}.")) && head.contains(reason), "{flags}");
    }
}

#[test]
fn cavitation_in_one_case_of_a_valve_of_no_size_is_told() {
    let desk = Desk::new();
    desk.write("globes.csv", "opening (%),kv\n0,0\n50,12\n100,24\n");
    let flags = "--flow 18m3/h --p1 9barg --dp 1bar --min-flow 6m3/h --min-dp 6bar";
    let candidate = best(&desk, flags);
    assert_eq!(
        [&candidate["verdict"], &candidate["cavitation"], &candidate["worst"]["cavitation"]],
        ["caution", "none", "incipient"]
    );
    assert!(
        warning(&candidate, "cavitation").starts_with("minimum case")
            && candidate["warnings"][0]["code"] == "cavitation"
    );
    assert!(desk.run(&format!("select globes.csv {flags}")).out.contains("incipient"));
    assert!(!warning(&desk.json("size --flow 6m3/h --p1 9barg --dp 6bar", 0), "cavitation").is_empty());
}

#[test]
fn in_one_group_a_valve_that_fits_comes_before_one_with_a_caution() {
    let desk = Desk::new();
    // The first is at the middle of the window, but recovers so much pressure that it chokes.
    desk.write(
        "globes.csv",
        "valve,dn,opening (%),kv,FL\nA,50,0,0,0.35\nA,50,100,14.5,0.35\nB,50,0,0,0.9\nB,50,100,13.5,0.9\n",
    );
    let flags = "--flow 10m3/h --p1 5barg --dp 1bar";
    let ranking = desk.json(&format!("select globes.csv {flags}"), 0);
    assert_eq!(each(list(&ranking["candidates"]), "verdict"), json!(["fits", "caution"]));
    desk.write("s.csv", "tag,flow (m3/h),p1 (barg),dp (bar)\nT,10,5,1\n");
    assert_eq!(desk.json("select globes.csv --schedule s.csv", 0)["schedule"][0]["name"], "B");
    assert_eq!(best(&desk, &format!("{flags} --top 1"))["name"], "B");
}

#[test]
fn cases_out_of_order_are_refused() {
    let desk = globes("kv");
    for cases in ["--min-flow 11m3/h", "--max-flow 9m3/h", "--min-flow 11t/h"] {
        let ran = desk.run(&format!("select globes.csv --flow 10m3/h --dp 1bar {cases}"));
        assert!(ran.status == 2 && ran.err.contains("the normal flow of 10 m³/h"), "{}", ran.err);
    }
}

#[test]
fn a_data_sheet_has_its_heading_and_the_users_units() {
    let desk = globes("Cv");
    best(
        &desk,
        "--flow 80gpm --p1 60psig --dp 16psi --temperature 60F --title <Offer> --project Mill --revision B --date 2026-03-02",
    );
    let page = String::from_utf8(desk.read("sheet.html")).unwrap();
    let line = |label: &str, unit: &str, figure: &str| {
        format!("<td>{label}</td><td class=\"muted\">{unit}</td><td class=\"number\">{figure}</td>")
    };
    let lines = [
        line("Flow", "gpm", "80"),
        line("Inlet pressure", "psig", "60"),
        line("Outlet pressure", "psig", "44"),
        line("Temperature", "°F", "60"),
        line("Cv needed", "", "20"),
    ];
    lines.iter().for_each(|line| assert!(page.contains(line), "{line}"));
    assert!(
        page.contains("<h1>&lt;Offer&gt;</h1>") && page.contains("Project: Mill  ·  Revision: B  ·  Date: 2026-03-02")
    );
    assert!(!page.contains("Kv") && !page.contains("kPa"));
}
