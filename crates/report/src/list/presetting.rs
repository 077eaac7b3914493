//! The valve and the setting for each tag of a schedule.

use valvefit_base::{Code, Diagnostic, Measure, OpeningUnit, Voice, columns as column};
use valvefit_hydraulics::{Candidate, Verdict};

use super::{Cell, Columns, Kind, PrintedList, footnotes};
use crate::Tag;

const MARKED: &str =
    "A shaded row is set outside the window of travel, or needs attention for the reason in its remarks.";

/// The cautions that the data sheet gives case by case, in a list's few words.
const IN_BRIEF: [(Code, &str); 4] = [
    (Code::Flashing, "flashes"),
    (Code::Choked, "choked"),
    (Code::Cavitation, "cavitates"),
    (Code::Noise, "above the limit on noise"),
];

fn remarks(valve: &Candidate, voice: &Voice) -> Vec<String> {
    let mut remarks = Vec::new();
    for reason in &valve.verdict_reasons {
        let brief = IN_BRIEF.iter().find(|(code, _)| reason.is(*code));
        let remark = brief.map_or_else(|| voice.message(reason), |(_, words)| (*words).to_owned());
        remarks.extend((!remarks.contains(&remark)).then_some(remark));
    }
    remarks
}

impl PrintedList {
    /// The list of a schedule: each tag with its valve, or with the reason that it has none.
    ///
    /// Where no tag has an inlet pressure it is a presetting list, with an empty column for the drop that is measured.
    pub fn of_presettings(entries: &[(Tag, Result<&Candidate, Diagnostic>)]) -> Self {
        let mut all = Columns::new(entries);
        let is_of_terminals = all.results().all(|valve| valve.normal.p1_kpa_abs.is_none());
        all.add_valve(|valve| &valve.identity);
        all.add_fluid(|valve| &valve.normal.conditions.fluid);
        all.add("Design flow", Kind::Figures, |units, valve| {
            let (measure, flow) = valve.normal.flow_as_given();
            Some(Cell::quantity(units, measure, flow))
        });
        all.add("Design drop", Kind::Figures, |units, valve| {
            Some(Cell::quantity(units, Measure::Kilopascals, valve.normal.dp_kpa))
        });
        all.add("Setting", Kind::Figures, |_, valve| valve.presetting.as_ref().map(Cell::text));
        if all.results().any(|valve| valve.opening_unit != OpeningUnit::Percent) {
            all.add("Travel", Kind::Figures, |_, valve| Some(Cell::figure(valve.normal.opening_percent?, 0, "%")));
        }
        all.add("Flow as set", Kind::Figures, |units, valve| {
            let (measure, flow) = valve.normal.flow_as_given();
            Some(Cell::quantity(units, measure, flow * (1.0 + valve.setting.as_ref()?.deviation_percent / 100.0)))
        });
        all.add("Off by", Kind::Figures, |_, valve| {
            Some(Cell::figure(valve.setting.as_ref()?.deviation_percent, 1, "%"))
        });
        all.add("Noise", Kind::Figures, |_, valve| Some(Cell::figure(valve.worst.noise_dba?.max(0.0), 0, "dBA")));
        all.add("Verdict", Kind::Words, |_, valve| Some(Cell::text(valve.verdict.name())));
        all.add_remarks(remarks);
        if let Some((tag, _)) = entries.iter().find(|(_, outcome)| outcome.is_ok()).filter(|_| is_of_terminals) {
            all.add(&format!("Measured drop ({})", tag.units.symbol(Measure::Kilopascals)), Kind::Blank, |_, _| None);
        }
        let exact = |number: f64| Cell::figure(number, 1, "");
        all.add(column::SIZED_FLUID.key(), Kind::Unprinted, |_, valve| {
            Some(Cell::text(&valve.normal.conditions.fluid))
        });
        all.add(column::SIZED_TEMPERATURE_C.key(), Kind::Unprinted, |_, valve| {
            valve.normal.conditions.temperature_c.map(exact)
        });
        all.add(column::SIZED_DENSITY_KGM3.key(), Kind::Unprinted, |_, valve| {
            Some(exact(valve.normal.conditions.density_kgm3))
        });
        all.add(column::SOURCE.key(), Kind::Unprinted, |_, valve| Some(Cell::text(&valve.source)));

        let of_tags = entries.iter().filter_map(|(tag, outcome)| Some((*tag, *outcome.as_ref().ok()?))).flat_map(
            |(tag, valve)| {
                let is_a_note = move |warning: &&Diagnostic| {
                    valve.not_checked.contains(warning)
                        || warning.is_assumption()
                        || warning.is(Code::Viscous)
                        || warning.is(Code::Corrected)
                };
                valve.warnings.iter().filter(is_a_note).map(move |warning| (tag, warning))
            },
        );
        let (title, notes) = (
            if is_of_terminals { "Presetting list" } else { "Valve schedule" },
            footnotes(all.results().count(), of_tags),
        );
        all.into_list(
            title,
            |valve| matches!(valve.verdict, Verdict::Caution | Verdict::Fails),
            MARKED.to_owned(),
            notes,
        )
    }
}
