//! Charts in pictures.
//!
//! A picture is straightened ([`tilt`]), and its frames are found from its straight [`lines`]. Inside a frame, the
//! [`ink`] is what the ground and the grid do not explain. That is cut into [`slices`], through which each line is
//! [`follow`]ed. What is left over may be markers ([`blots`]). Lengths are in pixels.

mod blots;
mod curves;
mod filter;
mod follow;
mod ink;
mod lines;
mod pieces;
mod slices;
mod tilt;
mod track;

use std::borrow::Cow;

use kurbo::{Affine, Point};

use self::blots::Blots;
use self::ink::Ink;
use self::lines::Grey;
use self::slices::Slices;
use super::plot_area::{self, are_graduated, distinct, grid_lines};
use super::{Chart, Trace, TraceDoubt, TracedPoint};
use crate::rules::Rules;
use crate::{Area, Picture};

/// A larger picture is searched at a half or a third of its size, and a larger frame is traced so.
const LONGEST_PICTURE: f64 = 2400.0;
const LONGEST_FRAME: f64 = 1100.0;
/// A frame that is smaller than this has too few pixels to be read, and is more likely a legend's.
const SMALLEST_FRAME: f64 = 80.0;
/// An edge that a user has measured is moved onto a line that is this near.
const MEASURED_WITHIN: f64 = 4.0;
/// The ink is taken from this far outside the frame, for a curve that runs along its edge.
const OVER_THE_EDGE: f64 = 3.0;
/// Marks that are nearer than this are one.
const SAME_MARK: f64 = 2.0;

/// A picture that is ready to be searched.
struct Upright<'a> {
    picture: Cow<'a, Picture>,
    grey: Grey,
    /// The same, with its rows as columns.
    transposed: Grey,
    rules: Rules,
    /// From its pixels to the chart's positions.
    placing: Affine,
}

fn factor_for(area: Area, longest: f64) -> usize {
    (area.longer_side() / longest).ceil().max(1.0) as usize
}

fn moved(mut trace: Trace, by: Affine) -> Trace {
    let scale = by.determinant().sqrt();
    let move_one = |point: TracedPoint| TracedPoint::new(by * point.place(), scale * point.margin);
    trace.points.iter_mut().for_each(|point| *point = move_one(*point));
    for doubt in &mut trace.doubts {
        *doubt = match *doubt {
            TraceDoubt::Hidden(from, to) => TraceDoubt::Hidden(move_one(from), move_one(to)),
            TraceDoubt::MayBeSwapped(at) => TraceDoubt::MayBeSwapped(move_one(at)),
            TraceDoubt::ChangesPen(at) => TraceDoubt::ChangesPen(move_one(at)),
            TraceDoubt::UnsureName => TraceDoubt::UnsureName,
        };
    }
    Trace { unseen_end: scale * trace.unseen_end, ..trace }
}

impl Upright<'_> {
    /// The marks across and up a frame, or a little beyond it.
    fn marks(&self, frame: Area, beyond: f64) -> [Vec<f64>; 2] {
        let wide = frame.widened(beyond + 1.0);
        let across = self.grey.ticks(wide.x, frame.y.to, 1.0);
        let up = self.transposed.ticks(wide.y, frame.x.from, -1.0);
        // A grid line is measured over its whole length, and so outranks its tick.
        let with_ticks = |mut lines: Vec<f64>, mut ticks: Vec<f64>| {
            ticks.retain(|tick| lines.iter().all(|line| (line - tick).abs() >= SAME_MARK));
            lines.append(&mut ticks);
            distinct(lines, SAME_MARK)
        };
        [
            with_ticks(grid_lines(&self.rules.upright, wide.x, frame.y), across),
            with_ticks(grid_lines(&self.rules.level, wide.y, frame.x), up),
        ]
    }

    fn snapped(&self, frame: Area, tolerance: f64) -> Area {
        let [across, up] = self.marks(frame, tolerance);
        plot_area::snapped(frame, &across, &up, tolerance)
    }

    fn chart_in(&self, frame: Area) -> Option<Chart> {
        let [left, top, right, bottom] =
            frame.widened(OVER_THE_EDGE).within(self.picture.area())?.edges().map(f64::round);
        let (part, factor) = (Area::new(left, top, right, bottom), factor_for(frame, LONGEST_FRAME));
        let to_picture = Affine::translate((left, top)) * Affine::scale(factor as f64);
        let inner_frame =
            Some(frame.moved(to_picture.inverse())).filter(|frame| frame.shorter_side() >= 0.5 * SMALLEST_FRAME)?;

        let mut ink = Ink::of(self.picture.reduced(part, factor))?;
        let blots = Blots::of(&ink, inner_frame);
        blots.hide_letters(&mut ink);
        let mut slices = Slices::of(&ink);
        let mut traces = curves::trace_all(&mut slices, inner_frame);
        let (of_markers, unread_markers) = blots.markers(&traces, inner_frame);
        let mut unread: Vec<Point> = curves::unread(&slices, inner_frame);
        traces.extend(of_markers);
        unread.extend(unread_markers);

        let to_chart = self.placing * to_picture;
        let [across, up] = self.marks(frame, 0.0);
        let across = across.into_iter().map(|x| (self.placing * Point::new(x, 0.0)).x).collect();
        let up = up.into_iter().map(|y| (self.placing * Point::new(0.0, y)).y).collect();
        let traces: Vec<Trace> = traces.into_iter().map(|trace| moved(trace, to_chart)).collect();
        let unread = unread.into_iter().map(|place| (to_chart * place).into()).collect();
        let pixel = Some(self.placing.determinant().sqrt());
        (!traces.is_empty())
            .then(|| Chart { pixel, ..Chart::new(frame.moved(self.placing), [across, up], traces, unread) })
    }
}

/// The charts of a picture. `to_page` scales and moves its pixels to its page, on which `frame` is measured.
pub(super) fn charts(picture: &Picture, to_page: Affine, frame: Option<Area>) -> Vec<Chart> {
    let factor = factor_for(picture.area(), LONGEST_PICTURE);
    let mut picture =
        if factor > 1 { Cow::Owned(picture.reduced(picture.area(), factor)) } else { Cow::Borrowed(picture) };
    let placing = to_page * Affine::scale(factor as f64);
    let mut grey = Grey::of(&picture);
    let mut transposed = grey.transposed();
    let tilt = tilt::of(&grey, &transposed);
    let askew = Affine::rotate_about(tilt, placing * picture.area().centre());
    if tilt != 0.0 {
        picture = Cow::Owned(tilt::straightened(&picture, tilt));
        grey = Grey::of(&picture);
        transposed = grey.transposed();
    }
    let (level, upright) = rayon::join(|| grey.level_lines(), || transposed.level_lines());
    let upright = Upright { picture, grey, transposed, rules: Rules { level, upright }, placing };
    let mut charts = match frame.map(|frame| frame.moved((askew * placing).inverse())) {
        Some(frame) => upright.chart_in(upright.snapped(frame, MEASURED_WITHIN)).into_iter().collect(),
        None => {
            let mut frames = plot_area::candidates(&upright.rules);
            frames.retain(|frame| frame.shorter_side() >= SMALLEST_FRAME);
            // A legend's box has no scale, and neither has a chart without ticks.
            let (scaled, bare) = frames
                .into_iter()
                .partition(|&frame| upright.marks(frame, 0.0).iter().any(|marks| are_graduated(marks)));
            let charts_in =
                |frames| plot_area::innermost(frames, |frame| upright.chart_in(upright.snapped(frame, SAME_MARK)));
            Some(charts_in(scaled)).filter(|charts| !charts.is_empty()).unwrap_or_else(|| charts_in(bare))
        }
    };
    charts.iter_mut().for_each(|chart| (chart.tilt, chart.to_page) = (tilt.to_degrees(), askew));
    charts
}
