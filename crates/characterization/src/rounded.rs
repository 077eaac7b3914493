//! A model's coefficients as short decimals, for printing and exporting.

use valvefit_fitting::{Allowance, Direction, Monotone, Rounded};

use crate::segments::Segment;
use crate::{Model, RoundedShort};

/// Near a zero, a share of the value is taken of this share of the largest value.
const RELATIVE_FLOOR: f64 = 1e-7;

/// One smooth stretch of a model, written from its start so that it is exact there.
///
/// With d the distance from the start, the value is `start().1 + rise(d)`, or `start().1·exp(rise(d))`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RoundedSegment {
    range: (f64, f64),
    start: (f64, f64),
    exponential: bool,
    rise: Rounded,
}

impl RoundedSegment {
    /// The smallest and largest opening.
    pub fn range(&self) -> (f64, f64) {
        self.range
    }

    /// The opening and the value at the end that is nearer to the model's lowest value.
    pub fn start(&self) -> (f64, f64) {
        self.start
    }

    /// Whether the start is the largest opening, so that d is the start less x.
    pub fn runs_backwards(&self) -> bool {
        self.start.0 == self.range.1
    }

    /// Whether the rise is that of the value's logarithm.
    pub fn is_exponential(&self) -> bool {
        self.exponential
    }

    /// Whether the value is the same throughout.
    pub fn is_level(&self) -> bool {
        self.rise.coefficients().iter().all(|&coefficient| coefficient == 0.0)
    }

    /// A polynomial in d that is zero at the start.
    pub fn rise(&self) -> &Rounded {
        &self.rise
    }
}

impl Model {
    /// The model's polynomial with the fewest digits that keep the model within `share` of its
    /// value and, if it is sound, sound. `None` if the model has no single polynomial.
    pub fn rounded(&self, share: f64) -> Option<Rounded> {
        let polynomial = self.polynomial()?;
        let rising = polynomial.value(self.range.1) >= polynomial.value(self.range.0);
        let shape = Monotone::new(if rising { Direction::Rising } else { Direction::Falling });
        let (allowance, shape) = if self.is_exponential() {
            (Allowance::Absolute(share), shape)
        } else {
            (Allowance::Relative(share), shape.non_negative(true))
        };
        Some(polynomial.rounded(allowance, self.sound.then_some(&shape)))
    }

    /// The same for a short formula, in whichever form it has; `None` for any other model.
    pub fn rounded_short(&self, share: f64) -> Option<RoundedShort> {
        self.as_short().map(|short| short.rounded(share, self.sound))
    }

    /// The same for each segment, by ascending opening, if the model has knees or shuts at an end.
    /// Otherwise this is empty, and [`Model::rounded`] is the shorter form.
    pub fn rounded_segments(&self, share: f64) -> Vec<RoundedSegment> {
        let segments = self.segments();
        let lower_end = |segment: &Segment| segment.ends.0.min(segment.ends.1);
        let lowest = segments.iter().map(lower_end).fold(f64::INFINITY, f64::min);
        if segments.len() < 2 && lowest > 0.0 {
            return Vec::new();
        }
        let first_forwards = segments.iter().position(|segment| segment.ends.0 == lowest).unwrap_or(segments.len());
        // In a sum of rises, each segment's error is carried into all that follow.
        let share = share / segments.len() as f64;
        let rising = Monotone::new(Direction::Rising);
        let round = |(index, segment): (usize, &Segment)| {
            let (range, exponential, backwards) = (segment.range(), segment.is_exponential(), index < first_forwards);
            let start = if backwards { (range.1, segment.ends.1) } else { (range.0, segment.ends.0) };
            let allowance = match (self.sound, exponential) {
                (true, true) => Allowance::Absolute(share),
                (true, false) => Allowance::Relative(share),
                (false, _) => {
                    let beyond = if backwards { &segments[..index] } else { &segments[index + 1..] };
                    turning_allowance(segment, start.1, beyond, share)
                }
            };
            RoundedSegment {
                range,
                start,
                exponential,
                rise: segment.polynomial.rise_from(backwards).rounded(allowance, self.sound.then_some(&rising)),
            }
        };
        segments.iter().enumerate().map(round).collect()
    }
}

/// In a model that turns, a segment's error may be carried to values that are smaller than its own.
fn turning_allowance(segment: &Segment, start: f64, beyond: &[Segment], share: f64) -> Allowance {
    let (least, greatest) = segment.extremes();
    let floor = RELATIVE_FLOOR * greatest;
    let least_beyond = beyond.iter().map(|later| later.extremes().0).fold(greatest, f64::min).max(floor);
    let tightest = share * least.max(floor).min(least_beyond);
    match () {
        _ if greatest <= 0.0 => Allowance::Relative(share),
        _ if segment.is_exponential() => Allowance::Absolute(tightest / greatest),
        _ if start == 0.0 => Allowance::Relative(share * least_beyond / greatest),
        _ => Allowance::Absolute(tightest),
    }
}
