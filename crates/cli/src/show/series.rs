//! The formulas of series, for people.

use std::io::Result;

use valvefit_jobs::SeriesResult;
use valvefit_jobs::base::{Column, Exact, columns as column};
use valvefit_jobs::characterization::{ScaledSize, Series, SeriesSize, TermsTrial};
use valvefit_jobs::io::{ResultTable, Value};

use crate::screen::Screen;

/// Rounded coefficients would not give the formula back, so they are printed in full.
fn coefficients(series: &Series) -> ResultTable<'_> {
    let errors = [column::WORST_POINT_PERCENT, column::BETWEEN_POINTS_PERCENT, column::KVS_ERROR_PERCENT];
    let names = series.form.names().into_iter().map(Column::headed);
    let columns =
        [column::NAME].into_iter().chain(names).chain([column::OPENING_MIN, column::OPENING_MAX]).chain(errors);
    ResultTable::of(columns, &series.sizes, |&size: &&SeriesSize| {
        let figures = size.coefficients.iter().map(|own| Exact(own.1).to_string().into());
        let errors = [Some(size.worst_point), Some(size.between_points), size.kvs_error];
        let mut row: Vec<Value> = [(&size.name).into()].into_iter().chain(figures).collect();
        row.extend([size.range.0.into(), size.range.1.into()]);
        row.extend(errors.map(|error| error.map(|own| 100.0 * own).into()));
        row
    })
}

fn one(screen: &mut Screen, series: &Series) -> Result<()> {
    let title: Vec<&str> = series.maker.iter().chain([&series.name]).map(String::as_str).collect();
    let symbol = series.coefficient_unit.symbol().unwrap_or("y");
    screen.line(&format!("{}: {}; x: {}", title.join(" "), series.class, series.opening_unit.caption()))?;
    screen.line(&format!("{symbol} = {}", series.formula))?;
    screen.table(&coefficients(series))?;
    for (lead, names) in
        [("Not followed within the tolerance", &series.not_followed), ("Of another class", &series.departing)]
    {
        if !names.is_empty() {
            screen.line(&format!("{lead}: {}.", names.join(", ")))?;
        }
    }
    if let Some(shape) = &series.scaled {
        screen.line(&format!("The sizes are scaled copies: {symbol} = {}", shape.formula))?;
        let columns = [column::NAME, Column::headed("k"), column::WORST_POINT_PERCENT, column::BETWEEN_POINTS_PERCENT];
        screen.table(&ResultTable::of(columns, &shape.sizes, |&size: &&ScaledSize| {
            let [at_points, between] = [size.worst_point, size.between_points].map(|error| (100.0 * error).into());
            vec![(&size.name).into(), Exact(size.k).to_string().into(), at_points, between]
        }))?;
    }
    screen.line("The larger error with fewer and more terms:")?;
    let columns = [column::TERMS, column::MODEL, column::MEDIAN_SIZE_PERCENT, column::WORST_SIZE_PERCENT];
    screen.table(&ResultTable::of(columns, &series.by_terms, |&trial: &&TermsTrial| {
        let [median, worst] = [trial.median_error, trial.worst_error].map(|error| (100.0 * error).into());
        vec![trial.terms.into(), trial.kind.name().into(), median, worst]
    }))
}

pub fn series(screen: &mut Screen, result: &SeriesResult) -> Result<()> {
    for (position, series) in result.series.iter().enumerate() {
        if position > 0 {
            screen.line("")?;
        }
        one(screen, series)?;
    }
    Ok(())
}
