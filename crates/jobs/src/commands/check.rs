use std::io::Write;

use foldhash::HashSet;
use serde::Serialize;
use valvefit_base::{Diagnostic, Identity, Value, columns as column, fixed, say};
use valvefit_characterization::{
    Check, Class, Curve, Deviation, OpeningUnit, Reference, Short, Status, Tolerances, Valve, Verdict, check,
    references,
};
use valvefit_hydraulics::Share;
use valvefit_io::{ResultTable, declared_class};

use crate::error::{Outcome, usage};
use crate::journal::Subject;
use crate::request::{IDENTITY, identity_values, write_pretty};
use crate::settings::share_range;
use crate::{Answer, Journal, Request, Source, ValveSettings};

const BASIS: &str =
    "Default tolerances follow a second-hand summary of GB/T 4213-92. Passing them is no certification.";

type Limits = (Share, Share);

/// Check curves against their stated characteristic
#[derive(Debug, Clone, Default, clap::Args)]
#[non_exhaustive]
pub struct CheckRequest {
    /// The characteristic to check against: linear, equal-percentage, quick-opening, declared (the table's own column), or a reference table [default: declared]
    #[arg(long, value_name = "CLASS|FILE")]
    pub against: Option<Source>,
    /// Check only this valve; may be given more than once
    #[arg(long, value_name = "NAME")]
    pub valve: Vec<String>,
    /// Stated rangeability of an equal-percentage valve [default: that of its mean step]
    #[arg(long, value_name = "R")]
    pub rangeability: Option<f64>,
    /// Rated Kvs in the table's unit, where no reference table gives it
    #[arg(long, value_name = "KVS")]
    pub rated: Option<f64>,
    /// The tolerances of a check.
    #[command(flatten)]
    pub limits: CheckLimits,
    /// Where the valves come from, and how they are read and fitted.
    #[command(flatten)]
    pub valves: ValveSettings,
}

/// The tolerances of a check.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Tolerances (after a summary of GB/T 4213-92; passing is no certification)")]
#[non_exhaustive]
pub struct CheckLimits {
    /// Allowed deviation from the rated Kvs [default: 10%]
    #[arg(long, value_name = "SHARE")]
    pub rated_tolerance: Option<Share>,
    /// Allowed deviation from a rated Kvs below 5 [default: 20%]
    #[arg(long, value_name = "SHARE")]
    pub rated_tolerance_small: Option<Share>,
    /// Allowed deviation from a reference table at every opening [default: none; beyond that on Kvs it only warns]
    #[arg(long, value_name = "SHARE")]
    pub point_tolerance: Option<Share>,
    /// Allowed rise of a linear valve over 10 % of travel, as a share of Kvs [default: 7%..13%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub linear_step: Option<Limits>,
    /// Allowed rise of a linear valve above 80 % of travel [default: 3%..15%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub linear_step_top: Option<Limits>,
    /// Allowed rise of an equal-percentage valve in log Kv, as a share of the ideal rise [default: 70%..130%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub log_step: Option<Limits>,
    /// Allowed rise of an equal-percentage valve below 20 % of travel [default: 70%..180%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub log_step_bottom: Option<Limits>,
    /// Allowed rise of an equal-percentage valve above 80 % of travel [default: 20%..130%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub log_step_top: Option<Limits>,
    /// Allowed slope of any other curve, as a share of the stated slope [default: 50%..200%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    pub slope: Option<Limits>,
}

/// The verdict on one valve.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct CheckedValve {
    /// The valve's maker, series, size and name.
    #[serde(flatten)]
    pub identity: Identity,
    /// The valve's name.
    #[serde(skip)]
    pub name: String,
    /// The class or the reference curve, if there was one.
    pub against: Option<String>,
    /// False also when there was nothing to check against.
    pub passed: bool,
    /// Each rule at each step of travel.
    pub checks: Vec<Check>,
    /// The longest stretch of travel that passes.
    pub holds_percent: Option<(f64, f64)>,
    /// The rangeability that was held to.
    pub rangeability: Option<f64>,
    /// The unit of its openings.
    pub opening_unit: Option<OpeningUnit>,
    /// Against a reference table: the deviation at each opening.
    pub deviations: Vec<Deviation>,
    /// The openings that are far off the reference, and what a pass does not cover.
    pub warnings: Vec<Diagnostic>,
}

/// The verdicts.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct CheckResult {
    /// Where the default tolerances come from.
    pub basis: &'static str,
    /// In input order.
    pub valves: Vec<CheckedValve>,
}

enum Against {
    Declared,
    Class(Class),
    Table(Vec<Curve>),
}

impl CheckRequest {
    fn tolerances(&self) -> Tolerances {
        let (mut all, given) = (Tolerances::default(), &self.limits);
        (all.rangeability, all.rated_value) = (self.rangeability, self.rated);
        all.at_each_opening = given.point_tolerance.map(Share::fraction);
        all.rated = given.rated_tolerance.map_or(all.rated, Share::fraction);
        all.rated_small = given.rated_tolerance_small.map_or(all.rated_small, Share::fraction);
        for (limits, given) in [
            (&mut all.linear_step, given.linear_step),
            (&mut all.linear_step_top, given.linear_step_top),
            (&mut all.log_step, given.log_step),
            (&mut all.log_step_bottom, given.log_step_bottom),
            (&mut all.log_step_top, given.log_step_top),
            (&mut all.slope, given.slope),
        ] {
            *limits = given.map_or(*limits, |(low, high)| (low.fraction(), high.fraction()));
        }
        all
    }

    fn against(&self, journal: &mut Journal) -> Outcome<Against> {
        let Some(source) = &self.against else { return Ok(Against::Declared) };
        if let Some(path) = source.as_path() {
            match path.to_string_lossy().parse::<Class>() {
                Ok(class) if class != Class::Other => return Ok(Against::Class(class)),
                _ if path.as_os_str() == "declared" => return Ok(Against::Declared),
                _ if path.exists() => {}
                _ => {
                    let words = "linear, equal-percentage, quick-opening, declared or a file";
                    return Err(usage(format!("\"{}\" is not {words}", path.display())));
                }
            }
        }
        let table = &self.valves.table;
        Ok(Against::Table(source.curves(journal, &[], table.coefficient, table.identity.size_unit)?))
    }
}

impl Against {
    /// For each valve, the position of its own table among those of a reference.
    fn tables_of(&self, valves: &[Valve]) -> Vec<Option<usize>> {
        match self {
            Self::Table(curves) => {
                references(&curves.iter().collect::<Vec<_>>(), &valves.iter().map(Valve::curve).collect::<Vec<_>>())
            }
            _ => vec![None; valves.len()],
        }
    }

    /// A note of the reference's tables that are none of these.
    fn unused(&self, used: &[Option<usize>]) -> Option<Diagnostic> {
        let Self::Table(curves) = self else { return None };
        let used: HashSet<usize> = used.iter().flatten().copied().collect();
        let first = (0..curves.len()).find(|position| !used.contains(position))?;
        Some(say::references_not_checked(curves.len() - used.len(), curves[first].identity().to_string()))
    }

    fn reference(&self, valve: &Valve, table: Option<usize>) -> Result<(Reference<'_>, String), Diagnostic> {
        let class = match self {
            Self::Declared => declared_class(valve.curve()).ok_or_else(say::no_class_declared)?,
            Self::Class(class) => *class,
            Self::Table(curves) => {
                let curve = &curves[table.ok_or_else(say::no_reference_curve)?];
                return Ok((Reference::Table(curve), curve.identity().to_string()));
            }
        };
        Ok((Reference::Class(class), class.to_string()))
    }
}

impl Request for CheckRequest {
    const NAME: &'static str = "check";
    type Output = CheckResult;

    fn run(&self, journal: &mut Journal) -> Outcome<CheckResult> {
        let (against, tolerances, mut valves) = (self.against(journal)?, self.tolerances(), Vec::new());
        if tolerances.at_each_opening.is_some() && !matches!(against, Against::Table(_)) {
            return Err(usage(fixed::point_tolerance_needs_table()));
        }
        let catalogue = self.valves.load(journal, &[], &self.valve)?;
        let tables = against.tables_of(catalogue.valves());
        journal.tell(against.unused(&tables).filter(|_| self.valve.is_empty()));
        for (valve, table) in catalogue.valves().iter().zip(tables) {
            journal.warn(Subject::Valve(valve.identity()), valve.warnings());
            let mut entry = CheckedValve {
                identity: valve.identity().clone(),
                name: valve.name().to_owned(),
                ..CheckedValve::default()
            };
            match against.reference(valve, table) {
                Ok((reference, against)) => {
                    let verdict = check(valve, reference, &tolerances).map_err(usage)?;
                    entry.warnings = remarks(valve, &verdict, reference, &tolerances);
                    journal.warn(Subject::Valve(valve.identity()), &entry.warnings);
                    (entry.opening_unit, entry.deviations) = (Some(valve.curve().opening_unit()), verdict.deviations);
                    (entry.against, entry.passed, entry.checks) = (Some(against), verdict.passed, verdict.checks);
                    (entry.holds_percent, entry.rangeability) = (verdict.holds_percent, verdict.rangeability);
                }
                Err(cause) => journal.fail(Subject::Valve(valve.identity()), cause),
            }
            valves.push(entry);
        }
        let failing = valves.iter().filter(|entry| !entry.passed && entry.against.is_some()).count();
        journal.tell((failing > 0).then(|| say::valves_did_not_pass(failing, valves.len())));
        Ok(CheckResult { basis: BASIS, valves })
    }
}

/// Against a table, the rules hold the slopes and the last value. What they leave open has to be said.
fn remarks(valve: &Valve, verdict: &Verdict, reference: Reference, tolerances: &Tolerances) -> Vec<Diagnostic> {
    if !matches!(reference, Reference::Table(_)) {
        return Vec::new();
    }
    let unit = valve.curve().opening_unit();
    let far_off = verdict.deviations.iter().filter(|point| point.exceeds(verdict.deviation_limit));
    let off_at = |point: &Deviation| match point.deviation_percent {
        Some(percent) => say::off_at(format!("{percent:+.0}"), unit.at(point.opening)),
        None => say::open_where_shut(unit.at(point.opening)),
    };
    let far_off: Vec<Diagnostic> = far_off.map(off_at).collect();
    let unreached: Vec<Value> = verdict
        .deviations
        .iter()
        .filter(|point| point.reference.is_none())
        .map(|point| unit.at(point.opening))
        .collect();
    let remarks = [
        (!far_off.is_empty()).then(|| say::off_the_reference(100.0 * verdict.deviation_limit, Value::all(far_off))),
        (!unreached.is_empty()).then(|| say::reference_does_not_reach(Value::all(unreached))),
        verdict.deviations.is_empty().then(say::only_shapes_compared),
        (verdict.passed && tolerances.at_each_opening.is_none()).then(say::pass_is_of_slopes),
    ];
    remarks.into_iter().flatten().collect()
}

impl CheckedValve {
    /// The deviation at each opening.
    pub fn deviation_table(&self) -> ResultTable<'_> {
        ResultTable::of(
            [column::OPENING, column::VALUE, column::REFERENCE, column::DEVIATION_PERCENT],
            &self.deviations,
            |&point| {
                vec![point.opening.into(), point.value.into(), point.reference.into(), point.deviation_percent.into()]
            },
        )
    }
}

fn fault(check: &Check) -> String {
    let place = if check.rule == "rated" {
        "rated".to_owned()
    } else {
        format!("{}–{} %", check.from_percent, check.to_percent)
    };
    format!("{place}: {:.3} not in {}–{}", Short(check.value.unwrap_or(f64::NAN)), Short(check.low), Short(check.high))
}

impl Answer for CheckResult {
    fn write_json(&self, out: &mut dyn Write) -> std::io::Result<()> {
        write_pretty(out, self)
    }

    fn table(&self) -> ResultTable<'_> {
        let columns = [
            column::NAME,
            column::AGAINST,
            column::PASSED,
            column::HOLDS_FROM_PERCENT,
            column::HOLDS_TO_PERCENT,
            column::RANGEABILITY,
            column::FAILING,
        ];
        ResultTable::of(
            columns.into_iter().chain(IDENTITY).chain([column::WORST_DEVIATION_PERCENT, column::WARNINGS]),
            &self.valves,
            |&entry| {
                let faults: Vec<String> =
                    entry.checks.iter().filter(|check| check.status == Status::Fail).map(fault).collect();
                let (from, to) = entry.holds_percent.unzip();
                let (name, against) = ((&entry.name).into(), entry.against.as_ref().into());
                let verdict = [
                    name,
                    against,
                    entry.passed.into(),
                    from.into(),
                    to.into(),
                    entry.rangeability.into(),
                    faults.join("; ").into(),
                ];
                let worst = entry
                    .deviations
                    .iter()
                    .filter_map(|point| point.deviation_percent)
                    .max_by(|a, b| a.abs().total_cmp(&b.abs()));
                verdict
                    .into_iter()
                    .chain(identity_values(&entry.identity))
                    .chain([worst.into(), entry.warnings.as_slice().into()])
                    .collect()
            },
        )
    }
}
