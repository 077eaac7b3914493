//! Any bytes as the words, rules and boxes of some pages. Every cell must lie within its table, and on no other.
#![no_main]

use valvefit_io::{Input, ReadOptions, inspect};
use valvefit_pages::{Pdf, find_tables};

const WORDS: [&str; 16] = [
    "DN",
    "15",
    "DN20",
    "10%",
    "50%",
    "100%",
    "0.5",
    "1",
    "250",
    "-",
    "Kv",
    "FL",
    "Opening",
    "1/2",
    "1\\)",
    "and so on for long",
];

/// Places are on a coarse grid, so that things often line up.
fn operators(&[kind, x, y, length]: &[u8; 4]) -> String {
    let (x, y, long) = (40 + 8 * u32::from(x % 64), 800 - 6 * u32::from(y % 128), 8 * u32::from(length % 64));
    match kind % 16 {
        0 => format!("{x} {y} m {} {y} l S\n", x + long),
        1 => format!("{x} {y} m {x} {} l S\n", y + long),
        2 => format!("0.{} g {x} {y} {long} 12 re f 0 g\n", kind / 26),
        3 => format!("BT /F 8 Tf 0 1 -1 0 {x} {y} Tm ({}) Tj ET\n", WORDS[usize::from(length % 16)]),
        4 => "page".to_owned(),
        _ => format!("BT /F {} Tf {x} {} Td ({}) Tj ET\n", 5 + kind / 64 * 2, y + 3, WORDS[usize::from(length % 16)]),
    }
}

fn file(marks: &[u8]) -> Vec<u8> {
    let drawn: String = marks.as_chunks().0.iter().map(operators).collect();
    let pages: Vec<&str> = drawn.split("page").collect();
    let kids: String = (0..pages.len()).map(|page| format!("{} 0 R ", 3 + 2 * page)).collect();
    let font = "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>";
    let mut file = format!(
        "%PDF-1.7\n1 0 obj << /Type /Catalog /Pages 2 0 R >> endobj\n\
         2 0 obj << /Type /Pages /Kids [{kids}] /MediaBox [0 0 595 842] /Resources << {font} >> >> endobj\n"
    );
    for (page, number) in pages.iter().zip((3..).step_by(2)) {
        file += &format!("{number} 0 obj << /Type /Page /Parent 2 0 R /Contents {} 0 R >> endobj\n", number + 1);
        file += &format!("{} 0 obj << /Length {} >>\nstream\n{page}\nendstream endobj\n", number + 1, page.len());
    }
    (file + "trailer << /Root 1 0 R >>\n%%EOF\n").into_bytes()
}

libfuzzer_sys::fuzz_target!(|marks: &[u8]| {
    let bytes = file(marks);
    let pdf = Pdf::open(bytes.clone()).expect("the file is whole");
    let tables = find_tables(&pdf, &Vec::from_iter(1..=pdf.page_count()), false).tables;
    for table in &tables {
        for (index, cell) in table.cells.iter().enumerate() {
            assert!(!cell.rows.is_empty() && !cell.columns.is_empty());
            // Only a repeated header stands on other cells, and it has their texts.
            let mut others = table.cells[..index]
                .iter()
                .filter(|other| other.rows.contains(&cell.rows.start) && other.columns.contains(&cell.columns.start));
            assert!(others.all(|_| table.cells[..index].iter().any(|other| other.text == cell.text)), "{table:?}");
        }
    }
    if !tables.is_empty() {
        inspect(&Input::bytes("t", bytes), None, &ReadOptions::default());
    }
});
