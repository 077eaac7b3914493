//! Schedules that give each tag's fluid and pipes. `size`, with the same figures as flags, is the other way to each answer.

use serde_json::{Value, json};

use crate::{Desk, assert_near, each, list, number, warning};

/// Equal-percentage globe valves from DN15 to DN200, in this coefficient.
pub fn globes(coefficient: &str) -> Desk {
    let mut table = format!("valve,type,dn,opening (%),{coefficient}\n");
    let sizes = [
        (15, 0.63),
        (15, 1.6),
        (25, 4.0),
        (25, 10.0),
        (40, 25.0),
        (50, 16.0),
        (50, 40.0),
        (80, 63.0),
        (100, 100.0),
        (150, 250.0),
        (200, 630.0),
    ];
    for (dn, rated) in sizes {
        for percent in (10..=100).step_by(10).map(f64::from) {
            table += &format!("G{dn}/{rated},globe,{dn},{percent},{}\n", rated * 50_f64.powf(percent / 100.0 - 1.0));
        }
    }
    let desk = Desk::with_cases();
    desk.write("globes.csv", table);
    desk
}

fn rows(desk: &Desk, schedule: &str, flags: &str) -> Vec<Value> {
    let ran = desk.run(&format!("select globes.csv --schedule {schedule} --window 10%..100% {flags} --format json"));
    assert_eq!(ran.status, 0, "{}", ran.err);
    list(&serde_json::from_str::<Value>(&ran.out).unwrap()["schedule"]).to_vec()
}

#[test]
fn a_glycol_is_sized_at_its_own_share() {
    let desk = globes("kv");
    let flags = "--load 100kW --dt 5K --dp 30kPa --temperature 0C --fluid water:60%,ethylene-glycol:40%";
    assert_near(&desk.json(&format!("size {flags}"), 0)["kv"], 37.19, 0.005);
    assert!(desk.run(&format!("size {flags}")).out.contains("Fluid: ethylene glycol, 40 % by mass, at 0 °C"));
    let rows = rows(&desk, "duties/glycol-schedule.csv", "");
    assert_eq!(each(&rows, "fluid"), json!(["ethylene glycol, 40 % by mass", "ethylene glycol, 40 % by mass"]));
}

#[test]
fn only_plain_water_is_taken_for_water() {
    let desk = globes("kv");
    desk.write("s.csv", "tag,flow (m3/h),dp (kPa),fluid\nA,5,50,Boiler feed water\nB,5,50,water + methanol\nC,5,50,water vapour\nD,5,50,ammonia water\n");
    let result = desk.json("select globes.csv --schedule s.csv --window 10%..100%", 1);
    assert_eq!((each(list(&result["schedule"]), "tag"), list(&result["failures"]).len()), (json!(["A"]), 3));
}

#[test]
fn a_line_size_is_the_pipes_and_not_the_valves() {
    let desk = globes("kv");
    let row = &rows(&desk, "duties/line-size.csv", "")[0];
    assert_eq!((&row["pipes_mm"], number(&row["dn"]) < 200.0), (&json!([200.0, 200.0]), true));
    let flags = "--fluid steam --temperature 380C --flow 18t/h --p1 40barg --p2 10barg --inlet-pipe 200mm";
    let alone = desk.json(&format!("size {flags} --valve-size DN{}", number(&row["dn"])), 0);
    assert_near(&row["kv"], number(&alone["kv"]), 1e-6);

    for (headers, cells, pipes) in [
        ("Pipe DN", "100", [100.0, 100.0]),
        ("Line size (in)", "4", [100.0, 100.0]),
        ("Inlet line size,Outlet line size", "DN80,DN150", [80.0, 150.0]),
        ("inlet pipe (mm),outlet pipe (mm)", "80,100", [80.0, 100.0]),
        ("Pipe ID (mm)", "102.3", [102.3, 102.3]),
    ] {
        desk.write("s.csv", format!("tag,flow (m3/h),dp (kPa),{headers}\nA,20,100,{cells}\n"));
        assert_eq!(rows(&desk, "s.csv", "")[0]["pipes_mm"], json!(pipes), "{headers}");
    }
}

#[test]
fn a_gas_has_the_gamma_and_z_of_its_row_or_of_the_flags() {
    let desk = globes("kv");
    assert_near(&rows(&desk, "duties/gamma-and-z.csv", "")[0]["kv"], 5.876, 0.0005);
    desk.write(
        "s.csv",
        "Tag,Fluid,Temperature (C),Flow,P1 (barg),P2 (barg)\nA,methane,20,5000 Nm3/h,40,20\nB,water,20,5 m3/h,4,3\n",
    );
    assert_near(&rows(&desk, "s.csv", "--gamma 1.15 --z 0.75")[0]["kv"], 5.876, 0.0005);
    assert!(desk.run("select globes.csv --schedule s.csv --gamma 1.15").err.contains("--gamma is not used for 1 tag"));
}

#[test]
fn twelve_tags_give_twelve_sheets_with_their_own_fluids_pipes_and_particulars() {
    let desk = globes("kv");
    let rows = rows(&desk, "duties/twelve-tags.csv", "-o sheets.html");
    let page = String::from_utf8(desk.read("sheets.html")).unwrap();
    assert_eq!((rows.len(), page.matches("<h1>Valve data sheet: ").count()), (12, 12));
    assert!(["Heavy fuel oil", "CL600", "Fail action", "barg", "diesel"].iter().all(|text| page.contains(text)));
    for (row, flags) in [
        (
            3,
            "--sg 0.84 --viscosity 3cP --vapour-pressure 0.01bara --critical-pressure 20bara --flow 35m3/h --p1 7.5barg --p2 4.5barg --inlet-pipe 80mm",
        ),
        (
            8,
            "--molar-mass 17.03 --gamma 1.31 --z 0.93 --temperature 60C --flow 1000kg/h --p1 9barg --p2 6barg --inlet-pipe 80mm",
        ),
        // Schedule 80 has this wall at DN200.
        (
            9,
            "--fluid steam --temperature 380C --flow 18t/h --p1 40barg --p2 10barg --inlet-pipe 200mm --pipe-wall 12.7mm",
        ),
    ] {
        let alone = desk.json(&format!("size {flags} --valve-size DN{}", number(&rows[row]["dn"])), 0);
        ["kv", "noise_dba"].iter().for_each(|key| assert_near(&rows[row][key], number(&alone[key]), 1e-5));
    }
}

#[test]
fn a_row_sets_its_own_factors_and_limits() {
    let desk = globes("kv");
    let headers = "tag,flow (m3/h),p1 (barg),p2 (barg),FL,Fd,xFz,max velocity (m/s),noise limit (dBA),molar mass";
    desk.write("s.csv", format!("{headers},fluid\nA,20,5,4,0.8,0.3,0.1,9,20,18,water\n"));
    let row = &rows(&desk, "s.csv", "")[0];
    assert_eq!([&row["fl"], &row["fd"], &row["cavitation"]], [&json!(0.8), &json!(0.3), &json!("incipient")]);
    assert!(warning(row, "noise").ends_with("limit of 20") && warning(row, "passed-over").contains("molar mass"));
}

#[test]
fn a_bad_tag_fails_alone_and_in_its_own_units() {
    let desk = globes("kv");
    let schedule = "tag,fluid,sg,flow,min flow,p1 (psig),dp (psi)\nA,water,,80 gpm,,60,10\nB,water,,80 gpm,90 gpm,60,10\n\
        C,water,,80 gpm,,60,100\nD,water,,-4 t/h,,60,10\nE,natural gas,0.6,900 kg/h,,60,10\n";
    desk.write("s.csv", schedule);
    let result = desk.json("select globes.csv --schedule s.csv --window 10%..100%", 1);
    assert_eq!(each(list(&result["schedule"]), "tag"), json!(["A"]));
    let expected = [
        "is 90 gpm, and must be at most the normal flow of 80 gpm",
        "is 100 psi, but from an inlet pressure of 60 psig",
        "is -4 t/h",
        "molar mass and gamma",
    ];
    assert_eq!(list(&result["failures"]).len(), expected.len());
    for (failure, words) in list(&result["failures"]).iter().zip(expected) {
        assert!(failure["message"].as_str().unwrap().contains(words), "{failure}");
    }
}

#[test]
fn a_wrong_figure_is_named_as_it_was_given() {
    let desk = Desk::new();
    for (flags, words) in [
        ("--flow -1m3/h --dp 1bar", "the flow is -1 m³/h"),
        ("--flow -100scfh --dp 1psi --p1 5psig --fluid air", "the flow is -100 scfh"),
        ("--flow 1l/s --dp -3psi", "the pressure drop is -3 psi"),
        ("--flow 1l/s --p1 2barg --dp 5bar", "the pressure drop is 5 bar, but from an inlet pressure of 2 barg"),
        (
            "--flow 1l/s --p1 2barg --p2 3barg",
            "the outlet pressure of 3 barg is not below the inlet pressure of 2 barg",
        ),
        ("--flow 1t/h --p1 100psig --p2 50psig --fluid steam --temperature 300F", "at 300 °F and 100 psig it is water"),
        ("--flow 1,250m3/h --dp 1bar", "comma"),
    ] {
        let ran = desk.run(&format!("size {flags}"));
        assert!(ran.status == 2 && ran.err.contains(words), "{}", ran.err);
    }
    assert_near(&desk.json("size --flow '1,25 m3/h' --dp 1bar", 0)["kv"], 1.25, 1e-9);
}

#[test]
fn a_column_of_water_is_gauge_unless_it_is_a_vapour_pressure() {
    let desk = Desk::new();
    for unit in ["mmWG", "mmH2O"] {
        let sizing = desk
            .json(&format!("size --fluid methane --flow 100Nm3/h --temperature 15C --p1 500{unit} --p2 300{unit}"), 0);
        assert_near(&sizing["kv"], 19.3, 0.05);
        assert_eq!(warning(&sizing, "assumed-gauge").is_empty(), unit == "mmWG");
    }
    let sizing = desk.json("size --flow 1m3/h --p1 2barg --dp 1bar --sg 0.9 --vapour-pressure 1mH2O", 0);
    assert_near(&sizing["vapour_pressure_kpa_abs"], 9.80665, 1e-9);
}

/// The figures are CoolProp's, and that of the pipe is from `fluids`.
#[test]
fn a_real_fluid_has_its_own_density() {
    let desk = Desk::new();
    let let_down =
        desk.json("size --fluid propane --flow 5t/h --temperature 80C --p1 30bara --p2 3bara --valve-size DN80", 0);
    assert_near(&let_down["outlet_velocity_ms"], 50.8, 0.2);
    let normal = desk.json("size --fluid propane --flow 1000Nm3/h --temperature 40C --p1 3bara --p2 2bara", 0);
    assert!(
        warning(&normal, "assumed-property").contains("1967 kg/h; of the real gas at 0 °C it would be 2010 kg/h"),
        "{normal}"
    );
    let heavier = desk.json("size --fluid methane --sg 0.65 --flow 1t/h --temperature 15C --p1 70bara --p2 50bara", 0);
    assert!(warning(&heavier, "assumed-property").contains("Z is still that of methane"));
    let cold = desk.json("size --fluid co2 --flow 1t/h --temperature 25C --p1 60bara --p2 20bara", 0);
    assert!(warning(&cold, "out-of-scope").contains("condenses"));
    let hot = desk
        .json("pipe --diameter 50mm --length 50m --head 20kPa --roughness 0.05mm --temperature 150C --p1 10bara", 0);
    assert_near(&hot["flow_m3h"], 10.325, 0.002);
    assert_near(&hot["dp_kpa"], 20.0, 1e-9);
}

/// What becomes of one tag with these further columns: its result, or the message that refuses it.
fn one_tag(desk: &Desk, headers: &str, cells: &str) -> Result<Value, String> {
    desk.write("s.csv", format!("tag,flow (kg/h),{headers}\nA,2000,{cells}\n"));
    let ran = desk.run("select globes.csv --schedule s.csv --window 10%..100% --format json");
    let result = serde_json::from_str::<Value>(&ran.out).unwrap_or_default();
    result["schedule"].get(0).cloned().ok_or(ran.err)
}

#[test]
fn a_rows_fluid_is_found_under_any_header_or_the_row_is_refused() {
    let desk = globes("kv");
    let tag =
        |headers: &str, cells: &str| one_tag(&desk, &format!("p1 (barg),p2 (barg),{headers}"), &format!("6,4,{cells}"));
    for (headers, cells, fluid) in [
        ("Process Fluid", "Nitrogen", "nitrogen"),
        ("Media", "saturated steam", "steam"),
        ("Medium", "Ethylenglykol 35 %", "ethylene glycol, 35 % by mass"),
        ("Fluid,Phase", "Water,Steam", "steam"),
        ("Fluid,Dens. (kg/m3),VP (bara)", "Butane,579,2.1", "Butane (as a liquid of the given properties)"),
    ] {
        assert_eq!(tag(headers, cells).unwrap()["fluid"], fluid);
    }
    for (headers, cells, cause) in [
        ("Contents", "Nitrogen", "would be taken for water"),
        ("Fluid,Phase,Density (kg/m3)", "Overheads,Vapour,16", "the row's phase is gas"),
        ("Fluid,Phase", "Water,2-phase", "neither liquid nor gas"),
        ("Fluid", "superheated steam", "needs its temperature"),
        ("Fluid,Temp (C)", "saturated steam,250", "called saturated"),
        ("Fluid,Glycol (%)", "Water,30", "Glycol (%)"),
    ] {
        let message = tag(headers, cells).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn short_headers_and_gauge_marks_mean_what_the_long_ones_do() {
    let desk = globes("kv");
    let kv = |headers: &str, cells: &str| one_tag(&desk, headers, cells).unwrap()["kv"].clone();
    for (cells, long, short) in [
        ("6,2,160", "p1 (barg),p2 (barg),temperature (°C)", "P1 (barg),P2 (barg),T1 (°C)"),
        ("2,1,steam", "p1 (barg),p2 (barg),fluid", "p1 [bar(ü)],p2 [bar(ü)],Medium"),
        ("2,0.95,1500", "dp (bar),specific gravity,viscosity (cP)", "dp (bar),Sp. Gr.,Visc. (cP)"),
    ] {
        assert_eq!(kv(short, cells), kv(long, cells), "{short}");
    }
    assert_eq!(kv("p1 (barg),p2 (barg),Shut-off dP (bar)", "6,4,10"), kv("p1 (barg),p2 (barg)", "6,4"));
}
