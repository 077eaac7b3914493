//! The formula of a series, with names in place of numbers.

use valvefit_fitting::Link;

use crate::formula::ramp;
use crate::short::RoundedShort;

/// With d the distance of x from the closed end, and v either d or √d: P(v), P(v)², exp P(v) or vᵖ·exp P(v).
///
/// P is the sum of `a0`, `a1`·v, `a2`·v², … over its [`powers`](Self::powers).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SeriesForm {
    /// How the value follows from P.
    pub link: Link,
    /// The powers of v in P.
    pub powers: std::ops::Range<usize>,
    /// Whether v is √d.
    pub is_in_root: bool,
    /// Whether there is the factor vᵖ, whose exponent is named `p`.
    pub has_exponent: bool,
    /// Whether d is counted from a coefficient `x0`, and not from zero.
    pub has_origin: bool,
    /// Whether d is `x0` less x.
    pub runs_backwards: bool,
    /// Whether some size's range goes on beyond `x0`, where d is taken as zero.
    pub has_dead_band: bool,
}

impl SeriesForm {
    /// The form that these formulas share with the `first` of them.
    pub(super) fn of(first: &RoundedShort, all: &[RoundedShort]) -> Self {
        let lowest = usize::from(first.polynomial().times_x());
        Self {
            link: first.link(),
            powers: lowest..lowest + first.polynomial().coefficients().len(),
            is_in_root: first.is_in_root(),
            has_exponent: first.exponent().is_some(),
            has_origin: all.iter().any(|own| own.origin() != 0.0 || own.runs_backwards() || own.has_dead_band()),
            runs_backwards: first.runs_backwards(),
            has_dead_band: all.iter().any(RoundedShort::has_dead_band),
        }
    }

    /// The names of the coefficients: those of P, then `p`, then `x0`.
    pub fn names(&self) -> Vec<String> {
        let others = [self.has_exponent.then_some("p"), self.has_origin.then_some("x0")];
        self.powers
            .clone()
            .map(|power| format!("a{power}"))
            .chain(others.into_iter().flatten().map(str::to_owned))
            .collect()
    }

    pub(super) fn coefficients(&self, size: &RoundedShort) -> Vec<(String, f64)> {
        let others = size.exponent().into_iter().chain(self.has_origin.then(|| size.origin()));
        self.names().into_iter().zip(size.polynomial().coefficients().iter().copied().chain(others)).collect()
    }

    pub(super) fn formula(&self) -> String {
        let past = if self.runs_backwards { "x0 - x" } else { "x - x0" };
        let d = match () {
            _ if self.has_dead_band => format!("({})", ramp(past)),
            _ if self.has_origin => format!("({past})"),
            _ => "x".to_owned(),
        };
        let term = |power: usize| match power as f64 / if self.is_in_root { 2.0 } else { 1.0 } {
            0.0 => "a0".to_owned(),
            1.0 => format!("a{power}*{d}"),
            exponent => format!("a{power}*{d}^{exponent}"),
        };
        let sum = self.powers.clone().map(term).collect::<Vec<_>>().join(" + ");
        match self.link {
            Link::Exponential if self.has_exponent => format!("{d}^p*exp({sum})"),
            Link::Exponential => format!("exp({sum})"),
            Link::Square => format!("({sum})^2"),
            _ => sum,
        }
    }
}
