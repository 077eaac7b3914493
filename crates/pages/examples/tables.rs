//! Prints every table of a PDF, with a tab between its cells and a blank line after it.
//!
//! A merged cell stands once, in its first row and column.

use valvefit_pages::{Pdf, find_tables};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give a PDF file")?;
    let pdf = Pdf::open(std::fs::read(path)?)?;
    let found = find_tables(&pdf, &Vec::from_iter(1..=pdf.page_count()), false);
    for table in &found.tables {
        let titles: Vec<&str> = table.titles.iter().map(|title| title.text.as_str()).collect();
        println!("# page {}, table {}: {titles:?}, doubt: {:?}", table.page, table.number, table.doubt);
        let mut rows: Vec<Vec<&str>> = Vec::new();
        for cell in &table.cells {
            rows.resize(rows.len().max(cell.rows.start + 1), Vec::new());
            let row = &mut rows[cell.rows.start];
            row.resize(row.len().max(cell.columns.start + 1), "");
            row[cell.columns.start] = &cell.text;
        }
        rows.iter().for_each(|row| println!("{}", row.join("\t")));
        println!();
    }
    found.findings.iter().for_each(|(page, finding)| println!("# page {page}: {finding:?}"));
    Ok(())
}
