//! What each step of the page shows, as JSON. Numbers that are only read are sent as text, with the digits that mean something.

use std::sync::Arc;

use serde_json::{Value, json};
use valvefit_jobs::characterization::{Short, Valve};
use valvefit_jobs::hydraulics::{Candidate, Selection};
use valvefit_jobs::io::{Account, Catalogue, CellUse};
use valvefit_jobs::report::{ChartKind, Figure};
use valvefit_jobs::{Error, InspectRequest, Journal, Level, Options, Request, SelectRequest, SelectResult};

use crate::form::Form;
use crate::guard::MOST_BYTES;
use crate::workspace::{File, Workspace, gone};

/// The valves of one page of the list, the candidates for a duty, and the places that were passed over in a sheet.
const PAGE: usize = 100;
const CANDIDATES: usize = 8;
const MOST_PLACES: usize = 30;

fn short(number: f64) -> String {
    Short(number).to_string()
}

pub(crate) fn state(workspace: &Workspace) -> Value {
    let file = |file: &File| {
        let worst = [Level::Error, Level::Warning]
            .into_iter()
            .find_map(|level| file.messages.iter().find(|own| own.level == level));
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
    Ok(json!({
        "name": file.input.name(),
        "is_upload": file.content.is_some(),
        "form": file.reading,
        "valves": file.catalogue.valves().iter().take(PAGE / 10).map(Valve::name).collect::<Vec<_>>(),
        "count": file.catalogue.valves().len(),
        "layout": result.tables.first().map(|table| table.layout),
        "opening-unit": result.curves.first().map(|curve| curve.opening_unit()),
        "coefficient": result.curves.first().map(|curve| curve.coefficient_unit()),
        "messages": journal.messages(),
        "sheets": result.accounts.iter().map(|own| sheet(&own.1)).collect::<Vec<_>>(),
        "command": format!("valvefit inspect {}{}", file.word(), file.reading.flags()),
    }))
}

fn errors(valve: &Valve) -> [String; 2] {
    [valve.accuracy().worst_point(), valve.accuracy().between_points()].map(|error| format!("{:.2} %", 100.0 * error))
}

/// Those with a warning first, then those of a marginal class.
pub(crate) fn valves(catalogue: &Catalogue, search: &str, from: usize) -> Value {
    let search = search.to_lowercase();
    let is_found = |valve: &Valve| search.split_whitespace().all(|word| valve.name().to_lowercase().contains(word));
    let mut found: Vec<(usize, &Valve)> = catalogue.valves().iter().enumerate().filter(|own| is_found(own.1)).collect();
    found.sort_by_key(|(_, valve)| (valve.warnings().is_empty(), !valve.needs_a_look()));
    let row = |&(index, valve): &(usize, &Valve)| {
        let class = valve.characteristic().class();
        json!({ "index": index, "name": valve.name(), "class": class, "needs_a_look": valve.needs_a_look() })
    };
    json!({ "count": found.len(), "rows": found.iter().skip(from).take(PAGE).map(row).collect::<Vec<_>>() })
}

pub(crate) fn valve(catalogue: &Catalogue, index: usize) -> Result<Value, Error> {
    let valve = catalogue.valves().get(index).ok_or_else(|| gone("valve"))?;
    let (curve, model, kind, [at_points, between]) =
        (valve.curve(), valve.model(), valve.characteristic(), errors(valve));
    let [low, high] = <[f64; 2]>::from(model.range()).map(|end| curve.opening_unit().describe(end));
    let charts = [ChartKind::Fit, ChartKind::Relative].map(|kind| Figure::new(kind, &[valve])?.svg());
    let unit = curve.coefficient_unit().caption();
    let facts = [
        ("Class", format!("{}{}", kind.class(), if kind.is_marginal() { ", narrowly" } else { "" })),
        ("Fully open", format!("{} {}", unit.split(" (").next().unwrap_or(unit), short(kind.kvs()))),
        ("Error at the points", at_points),
        ("Error between them", between),
        (
            "Model",
            model.degree().map_or(model.kind().to_string(), |degree| format!("{}, degree {degree}", model.kind())),
        ),
    ];
    Ok(json!({
        "name": valve.name(),
        "source": curve.source(),
        "facts": facts,
        "formula": valve.formula(),
        "meaning": format!("{unit}, with x from {low} to {high}"),
        "warnings": valve.warnings().iter().map(|warning| warning.for_a_reader()).collect::<Vec<_>>(),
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

fn candidate(catalogue: &Catalogue, own: &Candidate) -> Result<Value, Error> {
    let (normal, conditions) = (&own.normal, &own.normal.conditions);
    let percent = |percent: f64| format!("{percent:.0} %");
    let travel = [own.minimum.as_ref(), Some(normal), own.maximum.as_ref()].into_iter().flatten();
    let travel: Vec<String> = travel.map(|case| case.opening_percent.map_or("–".to_owned(), percent)).collect();
    let facts = [
        ("Setting", own.presetting.clone()),
        ("Travel", Some(travel.join(" / "))),
        ("Kv needed", Some(short(normal.kv))),
        ("Kvs", Some(short(own.kvs))),
        ("Flow at the setting", own.setting.as_ref().map(|own| format!("{} m³/h", short(own.flow_m3h)))),
        ("Authority", own.authority.map(|own| format!("{own:.2}"))),
        ("Outlet", conditions.outlet_velocity_ms.map(|own| format!("{own:.1} m/s"))),
        ("Mach", conditions.outlet_mach.map(|own| format!("{own:.2}"))),
        ("Cavitation", conditions.cavitation.map(|own| own.to_string())),
        ("Noise", conditions.noise_dba.map(|own| format!("{:.0} dB(A)", own.max(0.0)))),
    ];
    Ok(json!({
        "name": own.name,
        "in_window": own.in_window,
        "meets_every_case": own.meets_every_case,
        "reason": own.reason,
        "facts": facts.into_iter().filter_map(|(label, text)| Some((label, text?))).collect::<Vec<_>>(),
        "warnings": own.warnings.iter().map(|warning| warning.for_a_reader()).collect::<Vec<_>>(),
        "chart": Figure::of_duty(&catalogue.valves()[own.position], own).svg()?,
    }))
}

pub(crate) fn ranking(workspace: &mut Workspace, duty: &Form, mut journal: Journal) -> Result<Value, Error> {
    let catalogue = workspace.catalogue();
    let selection = select(&catalogue, duty, &mut journal)?;
    Ok(json!({
        "found": selection.found,
        "out_of_range": selection.out_of_range,
        "skipped": selection.skipped.len(),
        "first_skipped": selection.skipped.first(),
        "candidates": selection.candidates.iter().map(|own| candidate(&catalogue, own)).collect::<Result<Vec<_>, _>>()?,
        "command": workspace.command("select", &duty.flags()),
    }))
}
