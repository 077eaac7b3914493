//! The values of a curve: what they are, and their conversion to Kv.

use valvefit_base::say;
use valvefit_characterization::{CoefficientUnit, Curve, Warning};
use valvefit_hydraulics::{Length, kv_from_zeta};

use super::plan::{NumberColumn, Plan, Units, only_kind};
use super::points::Points;
use super::quantity::{Quantity, quantity_word};
use crate::format::Row;
use crate::vocabulary::Label;
use crate::vocabulary::number::is_gap;
use crate::{Error, ValueKind};

/// A valve may differ from its rated Kvs by this share, as `check` allows.
const RATING_TOLERANCE: f64 = 0.1;

/// What the table says that the values are, or else what the user says.
pub(super) fn kind(
    plan: &Plan,
    row: &Row,
    units: Units,
    in_cells: Option<ValueKind>,
    warnings: &mut Vec<Warning>,
) -> Option<ValueKind> {
    let quantity = plan.quantity.map_or("", |column| row.text(column));
    let in_column = match quantity_word(quantity) {
        Some(Quantity::Value(kind)) => Some(kind),
        _ => None,
    };
    // A row that names some other quantity is not what the header says.
    let in_header = units.value.filter(|_| quantity.is_empty());
    if let Some((stated, other)) = in_cells.zip(in_column.or(in_header)).filter(|(stated, other)| stated != other) {
        warnings.push(say::cells_and_table_disagree(stated.name(), other.name()));
    }
    ValueKind::settled(in_cells.or(in_column).or(in_header), plan.options.coefficient, |stated, given| {
        warnings.push(say::table_and_option_disagree(stated.name(), given.name()));
    })
}

/// The warning for a row that says Cv under a header that says Kv, or the like.
pub(super) fn header_conflict(plan: &Plan, row: &Row, source: &NumberColumn) -> Option<Warning> {
    let Quantity::Value(in_row) = quantity_word(row.text(plan.quantity?))? else { return None };
    let in_header = only_kind(plan.table.columns[source.column].label())?;
    (in_row != in_header).then(|| say::cells_and_table_disagree(in_row.name(), in_header.name()))
}

/// The m³/h in the flow unit that a row gives its values.
pub(super) fn flow_scale(plan: &Plan, row: &Row) -> Option<f64> {
    let text = row.text(plan.flow_unit?);
    let is_only_a_kind = text.is_empty() || text.parse::<ValueKind>().is_ok();
    if is_only_a_kind { None } else { Label::new(text).flow_scale() }
}

/// Whether a flow unit of so many m³/h is another unit.
pub(super) fn converts(scale: f64) -> bool {
    (scale - 1.0).abs() > 1e-9
}

/// The first unit in a table's column of flow units that is not m³/h.
pub(super) fn other_flow_unit(plan: &Plan) -> Option<String> {
    /// A large table is known by its head when it is read in slices.
    const ROWS_LOOKED_AT: usize = 2000;
    let (column, mut above) = (plan.flow_unit?, String::new());
    let mut rows = plan.table.sheet.rows(&plan.table.body).take(ROWS_LOOKED_AT);
    let is_in_another_unit = |row: &Row| {
        let is_new = row.text(column) != above;
        row.text(column).clone_into(&mut above);
        is_new && flow_scale(plan, row).is_some_and(converts)
    };
    rows.find(is_in_another_unit).map(|row| row.text(column).to_owned())
}

/// The warning for a blank unit in a column that has others than m³/h, as under a merged cell that was saved as text.
pub(super) fn missing_flow_unit(plan: &Plan, row: &Row) -> Option<Warning> {
    let (column, other) = plan.flow_unit.zip(plan.other_flow_unit.as_deref())?;
    is_gap(row.text(column)).then(|| say::flow_unit_is_blank(plan.table.describe(column), other))
}

/// Turns loss coefficients into Kv. A shut valve has an infinite ζ, and a Kv of zero.
pub(super) fn from_zeta(points: &mut Points, bore: Length) -> Result<Warning, Error> {
    if points.y.contains(&0.0) && !points.says_closed() {
        return Err(Error::data(say::zeta_is_zero()));
    }
    let kv = |zeta: f64| if zeta == 0.0 || zeta.is_infinite() { 0.0 } else { kv_from_zeta(zeta, bore) };
    points.y.iter_mut().for_each(|value| *value = kv(*value));
    Ok(say::zeta_converted(1e3 * bore.metres()))
}

/// The Kvs or Cvs that a column states for a valve, if it is of the same kind as the valve's values.
pub(super) fn stated_rating(plan: &Plan, row: &Row, unit: CoefficientUnit) -> Option<f64> {
    let is_in_that_unit =
        |&column: &usize| only_kind(plan.table.columns[column].label()).map(ValueKind::unit) == Some(unit);
    let column = plan.rated.filter(is_in_that_unit)?;
    plan.table.quantity(row, column).ok()?.map(|rating| rating.0).filter(|&rating| rating > 0.0)
}

/// Values that end at 100, beside another rating, are percent of that rating.
pub(super) fn from_percent_of_rating(points: &mut Points, rating: f64) -> Option<Warning> {
    let largest = points.y.iter().copied().fold(0.0, f64::max);
    if largest == 100.0 && (largest / rating - 1.0).abs() > RATING_TOLERANCE {
        points.y.iter_mut().for_each(|value| *value *= rating / 100.0);
        return Some(say::taken_as_percent_of_rating(rating));
    }
    None
}

/// The warning for a curve that does not end at its stated rating.
pub(super) fn rating_conflict(curve: &Curve, rating: f64) -> Option<Warning> {
    let largest = curve.values().iter().copied().fold(0.0, f64::max);
    let is_whole = curve.range().1 >= curve.travel().1;
    let excess = largest / rating - 1.0;
    (excess > RATING_TOLERANCE || (is_whole && excess < -RATING_TOLERANCE))
        .then(|| say::rating_disagrees(rating, largest))
}
