//! Finds the curves of a frame one after another, from the clearest.

use kurbo::Point;

use super::filter::Course;
use super::follow::Seen;
use super::pieces::{Piece, pieces, slope_of};
use super::slices::Slices;
use super::track::{SHORTEST_CURVE, SHORTEST_UNREAD, Track, is_alone, is_straight, style_of};
use crate::Area;
use crate::charts::Trace;
use crate::charts::plot_area::longest_tick;

/// Lines are looked for from so many pieces. A picture with more is noise.
const MOST_SEEDS: usize = 1_500;
/// A gap between dashes is at most the first of these shares of the frame's longer side. A line that cannot be followed
/// so is tried with the second.
const WIDEST_GAPS: [f64; 2] = [0.022, 0.07];

/// Follows the line of a piece twice: with the look of the piece, and then with that of all that was found.
fn track_from(piece: &[(usize, usize)], slices: &Slices, frame: Area, widest_gap: f64) -> Option<Track> {
    const AROUND: usize = 8;
    let crossing = |&(slice, index): &(usize, usize)| &slices.crossings[slice][index];
    // Two lines that touch make one wide piece, so it is entered where it is narrow.
    let windows = piece.windows((2 * AROUND + 1).min(piece.len())).skip(piece.len() / 8).take(piece.len() * 3 / 4 + 1);
    let narrowness = |window: &&[(usize, usize)]| {
        window.iter().map(|own| crossing(own).width()).sum::<f64>() / slope_of(window, slices).hypot(1.0)
    };
    let window = windows.min_by(|a, b| narrowness(a).total_cmp(&narrowness(b))).unwrap_or(piece);
    let (seed, slope) = (window[window.len() / 2], slope_of(window, slices));
    let course = Course::new(crossing(&seed).at, slope, (6.0 / window.len() as f64).powi(4).clamp(0.003, 0.5));
    let style = style_of(&window.iter().map(|own| (crossing(own), slope)).collect::<Vec<_>>(), widest_gap)?;
    let first = Track::through(slices, seed, course, style, frame)?;
    if (first.steps.len() as f64) < 0.5 * SHORTEST_CURVE * frame.longer_side() {
        return Some(first);
    }
    let style = style_of(&first.own(slices).collect::<Vec<_>>(), widest_gap)?;
    let slope = first.courses[seed.0.saturating_sub(first.steps[0].slice).min(first.courses.len() - 1)].slope;
    Track::through(slices, seed, Course::new(course.at, slope, 0.003), style, frame)
}

/// The line of a piece, with wide gaps allowed if the piece is a dash and that takes the line further.
fn best_track(piece: &[(usize, usize)], slices: &Slices, frame: Area) -> Option<Track> {
    let [narrow, wide] = WIDEST_GAPS.map(|share| share * frame.longer_side());
    let first = track_from(piece, slices, frame, narrow)?;
    let is_a_dash = (piece.len() as f64) < 1.5 * wide
        && piece.len() as f64 > (2.0 * first.style.width).max(4.0)
        && !is_straight(slope_of(piece, slices));
    let may_have_wide_gaps =
        is_a_dash && (!first.is_a_curve(slices, frame) || 2 * first.usual_gap() > first.style.longest_gap as usize);
    let is_better = |second: &Track| {
        second.has_long_dashes()
            && second.is_a_curve(slices, frame)
            && (second.steps.len() > first.steps.len() || !first.is_a_curve(slices, frame))
    };
    let second = may_have_wide_gaps.then(|| track_from(piece, slices, frame, wide)).flatten().filter(is_better);
    second.or(Some(first))
}

/// Traces every curve, and marks the crossings that each has for its own.
pub(super) fn trace_all(slices: &mut Slices, frame: Area) -> Vec<Trace> {
    let mut tracks: Vec<Track> = Vec::new();
    let mut is_tried: Vec<Vec<bool>> = slices.crossings.iter().map(|crossings| vec![false; crossings.len()]).collect();
    for piece in pieces(slices).into_iter().filter(|piece| piece.len() > 1).take(MOST_SEEDS) {
        let is_free = |&(slice, index): &(usize, usize)| {
            slices.crossings[slice][index].owner.is_none() && !is_tried[slice][index]
        };
        let free = piece
            .chunk_by(|a, b| is_free(a) == is_free(b))
            .filter(|part| is_free(&part[0]))
            .max_by_key(|part| part.len());
        let Some(track) = free
            .filter(|part| part.len() >= (piece.len() / 3).clamp(2, 12))
            .and_then(|part| best_track(part, slices, frame))
        else {
            continue;
        };
        let is_a_curve = track.is_a_curve(slices, frame) && !tracks.iter().any(|known| track.repeats(known));
        let is_ruled = track.own(slices).all(|(_, slope)| is_straight(slope));
        for step in &track.steps {
            match step.seen {
                Seen::Alone(index) | Seen::Among(index) if is_a_curve => {
                    let crossing = &mut slices.crossings[step.slice][index];
                    crossing.owner = crossing.owner.or(is_alone(step).then_some(tracks.len()));
                    is_tried[step.slice][index] = true;
                }
                Seen::Alone(index) => is_tried[step.slice][index] |= is_ruled,
                _ => {}
            }
        }
        tracks.extend(is_a_curve.then_some(track));
    }
    for (number, track) in tracks.iter().enumerate() {
        for step in &track.steps {
            if let Seen::Among(index) = step.seen {
                slices.crossings[step.slice][index].owner.get_or_insert(number);
            }
        }
    }
    tracks.iter().map(|track| track.trace(slices, &tracks, frame)).collect()
}

/// The middles of the slanting lines that no curve has: each long one, and dashes if they are as long together.
pub(super) fn unread(slices: &Slices, frame: Area) -> Vec<Point> {
    const SHORTEST_DASH: usize = 7;
    let slants = |piece: &Piece| {
        2 * piece.windows(SHORTEST_DASH).filter(|part| (slope_of(part, slices).abs() - 1.0).abs() > 0.15).count()
            > piece.len() - SHORTEST_DASH
    };
    let is_thin = |piece: &Piece| {
        piece.iter().all(|&(slice, index)| slices.crossings[slice][index].width() < 0.6 * piece.len() as f64)
    };
    let is_no_tick = |piece: &Piece| {
        let (slice, index) = piece[piece.len() / 2];
        frame.widened(-0.5 * longest_tick(frame)).holds(slices.place(slice, slices.crossings[slice][index].at))
    };
    let slanting = pieces(slices)
        .into_iter()
        .take_while(|piece| piece.len() >= SHORTEST_DASH)
        .filter(slants)
        .filter(is_thin)
        .filter(is_no_tick);
    let (mut long, dashes): (Vec<Piece>, Vec<Piece>) =
        slanting.partition(|piece| piece.len() as f64 >= SHORTEST_UNREAD * frame.longer_side());
    if dashes.iter().map(Vec::len).sum::<usize>() as f64 >= SHORTEST_CURVE * frame.longer_side() {
        long.extend(dashes);
    }
    long.iter()
        .map(|piece| piece[piece.len() / 2])
        .map(|(slice, index)| slices.place(slice, slices.crossings[slice][index].at))
        .collect()
}
