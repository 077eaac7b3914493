//! What a user gets between a table's points and at its ends.

use crate::{Desk, assert_near, list, number};

#[test]
fn a_setting_between_two_points_and_the_makers_kvs() {
    let desk = Desk::new();
    assert_near(&desk.json("solve data/stad.csv --valve DN15 --opening 0.7 --dp 1bar", 0)["kv"], 0.16, 0.004);
    assert_eq!(desk.json("solve data/stad.csv --valve DN50 --flow 33m3/h --dp 1bar", 0)["opening"], 4.0);
}

#[test]
fn there_is_no_answer_at_an_end_that_was_left_out() {
    let desk = Desk::new();
    desk.write("t.csv", "opening (%),kv\n20,2\n40,4\n60,6\n80,8\n90,9\n100,1\n");
    for question in ["--opening 95% --dp 1bar", "--flow 9.5m3/h --dp 1bar"] {
        let ran = desk.run(&format!("solve t.csv {question}"));
        assert!(ran.status == 1 && ran.err.contains("outside the table"), "{}", ran.err);
    }
}

#[test]
fn solve_and_select_agree_on_a_dead_band_and_a_plateau() {
    let desk = Desk::new();
    desk.write("t.csv", "opening (%),kv\n0,0\n20,0\n40,10\n60,20\n80,30\n90,30\n100,30\n");
    assert_eq!(desk.json("solve t.csv --opening 13% --dp 1bar", 0)["flow_m3h"], 0.0);
    for (flow, opening) in [(0.5, 21.0), (30.0, 80.0)] {
        let duty = format!("t.csv --flow {flow}m3/h --dp 1bar");
        assert_near(&desk.json(&format!("solve {duty}"), 0)["opening"], opening, 1e-9);
        let selected = desk.json(&format!("select {duty} --window 10%..90%"), 0);
        assert_near(&selected["candidates"][0]["opening"], opening, 1e-9);
    }
}

#[test]
fn the_error_between_points_is_in_every_output() {
    let (desk, fit) = (Desk::new(), "data/stad.csv --model polynomial --degree 6 --no-monotone");
    let valve = desk.json(&format!("fit {fit}"), 0)["valves"][1].take();
    let percent = 100.0 * number(&valve["accuracy"]["between_points"]);
    assert!(percent > 10.0 && list(&valve["warnings"]).iter().any(|warning| warning["code"] == "between-points"));
    let summary = desk.run(&format!("fit {fit} --format csv")).out;
    assert!(summary.contains(",between_points_percent\n") && summary.contains(&format!(",{percent}\n")));
    assert!(desk.run(&format!("fit {fit}")).out.contains(&format!(" {percent:.2} ")));
    for target in ["python", "c", "javascript", "st", "latex"] {
        let text = desk.run(&format!("export {fit} --to {target}")).out.replace('\\', "");
        assert!(text.contains(&format!("and {percent:.2} % between them")), "{target}");
    }
    desk.run(&format!("report {fit} -o r.html"));
    assert!(String::from_utf8(desk.read("r.html")).unwrap().contains(&format!("{percent:.2} % between them")));
}

#[test]
fn only_readings_are_drawn_with_a_band() {
    let desk = Desk::new();
    let rows = (0..30)
        .map(|i| format!("{},{}\n", 10 + i % 10 * 10, f64::from(1 + i % 10) * (0.97 + 0.03 * f64::from(i / 10))));
    desk.write("readings.csv", rows.fold("opening (%),kv\n".to_owned(), |table, row| table + &row));
    for (input, has_a_band) in [("data/stad.csv --valve DN15", false), ("readings.csv", true)] {
        desk.run(&format!("plot {input} -o chart.svg"));
        assert_eq!(String::from_utf8(desk.read("chart.svg")).unwrap().contains("95 % band"), has_a_band);
    }
}

#[test]
fn compare_leads_with_a_few_methods_and_keeps_them_all_for_programs() {
    let desk = Desk::new();
    desk.write("t.csv", "opening (mm),kv\n1,1\n2,4\n3,9\n4,16\n5,25\n");
    let names = |flags: &str, separator: char| -> Vec<String> {
        let out = desk.run(&format!("compare t.csv {flags}")).out;
        out.lines().skip(1).filter_map(|line| Some(line.split_once(separator)?.0.to_owned())).collect()
    };
    assert_eq!(names("", ' ')[..4], ["default", "pchip", "monotone-spline", "linear-interpolation"]);
    assert!(!names("", ' ').contains(&"polynomial-2".to_owned()));
    assert!(
        [names("--all", ' '), names("--format csv", ',')].iter().all(|all| all.contains(&"polynomial-2".to_owned()))
    );
    // On x², a straight line is 1 too high at each point that is left out, and a spline is exact.
    let methods = desk.json("compare t.csv", 0)["methods"].take();
    let left_out = |name: &str| &list(&methods).iter().find(|method| method["name"] == name).unwrap()["loo_median"];
    assert_near(left_out("linear-interpolation"), 100.0 * (1.0 / 4.0 + 1.0 / 9.0 + 1.0 / 16.0) / 3.0, 1e-9);
    assert_near(left_out("monotone-spline"), 0.0, 1e-9);
}

#[test]
fn a_fine_tolerance_does_not_bend_an_exact_parabola() {
    let rows: String = (0..=10).map(|tenth| format!("{},{}\n", 10 * tenth, tenth * tenth)).collect();
    let desk = Desk::new();
    desk.write("v.csv", format!("opening (%),kv\n{rows}"));
    assert_eq!(desk.json("fit v.csv --tolerance 0.01%", 0)["valves"][0]["formula"], "0.01*x^2");
}
