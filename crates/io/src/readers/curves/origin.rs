//! What the text around a table says of all its valves.

use valvefit_base::NominalSize;

use crate::Input;
use crate::table::Table;
use crate::vocabulary::{Heading, Label, Word, says};

/// The search for a maker goes back over this many tables, so that a sheet of thousands stays quick.
const MOST_TABLES_UNDER_A_MAKER: usize = 200;

pub(in crate::readers) struct Origin {
    /// It names a valve that nothing in the table names.
    pub fallback_name: String,
    pub heading: Heading,
    /// The one size that a title or the sheet's name gives.
    pub size: Option<NominalSize>,
}

/// A table's titles, and the upper rows of its header, where `Maker | Acme` ends up if no blank row follows it.
fn lines_above(table: &Table) -> Vec<String> {
    let upper = table.header.iter().rev().skip(1).rev().map(|row| row.line());
    table.titles.iter().map(|title| title.text.clone()).chain(upper).collect()
}

fn size_in(title: &str) -> Option<NominalSize> {
    let found = NominalSize::find_in(title).ok()?.filter(|found| !found.is_a_length)?;
    let label = Label::new(title);
    let is_of_a_part = label.has(Word::Pipe | Word::Part | Word::Stroke | Word::Upstream);
    (!is_of_a_part || title[found.span].starts_with(['D', 'N']) && !label.has(Word::Pipe)).then_some(found.size)
}

impl Origin {
    /// `tables` are all those of its sheet.
    pub fn of(table: &Table, tables: &[Table], input: &Input) -> Self {
        let mut titles: Vec<&str> = table.titles.iter().map(|title| title.text.as_str()).collect();
        // Above the first of several tables stands the title of the whole sheet, and then its own.
        if tables.len() > 1 || table.sheet.printed.is_some() {
            titles.reverse();
        }
        // A document may have the caption under the table.
        let captions = table.footnotes.iter().filter(|note| {
            table.sheet.printed.is_some() && note.words().first().is_some_and(|word| says(word, Word::Caption))
        });
        titles.splice(..0, captions.map(|note| note.text.as_str()));
        titles.extend(table.sheet.given_name());
        let above = lines_above(table);
        let mut heading = Heading::of(&above.iter().map(String::as_str).collect::<Vec<_>>(), titles.iter().copied());
        // A maker holds for the tables under it, up to the next maker.
        let earlier = &tables[..tables.partition_point(|other| other.first_row < table.first_row)];
        let maker_over = |table: &Table| lines_above(table).iter().find_map(|line| Heading::maker_in(line));
        heading.maker =
            heading.maker.or_else(|| earlier.iter().rev().take(MOST_TABLES_UNDER_A_MAKER).find_map(maker_over));
        let size = titles.into_iter().find_map(size_in);
        // A document's caption is often a whole sentence, of which only the series and the size name the valve.
        let series = heading.stated_series.clone().or(heading.subject.clone());
        let parts: Vec<String> = series.into_iter().chain(size.map(|size| size.to_string())).collect();
        let is_named_in_a_document = table.sheet.printed.is_some() && !parts.is_empty();
        let fallback_name =
            if is_named_in_a_document { parts.join(" ") } else { table.fallback_name(tables.len(), input) };
        Self { fallback_name, heading, size }
    }
}
