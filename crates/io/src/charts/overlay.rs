//! Charts as they are printed, with what was read from them in the same pixels.

use valvefit_base::Short;
use valvefit_pages::{Area, Chart, Picture};

use super::scale::Scale;
use super::{DigitisedChart, open};
use crate::format::{limit_pages_to_draw, pdf_error};
use crate::{Error, Input};

/// The longer side of a picture, in pixels.
const LONGER_SIDE: u16 = 1600;
/// So much of a frame's longer side is shown around it, for its numbers, its titles and its legend.
const SURROUNDINGS: f64 = 0.3;
/// A trace that was not read is shown by about so many dots.
const DOTS: usize = 80;

type Place = (f64, f64);

/// What is drawn over one chart.
#[derive(Debug, Clone, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Overlay {
    /// Such as `chart 1`.
    pub name: String,
    /// The corners of its frame, clockwise from the top left.
    pub corners: Vec<Place>,
    /// For each axis, a line across the frame at each of some round values, from the axis on.
    pub grid: [Vec<(String, [Place; 2])>; 2],
    /// Each curve's name and points.
    pub curves: Vec<(String, Vec<Place>)>,
    /// Places on lines and markers that were not read.
    pub unread: Vec<Place>,
}

/// Some places along a trace, for a curve that has no points of its own on the chart.
pub(super) fn dots(trace: &valvefit_pages::Trace, chart: &Chart) -> Vec<Place> {
    trace.places(DOTS).into_iter().map(|(x, y)| chart.on_page(x, y)).collect()
}

impl Overlay {
    pub(super) fn of(chart: &Chart, number: usize, scales: [Option<Scale>; 2]) -> Self {
        let [left, top, right, bottom] = chart.frame.edges();
        let grid = [0, 1].map(|axis| {
            let line = |at: f64| {
                if axis == 0 { [(at, bottom), (at, top)] } else { [(left, at), (right, at)] }
                    .map(|(x, y)| chart.on_page(x, y))
            };
            let of_scale = |scale: Scale| {
                scale
                    .round_values()
                    .into_iter()
                    .map(move |value| (Short(value).to_string(), line(scale.position(value))))
            };
            scales[axis].into_iter().flat_map(of_scale).collect()
        });
        Self {
            name: format!("chart {number}"),
            corners: [(left, top), (right, top), (right, bottom), (left, bottom)]
                .map(|(x, y)| chart.on_page(x, y))
                .into(),
            grid,
            curves: Vec::new(),
            unread: chart.unread.iter().map(|&(x, y)| chart.on_page(x, y)).collect(),
        }
    }

    fn moved(&self, to_pixels: impl Fn(Place) -> Place) -> Self {
        let mut moved = self.clone();
        let lines = moved.grid.iter_mut().flatten().flat_map(|line| &mut line.1);
        let points = moved.curves.iter_mut().flat_map(|curve| &mut curve.1);
        moved
            .corners
            .iter_mut()
            .chain(lines)
            .chain(points)
            .chain(&mut moved.unread)
            .for_each(|place| *place = to_pixels(*place));
        moved
    }
}

/// The part of a page that has its charts, and what was read from each, in the picture's pixels.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MarkedCharts {
    /// Counted from 1.
    pub page: usize,
    /// As it is printed.
    pub picture: Picture,
    /// One for each chart.
    pub overlays: Vec<Overlay>,
}

/// Draws each page of the charts that [`digitise`](crate::digitise) gave for this input.
pub fn marked_charts(input: &Input, charts: &[DigitisedChart]) -> Result<Vec<MarkedCharts>, Error> {
    let draw = || -> Result<Vec<MarkedCharts>, Error> {
        limit_pages_to_draw(charts.chunk_by(|a, b| a.page == b.page).count())?;
        let artwork = open(input)?;
        let of_page = |charts: &[DigitisedChart]| {
            let widened = |chart: &DigitisedChart| {
                let [left, top, right, bottom] = chart.frame;
                let margin = SURROUNDINGS * (right - left).max(bottom - top);
                [left - margin, top - margin, right + margin, bottom + margin]
            };
            let union = |a: [f64; 4], b: [f64; 4]| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])];
            let [left, top, right, bottom] = charts.iter().map(widened).fold(widened(&charts[0]), union);
            let (picture, part) = artwork
                .draw(charts[0].page, Area::new(left, top, right, bottom), LONGER_SIDE)
                .map_err(|error| pdf_error("page", error))?;
            let to_pixels =
                |(x, y): Place| ((x - part.edges()[0]) * picture.scale, (y - part.edges()[1]) * picture.scale);
            let overlays = charts.iter().map(|chart| chart.overlay.moved(to_pixels)).collect();
            Ok(MarkedCharts { page: charts[0].page, picture, overlays })
        };
        charts.chunk_by(|a, b| a.page == b.page).map(of_page).collect()
    };
    draw().map_err(|error| error.in_file(input.name()))
}

/// A whole page of a PDF, or a whole picture.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DrawnPage {
    /// As it is printed.
    pub picture: Picture,
    /// Its left, top, right and bottom, in the units of a chart's frame and of a printed cell's area.
    pub edges: [f64; 4],
    /// How many pages the file has.
    pub pages: usize,
}

/// Draws a page, counted from 1, with its longer side so many pixels long.
pub fn draw_page(input: &Input, page: usize, longer_side: u16) -> Result<DrawnPage, Error> {
    let draw = || -> Result<DrawnPage, Error> {
        let (artwork, everything) = (open(input)?, Area::new(f64::MIN, f64::MIN, f64::MAX, f64::MAX));
        let (picture, part) = artwork.draw(page, everything, longer_side).map_err(|error| pdf_error("page", error))?;
        Ok(DrawnPage { picture, edges: part.edges(), pages: artwork.as_pdf().map_or(1, |pdf| pdf.page_count()) })
    };
    draw().map_err(|error| error.in_file(input.name()))
}
