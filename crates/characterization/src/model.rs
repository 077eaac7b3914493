use valvefit_fitting::{Direction, Monotone, Pchip, Polynomial, crossings};

use crate::envelope::Evaluate;
use crate::number::extremes;
use crate::segments::{Segment, Segments, terms};
use crate::short::ShortModel;
use crate::{Error, ModelKind};

/// The mathematical form of a model, for code that prints or exports it.
///
/// A new form would need a new case in every such place, so this enum is exhaustive on purpose.
#[derive(Debug, Clone, PartialEq)]
pub enum Form {
    /// The polynomial itself.
    Polynomial(Polynomial),
    /// Its exponential.
    Exponential(Polynomial),
    /// scale·((x − closed)/(open − closed))^exponent
    Power {
        /// The value when fully open.
        scale: f64,
        /// The opening at which the valve is closed.
        closed: f64,
        /// The opening at which it is fully open.
        open: f64,
        /// Above 0 and at most 1.
        exponent: f64,
    },
    /// A piecewise cubic.
    Piecewise(Pchip),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Body {
    Plain(Form),
    /// It meets its table exactly at the ends of each segment.
    Pinned(Segments),
    Short(Box<ShortModel>),
}

/// A flow coefficient as a function of opening, both in the table's own units.
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    pub(crate) kind: ModelKind,
    pub(crate) body: Body,
    pub(crate) range: (f64, f64),
    /// Whether it is known to be monotone and non-negative over its range.
    pub(crate) sound: bool,
    /// Kvs and the shape parameter of an ideal law.
    pub(crate) law: Option<(f64, f64)>,
}

/// Each is by more than rounding.
#[derive(Default, PartialEq)]
pub(crate) struct Flaws {
    /// The first stretch of openings over which a model moves against its table.
    pub reversal: Option<(f64, f64)>,
    /// Its least value, if that is below zero.
    pub negative: Option<f64>,
}

/// The openings ascend.
impl Evaluate for Model {
    fn at_each<const N: usize>(&self, openings: [f64; N]) -> [f64; N] {
        let together = match &self.body {
            Body::Plain(Form::Polynomial(p)) => Some(p.values(openings)),
            Body::Plain(_) | Body::Short(_) => None,
            Body::Pinned(segments) => segments.around(openings[0], openings[N - 1]).map(|own| own.at_each(openings)),
        };
        together.map_or_else(|| openings.map(|x| self.at(x)), |values| values.map(|value| self.floored(value)))
    }
}

impl Model {
    pub(crate) fn fitted(kind: ModelKind, polynomial: Polynomial, sound: bool) -> Self {
        let form = match kind {
            ModelKind::LogPolynomial | ModelKind::EqualPercentage => Form::Exponential(polynomial),
            _ => Form::Polynomial(polynomial),
        };
        Self { kind, body: Body::Plain(form), range: polynomial.interval(), sound, law: None }
    }

    pub(crate) fn pinned(segments: Segments, sound: bool) -> Self {
        let kind = segments.only().map_or(ModelKind::Kneed, |only| only.kind);
        Self { kind, range: segments.range(), body: Body::Pinned(segments), sound, law: None }
    }

    pub(crate) fn short(short: ShortModel, sound: bool) -> Self {
        Self { kind: short.kind(), range: short.range(), body: Body::Short(Box::new(short)), sound, law: None }
    }

    pub(crate) fn as_short(&self) -> Option<&ShortModel> {
        if let Body::Short(short) = &self.body { Some(short) } else { None }
    }

    /// Whether it is a short formula, as [`Terms`](crate::Terms) asks for.
    pub fn is_short(&self) -> bool {
        self.as_short().is_some()
    }

    pub(crate) fn interpolating(pchip: Pchip) -> Self {
        let range = (pchip.knots()[0], pchip.knots()[pchip.knots().len() - 1]);
        Self { kind: ModelKind::Pchip, body: Body::Plain(Form::Piecewise(pchip)), range, sound: false, law: None }
    }

    /// The family.
    pub fn kind(&self) -> ModelKind {
        self.kind
    }

    /// The mathematical form. A model with knees is given here as a fine piecewise cubic, within
    /// 0.001 % of it or 10⁻⁷ of its largest value; [`Model::rounded_segments`] has its own short form.
    /// So is a short formula that has no case here, for which there is [`Model::rounded_short`].
    pub fn form(&self) -> &Form {
        match &self.body {
            Body::Plain(form) => form,
            Body::Pinned(segments) => segments.form(),
            Body::Short(short) => short.form(),
        }
    }

    /// The degree of the polynomial in the model, if it has one. With knees, the highest of its segments.
    pub fn degree(&self) -> Option<usize> {
        match &self.body {
            Body::Plain(_) => self.polynomial().map(Polynomial::degree),
            Body::Pinned(segments) => segments.list().iter().map(|segment| segment.polynomial.degree()).max(),
            Body::Short(short) => Some(short.degree()),
        }
    }

    /// The openings at which the slope may jump, in ascending order.
    pub fn knees(&self) -> Vec<f64> {
        let of_short = self.as_short().and_then(|short| short.variable.knee());
        self.segments().iter().skip(1).map(|segment| segment.range().0).chain(of_short).collect()
    }

    /// How many numbers were fitted. A knee's opening counts as one.
    pub fn coefficient_count(&self) -> usize {
        match &self.body {
            Body::Plain(Form::Polynomial(p) | Form::Exponential(p)) => {
                p.degree() + 1 - usize::from(p.is_through_origin())
            }
            Body::Plain(Form::Power { .. }) => 2,
            Body::Plain(Form::Piecewise(pchip)) => pchip.knots().len(),
            Body::Pinned(segments) => terms(segments.list()),
            Body::Short(short) => short.terms(),
        }
    }

    /// The smallest and largest opening at which the model is valid.
    pub fn range(&self) -> (f64, f64) {
        self.range
    }

    /// Whether it is monotone and non-negative over its whole range.
    pub fn is_sound(&self) -> bool {
        self.sound
    }

    /// The value at an opening inside the range.
    pub fn value(&self, opening: f64) -> Result<f64, Error> {
        Ok(self.at(self.inside(opening)?))
    }

    /// The derivative by the opening, inside the range. At a knee it is that of the larger openings.
    pub fn slope(&self, opening: f64) -> Result<f64, Error> {
        let x = self.inside(opening)?;
        Ok(match &self.body {
            Body::Plain(Form::Polynomial(p)) => p.derivative(x),
            Body::Plain(Form::Exponential(p)) => p.derivative(x) * p.value(x).exp(),
            Body::Plain(Form::Power { scale, closed, open, exponent }) => {
                scale * exponent / (open - closed) * ((x - closed) / (open - closed)).powf(exponent - 1.0)
            }
            Body::Plain(Form::Piecewise(pchip)) => pchip.derivative(x),
            Body::Pinned(segments) => segments.slope(x),
            Body::Short(short) => short.slope(x),
        })
    }

    /// Every opening at which the model has this value, in ascending order.
    pub fn openings_for(&self, value: f64) -> Vec<f64> {
        crossings(|x| self.at(x), &self.breaks(), value)
    }

    /// The smallest and largest value over the range.
    pub fn extremes(&self) -> (f64, f64) {
        extremes(self.breaks().into_iter().map(|x| self.at(x)))
    }

    /// Opening and value at `count` evenly spaced openings, ends included.
    pub fn sample(&self, count: usize) -> Vec<(f64, f64)> {
        let (low, high) = self.range;
        let opening = |i: usize| if i + 1 == count { high } else { low + (high - low) * i as f64 / (count - 1) as f64 };
        (0..count).map(opening).map(|x| (x, self.at(x))).collect()
    }

    /// The same with the knees among them, so that straight lines between them cut no corner.
    pub fn sample_with_knees(&self, count: usize) -> Vec<(f64, f64)> {
        let (knees, rounding) = (self.knees(), 1e-6 * (self.range.1 - self.range.0));
        let mut points = self.sample(count);
        points.retain(|point| knees.iter().all(|knee| (point.0 - knee).abs() > rounding));
        points.extend(knees.into_iter().map(|x| (x, self.at(x))));
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    }

    /// Marks it as sound for a table that runs in this direction, or else gives what keeps it from being so.
    pub(crate) fn prove_sound(&mut self, direction: Direction) -> Flaws {
        // To show that it never turns takes far less than to find where it does.
        let shape = Monotone::new(direction).non_negative(!self.is_exponential());
        let is_plainly_sound = || self.plain_polynomial().is_some_and(|polynomial| shape.holds(polynomial));
        let flaws = if self.sound || is_plainly_sound() { Flaws::default() } else { self.flaws(direction.sign()) };
        self.sound = flaws == Flaws::default();
        flaws
    }

    fn plain_polynomial(&self) -> Option<&Polynomial> {
        self.polynomial().filter(|_| matches!(self.body, Body::Plain(_)))
    }

    /// What keeps it from being sound, for a table that runs in the direction of `sign`.
    pub(crate) fn flaws(&self, sign: f64) -> Flaws {
        let turns: Vec<(f64, f64)> = self.breaks().into_iter().map(|x| (x, self.at(x))).collect();
        let (least, greatest) = extremes(turns.iter().map(|turn| turn.1));
        let reversal = turns.windows(2).find(|pair| sign * (pair[1].1 - pair[0].1) < -1e-9 * greatest.abs());
        Flaws {
            reversal: reversal.map(|pair| (pair[0].0, pair[1].0)),
            negative: (least < -1e-12 * greatest.abs()).then_some(least),
        }
    }

    /// The polynomial, if the whole model is one or the exponential of one.
    pub(crate) fn polynomial(&self) -> Option<&Polynomial> {
        match &self.body {
            Body::Plain(Form::Polynomial(polynomial) | Form::Exponential(polynomial)) => Some(polynomial),
            Body::Plain(_) => None,
            Body::Pinned(segments) => segments.only().map(|only| &only.polynomial),
            Body::Short(short) => short.polynomial(),
        }
    }

    pub(crate) fn is_exponential(&self) -> bool {
        matches!(self.kind, ModelKind::LogPolynomial | ModelKind::EqualPercentage)
    }

    /// Empty unless the model is pinned to its table.
    pub(crate) fn segments(&self) -> &[Segment] {
        if let Body::Pinned(segments) = &self.body { segments.list() } else { &[] }
    }

    /// The value, without the range check.
    pub(crate) fn at(&self, x: f64) -> f64 {
        let value = match &self.body {
            Body::Plain(Form::Polynomial(p)) => p.value(x),
            Body::Plain(Form::Exponential(p)) => p.value(x).exp().min(f64::MAX),
            Body::Plain(Form::Power { scale, closed, open, exponent }) => {
                scale * ((x - closed) / (open - closed)).max(0.0).powf(*exponent)
            }
            Body::Plain(Form::Piecewise(pchip)) => pchip.value(x),
            Body::Pinned(segments) => segments.value(x),
            Body::Short(short) => short.value(x),
        };
        self.floored(value)
    }

    /// A sound model can be below zero only by rounding.
    fn floored(&self, value: f64) -> f64 {
        if self.sound { value.max(0.0) } else { value }
    }

    /// Openings between which the model is monotone.
    fn breaks(&self) -> Vec<f64> {
        match &self.body {
            Body::Plain(Form::Polynomial(p) | Form::Exponential(p)) if !self.sound => p.breaks(),
            Body::Plain(Form::Piecewise(pchip)) => pchip.knots().to_vec(),
            Body::Plain(_) => vec![self.range.0, self.range.1],
            Body::Pinned(segments) => segments.breaks(!self.sound),
            Body::Short(short) => short.breaks(!self.sound),
        }
    }

    /// Refuses an opening outside the range, forgiving the rounding of a unit conversion.
    fn inside(&self, opening: f64) -> Result<f64, Error> {
        let (low, high) = self.range;
        let rounding = 1e-12 * (high - low);
        if opening >= low - rounding && opening <= high + rounding {
            Ok(opening.max(low).min(high))
        } else {
            Err(Error::OutsideTable { asked: opening, low, high })
        }
    }
}
