//! Stretches, upright rectangles and quarter turns.

use kurbo::{Affine, Point};

/// A stretch along one axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Extent {
    pub from: f64,
    pub to: f64,
}

impl Extent {
    pub fn between(one: f64, other: f64) -> Self {
        Self { from: one.min(other), to: one.max(other) }
    }

    pub fn length(self) -> f64 {
        self.to - self.from
    }

    pub fn middle(self) -> f64 {
        0.5 * (self.from + self.to)
    }

    pub fn holds(self, position: f64) -> bool {
        self.from <= position && position <= self.to
    }

    pub fn covers(self, other: Self) -> bool {
        self.from <= other.from && other.to <= self.to
    }

    /// The length that both have. It is negative by the gap between two that are apart.
    pub fn overlap(self, other: Self) -> f64 {
        self.to.min(other.to) - self.from.max(other.from)
    }

    pub fn meets(self, other: Self) -> bool {
        self.overlap(other) > 0.0
    }

    pub fn union(self, other: Self) -> Self {
        Self { from: self.from.min(other.from), to: self.to.max(other.to) }
    }

    pub fn widened(self, margin: f64) -> Self {
        Self { from: self.from - margin, to: self.to + margin }
    }

    /// The part that both have. Its length is negative if there is none.
    pub fn within(self, other: Self) -> Self {
        Self { from: self.from.max(other.from), to: self.to.min(other.to) }
    }
}

/// An upright rectangle on a page or a picture, measured from its top left corner.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Area {
    pub(crate) x: Extent,
    pub(crate) y: Extent,
}

impl Area {
    /// The rectangle between two corners.
    pub fn new(left: f64, top: f64, right: f64, bottom: f64) -> Self {
        Self { x: Extent::between(left, right), y: Extent::between(top, bottom) }
    }

    /// Its left, top, right and bottom.
    pub fn edges(self) -> [f64; 4] {
        [self.x.from, self.y.from, self.x.to, self.y.to]
    }

    pub(crate) fn between(one: Point, other: Point) -> Self {
        Self::new(one.x, one.y, other.x, other.y)
    }

    pub(crate) fn around(areas: impl IntoIterator<Item = Self>) -> Option<Self> {
        areas.into_iter().reduce(Self::union)
    }

    pub(crate) fn of_points(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        Self::around(points.into_iter().map(|point| Self::between(point, point)))
    }

    pub(crate) fn centre(self) -> Point {
        Point::new(self.x.middle(), self.y.middle())
    }

    pub(crate) fn size(self) -> f64 {
        self.x.length() * self.y.length()
    }

    pub(crate) fn longer_side(self) -> f64 {
        self.x.length().max(self.y.length())
    }

    pub(crate) fn shorter_side(self) -> f64 {
        self.x.length().min(self.y.length())
    }

    /// It is zero for a point inside.
    pub(crate) fn distance_to(self, point: Point) -> f64 {
        point.distance(Point::new(point.x.max(self.x.from).min(self.x.to), point.y.max(self.y.from).min(self.y.to)))
    }

    /// The rectangle between two opposite corners, once those are moved.
    pub(crate) fn moved(self, by: Affine) -> Self {
        Self::between(by * Point::new(self.x.from, self.y.from), by * Point::new(self.x.to, self.y.to))
    }

    pub(crate) fn holds(self, point: Point) -> bool {
        self.x.holds(point.x) && self.y.holds(point.y)
    }

    pub(crate) fn covers(self, other: Self) -> bool {
        self.x.covers(other.x) && self.y.covers(other.y)
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        self.x.meets(other.x) && self.y.meets(other.y)
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self { x: self.x.union(other.x), y: self.y.union(other.y) }
    }

    pub(crate) fn widened(self, margin: f64) -> Self {
        Self { x: self.x.widened(margin), y: self.y.widened(margin) }
    }

    /// The part that both have, if there is any.
    pub(crate) fn within(self, other: Self) -> Option<Self> {
        Some(Self { x: self.x.within(other.x), y: self.y.within(other.y) })
            .filter(|both| both.x.length() >= 0.0 && both.y.length() >= 0.0)
    }
}

/// Which way a text runs on its page.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    Rightwards,
    Upwards,
    Downwards,
    Leftwards,
}

impl Turn {
    pub const ALL: [Self; 4] = [Self::Rightwards, Self::Upwards, Self::Downwards, Self::Leftwards];

    /// Where a point of the page is, once the page is turned so that such text is upright.
    pub fn upright(self, Point { x, y }: Point) -> Point {
        match self {
            Self::Rightwards => Point::new(x, y),
            Self::Upwards => Point::new(-y, x),
            Self::Downwards => Point::new(y, -x),
            Self::Leftwards => Point::new(-x, -y),
        }
    }

    /// The same as a transform.
    pub fn transform(self) -> Affine {
        let [x, y] = [Point::new(1.0, 0.0), Point::new(0.0, 1.0)].map(|unit| self.upright(unit));
        Affine::new([x.x, x.y, y.x, y.y, 0.0, 0.0])
    }

    pub fn upright_area(self, area: Area) -> Area {
        let [left, top, right, bottom] = area.edges();
        Area::between(self.upright(Point::new(left, top)), self.upright(Point::new(right, bottom)))
    }

    /// The way back from [`Turn::upright_area`].
    pub fn on_the_page(self, area: Area) -> Area {
        match self {
            Self::Upwards => Self::Downwards.upright_area(area),
            Self::Downwards => Self::Upwards.upright_area(area),
            same => same.upright_area(area),
        }
    }
}

/// The lower of the two middle numbers, or the middle one.
pub(crate) fn median(numbers: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut numbers: Vec<f64> = numbers.into_iter().collect();
    let middle = numbers.len().checked_sub(1)? / 2;
    Some(*numbers.select_nth_unstable_by(middle, f64::total_cmp).1)
}
