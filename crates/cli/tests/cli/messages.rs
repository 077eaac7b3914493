//! What is said on standard error, and in which order.

use crate::Desk;

const TABLE: &str = "valve,dn,opening (%),kv\nGood,50,10,1\nGood,50,100,9\nBad,50,10,x\nBad,50,100,9\n\
                     Gap,50,10,-\nGap,50,50,2\nGap,50,100,9\nHuge,2,10,10\nHuge,2,100,90\nVast,3,10,20\nVast,3,100,190\n";

fn said(line: &str) -> (i32, Vec<String>) {
    let desk = Desk::new();
    desk.write("t.csv", TABLE);
    let ran = desk.run(line);
    (ran.status, ran.err.lines().map(str::to_owned).collect())
}

#[test]
fn what_changes_the_answer_comes_first_and_like_warnings_are_counted() {
    let (status, lines) = said("fit t.csv");
    assert_eq!((status, lines.len()), (1, 3), "{lines:?}");
    assert!(lines[0].starts_with("warning: Huge: no bore") && lines[0].ends_with("(and 1 more: Vast)"));
    assert!(lines[1].starts_with("warning: Gap") && lines[2].starts_with("error: t.csv: valve \"Bad\""));
    assert_eq!(said("fit t.csv --verbose").1.len(), 4);
    assert_eq!(said("fit t.csv --quiet").1, lines[2..]);
}

#[test]
fn a_command_on_one_valve_says_nothing_of_the_others() {
    assert_eq!(said("solve t.csv --valve good --opening 50% --dp 1bar"), (0, Vec::new()));
    assert_eq!(said("export t.csv --valve Good --to c"), (0, Vec::new()));
    let (status, lines) = said("solve t.csv --valve Bad --opening 50% --dp 1bar");
    assert!(status == 1 && lines[0].contains("\"x\" is not a number"));
}

#[test]
fn a_misspelt_name_gets_the_nearest() {
    let (status, lines) = said("solve data/stad.csv data/spf.csv --valve 'SFP DN 80' --opening 50% --dp 1bar");
    assert!(status == 1 && lines[0].contains("the nearest names are \"SPF DN80\""), "{lines:?}");
}

#[test]
fn the_code_of_any_message_can_be_explained() {
    let (desk, lines) = (Desk::new(), said("fit t.csv --verbose").1);
    for line in lines {
        let code = line.rsplit_once(" [").unwrap().1.trim_end_matches(']');
        let explained = desk.run(&format!("explain {code}")).out;
        assert!(explained.starts_with(code) && explained.contains("What to do: "), "{explained}");
    }
    let misspelt = desk.run("explain stop-short");
    assert!(misspelt.status == 2 && misspelt.err.contains("stops-short"));
}

#[test]
fn messages_have_the_units_of_the_duty() {
    let duty = "select data/stad.csv --flow 5.5gpm --dp 1.5psi --circuit-dp 4.5psi --max-flow 11gpm";
    // At twice the flow, the circuit takes four times its drop.
    assert!(Desk::new().run(duty).err.contains("takes 18 psi of the 6 psi"));
    // 500 US gallons a minute through a bore of 50 mm.
    assert!(Desk::new().run("size --flow 500gpm --dp 20psi --valve-size DN50").err.contains("52.7 ft/s"));
}
