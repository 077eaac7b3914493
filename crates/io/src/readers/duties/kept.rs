//! A list as its user wrote it, so that results can be saved beside it.

use valvefit_base::{Column, columns as column};

use super::particulars::Particulars;
use crate::Error;
use crate::format::Row;
use crate::output::{ResultTable, Value};
use crate::readers::list::each_row;
use crate::table::{Exceptions, Table};

/// The columns of a result that a list may have for another purpose.
const OF_THE_VALVE: [Column; 7] =
    [column::MAKER, column::SERIES, column::DN, column::SOURCE, column::VERDICT, column::CV, column::CVS];

/// The rows of a list, each as it was understood and as it was written.
#[derive(Debug)]
pub struct KeptRows<T> {
    /// A bad row fails alone.
    pub rows: Vec<Result<T, Error>>,
    headers: Vec<String>,
    cells: Vec<Vec<Value<'static>>>,
    /// Those of each row that failed; empty for the others.
    particulars: Vec<Vec<(String, String)>>,
}

impl<T> KeptRows<T> {
    /// The `tag` names a row that fails, and stays text.
    pub(super) fn read(
        table: &Table,
        tag: Option<usize>,
        particulars: &Particulars,
        exceptions: &mut Exceptions,
        is_data: impl Fn(&Row) -> bool,
        read: impl Fn(&Row) -> Result<T, Error>,
    ) -> Self {
        let is_shown =
            |&column: &usize| table.header.iter().chain(&table.sample).any(|row| !row.text(column).is_empty());
        let (columns, mut cells): (Vec<usize>, _) = ((0..table.columns.len()).filter(is_shown).collect(), Vec::new());
        let cell = |row: &Row, column: usize| {
            let text = row.text(column);
            let is_a_code = Some(column) == tag
                || (text.starts_with('0') && text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_digit()));
            match table.quantity(row, column) {
                Ok(Some((number, unit))) if unit.is_empty() && !is_a_code => Value::Number(number),
                _ => Some(text.to_owned()).filter(|text| !text.is_empty()).into(),
            }
        };
        let mut of_failures = Vec::new();
        let rows = each_row(table, exceptions, is_data, |row| {
            cells.push(columns.iter().map(|&column| cell(row, column)).collect());
            let read = table.check_width(row).and_then(|()| read(row));
            of_failures.push(if read.is_err() { particulars.read(row) } else { Vec::new() });
            read.map_err(|error| tag.into_iter().fold(error, |error, tag| error.of_valve(row.text(tag))))
        });
        let header = |&column: &usize| {
            let mut parts: Vec<&str> =
                table.header.iter().map(|row| row.text(column)).filter(|text| !text.is_empty()).collect();
            parts.dedup();
            Some(parts.join(" "))
                .filter(|header| !header.is_empty())
                .unwrap_or_else(|| format!("column {}", column + 1))
        };
        Self { rows, headers: columns.iter().map(header).collect(), cells, particulars: of_failures }
    }

    /// The header and the text of the cells that describe the row at this position, if it failed.
    pub fn particulars_of_failure(&self, position: usize) -> &[(String, String)] {
        self.particulars.get(position).map_or(&[], Vec::as_slice)
    }

    /// The user's columns in their order, and then those of `results`, which has a row for each of these rows.
    ///
    /// A result that only repeats the user's column of its name is left out. Any other keeps its name, and the
    /// user's column gets ` (given)`.
    pub fn beside<'a>(&'a self, results: &ResultTable<'a>) -> ResultTable<'a> {
        let is_the_users =
            |column: &Column| self.headers.iter().any(|header| header.eq_ignore_ascii_case(column.key()));
        // The user's `dn` is what was asked for, and the result's is what was chosen.
        let described: Vec<Column> = results
            .descriptions()
            .iter()
            .map(|column| match OF_THE_VALVE.contains(column) && is_the_users(column) {
                true => Column::headed(format!("valve_{}", column.key())),
                false => column.clone(),
            })
            .collect();
        let (keys, added): (Vec<&str>, Vec<Vec<Value>>) =
            (described.iter().map(Column::key).collect(), results.rows().collect());
        let repeats = |index: usize| {
            let given = self.headers.iter().position(|header| *header == keys[index]);
            let is_alike = |given: usize| {
                self.cells
                    .iter()
                    .zip(&added)
                    .all(|(row, more)| more[index] == row[given] || more[index] == Value::Empty)
            };
            given.is_some_and(is_alike)
        };
        let new: Vec<usize> = (0..keys.len()).filter(|&index| !repeats(index)).collect();
        let mut headers: Vec<String> = Vec::new();
        for header in &self.headers {
            let mut header = header.clone();
            while headers.contains(&header) || new.iter().any(|&index| keys[index] == header) {
                header += " (given)";
            }
            headers.push(header);
        }
        let columns = headers.into_iter().map(Column::headed).chain(new.iter().map(|&index| described[index].clone()));
        ResultTable::of(columns.collect::<Vec<_>>(), self.cells.iter().zip(added), move |(given, more)| {
            given.iter().cloned().chain(new.iter().map(|&index| more[index].clone())).collect()
        })
    }
}
