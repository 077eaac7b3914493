//! Lines of straight pieces.

use kurbo::{Line, ParamCurveNearest, Point, Vec2};

use crate::Area;

pub(super) fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The place on a line that is nearest to a point.
pub(super) fn nearest(points: &[Point], to: Point) -> Point {
    let on_piece = |pair: &[Point]| pair[0].lerp(pair[1], Line::new(pair[0], pair[1]).nearest(to, 0.0).t);
    let places = points.windows(2).map(on_piece);
    places.min_by(|a, b| a.distance_squared(to).total_cmp(&b.distance_squared(to))).unwrap_or(points[0])
}

pub(super) fn distance(points: &[Point], to: Point) -> f64 {
    nearest(points, to).distance(to)
}

/// So many places along a line in even steps, its ends among them.
pub(super) fn evenly(points: &[Point], count: usize) -> Vec<Point> {
    let step = length(points) / (count - 1) as f64;
    let (mut places, mut passed) = (Vec::with_capacity(count), 0.0);
    for pair in points.windows(2) {
        let piece = pair[0].distance(pair[1]);
        while places.len() < count - 1 && step * (places.len() as f64) < passed + piece {
            places.push(pair[0].lerp(pair[1], (step * places.len() as f64 - passed) / piece));
        }
        passed += piece;
    }
    places.extend(points.last());
    places
}

/// The way in which a line leaves the first of these points, as a unit vector.
pub(super) fn heading<'a>(mut points: impl Iterator<Item = &'a Point>) -> Vec2 {
    /// Rounded coordinates spoil the direction of a shorter piece.
    const SHORTEST: f64 = 2.0;
    let start = points.next().copied().unwrap_or_default();
    let mut way = Vec2::ZERO;
    for &point in points {
        way = point - start;
        if way.length() >= SHORTEST {
            break;
        }
    }
    way / way.length().max(f64::MIN_POSITIVE)
}

/// The parts of a line that lie in an area.
pub(super) fn clipped(points: &[Point], area: Area) -> Vec<Vec<Point>> {
    let mut parts: Vec<Vec<Point>> = Vec::new();
    for pair in points.windows(2) {
        let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
        for (from, to, side) in [(pair[0].x, pair[1].x, area.x), (pair[0].y, pair[1].y, area.y)] {
            if from != to {
                let [one, other] = [side.from, side.to].map(|edge| (edge - from) / (to - from));
                (enters, leaves) = (enters.max(one.min(other)), leaves.min(one.max(other)));
            } else if !side.holds(from) {
                leaves = -1.0;
            }
        }
        if enters < leaves {
            let end = if leaves == 1.0 { pair[1] } else { pair[0].lerp(pair[1], leaves) };
            match parts.last_mut().filter(|part| enters == 0.0 && part.last() == Some(&pair[0])) {
                Some(part) => part.push(end),
                None => parts.push(vec![pair[0].lerp(pair[1], enters), end]),
            }
        }
    }
    parts
}

/// Cuts a line where it turns back, and gives each part from left to right.
pub(super) fn rightwards(points: &[Point]) -> Vec<Vec<Point>> {
    /// A spline that is drawn by hand may lean back by this much where it is steep.
    const SLIGHT_LEAN: f64 = 1.0;
    let (mut parts, mut start, mut furthest, mut sense) = (Vec::new(), 0, 0, 0.0);
    for (index, point) in points.iter().enumerate() {
        let advance = point.x - points[furthest].x;
        if sense == 0.0 && advance.abs() > SLIGHT_LEAN {
            (sense, furthest) = (advance.signum(), index);
        } else if sense != 0.0 && sense * advance >= 0.0 {
            furthest = index;
        } else if sense * advance < -SLIGHT_LEAN {
            parts.push(points[start..=furthest].to_vec());
            (start, furthest, sense) = (furthest, index, -sense);
        }
    }
    parts.push(points[start..].to_vec());
    // An upright piece runs upwards, as most curves do.
    let is_reversed =
        |part: &&mut Vec<Point>| (part[0].x, -part[0].y) > (part[part.len() - 1].x, -part[part.len() - 1].y);
    parts.iter_mut().filter(is_reversed).for_each(|part| part.reverse());
    parts
}

/// The share of a line's length that is neither level nor upright.
pub(super) fn slanting_share(points: &[Point]) -> f64 {
    /// A straight piece drifts by less than this for each unit of its length.
    const MOST_DRIFT: f64 = 0.012;
    let pieces = points.windows(2).map(|pair| pair[1] - pair[0]);
    let slanting = pieces.filter(|piece| piece.x.abs().min(piece.y.abs()) > MOST_DRIFT * piece.length());
    slanting.map(Vec2::length).sum::<f64>() / length(points).max(f64::MIN_POSITIVE)
}

/// The area inside a closed outline, and its centre of gravity.
pub(super) fn enclosed(outline: &[Point]) -> (f64, Point) {
    let (mut twice_the_area, mut moment) = (0.0, Vec2::ZERO);
    for pair in outline.windows(2) {
        let (from, to) = (pair[0] - outline[0], pair[1] - outline[0]);
        twice_the_area += from.cross(to);
        moment += (from + to) * from.cross(to);
    }
    (0.5 * twice_the_area.abs(), outline[0] + moment / (3.0 * twice_the_area))
}
