//! From collected points and a valve's descriptive cells to a curve, with its units decided.

use valvefit_characterization::{Attributes, CoefficientUnit, Curve, Exact, Factor, OpeningUnit, Short, Warning};
use valvefit_hydraulics::{Length, kv_from_zeta};

use super::plan::{Plan, Units};
use super::series::{Quantity, Series, quantity_word};
use crate::label::{Label, opening_unit_word};
use crate::sheet::Row;
use crate::{Error, ValueKind};

pub(super) struct Draft<'a> {
    pub name: String,
    /// The cells that describe the valve.
    pub row: &'a Row<'a>,
    pub series: Series,
    pub units: Units,
    pub factors: Vec<(Factor, Series)>,
    pub uncertainties: Option<Series>,
    pub warnings: Vec<Warning>,
}

impl<'a> Draft<'a> {
    pub fn new(name: String, row: &'a Row<'a>, series: Series, units: Units) -> Self {
        Self { name, row, series, units, factors: Vec::new(), uncertainties: None, warnings: Vec::new() }
    }

    pub fn finish(mut self, plan: &Plan) -> Result<Curve, Error> {
        // A name that was saved with an apostrophe to keep it from being a formula.
        if self.name.starts_with('\'') && self.name[1..].starts_with(['=', '+', '-', '@']) {
            self.name.remove(0);
        }
        match self.build(plan) {
            Ok(curve) => Ok(curve.with_name(self.name).with_warnings(self.warnings)),
            Err(error) => {
                let error = if error.row().is_none() { error.at_row(self.row.number) } else { error };
                Err(error.in_file(&plan.table.sheet.source).of_valve(&self.name))
            }
        }
    }

    fn build(&mut self, plan: &Plan) -> Result<Curve, Error> {
        let table = plan.table;
        self.warnings.extend_from_slice(&plan.warnings);
        let in_cells = self.series.settle(table, &mut self.warnings)?;
        let (opening_unit, stretch) = self.opening_unit(plan, in_cells.opening_unit);
        let coefficient_unit = self.coefficient_unit(plan, in_cells.value_kind)?;
        let Series { mut x, y, .. } = std::mem::take(&mut self.series);
        let uncertainties = self.uncertainties(plan, &x, &y)?;
        let stretched = |x: f64| Short(stretch * x).rounded(14);
        if stretch != 1.0 {
            x.iter_mut().for_each(|x| *x = stretched(*x));
        }
        if let ([.., before, last], [.., a, b]) = (&x[..], &y[..])
            && a == b
            && *b > y[0]
            && before < last
            && y.len() < 50
        {
            let message = format!(
                "the last value, {}, repeats the one before it; it is kept as a plateau, but may be padding",
                Exact(*b)
            );
            self.warnings.push(Warning::new("repeated-last-value", message));
        }

        let dn = plan
            .derives_dn
            .then(|| self.bore(plan).map_or(String::new(), |bore| format!("{:.6}", Short(1e3 * bore.metres()))));
        let values = plan.attributes.iter().map(|&column| self.row.text(column)).chain(dn.as_deref());
        let mut curve = Curve::new(String::new(), x, y)
            .map_err(Error::data)?
            .with_units(opening_unit, coefficient_unit)
            .with_source(table.sheet.source.clone())
            .with_attributes(Attributes::new(plan.keys.clone(), values));
        if let Some(uncertainties) = uncertainties {
            curve = curve.with_uncertainties(uncertainties).map_err(Error::data)?;
        }
        if let Some(travel) = self.full_travel(plan, &curve)? {
            curve = curve.with_full_travel(travel).map_err(Error::data)?;
        } else if opening_unit == OpeningUnit::Unknown {
            let message = format!(
                "the table gives no unit for its openings, so {} counts as fully open; \
                 give --opening-unit or --full-travel",
                Short(curve.range().1)
            );
            self.warnings.push(Warning::new("unknown-opening-unit", message));
        }
        for (factor, mut series) in std::mem::take(&mut self.factors) {
            series.settle(table, &mut Vec::new())?;
            if let Some(value) = series.y.iter().find(|&&value| value > 1.2) {
                self.warnings.push(Warning::new(
                    "bad-factor",
                    format!("{factor} is {}, which that factor cannot be; its values are not used", Exact(*value)),
                ));
            } else {
                curve = curve.with_factor(
                    factor,
                    series.x.into_iter().map(|x| if stretch == 1.0 { x } else { stretched(x) }).zip(series.y).collect(),
                );
            }
        }
        Ok(curve)
    }

    /// The unit of the openings, and what they have to be multiplied by to be in it.
    fn opening_unit(&mut self, plan: &Plan, in_cells: Option<OpeningUnit>) -> (OpeningUnit, f64) {
        let named = |text: &str| {
            opening_unit_word(text).or_else(|| text.parse().ok()).or_else(|| Label::new(text).opening_unit())
        };
        let in_column = || plan.opening_unit.and_then(|column| named(self.row.text(column)));
        let given =
            plan.options.full_travel.map(|travel| travel.parts().1).filter(|&unit| unit != OpeningUnit::Unknown);
        let largest = self.series.x.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        match plan.options.opening_unit.or(in_cells).or_else(in_column).or(self.units.opening).or(given) {
            Some(OpeningUnit::Percent)
                if largest <= 1.0 && in_cells.is_none() && plan.options.opening_unit.is_none() =>
            {
                let message = "the header says percent but no opening is above 1, so they are read as fractions \
                               of 100 %; if not, give --opening-unit percent";
                self.warnings.push(Warning::new("assumed-fractions", message));
                (OpeningUnit::Percent, 100.0)
            }
            Some(unit) => (unit, 1.0),
            None if plan.options.full_travel.is_some() => (OpeningUnit::Unknown, 1.0),
            None if largest == 100.0 => (OpeningUnit::Percent, 1.0),
            None if largest == 1.0 => (OpeningUnit::Fraction, 1.0),
            None => (OpeningUnit::Unknown, 1.0),
        }
    }

    /// The unit of the values, which are converted if they are ζ or a Kv in another flow unit.
    fn coefficient_unit(&mut self, plan: &Plan, in_cells: Option<ValueKind>) -> Result<CoefficientUnit, Error> {
        let in_column = plan.quantity.and_then(|column| match quantity_word(self.row.text(column))? {
            Quantity::Value(kind) => Some(kind),
            Quantity::Factor(_) => None,
        });
        let unread = plan.quantity.is_some_and(|column| !self.row.text(column).is_empty()) && in_column.is_none();
        let kind = match (in_cells.or(in_column).or(self.units.value.filter(|_| !unread)), plan.options.coefficient) {
            (Some(ValueKind::Cv), Some(ValueKind::CvUk)) => ValueKind::CvUk,
            (Some(stated), Some(given)) if stated != given => {
                self.warnings.push(Warning::new(
                    "coefficient-conflict",
                    format!(
                        "the table says {stated}, which stands; --coefficient {given} is for tables that do not say"
                    ),
                ));
                stated
            }
            (Some(kind), _) | (None, Some(kind)) => kind,
            (None, None) => return Ok(CoefficientUnit::Unknown),
        };
        match (kind, self.units.flow_scale) {
            (ValueKind::Zeta, _) => {
                let bore = self
                    .bore(plan)
                    .or(plan.options.dn)
                    .ok_or_else(|| Error::unclear("ζ can be turned into Kv only with the valve's size; give --dn"))?;
                if self.series.y.contains(&0.0) {
                    return Err(Error::data("a ζ of zero would be an infinite Kv"));
                }
                self.series.y.iter_mut().for_each(|value| *value = kv_from_zeta(*value, bore));
                self.uncertainties = None;
                self.warnings.push(Warning::new(
                    "converted",
                    format!("ζ is converted to Kv for a bore of {} mm", Short(1e3 * bore.metres())),
                ));
            }
            (ValueKind::Kv, Some(scale)) if (scale - 1.0).abs() > 1e-9 => {
                let uncertainties = self.uncertainties.iter_mut().flat_map(|series| &mut series.y);
                self.series.y.iter_mut().chain(uncertainties).for_each(|value| *value *= scale);
                self.warnings.push(Warning::new(
                    "converted",
                    format!("Kv is converted from the table's flow unit to m³/h, by a factor of {}", Short(scale)),
                ));
            }
            _ => {}
        }
        Ok(kind.unit())
    }

    fn uncertainties(&mut self, plan: &Plan, x: &[f64], y: &[f64]) -> Result<Option<Vec<f64>>, Error> {
        let Some(mut series) = self.uncertainties.take() else { return Ok(None) };
        let in_cells = series.settle(plan.table, &mut Vec::new())?;
        let header = plan
            .tracks
            .iter()
            .find(|track| track.role == crate::label::Role::Uncertainty)
            .map(|track| &plan.table.columns[track.column]);
        if in_cells.value_kind == Some(ValueKind::Relative)
            || header.is_some_and(|column| column.labels.iter().any(|label| label.has("% percent")))
        {
            series.y.iter_mut().zip(y).for_each(|(share, value)| *share *= value / 100.0);
        }
        let complete = series.x == x && !series.y.contains(&0.0);
        if !complete {
            self.warnings.push(Warning::new(
                "uncertainty-unused",
                "not every value has an uncertainty above zero, so none is used as a weight",
            ));
        }
        Ok(complete.then_some(series.y))
    }

    /// The size in the size column, or else in the valve's name.
    fn bore(&self, plan: &Plan) -> Option<Length> {
        let in_column =
            plan.size.and_then(|column| Label::new(self.row.text(column)).bore(plan.table.columns[column].label()));
        let named = |text: &str| {
            text.contains(['D', 'd', '"'])
                .then(|| Label::new(text))
                .filter(|label| label.has("dn") || text.len() < 9)?
                .bore(None)
        };
        in_column.or_else(|| named(&self.name))
    }

    fn full_travel(&self, plan: &Plan, curve: &Curve) -> Result<Option<f64>, Error> {
        if let Some(travel) = plan.options.full_travel {
            return match travel.parts() {
                (value, unit) if unit == OpeningUnit::Unknown || unit == curve.opening_unit() => Ok(Some(value)),
                (_, unit) => Err(Error::unclear(format!(
                    "--full-travel is in {unit}, and the openings are in {}",
                    curve.opening_unit()
                ))),
            };
        }
        // A rated travel in mm says nothing about openings in percent.
        let fits = |&column: &usize| match plan.table.columns[column].find(Label::opening_unit) {
            Some(unit) => unit == curve.opening_unit(),
            None => curve.opening_unit().full_travel().is_none(),
        };
        plan.full_travel
            .filter(fits)
            .map_or(Ok(None), |column| Ok(plan.table.quantity(self.row, column)?.map(|travel| travel.0)))
    }
}
