//! What the fit of a stretch is held against: its points and their guides, and the bounds between the points.

use valvefit_fitting::exponentiate;

use super::guide::guide;
use super::judge::Rows;
use crate::Error;
use crate::envelope::{Gap, SHARES};

/// The guide points of a gap lie at these of its [`SHARES`]: 0.2, 0.5 and 0.8.
const GUIDED: [usize; 3] = [1, 4, 7];
/// No polynomial of degree 20 can hide a hump in a gap under this share of the stretch.
const NARROWEST_GUIDED: f64 = 1e-3;
/// In a gap that starts shut, the guide is a guess: it counts for this much, against the gap's open end.
const SHUT_GUIDE_WEIGHT: f64 = 0.2;

pub(super) struct Targets {
    /// The opening and the value of each point of the table and of the guide, and the factor that turns a residual
    /// there into the error that is held against the aim. That is zero at both ends, which every fit meets.
    pub points: Rows,
    /// The opening, the lower bound and the upper bound at the [`SHARES`] of each open gap.
    pub between: Rows,
}

fn bounds(gaps: &[Gap]) -> Rows {
    let open = || gaps.iter().filter(|gap| gap.is_open());
    let count = SHARES.len() * open().count();
    let (mut rows, mut third) = (Rows::new(count), vec![0.0; count]);
    let [openings, lows, highs] = rows.each_mut();
    for (number, gap) in open().enumerate() {
        let places = SHARES.len() * number..SHARES.len() * (number + 1);
        let (openings, third) = (&mut openings[places.clone()], &mut third[places.clone()]);
        let (lows, highs) = (&mut lows[places.clone()], &mut highs[places]);
        for (i, share) in SHARES.into_iter().enumerate() {
            (lows[i], highs[i]) = gap.plain_bounds(share);
            (openings[i], third[i]) = (gap.opening(share), gap.logarithm(share).unwrap_or_default());
        }
    }
    exponentiate(&mut third);
    for ((low, high), &third) in lows.iter_mut().zip(highs).zip(&third) {
        (*low, *high) = (if third < *low { third } else { *low }, if third > *high { third } else { *high });
    }
    rows.padded()
}

impl Targets {
    /// A guide may leave the bounds by `leeway`, as a share of them.
    pub fn new(x: &[f64], y: &[f64], gaps: &[Gap], leeway: f64) -> Result<Self, Error> {
        let (guides, between) = (guide(x, y, GUIDED.map(|place| SHARES[place]))?, bounds(gaps));
        let is_guided = |gap: &Gap| gap.width() >= NARROWEST_GUIDED * (x[x.len() - 1] - x[0]);
        let zero_scale = y.iter().copied().filter(|&y| y > 0.0).reduce(f64::min).unwrap_or(1.0);
        let scale = |value: f64| if value > 0.0 { value } else { zero_scale };

        let count = x.len() + GUIDED.len() * gaps.iter().filter(|gap| is_guided(gap)).count();
        let mut points = Rows::new(count);
        let ([openings, values, factors], [_, lows, highs]) = (points.each_mut(), between.each());
        let (mut place, mut first_bound) = (0, 0);
        let mut push = |opening: f64, value: f64, factor: f64| {
            (openings[place], values[place], factors[place]) = (opening, value, factor);
            place += 1;
        };
        for (i, (gap, guides)) in gaps.iter().zip(guides.as_chunks::<{ GUIDED.len() }>().0).enumerate() {
            push(x[i], y[i], if i > 0 { 1.0 / scale(y[i]) } else { 0.0 });
            for (&share, &value) in GUIDED.iter().zip(guides).filter(|_| is_guided(gap)) {
                let (opening, bound) = (gap.opening(SHARES[share]), first_bound + share);
                if gap.is_open() {
                    let value = value.max(lows[bound] * (1.0 - leeway)).min(highs[bound] * (1.0 + leeway));
                    push(opening, value, 1.0 / value);
                } else {
                    push(opening, value, SHUT_GUIDE_WEIGHT / scale(y[i].max(y[i + 1])));
                }
            }
            first_bound += if gap.is_open() { SHARES.len() } else { 0 };
        }
        push(x[x.len() - 1], y[y.len() - 1], 0.0);
        Ok(Self { points: points.padded(), between })
    }
}
