//! What each step of the page shows, as JSON. Numbers that are only read are sent as text, with the digits that mean something.

use std::sync::Arc;

use serde_json::{Value, json};
use valvefit_jobs::base::{Column, Diagnostic, Identity, Measure, Voice, columns as column};
use valvefit_jobs::characterization::{CoefficientUnit, Valve};
use valvefit_jobs::hydraulics::{Candidate, Selection, Skipped};
use valvefit_jobs::io::{Account, Catalogue, CellUse};
use valvefit_jobs::report::{ChartKind, Figure};
use valvefit_jobs::{Error, InspectRequest, Journal, Level, Options, Request, SelectRequest, SelectResult};

use crate::form::Form;
use crate::guard::MOST_BYTES;
use crate::labels;
use crate::workspace::{File, Workspace, gone};

/// The valves of one page of the list, the candidates for a duty, and the places that were passed over in a sheet.
const PAGE: usize = 100;
const CANDIDATES: usize = 8;
const MOST_PLACES: usize = 30;

/// A label and its figure, if there is one.
type Fact = (String, Option<String>);

fn figure(column: Column, number: impl Into<Option<f64>>) -> Fact {
    (column.label().to_owned(), number.into().map(|number| column.figure_with_unit(number)))
}

fn text(column: Column, text: impl Into<Option<String>>) -> Fact {
    (column.label().to_owned(), text.into())
}

fn known(facts: impl IntoIterator<Item = Fact>) -> Vec<(String, String)> {
    facts.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
}

fn said(warnings: &[Diagnostic], voice: &Voice) -> Vec<String> {
    warnings.iter().map(|warning| voice.message(warning)).collect()
}

pub(crate) fn state(workspace: &Workspace) -> Value {
    let file = |file: &File| {
        let worst = [Level::Error, Level::Warning]
            .into_iter()
            .find_map(|level| file.messages.iter().find(|message| message.level == level));
        json!({ "id": file.id, "name": file.input.name(), "valves": file.catalogue.valves().len(), "worst": worst })
    };
    let valves = || workspace.files.iter().flat_map(|file| file.catalogue.valves());
    json!({
        "files": workspace.files.iter().map(file).collect::<Vec<_>>(),
        "valves": valves().count(),
        "to_look_at": valves().filter(|valve| valve.needs_a_look()).count(),
        "fitting": workspace.fitting,
        "most_bytes": MOST_BYTES,
        "command": workspace.command("fit", ""),
    })
}

fn sheet(account: &Account) -> Value {
    let passed_over = account.ranges.iter().filter(|range| range.cell_use == CellUse::PassedOver).take(MOST_PLACES);
    json!({
        "source": account.source,
        "format": account.format,
        "cells": account.first_cells,
        "not_shown": account.filled - account.first_cells.len(),
        "passed_over": passed_over.collect::<Vec<_>>(),
        "tables": account.tables,
    })
}

pub(crate) fn reading(file: &File, mut journal: Journal) -> Result<Value, Error> {
    let result = InspectRequest::from_options(&file.options().text("as", "valves"))?.run(&mut journal)?;
    // The fit has its own warnings, such as that of a falling curve, and this step has the fields that mend them.
    let mut messages = journal.messages();
    let of_the_fit: Vec<_> = file
        .messages
        .iter()
        .filter(|of_the_fit| messages.iter().all(|said| said.code != of_the_fit.code))
        .cloned()
        .collect();
    messages.extend(of_the_fit);
    Ok(json!({
        "name": file.input.name(),
        "is_upload": file.content.is_some(),
        "form": file.reading,
        "valves": file.catalogue.valves().iter().take(PAGE / 10).map(Valve::name).collect::<Vec<_>>(),
        "count": file.catalogue.valves().len(),
        "layout": result.tables.first().map(|table| table.layout),
        "opening-unit": result.curves.first().map(|curve| curve.opening_unit()),
        "coefficient": result.curves.first().map(|curve| curve.coefficient_unit()),
        "messages": messages,
    "sheets": result.accounts.iter().map(|(_, account)| sheet(account)).collect::<Vec<_>>(),
        "command": format!("valvefit inspect {}{}", file.word(), file.reading.flags()),
    }))
}

/// A valve's maker and series, and its size if its name lacks that.
fn whose(valve: &Identity) -> String {
    let has_its_size = Identity::new(valve.name()).with_size(valve.size()).to_string() == valve.name();
    let size = valve.size().filter(|_| !has_its_size).map(|size| size.to_string());
    [valve.maker(), valve.series(), size.as_deref()].into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// Those with a warning first, then those of a marginal class.
pub(crate) fn valves(catalogue: &Catalogue, search: &str, from: usize) -> Value {
    let search = search.to_lowercase();
    let is_found = |valve: &Valve| {
        let words = if search.is_empty() { String::new() } else { valve.identity().to_string().to_lowercase() };
        search.split_whitespace().all(|word| words.contains(word))
    };
    let mut found: Vec<(usize, &Valve)> =
        catalogue.valves().iter().enumerate().filter(|(_, valve)| is_found(valve)).collect();
    found.sort_by_key(|(_, valve)| (valve.warnings().is_empty(), !valve.needs_a_look()));
    let row = |&(index, valve): &(usize, &Valve)| {
        let class = valve.characteristic().class();
        json!({ "index": index, "name": valve.name(), "whose": whose(valve.identity()), "class": class, "needs_a_look": valve.needs_a_look() })
    };
    json!({ "count": found.len(), "rows": found.iter().skip(from).take(PAGE).map(row).collect::<Vec<_>>() })
}

pub(crate) fn valve(catalogue: &Catalogue, index: usize) -> Result<Value, Error> {
    let valve = catalogue.valves().get(index).ok_or_else(|| gone("valve"))?;
    let (curve, model, kind, accuracy) = (valve.curve(), valve.model(), valve.characteristic(), valve.accuracy());
    let [low, high] = <[f64; 2]>::from(model.range()).map(|end| curve.opening_unit().describe(end));
    let charts = [ChartKind::Fit, ChartKind::Relative].map(|kind| Figure::new(kind, &[valve])?.svg());
    let unit = curve.coefficient_unit().caption();
    let symbol = curve.coefficient_unit().symbol().map_or(String::new(), |symbol| format!(" ({symbol})"));
    let facts = [
        text(column::CLASS, format!("{}{}", kind.class(), if kind.is_marginal() { ", narrowly" } else { "" })),
        text(column::KVS, column::KVS.figure(kind.kvs()) + &symbol),
        figure(column::WORST_POINT_PERCENT, 100.0 * accuracy.worst_point()),
        figure(column::BETWEEN_POINTS_PERCENT, 100.0 * accuracy.between_points()),
        text(
            column::MODEL,
            model.degree().map_or(model.kind().to_string(), |degree| format!("{}, degree {degree}", model.kind())),
        ),
    ];
    Ok(json!({
        "name": valve.name(),
        "whose": whose(valve.identity()),
        "source": curve.source(),
        "facts": known(facts),
        "formula": valve.formula(),
        "meaning": format!("{unit}, with x from {low} to {high}"),
        "warnings": said(valve.warnings(), &labels::voice()),
        "charts": charts.into_iter().collect::<Result<Vec<_>, _>>()?,
    }))
}

pub(crate) fn select(catalogue: &Arc<Catalogue>, duty: &Form, journal: &mut Journal) -> Result<Selection, Error> {
    let options = duty.added_to(Options::new().source("inputs", catalogue.clone()).text("top", CANDIDATES));
    match SelectRequest::from_options(&options)?.run(journal)? {
        SelectResult::Ranking(selection) => Ok(selection),
        _ => Err(Error::Usage("give one duty".to_owned())),
    }
}

fn candidate(catalogue: &Catalogue, candidate: &Candidate, voice: &Voice) -> Result<Value, Error> {
    let (normal, worst, units) = (&candidate.normal, &candidate.worst, voice.units());
    let [needed, fully_open] = match candidate.coefficient_unit {
        CoefficientUnit::Cv => [figure(column::CV, normal.cv), figure(column::CVS, candidate.cvs)],
        _ => [figure(column::KV_NEEDED, normal.kv), figure(column::KVS, candidate.kvs)],
    };
    let quantity = |column: Column, measure, value: Option<f64>| {
        let shown =
            value.map(|value| format!("{} {}", column.figure(units.express(measure, value)), units.symbol(measure)));
        text(column, shown)
    };
    let travel = |percent| column::OPENING_PERCENT.figure_with_unit(percent);

    let travels: Vec<String> =
        candidate.cases().map(|(_, case)| case.opening_percent.map_or("–".to_owned(), travel)).collect();
    let facts = [
        text(column::PRESETTING, candidate.presetting.clone()),
        text(column::OPENING_PERCENT, travels.join(" / ")),
        needed,
        fully_open,
        quantity(
            column::SET_FLOW_M3H,
            Measure::CubicMetresAnHour,
            candidate.setting.as_ref().map(|setting| setting.flow_m3h),
        ),
        figure(column::AUTHORITY, candidate.authority),
        quantity(column::OUTLET_VELOCITY_MS, Measure::MetresASecond, worst.outlet_velocity_ms),
        figure(column::OUTLET_MACH, worst.outlet_mach),
        text(column::CAVITATION, worst.cavitation.map(|state| state.to_string())),
        figure(column::NOISE_DBA, worst.noise_dba.map(|noise| noise.max(0.0))),
    ];
    Ok(json!({
        "name": candidate.name,
        "whose": whose(&candidate.identity),
        "source": candidate.source,
        "verdict": candidate.verdict,
        "reasons": said(&candidate.verdict_reasons, voice),
        "not_checked": said(&candidate.not_checked, voice),
        "fluid": normal.conditions.fluid_in_words(units),

        "facts": known(facts),
        "warnings": said(&candidate.other_warnings().cloned().collect::<Vec<_>>(), voice),
        "chart": Figure::of_duty(&catalogue.valves()[candidate.position], candidate).svg()?,
    }))
}

pub(crate) fn ranking(workspace: &mut Workspace, duty: &Form, mut journal: Journal) -> Result<Value, Error> {
    let catalogue = workspace.catalogue();
    let (selection, voice) =
        (select(&catalogue, duty, &mut journal)?, duty.added_to(Options::new()).in_its_units(labels::voice()));
    let skipped =
        |skipped: &Skipped| json!({ "name": skipped.identity.to_string(), "message": voice.message(&skipped.cause) });
    Ok(json!({
        "found": selection.found,
        "out_of_range": selection.out_of_range,
        "skipped": selection.skipped.len(),
        "first_skipped": selection.skipped.first().map(skipped),
        "candidates": selection.candidates.iter().map(|ranked| candidate(&catalogue, ranked, &voice)).collect::<Result<Vec<_>, _>>()?,
        "command": workspace.command("select", &duty.flags()),
    }))
}
