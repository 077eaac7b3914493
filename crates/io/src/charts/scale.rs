//! From positions along an axis to its values, and back.

use valvefit_base::Short;

/// Without a picture's pixels, the marks of an axis are placed within this distance.
pub(super) const DRAWN_WITHIN: f64 = 0.05;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Scale {
    /// The positions of the frame's edges, from the left or from the bottom.
    pub edges: [f64; 2],
    /// The values there.
    pub ends: [f64; 2],
    pub is_log: bool,
    /// How far it may be displaced along the axis.
    pub doubt: f64,
}

/// The largest of 1, 2 and 5 times a power of ten that goes so many times into a span.
pub(super) fn round_step(span: f64, fewest_steps: f64) -> f64 {
    let longest = 1.000_001 * span.abs() / fewest_steps;
    let decade = 10_f64.powf(longest.log10().floor());
    [5.0, 2.0].into_iter().map(|times| times * decade).find(|&step| step <= longest).unwrap_or(decade)
}

/// The whole multiples of a step from one number to another, as they are written.
pub(super) fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    let counts = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
    counts.map(move |count| Short(count as f64 * step).rounded(12))
}

/// Whether two values can be the ends of an axis: they differ by far more than rounding does, and no quantity of a valve is larger.
pub(super) fn are_ends([from, to]: [f64; 2]) -> bool {
    let largest = from.abs().max(to.abs());
    (1e-20..1e20).contains(&largest) && (to - from).abs() > 1e-6 * largest
}

impl Scale {
    pub fn evened(self, value: f64) -> f64 {
        if self.is_log { value.log10() } else { value }
    }

    pub fn value(self, position: f64) -> f64 {
        let [from, to] = self.ends.map(|end| self.evened(end));
        let even = from + (to - from) * (position - self.edges[0]) / (self.edges[1] - self.edges[0]);
        if self.is_log { 10_f64.powf(even) } else { even }
    }

    pub fn position(self, value: f64) -> f64 {
        let [from, to] = self.ends.map(|end| self.evened(end));
        self.edges[0] + (self.edges[1] - self.edges[0]) * (self.evened(value) - from) / (to - from)
    }

    /// The most by which the value changes within a distance of a position.
    pub fn change(self, position: f64, distance: f64) -> f64 {
        [-distance, distance]
            .map(|step| (self.value(position + step) - self.value(position)).abs())
            .into_iter()
            .fold(0.0, f64::max)
    }

    pub fn length(self) -> f64 {
        (self.edges[1] - self.edges[0]).abs()
    }

    /// Its least and its greatest value.
    pub fn range(self) -> (f64, f64) {
        (self.ends[0].min(self.ends[1]), self.ends[0].max(self.ends[1]))
    }

    /// Some round values along it.
    pub fn round_values(self) -> Vec<f64> {
        let (low, high) = self.range();
        let slack = 1e-3 * (high - low);
        if !self.is_log || high < 10.0 * low {
            return multiples(round_step(high - low, 4.5), low - slack, high + slack).collect();
        }
        let (low, high) = (low.log10(), high.log10());
        multiples(round_step(high - low, 3.0).max(1.0), low - 0.002, high + 0.002)
            .map(|power| Short(10_f64.powf(power)).rounded(3))
            .collect()
    }

    /// The round values at which its grid lines and ticks stand, each with its position. `None` unless most stand at one.
    /// `precision` is that of their places. Too few marks tell nothing against it.
    pub fn round_marks(self, marks: &[f64], precision: f64) -> Option<Vec<(f64, f64)>> {
        /// A grid that is drawn by hand is off by up to this share of its axis.
        const BY_HAND: f64 = 0.003;
        const ROUND_STEPS: [f64; 14] = [1.0, 1.25, 1.5, 2.0, 2.25, 2.5, 3.0, 4.0, 4.5, 5.0, 6.0, 7.5, 8.0, 9.0];
        const ROUND_ON_A_LOG_SCALE: [f64; 12] = [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0];
        let tolerance = 1.5 * precision + BY_HAND * self.length();
        let inner: Vec<f64> = marks
            .iter()
            .copied()
            .filter(|mark| self.edges.iter().all(|edge| (mark - edge).abs() > 2.0 * tolerance))
            .collect();
        let if_most_are = |nearest_round: &dyn Fn(f64) -> f64| {
            let with_value = inner.iter().map(|&mark| (nearest_round(self.value(mark)), mark));
            let round: Vec<(f64, f64)> =
                with_value.filter(|&(value, mark)| (self.position(value) - mark).abs() <= tolerance).collect();
            (10 * round.len() >= 7 * inner.len()).then_some(round)
        };
        let decade_of = |value: f64| 10_f64.powf(value.log10().floor());
        if inner.len() < 2 {
            return Some(Vec::new());
        }
        if self.is_log {
            let nearest = |value: f64| {
                let round = ROUND_ON_A_LOG_SCALE.map(|times| times * decade_of(value));
                round.into_iter().min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs())).unwrap_or(value)
            };
            return if_most_are(&nearest);
        }
        let mut spaces: Vec<f64> =
            inner.windows(2).map(|pair| (self.value(pair[1]) - self.value(pair[0])).abs()).collect();
        spaces.sort_by(f64::total_cmp);
        let usual = spaces[spaces.len() / 2];
        let steps =
            [0.1, 1.0, 10.0].into_iter().flat_map(|decade| ROUND_STEPS.map(|times| times * decade * decade_of(usual)));
        // A scale may be counted from its first value, as one of 4 to 20 mA is.
        steps.filter(|step| (step / usual).ln().abs() < 0.15).find_map(|step| {
            [0.0, self.ends[0]]
                .into_iter()
                .find_map(|start| if_most_are(&|value| start + ((value - start) / step).round() * step))
        })
    }
}
