//! One valve, described for a requirement.

use valvefit_base::{Code, Diagnostic, say};
use valvefit_characterization::{Short, Valve, Warning};

use super::entry::{Entry, Tier};
use super::requirement::{OTHER_CASES, Other, Problems};
use super::selection::in_one_sentence;
use super::verdict::{is_a_caution, is_a_failure, leaves_a_gap};
use super::{Candidate, OperatingPoint, Verdict, WorstCase};
use crate::flowtest::extent;
use crate::opening::{percent_of, presetting};
use crate::sizing::{Problem, in_cv};
use crate::solve::{ambiguity, beside_shut};
use crate::{Conditions, Fluid, Length, Step};

/// A common rule for installed gain: these limits, and the largest at most twice the smallest.
const GAIN_LIMITS: (f64, f64) = (0.5, 3.0);

/// The share of full flow, q = 1/√(1 − a + a/φ²), through a valve of authority a at the share φ of its Kvs.
pub fn installed_flow(authority: f64, phi: f64) -> f64 {
    phi / ((1.0 - authority) * phi * phi + authority).sqrt()
}

/// The slope of that share against the share of travel, dq/dh = a·(q/φ)³·dφ/dh; `None` outside the table.
pub fn installed_gain(valve: &Valve, authority: f64, opening: f64) -> Option<f64> {
    let (model, (start, end)) = (valve.model(), valve.curve().travel());
    let kvs = model.extremes().1;
    let (phi, slope) = (model.value(opening).ok()?.max(0.0) / kvs, model.slope(opening).ok()? * (end - start) / kvs);
    Some(authority * ((1.0 - authority) * phi * phi + authority).powf(-1.5) * slope.abs())
}

/// Each warning once, with the cases that it is about.
#[derive(Default)]
struct CaseWarnings(Vec<(Warning, Vec<&'static str>)>);

impl CaseWarnings {
    fn add(&mut self, case: &'static str, warnings: Vec<Warning>) {
        for warning in warnings {
            match self.0.iter_mut().find(|known| known.0 == warning) {
                Some(known) => known.1.push(case),
                None => self.0.push((warning, vec![case])),
            }
        }
    }

    fn named(self, cases: usize) -> impl Iterator<Item = Warning> {
        self.0.into_iter().map(move |(warning, own)| match own[..] {
            _ if cases == 1 => warning,
            [case] => warning.about(&format!("{case} case")),
            [first, second] => warning.about(&format!("{first} and {second} cases")),
            _ => warning.about("minimum, normal and maximum cases"),
        })
    }
}

impl Entry<'_> {
    fn point(&self, problem: &Problem, authority: Option<f64>) -> (OperatingPoint, Vec<Warning>) {
        let (trimmed, valve, opening) = (&self.trimmed, self.trimmed.valve, self.opening(problem));
        let (x, surplus) = opening.map_or_else(|| trimmed.nearest_end(problem), |x| (x, 1.0));
        let (mut sizing, kv) = (trimmed.sizing(problem, x), trimmed.needed(problem, x));
        if opening.is_some() {
            sizing.warnings.extend(ambiguity(valve, kv / trimmed.scale, &trimmed.openings(problem)));
            sizing.warnings.extend(beside_shut(valve, x));
        } else {
            let (symbol, end) = (trimmed.symbol(), valve.curve().opening_unit().at(x));
            let [needed, has] = [kv, sizing.kv].map(|kv| kv / trimmed.scale);
            let warning = if surplus < 1.0 {
                say::valve_too_small(symbol, needed, has, end)
            } else {
                say::valve_too_large(symbol, needed, has, end)
            };
            // A valve makes no noise at a duty that it cannot have.
            sizing.conditions.noise_dba = None;
            sizing.warnings.retain(|warning| !warning.is(Code::Noise) && !warning.is(Code::NoiseBasis));
            sizing.warnings.push(warning);
        }
        let point = OperatingPoint {
            opening,
            opening_percent: opening.map(|x| percent_of(valve.curve(), x)),
            kv,
            cv: in_cv(kv),
            choked: sizing.choked,
            installed_gain: opening.zip(authority).and_then(|(x, authority)| installed_gain(valve, authority, x)),
            flow_m3h: sizing.flow_m3h,
            dp_kpa: sizing.dp_kpa,
            p1_kpa_abs: sizing.p1_kpa_abs,
            conditions: sizing.conditions,
            flow_measure: problem.duty.flow.measure(),
        };
        (point, sizing.warnings)
    }

    fn other_point(&self, other: &Other, authority: Option<f64>) -> (OperatingPoint, Vec<Warning>) {
        let (point, warnings) = self.point(&other.problem, authority);
        let Some(reason) = &other.starved else { return (point, warnings) };
        let conditions = Conditions {
            outlet_velocity_ms: None,
            cavitation: None,
            xf: None,
            xfz: None,
            noise_dba: None,
            ..point.conditions
        };
        let (opening, opening_percent, choked, installed_gain) = (None, None, None, None);
        let point = OperatingPoint {
            opening,
            opening_percent,
            kv: f64::INFINITY,
            cv: f64::INFINITY,
            choked,
            installed_gain,
            dp_kpa: 0.0,
            conditions,
            ..point
        };
        (point, vec![reason.clone()])
    }

    pub(super) fn candidate(&self, problems: &Problems, tier: Tier) -> Candidate {
        let (trimmed, valve, curve) = (&self.trimmed, self.trimmed.valve, self.trimmed.valve.curve());
        let authority = match (problems.normal.duty.fluid, problems.circuit_kpa) {
            (Fluid::Liquid(liquid), Some(circuit)) => {
                Some(1.0 / (1.0 + circuit / liquid.dp_kpa(problems.normal.actual_flow, trimmed.kvs)))
            }
            _ => None,
        };
        let mut of_cases = CaseWarnings::default();
        let mut noted = |case, (point, warnings)| {
            of_cases.add(case, warnings);
            point
        };
        let (mut normal, mut of_normal) = self.point(&problems.normal, authority);
        let exact_percent = normal.opening_percent;
        let set = |(step, exact): (Step, f64)| {
            step.setting(trimmed, &problems.normal, exact, problems.circuit_kpa.unwrap_or(0.0))
        };
        let setting = problems.step.zip(normal.opening).map(set).transpose().unwrap_or_else(|cause| {
            of_normal.push(say::opening_not_rounded(Diagnostic::from(cause)));
            None
        });
        if let Some(setting) = &setting {
            (normal.opening, normal.opening_percent) = (Some(setting.opening), Some(setting.opening_percent));
            of_normal.extend(setting.warning());
        }
        let normal = noted("normal", (normal, of_normal));
        let [minimum, maximum] = [0, 1].map(|case| {
            problems.others[case].as_ref().map(|other| noted(OTHER_CASES[case], self.other_point(other, authority)))
        });
        let cases: Vec<&OperatingPoint> = [&normal].into_iter().chain(&minimum).chain(&maximum).collect();
        let mut warnings: Vec<Warning> = of_cases.named(cases.len()).collect();
        warnings.extend(gain_warning(cases.iter().filter_map(|case| case.installed_gain)));
        warnings.splice(..0, valve.warnings().iter().cloned());
        let failures: Vec<Warning> = warnings.extract_if(.., |warning| is_a_failure(warning)).collect();
        let cautions: Vec<Warning> = warnings.extract_if(.., |warning| is_a_caution(warning)).collect();
        let mut not_checked: Vec<Warning> = warnings.extract_if(.., |warning| leaves_a_gap(warning)).collect();
        not_checked.extend(cases.iter().any(|case| case.p1_kpa_abs.is_none()).then(say::choking_not_checked));
        not_checked.extend(normal.conditions.unchecked());

        let causes: Vec<Diagnostic> =
            failures.iter().cloned().chain((tier == Tier::AtItsStop).then(say::no_travel_in_reserve)).collect();
        let is_outside_the_window = matches!(tier, Tier::WithReserve | Tier::AtItsStop);
        let outside = exact_percent
            .filter(|_| is_outside_the_window)
            .map(|percent| say::outside_the_window(percent, self.window.0, self.window.1));
        let verdict_reasons: Vec<Warning> = causes.iter().chain(&cautions).cloned().chain(outside).collect();

        let warnings = [failures, cautions, warnings, not_checked.clone()].concat();
        let (identity, worst) = (trimmed.identity(&problems.normal), WorstCase::of(&cases));
        let millimetres = |bore: Length| Short(1e3 * bore.metres()).rounded(12);
        Candidate {
            name: valve.name().to_owned(),
            source: curve.source().to_owned(),
            verdict: Verdict::of(tier < Tier::Faulty, &verdict_reasons, &not_checked),
            verdict_reasons,
            not_checked,
            opening_unit: curve.opening_unit(),
            presetting: normal.opening.map(|x| presetting(curve, x, setting.is_some())),
            in_window: tier == Tier::InWindow,
            class: valve.characteristic().class(),
            normal,
            kvs: trimmed.kvs,
            cvs: in_cv(trimmed.kvs),
            coefficient_unit: curve.coefficient_unit(),
            worst,
            authority,
            minimum,
            maximum,
            dn: identity.dn(),
            identity,
            pipes_mm: problems
                .normal
                .duty
                .installation
                .pipes
                .map(|(inlet, outlet)| (millimetres(inlet), millimetres(outlet))),
            style: trimmed.style(&problems.normal),
            meets_every_case: tier < Tier::Faulty,
            reason: in_one_sentence(&causes),
            causes,
            setting,
            position: self.position,
            warnings,
        }
    }
}

fn gain_warning(gains: impl Iterator<Item = f64>) -> Option<Warning> {
    let (least, greatest) = extent(gains)?;
    (least < GAIN_LIMITS.0 || greatest > GAIN_LIMITS.1 || greatest > 2.0 * least).then(|| {
        if least == greatest { say::gain_out_of_limits(least) } else { say::gains_out_of_limits(least, greatest) }
    })
}
