//! Tables that are open to more than one reading, and tables that hold no valves.

use crate::{assert_refused, curves, names, read_with};

#[test]
fn evidence_finds_the_orientation_whatever_the_corner_says() {
    for corner in ["DN", "Angle", "Size", "Opening", "", "Kv"] {
        for text in [
            format!("Kv\n{corner},40,50,65\n30°,7,11,19\n60°,35,55,94\n90°,76,120,205\n"),
            format!("Kv\n{corner},30°,60°,90°\n40,7,35,76\n50,11,55,120\n65,19,94,205\n"),
            format!("Kv\n{corner},40,50,65\n30,7,11,19\n60,35,55,94\n90,76,120,205\n"),
            format!("Kv\n{corner},30,60,90\n40,7,35,76\n50,11,55,120\n65,19,94,205\n"),
        ] {
            let curves = curves(&text);
            assert_eq!(
                (curves[1].openings(), curves[1].values()),
                (&[30.0, 60.0, 90.0][..], &[11.0, 55.0, 120.0][..]),
                "{text}"
            );
        }
    }
}

#[test]
fn tables_of_other_things_are_no_valves() {
    assert_refused(
        "Time,Position (%),P in,P out\n09:00,40,6,4\n09:01,46,5,4\n09:02,52,4.5,4\n09:03,61,4.2,4\n",
        &["trend"],
    );
    assert_refused("Time,Position (%),Rel flow (%)\n09:00,40,6\n09:01,46,7\n09:02,52,8\n09:03,61,9\n", &["trend"]);
    assert_refused("DN,15,20,25,32\nL (mm),90,97,110,124\nH (mm),100,100,105,110\n", &["sizes"]);
    assert_refused("DN,L,H,Kvs,Weight\n15,90,100,2.5,0.7\n20,97,100,5.7,0.8\n25,110,105,8.7,1\n", &["row 1"]);
    assert_refused("Opening (%),Flow (m3/h),dp (kPa)\n10,1,30\n50,4,20\n100,9,10\n", &["flow-test"]);
}

#[test]
fn a_table_of_dimensions_beside_the_curves_is_a_note() {
    let tables = read_with("DN,L,H\n15,90,100\n20,97,100\n\nKv\nDN,10%,100%\n15,1,4\n20,2,6\n", |_| {});
    assert_eq!((names(&tables.curves), tables.failures.len(), tables.notes.len()), (vec!["DN15", "DN20"], 0, 1));
}

#[test]
fn many_small_tables_read_alike_at_any_size() {
    let forms: [fn(usize) -> String; 2] = [
        |number| format!("Valve {number}\nopening (%),kv\n10,1\n50,4\n100,{}\n\n", 9 + number),
        |number| format!("Series {number}, Kv\nvalve,10%,{}%,100%\nV{number},1,4,{}\n", 20 + number % 70, 9 + number),
    ];
    for form in forms {
        let text: String = (0..6000).map(|number| form(number).replace(',', &format!(",{:24}", ""))).collect();
        let text = text.replace('\n', &format!("{:20}\n", ""));
        assert!(text.len() > 1 << 20);
        let curves = curves(text);
        assert!(
            curves.len() == 6000
                && curves.iter().zip(9..).all(|(curve, last)| curve.values() == [1.0, 4.0, f64::from(last)])
        );
    }
}

#[test]
fn flags_settle_the_header_row_and_set_columns_aside() {
    let text = "1,2,3\n10,0.5,7\n100,6,8\n";
    let tables = read_with(text, |options| {
        (options.header_row, options.ignored_columns) = (Some(1), vec!["C".into()]);
        (options.opening_column, options.value_columns) = (Some("A".into()), vec!["B".into()]);
    });
    assert_eq!(tables.curves[0].values(), [0.5, 6.0]);
    assert!(tables.notes[0].contains("--ignore-column): column C"), "{:?}", tables.notes);
}
