//! From collected points and a valve's descriptive cells to a curve, with its units decided.

use std::ops::RangeInclusive;
use std::sync::Arc;

use valvefit_base::{Exact, Identity, NominalSize, say};
use valvefit_characterization::{Attributes, CellBlock, CoefficientUnit, Curve, Factor, OpeningUnit, Warning};
use valvefit_hydraulics::Length;

use super::coefficient;
use super::found::Found;
use super::openings::Scale;
use super::plan::{NumberColumn, Plan, Units};
use super::points::Points;
use super::quantity::GREATEST_FACTOR;
use super::valve_size::{ValveSize, in_name};
use crate::format::Row;
use crate::table::{Exceptions, Purpose};
use crate::vocabulary::number::unmarked;
use crate::vocabulary::{Label, Role, Word, subject_of, without_size};
use crate::{Error, ValueKind};

/// In a longer table, equal neighbours come of rounding and not of padding.
const LONGEST_PADDED: usize = 50;

pub(super) struct RawCurve<'a> {
    pub name: String,
    /// The cells that describe the valve.
    pub row: &'a Row<'a>,
    /// The rows of its points, and their column if the rows have other valves too.
    pub rows: &'a [RangeInclusive<usize>],
    pub column: Option<usize>,
    /// The column of its values, if the openings run down.
    pub source: Option<&'a NumberColumn>,
    pub points: Points,
    pub units: Units,
    pub factors: Vec<(Factor, Points)>,
    pub uncertainties: Option<Points>,
    pub warnings: Vec<Warning>,
}

impl<'a> RawCurve<'a> {
    pub fn new(
        name: String,
        row: &'a Row<'a>,
        rows: &'a [RangeInclusive<usize>],
        points: Points,
        units: Units,
    ) -> Self {
        let (factors, warnings) = (Vec::new(), Vec::new());
        Self { name, row, rows, column: None, source: None, points, units, factors, uncertainties: None, warnings }
    }

    /// Adds the curve, or its failure.
    pub fn finish(mut self, plan: &Plan, found: &mut Found) {
        // A name that was saved with an apostrophe to keep it from being a formula.
        if self.name.starts_with('\'') && self.name[1..].starts_with(['=', '+', '-', '@']) {
            self.name.remove(0);
        }
        let is_single_point = self.points.is_single_point();
        let mut exceptions = Exceptions::default();
        match self.build(plan, &mut exceptions) {
            Ok(curve) => {
                let source = found.source.get_or_insert_with(|| Arc::from(&*plan.table.sheet.source)).clone();
                found.curves.push(curve.with_name(self.name).with_source(source).with_warnings(self.warnings));
                found.exceptions.append(exceptions);
            }
            Err(error) => {
                self.rows.iter().for_each(|rows| found.exceptions.record_failure(rows.clone(), self.column, &error));
                let row = error.row().unwrap_or(self.row.number);
                let only_column = || plan.number_columns.first().map(|only| only.column);
                let column = self.column.or_else(only_column).filter(|_| error.column().is_none());
                let error =
                    column.into_iter().fold(error, |error, column| error.in_column(plan.table.describe(column)));
                found.failures.push(error.at_row(row).in_file(&plan.table.sheet.source).of_valve(&self.name));
                found.single_points += usize::from(is_single_point);
            }
        }
    }

    fn build(&mut self, plan: &Plan, exceptions: &mut Exceptions) -> Result<Curve, Error> {
        let table = plan.table;
        self.warnings.extend_from_slice(&plan.warnings);
        self.points.settle(table, exceptions, &mut self.warnings)?;
        let size_cell = plan.size.map_or(self.source.map_or("", |source| &source.size), |column| self.row.text(column));
        let stated_size = ValveSize::find(plan, size_cell, &self.name);
        let coefficient_unit = self.convert_values(plan, &stated_size)?;
        let rating = coefficient::stated_rating(plan, self.row, coefficient_unit)
            .filter(|_| self.units.flow_scale.is_none_or(|scale| scale == 1.0));
        self.warnings.extend(rating.and_then(|rating| coefficient::from_percent_of_rating(&mut self.points, rating)));
        let scale = Scale::new(plan, self.row, self.units, &self.points, &mut self.warnings)?;
        scale.place(&mut self.points, exceptions);
        let uncertainties = self.uncertainties(plan, &scale, exceptions)?;
        let constants = self.constant_factors(plan)?;

        let Points { x, y, .. } = std::mem::take(&mut self.points);
        self.warnings.extend(padding(&x, &y));
        let size =
            stated_size.settle(plan, y.iter().copied().fold(0.0, f64::max), coefficient_unit, &mut self.warnings);
        let dn = plan.derives_dn.then(|| size.map_or(String::new(), |size| Exact(size.dn()).to_string()));
        let cells = plan.attributes.iter().map(|&column| self.row.text(column)).zip(plan.keys.iter());
        let values = cells.map(|(text, key)| if key == "dn" { unmarked(text) } else { text }).chain(dn.as_deref());
        let attributes =
            if plan.keys.is_empty() { Attributes::default() } else { Attributes::new(plan.keys.clone(), values) };
        let identity = Identity::default().with_size(size).with_series(None, self.stem(plan, size).as_deref());
        let mut curve = Curve::new(String::new(), x, y)
            .map_err(Error::data)?
            .with_units(scale.unit, coefficient_unit)
            .with_cells(table.sheet.name.clone(), self.cells(plan))
            .with_attributes(attributes)
            .with_identity(identity);
        if let Some(uncertainties) = uncertainties {
            curve = curve.with_uncertainties(uncertainties).map_err(Error::data)?;
        }
        curve = self.with_full_travel(plan, curve)?;
        self.warnings.extend(rating.and_then(|rating| coefficient::rating_conflict(&curve, rating)));
        let has_factors = !constants.is_empty() || !self.factors.is_empty();
        if has_factors { self.with_factors(plan, curve, constants, &scale, exceptions) } else { Ok(curve) }
    }

    fn cells(&self, plan: &Plan) -> Option<CellBlock> {
        let rows = *self.rows.first()?.start()..=*self.rows.last()?.end();
        CellBlock::new(
            rows,
            self.source.map_or_else(
                || Some(plan.steps.iter().map(|step| step.0).min()?..=plan.steps.iter().map(|step| step.0).max()?),
                |source| Some(source.column..=source.column),
            )?,
        )
    }

    /// What the valve's stated name says of its series: the name without its size, or a name that several sizes share.
    fn stem(&self, plan: &Plan, size: Option<NominalSize>) -> Option<String> {
        size?;
        let in_cell = plan.name.map(|column| self.row.text(column)).filter(|name| !name.is_empty());
        let in_header = self.source.map(|source| source.name.as_str()).filter(|name| !name.is_empty());
        let name = in_cell.or(in_header).or((self.name == plan.fallback_name).then_some(plan.fallback_name))?;
        match in_name(name).ok().flatten() {
            Some(found) if name == plan.fallback_name => subject_of(name).filter(|_| !found.is_a_length),
            Some(found) => without_size(name, found.span),
            None => (name != self.name && in_cell.is_some()).then(|| name.to_owned()),
        }
    }

    /// The unit of the values, which are converted if they are ζ or a Kv in another flow unit.
    fn convert_values(&mut self, plan: &Plan, size: &ValveSize) -> Result<CoefficientUnit, Error> {
        self.units.flow_scale = coefficient::flow_scale(plan, self.row).or(self.units.flow_scale);
        self.warnings.extend(self.source.and_then(|source| coefficient::header_conflict(plan, self.row, source)));
        let kind = coefficient::kind(plan, self.row, self.units, self.points.value_kind(), &mut self.warnings);
        if kind != Some(ValueKind::Zeta) {
            self.points.check_finite()?;
        }
        match (kind, self.units.flow_scale) {
            (Some(ValueKind::Zeta), _) => {
                let bore = size.size.map(|size| Length::from_metres(size.dn() / 1e3)).or(plan.options.dn);
                let missing = || size.doubt.clone().map_or_else(say::zeta_needs_size, say::zeta_needs_readable_size);
                self.warnings
                    .push(coefficient::from_zeta(&mut self.points, bore.ok_or_else(|| Error::unclear(missing()))?)?);
                self.warnings.extend(self.uncertainties.take().map(|_| say::zeta_uncertainty_unused()));
            }
            (Some(ValueKind::Kv), Some(scale)) if coefficient::converts(scale) => {
                let uncertainties = self.uncertainties.iter_mut().flat_map(|points| &mut points.y);
                self.points.y.iter_mut().chain(uncertainties).for_each(|value| *value *= scale);
                self.warnings.push(say::flow_unit_converted(scale));
            }
            (Some(ValueKind::Kv), None) => self.warnings.extend(coefficient::missing_flow_unit(plan, self.row)),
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
        let Some(mut points) = self.uncertainties.take() else { return Ok(None) };
        points.settle_aside(plan.table, exceptions)?;
        scale.place(&mut points, exceptions);
        let from_ours = |source: &&NumberColumn| {
            source.role == Role::Uncertainty && self.column.is_none_or(|values| source.column > values)
        };
        let column = plan.number_columns.iter().find(from_ours).map(|source| source.column);
        if points.value_kind() == Some(ValueKind::Relative)
            || column.is_some_and(|column| plan.table.columns[column].has(Word::Percent))
        {
            points.y.iter_mut().zip(&self.points.y).for_each(|(share, value)| *share *= value / 100.0);
        }
        if points.x == self.points.x && !points.y.contains(&0.0) {
            return Ok(Some(points.y));
        }
        self.warnings.push(say::uncertainties_incomplete());
        self.rows.iter().for_each(|rows| {
            exceptions.record(rows.clone(), column, Purpose::PassedOver(say::uncertainties_incomplete()))
        });
        Ok(None)
    }

    /// The factors that hold at every opening, the least particular first: from a title, a column or a row.
    fn constant_factors(&mut self, plan: &Plan) -> Result<Vec<(Factor, f64)>, Error> {
        let mut constants = plan.titled_factors.clone();
        for &(factor, column) in &plan.factor_columns {
            constants.extend(plan.table.quantity(self.row, column)?.map(|value| (factor, value.0)));
        }
        constants.extend(self.points.constant_factors());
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
        for (factor, mut points) in std::mem::take(&mut self.factors) {
            tables.extend(points.take_constant().map(|value| (factor, vec![(open, value)])));
            points.settle_aside(plan.table, exceptions)?;
            scale.place(&mut points, exceptions);
            tables.push((factor, points.x.into_iter().zip(points.y).collect()));
        }
        for (factor, points) in tables.into_iter().filter(|table| !table.1.is_empty()) {
            match points.iter().find(|point| !(0.0..=GREATEST_FACTOR).contains(&point.1)) {
                Some(&(_, value)) => self.warnings.push(say::factor_is_impossible(factor.name(), value)),
                None => curve = curve.with_factor(factor, points),
            }
        }
        Ok(curve)
    }

    fn with_full_travel(&mut self, plan: &Plan, curve: Curve) -> Result<Curve, Error> {
        let unit = curve.opening_unit();
        // A rated travel in mm says nothing about openings in percent.
        let is_in_our_unit = |&column: &usize| {
            plan.table.columns[column]
                .find(Label::opening_unit)
                .map_or(unit.full_travel().is_none(), |stated| stated == unit)
        };
        let stated =
            match (plan.options.full_travel.map(|travel| travel.parts()), plan.full_travel.filter(is_in_our_unit)) {
                (Some((value, stated)), _) if stated == OpeningUnit::Unknown || stated == unit => Some(value),
                (Some((_, stated)), _) => {
                    return Err(Error::unclear(say::full_travel_in_another_unit(stated.name(), unit.name())));
                }
                (None, Some(column)) => plan.table.quantity(self.row, column)?.map(|travel| travel.0),
                (None, None) => None,
            };
        let curve = curve.up_to_full_travel(stated).map_err(Error::data)?;
        if stated.is_none() && unit == OpeningUnit::Unknown {
            self.warnings.push(say::opening_unit_not_stated(curve.range().1));
        } else if stated.is_none() && unit.is_signal() {
            let (closed, open) = curve.travel();
            self.warnings.push(say::signal_span_assumed(unit.at(closed), unit.at(open)));
        }
        Ok(curve)
    }
}

fn padding(x: &[f64], y: &[f64]) -> Option<Warning> {
    let ([.., before, last], [.., a, b]) = (x, y) else { return None };
    (a == b && *b > y[0] && before < last && y.len() < LONGEST_PADDED).then(|| say::last_value_repeats(*b))
}
