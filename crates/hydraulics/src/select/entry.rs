//! One valve at one duty.

use valvefit_characterization::{Factor, Valve};
use valvefit_fitting::crossings;

use crate::opening::at_percent;
use crate::sizing::{Problem, Trim};

pub(super) const FACTORS: [Factor; 3] = [Factor::Fl, Factor::Xt, Factor::Fd];

/// The share of full flow, q = 1/√(1 − a + a/φ²), through a valve of authority a at the share φ of its Kvs.
pub fn installed_flow(authority: f64, phi: f64) -> f64 {
    phi / ((1.0 - authority) * phi * phi + authority).sqrt()
}

#[derive(Debug)]
pub(super) struct Entry<'a> {
    pub valve: &'a Valve,
    pub scale: f64,
    size: Option<f64>,
    /// Opening and Kv at the two edges of the window, as far as the table reaches.
    edges: [(f64, f64); 2],
}

impl<'a> Entry<'a> {
    pub fn new(valve: &'a Valve, scale: f64, window: (f64, f64)) -> Self {
        let entry = Self { valve, scale, size: valve.curve().nominal_size(), edges: [(0.0, 0.0); 2] };
        let (low, high) = valve.model().range();
        let edges =
            [window.0 - 1e-6, window.1 + 1e-6].map(|percent| at_percent(valve.curve(), percent).max(low).min(high));
        Self { edges: edges.map(|x| (x, entry.kv(x))), ..entry }
    }

    pub fn kv(&self, opening: f64) -> f64 {
        self.scale * self.valve.model().value(opening).unwrap_or(0.0).max(0.0)
    }

    pub fn size(&self, problem: &Problem) -> Option<f64> {
        self.size.or(problem.trim().size)
    }

    /// The table's factors at this opening take precedence over the duty's.
    pub fn trim(&self, problem: &Problem, opening: f64) -> Trim {
        let given = problem.trim();
        let [fl, xt, fd] = FACTORS.map(|factor| self.valve.curve().factor(factor, opening));
        Trim {
            fl: fl.unwrap_or(given.fl),
            xt: xt.unwrap_or(given.xt),
            fd: fd.unwrap_or(given.fd),
            size: self.size(problem),
        }
    }

    pub fn needed(&self, problem: &Problem, opening: f64) -> f64 {
        problem.need(self.kv(opening), &self.trim(problem, opening)).kv
    }

    /// What the valve has over what the duty needs of it.
    fn surplus(&self, problem: &Problem, (opening, kv): (f64, f64)) -> f64 {
        kv / problem.need(kv, &self.trim(problem, opening)).kv
    }

    /// Whether the surplus can only rise or only fall with the opening.
    fn is_simple(&self, problem: &Problem) -> bool {
        self.valve.model().is_sound()
            && (problem.duty.pressures.inlet.is_none() || self.valve.curve().factors().next().is_none())
    }

    pub fn openings(&self, problem: &Problem) -> Vec<f64> {
        let (low, high) = self.valve.model().range();
        let surplus = |x| self.surplus(problem, (x, self.kv(x)));
        if self.is_simple(problem) {
            let breaks: Vec<f64> = [low].into_iter().chain(self.valve.model().knees()).chain([high]).collect();
            return crossings(surplus, &breaks, 1.0);
        }
        let breaks: Vec<f64> = self.valve.model().sample_with_knees(37).into_iter().map(|point| point.0).collect();
        crossings(surplus, &breaks, 1.0)
    }

    pub fn may_be_in_window(&self, problem: &Problem) -> bool {
        let [low, high] = self.edges.map(|edge| self.surplus(problem, edge));
        let room = if self.is_simple(problem) { 1.0 + 1e-9 } else { 2.0 };
        !self.valve.model().is_sound() || (low.min(high) <= room && low.max(high) * room >= 1.0)
    }

    /// The end of the table that comes nearest to a duty, and the surplus there.
    pub fn nearest_end(&self, problem: &Problem) -> (f64, f64) {
        let [low, high] =
            <[f64; 2]>::from(self.valve.model().range()).map(|x| (x, self.surplus(problem, (x, self.kv(x)))));
        if low.1.ln().abs() < high.1.ln().abs() { low } else { high }
    }

    /// dq/dh = a·(q/φ)³·dφ/dh
    pub fn gain(&self, opening: f64, kvs: f64, authority: f64) -> Option<f64> {
        let (start, end) = self.valve.curve().travel();
        let (phi, slope) =
            (self.kv(opening) / kvs, self.scale * self.valve.model().slope(opening).ok()? * (end - start) / kvs);
        Some(authority * (installed_flow(authority, phi) / phi).powi(3) * slope.abs())
    }
}
