//! A list of tags for printing on A4 landscape: few columns, rounded figures, and a header on every page.

mod commissioning;
mod presetting;
mod worksheet;

use serde::Serialize;
use valvefit_base::{Code, Diagnostic, Identity, Measure, Short, Units, Voice};

use crate::Tag;

/// A figure on a list has this many significant digits.
const DIGITS: i32 = 3;
/// A list has room for this many of the user's own columns.
const MOST_PARTICULARS: usize = 2;

#[derive(Debug, Clone, Default, Serialize)]
struct Cell {
    text: String,
    /// What `text` is rounded from.
    number: Option<f64>,
    unit: String,
}

impl Cell {
    fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    fn figure(number: f64, decimals: usize, unit: &str) -> Self {
        // A half is rounded away from zero, as a spreadsheet shows it.
        let power = 10_f64.powi(decimals as i32);
        let text = format!("{:.decimals$}", Short(number * power).rounded(12).round() / power);
        let text = if text.parse() == Ok(0.0) { text.replace('-', "") } else { text };
        Self { text, number: Some(number), unit: unit.to_owned() }
    }

    fn quantity(units: &Units, measure: Measure, value: f64) -> Self {
        let number = units.express(measure, value);
        // The allowance keeps 9.9999999 from getting a digit more than 10.
        let leading = if number == 0.0 { 0 } else { (number.abs().log10() + 1e-9).floor() as i32 };
        Self::figure(number, (DIGITS - 1 - leading).max(0) as usize, units.symbol(measure))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Words,
    Figures,
    /// Sentences, which take the width that is left.
    Remarks,
    /// It is left empty, to be filled in on site.
    Blank,
    /// It is only in a workbook, beside the printed page, so that the list can be read again.
    Unprinted,
}

#[derive(Debug, Clone, Serialize)]
struct Column {
    title: String,
    kind: Kind,
    /// One for each row.
    cells: Vec<Cell>,
}

/// A row's tag, and its result or the reason that it has none.
type Entry<'a, T> = (Tag<'a>, Result<&'a T, Diagnostic>);

/// Gathers the columns of a list. One that no row fills is left out.
struct Columns<'a, T> {
    entries: &'a [Entry<'a, T>],
    columns: Vec<Column>,
    /// What all rows have in common, such as `Maker: North`.
    shared: Vec<String>,
}

impl<'a, T> Columns<'a, T> {
    /// With the tags, and the first of the user's columns that hold words.
    fn new(entries: &'a [Entry<'a, T>]) -> Self {
        let mut all = Self { entries, columns: Vec::new(), shared: Vec::new() };
        all.push("Tag", Kind::Words, entries.iter().map(|(tag, _)| Cell::text(tag.name)).collect());
        let mut headers: Vec<&String> = Vec::new();
        for (header, text) in entries.iter().flat_map(|(tag, _)| tag.particulars) {
            if headers.len() < MOST_PARTICULARS && text.contains(char::is_alphabetic) && !headers.contains(&header) {
                headers.push(header);
            }
        }
        for header in headers {
            let cell =
                |tag: &Tag| tag.particulars.iter().find(|(known, _)| known == header).map(|(_, text)| Cell::text(text));
            all.push(header, Kind::Words, entries.iter().map(|(tag, _)| cell(tag).unwrap_or_default()).collect());
        }
        all
    }

    /// A unit that all the figures share goes into the title.
    fn push(&mut self, title: &str, kind: Kind, mut cells: Vec<Cell>) {
        let mut units: Vec<String> =
            cells.iter().filter(|cell| cell.number.is_some()).map(|cell| cell.unit.clone()).collect();
        units.dedup();
        if units.len() > 1 {
            cells.iter_mut().for_each(|cell| *cell = Cell::text(format!("{} {}", cell.text, cell.unit).trim()));
        }
        let title = match &units[..] {
            [unit] if !unit.is_empty() => format!("{title} ({unit})"),
            _ => title.to_owned(),
        };
        if matches!(kind, Kind::Blank | Kind::Remarks) || cells.iter().any(|cell| !cell.text.is_empty()) {
            self.columns.push(Column { title, kind, cells });
        }
    }

    fn add(&mut self, title: &str, kind: Kind, cell: impl Fn(&Units, &T) -> Option<Cell>) {
        let of_entry = |(tag, outcome): &Entry<T>| {
            outcome.as_ref().ok().and_then(|result| cell(tag.units, result)).unwrap_or_default()
        };
        self.push(title, kind, self.entries.iter().map(of_entry).collect());
    }

    fn results(&self) -> impl Iterator<Item = &'a T> + use<'a, T> {
        self.entries.iter().filter_map(|(_, outcome)| outcome.as_ref().ok().copied())
    }

    /// The size is left out if every name has it.
    fn add_valve(&mut self, identity: fn(&T) -> &Identity) {
        for (title, part) in [("Maker", Identity::maker as fn(&Identity) -> Option<&str>), ("Series", Identity::series)]
        {
            let kind = if self.share(title, |result| part(identity(result))) { Kind::Unprinted } else { Kind::Words };
            self.add(title, kind, |_, result| part(identity(result)).map(Cell::text));
        }
        self.add("Valve", Kind::Words, |_, result| Some(Cell::text(identity(result).name())));
        let is_in_its_name =
            |valve: &Identity| Identity::new(valve.name()).with_size(valve.size()).to_string() == valve.name();
        if !self.results().map(identity).all(is_in_its_name) {
            self.add("Size", Kind::Words, |_, result| Some(Cell::text(identity(result).size()?.to_string())));
        }
    }

    /// Puts a text above the table if all rows have the same, and tells whether they do.
    fn share(&mut self, title: &str, text: impl Fn(&'a T) -> Option<&'a str>) -> bool {
        let first =
            self.results().find_map(&text).filter(|&first| self.results().all(|result| text(result) == Some(first)));
        self.shared.extend(first.map(|first| format!("{title}: {first}")));
        first.is_some()
    }

    fn add_fluid(&mut self, fluid: fn(&T) -> &str) {
        if !self.share("Fluid", |result| Some(fluid(result))) {
            self.add("Fluid", Kind::Words, |_, result| Some(Cell::text(fluid(result))));
        }
    }

    /// The list of these columns. A row with no result is marked too, and `legend` says what a mark means.
    fn into_list(
        mut self,
        title: &'static str,
        is_marked: impl Fn(&T) -> bool,
        legend: String,
        notes: Vec<String>,
    ) -> PrintedList {
        let marks: Vec<bool> =
            self.entries.iter().map(|(_, outcome)| outcome.as_ref().map_or(true, |result| is_marked(result))).collect();
        self.columns.sort_by_key(|column| column.kind == Kind::Unprinted);
        PrintedList {
            title,
            preface: self.shared.join("  ·  "),
            columns: self.columns,
            notes: marks.contains(&true).then_some(legend).into_iter().chain(notes).collect(),
            marks,
            signatures: ["Prepared by, date", "Checked by, date"],
        }
    }

    /// A row that has no result gets the reason.
    fn add_remarks(&mut self, remarks: impl Fn(&T, &Voice) -> Vec<String>) {
        let cell = |(tag, outcome): &Entry<T>| {
            let voice = Voice::reader().terse().with_units(tag.units);
            Cell::text(match outcome {
                Ok(result) => remarks(result, &voice).join("; "),
                Err(fault) => {
                    let mut place = fault.place().clone();
                    (place.source, place.valve, place.tag) = (None, None, None);
                    format!("No result: {}", voice.line(&fault.clone().placed(|_| place)))
                }
            })
        };
        self.push("Remarks", Kind::Remarks, self.entries.iter().map(cell).collect());
    }
}

/// A presetting list or a commissioning record. [`Document`](crate::Document) writes it as a page or a workbook.
#[derive(Debug, Clone, Serialize)]
pub struct PrintedList {
    title: &'static str,
    /// What holds for all rows, above the table.
    preface: String,
    columns: Vec<Column>,
    /// For each row, whether it needs attention.
    marks: Vec<bool>,
    /// Under the table.
    notes: Vec<String>,
    signatures: [&'static str; 2],
}

/// Each of some warnings once, as a sentence, with the tags that it is about unless that is all of them.
fn footnotes<'a>(count: usize, warnings: impl Iterator<Item = (Tag<'a>, &'a Diagnostic)>) -> Vec<String> {
    /// A note names this many tags, and a list has this many notes. The table of all columns has the rest.
    const MOST_TAGS: usize = 12;
    const MOST_NOTES: usize = 12;
    const VISCOUS: &str = "the figures are corrected for viscous flow, by IEC 60534-2-1";
    let (mut notes, mut has_more): (Vec<(String, Vec<&str>)>, _) = (Vec::new(), false);
    // A typical factor and the basis of the noise differ from tag to tag, and are left to the data sheets.
    for (tag, warning) in
        warnings.filter(|(_, warning)| !warning.is(Code::NoiseBasis) && !warning.is(Code::AssumedFactor))
    {
        let is_a_correction = warning.is(Code::Viscous) && warning.values().next().is_some();
        let text =
            if is_a_correction { VISCOUS.to_owned() } else { Voice::reader().with_units(tag.units).message(warning) };
        match notes.iter().position(|(known, _)| *known == text) {
            Some(position) if notes[position].1.last().is_some_and(|last| std::ptr::eq(*last, tag.name)) => {}
            Some(position) => notes[position].1.push(tag.name),
            None if notes.len() < MOST_NOTES => notes.push((text, vec![tag.name])),
            None => has_more = true,
        }
    }
    let note = |(text, tags): (String, Vec<&str>)| match tags.len() {
        all if all == count => format!("All tags: {text}."),
        some if some > MOST_TAGS => format!("{} and {} more: {text}.", tags[..MOST_TAGS].join(", "), some - MOST_TAGS),
        _ => format!("{}: {text}.", tags.join(", ")),
    };
    notes
        .into_iter()
        .map(note)
        .chain(has_more.then(|| "There are more notes in the full table of results.".to_owned()))
        .collect()
}
