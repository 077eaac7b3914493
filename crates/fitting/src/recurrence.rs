//! The three-term recurrence, run on one vector of curves at a time.
//!
//! With t the x scaled to [−1, 1]: Q₀ = 1 (or x, through the origin), Qₖ₊₁ = (t − αₖ)Qₖ − βₖQₖ₋₁,
//! dₖ = ΣwQₖ², αₖ = ΣwtQₖ²/dₖ, βₖ = dₖ/dₖ₋₁ and cₖ = ΣwrQₖ/dₖ, where r is what the lower degrees
//! left of y.

use pulp::Simd;

use crate::lanes::{Plain, Real};
use crate::{MAX_TERMS, Samples};

/// What one degree adds to a fit.
#[derive(Clone, Copy)]
pub(crate) struct Step<R, P> {
    pub alpha: R,
    pub beta: R,
    pub coefficient: R,
    pub norm: P,
    /// Σwr² and the largest wr² once this term is included.
    pub squares: P,
    pub worst: P,
}

#[derive(Clone, Copy)]
struct Input<S: Simd> {
    x: Plain<S>,
    y: Plain<S>,
    weight: Plain<S>,
}

#[derive(Clone, Copy)]
struct Point<R, P> {
    t: R,
    current: R,
    previous: R,
    residual: R,
    weight: P,
}

/// Work space for one vector of curves. Shorter curves are padded with points of zero weight,
/// which add exact zeros to every sum.
pub(crate) struct Recurrence<S: Simd, R> {
    zero: Plain<S>,
    inputs: Vec<Input<S>>,
    points: Vec<Point<R, Plain<S>>>,
    /// Every Qₖ at every point, kept only while reorthogonalising.
    basis: Vec<R>,
    /// One less the leverage of each point, kept only on request.
    slack: Vec<R>,
    pub steps: [Step<R, Plain<S>>; MAX_TERMS],
    pub low: Plain<S>,
    pub high: Plain<S>,
    /// Zero in the lanes whose inputs are all usable.
    pub fault: Plain<S>,
}

impl<S: Simd, R: Real<S>> Recurrence<S, R> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = Plain::splat(simd, 0.0);
        let none = R::new(zero);
        let step = Step { alpha: none, beta: none, coefficient: none, norm: zero, squares: zero, worst: zero };
        Self {
            zero,
            inputs: Vec::new(),
            points: Vec::new(),
            basis: Vec::new(),
            slack: Vec::new(),
            steps: [step; MAX_TERMS],
            low: zero,
            high: zero,
            fault: zero,
        }
    }

    /// Transposes the chosen curves into lanes. None of them is empty.
    #[inline(always)]
    pub fn load(&mut self, curves: &[Samples], chosen: &[usize]) {
        let zero = self.zero;
        let mut padding = Input { x: zero, y: zero, weight: zero };
        let mut longest = 0;
        for (lane, &index) in chosen.iter().enumerate() {
            padding.x.set_lane(lane, curves[index].x[0]);
            longest = longest.max(curves[index].x.len());
        }
        self.inputs.clear();
        self.inputs.resize(longest, padding);
        for (lane, &index) in chosen.iter().enumerate() {
            let curve = &curves[index];
            for (i, ((input, &x), &y)) in self.inputs.iter_mut().zip(curve.x).zip(curve.y).enumerate() {
                input.x.set_lane(lane, x);
                input.y.set_lane(lane, y);
                input.weight.set_lane(lane, curve.weight(i));
            }
        }
        let (mut low, mut high, mut fault) = (padding.x, padding.x, zero);
        for input in &self.inputs {
            low = low.min(input.x);
            high = high.max(input.x);
            fault = fault + (input.x + input.y + input.weight).mul_add(zero, input.weight.min(zero));
        }
        (self.low, self.high, self.fault) = (low, high, fault);
    }

    #[inline(always)]
    fn start(&mut self, through_origin: bool) {
        let (zero, half) = (self.zero, Plain::splat(self.zero.0, 0.5));
        let centre = R::new((self.low + self.high) * half);
        let reach = (self.high - self.low) * half;
        let scale = R::new(reach.recip_where(reach));
        let none = R::new(zero);
        let blank = Point { t: none, current: none, previous: none, residual: none, weight: zero };
        self.points.resize(self.inputs.len(), blank);
        for (point, input) in self.points.iter_mut().zip(&self.inputs) {
            *point = Point {
                t: (R::new(input.x) - centre) * scale,
                current: R::new(if through_origin { input.x } else { half + half }),
                previous: none,
                residual: R::new(input.y),
                weight: input.weight,
            };
        }
    }

    /// Fits `terms` terms in each lane; `most` is the largest of them.
    #[inline(always)]
    pub fn run(&mut self, terms: Plain<S>, most: usize, through_origin: bool, reorthogonalise: bool, leverage: bool) {
        let (zero, simd) = (self.zero, self.zero.0);
        let none = R::new(zero);
        self.start(through_origin);
        self.basis.clear();
        self.slack.clear();
        if leverage {
            self.slack.resize(self.points.len(), R::new(Plain::splat(simd, 1.0)));
        }
        let mut inverses = [none; MAX_TERMS];
        for k in 0..most {
            if reorthogonalise {
                self.reorthogonalise(&inverses[..k]);
            }
            let (mut norm, mut moment, mut overlap) = (none, none, none);
            for point in &self.points {
                let weighted = R::new(point.weight) * point.current;
                norm = weighted.mul_add(point.current, norm);
                moment = (weighted * point.t).mul_add(point.current, moment);
                overlap = weighted.mul_add(point.residual, overlap);
            }
            let inverse = norm.recip_where(terms - Plain::splat(simd, k as f64));
            inverses[k] = inverse;
            let (alpha, coefficient) = (moment * inverse, overlap * inverse);
            let beta = if k == 0 { none } else { norm * inverses[k - 1] };
            for (slack, point) in self.slack.iter_mut().zip(&self.points) {
                *slack = (R::new(point.weight) * point.current).mul_sub_from(point.current * inverse, *slack);
            }
            let (mut squares, mut worst) = (zero, zero);
            for point in &mut self.points {
                point.residual = coefficient.mul_sub_from(point.current, point.residual);
                let square = point.weight * point.residual.high() * point.residual.high();
                squares = squares + square;
                worst = worst.max(square);
                let next = beta.mul_sub_from(point.previous, (point.t - alpha) * point.current);
                (point.previous, point.current) = (point.current, next);
            }
            self.steps[k] = Step { alpha, beta, coefficient, norm: norm.high(), squares, worst };
        }
    }

    /// Clears the current polynomial of all earlier ones, twice over, and stores it.
    #[inline(always)]
    fn reorthogonalise(&mut self, inverses: &[R]) {
        for _ in 0..2 {
            for (earlier, &inverse) in self.basis.chunks_exact(self.points.len()).zip(inverses) {
                let mut overlap = R::new(self.zero);
                for (point, &q) in self.points.iter().zip(earlier) {
                    overlap = (R::new(point.weight) * q).mul_add(point.current, overlap);
                }
                let share = overlap * inverse;
                for (point, &q) in self.points.iter_mut().zip(earlier) {
                    point.current = share.mul_sub_from(q, point.current);
                }
            }
        }
        self.basis.extend(self.points.iter().map(|point| point.current));
    }

    /// Estimates the largest cosine between two of the polynomials, in units of the working
    /// precision. The cosines obey the same recurrence as the polynomials, so this needs no pass
    /// over the points; each step's rounding is taken to push the wrong way.
    #[inline(always)]
    pub fn error_growth(&self, terms: Plain<S>, most: usize) -> Plain<S> {
        let (zero, simd) = (self.zero, self.zero.0);
        let one = Plain::splat(simd, 1.0);
        let mut link = [zero; MAX_TERMS];
        // Index j + 1 holds the cosine with Qⱼ. The two rows swap roles at each step.
        let mut rows = [[zero; MAX_TERMS + 1]; 2];
        let mut growth = zero;
        for k in 0..most.saturating_sub(1) {
            let (now, next) = (k % 2, (k + 1) % 2);
            link[k + 1] = self.steps[k + 1].beta.high().sqrt();
            let inverse = link[k + 1].recip_where(terms - Plain::splat(simd, (k + 1) as f64));
            for j in 0..k {
                let shift = self.steps[j].alpha.high() - self.steps[k].alpha.high();
                let sum = link[j + 1] * rows[now][j + 2] + shift * rows[now][j + 1] + link[j] * rows[now][j]
                    - link[k] * rows[next][j + 1];
                rows[next][j + 1] = sum.if_positive(sum + one, sum - one) * inverse;
                growth = growth.max(rows[next][j + 1].abs());
            }
            rows[next][k + 1] = inverse;
            growth = growth.max(inverse);
        }
        growth
    }

    /// The fitted value, the residual and one less the leverage at a point.
    #[inline(always)]
    pub fn detail(&self, index: usize, lane: usize) -> [f64; 3] {
        let residual = self.points[index].residual;
        let fitted = R::new(self.inputs[index].y) - residual;
        [fitted.high().lane(lane), residual.high().lane(lane), self.slack[index].high().lane(lane)]
    }
}
