//! How far a scanned picture is askew.

use kurbo::{Affine, Point};
use rayon::prelude::*;

use super::lines::Grey;
use crate::Picture;

/// A scan is taken to be askew by at most this many degrees.
const MOST_DEGREES: f64 = 5.0;
/// So many pixels on edges give the angle well enough.
const MOST_SAMPLES: usize = 40_000;
const LEAST_CONTRAST: i16 = 24;
/// A picture is turned only if that moves its corners by more than this many pixels, and sharpens its lines by the next.
const LEAST_SHIFT: f64 = 0.4;
const LEAST_GAIN: f64 = 1.03;

/// The pixels on edges that run nearly level, as x, y and their contrast with its sign.
fn edges(grey: &Grey) -> Vec<[f32; 3]> {
    let mut edges = Vec::new();
    for y in 1..grey.height.saturating_sub(1) {
        let steps =
            grey.row(y + 1).iter().zip(grey.row(y - 1)).map(|(&under, &over)| i16::from(under) - i16::from(over));
        edges.extend(
            steps
                .enumerate()
                .filter(|(_, step)| step.abs() >= LEAST_CONTRAST)
                .map(|(x, step)| [x as f32, y as f32, step.into()]),
        );
    }
    // Whole columns are left out, which keeps each line as sharp as it is.
    let stride = edges.len().div_ceil(MOST_SAMPLES).max(1);
    edges.retain(|edge| (edge[0] as usize).is_multiple_of(stride));
    edges
}

/// How well the edges line up when they are summed along a slope.
fn sharpness(edges: &[[f32; 3]], slope: f32, size: usize) -> f64 {
    let mut sums = vec![0.0_f32; 2 * size + 3];
    for &[x, y, contrast] in edges {
        let position = y - slope * x + 0.5 * size as f32;
        let (bin, share) = (position as usize, position.fract());
        sums[bin] += contrast * (1.0 - share);
        sums[bin + 1] += contrast * share;
    }
    // Without this blur, a slope of zero would gain from falling on whole pixels.
    sums.windows(3).map(|three| f64::from(three[0] + 2.0 * three[1] + three[2]).powi(2)).sum()
}

/// The angle in radians by which the picture's level and upright lines are turned clockwise.
pub(super) fn of(grey: &Grey, transposed: &Grey) -> f64 {
    let size = grey.width.max(grey.height);
    let (level, upright) = rayon::join(|| edges(grey), || edges(transposed));
    let score =
        |angle: f64| sharpness(&level, angle.tan() as f32, size) + sharpness(&upright, -angle.tan() as f32, size);
    let best_around = |middle: f64, step: f64, steps: i32| {
        let scored = (-steps..=steps)
            .into_par_iter()
            .map(|count| middle + step * f64::from(count))
            .map(|angle| (angle, score(angle)));
        scored.max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.abs().total_cmp(&a.0.abs()))).unwrap_or_default()
    };
    // One step moves the far end of a line by three pixels.
    let step = (3.0 / size as f64).min(0.005);
    let (coarse, _) = best_around(0.0, step, (MOST_DEGREES.to_radians() / step) as i32);
    let (angle, best) = best_around(coarse, step / 20.0, 20);
    if angle.abs() * size as f64 > LEAST_SHIFT && best > LEAST_GAIN * score(0.0) { angle } else { 0.0 }
}

pub(super) fn straightened(picture: &Picture, tilt: f64) -> Picture {
    let askew = Affine::rotate_about(tilt, picture.area().centre());
    Picture::painted(picture.width, picture.height, |x, y| {
        let source = askew * Point::new(x as f64 + 0.5, y as f64 + 0.5);
        picture.colour_at(source.x, source.y)
    })
}
