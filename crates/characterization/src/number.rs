/// The least and the greatest of some numbers.
pub(crate) fn extremes(numbers: impl Iterator<Item = f64>) -> (f64, f64) {
    numbers.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), number| (low.min(number), high.max(number)))
}

/// A number for each point or guide point. Those of a usual table need no allocation.
pub(crate) type Few = smallvec::SmallVec<[f64; 48]>;
