//! The values of a vector of models at the openings that they share.

use pulp::Simd;
use valvefit_fitting::Lanes;

use super::Member;
use super::shape::Places;
use crate::Model;
use crate::envelope::{Evaluate, SHARES};

pub(super) struct Models<S: Simd> {
    /// A lower degree is padded with zeros, which change no bit of a sum.
    coefficients: Vec<Lanes<S>>,
    values: Vec<Lanes<S>>,
}

/// The Chebyshev series of a model that is one polynomial over these openings, or the exponential of one.
fn series_of(model: &Model, range: (f64, f64)) -> Option<&[f64]> {
    model.polynomial().filter(|polynomial| polynomial.interval() == range && !model.is_short())?.chebyshev()
}

impl<S: Simd> Models<S> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { coefficients: Vec::new(), values: Vec::new() }
    }

    /// At each of the places' openings.
    #[inline(always)]
    pub fn values(&mut self, zero: Lanes<S>, members: &[Member], places: &Places) -> &[Lanes<S>] {
        let (last, openings) = (places.widths.len(), &places.openings);
        let range = (openings[0], openings[last]);
        let (mut is_exponential, mut is_sound, mut has_exponentials) = (zero, zero, false);
        self.coefficients.clear();
        self.coefficients.push(zero);
        for (lane, Member { model, .. }) in members.iter().enumerate() {
            let series = series_of(model, range).unwrap_or_default();
            self.coefficients.resize(self.coefficients.len().max(series.len()), zero);
            for (lanes, &coefficient) in self.coefficients.iter_mut().zip(series) {
                lanes.set_lane(lane, coefficient);
            }
            is_exponential.set_lane(lane, model.is_exponential().into());
            is_sound.set_lane(lane, model.sound.into());
            has_exponentials |= model.is_exponential();
        }

        // Clenshaw's summation, in the order of `Polynomial::value`.
        let (centre, scale) = ((range.0 + range.1) * 0.5, 1.0 / ((range.1 - range.0) * 0.5));
        self.values.resize(openings.len(), zero);
        for (value, opening) in self.values.iter_mut().zip(openings) {
            let (t, mut near, mut far) = ((opening - centre) * scale, zero, zero);
            for &coefficient in self.coefficients[1..].iter().rev() {
                (near, far) = (near * (2.0 * t) + (coefficient - far), near);
            }
            let sum = near * t + (self.coefficients[0] - far);
            let linked = if has_exponentials { is_exponential.if_positive(sum.exp(), sum) } else { sum };
            *value = is_sound.if_positive(linked.max(zero), linked);
        }

        for (lane, Member { model, .. }) in members.iter().enumerate() {
            let (at_points, between_points) = self.values.split_at_mut(last + 1);
            if series_of(model, range).is_none() {
                at_points
                    .iter_mut()
                    .zip(openings)
                    .for_each(|(lanes, &opening)| lanes.set_lane(lane, model.at(opening)));
                let gaps = openings[last + 1..].as_chunks::<{ SHARES.len() }>().0;
                let values = gaps.iter().flat_map(|&openings| model.at_each(openings));
                between_points.iter_mut().zip(values).for_each(|(lanes, value)| lanes.set_lane(lane, value));
            } else if let [only] = model.segments() {
                at_points[0].set_lane(lane, only.ends.0);
                at_points[last].set_lane(lane, only.ends.1);
            }
        }
        &self.values
    }
}
