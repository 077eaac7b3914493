//! Forms that are kept in the project: how files are read, how valves are fitted, duties and the other jobs.

use clap::Args;
use valvefit_jobs::io::{Project, ProjectPart, ProjectTable};
use valvefit_jobs::{ChartSettings, FitSettings, reading_flags};

use super::files::{entries_naming, is_in_file};
use crate::fitted::Fitted;
use crate::forms::{CHART, FITTING, Form, Pairs, READING, name_of, options_of, pair, pairs_of, value_of};
use crate::jobs::Job;
use crate::refusal::{Outcome, Refusal};
use crate::workspace::{Edit, Snapshot};

/// A table of the project, and its position among those of its kind.
type Found<'a> = (usize, &'a ProjectTable);

fn is_of_a_chart(entry: &ProjectTable) -> bool {
    options_of::<ChartSettings>().iter().any(|option| entry.get(name_of(option)).is_some())
}

fn entries_of<'a>(project: &'a Project, file: &str) -> impl Iterator<Item = Found<'a>> + use<'a> {
    let naming = entries_naming(project, file);
    let entries = project.tables(ProjectPart::Input).enumerate();
    entries.filter(move |(place, _)| naming.contains(place) && !project.entries()[*place].leaves_out)
}

/// The entry that says how a file's tables are read, or those of one sheet.
pub(crate) fn table_entry<'a>(project: &'a Project, file: &str, sheet: Option<&str>) -> Option<Found<'a>> {
    let is_of_the_sheet =
        |entry: &ProjectTable| entry.get("sheet").map(str::to_lowercase) == sheet.map(str::to_lowercase);
    entries_of(project, file).filter(|(_, entry)| is_of_the_sheet(entry) && !is_of_a_chart(entry)).last()
}

pub(crate) fn chart_entries<'a>(project: &'a Project, file: &str) -> Vec<Found<'a>> {
    entries_of(project, file).filter(|(_, entry)| is_of_a_chart(entry)).collect()
}

/// The project without the axes that were given for a file's charts. Another picture may have other scales.
pub(super) fn without_axes(project: Project, file: &str) -> Outcome<Project> {
    let other_keys = |(position, entry): Found| {
        let mut pairs = pairs_of(entry);
        pairs.retain(|(key, _)| !["x-axis", "y-axis"].contains(&key.as_str()));
        (position, naming_a_chart(pairs))
    };
    let entries: Vec<(usize, Pairs)> = chart_entries(&project, file).into_iter().map(other_keys).collect();
    entries
        .iter()
        .try_fold(project, |project, (position, pairs)| Ok(project.with_keys(ProjectPart::Input, *position, pairs)?))
}

/// With the first chart, if they name none.
fn naming_a_chart(mut pairs: Pairs) -> Pairs {
    if ["chart", "frame"].iter().all(|key| value_of(&pairs, key).is_none()) {
        pairs.push(pair("chart", 1));
    }
    pairs
}

/// The project with a form's fields in one of its tables; or in a new one, after the keys that tell what it is of.
fn with_form(
    project: &Project,
    part: ProjectPart,
    found: Option<Found>,
    form: &Form,
    [first, pairs]: [&[(String, String)]; 2],
) -> Outcome<Project> {
    Ok(match found {
        Some((_, table)) if form.filled_from(Some(table)) == pairs => project.clone(),
        Some((position, table)) => project.with_keys(part, position, &form.written_over(table, pairs))?,
        None if pairs.is_empty() => project.clone(),
        None => project.with_tables(part, &[[first, pairs].concat()])?,
    })
}

fn checked_reading(form: &'static Form, pairs: &[(String, String)]) -> Outcome<Pairs> {
    let pairs = form.accepted(pairs)?;
    form.check(&form.options(&pairs), reading_flags()).map(|()| pairs)
}

pub(super) fn reading(
    snapshot: &Snapshot,
    file: &str,
    sheet: Option<&str>,
    pairs: &[(String, String)],
) -> Outcome<Project> {
    let (project, listed, pairs) = (&snapshot.project, snapshot.file(file)?, checked_reading(&READING, pairs)?);
    let entry = table_entry(project, file, sheet);
    let has_all_sheets = |(place, entry): Found| {
        listed.entries.contains(&place) && entry.get("sheet").is_none() && !is_of_a_chart(entry)
    };
    let is_read_anyway = sheet.is_some() && project.tables(ProjectPart::Input).enumerate().any(has_all_sheets);
    let first: Pairs = [pair("path", file)].into_iter().chain(sheet.map(|sheet| pair("sheet", sheet))).collect();
    Ok(match entry {
        Some((position, _)) if pairs.is_empty() && is_read_anyway => {
            project.without_tables(ProjectPart::Input, &[position])?
        }
        _ => with_form(project, ProjectPart::Input, entry, &READING, [&first, &pairs])?,
    })
}

pub(super) fn chart(
    snapshot: &Snapshot,
    fitted: &Fitted,
    file: &str,
    chart: Option<usize>,
    pairs: Option<Pairs>,
) -> Outcome<Edit> {
    let (project, entries) = (&snapshot.project, snapshot.file(file).map(|_| chart_entries(&snapshot.project, file))?);
    let entry = chart.map(|place| entries.get(place).copied().ok_or_else(|| Refusal::gone("chart"))).transpose()?;
    let Some(pairs) = pairs else {
        let (position, _) = entry.ok_or_else(|| Refusal::gone("chart"))?;
        // The file stays in the project, even if this was its only entry.
        let changed = match entries_of(project, file).count() {
            1 => project.with_keys(ProjectPart::Input, position, &[pair("path", file)])?,
            _ => project.without_tables(ProjectPart::Input, &[position])?,
        };
        return Ok(Edit::new(format!("Take out a chart of {file}"), &changed));
    };
    let pairs = naming_a_chart(checked_reading(&CHART, &pairs)?);
    // A file that has only charts would go on failing for want of a table.
    let has_tables = fitted.valves().iter().any(|valve| valve.curve().sources().any(|source| is_in_file(source, file)));
    let idle = table_entry(project, file, None).filter(|(_, entry)| entry.settings().len() == 1 && !has_tables);
    let changed = with_form(project, ProjectPart::Input, entry.or(idle), &CHART, [&[pair("path", file)], &pairs])?;
    Ok(Edit::new(format!("Change how a chart of {file} is read"), &changed))
}

pub(super) fn fitting(project: &Project, pairs: &[(String, String)]) -> Outcome<Edit> {
    let pairs = FITTING.accepted(pairs)?;
    let options = FITTING.options(&pairs);
    FITTING.check(&options, FitSettings::augment_args(clap::Command::new("fitting").no_binary_name(true)))?;
    options.settings::<FitSettings>()?.options().map_err(|error| FITTING.refusal(&error, &FITTING.voice()))?;
    let changed = match project.tables(ProjectPart::Fitting).enumerate().next() {
        Some(_) if pairs.is_empty() => project.without_tables(ProjectPart::Fitting, &[0])?,
        found => with_form(project, ProjectPart::Fitting, found, &FITTING, [&[], &pairs])?,
    };
    Ok(Edit::new("Change the fitting", &changed))
}

fn duty<'a>(project: &'a Project, tag: &str) -> Option<Found<'a>> {
    project.tables(ProjectPart::Duty).enumerate().find(|(_, duty)| duty.get("tag").unwrap_or_default() == tag)
}

pub(crate) fn saved_form<'a>(project: &'a Project, job: &str) -> Option<Found<'a>> {
    project.tables(ProjectPart::Job).enumerate().find(|(_, table)| table.get("screen") == Some(job))
}

pub(super) fn save_form(project: &Project, job: &str, pairs: &[(String, String)]) -> Outcome<Edit> {
    let job = Job::named(job)?;
    let pairs = job.form.accepted(pairs)?;
    if job.is_of_a_duty() {
        let tag = value_of(&pairs, "tag").unwrap_or_default();
        let changed = with_form(project, ProjectPart::Duty, duty(project, tag), &job.form, [&[], &pairs])?;
        return Ok(Edit::new(format!("Keep the duty {tag}").trim_end(), &changed));
    }
    let first = [pair("screen", job.name)];
    let changed = with_form(project, ProjectPart::Job, saved_form(project, job.name), &job.form, [&first, &pairs])?;
    Ok(Edit::new(format!("Change the form under {}", job.tab), &changed))
}

pub(super) fn remove_duty(project: &Project, tag: &str) -> Outcome<Edit> {
    let (position, _) = duty(project, tag).ok_or_else(|| Refusal::gone("duty"))?;
    Ok(Edit::new(format!("Remove the duty {tag}").trim_end(), &project.without_tables(ProjectPart::Duty, &[position])?))
}
