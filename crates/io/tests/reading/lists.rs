//! Bench readings, schedules and pipe readings.

use valvefit_hydraulics::flowtest::Sweep;
use valvefit_hydraulics::{Flow, PressureDrop, Pressures};
use valvefit_io::{BenchSheet, Input, ReadOptions, read_bench, read_pipe_readings, read_schedule};

fn bench(text: &str) -> BenchSheet {
    read_bench(&Input::bytes("t.csv", text), &ReadOptions::default())
}

#[test]
fn one_reading_in_many_units_and_languages() {
    for text in [
        "flow (m3/h),bench dp (kPa),pipe dp (kPa)\n36,20,2\n",
        "Q [l/s];Δp [bar];Δp pipe [mbar]\n10;0,2;20\n",
        "flow_gpm,dp_psi,pipe_loss_psi\n158.503,2.90075,0.290075\n",
        "流量(m³/h),压差(mH₂O),管道压差(mmHg)\n36,2.03943,15.0012\n",
        "flow,p1 (barg),p2 (kPa abs),pipe dp\n600 l/min,3,381.325,2 kPa\n",
        "Durchfluss,Differenzdruck,Rohr Druckverlust\nm3/h,Pa,Pa\n36,20000,2000\n",
    ] {
        let sheet = bench(text);
        assert_eq!(sheet.failures, [], "{text}");
        let reading = &sheet.runs[0].readings[0];
        for (found, expected) in
            [(reading.flow_m3h, 36.0), (reading.bench_dp_kpa, 20.0), (reading.pipe_dp_kpa.unwrap(), 2.0)]
        {
            assert!((found / expected - 1.0).abs() < 1e-5, "{text}: {reading:?}");
        }
    }
}

#[test]
fn runs_are_split_by_valve_and_opening_and_a_bad_row_fails_alone() {
    let sheet = bench(
        "valve,DN,opening (%),direction,flow (m3/h),dp (kPa)\nA,50,50,up,1,2\n,,,down,2,8\n,,100,up,3,x\n,,,up,4,9\nB,65,100,up,5,9\n",
    );
    let runs: Vec<_> = sheet
        .runs
        .iter()
        .map(|run| (run.valve.as_str(), run.opening.unwrap(), run.dn.unwrap().metres(), run.readings.len()))
        .collect();
    assert_eq!(runs, [("A", 50.0, 0.05, 2), ("A", 100.0, 0.05, 1), ("B", 100.0, 0.065, 1)]);
    assert_eq!(sheet.runs[0].readings[1].direction, Some(Sweep::Falling));
    assert!(sheet.failures[0].message.starts_with("row 4, column F"));
    assert_eq!(
        bench("flow (l/s),valve dp (kPa),pipe dp (kPa)\n1,9,2\n").runs[0].warnings[0].code(),
        "assumed-bench-dp"
    );
    assert_eq!(bench("flow (l/s),net dp (kPa),pipe dp (kPa)\n1,9,2\n").runs[0].readings[0].pipe_dp_kpa, Some(0.0));
    assert!(bench("flow,dp\n1,2\n").failures[0].message.contains("no known unit"));
}

#[test]
fn a_schedule_and_a_mercury_manometer() {
    let options = ReadOptions::default();
    let schedule = Input::bytes(
        "t.csv",
        "Tag,Design flow (m3/h),Max flow (m3/h),Valve dp (kPa),Circuit dp (kPa)\nAHU-1,3.6,4,10,25\nAHU-2,,4,10,25\n",
    );
    let rows = read_schedule(&schedule, &options, &mut Vec::new()).unwrap();
    let first = rows[0].as_ref().unwrap();
    assert_eq!((first.tag.as_str(), first.pressures), ("AHU-1", Pressures::drop(PressureDrop::from_pascals(1e4))));
    assert_eq!(
        (first.max_flow, first.circuit),
        (Some("4m3/h".parse::<Flow>().unwrap()), Some(PressureDrop::from_pascals(25e3)))
    );
    assert_eq!(rows[1].as_ref().unwrap_err().row(), Some(3));
    for header in ["head (mmHg)", "mercury (mm)"] {
        let readings =
            read_pipe_readings(&Input::bytes("t.csv", format!("{header}\n168\n")), &options, &mut Vec::new()).unwrap();
        assert!((readings[0].as_ref().unwrap().head.unwrap().metres() - 2.1168).abs() < 1e-9);
    }
}

#[test]
fn the_sum_tells_the_drops_apart_in_any_order() {
    let columns = [("Valve dp (kPa)", "21.2", "16.2"), ("dp (kPa)", "25.4", "19.4"), ("Pipe dp (kPa)", "4.2", "3.2")];
    for order in [[0, 1, 2], [2, 1, 0], [1, 0, 2], [1, 2, 0]] {
        let [a, b, c] = order.map(|position| columns[position]);
        let sheet = bench(&format!(
            "flow (m3/h),{},{},{}\n41,{},{},{}\n36,{},{},{}\n",
            a.0, b.0, c.0, a.1, b.1, c.1, a.2, b.2, c.2
        ));
        let reading = &sheet.runs[0].readings[0];
        assert_eq!((reading.bench_dp_kpa, reading.pipe_dp_kpa), (25.4, Some(4.2)));
    }
}

#[test]
fn a_column_that_could_change_the_answer_is_used_or_refused() {
    for (text, words) in [
        ("flow (m3/h),dp A (kPa),dp B (kPa)\n10,20,31\n12,29,44\n", "--dp-column"),
        ("flow (m3/h),dp (kPa),tare (kPa)\n10,20,3\n12,29,4\n", "--pipe-dp-column"),
        ("flow (m3/h),dp (kPa),density (kg/m3)\n10,20,1050\n", "does not say water"),
    ] {
        let sheet = bench(text);
        assert!(sheet.runs.is_empty() && sheet.failures[0].message.contains(words), "{text}: {:?}", sheet.failures);
    }
    let schedule = |text: &str| read_schedule(&Input::bytes("t", text), &ReadOptions::default(), &mut Vec::new());
    assert!(schedule("tag,flow (l/s),dp (kPa),vapour fraction\nA,1,10,0.2\n").is_err());
    let volatile = schedule("tag,flow (l/s),dp (kPa),vapour pressure (kPa)\nA,1,10,50\n").unwrap().remove(0).unwrap();
    assert_eq!(volatile.fluid.vapour_pressure.map(|pressure| pressure.absolute_pascals()), Some(5e4));
    let beside_a_coil = schedule("tag,flow (l/s),Coil PD (kPa),Valve PD (kPa)\nA,1,30,10\n").unwrap().remove(0);
    assert_eq!(beside_a_coil.unwrap().pressures, Pressures::drop(PressureDrop::from_pascals(1e4)));
    let duties = schedule("tag,flow (l/s),dp (kPa),max flow (l/s),max dp (kPa)\nA,1,10,2,4\n").unwrap();
    assert_eq!(duties[0].as_ref().unwrap().maximum.drop, Some(PressureDrop::from_pascals(4e3)));
}

#[test]
fn two_legs_give_a_loss_and_a_timed_volume_gives_a_flow() {
    let (input, mut notes) = (Input::bytes("t", "h1 (mm),h2 (mm),V (mL),t (s)\n176,311,1200,36\n"), Vec::new());
    let reading = read_pipe_readings(&input, &ReadOptions::default(), &mut notes).unwrap().remove(0).unwrap();
    assert!((reading.head.unwrap().metres() - 0.135).abs() < 1e-12 && notes[0].contains("taken as water"));
    let water = valvefit_hydraulics::Liquid::default().density();
    assert!((reading.flow.unwrap().liquid_m3h(water).unwrap() - 0.12).abs() < 1e-12);
}
