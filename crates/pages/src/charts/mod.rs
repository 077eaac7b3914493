//! From pages to charts.
//!
//! A chart's frame is found from its level and upright lines ([`plot_area`]). Its curves come from the page's own
//! [`paths`] or from [`pixels`]. The page's [`text`] then gives the numbers and titles of its [`axes`], and the curves'
//! [`names`]. What the numbers mean is not judged here.

mod axes;
mod captions;
mod line;
mod markers;
mod names;
mod page;
mod paths;
mod pixels;
mod plot_area;
mod text;

use kurbo::{Affine, Point};
use rayon::prelude::*;

use crate::artwork::Kind;
use crate::{Area, Artwork, Error};

/// A frame, its axes and its curves. Positions are those of the page once it is turned to make the chart upright.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Chart {
    /// Counted from 1.
    pub page: usize,
    /// The rectangle between its axes.
    pub frame: Area,
    /// The axis along its bottom.
    pub across: Axis,
    /// The axis up its side.
    pub up: Axis,
    /// The lines of text over it, from the top, or else its caption.
    pub titles: Vec<String>,
    /// The lines of text inside its frame.
    pub inner_texts: Vec<String>,
    /// From the one that ends lowest.
    pub traces: Vec<Trace>,
    /// Places on lines and markers inside the frame that are part of no trace.
    pub unread: Vec<(f64, f64)>,
    /// The size of a pixel, if it was traced from a picture.
    pub pixel: Option<f64>,
    /// By how many degrees its picture was askew, clockwise.
    pub tilt: f64,
    to_page: Affine,
    captions: captions::Captions,
}

/// What is drawn and printed along one axis.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Axis {
    /// Where its grid lines and ticks stand, ascending.
    pub marks: Vec<f64>,
    /// The text below or to the left of the frame.
    pub main: Side,
    /// The text above or to the right of it.
    pub opposite: Side,
}

/// The text beside one edge of a frame.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Side {
    /// The rows of numbers, from the nearest. Each is in ascending order of position.
    pub scales: Vec<Vec<AxisLabel>>,
    /// What may be its title, the likeliest first.
    pub titles: Vec<String>,
}

/// A number of an axis.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AxisLabel {
    /// As it is printed.
    pub text: String,
    /// Where its middle stands along the axis.
    pub at: f64,
    /// Its font size.
    pub size: f64,
}

/// A place on a curve.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TracedPoint {
    /// From the left.
    pub x: f64,
    /// From the top.
    pub y: f64,
    /// How far to either side of it the true curve may run.
    pub margin: f64,
}

/// One curve of a chart.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Trace {
    /// From the legend, or the nearest label.
    pub name: Option<String>,
    /// From left to right. There are at least two.
    pub points: Vec<TracedPoint>,
    /// Whether the points are markers or the corners of a plotted table, and not samples of a line.
    pub is_of_points: bool,
    /// How far beyond its ends it may go on unseen, under the frame or in the gap after a dash.
    pub unseen_end: f64,
    /// What makes it unsure.
    pub doubts: Vec<TraceDoubt>,
}

/// What makes a trace unsure.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum TraceDoubt {
    /// Between these places it cannot be told from another line, or is hidden.
    Hidden(TracedPoint, TracedPoint),
    /// It meets a line that looks the same here, so nothing shows which of them goes on which way.
    MayBeSwapped(TracedPoint),
    /// It goes on from here with another pen, such as a dashed one.
    ChangesPen(TracedPoint),
    /// Its label is about as near to another curve.
    UnsureName,
}

impl TracedPoint {
    fn new(Point { x, y }: Point, margin: f64) -> Self {
        Self { x, y, margin }
    }

    fn place(self) -> Point {
        Point::new(self.x, self.y)
    }
}

impl Trace {
    /// Its markers, or else `count` places along its line in even steps, which are two or more.
    pub fn places(&self, count: usize) -> Vec<(f64, f64)> {
        let places = if self.is_of_points { self.line() } else { line::evenly(&self.line(), count.max(2)) };
        places.into_iter().map(Into::into).collect()
    }

    fn line(&self) -> Vec<Point> {
        self.points.iter().map(|point| point.place()).collect()
    }
}

impl Chart {
    /// An upright chart of the first page, without any text. `marks` are those across it and those up it.
    fn new(frame: Area, marks: [Vec<f64>; 2], traces: Vec<Trace>, unread: Vec<(f64, f64)>) -> Self {
        let [across, up] = marks.map(|marks| Axis { marks, ..Axis::default() });
        let (titles, inner_texts, captions) = Default::default();
        Self {
            page: 1,
            frame,
            across,
            up,
            titles,
            inner_texts,
            traces,
            unread,
            pixel: None,
            tilt: 0.0,
            to_page: Affine::IDENTITY,
            captions,
        }
    }

    /// Where a position of the chart is on its page.
    pub fn on_page(&self, x: f64, y: f64) -> (f64, f64) {
        (self.to_page * Point::new(x, y)).into()
    }

    /// Where a rectangle of the chart is on its page, by two opposite corners.
    pub fn area_on_page(&self, area: Area) -> Area {
        area.moved(self.to_page)
    }

    /// Of curves that end together, the lower is the one with less room under it.
    fn order_traces(&mut self) {
        const SAME_HEIGHT: f64 = 0.015;
        let end = |trace: &Trace| trace.points.last().map_or(0.0, |last| last.y);
        let room = |trace: &Trace| {
            let under = |pair: &[TracedPoint]| (pair[1].x - pair[0].x) * (self.frame.y.to - pair[1].y);
            trace.points.windows(2).map(under).sum::<f64>()
        };
        self.traces.sort_by(|a, b| end(b).total_cmp(&end(a)));
        let end_together = |a: &Trace, b: &Trace| end(a) - end(b) < SAME_HEIGHT * self.frame.y.length();
        for together in self.traces.chunk_by_mut(end_together) {
            together.sort_by(|a, b| room(a).total_cmp(&room(b)));
        }
    }
}

/// The charts of each of some pages, which are counted from 1, in reading order. With `frame`, that is the only chart.
pub fn find_charts(artwork: &Artwork, pages: &[usize], frame: Option<Area>) -> Vec<Result<Vec<Chart>, Error>> {
    let mut found: Vec<Result<Vec<Chart>, Error>> = match &artwork.0 {
        Kind::Pdf(pdf) | Kind::Svg { page: pdf, .. } => {
            let of_page = |reader: &mut crate::pdf::PageReader, &number: &usize| {
                page::charts(pdf, number, reader.page(number)?, frame)
            };
            pages.par_iter().map_init(|| pdf.reader(), of_page).collect()
        }
        Kind::Picture(picture) => vec![Ok(pixels::charts(picture, Affine::IDENTITY, frame))],
    };
    for charts in found.iter_mut().flatten() {
        charts.iter_mut().for_each(Chart::order_traces);
        charts.sort_by(|a, b| a.frame.y.from.total_cmp(&b.frame.y.from));
        for row in charts.chunk_by_mut(|a, b| b.frame.y.from < a.frame.y.middle()) {
            row.sort_by(|a, b| a.frame.x.from.total_cmp(&b.frame.x.from));
        }
    }
    found
}
