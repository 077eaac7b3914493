use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Attributes, CoefficientUnit, Error, FitOptions, OpeningUnit, Valve, Warning, keywords, pipeline};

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
#[derive(Debug, Clone, PartialEq)]
pub struct Curve {
    pub(crate) name: String,
    pub(crate) source: Arc<str>,
    pub(crate) attributes: Attributes,
    pub(crate) opening_unit: OpeningUnit,
    pub(crate) coefficient_unit: CoefficientUnit,
    pub(crate) stated_travel: Option<f64>,
    pub(crate) openings: Vec<f64>,
    pub(crate) values: Vec<f64>,
    /// Empty, or one for each point.
    pub(crate) uncertainties: Vec<f64>,
    pub(crate) factors: Vec<FactorTable>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) range: (f64, f64),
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
        let range =
            openings.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &x| (low.min(x), high.max(x)));
        if range.0 >= range.1 {
            return Err(Error::TooFewOpenings { found: openings.len().min(1) });
        }
        if values.iter().all(|&value| value == 0.0) {
            return Err(Error::AllZero);
        }
        Ok(Self {
            name: name.into(),
            source: Arc::default(),
            attributes: Attributes::default(),
            opening_unit: OpeningUnit::Unknown,
            coefficient_unit: CoefficientUnit::Unknown,
            stated_travel: None,
            openings,
            values,
            uncertainties: Vec::new(),
            factors: Vec::new(),
            warnings: Vec::new(),
            range,
        })
    }

    /// Renames the valve.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets what the openings and values are measured in.
    #[must_use]
    pub fn with_units(self, opening_unit: OpeningUnit, coefficient_unit: CoefficientUnit) -> Self {
        Self { opening_unit, coefficient_unit, ..self }
    }

    /// Records where the table came from.
    #[must_use]
    pub fn with_source(self, source: impl Into<Arc<str>>) -> Self {
        Self { source: source.into(), ..self }
    }

    /// Attaches the table's other columns.
    #[must_use]
    pub fn with_attributes(self, attributes: Attributes) -> Self {
        Self { attributes, ..self }
    }

    /// Attaches warnings from reading the table. They stay with the fitted valve.
    #[must_use]
    pub fn with_warnings(mut self, warnings: impl IntoIterator<Item = Warning>) -> Self {
        self.warnings.extend(warnings);
        self
    }

    /// States the opening at which the valve is fully open.
    pub fn with_full_travel(self, travel: f64) -> Result<Self, Error> {
        if !(travel.is_finite() && travel >= self.range.1) {
            return Err(Error::TravelTooShort { travel, largest: self.range.1 });
        }
        Ok(Self { stated_travel: Some(travel), ..self })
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
        Ok(Self { uncertainties, ..self })
    }

    /// Attaches a sizing factor as pairs of opening and value. Pairs that are not finite, or whose
    /// value is not above zero, are no data and are skipped.
    #[must_use]
    pub fn with_factor(mut self, factor: Factor, mut points: Vec<(f64, f64)>) -> Self {
        points.retain(|&(opening, value)| opening.is_finite() && value.is_finite() && value > 0.0);
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.factors.retain(|table| table.factor != factor);
        if !points.is_empty() {
            self.factors.push(FactorTable { factor, points });
        }
        self
    }

    /// Fits and classifies this curve. For many curves, [`fit_all`](crate::fit_all) is faster.
    pub fn fit(self, options: &FitOptions) -> Result<Valve, Error> {
        let analysis = pipeline::analyse(&self, options)?;
        Ok(Valve::new(self, analysis))
    }

    /// The valve's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where the table came from.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The table's other columns.
    pub fn attributes(&self) -> &Attributes {
        &self.attributes
    }

    /// The size in mm that the attribute `dn` gives.
    pub fn nominal_size(&self) -> Option<f64> {
        let size: f64 = self.attributes.get("dn")?.trim_start_matches(['D', 'N', 'd', 'n', ' ']).parse().ok()?;
        (size.is_finite() && size > 0.0).then_some(size)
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
        &self.warnings
    }

    /// The smallest and largest opening.
    pub fn range(&self) -> (f64, f64) {
        self.range
    }

    /// The opening at which the valve is fully open: as stated, else as the unit implies, else the
    /// largest of the table.
    pub fn full_travel(&self) -> f64 {
        self.stated_travel.or(self.opening_unit.full_travel()).map_or(self.range.1, |travel| travel.max(self.range.1))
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

    /// The factors that the table has.
    pub fn factors(&self) -> impl Iterator<Item = Factor> {
        self.factors.iter().map(|table| table.factor)
    }

    /// A factor at an opening: linear between its points, and the nearest one beyond them.
    pub fn factor(&self, factor: Factor, opening: f64) -> Option<f64> {
        let points = &self.factors.iter().find(|table| table.factor == factor)?.points;
        let after = points.partition_point(|point| point.0 <= opening);
        let (left, right) = (points.get(after.saturating_sub(1))?, points.get(after.min(points.len() - 1))?);
        Some(if left.0 == right.0 {
            left.1
        } else {
            left.1 + (right.1 - left.1) * (opening - left.0) / (right.0 - left.0)
        })
    }
}
