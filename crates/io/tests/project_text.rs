//! Changes to a project's text, and projects whose files are held in memory.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use valvefit_io::{Input, Project, ProjectPart};

const BY_HAND: &str = "# Our makers\n\n[[input]]\npath = 'a.csv'  # from the fair\nignore_column = [\n  \"C\",\n  \"D\",\n]\nmaker = \"Old\"\n# coefficient = \"kv\"\n\n# The second\n[[input]]\npath = \"b.csv\"\n";

fn project(text: &str) -> Project {
    Project::from_text(text, Path::new("valvefit.toml")).unwrap()
}

fn pairs(keys: &[(&str, &str)]) -> Vec<(String, String)> {
    keys.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect()
}

#[test]
fn a_change_leaves_the_other_lines_as_they_were_written() {
    for ending in ["\n", "\r\n"] {
        let written = project(&BY_HAND.replace('\n', ending));
        let keys = pairs(&[("path", "a.csv"), ("maker", "New"), ("header-row", "3")]);
        let expected = "# Our makers\n\n[[input]]\npath = 'a.csv'  # from the fair\nmaker = \"New\"\nheader-row = 3\n# coefficient = \"kv\"\n\n# The second\n[[input]]\npath = \"b.csv\"\n";
        assert_eq!(written.with_keys(ProjectPart::Input, 0, &keys).unwrap().text(), expected.replace('\n', ending));
        let rest = "# Our makers\n\n# The second\n[[input]]\npath = \"b.csv\"\n";
        assert_eq!(written.without_tables(ProjectPart::Input, &[0]).unwrap().text(), rest.replace('\n', ending));
        let longer = written.with_tables(ProjectPart::Duty, &[pairs(&[("flow", "2 m3/h")])]).unwrap();
        assert_eq!(longer.without_tables(ProjectPart::Duty, &[0]).unwrap().text(), written.text());
    }
}

#[test]
fn any_text_is_read_back_as_it_was_given() {
    let letters: Vec<char> = "\"'\\\n\r\t#[]=.,0179e-+ tru阀\u{7f}\0".chars().collect();
    let mut random = fastrand::Rng::with_seed(27);
    let mut words: Vec<String> =
        ["007", "1.50", "1e3", "true", "inf", "-0", "-0.0", "2026-01-01"].map(str::to_owned).into();
    words.extend((0..500).map(|_| (0..random.usize(0..6)).map(|_| letters[random.usize(..letters.len())]).collect()));
    for word in words {
        let keys = pairs(&[("tag", &word), ("valve", &word), ("valve", "B")]);
        let changed = project(BY_HAND).with_tables(ProjectPart::Duty, &[keys]).unwrap();
        let duty = changed.tables(ProjectPart::Duty).next().unwrap();
        assert_eq!((duty.get("tag"), &duty.settings()[1].values), (Some(&*word), &vec![word.clone(), "B".to_owned()]));
    }
}

#[test]
fn tables_without_headings_are_left_to_be_changed_by_hand() {
    let inline = project("input = [{ path = \"a.csv\" }]\nfitting.terms = 3\n");
    let faults = [
        inline.with_tables(ProjectPart::Input, &[pairs(&[("path", "b.csv")])]),
        inline.with_keys(ProjectPart::Fitting, 0, &[]),
        inline.without_tables(ProjectPart::Input, &[0]),
    ];
    assert!(faults.iter().all(|fault| fault.as_ref().unwrap_err().to_string().contains("by hand")));
}

#[test]
fn a_project_in_memory_finds_only_the_files_that_it_holds() {
    let held = ["a.csv", "north/b.csv", "north/old/c.csv", "north/logo.png"];
    let held = Arc::new(BTreeMap::from(held.map(|name| (name.to_owned(), Input::bytes("upload", "")))));
    let names = |inputs: &str| -> Vec<String> {
        let files = project(&format!("[[input]]\n{inputs}")).among(held.clone()).files();
        files.iter().map(|file| file.input.name().to_owned()).collect()
    };
    assert_eq!(names("path = './north\\b.csv'"), ["north/b.csv"]);
    assert_eq!(names("path = 'north'"), ["north/b.csv", "north/old/c.csv"]);
    assert_eq!(names("path = '*/*.csv'"), ["north/b.csv"]);
    assert_eq!(names("path = '.'\n[[input]]\npath = 'north/old'\nleave-out = true"), ["a.csv", "north/b.csv"]);
    for on_disk in ["Cargo.toml", "../../data/stad.csv", concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/*.csv")] {
        assert_eq!(names(&format!("path = '{on_disk}'")), [""; 0]);
    }
}
