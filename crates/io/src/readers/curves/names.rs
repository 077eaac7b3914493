//! The names of valves that have a row each.

use super::plan::Plan;
use crate::format::Row;
use crate::vocabulary::Word;

/// Each valve's name: its name cell, and the other cells that it takes to tell it from the rest.
pub(super) fn names(plan: &Plan, valves: &[&Row]) -> Vec<String> {
    let mut names: Vec<String> =
        valves.iter().map(|row| plan.name.map_or("", |column| row.text(column)).to_owned()).collect();
    let others = plan.attributes.iter().copied().filter(|&column| plan.identifies(column) && Some(column) != plan.size);
    let (words, numbers): (Vec<usize>, Vec<usize>) =
        others.partition(|&column| !plan.table.columns[column].is_numeric());
    // A valve with no name is called by the first few words that set it apart in its table.
    let varies = |&&column: &&usize| valves.iter().any(|row| row.text(column) != valves[0].text(column));
    let is_of_the_valve = |&&column: &&usize| !plan.table.columns[column].has(Word::Pipe);
    let leading: Vec<usize> =
        words.iter().filter(is_of_the_valve).filter(varies).take(3).copied().chain(plan.size).collect();
    for (name, row) in names.iter_mut().zip(valves).filter(|(name, _)| name.is_empty()) {
        let parts = leading.iter().map(|&column| plan.name_part(column, row.text(column)));
        *name = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
    }
    let columns: Vec<usize> = plan.size.into_iter().chain(words).chain(numbers).chain(plan.quantity).collect();
    for column in columns.iter().copied().map(Some).chain([None]) {
        // For each name: how many valves have it, the first one's cell, and whether any other's differs.
        let mut namesakes: foldhash::HashMap<&str, (usize, &str, bool)> = foldhash::HashMap::default();
        for (name, row) in names.iter().zip(valves) {
            let cell = column.map_or("", |column| row.text(column));
            let entry = namesakes.entry(name).or_insert((0, cell, false));
            *entry = (entry.0 + 1, entry.1, entry.2 || entry.1 != cell);
        }
        if namesakes.len() == names.len() && !namesakes.contains_key("") {
            break;
        }
        let addition = |(name, row): (&String, &&Row)| match (column, namesakes[name.as_str()]) {
            (Some(column), (_, _, differs)) if differs || name.is_empty() && Some(column) != plan.quantity => {
                plan.name_part(column, row.text(column))
            }
            (None, (1, ..)) if name.is_empty() => plan.fallback_name.to_owned(),
            (None, (2.., ..)) => format!("(row {})", row.number),
            _ => String::new(),
        };
        let additions: Vec<String> = names.iter().zip(valves).map(addition).collect();
        for (name, addition) in names.iter_mut().zip(additions).filter(|(_, addition)| !addition.is_empty()) {
            *name = format!("{name} {addition}").trim_start().to_owned();
        }
    }
    names
}
