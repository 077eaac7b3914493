//! Which of a document's tables are of valves. A catalogue has many more of materials, dimensions and ratings.

use valvefit_base::say;
use valvefit_characterization::{CoefficientUnit, Curve, OpeningUnit};

use super::evidence::is_monotone;
use super::steps::{Heading, heading};
use super::value_columns::unit_in_cells;
use super::{Refusal, TableCurves};
use crate::format::Sheet;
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
            return Err(Refusal {
                is_foreign: refusal.is_foreign || !says || !has_openings(table, options),
                ..refusal
            });
        }
    };
    let most =
        |holds: fn(&Curve) -> bool| 2 * read.curves.iter().filter(|curve| holds(curve)).count() > read.curves.len();
    let has_a_unit = most(|curve| curve.coefficient_unit() != CoefficientUnit::Unknown);
    let cause = match says {
        true if read.curves.is_empty() && has_openings(table, options) => return Ok(read),
        true if most(has_openings_of_travel) && (has_a_unit || most(rises)) => return Ok(read),
        true if most(rises) && (most(is_monotone) || has_openings(table, options)) => return Ok(read),
        false if most(has_openings_of_travel) && most(rises) && !others_say() => return Ok(read),
        false if most(has_openings_of_travel) && most(rises) => say::only_this_table_lacks_a_unit(),
        _ => say::has_no_coefficients_by_opening(),
    };
    Err(Refusal { error: Error::unclear(cause), is_foreign: true })
}
