//! Duties that are easily sized wrongly. The expected figures are worked by hand from IEC 60534-2-1 and IAPWS-IF97.

use serde_json::Value;

use crate::{Desk, assert_near, list, number, warning};

/// Linear valves, each with its type, its size and its Kvs.
fn catalogue(valves: &[(&str, u32, f64)]) -> Desk {
    let mut table = "valve,type,dn,opening (%),kv\n".to_owned();
    for (kind, dn, kvs) in valves {
        for percent in (5..=100).step_by(5).map(f64::from) {
            table += &format!("{kind} {dn}/{kvs},{kind},{dn},{percent},{}\n", kvs * percent / 100.0);
        }
    }
    let desk = Desk::with_cases();
    desk.write("valves.csv", table);
    desk
}

fn names(selection: &Value) -> Vec<&str> {
    list(&selection["candidates"]).iter().map(|candidate| candidate["name"].as_str().unwrap()).collect()
}

#[test]
fn each_case_has_its_own_drop() {
    let desk = catalogue(&[("globe", 80, 63.0), ("globe", 100, 120.0)]);
    let chosen = desk.json("select valves.csv --schedule duties/dp-for-each-case.csv", 1)["schedule"][0].take();
    assert_eq!((&chosen["name"], &chosen["meets_every_case"]), (&"globe 100/120".into(), &true.into()));
    assert_near(&chosen["maximum"]["kv"], 100.0, 1e-9);
    assert_near(&chosen["minimum"]["kv"], 25.0 / 7_f64.sqrt(), 1e-9);

    let flags = "--flow 80m3/h --dp 3bar --min-flow 25m3/h --min-dp 7bar --max-flow 100m3/h --max-dp 1bar";
    let ranked = desk.json(&format!("select valves.csv {flags}"), 1)["candidates"].take();
    assert_eq!((&ranked[0]["maximum"], &ranked[1]["in_window"]), (&chosen["maximum"], &false.into()));
    assert!(ranked[1]["reason"].as_str().unwrap().starts_with("maximum case: too small"));
}

#[test]
fn each_case_has_its_own_pressures_and_temperature_by_flag_and_in_a_schedule() {
    let desk = catalogue(&[("globe", 100, 100.0)]);
    let header = "tag,fluid,flow (kg/h),p1 (bara),p2 (bara),temperature (C),\
                  max flow (kg/h),max p1 (bara),max p2 (bara),max temperature (C)";
    desk.write("s.csv", format!("{header}\nPV-1,steam,3000,10,8,200,3500,9,7,300\n"));
    let flags = "--fluid steam --flow 3t/h --p1 10bara --p2 8bara --temperature 200C \
                 --max-flow 3.5t/h --max-p1 9bara --max-p2 7bara --max-temperature 300C";
    let by_flag = desk.json(&format!("select valves.csv --window 10%..90% {flags}"), 0)["candidates"][0].take();
    let in_schedule = desk.json("select valves.csv --window 10%..90% --schedule s.csv", 0)["schedule"][0].take();
    for chosen in [by_flag, in_schedule] {
        // Steam tables give 0.20602 and 0.28741 m³/kg.
        assert_near(&chosen["density_kgm3"], 1.0 / 0.20602, 0.002);
        assert_near(&chosen["maximum"]["density_kgm3"], 1.0 / 0.28741, 0.002);
        assert_near(&chosen["maximum"]["dp_kpa"], 200.0, 1e-9);
    }
}

#[test]
fn a_case_gets_what_the_circuit_leaves() {
    let (desk, duty) = (Desk::new(), "select data/stad.csv --flow 1.25m3/h --dp 10kPa --circuit-dp 30kPa");
    let starved = desk.json(&format!("{duty} --max-flow 1.6m3/h"), 1);
    assert!(list(&starved["candidates"]).iter().all(|candidate| candidate["meets_every_case"] == false));
    assert_eq!(
        warning(&starved["candidates"][0], "starved"),
        "maximum case: no valve can pass it, since the circuit alone takes 49.2 kPa of the 40 kPa"
    );
    let least = desk.json(&format!("{duty} --min-flow 0.4m3/h"), 0)["candidates"][0]["minimum"].take();
    assert_near(&least["kv"], 0.658, 0.001);
    assert_near(&least["opening_percent"], 21.0, 0.5);
}

#[test]
fn a_valve_that_steam_would_leave_too_fast_ranks_last() {
    let desk = catalogue(&[("globe", 50, 40.0), ("globe", 100, 100.0)]);
    let duty = "select valves.csv --flow 5t/h --steam --p1 12barg --p2 0.5barg";
    let selection = desk.json(duty, 1);
    assert_eq!(names(&selection), ["globe 100/100", "globe 50/40"]);
    let small = &selection["candidates"][1];
    assert_near(&small["outlet_mach"], 1.8, 0.05);
    assert!(small["reason"].as_str().unwrap().contains("above the limit of 0.5"));
    assert_eq!(names(&desk.json(&format!("{duty} --max-mach 2"), 0))[0], "globe 50/40");
}

#[test]
fn a_butterfly_is_sized_with_a_butterflys_fl() {
    let desk = catalogue(&[("globe", 150, 141.0), ("butterfly", 150, 185.0)]);
    let duty = "select valves.csv --flow 300m3/h --p1 10bara --p2 3bara";
    let chosen = desk.json(&format!("{duty} --where type=butterfly"), 0)["candidates"].take();
    assert_eq!((list(&chosen).len(), &chosen[0]["cavitation"]), (1, &"choked".into()));
    assert_near(&chosen[0]["fl"], 0.6, 0.01);
    assert_near(&chosen[0]["kv"], 158.0, 1.5);
    assert!(warning(&chosen[0], "assumed-factor").contains("typical of a butterfly valve"));
    let globe = desk.json(&format!("{duty} --valve 'globe 150/141'"), 0)["candidates"][0].take();
    assert_near(&globe["kv"], 113.4, 0.1);
    assert_eq!(globe["cavitation"], "incipient");
}

#[test]
fn of_valves_outside_the_window_one_with_travel_in_reserve_comes_first() {
    let desk = catalogue(&[("globe", 50, 10.1), ("globe", 50, 25.0)]);
    let selection = desk.json("select valves.csv --flow 10m3/h --dp 1bar", 1);
    assert_eq!(names(&selection), ["globe 50/25", "globe 50/10.1"]);
    for (narrowing, words) in
        [("--class quick-opening", "leave no valve"), ("--where maker=X", "no valve has a column")]
    {
        assert!(desk.run(&format!("select valves.csv --flow 10m3/h --dp 1bar {narrowing}")).err.contains(words));
    }
}

#[test]
fn select_and_solve_agree_on_a_viscous_flow() {
    let (desk, fluid) = (Desk::new(), "data/stad.csv --valve DN10 --dp 3kPa --density 1030kg/m3 --viscosity 5.5cP");
    let chosen = desk.json(&format!("select {fluid} --flow 60l/h"), 1)["candidates"][0].take();
    assert!(number(&chosen["kv"]) > 1.1 * 0.352);
    assert_near(&desk.json(&format!("solve {fluid} --opening {}", chosen["opening"]), 0)["flow_m3h"], 0.06, 1e-9);
}

#[test]
fn fluids_have_their_properties_at_the_inlet() {
    let desk = Desk::new();
    let gas = "size --flow 20t/h --temperature 15C --p1 100barg --p2 80bara --xt 0.7";
    let methane = desk.json(&format!("{gas} --fluid methane"), 0);
    assert_near(&methane["z"], 0.827, 0.001);
    assert_near(&methane["kv"], 16.95, 0.2);
    assert_near(&desk.json(&format!("{gas} --fluid methane --z 0.9"), 0)["z"], 0.9, 0.0);
    let ideal = desk.json(&format!("{gas} --sg 0.554 --gamma 1.3"), 0);
    assert!(warning(&ideal, "assumed-property").contains("Z is taken as 1"));

    assert_near(&desk.json("size --flow 100t/h --temperature 300C --p1 250bara --p2 240bara", 0)["kv"], 36.70, 0.005);
    let steam = desk.json("size --flow 100t/h --steam --temperature 540C --p1 170bara --p2 150bara", 0);
    assert_near(&steam["density_kgm3"], 51.1, 0.05);
    // A million standard cubic feet a day are 1,116.3 m³/h at 0 °C.
    assert_near(&desk.json("size --flow 1MMSCFD --fluid air --p1 10bara --p2 8bara", 0)["flow_nm3h"], 1116.3, 0.3);
}

#[test]
fn a_fluid_that_is_not_in_its_phase_is_refused() {
    for (fluid, words) in [
        ("propane --temperature 20C", "would be liquid"),
        ("methane:70%,pentane:30% --temperature 20C", "would be liquid"),
        ("propylene-glycol:30% --temperature -20C", "freez"),
        ("water --temperature 250C", "boils"),
        ("steam --temperature 120C", "it is water"),
        ("methane:90%,ethane:7%", "add up"),
    ] {
        let ran = Desk::new().run(&format!("size --flow 1t/h --p1 20bara --p2 18bara --fluid {fluid}"));
        assert!(ran.status != 0 && ran.err.contains(words), "{fluid}: {}", ran.err);
    }
}

#[test]
fn a_full_trim_is_told_by_its_kvs_and_the_edition_is_named() {
    let duty = "--flow 3m3/h --dp 100kPa --density 900kg/m3 --viscosity 500cSt --fl 0.9 --fd 0.46";
    let chosen = Desk::with_cases().json(&format!("select duties/full-trim.csv {duty}"), 1)["candidates"][0].take();
    assert_near(&chosen["kv"], 3.19, 0.005);
    assert!(warning(&chosen, "viscous").contains("2011 edition"));
}

#[test]
fn units_and_sizes_are_not_guessed() {
    let desk = Desk::new();
    assert_near(&desk.json("size --flow 1ML/s --dp 1bar", 0)["flow_m3h"], 3.6e6, 1e-3);
    assert_near(&desk.json("size --flow 1mL/s --dp 1bar", 0)["flow_m3h"], 3.6e-3, 1e-12);
    let bare = desk.run("size --flow 1m3/h --dp 1bar --valve-size 2");
    assert!(bare.status == 2 && bare.err.contains("mm or inches"));
    assert_eq!(
        desk.json("size --flow 30m3/h --dp 1bar --valve-size DN50 --inlet-pipe 49.3mm", 0)["piping_factor"],
        1.0
    );
    assert!(warning(&desk.json("size --flow 30m3/h --dp 1bar", 0), "not-checked").contains("outlet velocity"));
}
