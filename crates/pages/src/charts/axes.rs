//! The numbers and titles around a frame. Distances are in ems.

use super::captions::Captions;
use super::plot_area::longest_tick;
use super::text::Text;
use super::{AxisLabel, Chart, Side};
use crate::geometry::{Area, Extent, Turn};

/// A row of numbers starts within this of the ticks, or of the row before it.
const WIDEST_GAP_TO_NUMBERS: f64 = 1.8;
/// A title starts within this of the numbers. Numbers that are no text take up to the next as well.
const WIDEST_GAP_TO_A_TITLE: f64 = 2.6;
const ROOM_FOR_NUMBERS: f64 = 3.5;
/// The last number of an axis may stand this far beyond its end, and a title the next.
const NUMBER_BEYOND_THE_END: f64 = 1.6;
const TITLE_BEYOND_THE_END: f64 = 3.0;
/// Text at the end of an axis that is more than this many times the size of its numbers is a heading.
const LARGEST_SYMBOL: f64 = 1.45;
/// A line with more words than this is prose.
const MOST_WORDS_IN_A_TITLE: usize = 14;
const MOST_LINES_OF_A_TITLE: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Bottom,
    Left,
    Top,
    Right,
}

/// A text as it stands to one edge of a frame.
#[derive(Clone, Copy)]
struct Beside<'a> {
    index: usize,
    text: &'a Text,
    /// From the edge outwards.
    out: Extent,
    along: Extent,
    at: f64,
}

impl Edge {
    fn is_level(self) -> bool {
        matches!(self, Self::Bottom | Self::Top)
    }

    fn beside<'a>(self, frame: Area, index: usize, text: &'a Text) -> Beside<'a> {
        let Area { x, y } = text.area;
        let out = match self {
            Self::Bottom => Extent::between(y.from - frame.y.to, y.to - frame.y.to),
            Self::Top => Extent::between(frame.y.from - y.from, frame.y.from - y.to),
            Self::Left => Extent::between(frame.x.from - x.from, frame.x.from - x.to),
            Self::Right => Extent::between(x.from - frame.x.to, x.to - frame.x.to),
        };
        let (along, at) = if self.is_level() { (x, text.middle.x) } else { (y, text.middle.y) };
        Beside { index, text, out, along, at }
    }
}

/// The text around one frame, of which each piece has one use.
pub(super) struct Surroundings<'a> {
    frame: Area,
    texts: &'a [Text],
    is_taken: Vec<bool>,
}

impl<'a> Surroundings<'a> {
    /// `is_taken` marks the texts of the legend.
    pub fn new(frame: Area, texts: &'a [Text], is_taken: Vec<bool>) -> Self {
        Self { frame, texts, is_taken }
    }

    /// The texts that have no use yet.
    pub fn rest(&self) -> impl Iterator<Item = &'a Text> {
        self.texts.iter().zip(&self.is_taken).filter(|(_, is_taken)| !**is_taken).map(|(text, _)| text)
    }

    fn extent(&self, edge: Edge) -> Extent {
        if edge.is_level() { self.frame.x } else { self.frame.y }
    }

    /// The free texts outside an edge, from the nearest.
    fn outside(&self, edge: Edge) -> Vec<Beside<'a>> {
        let free = self.texts.iter().enumerate().filter(|(index, _)| !self.is_taken[*index]);
        let placed = free.map(|(index, text)| edge.beside(self.frame, index, text));
        let mut outside: Vec<Beside> = placed.filter(|beside| beside.out.from > -0.3 * beside.text.size).collect();
        outside.sort_by(|a, b| a.out.from.total_cmp(&b.out.from));
        outside
    }

    /// The rows of numbers along an edge, and how far out they reach. `stand_at_marks` tells them from the labels of curves.
    fn scales(&mut self, edge: Edge, stand_at_marks: impl Fn(&[AxisLabel]) -> bool) -> (Vec<Vec<AxisLabel>>, f64) {
        let (extent, mut numbers) = (self.extent(edge), self.outside(edge));
        let beyond = if edge.is_level() { NUMBER_BEYOND_THE_END } else { 0.5 * NUMBER_BEYOND_THE_END };
        numbers
            .retain(|number| number.text.is_a_figure() && extent.widened(beyond * number.text.size).holds(number.at));
        let (mut scales, mut reach) = (Vec::new(), 0.0_f64);
        while let Some(&first) = numbers.first() {
            if first.out.from > reach.max(0.5 * longest_tick(self.frame)) + WIDEST_GAP_TO_NUMBERS * first.text.size {
                break;
            }
            let is_in_its_row =
                |other: &Beside| other.out.overlap(first.out) > 0.3 * first.out.length().min(other.out.length());
            let mut row: Vec<Beside> =
                numbers.extract_if(.., |other| other.index == first.index || is_in_its_row(other)).collect();
            row.sort_by(|a, b| a.at.total_cmp(&b.at));
            let label =
                |number: &Beside| AxisLabel { text: number.text.text.clone(), at: number.at, size: number.text.size };
            let labels: Vec<AxisLabel> = row.iter().map(label).collect();
            if row[row.len() - 1].at - row[0].at > 0.2 * extent.length() && stand_at_marks(&labels) {
                row.iter().for_each(|number| self.is_taken[number.index] = true);
                reach = row.iter().map(|number| number.out.to).fold(reach, f64::max);
                scales.push(labels);
            }
        }
        (scales, reach)
    }

    /// The nearest lines of words beyond `reach`, each with the one that goes on under it, and how far out they reach.
    fn title_lines(&mut self, edge: Edge, mut reach: f64, is_fit: impl Fn(&Beside) -> bool) -> (Vec<usize>, f64) {
        let (extent, mut lines) = (self.extent(edge), Vec::new());
        for line in self.outside(edge) {
            let gap = match lines.is_empty() {
                // Text that runs up beside an axis can be nothing but its title.
                true if reach == 0.0 || line.text.turn != Some(Turn::Rightwards) => {
                    WIDEST_GAP_TO_A_TITLE + ROOM_FOR_NUMBERS
                }
                true => WIDEST_GAP_TO_A_TITLE,
                false => 0.7,
            };
            let is_a_title = line.along.overlap(extent) > 0.5 * line.along.length().min(extent.length())
                && !line.text.is_a_figure()
                && line.text.text.split(' ').count() <= MOST_WORDS_IN_A_TITLE;
            // Words among the numbers, such as `Open`, stand for numbers.
            let is_next = line.out.middle() > reach && line.out.from < reach + gap * line.text.size;
            if is_a_title && is_next && is_fit(&line) && lines.len() < MOST_LINES_OF_A_TITLE {
                (self.is_taken[line.index], reach) = (true, line.out.to);
                lines.push(line.index);
            }
        }
        // What stands over a frame or to its left is read towards it.
        if matches!(edge, Edge::Top | Edge::Left) {
            lines.reverse();
        }
        (lines, reach)
    }

    /// Some lines as one title, if any can be read.
    fn joined(&self, lines: &[usize]) -> Option<String> {
        let readable = lines.iter().map(|&line| &self.texts[line]).filter(|line| line.is_readable());
        Some(readable.map(|line| line.text.as_str()).collect::<Vec<_>>().join(" ")).filter(|title| !title.is_empty())
    }

    fn title(&mut self, edge: Edge, reach: f64, is_fit: impl Fn(&Beside) -> bool) -> Option<String> {
        let (lines, _) = self.title_lines(edge, reach, is_fit);
        self.joined(&lines)
    }

    /// A symbol or a unit at the end of an axis, as in a drawing of DIN 461.
    fn end_title(&mut self, edge: Edge, reach: f64, scales: &[Vec<AxisLabel>]) -> Option<String> {
        let extent = self.extent(edge);
        let is_at_the_end = |beside: &Beside| {
            let past_the_end =
                if edge.is_level() { beside.along.from - extent.to } else { extent.from - beside.along.to };
            let is_in_line = beside.out.from < reach + beside.text.size && beside.out.to > -0.3 * beside.text.size;
            let is_a_heading = scales.iter().flatten().any(|number| beside.text.size > LARGEST_SYMBOL * number.size);
            is_in_line && !is_a_heading && (-0.5..TITLE_BEYOND_THE_END).contains(&(past_the_end / beside.text.size))
        };
        let free = self.texts.iter().enumerate().filter(|(index, text)| !self.is_taken[*index] && text.is_readable());
        let placed = free.map(|(index, text)| edge.beside(self.frame, index, text));
        let found = placed.filter(is_at_the_end).min_by(|a, b| a.text.text.len().cmp(&b.text.text.len()))?;
        // A lone number there is a factor of the whole scale, such as `1e3`.
        let is_a_factor = found.text.text.contains(['e', '×']);
        (found.text.text.split(' ').count() <= 3 && (!found.text.is_a_figure() || is_a_factor)).then(|| {
            self.is_taken[found.index] = true;
            found.text.text.clone()
        })
    }

    /// Gives a chart the numbers and titles of its axes, and its own title.
    pub fn describe(&mut self, chart: &mut Chart) {
        let (bottom, bottom_reach) = self.scales(Edge::Bottom, |_| true);
        let (left, left_reach) = self.scales(Edge::Left, |_| true);
        let ends: Vec<_> = chart.traces.iter().filter_map(|trace| trace.points.last().copied()).collect();
        let is_a_scale = |edge: Edge| {
            let ends = &ends;
            move |labels: &[AxisLabel]| {
                let is_at_an_end = |label: &&AxisLabel| {
                    ends.iter().any(|end| ((if edge.is_level() { end.x } else { end.y }) - label.at).abs() < label.size)
                };
                labels.len() >= 3 && 4 * labels.iter().filter(is_at_an_end).count() < 3 * labels.len()
            }
        };
        let (top, top_reach) = self.scales(Edge::Top, is_a_scale(Edge::Top));
        let (right, right_reach) = self.scales(Edge::Right, is_a_scale(Edge::Right));

        let is_level = |line: &Beside| line.text.turn == Some(Turn::Rightwards);
        let (lines_under, title_reach) = self.title_lines(Edge::Bottom, bottom_reach, is_level);
        let under = self.joined(&lines_under);
        let beside = (self.title(Edge::Left, left_reach, |line| !is_level(line)))
            .or_else(|| self.title(Edge::Left, left_reach, |line| line.text.text.split(' ').count() <= 3));
        let (across, up) =
            (self.end_title(Edge::Bottom, bottom_reach, &bottom), self.end_title(Edge::Left, left_reach, &left));
        chart.across.main = Side { scales: bottom, titles: under.into_iter().chain(across).collect() };
        chart.up.main = Side { scales: left, titles: beside.into_iter().chain(up).collect() };
        if !right.is_empty() {
            let titles = self.title(Edge::Right, right_reach, |_| true).into_iter().collect();
            chart.up.opposite = Side { scales: right, titles };
        }
        let is_over_no_curve = |line: &Beside| {
            let is_at_an_end = |trace: &super::Trace| {
                trace.points.last().is_some_and(|end| line.text.area.distance_to(end.place()) < line.text.size)
            };
            is_level(line) && (line.text.text.len() > 12 || !chart.traces.iter().any(is_at_an_end))
        };
        let over = self.title_lines(Edge::Top, top_reach.max(f64::MIN_POSITIVE), is_over_no_curve).0;
        chart.captions =
            Captions { under: self.title_lines(Edge::Bottom, title_reach, is_level).0.first().copied(), over };
        chart.inner_texts =
            self.texts.iter().filter(|text| chart.frame.holds(text.middle)).map(|text| text.text.clone()).collect();
        if !top.is_empty() {
            let titles = chart.captions.over.last().and_then(|&nearest| self.joined(&[nearest])).into_iter().collect();
            chart.across.opposite = Side { scales: top, titles };
        }
    }
}
