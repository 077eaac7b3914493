//! Which of a document's tables are of valves. A catalogue has many more of materials, dimensions and ratings.

use valvefit_base::{Diagnostic, say};
use valvefit_characterization::{CoefficientUnit, Curve, OpeningUnit};

use super::evidence::is_monotone;
use super::steps::{Heading, heading};
use super::value_columns::unit_in_cells;
use super::{Refusal, TableCurves};
use crate::format::{Row, Sheet};
use crate::table::Table;
use crate::vocabulary::number::{is_numeric, parse};
use crate::vocabulary::{Label, Word, opening_unit_word};
use crate::{Error, ReadOptions};

/// A header of so many numbers could be one of openings.
const FEWEST_OPENINGS: usize = 3;

fn names_a_coefficient(label: &Label) -> bool {
    label.has(Word::Kv | Word::Cv | Word::Zeta) || (label.has(Word::Flow) && label.has(Word::Coefficient))
}

fn has_a_cell(sheet: &Sheet, is_such: impl Fn(&str) -> bool) -> bool {
    sheet.rows(&sheet.whole()).any(|row| row.cells.iter().any(|cell| !cell.text.is_empty() && is_such(&cell.text)))
}

/// Whether a sheet's titles, cells or notes speak of a flow coefficient.
pub(in crate::readers) fn mentions_a_coefficient(sheet: &Sheet) -> bool {
    has_a_cell(sheet, |text| !is_numeric(text) && names_a_coefficient(&Label::new(text)))
}

/// Whether a sheet whose columns are in doubt may be one of valves.
pub(in crate::readers) fn may_be_of_valves(sheet: &Sheet) -> bool {
    let is_an_opening = |text: &str| match parse(text) {
        Some(number) => matches!(opening_unit_word(&number.unit), Some(OpeningUnit::Percent | OpeningUnit::Degrees)),
        None => Label::new(text).is_of_opening(),
    };
    mentions_a_coefficient(sheet) || has_a_cell(sheet, is_an_opening)
}

/// Whether a sheet's first row of several cells is one of data, as where a table has lost its header.
pub(in crate::readers) fn starts_with_figures(sheet: &Sheet) -> bool {
    let first = sheet.rows(&sheet.whole()).find(|row| row.filled().count() > 1);
    first.is_some_and(|row| {
        row.text(0).contains(char::is_numeric) && row.filled().skip(1).all(|column| is_numeric(row.text(column)))
    })
}

/// Whether a header has openings, or heads a column of them.
fn has_openings(table: &Table, options: &ReadOptions) -> bool {
    let is_of_openings = |column: usize| {
        // A stroke in mm beside each size is one of its dimensions.
        let is_named = |label: &Label| label.is_of_opening() && (column == 0 || label.has(Word::Opening));
        let has_their_unit = unit_in_cells(table, column).is_some_and(|unit| unit != OpeningUnit::Millimetres);
        has_their_unit || table.columns[column].labels.iter().any(is_named)
    };
    matches!(heading(table, options), Heading::Numbers(steps) if steps.len() >= FEWEST_OPENINGS)
        || (0..table.columns.len()).any(is_of_openings)
}

fn has_openings_of_travel(curve: &Curve) -> bool {
    !matches!(curve.opening_unit(), OpeningUnit::Unknown | OpeningUnit::Millimetres)
}

fn rises(curve: &Curve) -> bool {
    let points = || curve.openings().iter().zip(curve.values());
    let value_at = |opening: f64| points().find(|point| *point.0 == opening).map(|point| point.1);
    value_at(curve.range().0) < value_at(curve.range().1)
}

/// What shows that a printed table's header is not that of its figures, as where two tables were taken for one.
fn mismatch(table: &Table, read: &TableCurves) -> Option<Diagnostic> {
    table.sheet.printed.as_ref().filter(|printed| !printed.places.is_empty())?;
    let last_header = table.header.last()?;
    let numbers: Vec<f64> = last_header
        .filled()
        .filter_map(|column| last_header.text(column).trim_end_matches(['%', '°']).parse().ok())
        .collect();
    let rise = 1 + numbers.windows(2).take_while(|pair| pair[0] <= pair[1]).count();
    // The same sizes again are those of a second group.
    let falls_back = rise > 1 && numbers.iter().skip(rise).any(|number| !numbers[..rise].contains(number));
    let is_outside =
        |row: &Row| (table.columns.len()..row.cells.len()).filter(|&column| is_numeric(row.text(column))).count() > 1;
    let has_lost_its_names = table.columns[0].is_numeric()
        && table.columns[0].labels.is_empty()
        && read.ledger.purpose(0).reason().is_some();
    match () {
        _ if falls_back || table.sample.iter().any(is_outside) => Some(say::looks_like_two_tables()),
        _ if has_lost_its_names => Some(say::first_column_has_no_header()),
        _ => None,
    }
}

/// What reading a document's table gave, unless the table is of something else.
///
/// `others_say` tells whether other tables of the document give valves and say Kv or Cv.
pub(in crate::readers) fn judged(
    outcome: Result<TableCurves, Refusal>,
    table: &Table,
    options: &ReadOptions,
    others_say: impl FnOnce() -> bool,
) -> Result<TableCurves, Refusal> {
    let is_told = options.layout.is_some()
        || options.sheet.is_some()
        || !options.value_columns.is_empty()
        || !options.openings.is_empty();
    if is_told {
        return outcome;
    }
    let says = mentions_a_coefficient(table.sheet);
    let read = match outcome {
        Ok(read) => read,
        Err(refusal) => {
            let is_foreign = refusal.is_foreign || !says || !has_openings(table, options);
            let has_lost_its_header = says && table.header.is_empty() && table.columns.len() > 2;
            return Err(Refusal { is_foreign: is_foreign && !has_lost_its_header, ..refusal });
        }
    };
    let most =
        |holds: fn(&Curve) -> bool| 2 * read.curves.iter().filter(|curve| holds(curve)).count() > read.curves.len();
    let has_a_unit = most(|curve| curve.coefficient_unit() != CoefficientUnit::Unknown);
    let is_of_valves = match says {
        true if read.curves.is_empty() => has_openings(table, options),
        true if most(has_openings_of_travel) => has_a_unit || most(rises),
        true => most(rises) && (most(is_monotone) || has_openings(table, options)),
        false => most(has_openings_of_travel) && most(rises),
    };
    let (cause, is_foreign) = match mismatch(table, &read) {
        _ if !is_of_valves => (say::has_no_coefficients_by_opening(), true),
        _ if !says && others_say() => (say::only_this_table_lacks_a_unit(), true),
        Some(cause) => (say::table_in_doubt(cause), false),
        None => return Ok(read),
    };
    Err(Refusal { error: Error::unclear(cause), is_foreign })
}
