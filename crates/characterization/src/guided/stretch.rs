//! One smooth formula for the points between two knees, or for the whole table.

use valvefit_fitting::{Band, Expansion, Limits, MAX_DEGREE, Monotone, Pinned, Polynomial, Samples, take_logarithms};

use super::Outline;
use super::bows::Bows;
use super::judge::{AtPoints, Trial};
use super::targets::Targets;
use crate::bands::Allowed;
use crate::number::Few;
use crate::search::{AMPLY_WITHIN, FAMILIES, NEARLY_AS_GOOD};
use crate::segments::Segment;
use crate::{Error, ModelKind};

/// The guide may leave what the table allows by this share of the aim. The rest is the fit's to use.
const GUIDE_LEEWAY: f64 = 0.25;
/// Within the aim, a further term is taken if it divides the sum of squares by this much.
const WORTHWHILE_GAIN: f64 = 3.0;
/// So are two terms that gain as much each, since a symmetric curve needs only every other one.
const MOST_TERMS_AT_ONCE: usize = 2;
/// Each step towards a constrained fit adds to its sum of squares. One that is this many times its limit off at some
/// point is not expected to come back within it.
const HOPELESS: f64 = 1.5;
/// Smaller errors are the rounding of the arithmetic. They are a tie, which the earlier family and the fewer terms win.
const ROUNDING: f64 = 1e-9;

/// A fit, and its largest error at the targets and between the points.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub segment: Segment,
    miss: f64,
    /// The sum of the squared errors at the targets.
    squares: f64,
}

/// Values that a fit has to keep between, as each family needs them.
pub(super) struct Corridor {
    bands: Vec<Allowed>,
    limits: [Option<Limits>; 2],
}

/// The least-squares problems of the points from `first` to `last`.
pub(super) struct Stretch<'a> {
    pub outline: &'a Outline<'a>,
    ends: (f64, f64),
    /// How many runs of rising or of falling its points make.
    runs: usize,
    targets: Targets,
    /// For each of [`FAMILIES`] that applies.
    problems: [Option<(Pinned, Option<Monotone>)>; 2],
    pub top_degree: usize,
}

fn is_logarithmic(family: usize) -> bool {
    FAMILIES[family] == ModelKind::LogPolynomial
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
        let targets = Targets::new(x, y, gaps, GUIDE_LEEWAY * outline.aim * outline.allowance_between())?;
        // With more coefficients than two thirds of the targets, a fit could swing between those too.
        let top_degree = (2 * targets.points.count() / 3).min(top_degree).clamp(2, MAX_DEGREE);
        let ends = (y[0], y[y.len() - 1]);
        let mut stretch = Self { outline, ends, runs: runs(y), targets, problems: [None, None], top_degree };
        let (direction, [openings, values, factors]) = (outline.direction(y), stretch.targets.points.each());
        for (family, problem) in stretch.problems.iter_mut().enumerate() {
            if !outline.allows(FAMILIES[family]) || (is_logarithmic(family) && y.contains(&0.0)) {
                continue;
            }
            let (mut posed, mut weights) = (Few::from_slice(values), Few::from_slice(factors));
            let smallest = if is_logarithmic(family) {
                take_logarithms(&mut posed);
                weights.iter_mut().zip(values).for_each(|(factor, value)| *factor *= value);
                1.0
            } else {
                y.iter().copied().filter(|&y| y > 0.0).fold(f64::INFINITY, f64::min)
            };
            weights.iter_mut().for_each(|factor| *factor *= *factor);
            // A slope this small is as good as level, is reached sooner and survives rounding.
            let margin = (1e-4 * (posed[posed.len() - 1] - posed[0]).abs()).min(1e-2 * smallest);
            let shape = direction.map(|direction| Monotone::new(direction).margin(margin));
            *problem = Some((Pinned::new(Samples::new(openings, &posed).weighted(&weights))?, shape));
        }
        Ok(stretch)
    }

    /// The points that a family's free fits come from, if the family applies.
    pub fn bow(&self, family: usize) -> Option<Samples<'_>> {
        self.problems[family].as_ref().map(|(pinned, _)| pinned.bow())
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

    /// The bands lie strictly inside the stretch.
    pub fn corridor(&self, bands: Vec<Allowed>) -> Corridor {
        let edges: Vec<Band> = bands.iter().map(Allowed::band).collect();
        let limits = |family: usize| {
            let range = self.problems[family].as_ref()?.0.chord().interval();
            Some(if is_logarithmic(family) { Limits::on_exponential } else { Limits::on_values }(range, &edges))
        };
        Corridor { limits: std::array::from_fn(limits), bands }
    }

    /// The least-squares fit of a degree among those that keep within a corridor. Of two families it is the closer.
    pub fn within(&self, bows: &Bows, degree: usize, corridor: &Corridor) -> Option<Segment> {
        let of_family = |family: usize| {
            let ((pinned, shape), limits) = self.problems[family].as_ref().zip(corridor.limits[family].as_ref())?;
            let polynomial = match degree {
                ..=1 => pinned.chord(),
                _ => pinned
                    .within(&bows.of_degree(family, degree.min(self.top_degree))?, shape.as_ref()?, limits)
                    .ok()?,
            };
            let segment = self.segment(family, polynomial);
            let is_inside = degree > 1 || corridor.bands.iter().all(|band| band.contains(segment.inner(band.opening)));
            let errors = (is_inside && segment.meets_its_ends())
                .then(|| self.at_points(family, &polynomial, f64::MAX))
                .flatten()?;
            Some((errors.squares, segment))
        };
        (0..FAMILIES.len()).filter_map(of_family).min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    fn simplest_within(&self, bows: &Bows, limit: f64) -> Option<Candidate> {
        (1..=self.top_degree).find_map(|degree| self.best_of_degree(bows, degree, limit))
    }

    fn much_closer(&self, bows: &Bows, found: &Candidate) -> Option<Candidate> {
        if found.miss < AMPLY_WITHIN * self.outline.aim || found.squares < ROUNDING * ROUNDING {
            return None;
        }
        let degree = found.segment.polynomial.degree();
        let is_worthwhile = |&terms: &usize| {
            let mut free = (0..FAMILIES.len()).filter_map(|family| bows.of_degree(family, degree + terms));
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
        for (family, problem) in self.problems.iter().enumerate() {
            let Some((pinned, shape)) = problem else { continue };
            if degree == 1 {
                self.keep_if_better(&mut best, family, &pinned.chord(), limit);
            } else if let Some(bow) = bows.of_degree(family, degree).filter(is_near)
                && let Ok(free) = &pinned.polynomial(&bow)
            {
                match shape {
                    Some(shape) if !shape.holds(free) => unshapely[family] = Some((pinned, bow, shape)),
                    _ => self.keep_if_better(&mut best, family, free, limit),
                }
            }
        }
        if best.is_none() {
            for (family, unshapely) in unshapely.iter().enumerate() {
                let is_hopeless = |step: &Polynomial| self.at_points(family, step, HOPELESS * limit).is_none();
                if let Some((pinned, bow, shape)) = unshapely
                    && let Some(polynomial) = &pinned.constrained_unless(bow, shape, is_hopeless)
                {
                    self.keep_if_better(&mut best, family, polynomial, limit);
                }
            }
        }
        best
    }

    /// Keeps a fit whose errors are within `limit`, and less than those of the best so far.
    fn keep_if_better(&self, best: &mut Option<Candidate>, family: usize, polynomial: &Polynomial, limit: f64) {
        let Some(trial) = Trial::new(polynomial, is_logarithmic(family)) else { return };
        let Some(AtPoints { worst, squares }) = trial.at_points(&self.targets.points, limit) else { return };
        let miss = worst.max(trial.between_points(&self.targets.between) / self.outline.allowance_between());
        if miss <= limit && best.as_ref().is_none_or(|best| miss.max(ROUNDING) < best.miss.max(ROUNDING)) {
            let segment = self.segment(family, *polynomial);
            // A free fit that swings far across a wide gap leaves a constrained one too few digits for its ends.
            if segment.meets_its_ends() && !self.is_misshapen(family, &segment) {
                *best = Some(Candidate { segment, miss, squares });
            }
        }
    }

    fn at_points(&self, family: usize, polynomial: &Polynomial, limit: f64) -> Option<AtPoints> {
        Trial::new(polynomial, is_logarithmic(family))?.at_points(&self.targets.points, limit)
    }

    fn segment(&self, family: usize, polynomial: Polynomial) -> Segment {
        Segment { kind: FAMILIES[family], ends: self.ends, polynomial }
    }

    /// A fit to a table that turns has no constraint to keep it above zero, or from turning more often than the table.
    fn is_misshapen(&self, family: usize, segment: &Segment) -> bool {
        let is_free = matches!(self.problems[family], Some((_, None)));
        if !is_free || !self.outline.table.options.monotone || segment.polynomial.degree() == 1 {
            return false;
        }
        let breaks = segment.polynomial.breaks();
        breaks.len() > self.runs + 1 || breaks.iter().any(|&x| segment.value(x) < 0.0)
    }
}
