/// Every x at which `function` equals `target`, in ascending order.
///
/// `breaks` ascend, and the function is monotone between each two of them. Where it equals the
/// target along a whole piece, both ends of the piece are returned. A target within rounding
/// (1e-12) of the value at a break counts as reached there.
pub fn crossings(function: impl Fn(f64) -> f64, breaks: &[f64], target: f64) -> Vec<f64> {
    let values: Vec<f64> = breaks.iter().map(|&x| function(x)).collect();
    let rounding = 1e-12 * target.abs() + 1e-15 * values.iter().fold(0.0, |most, value| value.abs().max(most));
    let reached = |i: usize| (values[i] - target).abs() <= rounding;
    let mut found = Vec::new();
    for i in (0..breaks.len()).filter(|_| target.is_finite()) {
        if reached(i) {
            found.push(breaks[i]);
        } else if i + 1 < breaks.len() && !reached(i + 1) && (values[i] < target) != (values[i + 1] < target) {
            found.push(bracketed(
                |x| function(x) - target,
                (breaks[i], values[i] - target),
                (breaks[i + 1], values[i + 1] - target),
            ));
        }
    }
    found.dedup();
    found
}

/// False position with the Illinois rule; every fourth step bisects, which bounds the worst case.
fn bracketed(function: impl Fn(f64) -> f64, mut kept: (f64, f64), mut latest: (f64, f64)) -> f64 {
    let resolution = 4.0 * f64::EPSILON * kept.0.abs().max(latest.0.abs());
    for round in 1..240 {
        let share = if round % 4 == 0 { 0.5 } else { latest.1 / (latest.1 - kept.1) };
        let x = latest.0 + share * (kept.0 - latest.0);
        let value = function(x);
        if value == 0.0 || (kept.0 - latest.0).abs() <= resolution {
            return x;
        }
        kept = if (value < 0.0) == (latest.1 < 0.0) { (kept.0, 0.5 * kept.1) } else { latest };
        latest = (x, value);
    }
    latest.0
}
