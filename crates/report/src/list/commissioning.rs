//! What was measured at each balancing valve, and what to set it to.

use valvefit_base::{Code, Diagnostic, Measure, Units, Weight};
use valvefit_hydraulics::Balance;

use super::{Cell, Columns, Kind, PrintedList, footnotes};
use crate::Tag;

fn flow(units: &Units, balance: &Balance, flow_m3h: f64) -> Cell {
    match balance.is_by_mass {
        true => Cell::quantity(units, Measure::KilogramsAnHour, flow_m3h * balance.density_kgm3),
        false => Cell::quantity(units, Measure::CubicMetresAnHour, flow_m3h),
    }
}

fn is_a_remark(warning: &Diagnostic) -> bool {
    warning.is(Code::WeakSignal) || warning.is(Code::CoarseStep)
}

impl PrintedList {
    /// A commissioning record: each tag with its flow and its new setting, or with the reason that it has none.
    pub fn of_commissioning(entries: &[(Tag, Result<&Balance, Diagnostic>)]) -> Self {
        let mut all = Columns::new(entries);
        let drop = |units: &Units, kpa: f64| Cell::quantity(units, Measure::Kilopascals, kpa);
        all.add_valve(|branch| &branch.identity);
        all.add_fluid(|branch| &branch.fluid);
        all.add("Measured setting", Kind::Figures, |_, branch| {
            Some(Cell::text(branch.opening_unit.describe(branch.measured_opening)))
        });
        all.add("Measured drop", Kind::Figures, |units, branch| Some(drop(units, branch.measured_dp_kpa)));
        all.add("Measured flow", Kind::Figures, |units, branch| Some(flow(units, branch, branch.flow_m3h)));
        all.add("Design flow", Kind::Figures, |units, branch| Some(flow(units, branch, branch.target_flow_m3h?)));
        all.add("Off by", Kind::Figures, |_, branch| Some(Cell::figure(branch.deviation_percent?, 1, "%")));
        all.add("New setting", Kind::Figures, |_, branch| branch.presetting.as_ref().map(Cell::text));
        all.add("Drop to expect", Kind::Figures, |units, branch| Some(drop(units, branch.dp_kpa?)));
        all.add("Flow to expect", Kind::Figures, |units, branch| Some(flow(units, branch, branch.expected_flow_m3h?)));
        all.add_remarks(|branch, voice| {
            let remarks = branch.cause.iter().chain(branch.warnings.iter().filter(|warning| is_a_remark(warning)));
            remarks.map(|remark| voice.message(remark)).collect()
        });

        let of_tags = entries.iter().filter_map(|(tag, outcome)| Some((*tag, *outcome.as_ref().ok()?))).flat_map(
            |(tag, branch)| {
                branch
                    .warnings
                    .iter()
                    .filter(|warning| warning.is(Code::Corrected) || warning.weight() != Weight::Minor)
                    .filter(|warning| !is_a_remark(warning))
                    .map(move |warning| (tag, warning))
            },
        );
        let legend = format!(
            "A shaded row is more than {} % off its design flow, or has no result.",
            Balance::TOLERANCE_PERCENT
        );
        let notes = footnotes(all.results().count(), of_tags);
        let list = all.into_list(
            "Commissioning record",
            |branch| branch.cause.is_some() || !branch.is_balanced(),
            legend,
            notes,
        );
        Self { signatures: ["Measured by, date", "Witnessed by, date"], ..list }
    }
}
