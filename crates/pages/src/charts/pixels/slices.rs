//! A frame's ink, cut along its diagonals.
//!
//! A curve that only rises may be level or upright, but it crosses every falling diagonal once, and at 45° or more. So it
//! is a function of the slice, with a slope between −1 and 1. For falling curves the picture is read upside down.

use std::f64::consts::FRAC_1_SQRT_2;

use kurbo::Point;
use rayon::prelude::*;

use super::ink::{Ink, Tint};

/// Two lines are told apart where the ink between them falls under this share of the paler one.
const VALLEY: f32 = 0.72;
/// The distance between the samples of a slice.
const STEP: f64 = 0.7;

/// Where a slice crosses a line, or several that touch.
#[derive(Debug, Clone)]
pub(super) struct Crossing {
    /// The centre of its ink, along the slice.
    pub at: f64,
    /// Between the places where it has half of its ink's contrast.
    pub from: f64,
    pub to: f64,
    pub tint: Tint,
    /// The strongest grid line that touches it.
    pub veil: f32,
    /// The curve that has it for its own.
    pub owner: Option<usize>,
}

impl Crossing {
    pub fn width(&self) -> f64 {
        self.to - self.from
    }
}

pub(super) struct Slices<'a> {
    ink: &'a Ink,
    rises: bool,
    /// For each slice, in ascending order.
    pub crossings: Vec<Vec<Crossing>>,
}

/// Whether more of the ink runs upwards to the right than downwards.
fn rises(ink: &Ink) -> bool {
    let slope_at = |rows: &[f32], x: usize| {
        let at = |dx: usize, dy: usize| f64::from(rows[dy * ink.width + x + dx]);
        (at(1, 0) - at(0, 1)).powi(2) - (at(0, 0) - at(1, 1)).powi(2)
    };
    let pairs_of_rows = ink.amounts.windows(2 * ink.width).step_by(ink.width);
    pairs_of_rows.map(|rows| (0..ink.width - 1).map(|x| slope_at(rows, x)).sum::<f64>()).sum::<f64>() <= 0.0
}

/// Cuts a run of samples at each deep valley.
fn peaks(run: &[(f64, f32)]) -> Vec<&[(f64, f32)]> {
    let (mut parts, mut start, mut peak, mut lowest) = (Vec::new(), 0, 0.0_f32, 0);
    for (index, &(_, amount)) in run.iter().enumerate() {
        if run[lowest].1 < VALLEY * peak.min(amount) {
            parts.push(&run[start..=lowest]);
            (start, peak) = (lowest, 0.0);
        }
        if amount >= peak {
            (peak, lowest) = (amount, index);
        } else if amount < run[lowest].1 {
            lowest = index;
        }
    }
    parts.push(&run[start..]);
    parts
}

impl<'a> Slices<'a> {
    pub fn of(ink: &'a Ink) -> Self {
        let mut slices = Self { ink, rises: rises(ink), crossings: Vec::new() };
        let count = ((ink.width + ink.height) as f64 * FRAC_1_SQRT_2) as usize;
        slices.crossings = (0..count).into_par_iter().map(|slice| slices.cut(slice)).collect();
        slices
    }

    /// The pixel position of a place along a slice.
    pub fn place(&self, slice: usize, at: f64) -> Point {
        let (x, from_the_start) = ((slice as f64 - at) * FRAC_1_SQRT_2, (slice as f64 + at) * FRAC_1_SQRT_2);
        Point::new(x, if self.rises { self.ink.height as f64 - from_the_start } else { from_the_start })
    }

    /// `None` outside the picture.
    pub fn veil_at(&self, slice: usize, at: f64) -> Option<f32> {
        let Point { x, y } = self.place(slice, at);
        let is_inside = (0.0..self.ink.width as f64).contains(&x) && (0.0..self.ink.height as f64).contains(&y);
        is_inside.then(|| self.ink.veils[y as usize * self.ink.width + x as usize])
    }

    fn amount_at(&self, Point { x, y }: Point) -> f32 {
        let Ink { width, height, amounts, .. } = self.ink;
        let (x, y) = (x - 0.5, y - 0.5);
        if x < 0.0 || y < 0.0 || x as usize + 1 >= *width || y as usize + 1 >= *height {
            return 0.0;
        }
        let (first, right, down) = (y as usize * width + x as usize, x.fract() as f32, y.fract() as f32);
        let along = |index: usize| amounts[index] * (1.0 - right) + amounts[index + 1] * right;
        along(first) * (1.0 - down) + along(first + width) * down
    }

    fn crossing(&self, slice: usize, samples: &[(f64, f32)]) -> Option<Crossing> {
        const FAINTEST: f32 = 16.0;
        let &(highest, peak) = samples.iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|peak| peak.1 >= FAINTEST)?;
        // The ringing of JPEG beside a dark line would pull its centre aside.
        let weights = || samples.iter().map(|&(at, amount)| (at, f64::from((amount - 0.15 * peak).max(0.0))));
        let at = weights().map(|(at, weight)| at * weight).sum::<f64>() / weights().map(|own| own.1).sum::<f64>();
        let edge = |index: usize, side: isize| {
            let (inner, outer) = (
                samples[index],
                index.checked_add_signed(side).and_then(|next| samples.get(next)).map_or(0.0, |own| own.1),
            );
            inner.0 + side as f64 * STEP * f64::from((inner.1 - 0.5 * peak) / (inner.1 - outer))
        };
        let is_strong = |sample: &(f64, f32)| sample.1 >= 0.5 * peak;
        let (from, to) = (edge(samples.iter().position(is_strong)?, -1), edge(samples.iter().rposition(is_strong)?, 1));
        let Point { x, y } = self.place(slice, highest);
        let around =
            [(-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5), (0.5, 0.5)].map(|(dx, dy)| ((x + dx) as usize, (y + dy) as usize));
        let amount = |&(x, y): &(usize, usize)| self.ink.amounts.get(y * self.ink.width + x).copied().unwrap_or(0.0);
        let (x, y) = around.into_iter().max_by(|a, b| amount(a).total_cmp(&amount(b)))?;
        let veil = [from - 1.0, at, to + 1.0].into_iter().filter_map(|at| self.veil_at(slice, at)).fold(0.0, f32::max);
        Some(Crossing { at, from, to, tint: self.ink.tint(x, y), veil, owner: None })
    }

    fn cut(&self, slice: usize) -> Vec<Crossing> {
        const TRACE_OF_INK: f32 = 4.0;
        let (along, reach) = (slice as f64, |side: usize| side as f64 / FRAC_1_SQRT_2);
        let (from, to) = ((along - reach(self.ink.width)).max(-along), (reach(self.ink.height) - along).min(along));
        let positions = ((from / STEP) as i64..=(to / STEP) as i64).map(|count| count as f64 * STEP);
        let samples: Vec<(f64, f32)> = positions
            .map(|at| (at, self.amount_at(self.place(slice, at))))
            .filter(|own| own.1 > TRACE_OF_INK)
            .collect();
        let runs = samples.chunk_by(|a, b| b.0 - a.0 < 1.5 * STEP);
        runs.flat_map(peaks).filter_map(|samples| self.crossing(slice, samples)).collect()
    }
}
