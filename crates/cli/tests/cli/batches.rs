//! Many files, bad files, and what happens to outputs.

use std::process::Stdio;

use crate::{Desk, list};

#[test]
fn bad_files_among_a_thousand_are_listed_and_the_rest_are_fitted() {
    let desk = Desk::new();
    for number in 0..1000 {
        let table = format!("valve,opening (%),kv\nV,10,1\nV,50,{}\nV,100,2000\n", 2 + number);
        let content = match number % 100 {
            7 => &b""[..],
            8 => &table.as_bytes()[..26],
            9 => b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0",
            _ => table.as_bytes(),
        };
        desk.write(&format!("in/{number:04}.csv"), content);
    }
    let catalogue = desk.json("fit in", 1);
    assert_eq!((list(&catalogue["valves"]).len(), list(&catalogue["failures"]).len()), (970, 30));
    for cause in ["empty", "too few points", "picture"] {
        assert_eq!(
            list(&catalogue["failures"])
                .iter()
                .filter(|failure| failure["message"].as_str().unwrap().contains(cause))
                .count(),
            10,
            "{cause}"
        );
    }
    assert_eq!(catalogue, desk.json("fit in --jobs 1", 1));
}

#[test]
fn a_summary_that_is_written_in_pieces_is_the_whole_one() {
    let desk = Desk::new();
    // The last row of the first valve lies far from its others, and every thousandth valve is too large to fit.
    let rows = (0..8192)
        .map(|n| format!("V{n},10,1\nV{n},50,{}\nV{n},90,{}\n", 2 + n, if n % 1000 == 7 { 1e99 } else { 9e3 }));
    desk.write("many.csv", format!("valve,opening (%),kv\n{}v0,100,9500\n", rows.collect::<String>()));
    desk.run("fit data/spf.csv -o saved.json");
    let job = "fit saved.json many.csv saved.json data/stad.csv saved.json";
    let (whole, pieces) = (desk.run(&format!("{job} --format csv")), desk.run(&format!("{job} -o summary.csv")));
    assert!(desk.read("summary.csv") == whole.out.as_bytes());
    assert_eq!((pieces.status, &pieces.err), (1, &whole.err));

    let names: Vec<&str> = whole.out.lines().skip(1).map(|line| line.split(',').next().unwrap()).collect();
    assert_eq!(pieces.out, format!("{} valve(s) fitted, 9 failure(s)\n", names.len()));
    let mut order: Vec<&str> = names.iter().map(|name| &name[..if name.starts_with('V') { 1 } else { 2 }]).collect();
    order.dedup();
    assert_eq!(
        order,
        ["SP", "V", "SP", &desk.json("fit data/stad.csv", 0)["valves"][0]["name"].as_str().unwrap()[..2], "SP"]
    );
    assert_eq!(names.iter().filter(|name| name.starts_with(['V', 'v'])).count(), 8192 - 9);

    desk.write("bad.csv", "valve,opening (%),kv\nV,10,1\nV,50,2\nV,90,1e99\n");
    assert!(desk.run("fit bad.csv -o summary.csv").err.contains("left as it was"));
    assert!(desk.read("summary.csv") == whole.out.as_bytes());
}

#[test]
fn a_saved_catalogue_comes_back_exactly() {
    let desk = Desk::new();
    desk.run("fit data/stad.csv data/spf.csv -o first.json");
    desk.run("fit first.json -o second.json");
    assert_eq!(desk.read("first.json"), desk.read("second.json"));
    assert_eq!(desk.json("fit first.json --degree 2", 0), desk.json("fit data/stad.csv data/spf.csv --degree 2", 0));
}

#[test]
fn outputs_never_replace_inputs_and_survive_a_failed_run() {
    let desk = Desk::new();
    let table = desk.read("data/stad.csv");
    desk.write("in/stad.csv", &table);
    for line in [
        "fit in/stad.csv -o in/../in/stad.csv",
        "fit in -o in/stad.csv",
        "export in --to c -o in/stad.csv",
        "report in -o in/stad.csv",
    ] {
        assert_eq!((desk.run(line).status, desk.read("in/stad.csv")), (2, table.clone()), "{line}");
    }
    assert_eq!([desk.run("fit in -o in/summary.csv").status, desk.run("fit in -o in/summary.csv").status], [0, 0]);
    let summary = desk.read("in/summary.csv");
    for (line, status) in
        [("fit missing.csv -o in/summary.csv", 1), ("fit in --model pchip --degree 3 -o in/summary.csv", 2)]
    {
        assert_eq!((desk.run(line).status, desk.read("in/summary.csv")), (status, summary.clone()), "{line}");
    }
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_fault() {
    let desk = Desk::new();
    let mut child = desk
        .command("fit - --format json")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), &desk.read("data/spf.csv")).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn wrong_usage_is_status_2_and_no_answer_is_status_1() {
    let desk = Desk::new();
    desk.write("bare.csv", "opening (%),flow coefficient\n10,1\n100,10\n");
    for (line, status, words) in [
        ("fit data/spf.csv --degree 21", 2, "limit of 20"),
        ("solve data/spf.csv --valve 'SPF DN50' --flow 5 --dp 1kPa", 2, "no unit"),
        ("solve data/spf.csv --valve 'SPF DN50' --opening 0.8 --dp 1kPa", 2, "percentage or a fraction"),
        ("size --flow 1000m3/h --p1 10bara --p2 8bara --molar-mass 28.97 --gamma 1.4 --temperature 20C", 2, "basis"),
        ("solve data/spf.csv --valve 'SPF DN50' --opening -10% --dp 1kPa", 1, "from 10 % to 100 %"),
        ("solve bare.csv --opening 50% --dp 1bar", 1, "--coefficient"),
        ("solve bare.csv --opening 50% --dp 1bar --coefficient cv", 0, ""),
    ] {
        let ran = desk.run(line);
        assert!(
            ran.status == status && ran.err.contains(words) && ran.out.is_empty() == (status != 0),
            "{line}: {}",
            ran.err
        );
    }
}

#[test]
fn a_report_of_a_large_batch_says_what_it_leaves_out() {
    let desk = Desk::new();
    desk.write(
        "many.csv",
        (0..503).fold("Kv\nvalve,10%,50%,100%\n".to_owned(), |table, number| table + &format!("V{number},1,5,10\n")),
    );
    assert_eq!(desk.run("report many.csv -o many.html").status, 0);
    assert!(
        String::from_utf8(desk.read("many.html"))
            .unwrap()
            .contains("left out after the first 500 valves: for 3 valves, from “V500” on")
    );
}

#[test]
fn wildcards_are_expanded_where_the_shell_has_not() {
    let desk = Desk::new();
    for name in ["in [2026]/a.csv", "in [2026]/b.csv", "in [2026]/c.txt", "in [2026]/~$a.csv"] {
        desk.write(name, "opening (%),kv\n50,1\n100,2\n");
    }
    assert_eq!(list(&desk.json("fit 'in [2026]/*.csv'", 0)["valves"]).len(), 2);
    assert_eq!(list(&desk.json("fit 'in [2026]/?.*'", 0)["valves"]).len(), 3);
    let ran = desk.run("fit *.xlsx");
    assert!(ran.status == 1 && ran.err.contains("*.xlsx: no file has such a name"), "{}", ran.err);
}

#[test]
fn an_output_that_cannot_be_written_costs_no_other() {
    for job in ["fit data/stad.csv", "series data/stad.csv", "compare data/stad.csv", "flow-test data/bench-run.csv"] {
        let desk = Desk::new();
        let ran = desk.run(&format!("{job} -o first.csv -o no/second.csv -o no/third.csv -o last.csv"));
        assert!(ran.status == 1 && ran.err.contains("second.csv") && ran.err.contains("third.csv"), "{}", ran.err);
        assert!(!desk.read("last.csv").is_empty() && desk.read("first.csv") == desk.read("last.csv"), "{job}");
    }
}
