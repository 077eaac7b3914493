//! Tables on which a fit can go wrong while it keeps within the tolerance at their points.

use serde_json::Value;

use crate::{Desk, assert_near};

fn valves(desk: &Desk, file: &str) -> Vec<Value> {
    desk.json(&format!("fit curves/{file}"), 0)["valves"].as_array().unwrap().clone()
}

fn messages(valve: &Value) -> Vec<&str> {
    valve["warnings"].as_array().unwrap().iter().map(|warning| warning["message"].as_str().unwrap()).collect()
}

/// Opening and Kv of one valve at every whole percent.
fn tabled(desk: &Desk, arguments: &str) -> Vec<(f64, f64)> {
    let table = desk.json(&format!("table curves/{arguments} --step 1"), 0);
    let figures = |row: &Value| (row["opening"].as_f64().unwrap(), row["kv"].as_f64().unwrap());
    table["rows"].as_array().unwrap().iter().map(figures).collect()
}

#[test]
fn wrong_figures_are_named() {
    let desk = Desk::with_cases();
    let last = valves(&desk, "last-value.csv");
    assert!(messages(&last[0]).is_empty() && messages(&last[1])[0].contains("46 at 100 % is 3.2 times"));
    assert!(messages(&last[1])[0].contains("about 16"));
    let typos = valves(&desk, "wrong-point-excluded.csv");
    assert!(messages(&typos[0])[0].starts_with("102 at 40 %") && messages(&typos[1])[0].starts_with("0.241 at 20 %"));
    let swapped = valves(&desk, "swapped.csv");
    assert!(messages(&swapped[0])[0].starts_with("12500 at 80 % and 9400 at 90 % look swapped"));
    assert!(messages(&swapped[1])[0].starts_with("1060 at 90 % and 869 at 100 % look swapped"));
}

#[test]
fn a_closed_row_leaves_the_law_of_the_open_part() {
    let desk = Desk::with_cases();
    for (opening, kv) in tabled(&desk, "closed-row.csv --valve with-zero").into_iter().filter(|row| row.0 >= 20.0) {
        assert!((kv / (100.0 * 50_f64.powf(opening / 100.0 - 1.0)) - 1.0).abs() < 0.002);
    }
    // SciPy's PCHIP has 6.12 there, and the straight line 7.55.
    assert!((6.11..=7.55).contains(&tabled(&desk, "quick-from-closed.csv")[10].1));
}

#[test]
fn rounding_is_not_shape() {
    let desk = Desk::with_cases();
    let valve = &valves(&desk, "two-digit-linear.csv")[0];
    let formula = valve["formula"].as_str().unwrap();
    let slope: f64 = formula.split_once(" + ").unwrap().1.strip_suffix("*x").unwrap().parse().unwrap();
    assert!((3.35..3.45).contains(&slope) && messages(valve)[0].contains("where the table has 350"));
    assert!(messages(&valves(&desk, "uneven-steps.csv")[0]).is_empty());
}

#[test]
fn the_unit_does_not_change_the_curve() {
    let desk = Desk::with_cases();
    for (file, other, factor) in [
        ("converted-to-cv.csv", "B", 1.156),
        ("scale-changes-knee.csv", "B", 1e-3),
        ("scale-changes-knee.csv", "C", 1e3),
    ] {
        let [own, other] = ["A", other].map(|name| tabled(&desk, &format!("{file} --valve {name}")));
        assert!(
            own.len() == 101
                && own.iter().zip(other).all(|(own, other)| (factor * own.1 - other.1).abs() <= 1e-6 * other.1)
        );
    }
}

#[test]
fn a_table_has_the_makers_figures_at_the_makers_openings() {
    let desk = Desk::with_cases();
    let table = desk.json("table data/stad.csv --valve DN15 --step 0.01", 0);
    let rows = table["rows"].as_array().unwrap();
    for (row, stated) in rows.iter().step_by(50).zip([0.127, 0.212, 0.314, 0.571, 0.877, 1.38, 1.98, 2.52]) {
        assert_near(&row["kv"], stated, 0.0);
    }
    assert!(rows.is_sorted_by_key(|row| row["kv"].as_f64()));
}

#[test]
fn an_opening_before_the_first_open_point_is_called_an_estimate() {
    let desk = Desk::with_cases();
    for (flow, is_estimated) in [("6m3/h", true), ("15.1m3/h", false), ("20m3/h", false)] {
        let solution = desk.json(&format!("solve curves/quick-from-closed.csv --flow {flow} --dp 1bar"), 0);
        assert_eq!(messages(&solution).iter().any(|message| message.contains("shut at 0 %")), is_estimated);
    }
}
