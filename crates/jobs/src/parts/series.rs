//! The formulas of series, for people.

use valvefit_base::{Column, Exact, columns as column};
use valvefit_characterization::{ScaledSize, Series, SeriesSize, TermsTrial};
use valvefit_io::{ResultTable, Value};

use super::Part;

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

/// A series' formula, its coefficients, and its errors with fewer and more terms.
pub fn of_series(series: &Series) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    let title: Vec<&str> = series.maker.iter().chain([&series.name]).map(String::as_str).collect();
    let symbol = series.coefficient_unit.symbol().unwrap_or("y");
    parts.push(Part::Line(format!("{}: {}; x: {}", title.join(" "), series.class, series.opening_unit.caption())));
    parts.push(Part::Equation(format!("{symbol} = {}", series.formula)));
    parts.push(Part::Table(coefficients(series)));
    for (lead, names) in
        [("Not followed within the tolerance", &series.not_followed), ("Of another class", &series.departing)]
    {
        if !names.is_empty() {
            parts.push(Part::Line(format!("{lead}: {}.", names.join(", "))));
        }
    }
    if let Some(shape) = &series.scaled {
        parts.push(Part::Line(format!("The sizes are scaled copies: {symbol} = {}", shape.formula)));
        let columns = [column::NAME, Column::headed("k"), column::WORST_POINT_PERCENT, column::BETWEEN_POINTS_PERCENT];
        parts.push(Part::Table(ResultTable::of(columns, &shape.sizes, |&size: &&ScaledSize| {
            let [at_points, between] = [size.worst_point, size.between_points].map(|error| (100.0 * error).into());
            vec![(&size.name).into(), Exact(size.k).to_string().into(), at_points, between]
        })));
    }
    parts.push(Part::Line("The larger error with fewer and more terms:".to_owned()));
    let columns = [column::TERMS, column::MODEL, column::MEDIAN_SIZE_PERCENT, column::WORST_SIZE_PERCENT];
    parts.push(Part::Table(ResultTable::of(columns, &series.by_terms, |&trial: &&TermsTrial| {
        let [median, worst] = [trial.median_error, trial.worst_error].map(|error| (100.0 * error).into());
        vec![trial.terms.into(), trial.kind.name().into(), median, worst]
    })));
    parts
}
