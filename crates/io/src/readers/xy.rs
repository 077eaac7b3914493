//! Plain columns of x and y.

use valvefit_base::{Value, say};
use valvefit_characterization::Warning;

use super::list::{read_first, with_notes};
use crate::format::Row;

use crate::table::{Findings, Ledger, Purpose, Table};
use crate::vocabulary::number::{is_numeric, not_a_number};
use crate::{Error, Input, ReadOptions};

/// Which columns to read, each by header, number or letter.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct XyColumns {
    /// May be left out if a column is called `x`, or if there are only two columns of numbers.
    pub x: Option<String>,
    /// Likewise.
    pub y: Option<String>,
    /// Rows with the same text here form a group.
    pub by: Option<String>,
    /// The standard deviation of each y.
    pub sigma: Option<String>,
}

/// The points of one group.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct XyGroup {
    /// The text of the `by` column, or the header of y.
    pub name: String,
    /// The row of each point.
    pub rows: Vec<usize>,
    /// In row order.
    pub x: Vec<f64>,
    /// In row order.
    pub y: Vec<f64>,
    /// 1/σ², if there is a `sigma` column.
    pub weights: Option<Vec<f64>>,
    /// The rows that were left out for a gap.
    pub warnings: Vec<Warning>,
    /// The first cell that cannot be used. The group is then incomplete.
    pub error: Option<Error>,
}

/// Reads the groups of an input's table, in order of first appearance. `notes` gets what was passed over.
pub fn read_xy(
    input: &Input,
    columns: &XyColumns,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<XyGroup>, Error> {
    with_notes(notes, |findings| read(input, columns, options, findings))
}

pub(super) fn read(
    input: &Input,
    columns: &XyColumns,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Result<Vec<XyGroup>, Error> {
    read_first(input, options, findings, |table| Ok(Columns::new(table, columns)?.read()))
}

struct Columns<'a> {
    table: &'a Table<'a>,
    x: usize,
    y: usize,
    by: Option<usize>,
    sigma: Option<usize>,
}

impl<'a> Columns<'a> {
    fn new(table: &'a Table<'a>, names: &XyColumns) -> Result<Self, Error> {
        let (by, sigma) = (table.stated_column(&names.by)?, table.stated_column(&names.sigma)?);
        let x = table.stated_column(&names.x)?.or(table.column("x").ok());
        let y = table.stated_column(&names.y)?.or(table.column("y").ok());
        let is_free = |&index: &usize| table.columns[index].is_numeric() && ![x, y, by, sigma].contains(&Some(index));
        let mut free: Vec<usize> = (0..table.columns.len()).filter(is_free).collect();
        // A first column with no header numbers the rows, as pandas writes them, unless it is needed.
        let needed = usize::from(x.is_none()) + usize::from(y.is_none());
        if free.len() == needed + 1 && free[0] == 0 && !table.header.is_empty() && table.columns[0].labels.is_empty() {
            free.remove(0);
        }
        match (x, y, &free[..]) {
            (Some(x), Some(y), _) | (None, None, &[x, y]) | (Some(x), None, &[y]) | (None, Some(y), &[x]) => {
                Ok(Self { table, x, y, by, sigma })
            }
            _ => Err(Error::unclear(say::x_and_y_unclear(table.list_columns()))),
        }
    }

    fn ledger(&self) -> Ledger {
        let mut ledger = Ledger::new(self.table);
        let roles = [
            (self.by, "by", Purpose::label("group")),
            (Some(self.x), "x", Purpose::used("x")),
            (Some(self.y), "y", Purpose::used("y")),
            (self.sigma, "sigma", Purpose::used("standard deviation")),
        ];
        for (column, flag, purpose) in
            roles.into_iter().filter_map(|(column, flag, purpose)| Some((column?, flag, purpose)))
        {
            ledger.claim(column, purpose);
            ledger.reading.flags.extend(self.table.flag(flag, column));
        }
        ledger
    }

    fn read(&self) -> (Vec<XyGroup>, Ledger) {
        let (table, mut ledger) = (self.table, self.ledger());
        let header = Some(table.columns[self.y].title()).filter(|title| !title.is_empty()).unwrap_or("y");
        // Each group with its rows that have a gap.
        let (mut groups, mut places) = (Vec::<(XyGroup, Vec<usize>)>::new(), foldhash::HashMap::default());
        let (mut rows, mut row, mut current) = (table.sheet.rows(&table.body), Row::default(), None::<usize>);
        while rows.advance(&mut row) {
            let is_plain = || is_numeric(row.text(self.x)) && is_numeric(row.text(self.y));
            if !table.admits(&row, &mut ledger.exceptions, || is_plain() || !table.is_aside(&row, [self.x, self.y])) {
                continue;
            }
            let name = self.by.map_or(header, |by| row.text(by));
            let place = current.filter(|&place| name.is_empty() || groups[place].0.name == name);
            let place = place.unwrap_or_else(|| *places.entry(name.to_owned()).or_insert(groups.len()));
            if place == groups.len() {
                let weights = self.sigma.map(|_| Vec::new());
                groups.push((XyGroup { name: name.to_owned(), weights, ..XyGroup::default() }, Vec::new()));
            }
            current = Some(place);
            let ((group, gaps), this_row) = (&mut groups[place], row.number..=row.number);
            match self.add_point(&row, group) {
                Ok(true) => {}
                Ok(false) => {
                    gaps.push(row.number);
                    ledger.exceptions.record(this_row, None, Purpose::PassedOver(say::is_incomplete()));
                }
                Err(error) => ledger.exceptions.record_failure(this_row, None, group.error.get_or_insert(error)),
            }
        }
        let finish = |(mut group, gaps): (XyGroup, Vec<usize>)| {
            let warning = || say::rows_incomplete(Value::list(gaps.iter().copied(), gaps.len()));
            group.warnings.extend((!gaps.is_empty()).then(warning));
            group
        };
        (groups.into_iter().map(finish).collect(), ledger)
    }

    /// False if the row has a gap.
    fn add_point(&self, row: &Row, group: &mut XyGroup) -> Result<bool, Error> {
        let table = self.table;
        table.check_width(row)?;
        let mut numbers = [0.0; 3];
        for (number, column) in numbers.iter_mut().zip([self.x, self.y].into_iter().chain(self.sigma)) {
            match table.quantity(row, column)? {
                Some((value, unit)) if unit.is_empty() || is_numeric(row.text(column)) => *number = value,
                Some(_) => return Err(table.at(not_a_number(row.text(column)), row.number, column)),
                None => return Ok(false),
            }
        }
        if let Some((weights, column)) = group.weights.as_mut().zip(self.sigma) {
            if numbers[2] <= 0.0 {
                return Err(table.at(Error::data(say::deviation_not_positive()), row.number, column));
            }
            weights.push(1.0 / (numbers[2] * numbers[2]));
        }
        group.rows.push(row.number);
        group.x.push(numbers[0]);
        group.y.push(numbers[1]);
        Ok(true)
    }
}
