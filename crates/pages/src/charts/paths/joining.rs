//! Curves that are drawn in pieces: segment by segment, dash by dash, around a label, or with a second pen.

use kurbo::Vec2;

use super::strokes::Stroke;
use crate::charts::line;
use crate::geometry::{Area, median};
use crate::page::is_alike;

/// Ends that are nearer than this touch. No gap between dashes is wider than the next.
const TOUCHING: f64 = 0.35;
pub(super) const WIDEST_GAP: f64 = 9.0;
/// A curve is broken for a label over at most this share of its frame's longer side.
const WIDEST_BREAK: f64 = 0.22;
/// A curve bends by less than this, in radians, between a piece and the gap beside it.
const MOST_BEND: f64 = 0.3;
/// Pieces that meet at a sharper corner than this are a drawing's.
const SHARPEST_CORNER: f64 = 1.5;
/// A frame with more pieces than this holds a drawing.
const MOST_PIECES: usize = 20_000;

fn angle(one: Vec2, other: Vec2) -> f64 {
    one.cross(other).atan2(one.dot(other))
}

/// How the end of one piece stands to the start of another.
struct Joint {
    gap: f64,
    /// From the first piece to the chord over the gap, and from that to the second. Where they touch, the first is all.
    bends: [f64; 2],
}

impl Joint {
    fn between(before: &Stroke, after: &Stroke) -> Self {
        let (leaving, arriving) = (-line::heading(before.points.iter().rev()), line::heading(after.points.iter()));
        let chord = after.start() - before.end();
        match chord.length() {
            gap if gap <= TOUCHING => Self { gap: 0.0, bends: [angle(leaving, arriving), 0.0] },
            gap => Self { gap, bends: [angle(leaving, chord), angle(chord, arriving)] },
        }
    }

    fn bend(&self) -> f64 {
        self.bends[0].abs() + self.bends[1].abs()
    }
}

fn is_slanting(stroke: &Stroke) -> bool {
    line::slanting_share(&stroke.points) > 0.0
}

/// Joins each piece to the one that goes on from it at the least cost. `cost` is `None` for two that do not belong together.
fn chains(pieces: Vec<Stroke>, reach: f64, cost: impl Fn(&Stroke, &Stroke, &Joint) -> Option<f64>) -> Vec<Vec<Stroke>> {
    let mut by_start: Vec<usize> = (0..pieces.len()).collect();
    by_start.sort_by(|&a, &b| pieces[a].start().x.total_cmp(&pieces[b].start().x));
    let mut joints = Vec::new();
    for (before, piece) in pieces.iter().enumerate() {
        let first = by_start.partition_point(|&after| pieces[after].start().x < piece.end().x - TOUCHING);
        let near = by_start[first..].iter().take_while(|&&after| pieces[after].start().x <= piece.end().x + reach);
        for &after in near.filter(|&&after| after != before && pieces[after].start().distance(piece.end()) <= reach) {
            // Programs draw a curve's pieces one after another.
            let out_of_turn = if after.abs_diff(before) == 1 { 0.0 } else { 0.3 };
            let cost = cost(piece, &pieces[after], &Joint::between(piece, &pieces[after]));
            joints.extend(cost.map(|cost| (cost + out_of_turn, before, after)));
        }
    }
    joints.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut next, mut follows) = (vec![None; pieces.len()], vec![false; pieces.len()]);
    for (_, before, after) in joints {
        if next[before].is_none() && !follows[after] {
            (next[before], follows[after]) = (Some(after), true);
        }
    }
    let mut pieces: Vec<Option<Stroke>> = pieces.into_iter().map(Some).collect();
    let chain = |first: usize| {
        std::iter::successors(Some(first), |&piece| next[piece]).filter_map(|piece| pieces[piece].take()).collect()
    };
    (0..follows.len()).filter(|&piece| !follows[piece]).map(chain).collect()
}

/// One line of some pieces. `note` is told of each joint, before the piece after it is added.
fn whole(pieces: Vec<Stroke>, mut note: impl FnMut(&mut Stroke, &Stroke, &Joint)) -> Option<Stroke> {
    pieces.into_iter().reduce(|mut line, piece| {
        let joint = Joint::between(&line, &piece);
        note(&mut line, &piece, &joint);
        let repeated = usize::from(joint.gap == 0.0);
        line.breaks.extend(piece.breaks.iter().map(|&(after, sag)| (after + line.points.len() - repeated, sag)));
        line.points.extend(&piece.points[repeated..]);
        line.gap = line.gap.max(piece.gap);
        line
    })
}

fn of_dashes(dashes: Vec<Stroke>) -> Option<Stroke> {
    let gap =
        median(dashes.windows(2).map(|pair| pair[0].end().distance(pair[1].start()))).filter(|_| dashes.len() > 3);
    let dash = median(dashes.iter().map(|dash| line::length(&dash.points)))?;
    whole(dashes, |_, _, _| {}).map(|line| Stroke { gap: gap.unwrap_or(0.0), dash, ..line })
}

/// The whole lines that some pieces make. `None` if there are too many for a chart.
pub(super) fn joined(pieces: Vec<Stroke>, frame: Area) -> Option<Vec<Stroke>> {
    if pieces.len() > MOST_PIECES {
        return None;
    }
    let touch = |before: &Stroke, after: &Stroke, joint: &Joint| {
        let miss = before.end().distance(after.start());
        (before.pen.is(&after.pen) && joint.bend() < SHARPEST_CORNER).then(|| joint.bend() + miss)
    };
    let unbroken =
        chains(pieces, TOUCHING, touch).into_iter().filter_map(|pieces| whole(pieces, |_, _, _| {})).collect();

    let is_the_next_dash = |before: &Stroke, after: &Stroke, joint: &Joint| {
        let is_in_line = joint.gap > 0.0 && joint.bend() < 2.0 * MOST_BEND;
        (before.pen.is(&after.pen) && is_in_line).then(|| joint.bend() * 3.0 + joint.gap / WIDEST_GAP)
    };
    let mut lines: Vec<Stroke> =
        chains(unbroken, WIDEST_GAP, is_the_next_dash).into_iter().filter_map(of_dashes).collect();
    // A short straight line is a tick, or a dot of the grid.
    lines.retain(|line| is_slanting(line) || line.start().distance(line.end()) > WIDEST_GAP);

    let goes_on = |before: &Stroke, after: &Stroke, joint: &Joint| {
        let (is_long, slants) = (
            |line: &Stroke| line::length(&line.points) > 0.5 * joint.gap.max(WIDEST_GAP),
            is_slanting(before) && is_slanting(after),
        );
        // Over a break, a smooth curve leaves its chord and comes back to it at about one angle.
        let is_one_arc =
            joint.bend() < 2.0 * MOST_BEND && (joint.bends[0] - joint.bends[1]).abs() < 0.03 + 0.4 * joint.bend();
        let belongs = match joint.gap {
            0.0 => is_alike(before.pen.colour, after.pen.colour) && joint.bend() < SHARPEST_CORNER && slants,
            _ => before.pen.is(&after.pen) && is_one_arc && slants,
        };
        (belongs && is_long(before) && is_long(after)).then(|| joint.bend() * 3.0 + joint.gap / frame.longer_side())
    };
    let note = |line: &mut Stroke, next: &Stroke, joint: &Joint| match joint.gap {
        0.0 => line.new_pen_from = line.new_pen_from.or((!line.looks_like(next)).then(|| next.start())),
        gap => line.breaks.push((line.points.len() - 1, 0.25 * gap * joint.bend())),
    };
    Some(
        chains(lines, WIDEST_BREAK * frame.longer_side(), goes_on)
            .into_iter()
            .filter_map(|pieces| whole(pieces, note))
            .collect(),
    )
}
