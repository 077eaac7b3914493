//! A curve held against its stated characteristic.
//!
//! The default tolerances follow a second-hand summary of GB/T 4213-92. Passing them is not a
//! certification to that standard, nor to IEC 60534-2-4.

use serde::Serialize;

use crate::{Class, Curve, Deviation, Error, Interpolated, Valve, keywords};

/// A table that reaches this many tenths of the travel can be held against a law.
const NEARLY_OPEN: f64 = 9.0;

keywords! {
    /// The outcome of one rule. Missing data is never a pass.
    Status {
        /// The rule holds.
        Pass = "pass",
        /// The rule is broken.
        Fail = "fail",
        /// The data does not say.
        NotChecked = "not-checked",
        /// It falls short of a standard's advice, which is no requirement.
        Warning = "warning",
    }
}

impl Status {
    /// Whether `value` lies within the limits, which belong to the range.
    pub fn within(value: Option<f64>, low: Option<f64>, high: Option<f64>) -> Self {
        // A value that is on the limit in decimal must not fail by binary rounding.
        let slack = |limit: f64| 1e-9 * limit.abs();
        match value {
            None => Self::NotChecked,
            Some(value) if value.is_nan() => Self::NotChecked,
            Some(value) if low.is_some_and(|low| value < low - slack(low)) => Self::Fail,
            Some(value) if high.is_some_and(|high| value > high + slack(high)) => Self::Fail,
            Some(_) => Self::Pass,
        }
    }
}

/// What a curve is held against.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Reference<'a> {
    /// An ideal law.
    Class(Class),
    /// Another table, such as the maker's catalogue.
    Table(&'a Curve),
}

/// The limits of a check. Shares are fractions, and each pair is a lower and an upper limit.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Tolerances {
    /// Deviation from the rated coefficient.
    pub rated: f64,
    /// The same for a rated Kv under 5.
    pub rated_small: f64,
    /// A linear valve's step for 10 % of travel, as a share of Kvs.
    pub linear_step: (f64, f64),
    /// The same above 80 % of travel.
    pub linear_step_top: (f64, f64),
    /// An equal-percentage valve's step in log Kv, over the nominal step.
    pub log_step: (f64, f64),
    /// The same below 20 % of travel.
    pub log_step_bottom: (f64, f64),
    /// The same above 80 % of travel.
    pub log_step_top: (f64, f64),
    /// For any other curve, the slope over the stated slope.
    pub slope: (f64, f64),
    /// The stated rangeability of an equal-percentage valve. If `None`, the nominal step is the mean step.
    pub rangeability: Option<f64>,
    /// The rated coefficient in the table's unit, if no reference table gives it.
    pub rated_value: Option<f64>,
    /// Deviation from a reference table at each opening. If `None`, that has no part in the verdict.
    pub at_each_opening: Option<f64>,
}

impl Default for Tolerances {
    fn default() -> Self {
        Self {
            rated: 0.10,
            rated_small: 0.20,
            linear_step: (0.07, 0.13),
            linear_step_top: (0.03, 0.15),
            log_step: (0.7, 1.3),
            log_step_bottom: (0.7, 1.8),
            log_step_top: (0.2, 1.3),
            slope: (0.5, 2.0),
            rangeability: None,
            rated_value: None,
            at_each_opening: None,
        }
    }
}

/// One rule on one step of travel, or on the rated value.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// `linear-step`, `log-step`, `slope` or `rated`.
    pub rule: &'static str,
    /// Where the step starts, in percent of travel.
    pub from_percent: f64,
    /// Where it ends.
    pub to_percent: f64,
    /// The figure that the limits apply to.
    pub value: Option<f64>,
    /// The lower limit.
    pub low: f64,
    /// The upper limit.
    pub high: f64,
    /// The outcome.
    pub status: Status,
}

/// The result of [`check`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// True if no check fails and at least one step could be checked.
    pub passed: bool,
    /// The eight steps from 10 % to 90 % of travel, then the rated value.
    pub checks: Vec<Check>,
    /// The longest run of passing steps, in percent of travel.
    pub holds_percent: Option<(f64, f64)>,
    /// The ratio of the coefficients at the ends of that run.
    pub rangeability: Option<f64>,
    /// Against a reference table: the deviation at each opening.
    pub deviations: Vec<Deviation>,
    /// The share beyond which one of those is worth a word: [`Tolerances::at_each_opening`], or else that on the rated value.
    pub deviation_limit: f64,
}

/// A table as a function of the share of travel.
struct Travelled {
    table: Interpolated,
    closed: f64,
    open: f64,
}

impl Travelled {
    fn new(curve: &Curve) -> Result<Self, Error> {
        let (table, (start, end)) = (Interpolated::new(curve)?, curve.travel());
        let (closed, open) = if table.is_falling { (end, start) } else { (start, end) };
        Ok(Self { table, closed, open })
    }

    fn at(&self, tenths: impl Into<f64>) -> Option<f64> {
        self.table.value(self.closed + (self.open - self.closed) * tenths.into() / 10.0)
    }

    /// The tenths of the travel at which the table ends.
    fn top(&self) -> f64 {
        let knots = self.table.pchip.knots();
        let tenths = |x: f64| 10.0 * (x - self.closed) / (self.open - self.closed);
        tenths(knots[0]).max(tenths(knots[knots.len() - 1])).min(10.0)
    }

    /// As a share of the value at `top`.
    fn step(&self, from: u8, top: f64) -> Option<f64> {
        Some((self.at(from + 1)? - self.at(from)?) / self.at(top).filter(|&full| full > 0.0)?)
    }

    fn log_step(&self, from: u8, to: u8) -> Option<f64> {
        Some(
            (self.at(to)?.max(f64::MIN_POSITIVE).ln() - self.at(from)?.max(f64::MIN_POSITIVE).ln())
                / f64::from(to - from),
        )
    }

    /// The mean step over the checked travel, from the first point above zero.
    fn mean_log_step(&self) -> Option<f64> {
        let mut usable = (1..=9).filter(|&tenths| self.at(tenths).is_some_and(|value| value > 0.0));
        self.log_step(usable.next()?, usable.next_back()?)
    }
}

/// Holds a valve's table against a reference, for each 10 % of travel from 10 % to 90 %.
pub fn check(valve: &Valve, reference: Reference, tolerances: &Tolerances) -> Result<Verdict, Error> {
    let curve = valve.curve();
    let own = Travelled::new(curve)?;
    let stated = match reference {
        Reference::Table(table) => Some(Travelled::new(table)?),
        Reference::Class(Class::Other) => {
            return Err(Error::Options("the class \"other\" has no law to check against"));
        }
        Reference::Class(_) => None,
    };
    if tolerances.rangeability.is_some_and(|rangeability| rangeability.is_nan() || rangeability <= 1.0) {
        return Err(Error::Options("the rangeability must be above 1"));
    }
    let nominal_log_step = tolerances.rangeability.map(|rangeability| rangeability.ln() / 10.0).or(own.mean_log_step());
    let ratio = |step: Option<f64>, nominal: Option<f64>| match (step?, nominal?) {
        (0.0, 0.0) => Some(1.0),
        (step, nominal) => Some((step / nominal).clamp(-1e6, 1e6)),
    };
    let rule = |rule, (from, to): (u8, u8), value, (low, high)| Check {
        rule,
        from_percent: f64::from(10 * from),
        to_percent: f64::from(10 * to),
        value,
        low,
        high,
        status: Status::within(value, Some(low), Some(high)),
    };
    // Two tables are compared as far as both reach. One that ends just short, as a plant log's does, is held against
    // the same part of a law.
    let top = match &stated {
        Some(stated) => own.top().min(stated.top()),
        None => Some(own.top()).filter(|&top| top >= NEARLY_OPEN).unwrap_or(10.0),
    };
    let step = |from: u8| {
        let span = (from, from + 1);
        match (reference, &stated) {
            (_, Some(stated)) => {
                rule("slope", span, ratio(own.step(from, top), stated.step(from, top)), tolerances.slope)
            }
            (Reference::Class(Class::Linear), _) => rule(
                "linear-step",
                span,
                own.step(from, top).map(|step| step * top / 10.0),
                if from >= 8 { tolerances.linear_step_top } else { tolerances.linear_step },
            ),
            (Reference::Class(Class::EqualPercentage), _) => {
                let limits = match from {
                    1 => tolerances.log_step_bottom,
                    8 => tolerances.log_step_top,
                    _ => tolerances.log_step,
                };
                rule(
                    "log-step",
                    span,
                    ratio(own.log_step(from, from + 1), nominal_log_step.map(|step| step.max(1e-9))),
                    limits,
                )
            }
            _ => {
                let root = (f64::from(from + 1) / 10.0).sqrt() - (f64::from(from) / 10.0).sqrt();
                rule("slope", span, ratio(own.step(from, top), Some(root / (top / 10.0).sqrt())), tolerances.slope)
            }
        }
    };
    let mut checks: Vec<Check> = (1..=8).map(step).collect();

    let runs = checks.split(|check| check.status != Status::Pass).filter(|run| !run.is_empty());
    let holds_percent =
        runs.max_by_key(|run| run.len()).map(|run| (run[0].from_percent, run[run.len() - 1].to_percent));
    let rangeability = holds_percent
        .and_then(|(from, to)| Some(own.at(to as u8 / 10)? / own.at(from as u8 / 10).filter(|&low| low > 0.0)?));

    let in_kv = curve.coefficient_unit.in_kv();
    let rated = tolerances.rated_value.or_else(|| match reference {
        Reference::Table(table) => Some(stated?.at(top)? * table.coefficient_unit.in_kv()? / in_kv?),
        Reference::Class(_) => None,
    });
    let small = rated.zip(in_kv).is_some_and(|(rated, in_kv)| rated * in_kv < 5.0);
    let limit = if small { tolerances.rated_small } else { tolerances.rated };
    let rated_at = if tolerances.rated_value.is_none() && rated.is_some() { top } else { 10.0 };
    let of_rating = rule("rated", (10, 10), ratio(own.at(rated_at), rated), (1.0 - limit, 1.0 + limit));
    checks.push(Check { from_percent: 10.0 * rated_at, to_percent: 10.0 * rated_at, ..of_rating });

    let deviations = match reference {
        Reference::Table(table) => Deviation::all(curve, table)?,
        Reference::Class(_) => Vec::new(),
    };
    let holds_at_each = tolerances
        .at_each_opening
        .is_none_or(|share| !deviations.is_empty() && !deviations.iter().any(|point| point.exceeds(share)));
    let passed = holds_percent.is_some() && holds_at_each && checks.iter().all(|check| check.status != Status::Fail);
    Ok(Verdict {
        passed,
        checks,
        holds_percent,
        rangeability,
        deviations,
        deviation_limit: tolerances.at_each_opening.unwrap_or(limit),
    })
}
