//! A file's charts: the page as it is printed, and what is read from it.

use serde::Deserialize;
use serde_json::{Value, json};
use valvefit_jobs::io::{DigitisedChart, Input, draw_page};
use valvefit_jobs::report::page_png;
use valvefit_jobs::{DigitiseRequest, Journal, Request};

use crate::blocks::{Block, Tone};
use crate::changes::chart_entries;
use crate::fitted::{Fitted, key_of};
use crate::forms::{CHART, Pairs, pair, value_of};
use crate::refusal::Outcome;
use crate::workspace::Snapshot;

/// The longer side of a page, in pixels. A chart of a quarter of the page can still be magnified.
const LONGER_SIDE: u16 = 2400;

#[derive(Deserialize)]
pub(crate) struct PageQuery {
    file: String,
    page: usize,
}

/// What there is to say of a page, and its PNG.
pub(crate) fn page(snapshot: &Snapshot, query: &PageQuery) -> Outcome<(Value, Vec<u8>)> {
    let drawn = draw_page(&snapshot.file(&query.file)?.input, query.page, LONGER_SIDE)?;
    Ok((json!({ "edges": drawn.edges, "pages": drawn.pages }), page_png(&drawn)?))
}

#[derive(Deserialize)]
pub(crate) struct ChartQuery {
    file: String,
    /// The position of a chart among those that the project reads from the file.
    chart: Option<usize>,
    /// The page to search, if no chart is meant. Without it, it is the first that has one.
    page: Option<usize>,
}

/// The charts that these options read, and what there is to say of them.
fn digitised(input: &Input, pairs: &[(String, String)]) -> (Vec<DigitisedChart>, Vec<Block>) {
    let mut journal = Journal::new().with_voice(CHART.voice());
    let request = DigitiseRequest::from_options(&CHART.options(pairs).source("input", input.clone()));
    match request.and_then(|request| request.run(&mut journal)) {
        Ok(result) => (result.read.charts, Block::of_journal(&journal)),
        Err(error) => (Vec::new(), vec![Block::message(Tone::Error, CHART.voice().line(&error.diagnostic()))]),
    }
}

fn outline(chart: &DigitisedChart) -> Value {
    json!({
        "number": chart.number,
        "title": chart.title,
        "lines": chart.lines,
        "valves": chart.curves.iter().map(|curve| &curve.name).collect::<Vec<_>>(),
        "axes": [chart.x_axis, chart.y_axis],
        "overlay": chart.overlay(),
    })
}

/// For each curve that is read: its points, and those that its valve has after any correction.
fn curves(fitted: &Fitted, chart: &DigitisedChart, file: &str) -> Vec<Value> {
    let of_the_file = fitted.valves().iter().filter(|valve| crate::changes::is_in_file(valve.curve().source(), file));
    let curve = |curve: &valvefit_jobs::io::ChartCurve| {
        let is_its = |valve: &&valvefit_jobs::characterization::Valve| {
            valve.curve().source() == chart.source && valve.curve().name_as_read() == curve.name
        };
        let valve = of_the_file.clone().find(is_its);
        json!({
            "name": curve.name,
            "read": curve.points.iter().map(|point| [point.opening, point.value]).collect::<Vec<_>>(),
            "valve": valve.map(|valve| key_of(valve.curve())),
            "now": valve.map(|valve| valve.points().map(|point| [point.opening, point.value]).collect::<Vec<_>>()),
        })
    };
    chart.curves.iter().map(curve).collect()
}

pub(crate) fn chart(snapshot: &Snapshot, fitted: &Fitted, query: &ChartQuery) -> Outcome<Value> {
    let input = &snapshot.file(&query.file)?.input;
    let entries = chart_entries(&snapshot.project, &query.file).into_iter();
    let forms: Vec<Pairs> = entries.map(|(_, entry)| CHART.filled_from(Some(entry))).collect();
    let is_paged = input.read()?.windows(5).take(1024).any(|start| start == b"%PDF-");
    let Some((position, form)) = query.chart.and_then(|position| Some((position, forms.get(position)?))) else {
        let first_with_a_chart = || digitised(input, &[]).0.first().map(|chart| chart.page);
        let page = if is_paged { query.page.or_else(first_with_a_chart).unwrap_or(1) } else { 1 };
        let (charts, messages) = digitised(input, &Vec::from_iter(is_paged.then(|| pair("page", page))));
        let found: Vec<Value> = charts.iter().map(outline).collect();
        let messages = if found.is_empty() { messages } else { Vec::new() };
        return Ok(
            json!({ "chart": null, "forms": forms, "is_paged": is_paged, "page": page, "found": found, "messages": messages }),
        );
    };
    let (charts, messages) = digitised(input, form);
    // A curve that is left out has to be shown too, so that it can be picked again.
    let unnamed: Pairs = form.iter().filter(|(key, _)| key != "curve-names").cloned().collect();
    let with_all_curves = if unnamed == *form { charts.clone() } else { digitised(input, &unnamed).0 };
    let page = with_all_curves.first().map(|chart| chart.page).or_else(|| value_of(form, "page")?.parse().ok());
    Ok(json!({
        "chart": position,
        "forms": forms,
        "is_paged": is_paged,
        "page": page.unwrap_or(1),
        "found": with_all_curves.iter().take(1).map(outline).collect::<Vec<_>>(),
        "curves": charts.first().map(|chart| curves(fitted, chart, &query.file)).unwrap_or_default(),
        "messages": messages,
    }))
}
