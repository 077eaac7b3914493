use crate::{Error, MAX_TERMS};

/// The points of one curve, in any order. An x may repeat.
#[derive(Debug, Clone, Copy)]
pub struct Samples<'a> {
    pub(crate) x: &'a [f64],
    pub(crate) y: &'a [f64],
    pub(crate) weights: Option<&'a [f64]>,
}

impl<'a> Samples<'a> {
    /// Points of equal weight.
    pub fn new(x: &'a [f64], y: &'a [f64]) -> Self {
        Self { x, y, weights: None }
    }

    /// Minimises Σ wᵢ·rᵢ². For standard deviations σᵢ, pass 1/σᵢ². A zero leaves its point out.
    #[must_use]
    pub fn weighted(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    #[inline]
    pub(crate) fn weight(&self, index: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[index])
    }

    #[inline]
    pub(crate) fn check_lengths(&self) -> Result<(), Error> {
        let expected = self.x.len();
        for (name, values) in [("y", self.y), ("weights", self.weights.unwrap_or(self.y))] {
            if values.len() != expected {
                return Err(Error::LengthMismatch { name, expected, found: values.len() });
            }
        }
        Ok(())
    }

    /// Finds the first unusable number. The kernel calls this only once it has seen a fault.
    pub(crate) fn check_values(&self) -> Result<(), Error> {
        let weights = self.weights.unwrap_or_default();
        for (name, values) in [("x", self.x), ("y", self.y), ("weights", weights)] {
            if let Some(index) = values.iter().position(|value| !value.is_finite()) {
                return Err(Error::NotFinite { name, index, value: values[index] });
            }
        }
        match weights.iter().position(|&weight| weight < 0.0) {
            Some(index) => Err(Error::NegativeWeight { index, value: weights[index] }),
            None => Ok(()),
        }
    }

    /// Counts the distinct x values that inform a fit, stopping at `enough`.
    #[inline(always)]
    pub(crate) fn distinct(&self, enough: usize, skip_zero: bool) -> usize {
        // The first point of a pinned problem has no weight.
        let first = usize::from(self.weights.is_some_and(|weights| weights.first() == Some(&0.0)));
        let all_count = |x: &[f64]| {
            let weights = self.weights.map_or(&[][..], |weights| &weights[first..first + enough]);
            // Without early exits these are a few vector instructions.
            x.windows(2).fold(true, |all, pair| all & (pair[0] < pair[1]))
                && weights.iter().fold(true, |all, &weight| all & (weight > 0.0))
                && !(skip_zero && x.contains(&0.0))
        };
        let leading = self.x.get(first..first + enough);
        if leading.is_some_and(all_count) { enough } else { self.search_distinct(enough, skip_zero) }
    }

    fn search_distinct(&self, enough: usize, skip_zero: bool) -> usize {
        let mut seen = [0.0; MAX_TERMS + 2];
        let mut count = 0;
        let mut largest = f64::NEG_INFINITY;
        for (index, &x) in self.x.iter().enumerate() {
            if count >= enough.min(seen.len()) {
                break;
            }
            let counts = self.weight(index) > 0.0 && !(skip_zero && x == 0.0);
            if counts && (x > largest || !seen[..count].contains(&x)) {
                seen[count] = x;
                count += 1;
                largest = largest.max(x);
            }
        }
        count
    }
}
