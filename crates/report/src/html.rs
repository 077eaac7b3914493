//! The report of fitted valves, as one HTML file that needs no network.

use minijinja::{Value, context};
use rayon::prelude::*;
use valvefit_base::{Voice, columns as column};
use valvefit_characterization::Valve;

use crate::{ChartKind, Document, Error, Figure, templates};

/// Limits that keep a report quick to open: valves with charts, and valves in the table.
const MOST_CHARTED: usize = 500;
const MOST_LISTED: usize = 10_000;

/// A sortable table of valves, those that need attention first, and then each one's charts,
/// formula, class and warnings. `failures` are the inputs that gave no valve.
pub fn valve_report(valves: &[Valve], failures: &[String]) -> Result<String, Error> {
    Document::default().valve_report(valves, failures)
}

impl Document {
    /// The [report of valves](valve_report) under this heading.
    pub fn valve_report(&self, valves: &[Valve], failures: &[String]) -> Result<String, Error> {
        let urgency = |valve: &Valve| match valve.warnings() {
            [] => {
                if valve.characteristic().is_marginal() {
                    1.0
                } else {
                    0.0
                }
            }
            _ => 2.0 + valve.accuracy().larger_error() + if valve.excluded_count() > 0 { 1.0 } else { 0.0 },
        };
        let mut order: Vec<&Valve> = valves.iter().collect();
        order.sort_by(|a, b| urgency(b).total_cmp(&urgency(a)));
        let omissions = [(MOST_CHARTED, "Charts and formulas are left out"), (MOST_LISTED, "The table is cut short")]
            .map(|(most, what)| {
                let first = order.get(most)?.identity();
                Some(format!(
                    "{what} after the first {most} valves: for {} valves, from “{first}” on. \
             The summary of valvefit fit has them all.",
                    order.len() - most
                ))
            });
        let entries: Vec<Value> = order
            .par_iter()
            .take(MOST_LISTED)
            .enumerate()
            .map(|(place, valve)| entry(valve, place < MOST_CHARTED))
            .collect::<Result<_, _>>()?;
        let has = |part: fn(&Valve) -> bool| valves.iter().any(part);
        let (has_maker, has_series) =
            (has(|valve| valve.identity().maker().is_some()), has(|valve| valve.identity().series().is_some()));
        let has_size = has(|valve| valve.identity().size().is_some());
        let flagged = valves.iter().filter(|valve| valve.needs_a_look()).count();
        let omissions: Vec<String> = omissions.into_iter().flatten().collect();
        templates::render(
            "valves.html",
            context! { document => self.context(&Voice::reader()), has_maker, has_series, has_size, valves => entries, count => valves.len(), flagged, omissions, failures },
        )
    }
}

fn entry(valve: &Valve, charted: bool) -> Result<Value, Error> {
    let (curve, model, kind) = (valve.curve(), valve.model(), valve.characteristic());
    let chart = |&kind: &ChartKind| Figure::new(kind, &[valve])?.svg();
    let charts: Vec<String> =
        [ChartKind::Fit, ChartKind::Relative].iter().filter(|_| charted).map(chart).collect::<Result<_, _>>()?;
    let mut flags: Vec<&str> = valve
        .warnings()
        .iter()
        .map(|warning| warning.code())
        .chain(kind.is_marginal().then_some("marginal-class"))
        .collect();
    flags.dedup();
    Ok(context! {
            name => valve.name(),
    label => valve.identity().to_string(),
    maker => valve.identity().maker(),
    series => valve.identity().series(),
    dn => valve.identity().dn(),
            source => curve.source(),
            attributes => curve.attributes().iter().collect::<Vec<_>>(),
            class => kind.class(),
            marginal => kind.is_marginal(),
            kvs => kind.kvs(),
            unit => column::COEFFICIENT_UNIT.words(curve.coefficient_unit().name()),
            rangeability => kind.rangeability(),
            model => model.degree().map_or(model.kind().to_string(), |degree| format!("{} {degree}", model.kind())),
            worst => 100.0 * valve.accuracy().worst_point(),
            between => 100.0 * valve.accuracy().between_points(),
            low => curve.opening_unit().describe(model.range().0),
            high => curve.opening_unit().describe(model.range().1),
            formula => valve.formula(),
            warnings => valve.warnings().iter().map(|warning| warning.for_a_reader()).collect::<Vec<_>>(),
            flags,
            charts,
        })
}
