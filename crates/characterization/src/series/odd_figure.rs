//! A wrong figure that keeps its row in order.
//!
//! Sizes of a series share their local bends, so the logarithm of the ratio of two is much straighter than either.
//! Each figure is judged against the three references whose ratio is straightest around it, when it is left out itself.

/// So many references judge a figure.
const JUDGES: usize = 3;
/// A figure is named only if it is this far off, as a logarithm, and each judge has it half as far off the same way.
const LEAST_MISS: f64 = 0.1;
/// It also has to be this many times as far off as the judges are uncertain.
const LEAST_MISS_IN_DOUBT: f64 = 4.6;
/// No ratio is taken to be straighter than this, which is the rounding of three digits.
const LEAST_ROUGHNESS: f64 = 0.004;
/// Sizes differ most where they begin to open, so the first figure is so many times as uncertain as the others.
const DOUBT_OF_THE_FIRST: f64 = 5.0;
/// The last is extrapolated too.
const DOUBT_OF_THE_LAST: f64 = 1.25;

/// How far `ratio` is at one point from the straight line through two others.
fn bend(x: &[f64], ratio: &[f64], point: usize, (left, right): (usize, usize)) -> f64 {
    let share = (x[point] - x[left]) / (x[right] - x[left]);
    ratio[point] - ratio[left] - share * (ratio[right] - ratio[left])
}

/// The mean bend of the other points once this one is left out. The nearer ones count more.
fn roughness(x: &[f64], ratio: &[f64], without: usize) -> f64 {
    let kept = |place: usize| place + usize::from(place >= without);
    let (mut sum, mut weights) = (0.0, 0.0);
    for place in 1..x.len() - 2 {
        let weight = ((1 + kept(place).abs_diff(without)) as f64).powi(-2);
        sum += weight * bend(x, ratio, kept(place), (kept(place - 1), kept(place + 1))).abs();
        weights += weight;
    }
    sum / weights + LEAST_ROUGHNESS
}

/// The two points that one is held against, and how many times as uncertain that is as in the midst of a row.
fn neighbours_and_doubt(point: usize, count: usize) -> ((usize, usize), f64) {
    match point {
        0 => ((1, 2), DOUBT_OF_THE_FIRST),
        _ if point == count - 1 => ((point - 2, point - 1), DOUBT_OF_THE_LAST),
        _ => ((point - 1, point + 1), 1.0),
    }
}

/// How far a point is off, and that over its uncertainty; `None` if it is not far off, or the judges disagree.
fn judge(x: &[f64], ratios: &[Vec<f64>], point: usize) -> Option<(f64, f64)> {
    let (neighbours, doubt) = neighbours_and_doubt(point, x.len());
    let miss = |ratio: &Vec<f64>| bend(x, ratio, point, neighbours);
    let has_judges = |sign: f64| ratios.iter().filter(|ratio| sign * miss(ratio) > 0.5 * LEAST_MISS).count() >= JUDGES;
    if !has_judges(1.0) && !has_judges(-1.0) {
        return None;
    }
    let mut judges: Vec<(f64, f64)> = ratios.iter().map(|ratio| (roughness(x, ratio, point), miss(ratio))).collect();
    judges.sort_by(|a, b| a.0.total_cmp(&b.0));
    judges.truncate(JUDGES);
    let mean = |of: &dyn Fn(&(f64, f64)) -> f64| {
        judges.iter().map(|own| of(own) / own.0.powi(2)).sum::<f64>()
            / judges.iter().map(|own| own.0.powi(-2)).sum::<f64>()
    };
    let miss = mean(&|own| own.1);
    let uncertainty = doubt * mean(&|own| own.0.powi(2) + (own.1 - miss).powi(2)).sqrt();
    let all_agree = judges.iter().all(|own| own.1 * miss.signum() > 0.5 * LEAST_MISS);
    (all_agree && miss.abs() > LEAST_MISS).then_some((miss, miss.abs() / uncertainty))
}

/// The position of the one figure that is most surely wrong, and the logarithm to expect there.
///
/// `logs` and each of the `others` have the logarithms of a size's values at the five or more ascending openings `x`.
pub(super) fn find(x: &[f64], logs: &[f64], others: &[&[f64]]) -> Option<(usize, f64)> {
    // Most sizes bend as all the others do, and are spared the rest.
    let is_alike = |point: usize| {
        let neighbours = neighbours_and_doubt(point, x.len()).0;
        let own = bend(x, logs, point, neighbours);
        others.iter().all(|other| (own - bend(x, other, point, neighbours)).abs() <= 0.5 * LEAST_MISS)
    };
    if (0..x.len()).all(is_alike) {
        return None;
    }
    let ratio = |other: &&[f64]| logs.iter().zip(*other).map(|(own, other)| own - other).collect();
    let mut ratios: Vec<Vec<f64>> = others.iter().map(ratio).collect();
    // The equal-percentage, the linear and the parabolic law judge too, for a size that is like no other.
    ratios.push(logs.to_vec());
    for power in [1.0, 2.0].into_iter().filter(|_| x[0] > 0.0) {
        ratios.push(logs.iter().zip(x).map(|(own, x)| own - power * x.ln()).collect());
    }
    let judged = (0..x.len()).filter_map(|point| Some((point, judge(x, &ratios, point)?)));
    let (point, (miss, certainty)) = judged.max_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
    (certainty > LEAST_MISS_IN_DOUBT).then(|| (point, logs[point] - miss))
}
