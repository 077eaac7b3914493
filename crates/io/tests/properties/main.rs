//! Seeded random tables in random dialects, and random damage.

mod large;
mod sizes;
mod spoiling;

use fastrand::Rng;
use valvefit_characterization::FitOptions;
use valvefit_io::{
    Catalogue, Input, ReadOptions, Tables, XyColumns, read_bench, read_pipe_readings, read_schedule, read_valves,
    read_xy,
};

struct Table {
    names: Vec<String>,
    openings: Vec<f64>,
    values: Vec<Vec<f64>>,
}

impl Table {
    fn random(rng: &mut Rng, valves: usize) -> Self {
        let count = [4, 5, 10, 20][rng.usize(..4)];
        let curve = |rng: &mut Rng| {
            let (step, mut total) = (10_u64.pow(rng.u32(2..6)), 0);
            let mut next = || {
                total += rng.u64(1..step);
                total as f64 / 100.0
            };
            (0..count).map(|_| next()).collect()
        };
        Self {
            names: (0..valves).map(|i| format!("{}{i}", ["V", "Ventil Süd-", "Type B"][rng.usize(..3)])).collect(),
            openings: (1..=count).map(|i| 100.0 * f64::from(i) / f64::from(count)).collect(),
            values: (0..valves).map(|_| curve(rng)).collect(),
        }
    }

    fn rows(&self, layout: u8, number: &dyn Fn(f64) -> String) -> Vec<Vec<String>> {
        let row = |first: &str, rest: Vec<String>| [vec![first.to_owned()], rest].concat();
        let valves = || self.names.iter().zip(&self.values);
        match layout {
            0 => {
                let points = valves().flat_map(|(name, values)| {
                    self.openings.iter().zip(values).map(move |(&x, &y)| row(name, vec![number(x), number(y)]))
                });
                [row("Valve", vec!["Opening (%)".into(), "Kv".into()])].into_iter().chain(points).collect()
            }
            1 => {
                let header = row("Valve", self.openings.iter().map(|x| format!("{x}%")).collect());
                [header]
                    .into_iter()
                    .chain(valves().map(|(name, values)| row(name, values.iter().map(|&y| number(y)).collect())))
                    .collect()
            }
            _ => {
                let rows = self
                    .openings
                    .iter()
                    .enumerate()
                    .map(|(i, &x)| row(&number(x), self.values.iter().map(|values| number(values[i])).collect()));
                [row("Opening (%)", self.names.clone())].into_iter().chain(rows).collect()
            }
        }
    }

    fn write(&self, rng: &mut Rng) -> Vec<u8> {
        let (delimiter, comma, grouped) = ([",", ";", "\t", "  "][rng.usize(..4)], rng.bool(), rng.bool());
        let number = |value: f64| {
            let mut text = format!("{value:.2}").replace('.', if comma { "," } else { "." });
            if grouped && text.len() > 6 {
                text.insert(text.len() - 6, if comma { '.' } else { ',' });
            }
            text
        };
        let (quoted, end) = (rng.u8(..4) == 0, ["\n", "\r\n", "\r"][rng.usize(..3)]);
        let cell = |cell: &String| match delimiter {
            "  " => format!("{cell:>16}"),
            _ if quoted || cell.contains(delimiter) => format!("\"{cell}\""),
            _ => cell.clone(),
        };
        let mut lines: Vec<String> = self
            .rows(rng.u8(..3), &number)
            .iter()
            .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(delimiter))
            .collect();
        for (position, line) in
            [(rng.usize(1..=lines.len()), ""), (0, "Kv values of series 3"), (usize::MAX, "Note: subject to change")]
        {
            if rng.bool() {
                lines.insert(position.min(lines.len()), line.to_owned());
            }
        }
        let text = lines.join(end) + end;
        match rng.u8(..4) {
            0 => format!("\u{feff}{text}").into_bytes(),
            1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => text.into_bytes(),
        }
    }

    #[track_caller]
    fn assert_read(&self, bytes: &[u8]) {
        let tables = read(bytes);
        let found: Vec<_> =
            tables.curves.iter().map(|curve| (curve.name(), curve.openings(), curve.values())).collect();
        let expected: Vec<_> = self
            .names
            .iter()
            .zip(&self.values)
            .map(|(name, values)| (name.as_str(), &self.openings[..], &values[..]))
            .collect();
        let start = String::from_utf8_lossy(&bytes[..bytes.len().min(1500)]).replace('\r', "\n");
        assert!(
            found == expected && tables.failures.is_empty(),
            "{start}\n{:?}\n{:?}",
            tables.failures.first(),
            found.first()
        );
    }
}

fn read(bytes: &[u8]) -> Tables {
    read_valves(&[Input::bytes("t", bytes)], &ReadOptions::default(), |_| {})
}

#[test]
fn a_random_table_in_a_random_dialect_reads_back() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..500 {
        let table = Table::random(rng, 1 + round % 5);
        table.assert_read(&table.write(rng));
    }
}

#[test]
fn a_table_that_is_read_in_pieces_reads_back() {
    let table = Table::random(&mut Rng::with_seed(2), 15_000);
    for (layout, remark) in [(0, ""), (1, ""), (0, ",\"a remark\non two lines\"")] {
        let text: String =
            table.rows(layout, &|value| value.to_string()).iter().map(|row| row.join(",") + remark + "\n").collect();
        assert!(text.len() > 400_000);
        table.assert_read(text.as_bytes());
    }
}

#[test]
fn arbitrary_bytes_give_a_result_or_a_failure_and_never_a_panic() {
    const PIECES: [&str; 29] = [
        ",",
        ";",
        "\t",
        "  ",
        "\n",
        "\n",
        "\r",
        "\"",
        "1",
        "20",
        "0.5",
        "1,234",
        "%",
        "-",
        "N",
        "kv",
        "FL",
        "DN",
        "opening",
        "valve",
        "flow (l/s)",
        "dp (kPa)",
        "开度",
        "(",
        "1e308",
        "e-300",
        "\u{2}",
        "#",
        "=",
    ];
    let rng = &mut Rng::with_seed(3);
    let catalogue = include_bytes!("../fixtures/catalogue-v1.json");
    for round in 0..3000 {
        let mut bytes = match round % 6 {
            0 => (0..rng.usize(..200)).map(|_| rng.u8(..)).collect(),
            1 | 2 => (0..rng.usize(..60)).flat_map(|_| PIECES[rng.usize(..PIECES.len())].bytes()).collect(),
            3 if round % 5 == 0 => catalogue.to_vec(),
            _ => Table::random(rng, 2).write(rng),
        };
        for _ in 0..rng.usize(..6) {
            let at = rng.usize(..=bytes.len());
            bytes.splice(at..bytes.len().min(at + rng.usize(..8)), PIECES[rng.usize(..PIECES.len())].bytes());
        }
        let catalogue = read(&bytes).fit(&FitOptions::new(), |_| {});
        assert!(!catalogue.valves().is_empty() || !catalogue.failures().is_empty());
        let mut saved = Vec::new();
        catalogue.write_json(&mut saved).unwrap();
        assert_eq!(
            Catalogue::from_json(str::from_utf8(&saved).unwrap()).unwrap().valves().len(),
            catalogue.valves().len()
        );
        let (input, options) = (Input::bytes("t", &bytes), ReadOptions::default());
        let sheet = read_bench(&input, &options);
        assert!(!sheet.runs.is_empty() || !sheet.failures.is_empty());
        let others = [
            read_xy(&input, &XyColumns::default(), &options, &mut Vec::new()).err(),
            read_schedule(&input, &options, &mut Vec::new()).err(),
            read_pipe_readings(&input, &options, &mut Vec::new()).err(),
        ];
        assert!(others.iter().flatten().all(|error| error.file() == "t"));
    }
}
