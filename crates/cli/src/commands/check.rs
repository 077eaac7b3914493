use serde::Serialize;
use serde_json::json;
use valvefit_characterization::{Check, Class, Curve, Reference, Short, Status, Tolerances, Valve, check};
use valvefit_hydraulics::Share;
use valvefit_io::{Input, ReadOptions, ResultTable, declared_class, read_valves};

use crate::args::{FormatArg, ValveArgs, share_range};
use crate::console::Console;
use crate::outcome::{Outcome, usage};

type Limits = (Share, Share);

#[derive(clap::Args)]
pub struct Args {
    /// linear, equal-percentage, quick-opening, declared (the table's own column), or a reference table
    #[arg(long, default_value = "declared", value_name = "CLASS|FILE")]
    against: String,
    /// Check only this valve; may be given more than once
    #[arg(long, value_name = "NAME")]
    valve: Vec<String>,
    /// Stated rangeability of an equal-percentage valve [default: that of its mean step]
    #[arg(long, value_name = "R")]
    rangeability: Option<f64>,
    /// Rated Kvs in the table's unit, where no reference table gives it
    #[arg(long, value_name = "KVS")]
    rated: Option<f64>,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    valves: ValveArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tolerances (after a summary of GB/T 4213-92; passing is no certification)")]
struct LimitArgs {
    /// Deviation from the rated Kvs [default: 10%]
    #[arg(long, value_name = "SHARE")]
    rated_tolerance: Option<Share>,
    /// The same under Kv 5 [default: 20%]
    #[arg(long, value_name = "SHARE")]
    rated_tolerance_small: Option<Share>,
    /// Linear step for 10 % of travel, of Kvs [default: 7%..13%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    linear_step: Option<Limits>,
    /// The same above 80 % of travel [default: 3%..15%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    linear_step_top: Option<Limits>,
    /// Equal-percentage step in log Kv, of the nominal step [default: 70%..130%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    log_step: Option<Limits>,
    /// The same below 20 % of travel [default: 70%..180%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    log_step_bottom: Option<Limits>,
    /// The same above 80 % of travel [default: 20%..130%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    log_step_top: Option<Limits>,
    /// Slope of any other curve, of the stated slope [default: 50%..200%]
    #[arg(long, value_name = "RANGE", value_parser = share_range)]
    slope: Option<Limits>,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    against: Option<String>,
    /// False also when there was nothing to check against.
    passed: bool,
    checks: Vec<Check>,
    holds_percent: Option<(f64, f64)>,
    rangeability: Option<f64>,
}

impl Args {
    fn tolerances(&self) -> Tolerances {
        let (mut all, given) = (Tolerances::default(), &self.limits);
        (all.rangeability, all.rated_value) = (self.rangeability, self.rated);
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

    /// The curves of the reference table; none if `--against` names a class.
    fn reference_curves(&self, console: &mut Console) -> Outcome<Vec<Curve>> {
        match self.against.parse::<Class>() {
            Ok(class) if class != Class::Other => Ok(Vec::new()),
            _ if self.against == "declared" => Ok(Vec::new()),
            _ if std::path::Path::new(&self.against).is_file() => {
                let mut options = ReadOptions::default();
                options.coefficient = self.valves.read_options().coefficient;
                let tables = read_valves(&[Input::path(&self.against)], &options, |_| {}).unfitted();
                console.fail(&tables.failures);
                Ok(tables.curves)
            }
            _ => Err(usage(format!(
                "\"{}\" is not linear, equal-percentage, quick-opening, declared or a file",
                self.against
            ))),
        }
    }

    fn reference<'a>(&self, valve: &Valve, curves: &'a [Curve]) -> Result<(Reference<'a>, String), &'static str> {
        let class = if self.against == "declared" {
            Some(declared_class(valve.curve()).ok_or("the table declares none of the three classes")?)
        } else {
            self.against.parse().ok()
        };
        let mut namesakes =
            curves.iter().filter(|curve| curves.len() == 1 || curve.name().eq_ignore_ascii_case(valve.name()));
        match (class, namesakes.next(), namesakes.next()) {
            (Some(class), ..) => Ok((Reference::Class(class), class.to_string())),
            (None, Some(curve), None) => Ok((Reference::Table(curve), curve.name().to_owned())),
            _ => Err("the reference table has no single valve of this name"),
        }
    }

    pub fn run(self, console: &mut Console) -> Outcome {
        let (curves, tolerances) = (self.reference_curves(console)?, self.tolerances());
        let valves = self.valves.load(console, &[], &self.valve)?;
        let mut entries = Vec::new();
        for valve in &valves {
            console.warn(valve.name(), valve.warnings());
            let mut entry = Entry {
                name: valve.name(),
                against: None,
                passed: false,
                checks: Vec::new(),
                holds_percent: None,
                rangeability: None,
            };
            match self.reference(valve, &curves) {
                Ok((reference, against)) => {
                    let verdict = check(valve, reference, &tolerances).map_err(usage)?;
                    (entry.against, entry.passed, entry.checks) = (Some(against), verdict.passed, verdict.checks);
                    (entry.holds_percent, entry.rangeability) = (verdict.holds_percent, verdict.rangeability);
                }
                Err(cause) => console.fail([format!("{}: not checked, since {cause}", valve.name())]),
            }
            entries.push(entry);
        }
        let failing = entries.iter().filter(|entry| !entry.passed && entry.against.is_some()).count();
        console.fail((failing > 0).then(|| format!("{failing} of {} valve(s) did not pass", entries.len())));

        let table = ResultTable::new(
            &["name", "against", "passed", "holds_from_percent", "holds_to_percent", "rangeability", "failing"],
            &entries,
            |&entry| {
                let fault = |check: &Check| {
                    let place = if check.rule == "rated" {
                        "rated".to_owned()
                    } else {
                        format!("{}–{} %", check.from_percent, check.to_percent)
                    };
                    format!(
                        "{place}: {:.3} not in {}–{}",
                        Short(check.value.unwrap_or(f64::NAN)),
                        Short(check.low),
                        Short(check.high)
                    )
                };
                let faults: Vec<String> =
                    entry.checks.iter().filter(|check| check.status == Status::Fail).map(fault).collect();
                let holds = [
                    entry.holds_percent.map(|span| span.0),
                    entry.holds_percent.map(|span| span.1),
                    entry.rangeability,
                ]
                .map(Into::into);
                [entry.name.into(), entry.against.as_ref().into(), entry.passed.into()]
                    .into_iter()
                    .chain(holds)
                    .chain([faults.join("; ").into()])
                    .collect()
            },
        );
        let basis =
            "Default tolerances follow a second-hand summary of GB/T 4213-92. Passing them is no certification.";
        self.format.format.print(&json!({ "basis": basis, "valves": entries }), table, |out, table| {
            table.write_text(out).and_then(|()| writeln!(out, "{basis}"))
        })
    }
}
