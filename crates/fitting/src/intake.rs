//! Moving the points of curves into vector lanes, one curve to a lane.

use pulp::Simd;
use pulp::bytemuck::cast_slice_mut;

use crate::Samples;
use crate::lanes::{MOST_LANES, Plain, Real};

/// So many points of each curve are moved at a time.
const STRIP: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Input<S: Simd, Alignment> {
    _alignment: [Alignment; 0],
    pub x: Plain<S>,
    pub y: Plain<S>,
    pub weight: Plain<S>,
}

/// The points of one vector of curves. Shorter curves are padded with points of zero weight, which add exact zeros to
/// every sum.
pub(crate) struct Intake<S: Simd, Alignment> {
    zero: Plain<S>,
    pub points: Vec<Input<S, Alignment>>,
    pub low: Plain<S>,
    pub high: Plain<S>,
    /// The least weight.
    lightest: Plain<S>,
    /// Zero in the lanes whose inputs are all usable.
    pub fault: Plain<S>,
}

/// Takes a strip of numbers for each lane, and gives a vector for each place in a strip. The lanes come out in an order
/// that depends on the instruction set.
#[inline(always)]
fn transposed<S: Simd>(zero: Plain<S>, strip_of: impl Fn(usize) -> [f64; STRIP]) -> [Plain<S>; STRIP] {
    let mut vectors = [zero.1; STRIP];
    for (place, strip) in cast_slice_mut(&mut vectors).iter_mut().enumerate() {
        *strip = strip_of(place);
    }
    let [first, second, third, fourth] = zero.0.deinterleave_shfl_f64s(vectors);
    [Plain(zero.0, first), Plain(zero.0, second), Plain(zero.0, third), Plain(zero.0, fourth)]
}

impl<S: Simd, Alignment: Copy> Intake<S, Alignment> {
    #[inline(always)]
    pub fn new(zero: Plain<S>) -> Self {
        Self { zero, points: Vec::new(), low: zero, high: zero, lightest: zero, fault: zero }
    }

    /// Takes the chosen curves, none of which is empty.
    #[inline(always)]
    pub fn load(&mut self, curves: &[Samples], chosen: &[usize]) {
        let (zero, first) = (self.zero, &curves[chosen[0]]);
        let is_like_the_first = |&index: &usize| {
            curves[index].x.len() == first.x.len() && curves[index].weights.is_some() == first.weights.is_some()
        };
        let fills_the_lanes = chosen.len() == S::F64_LANES && first.x.len() >= STRIP;
        if S::F64_LANES <= MOST_LANES && fills_the_lanes && chosen.iter().all(is_like_the_first) {
            self.load_in_strips(curves, chosen);
        } else {
            self.load_one_by_one(curves, chosen);
        }
        let first = self.points[0];
        let (mut low, mut high, mut lightest, mut fault) = (first.x, first.x, first.weight, zero);
        for input in &self.points {
            (low, high, lightest) = (low.min(input.x), high.max(input.x), lightest.min(input.weight));
            fault = (input.x + input.y + input.weight).mul_add(zero, fault);
        }
        (self.low, self.high, self.lightest, self.fault) = (low, high, lightest, fault + lightest.min(zero));
    }

    /// Takes the points of no weight out of the intervals. Over a far wider interval than its points have, a series has no
    /// digits left for them.
    #[inline(always)]
    pub fn narrow_to_weighted_points(&mut self) {
        if self.lightest.if_positive(self.zero, self.zero.of(1.0)).largest() == 0.0 {
            return;
        }
        let (mut low, mut high) = (self.high, self.low);
        for input in &self.points {
            low = input.weight.if_positive(low.min(input.x), low);
            high = input.weight.if_positive(high.max(input.x), high);
        }
        for input in &mut self.points {
            input.x = input.weight.if_positive(input.x, low);
        }
        (self.low, self.high) = (low, high);
    }

    #[inline(always)]
    fn load_in_strips(&mut self, curves: &[Samples], chosen: &[usize]) {
        let (zero, first) = (self.zero, &curves[chosen[0]]);
        let (count, is_weighted) = (first.x.len(), first.weights.is_some());
        let [mut x, mut y, mut weights] = [[&[][..]; MOST_LANES]; 3];
        let [place_of_lane, ..] = transposed(zero, |place| [place as f64; STRIP]);
        for (lane, &index) in chosen[..S::F64_LANES].iter().enumerate() {
            let (curve, place) = (&curves[index], place_of_lane.lane(lane) as usize);
            (x[place], y[place]) = (&curve.x[..count], &curve.y[..count]);
            weights[place] = &curve.weights.unwrap_or(curve.y)[..count];
        }
        self.points.resize(count, Input { _alignment: [], x: zero, y: zero, weight: zero });
        for number in 0..count.div_ceil(STRIP) {
            // The last strip overlaps the one before.
            let start = (number * STRIP).min(count - STRIP);
            let strip = |row: &[f64]| <[f64; STRIP]>::try_from(&row[start..start + STRIP]).unwrap_or_default();
            let (x, y) = (transposed(zero, |place| strip(x[place])), transposed(zero, |place| strip(y[place])));
            let weights =
                if is_weighted { transposed(zero, |place| strip(weights[place])) } else { [zero.of(1.0); STRIP] };
            for (place, point) in self.points[start..][..STRIP].iter_mut().enumerate() {
                (point.x, point.y, point.weight) = (x[place], y[place], weights[place]);
            }
        }
    }

    #[inline(always)]
    fn load_one_by_one(&mut self, curves: &[Samples], chosen: &[usize]) {
        let (mut padding, mut longest) = (Input { _alignment: [], x: self.zero, y: self.zero, weight: self.zero }, 0);
        for (lane, &index) in chosen.iter().enumerate() {
            padding.x.set_lane(lane, curves[index].x[0]);
            longest = longest.max(curves[index].x.len());
        }
        self.points.clear();
        self.points.resize(longest, padding);
        for (lane, &index) in chosen.iter().enumerate() {
            let curve = &curves[index];
            // Without weights, y is walked twice so that there is one loop.
            let weights = curve.weights.unwrap_or(curve.y);
            for (((input, &x), &y), &weight) in self.points.iter_mut().zip(curve.x).zip(curve.y).zip(weights) {
                input.x.set_lane(lane, x);
                input.y.set_lane(lane, y);
                input.weight.set_lane(lane, if curve.weights.is_some() { weight } else { 1.0 });
            }
        }
    }
}

/// Asks for one of so many parts of these curves' points from memory, so that they are at hand when their turn comes.
#[inline(always)]
pub(crate) fn fetch_ahead(curves: &[Samples], part: usize, parts: usize) {
    const NUMBERS_IN_A_LINE: usize = 8;
    for curve in curves {
        let lines = curve.x.len().div_ceil(NUMBERS_IN_A_LINE * parts);
        for numbers in [curve.x, curve.y, curve.weights.unwrap_or_default()] {
            (part * lines..(part + 1) * lines).filter_map(|line| numbers.get(NUMBERS_IN_A_LINE * line)).for_each(fetch);
        }
    }
}

#[inline(always)]
fn fetch(_number: &f64) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(std::ptr::from_ref(_number).cast());
    }
}
