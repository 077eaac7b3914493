//! What takes the place of a fit that has about as many terms as its table has points.
//!
//! Plain least squares spends terms on a single kink, and on the rounding of the figures. Here the tolerance is a
//! constraint instead, so that fewer will do. That costs far more, and is tried only for such fits.

use std::ops::RangeInclusive;

use valvefit_fitting::{Band, Family, Kernel, Link, MAX_DEGREE, Minimax, Polynomial};

use super::Outline;
use super::bows::Bows;
use super::stretch::Stretch;
use crate::bands::{self, Allowed, SHARE_OF_THE_AIM};
use crate::segments::{Segment, terms};
use crate::{Error, ModelKind};

/// This many terms for each point are nearly as many as the table has figures.
const NEARLY_A_TERM_A_POINT: f64 = 0.8;
/// The allowance for rounding has to save this many terms, unless there is no other way to as few terms as points.
const FEWEST_SAVED_BY_ROUNDING: usize = 2;
/// With this many terms a fit may be following the steps of rounded figures, however long its table is.
const TERMS_FOR_A_STAIRCASE: usize = 7;
/// A straight line, or equal percentages.
const TERMS_OF_A_LAW: usize = 2;
const LAWS: [(ModelKind, Link); 2] =
    [(ModelKind::Polynomial, Link::Plain), (ModelKind::LogPolynomial, Link::Exponential)];
/// A law that is bent to meet two rounded ends needs no higher degree than this.
const TOP_DEGREE_OF_A_PINNED_LAW: usize = 4;

/// A run of open points, from `first` to `last`.
pub(super) struct Run<'a> {
    pub outline: &'a Outline<'a>,
    pub first: usize,
    pub last: usize,
    /// Whether a knee may be put into it.
    pub may_cut: bool,
}

impl Run<'_> {
    /// Segments of fewer terms than `fitted`, where that has nearly a term for each point.
    pub fn shorter(&self, kernel: &mut Kernel, fitted: &[Segment]) -> Result<Option<Vec<Segment>>, Error> {
        let (outline, terms, points) = (self.outline, terms(fitted), self.last - self.first + 1);
        let nearly_as_many = (NEARLY_A_TERM_A_POINT * points as f64).ceil() as usize;
        let is_long = terms >= nearly_as_many.max(TERMS_OF_A_LAW + FEWEST_SAVED_BY_ROUNDING);
        if !(is_long || terms >= TERMS_FOR_A_STAIRCASE) || outline.table.is_readings() {
            return Ok(None);
        }
        let allowances = bands::rounding_allowances(outline);
        let is_coarse = allowances[self.first..=self.last].iter().any(|&own| own > outline.aim);
        if terms <= points && !is_coarse {
            return Ok(None);
        }
        let lenient = is_coarse.then(|| bands::of(outline, &allowances));
        if let Some(law) = lenient.as_ref().map(|bands| self.law(kernel, bands)).transpose()?.flatten() {
            return Ok(Some(vec![law]));
        }
        if !is_long {
            return Ok(None);
        }
        let strict = bands::of(outline, &[]);
        if let Some(lenient) = &lenient
            && let Some(segment) = self.past_the_rounding(kernel, [&strict, lenient], terms, nearly_as_many)?
        {
            return Ok(Some(vec![segment]));
        }
        if terms <= points {
            return Ok(None);
        }
        match (self.at_most(kernel, &strict, points)?, lenient) {
            (None, Some(lenient)) => self.at_most(kernel, &lenient, points),
            (found, _) => Ok(found),
        }
    }

    /// One segment or two, of at most so many terms, that keep within the aim of the bands.
    pub fn at_most(&self, kernel: &mut Kernel, bands: &[Allowed], terms: usize) -> Result<Option<Vec<Segment>>, Error> {
        if terms < TERMS_OF_A_LAW {
            return Ok(None);
        }

        match self.held(kernel, self.first..=self.last, bands, terms - 1..=terms - 1)? {
            Some(segment) => Ok(Some(vec![segment])),
            None => self.with_a_knee(kernel, bands, terms),
        }
    }

    /// The least-squares fit to some of the points that keeps within the aim of the bands, of the lowest of these degrees.
    fn held(
        &self,
        kernel: &mut Kernel,
        points: RangeInclusive<usize>,
        bands: &[Allowed],
        degrees: RangeInclusive<usize>,
    ) -> Result<Option<Segment>, Error> {
        let (outline, (first, last)) = (self.outline, points.into_inner());
        let (lowest, highest) = ((*degrees.start()).min(MAX_DEGREE), (*degrees.end()).min(MAX_DEGREE));
        let is_inside = |band: &&Allowed| outline.x[first] < band.opening && band.opening < outline.x[last];
        let limits: Vec<Allowed> =
            bands.iter().filter(is_inside).map(|band| band.widened(SHARE_OF_THE_AIM * outline.aim)).collect();
        let stretch = Stretch::new(outline, first, last, highest)?;
        let (bows, corridor) = (Bows::of(kernel, &stretch), stretch.corridor(limits));
        // What the highest degree cannot do, no lower one can.
        let Some(longest) = stretch.within(&bows, highest, &corridor).filter(|_| lowest <= highest) else {
            return Ok(None);
        };
        Ok((lowest..highest).find_map(|degree| stretch.within(&bows, degree, &corridor)).or(Some(longest)))
    }

    /// A fit of well under a term for each point, in place of one of `terms` that follows the rounding of its table.
    ///
    /// The allowance for rounding is used if the tolerance needs `nearly_as_many` terms, or twice as many as it does.
    fn past_the_rounding(
        &self,
        kernel: &mut Kernel,
        [strict, lenient]: [&[Allowed]; 2],
        terms: usize,
        nearly_as_many: usize,
    ) -> Result<Option<Segment>, Error> {
        let (whole, top_degree) = (self.first..=self.last, nearly_as_many - 2);
        let degrees = 1..=top_degree.min(terms - FEWEST_SAVED_BY_ROUNDING - 1);
        let by_rounding = self.held(kernel, whole.clone(), lenient, degrees)?;
        let saves_little = by_rounding.is_some_and(|segment| 2 * (segment.polynomial.degree() + 1) > nearly_as_many);
        let is_needless = saves_little && self.held(kernel, whole, strict, top_degree..=top_degree)?.is_some();
        Ok(by_rounding.filter(|_| !is_needless))
    }

    /// The law that a table follows to its last digit. It meets both ends if it can, and else the open one if it can.
    fn law(&self, kernel: &mut Kernel, bands: &[Allowed]) -> Result<Option<Segment>, Error> {
        let (outline, y) = (self.outline, &self.outline.y);
        let Some(bent) = self.held(kernel, self.first..=self.last, bands, 1..=TOP_DEGREE_OF_A_PINNED_LAW)? else {
            return Ok(None);
        };
        let joins_no_plateau = y[..self.first].iter().chain(&y[self.last + 1..]).all(|&value| value == 0.0);
        if bent.polynomial.degree() == 1 || !joins_no_plateau {
            return Ok(Some(bent).filter(|bent| bent.polynomial.degree() == 1));
        }
        let range = (outline.x[self.first], outline.x[self.last]);
        let inside: Vec<&Allowed> = bands.iter().filter(|band| (range.0..=range.1).contains(&band.opening)).collect();
        let open_end = if y[self.first] > y[self.last] { self.first } else { self.last };
        let laws = || LAWS.into_iter().filter(|law| outline.allows(law.0));
        let through_kvs =
            |(kind, _)| law_through((outline.x[open_end], y[open_end]), kind, range, &inside, outline.aim);
        let free = |(kind, link): (ModelKind, Link)| {
            let bands: Vec<Band> = inside.iter().copied().map(Allowed::band).collect();
            let (law, _) =
                Minimax::new(range, &bands).ok()?.rising(false).best(Family::new(link), TERMS_OF_A_LAW, outline.aim)?;
            Some(Segment { kind, ends: (law.value(range.0), law.value(range.1)), polynomial: *law.polynomial() })
        };
        Ok(laws().find_map(through_kvs).or_else(|| laws().find_map(free)))
    }

    /// Two segments of so many terms in all. The side of fewer points takes what it needs, and the other the rest.
    fn with_a_knee(&self, kernel: &mut Kernel, bands: &[Allowed], terms: usize) -> Result<Option<Vec<Segment>>, Error> {
        /// The first value and the knee's opening.
        const TERMS_BESIDE_THE_DEGREES: usize = 2;
        let degrees = terms - TERMS_BESIDE_THE_DEGREES;
        for knee in self.outline.corners(self.first, self.last).into_iter().filter(|_| self.may_cut && degrees >= 2) {
            let is_left_shorter = knee - self.first <= self.last - knee;
            let (left, right) = (self.first..=knee, knee..=self.last);
            let (short, long) = if is_left_shorter { (left, right) } else { (right, left) };
            let Some(short) = self.held(kernel, short, bands, 1..=degrees - 1)? else { continue };
            let rest = degrees - short.polynomial.degree();
            if let Some(long) = self.held(kernel, long, bands, rest..=rest)? {
                return Ok(Some(if is_left_shorter { vec![short, long] } else { vec![long, short] }));
            }
        }
        Ok(None)
    }
}

/// The line or exponential through one end that keeps within `aim` of the bands, with the middle one of the slopes that do.
fn law_through(end: (f64, f64), kind: ModelKind, range: (f64, f64), bands: &[&Allowed], aim: f64) -> Option<Segment> {
    let is_exponential = kind == ModelKind::LogPolynomial;
    let posed = |value: f64| if is_exponential { value.ln() } else { value };
    let (mut least, mut greatest) = (f64::NEG_INFINITY, f64::INFINITY);
    for band in bands.iter().filter(|band| band.opening != end.0).map(|band| band.widened(SHARE_OF_THE_AIM * aim)) {
        let [one, other] = [band.low, band.high].map(|edge| (posed(edge) - posed(end.1)) / (band.opening - end.0));
        (least, greatest) = (least.max(one.min(other)), greatest.min(one.max(other)));
    }
    let slope = Some(0.5 * (least + greatest)).filter(|_| least <= greatest)?;
    let [low, high] = [range.0, range.1].map(|opening| posed(end.1) + slope * (opening - end.0));
    let value = |opening: f64, posed: f64| match () {
        _ if opening == end.0 => end.1,
        _ if is_exponential => posed.exp(),
        _ => posed,
    };
    let polynomial = Polynomial::from_chebyshev(range, &[0.5 * (high + low), 0.5 * (high - low)]).ok()?;
    Some(Segment { kind, ends: (value(range.0, low), value(range.1, high)), polynomial })
}
