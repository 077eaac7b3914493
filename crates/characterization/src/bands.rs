//! What a table allows a formula, at its points and between them.

use valvefit_fitting::Band;

use crate::Model;
use crate::digits::{Conversion, Digits};
use crate::envelope::Gap;
use crate::guided::{Outline, PRINTING_ERROR};

/// A formula that rounds to a table's figure meets it, if it is no further off than this.
const MOST_ROUNDING: f64 = 0.05;
/// The error between points is measured at every tenth of a gap. Twice as many steps leave no room for a hump between those.
const STEPS_IN_A_GAP: usize = 20;
/// The share of its aim that a formula may use at its bands. The rest is for the openings between those.
pub(crate) const SHARE_OF_THE_AIM: f64 = 0.975;
/// A long table holds a formula steady with fewer steps, so that it has about this many in all.
const MOST_STEPS: usize = 1200;
/// Where the gap from a shut point is judged, and by what factors the formula may be under and over the fair curves there.
/// Near that point a valve may well pass next to nothing.
const FROM_SHUT: [(f64, f64, f64); 4] = [(0.1, 0.001, 1.2), (0.25, 0.01, 1.1), (0.5, 0.95, 1.05), (0.75, 0.95, 1.02)];
/// The lower edge of a band that only has to be above zero, as a share of its upper edge.
const NEXT_TO_NOTHING: f64 = 1e-9;

/// The values at an opening that count as no error.
pub(crate) struct Allowed {
    pub opening: f64,
    pub low: f64,
    pub high: f64,
}

impl Allowed {
    /// The values whose error is at most `error`.
    pub fn widened(&self, error: f64) -> Self {
        Self { opening: self.opening, low: (1.0 - error) * self.low, high: (1.0 + error) * self.high }
    }

    pub fn band(&self) -> Band {
        Band::new(self.opening, self.low, self.high)
    }

    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// For each point, the relative error that the rounding of its figure allows.
pub(crate) fn rounding_allowances(outline: &Outline) -> Vec<f64> {
    let digits = Digits::of(&outline.y, Conversion::PLAIN).at_least_two();
    let allowance = |value: f64| (0.5 * digits.step(value) / value).min(MOST_ROUNDING) - 2.0 * PRINTING_ERROR;
    outline.y.iter().map(|&value| if value > 0.0 { allowance(value) } else { 0.0 }).collect()
}

/// Whether a model is within the tolerance once the rounding of the table is allowed for.
pub(crate) fn is_within_rounding(outline: &Outline, model: &Model) -> bool {
    let (allowances, tolerance) = (rounding_allowances(outline), outline.table.options.tolerance);
    let is_met = |band: &Allowed| band.widened(tolerance).contains(model.at(band.opening));
    let is_open = |band: &&Allowed| {
        outline.gaps.iter().any(|gap| gap.is_open() && (gap.opening(0.0)..=gap.opening(1.0)).contains(&band.opening))
    };
    allowances.iter().any(|&own| own > outline.aim) && of(outline, &allowances).iter().filter(is_open).all(is_met)
}

/// A band is widened by as much as its allowance exceeds the outline's aim. The curves through rounded figures are no
/// more certain than those are, so a gap has the allowances of its ends, in proportion.
pub(crate) fn of(outline: &Outline, allowances: &[f64]) -> Vec<Allowed> {
    let (aim, table) = (outline.aim, outline.table);
    let allowance = |point: usize| allowances.get(point).map_or(aim, |own| own.max(aim));
    let widened = |opening: f64, (low, high): (f64, f64), allowance: f64| Allowed {
        opening,
        low: low * ((1.0 - allowance) / (1.0 - aim)),
        high: high * ((1.0 + allowance) / (1.0 + aim)),
    };
    let steps = (MOST_STEPS / outline.x.len()).clamp(1, STEPS_IN_A_GAP);
    let mut bands = Vec::with_capacity(steps * outline.x.len());
    for (point, (&opening, &value)) in outline.x.iter().zip(&outline.y).enumerate() {
        let at_a_zero = aim * table.zero_scale;
        let edges = if value > 0.0 { (value, value) } else { (NEXT_TO_NOTHING * at_a_zero, at_a_zero / (1.0 + aim)) };
        bands.push(widened(opening, edges, allowance(point)));
        match outline.gaps.get(point) {
            Some(gap) if gap.is_open() => bands.extend((1..steps).map(|step| {
                let share = step as f64 / steps as f64;
                let own = allowance(point) + share * (allowance(point + 1) - allowance(point));
                widened(gap.opening(share), gap.bounds(share), own)
            })),
            Some(gap) => bands.extend(beside_a_shut_point(outline, point, gap)),
            None => {}
        }
    }
    bands
}

/// The value at a distance from the shut point by a power law, by equal percentages, and by a straight line, each
/// through the first two open points.
pub(crate) fn continuations([(near, first), (far, second)]: [(f64, f64); 2], distance: f64) -> [f64; 3] {
    let (growth, share) = (second / first, (distance - near) / (far - near));
    [
        first * growth.powf((distance / near).ln() / (far / near).ln()),
        first * growth.powf(share),
        first + share * (second - first),
    ]
}

/// A table does not say how flow starts. The fair curves there are the straight line, PCHIP, and the power law of the
/// first open points. Where another law foretells the third of those better, the formula may go as high as that.
fn beside_a_shut_point(outline: &Outline, start: usize, gap: &Gap) -> Vec<Allowed> {
    let (open, opens_forwards) = (outline.open_beyond(start), outline.y[start] == 0.0);
    let law = match open[..] {
        [first, second, (distance, third), ..] => {
            let misses = continuations([first, second], distance).map(|value| (value - third).abs());
            (0..misses.len()).min_by(|&a, &b| misses[a].total_cmp(&misses[b])).unwrap_or(0)
        }
        _ => 0,
    };
    let band = |(from_shut, under, over): (f64, f64, f64)| {
        let share = if opens_forwards { from_shut } else { 1.0 - from_shut };
        let (low, high) = gap.bounds(share);
        let laws = match open[..] {
            [first, second, ..] if second.1 > first.1 => continuations([first, second], from_shut * gap.width()),
            _ => [high; 3],
        };
        let high = over * high.max(laws[law]);
        Allowed { opening: gap.opening(share), low: (under * low.min(laws[0])).max(NEXT_TO_NOTHING * high), high }
    };
    FROM_SHUT.into_iter().map(band).filter(|band| band.high > 0.0).collect()
}
