//! Corrections of a valve, as tables of the project.

use serde::Deserialize;
use valvefit_jobs::Journal;
use valvefit_jobs::base::{NominalSize, SizeUnit};
use valvefit_jobs::characterization::{Change, Curve, Valve};
use valvefit_jobs::io::{Project, ProjectPart, ProjectTable, ValveName};

use super::is_in_file;
use crate::fitted::{Concern, Fitted, figure_in, warning_at};
use crate::forms::{Pairs, pair, pairs_of, value_of};
use crate::refusal::{Outcome, Refusal};
use crate::workspace::Edit;

const NAMING: [&str; 4] = ["maker", "series", "file", "valve"];
const OF_A_POINT: [&str; 4] = ["opening", "was", "value", "leave-out"];
const OF_THE_VALVE: [&str; 3] = ["rename", "size", "class"];

/// What is to be corrected. A field that is empty is left as it is.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Wanted {
    /// Its key.
    valve: String,
    reason: String,
    points: Vec<WantedPoint>,
    rename: String,
    size: String,
    class: String,
    leaves_out: bool,
}

#[derive(Deserialize)]
struct WantedPoint {
    /// As it was typed.
    opening: String,
    /// The figure that the page shows there, if any.
    shown: Option<f64>,
    /// As it was typed. `None` leaves the point out.
    value: Option<String>,
}

/// A number with a decimal point or a decimal comma. `1,234` could be either of two, and is refused.
fn typed_number(field: &str, text: &str) -> Outcome<f64> {
    let text = text.trim();
    let could_be_thousands =
        |(whole, rest): (&str, &str)| rest.len() == 3 && (1..=3).contains(&whole.len()) && whole != "0";
    if text.split_once(',').is_some_and(could_be_thousands) {
        return Err(Refusal::of_field(
            field,
            format!("\"{text}\" could be read in two ways; write it with a decimal point, or with no mark"),
        ));
    }
    let number = text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
    number
        .ok_or_else(|| Refusal::of_field(field, format!("\"{text}\" is not a number of zero or more, without a unit")))
}

/// The keys that mean this valve and no other. A valve with duplicates is named without a file, so that all are corrected.
fn naming(curves: &[&Curve], position: usize) -> Outcome<Pairs> {
    let (curve, identity) = (curves[position], curves[position].identity());
    let files = [(curve.sources().count() > 1).then_some(None), Some(Some(curve.file())), Some(Some(curve.source()))];
    // The fewest keys go on holding when a maker or a series is given later.
    for (file, is_in_full) in files.into_iter().flatten().flat_map(|file| [(file, file.is_none()), (file, true)]) {
        let [maker, series] = [identity.maker(), identity.series()].map(|name| name.filter(|_| is_in_full));
        let owned = |text: Option<&str>| text.map(str::to_owned);
        let name = ValveName::new(curve.name()).in_series(owned(maker), owned(series)).in_file(owned(file));
        if name.find(curves.iter().copied()) == [position] {
            let keys = [("maker", maker), ("series", series), ("file", file), ("valve", Some(curve.name_as_read()))];
            return Ok(keys.into_iter().filter_map(|(key, text)| Some(pair(key, text?))).collect());
        }
    }
    Err(Refusal::new(format!("another valve has the same name as {identity}, so a correction could mean either")))
}

/// The corrections that a valve has, and is to get.
struct Draft<'a> {
    naming: Pairs,
    reason: &'a str,
    /// Each with its position in the project, if it is there already, and its keys.
    tables: Vec<(Option<usize>, Pairs)>,
}

impl Draft<'_> {
    /// Puts `keys` in place of `replaced` in the correction that `is_meant` finds, or else into a new one.
    fn set(&mut self, is_meant: impl Fn(&Pairs) -> bool, replaced: &[&str], keys: Pairs) {
        let place = self.tables.iter().rposition(|(_, table)| is_meant(table)).unwrap_or_else(|| {
            self.tables.push((None, self.naming.clone()));
            self.tables.len() - 1
        });
        let table = &mut self.tables[place].1;
        table.retain(|(key, _)| key != "reason" && !replaced.contains(&key.as_str()));
        table.extend(keys.into_iter().chain([pair("reason", self.reason)]));
    }

    fn set_point(&mut self, valve: &Valve, point: &WantedPoint) -> Outcome {
        let opening = typed_number("opening", &point.opening)?;
        let value = point.value.as_deref().map(|text| typed_number("value", text)).transpose()?;
        let is_there = |table: &Pairs| value_of(table, "opening").and_then(|text| text.parse().ok()) == Some(opening);
        let in_the_table = || valve.points().find(|point| point.opening == opening).map(|point| point.value);
        let (now, earlier) = (point.shown.or_else(in_the_table), warning_at(valve, opening, Concern::Corrected));
        // A point that is corrected again keeps the maker's figure, which its note has.
        let was =
            earlier.map_or(now, |note| figure_in(note, "was").or(figure_in(note, "value").filter(|_| now.is_none())));
        if value.is_some() || now.is_some() {
            let change = Change::Point { opening, was: now, value };
            valve.curve().corrected(&change, self.reason).map_err(|cause| Refusal::of_field("value", cause))?;
        }
        let new = value.map_or(pair("leave-out", true), |value| pair("value", value));
        let keys = [pair("opening", opening)].into_iter().chain(was.map(|was| pair("was", was))).chain([new]);
        self.set(is_there, &OF_A_POINT, keys.filter(|_| value != was).collect());
        Ok(())
    }

    fn set_key(&mut self, curve: &Curve, key: &str, text: &str) -> Outcome {
        let fault =
            |cause: &dyn std::fmt::Display| Refusal::of_field(key, format!("\"{text}\" cannot be used: {cause}"));
        let change = match key {
            "size" => Change::Size(
                NominalSize::parse(text, Some(SizeUnit::Millimetres))
                    .map_err(|_| fault(&"give a nominal size, such as DN50 or 2in"))?,
            ),
            "class" => Change::Class(text.parse().map_err(|cause| fault(&cause))?),
            _ => Change::Name(text.to_owned()),
        };
        curve.corrected(&change, self.reason).map_err(|cause| fault(&cause))?;
        self.set(|table| value_of(table, key).is_some(), &[key], vec![pair(key, text)]);
        Ok(())
    }

    fn written_into(self, project: &Project) -> Outcome<Project> {
        let does_something =
            |table: &Pairs| OF_A_POINT.iter().chain(&OF_THE_VALVE).any(|key| value_of(table, key).is_some());
        let before: Vec<&ProjectTable> = project.tables(ProjectPart::Correction).collect();
        let (mut changed, mut added, mut removed) = (project.clone(), Vec::new(), Vec::new());
        for (position, table) in self.tables {
            match position {
                Some(position) if !does_something(&table) => removed.push(position),
                Some(position) if table != pairs_of(before[position]) => {
                    changed = changed.with_keys(ProjectPart::Correction, position, &table)?
                }
                None if does_something(&table) => added.push(table),
                _ => {}
            }
        }
        Ok(changed.without_tables(ProjectPart::Correction, &removed)?.with_tables(ProjectPart::Correction, &added)?)
    }
}

pub(super) fn correct(project: &Project, fitted: &Fitted, wanted: &Wanted) -> Outcome<Edit> {
    let (position, reason) = (fitted.position(&wanted.valve)?, wanted.reason.trim());
    if reason.is_empty() {
        return Err(Refusal::of_field("reason", "a correction needs its reason, which goes wherever the valve does"));
    }
    let (valve, curves) = (&fitted.valves()[position], fitted.valves().iter().map(Valve::curve).collect::<Vec<_>>());
    let all: Vec<&ProjectTable> = project.tables(ProjectPart::Correction).collect();
    let existing = project.corrections_of(&curves, position).into_iter();
    let tables = existing.map(|place| (Some(place), pairs_of(all[place]))).collect();
    let mut draft = Draft { naming: naming(&curves, position)?, reason, tables };
    wanted.points.iter().try_for_each(|point| draft.set_point(valve, point))?;
    for (key, text) in OF_THE_VALVE.into_iter().zip([&wanted.rename, &wanted.size, &wanted.class]) {
        if !text.trim().is_empty() {
            draft.set_key(valve.curve(), key, text.trim())?;
        }
    }
    if wanted.leaves_out {
        draft.set(|_| false, &[], vec![pair("leave-out", true)]);
    }
    let label = format!("{} {}", if wanted.leaves_out { "Leave out" } else { "Correct" }, valve.identity());
    Ok(Edit::new(label, &draft.written_into(project)?))
}

/// The project with a valve's corrections under the name that it is about to be read by.
pub(super) fn renamed(project: &Project, fitted: &Fitted, key: &str, name: &str) -> Outcome<Project> {
    let curves: Vec<&Curve> = fitted.valves().iter().map(Valve::curve).collect();
    let (tables, mut changed) = (project.tables(ProjectPart::Correction).collect::<Vec<_>>(), project.clone());
    for position in project.corrections_of(&curves, fitted.position(key)?) {
        let keys =
            pairs_of(tables[position]).into_iter().map(|old| if old.0 == "valve" { pair("valve", name) } else { old });
        changed = changed.with_keys(ProjectPart::Correction, position, &keys.collect::<Pairs>())?;
    }
    Ok(changed)
}

/// `changed` is the project with other options for a file. Where those give a corrected valve another name, maker or series,
/// its corrections go to the valve that now has its cells.
pub(super) fn following(project: &Project, fitted: &Fitted, mut changed: Project, file: &str) -> Outcome<Project> {
    let before: Vec<&Curve> = fitted.valves().iter().map(Valve::curve).collect();
    let is_corrected = |curve: &Curve| curve.corrections().next().is_some() && is_in_file(curve.source(), file);
    let corrected: Vec<usize> = (0..before.len()).filter(|&position| is_corrected(before[position])).collect();
    if corrected.is_empty() {
        return Ok(changed);
    }
    let refitted = Fitted::of(&changed.clone().into(), Journal::new());
    let after: Vec<&Curve> = refitted.valves().iter().map(Valve::curve).collect();
    let tables: Vec<&ProjectTable> = project.tables(ProjectPart::Correction).collect();
    for position in corrected {
        let place = (before[position].source(), before[position].cells());
        let in_its_cells = (0..after.len()).filter(|&other| (after[other].source(), after[other].cells()) == place);
        let (&[heir], Some(_)) = (&in_its_cells.collect::<Vec<_>>()[..], place.1) else { continue };
        let (Ok(names), still_its) = (naming(&after, heir), changed.corrections_of(&after, heir)) else { continue };
        for lost in project.corrections_of(&before, position).into_iter().filter(|table| !still_its.contains(table)) {
            let others = pairs_of(tables[lost]).into_iter().filter(|(key, _)| !NAMING.contains(&key.as_str()));
            changed = changed.with_keys(ProjectPart::Correction, lost, &[names.clone(), others.collect()].concat())?;
        }
    }
    Ok(changed)
}

pub(super) fn remove(project: &Project, position: usize) -> Outcome<Edit> {
    let table = project.tables(ProjectPart::Correction).nth(position).ok_or_else(|| Refusal::gone("correction"))?;
    let label = format!("Remove a correction of {}", table.get("valve").unwrap_or_default());
    Ok(Edit::new(label, &project.without_tables(ProjectPart::Correction, &[position])?))
}
