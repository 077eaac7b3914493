//! CSV as Excel opens it with a double click.

use std::io::{Result, Write};

use valvefit_base::keywords;

keywords! {
    /// A way of writing CSV.
    CsvStyle {
        /// UTF-8 with commas and decimal points, for programs.
        Plain = "plain",
        /// The same after a byte order mark, without which Excel takes the system's old code page.
        Excel = "excel",
        /// That with semicolons and decimal commas, as Excel has them in most of Europe and South America.
        ExcelSemicolon = "excel-semicolon",
    }
}

impl CsvStyle {
    /// Runs `write`, which writes plain CSV, so that `out` gets it in this style.
    pub fn write(self, out: &mut dyn Write, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        if self != Self::Plain {
            out.write_all("\u{feff}".as_bytes())?;
        }
        match self {
            Self::Plain | Self::Excel => write(out),
            Self::ExcelSemicolon => write(&mut Semicolons { out, field: Vec::new(), is_quoted: false }),
        }
    }
}

/// Rewrites plain CSV field by field. Plain CSV quotes every text with a semicolon, and ends every row.
struct Semicolons<'a> {
    out: &'a mut dyn Write,
    field: Vec<u8>,
    is_quoted: bool,
}

impl Semicolons<'_> {
    fn end_field(&mut self, end: u8) -> Result<()> {
        if str::from_utf8(&self.field).is_ok_and(|text| text.parse::<f64>().is_ok()) {
            self.field.iter_mut().filter(|byte| **byte == b'.').for_each(|point| *point = b',');
        }
        self.field.push(end);
        self.out.write_all(&self.field).map(|()| self.field.clear())
    }
}

impl Write for Semicolons<'_> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        for &byte in bytes {
            self.is_quoted ^= byte == b'"';
            match byte {
                b',' if !self.is_quoted => self.end_field(b';')?,
                b'\n' if !self.is_quoted => self.end_field(b'\n')?,
                _ => self.field.push(byte),
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<()> {
        self.out.flush()
    }
}
