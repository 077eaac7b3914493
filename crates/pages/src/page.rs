//! What is printed on a page, whatever file it came from.

use kurbo::Point;

use crate::geometry::{Area, Turn};

/// Red, green and blue.
pub(crate) type Colour = [u8; 3];
pub(crate) const WHITE: Colour = [255; 3];

/// A line that drifts by less than this over its length, in points, is level or upright.
pub(crate) const STRAIGHT: f64 = 0.4;

/// Whether two colours look the same.
pub(crate) fn is_alike(one: Colour, other: Colour) -> bool {
    one.into_iter().zip(other).all(|(one, other)| one.abs_diff(other) < 4)
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Letter {
    /// [`char::REPLACEMENT_CHARACTER`] if its font does not say what it is.
    pub text: char,
    /// Its start on the baseline.
    pub origin: Point,
    pub advance: f64,
    /// Its font size.
    pub size: f64,
    /// `None` for slanting text.
    pub turn: Option<Turn>,
    /// Whether it is invisible, clipped away or painted over.
    pub is_hidden: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Ink {
    Fill,
    /// `dashes` are the lengths of dash and gap in turn; empty for a solid line.
    Stroke {
        width: f64,
        dashes: Vec<f64>,
    },
}

/// One unbroken outline, with its bends as short straight pieces.
#[derive(Debug, Clone)]
pub(crate) struct Shape {
    /// A closed outline ends with its first point.
    pub points: Vec<Point>,
    pub ink: Ink,
    pub colour: Colour,
    /// The part of the page on which it shows.
    pub clip: Area,
    /// Around the points that show.
    pub area: Area,
}

impl Shape {
    pub fn pieces(&self) -> impl Iterator<Item = (Point, Point)> + Clone {
        self.points.windows(2).map(|pair| (pair[0], pair[1]))
    }

    pub fn is_closed(&self) -> bool {
        self.points.len() > 3 && self.points.first() == self.points.last()
    }

    /// Whether it is a filled upright rectangle, perhaps with slightly rounded or mitred corners.
    pub fn is_box(&self) -> bool {
        const LEAST_FILLED: f64 = 0.95;
        let enclosed = || 0.5 * self.pieces().map(|(from, to)| from.x * to.y - to.x * from.y).sum::<f64>().abs();
        let whole = || Area::of_points(self.points.iter().copied()).map_or(0.0, Area::size);
        self.ink == Ink::Fill && enclosed() >= LEAST_FILLED * whole()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Page {
    pub area: Area,
    /// In the order in which they are printed, as the shapes are.
    pub letters: Vec<Letter>,
    pub shapes: Vec<Shape>,
    pub pictures: Vec<PlacedPicture>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct PlacedPicture {
    /// The part of it that shows.
    pub area: Area,
    /// A corner of one of its pixels.
    pub corner: Point,
    pub pixels_in_a_point: f64,
    pub pixel_count: f64,
}
