//! Markers that are drawn with paths.

use kurbo::Point;

use crate::charts::markers::{anchor, stray, traces};
use crate::charts::names::Sample;
use crate::charts::text::Text;
use crate::charts::{Trace, TracedPoint, line};
use crate::geometry::{Area, Extent};
use crate::page::{Colour, Shape, is_alike};

/// No marker is smaller than this, or larger than the larger of a length and a share of its frame.
const SMALLEST: f64 = 1.2;
const LARGEST: (f64, f64) = (14.0, 0.04);
/// A marker is read to this share of its size.
const READ_TO: f64 = 0.2;
/// Around a chart with more small shapes than this, they are letters or a drawing's.
const MOST_MARKERS: usize = 3_000;

#[derive(Debug, Clone)]
pub(super) struct Marker {
    pub outline: Area,
    at: Point,
    colours: [Colour; 2],
    /// How many fills and strokes it is drawn with.
    parts: usize,
    /// The share of its outline that its first part encloses.
    fullness: f64,
    /// How far its centre of gravity is under its middle, as a share of its size. It tells triangles from diamonds.
    lean: f64,
}

impl Marker {
    /// A legend may show a marker at another size.
    pub fn looks_like(&self, other: &Self) -> bool {
        self.parts == other.parts
            && self.colours.into_iter().zip(other.colours).all(|(own, other)| is_alike(own, other))
            && (self.fullness - other.fullness).abs().max((self.lean - other.lean).abs()) < 0.05
            && (self.outline.longer_side() / other.outline.longer_side()).ln().abs() < 0.45
    }

    /// Of the shapes that are drawn at one place.
    fn of(parts: &[(&Shape, Area)]) -> Option<Self> {
        let (first, outline) = (parts[0].0, Area::around(parts.iter().map(|part| part.1))?);
        let (enclosed, centre) =
            if first.is_closed() { line::enclosed(&first.points) } else { (0.0, outline.centre()) };
        let is_compact = outline.shorter_side() >= SMALLEST.max(0.55 * outline.longer_side());
        // The first stroke of an upright cross has no area, which tells it from a slanting one.
        let fullness = if first.is_closed() { enclosed } else { -parts[0].1.size() } / outline.size();
        // Most letters that are drawn as outlines are lopsided, and an `0` or an `o` has a hole.
        let is_a_hole = |(part, area): &(&Shape, Area)| {
            (&part.ink, part.colour) == (&first.ink, first.colour) && area.size() < 0.8 * outline.size()
        };
        let is_a_letter = (centre.x - outline.x.middle()).abs() > 0.02 * outline.x.length()
            && outline.shorter_side() < 0.96 * outline.longer_side()
            || (first.is_closed() && parts[1..].iter().any(is_a_hole));
        (is_compact && !is_a_letter && (first.is_closed() || parts.len() > 1)).then(|| Self {
            outline,
            at: anchor(outline, centre),
            colours: [first.colour, parts[parts.len() - 1].0.colour],
            parts: parts.len(),
            fullness,
            lean: (centre.y - outline.y.middle()) / outline.y.length(),
        })
    }
}

/// The markers among some shapes, with their parts that are clipped away.
pub(super) fn markers(shapes: &[&Shape], frame: Area) -> Vec<Marker> {
    let largest = LARGEST.0.max(LARGEST.1 * frame.longer_side());
    let whole = shapes.iter().filter_map(|&shape| Some((shape, Area::of_points(shape.points.iter().copied())?)));
    let small: Vec<(&Shape, Area)> =
        whole.filter(|(_, outline)| (SMALLEST..=largest).contains(&outline.longer_side())).collect();
    let is_at_one_place = |a: &(&Shape, Area), b: &(&Shape, Area)| {
        a.1.centre().distance(b.1.centre()) < 0.05 * a.1.longer_side() || a.1.widened(-0.05).covers(b.1)
    };
    small.chunk_by(is_at_one_place).filter_map(Marker::of).take(MOST_MARKERS).collect()
}

fn by_look<'a>(markers: impl Iterator<Item = &'a Marker>) -> Vec<Vec<&'a Marker>> {
    let mut groups: Vec<Vec<&Marker>> = Vec::new();
    for marker in markers {
        match groups.iter_mut().find(|group| group[0].looks_like(marker)) {
            Some(group) => group.push(marker),
            None => groups.push(vec![marker]),
        }
    }
    groups
}

fn is_on(line: &[Point], marker: &Marker) -> bool {
    line::distance(line, marker.at) < READ_TO * marker.outline.longer_side()
}

/// The marker that stands most often on a line, if it does so at least `fewest` times.
pub(super) fn commonest_on<'a>(line: &[Point], markers: &'a [Marker], fewest: usize) -> Option<&'a Marker> {
    let groups = by_look(markers.iter().filter(|marker| is_on(line, marker)));
    groups.into_iter().max_by_key(Vec::len).filter(|group| group.len() >= fewest).map(|group| group[0])
}

/// Adds a trace for the markers of each look that have no line through them, and a sample for those of a legend.
pub(super) fn add_lone_ones(
    markers: &[Marker],
    frame: Area,
    texts: &[Text],
    all: &mut Vec<Trace>,
    samples: &mut Vec<Sample>,
) {
    let lines: Vec<Vec<Point>> = all.iter().map(Trace::line).collect();
    // Letters that are drawn as outlines stand side by side on one line.
    let is_a_letter = |marker: &Marker| {
        let is_next_to_it = |other: &Marker| {
            let (own, size) = (marker.outline, marker.outline.longer_side());
            !other.looks_like(marker)
                && (other.outline.y.to - own.y.to).abs() < 0.1 * size
                && (-0.7 * size..0.0).contains(&other.outline.x.overlap(own.x))
        };
        markers.iter().any(is_next_to_it)
    };
    let has_a_caption = |marker: &Marker| {
        let is_beside = |text: &Text| {
            (text.middle.y - marker.at.y).abs() < 0.3 * text.size && text.area.distance_to(marker.at) < 3.2 * text.size
        };
        texts.iter().filter(|text| frame.holds(text.middle) || !frame.widened(1.0).holds(marker.at)).any(is_beside)
    };
    for group in by_look(markers.iter().filter(|marker| !is_a_letter(marker))) {
        let (inside, outside): (Vec<&Marker>, Vec<&Marker>) =
            group.iter().partition(|marker| frame.widened(1.0).holds(marker.at));
        let captioned: Vec<&Marker> = inside.iter().copied().filter(|marker| has_a_caption(marker)).collect();
        let of_the_legend = out_of_line(&inside, &captioned).or_else(|| far_off(&inside, frame));
        let plotted: Vec<&Marker> =
            inside.into_iter().filter(|marker| of_the_legend.is_none_or(|own| own.at != marker.at)).collect();
        let on_lines = plotted.iter().filter(|marker| lines.iter().any(|line| is_on(line, marker))).count();
        if 5 * on_lines < 4 * plotted.len() {
            let point = |marker: &&Marker| TracedPoint::new(marker.at, READ_TO * marker.outline.longer_side());
            let before = all.len();
            all.extend(traces(plotted.iter().map(point).collect(), frame));
            // A legend leaves room for a line on either side of its marker.
            let sample = |marker: &Marker| Sample {
                area: marker.outline.widened(0.5 * marker.outline.longer_side()),
                traces: (before..all.len()).collect(),
            };
            samples.extend(
                outside.into_iter().chain(of_the_legend).map(sample).filter(|sample| !sample.traces.is_empty()),
            );
        }
    }
}

/// The marker that is drawn first or last, as a legend's is, and is out of line with the rest. Beyond their ends it must
/// have text beside it too.
fn out_of_line<'a>(all: &[&'a Marker], captioned: &[&'a Marker]) -> Option<&'a Marker> {
    let ends = [all.split_first()?, all.split_last()?];
    let is_out_of_line = |(marker, rest): &(&&Marker, &[&Marker])| {
        let line: Vec<Point> = rest.iter().map(|other| other.at).collect();
        let longest_step = line.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max);
        let (Some(first), Some(last)) = (line.first(), line.last()) else { return false };
        let are_in_order = line.windows(2).all(|pair| (pair[1].x - pair[0].x) * (last.x - first.x) >= 0.0);
        let is_between_them = are_in_order && Extent::between(first.x, last.x).widened(-0.5).holds(marker.at.x);
        let has_a_caption = captioned.iter().any(|own| own.at == marker.at);
        is_between_them || (has_a_caption && line::distance(&line, marker.at) > 2.5 * longest_step)
    };
    ends.into_iter().find(is_out_of_line).map(|(marker, _)| *marker)
}

/// The marker that is drawn first or last, and stands far off the way of the others.
fn far_off<'a>(all: &[&'a Marker], frame: Area) -> Option<&'a Marker> {
    let mut in_order = all.to_vec();
    in_order.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
    let marker = in_order[stray(&in_order.iter().map(|marker| marker.at).collect::<Vec<_>>(), frame)?];
    let is_drawn_last = std::ptr::eq(marker, *all.last()?) && !std::ptr::eq(marker, *in_order.last()?);
    let is_drawn_first = std::ptr::eq(marker, all[0]) && !std::ptr::eq(marker, in_order[0]);
    (is_drawn_first || is_drawn_last).then_some(marker)
}
