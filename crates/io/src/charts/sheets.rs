//! A chart as an input like any other: its points become a sheet, so that there is still one reader of valves.

use valvefit_base::Severity;

use super::{DigitisedChart, read, table_of_points};
use crate::format::{Sheet, frame};
use crate::notes::Notes;
use crate::{Cells, Error, Failure, Input, ReadOptions, Value};

/// `None` if the chart gave no points.
fn sheet_of(chart: &DigitisedChart) -> Option<Sheet> {
    let table = table_of_points(std::slice::from_ref(chart));
    let rows: Vec<Vec<Value>> = table.rows().collect();
    let column = |(place, key): (usize, &String)| {
        let numbers = rows.iter().map(|row| if let Value::Number(number) = row[place] { Some(number) } else { None });
        let texts = || Cells::Texts(rows.iter().map(|row| row[place].to_string()).collect());
        (key.clone(), numbers.collect::<Option<_>>().map_or_else(texts, Cells::Numbers))
    };
    let columns: Vec<(String, Cells)> = table.columns().iter().enumerate().map(column).collect();
    let name = chart.source.strip_suffix(']').and_then(|source| source.rsplit_once(" [")).map(|parts| parts.1.into());
    let decimal = Some(crate::Decimal::Point).into();
    (!rows.is_empty()).then(|| Sheet {
        name,
        source: chart.source.as_str().into(),
        decimal,
        ..frame::sheet(frame::columns(columns))
    })
}

/// The sheets of the charts that the options are for, and what could not be read. A chart that gives no points is a failure.
pub(crate) fn sheets(
    input: &Input,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Vec<Sheet>, Vec<Failure>), Error> {
    let mut read = read(input, options)?;
    let mut sheets = Vec::new();
    for chart in &read.charts {
        let sheet = sheet_of(chart);
        for warning in chart.warnings.iter().cloned() {
            match sheet.is_none() && warning.severity() == Severity::Warning {
                true => read.failures.push(warning.with_severity(Severity::Error).in_source(&chart.source).into()),
                false => notes.warn(&chart.source, warning),
            }
        }
        sheets.extend(sheet);
    }
    Ok((sheets, read.failures))
}
