//! Tables that go on beyond the full travel of their valve.

use valvefit_base::say;
use valvefit_fitting::Pchip;

use crate::{Curve, Error, OpeningUnit};

/// A last opening that is beyond full travel by at most this share is full travel, as measured or traced.
const TRAVEL_SLACK: f64 = 0.01;
/// No valve overtravels by this ratio. Such openings are in another unit than their header says.
const FAR_BEYOND_TRAVEL: f64 = 1.5;

impl Curve {
    /// The full travel that the unit leaves no doubt of. A rotary valve may well turn further than 90°.
    fn travel_by_unit(&self) -> Option<f64> {
        self.opening_unit.full_travel().filter(|_| self.opening_unit != OpeningUnit::Degrees)
    }

    /// The usual full travel, if the table goes on beyond it and nothing states another.
    pub(crate) fn passed_travel(&self) -> Option<f64> {
        let is_passed = |&full: &f64| self.range.1 > (1.0 + TRAVEL_SLACK) * full;
        self.opening_unit.full_travel().filter(is_passed).filter(|_| self.stated_travel().is_none())
    }

    /// Ends the table at full travel, which is `stated` or else that of its unit. Points beyond it are left out, with
    /// a warning, so that the valve is rated at full travel and never set beyond it.
    pub fn up_to_full_travel(self, stated: Option<f64>) -> Result<Self, Error> {
        let Some(full) = stated.or(self.travel_by_unit()) else { return Ok(self) };
        let (unit, last) = (self.opening_unit, self.range.1);
        let nearest_beyond = self.openings.iter().copied().filter(|&opening| opening >= full).fold(last, f64::min);
        let end = if nearest_beyond <= (1.0 + TRAVEL_SLACK) * full { nearest_beyond } else { full };
        if last <= end {
            return if stated.is_some() { self.with_full_travel(full.max(last)) } else { Ok(self) };
        }
        if last > FAR_BEYOND_TRAVEL * full && stated.is_none() {
            return Err(Error::FarBeyondTravel { last, full, unit });
        }
        if end <= self.range.0 || !full.is_finite() {
            return Err(Error::TravelTooShort { travel: full, largest: last });
        }
        let beyond = self.openings.iter().filter(|&&opening| opening > end).count();
        let added = (!self.openings.contains(&end)).then(|| self.interpolated(&self.values, end)).transpose()?;
        let cut = |numbers: &[f64], at_the_end: Option<f64>| -> Vec<f64> {
            let within = self.openings.iter().zip(numbers).filter(|point| *point.0 <= end);
            within.map(|point| *point.1).chain(at_the_end).collect()
        };
        let has_uncertainties = added.is_some() && !self.uncertainties().is_empty();
        let added_uncertainty = has_uncertainties.then(|| self.interpolated(self.uncertainties(), end)).transpose()?;
        let (openings, values) = (cut(&self.openings, added.map(|_| end)), cut(&self.values, added));
        let uncertainties = cut(self.uncertainties(), added_uncertainty);
        let warnings = [
            Some(say::overtravel_left_out(beyond, unit.at(full), unit.at(last))),
            added.map(|value| say::value_at_full_travel_interpolated(value, unit.at(full))),
        ];
        self.with_points(openings, values, uncertainties)?
            .with_warnings(warnings.into_iter().flatten())
            .with_full_travel(end)
    }

    /// One of the table's columns at an opening inside it. Repeated openings count by their mean.
    fn interpolated(&self, column: &[f64], opening: f64) -> Result<f64, Error> {
        let mut points: Vec<(f64, f64)> = self.openings.iter().copied().zip(column.iter().copied()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mean = |same: &[(f64, f64)]| (same[0].0, same.iter().map(|point| point.1).sum::<f64>() / same.len() as f64);
        let (openings, values): (Vec<f64>, Vec<f64>) = points.chunk_by(|a, b| a.0 == b.0).map(mean).unzip();
        Ok(Pchip::new(&openings, &values)?.value(opening))
    }
}
