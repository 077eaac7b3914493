//! The piecewise cubic that stands for a model which [`Form`](crate::Form) has no case for.

use valvefit_fitting::Pchip;

/// The piecewise cubic that stands for a model is this close to it.
const STAND_IN_ERROR: f64 = 1e-6;
/// Near a zero, that share is taken of this share of the largest value.
const STAND_IN_FLOOR: f64 = 1e-2;
/// Its pieces start at this many to a smooth stretch.
const FIRST_PIECES: u8 = 16;
/// Halving a piece moves the slopes of its neighbours, which may then need a round of their own.
const MOST_ROUNDS: usize = 400;

/// A piecewise cubic that is refined until it matches a model, which is smooth between its `breaks`.
pub(crate) fn stand_in(breaks: &[f64], value: impl Fn(f64) -> f64) -> Option<Pchip> {
    let between = |from: f64, to: f64, share: f64| from + share * (to - from);
    let cuts = |(low, high)| (0..FIRST_PIECES).map(move |i| between(low, high, f64::from(i) / f64::from(FIRST_PIECES)));
    let mut knots: Vec<f64> =
        breaks.windows(2).map(|pair| (pair[0], pair[1])).flat_map(cuts).chain(breaks.last().copied()).collect();
    let floor = STAND_IN_FLOOR * knots.iter().map(|&x| value(x)).fold(0.0, f64::max);
    let mut best = None;
    for _ in 0..MOST_ROUNDS {
        knots.sort_by(f64::total_cmp);
        knots.dedup();
        let values: Vec<f64> = knots.iter().map(|&x| value(x)).collect();
        let Ok(cubic) = Pchip::new(&knots, &values) else { break };
        let is_off = |x: f64| (cubic.value(x) - value(x)).abs() > STAND_IN_ERROR * value(x).max(floor);
        let coarse = knots
            .windows(2)
            .filter(|pair| [0.25, 0.5, 0.75].into_iter().any(|share| is_off(between(pair[0], pair[1], share))));
        let middles: Vec<f64> = coarse.map(|pair| between(pair[0], pair[1], 0.5)).collect();
        best = Some(cubic);
        if middles.is_empty() {
            break;
        }
        knots.extend(middles);
    }
    best
}
