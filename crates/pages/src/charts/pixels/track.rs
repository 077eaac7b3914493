//! A line that has been followed: how much of it is sure, and whether it is a curve.

use std::ops::Range;

use super::filter::{Course, GENTLE, smoothed};
use super::follow::{Seen, Step, Style, follow};
use super::ink::Tint;
use super::slices::{Crossing, Slices};
use crate::charts::{Trace, TraceDoubt, TracedPoint};
use crate::geometry::{Area, median};

/// A curve spans at least this share of its frame's longer side, and a line that is worth a word the next.
pub(super) const SHORTEST_CURVE: f64 = 0.2;
pub(super) const SHORTEST_UNREAD: f64 = 0.07;
/// A curve is seen alone on at least this share of its slices.
const LEAST_SEEN: f64 = 0.14;
/// It is hidden on at most this share of them, and goes no further than that without being seen alone.
const MOST_UNSEEN: f64 = 0.55;
/// No curve is thicker than so many pixels and this share of its frame's longer side.
const THICKEST: (f64, f64) = (3.0, 0.012);
/// A curve is broken for labels no more often than this. Markers would make more breaks.
const MOST_BREAKS: usize = 2;
/// A stretch of this share of the frame's longer side, over which a curve is not seen alone, is worth a word.
const LONG_UNSEEN: f64 = 0.1;
/// An end is cut back, by at most this share of the frame's longer side, to so many slices on which the line is alone.
const LONGEST_TAIL: f64 = 0.025;
const CLEAR_RUN: usize = 3;
/// Within this of a side of the frame, a line is at that side.
const AT_A_SIDE: f64 = 3.0;
/// A line that is hidden for more slices than this has to be shown to be the same one after them.
const LONGEST_UNDER_THE_GRID: usize = 40;
/// Even a hairline is not read closer than this.
const LEAST_MARGIN: f64 = 0.8;
/// A gap between dashes may always be this many of the line's widths.
const GAP_IN_WIDTHS: f64 = 3.5;

/// A line, and its course on each of its slices.
pub(super) struct Track {
    pub steps: Vec<Step>,
    pub courses: Vec<Course>,
    pub style: Style,
    /// The most slices that were cut off at an end.
    cut: usize,
}

pub(super) fn is_alone(step: &Step) -> bool {
    matches!(step.seen, Seen::Alone(_))
}

/// The stretches of some steps that are all of one kind.
fn stretches(steps: &[Step], is_such: impl Fn(&Step) -> bool) -> Vec<Range<usize>> {
    let such: Vec<usize> = (0..steps.len()).filter(|&index| is_such(&steps[index])).collect();
    such.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + 1).collect()
}

/// The look of some crossings, each with the slope of its line. Where two lines touch it is wider, so the narrow ones count.
pub(super) fn style_of(crossings: &[(&Crossing, f64)], widest_gap: f64) -> Option<Style> {
    let mut widths: Vec<f64> = crossings.iter().map(|(crossing, slope)| crossing.width() / slope.hypot(1.0)).collect();
    widths.sort_by(f64::total_cmp);
    let width = *widths.get(2 * widths.len() / 5)?;
    let part = |part: usize| median(crossings.iter().map(|own| own.0.tint.0[part].into())).unwrap_or_default() as f32;
    let longest_gap = widest_gap.max(GAP_IN_WIDTHS * width).max(9.0) as u32;
    Some(Style { tint: Tint([0, 1, 2].map(part)), width, longest_gap })
}

impl Track {
    fn of(steps: Vec<Step>, style: Style) -> Option<Self> {
        /// The smoother is more supple than the follower, so that it does not round off knees.
        const SUPPLE: f64 = 2.0 * GENTLE;
        const BEND_SHOWS_AFTER: usize = 6;
        let bend_at = |index: usize| {
            let near = &steps[index.saturating_sub(BEND_SHOWS_AFTER)..(index + BEND_SHOWS_AFTER).min(steps.len())];
            SUPPLE + near.iter().map(|step| step.bend).fold(0.0, f64::max) / BEND_SHOWS_AFTER as f64
        };
        let start = steps.iter().find_map(|step| step.sighting)?.0;
        let courses = smoothed(start, steps.iter().enumerate().map(|(index, step)| (step.sighting, bend_at(index))));
        Some(Self { steps, courses, style, cut: 0 })
    }

    /// Follows a line both ways from one of its crossings.
    pub fn through(
        slices: &Slices,
        (slice, index): (usize, usize),
        course: Course,
        style: Style,
        frame: Area,
    ) -> Option<Self> {
        let seed = Step {
            slice,
            seen: Seen::Alone(index),
            sighting: Some((slices.crossings[slice][index].at, 0.25)),
            bend: 0.0,
        };
        let onwards = [vec![seed], follow(slices, slice + 1..slices.crossings.len(), course, &style)].concat();
        // A dot has no direction, but the way onwards from it has.
        let known = Self::of(onwards.iter().copied().take(40).collect(), style).filter(|track| track.steps.len() > 20);
        let course = known.map_or(course, |track| Course::new(course.at, track.courses[0].slope, 0.005));
        let mut steps = follow(slices, (0..slice).rev(), course.reversed(), &style);
        steps.reverse();
        let seed_index = steps.len();
        steps.extend(onwards);
        let whole = Self::of(steps, style)?;
        let sure = whole.sure_part(seed_index, frame);
        // A line ends where it reaches a side of the frame. Along that there are only ticks.
        let is_at_a_side = |&index: &usize| {
            !frame.x.widened(-AT_A_SIDE).holds(slices.place(whole.steps[index].slice, whole.courses[index].at).x)
        };
        let first = (sure.start..seed_index).rfind(is_at_a_side).unwrap_or(sure.start);
        let sure = &whole.steps[first..(seed_index..sure.end).find(is_at_a_side).map_or(sure.end, |last| last + 1)];
        // At its very ends, wider ink is a marker, a tick or the frame, and shows nothing of the line.
        let longest_tail = (LONGEST_TAIL * frame.longer_side()) as usize;
        let tail = |steps: &mut dyn Iterator<Item = &Step>| {
            let steps: Vec<&Step> = steps.take(longest_tail + CLEAR_RUN).collect();
            steps.windows(CLEAR_RUN).position(|run| run.iter().all(|step| is_alone(step))).unwrap_or(0)
        };
        let cut = [tail(&mut sure.iter()), tail(&mut sure.iter().rev())];
        Self::of(sure.get(cut[0]..sure.len() - cut[1])?.to_vec(), style)
            .map(|track| Self { cut: cut[0].max(cut[1]), ..track })
    }

    fn is_blank(step: &Step) -> bool {
        step.seen == Seen::Nothing
    }

    /// The usual gap between its dashes, in slices. It is zero for a solid line.
    pub fn usual_gap(&self) -> usize {
        const FEWEST_DASHES: usize = 6;
        let mut gaps: Vec<usize> = stretches(&self.steps, Self::is_blank).iter().map(Range::len).collect();
        gaps.sort_unstable();
        if gaps.len() < FEWEST_DASHES { 0 } else { gaps[4 * gaps.len() / 5] }
    }

    /// The stretches without ink that are too long for gaps between its dashes.
    fn breaks(&self) -> Vec<Range<usize>> {
        let longest = 3 * self.usual_gap() / 2 + 4;
        let unseen = stretches(&self.steps, |step| matches!(step.seen, Seen::Nothing | Seen::Hidden));
        unseen
            .into_iter()
            .filter(|gap| {
                self.steps[gap.clone()].iter().filter(|step| Self::is_blank(step)).count() > longest
                    || gap.len() > longest + LONGEST_UNDER_THE_GRID
            })
            .collect()
    }

    /// The steps around a seed, up to any break beyond which too little is seen, or which joins two different lines.
    fn sure_part(&self, seed: usize, frame: Area) -> Range<usize> {
        const NEAR: usize = 12;
        let mut sure = 0..self.steps.len();
        for gap in self.breaks() {
            let beyond = if gap.start > seed { gap.end..self.steps.len() } else { 0..gap.start };
            let is_enough = self.steps[beyond].iter().filter(|step| is_alone(step)).count() > (gap.len() / 2).max(NEAR);
            let (before, after) = (gap.start.saturating_sub(NEAR), (gap.end + NEAR).min(self.steps.len() - 1));
            let chord = (self.courses[after].at - self.courses[before].at) / (after - before) as f64;
            let (leaves, arrives) = (self.courses[before].slope - chord, chord - self.courses[after].slope);
            let is_one_arc =
                (leaves - arrives).abs() < 0.06 + 0.3 * (leaves + arrives).abs() && (leaves + arrives).abs() < 0.6;
            if !(is_enough && is_one_arc && (gap.len() as f64) < 0.3 * frame.longer_side()) {
                sure = if gap.start > seed {
                    sure.start..sure.end.min(gap.start)
                } else {
                    sure.start.max(gap.end)..sure.end
                };
            }
        }
        sure
    }

    pub fn own<'a>(&'a self, slices: &'a Slices) -> impl Iterator<Item = (&'a Crossing, f64)> {
        self.steps.iter().zip(&self.courses).filter_map(|(step, course)| match step.seen {
            Seen::Alone(index) => Some((&slices.crossings[step.slice][index], course.slope)),
            _ => None,
        })
    }

    pub fn is_a_curve(&self, slices: &Slices, frame: Area) -> bool {
        let (count, alone) = (self.steps.len() as f64, self.own(slices).count() as f64);
        let slanting = self.own(slices).filter(|(_, slope)| !is_straight(*slope)).count() as f64;
        let long_breaks = self.breaks().len();
        let longest_unseen =
            stretches(&self.steps, |step| !is_alone(step)).iter().map(Range::len).max().unwrap_or(0) as f64;
        let hidden = self.steps.iter().filter(|step| step.seen == Seen::Hidden).count() as f64;
        let [first, last] =
            [0, self.steps.len() - 1].map(|index| slices.place(self.steps[index].slice, self.courses[index].at));
        (last.x - first.x).abs() >= SHORTEST_UNREAD * frame.x.length()
            && count >= SHORTEST_CURVE * frame.longer_side()
            && alone >= (LEAST_SEEN * count).max(SHORTEST_UNREAD * frame.longer_side())
            && slanting >= (0.2 * alone).max(0.5 * SHORTEST_UNREAD * frame.longer_side())
            && longest_unseen.max(hidden) <= MOST_UNSEEN * count
            && self.style.width <= THICKEST.0 + THICKEST.1 * frame.longer_side()
            && long_breaks <= MOST_BREAKS
            && self.usual_gap() <= self.style.longest_gap as usize
    }

    fn point(&self, slices: &Slices, index: usize) -> TracedPoint {
        let (step, course) = (self.steps[index], self.courses[index]);
        let stretch = course.slope.hypot(1.0);
        let leeway = match step.seen {
            Seen::Among(crossing) => 0.6 * slices.crossings[step.slice][crossing].width() / stretch,
            _ => 0.0,
        };
        let margin = (0.5 * self.style.width)
            .max(LEAST_MARGIN)
            .max(leeway)
            .hypot((1.5 * course.variance.sqrt()).min(2.0 * self.style.width + leeway));
        TracedPoint::new(slices.place(step.slice, course.at), margin)
    }

    /// The course of another track on one of this one's slices.
    fn beside<'a>(&self, index: usize, other: &'a Self) -> Option<&'a Course> {
        other.courses.get(self.steps[index].slice.checked_sub(other.steps[0].slice)?)
    }

    /// Whether it is only more of the ink of a known line.
    pub fn repeats(&self, known: &Self) -> bool {
        let reach = 0.6 * self.style.width.max(known.style.width) + 1.0;
        let own = || (0..self.steps.len()).filter(|&index| is_alone(&self.steps[index]));
        let is_on_it = |&index: &usize| {
            self.beside(index, known).is_some_and(|course| (course.at - self.courses[index].at).abs() < reach)
        };
        self.style.tint.angle_to(known.style.tint) < 0.5 && 3 * own().filter(is_on_it).count() > 2 * own().count()
    }

    /// Whether it is dashed before a slice, and after it.
    fn dashes_around(&self, slice: usize) -> [bool; 2] {
        const FEWEST_GAPS: usize = 3;
        let (before, after) = self.steps.split_at(self.steps.partition_point(|step| step.slice < slice));
        [before, after].map(|side| stretches(side, Self::is_blank).len() >= FEWEST_GAPS)
    }

    /// Whether its ink comes in dashes that are longer than they are wide, as a row of markers does not.
    pub fn has_long_dashes(&self) -> bool {
        let dashes = stretches(&self.steps, |step| !Self::is_blank(step));
        self.usual_gap() > 0 && median(dashes.iter().map(|dash| dash.len() as f64)) > Some(1.5 * self.style.width + 2.0)
    }

    /// Where it meets a track that looks the same at so slight an angle that either way on would be smooth.
    fn meets_its_like(&self, other: &Self) -> Option<usize> {
        const CLEAR_CROSSING: f64 = 0.2;
        const PARTED: usize = 25;
        let has_its_tint = self.style.has_the_tint(other.style.tint);
        let theirs = |index: usize| self.beside(index, other);
        let apart = |index: usize| theirs(index).map(|course| (course.at - self.courses[index].at).abs());
        let both: Vec<usize> = (0..self.steps.len()).filter(|&index| has_its_tint && apart(index).is_some()).collect();
        let is_parted = |index: &&usize| apart(**index) > Some(2.0 * self.style.width + 2.0);
        let (first, last) = (*both.iter().find(is_parted)?, *both.iter().rfind(is_parted)?);
        let meeting = (first + PARTED..last.saturating_sub(PARTED)).find(|&index| {
            apart(index) < Some(self.style.width)
                && theirs(index).is_some_and(|course| (course.slope - self.courses[index].slope).abs() < CLEAR_CROSSING)
        })?;
        // Dashes tell two lines apart, if each has its own on both sides.
        let slice = self.steps[meeting].slice;
        let [own, others] = [self, other].map(|track| track.dashes_around(slice));
        (own[0] != own[1] || others[0] != others[1] || own == others).then_some(meeting)
    }

    pub fn trace(&self, slices: &Slices, others: &[Self], frame: Area) -> Trace {
        let point = |index: usize| self.point(slices, index);
        // At an end, nothing on the far side holds the line.
        let is_at_an_end = |stretch: &Range<usize>| stretch.start == 0 || stretch.end == self.steps.len();
        let is_long = |stretch: &Range<usize>| {
            stretch.len() as f64 >= if is_at_an_end(stretch) { 0.4 } else { 1.0 } * LONG_UNSEEN * frame.longer_side()
        };
        let unseen = stretches(&self.steps, |step| !is_alone(step)).into_iter().filter(is_long);
        let swaps =
            others.iter().filter(|other| !std::ptr::eq(*other, self)).filter_map(|other| self.meets_its_like(other));
        Trace {
            points: (0..self.steps.len()).map(point).collect(),
            unseen_end: AT_A_SIDE + 3.0 + self.style.width + 1.4 * self.cut as f64 + 1.5 * self.usual_gap() as f64,
            doubts: (unseen.map(|stretch| TraceDoubt::Hidden(point(stretch.start), point(stretch.end - 1))))
                .chain(swaps.map(|index| TraceDoubt::MayBeSwapped(point(index))))
                .collect(),
            ..Trace::default()
        }
    }
}

/// Whether a slope in the slices is that of a level or an upright line.
pub(super) fn is_straight(slope: f64) -> bool {
    (slope.abs() - 1.0).abs() < 0.05
}
