//! Tables as people save them. Each form must give the curves of the clean table, or a message that names the fix.

mod cells;
mod layout;
mod lists;
mod rivals;
mod words;
mod workbooks;

use valvefit_characterization::{CoefficientUnit, Curve, Factor, OpeningUnit};
use valvefit_io::{Decimal, Input, Layout, ReadOptions, Tables, ValueKind, read_valves};

const X: [f64; 3] = [10.0, 50.0, 100.0];
const A: [f64; 3] = [0.5, 2.25, 6.0];
const B: [f64; 3] = [1.5, 80.0, 1271.0];
const LONG: &str = "valve,opening (%),kv\nA,10,0.5\nA,50,2.25\nA,100,6\nB,10,1.5\nB,50,80\nB,100,1271\n";

fn read_with(bytes: impl AsRef<[u8]>, set: impl FnOnce(&mut ReadOptions)) -> Tables {
    let mut options = ReadOptions::default();
    set(&mut options);
    read_valves(&[Input::bytes("t.csv", bytes)], &options, |_| {})
}

#[track_caller]
fn curves(bytes: impl AsRef<[u8]>) -> Vec<Curve> {
    let tables = read_with(&bytes, |_| {});
    assert_eq!(tables.failures, [], "{}", String::from_utf8_lossy(bytes.as_ref()));
    tables.curves
}

#[track_caller]
fn assert_clean(bytes: impl AsRef<[u8]>, names: [&str; 2]) {
    let curves = curves(&bytes);
    let found: Vec<_> =
        curves.iter().map(|c| (c.name(), c.openings(), c.values(), c.opening_unit(), c.coefficient_unit())).collect();
    let expected = [(names[0], &A), (names[1], &B)]
        .map(|(name, y)| (name, &X[..], &y[..], OpeningUnit::Percent, CoefficientUnit::Kv));
    assert_eq!(found, expected, "{}", String::from_utf8_lossy(bytes.as_ref()));
}

#[track_caller]
fn assert_refused(text: &str, words: &[&str]) {
    let failures = read_with(text, |_| {}).failures;
    assert!(
        failures.len() == 1 && words.iter().all(|word| failures[0].to_string().contains(word)),
        "{text}: {failures:?}"
    );
}

fn names(curves: &[Curve]) -> Vec<&str> {
    curves.iter().map(Curve::name).collect()
}

fn codes(curve: &Curve) -> Vec<&str> {
    curve.warnings().iter().map(|warning| warning.code()).collect()
}

#[test]
fn delimiters_line_ends_and_quotes() {
    for text in [
        LONG.to_owned(),
        LONG.replace(',', "\t"),
        LONG.replace(',', ";").replace('.', ","),
        LONG.replace(',', " , "),
        LONG.replace('\n', "\r\n"),
        LONG.replace('\n', "\r"),
        LONG.replace('\n', ",,\n\n"),
        LONG.trim_end().to_uppercase(),
        format!("sep=;\n{}", LONG.replace(',', ";")),
        LONG.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect(),
        LONG.replace("opening (%)", "\"opening\n(%)\""),
    ] {
        assert_clean(text, ["A", "B"]);
    }
}

#[test]
fn encodings_and_languages() {
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{LONG}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    for bytes in [
        format!("\u{feff}{LONG}").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
    ] {
        assert_clean(bytes, ["A", "B"]);
    }
    let chinese = LONG
        .replace("valve,opening (%),kv", "型号,开度（％）,流量系数Kv")
        .replace('A', "蝶阀")
        .replace("2.25", "２．２５");
    assert_clean(&chinese, ["蝶阀", "B"]);
    assert_clean(encoding_rs::GB18030.encode(&chinese).0, ["蝶阀", "B"]);
    assert_clean(encoding_rs::GBK.encode(&LONG.replace('A', "蝶阀")).0, ["蝶阀", "B"]);
    let german = LONG
        .replace(',', ";")
        .replace('.', ",")
        .replace("valve;opening (%);kv", "Ventil;Hub [%];Kv-Wert [m³/h]")
        .replace('A', "Größe 1");
    assert_clean(encoding_rs::WINDOWS_1252.encode(&german).0, ["Größe 1", "B"]);
}

#[test]
fn thousands_separators() {
    for thousand in ["\"1,271.00\"", "\"1,271\"", "1 271", "1.271E+03"] {
        assert_clean(LONG.replace("1271", thousand), ["A", "B"]);
    }
    assert_clean(LONG.replace(',', ";").replace('.', ",").replace("1271", "1.271"), ["A", "B"]);
    let inferred = curves("opening (%)\tkv\n10\t400\n50\t900\n100\t1.271\n");
    assert_eq!((inferred[0].values()[2], codes(&inferred[0])), (1271.0, vec!["assumed-separator"]));
    let doubtful = "opening (%)\tkv\n10\t1,100\n100\t1,271\n";
    assert_refused(doubtful, &["row 2", "column B", "--decimal"]);
    assert_eq!(
        read_with(doubtful, |options| options.decimal = Some(Decimal::Point)).curves[0].values(),
        [1100.0, 1271.0]
    );
}

#[test]
fn titles_notes_and_repeated_headers() {
    for text in [
        format!("Kv values, PN 16\nIssued:,2024\n\n{LONG}\nNote: water at 20 C, 1 bar\n"),
        format!("Revision,3,2024\n{LONG}Total,,1361.25\n"),
        format!("# exported\n# by a bench, v2\n{LONG}"),
        LONG.replace("B,10", "valve,opening (%),kv\nB,10"),
        LONG.replace("opening (%),kv", "opening,kv\n,%,m3/h"),
        LONG.replace("\nA,50", "\n,50").replace("\nA,100", "\n,100").replace("\nB,50", "\n,50"),
        LONG.lines().map(|line| format!(",,{line}\n")).collect::<String>().replacen(",,", "\n\n,,", 1),
    ] {
        assert_clean(text, ["A", "B"]);
    }
}

#[test]
fn wide_layouts() {
    for text in [
        "valve,unit,10%,50%,100%\nA,Kv,0.5,2.25,6\nB,Kv,1.5,80,1271\n",
        "Kv values\nvalve,10,50,100\nA,0.5,2.25,6\nB,1.5,80,1271\n",
        "Kv values\nvalve,10%,50%,100%\n,m3/h,m3/h,m3/h\nA,0.5,2.25,6\nB,1.5,80,1271\nTotal,2,82.25,1277\n",
        "Kv values\nA,B,opening (%)\n0.5,1.5,10\n2.25,80,50\n6,1271,100\n",
        "Kv values\n,10,50,100\nA,0.5,2.25,6\nB,1.5,80,1271\n",
        "Valve,Kv at opening (%),,\n,10,50,100\nA,0.5,2.25,6\nB,1.5,80,1271\n",
        "valve,Kv 10%,Kv 50%,Kv 100%\nA,0.5,2.25,6\nB,1.5,80,1271\n",
        "opening (%),A,B\n10,0.5,1.5\n50,2.25,80\n100,6,1271\nAll values are Kv\n",
        ",Kv (m3/h),\nopening (%),A,B\n10,0.5,1.5\n50,2.25,80\n100,6,1271\n",
        "opening (%),A,B\n,Kv,Kv\n10,0.5,1.5\n50,2.25,80\n100,6,1271\n",
        "A,,B,\nopening (%),kv,opening (%),kv\n10,0.5,10,1.5\n50,2.25,50,80\n100,6,100,1271\n",
        "A\nopening (%),kv\n10,0.5\n50,2.25\n100,6\n\nB\nopening (%),kv\n10,1.5\n50,80\n100,1271\n",
    ] {
        assert_clean(text, ["A", "B"]);
    }
    for text in [
        "Kv\nDN,10%,50%,100%\n15,0.5,2.25,6\n200,1.5,80,1271\n",
        "Kv\nOpening (%),15,200\n10,0.5,1.5\n50,2.25,80\n100,6,1271\n",
        "dn,opening (%),kv\n15,10,0.5\n200,10,1.5\n15,50,2.25\n200,50,80\n15,100,6\n200,100,1271\n",
    ] {
        assert_clean(text, ["DN15", "DN200"]);
        assert_eq!(curves(text)[1].nominal_size(), Some(200.0));
    }
}

#[test]
fn space_aligned_text() {
    assert_clean(LONG.replace(',', " "), ["A", "B"]);
    assert_clean(LONG.replace(',', " ").replace('A', "Type A"), ["Type A", "B"]);
    let padded = |line: &str| line.split(',').map(|cell| format!("{cell:>12}")).collect::<String>() + "\n";
    assert_clean(LONG.replace('A', "SPF DN 50").lines().map(padded).collect::<String>(), ["SPF DN 50", "B"]);
    for gap in ["-    ", "     "] {
        let curves = curves(format!(
            "Kv values PN 20\nTurns  DN 10/09  DN 15/14\n0.5    {gap}     0.127\n1      0.090     0.212\n2      0.26      0.571\n"
        ));
        assert_eq!(
            (names(&curves), curves[0].values(), curves[1].values()),
            (vec!["DN 10/09", "DN 15/14"], &[0.09, 0.26][..], &[0.127, 0.212, 0.571][..])
        );
    }
    assert_eq!(read_with("Turns A B\n1 22.5 3\n2.5 4\n3 50 6\n", |_| {}).curves, []);
}

#[test]
fn units_in_cells_and_columns() {
    let in_cells = curves("valve_position,zeta_value,kv_value\n16%,1.0E+04,\"1,271.00\"\n100%,1.9E+00,\"94,008.06\"\n");
    assert_eq!((in_cells[0].values(), in_cells[0].opening_unit()), (&[1271.0, 94_008.06][..], OpeningUnit::Percent));
    let in_columns = curves(
        "valve,opening,opening_unit,coefficient,coefficient_unit\nA,10,deg,1,Cv\nA,90,deg,9,Cv\nB,1,turns,1,Kv\nB,4,turns,3,Kv\n",
    );
    let units: Vec<_> = in_columns.iter().map(|curve| (curve.opening_unit(), curve.coefficient_unit())).collect();
    assert_eq!(units, [(OpeningUnit::Degrees, CoefficientUnit::Cv), (OpeningUnit::Turns, CoefficientUnit::Kv)]);
    for (header, unit) in [
        ("Cv (UK)", CoefficientUnit::CvUk),
        ("Kv/Kvs", CoefficientUnit::Relative),
        ("Kv (%)", CoefficientUnit::Relative),
        ("流量系数", CoefficientUnit::Unknown),
    ] {
        assert_eq!(curves(format!("travel (mm),{header}\n1,2\n20,30\n"))[0].coefficient_unit(), unit);
    }
    let german = &curves("ID;Größe in mm;Hub in mm;Kv-Wert in m³/h\n1;15;2;1,5\n2;15;20;16\n")[0];
    assert_eq!(
        (german.nominal_size(), german.opening_unit(), german.values()),
        (Some(15.0), OpeningUnit::Millimetres, &[1.5, 16.0][..])
    );
    assert_eq!(curves("opening,Kv (l/min)\n0.5,50\n1,100\n")[0].values(), [3.0, 6.0]);
}

#[test]
fn kv_and_cv_are_never_guessed() {
    let unstated = "Kv = 0.865 Cv\nopening (%),A,B\n10,1,2\n100,5,9\n";
    assert_eq!(curves(unstated)[0].coefficient_unit(), CoefficientUnit::Unknown);
    assert_eq!(
        read_with(unstated, |options| options.coefficient = Some(ValueKind::Cv)).curves[0].coefficient_unit(),
        CoefficientUnit::Cv
    );
    let stated = &read_with(LONG, |options| options.coefficient = Some(ValueKind::Cv)).curves[0];
    assert_eq!((stated.coefficient_unit(), codes(stated)), (CoefficientUnit::Kv, vec!["coefficient-conflict"]));
}

#[test]
fn zeta_needs_a_size() {
    // The worked example of GB/T 30832: DN50, ζ 1.235, Kv 90.0.
    assert!((curves("DN,opening (%),ζ\n50,50,20\n50,100,1.235\n")[0].values()[1] - 90.0).abs() < 0.05);
    assert_refused("opening (%),zeta\n50,20\n100,1.235\n", &["--dn"]);
}

#[test]
fn row_groups_keep_their_factors() {
    let text = "no,trim,size,coeff,25%,50%,100%\n1,Cage,2,Cv,1,2,4\n2,Cage,2,FL,0.9,0.9,0.8\n3,Cage,2,Xt,0.7,0.7,0.6\n4,Plug,2,Cv,2,3,5\n5,,,FL,0.6,0.6,0.6\n";
    let curves = curves(text);
    assert_eq!(names(&curves), ["Cage size 2", "Plug size 2"]);
    assert!((curves[0].factor(Factor::Fl, 75.0).unwrap() - 0.85).abs() < 1e-12);
    assert_eq!((curves[1].factor(Factor::Fl, 75.0), curves[1].factor(Factor::Xt, 75.0)), (Some(0.6), None));
    assert_eq!(curves[0].attributes().get("trim"), Some("Cage"));
}

#[test]
fn valves_are_never_merged() {
    let same_size = curves(
        "Cv\nSize,Rating,Travel_mm,10%,100%\n0.75, 150 - 1500, 20.3, 0.2, 3.8\n2-1/2\",,,0,1.4\n2-1/2\",,,0.1,2.4\n1.1/4\",,,1,2\n",
    );
    assert_eq!(names(&same_size), ["150 - 1500 size 0.75", "2-1/2\" (row 4)", "2-1/2\" (row 5)", "1.1/4\""]);
    assert_eq!(
        same_size.iter().map(Curve::nominal_size).collect::<Vec<_>>(),
        [Some(20.0), Some(65.0), Some(65.0), Some(32.0)]
    );
    assert_eq!(
        names(&curves("valve,dn,opening (%),kv\nV,15,10,1\nV,15,100,2\nV,20,10,3\nV,20,100,4\n")),
        ["V DN15", "V DN20"]
    );
    assert_eq!(names(&curves("valve,opening (%),Kv 1,Kv 2\nV,10,1,2\nV,100,3,4\n")), ["V Kv 1", "V Kv 2"]);
    assert_eq!(
        names(&curves("valve,trim,opening (%),kv\nV,a,10,1\nV,a,100,2\nV,b,10,1\nV,b,100,2.1\n")),
        ["V a", "V b"]
    );
    assert_eq!(
        names(&curves("dn,opening (%),kv\n15,10,1\n15,50,2\n15,100,3\n15,10,4\n15,50,5\n15,100,6\n")),
        ["DN15 (1)", "DN15 (2)"]
    );
    assert_eq!(
        curves("valve,run,opening (%),kv\nV,1,10,1\nV,1,100,2\nV,2,10,1.01\nV,2,100,2.02\n")[0].values().len(),
        4
    );
    assert_eq!(
        read_valves(&[Input::bytes("a.csv", LONG), Input::bytes("b.csv", LONG)], &ReadOptions::default(), |_| {})
            .curves
            .len(),
        4
    );
}

#[test]
fn gaps_and_named_settings_are_reported() {
    for gap in ["", "-", "n/a"] {
        let curve = &curves(format!("opening (%),kv\n0,{gap}\n25,{gap}\n50,20\n100,40\n"))[0];
        assert!(curve.values() == [20.0, 40.0] && curve.warnings()[0].message().contains("row 3"));
    }
    for text in ["setting,kv\n1,0.04\n2,0.09\nN,0.2\n", "Kv at presetting\nvalve,1,2,N\nRA,0.04,0.09,0.2\n"] {
        let curve = &curves(text)[0];
        assert_eq!((curve.openings(), codes(curve)), (&[1.0, 2.0, 3.0][..], vec!["named-setting"]));
    }
}

#[test]
fn a_bad_cell_fails_only_its_valve() {
    for (bad, cause) in [("2.2x5", "not a number"), ("-2.25", "negative"), ("2,25", "more cells")] {
        let tables = read_with(LONG.replace("2.25", bad), |_| {});
        let message = tables.failures[0].to_string();
        assert!(
            names(&tables.curves) == ["B"]
                && message.starts_with("t.csv: valve \"A\", row 3, column")
                && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn unclear_tables_name_the_flag_that_settles_them() {
    let square = "Kv\n,10,20,40\n15,1,2,3\n25,2,4,6\n";
    assert_refused(square, &["--layout"]);
    assert_eq!(read_with(square, |options| options.layout = Some(Layout::OpeningsAcross)).curves.len(), 2);
    assert_eq!(read_with(square, |options| options.layout = Some(Layout::OpeningsDown)).curves.len(), 3);

    let foreign = "Voltage [V],Area [mm^2]\n1,2\n2,5\n";
    assert_refused(foreign, &["--opening-column", "Voltage [V]"]);
    let named = read_with(foreign, |options| {
        (options.opening_column, options.value_columns) = (Some("voltage".into()), vec!["2".into()])
    });
    assert_eq!(named.curves[0].values(), [2.0, 5.0]);

    let unlabelled = "valve,a,b,c\nA,1,2,3\n";
    assert_refused(unlabelled, &["--openings"]);
    let listed = read_with(unlabelled, |options| {
        options.openings = ["10%", "50%", "100%"].map(|text| text.parse().unwrap()).into()
    });
    assert_eq!(listed.curves[0].openings(), X);
}

#[test]
fn full_travel_can_lie_beyond_the_table() {
    let short = read_with("turns,kv\n1,1\n3,4\n", |options| options.full_travel = Some("4turns".parse().unwrap()));
    assert_eq!(short.curves[0].full_travel(), 4.0);
}

#[test]
fn broken_and_oversized_files_are_refused() {
    assert_refused("", &["empty"]);
    assert_refused("\0\u{1}\u{2}\u{3}\u{4}\u{5}\0\0", &["binary"]);
    assert_refused("PK\u{3}\u{4}cut short", &["damaged"]);
    assert_refused(&"1,".repeat(30_000), &["20000 columns"]);
    assert_refused("{\"format_version\": 3, \"valves\": \"anything\"}", &["format version 3"]);
}
