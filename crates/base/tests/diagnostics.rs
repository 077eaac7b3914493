//! The wordings as a whole, and one diagnostic in each voice.

use std::collections::{BTreeSet, HashSet};

use serde_json::json;
use valvefit_base::{Code, Diagnostic, Measure, Severity, Units, UserUnit, Voice, say};

#[test]
fn a_wording_has_a_blank_for_each_field_and_names_no_flag() {
    let mut names = HashSet::new();
    for (name, _, fields, sentences) in say::catalogue() {
        let after_braces = sentences.iter().flat_map(|sentence| sentence.split('{').skip(1));
        let blanks: BTreeSet<&str> = after_braces.filter_map(|part| part.split(['}', ':']).next()).collect();
        assert_eq!(blanks, fields.iter().copied().collect(), "{name}");
        assert!(names.insert(name) && !sentences.concat().contains("--"), "{name}");
    }
}

#[test]
fn every_code_can_be_said_and_is_explained() {
    let said: HashSet<Code> = say::catalogue().map(|wording| wording.1).collect();
    for &code in Code::ALL {
        assert!(said.contains(&code) && code.name().parse() == Ok(code), "{code:?}");
        assert!(
            [code.meaning(), code.advice()].iter().all(|text| text.ends_with('.') && !text.contains("--")),
            "{code:?}"
        );
    }
}

#[test]
fn each_voice_gives_the_remedy_in_its_own_terms() {
    let warning = say::size_unit_in_doubt("6");
    let statement = "the size \"6\" could be mm or inches, so the valve has no size";
    let form = Voice::form(|option| (option == "size-unit").then_some("Unit of the sizes"));
    for (voice, remedy) in [
        (Voice::command_line(), "; give --size-unit mm or --size-unit inch"),
        (Voice::python(), "; give size_unit=\"mm\" or size_unit=\"inch\""),
        (form, "; give “Unit of the sizes” as mm or “Unit of the sizes” as inch"),
        (Voice::form(|_| None), "; say which in its header"),
        (Voice::reader(), "; say which in its header"),
    ] {
        assert_eq!(voice.message(&warning), format!("{statement}{remedy}"));
    }
}

#[test]
fn a_users_text_is_never_taken_for_a_blank_or_an_option() {
    let name = "{cell} <dn>; --dn";
    assert!(Voice::reader().message(&say::size_unit_in_doubt(name)).contains(name));
}

#[test]
fn a_quantity_is_shown_in_the_users_unit() {
    let starved = say::circuit_takes_it_all(Measure::Kilopascals.of(68.947_573), Measure::Kilopascals.of(34.473_786));
    let units = Units::default().with(Measure::Kilopascals, UserUnit::new("psi", 1.0 / 6.894_757_3, 0.0));
    let psi = Voice::command_line().with_units(&units);
    assert!(psi.message(&starved).ends_with("takes 10 psi of the 5 psi"));
    assert!(starved.message().ends_with("takes 68.9 kPa of the 34.5 kPa"));
    assert!(say::valve_skipped(starved).in_units(&units).message().ends_with("takes 10 psi of the 5 psi"));
}

#[test]
fn a_diagnostic_survives_json() {
    let before =
        say::size_unit_in_doubt("6").with_severity(Severity::Error).placed(|place| place.in_source("a.csv").at_row(4));
    let saved = serde_json::to_value(&before).unwrap();
    assert_eq!((&saved["code"], &saved["values"]), (&json!("unknown-size-unit"), &json!({"cell": "6"})));
    let after: Diagnostic = serde_json::from_value(saved).unwrap();
    assert_eq!((&after, after.severity()), (&before, Severity::Error));
    assert_eq!(Voice::python().line(&after), Voice::python().line(&before));
}

#[test]
fn a_saved_wording_that_this_release_lacks_keeps_its_message() {
    let saved =
        json!({"code": "later", "message": "as it was said", "wording": "of_a_later_release", "values": {"a": [[]]}});
    let read: Diagnostic = serde_json::from_value(saved).unwrap();
    assert_eq!((read.code(), read.message()), ("later", "as it was said"));
}
