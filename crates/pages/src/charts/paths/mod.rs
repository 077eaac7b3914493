//! Charts that are drawn with paths.

mod joining;
mod markers;
mod strokes;

use kurbo::Point;

use self::joining::joined;
use self::markers::Marker;
use self::strokes::{Stroke, strokes};
use super::axes::Surroundings;
use super::names::{self, Sample};
use super::plot_area::{self, are_graduated, distinct, grid_lines, longest_tick};
use super::text::Text;
use super::{Axis, Chart, Trace, TraceDoubt, TracedPoint, line};
use crate::frames::slants;
use crate::geometry::{Area, Extent, Turn};
use crate::page::{Ink, STRAIGHT, Shape, WHITE, is_alike};
use crate::rules::{JOINED, Rules};

/// A curve is at least this share of its frame's longer side, and a line that is worth a word the next.
const SHORTEST_CURVE: f64 = 0.18;
const SHORTEST_UNREAD: f64 = 0.1;
/// A frame with more curves than this is hatched, or holds a drawing.
const MOST_CURVES: usize = 80;
/// A legend is within this share of its frame's longer side from it.
const FURTHEST_LEGEND: f64 = 0.7;
/// A plotted table has at most so many points. A line with more corners is a drawn curve.
const MOST_CORNERS: usize = 26;
/// Even a hairline is not read closer than this.
const LEAST_MARGIN: f64 = 0.15;

/// Where the ticks at two opposite edges of a frame stand. `pieces` have their extents across the axis and along it.
fn ticks(pieces: impl Iterator<Item = (Extent, Extent)>, edges: Extent, axis: Extent, longest: f64) -> Vec<f64> {
    let is_a_tick = |(across, along): &(Extent, Extent)| {
        let touches = |edge: f64| across.widened(1.5).holds(edge);
        let is_short = (1.0..=2.0 * longest).contains(&across.length()) && along.length() < 0.5 * across.length();
        is_short
            && along.length() < 2.0
            && (touches(edges.from) || touches(edges.to))
            && axis.widened(1.0).holds(along.middle())
    };
    pieces.filter(is_a_tick).map(|(_, along)| along.middle()).collect()
}

/// The marks across and up a frame, or a little beyond it.
fn marks(shapes: &[&Shape], rules: &Rules, frame: Area, beyond: f64) -> [Vec<f64>; 2] {
    let mut pieces: Vec<Area> = Vec::new();
    for shape in shapes.iter().filter(|shape| !slants(shape)) {
        match shape.ink {
            Ink::Fill => pieces.extend(Area::of_points(shape.points.iter().copied())),
            // A square marker's sides are no ticks.
            Ink::Stroke { .. } if shape.is_closed() => {}
            Ink::Stroke { .. } => pieces.extend(
                shape.pieces().map(|(from, to)| Area::between(from, to)).filter(|piece| piece.shorter_side() < 0.1),
            ),
        }
    }
    let (longest, wide) = (longest_tick(frame), frame.widened(beyond));
    let across = ticks(pieces.iter().map(|piece| (piece.y, piece.x)), frame.y, wide.x, longest);
    let up = ticks(pieces.iter().map(|piece| (piece.x, piece.y)), frame.x, wide.y, longest);
    [
        distinct([across, grid_lines(&rules.upright, wide.x, frame.y)].concat(), STRAIGHT),
        distinct([up, grid_lines(&rules.level, wide.y, frame.x)].concat(), STRAIGHT),
    ]
}

/// The ends of a straight line that leads from a label to a curve, the label's first.
fn as_leader(stroke: &Stroke, others: &[Stroke], texts: &[Text], frame: Area) -> Option<[Point; 2]> {
    const LONGEST_LEADER: f64 = 0.45;
    /// An arrow's head takes this much room.
    const AT_A_CURVE: f64 = 6.0;
    let (first, last, length) = (stroke.start(), stroke.end(), line::length(&stroke.points));
    let is_at_a_label = |end: Point| texts.iter().any(|text| text.area.distance_to(end) < 0.8 * text.size);
    // A line in a curve's own pen may be a short curve that ends at another.
    let could_lead_to = |other: &Stroke| {
        let is_short = length < LONGEST_LEADER * frame.longer_side() && line::length(&other.points) > 1.2 * length;
        is_short || stroke.pen.width < 0.8 * other.pen.width
    };
    let is_at_a_curve = |end: Point| {
        let is_along_it = |other: &Stroke| {
            other.start().distance(end) > AT_A_CURVE && line::distance(&other.points, end) < AT_A_CURVE
        };
        others.iter().any(|other| could_lead_to(other) && is_along_it(other))
    };
    let could_be_one = stroke.points.len() <= 3;
    [[first, last], [last, first]]
        .into_iter()
        .find(|&[label, curve]| could_be_one && is_at_a_label(label) && is_at_a_curve(curve))
}

/// Whether a line joins the points of a table. Its corners are then the maker's figures, and the rest is only ruled.
fn is_a_plotted_table(stroke: &Stroke, markers: &[Marker]) -> bool {
    let corners = &stroke.points;
    let are_even = |position: fn(&Point) -> f64| {
        let steps: Vec<f64> = corners.windows(2).map(|pair| (position(&pair[1]) - position(&pair[0])).abs()).collect();
        let shortest = steps.iter().copied().fold(f64::INFINITY, f64::min);
        // A program leaves out a corner that is in line with its neighbours.
        let is_whole = |step: &f64| {
            ((step / shortest).round() * shortest - step).abs() < 0.02 * shortest && *step < 3.5 * shortest
        };
        shortest > 2.0 && steps.iter().all(is_whole)
    };
    let has_a_marker = |corner: &Point| markers.iter().any(|marker| marker.outline.holds(*corner));
    (5..=MOST_CORNERS).contains(&corners.len())
        && (are_even(|corner| corner.x) || are_even(|corner| corner.y) || corners.iter().all(has_a_marker))
}

fn trace_of(stroke: &Stroke, markers: &[Marker]) -> Trace {
    let margin = (0.5 * stroke.pen.width).max(LEAST_MARGIN);
    let at = |place: Point| TracedPoint::new(place, margin);
    let mut trace = Trace {
        is_of_points: is_a_plotted_table(stroke, markers),
        unseen_end: stroke.gap + 1.5 * stroke.pen.width,
        ..Trace::default()
    };
    for (index, &place) in stroke.points.iter().enumerate() {
        trace.points.push(at(place));
        if let Some(&(_, sag)) = stroke.breaks.iter().find(|(before, _)| *before == index) {
            let next = stroke.points[index + 1];
            trace.points.push(TracedPoint::new(place.midpoint(next), margin + sag));
            trace.doubts.push(TraceDoubt::Hidden(at(place), at(next)));
        }
    }
    trace.doubts.extend(stroke.new_pen_from.map(|place| TraceDoubt::ChangesPen(at(place))));
    trace
}

/// Everything that is drawn in and around one frame.
struct Drawing {
    curves: Vec<Stroke>,
    /// The lines that are too short for curves.
    short: Vec<Stroke>,
    leaders: Vec<[Point; 2]>,
}

impl Drawing {
    /// `None` if it is no chart's.
    fn within(frame: Area, shapes: &[&Shape], texts: &[Text], is_given: bool) -> Option<Self> {
        // Makers let a curve run a little over the frame. One that is given is meant exactly.
        let area = frame.widened(if is_given { 0.0 } else { 0.01 * frame.shorter_side() });
        let mut lines = joined(strokes(shapes, area), frame)?;
        let leaders: Vec<Option<[Point; 2]>> = lines.iter().map(|line| as_leader(line, &lines, texts, frame)).collect();
        let mut is_a_leader = leaders.iter().map(Option::is_some);
        lines.retain(|line| is_a_leader.next() == Some(false) && line::slanting_share(&line.points) > 0.05);
        let is_a_curve = |line: &Stroke| line::length(&line.points) >= SHORTEST_CURVE * frame.longer_side();
        let (mut curves, short): (Vec<Stroke>, Vec<Stroke>) = lines.into_iter().partition(is_a_curve);
        if curves.len() > MOST_CURVES {
            return None;
        }
        strokes::drop_shadows(&mut curves);
        Some(Self { curves, short, leaders: leaders.into_iter().flatten().collect() })
    }
}

/// The short level lines and the lone markers that look like some of the curves, as those of a legend do.
fn samples(shapes: &[&Shape], frame: Area, curves: &[Stroke], markers: &[Marker]) -> Vec<Sample> {
    let marker_of = |stroke: &Stroke, fewest: usize| markers::commonest_on(&stroke.points, markers, fewest);
    let looks: Vec<Option<&Marker>> = curves.iter().map(|curve| marker_of(curve, 3)).collect();
    let sample = |stroke: &Stroke| {
        let mut traces: Vec<usize> = (0..curves.len()).filter(|&index| curves[index].looks_like(stroke)).collect();
        if traces.len() > 1 {
            let (own, is_as_wide) =
                (marker_of(stroke, 1), |index: &usize| (curves[*index].pen.width / stroke.pen.width - 1.0).abs() < 0.1);
            traces.retain(|&index| {
                looks[index]
                    .zip(own)
                    .map_or(looks[index].is_none() == own.is_none(), |(one, other)| one.looks_like(other))
            });
            if traces.iter().any(is_as_wide) {
                traces.retain(is_as_wide);
            }
        }
        (!traces.is_empty()).then(|| Sample { area: Area::between(stroke.start(), stroke.end()), traces })
    };
    strokes::legend_lines(shapes, frame).iter().filter_map(sample).collect()
}

/// The small charts inside a frame, such as an enlarged corner. Each has a ground of its own, to which its curves are clipped.
fn insets(shapes: &[&Shape], frame: Area) -> Vec<Area> {
    let is_a_ground = |clip: Area| {
        shapes
            .iter()
            .any(|shape| shape.area.widened(1.0).covers(clip) && clip.widened(1.0).covers(shape.area) && shape.is_box())
    };
    let mut clips: Vec<Area> = shapes.iter().filter(|shape| slants(shape)).map(|shape| shape.clip).collect();
    clips.dedup();
    clips.retain(|&clip| {
        frame.widened(-2.0).covers(clip) && clip.size() < plot_area::LARGEST_INSET * frame.size() && is_a_ground(clip)
    });
    clips
}

fn chart_in(frame: Area, shapes: &[Shape], rules: &Rules, texts: &[Text], is_given: bool) -> Option<Chart> {
    let around = frame.widened(FURTHEST_LEGEND * frame.longer_side());
    let mut shapes: Vec<&Shape> = shapes.iter().filter(|shape| shape.area.within(around).is_some()).collect();
    let [across, up] = marks(&shapes, rules, frame, 0.0);
    let insets = insets(&shapes, frame);
    shapes.retain(|shape| !insets.contains(&shape.clip));
    let Drawing { curves, short, leaders } = Drawing::within(frame, &shapes, texts, is_given)?;
    let markers = markers::markers(&shapes, frame);
    let mut traces: Vec<Trace> = curves.iter().map(|curve| trace_of(curve, &markers)).collect();
    let mut samples = samples(&shapes, frame, &curves, &markers);
    markers::add_lone_ones(&markers, frame, texts, &mut traces, &mut samples);
    if traces.is_empty() {
        return None;
    }
    let is_worth_a_word = |line: &&Stroke| line::length(&line.points) >= SHORTEST_UNREAD * frame.longer_side();
    let unread = short.iter().filter(is_worth_a_word).map(|line| line.start().midpoint(line.end()));
    let unread = unread.chain(insets.iter().map(|inset| inset.centre())).map(Into::into).collect();
    let of_the_legend = names::by_legend(&mut traces, frame, samples, texts);
    let mut chart = Chart::new(frame, [across, up], traces, unread);
    let mut surroundings = Surroundings::new(frame, texts, of_the_legend);
    surroundings.describe(&mut chart);
    let is_of_no_inset = |text: &&Text| insets.iter().all(|inset| inset.distance_to(text.middle) > 2.0 * text.size);
    names::by_labels(&mut chart.traces, frame, surroundings.rest().filter(is_of_no_inset), &leaders);
    (is_given || has_scales(&chart)).then_some(chart)
}

/// A drawing has straight lines and bends too, but no scale.
fn has_scales(chart: &Chart) -> bool {
    const FEWEST_MARKS_ALONE: usize = 5;
    let is_numbered = |axis: &Axis| axis.main.scales.iter().chain(&axis.opposite.scales).any(|scale| scale.len() >= 3);
    let is_marked = |axis: &Axis| are_graduated(&axis.marks);
    let axes = [&chart.across, &chart.up];
    let has_a_grid_one_way = |(one, other): (&Axis, &Axis)| {
        is_marked(one) && one.marks.len() >= FEWEST_MARKS_ALONE && other.marks.len() <= 2
    };
    // A table with stripes has a grid one way too, and small shapes in it.
    let has_a_line = chart.traces.iter().any(|trace| !trace.is_of_points || trace.points.len() > FEWEST_MARKS_ALONE);
    axes.iter().all(|axis| is_numbered(axis) || is_marked(axis))
        || (has_a_line && (has_a_grid_one_way((axes[0], axes[1])) || has_a_grid_one_way((axes[1], axes[0]))))
}

pub(super) fn charts(shapes: &[Shape], texts: &[Text], frame: Option<Area>) -> Vec<Chart> {
    /// An edge that a user has measured is moved onto a line that is this near.
    const MEASURED_WITHIN: f64 = 2.0;
    let shading: Vec<Area> = shapes
        .iter()
        .filter(|shape| !is_alike(shape.colour, WHITE) && shape.is_box())
        .map(|shape| shape.area)
        .collect();
    let shows = |shape: &&Shape| {
        let is_a_line = shape.ink != Ink::Fill || shape.area.shorter_side() < JOINED;
        !(is_a_line && is_alike(shape.colour, WHITE))
            || shading.iter().any(|shaded| shaded.widened(1.0).covers(shape.area))
    };
    let straight: Vec<Shape> =
        shapes.iter().filter(|shape| !slants(shape) || shape.is_closed()).filter(shows).cloned().collect();
    let rules = Rules::of(&straight, Turn::Rightwards);
    match frame {
        Some(frame) => {
            let [across, up] = marks(&straight.iter().collect::<Vec<_>>(), &rules, frame, MEASURED_WITHIN);
            chart_in(plot_area::snapped(frame, &across, &up, MEASURED_WITHIN), shapes, &rules, texts, true)
                .into_iter()
                .collect()
        }
        None => {
            plot_area::innermost(plot_area::candidates(&rules), |frame| chart_in(frame, shapes, &rules, texts, false))
        }
    }
}
