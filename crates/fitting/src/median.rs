//! Quantiles, and how well a sample knows its median.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The number that a share of these lie below, by straight lines between them in order. `None` if there are none.
pub fn quantile(numbers: &[f64], share: f64) -> Option<f64> {
    let mut sorted = numbers.to_vec();
    sorted.sort_by(f64::total_cmp);
    let rank = share.clamp(0.0, 1.0) * sorted.len().checked_sub(1)? as f64;
    let (below, above) = (sorted[rank.floor() as usize], sorted[rank.ceil() as usize]);
    Some(below + (above - below) * rank.fract())
}

/// The confidence interval of the median of numbers that come in independent groups, by Woodruff's method.
///
/// The share of the numbers that lie below their median has a standard error, which follows from how that share differs
/// from group to group. The interval is between the quantiles at Student's limits of that share. `None` if those are
/// outside the sample, as they are for too few groups.
///
/// ```
/// let groups: Vec<Vec<f64>> = (1..=100).map(|number| vec![f64::from(number)]).collect();
/// let (low, high) = valvefit_fitting::median_interval(&groups, 0.95).unwrap();
/// // The sign test has 40 to 61.
/// assert!((low - 40.0).abs() < 1.0 && (high - 61.0).abs() < 1.0);
/// ```
pub fn median_interval(groups: &[Vec<f64>], level: f64) -> Option<(f64, f64)> {
    let (numbers, groups) = (groups.concat(), groups.iter().filter(|group| !group.is_empty()));
    let (median, count) = (quantile(&numbers, 0.5)?, groups.clone().count() as f64);
    // Each number counts a half for its side of the median.
    let side = |&number: &f64| 0.5 * (f64::from(number < median) - f64::from(number > median));
    let squares: f64 = groups.map(|group| group.iter().map(side).sum::<f64>().powi(2)).sum();
    // Groups never make a sample more certain than if its numbers were independent.
    let variance = (count / (count - 1.0) * squares).max(0.25 * numbers.len() as f64);
    let factor = StudentsT::new(0.0, 1.0, count - 1.0)
        .ok()
        .filter(|_| (0.0..1.0).contains(&level))?
        .inverse_cdf(0.5 + 0.5 * level);
    let reach = factor * variance.sqrt() / numbers.len() as f64;
    (reach <= 0.5).then(|| quantile(&numbers, 0.5 - reach).zip(quantile(&numbers, 0.5 + reach)))?
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Groups of ten share an offset as large as their own scatter, and the true median is zero.
    #[test]
    fn the_interval_holds_the_median_of_grouped_numbers_as_often_as_it_says() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut holds = || {
            let mut group = || {
                let offset = rng.f64() - 0.5;
                (0..10).map(|_| offset + rng.f64() - 0.5).collect()
            };
            let groups: Vec<Vec<f64>> = (0..20).map(|_| group()).collect();
            median_interval(&groups, 0.95).is_some_and(|(low, high)| low <= 0.0 && 0.0 <= high)
        };
        assert!((930..=970).contains(&(0..1000).filter(|_| holds()).count()));
    }

    #[test]
    fn too_few_numbers_have_no_interval() {
        assert_eq!(median_interval(&[vec![1.0], vec![2.0], vec![3.0], vec![4.0]], 0.95), None);
        assert_eq!((median_interval(&[], 0.95), median_interval(&[vec![1.0; 50]], 0.95)), (None, None));
    }
}
