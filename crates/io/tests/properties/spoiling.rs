//! Random tables that are spoilt in one place or transposed, and the account of their cells.

use fastrand::Rng;
use valvefit_io::{
    CellUse, Input, Inspection, ReadOptions, TableKind, XyColumns, inspect, read_bench, read_pipe_readings,
    read_schedule, read_xy,
};

use crate::{Table, read};

type Cells = Vec<Vec<String>>;

const BAD_CELLS: [&str; 9] = ["", "n/a", "<0.1", "#DIV/0!", "#REF!", "tbd", "see note", "1.2.3", "2026-01-02"];

fn csv(cells: &Cells) -> String {
    cells.iter().map(|row| row.join(",") + "\n").collect()
}

fn letter(column: usize) -> char {
    char::from(b'A' + column as u8)
}

/// A cell, a row or a column, counted from 0.
#[derive(Debug, Clone, Copy)]
struct Place {
    row: Option<usize>,
    column: Option<usize>,
}

/// The first and the last are drawn as often as all the others.
fn pick(rng: &mut Rng, range: std::ops::Range<usize>) -> usize {
    [range.start, range.end - 1, rng.usize(range.clone()), rng.usize(range)][rng.usize(..4)]
}

/// Spoils cells that hold numbers; a spoilt name is only another name.
fn spoil(rng: &mut Rng, cells: &mut Cells) -> Place {
    let is_number = |cell: &String| cell.starts_with(|letter: char| letter.is_ascii_digit());
    let first_row = usize::from(!cells[0].iter().any(is_number));
    let first_column = cells[1].iter().position(is_number).unwrap();
    let (row, column) = (pick(rng, first_row..cells.len()), pick(rng, first_column..cells[0].len()));
    let place = match rng.u8(..4) {
        0 if row > 0 => Place { row: Some(row), column: None },
        1 => Place { row: None, column: Some(column) },
        _ => Place { row: Some(row), column: Some(column) },
    };
    // A whole line that is emptied leaves nothing to name.
    let bad = BAD_CELLS[rng.usize(usize::from(place.row.is_none() || place.column.is_none())..BAD_CELLS.len())];
    for (row, line) in cells.iter_mut().enumerate().filter(|(row, _)| place.row.map_or(*row > 0, |own| own == *row)) {
        for (column, cell) in line.iter_mut().enumerate() {
            if place.column.is_none_or(|own| own == column) && is_number(cell) && (row > 0 || column > 0) {
                *cell = bad.to_owned();
            }
        }
    }
    place
}

impl Place {
    fn is_named_in(self, messages: &[String]) -> bool {
        let row = self.row.map(|row| format!("row {}", row + 1));
        let column =
            self.column.map(|column| [format!("column {}", letter(column)), format!(" {} \"", letter(column))]);
        let forms: Vec<String> = row.into_iter().chain(column.into_iter().flatten()).collect();
        messages.iter().any(|message| forms.iter().any(|form| message.contains(form)))
    }
}

fn messages(inspection: &Inspection) -> Vec<String> {
    let tables = &inspection.tables;
    let warnings = tables.curves.iter().flat_map(|curve| curve.warnings()).map(|warning| warning.message().to_owned());
    tables.failures.iter().map(ToString::to_string).chain(tables.notes.iter().cloned()).chain(warnings).collect()
}

/// Every filled cell is in one range, and nothing is passed over without a word.
#[track_caller]
fn inspected(cells: &Cells, kind: TableKind) -> Inspection {
    let inspection = inspect(&Input::bytes("t", csv(cells)), Some(kind), &ReadOptions::default());
    let (account, said) = (&inspection.accounts[0], messages(&inspection).join("\n"));
    let filled = cells.iter().flatten().filter(|cell| !cell.is_empty()).count();
    let counted: usize = account.ranges.iter().map(|range| range.count).sum();
    assert_eq!((account.filled, counted), (filled, filled), "{}", csv(cells));
    for range in account.ranges.iter().filter(|range| range.cell_use == CellUse::PassedOver) {
        assert!(said.contains(&range.detail), "{}{range:?}\n{said}", csv(cells));
    }
    inspection
}

fn cells_of(table: &Table, layout: u8) -> Cells {
    table.rows(layout, &|value| value.to_string())
}

#[test]
fn a_spoilt_table_gives_its_clean_points_or_names_the_place() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..1500 {
        let table = Table::random(rng, 1 + round % 4);
        let mut cells = cells_of(&table, rng.u8(..3));
        let place = spoil(rng, &mut cells);
        let inspection = inspected(&cells, TableKind::Valves);
        let (curves, said) = (&inspection.tables.curves, messages(&inspection));
        let story = format!("{}{place:?}\n{said:#?}", csv(&cells));
        for curve in curves {
            let own = table.names.iter().position(|name| name == curve.name());
            let clean =
                table.openings.iter().zip(&table.values[own.unwrap_or_else(|| panic!("{}: {story}", curve.name()))]);
            assert!(
                curve.openings().iter().zip(curve.values()).all(|point| clean.clone().any(|own| own == point)),
                "{story}"
            );
        }
        let points: usize = curves.iter().map(|curve| curve.values().len()).sum();
        let has_no_values_left = table.names.len() == 1 && place.column.is_none() && curves.is_empty();
        let is_told = place.is_named_in(&said) || (has_no_values_left && !said.is_empty());
        assert!(points == table.names.len() * table.openings.len() || is_told, "{story}");
    }
}

/// The rows that a list gives, each as text.
fn listed(cells: &Cells, kind: TableKind) -> Vec<String> {
    fn texts<T: std::fmt::Debug>(rows: impl IntoIterator<Item = T>) -> Vec<String> {
        rows.into_iter().map(|row| format!("{row:?}")).collect()
    }
    let (input, options, notes) = (Input::bytes("t", csv(cells)), ReadOptions::default(), &mut Vec::new());
    match kind {
        TableKind::Schedule => texts(read_schedule(&input, &options, notes).into_iter().flatten().flatten()),
        TableKind::Pipe => texts(read_pipe_readings(&input, &options, notes).into_iter().flatten().flatten()),
        TableKind::LogSheet => texts(read_bench(&input, &options).runs.into_iter().flat_map(|run| run.readings)),
        _ => {
            let groups = read_xy(&input, &XyColumns::default(), &options, notes).into_iter().flatten();
            texts(groups.filter(|group| group.error.is_none()).flat_map(|group| group.x.into_iter().zip(group.y)))
        }
    }
}

#[test]
fn a_spoilt_list_gives_its_clean_rows_or_names_the_place() {
    let rng = &mut Rng::with_seed(5);
    for round in 0..1200 {
        let (kind, header) = [
            (TableKind::Schedule, &["tag", "flow (l/h)", "dp (kPa)"][..]),
            (TableKind::LogSheet, &["valve", "flow (m3/h)", "dp (kPa)"]),
            (TableKind::Pipe, &["head (mm)", "flow (mL/s)"]),
            (TableKind::Xy, &["x", "y"]),
        ][round % 4];
        let mut cell = |title: &str, row: usize| match title {
            "tag" => format!("AHU-{row}"),
            "valve" => "V1".to_owned(),
            _ => (f64::from(rng.u32(10..9000)) / 10.0).to_string(),
        };
        let mut cells: Cells = vec![header.iter().map(|&title| title.to_owned()).collect()];
        cells.extend((0..2 + round % 7).map(|row| header.iter().map(|title| cell(title, row)).collect()));
        let clean = listed(&cells, kind);
        assert_eq!(clean.len(), cells.len() - 1, "{}", csv(&cells));
        let place = spoil(rng, &mut cells);
        let (rows, said) = (listed(&cells, kind), messages(&inspected(&cells, kind)));
        let story = format!("{}{place:?}\n{rows:#?}\n{said:#?}", csv(&cells));
        // A pipe's head or flow alone is a reading too.
        assert!(rows.iter().all(|row| clean.contains(row) || kind == TableKind::Pipe), "{story}");
        let is_refused = rows.is_empty() && !said.is_empty();
        assert!(
            rows.len() == clean.len() || place.is_named_in(&said) || (is_refused && place.row.is_none()),
            "{story}"
        );
    }
}

#[test]
fn a_transposed_table_gives_the_same_curves_or_asks_for_the_layout() {
    const SIZES: [u32; 12] = [15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200];
    let (rng, mut asked) = (&mut Rng::with_seed(6), 0);
    for _ in 0..500 {
        let (first, unit) = (rng.usize(..8), ["", "", "%", "°", " turns"][rng.usize(..5)]);
        let sizes = &SIZES[first..first + rng.usize(2..=5)];
        let steps: [(u32, u32); 5] = [(10, 100), (20, 100), (25, 100), (10, 90), (1, 6)];
        let (step, last) = steps[match unit {
            "%" => rng.usize(..3),
            "°" => 3,
            " turns" => 4,
            _ => rng.usize(..5),
        }];
        let openings: Vec<u32> = (step..=last).step_by(step as usize).collect();
        let (scale, power) = (0.01 + 0.03 * rng.f64(), 0.7 + 2.0 * rng.f64());
        let kv = |size: u32, x: u32| {
            (100.0 * scale * f64::from(size * size) * (f64::from(x) / f64::from(last)).powf(power)).ceil() / 100.0
        };
        let (corner, prefix) =
            (["DN", "Size", "Opening", "Setting", ""][rng.usize(..5)], ["", "", "DN"][rng.usize(..3)]);
        let line = |first: String, rest: Vec<String>| [vec![first], rest].concat();
        let mut cells = vec![line(corner.to_owned(), openings.iter().map(|x| format!("{x}{unit}")).collect())];
        cells.extend(
            sizes.iter().map(|&size| {
                line(format!("{prefix}{size}"), openings.iter().map(|&x| kv(size, x).to_string()).collect())
            }),
        );
        let transposed =
            (0..cells[0].len()).map(|column| cells.iter().map(|row| row[column].clone()).collect()).collect();
        let expected: Vec<Vec<f64>> =
            sizes.iter().map(|&size| openings.iter().map(|&x| kv(size, x)).collect()).collect();
        for text in [cells, transposed].map(|cells| format!("Kv values\n{}", csv(&cells))) {
            let tables = read(text.as_bytes());
            let found: Vec<&[f64]> = tables.curves.iter().map(|curve| curve.values()).collect();
            let asks = found.is_empty() && tables.failures[0].message.contains("--layout");
            assert!(found == expected || asks, "{text}{:?}{found:?}", tables.failures);
            asked += usize::from(asks);
        }
    }
    assert!(asked < 10, "{asked} of 1000");
}

#[test]
fn the_account_of_a_table_among_titles_notes_and_strays_adds_up() {
    let rng = &mut Rng::with_seed(7);
    for round in 0..500 {
        let table = Table::random(rng, 1 + round % 3);
        let mut cells = cells_of(&table, rng.u8(..3));
        let (width, values) = (cells[0].len(), table.names.len() * table.openings.len());
        let stray = rng.usize(1..cells.len());
        cells[stray].extend([String::new(), "checked".to_owned()]);
        for (position, text) in
            [(rng.usize(2..=cells.len()), "# by hand"), (0, "Kv values"), (usize::MAX, "Note: draft")]
        {
            if rng.bool() {
                cells.insert(position.min(cells.len()), vec![text.to_owned()]);
            }
        }
        let inspection = inspected(&cells, TableKind::Valves);
        let account = &inspection.accounts[0];
        let used = account.ranges.iter().filter(|range| range.detail.starts_with("value")).map(|range| range.count);
        assert_eq!(used.sum::<usize>(), values, "{}", csv(&cells));
        let is_the_stray = |cells: &str| cells.starts_with(letter(width + 1));
        assert!(
            account.ranges.iter().any(|range| range.cell_use == CellUse::PassedOver && is_the_stray(&range.cells)),
            "{}",
            csv(&cells)
        );
    }
}
