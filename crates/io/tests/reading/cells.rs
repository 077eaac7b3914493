//! Cells as people type them.

use valvefit_characterization::Factor;

use crate::{LONG, assert_clean, assert_refused, codes, curves, names, read_with};

#[test]
fn openings_in_words() {
    for text in [
        "opening (%),kv\nclosed,0\n50,4\nfully open,9\n",
        "opening (%),kv\n0,closed\n50,4\nKvs,9\n",
        "Öffnung (%);kv\nzu;0\n50;4\nvoll offen;9\n",
        "Kv\nvalve,closed,50%,fully open\nA,0,4,9\n",
        "Kv\nvalve,0%,50%,Kvs\nA,0,4,9\n",
        "% closed,kv\n100,0\n50,4\n0,9\n",
    ] {
        let curve = &curves(text)[0];
        assert_eq!((curve.openings(), curve.values()), (&[0.0, 50.0, 100.0][..], &[0.0, 4.0, 9.0][..]), "{text}");
    }
    assert_eq!(curves("turns from closed,kv\n1,2\n3,9\n")[0].openings(), [1.0, 3.0]);
    assert_refused("turns closed,kv\n0,9\n1,4\n3,1\n", &["--full-travel"]);
    let unplaced = &curves("travel (mm),kv\n5,1\n10,4\nfully open,9\n")[0];
    assert_eq!((unplaced.values(), codes(unplaced)), (&[1.0, 4.0][..], vec!["unplaced-value"]));
}

#[test]
fn a_limit_is_named_wherever_it_stands() {
    for text in [
        "opening (%),kv\n5,<0.1\n50,4\n100,9\n",
        "opening (%),A\n5,< 0.1\n50,4\n100,9\nAll values are Kv\n",
        "Kv\nvalve,5%,50%,100%\nA,<0.1,4,9\n",
        "opening (%)  kv\n5            ≤0.1\n50           4\n100          9\n",
    ] {
        let curves = curves(text);
        assert!(curves.len() == 1 && curves[0].values() == [4.0, 9.0], "{text}");
        assert!(curves[0].warnings().iter().any(|warning| warning.message().contains("0.1\" in row")), "{text}");
    }
}

#[test]
fn footnote_marks_are_taken_off_with_a_warning() {
    for mark in ["*", "¹⁾", " (a)"] {
        let text = LONG.replace("2.25", &format!("2.25{mark}")) + "* at 1 bar\n";
        assert_clean(&text, ["A", "B"]);
        assert_eq!(codes(&curves(text)[0]), ["footnote"]);
    }
    assert_clean(LONG.replace("kv", "kv*"), ["A", "B"]);
}

#[test]
fn a_size_with_a_footnote_mark_is_still_a_size() {
    for mark in ["*", "¹⁾", " 1)", " (a)"] {
        let across = format!("Kv\nDN,25%,50%,100%\n15,1,2,4\n20{mark},2,4,8\n25,3,6,12\n");
        let down = format!("Kv\nOpening (%),15,20{mark},25\n25,1,2,3\n50,2,4,6\n100,4,8,12\n");
        for curves in [across, down].map(curves) {
            assert_eq!(names(&curves), ["DN15", &format!("DN20{mark}"), "DN25"]);
            assert_eq!(
                curves.iter().map(|curve| curve.nominal_size().unwrap()).collect::<Vec<_>>(),
                [15.0, 20.0, 25.0]
            );
        }
    }
}

#[test]
fn a_size_may_carry_its_unit_or_rating_or_be_in_inches() {
    let size = |cell: &str| curves(format!("Kv\nModel;DN;25%;50%;100%\nV;{cell};1;2;4\n"))[0].nominal_size();
    for cell in ["50", "5.00E+01", "+50", "DN 50", "50 mm", "50A", "DN50 PN16", "DN50/PN16", "2 in", "2B", "50/40"] {
        assert_eq!(size(cell), Some(50.0), "{cell}");
    }
    for cell in ["40/50", "PN16"] {
        assert_eq!(size(cell), None, "{cell}");
    }
}

#[test]
fn spellings_of_a_name_are_one_valve_unless_their_openings_clash() {
    for other in ["vé 1", "Vé1", "Ve\u{301} 1", "Ｖé １", "Vé\u{a0}\u{a0}1"] {
        let tables = read_with(LONG.replace("A,100", &format!("{other},100")).replace("A,", "Vé 1,"), |_| {});
        assert_eq!((names(&tables.curves), tables.curves[0].values().len()), (vec!["Vé 1", "B"], 3), "{other}");
        assert!(tables.notes[0].contains("taken as one valve"));
    }
    assert_clean(LONG.replace('B', "a"), ["A", "a"]);
}

#[test]
fn one_factor_for_all_openings_is_kept_in_every_form() {
    for text in [
        "valve,coeff,opening (%),value\nA,Kv,10,1\nA,Kv,100,9\nA,FL,,0.5\n",
        "valve,opening (%),kv,FL\nA,10,1,\nA,100,9,0.5\n",
        "opening (%),A\n10,1\n100,9\nFL,0.5\nAll values are Kv\n",
        "Kv\nvalve,10%,100%,FL\nA,1,9,0.5\n",
        "valve,coeff,10%,50%,100%\nA,Kv,1,4,9\nA,FL,,,0.5\n",
        "Series 3, FL = 0.5\nopening (%),kv\n10,1\n100,9\n",
    ] {
        assert_eq!(curves(text)[0].factor(Factor::Fl, 40.0), Some(0.5), "{text}");
    }
}

#[test]
fn a_valve_in_both_cv_and_kv_has_its_factors_in_both() {
    let curves = curves("Size (in),Coef,10%,100%,FL\n2½,Cv,1.16,11.6,0.88\n,Kv,1,10,---\n,XT,0.7,0.6,---\n");
    assert_eq!(names(&curves), ["2½ Cv", "2½ Kv"]);
    for curve in curves {
        let factors = [Factor::Fl, Factor::Xt].map(|factor| curve.factor(factor, 100.0));
        assert_eq!((factors, curve.nominal_size()), ([Some(0.88), Some(0.6)], Some(65.0)));
    }
}

#[test]
fn a_size_that_cannot_be_right_is_questioned() {
    assert_eq!(codes(&curves("Cv\nDN,10%,100%\n4,40,880\n")[0]), ["implausible-size"]);
    assert!(codes(&curves("Cv\nSize (in),10%,100%\n4,40,880\n")[0]).is_empty());
    assert_eq!(codes(&curves("Cv\nSize,10%,100%\n2-Jan,1,5\n")[0]), ["date-for-size"]);
}

#[test]
fn a_unit_in_the_cells_that_contradicts_the_header_is_told() {
    assert_eq!(codes(&curves("opening (%),Kv\n10,1 Cv\n100,9 Cv\n")[0]), ["coefficient-conflict"]);
}

#[test]
fn a_cell_has_a_limit() {
    assert_refused(&LONG.replace("B,50", &format!("{},50", "x".repeat(32_768))), &["row 6", "column A", "32767"]);
}

#[test]
fn other_formats_are_named() {
    assert_refused("%PDF-1.7\n\0\u{1}", &["PDF", "cut short"]);
    assert_refused("[TITLE]\n\n[JUNCTIONS]\nJ1 10 0\n[CURVES]\nC1 10 2\nC1 100 9\n", &["EPANET", "[CURVES]"]);
}
