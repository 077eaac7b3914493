//! From a sheet to its tables: their headers, their bodies, and the account of every cell.

mod account;
mod body;
mod column;
mod finder;
mod header;
mod ledger;
mod line;
mod purpose;

use std::path::Path;

use valvefit_base::{Value, say};

pub(crate) use account::Findings;
pub use account::{Account, CellRange, PrintedCell, ShownCell, ShownPart};
pub(crate) use body::{is_remark, is_set_aside};
pub(crate) use column::Column;
pub(crate) use finder::{find_tables, presume_one_table, table_to_the_end};
pub(crate) use ledger::{Exceptions, Ledger};
use line::{Kind, SAMPLE_ROWS};
pub(crate) use purpose::Purpose;
pub use purpose::{CellUse, TableReading};

use crate::format::{Row, Sheet, Span};
use crate::notes::letters;
use crate::vocabulary::number::{excerpt, parse};
use crate::vocabulary::{Label, Word};
use crate::{Error, Input, Problem, ReadOptions};

/// A message lists this many columns.
const MOST_LISTED: usize = 20;

#[derive(Clone)]
pub(crate) struct Table<'a> {
    pub sheet: &'a Sheet,
    /// The row of its first title, or of its header.
    pub first_row: usize,
    /// The lines above the header, nearest last.
    pub titles: Vec<Label>,
    /// Those among them that have several numbers.
    numbers_above: Vec<Row<'a>>,
    /// The lines below the last row of numbers.
    pub footnotes: Vec<Label>,
    /// The header rows, from the top.
    pub header: Vec<Row<'a>>,
    pub columns: Vec<Column>,
    /// The first rows that hold numbers.
    pub sample: Vec<Row<'a>>,
    pub body: Span,
}

pub(crate) fn no_table() -> Error {
    Error::new(Problem::Format, say::no_table())
}

impl Table<'_> {
    /// With the columns that the user has set aside made empty.
    fn ignoring(mut self, options: &ReadOptions) -> Self {
        let ignored: Vec<usize> = options.ignored_columns.iter().filter_map(|name| self.column(name).ok()).collect();
        for index in ignored {
            self.columns[index] = Column::ignored(self.columns[index].title());
        }
        self
    }

    /// The rival reading of a table that seems to have no header: its first row is one.
    pub fn headed_by_first_row(&self) -> Option<Self> {
        let (first, sample) = self.sample.split_first().filter(|_| self.header.is_empty())?;
        let mut rows = self.sheet.rows(&self.body);
        rows.find(|row| !row.cells.is_empty()).filter(|row| row.number == first.number)?;
        let kinds: Vec<Vec<Kind>> = sample.iter().map(|row| row.cells.iter().map(Kind::of).collect()).collect();
        let header = vec![first.clone()];
        let columns = column::columns(&header, &kinds.iter().map(Vec::as_slice).collect::<Vec<_>>());
        Some(Self { header, columns, sample: sample.to_vec(), body: rows.rest(), ..self.clone() })
    }

    /// As much of the body as it takes to judge a reading by.
    pub fn head_of_body(&self) -> Span {
        let mut rows = self.sheet.rows(&self.body);
        rows.nth(SAMPLE_ROWS);
        Span { bytes: self.body.bytes.start..rows.rest().bytes.start, first_row: self.body.first_row }
    }

    /// The name of a valve that its table does not name: the title, if the sheet has several tables;
    /// else the sheet's name, if the file has several sheets; else the file's, or its folders' in a partitioned data set.
    pub fn fallback_name(&self, tables: usize, input: &Input) -> String {
        let title = self.titles.last().filter(|_| tables > 1).map(|title| title.text.clone());
        let sheet = || self.sheet.given_name().map(str::to_owned).filter(|_| *self.sheet.source != *input.name());
        let file = || Path::new(input.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let partition = || {
            let values: Vec<String> = input.partitions().into_iter().map(|(_, value)| value).collect();
            Some(values.join(" ")).filter(|name| !name.trim().is_empty())
        };
        title.or_else(sheet).or_else(partition).unwrap_or_else(file)
    }

    /// The numbers in a column's first rows.
    pub fn sampled(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.sample.iter().filter_map(move |row| parse(row.text(column))).map(|number| number.value)
    }

    pub fn varies(&self, column: usize) -> bool {
        self.sampled(column).zip(self.sampled(column).skip(1)).any(|(a, b)| a != b)
    }

    /// How many different texts a column's first rows have, the empty one aside.
    pub fn distinct(&self, column: usize) -> usize {
        let texts = self.sample.iter().map(|row| row.text(column)).filter(|text| !text.is_empty());
        texts.collect::<foldhash::HashSet<_>>().len()
    }

    /// Whether it is headed as a log sheet or a schedule is.
    pub fn has_flow_and_drop(&self) -> bool {
        [Word::Flow, Word::Drop].into_iter().all(|word| self.columns.iter().any(|column| column.has(word)))
    }

    /// The row that a message about the table as a whole points to.
    pub fn heading_row(&self) -> usize {
        self.header.last().map_or(self.body.first_row, |row| row.number)
    }

    /// A column for messages, such as `D "kv"`.
    pub fn describe(&self, index: usize) -> String {
        match self.columns.get(index).map_or("", Column::title) {
            "" => letters(index),
            title => format!("{} \"{}\"", letters(index), excerpt(title)),
        }
    }

    pub fn list_columns(&self) -> Value {
        let filled = || (0..self.columns.len()).filter(|&index| self.columns[index].is_filled());
        Value::long_list(filled().take(MOST_LISTED).map(|index| self.describe(index)), filled().count())
    }

    /// The column that a user names: by header, by header without its unit, by number or by letter.
    pub fn column(&self, name: &str) -> Result<usize, Error> {
        let lower = name.trim().to_lowercase();
        let only = |matches: &dyn Fn(&Label) -> bool| {
            let mut found = (0..self.columns.len()).filter(|&index| self.columns[index].labels.iter().any(matches));
            found.next().filter(|_| found.next().is_none())
        };
        let is_bare =
            |label: &Label| label.text.to_lowercase().split(['(', '[']).next().is_some_and(|bare| bare.trim() == lower);
        only(&|label| label.text == name)
            .or_else(|| only(&|label| label.text.to_lowercase() == lower))
            .or_else(|| only(&is_bare))
            .or_else(|| lower.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.columns.len()))
            .or_else(|| (0..self.columns.len()).find(|&index| letters(index) == name))
            .ok_or_else(|| Error::unclear(say::no_such_column(name, self.list_columns())))
    }

    /// The same for a flag that may not be given.
    pub fn stated_column(&self, name: &Option<String>) -> Result<Option<usize>, Error> {
        name.as_deref().map(|name| self.column(name)).transpose()
    }

    /// The flag of an option, with a name for the column that [`Table::column`] takes back to it.
    pub fn flag(&self, option: &str, index: usize) -> [String; 2] {
        let title = Some(self.columns[index].title().to_owned()).filter(|title| !title.starts_with('-'));
        let mut names = title.into_iter().chain([letters(index), (index + 1).to_string()]);
        let name = names.find(|name| self.column(name) == Ok(index));
        [format!("--{option}"), name.unwrap_or_else(|| format!("0{}", index + 1))]
    }

    pub fn at(&self, error: Error, row: usize, column: usize) -> Error {
        error.in_file(&self.sheet.source).at_row(row).in_column(self.describe(column))
    }
}
