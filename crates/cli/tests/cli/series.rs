//! One formula for a series, and what shows only across its sizes.

use serde_json::{Value, json};

use crate::{Desk, assert_near, each, list, number, warning};

const SIZES: [u32; 5] = [25, 32, 40, 50, 65];

/// Each size is a multiple of one shape with a bend of its own, until `change` has had its way.
fn sizes(change: impl Fn(&mut Vec<Vec<f64>>)) -> Desk {
    let shape = [0.02, 0.035, 0.06, 0.11, 0.19, 0.3, 0.45, 0.64, 0.84, 1.0];
    let mut rows: Vec<Vec<f64>> =
        [10.0, 16.0, 25.0, 40.0, 63.0].map(|kvs| shape.map(|phi| kvs * phi).to_vec()).to_vec();
    change(&mut rows);
    let line =
        |(dn, row): (&u32, &Vec<f64>)| row.iter().fold(format!("DN{dn}"), |line, kv| format!("{line},{kv:.3}")) + "\n";
    let desk = Desk::new();
    let header = "Kv,10%,20%,30%,40%,50%,60%,70%,80%,90%,100%\n";
    desk.write("s.csv", SIZES.iter().zip(&rows).map(line).fold(header.to_owned(), |table, line| table + &line));
    desk
}

fn series(desk: &Desk, flags: &str) -> Value {
    desk.json(&format!("series s.csv {flags}"), 0)["series"][0].take()
}

#[test]
fn stad_has_one_form_of_six_terms() {
    let series = &Desk::new().json("series data/stad.csv --terms 6", 0)["series"][0];
    assert_eq!(each(list(&series["sizes"]), "dn"), json!([10.0, 15.0, 20.0, 25.0, 32.0, 40.0, 50.0]));
    for size in list(&series["sizes"]) {
        let error = number(&size["worst_point"]).max(number(&size["between_points"]));
        assert!(error <= 0.035 && size["coefficients"].as_object().unwrap().len() == 6, "{size}");
        assert_eq!(list(&series["not_followed"]).contains(&size["name"]), error > 0.02);
        assert_eq!(list(&series["departing"]).contains(&size["name"]), size["class"] != series["class"]);
    }
    assert_eq!(each(list(&series["by_terms"]), "terms"), json!([1, 2, 3, 4, 5, 6, 7, 8, 9]));
    assert_eq!((&series["scaled"], &series["findings"]), (&Value::Null, &json!([])));
}

#[test]
fn scaled_copies_get_one_shape_and_their_kvs() {
    let series = series(&sizes(|_| {}), "");
    for (size, kvs) in list(&series["scaled"]["sizes"]).iter().zip([10.0, 16.0, 25.0, 40.0, 63.0]) {
        assert_near(&size["k"], kvs, 0.01 * kvs);
    }
    assert_eq!((&series["findings"], &series["not_followed"]), (&json!([]), &json!([])));
}

#[test]
fn a_wrong_figure_is_named_with_the_one_to_expect_and_is_kept() {
    for (point, factor) in [(1, 0.8), (4, 1.2), (8, 0.85), (9, 1.25)] {
        let desk = sizes(|rows| rows[2][point] *= factor);
        let [found] = &list(&series(&desk, "")["findings"]).to_vec()[..] else { panic!("{point}") };
        assert_eq!(
            json!([found["code"], found["name"], found["opening"]]),
            json!(["odd-figure", "DN40", 10.0 * (point + 1) as f64])
        );
        assert_near(&found["expected"], number(&found["value"]) / factor, 0.01 * number(&found["value"]));
        let valve = &desk.json("fit s.csv -o s.json", 0)["valves"][2];
        assert!(warning(valve, "odd-figure").contains("unlike the other sizes"));
        assert_eq!(
            (&valve["points"][point]["value"], &valve["points"][point]["excluded"]),
            (&found["value"], &json!(false))
        );
        assert_eq!(
            desk.json("fit s.json --tolerance 3%", 0)["valves"][2]["warnings"]
                .to_string()
                .matches("odd-figure")
                .count(),
            1
        );
    }
}

#[test]
fn rows_out_of_order_are_named_by_their_likely_cause() {
    let found = |change: fn(&mut Vec<Vec<f64>>)| {
        let series = series(&sizes(change), "");
        json!([each(list(&series["findings"]), "code"), each(list(&series["findings"]), "name")])
    };
    assert_eq!(found(|rows| rows.swap(1, 3)), json!([["swapped-sizes", "swapped-sizes"], ["DN32", "DN50"]]));
    assert_eq!(found(|rows| rows[3] = rows[2].clone()), json!([["copied-row"], ["DN50"]]));
    assert_eq!(found(|rows| rows[4].iter_mut().for_each(|kv| *kv *= 0.3)), json!([["kvs-order"], ["DN65"]]));
    // A series in which each trim serves two sizes is no mistake.
    assert_eq!(found(|rows| (rows[1], rows[3]) = (rows[0].clone(), rows[2].clone())), json!([[], []]));
}

#[test]
fn a_size_that_cannot_be_fitted_is_named_and_the_rest_go_on() {
    let result = sizes(|rows| rows[1].reverse()).json("series s.csv --terms 6", 1);
    assert_eq!(
        (list(&result["series"][0]["sizes"]).len(), &result["series"][0]["not_followed"]),
        (4, &json!(["DN32"]))
    );
    assert!(result["failures"][0]["message"].as_str().unwrap().contains("the other way"));
}

#[test]
fn a_size_out_of_reach_costs_the_others_no_term() {
    let kinked = sizes(|rows| rows[4] = vec![0.1, 0.11, 20.0, 20.5, 21.0, 50.0, 50.5, 51.0, 62.0, 63.0]);
    let (alone, beside) = (series(&sizes(|rows| rows.truncate(4)), ""), series(&kinked, ""));
    assert_eq!((&beside["terms"], &beside["not_followed"]), (&alone["terms"], &json!(["DN65"])));
}

#[test]
fn a_size_that_cannot_be_read_is_named_in_the_documents() {
    let desk = sizes(|rows| rows[0].truncate(1));
    assert_eq!(desk.json("series s.csv -o s.tex", 1)["series"][0]["not_followed"], json!(["DN25"]));
    assert!(String::from_utf8(desk.read("s.tex")).unwrap().contains("tolerance: DN25"));
}
