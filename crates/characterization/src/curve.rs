use std::sync::Arc;

use serde::{Deserialize, Serialize};
use valvefit_base::{Code, Identity, NominalSize, SizeUnit};

use crate::number::extremes;
use crate::{
    Attributes, CellBlock, Class, CoefficientUnit, Error, FitOptions, OpeningUnit, Valve, Warning, keywords, pipeline,
};

keywords! {
    /// A sizing factor of IEC 60534-2-1 that makers table against opening.
    Factor {
        /// Liquid pressure recovery factor.
        Fl = "fl",
        /// Pressure differential ratio factor at choked flow.
        Xt = "xt",
        /// Valve style modifier.
        Fd = "fd",
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct FactorTable {
    pub factor: Factor,
    /// Opening and value, by ascending opening.
    pub points: Vec<(f64, f64)>,
}

/// One valve's table of flow coefficient against opening, before fitting.
// A million of these are held at once, so they are kept small.
#[derive(Debug, Clone)]
pub struct Curve {
    pub(crate) identity: Identity,
    source: Option<Arc<str>>,
    sheet: Option<Arc<str>>,
    cells: Option<CellBlock>,
    pub(crate) attributes: Attributes,
    pub(crate) opening_unit: OpeningUnit,
    pub(crate) coefficient_unit: CoefficientUnit,
    pub(crate) openings: Box<[f64]>,
    pub(crate) values: Box<[f64]>,
    /// `None` if they are all empty.
    extras: Option<Box<Extras>>,
    pub(crate) range: (f64, f64),
}

/// A table is the same wherever on its sheet it stands.
impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            identity,
            source: _,
            attributes,
            opening_unit,
            coefficient_unit,
            openings,
            values,
            extras,
            sheet: _,
            cells: _,
            range: _,
        } = self;
        (identity, self.source(), attributes, extras)
            == (&other.identity, other.source(), &other.attributes, &other.extras)
            && (*opening_unit, *coefficient_unit) == (other.opening_unit, other.coefficient_unit)
            && (openings, values) == (&other.openings, &other.values)
    }
}

/// What most tables lack.
#[derive(Debug, Clone, Default, PartialEq)]
struct Extras {
    stated_travel: Option<f64>,
    /// Empty, or one for each point.
    uncertainties: Vec<f64>,
    factors: Vec<FactorTable>,
    warnings: Vec<Warning>,
    stated_class: Option<Class>,
    /// The sources of its duplicates.
    other_sources: Vec<String>,
}

fn require(
    numbers: &[f64],
    name: &'static str,
    expected: &'static str,
    valid: impl Fn(f64) -> bool,
) -> Result<(), Error> {
    match numbers.iter().position(|&number| !(number.is_finite() && valid(number))) {
        Some(index) => Err(Error::BadPoint { index, name, value: numbers[index], expected }),
        None => Ok(()),
    }
}

impl Curve {
    /// Points in any order; an opening may repeat. The units are unknown until they are set.
    pub fn new(name: impl Into<String>, openings: Vec<f64>, values: Vec<f64>) -> Result<Self, Error> {
        if openings.len() != values.len() {
            return Err(Error::LengthMismatch { name: "values", openings: openings.len(), found: values.len() });
        }
        require(&openings, "opening", "a finite number", |_| true)?;
        require(&values, "value", "a finite number, zero or more", |value| value >= 0.0)?;
        let range = extremes(openings.iter().copied());
        if range.0 >= range.1 {
            return Err(Error::TooFewOpenings { found: openings.len().min(1) });
        }
        if values.iter().all(|&value| value == 0.0) {
            return Err(Error::AllZero);
        }
        Ok(Self {
            identity: Identity::new(name),
            source: None,
            sheet: None,
            cells: None,
            attributes: Attributes::default(),
            opening_unit: OpeningUnit::Unknown,
            coefficient_unit: CoefficientUnit::Unknown,
            openings: openings.into(),
            values: values.into(),
            extras: None,
            range,
        })
    }

    /// Renames the valve.
    #[must_use]
    #[inline]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { identity: self.identity.with_name(name), ..self }
    }

    /// Sets its maker, series, size and name.
    #[must_use]
    #[inline]
    pub fn with_identity(self, identity: Identity) -> Self {
        Self { identity, ..self }
    }

    /// The same in place, from the identity that it has.
    pub fn change_identity(&mut self, change: impl FnOnce(Identity) -> Identity) {
        self.identity = change(std::mem::take(&mut self.identity));
    }

    /// Sets what the openings and values are measured in.
    #[must_use]
    #[inline]
    pub fn with_units(self, opening_unit: OpeningUnit, coefficient_unit: CoefficientUnit) -> Self {
        Self { opening_unit, coefficient_unit, ..self }
    }

    /// Records where the table came from.
    #[must_use]
    #[inline]
    pub fn with_source(self, source: impl Into<Arc<str>>) -> Self {
        Self { source: Some(source.into()), ..self }
    }

    /// Records the sheet of a workbook, and the cells that hold its values.
    #[must_use]
    #[inline]
    pub fn with_cells(self, sheet: Option<Arc<str>>, cells: Option<CellBlock>) -> Self {
        Self { sheet, cells, ..self }
    }

    pub(crate) fn with_stated_class(self, class: Option<Class>) -> Self {
        self.with_extras(|extras| extras.stated_class = class)
    }

    pub(crate) fn with_other_sources(self, sources: Vec<String>) -> Self {
        self.with_extras(|extras| extras.other_sources = sources)
    }

    /// Takes over the sources of a duplicate, and its sizing factors where it has none of its own.
    pub(crate) fn absorb(&mut self, duplicate: &Self) {
        let has_its_openings = self.opening_unit == duplicate.opening_unit;
        let extras = self.extras.get_or_insert_default();
        for source in duplicate.sources() {
            if Some(source) != self.source.as_deref() && !extras.other_sources.iter().any(|known| known == source) {
                extras.other_sources.push(source.to_owned());
            }
        }
        let notes: Vec<Warning> =
            duplicate.corrections().filter(|note| !extras.warnings.contains(note)).cloned().collect();
        extras.warnings.extend(notes);
        for table in duplicate.factor_tables().iter().filter(|_| has_its_openings) {
            if extras.factors.iter().all(|own| own.factor != table.factor) {
                extras.factors.push(table.clone());
            }
        }
        self.extras.take_if(|extras| **extras == Extras::default());
    }

    /// Attaches the table's other columns. One called `dn` gives the size, if the curve has none yet.
    #[must_use]
    #[inline]
    pub fn with_attributes(self, attributes: Attributes) -> Self {
        let stated = || NominalSize::parse(attributes.get("dn")?, Some(SizeUnit::Millimetres)).ok();
        let size = self.identity.size().or_else(stated);
        Self { identity: self.identity.with_size(size), attributes, ..self }
    }

    /// Attaches warnings from reading the table. They stay with the fitted valve.
    #[must_use]
    #[inline]
    pub fn with_warnings(mut self, warnings: impl IntoIterator<Item = Warning>) -> Self {
        warnings.into_iter().for_each(|warning| self.warn(warning));
        self
    }

    pub(crate) fn warn(&mut self, warning: Warning) {
        self.extras.get_or_insert_default().warnings.push(warning);
    }

    pub(crate) fn warn_of_all(&mut self, warnings: Vec<Warning>) {
        match &mut self.extras {
            Some(extras) => extras.warnings.extend(warnings),
            None if warnings.is_empty() => {}
            None => self.extras = Some(Box::new(Extras { warnings, ..Extras::default() })),
        }
    }

    pub(crate) fn without_warnings(self, codes: &[Code]) -> Self {
        self.with_extras(|extras| extras.warnings.retain(|warning| !codes.iter().any(|&code| warning.is(code))))
    }

    /// States the opening at which the valve is fully open.
    pub fn with_full_travel(self, travel: f64) -> Result<Self, Error> {
        if !(travel.is_finite() && travel >= self.range.1) {
            return Err(Error::TravelTooShort { travel, largest: self.range.1 });
        }
        Ok(self.with_extras(|extras| extras.stated_travel = Some(travel)))
    }

    /// Gives each value's uncertainty u, in its own unit. The fit then weights by 1/u².
    pub fn with_uncertainties(self, uncertainties: Vec<f64>) -> Result<Self, Error> {
        if uncertainties.len() != self.openings.len() {
            return Err(Error::LengthMismatch {
                name: "uncertainties",
                openings: self.openings.len(),
                found: uncertainties.len(),
            });
        }
        require(&uncertainties, "uncertainty", "above zero", |u| u > 0.0)?;
        Ok(self.with_extras(|extras| extras.uncertainties = uncertainties))
    }

    /// Attaches a sizing factor as pairs of opening and value. Pairs that are not finite, or whose
    /// value is not above zero, are no data and are skipped.
    #[must_use]
    pub fn with_factor(self, factor: Factor, mut points: Vec<(f64, f64)>) -> Self {
        points.retain(|&(opening, value)| opening.is_finite() && value.is_finite() && value > 0.0);
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.with_extras(|extras| {
            extras.factors.retain(|table| table.factor != factor);
            extras.factors.extend((!points.is_empty()).then_some(FactorTable { factor, points }));
        })
    }

    fn with_extras(mut self, change: impl FnOnce(&mut Extras)) -> Self {
        change(self.extras.get_or_insert_default());
        self.extras.take_if(|extras| **extras == Extras::default());
        self
    }

    /// The same valve with other points. `uncertainties` is empty, or has one for each point.
    pub(crate) fn with_points(
        self,
        openings: Vec<f64>,
        values: Vec<f64>,
        uncertainties: Vec<f64>,
    ) -> Result<Self, Error> {
        let Self { openings, values, range, .. } = Self::new("", openings, values)?;
        Ok(Self { openings, values, range, ..self }.with_extras(|extras| extras.uncertainties = uncertainties))
    }

    pub(crate) fn stated_travel(&self) -> Option<f64> {
        self.extras.as_ref().and_then(|extras| extras.stated_travel)
    }

    /// Empty, or one for each point.
    pub(crate) fn uncertainties(&self) -> &[f64] {
        self.extras.as_ref().map_or(&[], |extras| &extras.uncertainties)
    }

    pub(crate) fn factor_tables(&self) -> &[FactorTable] {
        self.extras.as_ref().map_or(&[], |extras| &extras.factors)
    }

    /// The same curve less one of its inner points.
    pub(crate) fn without_point(&self, index: usize) -> Self {
        let less = |all: &[f64]| [&all[..index.min(all.len())], all.get(index + 1..).unwrap_or_default()].concat();
        Self { openings: less(&self.openings).into(), values: less(&self.values).into(), ..self.clone() }
            .with_extras(|extras| extras.uncertainties = less(&extras.uncertainties))
    }

    /// Fits and classifies this curve. For many curves, [`fit_all`](crate::fit_all) is faster.
    pub fn fit(self, options: &FitOptions) -> Result<Valve, Error> {
        let analysis = pipeline::analyse(&self, options)?;
        Ok(Valve::new(self, analysis))
    }

    /// The valve's name.
    pub fn name(&self) -> &str {
        self.identity.name()
    }

    /// Its maker, series, size and name.
    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// Where the table came from.
    pub fn source(&self) -> &str {
        self.source.as_deref().unwrap_or_default()
    }

    /// That, and where its duplicates came from.
    pub fn sources(&self) -> impl Iterator<Item = &str> {
        let others = self.extras.iter().flat_map(|extras| &extras.other_sources);
        std::iter::once(self.source()).chain(others.map(String::as_str))
    }

    /// Its source without the sheet.
    pub fn file(&self) -> &str {
        let without_sheet = |sheet: &str| self.source().strip_suffix(']')?.strip_suffix(sheet)?.strip_suffix(" [");
        self.sheet().and_then(without_sheet).unwrap_or(self.source())
    }

    /// The sheet of a workbook.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// The cells that hold its values.
    pub fn cells(&self) -> Option<CellBlock> {
        self.cells
    }

    /// The class that a correction has given it.
    pub(crate) fn stated_class(&self) -> Option<Class> {
        self.extras.as_ref().and_then(|extras| extras.stated_class)
    }

    /// The table's other columns.
    pub fn attributes(&self) -> &Attributes {
        &self.attributes
    }

    /// The nominal size as its DN.
    pub fn nominal_size(&self) -> Option<f64> {
        self.identity.dn()
    }

    /// The unit of the openings.
    pub fn opening_unit(&self) -> OpeningUnit {
        self.opening_unit
    }

    /// The unit of the values.
    pub fn coefficient_unit(&self) -> CoefficientUnit {
        self.coefficient_unit
    }

    /// The openings, in table order.
    pub fn openings(&self) -> &[f64] {
        &self.openings
    }

    /// The values, in table order.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The warnings so far.
    pub fn warnings(&self) -> &[Warning] {
        self.extras.as_ref().map_or(&[], |extras| &extras.warnings)
    }

    /// The smallest and largest opening.
    pub fn range(&self) -> (f64, f64) {
        self.range
    }

    /// The opening at which the valve is fully open: as stated, else as the unit implies, else the
    /// largest of the table.
    pub fn full_travel(&self) -> f64 {
        self.stated_travel().or(self.opening_unit.full_travel()).map_or(self.range.1, |travel| travel.max(self.range.1))
    }

    /// Where travel starts. That is zero, unless the scale is evidently something else: a signal of
    /// 4 to 20 mA or of 2 to 10 V, negative numbers, or no unit of travel and a closed valve well above zero.
    pub fn start_of_travel(&self) -> f64 {
        const LIVE_ZERO_MA: f64 = 4.0;
        let (low, high) = self.range;
        let closed_at = |end: f64| self.openings.iter().zip(&self.values).any(|(&x, &value)| x == end && value == 0.0);
        match self.opening_unit {
            _ if low < 0.0 => low,
            OpeningUnit::Milliamperes if low >= LIVE_ZERO_MA => LIVE_ZERO_MA,
            OpeningUnit::Volts if (low, high) == (2.0, 10.0) => low,
            OpeningUnit::Unknown | OpeningUnit::Volts if low >= 0.19 * high && closed_at(low) => low,
            _ => 0.0,
        }
    }

    /// The lowest and highest position of the travel.
    pub fn travel(&self) -> (f64, f64) {
        (self.start_of_travel(), self.full_travel())
    }

    /// One of its openings in the unit of another table. In another unit, that is at the same share of the travel.
    pub(crate) fn opening_on(&self, other: &Self, opening: f64) -> f64 {
        if self.opening_unit == other.opening_unit {
            return opening;
        }
        let ((start, end), (other_start, other_end)) = (self.travel(), other.travel());
        other_start + (other_end - other_start) * (opening - start) / (end - start)
    }

    /// The factors that the table has.
    pub fn factors(&self) -> impl Iterator<Item = Factor> {
        self.factor_tables().iter().map(|table| table.factor)
    }

    /// A factor at an opening: linear between its points, and the nearest one beyond them.
    pub fn factor(&self, factor: Factor, opening: f64) -> Option<f64> {
        let points = &self.factor_tables().iter().find(|table| table.factor == factor)?.points;
        let after = points.partition_point(|point| point.0 <= opening);
        let (left, right) = (points.get(after.saturating_sub(1))?, points.get(after.min(points.len() - 1))?);
        Some(if left.0 == right.0 {
            left.1
        } else {
            left.1 + (right.1 - left.1) * (opening - left.0) / (right.0 - left.0)
        })
    }
}
