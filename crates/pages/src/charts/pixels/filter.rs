//! A Kalman filter for a line that bends slowly, and the smoother that goes with it.

/// The variance by which a smooth curve's slope changes from one slice to the next.
pub(super) const GENTLE: f64 = 7e-5;

/// Where a line is on a slice and how it runs, with the covariance of the two.
#[derive(Debug, Clone, Copy)]
pub(super) struct Course {
    pub at: f64,
    pub slope: f64,
    pub variance: f64,
    covariance: f64,
    slope_variance: f64,
}

impl Course {
    pub fn new(at: f64, slope: f64, slope_variance: f64) -> Self {
        Self { at, slope, variance: 1.0, covariance: 0.0, slope_variance }
    }

    pub fn reversed(self) -> Self {
        Self { slope: -self.slope, covariance: -self.covariance, ..self }
    }

    /// On the next slice.
    pub fn advanced(self) -> Self {
        Self {
            at: self.at + self.slope,
            slope: self.slope,
            variance: self.variance + 2.0 * self.covariance + self.slope_variance,
            covariance: self.covariance + self.slope_variance,
            slope_variance: self.slope_variance + GENTLE,
        }
    }

    /// As it is if its slope changed with this variance so many slices ago.
    pub fn bent(self, variance: f64, slices: f64) -> Self {
        Self {
            variance: self.variance + variance * slices * slices,
            covariance: self.covariance + variance * slices,
            slope_variance: self.slope_variance + variance,
            ..self
        }
    }

    /// After the line was seen at a place, with this variance.
    pub fn seen(self, at: f64, variance: f64) -> Self {
        let total = self.variance + variance;
        let (gain, slope_gain) = (self.variance / total, self.covariance / total);
        Self {
            at: self.at + gain * (at - self.at),
            slope: self.slope + slope_gain * (at - self.at),
            variance: self.variance * (1.0 - gain),
            covariance: self.covariance * (1.0 - gain),
            slope_variance: self.slope_variance - slope_gain * self.covariance,
        }
    }

    /// With what is known of the next slice from all sightings: the step of Rauch, Tung and Striebel.
    fn in_hindsight(self, foreseen: Self, known: Self) -> Self {
        let determinant = foreseen.variance * foreseen.slope_variance - foreseen.covariance.powi(2);
        let gains = |on_place: f64, on_slope: f64| {
            let place = (on_place * foreseen.slope_variance - on_slope * foreseen.covariance) / determinant;
            [place, (on_slope * foreseen.variance - on_place * foreseen.covariance) / determinant]
        };
        let of_place = gains(self.variance + self.covariance, self.covariance);
        let of_slope = gains(self.covariance + self.slope_variance, self.slope_variance);
        let moved = |gains: [f64; 2]| gains[0] * (known.at - foreseen.at) + gains[1] * (known.slope - foreseen.slope);
        let narrowed = |one: [f64; 2], other: [f64; 2]| {
            one[0] * other[0] * (known.variance - foreseen.variance)
                + (one[0] * other[1] + one[1] * other[0]) * (known.covariance - foreseen.covariance)
                + one[1] * other[1] * (known.slope_variance - foreseen.slope_variance)
        };
        Self {
            at: self.at + moved(of_place),
            slope: self.slope + moved(of_slope),
            variance: (self.variance + narrowed(of_place, of_place)).max(0.0),
            covariance: self.covariance + narrowed(of_place, of_slope),
            slope_variance: (self.slope_variance + narrowed(of_slope, of_slope)).max(0.0),
        }
    }
}

/// The course on each slice, from the place and variance of every sighting, and the variance of any bend before it.
pub(super) fn smoothed(start: f64, sightings: impl Iterator<Item = (Option<(f64, f64)>, f64)>) -> Vec<Course> {
    let (mut course, mut steps) = (Course::new(start, 0.0, 1.0).bent(1.0, 5.0), Vec::new());
    for (sighting, bend) in sightings {
        let foreseen = course.advanced().bent(bend, 0.0);
        course = sighting.map_or(foreseen, |(at, variance)| foreseen.seen(at, variance));
        steps.push((foreseen, course));
    }
    for index in (1..steps.len()).rev() {
        steps[index - 1].1 = steps[index - 1].1.in_hindsight(steps[index].0, steps[index].1);
    }
    steps.into_iter().map(|step| step.1).collect()
}
