//! Plain columns of x and y.

use valvefit_characterization::Warning;

use crate::format::open_sheets;
use crate::number::{is_numeric, not_a_number};
use crate::sheet::Row;
use crate::table::{Table, aside_note, read_first};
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
    read_first(&open_sheets(input, options, notes)?, notes, |table, notes| read_groups(table, columns, notes))
}

fn read_groups(table: &Table, names: &XyColumns, notes: &mut Vec<String>) -> Result<Vec<XyGroup>, Error> {
    let named = |name: &Option<String>| name.as_deref().map(|name| table.column(name)).transpose();
    let (by, sigma) = (named(&names.by)?, named(&names.sigma)?);
    let (x, y) = (named(&names.x)?.or(table.column("x").ok()), named(&names.y)?.or(table.column("y").ok()));
    let free: Vec<usize> = (0..table.columns.len())
        .filter(|&index| table.columns[index].is_numeric() && ![x, y, by, sigma].contains(&Some(index)))
        .collect();
    let (x, y) = match (x, y, &free[..]) {
        (Some(x), Some(y), _) | (None, None, &[x, y]) | (Some(x), None, &[y]) | (None, Some(y), &[x]) => (x, y),
        _ => return Err(Error::unclear(format!("give --x and --y; the columns are {}", table.list_columns()))),
    };
    let header = Some(table.columns[y].title()).filter(|title| !title.is_empty()).unwrap_or("y");
    let (mut groups, mut places, mut asides) = (Vec::<XyGroup>::new(), foldhash::HashMap::default(), Vec::new());
    let (mut rows, mut row, mut current) = (table.sheet.rows(&table.body), Row::default(), None::<usize>);
    while rows.advance(&mut row) {
        if !(is_numeric(row.text(x)) && is_numeric(row.text(y))) && table.is_aside(&row, [x, y]) {
            asides.extend((!row.cells.is_empty() && !table.is_header(&row)).then(|| (row.number, row.line())));
            continue;
        }
        let name = by.map_or(header, |by| row.text(by));
        let place = current.filter(|&place| name.is_empty() || groups[place].name == name);
        let place = place.unwrap_or_else(|| *places.entry(name.to_owned()).or_insert(groups.len()));
        if place == groups.len() {
            groups.push(XyGroup { name: name.to_owned(), weights: sigma.map(|_| Vec::new()), ..XyGroup::default() });
        }
        current = Some(place);
        if let Err(error) = add_point(table, &row, [x, y], sigma, &mut groups[place]) {
            groups[place].error.get_or_insert(error);
        }
    }
    notes.extend(aside_note(table, &asides));
    Ok(groups)
}

fn add_point(
    table: &Table,
    row: &Row,
    [x, y]: [usize; 2],
    sigma: Option<usize>,
    group: &mut XyGroup,
) -> Result<(), Error> {
    table.check_width(row)?;
    let mut numbers = [0.0; 3];
    for (number, column) in numbers.iter_mut().zip([x, y].into_iter().chain(sigma)) {
        match table.quantity(row, column)? {
            Some((value, unit)) if unit.is_empty() || is_numeric(row.text(column)) => *number = value,
            Some(_) => return Err(table.at(not_a_number(row.text(column)), row.number, column)),
            None => {
                group.warnings.push(Warning::new(
                    "missing-value",
                    format!("row {} has no value in column {}, and is left out", row.number, table.describe(column)),
                ));
                return Ok(());
            }
        }
    }
    if let Some((weights, column)) = group.weights.as_mut().zip(sigma) {
        if numbers[2] <= 0.0 {
            return Err(table.at(Error::data("a standard deviation must be above zero"), row.number, column));
        }
        weights.push(1.0 / (numbers[2] * numbers[2]));
    }
    group.rows.push(row.number);
    group.x.push(numbers[0]);
    group.y.push(numbers[1]);
    Ok(())
}
