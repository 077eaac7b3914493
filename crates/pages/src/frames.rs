//! The frames of a page's charts.

use crate::geometry::Area;
use crate::page::{Ink, Page, STRAIGHT, Shape};
use crate::rules::{Rule, Rules, positions};

/// No chart is narrower or lower than this, in points.
const SMALLEST_FRAME: f64 = 50.0;
/// A curve runs across at least this share of its chart.
const LEAST_RUN: f64 = 0.4;

/// The numbers of an axis are within this of its chart, in points.
pub(crate) const AXIS_MARGIN: f64 = 30.0;
const FEWEST_DIGITS_ON_AN_AXIS: usize = 3;
const LINES_IN_A_DECADE: usize = 10;
/// The names of a chart's curves have some digits. A frame with more holds a table.
const MOST_DIGITS_INSIDE: usize = 80;

pub(crate) fn slants(shape: &Shape) -> bool {
    let slanting = shape.pieces().map(|(from, to)| (to.x - from.x).abs().min((to.y - from.y).abs())).sum::<f64>();
    slanting > 20.0 * STRAIGHT
}

/// Whether some rules stand in even steps, or are as many as those of a logarithmic scale.
fn are_graduated(rules: &[Rule]) -> bool {
    let positions = positions(rules);
    let is_even = |four: &[f64]| {
        four.windows(3).all(|three| (three[0] + three[2] - 2.0 * three[1]).abs() < 0.1 * (three[1] - three[0]))
    };
    positions.len() >= LINES_IN_A_DECADE || positions.windows(4).any(is_even)
}

/// The areas within axes that have a curve between them. A page's border, or a drawing's, has no scale.
pub(crate) fn chart_frames(page: &Page, rules: &Rules) -> Vec<Area> {
    let is_open = |shape: &&Shape| shape.ink == Ink::Fill || shape.points.first() != shape.points.last();
    let curves: Vec<&Shape> = page.shapes.iter().filter(is_open).filter(|shape| slants(shape)).collect();
    let digits_in = |area: Area| {
        page.letters.iter().filter(|letter| letter.text.is_ascii_digit() && area.holds(letter.origin)).count()
    };
    let frame_of = |network: Rules| {
        let frame = network.area().filter(|frame| frame.shorter_side() >= SMALLEST_FRAME)?;
        let runs_across = |curve: &&Shape| {
            frame.widened(2.0).covers(curve.area) && curve.area.x.length() > LEAST_RUN * frame.x.length()
        };
        let [left, top, right, bottom] = frame.edges();
        let margins =
            [Area::new(left - AXIS_MARGIN, top, left, bottom), Area::new(left, bottom, right, bottom + AXIS_MARGIN)];
        let has_a_grid = || are_graduated(&network.level) && are_graduated(&network.upright);
        let has_a_scale =
            || has_a_grid() || margins.into_iter().all(|margin| digits_in(margin) >= FEWEST_DIGITS_ON_AN_AXIS);
        (curves.iter().any(runs_across) && has_a_scale() && digits_in(frame.widened(-2.0)) <= MOST_DIGITS_INSIDE)
            .then_some(frame)
    };
    rules.networks().into_iter().filter_map(frame_of).collect()
}
