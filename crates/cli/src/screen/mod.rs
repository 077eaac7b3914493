//! Text for people. On a terminal it fits the width; into a pipe or a file, tables are plain and have their keys.

mod layout;

use std::io::{IsTerminal, Result, Write};

use valvefit_jobs::base::{Column, columns as column};
use valvefit_jobs::io::{ResultTable, Value};
use valvefit_jobs::parts::Part;

/// For a terminal that does not tell.
const USUAL_WIDTH: usize = 80;
/// No table can be made to fit less.
const LEAST_WIDTH: usize = 30;

/// The width of a stream, if it is a terminal.
pub fn width(stream: impl IsTerminal) -> Option<usize> {
    let measured = || Some(usize::from(terminal_size::terminal_size()?.0.0));
    let stated = || std::env::var("COLUMNS").ok()?.parse().ok();
    stream.is_terminal().then(|| measured().or_else(stated).unwrap_or(USUAL_WIDTH).max(LEAST_WIDTH))
}

/// Broken at spaces, with these indents for the first line and the others. Users' text must not move the cursor.
pub fn wrapped(text: &str, width: Option<usize>, indents: (&str, &str)) -> String {
    let text = text.replace(char::is_control, " ");
    let Some(width) = width else { return text };
    let options = textwrap::Options::new(width).initial_indent(indents.0).subsequent_indent(indents.1);
    textwrap::fill(&text, options.word_splitter(textwrap::WordSplitter::NoHyphenation))
}

/// Standard output.
pub struct Screen<'a> {
    out: &'a mut dyn Write,
    width: Option<usize>,
}

impl<'a> Screen<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { out, width: width(std::io::stdout()) }
    }

    pub fn is_terminal(&self) -> bool {
        self.width.is_some()
    }

    pub fn line(&mut self, text: &str) -> Result<()> {
        writeln!(self.out, "{}", wrapped(text, self.width, ("", "  ")))
    }

    pub fn table(&mut self, table: &ResultTable) -> Result<()> {
        match self.width {
            Some(width) => layout::write(self.out, table, width),
            None => table.write_text(self.out),
        }
    }

    pub fn parts(&mut self, parts: &[Part]) -> Result<()> {
        parts.iter().try_for_each(|part| match part {
            Part::Line(text) | Part::Equation(text) => self.line(text),
            Part::Table(table) => self.table(table),
            _ => self.line(""),
        })
    }

    /// A table of one row, as a line for each field.
    pub fn record(&mut self, table: &ResultTable) -> Result<()> {
        let fields = table.descriptions().iter().zip(table.rows().flatten()).filter(|field| field.1 != Value::Empty);
        let is_terminal = self.is_terminal();
        let line = |(column, value): &(&Column, Value)| -> Vec<Value<'static>> {
            match is_terminal {
                true => vec![column.heading().into(), value.shown_in(column).into()],
                false => vec![column.key().to_owned().into(), value.clone().into_owned()],
            }
        };
        let lines = ResultTable::of([column::QUANTITY, column::VALUE], fields.map(|field| line(&field)), Vec::clone);
        self.table(&lines)
    }
}
