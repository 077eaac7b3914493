//! The difference of two catalogues, with the changed cells marked and both curves drawn.

mod worksheet;

use minijinja::{Value, context};
use serde::Serialize;
use valvefit_base::Voice;
use valvefit_characterization::{Curve, Difference, Revision};

use crate::{Document, Error, Figure, templates};

/// More charts than this make a file slow to open. The other valves have their tables alone.
const MOST_CHARTS: usize = 200;
/// Openings that differ by this share of the range stand in one row.
const SAME_ROW: f64 = 1e-3;

/// Both tables at one opening, in the units of the new one.
#[derive(Default, Serialize)]
struct Line {
    opening: f64,
    old: Option<f64>,
    new: Option<f64>,
    is_changed: bool,
    change_percent: Option<f64>,
}

fn lines(Revision { old, new, changes, .. }: &Revision) -> Vec<Line> {
    let slack = if old.opening_unit() == new.opening_unit() { 0.0 } else { SAME_ROW * (new.range().1 - new.range().0) };
    let of_new = |(opening, value)| Line { opening, new: Some(value), ..Line::default() };
    let mut lines: Vec<Line> = new.points_in_units_of(new).into_iter().map(of_new).collect();
    let mut only_old = Vec::new();
    for (opening, value) in old.points_in_units_of(new) {
        let from = lines.partition_point(|line| line.opening < opening - slack);
        match lines[from..]
            .iter_mut()
            .take_while(|line| line.opening <= opening + slack)
            .find(|line| line.old.is_none())
        {
            Some(line) => line.old = Some(value),
            None => only_old.push(Line { opening, old: Some(value), ..Line::default() }),
        }
    }
    lines.extend(only_old);
    lines.sort_by(|a, b| a.opening.total_cmp(&b.opening));
    for line in &mut lines {
        if let Ok(place) = changes.points.binary_search_by(|point| point.opening.total_cmp(&line.opening)) {
            (line.is_changed, line.change_percent) = (true, changes.points[place].change_percent);
        }
    }
    lines
}

fn summary(difference: &Difference) -> String {
    let (renamed, changed) = (difference.renamed().count(), difference.changed().count());
    let (added, removed, unchanged) = (difference.added.len(), difference.removed.len(), difference.unchanged);
    format!("{added} added, {removed} removed, {renamed} renamed, {changed} changed and {unchanged} unchanged.")
}

/// Where a valve's figures stand.
fn place(curve: &Curve) -> String {
    curve.cells().map_or(curve.source().to_owned(), |cells| format!("{}, cells {cells}", curve.source()))
}

/// What a reader has to know beside a changed table.
fn remarks(Revision { old, new, .. }: &Revision) -> Vec<String> {
    let is_converted = old.coefficient_unit() != new.coefficient_unit() || old.opening_unit() != new.opening_unit();
    let places = format!("Old: {}{}. New: {}.", place(old), if is_converted { ", converted" } else { "" }, place(new));
    std::iter::once(places).chain(new.corrections().map(|note| format!("{}.", note.for_a_reader()))).collect()
}

impl Document {
    /// One HTML file. `notes` say what could not be read or compared.
    pub fn difference_page(&self, difference: &Difference, notes: &[String]) -> Result<String, Error> {
        let whole = |curve: &Curve| context! { name => curve.identity().to_string(), place => place(curve) };
        let renamed =
            |own: &Revision| context! { old => own.old.identity().to_string(), new => own.new.identity().to_string() };
        let changed = |(number, own): (usize, &Revision)| {
            Ok(context! {
                name => own.new.identity().to_string(),
                remarks => remarks(own),
                opening => own.new.opening_unit().caption(),
                value => own.new.coefficient_unit().caption(),
                lines => lines(own),
                chart => (number < MOST_CHARTS).then(|| Figure::of_revision(own).svg()).transpose()?,
            })
        };
        let context = context! {
            document => self.context(&Voice::reader()),
            summary => summary(difference),
            added => difference.added.iter().map(whole).collect::<Vec<_>>(),
            removed => difference.removed.iter().map(whole).collect::<Vec<_>>(),
            renamed => difference.renamed().map(renamed).collect::<Vec<_>>(),
            changed => difference.changed().enumerate().map(changed).collect::<Result<Vec<Value>, Error>>()?,
            most_charts => MOST_CHARTS,
            notes,
        };
        templates::render("difference.html", context)
    }
}
