//! What plant logs show.

use valvefit_base::{Column, columns as column};
use valvefit_characterization::Short;
use valvefit_hydraulics::trend::Trend;
use valvefit_io::ResultTable;

use super::Part;

/// What a log shows of its valve, and the curve.
pub fn of_trend(trend: &Trend) -> Vec<Part<'_>> {
    let mut parts: Vec<Part> = findings(trend).map(Part::Line).into();
    parts.push(Part::Gap);
    let columns = [
        column::OPENING_PERCENT,
        Column::headed(trend.caption()),
        column::ROWS,
        column::SCATTER_PERCENT,
        column::UNCERTAINTY_PERCENT,
    ];
    parts.push(Part::Table(ResultTable::of(columns, &trend.curve, |&point| {
        vec![
            point.opening.into(),
            point.value.into(),
            point.rows.into(),
            point.scatter_percent.into(),
            point.uncertainty_percent.into(),
        ]
    })));
    parts
}

fn findings(trend: &Trend) -> [String; 5] {
    let or_not = |text: Option<String>| text.unwrap_or("not shown".to_owned());
    let reasons = trend.dropped_by_reason.counts().into_iter().filter(|&(_, count)| count > 0);
    let reasons: String =
        reasons.map(|(reason, count)| format!(", {count} {}", reason.name().replace('-', " "))).collect();
    let backlash = trend.backlash_percent.zip(trend.backlash_uncertainty_percent);
    let start = trend.flow_starts_percent.zip(trend.flow_starts_between_percent);
    let (from, to) = (Short(trend.travel_percent.0), Short(trend.travel_percent.1));
    [
        format!("{}: {} rows used{reasons}", trend.name, trend.used),
        format!(
            "Backlash: {}",
            or_not(backlash.map(|(percent, spread)| format!("{percent:.1} ± {spread:.1} % of the travel")))
        ),
        format!(
            "Flow starts at: {}",
            or_not(start.map(|(percent, (low, high))| format!("{percent:.1} %, between {low:.1} and {high:.1} %")))
        ),
        format!("Travel: {from} to {to} %; {:.1} % is covered", trend.covered_percent),
        format!("Class: {}", or_not(trend.class.map(|class| class.to_string()))),
    ]
}
