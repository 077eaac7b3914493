//! Whether a gas would condense: Michelsen's test of the tangent plane, on the equation of Peng and Robinson
//! with no interaction between components. It places a pure gas's boiling point within about 2 % of pressure.

use std::f64::consts::SQRT_2;

use valvefit_fitting::crossings;

use super::components::{Shares, mean, present};

/// Substitutions of a trial phase. It has settled long before, except beside a critical point.
const ROUNDS: usize = 60;
/// V/b at the critical point. A denser fluid below its critical temperature is a liquid.
const CRITICAL_VOLUME: f64 = 3.95;

/// For each component: √A and B of the equation, at one pressure and temperature.
struct Parameters(Vec<(f64, f64)>);

impl Parameters {
    /// The logarithm of each component's fugacity coefficient in the most stable phase of these shares, and its V/b.
    fn phase(&self, shares: &[f64]) -> (Vec<f64>, f64) {
        let (root_a, b) = self
            .0
            .iter()
            .zip(shares)
            .fold((0.0, 0.0), |sum, (own, share)| (sum.0 + share * own.0, sum.1 + share * own.1));
        let a = root_a * root_a;
        let (second, first) = (b - 1.0, a - 3.0 * b * b - 2.0 * b);
        let cubic = |z: f64| ((z + second) * z + first) * z - b * (a - b - b * b);
        let turn = |sign: f64| ((-second + sign * (second * second - 3.0 * first).max(0.0).sqrt()) / 3.0).max(b);
        let attraction = |z: f64| a / (2.0 * SQRT_2 * b) * ((z + (1.0 + SQRT_2) * b) / (z + (1.0 - SQRT_2) * b)).ln();
        let energy = |z: f64| z - (z - b).ln() - attraction(z);
        let roots = crossings(cubic, &[b, turn(-1.0), turn(1.0), b + 2.0], 0.0).into_iter().filter(|&z| z > b);
        let z = roots.min_by(|&one, &other| energy(one).total_cmp(&energy(other))).unwrap_or(1.0 + b);
        let logarithm = |own: &(f64, f64)| {
            own.1 / b * (z - 1.0) - (z - b).ln() - attraction(z) * (2.0 * own.0 / root_a - own.1 / b)
        };
        (self.0.iter().map(logarithm).collect(), z / b)
    }
}

pub(super) fn is_all_gas(shares: &Shares, pascals: f64, kelvin: f64) -> bool {
    let (mut parameters, mut feed, mut volatilities) = (Parameters(Vec::new()), Vec::new(), Vec::new());
    for (own, share) in present(shares) {
        let (pressure, temperature, omega) =
            (pascals / own.critical_pascals, kelvin / own.critical_kelvin, own.acentric_factor);
        let alpha = 1.0 + (0.374_64 + 1.542_26 * omega - 0.269_92 * omega * omega) * (1.0 - temperature.sqrt());
        parameters
            .0
            .push((alpha.abs() * (0.457_24 * pressure).sqrt() / temperature, 0.077_80 * pressure / temperature));
        feed.push(share);
        // Wilson's estimate.
        volatilities.push((5.373 * (1.0 + omega) * (1.0 - 1.0 / temperature)).exp() / pressure);
    }
    let (own, volume) = parameters.phase(&feed);
    let splits_off = |power: i32| {
        let mut amounts: Vec<f64> =
            feed.iter().zip(&volatilities).map(|(share, ratio)| share * ratio.powi(power)).collect();
        for _ in 0..ROUNDS {
            let total: f64 = amounts.iter().sum();
            let trial = parameters.phase(&amounts.iter().map(|amount| amount / total).collect::<Vec<_>>()).0;
            amounts = (0..feed.len()).map(|index| feed[index] * (own[index] - trial[index]).exp()).collect();
        }
        amounts.iter().sum::<f64>() > 1.0 + 1e-6
    };
    let is_liquid = volume < CRITICAL_VOLUME && kelvin < mean(shares, |own| own.critical_kelvin);
    !is_liquid && (feed.len() == 1 || !(splits_off(-1) || splits_off(1)))
}
