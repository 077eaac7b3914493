//! Markers that stand without a line.

use kurbo::Point;

use super::{Trace, TracedPoint};
use crate::geometry::{Area, median};

const FEWEST_MARKERS: usize = 4;
/// The markers of a curve spread over at least this share of the frame's width or height, and the next of the other.
const LEAST_SPREAD: (f64, f64) = (0.3, 0.02);
/// Points that go up and down by more than this many times their range are of several curves, or of none.
const MOST_ZIGZAG: f64 = 2.2;

/// Where a marker of this outline is meant to stand. Programs centre a triangle that fills a square by that square,
/// and any other marker by its centre of gravity.
pub(super) fn anchor(outline: Area, centre_of_gravity: Point) -> Point {
    let fills_a_square = outline.shorter_side() > 0.96 * outline.longer_side();
    if fills_a_square || !centre_of_gravity.is_finite() { outline.centre() } else { centre_of_gravity }
}

fn is_a_curve(points: &[TracedPoint], frame: Area) -> bool {
    let Some(spread) = Area::of_points(points.iter().map(|point| point.place())) else { return false };
    let shares = [spread.x.length() / frame.x.length(), spread.y.length() / frame.y.length()];
    let zigzag: f64 = points.windows(2).map(|pair| (pair[1].y - pair[0].y).abs()).sum();
    points.len() >= FEWEST_MARKERS
        && shares[0].max(shares[1]) >= LEAST_SPREAD.0
        && shares[0].min(shares[1]) >= LEAST_SPREAD.1
        && zigzag <= MOST_ZIGZAG * spread.y.length()
}

/// The place among some points, which are in order, of one that stands far off the way of the others, as a legend's does.
pub(super) fn stray(points: &[Point], frame: Area) -> Option<usize> {
    const FAR_OFF: f64 = 0.12;
    let zigzag = |without: Option<usize>| {
        let heights: Vec<f64> =
            (0..points.len()).filter(|&index| Some(index) != without).map(|index| points[index].y).collect();
        let net = heights.first().zip(heights.last()).map_or(0.0, |(first, last)| (last - first).abs());
        heights.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>() - net
    };
    let best = (0..points.len()).min_by(|&a, &b| zigzag(Some(a)).total_cmp(&zigzag(Some(b))))?;
    (zigzag(Some(best)) < (0.3 * zigzag(None)).min(zigzag(None) - FAR_OFF * frame.y.length())).then_some(best)
}

/// The curves that some markers of one look make. If as many stand over each other in most places, each rank is a curve.
pub(super) fn traces(mut points: Vec<TracedPoint>, frame: Area) -> Vec<Trace> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    let mut piles: Vec<Vec<TracedPoint>> = points.chunk_by(|a, b| b.x - a.x < a.margin).map(<[_]>::to_vec).collect();
    piles.iter_mut().for_each(|pile| pile.sort_by(|a, b| b.y.total_cmp(&a.y)));
    let height = median(piles.iter().map(|pile| pile.len() as f64)).unwrap_or_default() as usize;
    // Readings that are repeated at one opening stand close together.
    let is_tall = |pile: &Vec<TracedPoint>| pile[0].y - pile[pile.len() - 1].y > 0.1 * frame.y.length();
    let curves = match height > 1 && piles.iter().any(is_tall) {
        true => (0..height)
            .map(|rank| piles.iter().filter(|pile| pile.len() == height).map(|pile| pile[rank]).collect())
            .collect(),
        false => vec![points],
    };
    let trace = |points| Trace { points, is_of_points: true, ..Trace::default() };
    curves.into_iter().filter(|points: &Vec<TracedPoint>| is_a_curve(points, frame)).map(trace).collect()
}
