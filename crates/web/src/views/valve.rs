//! One valve: its fit, its findings, and its table's own figures.

use serde_json::{Value, json};
use valvefit_jobs::base::{Code, Column, Exact, columns as column};
use valvefit_jobs::characterization::{Point, Valve};
use valvefit_jobs::io::offered_points;
use valvefit_jobs::report::{ChartKind, Figure};

use super::valves::fully_open;
use crate::blocks::{Block, Tone};
use crate::changes::is_in_file;
use crate::fitted::{Concern, Fitted, figure_in, origin, warning_at};
use crate::forms::{pair, voice_of_valves};
use crate::refusal::Outcome;
use crate::workspace::Snapshot;

/// A longer table is of readings. Its findings are shown all the same.
const MOST_POINTS: usize = 300;

fn facts(valve: &Valve) -> Block {
    let (model, kind, accuracy) = (valve.model(), valve.characteristic(), valve.accuracy());
    let percent = |column: Column, error: f64| pair(column.label(), column.figure_with_unit(100.0 * error));
    let degree = model.degree().map(|degree| format!(", degree {degree}")).unwrap_or_default();
    let facts = vec![
        pair(column::CLASS.label(), format!("{}{}", kind.class(), if kind.is_marginal() { ", narrowly" } else { "" })),
        pair("Largest in the table", fully_open(valve)),
        pair("Kvs of the fit", column::KVS.figure(kind.kvs())),
        percent(column::WORST_POINT_PERCENT, accuracy.worst_point()),
        percent(column::BETWEEN_POINTS_PERCENT, accuracy.between_points()),
        pair(column::MODEL.label(), format!("{}{degree}", model.kind())),
    ];
    Block::Facts { facts }
}

/// What a correction's figures are in. Where reading has converted a table, that is not what its cells are in.
pub(super) fn units_to_correct(valve: &Valve) -> Value {
    let conversions = valve.warnings().iter().filter(|warning| warning.is(Code::Converted));
    let conversions: Vec<String> = conversions.map(|warning| voice_of_valves().terse().message(warning)).collect();
    let unit = valve.curve().coefficient_unit();
    json!({ "symbol": unit.symbol(), "caption": unit.symbol().map(|_| unit.caption()), "conversions": conversions })
}

/// The point at an opening, with all that the dialog of a correction needs.
pub(super) fn point_to_correct(valve: &Valve, opening: f64, value: Option<f64>) -> Value {
    let said = |concern| warning_at(valve, opening, concern).map(|warning| voice_of_valves().terse().message(warning));
    let finding = said(Concern::WrongFigure);
    let offers = if finding.is_some() { offered_points(valve) } else { Vec::new() };
    json!({
        "opening": opening,
        "at": valve.curve().opening_unit().describe(opening),
        "value": value,
        "finding": finding,
        "correction": said(Concern::Corrected),
        "offer": offers.iter().find(|points| points.iter().any(|point| point.opening == opening)),
    })
}

fn point(valve: &Valve, point: Point) -> Value {
    let error = point.fitted.filter(|_| point.value > 0.0).map(|fitted| 100.0 * (fitted / point.value - 1.0));
    let mut row = point_to_correct(valve, point.opening, Some(point.value));
    row["cells"] = json!([
        Exact(point.opening).to_string(),
        column::TABLE_VALUE.figure(point.value),
        point.fitted.map(|fitted| column::FITTED.figure(fitted)),
        if point.excluded {
            Some("left out".to_owned())
        } else {
            error.map(|error| column::ERROR_PERCENT.figure(error))
        },
    ]);
    row
}

fn findings(valve: &Valve) -> Vec<Value> {
    let mut warnings: Vec<_> = valve.warnings().iter().collect();
    warnings.sort_by_key(|warning| Concern::of(warning));
    let finding = |warning| {
        let concern = Concern::of(warning);
        let opening =
            figure_in(warning, "opening").filter(|_| matches!(concern, Concern::WrongFigure | Concern::Corrected));
        let value = |opening: f64| valve.points().find(|point| point.opening == opening).map(|point| point.value);
        json!({
            "tone": if concern == Concern::WrongFigure { Tone::Error } else { Tone::of(warning) },
            "text": voice_of_valves().message(warning),
            "point": opening.map(|opening| point_to_correct(valve, opening, value(opening))),
        })
    };
    warnings.into_iter().map(finding).collect()
}

pub(crate) fn valve(snapshot: &Snapshot, fitted: &Fitted, key: &str) -> Outcome<Value> {
    let (position, valve) = (fitted.position(key)?, fitted.valve(key)?);
    let (curve, unit) = (valve.curve(), valve.curve().coefficient_unit().caption());
    let [low, high] = <[f64; 2]>::from(valve.model().range()).map(|end| curve.opening_unit().describe(end));
    let chart = |kind, about| Block::chart(&Figure::new(kind, &[valve])?, about);
    let formula = valve.formula().map_or(Block::text("An interpolation has no single formula."), |formula| {
        Block::Copy { caption: format!("{unit}, with x from {low} to {high}"), text: formula.to_owned() }
    });
    let file = snapshot.files.iter().map(|file| file.input.name()).find(|name| is_in_file(curve.source(), name));
    let is_from_a_chart = curve.sheet().is_some_and(|sheet| sheet.contains("chart ")) || curve.source() == curve.file();
    let is_a_chart = |input: &valvefit_jobs::io::Input| Some(input.name()) == file && input.is_read_as_a_chart();
    let also_in: Vec<&str> = curve.sources().skip(1).collect();
    let namesakes = fitted.valves().iter().filter(|other| other.name() == valve.name()).count();
    let name = if namesakes > 1 { format!("{}:{}", curve.source(), valve.name()) } else { valve.name().to_owned() };
    Ok(json!({
        "key": key,
        "name": valve.name(),
        "units": units_to_correct(valve),
        "origin": origin(valve.identity(), curve.source()) + &if also_in.is_empty() { String::new() } else { format!(", also in {}", also_in.join(", ")) },
        "file": file,
        "is_from_a_chart": is_from_a_chart && fitted.inputs.iter().any(is_a_chart),
        "series": fitted.groups.iter().find(|group| group.valves.contains(&position)),
        "name_to_match": name,
        "facts": facts(valve),
        "findings": findings(valve),
        "blocks": [
            chart(ChartKind::Fit, "The table, the fit and its errors")?,
            chart(ChartKind::Relative, "The curve over the ideal laws")?,
            formula,
        ],
        "columns": [curve.opening_unit().caption(), unit, column::FITTED.label(), column::ERROR_PERCENT.heading()],
        "points": valve.points().take(MOST_POINTS).map(|row| point(valve, row)).collect::<Vec<_>>(),
        "more_points": valve.points().len().saturating_sub(MOST_POINTS),
        "classes": valvefit_jobs::characterization::Class::NAMES,
    }))
}
