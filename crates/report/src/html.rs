//! Reports as single HTML files that need no network.

use minijinja::{Value, context};
use rayon::prelude::*;
use valvefit_characterization::{Short, Status, Valve};
use valvefit_hydraulics::flowtest::{FlowTest, Standard};

use crate::{ChartKind, Error, Figure, templates};

/// Limits that keep a report quick to open: valves with charts, and valves in the table.
const MOST_CHARTED: usize = 500;
const MOST_LISTED: usize = 10_000;

/// A sortable table of valves, those that need attention first, and then each one's charts,
/// formula, class and warnings. `failures` are the inputs that gave no valve.
pub fn valve_report(valves: &[Valve], failures: &[String]) -> Result<String, Error> {
    let urgency = |valve: &Valve| match valve.warnings() {
        [] => {
            if valve.characteristic().is_marginal() {
                1.0
            } else {
                0.0
            }
        }
        _ => {
            2.0 + valve.accuracy().worst_point().max(valve.accuracy().between_points())
                + if valve.excluded_count() > 0 { 1.0 } else { 0.0 }
        }
    };
    let mut order: Vec<&Valve> = valves.iter().collect();
    order.sort_by(|a, b| urgency(b).total_cmp(&urgency(a)));
    let omissions = [(MOST_CHARTED, "Charts and formulas are left out"), (MOST_LISTED, "The table is cut short")].map(
        |(most, what)| {
            let first = order.get(most)?.name();
            Some(format!(
                "{what} after the first {most} valves: for {} valves, from “{first}” on. \
             The summary of valvefit fit has them all.",
                order.len() - most
            ))
        },
    );
    let entries: Vec<Value> = order
        .par_iter()
        .take(MOST_LISTED)
        .enumerate()
        .map(|(place, valve)| entry(valve, place < MOST_CHARTED))
        .collect::<Result<_, _>>()?;
    let flagged = valves.iter().filter(|valve| valve.needs_a_look()).count();
    let omissions: Vec<String> = omissions.into_iter().flatten().collect();
    templates::render(
        "valves.html",
        context! { valves => entries, count => valves.len(), flagged, omissions, failures },
    )
}

fn entry(valve: &Valve, charted: bool) -> Result<Value, Error> {
    let (curve, model, kind) = (valve.curve(), valve.model(), valve.characteristic());
    let chart = |&kind: &ChartKind| Figure::new(kind, &[valve])?.svg();
    let charts: Vec<String> =
        [ChartKind::Fit, ChartKind::Relative].iter().filter(|_| charted).map(chart).collect::<Result<_, _>>()?;
    let mut flags: Vec<&str> = valve
        .warnings()
        .iter()
        .map(|warning| warning.code())
        .chain(kind.is_marginal().then_some("marginal-class"))
        .collect();
    flags.dedup();
    Ok(context! {
        name => valve.name(),
        source => curve.source(),
        attributes => curve.attributes().iter().collect::<Vec<_>>(),
        class => kind.class(),
        marginal => kind.is_marginal(),
        kvs => kind.kvs(),
        unit => curve.coefficient_unit().name().replace("kv", "Kv").replace("cv", "Cv"),
        rangeability => kind.rangeability(),
        model => model.degree().map_or(model.kind().to_string(), |degree| format!("{} {degree}", model.kind())),
        worst => 100.0 * valve.accuracy().worst_point(),
        between => 100.0 * valve.accuracy().between_points(),
        low => curve.opening_unit().describe(model.range().0),
        high => curve.opening_unit().describe(model.range().1),
        formula => valve.formula(),
        warnings => valve.warnings().iter().map(|warning| warning.for_a_reader()).collect::<Vec<_>>(),
        flags,
        charts,
    })
}

/// The report of GB/T 30832 clause 8 or ISO 9644 6.3 for each test.
///
/// `details` are particulars that hold for all tests, such as `("maker", "…")`. What the standard
/// asks for and neither they nor the log sheet give is shown as not stated.
pub fn flow_test_report(
    tests: &[FlowTest],
    details: &[(String, String)],
    failures: &[String],
) -> Result<String, Error> {
    let entry = |test: &FlowTest| {
        let count = |status| test.checks.iter().filter(|check| check.status == status).count();
        let conformity = match (count(Status::Fail), count(Status::NotChecked)) {
            (0, 0) => "every numeric rule is met".to_owned(),
            (failed, open) => format!("{failed} rule(s) failed, {open} not checked"),
        };
        Ok(context! {
            test,
            conformity,
            failed => test.has_failures(),
            opening => test.opening.map(|opening| test.opening_unit.describe(opening)),
            clause => if test.standard == Standard::Gbt30832 { "GB/T 30832-2014, clause 8" } else { "ISO 9644, 6.3" },
            particulars => particulars(test, details),
            chart => Figure::of_flow_test(test).svg()?,
        })
    };
    let entries: Vec<Value> = tests.par_iter().map(entry).collect::<Result<_, Error>>()?;
    let valves =
        tests.chunk_by(|a, b| (&a.valve, &a.source, a.dn) == (&b.valve, &b.source, b.dn)).filter(|own| own.len() > 1);
    let curves: Vec<String> = valves.map(|own| Figure::of_measured_curve(own).svg()).collect::<Result<_, _>>()?;
    templates::render("flow-tests.html", context! { tests => entries, curves, failures })
}

fn particulars(test: &FlowTest, details: &[(String, String)]) -> Vec<(String, Option<String>)> {
    let mut given: Vec<(&str, &str)> =
        test.attributes.iter().chain(details.iter().map(|(key, value)| (key.as_str(), value.as_str()))).collect();
    let mut stated = |words: &str| {
        let found = given.iter().position(|(key, _)| words.split(' ').any(|word| key.to_lowercase().contains(word)))?;
        Some(given.remove(found).1.to_owned())
    };
    let span = |values: Vec<f64>, unit: &str| {
        let (low, high) = (values.iter().copied().reduce(f64::min)?, values.iter().copied().reduce(f64::max)?);
        Some(if low == high {
            format!("{} {unit}", Short(low))
        } else {
            format!("{} to {} {unit}", Short(low), Short(high))
        })
    };
    let mut items = vec![
        ("Maker", stated("maker manufacturer hersteller 制造")),
        ("Valve type", stated("type 类型")),
        ("Model", stated("model 型号")),
        ("Serial number", stated("serial 编号")),
        ("Nominal size", test.dn.map(|dn| format!("DN{}", Short(dn))).or(stated("dn"))),
        (
            "Position of the closure",
            test.opening.map(|opening| test.opening_unit.describe(opening)).or(stated("opening position")),
        ),
        ("Bore of the test pipe", test.bore_mm.map(|bore| format!("{} mm", Short(bore)))),
        ("Water temperature", span(test.points.iter().filter_map(|point| point.temperature_c).collect(), "°C")),
        ("Upstream pressure", span(test.points.iter().filter_map(|point| point.upstream_kpa).collect(), "kPa gauge")),
        ("Date of the test", stated("date datum 日期")),
    ];
    items.extend(match test.standard {
        Standard::Gbt30832 => vec![("Thread engagement", stated("thread 螺纹"))],
        _ => vec![("Flow direction", stated("direction 方向")), ("Filter", stated("filter 过滤"))],
    });
    items.push(("Readings from", Some(test.source.clone())));
    let others = given
        .into_iter()
        .filter(|(key, _)| !key.eq_ignore_ascii_case("dn"))
        .map(|(key, value)| (key, Some(value.to_owned())));
    items.into_iter().chain(others).map(|(item, value)| (item.to_owned(), value)).collect()
}
