use std::io::Result;

use valvefit_jobs::base::{Column, columns as column};
use valvefit_jobs::characterization::Short;
use valvefit_jobs::hydraulics::flowtest::FlowTest;
use valvefit_jobs::io::ResultTable;
use valvefit_jobs::{Answer, FlowTestResult};

use crate::screen::Screen;

/// More tests than this are printed as a summary alone.
const MOST_IN_FULL: usize = 3;

pub fn flow_tests(screen: &mut Screen, result: &FlowTestResult, full: bool) -> Result<()> {
    let mut in_detail = result.tests.iter().filter(|_| full || result.tests.len() <= MOST_IN_FULL);
    in_detail.try_for_each(|test| in_full(screen, test))?;
    screen.table(&result.table())
}

fn in_full(screen: &mut Screen, test: &FlowTest) -> Result<()> {
    let (kv, uncertainty) = (Short(test.kv), Short(test.kv_uncertainty));
    screen.line(&format!("{}, by {}: Kv {kv} ± {uncertainty:.2} (k = 2)", test.title(), test.standard))?;
    if let Some((rising, falling)) = test.kv_rising.zip(test.kv_falling).filter(|_| test.two_curves) {
        screen.line(&format!(
            "Two curves: Kv {} with rising flow, and {} with falling flow",
            Short(rising),
            Short(falling)
        ))?;
    }
    screen.line("")?;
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
    [points, checks, budget].iter().try_for_each(|table| screen.table(table).and_then(|()| screen.line("")))
}
