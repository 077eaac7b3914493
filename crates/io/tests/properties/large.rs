//! The short cuts for large tables change no result.

use std::ops::ControlFlow;
use std::path::Path;

use fastrand::Rng;
use valvefit_characterization::{FitOptions, ModelKind, Valve};
use valvefit_io::{
    Cells, Input, ReadOptions, ResultTable, SavedFormat, Saver, TableFormat, fit_and_save_in_slices, list_inputs,
    read_first_round, read_valves,
};

#[test]
fn rows_that_repeat_the_one_above_read_as_any_others_do() {
    let mut rng = Rng::with_seed(11);
    let odd = [
        "",
        "-",
        "1.234",
        "1,234",
        "0,5",
        "2.5e1",
        "7 ",
        "\"8\"",
        "9*",
        "-3",
        "x",
        "3.14159265358979312",
        "4.",
        "5,6,7",
    ];
    for _ in 0..300 {
        let (delimiter, ending) = ([",", ";", "\t"][rng.usize(..3)], ["\n", "\r\n"][rng.usize(..2)]);
        let (names, name_is_last) = (["A", "\"B, large\"", "\"C", "a long name for a valve"], rng.bool());
        let mut rows = vec![["valve", "opening (%)", "kv"].map(str::to_owned)];
        for (name, step) in names
            .into_iter()
            .filter(|_| rng.u8(..4) > 0)
            .flat_map(|name| (1..9).map(move |step| (name, step)))
            .collect::<Vec<_>>()
        {
            let mut row = [name.to_owned(), (10 * step).to_string(), format!("{step}.5")];
            if rng.u8(..12) == 0 {
                row[rng.usize(1..3)] = odd[rng.usize(..odd.len())].to_owned();
            }
            rows.push(row);
        }
        // A space after every other name keeps each row from being a repeat.
        let read = |pads: bool| {
            let line = |(number, row): (usize, &[String; 3])| {
                let mut cells = row.clone();
                cells[0] += if pads && number % 2 == 1 { " " } else { "" };
                cells.rotate_left(usize::from(name_is_last));
                cells.join(delimiter) + ending
            };
            let (text, mut options) = (rows.iter().enumerate().map(line).collect::<String>(), ReadOptions::default());
            options.delimiter = Some(delimiter.as_bytes()[0]);
            let tables = read_valves(&[Input::bytes("t.csv", text)], &options, |_| {});
            let cells: Vec<_> = tables.curves.iter().map(|curve| curve.cells()).collect();
            (tables.curves, cells, tables.failures, tables.notes)
        };
        assert_eq!(read(false), read(true), "{rows:?}");
    }
}

#[test]
fn typed_columns_read_as_their_text_does() {
    let names = ["A", "A", "", "A", " B ", " B ", " B ", " B ", "C\t1", "C\t1", "C\t1", "Total"];
    let openings = [10.0, 20.0, 30.0, 40.0, 0.0, 25.0, f64::NAN, 100.0, 1.0, 2.0, 3.0, 231.0];
    let values = [1.234, 2.0, 3.0, 4e-7 + 4.0, -0.0, 1.0 / 3.0, 2.0, 5.0, 1.0, -2.0, 3.0, 19.5];
    let cell = |number: f64| if number.is_nan() { String::new() } else { (number + 0.0).to_string() };
    let lines = (0..names.len())
        .map(|row| format!("{},{},{}\n", names[row].replace('\t', " "), cell(openings[row]), cell(values[row])));
    let columns = [
        ("valve", Cells::Texts(names.map(str::to_owned).into())),
        ("opening (%)", Cells::Numbers(openings.into())),
        ("kv", Cells::Numbers(values.into())),
    ];
    let text = Input::bytes("t", format!("valve,opening (%),kv\n{}", lines.collect::<String>()));
    let [typed, text] = [Input::columns("t", columns.map(|(header, cells)| (header.to_owned(), cells))), text]
        .map(|input| read_valves(&[input], &ReadOptions::default(), |_| {}));
    assert_eq!((typed.curves.len(), typed.failures.len()), (2, 1));
    assert_eq!((typed.curves, typed.failures, typed.notes), (text.curves, text.failures, text.notes));
}

/// What is saved, the notes, and the names of the valves.
type Saved = (Vec<u8>, Vec<String>, Vec<String>);

/// In slices, if the file allows that, and whole.
fn saved_both_ways(path: &Path, format: SavedFormat) -> (Option<Saved>, Saved) {
    let (options, read) = (straight_lines(), ReadOptions::default());
    let formats = [format];
    let (saver, input) = (Saver::new(&options, &formats, &names_of), Input::path(path));
    let (mut bytes, mut names) = (Vec::new(), Vec::new());
    let sliced =
        fit_and_save_in_slices(&input, &read, &saver, vec![&mut bytes], |_| {}, |more| names.extend(more)).unwrap();

    (sliced.map(|tables| (bytes, tables.notes, names)), saved_whole(&[input], format))
}

fn straight_lines() -> FitOptions {
    FitOptions::new().model(ModelKind::Polynomial).degree(1)
}

fn names_of(valves: &[Valve]) -> Vec<String> {
    valves.iter().map(|valve| valve.name().to_owned()).collect()
}

fn saved_whole(inputs: &[Input], format: SavedFormat) -> Saved {
    let tables = read_valves(inputs, &ReadOptions::default(), |_| {});
    let (notes, catalogue, mut bytes) = (tables.notes.clone(), tables.fit(&straight_lines(), |_| {}), Vec::new());
    match format {
        SavedFormat::Json => catalogue.write_json(&mut bytes).unwrap(),
        _ => valvefit_io::summary(catalogue.valves()).write_csv(&mut bytes).unwrap(),
    }
    (bytes, notes, names_of(catalogue.valves()))
}

/// Over 4 MiB of few valves, in series of five sizes. Each line is `valve,series,dn,opening,kv,remark,spare`.
fn long_table() -> Vec<Vec<String>> {
    let row = |(valve, step): (usize, usize)| {
        let dn = [15, 20, 25, 32, 40][valve % 5];
        // The largest size of every seventh series is too small.
        let kv = if valve % 35 == 4 { 1 } else { dn } * step;
        let cells = [
            format!("V{valve}"),
            format!("S{}", valve / 5),
            dn.to_string(),
            (20 * step).to_string(),
            format!("{kv}.25"),
        ];
        cells.into_iter().chain(["z".repeat(2200), String::new()]).collect()
    };
    let header = ["valve", "series", "dn", "opening (%)", "kv", "remark", "spare"].map(str::to_owned).into();
    [header].into_iter().chain((0..400).flat_map(|valve| (1..=5).map(move |step| (valve, step))).map(row)).collect()
}

#[test]
fn a_table_in_slices_gives_what_it_gives_whole_or_is_left_to_be_read_so() {
    const LATE: usize = 1803;
    type Change = fn(&mut Vec<Vec<String>>);
    let cases: [(&str, bool, Change); 13] = [
        ("as it is", true, |_| {}),
        ("no series", true, |rows| rows.iter_mut().for_each(|row| drop(row.remove(1)))),
        ("a bad cell", true, |rows| rows[LATE][4] = "x".to_owned()),
        ("a blank name", true, |rows| rows[LATE][0].clear()),
        ("a remark that changes", true, |rows| rows[LATE][5] = "other".to_owned()),
        ("a name comes back", false, |rows| rows[LATE][0] = "v 7".to_owned()),
        ("a series comes back", false, |rows| rows[1801..1806].iter_mut().for_each(|row| row[1] = "S1".to_owned())),
        ("a blank row", false, |rows| rows[LATE].clear()),
        ("a footnote", false, |rows| rows.push(vec!["* measured in water".to_owned()])),
        ("a spare column fills", false, |rows| rows[LATE][6] = "new".to_owned()),
        ("a quoted decimal comma", false, |rows| rows[LATE][4] = "\"45,5\"".to_owned()),
        ("an open quote", false, |rows| rows[LATE][5] = "\"open".to_owned()),
        ("a line ends in a bare return", false, |rows| rows[LATE][6] = "\r ".to_owned()),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (number, (case, can_be_sliced, change)) in cases.into_iter().enumerate() {
        let (mut rows, path) = (long_table(), folder.path().join("t.csv"));
        change(&mut rows);
        std::fs::write(&path, rows.iter().map(|row| row.join(",") + "\n").collect::<String>()).unwrap();
        let (sliced, whole) = saved_both_ways(&path, [SavedFormat::Csv, SavedFormat::Json][number % 2]);
        assert_eq!(sliced.is_some(), can_be_sliced, "{case}");
        assert!(sliced.is_none_or(|sliced| sliced == whole) && whole.2.len() >= 399, "{case}");
    }
}

#[test]
fn a_parquet_file_in_slices_gives_what_it_gives_whole() {
    let point = |&row: &usize| {
        let (valve, step) = (row / 60, row % 60 + 1);
        vec![format!("V{valve}").into(), step.into(), ((step * (valve + 7)) as f64 / 7.0).into()]
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.parquet");
    ResultTable::new(&["valve", "opening (°)", "kv"], 0..180_000, point).save(&path, TableFormat::Parquet).unwrap();
    let (sliced, whole) = saved_both_ways(&path, SavedFormat::Csv);
    assert!(whole.2.len() == 3000 && sliced == Some(whole));
}

#[test]
fn a_table_in_slices_is_left_to_be_read_whole_if_another_decimal_mark_turns_up() {
    let folder = tempfile::tempdir().unwrap();
    for (late, can_be_sliced) in [("45.5", true), ("45,5", false)] {
        let (mut rows, path) = (long_table(), folder.path().join("t.csv"));
        rows[1][4] = "1.125".to_owned();
        rows[1803][4] = late.to_owned();
        std::fs::write(&path, rows.iter().map(|row| row.join(";") + "\n").collect::<String>()).unwrap();
        let (sliced, whole) = saved_both_ways(&path, SavedFormat::Csv);
        assert_eq!(sliced, can_be_sliced.then_some(whole));
    }
}

/// Forty files of 700 valves. Each series has five sizes, and one starts in each file's last rows and ends in the next file.
/// The largest size of every seventh series is too small.
fn many_files() -> Vec<String> {
    let row = |valve: usize| {
        let (series, dn) = ((valve + 3) / 5, [15, 20, 25, 32, 40][(valve + 3) % 5]);
        let kvs = if series % 7 == 0 && dn == 40 { 3 } else { dn };
        format!("S{series},V{valve},{dn},1,{kvs}\n")
    };
    let file = |number: usize| String::from_iter((700 * number..700 * (number + 1)).map(row));
    (0..40).map(|number| format!("Kv\nseries,valve,dn,10%,100%\n{}", file(number))).collect()
}

#[test]
fn many_files_in_rounds_give_what_they_give_at_once_or_are_left_to_be_read_so() {
    type Change = fn(&mut Vec<String>);
    let with_a_remark: Change = |files| files[39] = "Kv\nvalve,remark,10%,100%\nW,new,1,10\n".to_owned();
    let with_faults: Change =
        |files| (files[2], files[38]) = ("no table".to_owned(), files[38].clone() + "S0,W,50,x,9\n* a\n");
    let with_a_catalogue: Change = |files| {
        let (saved, ..) = saved_whole(&[Input::bytes("t.csv", "Kv\nvalve,10%,100%\nW,1,10\n")], SavedFormat::Json);
        files[39] = String::from_utf8(saved).unwrap();
    };
    let cases: [(&str, SavedFormat, bool, Change); 6] = [
        ("as they are", SavedFormat::Csv, true, |_| {}),
        ("a bad file, a bad cell and a footnote", SavedFormat::Json, true, with_faults),
        ("a new column in a catalogue", SavedFormat::Json, true, with_a_remark),
        ("a new column in a summary", SavedFormat::Csv, false, with_a_remark),
        ("a series comes back", SavedFormat::Csv, false, |files| files[39] += "S7,W,50,1,9\n"),
        ("a saved catalogue", SavedFormat::Json, false, with_a_catalogue),
    ];
    let (folder, pool) =
        (tempfile::tempdir().unwrap(), rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap());
    for (case, format, can_be_done, change) in cases {
        let mut files = many_files();
        change(&mut files);
        for (number, text) in files.iter().enumerate() {
            std::fs::write(folder.path().join(format!("{number:02}.csv")), text).unwrap();
        }
        let (listing, options, read) =
            (list_inputs(&[folder.path().into()], &[]), straight_lines(), ReadOptions::default());
        let (mut bytes, mut names, formats) = (Vec::new(), Vec::new(), [format]);
        // A round has some files for each thread.
        let tables = pool.install(|| {
            let ControlFlow::Continue(rounds) = read_first_round(&listing, &read, |_| {}) else { panic!("{case}") };
            rounds.fit_and_save(&Saver::new(&options, &formats, &names_of), vec![&mut bytes], |more| names.extend(more))
        });
        let in_rounds = tables.unwrap().map(|tables| (bytes, tables.notes, names));
        assert_eq!(in_rounds.is_some(), can_be_done, "{case}");
        if let Some(in_rounds) = in_rounds {
            assert!(in_rounds == saved_whole(&listing.inputs, format), "{case}");
            assert!(String::from_utf8_lossy(&in_rounds.0).matches("of the smaller").count() > 700, "{case}");
        }
    }
}
