//! What a table says does not depend on how long it is.

use serde_json::json;

use crate::{Desk, each, list};

const STRAIGHT: &str = "--model polynomial --degree 1";

#[test]
fn a_valve_under_a_merged_cell_stays_whole_wherever_it_stands() {
    // Long remarks make a table of several pieces from few valves.
    let (desk, remark) = (Desk::new(), "z".repeat(900));
    let row = |(valve, step): (usize, usize)| {
        let series = if step == 1 { format!("S{valve}") } else { String::new() };
        format!("{series},V{valve},{step},{},{remark}\n", 3 * step)
    };
    let rows: String = (0..100).flat_map(|valve| (1..=10).map(move |step| (valve, step))).map(row).collect();
    let valves = desk.valves_of(&format!("series,valve,turns,Kv,remark\n{rows}"), STRAIGHT);
    assert_eq!(each(&valves, "series"), json!(Vec::from_iter((0..100).map(|valve| format!("S{valve}")))));
    assert!(valves.iter().all(|valve| list(&valve["points"]).len() == 10));
}

#[test]
fn a_decimal_mark_far_down_has_its_say() {
    let desk = Desk::new();
    let valve = |name: String, figures: &str| -> String {
        (1..=10).map(|step| format!("{name};{};{step}{figures}\n", 10 * step)).collect()
    };
    for valves_with_points in [1, 300] {
        let first: String = (0..valves_with_points).map(|number| valve(format!("A{number}"), ".25")).collect();
        let second = valve("B".to_owned(), ",25") + &valve("X".to_owned(), ",100");
        let table = format!("valve;opening (%);Kv\n{first}{second}");
        let valves = desk.valves_of(&table, STRAIGHT);
        assert_eq!(valves[valves.len() - 1]["points"][9]["value"], 10.1, "{valves_with_points}");
    }
}
