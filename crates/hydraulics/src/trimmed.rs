//! A fitted valve at a duty. Selecting, solving and balancing all go through here, so they agree.

use valvefit_characterization::{Factor, Identity, Valve};
use valvefit_fitting::crossings;

use crate::opening::percent_of;
use crate::sizing::{Factors, Problem, Trim};
use crate::{Error, Sizing, Style, kv_scale};

/// Where the need changes with the opening, solutions are looked for between this many openings.
const SAMPLES: usize = 37;
/// A search for a flow or a drop spans this many e-folds on either side of its first guess.
const REACH: f64 = 30.0;
/// What rounding can leave of an exact match.
const EXACT: f64 = 1e-13;
/// The same for a choked flow, whose opening came out of a search.
const CHOKED: f64 = 1e-9;

/// A valve with its Kv, its size and its style.
#[derive(Debug)]
pub(crate) struct Trimmed<'a> {
    pub valve: &'a Valve,
    pub scale: f64,
    pub kvs: f64,
    size: Option<f64>,
    style: Option<Style>,
}

impl<'a> Trimmed<'a> {
    pub fn new(valve: &'a Valve) -> Result<Self, Error> {
        let (scale, curve) = (kv_scale(valve)?, valve.curve());
        Ok(Self {
            valve,
            scale,
            kvs: scale * valve.model().extremes().1,
            size: curve.nominal_size(),
            style: Style::of(curve),
        })
    }

    pub fn kv(&self, opening: f64) -> f64 {
        self.scale * self.valve.model().value(opening).unwrap_or(0.0).max(0.0)
    }

    pub fn size(&self, problem: &Problem) -> Option<f64> {
        self.size.or(problem.duty.installation.valve_size.map(|size| 1e3 * size.metres()))
    }

    /// The valve's identity, with the duty's size if its table has none.
    pub fn identity(&self, problem: &Problem) -> Identity {
        let (identity, given) = (self.valve.identity(), problem.duty.installation.valve_size);
        identity.clone().with_size(identity.size().or_else(|| given?.nominal_size()))
    }

    /// `Kv` or `Cv`, as its table has it.
    pub fn symbol(&self) -> &'static str {
        self.valve.curve().coefficient_unit().symbol().unwrap_or("Kv")
    }

    pub fn style(&self, problem: &Problem) -> Option<Style> {
        self.style.or(problem.duty.installation.style)
    }

    pub fn admit(&self, problem: &Problem) -> Result<(), Error> {
        problem.admit(&self.trim(problem, self.valve.model().range().1))
    }

    fn trim(&self, problem: &Problem, opening: f64) -> Trim {
        let curve = self.valve.curve();
        let tabled = |factor| curve.factor(factor, opening).filter(|&value| value > 0.0);
        let tabled = Factors { fl: tabled(Factor::Fl), xt: tabled(Factor::Xt), fd: tabled(Factor::Fd) };
        let trim = problem.trim(tabled, self.style, percent_of(curve, opening) / 100.0);
        Trim { size: self.size(problem), rated: Some(self.kvs), ..trim }
    }

    /// The Kv that a duty needs of this valve at an opening.
    pub fn needed(&self, problem: &Problem, opening: f64) -> f64 {
        problem.need(self.kv(opening), &self.trim(problem, opening)).kv
    }

    pub fn sizing(&self, problem: &Problem, opening: f64) -> Sizing {
        problem.sizing(self.kv(opening), &self.trim(problem, opening))
    }

    /// What the valve has over what the duty needs of it.
    pub fn surplus(&self, problem: &Problem, (opening, kv): (f64, f64)) -> f64 {
        if problem.is_plain() {
            return kv / problem.plain_kv();
        }
        kv / problem.need(kv, &self.trim(problem, opening)).kv
    }

    /// Whether the surplus can only rise or only fall with the opening.
    pub fn is_simple(&self, problem: &Problem) -> bool {
        let factors_vary =
            || self.valve.curve().factors().next().is_some() || self.style(problem).is_some_and(Style::is_quarter_turn);
        self.valve.model().is_sound() && (problem.duty.pressures.inlet.is_none() || !factors_vary())
    }

    /// Every opening that meets a duty, in ascending order.
    pub fn openings(&self, problem: &Problem) -> Vec<f64> {
        let model = self.valve.model();
        let breaks: Vec<f64> = match self.is_simple(problem) {
            true => [model.range().0].into_iter().chain(model.knees()).chain([model.range().1]).collect(),
            false if problem.is_plain() => return model.openings_for(problem.plain_kv() / self.scale),
            false => model.sample_with_knees(SAMPLES).into_iter().map(|point| point.0).collect(),
        };
        crossings(|x| self.surplus(problem, (x, self.kv(x))), &breaks, 1.0)
    }

    /// The end of the table that comes nearest to a duty, and the surplus there.
    pub fn nearest_end(&self, problem: &Problem) -> (f64, f64) {
        let [low, high] =
            <[f64; 2]>::from(self.valve.model().range()).map(|x| (x, self.surplus(problem, (x, self.kv(x)))));
        if low.1.ln().abs() < high.1.ln().abs() { low } else { high }
    }

    /// The duty with the flow that passes at an opening. `circuit` is the drop in kPa of the rest of the circuit at
    /// the duty's own flow; the sum of the two drops stays as it is.
    pub fn with_flow_at(&self, problem: &Problem, opening: f64, circuit: f64) -> Option<Problem> {
        let with = |share: f64| problem.scaled(share, problem.drop + circuit * (1.0 - share * share));
        let surplus = |share: f64| self.surplus(&with(share), (opening, self.kv(opening)));
        let guess = surplus(1.0);
        if guess == 0.0 || (surplus(guess) - 1.0).abs() < EXACT {
            return Some(with(guess));
        }
        let most = (1.0 + problem.drop / circuit).sqrt().ln() - EXACT;
        let span = [guess.ln().min(most) - REACH, (guess.ln() + REACH).min(most)];
        crossings(|logarithm| surplus(logarithm.exp()).ln(), &span, 0.0).first().map(|logarithm| with(logarithm.exp()))
    }

    /// The duty with the least drop at which its flow passes at an opening; `None` if the valve chokes first.
    pub fn with_drop_at(&self, problem: &Problem, opening: f64) -> Option<Problem> {
        let (kv, trim) = (self.kv(opening), self.trim(problem, opening));
        let surplus = |drop: f64| self.surplus(&problem.scaled(1.0, drop), (opening, kv));
        let guess = problem.drop / surplus(problem.drop).powi(2);
        let choked = problem.need(kv, &trim).choked_drop.zip(problem.inlet).map(|(choked, inlet)| choked.min(inlet));
        let choking = choked.unwrap_or(guess * REACH.exp());
        let search = |span: [f64; 2], level: f64| {
            let found = crossings(|logarithm| surplus(logarithm.exp()).ln(), &span, level);
            found.first().map(|logarithm| logarithm.exp())
        };
        let drop = match () {
            _ if guess <= choking && (surplus(guess) - 1.0).abs() < EXACT => guess,
            // A choked flow is met, but for rounding, by every drop from here on.
            _ if (surplus(choking) - 1.0).abs() < CHOKED => choking,
            // Viscosity can hold a flow back until the drop is beyond that.
            _ if surplus(choking) < 1.0 => search([choking.ln(), problem.inlet?.ln()], -CHOKED)?,
            _ => search([choking.ln() - 2.0 * REACH, choking.ln()], 0.0)?,
        };
        Some(problem.scaled(1.0, drop))
    }
}
