//! What the other points of a table say of one figure, or of two neighbours that are out of order.
//!
//! All functions take points by ascending opening.

/// No real table's last value was found to be more than 1.2 times the highest continuation of those before it.
const LEAST_JUMP: f64 = 1.25;
/// Over a last step this many times as wide as the one before, the points foretell nothing.
const WIDEST_LAST_STEP: f64 = 3.0;
/// A cubic goes through this many points around a pair. From one side only, a parabola is safer.
const WITNESSES: usize = 4;
const FEWEST_WITNESSES: usize = 3;
/// Two figures are swapped if each is this many times nearer to the other's place than either is to its own.
const SWAP_CONTRAST: f64 = 2.0;

/// The polynomial through points, at an opening.
pub(crate) fn through(points: &[(f64, f64)], opening: f64) -> f64 {
    let term = |own: usize| {
        let others = (0..points.len()).filter(|&other| other != own);
        others.map(|other| (opening - points[other].0) / (points[own].0 - points[other].0)).product::<f64>()
            * points[own].1
    };
    (0..points.len()).map(term).sum()
}

/// What is wrong with two neighbours that are out of order.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fault {
    First,
    Second,
    Swapped,
}

/// Judges the points `first` and `first + 1` by the curve through the open points around them. That runs in the root of
/// the values, where most valves are nearly straight. `None` if there are too few such points.
pub(crate) fn fault_of_pair(x: &[f64], y: &[f64], first: usize) -> Option<Fault> {
    let is_open = |&i: &usize| y[i] > 0.0;
    let mut around: Vec<usize> = (0..first).rev().take_while(is_open).take(FEWEST_WITNESSES).collect();
    let before = around.len();
    around.extend((first + 2..y.len()).take_while(is_open).take(FEWEST_WITNESSES));
    let is_one_sided = before == 0 || before == around.len();
    around.sort_by_key(|&i| (2 * i).abs_diff(2 * first + 1));
    let roots: Vec<(f64, f64)> = around.iter().take(WITNESSES).map(|&i| (x[i], y[i].sqrt())).collect();
    let [at_first, at_second] = [first, first + 1].map(|i| through(&roots, x[i]).max(0.0));
    if roots.len() < FEWEST_WITNESSES || !(at_first + at_second).is_finite() {
        return None;
    }
    let (one, other) = (y[first].sqrt(), y[first + 1].sqrt());
    let (of_first, of_second) = ((one - at_first).abs(), (other - at_second).abs());
    // From one side, the curve is far less sure of the further point.
    let doubt = if is_one_sided { SWAP_CONTRAST.sqrt() } else { SWAP_CONTRAST };
    let once_swapped = f64::max((other - at_first).abs(), (one - at_second).abs());
    Some(match () {
        _ if doubt * once_swapped < of_first.min(of_second) => Fault::Swapped,
        _ if of_first > of_second => Fault::First,
        _ => Fault::Second,
    })
}

/// The value to expect of the last of four open points, if the table's is far above any continuation of the others.
/// Such a figure keeps its table in order, and has no neighbour beyond it to show it up.
pub(crate) fn expected_for_a_jump([a, b, c, (opening, value)]: [(f64, f64); 4]) -> Option<f64> {
    let is_foretold =
        (opening - c.0).abs() < WIDEST_LAST_STEP * (c.0 - b.0).abs() && [a, b, c].iter().all(|own| own.1 > 0.0);
    let on_scale = |points: &[(f64, f64)], scale: fn(f64) -> f64| {
        through(&points.iter().map(|point| (point.0, scale(point.1))).collect::<Vec<_>>(), opening)
    };
    let line = through(&[b, c], opening).max(c.1);
    if !is_foretold || value <= LEAST_JUMP * line {
        return None;
    }
    let exponentials = [&[b, c][..], &[a, c], &[a, b, c]].map(|points| on_scale(points, f64::ln).exp());
    let highest = exponentials.into_iter().fold(line, f64::max);
    (value > LEAST_JUMP * highest).then(|| on_scale(&[a, b, c], f64::sqrt).powi(2).clamp(c.1, highest))
}
