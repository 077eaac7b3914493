//! Small patches of ink: the letters of labels, and markers.

use kurbo::{Point, Vec2};

use super::ink::{Ink, Tint};
use crate::charts::markers::{anchor, stray, traces};
use crate::charts::{Trace, TracedPoint, line};
use crate::geometry::{Area, median};

/// No letter or marker is higher than this share of its frame's longer side, or this many pixels.
const TALLEST: (f64, f64) = (0.05, 22.0);
const SMALLEST_MARKER: f64 = 4.0;
/// A marker is read to this share of its size, and to no less than a pixel.
const READ_TO: f64 = 0.2;
/// Ink that is this near an edge of the frame may be cut by it.
const AT_AN_EDGE: f64 = 3.0;
/// A frame with more blots than this has no markers that could be told from them.
const MOST_BLOTS: usize = 2_000;

struct Blot {
    /// Indices into the ink.
    pixels: Vec<usize>,
    /// To a fraction of a pixel.
    outline: Area,
    centre: Point,
    tint: Tint,
    /// Its area, in pixels of its strongest ink.
    area: f64,
    /// The standard deviations of its ink along and across its length.
    spread: [f64; 2],
}

impl Blot {
    fn of(pixels: Vec<usize>, ink: &Ink) -> Option<Self> {
        let place = |index: usize| Point::new((index % ink.width) as f64 + 0.5, (index / ink.width) as f64 + 0.5);
        let peak = pixels.iter().map(|&index| ink.amounts[index]).fold(0.0, f32::max);
        let weighted =
            || pixels.iter().map(|&index| (place(index), f64::from((1.2 * ink.amounts[index] / peak).min(1.0))));
        let area: f64 = weighted().map(|own| own.1).sum();
        let mean = |of: &dyn Fn(Point) -> f64| weighted().map(|(place, weight)| weight * of(place)).sum::<f64>() / area;
        let centre = Point::new(mean(&|place| place.x), mean(&|place| place.y));
        let (xx, yy) = (mean(&|place| (place.x - centre.x).powi(2)), mean(&|place| (place.y - centre.y).powi(2)));
        let half_difference = (0.5 * (xx - yy)).hypot(mean(&|place| (place.x - centre.x) * (place.y - centre.y)));
        let spread = [half_difference, -half_difference].map(|own| (0.5 * (xx + yy) + own + 1.0 / 12.0).sqrt());
        let covered = |(place, weight): (Point, f64)| Area::between(place, place).widened(weight - 0.5);
        let outline = Area::around(
            weighted().filter(|own| own.1 > 0.3).map(|(place, weight)| covered((place, weight.max(0.5)))),
        )?;
        let strong = pixels.iter().filter(|&&index| ink.amounts[index] > 0.6 * peak);
        let share = 1.0 / strong.clone().count() as f32;
        let tint =
            strong.fold(Tint::default(), |sum, index| sum.plus(share, ink.tint(index % ink.width, index / ink.width)));
        Some(Self { pixels, outline, centre, tint, area, spread })
    }

    /// A dash or a dot is thin or solid. A letter is neither.
    fn is_a_letter(&self) -> bool {
        const THIN: f64 = 1.5;
        const SOLID: f64 = 0.72;
        /// A piece of a curve between two grid lines is bent too, but is more than so many times as long as wide.
        const STOUT: f64 = 3.8;
        let ellipse = 4.0 * std::f64::consts::PI * self.spread[0] * self.spread[1];
        self.spread[1] > THIN && self.area < SOLID * ellipse && self.spread[0] < STOUT * self.spread[1]
    }

    fn size(&self) -> f64 {
        self.outline.longer_side()
    }

    fn is_compact(&self) -> bool {
        self.outline.shorter_side() >= SMALLEST_MARKER - 1.0
            && self.size() >= SMALLEST_MARKER
            && self.spread[0] < 1.45 * self.spread[1]
    }

    fn has_the_ink_of(&self, other: &Self) -> bool {
        self.tint.angle_to(other.tint) < 0.2 && (self.tint.strength() / other.tint.strength()).ln().abs() < 0.3
    }

    fn looks_like(&self, other: &Self) -> bool {
        let lean = |blot: &Self| blot.centre.y - blot.outline.y.middle();
        self.has_the_ink_of(other)
            && (self.area / other.area).ln().abs() < 0.2
            && (self.spread[0] / other.spread[0]).ln().abs() < 0.12
            && (lean(self) - lean(other)).abs() < 0.5 + 0.04 * self.size()
    }
}

/// The patches of ink that are small enough for letters or markers.
pub(super) struct Blots(Vec<Blot>);

impl Blots {
    pub fn of(ink: &Ink, frame: Area) -> Self {
        let tallest = TALLEST.1.max(TALLEST.0 * frame.longer_side());
        let (mut is_seen, mut blots) = (vec![false; ink.amounts.len()], Vec::new());
        for first in 0..ink.amounts.len() {
            if ink.amounts[first] == 0.0 || std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            let (mut pixels, mut next) = (vec![first], 0);
            while let Some((x, y)) = pixels.get(next).map(|index| (index % ink.width, index / ink.width)) {
                for row in y.saturating_sub(1)..(y + 2).min(ink.height) {
                    let around = (x.saturating_sub(1)..(x + 2).min(ink.width)).map(|column| row * ink.width + column);
                    pixels
                        .extend(around.filter(|&index| {
                            ink.amounts[index] > 0.0 && !std::mem::replace(&mut is_seen[index], true)
                        }));
                }
                next += 1;
            }
            let rows = pixels.iter().max().map_or(0, |last| last / ink.width - first / ink.width);
            if (rows as f64) < tallest && pixels.len() as f64 >= SMALLEST_MARKER {
                blots.extend(Blot::of(pixels, ink));
            }
        }
        Self(blots)
    }

    /// Takes letters out of the ink. A curve may run under one unseen.
    pub fn hide_letters(&self, ink: &mut Ink) {
        for &index in self.0.iter().filter(|blot| blot.is_a_letter()).flat_map(|blot| &blot.pixels) {
            (ink.amounts[index], ink.veils[index]) = (0.0, f32::from(u8::MAX));
        }
    }

    /// How many letters stand on a blot's line within so many of their heights.
    fn letters_beside(&self, blot: &Blot, heights: f64) -> usize {
        let is_beside = |other: &&Blot| {
            let height = other.outline.y.length();
            let is_in_line = other.outline.y.overlap(blot.outline.y) > 0.6 * height.min(blot.outline.y.length());
            is_in_line
                && -other.outline.x.overlap(blot.outline.x) < heights * height
                && (other.is_a_letter() || (!other.is_compact() && height > SMALLEST_MARKER))
                && !other.looks_like(blot)
        };
        // Small letters run together.
        self.0
            .iter()
            .filter(is_beside)
            .map(|word| (word.outline.x.length() / word.outline.y.length()).ceil().max(1.0) as usize)
            .sum()
    }

    /// The curves of the markers that have no line, and the places of any markers that belong to none of them.
    pub fn markers(&self, lines: &[Trace], frame: Area) -> (Vec<Trace>, Vec<Point>) {
        const IN_A_WORD: f64 = 0.5;
        const IN_A_LEGEND: f64 = 6.0;
        let lines: Vec<Vec<Point>> = lines.iter().map(Trace::line).collect();
        let is_free = |blot: &&Blot| {
            lines.iter().all(|line| line::distance(line, blot.centre) > blot.size())
                && self.letters_beside(blot, IN_A_WORD) == 0
        };
        let free: Vec<&Blot> = self.0.iter().filter(|_| self.0.len() <= MOST_BLOTS).filter(is_free).collect();
        let inner = frame.widened(-AT_AN_EDGE);
        let mut groups = by_look(free.iter().copied().filter(|blot| blot.is_compact() && inner.covers(blot.outline)));
        for group in &mut groups {
            group.sort_by(|a, b| a.centre.x.total_cmp(&b.centre.x));
            if let Some(stray) = stray(&group.iter().map(|blot| blot.centre).collect::<Vec<_>>(), frame) {
                group.remove(stray);
            }
            // A legend's marker that is in line with the others is still out of step with them.
            let (places, step) = (
                group.clone(),
                median(group.windows(2).map(|pair| pair[1].centre.x - pair[0].centre.x)).unwrap_or_default(),
            );
            let is_out_of_step = |blot: &Blot| {
                places.iter().filter(|other| (other.centre.x - blot.centre.x).abs() < 0.7 * step).count() > 1
            };
            group.retain(|blot| !is_out_of_step(blot) || self.letters_beside(blot, IN_A_LEGEND) < 2);
            // Several legends' markers may look like these.
            let captioned = |blot: &&Blot| self.letters_beside(blot, IN_A_LEGEND) > 1;
            if traces(points_of(group), frame).len() != 1
                && 2 * group.iter().copied().filter(captioned).count() < group.len()
            {
                group.retain(|blot| !captioned(blot));
            }
        }
        let mut curves: Vec<(Trace, &Blot)> = Vec::new();
        groups.iter().for_each(|group| {
            curves.extend(traces(points_of(group), frame).into_iter().map(|trace| (trace, group[0])))
        });
        add_those_at_the_edges(&mut curves, &free, frame);
        let is_unread = |blot: &&Blot| {
            let could_be_some = |(_, kind): &(Trace, &Blot)| {
                blot.area > 0.5 * kind.area
                    && blot.size() < 3.0 * kind.size()
                    && blot.tint.strength() > 0.5 * kind.tint.strength()
            };
            let is_read = curves
                .iter()
                .flat_map(|curve| &curve.0.points)
                .any(|point| blot.outline.widened(2.0 * AT_AN_EDGE).holds(point.place()));
            let is_at_the_origin = blot.outline.distance_to(Point::new(frame.x.from, frame.y.to)) < 2.0 * AT_AN_EDGE;
            curves.iter().any(could_be_some)
                && !is_read
                && !is_at_the_origin
                && self.letters_beside(blot, IN_A_LEGEND) < 2
        };
        let unread = free.into_iter().filter(is_unread).map(|blot| blot.centre).collect();
        (curves.into_iter().map(|curve| curve.0).collect(), unread)
    }
}

fn by_look<'a>(blots: impl Iterator<Item = &'a Blot>) -> Vec<Vec<&'a Blot>> {
    let mut groups: Vec<Vec<&Blot>> = Vec::new();
    for blot in blots {
        match groups
            .iter_mut()
            .find(|group| 2 * group.iter().filter(|member| member.looks_like(blot)).count() >= group.len())
        {
            Some(group) => group.push(blot),
            None => groups.push(vec![blot]),
        }
    }
    groups
}

/// How far the place that a marker stands for is from its centre of gravity, and how sure that is. Pixels blur a marker's
/// corners, so its proportions are taken from all of its kind.
fn offset_and_margin(kind: &[&Blot]) -> (Vec2, f64) {
    let usual = |of: fn(&Blot) -> f64| median(kind.iter().map(|blot| of(blot))).unwrap_or_default();
    let outline = Area::new(0.0, 0.0, usual(|blot| blot.outline.x.length()), usual(|blot| blot.outline.y.length()));
    let centre = outline.centre() + Vec2::new(0.0, usual(|blot| blot.centre.y - blot.outline.y.middle()));
    (
        anchor(outline, centre) - centre,
        (READ_TO * outline.longer_side()).max(1.0) + 0.5 * centre.distance(outline.centre()),
    )
}

fn points_of(kind: &[&Blot]) -> Vec<TracedPoint> {
    let (offset, margin) = offset_and_margin(kind);
    kind.iter().map(|blot| TracedPoint::new(blot.centre + offset, margin)).collect()
}

/// Adds the markers that the frame's sides cut in two, each to the curve of its ink that leads to it.
fn add_those_at_the_edges(curves: &mut [(Trace, &Blot)], blots: &[&Blot], frame: Area) {
    /// Among curves of one ink, a marker is within this share of the frame of where its own leads.
    const IN_LINE: f64 = 0.04;
    for edge in [frame.x.from, frame.x.to] {
        let leads_to = |trace: &Trace| {
            let points = &trace.points;
            let [last, before] = if edge == frame.x.from {
                [points[0], points[1]]
            } else {
                [points[points.len() - 1], points[points.len() - 2]]
            };
            last.y + (last.y - before.y) * (edge - last.x) / (last.x - before.x)
        };
        let goals: Vec<(f64, &Blot)> = curves.iter().map(|(trace, kind)| (leads_to(trace), *kind)).collect();
        for ((trace, kind), &(goal, _)) in curves.iter_mut().zip(&goals) {
            let is_its_half = |blot: &&Blot| {
                let is_cut = blot.outline.x.widened(AT_AN_EDGE).holds(edge)
                    && (blot.centre.x - edge).abs() < 0.3 * kind.size() + AT_AN_EDGE;
                let is_as_high = (0.5..1.25).contains(&(blot.outline.y.length() / kind.outline.y.length()));
                is_cut
                    && is_as_high
                    && blot.area > 0.12 * kind.area
                    && blot.has_the_ink_of(kind)
                    && frame.y.widened(-AT_AN_EDGE).covers(blot.outline.y)
            };
            let mut heights: Vec<f64> = blots.iter().copied().filter(is_its_half).map(|blot| blot.centre.y).collect();
            heights.sort_by(f64::total_cmp);
            heights.dedup_by(|later, earlier| *later - *earlier < AT_AN_EDGE);
            let rivals = || goals.iter().filter(|rival| rival.1.has_the_ink_of(kind));
            let is_in_line = |height: &f64| {
                (height - goal).abs() < IN_LINE * frame.y.length()
                    && rivals().all(|rival| (rival.0 - height).abs() >= (goal - height).abs())
            };
            let own = match heights.len() == rivals().count() {
                true => heights.get(rivals().filter(|rival| rival.0 < goal).count()).copied(),
                false => heights.into_iter().find(is_in_line),
            };
            let point = own.map(|y| {
                TracedPoint::new(Point::new(edge, y) + offset_and_margin(&[kind]).0, 1.5 * trace.points[0].margin)
            });
            let place = if edge == frame.x.from { 0 } else { trace.points.len() };
            trace.points.splice(place..place, point);
        }
    }
}
