//! Least-squares fits of the ideal laws.
//!
//! Each law is Kvs·φ(h) with one shape parameter. For a given shape the best Kvs has a closed
//! form, which leaves a bounded search in one variable for Brent's method.

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::brent::BrentOpt;
use valvefit_fitting::Polynomial;

use crate::model::Body;
use crate::table::Table;
use crate::{Error, Form, Model, ModelKind, Trend};

const GREATEST_RANGEABILITY: f64 = 1e6;

#[derive(Clone, Copy)]
struct Law<'a> {
    kind: ModelKind,
    table: &'a Table<'a>,
    closed: f64,
    open: f64,
}

impl Law<'_> {
    /// The shape is φ₀, ln R or p.
    fn bounds(&self) -> (f64, f64) {
        match self.kind {
            ModelKind::Linear => (0.0, 1.0),
            ModelKind::EqualPercentage => (0.0, GREATEST_RANGEABILITY.ln()),
            _ => (0.05, 1.0),
        }
    }

    fn relative(&self, shape: f64, x: f64) -> f64 {
        let h = (x - self.closed) / (self.open - self.closed);
        match self.kind {
            ModelKind::Linear => shape + (1.0 - shape) * h,
            ModelKind::EqualPercentage => (shape * (h - 1.0)).exp(),
            _ => h.max(0.0).powf(shape),
        }
    }

    /// The best Kvs for this shape, and the sum of squares that it leaves.
    fn project(&self, shape: f64) -> (f64, f64) {
        let terms: Vec<_> = self.table.points().map(|(x, y, weight)| (self.relative(shape, x), y, weight)).collect();
        let overlap: f64 = terms.iter().map(|(phi, y, weight)| weight * phi * y).sum();
        let kvs = overlap / terms.iter().map(|(phi, _, weight)| weight * phi * phi).sum::<f64>();
        (kvs, terms.iter().map(|(phi, y, weight)| weight * (kvs * phi - y).powi(2)).sum())
    }
}

impl CostFunction for Law<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, shape: &f64) -> Result<f64, argmin::core::Error> {
        Ok(self.project(*shape).1)
    }
}

pub(crate) fn fit_law(kind: ModelKind, table: &Table) -> Result<Model, Error> {
    const SCAN: usize = 16;
    let (start, end) = table.curve.travel();
    let (closed, open) = if table.trend == Trend::Falling { (end, start) } else { (start, end) };
    let law = Law { kind, table, closed, open };
    let (least, greatest) = law.bounds();
    let at = |step: usize| least + (greatest - least) * step.min(SCAN) as f64 / SCAN as f64;
    let cost = |shape: f64| law.project(shape).1;
    // The scan finds the deepest valley, and holds the answer if that is on a bound.
    let nearest =
        (0..=SCAN).map(|step| (step, cost(at(step)))).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0);
    let solver = BrentOpt::new(at(nearest.saturating_sub(1)), at(nearest + 1)).set_tolerance(1e-10, 1e-12);
    let outcome = Executor::new(law, solver).configure(|state| state.max_iters(100)).run();
    let refined = outcome.ok().and_then(|outcome| outcome.state().get_best_param().copied());
    let shape = refined.filter(|&shape| cost(shape) < cost(at(nearest))).unwrap_or(at(nearest));
    let kvs = law.project(shape).0;
    if !(kvs.is_finite() && kvs > 0.0) {
        return Err(valvefit_fitting::Error::OutOfScale.into());
    }

    let range = table.range();
    let line = |transform: fn(f64) -> f64| {
        let [low, high] = [range.0, range.1].map(|x| transform(kvs * law.relative(shape, x)));
        Polynomial::from_chebyshev(range, &[0.5 * (high + low), 0.5 * (high - low)])
    };
    let (form, parameter) = match kind {
        ModelKind::Linear => (Form::Polynomial(line(|value| value)?), shape),
        ModelKind::EqualPercentage => (Form::Exponential(line(f64::ln)?), shape.exp()),
        _ => (Form::Power { scale: kvs, closed, open, exponent: shape }, shape),
    };
    Ok(Model { kind, body: Body::Plain(form), range, sound: true, law: Some((kvs, parameter)) })
}
