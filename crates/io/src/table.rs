//! A table on a sheet: its columns, and the reading of its cells.

use std::path::Path;

use crate::finder::find_tables;
use crate::label::{Label, Role};
use crate::number::{doubtful, is_gap, is_numeric, not_a_number};
use crate::sheet::{GRID_SEPARATOR, Row, Sheet, Span};
use crate::{Decimal, Error, Input, Problem};

#[derive(Debug, Clone, Default)]
pub(crate) struct Column {
    /// The header's cells from the bottom up, without the empty ones.
    pub labels: Vec<Label>,
    pub role: Option<(Role, u8)>,
    /// How many of the sampled cells hold a number, and how many hold text.
    pub numbers: usize,
    pub texts: usize,
}

impl Column {
    /// The label that names the column. A row of units below it does not.
    pub fn label(&self) -> Option<&Label> {
        let is_unit = |label: &&Label| {
            let follows_numbers =
                || !is_numeric(&label.text) && is_numeric(&format!("1 {}", label.text)) && label.role().is_none();
            label.text.starts_with(['(', '[']) || is_gap(&label.text) || follows_numbers()
        };
        self.labels.iter().find(|label| !is_unit(label)).or(self.labels.first())
    }

    pub fn title(&self) -> &str {
        self.label().map_or("", |label| &label.text)
    }

    pub fn is(&self, role: Role) -> bool {
        self.role.is_some_and(|own| own.0 == role)
    }

    pub fn is_numeric(&self) -> bool {
        self.numbers > self.texts
    }

    /// The first answer that its labels give, from the bottom up.
    pub fn find<T>(&self, ask: impl Fn(&Label) -> Option<T>) -> Option<T> {
        self.labels.iter().find_map(ask)
    }
}

pub(crate) struct Table<'a> {
    pub sheet: &'a Sheet,
    /// The lines above the header, nearest last.
    pub titles: Vec<Label>,
    /// The lines below the last row of numbers.
    pub footnotes: Vec<Label>,
    /// The header rows, from the top.
    pub header: Vec<Row<'a>>,
    pub columns: Vec<Column>,
    /// The first rows that hold numbers.
    pub sample: Vec<Row<'a>>,
    pub body: Span,
}

/// Whether a row's first cell marks it as a comment or a sum, whatever numbers it holds.
pub(crate) fn is_set_aside(first: &str) -> bool {
    first.starts_with("# ")
        || ["total", "sum", "summe", "mean", "average", "合计"].iter().any(|word| word.eq_ignore_ascii_case(first))
}

/// A spreadsheet's name for a column: A, B, …, AA.
fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.to_string() } else { format!("{}{last}", letters(index / 26 - 1)) }
}

/// The name of a valve that its table does not name: the title, if the sheet has several tables;
/// else the sheet's name, if the file has several sheets; else the file's.
pub(crate) fn fallback_name(table: &Table, tables: usize, input: &Input) -> String {
    let title = table.titles.last().filter(|_| tables > 1).map(|title| title.text.clone());
    let sheet = || table.sheet.name.clone().filter(|_| *table.sheet.source != *input.name());
    title
        .or_else(sheet)
        .unwrap_or_else(|| Path::new(input.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned())
}

impl Table<'_> {
    /// A column for messages, such as `D "kv"`.
    pub fn describe(&self, index: usize) -> String {
        match self.columns.get(index).map_or("", Column::title) {
            "" => letters(index),
            title => format!("{} \"{title}\"", letters(index)),
        }
    }

    pub fn list_columns(&self) -> String {
        let used = (0..self.columns.len()).filter(|&index| self.columns[index].numbers + self.columns[index].texts > 0);
        used.take(20).map(|index| self.describe(index)).collect::<Vec<_>>().join(", ")
    }

    /// The column that a user names: by header, by header without its unit, by number or by letter.
    pub fn column(&self, name: &str) -> Result<usize, Error> {
        let lower = name.trim().to_lowercase();
        let only = |matches: &dyn Fn(&Label) -> bool| {
            let mut found = (0..self.columns.len()).filter(|&index| self.columns[index].labels.iter().any(matches));
            found.next().filter(|_| found.next().is_none())
        };
        only(&|label| label.text == name)
            .or_else(|| only(&|label| label.text.to_lowercase() == lower))
            .or_else(|| {
                only(&|label| {
                    label.text.to_lowercase().split(['(', '[']).next().is_some_and(|bare| bare.trim() == lower)
                })
            })
            .or_else(|| lower.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.columns.len()))
            .or_else(|| (0..self.columns.len()).find(|&index| letters(index) == name))
            .ok_or_else(|| {
                Error::unclear(format!(
                    "no single column is called \"{name}\"; the columns are {}",
                    self.list_columns()
                ))
            })
    }

    pub fn at(&self, error: Error, row: usize, column: usize) -> Error {
        error.in_file(&self.sheet.source).at_row(row).in_column(self.describe(column))
    }

    /// Refuses a delimited row whose numbers run past the header, as an unquoted `1,47` makes them.
    pub fn check_width(&self, row: &Row) -> Result<(), Error> {
        let beyond = row
            .cells
            .get(self.columns.len())
            .filter(|_| self.sheet.delimiter != GRID_SEPARATOR || self.sheet.name.is_none());
        match beyond.filter(|cell| is_numeric(&cell.text)) {
            Some(_) => Err(self.at(
                Error::data("the row has more cells than the header; is a delimiter inside a number or a name?"),
                row.number,
                self.columns.len(),
            )),
            None => Ok(()),
        }
    }

    /// Whether a row of the body is a remark or a repeated header: it has no number where numbers belong.
    pub fn is_aside(&self, row: &Row, numeric: impl IntoIterator<Item = usize>) -> bool {
        const OPENERS: [&str; 9] = ["#", "*", "//", "note", "source:", "hinweis", "quelle", "注", "备注"];
        let first =
            row.cells.iter().find(|cell| !cell.text.is_empty()).map_or(String::new(), |cell| cell.text.to_lowercase());
        let (count, numbers) = numeric
            .into_iter()
            .fold((0, 0), |(count, numbers), column| (count + 1, numbers + usize::from(is_numeric(row.text(column)))));
        let remark = OPENERS.iter().any(|opener| first.starts_with(opener));
        numbers == 0 || (remark && numbers < count) || is_set_aside(&first) || self.is_header(row)
    }

    pub fn is_header(&self, row: &Row) -> bool {
        self.header.iter().any(|header| header.cells == row.cells)
    }

    /// The number in a cell and the unit after it; `None` for a gap.
    pub fn quantity(&self, row: &Row, column: usize) -> Result<Option<(f64, String)>, Error> {
        let cell = row.cell(column);
        match self.sheet.number(cell) {
            Some(number) if number.doubt.is_some_and(|mark| !self.presumes(mark)) => Err(doubtful(&cell.text)),
            Some(number) => Ok(Some((number.value, number.unit.into_owned()))),
            None if is_gap(&cell.text) => Ok(None),
            None => Err(not_a_number(&cell.text)),
        }
        .map_err(|error| self.at(error, row.number, column))
    }

    /// Whether a doubtful mark is taken as decimal when nothing else speaks. Semicolons go with
    /// decimal commas, so beside them even a point is doubtful.
    pub fn presumes(&self, mark: Decimal) -> bool {
        (mark == Decimal::Comma) == (self.sheet.delimiter == b';')
    }
}

/// The first table of an input's sheets on which `read` succeeds, for inputs that hold one list.
pub(crate) fn read_first<T>(
    sheets: &[Sheet],
    notes: &mut Vec<String>,
    read: impl Fn(&Table, &mut Vec<String>) -> Result<T, Error>,
) -> Result<T, Error> {
    let tables: Vec<Table> =
        sheets.iter().map(find_tables).collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    let mut first_error = None;
    for table in &tables {
        match read(table, notes) {
            Ok(result) => {
                if tables.len() > 1 {
                    notes.push(format!(
                        "{}: of {} tables, only that from row {} is read",
                        table.sheet.source,
                        tables.len(),
                        table.body.first_row
                    ));
                }
                return Ok(result);
            }
            Err(error) => first_error = first_error.or(Some(error.in_file(&table.sheet.source))),
        }
    }
    Err(first_error.unwrap_or_else(|| no_table().in_file(sheets.first().map_or("", |sheet| &sheet.source))))
}

pub(crate) fn no_table() -> Error {
    Error::new(Problem::Format, "no table of numbers was found")
}

/// One note for all the rows of a table that were passed over.
pub(crate) fn aside_note(table: &Table, asides: &[(usize, String)]) -> Option<String> {
    let (row, text) = asides.first()?;
    let text: String = text.chars().take(60).collect();
    let more = if asides.len() > 1 { format!(", and so are {} more", asides.len() - 1) } else { String::new() };
    Some(format!("{}: row {row} (\"{text}\") is not data and is passed over{more}", table.sheet.source))
}
