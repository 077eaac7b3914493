//! What only a workbook can hide.

use rust_xlsxwriter::{Workbook, Worksheet};

use crate::{names, read_with};

fn workbook(change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    sheet.write_row(0, 0, ["valve", "Kv 10%", "Kv 50%", "Kv 100%"]).unwrap();
    for (row, name) in [(1, "A"), (2, "B")] {
        sheet.write(row, 0, name).unwrap().write_row(row, 1, [1, 4, 9]).unwrap();
    }
    change(sheet);
    book.save_to_buffer().unwrap()
}

#[test]
fn hidden_rows_and_columns_are_named_and_read_only_if_asked_for() {
    let bytes = workbook(|sheet| _ = sheet.set_row_hidden(1).unwrap().set_column_hidden(2).unwrap());
    let tables = read_with(&bytes, |_| {});
    assert_eq!((names(&tables.curves), tables.curves[0].values()), (vec!["B"], &[1.0, 9.0][..]));
    assert!(tables.notes[0].ends_with("--hidden): row 2") && tables.notes[1].ends_with("--hidden): column C"));
    let all = read_with(&bytes, |options| options.hidden = true);
    assert_eq!((names(&all.curves), all.curves[0].values().len(), all.notes.len()), (vec!["A", "B"], 3, 0));
}
