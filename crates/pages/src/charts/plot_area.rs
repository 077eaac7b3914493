//! The rectangles that may be charts, from level and upright lines alone.

use super::{Chart, Trace, line};
use crate::geometry::{Area, Extent, median};
use crate::groups::Groups;
use crate::rules::{JOINED, Rule, Rules, between};

/// No chart is narrower or lower than this.
pub(super) const SMALLEST_FRAME: f64 = 45.0;
/// A chart inside another covers less than this share of it.
pub(super) const LARGEST_INSET: f64 = 0.33;
/// A line of the frame or the grid is at least this share of the longest that runs its way.
const LONG_LINE: f64 = 0.6;
/// A tick sticks out of its frame by less than the larger of a length and a share of the frame.
const LONGEST_TICK: (f64, f64) = (8.0, 0.028);
/// Axes that do not meet end within this share of their length from each other.
const WIDEST_OPEN_CORNER: f64 = 0.1;
/// A page with more long lines than this has its axes looked for only where they meet.
const MOST_LOOSE_LINES: usize = 300;

pub(super) fn longest_tick(frame: Area) -> f64 {
    LONGEST_TICK.0.max(LONGEST_TICK.1 * frame.longer_side())
}

fn long_ones(rules: &[Rule]) -> Vec<Rule> {
    let longest = rules.iter().map(|rule| rule.along.length()).fold(0.0, f64::max);
    rules.iter().filter(|rule| rule.along.length() >= LONG_LINE * longest).copied().collect()
}

/// How far a frame reaches along some lines: to the outermost lines across them, unless they go on further than
/// `overhangs` allow at their start and their end.
fn reach(along: &[Rule], across: &[Rule], overhangs: [f64; 2]) -> Option<Extent> {
    // A line may run on into a number or a marker, so in a grid the usual end counts.
    let usual = || {
        Some(Extent::between(
            median(along.iter().map(|rule| rule.along.from))?,
            median(along.iter().map(|rule| rule.along.to))?,
        ))
    };
    let drawn = if along.len() > 3 { usual() } else { along.iter().map(|rule| rule.along).reduce(Extent::union) }?;
    let from = across.first().map(|rule| rule.at).filter(|at| at - drawn.from <= overhangs[0]);
    let to = across.last().map(|rule| rule.at).filter(|at| drawn.to - at <= overhangs[1]);
    Some(Extent::between(from.unwrap_or(drawn.from), to.unwrap_or(drawn.to)))
}

fn frame_of(network: &Rules) -> Option<Area> {
    let (tick, whole) = network.area().map(|whole| (longest_tick(whole), whole))?;
    let (level, upright) = (long_ones(&network.level), long_ones(&network.upright));
    // At the left and the bottom, a tick may touch its number.
    let frame =
        Area { x: reach(&level, &upright, [2.2 * tick, tick])?, y: reach(&upright, &level, [tick, 2.2 * tick])? };
    (frame.shorter_side() >= SMALLEST_FRAME && frame.size() > 0.3 * whole.size()).then_some(frame)
}

/// Whether some ascending positions stand as the marks of a linear or a logarithmic scale do.
pub(super) fn are_graduated(marks: &[f64]) -> bool {
    let spaces: Vec<f64> = marks.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let usual = median(spaces.iter().copied()).unwrap_or_default();
    let even = spaces.iter().filter(|space| (*space - usual).abs() < 0.06 * usual + 0.1).count();
    // From 1 to 2, to 3 and to 4, either way round.
    let starts_a_decade = |[first, second, third]: [f64; 3]| {
        (second / first - 0.585).abs() < 0.05 && (third / first - 0.415).abs() < 0.05
    };
    // From 1 to 2, to 5 and to 10.
    let is_a_coarse_decade =
        |[first, second, third]: [f64; 3]| (second / first - 1.322).abs() < 0.05 && (third / first - 1.0).abs() < 0.05;
    let is_logarithmic = |&[a, b, c]: &[f64; 3]| {
        starts_a_decade([a, b, c]) || starts_a_decade([c, b, a]) || is_a_coarse_decade([a, b, c])
    };
    (even >= 2 && 2 * even >= spaces.len()) || spaces.array_windows().any(is_logarithmic)
}

/// Whether most traces run one way across a good part of their frame, as the lines of drawings and the edges of bars do not.
fn has_curves(chart: &Chart) -> bool {
    /// A curve spreads over at least these shares of its frame: one way, and the other.
    const LEAST_SPREAD: (f64, f64) = (0.25, 0.04);
    /// A pattern gives many more traces than this, and narrow ones. So many curves spread over the next share both ways.
    const MANY: (usize, f64) = (8, 0.2);
    let least_both_ways = if chart.traces.len() > MANY.0 { MANY.1 } else { LEAST_SPREAD.1 };
    let is_a_curve = |trace: &&Trace| {
        let places = line::evenly(&trace.line(), 12);
        let (net, frame) = (places[places.len() - 1] - places[0], chart.frame);
        let shares = [net.x.abs() / frame.x.length(), net.y.abs() / frame.y.length()];
        let up_and_down: f64 = places.windows(2).map(|pair| (pair[1].y - pair[0].y).abs()).sum();
        shares[0].max(shares[1]) >= LEAST_SPREAD.0
            && shares[0].min(shares[1]) >= least_both_ways
            && up_and_down < 1.5 * net.y.abs()
            && line::slanting_share(&places) > 0.3
    };
    2 * chart.traces.iter().filter(is_a_curve).count() >= chart.traces.len()
}

/// A grid that runs only one way, with no axis across it. Gives the extents along its lines and across them.
fn stacks(rules: &[Rule]) -> Vec<(Extent, Extent)> {
    /// A wider space than this many times the usual one is that between two charts.
    const WIDEST_SPACE: f64 = 1.3;
    let long: Vec<Rule> = rules.iter().filter(|rule| rule.along.length() >= SMALLEST_FRAME).copied().collect();
    let mut groups = Groups::new(long.len());
    for (index, rule) in long.iter().enumerate() {
        let tolerance = 0.02 * rule.along.length();
        let is_alike = |other: &Rule| {
            (other.along.from - rule.along.from).abs().max((other.along.to - rule.along.to).abs()) <= tolerance
        };
        if let Some(next) = long[index + 1..].iter().position(is_alike) {
            groups.link(index, index + 1 + next);
        }
    }
    let mut found = Vec::new();
    for members in groups.into_lists().into_iter().filter(|members| members.len() >= 3) {
        let mut marks: Vec<f64> = members.iter().map(|&member| long[member].at).collect();
        marks.dedup_by(|later, earlier| *later - *earlier < 1.0);
        let mut spaces: Vec<f64> = marks.windows(2).map(|pair| pair[1] - pair[0]).collect();
        spaces.sort_by(f64::total_cmp);
        // The widest space of a logarithmic grid comes once in each decade, and that between charts once.
        let usual = spaces.len().checked_sub(2).map_or(0.0, |second_widest| spaces[second_widest]);
        for stack in marks.chunk_by(|a, b| b - a <= WIDEST_SPACE * usual).filter(|stack| are_graduated(stack)) {
            let along = members.iter().map(|&member| long[member].along).reduce(Extent::within);
            found.extend(along.map(|along| (along, Extent::between(stack[0], stack[stack.len() - 1]))));
        }
    }
    found
}

/// The frames of axes that stand a little apart, and do not meet.
fn open_corners(rules: &Rules) -> Vec<Area> {
    let long = |rules: &[Rule]| -> Vec<Rule> {
        rules.iter().filter(|rule| rule.along.length() >= SMALLEST_FRAME).take(MOST_LOOSE_LINES).copied().collect()
    };
    let (level, upright) = (long(&rules.level), long(&rules.upright));
    let corner = |(bottom, side): (&Rule, &Rule)| {
        let is_near = |gap: f64, axis: &Rule| (0.0..=WIDEST_OPEN_CORNER * axis.along.length()).contains(&gap);
        (is_near(bottom.along.from - side.at, bottom) && is_near(bottom.at - side.along.to, side))
            .then(|| Area::new(side.at, side.along.from, bottom.along.to, bottom.at))
    };
    level.iter().flat_map(|bottom| upright.iter().map(move |side| (bottom, side))).filter_map(corner).collect()
}

/// Every rectangle that may be a chart's frame, from the smallest.
pub(super) fn candidates(rules: &Rules) -> Vec<Area> {
    let framed: Vec<(Rules, Area)> =
        rules.networks().into_iter().filter_map(|network| frame_of(&network).map(|frame| (network, frame))).collect();
    // Ticks inside a frame may keep its grid from touching it.
    let is_only_a_grid = |inner: &Area| {
        let is_its_frame = |outer: &Area| {
            let is_near = (inner.x.from - outer.x.from).min(outer.y.to - inner.y.to) < longest_tick(*outer);
            outer.widened(JOINED).covers(*inner)
                && is_near
                && (inner.size()..2.0 * inner.size()).contains(&(outer.size() - 1.0))
        };
        framed.iter().any(|outer| is_its_frame(&outer.1))
    };
    let mut frames: Vec<Area> = framed.iter().map(|found| found.1).filter(|frame| !is_only_a_grid(frame)).collect();
    let loose_ones = |all: &[Rule], of: fn(&Rules) -> &Vec<Rule>| -> Vec<Rule> {
        all.iter()
            .filter(|rule| {
                !framed
                    .iter()
                    .any(|(network, _)| between(of(network), Extent::between(rule.at, rule.at)).contains(rule))
            })
            .copied()
            .collect()
    };
    let loose = Rules {
        level: loose_ones(&rules.level, |own| &own.level),
        upright: loose_ones(&rules.upright, |own| &own.upright),
    };
    let level = stacks(&loose.level).into_iter().map(|(x, y)| Area { x, y });
    let upright = stacks(&loose.upright).into_iter().map(|(y, x)| Area { x, y });
    for loose in level.chain(upright).chain(open_corners(&loose)) {
        let is_its_grid = |frame: &Area| {
            let spans = |own: Extent, other: Extent| own.overlap(other) > 0.97 * other.length();
            frame.widened(longest_tick(*frame)).covers(loose) && (spans(loose.x, frame.x) || spans(loose.y, frame.y))
        };
        let is_in_a_grid = |(network, frame): &(Rules, Area)| {
            frame.holds(loose.centre()) && long_ones(&network.level).len().max(long_ones(&network.upright).len()) > 4
        };
        if loose.shorter_side() >= SMALLEST_FRAME && !frames.iter().any(is_its_grid) && !framed.iter().any(is_in_a_grid)
        {
            frames.push(loose);
        }
    }
    frames.sort_by(|a, b| a.size().total_cmp(&b.size()));
    frames
}

/// The charts that some frames turn out to hold. A border around charts is none, but a chart may have an inset.
pub(super) fn innermost(frames: Vec<Area>, read: impl Fn(Area) -> Option<Chart>) -> Vec<Chart> {
    let mut charts: Vec<(Area, Chart)> = Vec::new();
    for frame in frames {
        let is_inside = |known: &Area| frame.within(*known).is_some_and(|both| both.size() > 0.5 * known.size());
        let inner: Vec<Area> = charts.iter().map(|known| known.0).filter(is_inside).collect();
        if inner.iter().map(|known| known.size()).sum::<f64>() > LARGEST_INSET * frame.size() {
            continue;
        }
        let is_numbered = |chart: &Chart| !chart.across.main.scales.is_empty() && !chart.up.main.scales.is_empty();
        let has_its_own_ticks = |chart: &Chart| are_graduated(&chart.across.marks) && are_graduated(&chart.up.marks);
        let Some(mut chart) =
            read(frame).filter(|chart| inner.is_empty() || is_numbered(chart) || has_its_own_ticks(chart))
        else {
            continue;
        };
        let insets =
            || charts.iter().filter(|known| inner.contains(&known.0)).map(|known| known.1.frame.widened(JOINED));
        chart.traces.retain(|trace| !insets().any(|inset| trace.points.iter().all(|point| inset.holds(point.place()))));
        if !chart.traces.is_empty() && has_curves(&chart) {
            charts.push((frame, chart));
        }
    }
    charts.into_iter().map(|found| found.1).collect()
}

/// Where the grid lines of a frame stand, of those that run one way. `at` and `along` are its extents.
pub(super) fn grid_lines(rules: &[Rule], at: Extent, along: Extent) -> Vec<f64> {
    let is_of_the_grid =
        |rule: &&Rule| at.widened(1.0).holds(rule.at) && rule.along.overlap(along) >= 0.4 * along.length();
    rules.iter().filter(is_of_the_grid).map(|rule| rule.at).collect()
}

/// Sorts marks, and keeps one of any that are within `tolerance` of each other.
pub(super) fn distinct(mut marks: Vec<f64>, tolerance: f64) -> Vec<f64> {
    marks.sort_by(f64::total_cmp);
    marks.dedup_by(|later, earlier| *later - *earlier < tolerance);
    marks
}

/// A frame with each edge moved onto a mark that is within `tolerance` of it.
pub(super) fn snapped(frame: Area, across: &[f64], up: &[f64], tolerance: f64) -> Area {
    let snap = |edge: f64, marks: &[f64]| {
        let nearest = marks.iter().copied().min_by(|a, b| (a - edge).abs().total_cmp(&(b - edge).abs()));
        nearest.filter(|mark| (mark - edge).abs() <= tolerance).unwrap_or(edge)
    };
    Area::new(snap(frame.x.from, across), snap(frame.y.from, up), snap(frame.x.to, across), snap(frame.y.to, up))
}
