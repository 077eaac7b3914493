//! Charts with their calibrated axes and their traced points drawn over them.

use plotters::prelude::{BitMapBackend, Circle, Color, IntoDrawingArea, PathElement, RGBColor, WHITE};
use plotters::style::text_anchor::HPos;
use valvefit_io::{MarkedCharts, Overlay};

use super::marked_page::{MARKS, Paper, write};
use super::png_of;
use crate::Error;
use crate::error::render_error;

/// The colours stay apart for the colour-blind.
const CURVES: [RGBColor; 5] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
];
const UNREAD: RGBColor = RGBColor(230, 0, 0);
/// The radii of a point and of the ring around what is unread, and how far a label stands from its place, in pixels.
const POINT: i32 = 3;
const RING: i32 = 14;
const ASIDE: i32 = 14;

fn pixel((x, y): (f64, f64)) -> (i32, i32) {
    (x.floor() as i32, y.floor() as i32)
}

fn mark_axes(paper: &Paper, overlay: &Overlay) -> Result<(), Error> {
    let outline: Vec<(i32, i32)> =
        overlay.corners.iter().chain(overlay.corners.first()).map(|&corner| pixel(corner)).collect();
    paper.draw(&PathElement::new(outline, MARKS.stroke_width(1))).map_err(render_error)?;
    for (_, line) in overlay.grid.iter().flatten() {
        paper.draw(&PathElement::new(line.map(pixel), MARKS.mix(0.55).stroke_width(1))).map_err(render_error)?;
    }
    // The values stand inside the frame, so that the chart's own numbers show beside them.
    let [across, up] = &overlay.grid;
    across.iter().try_for_each(|(value, line)| {
        write(paper, value, (pixel(line[0]).0, pixel(line[0]).1 - ASIDE), HPos::Center)
    })?;
    up.iter()
        .try_for_each(|(value, line)| write(paper, value, (pixel(line[0]).0 + ASIDE, pixel(line[0]).1), HPos::Left))?;
    overlay.corners.first().map_or(Ok(()), |&corner| {
        write(paper, &overlay.name, (pixel(corner).0 + 5 * ASIDE, pixel(corner).1 + ASIDE), HPos::Left)
    })
}

fn mark_curves(paper: &Paper, overlay: &Overlay) -> Result<(), Error> {
    for ((_, points), colour) in overlay.curves.iter().zip(CURVES.iter().cycle()) {
        for &point in points {
            paper.draw(&Circle::new(pixel(point), POINT + 1, WHITE.filled())).map_err(render_error)?;
            paper.draw(&Circle::new(pixel(point), POINT, colour.filled())).map_err(render_error)?;
        }
    }
    for (place, (name, points)) in overlay.curves.iter().enumerate().filter(|(_, curve)| !curve.0.is_empty()) {
        // Curves may end together, so each has its name at another place along it.
        let along = points.len() * (9 - place % 4) / 10;
        points
            .get(along)
            .map_or(Ok(()), |&at| write(paper, name, (pixel(at).0 - ASIDE / 2, pixel(at).1), HPos::Right))?;
    }
    overlay.unread.iter().try_for_each(|&place| {
        paper.draw(&Circle::new(pixel(place), RING, UNREAD.stroke_width(2))).map_err(render_error)
    })
}

/// The charts of a page as PNG, with each axis as it was calibrated, each point that was read, and a red ring around
/// what was not.
pub fn marked_charts_png(charts: &MarkedCharts) -> Result<Vec<u8>, Error> {
    let (mut pixels, size) =
        (charts.picture.pixels.clone(), (charts.picture.width as u32, charts.picture.height as u32));
    {
        let paper = BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area();
        charts
            .overlays
            .iter()
            .try_for_each(|overlay| mark_axes(&paper, overlay).and_then(|()| mark_curves(&paper, overlay)))?;
    }
    png_of(&pixels, size)
}
