//! A chart as plain data.

use plotters::style::RGBColor;

use super::axis::Axis;

/// Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
pub(super) const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
pub(super) const GREY: RGBColor = RGBColor(110, 110, 110);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Line,
    /// A line of dashes and gaps of these lengths, so that it is told from others without its colour.
    Dashed(i32, i32),
    Thin,
    /// Thin, and named in the chart at the point with this index instead of in the legend.
    Tagged(usize),
    Dots,
    /// Small dots, for a great many.
    Specks,
    /// Large dots.
    Spots,
    Crosses,
    /// The inside of a closed outline.
    Band,
}

#[derive(Debug, Clone)]
pub(super) struct Series {
    /// Empty for no entry in the legend.
    pub label: String,
    pub mark: Mark,
    pub colour: RGBColor,
    pub points: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(
        label: impl Into<String>,
        mark: Mark,
        colour: RGBColor,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self {
            label: label.into(),
            mark,
            colour,
            points: points.into_iter().filter(|point| point.0.is_finite() && point.1.is_finite()).collect(),
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Panel {
    pub y: Axis,
    pub series: Vec<Series>,
}

#[derive(Debug, Clone)]
pub(super) struct Chart {
    pub title: String,
    pub x: Axis,
    pub main: Panel,
    /// A low panel under the main one, on the same x.
    pub below: Option<Panel>,
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self { title: title.into(), x, main: Panel { y, series }, below: None }
    }

    pub fn series(&self) -> impl Iterator<Item = &Series> {
        self.main.series.iter().filter(|series| !series.points.is_empty())
    }
}
