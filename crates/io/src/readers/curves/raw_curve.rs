//! From collected points and a valve's descriptive cells to a curve, with its units decided.

use std::ops::RangeInclusive;

use valvefit_characterization::{Attributes, CoefficientUnit, Curve, Exact, Factor, OpeningUnit, Short, Warning};
use valvefit_hydraulics::Length;

use super::coefficient;
use super::found::Found;
use super::openings::Scale;
use super::plan::{Plan, Units};
use super::series::Series;
use crate::format::Row;
use crate::table::{Exceptions, Fate};
use crate::vocabulary::number::unmarked;
use crate::vocabulary::{Label, Role, Word, looks_like_a_date};
use crate::{Error, ValueKind};

/// No sizing factor is above this.
pub(super) const GREATEST_FACTOR: f64 = 1.2;
/// In a longer table, equal neighbours come of rounding and not of padding.
const LONGEST_PADDED: usize = 50;
/// A longer name with an inch mark is more than a size.
const LONGEST_SIZE: usize = 12;

pub(super) struct RawCurve<'a> {
    pub name: String,
    /// The cells that describe the valve.
    pub row: &'a Row<'a>,
    /// The rows of its points, and their column if the rows have other valves too.
    pub rows: &'a [RangeInclusive<usize>],
    pub column: Option<usize>,
    pub series: Series,
    pub units: Units,
    pub factors: Vec<(Factor, Series)>,
    pub uncertainties: Option<Series>,
    pub warnings: Vec<Warning>,
}

impl<'a> RawCurve<'a> {
    pub fn new(
        name: String,
        row: &'a Row<'a>,
        rows: &'a [RangeInclusive<usize>],
        series: Series,
        units: Units,
    ) -> Self {
        let (factors, warnings) = (Vec::new(), Vec::new());
        Self { name, row, rows, column: None, series, units, factors, uncertainties: None, warnings }
    }

    /// Adds the curve, or its failure.
    pub fn finish(mut self, plan: &Plan, found: &mut Found) {
        // A name that was saved with an apostrophe to keep it from being a formula.
        if self.name.starts_with('\'') && self.name[1..].starts_with(['=', '+', '-', '@']) {
            self.name.remove(0);
        }
        let is_single_point = self.series.is_single_point();
        let mut exceptions = Exceptions::default();
        match self.build(plan, &mut exceptions) {
            Ok(curve) => {
                found.curves.push(curve.with_name(self.name).with_warnings(self.warnings));
                found.exceptions.append(exceptions);
            }
            Err(error) => {
                self.rows.iter().for_each(|rows| found.exceptions.record_failure(rows.clone(), self.column, &error));
                let row = error.row().unwrap_or(self.row.number);
                let only_column = || plan.series_columns.first().map(|only| only.column);
                let own_column = self.column.or_else(only_column).filter(|_| error.column().is_none());
                let error = own_column.into_iter().fold(error, |error, own| error.in_column(plan.table.describe(own)));
                found.failures.push(error.at_row(row).in_file(&plan.table.sheet.source).of_valve(&self.name));
                found.single_points += usize::from(is_single_point);
            }
        }
    }

    fn build(&mut self, plan: &Plan, exceptions: &mut Exceptions) -> Result<Curve, Error> {
        let table = plan.table;
        self.warnings.extend_from_slice(&plan.warnings);
        self.series.settle(table, exceptions, &mut self.warnings)?;
        let scale = Scale::new(plan, self.row, self.units, &self.series, &mut self.warnings)?;
        scale.place(&mut self.series, exceptions);
        let bore = self.bore(plan);
        let coefficient_unit = self.convert_values(plan, bore)?;
        let uncertainties = self.uncertainties(plan, &scale, exceptions)?;
        let constants = self.constant_factors(plan)?;
        let Series { x, y, .. } = std::mem::take(&mut self.series);
        self.warnings.extend(padding(&x, &y));

        let dn =
            plan.derives_dn.then(|| bore.map_or(String::new(), |bore| format!("{:.6}", Short(1e3 * bore.metres()))));
        let cells = plan.attributes.iter().map(|&column| self.row.text(column)).zip(plan.keys.iter());
        let values = cells.map(|(text, key)| if key == "dn" { unmarked(text) } else { text }).chain(dn.as_deref());
        let mut curve = Curve::new(String::new(), x, y)
            .map_err(Error::data)?
            .with_units(scale.unit, coefficient_unit)
            .with_source(table.sheet.source.clone())
            .with_attributes(Attributes::new(plan.keys.clone(), values));
        if let Some(uncertainties) = uncertainties {
            curve = curve.with_uncertainties(uncertainties).map_err(Error::data)?;
        }
        curve = self.with_full_travel(plan, curve)?;
        self.warnings.extend(bore.and_then(|bore| coefficient::question_size(&curve, bore)));
        self.warnings.extend(self.date_for_a_size(plan));
        self.with_factors(plan, curve, constants, &scale, exceptions)
    }

    /// The unit of the values, which are converted if they are ζ or a Kv in another flow unit.
    fn convert_values(&mut self, plan: &Plan, bore: Option<Length>) -> Result<CoefficientUnit, Error> {
        let kind = coefficient::kind(plan, self.row, self.units, self.series.value_kind(), &mut self.warnings);
        match (kind, self.units.flow_scale) {
            (Some(ValueKind::Zeta), _) => {
                self.warnings.push(coefficient::from_zeta(&mut self.series.y, bore.or(plan.options.dn))?);
                if self.uncertainties.take().is_some() {
                    self.warnings
                        .push(Warning::new("uncertainty-unused", "the uncertainties of ζ are not used as weights"));
                }
            }
            (Some(ValueKind::Kv), Some(scale)) if (scale - 1.0).abs() > 1e-9 => {
                let uncertainties = self.uncertainties.iter_mut().flat_map(|series| &mut series.y);
                self.series.y.iter_mut().chain(uncertainties).for_each(|value| *value *= scale);
                let message =
                    format!("Kv is converted from the table's flow unit to m³/h, by a factor of {}", Short(scale));
                self.warnings.push(Warning::new("converted", message));
            }
            _ => {}
        }
        Ok(kind.map_or(CoefficientUnit::Unknown, ValueKind::unit))
    }

    fn uncertainties(
        &mut self,
        plan: &Plan,
        scale: &Scale,
        exceptions: &mut Exceptions,
    ) -> Result<Option<Vec<f64>>, Error> {
        const UNUSED: &str = "not every value has an uncertainty above zero, so none is used as a weight";
        let Some(mut series) = self.uncertainties.take() else { return Ok(None) };
        series.settle_aside(plan.table, exceptions)?;
        scale.place(&mut series, exceptions);
        let from_ours = |source: &&super::plan::NumberColumn| {
            source.role == Role::Uncertainty && self.column.is_none_or(|own| source.column > own)
        };
        let column = plan.series_columns.iter().find(from_ours).map(|source| source.column);
        if series.value_kind() == Some(ValueKind::Relative)
            || column.is_some_and(|own| plan.table.columns[own].has(Word::Percent))
        {
            series.y.iter_mut().zip(&self.series.y).for_each(|(share, value)| *share *= value / 100.0);
        }
        if series.x == self.series.x && !series.y.contains(&0.0) {
            return Ok(Some(series.y));
        }
        self.warnings.push(Warning::new("uncertainty-unused", UNUSED));
        self.rows.iter().for_each(|rows| exceptions.record(rows.clone(), column, Fate::passed_over(UNUSED)));
        Ok(None)
    }

    /// The factors that hold at every opening, the least particular first: from a title, a column or a row.
    fn constant_factors(&mut self, plan: &Plan) -> Result<Vec<(Factor, f64)>, Error> {
        let mut constants = plan.titled_factors.clone();
        for &(factor, column) in &plan.factor_columns {
            constants.extend(plan.table.quantity(self.row, column)?.map(|value| (factor, value.0)));
        }
        constants.extend(self.series.constant_factors());
        Ok(constants)
    }

    fn with_factors(
        &mut self,
        plan: &Plan,
        mut curve: Curve,
        constants: Vec<(Factor, f64)>,
        scale: &Scale,
        exceptions: &mut Exceptions,
    ) -> Result<Curve, Error> {
        let open = curve.range().1;
        let mut tables: Vec<(Factor, Vec<(f64, f64)>)> =
            constants.into_iter().map(|(factor, value)| (factor, vec![(open, value)])).collect();
        for (factor, mut series) in std::mem::take(&mut self.factors) {
            tables.extend(series.take_constant().map(|value| (factor, vec![(open, value)])));
            series.settle_aside(plan.table, exceptions)?;
            scale.place(&mut series, exceptions);
            tables.push((factor, series.x.into_iter().zip(series.y).collect()));
        }
        for (factor, points) in tables.into_iter().filter(|table| !table.1.is_empty()) {
            match points.iter().find(|point| !(0.0..=GREATEST_FACTOR).contains(&point.1)) {
                Some(point) => {
                    let message =
                        format!("{factor} is {}, which that factor cannot be; its values are not used", Exact(point.1));
                    self.warnings.push(Warning::new("bad-factor", message));
                }
                None => curve = curve.with_factor(factor, points),
            }
        }
        Ok(curve)
    }

    /// The size in the size column, or else in the valve's name.
    fn bore(&self, plan: &Plan) -> Option<Length> {
        let in_column = plan.size.and_then(|column| plan.bore_of(column, self.row.text(column)));
        let name = self.name.as_str();
        let may_have_a_size = || {
            let is_short_size =
                name.len() < LONGEST_SIZE && (name.contains(['"', '″']) || name.starts_with(['N', 'n', 'I', 'i']));
            plan.derives_dn && is_short_size || name.contains(['D', 'd', 'Д', '"'])
        };
        let in_name = || {
            let label = may_have_a_size().then(|| Label::new(name))?;
            label.bore(None).filter(|_| label.has(Word::DnSymbol | Word::Inch) || name.len() < LONGEST_SIZE)
        };
        in_column.or_else(in_name)
    }

    fn date_for_a_size(&self, plan: &Plan) -> Option<Warning> {
        let text = plan
            .size
            .iter()
            .chain(&plan.name)
            .map(|&column| self.row.text(column))
            .find(|text| looks_like_a_date(text))?;
        let message = format!(
            "\"{text}\" is a date, as Excel makes one of a size such as 1/2 or 3/4; format the cell as text and type it again"
        );
        Some(Warning::new("date-for-size", message))
    }

    fn with_full_travel(&mut self, plan: &Plan, curve: Curve) -> Result<Curve, Error> {
        let unit = curve.opening_unit();
        // A rated travel in mm says nothing about openings in percent.
        let is_in_our_unit = |&column: &usize| {
            plan.table.columns[column].find(Label::opening_unit).map_or(unit.full_travel().is_none(), |own| own == unit)
        };
        let stated =
            match (plan.options.full_travel.map(|travel| travel.parts()), plan.full_travel.filter(is_in_our_unit)) {
                (Some((value, own)), _) if own == OpeningUnit::Unknown || own == unit => Some(value),
                (Some((_, own)), _) => {
                    return Err(Error::unclear(format!("--full-travel is in {own}, and the openings are in {unit}")));
                }
                (None, Some(column)) => plan.table.quantity(self.row, column)?.map(|travel| travel.0),
                (None, None) => None,
            };
        if let Some(travel) = stated {
            return curve.with_full_travel(travel).map_err(Error::data);
        }
        if unit == OpeningUnit::Unknown {
            let message = format!(
                "the table gives no unit for its openings, so {} counts as fully open; give --opening-unit or --full-travel",
                Short(curve.range().1)
            );
            self.warnings.push(Warning::new("unknown-opening-unit", message));
        } else if unit.is_signal() {
            let [closed, open] = <[f64; 2]>::from(curve.travel()).map(|signal| unit.describe(signal));
            self.warnings
                .push(Warning::new("assumed-signal", format!("the travel is taken to span {closed} to {open}")));
        }
        Ok(curve)
    }
}

fn padding(x: &[f64], y: &[f64]) -> Option<Warning> {
    let ([.., before, last], [.., a, b]) = (x, y) else { return None };
    (a == b && *b > y[0] && before < last && y.len() < LONGEST_PADDED).then(|| {
        let message = format!(
            "the last value, {}, repeats the one before it; it is kept as a plateau, but may be padding",
            Exact(*b)
        );
        Warning::new("repeated-last-value", message)
    })
}
