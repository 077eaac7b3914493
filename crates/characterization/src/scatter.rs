//! Whether points that keep their order are noisy readings all the same.
//!
//! A maker's table also departs from any simple curve, but in waves, in a kink or by its rounding.
//! Readings depart from it at every point, and each one independently of its neighbours. Smoothing
//! a table loses the maker's figures, so the evidence has to be strong.

use valvefit_fitting::Expansion;

use crate::ModelKind;
use crate::digits::{Conversion, Digits};
use crate::screen::median;
use crate::search::FAMILIES;
use crate::table::Table;

/// Fewer points cannot tell noise from shape at all.
const FEWEST_POINTS: usize = 9;
/// From this many points on, the simple curve may be more than a straight line or an exponential.
const LONG_TABLE: usize = 12;
/// With this many points for each coefficient of the simple curve, what is left is hardly shape.
const AMPLE_POINTS_A_COEFFICIENT: usize = 4;
/// With fewer than this many, it may well be.
const FEWEST_POINTS_A_COEFFICIENT: usize = 3;
/// The roughness that counts as noise, with ample points and without. Pure noise has about 1.
const LEAST_ROUGHNESS: (f64, f64) = (0.3, 0.5);
/// Without ample points, a smaller scatter is not worth the risk, and a larger one is shape.
const PLAUSIBLE_SCATTER: std::ops::Range<f64> = 0.012..0.08;
/// A point with a greater share of the sum of squares is one odd figure, not scatter.
const GREATEST_SHARE_OF_ONE_POINT: f64 = 2.0 / 3.0;
/// Points that keep their order against longer odds than these do not have the scatter that they seem to.
const LEAST_CHANCE_OF_ORDER: f64 = 0.01;
/// Scatter is at least this many times what the rounding of the values explains.
const LEAST_SCATTER_IN_ROUNDING: f64 = 2.0;
/// Any less may be the rounding of four digits, and is not worth smoothing.
const LEAST_SCATTER: f64 = 3e-4;

/// The degree of the fits that [`scatter`] looks at.
pub(crate) fn degree_to_judge(table: &Table) -> usize {
    if table.kept >= LONG_TABLE { table.top_degree() } else { 1 }
}

/// The relative scatter of the points, if there is good evidence that they are readings.
///
/// `expansions` are the free fits to the points alone, in the order of [`FAMILIES`].
pub(crate) fn scatter(table: &Table, expansions: &[Option<Expansion>; 2]) -> Option<f64> {
    let (count, is_long) = (table.kept, table.kept >= LONG_TABLE);
    if count < FEWEST_POINTS || !table.relative {
        return None;
    }
    let simple = |family: usize| {
        let all = expansions[family].as_ref()?;
        let fit = if is_long { all.most_probable(count) } else { all.truncated(1)? };
        // Of two straight lines, the closer has the lower criterion.
        Some((FAMILIES[family], if is_long { fit.criterion(count) } else { fit.sum_of_squares() }, fit))
    };
    let (family, _, fit) = (0..FAMILIES.len()).filter_map(simple).min_by(|a, b| a.1.total_cmp(&b.1))?;
    let (coefficients, squares) = (fit.degree() + 1, fit.sum_of_squares());
    let deviation = (squares / count.checked_sub(coefficients)? as f64).sqrt();

    let has_ample_points = is_long && count >= AMPLE_POINTS_A_COEFFICIENT * coefficients;
    let steps_backwards = !table.points().map(|point| table.direction().sign() * point.1).is_sorted();
    let is_plausible = count >= FEWEST_POINTS_A_COEFFICIENT * coefficients && PLAUSIBLE_SCATTER.contains(&deviation);
    let least_roughness = match () {
        _ if has_ample_points || (is_long && steps_backwards) => LEAST_ROUGHNESS.0,
        _ if is_plausible => LEAST_ROUGHNESS.1,
        _ => return None,
    };

    let (x, y) = table.mean_points();
    if deviation <= LEAST_SCATTER || (!steps_backwards && chance_of_keeping_order(y, deviation) < LEAST_CHANCE_OF_ORDER)
    {
        return None;
    }
    let curve = fit.polynomial();
    let residual = |(x, y, weight): (f64, f64, f64)| match family {
        ModelKind::LogPolynomial => y.ln() - curve.value(x),
        _ => (y - curve.value(x)) * weight.sqrt(),
    };
    let residuals: Vec<f64> = table.points().map(residual).collect();
    let is_one_odd_point = residuals.iter().any(|residual| residual * residual > GREATEST_SHARE_OF_ONE_POINT * squares);
    // Both factors are near 1 for independent errors, and far less for waves and kinks.
    let jumps: f64 = residuals.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    let is_noise = !is_one_odd_point && jumps / (2.0 * squares) * local_noise(x, y) / deviation > least_roughness;
    (is_noise && deviation > LEAST_SCATTER_IN_ROUNDING * rounding_noise(y)).then_some(deviation)
}

/// The chance that readings of these values, with this relative scatter, never step backwards.
fn chance_of_keeping_order(values: &[f64], deviation: f64) -> f64 {
    /// With this factor the logistic curve is within 0.01 of the normal distribution.
    const LOGISTIC: f64 = 1.702;
    let keeps_order = |pair: &[f64]| {
        let step_in_deviations = (pair[1] - pair[0]).abs() / (deviation * pair[0].hypot(pair[1]));
        1.0 / (1.0 + (-LOGISTIC * step_in_deviations).exp())
    };
    values.windows(2).filter(|pair| pair[0] + pair[1] > 0.0).map(keeps_order).product()
}

/// The relative noise, from how far each point is off the cubic through its four neighbours, in the values or in their
/// logarithms, whichever is smoother. The median ignores the few kinks of a smooth table.
fn local_noise(x: &[f64], y: &[f64]) -> f64 {
    const DEVIATION_OVER_MEDIAN: f64 = 1.4826;
    let weights = |x: &[f64]| -> [f64; 5] {
        std::array::from_fn(|j| (0..5).filter(|&k| k != j).map(|k| 1.0 / (x[j] - x[k])).product())
    };
    let length = |terms: [f64; 5]| terms.iter().map(|term| term * term).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
    let in_values = |(x, y): (&[f64], &[f64])| {
        let weights = weights(x);
        let terms: [f64; 5] = std::array::from_fn(|j| weights[j] * y[j]);
        terms.iter().sum::<f64>().abs() / length(terms)
    };
    let in_logarithms = |(x, y): (&[f64], &[f64])| {
        let weights = weights(x);
        weights.iter().zip(y).map(|(weight, y)| weight * y.ln()).sum::<f64>().abs() / length(weights)
    };
    let windows = || x.windows(5).zip(y.windows(5));
    let of_logarithms = if y.contains(&0.0) { f64::INFINITY } else { median(windows().map(in_logarithms).collect()) };
    DEVIATION_OVER_MEDIAN * median(windows().map(in_values).collect()).min(of_logarithms)
}

/// The relative noise that rounding alone gives, if no value has more decimal places or more
/// significant digits than it shows.
fn rounding_noise(values: &[f64]) -> f64 {
    let (open, digits) = (|| values.iter().copied().filter(|&value| value > 0.0), Digits::of(values, Conversion::ANY));
    let step = |value: f64| digits.step(value) / value;
    // An error that is spread evenly over a step has a twelfth of its square as variance.
    (open().map(|value| step(value).powi(2) / 12.0).sum::<f64>() / values.len() as f64).sqrt()
}
