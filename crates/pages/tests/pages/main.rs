//! PDFs that are written here, stroke by stroke.

mod files;
mod tables;

/// A page of A4, with y counted from its top.
#[derive(Default, Clone)]
struct Sheet(String);

impl Sheet {
    fn raw(mut self, operators: &str) -> Self {
        self.0 += &format!("{operators}\n");
        self
    }

    fn sized(self, x: f64, y: f64, size: f64, text: &str) -> Self {
        self.raw(&format!("BT /F {size} Tf {x} {} Td ({text}) Tj ET", 842.0 - y))
    }

    fn text(self, x: f64, y: f64, text: &str) -> Self {
        self.sized(x, y, 10.0, text)
    }

    /// Rows 15 apart, of cells that are parted by bars and stand 50 apart.
    fn rows(mut self, left: f64, top: f64, rows: &[impl AsRef<str>]) -> Self {
        for (row, cells) in rows.iter().enumerate() {
            for (column, cell) in cells.as_ref().split('|').enumerate() {
                self = self.text(left + 50.0 * column as f64, top + 15.0 * row as f64, cell);
            }
        }
        self
    }

    fn line(self, from: (f64, f64), to: (f64, f64)) -> Self {
        self.raw(&format!("{} {} m {} {} l S", from.0, 842.0 - from.1, to.0, 842.0 - to.1))
    }
}

/// A file of pages with these streams, each with the further keys of its dictionary.
fn file_of_streams(streams: &[(&str, &[u8])], more_objects: &str) -> Vec<u8> {
    let kids: String = (0..streams.len()).map(|page| format!("{} 0 R ", 10 + 2 * page)).collect();
    let resources = "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> /XObject << /X 3 0 R >>";
    let mut file = format!(
        "%PDF-1.7\n1 0 obj << /Type /Catalog /Pages 2 0 R >> endobj\n\
         2 0 obj << /Type /Pages /Kids [{kids}] /Count {} /MediaBox [0 0 595 842] /Resources << {resources} >> >> endobj\n{more_objects}\n",
        streams.len()
    )
    .into_bytes();
    for (page, (keys, stream)) in streams.iter().enumerate() {
        let (own, contents) = (10 + 2 * page, 11 + 2 * page);
        file.extend(format!("{own} 0 obj << /Type /Page /Parent 2 0 R /Contents {contents} 0 R >> endobj\n").bytes());
        file.extend(format!("{contents} 0 obj << /Length {} {keys} >>\nstream\n", stream.len()).bytes());
        file.extend([stream, &b"\nendstream endobj\n"[..]].concat());
    }
    file.extend(b"trailer << /Root 1 0 R >>\n%%EOF\n");
    file
}

fn file(pages: &[Sheet]) -> Vec<u8> {
    file_of_streams(&pages.iter().map(|page| ("", page.0.as_bytes())).collect::<Vec<_>>(), "")
}

fn found_in(file: Vec<u8>) -> valvefit_pages::FoundTables {
    let pdf = valvefit_pages::Pdf::open(file).unwrap();
    valvefit_pages::find_tables(&pdf, &Vec::from_iter(1..=pdf.page_count()), false)
}
