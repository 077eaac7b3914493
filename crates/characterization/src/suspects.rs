//! What the other points of a table say of one figure, or of two neighbours that are out of order.
//!
//! All functions take points by ascending opening.

/// Hardly a real table's last value is this many times the highest continuation of those before it.
const LEAST_JUMP: f64 = 1.25;
/// A table goes on as an exponential only if its slope has just grown by this factor. Less may be rounding.
const LEAST_STEEPENING: f64 = 1.05;
/// Over a last step this many times as wide as the one before, the points foretell nothing.
const WIDEST_LAST_STEP: f64 = 3.0;
/// A cubic goes through this many points around a pair. From one side only, a parabola is safer.
const WITNESSES: usize = 4;
const WITNESSES_A_SIDE: usize = 3;
const FEWEST_WITNESSES: usize = 2;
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

type Scale = fn(f64) -> f64;

/// The scales on which a valve may be nearly straight, each with its way back. Most are so in the root, which comes first.
const SCALES: [[Scale; 2]; 3] =
    [[f64::sqrt, |root| root.max(0.0).powi(2)], [|value| value, |value| value], [f64::ln, f64::exp]];

/// Judges the points `first` and `first + 1` by the curves through the open points around them. `None` if there are too
/// few such points.
pub(crate) fn fault_of_pair(x: &[f64], y: &[f64], first: usize) -> Option<Fault> {
    let is_open = |&i: &usize| y[i] > 0.0;
    let mut around: Vec<usize> = (0..first).rev().take_while(is_open).take(WITNESSES_A_SIDE).collect();
    around.extend((first + 2..y.len()).take_while(is_open).take(WITNESSES_A_SIDE));
    around.sort_by_key(|&i| (2 * i).abs_diff(2 * first + 1));
    around.truncate(WITNESSES);
    let (one, other) = (y[first].sqrt(), y[first + 1].sqrt());
    // How far each figure is from its own place, and the further of the two from the other's place.
    let misses = |[scale, back]: [Scale; 2]| {
        let points: Vec<(f64, f64)> = around.iter().map(|&i| (x[i], scale(y[i]))).collect();
        let [at_first, at_second] = [first, first + 1].map(|i| back(through(&points, x[i])).max(0.0).sqrt());
        let once_swapped = f64::max((other - at_first).abs(), (one - at_second).abs());
        [(one - at_first).abs(), (other - at_second).abs(), once_swapped]
    };
    let all = Some(SCALES.map(misses))
        .filter(|all| around.len() >= FEWEST_WITNESSES && all[0].iter().all(|miss| miss.is_finite()))?;
    Some(match all[0] {
        _ if all.iter().any(|&[of_first, of_second, swapped]| SWAP_CONTRAST * swapped < of_first.min(of_second)) => {
            Fault::Swapped
        }
        [of_first, of_second, _] if of_first > of_second => Fault::First,
        _ => Fault::Second,
    })
}

/// The value to expect of the last of four open points, if the table's is far above any continuation of the others.
/// Such a figure keeps its table in order, and has no neighbour beyond it to show it up.
pub(crate) fn expected_for_a_jump([a, b, c, (opening, value)]: [(f64, f64); 4]) -> Option<f64> {
    let is_foretold =
        (opening - c.0).abs() < WIDEST_LAST_STEP * (c.0 - b.0).abs() && [a, b, c].iter().all(|own| own.1 > 0.0);
    let on_scale = |points: &[(f64, f64)], scale: Scale| {
        through(&points.iter().map(|point| (point.0, scale(point.1))).collect::<Vec<_>>(), opening)
    };
    let line = through(&[b, c], opening).max(c.1);
    if !is_foretold || value <= LEAST_JUMP * line {
        return None;
    }
    let steepens = (c.1 - b.1) / (c.0 - b.0).abs() > LEAST_STEEPENING * (b.1 - a.1) / (b.0 - a.0).abs();
    let exponentials = [&[b, c][..], &[a, c], &[a, b, c]].map(|points| on_scale(points, f64::ln).exp());
    let highest = exponentials.into_iter().filter(|_| steepens).fold(through(&[a, c], opening).max(line), f64::max);
    (value > LEAST_JUMP * highest).then(|| on_scale(&[a, b, c], f64::sqrt).powi(2).clamp(c.1, highest))
}
