//! One smooth formula for the points between two knees, or for the whole table.

use valvefit_fitting::{Expansion, Kernel, Limit, MAX_DEGREE, Monotone, Pinned, Polynomial, Samples};

use super::Outline;
use super::guide::Guide;
use crate::bands::Allowed;
use crate::envelope::{Evaluate, Gap, worst_between};
use crate::search::{AMPLY_WITHIN, FAMILIES, NEARLY_AS_GOOD};
use crate::segments::Segment;
use crate::{Error, ModelKind};

/// Where in each gap the guide points lie.
const GUIDE_SHARES: [f64; 3] = [0.2, 0.5, 0.8];
/// No polynomial of degree 20 can hide a hump in a gap under this share of the stretch.
const NARROWEST_GUIDED: f64 = 1e-3;
/// The guide may leave what the table allows by this share of the aim. The rest is the fit's to use.
const GUIDE_LEEWAY: f64 = 0.25;
/// In a gap that starts shut, the guide is a guess: it counts for this much, against the gap's open end.
const SHUT_GUIDE_WEIGHT: f64 = 0.2;
/// Within the aim, a further term is taken if it divides the sum of squares by this much.
const WORTHWHILE_GAIN: f64 = 3.0;
/// So are two terms that gain as much each, since a symmetric curve needs only every other one.
const MOST_TERMS_AT_ONCE: usize = 2;
/// So many values fill the processor's pipeline.
const JUDGED_AT_ONCE: usize = 6;

/// A point of the table or of the guide.
struct Target {
    opening: f64,
    value: f64,
    /// Turns a residual into the error that is held against the aim.
    factor: f64,
}

/// A fit, and its largest error at the targets and between the points.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub segment: Segment,
    miss: f64,
    /// The sum of the squared errors at the targets.
    squares: f64,
}

/// A fit without a constraint: one that runs as its table does, or one that needs the constraint.
enum Free<'a> {
    Shapely(Polynomial),
    Unshapely(Expansion<'a>),
}

/// The least-squares problems of the points from `first` to `last`.
pub(super) struct Stretch<'a> {
    pub outline: &'a Outline<'a>,
    gaps: &'a [Gap],
    ends: (f64, f64),
    /// How many runs of rising or of falling its points make.
    runs: usize,
    targets: Vec<Target>,
    /// For each of [`FAMILIES`] that applies.
    problems: [Option<(Pinned, Option<Monotone>)>; 2],
    top_degree: usize,
}

/// The free fits of one stretch, for each of [`FAMILIES`].
pub(super) type Bows<'a> = [Option<Expansion<'a>>; 2];

/// Expands stretches side by side, and gives the free fits of each by its index.
pub(super) fn expand<'a>(
    kernels: &'a mut [Kernel; 2],
    stretches: &[Option<&Stretch>],
) -> impl Fn(usize) -> Bows<'a> + use<'a> {
    for (family, kernel) in kernels.iter_mut().enumerate() {
        let problems = stretches.iter().map(|stretch| stretch.and_then(|own| own.problems[family].as_ref()));
        let bows: Vec<Samples> = problems.map(|own| own.map_or(Samples::new(&[], &[]), |own| own.0.bow())).collect();
        kernel.expand(&bows, |index| stretches[index].map_or(0, |stretch| stretch.top_degree - 2));
    }
    let kernels = &*kernels;
    |index| kernels.each_ref().map(|kernel| kernel.expansion(index).ok())
}

fn targets(x: &[f64], y: &[f64], gaps: &[Gap], leeway: f64) -> Result<Vec<Target>, Error> {
    let guide = Guide::new(x, y)?;
    let narrowest = NARROWEST_GUIDED * (x[x.len() - 1] - x[0]);
    let zero_scale = y.iter().copied().filter(|&y| y > 0.0).reduce(f64::min).unwrap_or(1.0);
    let scale = |value: f64| if value > 0.0 { value } else { zero_scale };
    let point = |i: usize| Target { opening: x[i], value: y[i], factor: 1.0 / scale(y[i]) };
    let mut targets = Vec::with_capacity(x.len() + GUIDE_SHARES.len() * gaps.len());
    for (i, (gap, guide)) in gaps.iter().zip(guide.pieces()).enumerate() {
        targets.push(point(i));
        for share in GUIDE_SHARES.into_iter().filter(|_| gap.width() >= narrowest) {
            let (opening, value) = (gap.opening(share), guide(share * gap.width()));
            targets.push(if gap.is_open() {
                let value = gap.nearest_allowed(share, value, leeway);
                Target { opening, value, factor: 1.0 / value }
            } else {
                Target { opening, value, factor: SHUT_GUIDE_WEIGHT / scale(y[i].max(y[i + 1])) }
            });
        }
    }
    targets.push(point(x.len() - 1));
    Ok(targets)
}

fn runs(y: &[f64]) -> usize {
    let rises = || y.windows(2).filter(|pair| pair[0] != pair[1]).map(|pair| pair[1] > pair[0]);
    1 + rises().zip(rises().skip(1)).filter(|(before, after)| before != after).count()
}

impl<'a> Stretch<'a> {
    pub fn whole(outline: &'a Outline<'a>) -> Result<Self, Error> {
        let last = outline.x.len() - 1;
        Self::new(outline, 0, last, outline.top_degree(0, last))
    }

    pub fn new(outline: &'a Outline<'a>, first: usize, last: usize, top_degree: usize) -> Result<Self, Error> {
        let (x, y, gaps) = (&outline.x[first..=last], &outline.y[first..=last], &outline.gaps[first..last]);
        let targets = targets(x, y, gaps, GUIDE_LEEWAY * outline.aim * outline.allowance_between())?;
        let openings: Vec<f64> = targets.iter().map(|target| target.opening).collect();
        let direction = outline.direction(y);
        let problem = |family: ModelKind| {
            let logarithmic = family == ModelKind::LogPolynomial;
            if !outline.allows(family) || (logarithmic && y.contains(&0.0)) {
                return Ok(None);
            }
            let posed = |&Target { value, factor, .. }: &Target| {
                if logarithmic { (value.ln(), (factor * value).powi(2)) } else { (value, factor * factor) }
            };
            let (values, weights): (Vec<f64>, Vec<f64>) = targets.iter().map(posed).unzip();
            let open_values = y.iter().copied().filter(|&y| y > 0.0);
            let smallest = if logarithmic { 1.0 } else { open_values.fold(f64::INFINITY, f64::min) };
            // A slope this small is as good as level, is reached sooner and survives rounding.
            let margin = (1e-4 * (values[values.len() - 1] - values[0]).abs()).min(1e-2 * smallest);
            let shape = direction.map(|direction| Monotone::new(direction).margin(margin));
            Pinned::new(Samples::new(&openings, &values).weighted(&weights)).map(|pinned| Some((pinned, shape)))
        };
        let problems = [problem(FAMILIES[0])?, problem(FAMILIES[1])?];
        // With more coefficients than two thirds of the targets, a fit could swing between those too.
        let top_degree = (2 * targets.len() / 3).min(top_degree).clamp(2, MAX_DEGREE);
        Ok(Self { outline, gaps, ends: (y[0], y[y.len() - 1]), runs: runs(y), targets, problems, top_degree })
    }

    /// The fit of the lowest degree that is within the aim, and then any terms that are well worth their place.
    pub fn within_aim(&self, bows: &Bows) -> Option<Candidate> {
        let mut found = self.simplest_within(bows, self.outline.aim)?;
        while let Some(closer) = self.much_closer(bows, &found) {
            found = closer;
        }
        Some(found)
    }

    /// The simplest fit that is nearly as good as the best, where the aim is out of reach.
    pub fn nearest(&self, bows: &Bows) -> Result<Segment, Error> {
        let best = (1..=self.top_degree).rev().find_map(|degree| self.best_of_degree(bows, degree, f64::MAX));
        let best = best.ok_or(valvefit_fitting::Error::OutOfScale)?;
        Ok(self.simplest_within(bows, NEARLY_AS_GOOD * best.miss).unwrap_or(best).segment)
    }

    /// The least-squares fit of a degree among those that keep within limits. Of two families it is the closer.
    pub fn within_limits(&self, bows: &Bows, degree: usize, limits: &[Allowed]) -> Option<Segment> {
        let of_family = |family: usize| {
            let (pinned, shape) = self.problems[family].as_ref()?;
            if degree <= 1 {
                let chord = self.segment(family, pinned.chord());
                return Some(chord)
                    .filter(|chord| limits.iter().all(|limit| limit.contains(chord.inner(limit.opening))));
            }
            let posed = |value: f64| if FAMILIES[family] == ModelKind::LogPolynomial { value.ln() } else { value };
            let limits: Vec<Limit> =
                limits.iter().map(|own| Limit::new(own.opening, posed(own.low), posed(own.high))).collect();
            let bow = bows[family]?.truncated(degree.min(self.top_degree) - 2)?;
            Some(self.segment(family, pinned.within(&bow, shape.as_ref()?, &limits).ok()?))
        };
        let candidates = (0..FAMILIES.len()).filter_map(|family| self.judge(of_family(family)?, f64::MAX));
        candidates.min_by(|a, b| a.squares.total_cmp(&b.squares)).map(|best| best.segment)
    }

    fn simplest_within(&self, bows: &Bows, limit: f64) -> Option<Candidate> {
        (1..=self.top_degree).find_map(|degree| self.best_of_degree(bows, degree, limit))
    }

    fn much_closer(&self, bows: &Bows, found: &Candidate) -> Option<Candidate> {
        if found.miss < AMPLY_WITHIN * self.outline.aim {
            return None;
        }
        let degree = found.segment.polynomial.degree();
        let is_worthwhile = |&terms: &usize| {
            let mut free = bows.iter().flatten().filter_map(|bow| bow.truncated(degree + terms - 2));
            free.any(|free| free.sum_of_squares() * WORTHWHILE_GAIN.powi(terms as i32) < found.squares)
        };
        self.best_of_degree(bows, degree + (1..=MOST_TERMS_AT_ONCE).find(is_worthwhile)?, found.miss)
    }

    /// A constraint costs far more than a free fit, and seldom brings it closer. So it is solved only
    /// for fits that are within the limit when free, and if the other family will not do as it is.
    fn best_of_degree(&self, bows: &Bows, degree: usize, limit: f64) -> Option<Candidate> {
        let is_near = |bow: &Expansion| bow.worst_residual() <= limit * (1.0 + limit);
        // Segments and candidates are large, and loops move them far less often than chains of iterators do.
        let (mut best, mut unshapely) = (None, [None, None]);
        for (family, all) in bows.iter().enumerate() {
            let near = all.and_then(|all| all.truncated(degree.checked_sub(2)?)).filter(is_near);
            if degree > 1 && near.is_none() {
                continue;
            }
            match self.free_fit(family, near, degree) {
                Some(Free::Shapely(polynomial)) => {
                    self.keep_if_better(&mut best, self.segment(family, polynomial), limit)
                }
                Some(Free::Unshapely(bow)) => unshapely[family] = Some(bow),
                None => {}
            }
        }
        if best.is_none() {
            for (family, bow) in unshapely.iter().enumerate() {
                if let (Some(bow), Some((pinned, Some(shape)))) = (bow, &self.problems[family])
                    && let Ok(polynomial) = pinned.constrained(bow, shape)
                {
                    self.keep_if_better(&mut best, self.segment(family, polynomial), limit);
                }
            }
        }
        best
    }

    fn keep_if_better(&self, best: &mut Option<Candidate>, segment: Segment, limit: f64) {
        // Misses at the level of rounding are a tie, which the earlier family wins.
        let miss = |candidate: &Candidate| candidate.miss.max(1e-9);
        if let Some(candidate) = self.judge(segment, limit)
            && best.as_ref().is_none_or(|best| miss(&candidate) < miss(best))
        {
            *best = Some(candidate);
        }
    }

    fn segment(&self, family: usize, polynomial: Polynomial) -> Segment {
        Segment { kind: FAMILIES[family], ends: self.ends, polynomial }
    }

    /// A family's fit without a constraint, unless it is misshapen beyond help.
    fn free_fit<'b>(&self, family: usize, bow: Option<Expansion<'b>>, degree: usize) -> Option<Free<'b>> {
        let (pinned, shape) = self.problems[family].as_ref()?;
        if degree == 1 {
            return Some(Free::Shapely(pinned.chord()));
        }
        let bow = bow?;
        let free = pinned.polynomial(&bow).ok()?;
        match shape {
            Some(shape) if !shape.holds(&free) => Some(Free::Unshapely(bow)),
            None if self.is_misshapen(&self.segment(family, free)) => None,
            _ => Some(Free::Shapely(free)),
        }
    }

    /// A fit to a table that turns has no constraint to keep it above zero, or from turning more often than the table.
    fn is_misshapen(&self, segment: &Segment) -> bool {
        let breaks = segment.polynomial.breaks();
        let is_negative = || breaks.iter().any(|&x| segment.value(x) < 0.0);
        self.outline.table.options.monotone && (breaks.len() > self.runs + 1 || is_negative())
    }

    /// A fit with its errors, if they are within `limit`.
    fn judge(&self, segment: Segment, limit: f64) -> Option<Candidate> {
        let (mut worst, mut squares) = (0.0_f64, 0.0);
        for targets in self.targets[1..self.targets.len() - 1].chunks(JUDGED_AT_ONCE) {
            let openings: [f64; JUDGED_AT_ONCE] = std::array::from_fn(|i| targets[i.min(targets.len() - 1)].opening);
            for (target, value) in targets.iter().zip(segment.at_each(openings)) {
                let error = ((value - target.value) * target.factor).abs();
                worst = Some(error).filter(|&error| error <= limit)?.max(worst);
                squares += error * error;
            }
        }
        let allowance = self.outline.allowance_between();
        let between = worst_between(self.gaps, worst * allowance, &segment);
        let miss = between.map_or(worst, |between| between.0 / allowance);
        (miss <= limit).then_some(Candidate { segment, miss, squares })
    }
}
