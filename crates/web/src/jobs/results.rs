//! The results of the jobs, as blocks. The tables are the results' own.

use valvefit_jobs::base::{Code, Column, Exact, columns as column};
use valvefit_jobs::characterization::{Series, SeriesSize, Valve};
use valvefit_jobs::hydraulics::flowtest::FlowTest;
use valvefit_jobs::io::ResultTable;
use valvefit_jobs::report::Figure;
use valvefit_jobs::{
    Answer, CompareRequest, DiffRequest, FlowTestRequest, MatchRequest, RebalanceRequest, SeriesRequest, TrendRequest,
    parts,
};

use super::Run;
use crate::blocks::{Block, Table};
use crate::fitted::{Concern, key_of, warning_at};
use crate::refusal::Outcome;

/// So many tests, logs or revised valves are shown in full. A download has them all.
const MOST_IN_FULL: usize = 12;
/// Sizes with more openings than this between them are readings, and make no table to look at.
const MOST_OPENINGS: usize = 60;
/// The settings of so many replacements stand side by side.
const SIDE_BY_SIDE: usize = 10;

fn the_rest(count: usize, things: &str) -> Option<Block> {
    (count > MOST_IN_FULL).then(|| {
        Block::text(format!("The first {MOST_IN_FULL} of {count} {things} are shown in full. A download has all."))
    })
}

/// The figures of a series as its maker prints them: a row for each size, and a column for each opening.
fn makers_table(run: &Run, series: &Series) -> Vec<Block> {
    let mut openings: Vec<f64> = series.sizes.iter().flat_map(|size| size.valve.curve().openings()).copied().collect();
    openings.sort_by(f64::total_cmp);
    openings.dedup();
    if openings.len() > MOST_OPENINGS {
        return Vec::new();
    }
    let headers = openings.iter().map(|&opening| Column::headed(Exact(opening).to_string()));
    let row = |size: &&SeriesSize| {
        let at = |opening: &f64| size.valve.points().find(|point| point.opening == *opening);
        let figures =
            openings.iter().map(|opening| at(opening).map(|point| column::TABLE_VALUE.figure(point.value)).into());
        [size.name.clone().into()].into_iter().chain(figures).collect()
    };
    let mut table = Table::whole(&ResultTable::of([column::NAME].into_iter().chain(headers), &series.sizes, row));
    table.valves = series.sizes.iter().map(|size| key_of(size.valve.curve())).collect();
    for (row, key) in table.valves.iter().enumerate() {
        let looks_wrong = |opening| {
            run.fitted.valve(key).is_ok_and(|valve| warning_at(valve, opening, Concern::WrongFigure).is_some())
        };
        table.marks.extend(
            (1..).zip(&openings).filter(|&(_, &opening)| looks_wrong(opening)).map(|(column, _)| (row, column)),
        );
    }
    let caption =
        format!("The table's own figures: {} by {}", series.coefficient_unit.caption(), series.opening_unit.caption());
    vec![Block::text(caption), Block::Table(table)]
}

pub(super) fn series(run: &mut Run) -> Outcome<Vec<Block>> {
    let mut blocks = Vec::new();
    for series in &run.request::<SeriesRequest>(|_| {})?.series {
        let valves: Vec<&Valve> = series.sizes.iter().map(|size| &size.valve).collect();
        let mut of_series = Block::of_parts(parts::of_series(series));
        let charts = [
            Block::chart(&Figure::of_sizes(&valves), "The table's points and the formula")?,
            Block::chart(&Figure::of_terms(series), "The error for each number of terms")?,
        ];
        let first_table =
            of_series.iter().position(|block| matches!(block, Block::Table(_))).map_or(0, |place| place + 1);
        of_series.splice(first_table..first_table, charts);
        blocks.extend(of_series.into_iter().chain(makers_table(run, series)));
    }
    Ok(blocks)
}

pub(super) fn rebalance(run: &mut Run) -> Outcome<Vec<Block>> {
    let result = run.request::<RebalanceRequest>(|_| {})?;
    Ok(vec![Block::table(&result.table())])
}

pub(super) fn replacements(run: &mut Run) -> Outcome<Vec<Block>> {
    let result = run.request::<MatchRequest>(|_| {})?;
    let mut blocks = Block::of_parts(parts::of_replacements(&result, SIDE_BY_SIDE));
    blocks.push(Block::Folded {
        title: "Each setting, with each valve's file".to_owned(),
        blocks: vec![Block::table(&result.table())],
    });
    Ok(blocks)
}

pub(super) fn difference(run: &mut Run) -> Outcome<Vec<Block>> {
    let result = run.request::<DiffRequest>(|_| {})?;
    let difference = &result.difference;
    // To a script a difference is a failure. Here it is the result.
    run.untold = Some(Code::CataloguesDiffer);
    let counts = [
        ("Added", difference.added.len()),
        ("Removed", difference.removed.len()),
        ("Renamed", difference.renamed().count()),
        ("Changed", difference.changed().count()),
        ("Unchanged", difference.unchanged),
    ];
    let mut blocks = vec![Block::Facts { facts: counts.map(|(label, count)| crate::forms::pair(label, count)).into() }];
    blocks.push(match difference.is_none() {
        true => Block::text("There is no difference."),
        false => Block::table_led_by(result.table(), &[column::CHANGE, column::MAKER, column::SERIES, column::NAME]),
    });
    for revision in difference.changed().take(MOST_IN_FULL) {
        blocks.push(Block::chart(
            &Figure::of_revision(revision),
            format!("{} before and after", revision.new.identity()),
        )?);
    }
    blocks.extend(the_rest(difference.changed().count(), "changed valves"));
    Ok(blocks)
}

pub(super) fn flow_tests(run: &mut Run) -> Outcome<Vec<Block>> {
    let result = run.request::<FlowTestRequest>(|_| {})?;
    let mut blocks = vec![Block::table(&result.table())];
    for tests in
        result.tests.chunk_by(FlowTest::is_of_one_valve_with).filter(|tests| tests.len() > 1).take(MOST_IN_FULL)
    {
        let figure = Figure::of_measured_curve(tests, run.journal.voice());
        blocks.push(Block::chart(&figure, format!("The measured curve of {}", tests[0].valve))?);
    }
    for test in result.tests.iter().take(MOST_IN_FULL) {
        let mut in_full = Block::of_parts(parts::of_flow_test(test));
        in_full.push(Block::chart(&Figure::of_flow_test(test), "The pressure drop against the flow")?);
        match result.tests.len() {
            1 => blocks.extend(in_full),
            _ => blocks.push(Block::Folded { title: test.title(), blocks: in_full }),
        }
    }
    blocks.extend(the_rest(result.tests.len(), "tests"));
    Ok(blocks)
}

pub(super) fn trends(run: &mut Run) -> Outcome<Vec<Block>> {
    let (result, mut blocks) = (run.request::<TrendRequest>(|_| {})?, Vec::new());
    for trend in result.trends.iter().take(MOST_IN_FULL) {
        let (mut of_trend, [log, curve]) = (Block::of_parts(parts::of_trend(trend)), Figure::of_trend(trend));
        let table = of_trend.pop();
        of_trend
            .extend([Block::chart(&log, "The log over time")?, Block::chart(&curve, "The curve that the log gives")?]);
        blocks.extend(of_trend.into_iter().chain(table));
    }
    blocks.extend(the_rest(result.trends.len(), "logs"));
    Ok(blocks)
}

pub(super) fn comparison(run: &mut Run) -> Outcome<Vec<Block>> {
    let result = run.request(|request: &mut CompareRequest| request.leading_only = Some(false))?;
    let legend = format!(
        "Over {} valve(s), in percent; p90 is the 90th percentile. A left-out error is that at a point which the fit has not seen.",
        result.valves.len()
    );
    Ok(vec![Block::table(&result.table()), Block::text(legend)])
}
