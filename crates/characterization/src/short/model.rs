//! A short formula as a function of the opening.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use valvefit_fitting::{Direction, Link, Linked, Polynomial, Rounded};

use crate::guided::Outline;
use crate::stand_in::stand_in;
use crate::{Form, ModelKind};

/// Where a formula starts infinitely steeply, its slope is taken this share of its range further on.
const JUST_OPEN: f64 = 1e-12;

/// The distance of an opening from the valve's closed end.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Variable {
    range: (f64, f64),
    /// The opening at which the distance is zero. It is zero on the closed side of that too.
    origin: f64,
    falling: bool,
}

impl Variable {
    /// The variable of a table, and whether the valve is shut at its origin. That is the last shut point if there is one.
    pub(super) fn of(outline: &Outline) -> (Self, bool) {
        let (x, falling) = (&outline.x, outline.table.direction() == Direction::Falling);
        let range = (x[0], x[x.len() - 1]);
        let points = x.iter().zip(&outline.y);
        let is_shut = |point: &(&f64, &f64)| *point.1 == 0.0;
        let shut = if falling { points.rev().take_while(is_shut).last() } else { points.take_while(is_shut).last() };
        let closed_end = if falling { outline.table.curve.full_travel().max(range.1) } else { range.0.min(0.0) };
        (Self { range, origin: shut.map_or(closed_end, |point| *point.0), falling }, shut.is_some())
    }

    pub(super) fn distance(&self, opening: f64) -> f64 {
        if self.falling { self.origin - opening } else { opening - self.origin }.max(0.0)
    }

    /// The least and the greatest distance.
    pub(super) fn interval(&self) -> (f64, f64) {
        let (first, last) = (self.distance(self.range.0), self.distance(self.range.1));
        (first.min(last), first.max(last))
    }

    /// The end of a dead band.
    pub fn knee(&self) -> Option<f64> {
        (self.range.0 < self.origin && self.origin < self.range.1).then_some(self.origin)
    }

    pub(super) fn is_the_opening(&self) -> bool {
        self.origin == 0.0 && !self.falling && self.knee().is_none()
    }
}

/// It is saved as it is, so a field never changes its name or meaning.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct ShortModel {
    #[serde(flatten)]
    pub variable: Variable,
    /// Whether the formula is in the square root of the distance.
    root: bool,
    #[serde(flatten)]
    formula: Linked,
    /// Whether it meets the tolerance only by the rounding of its table.
    #[serde(default)]
    pub by_rounding: bool,
    #[serde(skip)]
    form: OnceLock<Box<Form>>,
}

impl PartialEq for ShortModel {
    fn eq(&self, other: &Self) -> bool {
        let fields = |own: &Self| (own.variable, own.root, own.formula, own.by_rounding);
        fields(self) == fields(other)
    }
}

impl ShortModel {
    pub(super) fn new(variable: Variable, root: bool, formula: Linked) -> Self {
        Self { variable, root, formula, by_rounding: false, form: OnceLock::new() }
    }

    pub(super) fn within_rounding(self) -> Self {
        Self { by_rounding: true, ..self }
    }

    /// Whether a saved one covers its range, and is shut where it says.
    pub fn is_whole(&self) -> bool {
        let (near, far) = self.variable.interval();
        let is_shut = self.variable.knee().is_none_or(|knee| self.value(knee) == 0.0);
        let is_finite = near > 0.0 || self.formula.exponent().is_none_or(|exponent| exponent > 0.0);
        near < far
            && self.formula.polynomial().interval() == (self.argument(near), self.argument(far))
            && is_shut
            && is_finite
    }

    pub fn kind(&self) -> ModelKind {
        match self.formula.link() {
            _ if self.root => ModelKind::RootPolynomial,
            Link::Square => ModelKind::SquaredPolynomial,
            Link::Exponential if self.formula.exponent().is_some() => ModelKind::PowerExponential,
            Link::Exponential => ModelKind::LogPolynomial,
            _ => ModelKind::Polynomial,
        }
    }

    pub fn range(&self) -> (f64, f64) {
        self.variable.range
    }

    pub fn degree(&self) -> usize {
        self.formula.polynomial().degree()
    }

    pub fn terms(&self) -> usize {
        self.formula.terms() + usize::from(self.variable.knee().is_some())
    }

    /// The polynomial, if the formula is one in the opening itself, or the exponential of one.
    pub fn polynomial(&self) -> Option<&Polynomial> {
        let is_plain = matches!(self.kind(), ModelKind::Polynomial | ModelKind::LogPolynomial);
        (is_plain && self.variable.is_the_opening()).then(|| self.formula.polynomial())
    }

    fn argument(&self, distance: f64) -> f64 {
        if self.root { distance.sqrt() } else { distance }
    }

    pub fn value(&self, opening: f64) -> f64 {
        self.formula.value(self.argument(self.variable.distance(opening)))
    }

    pub fn slope(&self, opening: f64) -> f64 {
        let Variable { falling, .. } = self.variable;
        if self.variable.knee().is_some_and(|knee| (opening >= knee) == falling) {
            return 0.0;
        }
        let at = self.argument(self.variable.distance(opening).max(JUST_OPEN * self.variable.interval().1));
        let by_distance = self.formula.derivative(at) * if self.root { 0.5 / at } else { 1.0 };
        if falling { -by_distance } else { by_distance }
    }

    /// The ends and the knee, and with `turns` every peak and trough too.
    pub fn breaks(&self, turns: bool) -> Vec<f64> {
        let Variable { range: (low, high), origin, falling } = self.variable;
        let mut breaks: Vec<f64> = [low, high].into_iter().chain(self.variable.knee()).collect();
        if turns {
            let all = self.formula.breaks();
            let distances = all[1..all.len() - 1].iter().map(|&at| if self.root { at * at } else { at });
            breaks.extend(distances.map(|far| if falling { origin - far } else { origin + far }.clamp(low, high)));
        }
        breaks.sort_by(f64::total_cmp);
        breaks
    }

    pub fn form(&self) -> &Form {
        self.form.get_or_init(|| {
            let cubic = || stand_in(&self.breaks(false), |opening| self.value(opening)).map(Form::Piecewise);
            Box::new(match self.polynomial() {
                Some(&polynomial) if self.formula.link() == Link::Exponential => Form::Exponential(polynomial),
                Some(&polynomial) => Form::Polynomial(polynomial),
                None => cubic().unwrap_or(Form::Polynomial(*self.formula.polynomial())),
            })
        })
    }

    pub fn rounded(&self, share: f64, is_sound: bool) -> RoundedShort {
        self.with_polynomial(self.formula.rounded(share, is_sound))
    }

    pub fn rounded_in_powers(&self, share: f64, is_sound: bool) -> Option<RoundedShort> {
        self.formula.rounded_in_powers(share, is_sound).map(|polynomial| self.with_polynomial(polynomial))
    }

    fn with_polynomial(&self, polynomial: Rounded) -> RoundedShort {
        RoundedShort {
            variable: self.variable,
            root: self.root,
            link: self.formula.link(),
            exponent: self.formula.exponent(),
            polynomial,
        }
    }
}

/// A short formula whose numbers are short decimals.
///
/// With d the distance from [`origin`](Self::origin), and v either d or √d, it is P(v), P(v)², exp P(v) or vᵖ·exp P(v).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RoundedShort {
    variable: Variable,
    root: bool,
    link: Link,
    exponent: Option<f64>,
    polynomial: Rounded,
}

impl RoundedShort {
    /// The opening at which d is zero.
    pub fn origin(&self) -> f64 {
        self.variable.origin
    }

    /// Whether d is the origin less x, as it is for a table that falls.
    pub fn runs_backwards(&self) -> bool {
        self.variable.falling
    }

    /// Whether the range goes on beyond the origin, where the value is zero.
    pub fn has_dead_band(&self) -> bool {
        self.variable.knee().is_some()
    }

    /// Whether v is √d.
    pub fn is_in_root(&self) -> bool {
        self.root
    }

    /// How the value follows from P.
    pub fn link(&self) -> Link {
        self.link
    }

    /// p, if the formula has the factor vᵖ.
    pub fn exponent(&self) -> Option<f64> {
        self.exponent
    }

    /// P, in v.
    pub fn polynomial(&self) -> &Rounded {
        &self.polynomial
    }
}
