//! The three-term recurrence, run on one vector of curves at a time.
//!
//! With t the x scaled to [−1, 1]: Q₀ = 1 (or x, through the origin), Qₖ₊₁ = (t − αₖ)Qₖ − βₖQₖ₋₁,
//! dₖ = ΣwQₖ², αₖ = ΣwtQₖ²/dₖ, βₖ = dₖ/dₖ₋₁ and cₖ = ΣwrQₖ/dₖ, where r is what the lower degrees
//! left of y.

use pulp::Simd;

use crate::intake::{Intake, fetch_ahead};
use crate::kernel::Output;
use crate::lanes::{Double, Plain, Real};
use crate::series::{sum_in_chebyshev, sum_in_powers};
use crate::{MAX_TERMS, Samples};

/// What one degree adds to a fit: the fields of a [`Term`](crate::expansion::Term), in their order.
pub(crate) type Step<S> = [Plain<S>; 6];

const ALPHA: usize = 0;
const BETA: usize = 1;
const COEFFICIENT: usize = 2;
const NORM: usize = 3;
pub(crate) const SQUARES: usize = 4;

/// A series that is up to this many times its root mean square at the points keeps twelve digits there.
const GREATEST_SWING: f64 = 1e4;

/// The polynomials and the residual are held times √w, which keeps long curves in the fastest cache.
#[derive(Clone, Copy)]
struct Point<R, Alignment> {
    _alignment: [Alignment; 0],
    t: R,
    /// Qₖ is at k % 2, and takes the place of Qₖ₋₂.
    q: [R; 2],
    residual: R,
}

/// ΣwQ², ΣwtQ² and ΣwrQ.
#[derive(Clone, Copy)]
struct Sums<R>(R, R, R);

impl<R> Sums<R> {
    #[inline(always)]
    fn add<S: Simd, Alignment>(self, q: R, point: &Point<R, Alignment>) -> Self
    where
        R: Real<S>,
    {
        let square = q * q;
        Self(self.0 + square, square.mul_add(point.t, self.1), q.mul_add(point.residual, self.2))
    }
}

/// Σwr² and the largest √w·|r|.
#[derive(Clone, Copy)]
struct Misfit<S: Simd>(Plain<S>, Plain<S>);

impl<S: Simd> Misfit<S> {
    #[inline(always)]
    fn add(self, residual: Plain<S>) -> Self {
        Self(residual.mul_add(residual, self.0), self.1.max(residual.abs()))
    }
}

/// Work space for one vector of curves.
pub(crate) struct Recurrence<S: Simd, R, Alignment> {
    _alignment: [Alignment; 0],
    zero: Plain<S>,
    pub inputs: Intake<S, Alignment>,
    /// An even number of them.
    points: Vec<Point<R, Alignment>>,
    /// Every Qₖ at every point and each 1/dₖ, kept only while reorthogonalising.
    basis: Vec<R>,
    inverses: Vec<R>,
    /// One less the leverage of each point, kept only on request.
    slack: Vec<R>,
    pub steps: [Step<S>; MAX_TERMS],
    /// The low halves of α, β and the coefficient.
    pub low_parts: [[Plain<S>; 3]; MAX_TERMS],
    /// Zero in the lanes whose sums stayed in range.
    overflow: Plain<S>,
    /// Scratch rows, kept here so that they are not cleared for each vector.
    links: [Plain<S>; MAX_TERMS],
    pub series: [[Plain<S>; MAX_TERMS + 1]; 2],
    powers: [[Double<S>; MAX_TERMS]; 2],
}

impl<S: Simd, R: Real<S>, Alignment: Copy> Recurrence<S, R, Alignment> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = Plain::splat(simd, 0.0);
        Self {
            _alignment: [],
            zero,
            inputs: Intake::new(zero),
            points: Vec::new(),
            basis: Vec::new(),
            slack: Vec::new(),
            steps: [[zero; 6]; MAX_TERMS],
            low_parts: [[zero; 3]; MAX_TERMS],
            overflow: zero,
            links: [zero; MAX_TERMS],
            series: [[zero; MAX_TERMS + 1]; 2],
            powers: [[Double::new(zero); MAX_TERMS]; 2],
            inverses: Vec::new(),
        }
    }

    #[inline(always)]
    fn start(&mut self, through_origin: bool) -> Sums<R> {
        let (zero, half) = (self.zero, Plain::splat(self.zero.0, 0.5));
        let centre = R::new((self.inputs.low + self.inputs.high) * half);
        let reach = (self.inputs.high - self.inputs.low) * half;
        let scale = R::new(reach.recip_where(reach));
        let none = R::new(zero);
        let (count, padding) =
            (self.inputs.points.len(), Point { _alignment: [], t: none, q: [none; 2], residual: none });
        self.points.resize(count.next_multiple_of(2), padding);
        self.points[count..].fill(padding);
        let mut sums = Sums(none, none, none);
        for (point, input) in self.points.iter_mut().zip(&self.inputs.points) {
            let root = R::root_of(input.weight);
            *point = Point {
                _alignment: [],
                t: (R::new(input.x) - centre) * scale,
                q: [if through_origin { root * R::new(input.x) } else { root }, none],
                residual: root * R::new(input.y),
            };
            sums = sums.add(point.q[0], point);
        }
        sums
    }

    /// Takes the term of the polynomial at `NOW` from the residuals, and makes the next polynomial.
    #[inline(always)]
    fn step<const NOW: usize, const MEASURED: bool>(
        &mut self,
        [alpha, beta, coefficient]: [R; 3],
    ) -> (Sums<R>, Misfit<S>) {
        let none = R::new(self.zero);
        // The even and the odd points have sums of their own, so that no addition waits for the one before.
        let (mut sums, mut misfit) = ([Sums(none, none, none); 2], Misfit(self.zero, self.zero));
        let pairs = self.points.as_chunks_mut::<2>().0;
        let count = pairs.len();
        for place in 0..count {
            // Each pass starts where the last one ended, since those points are still in the fastest cache.
            let pair = &mut pairs[if NOW == 0 { count - 1 - place } else { place }];
            for (point, sums) in pair.iter_mut().zip(&mut sums) {
                point.residual = coefficient.mul_sub_from(point.q[NOW], point.residual);
                if MEASURED {
                    misfit = misfit.add(point.residual.high());
                }
                point.q[1 - NOW] = beta.mul_sub_from(point.q[1 - NOW], (point.t - alpha) * point.q[NOW]);
                *sums = sums.add(point.q[1 - NOW], point);
            }
        }
        let [even, odd] = sums;
        (Sums(even.0 + odd.0, even.1 + odd.1, even.2 + odd.2), misfit)
    }

    /// The same for the last term, which needs no next polynomial.
    #[inline(always)]
    fn last_step(&mut self, now: usize, coefficient: R) -> Misfit<S> {
        let mut misfit = Misfit(self.zero, self.zero);
        for point in &mut self.points {
            point.residual = coefficient.mul_sub_from(point.q[now], point.residual);
            misfit = misfit.add(point.residual.high());
        }
        misfit
    }

    /// Fits `terms` terms in each lane; `most` is the largest of them. The `upcoming` curves are fetched meanwhile.
    #[inline(always)]
    pub fn run(
        &mut self,
        terms: Plain<S>,
        most: usize,
        through_origin: bool,
        reorthogonalise: bool,
        output: Output,
        upcoming: &[Samples],
    ) {
        let (zero, simd) = (self.zero, self.zero.0);
        let none = R::new(zero);
        self.basis.clear();
        self.slack.clear();
        if output == Output::Extended {
            self.slack.resize(self.inputs.points.len(), R::new(Plain::splat(simd, 1.0)));
        }
        let mut last_inverse = none;
        self.inverses.clear();
        // Without the black box, the compiler keeps these sums in memory while it adds them up.
        let mut sums = std::hint::black_box(self.start(through_origin));
        for k in 0..most {
            fetch_ahead(upcoming, k, most);
            let now = k % 2;
            if reorthogonalise {
                sums = self.reorthogonalise(now);
            }
            let (Sums(norm, moment, overlap), wanted) = (sums, terms - Plain::splat(simd, k as f64));
            let inverse = norm.recip_where(wanted);
            let (alpha, beta, coefficient) = (moment * inverse, norm * last_inverse, overlap * inverse);
            last_inverse = inverse;
            self.inverses.extend(reorthogonalise.then_some(inverse));
            for (slack, point) in self.slack.iter_mut().zip(&self.points) {
                *slack = point.q[now].mul_sub_from(point.q[now] * inverse, *slack);
            }
            let term = [alpha, beta, coefficient];
            // A row has the misfit of its last degree only.
            let (next, Misfit(squares, worst)) = match (now, output) {
                _ if k + 1 == most => (sums, self.last_step(now, coefficient)),
                (0, Output::Rows | Output::Powers) => self.step::<0, false>(term),
                (_, Output::Rows | Output::Powers) => self.step::<1, false>(term),
                (0, _) => self.step::<0, true>(term),
                _ => self.step::<1, true>(term),
            };
            sums = next;
            self.steps[k] = [alpha.high(), beta.high(), coefficient.high(), norm.high(), squares, worst];
            self.low_parts[k] = [alpha.low(), beta.low(), coefficient.low()];
            let in_range =
                (norm.high() - Plain::splat(simd, 1e-280)).if_positive((norm.high() + squares) * zero, wanted);
            self.overflow = if k == 0 { zero } else { self.overflow } + wanted.if_positive(in_range, zero);
        }
    }

    /// Clears the current polynomial of all earlier ones, twice over, and stores it.
    #[inline(always)]
    fn reorthogonalise(&mut self, now: usize) -> Sums<R> {
        let none = R::new(self.zero);
        for _ in 0..2 {
            for (earlier, &inverse) in self.basis.chunks_exact(self.points.len()).zip(&self.inverses) {
                let mut overlap = none;
                for (point, &q) in self.points.iter().zip(earlier) {
                    overlap = q.mul_add(point.q[now], overlap);
                }
                let share = overlap * inverse;
                for (point, &q) in self.points.iter_mut().zip(earlier) {
                    point.q[now] = share.mul_sub_from(q, point.q[now]);
                }
            }
        }
        let mut sums = Sums(none, none, none);
        for point in &self.points {
            self.basis.push(point.q[now]);
            sums = sums.add(point.q[now], point);
        }
        sums
    }

    /// Whether a lane's inputs were all usable, and its sums stayed in range.
    #[inline(always)]
    pub fn is_sound(&self, lane: usize) -> bool {
        self.inputs.fault.lane(lane) == 0.0 && self.overflow.lane(lane) == 0.0
    }

    /// Puts the Chebyshev coefficients of the fits of `terms` terms in `series[0]`.
    #[inline(always)]
    pub fn sum_up(&mut self, terms: usize) {
        let steps = &self.steps;
        let half = Plain::splat(self.zero.0, 0.5);
        sum_in_chebyshev(&mut self.series, terms, [self.zero, half], |k| {
            [steps[k][ALPHA], steps[k][BETA], steps[k][COEFFICIENT]]
        });
    }

    /// Turns those coefficients into the ones of ascending powers of x, in extended precision. A lane is no longer sound if
    /// they overflow, or if its series swings so far between the points that it has lost too many digits.
    #[inline(always)]
    pub fn turn_into_powers(&mut self, terms: usize) {
        let (zero, half) = (self.zero, Plain::splat(self.zero.0, 0.5));
        let reach = (self.inputs.high - self.inputs.low) * half;
        let slope = Double::new(reach.recip_where(reach));
        let offset = slope * Double::new(zero - (self.inputs.low + self.inputs.high) * half);
        self.powers.iter_mut().for_each(|row| row[..terms].fill(Double::new(zero)));
        let chebyshev = &mut self.series[0][..terms];
        sum_in_powers(&mut self.powers, terms, [offset, slope], |k| Double::new(chebyshev[k]));
        let (mut bound, mut at_the_points, mut overflow) = (zero, zero, zero);
        for ((own, power), step) in chebyshev.iter_mut().zip(&self.powers[0]).zip(&self.steps) {
            (bound, at_the_points) =
                (bound + own.abs(), at_the_points + step[COEFFICIENT] * step[COEFFICIENT] * step[NORM]);
            (*own, overflow) = (power.high(), power.high().mul_add(zero, overflow));
        }
        let excess = bound * bound * self.steps[0][NORM] - at_the_points * (GREATEST_SWING * GREATEST_SWING);
        self.overflow = self.overflow + overflow + excess.if_positive(zero.of(1.0), zero);
    }

    /// Estimates the largest cosine between two of the polynomials, in units of the working
    /// precision. The cosines obey the same recurrence as the polynomials, so this needs no pass
    /// over the points; each step's rounding is taken to push the wrong way.
    #[inline(always)]
    pub fn error_growth(&mut self, terms: Plain<S>, most: usize) -> Plain<S> {
        let (zero, simd) = (self.zero, self.zero.0);
        let one = Plain::splat(simd, 1.0);
        let (link, rows) = (&mut self.links, &mut self.series);
        // Index j + 1 holds the cosine with Qⱼ. The two rows swap roles at each step.
        rows.iter_mut().for_each(|row| row[..=most].fill(zero));
        let mut growth = zero;
        for k in 0..most.saturating_sub(1) {
            let (now, next) = (k % 2, (k + 1) % 2);
            link[k + 1] = self.steps[k + 1][BETA].sqrt();
            let inverse = link[k + 1].recip_where(terms - Plain::splat(simd, (k + 1) as f64));
            for j in 0..k {
                let shift = self.steps[j][ALPHA] - self.steps[k][ALPHA];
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

    /// The fitted value, the residual and one less the leverage at a point of some weight.
    #[inline(always)]
    pub fn detail(&self, index: usize, lane: usize) -> [f64; 3] {
        let weight = self.inputs.points[index].weight;
        let residual = self.points[index].residual * R::root_of(weight).recip_where(weight);
        let fitted = R::new(self.inputs.points[index].y) - residual;
        [fitted.high().lane(lane), residual.high().lane(lane), self.slack[index].high().lane(lane)]
    }
}
