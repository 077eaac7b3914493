//! Draws charts with plotters. Lengths here are in CSS pixels, and are multiplied by the zoom.

use std::cell::RefCell;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::spec::{Chart, Mark, Panel, Series};
use super::{ChartReadings, Figure, SIZE, fonts};
use crate::Error;
use crate::error::render_error;
use crate::names::printable;

const LEFT: i32 = 76;
const RIGHT: i32 = 18;
const LOW_PANEL: i32 = 140;
const LEGEND_LINE: i32 = 17;
/// Generous widths of a character in the title and in the legend.
const TITLE_LETTER: f64 = 9.0;
pub(super) const LEGEND_LETTER: f64 = 7.2;

pub(super) type Area<B> = DrawingArea<B, Shift>;
pub(super) type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

pub(super) fn figure<B: DrawingBackend>(
    root: &Area<B>,
    figure: &Figure,
    zoom: u32,
    font: &str,
) -> Result<Vec<ChartReadings>, Error> {
    let pen = Pen { zoom: zoom as i32, font, readings: RefCell::default() };
    let draw = || {
        root.fill(&WHITE)?;
        match &figure.selection {
            Some(chart) => chart.draw(root, &pen),
            None => root
                .split_evenly(figure.grid())
                .iter()
                .zip(&figure.charts)
                .try_for_each(|(area, chart)| pen.chart(area, chart)),
        }?;
        root.present()
    };
    draw().map_err(render_error)?;
    Ok(pen.readings.take())
}

/// Text that fits in this many character widths. Its middle goes first, since names differ at their ends.
pub(super) fn shortened(text: &str, room: usize) -> String {
    let text: String = text.chars().map(printable).collect();
    if text.width() <= room {
        return text;
    }
    let take = |letters: &mut dyn Iterator<Item = char>| -> Vec<char> {
        let fitting = letters.scan(0, |used, letter| {
            *used += letter.width().unwrap_or(1);
            (*used < room / 2).then_some(letter)
        });
        fitting.collect()
    };
    take(&mut text.chars()).into_iter().chain(['…']).chain(take(&mut text.chars().rev()).into_iter().rev()).collect()
}

pub(super) struct Pen<'a> {
    zoom: i32,
    font: &'a str,
    /// Of what it has drawn so far.
    readings: RefCell<Vec<ChartReadings>>,
}

impl Pen<'_> {
    pub fn text(&self, size: i32, across: HPos) -> TextStyle<'_> {
        // Sizes are line heights, and Chinese fonts have taller lines.
        let size = size * self.zoom * if self.font == fonts::built_in() { 4 } else { 5 } / 4;
        (self.font, size).into_font().color(&RGBColor(26, 26, 26)).pos(Pos::new(across, VPos::Center))
    }

    pub fn stroke(&self, colour: RGBColor, width: f64) -> ShapeStyle {
        colour.stroke_width((width * f64::from(self.zoom)).round() as u32)
    }

    pub fn exactly(&self, (x, y): (f64, f64)) -> (i32, i32) {
        [x, y].map(|length| (length * f64::from(self.zoom)).round() as i32).into()
    }

    fn at(&self, x: i32, y: i32) -> (i32, i32) {
        (x * self.zoom, y * self.zoom)
    }

    fn chart<B: DrawingBackend>(&self, area: &Area<B>, chart: &Chart) -> Drawn<B> {
        let title = shortened(&chart.title, (f64::from(SIZE.0 - 30) / TITLE_LETTER) as usize);
        area.draw_text(&title, &self.text(18, HPos::Left), self.at(14, 16))?;
        let top = self.legend(area, chart)?;
        let (_, plot) = area.split_vertically(top * self.zoom);
        match &chart.below {
            None => self.panel(&plot, chart, &chart.main, true),
            Some(below) => {
                let (upper, lower) = plot.split_vertically((SIZE.1 as i32 - top - LOW_PANEL) * self.zoom);
                self.panel(&upper, chart, &chart.main, false)?;
                self.panel(&lower, chart, below, true)
            }
        }
    }

    /// Draws the legend in lines above the plot, where it covers nothing, and returns where it ends.
    fn legend<B: DrawingBackend>(
        &self,
        area: &Area<B>,
        chart: &Chart,
    ) -> Result<i32, DrawingAreaErrorKind<B::ErrorType>> {
        let (mut x, mut y) = (14, 38);
        for series in
            chart.series().filter(|series| !series.label.is_empty() && !matches!(series.mark, Mark::Tagged(_)))
        {
            let label = shortened(&series.label, 34);
            let width = 36 + (LEGEND_LETTER * label.width() as f64) as i32;
            if x + width > SIZE.0 as i32 {
                (x, y) = (14, y + LEGEND_LINE);
            }
            let outline = [(0, -5), (18, -5), (18, 5), (0, 5)];
            let sample: &[(i32, i32)] = match series.mark {
                Mark::Band => &outline,
                Mark::Dots | Mark::Specks | Mark::Spots | Mark::Crosses => &[(9, 0)],
                _ => &[(0, 0), (18, 0)],
            };
            self.marks(area, series, sample.iter().map(|offset| self.at(x + offset.0, y + offset.1)).collect())?;
            area.draw_text(&label, &self.text(14, HPos::Left), self.at(x + 23, y))?;
            x += width;
        }
        Ok(y + if x > 14 { 10 } else { -8 })
    }

    fn marks<B: DrawingBackend>(&self, area: &Area<B>, series: &Series, points: Vec<(i32, i32)>) -> Drawn<B> {
        let radius = if points.len() > 80 { 3 * self.zoom / 2 } else { 3 * self.zoom };
        match series.mark {
            Mark::Line => area.draw(&PathElement::new(points, self.stroke(series.colour, 2.0))),
            Mark::Dashed(dash, gap) => area.draw(&DashedPathElement::new(
                points,
                dash * self.zoom,
                gap * self.zoom,
                self.stroke(series.colour, 2.0),
            )),
            Mark::Thin | Mark::Tagged(_) => area.draw(&PathElement::new(points, self.stroke(series.colour, 1.0))),
            Mark::Band => area.draw(&Polygon::new(points, series.colour.mix(0.22).filled())),
            Mark::Dots | Mark::Specks | Mark::Spots => {
                let radius = match series.mark {
                    Mark::Spots => 6 * self.zoom,
                    Mark::Specks if points.len() > 1 => 3 * self.zoom / 2,
                    _ => radius,
                };
                points.into_iter().try_for_each(|point| area.draw(&Circle::new(point, radius, series.colour.filled())))
            }
            Mark::Crosses => points
                .into_iter()
                .try_for_each(|point| area.draw(&Cross::new(point, 4 * self.zoom, self.stroke(series.colour, 2.0)))),
        }
    }

    fn panel<B: DrawingBackend>(&self, area: &Area<B>, chart: &Chart, panel: &Panel, with_x: bool) -> Drawn<B> {
        let mut plot = ChartBuilder::on(area)
            .margin_top(6 * self.zoom)
            .margin_left(8 * self.zoom)
            .margin_right(RIGHT * self.zoom)
            .margin_bottom(6 * self.zoom)
            .y_label_area_size((LEFT - 8) * self.zoom)
            .x_label_area_size(if with_x { 40 * self.zoom } else { 0 })
            .build_cartesian_2d(chart.x.clone(), panel.y.clone())?;
        plot.configure_mesh()
            .bold_line_style(self.stroke(RGBColor(225, 225, 225), 0.8))
            .axis_style(self.stroke(RGBColor(80, 80, 80), 0.8))
            .set_all_tick_mark_size(3 * self.zoom)
            .label_style(self.text(14, HPos::Center))
            .axis_desc_style(self.text(15, HPos::Center))
            .x_desc(&chart.x.caption)
            .y_desc(&panel.y.caption)
            .draw()?;
        let origin = area.get_base_pixel();
        let mut tags: Vec<(i32, i32, i32)> = Vec::new();
        for series in panel.series.iter().filter(|series| !series.points.is_empty()) {
            let shown = series
                .points
                .iter()
                .filter(|point| !matches!(series.mark, Mark::Dots | Mark::Crosses) || panel.y.contains(point.1));
            let points: Vec<(i32, i32)> =
                shown.map(|point| plot.backend_coord(point)).map(|(x, y)| (x - origin.0, y - origin.1)).collect();
            if let Mark::Tagged(index) = series.mark {
                tags.extend(
                    points
                        .get(index)
                        .map(|&(x, y)| (x, y, (0.5 * LEGEND_LETTER * series.label.width() as f64) as i32 + 2)),
                );
            }
            self.marks(area, series, points)?;
            let place =
                |point: &_| <[i32; 2]>::from(plot.backend_coord(point)).map(|at| f64::from(at) / f64::from(self.zoom));
            self.readings.borrow_mut().extend(ChartReadings::of(chart, panel, series, place));
        }
        let tagged = panel
            .series
            .iter()
            .filter(|series| matches!(series.mark, Mark::Tagged(index) if index < series.points.len()));
        for (series, (x, y, half)) in tagged.zip(tags).filter(|(series, _)| !series.label.is_empty()) {
            let (across, down) = self.at(half, 7);
            let corners =
                [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)].map(|side| (x + side.0 * across, y + side.1 * down));
            area.draw(&Rectangle::new([corners[0], corners[2]], WHITE.filled()))?;
            area.draw(&PathElement::new(corners, self.stroke(series.colour, 1.0)))?;
            area.draw_text(&series.label, &self.text(13, HPos::Center), (x, y))?;
        }
        Ok(())
    }
}
