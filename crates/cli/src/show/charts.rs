//! Digitised charts, for people.

use std::io::Result;

use valvefit_jobs::DigitiseResult;
use valvefit_jobs::base::{Exact, columns as column};
use valvefit_jobs::io::{ChartAxis, ChartCurve, DigitisedChart, ResultTable};

use crate::screen::Screen;

fn axis(name: &str, axis: Option<&ChartAxis>) -> String {
    let Some(axis) = axis else { return format!("{name}: unknown") };
    let remarks =
        [axis.log.then(|| ", logarithmic".to_owned()), axis.title.as_ref().map(|title| format!(", \"{title}\""))];
    format!("{name}: {} to {}{}", Exact(axis.from), Exact(axis.to), remarks.into_iter().flatten().collect::<String>())
}

fn chart(screen: &mut Screen, chart: &DigitisedChart) -> Result<()> {
    let frame = chart.frame.map(|edge| format!("{edge:.1}")).join(",");
    screen.line(&format!(
        "Chart {} on page {}, in the frame {frame}, has {} line(s).",
        chart.number, chart.page, chart.lines
    ))?;
    screen.line(&axis("x", chart.x_axis.as_ref()))?;
    screen.line(&axis("y", chart.y_axis.as_ref()))?;
    if !chart.missing.is_empty() {
        return screen.line(&format!("It needs --{}.", chart.missing.join(" and --")));
    }
    let of_openings = [column::NAME, column::POINTS, column::OPENING_MIN, column::OPENING_MAX, column::OPENING_UNIT];
    let of_values = [column::LARGEST_VALUE, column::COEFFICIENT_UNIT, column::WITHIN_10_PERCENT_FROM];
    let row = |&curve: &&ChartCurve| {
        let ends = [curve.points.first(), curve.points.last()].map(|end| end.map(|point| point.opening).into());
        let largest = curve.points.iter().map(|point| point.value).reduce(f64::max);
        let rest = [
            curve.opening_unit.name().into(),
            largest.into(),
            curve.unit_name().into(),
            curve.within_10_percent_from.into(),
        ];
        [curve.name.clone().into(), curve.points.len().into()].into_iter().chain(ends).chain(rest).collect()
    };
    if chart.curves.is_empty() {
        Ok(())
    } else {
        screen.table(&ResultTable::of(of_openings.into_iter().chain(of_values), &chart.curves, row))
    }
}

pub fn charts(screen: &mut Screen, result: &DigitiseResult) -> Result<()> {
    for (place, own) in result.read.charts.iter().enumerate() {
        if place > 0 {
            screen.line("")?;
        }
        chart(screen, own)?;
    }
    result.pictures.iter().try_for_each(|picture| screen.line(&format!("{} shows what was read.", picture.display())))
}
