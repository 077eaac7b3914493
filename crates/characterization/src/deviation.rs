//! A table held against another, opening by opening.

use serde::Serialize;
use valvefit_fitting::Pchip;

use crate::{Curve, Error, FitOptions, Trend};

/// A table's own figures, with PCHIP between them. A fitted model would smooth away what a comparison is looking for.
#[derive(Debug, Clone)]
pub struct Interpolated {
    pub(crate) pchip: Pchip,
    pub(crate) is_falling: bool,
}

impl Interpolated {
    /// Through every point, typos and all. Repeats of one opening are averaged.
    pub fn new(curve: &Curve) -> Result<Self, Error> {
        let options = FitOptions::new().keep_outliers(true);
        let table = crate::table::Table::new(curve, &options);
        let (openings, values) = table.means();
        Ok(Self { pchip: Pchip::new(&openings, &values)?, is_falling: table.trend == Trend::Falling })
    }

    /// In the table's units; `None` outside it.
    pub fn value(&self, opening: f64) -> Option<f64> {
        let (&first, &last) = self.pchip.knots().first().zip(self.pchip.knots().last())?;
        let rounding = 1e-9 * (last - first);
        (first - rounding..=last + rounding).contains(&opening).then(|| self.pchip.value(opening).max(0.0))
    }
}

/// A table's value at one of its openings, against that of a reference.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Deviation {
    /// In the table's unit.
    pub opening: f64,
    /// The table's value.
    pub value: f64,
    /// The reference's, in the same unit; `None` where it does not reach.
    pub reference: Option<f64>,
    /// How far the value is above that; `None` also where the reference is shut.
    pub deviation_percent: Option<f64>,
}

impl Deviation {
    /// Whether it is off by more than this share. A flow where the reference is shut is.
    pub fn exceeds(&self, share: f64) -> bool {
        let is_within = |reference: f64| (self.value - reference).abs() <= share * reference * (1.0 + 1e-9);
        self.reference.is_some_and(|reference| !is_within(reference))
    }

    /// At each opening of `curve`. Openings in different units are matched by their share of the travel.
    /// There are none if only one of the two tables has a scale.
    pub fn all(curve: &Curve, reference: &Curve) -> Result<Vec<Self>, Error> {
        let units = [curve, reference].map(Curve::coefficient_unit);
        let scale = match units.map(|unit| unit.in_kv()) {
            [Some(of_curve), Some(of_reference)] => of_reference / of_curve,
            _ if units[0] == units[1] => 1.0,
            _ => return Ok(Vec::new()),
        };
        let (tabled, stated) = (Interpolated::new(curve)?, Interpolated::new(reference)?);

        let at = |&opening: &f64| {
            let (value, reference) = (
                tabled.pchip.value(opening),
                stated.value(curve.opening_on(reference, opening)).map(|value| scale * value),
            );
            let deviation_percent =
                reference.filter(|&reference| reference > 0.0).map(|reference| 100.0 * (value / reference - 1.0));
            Self { opening, value, reference, deviation_percent }
        };
        Ok(tabled.pchip.knots().iter().map(at).collect())
    }
}
