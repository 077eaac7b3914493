//! The drawn lines of a chart, each from left to right.

use kurbo::Point;

use crate::charts::line;
use crate::geometry::{Area, median};
use crate::page::{Colour, Ink, STRAIGHT, Shape, WHITE, is_alike};

/// A filled shape that is thinner than this, and so many times as long, is a line that was turned into its outline.
const THICKEST_LINE: f64 = 5.0;
const LEAST_SLENDERNESS: f64 = 2.5;
/// An outline with more corners than this is not taken apart.
const MOST_CORNERS: usize = 5_000;
/// The lengths between which a legend's sample of a line lies.
const SAMPLE_LENGTHS: std::ops::Range<f64> = 6.0..90.0;

#[derive(Debug, Clone)]
pub(super) struct Pen {
    pub colour: Colour,
    pub width: f64,
    pub dashes: Vec<f64>,
}

impl Pen {
    fn has_the_dashes_of(&self, other: &Self) -> bool {
        let is_near = |(one, other): (&f64, &f64)| (one - other).abs() <= 0.1 + 0.12 * one.max(*other);
        self.dashes.len() == other.dashes.len() && self.dashes.iter().zip(&other.dashes).all(is_near)
    }

    pub fn is(&self, other: &Self) -> bool {
        is_alike(self.colour, other.colour)
            && (self.width - other.width).abs() <= 0.2 * self.width
            && self.has_the_dashes_of(other)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Stroke {
    pub points: Vec<Point>,
    pub pen: Pen,
    /// If its dashes are drawn one by one, the usual gap between them, and their usual length.
    pub gap: f64,
    pub dash: f64,
    /// The points after which it is broken for a label, each with how far the curve may be from the chord there.
    pub breaks: Vec<(usize, f64)>,
    pub new_pen_from: Option<Point>,
}

impl Stroke {
    fn new(points: Vec<Point>, pen: &Pen) -> Self {
        Self { points, pen: pen.clone(), gap: 0.0, dash: 0.0, breaks: Vec::new(), new_pen_from: None }
    }

    pub fn start(&self) -> Point {
        self.points[0]
    }

    pub fn end(&self) -> Point {
        self.points[self.points.len() - 1]
    }

    /// Whether a reader would take it for the same line as a legend's sample, which may be of another width.
    pub fn looks_like(&self, sample: &Self) -> bool {
        let rhythm = |stroke: &Self| match stroke.pen.dashes[..] {
            [] => (stroke.gap > 0.0).then_some([stroke.dash, stroke.gap]),
            [both] => Some([both; 2]),
            [dash, gap, ..] => Some([dash, gap]),
        };
        let has_its_dashes = match (rhythm(self), rhythm(sample)) {
            _ if self.gap == 0.0 && sample.gap == 0.0 => self.pen.has_the_dashes_of(&sample.pen),
            (Some(own), Some(other)) => {
                own.into_iter().zip(other).all(|(own, other)| (own - other).abs() <= 0.3 * own.max(other))
            }
            _ => false,
        };
        is_alike(self.pen.colour, sample.pen.colour) && has_its_dashes
    }
}

/// The middle line of a slender outline, and its width.
fn middle_line(outline: &[Point]) -> Option<(Vec<Point>, f64)> {
    let (area, around) = (line::enclosed(outline).0, line::length(outline));
    // The sides of the rectangle that has this area and circumference.
    let half_difference = (around * around / 16.0 - area).max(0.0).sqrt();
    let (length, width) = (around / 4.0 + half_difference, around / 4.0 - half_difference);
    if !(width > 0.0 && width < THICKEST_LINE && length > LEAST_SLENDERNESS * width) || outline.len() > MOST_CORNERS {
        return None;
    }
    let corners = &outline[1..];
    let furthest_from = |from: Point| {
        (0..corners.len()).max_by(|&a, &b| corners[a].distance(from).total_cmp(&corners[b].distance(from)))
    };
    let one_end = furthest_from(corners[0])?;
    let other_end = furthest_from(corners[one_end])?;
    let (first, last) = (one_end.min(other_end), one_end.max(other_end));
    let (side, other_side) = (&corners[first..=last], [&corners[last..], &corners[..=first]].concat());
    let places = line::evenly(side, ((length / width.max(1.0)) as usize).clamp(8, 400));
    let facing = places.into_iter().map(|place| (place, line::nearest(&other_side, place)));
    // Around the caps, the two sides close in on each other.
    let middle: Vec<Point> = facing
        .filter(|(one, other)| one.distance(*other) > 0.93 * width)
        .map(|(one, other)| one.midpoint(other))
        .collect();
    // A letter's outline is slender too, but its sides do not keep one distance all the way.
    (line::length(&middle) > 0.5 * (length - width) && line::length(&middle) < 1.1 * length && middle.len() > 1)
        .then_some((middle, width))
}

/// A shape as a line, if it is one.
fn as_line(shape: &Shape) -> Option<(Vec<Point>, Pen)> {
    match &shape.ink {
        Ink::Stroke { .. } if shape.is_closed() => None,
        Ink::Stroke { width, dashes } => {
            Some((shape.points.clone(), Pen { colour: shape.colour, width: *width, dashes: dashes.clone() }))
        }
        Ink::Fill => middle_line(&shape.points)
            .map(|(points, width)| (points, Pen { colour: shape.colour, width, dashes: Vec::new() })),
    }
}

/// The lines that show inside an area. Those that go straight across it are its grid, and are left out.
pub(super) fn strokes(shapes: &[&Shape], area: Area) -> Vec<Stroke> {
    let mut strokes = Vec::new();
    for shape in shapes.iter().filter(|shape| shape.area.within(area).is_some()) {
        let Some(((points, pen), shown)) = as_line(shape).zip(shape.clip.widened(0.05).within(area)) else { continue };
        let is_of_the_grid = |part: &Vec<Point>| {
            let crosses =
                |reach: Area| reach.x.length() > 0.9 * area.x.length() || reach.y.length() > 0.9 * area.y.length();
            Area::of_points(part.iter().copied()).is_none_or(|reach| {
                crosses(reach) && (reach.shorter_side() < STRAIGHT || line::slanting_share(part) == 0.0)
            })
        };
        let parts = line::clipped(&points, shown).into_iter().flat_map(|part| line::rightwards(&part));
        strokes
            .extend(parts.filter(|part| part.len() > 1 && !is_of_the_grid(part)).map(|part| Stroke::new(part, &pen)));
    }
    strokes
}

/// Drops a curve that is drawn twice, or as a white edge under another.
pub(super) fn drop_shadows(curves: &mut Vec<Stroke>) {
    const PLACES: usize = 20;
    let mut index = 0;
    while let Some(curve) = curves.get(index) {
        let places = line::evenly(&curve.points, PLACES);
        let hides_it = |(other, over): (usize, &Stroke)| {
            let is_no_other_valve = curve.looks_like(over) || is_alike(curve.pen.colour, WHITE);
            other != index
                && is_no_other_valve
                && places.iter().all(|&place| line::distance(&over.points, place) < 0.25)
        };
        if curves.iter().enumerate().any(hides_it) {
            curves.remove(index);
        } else {
            index += 1;
        }
    }
}

/// The short level lines that are no ticks of a frame, with their dashes joined.
pub(super) fn legend_lines(shapes: &[&Shape], frame: Area) -> Vec<Stroke> {
    let is_short_and_level =
        |shape: &&&Shape| shape.area.y.length() < THICKEST_LINE && shape.area.x.length() < SAMPLE_LENGTHS.end;
    let is_level =
        |(points, _): &(Vec<Point>, Pen)| points.iter().all(|point| (point.y - points[0].y).abs() < STRAIGHT);
    let lines = shapes.iter().filter(is_short_and_level).filter_map(|shape| as_line(shape)).filter(is_level);
    let mut pieces: Vec<Stroke> = lines
        .flat_map(|(points, pen)| line::rightwards(&points).into_iter().map(move |part| Stroke::new(part, &pen)))
        .collect();
    pieces
        .sort_by(|a, b| a.start().y.round().total_cmp(&b.start().y.round()).then(a.start().x.total_cmp(&b.start().x)));
    let goes_on = |a: &Stroke, b: &Stroke| a.pen.is(&b.pen) && b.start().distance(a.end()) < super::joining::WIDEST_GAP;
    let whole = |dashes: &[Stroke]| Stroke {
        gap: median(dashes.windows(2).map(|pair| pair[1].start().x - pair[0].end().x))
            .filter(|&gap| gap > STRAIGHT)
            .unwrap_or(0.0),
        dash: median(dashes.iter().map(|dash| dash.end().x - dash.start().x)).unwrap_or(0.0),
        ..Stroke::new(vec![dashes[0].start(), dashes[dashes.len() - 1].end()], &dashes[0].pen)
    };
    let is_a_sample = |line: &Stroke| {
        let touches = |edge: f64| {
            frame.y.widened(1.0).holds(line.start().y)
                && [line.start(), line.end()].iter().any(|end| (end.x - edge).abs() < 1.0)
        };
        SAMPLE_LENGTHS.contains(&(line.end().x - line.start().x)) && !touches(frame.x.from) && !touches(frame.x.to)
    };
    pieces.chunk_by(goes_on).map(whole).filter(is_a_sample).collect()
}
