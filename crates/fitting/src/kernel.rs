//! Feeds curves to the recurrence, a vector at a time, on the best instruction set at hand.

use pulp::{Arch, Scalar, Simd, WithSimd};

use crate::expansion::{Expansion, Term};
use crate::lanes::{CacheLine, Double, Plain, Real};
use crate::recurrence::{Recurrence, SQUARES};
use crate::series::Interval;
use crate::{Error, MAX_DEGREE, MAX_TERMS, Samples};

/// A longer curve runs alone, so that it does not pad its neighbours to its own length.
const LONGEST_SHARED: usize = 4096;
/// The processor foresees the points of shorter curves by itself.
const SHORTEST_FETCHED_AHEAD: usize = 48;

/// Expands curves in their own orthogonal polynomials, several at once, on one thread.
///
/// Keep one kernel for each thread and reuse it: its buffers are then allocated once. Results are
/// the same to the last bit on every instruction set and beside any other curves.
#[derive(Debug, Default, Clone)]
pub struct Kernel {
    through_origin: bool,
    scalar: bool,
    output: Output,
    stride: usize,
    slots: Vec<Result<Slot, Error>>,
    has_failures: bool,
    terms: Vec<Term>,
    details: Vec<Detail>,
    rows: Vec<f64>,
}

/// What a run keeps of each curve.
#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub(crate) enum Output {
    /// Its [`Expansion`].
    #[default]
    Terms,
    /// That and its [`Detail`], from extended precision.
    Extended,
    /// Only a row of its interval, its sum of squares and its Chebyshev coefficients. All curves have one degree.
    Rows,
    /// The same with the coefficients of powers of x.
    Powers,
}

impl Output {
    #[inline(always)]
    fn is_a_row(self) -> bool {
        matches!(self, Self::Rows | Self::Powers)
    }
}

/// The numbers before the coefficients in a row.
pub(crate) const ROW_HEAD: usize = 3;

#[derive(Debug, Clone, Copy)]
struct Slot {
    terms: usize,
    interval: Interval,
}

/// What an extended-precision run keeps beyond the [`Expansion`].
#[derive(Debug, Clone, Default)]
pub(crate) struct Detail {
    /// The low halves of α, β and the coefficient, for each term.
    pub low_parts: Vec<[f64; 3]>,
    /// The fitted value, the residual and one less the leverage, for each point.
    pub points: Vec<[f64; 3]>,
}

impl Kernel {
    /// A kernel for free polynomials, on the widest vectors of this processor.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every polynomial exactly zero at x = 0.
    #[must_use]
    pub fn through_origin(self, through_origin: bool) -> Self {
        Self { through_origin, ..self }
    }

    /// Works on one curve at a time, without vector instructions.
    #[must_use]
    pub fn scalar(self) -> Self {
        Self { scalar: true, ..self }
    }

    pub(crate) fn is_through_origin(&self) -> bool {
        self.through_origin
    }

    pub(crate) fn keeping(self, output: Output) -> Self {
        Self { output, ..self }
    }

    /// Each curve's row, or why it has none.
    pub(crate) fn rows(&self) -> (&[f64], impl Iterator<Item = (usize, Error)>) {
        let slots = if self.has_failures { &self.slots[..] } else { &[] };
        (&self.rows, slots.iter().enumerate().filter_map(|(index, slot)| Some((index, slot.as_ref().err()?.clone()))))
    }

    /// Expands curve `i` up to `degree(i)`, replacing the results of the last call.
    pub fn expand(&mut self, curves: &[Samples], degree: impl Fn(usize) -> usize) {
        let (mut slots, mut stride, mut has_failures) = (std::mem::take(&mut self.slots), 0, false);
        slots.clear();
        slots.extend(curves.iter().enumerate().map(|(index, curve)| {
            let slot = self.admit(curve, degree(index));
            (stride, has_failures) =
                (stride.max(slot.as_ref().map_or(0, |slot| slot.terms)), has_failures | slot.is_err());
            slot
        }));
        (self.slots, self.stride, self.has_failures) = (slots, stride, has_failures);
        match self.output {
            Output::Rows | Output::Powers => self.rows.resize((ROW_HEAD + self.stride) * curves.len(), 0.0),
            _ => self.terms.resize(self.stride * curves.len(), Term::default()),
        }
        if self.output == Output::Extended {
            self.details.resize(curves.len(), Detail::default());
        }
        if self.stride > 0 {
            Arch::new().dispatch(Run { kernel: self, curves });
        }
    }

    /// The expansion of curve `index` of the last call, or why it has none.
    /// An index past the end is treated as a curve with no points.
    pub fn expansion(&self, index: usize) -> Result<Expansion<'_>, Error> {
        match self.slots.get(index) {
            Some(Ok(slot)) => Ok(Expansion {
                interval: slot.interval,
                through_origin: self.through_origin,
                terms: &self.terms[index * self.stride..][..slot.terms],
            }),
            Some(Err(error)) => Err(error.clone()),
            None => Err(Error::TooFewPoints { degree: 0, needed: 1, found: 0 }),
        }
    }

    pub(crate) fn detail(&self, index: usize) -> &Detail {
        &self.details[index]
    }

    #[inline(always)]
    fn admit(&self, curve: &Samples, degree: usize) -> Result<Slot, Error> {
        if degree > MAX_DEGREE {
            return Err(Error::DegreeTooHigh { degree });
        }
        if degree == 0 && self.through_origin {
            return Err(Error::ConstantThroughOrigin);
        }
        curve.check_lengths()?;
        let needed = degree + 1 - usize::from(self.through_origin);
        let found = curve.distinct(needed, self.through_origin);
        if found < needed {
            curve.check_values()?;
            return Err(Error::TooFewPoints { degree, needed, found });
        }
        Ok(Slot { terms: needed, interval: Interval::default() })
    }

    #[inline(always)]
    fn run_all<S: Simd, Wide: Real<S>, Narrow: Real<Scalar>>(&mut self, simd: S, curves: &[Samples]) {
        let is_alone = self.scalar || curves.len() == 1;
        let runs_alone = |curve: &Samples| is_alone || curve.x.len() > LONGEST_SHARED;
        // A work space takes kilobytes, so only those that are needed are made.
        if curves.iter().any(runs_alone) {
            let mut narrow = Recurrence::<Scalar, Narrow, ()>::new(Scalar);
            for (index, curve) in curves.iter().enumerate() {
                if self.slots[index].is_ok() && runs_alone(curve) {
                    self.run_vector(&mut narrow, curves, &[index]);
                }
            }
        }
        if is_alone {
            return;
        }
        let mut wide = Recurrence::<S, Wide, CacheLine>::new(simd);
        let mut waiting = Vec::with_capacity(S::F64_LANES);
        for (index, curve) in curves.iter().enumerate() {
            waiting.extend((self.slots[index].is_ok() && !runs_alone(curve)).then_some(index));
            if waiting.len() == S::F64_LANES || (index + 1 == curves.len() && !waiting.is_empty()) {
                self.run_vector(&mut wide, curves, &waiting);
                waiting.clear();
            }
        }
    }

    /// Runs the bare recurrence, and repeats it with reorthogonalisation for the curves that need it.
    #[inline(always)]
    fn run_vector<S: Simd, R: Real<S>>(
        &mut self,
        work: &mut Recurrence<S, R, impl Copy>,
        curves: &[Samples],
        chosen: &[usize],
    ) {
        work.inputs.load(curves, chosen);
        if self.output.is_a_row() {
            work.inputs.narrow_to_weighted_points();
        }
        let (mut terms, mut most) = (Plain::splat(work.inputs.low.0, 0.0), 0);
        for (lane, &index) in chosen.iter().enumerate() {
            let count = self.slots[index].as_ref().map_or(0, |slot| slot.terms);
            terms.set_lane(lane, count as f64);
            most = most.max(count).min(MAX_TERMS);
        }
        let later = &curves[chosen[chosen.len() - 1] + 1..];
        let is_long = (SHORTEST_FETCHED_AHEAD..=LONGEST_SHARED).contains(&work.inputs.points.len());
        let upcoming = &later[..if is_long { later.len().min(S::F64_LANES) } else { 0 }];
        let mut pending = (1_u32 << chosen.len()) - 1;
        for reorthogonalise in [false, true] {
            work.run(terms, most, self.through_origin, reorthogonalise, self.output, upcoming);
            let growth = work.error_growth(terms, most);
            if self.output.is_a_row() {
                work.sum_up(most);
            }
            if self.output == Output::Powers {
                work.turn_into_powers(most);
            }
            for (lane, &index) in chosen.iter().enumerate() {
                if pending & (1 << lane) != 0 && (reorthogonalise || growth.lane(lane) <= R::TOLERABLE_GROWTH) {
                    self.store(work, lane, index, &curves[index]);
                    pending &= !(1 << lane);
                }
            }
            if pending == 0 {
                break;
            }
        }
    }

    #[inline(always)]
    fn store<S: Simd, R: Real<S>>(
        &mut self,
        work: &Recurrence<S, R, impl Copy>,
        lane: usize,
        index: usize,
        curve: &Samples,
    ) {
        let Ok(slot) = &mut self.slots[index] else { return };
        if !work.is_sound(lane) {
            self.slots[index] = Err(curve.check_values().err().unwrap_or(Error::OutOfScale));
            self.has_failures = true;
            return;
        }
        slot.interval = Interval { low: work.inputs.low.lane(lane), high: work.inputs.high.lane(lane) };
        let steps = &work.steps[..slot.terms];
        if self.output.is_a_row() {
            let (head, row) = self.rows[index * (ROW_HEAD + self.stride)..].split_at_mut(ROW_HEAD);
            head.copy_from_slice(&[slot.interval.low, slot.interval.high, steps[slot.terms - 1][SQUARES].lane(lane)]);
            row.iter_mut().zip(&work.series[0][..slot.terms]).for_each(|(number, lanes)| *number = lanes.lane(lane));
            return;
        }
        for (term, step) in self.terms[index * self.stride..].iter_mut().zip(steps) {
            let [alpha, beta, coefficient, norm, squares, worst] = step.each_ref().map(|lanes| lanes.lane(lane));
            *term = Term { alpha, beta, coefficient, norm, squares, worst };
        }
        if self.output == Output::Extended {
            let low_parts =
                work.low_parts[..slot.terms].iter().map(|parts| parts.each_ref().map(|lanes| lanes.lane(lane)));
            let mut detail = Detail { low_parts: low_parts.collect(), points: Vec::with_capacity(curve.x.len()) };
            for point in 0..curve.x.len() {
                detail.points.push(work.detail(point, lane));
            }
            self.details[index] = detail;
        }
    }
}

struct Run<'a> {
    kernel: &'a mut Kernel,
    curves: &'a [Samples<'a>],
}

impl WithSimd for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        if self.kernel.output == Output::Extended {
            self.kernel.run_all::<S, Double<S>, Double<Scalar>>(simd, self.curves);
        } else {
            self.kernel.run_all::<S, Plain<S>, Plain<Scalar>>(simd, self.curves);
        }
    }
}
