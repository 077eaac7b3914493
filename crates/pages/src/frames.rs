//! The frames of a page's charts.

use crate::geometry::Area;
use crate::page::{Ink, Page, STRAIGHT, Shape};
use crate::rules::Rules;

/// No chart is narrower or lower than this, in points.
const SMALLEST_FRAME: f64 = 50.0;
/// A curve runs across at least this share of its chart.
const LEAST_RUN: f64 = 0.4;

fn slants(shape: &Shape) -> bool {
    let slanting = shape.pieces().map(|(from, to)| (to.x - from.x).abs().min((to.y - from.y).abs())).sum::<f64>();
    slanting > 20.0 * STRAIGHT
}

/// The areas within axes that have a curve between them.
pub(crate) fn chart_frames(page: &Page, rules: &Rules) -> Vec<Area> {
    let is_open = |shape: &&Shape| shape.ink == Ink::Fill || shape.points.first() != shape.points.last();
    let curves: Vec<&Shape> = page.shapes.iter().filter(is_open).filter(|shape| slants(shape)).collect();
    let has_a_curve = |frame: &Area| {
        curves
            .iter()
            .any(|curve| frame.widened(2.0).covers(curve.area) && curve.area.x.length() > LEAST_RUN * frame.x.length())
    };
    let frames = rules.networks().into_iter().filter_map(|network| network.area());
    frames.filter(|frame| frame.x.length().min(frame.y.length()) >= SMALLEST_FRAME).filter(has_a_curve).collect()
}
