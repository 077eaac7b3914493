use fastrand::Rng;
use valvefit_pages::{Doubt, PageFinding, Pdf, Table, find_tables};

use crate::{Sheet, file, found_in};

const ROWS: [&str; 4] = ["Size|20%|60%|100%", "DN15|0.5|2.5|6.3", "DN20|0.8|4.1|10", "DN25|1.3|6.4|16"];

/// With a merged cell in each place that it covers.
fn rows_of(table: &Table) -> Vec<String> {
    let (height, width) =
        table.cells.iter().fold((0, 0), |most, cell| (most.0.max(cell.rows.end), most.1.max(cell.columns.end)));
    let text = |row, column| {
        table
            .cells
            .iter()
            .find(|cell| cell.rows.contains(&row) && cell.columns.contains(&column))
            .map_or("", |cell| &cell.text)
    };
    (0..height).map(|row| (0..width).map(|column| text(row, column)).collect::<Vec<_>>().join("|")).collect()
}

#[track_caller]
fn only_table(pages: &[Sheet]) -> Table {
    let mut tables = found_in(file(pages)).tables;
    assert_eq!(tables.len(), 1, "{:?}", tables.iter().map(rows_of).collect::<Vec<_>>());
    tables.remove(0)
}

fn plain() -> Sheet {
    Sheet::default().rows(100.0, 200.0, &ROWS)
}

#[test]
fn figures_that_line_up_are_a_table_with_its_title_and_note() {
    let table = only_table(&[plain()
        .sized(100.0, 175.0, 13.0, "Kv values")
        .sized(100.0, 260.0, 8.0, "At 1 bar")
        .text(290.0, 815.0, "7")]);
    assert_eq!((rows_of(&table), &table.doubt), (ROWS.map(String::from).to_vec(), &None));
    assert!(table.titles[0].text == "Kv values" && table.notes[0].text == "At 1 bar");
}

#[test]
fn a_missing_rule_makes_a_merged_cell() {
    let mut sheet =
        Sheet::default().rows(100.0, 200.0, &["Size||20%|100%", "DN15||0.5|6.3", "DN20|Cv|0.8|10", "DN25||1.3|16"]);
    for step in 0..=4 {
        let (x, y) = (95.0 + 50.0 * f64::from(step), 189.0 + 15.0 * f64::from(step));
        sheet = sheet.line((x, 189.0), (x, 249.0)).line((95.0, y), (145.0, y));
        sheet = sheet.line((if step == 2 || step == 3 { 195.0 } else { 145.0 }, y), (295.0, y));
    }
    assert_eq!(rows_of(&only_table(&[sheet]))[1..], ["DN15|Cv|0.5|6.3", "DN20|Cv|0.8|10", "DN25|Cv|1.3|16"]);
}

#[test]
fn a_raised_digit_is_no_digit_of_its_figure() {
    let sheet = plain().sized(261.2, 226.0, 6.0, "1").text(100.0, 180.0, "K").sized(106.7, 182.0, 7.0, "v");
    let table = only_table(&[sheet]);
    assert!(rows_of(&table).contains(&"DN20|0.8|4.1|10¹".to_owned()) && table.titles[0].text == "Kv");
}

#[test]
fn a_table_is_the_same_whichever_way_it_is_turned() {
    for turn in ["0 1 -1 0 900 0", "0 -1 1 0 -400 800", "-1 0 0 -1 595 842"] {
        let sheet = Sheet::default().text(50.0, 30.0, "Catalogue").raw(&format!("{turn} cm {}", plain().0));
        assert_eq!(rows_of(&only_table(&[sheet])), ROWS, "{turn}");
    }
}

#[test]
fn a_table_goes_on_over_a_page_with_its_header_or_without() {
    let first = Sheet::default().text(100.0, 30.0, "North valves").rows(100.0, 740.0, &ROWS[..3]);
    for rest in [&[ROWS[0], ROWS[3]][..], &ROWS[3..]] {
        let pages = [first.clone(), Sheet::default().text(100.0, 30.0, "North valves").rows(80.0, 60.0, rest)];
        assert_eq!(rows_of(&only_table(&pages)), ROWS);
        assert_eq!(find_tables(&Pdf::open(file(&pages)).unwrap(), &[1], false).tables[0].goes_on_to, Some(2));
    }
    let starts_over = Sheet::default().rows(100.0, 60.0, &ROWS);
    assert_eq!(found_in(file(&[first, starts_over])).tables.len(), 2);
}

#[test]
fn tables_side_by_side_stay_apart() {
    let tables = found_in(file(&[plain().rows(320.0, 200.0, &ROWS)])).tables;
    assert_eq!(tables.iter().map(rows_of).collect::<Vec<_>>(), [ROWS; 2]);
}

#[test]
fn a_figure_that_has_no_plain_column_puts_its_table_in_doubt() {
    let gaps = Sheet::default().rows(100.0, 200.0, &[ROWS[0], ROWS[1], "DN20|||10", ROWS[3]]);
    assert_eq!(only_table(&[gaps.text(178.0, 230.0, "4.1")]).doubt, Some(Doubt::BetweenColumns("4.1".into())));
    assert!(matches!(only_table(&[plain().text(202.0, 230.0, "7.7")]).doubt, Some(Doubt::SharedCell(_))));
    let slanting = plain().raw("BT /F 10 Tf 0.7 0.7 -0.7 0.7 180 615 Tm (9) Tj ET");
    assert_eq!(only_table(&[slanting]).doubt, Some(Doubt::Stray("9".into())));
}

#[test]
fn a_label_in_the_middle_of_its_rows_is_for_all_of_them() {
    let rows = |labels: [&str; 6]| {
        let body = labels.into_iter().zip(["Cv|1|2", "FL|0.9|0.8", "xT|0.7|0.6"].into_iter().cycle());
        let body = body.map(|(label, rest)| format!("{label}|{rest}"));
        only_table(&[Sheet::default().rows(
            100.0,
            200.0,
            &["Size||50%|100%".to_owned()].into_iter().chain(body).collect::<Vec<_>>(),
        )])
    };
    assert_eq!(rows_of(&rows(["", "DN15", "", "", "DN20", ""]))[3..5], ["DN15|xT|0.7|0.6", "DN20|Cv|1|2"]);
    assert!(matches!(rows(["", "", "DN15", "", "", "DN20"]).doubt, Some(Doubt::UnclearRows(_))));
}

#[test]
fn a_figure_that_is_painted_over_gives_way_to_the_new_one() {
    let found = found_in(file(&[plain().raw("1 g 198 609 30 12 re f 0 g").text(200.0, 230.0, "4.4")]));
    assert!(rows_of(&found.tables[0])[2] == "DN20|0.8|4.4|10" && found.findings == [(1, PageFinding::Hidden(1))]);
}

#[test]
fn every_figure_of_a_random_table_is_in_its_own_cell_or_the_table_is_in_doubt() {
    let mut exact = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (width, height, pitch) = (rng.usize(3..9), rng.usize(3..12), 32.0 + 25.0 * rng.f64());
        let (mut sheet, mut expected) = (Sheet::default(), Vec::new());
        let sides: Vec<[f64; 2]> = (0..width).map(|_| [0.5, [0.0, 0.5, 1.0][rng.usize(..3)]]).collect();
        for row in 0..height {
            let mut cells = Vec::new();
            for (column, side) in sides.iter().enumerate() {
                let text = match (row, column) {
                    (0, 0) => "DN".to_owned(),
                    (0, _) => format!("{}", 10 * column),
                    (_, 1..) if row > 1 && rng.u8(..8) == 0 => String::new(),
                    _ => format!("{}", rng.u32(1..10) * 10_u32.pow(rng.u32(..3)) + 1),
                };
                // A digit of Helvetica is 5.56 wide.
                let room = pitch - 8.0 - 5.56 * text.len() as f64;
                sheet = sheet.text(
                    60.0 + pitch * column as f64 + room * side[usize::from(row > 0)],
                    200.0 + 14.0 * row as f64,
                    &text,
                );
                cells.push(text);
            }
            expected.push(cells.join("|"));
        }
        let tables = found_in(file(&[sheet])).tables;
        if tables.iter().all(|table| table.doubt.is_none()) {
            assert_eq!(tables.iter().map(rows_of).collect::<Vec<_>>(), [expected], "seed {seed}");
            exact += 1;
        }
    }
    assert!(exact > 270, "{exact}");
}

fn texts(cells: &[valvefit_pages::Cell]) -> Vec<&str> {
    cells.iter().map(|cell| cell.text.as_str()).collect()
}

#[test]
fn captions_under_their_tables_stay_with_them() {
    let sheet = plain().text(100.0, 272.0, "Table 1: Cv values").rows(100.0, 296.0, &ROWS).text(
        100.0,
        368.0,
        "Table 2: Kv values",
    );
    let tables = found_in(file(&[sheet])).tables;
    assert_eq!(
        tables.iter().map(|table| texts(&table.notes)).collect::<Vec<_>>(),
        [["Table 1: Cv values"], ["Table 2: Kv values"]]
    );
    assert!(tables[1].titles.is_empty());
}

#[test]
fn a_heading_holds_over_a_paragraph_and_an_earlier_table() {
    let prose = "The valve is made for throttling duty in water, steam and gas";
    let sheet = plain().sized(100.0, 80.0, 18.0, "Series V100").sized(100.0, 180.0, 12.0, "DN 25");
    let sheet = (0..3).fold(sheet, |sheet, line| sheet.text(100.0, 110.0 + 12.0 * f64::from(line), prose));
    let tables = found_in(file(&[sheet.sized(100.0, 290.0, 12.0, "DN 40").rows(100.0, 310.0, &ROWS)])).tables;
    assert_eq!(
        tables.iter().map(|table| texts(&table.titles)).collect::<Vec<_>>(),
        [["Series V100", "DN 25"], ["Series V100", "DN 40"]]
    );
}

#[test]
fn a_footer_with_figures_does_not_come_between_the_parts_of_a_table() {
    let first = Sheet::default()
        .rows(100.0, 700.0, &ROWS[..2])
        .text(100.0, 790.0, "Acme")
        .text(150.0, 790.0, "03/2026")
        .text(400.0, 790.0, "1");
    assert_eq!(rows_of(&only_table(&[first, Sheet::default().rows(100.0, 60.0, &ROWS[2..])])), ROWS);
}

#[test]
fn tables_of_other_columns_stay_apart_however_close() {
    let sheet = Sheet::default().rows(100.0, 200.0, &["Size|L", "DN15|70", "DN20|80", "DN25|90"]).text(
        100.0,
        264.0,
        "Kv values",
    );
    let tables = found_in(file(&[sheet.rows(100.0, 280.0, &ROWS)])).tables;
    assert!(tables.len() == 2 && rows_of(&tables[1]) == ROWS && texts(&tables[1].titles) == ["Kv values"]);
}

#[test]
fn a_border_around_a_drawing_is_no_chart_and_axes_are_no_table() {
    let bordered = found_in(file(&[plain().raw("30 30 535 782 re S").line((60.0, 700.0), (500.0, 500.0))]));
    assert!(rows_of(&bordered.tables[0]) == ROWS && bordered.findings.is_empty());
    let chart = Sheet::default().raw("100 442 200 200 re S").line((100.0, 400.0), (300.0, 210.0)).rows(
        95.0,
        412.0,
        &["0|25|50|75|100"],
    );
    let numbered = (0..7).fold(chart, |sheet, step| {
        let y = 400.0 - 30.0 * f64::from(step);
        sheet.text(80.0, y, &format!("{}", 10 * step)).text(305.0, y, &format!("{}", 12 * step))
    });
    let found = found_in(file(&[numbered]));
    assert!(found.tables.is_empty() && found.findings == [(1, PageFinding::Charts(1))]);
}

#[test]
fn an_opening_stands_over_its_kv_and_its_cv() {
    let sheet = Sheet::default().rows(100.0, 215.0, &["DN|Kv|Cv|Kv|Cv", "25|1.1|1.3|6.0|7.0", "40|2.8|3.3|9.0|10"]);
    let table = only_table(&[sheet.text(172.0, 200.0, "50%").text(269.0, 200.0, "100%")]);
    assert_eq!((rows_of(&table)[0].as_str(), &table.doubt), ("|50%|50%|100%|100%", &None));
}

#[test]
fn a_figure_does_not_fill_the_blank_beside_it_where_shading_has_no_edge() {
    let sheet = Sheet::default().rows(100.0, 200.0, &["DN|20%|100%", "15|0.5|6.3", "20||10", "25|1.3|16"]);
    let sheet = sheet.line((145.0, 189.0), (145.0, 219.0)).line((195.0, 189.0), (195.0, 249.0));
    assert_eq!(rows_of(&only_table(&[sheet]))[2], "20||10");
}

#[test]
fn a_lone_row_that_is_out_of_line_with_its_header_puts_the_table_in_doubt() {
    let header = Sheet::default().text(100.0, 725.0, "Size").text(220.0, 725.0, "Opening");
    let first = header.rows(175.0, 740.0, &["20|60|100"]).rows(100.0, 755.0, &[ROWS[1]]);
    assert_eq!(only_table(&[first]).doubt, Some(Doubt::UnclearSequel(1)));
}

#[test]
fn a_table_whose_header_stayed_on_the_page_before_is_in_doubt_if_their_columns_differ() {
    let header = Sheet::default().text(100.0, 740.0, "Kv values").rows(300.0, 770.0, &["15|20"]);
    let body = Sheet::default().rows(100.0, 60.0, &["20%|0.5|0.8", "60%|2.5|4.1", "100%|6.3|10"]);
    assert_eq!(only_table(&[header, body]).doubt, Some(Doubt::UnclearSequel(2)));
}
