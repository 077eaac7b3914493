//! One flow test in full.

use valvefit_base::{Column, columns as column};
use valvefit_characterization::Short;
use valvefit_hydraulics::flowtest::FlowTest;
use valvefit_io::ResultTable;

use super::Part;

/// A test's Kv, its points, its checks and the budget of its uncertainty.
pub fn of_flow_test(test: &FlowTest) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    let (kv, uncertainty) = (Short(test.kv), Short(test.kv_uncertainty));
    parts.push(Part::Line(format!("{}, by {}: Kv {kv} ± {uncertainty:.2} (k = 2)", test.title(), test.standard)));
    if let Some((rising, falling)) = test.kv_rising.zip(test.kv_falling).filter(|_| test.two_curves) {
        parts.push(Part::Line(format!(
            "Two curves: Kv {} with rising flow, and {} with falling flow",
            Short(rising),
            Short(falling)
        )));
    }
    parts.push(Part::Gap);
    let points = ResultTable::of(
        [
            column::ROW,
            column::FLOW_M3H,
            column::DP_KPA,
            column::VELOCITY_MS,
            column::REYNOLDS,
            column::KV,
            column::CV,
            column::ZETA,
            column::DROPPED,
        ],
        &test.points,
        |&point| {
            let figures = [
                Some(point.flow_m3h),
                Some(point.dp_kpa),
                point.velocity_ms,
                point.reynolds,
                Some(point.kv),
                Some(point.cv),
                point.zeta,
            ];
            [point.rows[0].into()]
                .into_iter()
                .chain(figures.map(Into::into))
                .chain([point.dropped.then_some(true).into()])
                .collect()
        },
    );
    let checks = ResultTable::of(
        [column::CLAUSE, column::STATUS, column::VALUE, column::LIMIT, column::RULE],
        &test.checks,
        |&check| {
            vec![
                check.clause.into(),
                check.status.name().into(),
                check.value.into(),
                format!("{} {}", check.limit, check.unit).into(),
                check.description.into(),
            ]
        },
    );
    let budget = ResultTable::of(
        [
            Column::headed("uncertainty of Kv"),
            column::STATED_PERCENT,
            column::DIVISOR,
            column::SENSITIVITY,
            column::CONTRIBUTION_PERCENT,
        ],
        &test.kv_budget,
        |&line| {
            vec![
                line.source.into(),
                line.stated_percent.into(),
                line.divisor.into(),
                line.sensitivity.into(),
                line.contribution_percent.into(),
            ]
        },
    );
    parts.extend([points, checks, budget].into_iter().flat_map(|table| [Part::Table(table), Part::Gap]));
    parts
}
