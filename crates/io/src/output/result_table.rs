use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

use unicode_width::UnicodeWidthStr;
use valvefit_base::{Column, UnknownColumn, Voice, say};
use valvefit_characterization::{Exact, Short, Warning, keywords};

use super::parquet::Kind;
use super::{CsvStyle, extension, spreadsheet, write_in_order};
use crate::{Error, write_atomically};

keywords! {
    /// A file format for a table of results.
    TableFormat {
        /// UTF-8, comma-separated.
        Csv = "csv",
        /// Apache Parquet.
        Parquet = "parquet",
        /// An Excel workbook.
        Xlsx = "xlsx",
    }
}

impl TableFormat {
    /// The format that a file's extension asks for.
    pub fn of(path: &Path) -> Result<Self, Error> {
        extension(path).parse().map_err(|_| Error::unclear(say::not_a_table_ending()).in_file(&path.to_string_lossy()))
    }
}

/// A cell of a result.
#[derive(Debug, Clone, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Value<'a> {
    /// No value.
    Empty,
    /// Text, which no spreadsheet is to evaluate.
    Text(Cow<'a, str>),
    /// An expression in x. It is text too, but has to stay a valid expression.
    Formula(&'a str),
    /// A measurement.
    Number(f64),
    /// A count.
    Count(usize),
    /// Yes or no.
    Flag(bool),
}

macro_rules! value_from {
    ($($type:ty => $make:expr,)+) => {
        $(impl<'a> From<$type> for Value<'a> {
            fn from(value: $type) -> Self {
                $make(value)
            }
        })+
    };
}

value_from! {
    &'a str => |text| Value::Text(Cow::Borrowed(text)),
    &'a String => |text| Value::Text(Cow::from(text)),
    String => |text| Value::Text(Cow::Owned(text)),
    f64 => Value::Number,
    usize => Value::Count,
    bool => Value::Flag,
    &'a [Warning] => |warnings| for_a_reader(warnings).into(),
}

fn for_a_reader(warnings: &[Warning]) -> String {
    const USUAL_LENGTH: usize = 96;
    let (mut text, voice) = (String::with_capacity(USUAL_LENGTH * warnings.len()), Voice::reader());
    for (position, warning) in warnings.iter().enumerate() {
        text.push_str(if position == 0 { "" } else { " | " });
        voice.push_message(&mut text, warning);
    }
    text
}

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

impl Value<'_> {
    fn push_csv(&self, line: &mut String) {
        match self {
            Self::Empty => {}
            Self::Number(number) => Exact(*number).push_to(line),
            Self::Count(count) => Exact(*count as f64).push_to(line),
            Self::Flag(flag) => line.push_str(if *flag { "true" } else { "false" }),
            Self::Formula(formula) if formula.starts_with('-') => {
                line.push('(');
                line.push_str(formula);
                line.push(')');
            }
            Self::Formula(formula) => line.push_str(formula),
            Self::Text(text) => {
                // A spreadsheet would evaluate such text; the apostrophe tells it not to.
                let live = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
                // Without an early exit, this looks at many bytes at once.
                let needs_quotes = text
                    .bytes()
                    .fold(false, |any, byte| any | matches!(byte, b',' | b'"' | b';' | b'\t' | b'\r' | b'\n'));
                line.extend(needs_quotes.then_some('"').into_iter().chain(live.then_some('\'')));
                if needs_quotes && text.contains('"') {
                    line.push_str(&text.replace('"', "\"\""));
                } else {
                    line.push_str(text);
                }
                line.extend(needs_quotes.then_some('"'));
            }
        }
    }

    /// As people are shown it in this column.
    pub fn shown_in(&self, column: &Column) -> String {
        match self {
            Self::Number(number) => column.figure(*number),
            other => column.words(&other.to_string()).to_owned(),
        }
    }

    /// The same value, with any text its own.
    pub fn into_owned(self) -> Value<'static> {
        match self {
            Self::Empty => Value::Empty,
            Self::Text(text) => text.into_owned().into(),
            Self::Formula(formula) => formula.to_owned().into(),
            Self::Number(number) => number.into(),
            Self::Count(count) => count.into(),
            Self::Flag(flag) => flag.into(),
        }
    }
}

/// For people: numbers have four significant digits.
impl std::fmt::Display for Value<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Empty => formatter.write_str("-"),
            Self::Text(text) => formatter.write_str(&text.replace(char::is_control, " ")),
            Self::Formula(formula) => formatter.write_str(formula),
            Self::Number(number) => Short(*number).fmt(formatter),
            Self::Count(count) => count.fmt(formatter),
            Self::Flag(flag) => formatter.write_str(if *flag { "yes" } else { "no" }),
        }
    }
}

fn push_csv_row(text: &mut String, row: &[Value]) {
    for (column, value) in row.iter().enumerate() {
        if column > 0 {
            text.push(',');
        }
        value.push_csv(text);
    }
    text.push('\n');
}

type RowMaker<'a> = dyn Fn(usize) -> Vec<Value<'a>> + Sync + 'a;

/// A table of results whose rows are made on demand.
pub struct ResultTable<'a> {
    columns: Vec<String>,
    descriptions: Vec<Column>,
    /// The type of each column in Parquet. If it is empty, the cells decide.
    pub(super) kinds: Vec<Kind>,
    len: usize,
    row: Box<RowMaker<'a>>,
}

impl<'a> ResultTable<'a> {
    /// A row for each item, under headers that are shown as they are written.
    pub fn new<T: Sync + 'a>(
        columns: &[impl AsRef<str>],
        items: impl IntoIterator<Item = T>,
        row: impl Fn(&T) -> Vec<Value<'a>> + Sync + 'a,
    ) -> Self {
        Self::of(columns.iter().map(|header| Column::headed(header.as_ref())), items, row)
    }

    /// A row for each item, under described columns.
    pub fn of<T: Sync + 'a>(
        columns: impl IntoIterator<Item = Column>,
        items: impl IntoIterator<Item = T>,
        row: impl Fn(&T) -> Vec<Value<'a>> + Sync + 'a,
    ) -> Self {
        let (items, descriptions): (Vec<T>, Vec<Column>) = (items.into_iter().collect(), columns.into_iter().collect());
        let columns = descriptions.iter().map(|column| column.key().to_owned()).collect();
        Self {
            columns,
            descriptions,
            kinds: Vec::new(),
            len: items.len(),
            row: Box::new(move |index| row(&items[index])),
        }
    }

    /// The label, unit and digits of each column.
    pub fn descriptions(&self) -> &[Column] {
        &self.descriptions
    }

    /// Only the columns with these keys, in this order. Unlike [`ResultTable::select`], it refuses a key that it lacks.
    pub fn with_keys(self, keys: &[&str]) -> Result<Self, UnknownColumn> {
        match keys.iter().find(|key| !self.columns.iter().any(|known| known == **key)) {
            Some(key) => Err(UnknownColumn::new(key)),
            None => Ok(self.select(keys)),
        }
    }

    /// Those of these columns that it has, in this order.
    #[must_use]
    pub fn showing(self, columns: &[Column]) -> Self {
        self.select(&columns.iter().map(Column::key).collect::<Vec<_>>())
    }

    /// The headers.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The rows, each with a value for each column.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<Value<'a>>> {
        (0..self.len).map(&self.row)
    }

    /// Only the named columns, in the order named.
    #[must_use]
    pub fn select(self, names: &[&str]) -> Self {
        let chosen: Vec<usize> =
            names.iter().filter_map(|name| self.columns.iter().position(|key| key == name)).collect();
        let columns = chosen.iter().map(|&index| self.columns[index].clone()).collect();
        let descriptions = chosen.iter().map(|&index| self.descriptions[index].clone()).collect();
        let row = move |index| {
            let row = (self.row)(index);
            chosen.iter().map(|&column| row.get(column).cloned().unwrap_or(Value::Empty)).collect()
        };
        Self { columns, descriptions, kinds: Vec::new(), len: self.len, row: Box::new(row) }
    }

    /// Writes aligned columns for people, with four significant digits. Empty columns are left out.
    pub fn write_text(&self, writer: &mut dyn Write) -> std::io::Result<()> {
        const WIDEST: usize = 60;
        let mut widths: Vec<usize> = self.columns.iter().map(|name| name.width()).collect();
        let (mut used, mut numeric) = (vec![false; widths.len()], vec![false; widths.len()]);
        for row in self.rows() {
            for (column, value) in row.iter().enumerate().take(widths.len()) {
                widths[column] = widths[column].max(value.to_string().width().min(WIDEST));
                used[column] |= *value != Value::Empty && *value != Value::from("");
                numeric[column] |= matches!(value, Value::Number(_) | Value::Count(_));
            }
        }
        let header = (self.len > 0).then(|| self.columns.iter().map(|name| name.clone().into()).collect());
        for row in header.into_iter().chain(self.rows()) {
            let mut line = String::new();
            for (column, value) in row.iter().enumerate().take(widths.len()).filter(|(column, _)| used[*column]) {
                let text = value.to_string();
                let padding = " ".repeat(widths[column].saturating_sub(text.width()));
                line.extend(if numeric[column] { [&padding, &text, "  "] } else { [&text, &padding, "  "] });
            }
            writeln!(writer, "{}", line.trim_end())?;
        }
        Ok(())
    }

    /// Writes CSV with numbers in full.
    pub fn write_csv(&self, writer: &mut dyn Write) -> std::io::Result<()> {
        let mut header = String::new();
        push_csv_row(&mut header, &self.columns.iter().map(Value::from).collect::<Vec<_>>());
        writer.write_all(header.as_bytes())?;
        self.write_csv_rows(writer)
    }

    /// The same without the header, to continue a table.
    pub fn write_csv_rows(&self, writer: &mut dyn Write) -> std::io::Result<()> {
        write_in_order(writer, self.len, |indices| Ok(self.csv_rows(indices)))
    }

    pub(super) fn csv_rows(&self, indices: Range<usize>) -> Vec<u8> {
        const LONG_ROW: usize = 600;
        let mut text = String::with_capacity(LONG_ROW * indices.len());
        indices.for_each(|index| push_csv_row(&mut text, &(self.row)(index)));
        text.into_bytes()
    }

    /// Saves the table, atomically.
    pub fn save(&self, path: &Path, format: TableFormat) -> Result<(), Error> {
        self.save_styled(path, format, CsvStyle::Plain)
    }

    /// The same, with this style if the format is CSV.
    pub fn save_styled(&self, path: &Path, format: TableFormat, style: CsvStyle) -> Result<(), Error> {
        write_atomically(path, |writer| self.write(writer, format, style))
    }

    /// Writes what [`ResultTable::save_styled`] saves.
    pub fn write(&self, writer: &mut dyn Write, format: TableFormat, style: CsvStyle) -> std::io::Result<()> {
        match format {
            TableFormat::Csv => style.write(writer, |out| self.write_csv(out)),
            TableFormat::Parquet => super::parquet::write(self, writer),
            TableFormat::Xlsx => writer.write_all(&spreadsheet::xlsx(self).map_err(std::io::Error::other)?),
        }
    }
}
