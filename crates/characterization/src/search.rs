//! The choice of family and degree, by least squares on the points alone.

use valvefit_fitting::{Expansion, Polynomial};

use crate::accuracy::Score;
use crate::envelope::worst_between;
use crate::table::Table;
use crate::{Error, Model, ModelKind};

/// Where the tolerance is out of reach, a simpler model wins if it is within this factor of the best.
pub(crate) const NEARLY_AS_GOOD: f64 = 1.1;
/// No term is added to a fit whose errors are under this share of the tolerance.
pub(crate) const AMPLY_WITHIN: f64 = 0.1;
/// A lead of this much in Schwarz's criterion is odds of about 150 to 1.
pub(crate) const STRONG_EVIDENCE: f64 = 10.0;

pub(crate) const FAMILIES: [ModelKind; 2] = [ModelKind::Polynomial, ModelKind::LogPolynomial];

struct Candidate {
    family: usize,
    polynomial: Polynomial,
    score: Score,
}

struct Search<'a> {
    table: &'a Table<'a>,
    /// The free fits of each family that applies, up to the highest degree allowed.
    families: [Option<Expansion<'a>>; 2],
    /// Readings show a fit with a higher criterion to be biased, even if it is within the tolerance.
    criterion_limit: Option<f64>,
    /// For each family, a bit for each degree that has been tried.
    seen: [u32; 2],
    tried: Vec<Candidate>,
    error: Option<Error>,
}

/// Picks the simplest sound model within tolerance, or else the best sound one.
///
/// `expansions` are the free fits in the order of [`FAMILIES`].
pub(crate) fn search(
    table: &Table,
    expansions: [Result<Expansion, valvefit_fitting::Error>; 2],
) -> Result<Model, Error> {
    let own = usize::from(table.options.model == Some(ModelKind::LogPolynomial));
    let error = expansions[own].as_ref().err().cloned().map(Error::from);
    // With the degree stated and one family, there is nothing to choose and so nothing to score.
    if let (Some(_), [Ok(only), Err(_)] | [Err(_), Ok(only)]) = (table.options.degree, &expansions) {
        let kind = FAMILIES[usize::from(expansions[0].is_err())];
        return Ok(match table.shape(kind) {
            Some(shape) if shape.holds(&only.polynomial()) => Model::fitted(kind, only.polynomial(), true),
            Some(shape) => Model::fitted(kind, only.constrained(&shape, table.samples(kind))?, true),
            None => Model::fitted(kind, only.polynomial(), false),
        });
    }
    let limited = table.options.degree.is_none() && table.noisy;
    let families = expansions.map(|all| all.ok().map(|all| if limited { all.most_probable(table.kept) } else { all }));
    let best_criterion = families.iter().flatten().map(|fit| fit.criterion(table.kept)).fold(f64::INFINITY, f64::min);
    let criterion_limit = (limited && table.relative).then_some(best_criterion + STRONG_EVIDENCE);
    let mut search = Search { table, families, criterion_limit, seen: [0; 2], tried: Vec::new(), error };
    let chosen = match search.simplest_within(table.options.tolerance) {
        Some(candidate) => candidate,
        None => search.best(limited)?,
    };
    let sound = table.shape(FAMILIES[chosen.family]).is_some();
    Ok(Model::fitted(FAMILIES[chosen.family], chosen.polynomial, sound))
}

impl Search<'_> {
    /// A constraint costs far more than a free fit, and seldom brings the worst point closer. So
    /// it is solved only for fits that are within the limit when free, and after the other family
    /// has had its chance at the same degree.
    fn simplest_within(&mut self, limit: f64) -> Option<Candidate> {
        let top = self.families.iter().flatten().map(Expansion::degree).max()?;
        for degree in self.table.options.degree.unwrap_or(1)..=top {
            for constrain in [false, true] {
                for family in 0..FAMILIES.len() {
                    if self
                        .free(family, degree)
                        .is_some_and(|free| self.is_promising(family, &free, limit) && !self.is_biased(&free))
                    {
                        self.attempt(family, degree, constrain);
                    }
                }
                let good =
                    |(_, tried): &(usize, &Candidate)| tried.polynomial.degree() == degree && tried.score.miss <= limit;
                // Misses at the level of rounding are a tie, which the polynomial wins.
                let rank = |(_, tried): &(usize, &Candidate)| (tried.score.miss.max(1e-9).to_bits(), tried.family);
                if let Some((found, _)) = self.tried.iter().enumerate().filter(good).min_by_key(rank) {
                    return Some(self.tried.swap_remove(found));
                }
            }
        }
        None
    }

    fn best(&mut self, by_criterion: bool) -> Result<Candidate, Error> {
        let mut order =
            [0, 1].map(|family| (family, self.families[family].map_or(f64::INFINITY, |all| all.worst_residual())));
        order.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (family, _) in order {
            let Some(all) = self.families[family] else { continue };
            if by_criterion || self.is_promising(family, &all, self.least_miss()) {
                self.attempt(family, all.degree(), true);
            }
        }
        let chosen = if by_criterion {
            let criterion = |tried: &Candidate| tried.score.criterion(self.table, tried.polynomial.degree() + 1);
            std::mem::take(&mut self.tried).into_iter().min_by(|a, b| criterion(a).total_cmp(&criterion(b)))
        } else {
            self.simplest_within(NEARLY_AS_GOOD * self.least_miss())
        };
        chosen.ok_or_else(|| self.error.take().unwrap_or(valvefit_fitting::Error::OutOfScale.into()))
    }

    fn least_miss(&self) -> f64 {
        self.tried.iter().map(|tried| tried.score.miss).fold(f64::INFINITY, f64::min)
    }

    fn free(&self, family: usize, degree: usize) -> Option<Expansion<'_>> {
        self.families[family].as_ref()?.truncated(degree)
    }

    /// False if the kernel's own residuals already show the free fit to miss the limit.
    fn is_promising(&self, family: usize, free: &Expansion, limit: f64) -> bool {
        let logarithmic = FAMILIES[family] == ModelKind::LogPolynomial;
        let reach = if logarithmic { limit / (1.0 - limit).max(0.0) } else { limit };
        !self.table.relative || free.worst_residual() <= reach
    }

    fn is_biased(&self, free: &Expansion) -> bool {
        let matters = free.worst_residual() > AMPLY_WITHIN * self.table.options.tolerance;
        matters && self.criterion_limit.is_some_and(|limit| free.criterion(self.table.kept) > limit)
    }

    fn attempt(&mut self, family: usize, degree: usize, constrain: bool) {
        let (table, kind) = (self.table, FAMILIES[family]);
        let Some(free) = self.free(family, degree).filter(|_| self.seen[family] & (1 << degree) == 0) else { return };
        let outcome = match table.shape(kind) {
            Some(shape) if constrain => free.constrained(&shape, table.samples(kind)),
            shape => match free.polynomial() {
                polynomial if shape.is_none_or(|shape| shape.holds(&polynomial)) => Ok(polynomial),
                _ => return,
            },
        };
        self.seen[family] |= 1 << degree;
        match outcome {
            Ok(polynomial) => {
                let logarithmic = kind == ModelKind::LogPolynomial;
                let value = |x| if logarithmic { polynomial.value(x).exp() } else { polynomial.value(x) };
                let mut score = Score::new(table, value);
                // Between readings, the table's own curves scatter as the readings do.
                if table.options.degree.is_none() && !table.is_readings() {
                    score.miss = worst_between(table.gaps(), score.miss, &value).map_or(score.miss, |worst| worst.0);
                }
                self.tried.push(Candidate { family, polynomial, score });
            }
            Err(error) => self.error = Some(error.into()),
        }
    }
}
