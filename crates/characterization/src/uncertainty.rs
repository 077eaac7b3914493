//! What points with uncertainties can tell.

const A_TENTH: f64 = 0.1;

/// The least opening from which every value is known to 10 %; `None` if the last is not.
///
/// `points` are opening, value and uncertainty, by ascending opening.
///
/// ```
/// let points = [(0.0, 0.0, 0.2), (10.0, 1.0, 0.2), (20.0, 2.5, 0.2), (30.0, 5.0, 0.2)];
/// assert_eq!(valvefit_characterization::told_to_a_tenth_from(points.into_iter()), Some(20.0));
/// ```
pub fn told_to_a_tenth_from(points: impl Iterator<Item = (f64, f64, f64)>) -> Option<f64> {
    points.fold(None, |from, (opening, value, uncertainty)| {
        (uncertainty <= A_TENTH * value).then(|| from.unwrap_or(opening))
    })
}
