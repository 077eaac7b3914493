//! The level and upright lines of a page: those that are drawn, and the edges of its shading.

use kurbo::{Point, Vec2};

use crate::geometry::{Area, Extent, Turn};
use crate::groups::Groups;
use crate::page::{Colour, Ink, STRAIGHT, Shape, WHITE, is_alike};

/// A filled box that is thinner than this, in points, is a line.
const THICKEST_RULE: f64 = 3.0;
/// Pieces of one line are within this of each other across it, and within the next along it.
const SAME_LINE: f64 = 0.8;
const WIDEST_BREAK: f64 = 2.5;
/// Lines that come this near each other are joined. Double lines, and cells that each have a border, leave such gaps.
pub(crate) const JOINED: f64 = 3.2;
const SHORTEST_RULE: f64 = 4.0;
/// A page with more boxes or lines than these is a drawing. Only the largest are kept.
const MOST_SHADED_BOXES: usize = 2_000;
const MOST_RULES: usize = 3_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rule {
    /// The y of a level rule, or the x of an upright one.
    pub at: f64,
    pub along: Extent,
}

/// Each list is in the order of `at`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rules {
    pub level: Vec<Rule>,
    pub upright: Vec<Rule>,
}

/// Joins the pieces of each line.
fn mended(mut pieces: Vec<Rule>) -> Vec<Rule> {
    pieces.sort_by(|a, b| a.at.total_cmp(&b.at));
    let (mut rules, mut rest) = (Vec::<Rule>::new(), &mut pieces[..]);
    while let Some(first) = rest.first().copied() {
        let (line, later) = rest.split_at_mut(rest.partition_point(|piece| piece.at <= first.at + SAME_LINE).max(1));
        line.sort_by(|a, b| a.along.from.total_cmp(&b.along.from));
        let before = rules.len();
        for &piece in &*line {
            match rules[before..].last_mut().filter(|rule| piece.along.from <= rule.along.to + WIDEST_BREAK) {
                Some(rule) => {
                    let at = if piece.along.length() > rule.along.length() { piece.at } else { rule.at };
                    *rule = Rule { at, along: rule.along.union(piece.along) };
                }
                None => rules.push(piece),
            }
        }
        rest = later;
    }
    rules.retain(|rule| rule.along.length() >= SHORTEST_RULE);
    rules.sort_by(|a, b| b.along.length().total_cmp(&a.along.length()));
    rules.truncate(MOST_RULES);
    rules.sort_by(|a, b| a.at.total_cmp(&b.at));
    rules
}

/// The shaded boxes of a page, in the order in which they are painted.
struct Shading(Vec<(Area, Colour)>);

impl Shading {
    fn colour_at(&self, point: Point) -> Colour {
        self.0.iter().rev().find(|(area, _)| area.holds(point)).map_or(WHITE, |shaded| shaded.1)
    }

    /// The edges that show, since they have another colour on each side.
    fn edges(&self) -> impl Iterator<Item = Area> {
        const ASIDE: f64 = 0.35;
        let sides = self.0.iter().flat_map(|(area, _)| {
            let [left, top, right, bottom] = area.edges();
            let level = [top, bottom].map(|y| (Area::new(left, y, right, y), Vec2::new(0.0, ASIDE)));
            level.into_iter().chain([left, right].map(|x| (Area::new(x, top, x, bottom), Vec2::new(ASIDE, 0.0))))
        });
        let shows = |(edge, aside): &(Area, Vec2)| {
            !is_alike(self.colour_at(edge.centre() + *aside), self.colour_at(edge.centre() - *aside))
        };
        sides.filter(shows).map(|side| side.0)
    }
}

impl Rules {
    /// Those of a page, as it is turned to make some text upright.
    pub fn of(shapes: &[Shape], turn: Turn) -> Self {
        let (mut lines, mut shading) = (Vec::new(), Shading(Vec::new()));
        for shape in shapes {
            let (width, height) = (shape.area.x.length(), shape.area.y.length());
            match shape.ink {
                Ink::Stroke { .. } => {
                    let pieces = shape.pieces().map(|(from, to)| Area::between(from, to));
                    let straight = pieces.filter(|piece| piece.shorter_side() < STRAIGHT);
                    let long = straight.filter(|piece| shape.points.len() <= 5 || piece.longer_side() > SHORTEST_RULE);
                    lines.extend(long.filter_map(|piece| piece.within(shape.clip.widened(1.0))));
                }
                Ink::Fill if width.min(height) < THICKEST_RULE => {
                    lines.extend((shape.points.len() <= 9).then_some(shape.area))
                }
                Ink::Fill if shape.is_box() => shading.0.push((shape.area, shape.colour)),
                Ink::Fill => {}
            }
        }
        shading.0.truncate(MOST_SHADED_BOXES);
        let (mut level, mut upright) = (Vec::new(), Vec::new());
        for Area { x, y } in lines.into_iter().chain(shading.edges()).map(|line| turn.upright_area(line)) {
            // A dot of a dotted line may run either way.
            level.extend((x.length() >= 0.99 * y.length()).then(|| Rule { at: y.middle(), along: x }));
            upright.extend((y.length() >= 0.99 * x.length()).then(|| Rule { at: x.middle(), along: y }));
        }
        Self { level: mended(level), upright: mended(upright) }
    }

    pub fn area(&self) -> Option<Area> {
        let level = self.level.iter().map(|rule| Area { x: rule.along, y: Extent::between(rule.at, rule.at) });
        let upright = self.upright.iter().map(|rule| Area { x: Extent::between(rule.at, rule.at), y: rule.along });
        Area::around(level.chain(upright))
    }

    /// Those that run through an area.
    pub fn through(&self, area: Area) -> Self {
        let kept = |rules: &[Rule], at: Extent, along: Extent| {
            between(rules, at).iter().filter(|rule| rule.along.overlap(along) > 1.0).copied().collect()
        };
        Self { level: kept(&self.level, area.y, area.x), upright: kept(&self.upright, area.x, area.y) }
    }

    /// Whether an upright rule stands somewhere in `x`, at the height `y`.
    pub fn has_upright(&self, x: Extent, y: f64) -> bool {
        between(&self.upright, x).iter().any(|rule| rule.along.holds(y))
    }

    /// Whether a level rule lies somewhere in `y`, and passes `x`.
    pub fn has_level(&self, y: Extent, x: f64) -> bool {
        between(&self.level, y).iter().any(|rule| rule.along.holds(x))
    }

    /// The sets of rules that touch each other, and have both level and upright ones.
    pub fn networks(&self) -> Vec<Self> {
        let count = self.level.len();
        let mut groups = Groups::new(count + self.upright.len());
        for (index, level) in self.level.iter().enumerate() {
            let reach = level.along.widened(JOINED);
            let first = self.upright.partition_point(|rule| rule.at < reach.from);
            for (offset, upright) in between(&self.upright, reach).iter().enumerate() {
                if upright.along.widened(JOINED).holds(level.at) {
                    groups.link(index, count + first + offset);
                }
            }
        }
        let network = |members: Vec<usize>| {
            let (level, upright) = members.split_at(members.partition_point(|&member| member < count));
            let level = level.iter().map(|&member| self.level[member]).collect();
            Self { level, upright: upright.iter().map(|&member| self.upright[member - count]).collect() }
        };
        groups.into_lists().into_iter().filter(|members| members.len() > 1).map(network).collect()
    }
}

/// The rules of a sorted list that stand within a stretch.
pub(crate) fn between(rules: &[Rule], stretch: Extent) -> &[Rule] {
    let rest = &rules[rules.partition_point(|rule| rule.at < stretch.from)..];
    &rest[..rest.partition_point(|rule| rule.at <= stretch.to)]
}

/// Where the rules of a sorted list stand. A double line counts once.
pub(crate) fn positions<'a>(rules: impl IntoIterator<Item = &'a Rule>) -> Vec<f64> {
    let mut positions: Vec<f64> = rules.into_iter().map(|rule| rule.at).collect();
    positions.dedup_by(|later, earlier| *later - *earlier <= JOINED);
    positions
}
