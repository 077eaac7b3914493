//! A model that meets its table exactly at both ends, and at each knee if it has any.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use valvefit_fitting::Polynomial;

use crate::envelope::Evaluate;
use crate::number::extremes;
use crate::stand_in::stand_in;
use crate::{Form, ModelKind};

/// One smooth stretch of a model.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Segment {
    /// Polynomial or log-polynomial.
    pub kind: ModelKind,
    /// The values at the two ends of the polynomial's interval, free of its rounding.
    pub ends: (f64, f64),
    pub polynomial: Polynomial,
}

impl Segment {
    pub fn range(&self) -> (f64, f64) {
        self.polynomial.interval()
    }

    pub fn is_exponential(&self) -> bool {
        self.kind == ModelKind::LogPolynomial
    }

    /// The value, without regard to the ends.
    pub fn inner(&self, x: f64) -> f64 {
        self.at_each([x])[0]
    }

    pub fn value(&self, x: f64) -> f64 {
        match self.range() {
            (low, _) if x == low => self.ends.0,
            (_, high) if x == high => self.ends.1,
            _ => self.inner(x),
        }
    }

    /// The smallest and largest value.
    pub fn extremes(&self) -> (f64, f64) {
        extremes(self.polynomial.breaks().into_iter().map(|x| self.value(x)))
    }

    /// Whether the polynomial has the stated values at its ends, to within rounding.
    pub fn meets_its_ends(&self) -> bool {
        let ((low, high), (first, last)) = (self.range(), self.ends);
        let [at_low, halfway, at_high] = self.at_each([low, 0.5 * (low + high), high]);
        let rounding = 1e-6 * first.max(last).max(halfway.abs());
        let meets = |found: f64, value: f64| value >= 0.0 && (found - value).abs() <= rounding;
        low < high && meets(at_low, first) && meets(at_high, last)
    }
}

/// Without regard to the ends.
impl Evaluate for Segment {
    #[inline]
    fn at_each<const N: usize>(&self, openings: [f64; N]) -> [f64; N] {
        let values = self.polynomial.values(openings);
        if self.is_exponential() { values.map(|value| value.exp().min(f64::MAX)) } else { values }
    }
}

/// How many numbers were fitted. With knees they are those of the formula: its lowest value unless that is zero, each
/// knee's opening, and what each segment that is not level adds.
pub(crate) fn terms(segments: &[Segment]) -> usize {
    if let [only] = segments {
        return only.polynomial.degree() + 1;
    }
    let is_level = |segment: &&Segment| segment.ends.0 == segment.ends.1 && segment.polynomial.degree() <= 1;
    let is_shut = segments.iter().any(|segment| segment.ends.0 == 0.0 || segment.ends.1 == 0.0);
    let rises: usize = segments.iter().filter(|own| !is_level(own)).map(|own| own.polynomial.degree()).sum();
    usize::from(!is_shut) + segments.len() - 1 + rises
}

/// One or more segments, each starting where the one before ends.
#[derive(Debug, Clone)]
pub(crate) struct Segments {
    list: Vec<Segment>,
    form: OnceLock<Box<Form>>,
}

impl PartialEq for Segments {
    fn eq(&self, other: &Self) -> bool {
        self.list == other.list
    }
}

impl Segments {
    /// `list` is not empty.
    pub fn new(list: Vec<Segment>) -> Self {
        Self { list, form: OnceLock::new() }
    }

    /// The same for a list that was saved; `None` if it does not make one continuous curve.
    pub fn checked(list: Vec<Segment>) -> Option<Self> {
        let is_whole = |own: &Segment| {
            matches!(own.kind, ModelKind::Polynomial | ModelKind::LogPolynomial) && own.meets_its_ends()
        };
        let join = |pair: &[Segment]| pair[0].range().1 == pair[1].range().0 && pair[0].ends.1 == pair[1].ends.0;
        (!list.is_empty() && list.iter().all(is_whole) && list.windows(2).all(join)).then(|| Self::new(list))
    }

    pub fn list(&self) -> &[Segment] {
        &self.list
    }

    /// The segment, if there is no knee.
    pub fn only(&self) -> Option<&Segment> {
        self.list.first().filter(|_| self.list.len() == 1)
    }

    pub fn range(&self) -> (f64, f64) {
        (self.list[0].range().0, self.list[self.list.len() - 1].range().1)
    }

    /// A knee belongs to the segment that starts there.
    fn at(&self, x: f64) -> &Segment {
        &self.list[self.list[1..].partition_point(|segment| segment.range().0 <= x)]
    }

    pub fn value(&self, x: f64) -> f64 {
        self.at(x).value(x)
    }

    /// The segment that has both openings strictly inside it, if there is one.
    pub fn around(&self, low: f64, high: f64) -> Option<&Segment> {
        Some(self.at(low)).filter(|segment| segment.range().0 < low && high < segment.range().1)
    }

    pub fn slope(&self, x: f64) -> f64 {
        let segment = self.at(x);
        segment.polynomial.derivative(x) * if segment.is_exponential() { segment.inner(x) } else { 1.0 }
    }

    /// The ends and the knees, and with `turns` every peak and trough too.
    pub fn breaks(&self, turns: bool) -> Vec<f64> {
        let mut breaks = vec![self.range().0];
        for segment in &self.list {
            if turns {
                breaks.extend(&segment.polynomial.breaks()[1..]);
            } else {
                breaks.push(segment.range().1);
            }
        }
        breaks
    }

    pub fn form(&self) -> &Form {
        self.form.get_or_init(|| {
            let plain = |own: &Segment| {
                if own.is_exponential() { Form::Exponential(own.polynomial) } else { Form::Polynomial(own.polynomial) }
            };
            let kneed = || {
                stand_in(&self.breaks(false), |x| self.value(x)).map_or_else(|| plain(&self.list[0]), Form::Piecewise)
            };
            Box::new(self.only().map_or_else(kneed, plain))
        })
    }
}
