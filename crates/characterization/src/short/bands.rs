//! What a table allows a short formula, at its points and between them.

use crate::digits::Digits;
use crate::envelope::Gap;
use crate::guided::{Outline, PRINTING_ERROR};

/// A formula that rounds to a table's figure meets it, if it is no further off than this.
const MOST_ROUNDING: f64 = 0.05;
/// The error between points is measured at every tenth of a gap. Twice as many steps leave no room for a hump between those.
const STEPS_IN_A_GAP: usize = 20;
/// A long table holds a formula steady with fewer steps, so that it has about this many in all.
const MOST_STEPS: usize = 1200;
/// Where the gap from a shut point is judged. Nearer to that point, valves differ too much to be held to anything.
const SHARES_FROM_SHUT: [f64; 2] = [0.5, 0.75];
/// There the formula has at least this share of the lower of the straight line and PCHIP.
const LEAST_SHARE_FROM_SHUT: f64 = 0.95;
/// The lower edge of a band that only has to be above zero, as a share of its upper edge.
const NEXT_TO_NOTHING: f64 = 1e-9;

/// The values at an opening that count as no error.
pub(super) struct Allowed {
    pub opening: f64,
    pub low: f64,
    pub high: f64,
}

/// For each point, the relative error that the rounding of its figure allows.
pub(super) fn rounding_allowances(outline: &Outline) -> Vec<f64> {
    let digits = Digits::of(&outline.y).at_least_two();
    let allowance = |value: f64| (0.5 * digits.step(value) / value).min(MOST_ROUNDING) - 2.0 * PRINTING_ERROR;
    outline.y.iter().map(|&value| if value > 0.0 { allowance(value) } else { 0.0 }).collect()
}

/// A band is widened by as much as its allowance exceeds the outline's aim. The curves through rounded figures are no
/// more certain than those are, so a gap has the allowances of its ends, in proportion.
pub(super) fn of(outline: &Outline, allowances: &[f64]) -> Vec<Allowed> {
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

/// A table does not say how flow starts. The formula may start as steeply as a square root, or as the next two points
/// go on by equal percentages, and a little more slowly than any curve through the table.
fn beside_a_shut_point(outline: &Outline, start: usize, gap: &Gap) -> Vec<Allowed> {
    let (x, y, opens_forwards) = (&outline.x, &outline.y, outline.y[start] == 0.0);
    let (open, next) = if opens_forwards { (start + 1, start + 2) } else { (start, start.wrapping_sub(1)) };
    let band = |from_shut: f64| {
        let share = if opens_forwards { from_shut } else { 1.0 - from_shut };
        let (opening, (low, high)) = (gap.opening(share), gap.bounds(share));
        let by_percentages = y
            .get(next)
            .filter(|&&value| value > y[open])
            .map_or(0.0, |value| y[open] * (value / y[open]).powf((opening - x[open]) / (x[next] - x[open])));
        Allowed {
            opening,
            low: LEAST_SHARE_FROM_SHUT * low,
            high: high.max(y[open] * from_shut.sqrt()).max(by_percentages),
        }
    };
    SHARES_FROM_SHUT.into_iter().map(band).filter(|band| band.low > 0.0).collect()
}
