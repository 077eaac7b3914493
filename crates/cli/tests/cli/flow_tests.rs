//! Flow tests that are easily judged wrongly, and their report.

use serde_json::Value;

use crate::{Desk, assert_near, list, warning};

fn status<'a>(test: &'a Value, rule: &str) -> &'a str {
    let check = list(&test["checks"]).iter().find(|check| check["rule"] == rule);
    check.map_or("none", |check| check["status"].as_str().unwrap())
}

fn reduced(desk: &Desk, line: &str, exit: i32) -> Value {
    desk.json(&format!("flow-test {line}"), exit)["tests"][0].take()
}

fn page(desk: &Desk) -> String {
    String::from_utf8(desk.read("r.html")).unwrap()
}

#[test]
fn the_pipes_own_loss_is_a_rule() {
    let desk = Desk::with_cases();
    let test = reduced(&desk, "bench/no-pipe-loss.csv --dn 50 -o r.html", 1);
    assert!(status(&test, "pipe-loss") == "fail" && !page(&desk).contains("every numeric rule is met"));
}

#[test]
fn a_disc_that_moves_has_a_kv_for_each_flow() {
    let desk = Desk::with_cases();
    assert!(warning(&reduced(&desk, "bench/check-valve.csv --dn 50", 1), "kv-rises").contains("--moving-disc"));
    let test = reduced(&desk, "bench/check-valve.csv --dn 50 --moving-disc -o r.html", 0);
    assert!(
        status(&test, "kv-spread") == "none" && list(&test["points"]).iter().all(|point| point["dropped"] == false)
    );
    assert_near(&test["points"][0]["kv"], 50.0, 0.1);
    assert_near(&test["kv"], 90.0, 0.1);
    assert!(page(&desk).contains("Kv against flow"));
}

#[test]
fn sweeps_that_differ_are_two_curves_and_an_annex_only_warns() {
    let desk = Desk::with_cases();
    let test = reduced(&desk, "bench/hysteresis.csv --dn 50 --standard iso9644", 0);
    assert_eq!((status(&test, "hysteresis"), &test["two_curves"]), ("pass", &true.into()));
    assert_near(&test["kv_rising"], 82.0, 0.1);
    assert_near(&test["kv_falling"], 82.0 / 1.07_f64.sqrt(), 0.1);
    let small = reduced(&desk, "bench/small-valve.csv --dn 15 --standard iso9644 --temperature 20C", 0);
    assert!(status(&small, "reynolds") == "warning" && warning(&small, "low-reynolds").contains("A.4"));
}

#[test]
fn the_rig_is_checked_as_far_as_it_is_described() {
    let (desk, run) = (Desk::new(), "data/bench-run.csv");
    for (rule, good, bad) in [
        ("upstream-tap", "--upstream-tap 250mm", "--upstream-tap 240mm"),
        ("downstream-tap", "--downstream-tap 0.5m", "--downstream-tap 0.49m"),
        ("outlet-run", "--outlet-run 260mm", "--outlet-run 250mm"),
        ("inlet-run", "--inlet-run 0.4m --straightener", "--inlet-run 0.8m"),
        ("inlet-run", "--inlet-run 0.8m --pipe-section 1m", "--inlet-run 0.7m --pipe-section 1m"),
        ("tap-count", "--taps 2", "--taps 3"),
        ("tap-bore", "--tap-bore 3mm", "--tap-bore 4mm"),
        ("tap-tilt", "--tap-tilt 5", "--tap-tilt 6"),
        ("tap-line", "--tap-bore 3mm --tap-line 6mm", "--tap-bore 3mm --tap-line 5mm"),
        ("thermometer", "--thermometer-accuracy 1K", "--thermometer-accuracy 2K"),
    ] {
        let outcomes =
            [("", 0), (good, 0), (bad, 1)].map(|(flags, exit)| reduced(&desk, &format!("{run} {flags}"), exit));
        assert_eq!(outcomes.each_ref().map(|test| status(test, rule)), ["not-checked", "pass", "fail"], "{good}");
    }
}

#[test]
fn vaporisation_has_an_outcome_only_where_it_is_sure() {
    let desk = Desk::new();
    for (drop, flags, expected) in [
        (20, "", "pass"),
        (100, "", "not-checked"),
        (100, "--xfz 0.6", "pass"),
        (100, "--xfz 0.4", "fail"),
        (200, "", "fail"),
    ] {
        desk.write(
            "t.csv",
            format!("flow (m3/h),net dp (kPa),upstream pressure (bar),temperature (C)\n30,{drop},1,20\n"),
        );
        assert_eq!(status(&reduced(&desk, &format!("t.csv --dn 50 {flags}"), 1), "vaporisation"), expected, "{drop}");
    }
}

#[test]
fn the_chinese_report_has_no_english_and_neither_has_advice_on_flags() {
    let desk = Desk::with_cases();
    for line in [
        "data/bench-run.csv --pipe-section 1m",
        "bench/no-pipe-loss.csv",
        "bench/with-declared-kv.csv --declared-tolerance 14% --standard iso9644",
        "bench/mercury-u-tube.csv --declared-kv 90",
        "bench/check-valve.csv --dn 50",
        "bench/check-valve.csv --dn 50 --moving-disc",
        "bench/hysteresis.csv --dn 50 --standard iso9644",
        "bench/small-valve.csv --dn 15 --standard iso9644 --temperature 20C",
    ] {
        desk.run(&format!("flow-test {line} -o r.html"));
        assert!(!page(&desk).contains(" --"), "{line}");
        desk.run(&format!("flow-test {line} --language zh -o r.html"));
        let page = page(&desk);
        let texts = page.split("</style>").nth(1).unwrap().split('<').filter_map(|part| Some(part.split_once('>')?.1));
        let words = texts.flat_map(|text| text.split(|letter: char| !letter.is_ascii_lowercase()));
        let english: Vec<&str> =
            words.filter(|word| word.len() > 2 && !format!("{line} Example").contains(word)).collect();
        assert!(english.is_empty() && page.contains("流量系数"), "{line}: {english:?}");
    }
}
