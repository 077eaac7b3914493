//! The values of a curve: what they are, and whether a valve of its size could have them.

use valvefit_characterization::{CoefficientUnit, Curve, Short, Warning};
use valvefit_hydraulics::{Length, kv_from_zeta};

use super::plan::{Plan, Units};
use super::series::{Quantity, quantity_word};
use crate::format::Row;
use crate::{Error, ValueKind};

pub(super) const IMPLAUSIBLE_SIZE: &str = "implausible-size";

/// A full-bore ball valve, which is as open as a pipe, reaches a Kv of 0.3·DN². Nothing has this much.
const GREATEST_KV_OVER_DN_SQUARED: f64 = 0.5;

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
    if let Some((own, other)) = in_cells.zip(in_column.or(in_header)).filter(|(own, other)| own != other) {
        let message = format!("the cells say {own}, which stands, and the rest of the table says {other}");
        warnings.push(Warning::new("coefficient-conflict", message));
    }
    match (in_cells.or(in_column).or(in_header), plan.options.coefficient) {
        (Some(ValueKind::Cv), Some(ValueKind::CvUk)) => Some(ValueKind::CvUk),
        (Some(stated), Some(given)) if stated != given => {
            let message =
                format!("the table says {stated}, which stands; --coefficient {given} is for tables that do not say");
            warnings.push(Warning::new("coefficient-conflict", message));
            Some(stated)
        }
        (stated, given) => stated.or(given),
    }
}

/// Turns loss coefficients into Kv.
pub(super) fn from_zeta(values: &mut [f64], bore: Option<Length>) -> Result<Warning, Error> {
    let bore = bore.ok_or_else(|| Error::unclear("ζ can be turned into Kv only with the valve's size; give --dn"))?;
    if values.contains(&0.0) {
        return Err(Error::data("a ζ of zero would be an infinite Kv"));
    }
    values.iter_mut().for_each(|value| *value = kv_from_zeta(*value, bore));
    Ok(Warning::new("converted", format!("ζ is converted to Kv for a bore of {} mm", Short(1e3 * bore.metres()))))
}

/// Questions a size that could not pass the curve's flow.
pub(super) fn question_size(curve: &Curve, bore: Length) -> Option<Warning> {
    let (dn, unit) = (1e3 * bore.metres(), curve.coefficient_unit());
    let largest = curve.values().iter().copied().fold(0.0, f64::max);
    (largest * unit.in_kv()? > GREATEST_KV_OVER_DN_SQUARED * dn * dn).then(|| {
        let name = if unit == CoefficientUnit::Kv { "Kv" } else { "Cv" };
        let message = format!(
            "no bore of DN{} passes {name} {}; if the size is in inches, say so in its header",
            Short(dn),
            Short(largest)
        );
        Warning::new(IMPLAUSIBLE_SIZE, message)
    })
}
